"""The refits of the local and the distortional curve, on columns without holes that fail in that mode."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dsmcore.calibration.curve_fit import CurveFit, curve, fit_curve, plateau_end
from dsmcore.methods.arrays import Array, ColumnArrays, is_angle, one_of
from dsmcore.methods.catalogue.yao_rasmussen import yr01
from dsmcore.methods.curves import global_curve, slenderness
from dsmcore.methods.method import Strengths
from pipelines.schema.fits import fit_of
from pipelines.stages.fits.refit import FitData, Problem, Range, Refit, Rows


@dataclass(frozen=True)
class CurveSolution:
    """A curve's fitted a and b, with the range of λ that they were fitted to."""

    fit: CurveFit
    λ: Array  # of every column
    fitted: Range

    def beyond(self, rows: Rows) -> Iterator[tuple[str, Rows]]:
        """Those of these rows whose λ is outside the fitted range.

        A section without the mode has λ = 0. Neither it nor a column that the curve leaves whole is in doubt.
        """
        rows = rows[self.λ[rows] > 0]
        return self.fitted.beyond(self.λ[None], rows[curve(self.λ[rows], self.fit.a, self.fit.b) < 1 - 1e-9])

    def constants_for(self, rows: Rows) -> Array:
        return np.array([[self.fit.a], [self.fit.b]])

    def undetermined(self) -> list[str]:
        return []

    def records(self) -> list[dict[str, Any]]:
        a, b, (a_error, b_error) = self.fit.a, self.fit.b, self.fit.std_errors
        level = f"follows from a and b: up to this λ the curve is level, at {1 / max(4 * a, 1):.3g}·P"
        rows = [
            ("coefficient", "a", a, a_error, None),
            ("exponent", "b", b, b_error, None),
            ("lambda_limit", None, float(plateau_end(a) ** (-0.5 / b)), None, level),
        ]
        return [
            {"applies_to": "all", "term": term, "symbol": symbol, "value": value, "std_error": error}
            | {"n": self.fit.n, "notes": [note]}
            for term, symbol, value, error, note in rows
        ]


class CurveRefit(Refit):
    """The refit of a and b in the curve of one limit state.

    `loads` gives the P that the curve reduces and the mode's Pcr; `codified` is (a, b).
    """

    constants, least_rows = 2, 20

    def __init__(
        self,
        limit_state: str,
        observed_modes: tuple[str, ...],
        codified: tuple[float, float],
        loads: Callable[[ColumnArrays], tuple[Array, Array]],
    ) -> None:
        self.limit_state = limit_state
        self.observed_modes = observed_modes
        self.codified = codified
        self.loads = loads
        self.id = fit_of(limit_state)
        self.description = (
            f"yr01 with a and b of the {limit_state} curve (1 − a·r)·r·P, r = (Pcr/P)^b, fitted to the data set by "
            "least squares on ln(P_u/Pn), and not scaled to a target."
        )
        self.citation = f"The form of the {limit_state} curve of AISI S100-07 Appendix 1"
        self.needs = f"columns without holes, other than angles, that fail in the {limit_state} mode"
        self.scope = f"A data set with at least {self.least_rows} {self.needs}"
        self.uncovered = {
            "the curve is fitted for columns without holes": lambda c: c.perforated,
            "the curve is not fitted for angles": is_angle,
        }

    def problem(self, sample: FitData) -> Problem:
        """The fit to the columns that fail in this limit state's mode.

        A column fails in the mode that was observed, or without one in the mode that governs `yr01`.
        """
        c, (P, Pcr) = sample.c, self.loads(sample.c)
        λ, strength = slenderness(P, Pcr), sample.P_u / P
        governs = yr01.predict(c).limit_state == self.limit_state
        in_mode = np.where(sample.observed == "", governs, one_of(sample.observed, self.observed_modes))

        def solve(rows: Rows, whole: CurveSolution | None) -> CurveSolution:
            return CurveSolution(fit_curve(λ[rows], strength[rows], self.codified), λ, Range(["λ"], λ[None, rows]))

        return Problem(self.covers(c), in_mode & (λ > 0) & (strength > 0), solve)

    def strengths(self, c: ColumnArrays, constants: Array) -> Strengths:
        P, Pcr = self.loads(c)
        return {**yr01(c), self.limit_state: np.where(np.isinf(Pcr), P, P * curve(slenderness(P, Pcr), *constants))}


CURVE_REFITS = (
    CurveRefit("local", ("L", "LG"), (0.15, 0.4), lambda c: (global_curve(c.Py, c.Pcre), c.Pcrl)),
    CurveRefit("distortional", ("D",), (0.25, 0.6), lambda c: (c.Py, c.Pcrd)),
)
