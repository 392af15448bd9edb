"""The refits of R949's factor F1: regress P_u/P on its terms, then scale all constants to the target φ.

A sum of terms has no bound, and passes through zero not far from the columns that it was fitted to. So F1 is held
between the least and the greatest P_u/P of those columns.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dsmcore.calibration.regression import FitError, LinearFit, linear_fit, scale_to_target
from dsmcore.calibration.reliability import BASES
from dsmcore.methods.arrays import Array, ColumnArrays, Mask
from dsmcore.methods.catalogue.yao_rasmussen import LIPPED_SECTIONS, REPORT
from dsmcore.methods.catalogue.yao_rasmussen_f1 import CONSTANTS, FORMS, LETTERS, TERMS, Form, factor
from dsmcore.methods.method import Method, Strengths
from dsmcore.methods.registry import built_in_methods
from pipelines.schema.fits import fit_of
from pipelines.stages.fits.refit import FitData, Problem, Range, Refit, Rows

LEAST_ROWS = 60
# One column sets the scale if leaving it out of the scaling changes the scale by more than this share.
SWAY = 0.05
BOUNDED = "F1 is held at a bound: no fitted column has so high or so low a P_u/P"
_SECTIONS = "lipped channels, lipped zeds, hats, racks or stiffened channels"


@dataclass(frozen=True)
class FactorSolution:
    """The fitted constants of F1, with their bounds and scale.

    One fit under "all", or two under "other" and "stiffened_c". A scale of None is a scale of 1 with a note.
    """

    fits: Mapping[str, LinearFit]
    bounds: Mapping[str, Array]  # the least and the greatest F1, before scaling
    scale: float | None
    stiffened: Mask
    remarks: list[str]
    terms: Array  # of every column
    ranges: Mapping[str, Range]

    def beyond(self, rows: Rows) -> Iterator[tuple[str, Rows]]:
        for name, fitted in self.ranges.items():
            own = rows if name == "all" else rows[self.stiffened[rows] == (name == "stiffened_c")]
            yield from fitted.beyond(self.terms, own)

    def constants_for(self, rows: Rows) -> Array:
        """The scaled constants for these rows: those of the terms, then the two bounds."""
        scale = self.scale or 1.0
        scaled = {name: scale * np.append(fit.constants, self.bounds[name])[:, None] for name, fit in self.fits.items()}
        if "all" in scaled:
            return scaled["all"]
        return np.where(self.stiffened[rows], scaled["stiffened_c"], scaled["other"])

    def undetermined(self) -> list[str]:
        return []

    def records(self) -> list[dict[str, Any]]:
        scale = self.scale or 1.0
        unscaled = "" if self.scale else "not scaled: the terms without F1 keep φ above the target at any scale"
        return [
            {
                "applies_to": name,
                "term": term,
                "symbol": LETTERS[k],
                "value": None if k in fit.dropped else scale * fit.constants[k],
                "std_error": scale * fit.std_errors[k],
                "scale": scale,
                "F1_least": scale * self.bounds[name][0],
                "F1_greatest": scale * self.bounds[name][1],
                "n": fit.n,
                "notes": [fit.dropped.get(k), *self.remarks, unscaled],
            }
            for name, fit in self.fits.items()
            for k, term in enumerate(TERMS)
        ]


class FactorRefit(Refit):
    """The refit of F1 in one of R949's methods, which is given by its number."""

    constants, least_rows = len(TERMS) + 2, LEAST_ROWS
    needs = f"{_SECTIONS} with a failure load and elastic loads"
    scope = f"A data set with at least {LEAST_ROWS} {_SECTIONS} that have failure loads"

    def __init__(self, number: int) -> None:
        self.number = number
        self.form = FORMS[number]
        self.id = fit_of(f"yr{number}")
        self.description = (
            f"{self.form.strengths.__doc__}, with F1 fitted to the data set, bounded, and scaled to the target φ "
            "on basis r949."
        )
        self.citation = f"The form of method {number} in {REPORT}"
        self.uncovered = {f"the fit is for {_SECTIONS}": lambda c: ~c.is_section(*LIPPED_SECTIONS), **self.form.no_rule}
        self.remarks = built_in_methods()[f"yr{number}"].remarks

    def problem(self, sample: FitData) -> Problem:
        c, P_u = sample.c, sample.P_u
        with np.errstate(all="ignore"):
            terms = self.form.terms(c)
            (P, rest) = _with_and_without_F1(self.form, c)
        stiffened = c.is_section("stiffened_c")
        usable = np.isfinite(terms).all(axis=0) & (P > 0) & (rest > 0) & (P_u > 0)
        target = sample.settings.target_phi
        has_own = "stiffened_c" in CONSTANTS[self.number]

        def solve(rows: Rows, whole: FactorSolution | None) -> FactorSolution:
            parts = {"other": rows[~stiffened[rows]], "stiffened_c": rows[stiffened[rows]]}
            smaller = min(map(len, parts.values()))
            remarks = []
            if whole is None:
                enough = smaller >= LEAST_ROWS
            else:
                whole_has_two_sets = len(whole.fits) == 2
                enough = whole_has_two_sets and smaller >= LEAST_ROWS // 2
            if not (has_own and enough):
                parts = {"all": rows}
                if has_own and smaller:
                    remarks.append(f"one set of constants: two need {LEAST_ROWS} stiffened channels and as many others")
            X = {name: terms.take(part, axis=1) for name, part in parts.items()}
            needed = {name: P_u[part] / P[part] for name, part in parts.items()}
            fits = {name: linear_fit(X[name], needed[name]) for name in parts}
            bounds = {name: np.array([F1.min(), F1.max()]) for name, F1 in needed.items()}
            F1 = np.concatenate([np.clip(fits[name].constants @ X[name], *bounds[name]) for name in parts])
            rows = np.concatenate(list(parts.values()))
            scale = scale_to_target(P_u[rows], F1 * P[rows], rest[rows], target, BASES["r949"])
            if whole is None and scale:
                remarks.append(_outlier_warning(P_u[rows], F1 * P[rows], rest[rows], target, scale))
            ranges = {name: Range(TERMS, X[name]) for name in parts}
            return FactorSolution(fits, bounds, scale, stiffened, remarks, terms, ranges)

        return Problem(self.covers(c), usable, solve)

    def strengths(self, c: ColumnArrays, constants: Array) -> Strengths:
        return self.form.strengths(c, np.clip(factor(self.form.terms(c), constants[:-2]), *constants[-2:]))

    def method(self, constants: Array, lacking: Mapping[str, Mask], beyond: Mapping[str, Mask]) -> Method:
        def bounded(c: ColumnArrays) -> Mask:
            F1 = factor(self.form.terms(c), constants[:-2])
            (least, greatest) = constants[-2:]
            return (least * (1 - 1e-9) > F1) | (greatest * (1 + 1e-9) < F1)

        return replace(super().method(constants, lacking, beyond), remarks={**self.remarks, BOUNDED: bounded})


def _with_and_without_F1(form: Form, c: ColumnArrays) -> tuple[Array, Array]:
    """The least of the strengths that F1 multiplies, and of the others, which alone stay finite when F1 is infinite."""
    at_one, at_infinity = (np.array([*form.strengths(c, np.full(len(c), F1)).values()]) for F1 in (1.0, np.inf))
    return np.where(np.isfinite(at_infinity), np.inf, at_one).min(axis=0), at_infinity.min(axis=0)


def _outlier_warning(P_u: Array, factored: Array, unfactored: Array, target: float, scale: float) -> str:
    """A warning if the scale hangs on the ratio that is furthest from the mean."""
    ratio = P_u / np.minimum(scale * factored, unfactored)
    furthest = np.abs(ratio - ratio.mean()).argmax()
    rows = np.delete(np.arange(len(P_u)), furthest)
    try:
        without = scale_to_target(P_u[rows], factored[rows], unfactored[rows], target, BASES["r949"])
    except FitError:
        without = None
    if without and abs(without / scale - 1) <= SWAY:
        return ""
    other = f"it would be {without:.3f}" if without else "no scale meets the target"
    return f"one column, whose ratio is {ratio[furthest]:.3g}, sets the scale: without that column {other}"


FACTOR_REFITS = tuple(FactorRefit(number) for number in FORMS)
