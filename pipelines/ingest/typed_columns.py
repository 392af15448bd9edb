"""Turns the reader's arrays and records into the typed columns of the lake's tables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipelines.frames import TEXT
from pipelines.ingest.parsing.values import Values
from pipelines.schema.field import Field, TableSchema

_DTYPES = {"text": TEXT, "float": np.dtype(float), "int": pd.Int64Dtype(), "bool": pd.BooleanDtype()}


def stack(parts: Sequence[Values]) -> Values:
    """The parts one below the other."""
    names = dict.fromkeys(name for part in parts for name in part)
    return parts[0] if len(parts) == 1 else {name: _joined(name, parts) for name in names}


def _joined(name: str, parts: Sequence[Values]) -> NDArray[Any]:
    """One column of several parts, absent where a part does not have it."""
    is_text = any(part[name].dtype == object for part in parts if name in part)
    absent, dtype = ("", object) if is_text else (math.nan, float)
    columns = []
    for part in parts:
        if name in part and (part[name].dtype == object) == is_text:
            columns.append(part[name])
        else:
            columns.append(np.full(len(part["id"]), absent, dtype))
    return np.concatenate(columns)


def series_of(field: Field, parts: Sequence[Values]) -> pd.Series:
    """One column of `specimens` from all its parts, with the field's type."""
    column = _joined(field.name, parts)
    if column.dtype == object:
        absent = column == ""
        column = column == "true" if field.type == "bool" else column
        column = column.astype(object)
        column[absent] = None
    plain = field.name == "row" or (field.required and field.type == "bool")
    return pd.Series(column, dtype=field.type if plain else _DTYPES[field.type])


def frame_of(table: TableSchema, rows: list[dict[str, Any]]) -> pd.DataFrame:
    """A table from its rows, with the schema's types."""
    return pd.DataFrame(
        {f.name: pd.Series([row.get(f.name) for row in rows], dtype=_DTYPES[f.type]) for f in table.fields}
    )
