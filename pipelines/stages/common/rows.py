"""Builds the table `predictions`: a block of rows for each method, and in each block a row for each specimen."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.methods.arrays import Array, Mask
from dsmcore.methods.method import LIMIT_STATES, Prediction
from pipelines.schema.predictions import PREDICTIONS
from pipelines.stages.common.tables import memoised, numbers

NO_GEOMETRY = "the geometry is not known"


class PredictionRows:
    """The table's columns as arrays of methods × specimens, filled one method at a time. Text is held as codes."""

    def __init__(self, specimens: pd.DataFrame, methods: Sequence[str]) -> None:
        self.specimens, self.methods = specimens, list(methods)
        self.P_u_kN = numbers(specimens, "P_u_kN")
        shape = len(self.methods), len(specimens)
        self.Pn_kN = np.full(shape, np.nan)
        self.ratio = np.full(shape, np.nan)
        self.in_scope = np.zeros(shape, bool)
        self.unchecked = np.zeros(shape, bool)
        self.state = np.full(shape, -1, np.int8)
        self.note = np.zeros(shape, np.int32)
        self.notes = {NO_GEOMETRY: 0}

    def put(self, method: str, at: NDArray[np.intp], prediction: Prediction) -> None:
        """Store a method's prediction for the specimens at the positions `at`."""
        k = self.methods.index(method)
        self.Pn_kN[k, at] = prediction.Pn / 1000
        self.ratio[k] = self.P_u_kN / self.Pn_kN[k]
        self.in_scope[k, at] = prediction.in_scope
        self.unchecked[k, at] = prediction._unchecked
        self.state[k, at] = prediction._state_codes
        self.note[k, at] = np.array([*map(self._code, prediction._notes), -1])[prediction._note_codes]

    def put_ratios(self, method: str, ratio: Array) -> None:
        """Store ratios that came with the data. The strength follows from the failure load, where that is known."""
        k = self.methods.index(method)
        given: Mask = ~np.isnan(ratio)
        self.ratio[k], self.Pn_kN[k], self.in_scope[k] = ratio, self.P_u_kN / ratio, given
        self.note[k] = np.select(
            [~given, np.isnan(self.P_u_kN)],
            [self._code(f"the data give no ratio_{method}"), self._code("the ratio is given, but no failure load")],
            -1,
        )

    def frame(self) -> pd.DataFrame:
        def repeated(column: str) -> pd.Categorical:
            once = memoised(self.specimens, column, lambda: pd.Categorical(self.specimens[column].astype("str")))
            return pd.Categorical.from_codes(np.tile(once.codes, len(self.methods)), dtype=once.dtype)

        def text(codes: NDArray, words: Sequence[str]) -> pd.Categorical:
            return pd.Categorical.from_codes(codes.ravel(), pd.Index(list(words), dtype="str"))

        columns = {
            "dataset": repeated("dataset"),
            "id": repeated("id"),
            "method": text(np.arange(len(self.methods), dtype=np.int16).repeat(len(self.specimens)), self.methods),
            "Pn_kN": self.Pn_kN.ravel(),
            "ratio": self.ratio.ravel(),
            "limit_state": text(self.state, LIMIT_STATES),
            "in_scope": self.in_scope.ravel(),
            "note": text(self.note, list(self.notes)),
            "unchecked": self.unchecked.ravel(),
        }
        return pd.DataFrame({name: columns[name] for name in PREDICTIONS.columns}, copy=False)

    def _code(self, note: str) -> int:
        """A note's number. A note that is new gets the next one."""
        return self.notes.setdefault(note, len(self.notes))
