"""The figures of any cells of one method, and what must be said of them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from dsmcore.calibration.empirical import low_ratio, phi_empirical
from dsmcore.calibration.grouped import Cells, Indices, summarise
from dsmcore.calibration.groups import BETWEEN_LABORATORIES, components
from dsmcore.calibration.jackknife import LEAST_GROUPS, jackknife
from dsmcore.calibration.reliability import LEAST_N, Array, Basis
from pipelines.stages.common.tables import numbers
from pipelines.stages.phi import frames
from pipelines.stages.phi.populations import ANGLES

# An element per cell, or a row per cell and a column per basis.
Figures = dict[str, np.ndarray]

BORROWED = (
    "Fewer than five programmes or cross-sections: the interval borrows the scatter between laboratories or sections."
)
CUT_AT_ZERO = "The interval is cut off at zero."
OPTIMISTIC = "The formula's φ is over 5 % above phi_empirical: the lowest ratios are worse than Pm and Vp imply."
PESSIMISTIC = (
    "The formula's φ is over 10 % below phi_empirical: high ratios swell Vp, though they make no column less safe."
)
LOW_TAIL = "ratio_p05 is over 10 % below the 5 % point of the lognormal distribution with this Pm and Vp."
UNCOVERED = "Some columns lie in a region that too few tests cover, and take the model's overall error."
UNMEASURED = (
    "No phi_with_model_error: this run lacks the tests, or the collapse model's loads for them, that measure the error."
)


class Measure:
    """Measures cells among the rows of a sample."""

    def __init__(self, rows: pd.DataFrame, bases: Mapping[str, Basis]) -> None:
        self.bases = list(bases.values())
        self.group = rows["group"].cat.codes.to_numpy()
        self.no_angle = ~rows["section"].isin(ANGLES).to_numpy()
        self.bias, self.cov, self.margin = (numbers(rows, f"error_{name}") for name in ("mean", "cov", "margin"))
        self.flags = {name: numbers(rows, name, 0) for name in ("uncovered", "unmeasured")}

    def __call__(self, rows: Indices, ratio: Array, cells: Cells) -> Figures:
        """The statistics of one method's ratios in each of the cells.

        `rows` are all that have a ratio by the method, whether or not they lie in a cell.
        """
        summary = summarise(ratio, cells)
        interval = jackknife(ratio, self.group[rows], cells, summary, self.bases, self._between(rows, ratio))
        figures = {
            "n": summary.n,
            "Pm": summary.Pm,
            "Vp": summary.Vp,
            "ratio_min": summary.least,
            "ratio_max": summary.greatest,
            "ratio_p05": low_ratio(ratio, cells),
            "dominated": summary.dominated,
            "n_groups": interval.groups,
            "V_borrowed": interval.borrowed,
            "phi_low": interval.low,
            "phi_high": interval.high,
            "phi_empirical": phi_empirical(ratio, cells, self.bases),
        }
        for name, flag in self.flags.items():
            figures[name] = cells.sum(flag[rows]) > 0 if flag.any() else np.zeros(cells.count, dtype=bool)
        return figures | self._with_error(rows, ratio, cells)

    def _between(self, rows: Indices, ratio: Array) -> float:
        """The scatter between groups that a cell of few groups borrows.

        It is the method's own over the whole sample, angles aside, if that is known and is more than the scatter
        between laboratories.
        """
        group = self.group[rows][self.no_angle[rows]]
        y = np.log(ratio[self.no_angle[rows]])
        known = np.count_nonzero(np.bincount(group)) >= LEAST_GROUPS
        return max(BETWEEN_LABORATORIES, components(y, group)[0] ** 0.5 if known else 0)

    def _with_error(self, rows: Indices, ratio: Array, cells: Cells) -> Figures:
        """Pm and Vp of test over prediction: each ratio times its region's bias, with the regions' mean COV² added."""
        bias, unknown = self.bias[rows], np.isnan(self.bias[rows])
        if unknown.all():
            return dict.fromkeys(("Pm_with_error", "Vp_with_error", "model_error_margin"), np.full(cells.count, np.nan))
        shifted = summarise(np.where(unknown, 1, bias) * ratio, cells)
        Vp = np.sqrt(shifted.Vp**2 + cells.sum(self.cov[rows] ** 2) / shifted.n)
        margin = cells.sum(self.margin[rows]) / shifted.n
        return {"Pm_with_error": shifted.Pm, "Vp_with_error": Vp, "model_error_margin": margin}


def joined(parts: Sequence[Figures]) -> Figures:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def on_each_basis(cells: pd.DataFrame, figures: Figures, bases: Mapping[str, Basis]) -> pd.DataFrame:
    """Each row of `cells` once for each basis, with its figures."""
    n = figures["n"]
    few_groups = figures["n_groups"] < LEAST_GROUPS
    codes = np.where(n < LEAST_N, -1, few_groups)  # −1 is null, false is "groups" and true is "rows"
    by = pd.Categorical.from_codes(codes, ["groups", "rows"])
    shared = {name: values for name, values in figures.items() if values.ndim == 1}
    return frames.on_each_basis(cells.assign(interval=by, **shared), bases).assign(
        phi=frames.phi_on_each_basis(figures["Pm"], figures["Vp"], n, bases),
        phi_with_model_error=frames.phi_on_each_basis(figures["Pm_with_error"], figures["Vp_with_error"], n, bases),
        **{name: values.ravel() for name, values in figures.items() if values.ndim == 2},
    )


def remarks(table: pd.DataFrame) -> dict[str, ArrayLike]:
    """Each sentence, with the rows of `on_each_basis` that it holds for."""
    ζ = np.sqrt(np.log1p(table["Vp"] ** 2))
    return {
        BORROWED: table["interval"] == "rows",
        CUT_AT_ZERO: table["phi_low"] == 0,
        OPTIMISTIC: table["phi"] > 1.05 * table["phi_empirical"],
        PESSIMISTIC: table["phi"] < 0.9 * table["phi_empirical"],
        LOW_TAIL: table["ratio_p05"] < 0.9 * table["Pm"] * np.exp(ndtri(0.05) * ζ - ζ**2 / 2),
        UNCOVERED: table["uncovered"] & table["phi_with_model_error"].notna(),
        UNMEASURED: table["unmeasured"],
    }
