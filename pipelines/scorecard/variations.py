"""Real columns with their fy, length or hole size scaled, and their elastic loads solved afresh."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dsmcore.methods.arrays import Array, ColumnArrays, Mask
from dsmcore.sections.holes import openings
from dsmcore.sections.templates import outline
from pipelines.columns import holes_of, shape_of
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits.refit import Rows
from pipelines.stages.fits.rule import terms_of

STEPS = 33
YIELD_STRESSES = (200.0, 700.0)
SLENDERNESSES = (10.0, 200.0)  # L over the least radius of gyration
SMALLEST_HOLE = 0.001  # of the column's own
WIDEST_HOLE = 0.8  # of the room on its flat
_QUANTILES = (0.15, 0.85)
_HOLE_SIZES = ("hole_width_mm", "hole_length_mm", "HWF_nominal")

Solver = Callable[[pd.DataFrame], pd.DataFrame]
"""From specimens to their table `buckling`."""


@dataclass(frozen=True)
class SweptVariable:
    """A quantity that a sweep varies.

    `scaled` names its columns of `specimens`. Strength should rise with it if `sign` is 1, and fall if it is −1.
    """

    name: str
    unit: str
    scaled: tuple[str, ...]
    sign: int


FY = SweptVariable("fy", "MPa", ("fy_MPa",), 1)
LENGTH = SweptVariable("L", "mm", ("L_mm",), -1)
HOLE = SweptVariable("hole width", "mm", _HOLE_SIZES, -1)


def representatives(c: ColumnArrays, eligible: Mask) -> Rows:
    """A stocky and a slender column of each kind of section: without holes, with one, and with a row of them."""
    rows = np.flatnonzero(eligible & c.has_geometry & np.isfinite(c.hole_width + c.I2))
    kinds = pd.DataFrame({"section": c.section, "holes": np.minimum(c.hole_count, 2), "λl": terms_of(c)[0]}).iloc[rows]
    chosen = [
        alike.index[round(quantile * (len(alike) - 1))]
        for _, alike in kinds.sort_values("λl", kind="stable").groupby(["section", "holes"])
        for quantile in _QUANTILES
    ]
    return np.unique(np.array(chosen, np.intp))


class Variations:
    """Makes changed copies of the columns `columns.arrays[rows]`, and solves their elastic loads.

    A lone hole stays alone, a row of holes keeps its pitch, and a user's own loads are left out.
    """

    def __init__(self, columns: SolvedSpecimens, rows: Rows, solve: Solver) -> None:
        self.rows = rows
        self.c = columns.arrays[rows]
        self._settings = columns.settings
        self._solve = solve
        table = columns.specimens.iloc[columns.specimen_rows[rows]].reset_index(drop=True)
        table = table.drop(columns=[name for name in table if name.endswith("_user_kN")])
        table = table.reindex(columns=list(dict.fromkeys([*table, *_HOLE_SIZES])))
        self.table = table.assign(hole_spacing_mm=np.where(self.c.hole_count > 1, self.c.hole_spacing, np.nan))

    def factors(self, quantity: SweptVariable) -> tuple[Rows, Array]:
        """The columns that have this quantity, and for each a row of rising factors on it, which spans 1."""
        c = self.c
        if quantity is HOLE:
            which = np.flatnonzero(c.perforated)
            room = np.array([_widest_hole_that_fits(row) for row in self.table.iloc[which].to_dict("records")])
            c = c[which]
            most = np.minimum(WIDEST_HOLE * room / c.hole_width, 0.9 * c.hole_spacing / c.hole_length)
            return which, np.linspace(SMALLEST_HOLE, np.maximum(most, 1), STEPS, axis=1)
        if quantity is FY:
            low, high = (stress / c.fy for stress in YIELD_STRESSES)
        else:
            shortest, longest = (ratio * np.sqrt(c.I2 / c.A) for ratio in SLENDERNESSES)
            holes = 2 * np.where(c.hole_count > 1, c.hole_spacing, c.hole_length)
            low, high = np.maximum(shortest, holes) / c.L, longest / c.L
        return np.arange(len(c)), np.geomspace(np.minimum(low, 1), np.maximum(high, 1), STEPS, axis=1)

    def value(self, quantity: SweptVariable, which: Rows, factor: Array) -> Array:
        return self.table[quantity.scaled[0]].to_numpy(float)[which] * factor

    def scaled(self, quantity: SweptVariable, which: Rows, factor: Array) -> ColumnArrays:
        table = self.table.iloc[which]
        return self._solved(table.assign(**{name: table[name] * factor for name in quantity.scaled}))

    def without_holes(self, which: Rows) -> ColumnArrays:
        holes = [name for name in self.table if name.startswith("hole_") or name in _HOLE_SIZES]
        return self._solved(self.table.iloc[which].drop(columns=holes).assign(perforated=False))

    def label(self, k: int) -> str:
        row = self.table.iloc[k]
        return f"{row['section']} {row['id']} of {row['dataset']}"

    def _solved(self, table: pd.DataFrame) -> ColumnArrays:
        table = table.reset_index(drop=True).assign(id=np.arange(len(table)).astype(str))
        return SolvedSpecimens(table, self._solve(table), self._settings).arrays


def _widest_hole_that_fits(row: dict[str, object]) -> float:
    holes = holes_of(row)
    assert holes is not None
    return min(cut.clear_width - 2 * abs(cut.offset) for cut in openings(outline(shape_of(row)), holes))
