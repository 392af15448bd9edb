"""A table's rows as dictionaries."""

from typing import Any

import numpy as np
import pandas as pd

Record = dict[str, Any]


def records(frame: pd.DataFrame) -> list[Record]:
    """Each row as a dictionary of Python values, by column. What is absent is None."""
    columns = [_values(column) for _, column in frame.items()]
    names = frame.columns.tolist()
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def _values(column: pd.Series) -> list[Any]:
    values = np.array(column.array.astype(object), dtype=object)
    values[pd.isna(values)] = None
    return values.tolist()
