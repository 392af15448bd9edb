"""Gives each column the sensitivities of the sampled column of its data set that is most like it."""

from __future__ import annotations

from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.methods.arrays import Array
from pipelines.stages.common.tables import memoised, numbers, positions
from pipelines.stages.partial_factors.varied import Rows


class Nearest:
    """Finds for each row the sampled column that is most like it.

    Alike means of one section, if the sample has any, and near in ln(1 + λ) of each mode, HWF and ln fy.

    `V_rt`, `nominal` and `at` describe the usable rows of `sensitivities`; `at` is each one's place among `rows`.
    """

    def __init__(self, rows: pd.DataFrame, sensitivities: pd.DataFrame) -> None:
        usable = sensitivities[sensitivities["V_rt"].notna()].reset_index(drop=True)
        self.V_rt, self.nominal = (usable[name].to_numpy(float) for name in ("V_rt", "nominal_share"))
        named = np.flatnonzero(rows["id"].isin(usable["id"].unique().tolist()))
        self.at = named[positions(rows.iloc[named], usable)]
        self._rows = rows
        self._of_method = usable.groupby("method", observed=True).indices

    def of(self, method: str) -> Rows:
        """For each row, its place in `V_rt`; −1 if the method has none in that row's data set."""
        own = self._of_method.get(method, np.empty(0, np.intp))
        # Most methods have the same sampled columns.
        nearest = memoised(self._rows, self.at[own].tobytes(), partial(_nearest, self._rows, self.at[own]))
        return np.append(own, -1)[nearest]


def _nearest(rows: pd.DataFrame, sampled: Rows) -> NDArray[np.int32]:
    """For each row, the place among `sampled` of the one that is most like it, or −1."""
    from scipy.spatial import KDTree

    dataset = rows["dataset"].cat.codes.to_numpy()
    traits = memoised(rows, "traits", partial(_traits, rows))
    nearest = np.full(len(rows), -1, np.int32)
    for kind in rows.groupby(["dataset", "section"], observed=True, dropna=False).indices.values():
        offered = np.flatnonzero(dataset[sampled] == dataset[kind[0]])
        alike = np.isin(sampled[offered], kind, kind="table")
        if alike.any():
            offered = offered[alike]
        if offered.size:
            nearest[kind] = offered[KDTree(traits[sampled[offered]]).query(traits[kind])[1]]
    return nearest


def _traits(rows: pd.DataFrame) -> Array:
    """The coordinates in which the distance between columns is measured, a row for each column.

    A column with no geometry counts as a typical one of its data set.
    """
    modes = [np.log1p(numbers(rows, f"slenderness_{load}")) for load in ("Pcrl", "Pcrd", "Pcre")]
    known = pd.DataFrame(np.column_stack([*modes, numbers(rows, "HWF") / 2, np.log(numbers(rows, "fy")) / 2]))
    typical = known.groupby(rows["dataset"].cat.codes.to_numpy()).transform("median")
    return known.fillna(typical).fillna(0.0).to_numpy()
