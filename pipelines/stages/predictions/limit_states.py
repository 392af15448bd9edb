"""The strength in each limit state, beside the least of them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dsmcore.methods.method import Method
from pipelines.stages.common.loading import load_methods, plain_errors
from pipelines.stages.features import SolvedSpecimens

COLUMNS = {"global": "Pne_kN", "local": "Pnl_kN", "distortional": "Pnd_kN"}


def with_limit_states(
    columns: SolvedSpecimens, predictions: pd.DataFrame, fitted: Mapping[str, Method] | None = None
) -> pd.DataFrame:
    """What `predict` gave, with `COLUMNS` added. Each is null where the method or the column has no such state.

    For what `fit` gave, `fitted` holds the methods.
    """
    rules = fitted or load_methods(columns.settings.method_modules)
    count = len(columns.specimens)
    named = predictions["limit_state"].notna().to_numpy()
    added = {name: np.full(len(predictions), np.nan) for name in COLUMNS.values()}
    for start in range(0, len(predictions), count):
        rows = start + columns.specimen_rows
        if named[rows].any():
            with plain_errors():
                strengths = rules[predictions["method"].iloc[start]](columns.arrays)
            for state, P in strengths.items():
                added[COLUMNS[state]][rows] = np.where(named[rows] & np.isfinite(P), P / 1000, np.nan)
    return predictions.assign(**added)
