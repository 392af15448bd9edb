"""The refit of any method that declares its constants."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from dsmcore.calibration.regression_folds import SEARCH
from dsmcore.calibration.rule_fit import RuleFit, fit_rule
from dsmcore.methods.arrays import Array, ColumnArrays, Mask
from dsmcore.methods.constant import Constant
from dsmcore.methods.curves import global_curve, slenderness
from dsmcore.methods.method import NO_STRENGTH, Method, Strengths
from pipelines.schema.fits import fit_of
from pipelines.stages.common.tables import distinct_rows
from pipelines.stages.fits.refit import EXTRAPOLATED, FitData, Problem, Range, Refit, Rows, known

LEAST_ROWS, ROWS_PER_CONSTANT = 20, 5
TERMS = ("lambda_l", "lambda_d", "lambda_c", "HWF")


@np.errstate(all="ignore")
def terms_of(c: ColumnArrays) -> Array:
    """A row for each of `TERMS`, as the table `features` has them, but with a λd of 0 where there is no such mode."""
    λl = slenderness(global_curve(c.Py, c.Pcre), c.Pcrl)
    return np.array([λl, slenderness(c.Py, c.Pcrd), slenderness(c.Py, c.Pcre), c.HWF])


@dataclass(frozen=True)
class RuleSolution:
    """A rule's fitted constants, with the range of the columns that they were fitted to."""

    fit: RuleFit
    declared: Mapping[str, Constant]
    terms: Array  # of every column
    fitted: Range

    def beyond(self, rows: Rows) -> Iterator[tuple[str, Rows]]:
        return self.fitted.beyond(self.terms, rows)

    def constants_for(self, rows: Rows) -> Array:
        return np.array([*self.fit.values.values()]).reshape(-1, 1)

    def undetermined(self) -> list[str]:
        return [name for name, error in self.fit.std_errors.items() if np.isnan(error)]

    def records(self) -> list[dict[str, Any]]:
        return [
            {"applies_to": "all", "term": name, "symbol": name, "low": constant.low, "high": constant.high}
            | {"value": self.fit.values[name], "std_error": self.fit.std_errors[name]}
            | {"n": self.fit.n, "notes": self.fit.doubts[name]}
            for name, constant in self.declared.items()
        ]


class RuleRefit(Refit):
    """The refit of the constants that a rule declares.

    Fitted to the columns within the rule's limits, but for those under `not_fitted`. It predicts the others too.
    """

    budget = SEARCH

    def __init__(self, rule: Method) -> None:
        self.rule = rule
        self.id = fit_of(rule.id)
        self.constants = len(rule.constants)
        self.least_rows = max(LEAST_ROWS, ROWS_PER_CONSTANT * self.constants)
        self.description = (
            f"{rule.id} with its constants ({', '.join(rule.constants)}) fitted to the data set by least squares on "
            "ln(P_u/Pn), and not scaled to a target."
        )
        self.citation = f"The form of {rule.id}: {rule.citation}"
        self.needs = f"columns with a failure load within the limits of {rule.id}"
        if rule.not_fitted:
            self.needs += f" (but not where {' or '.join(rule.not_fitted)})"
        self.scope = f"A data set with at least {self.least_rows} {self.needs}"
        self.uncovered, self.unconfirmed = rule.no_rule, rule.unconfirmed

    def problem(self, sample: FitData) -> Problem:
        declared = self.rule.predict(sample.c)
        terms = terms_of(sample.c)

        def solve(rows: Rows, whole: RuleSolution | None) -> RuleSolution:
            c = sample.c[rows]

            def strength(values: dict[str, float]) -> Array:
                return np.minimum.reduce(list(self.rule(c, values).values()))

            fit = fit_rule(strength, sample.P_u[rows], self.rule.constants, sample.groups[rows])
            return RuleSolution(fit, self.rule.constants, terms, Range(TERMS, terms[:, rows]))

        wanted = [~rows for rows in self.rule.kept_from_fits(sample.c).values()]
        usable = np.logical_and.reduce([declared.in_scope, sample.P_u > 0, *wanted])
        return Problem(np.isfinite(declared.Pn), usable, solve)

    def strengths(self, c: ColumnArrays, constants: Array) -> Strengths | Array:
        """The rule's strengths, with each column's own constants.

        The rule is given plain numbers, one set at a time. A column with no constants keeps the declared ones.
        """
        strengths = {state: P.copy() for state, P in self.rule(c).items()}
        given = np.flatnonzero(~np.isnan(constants).any(axis=0))
        if self.constants and given.size:
            codes, sets = distinct_rows(pd.DataFrame(constants[:, given].T, columns=list(self.rule.constants)))
            for k, values in enumerate(sets.to_dict("records")):
                rows = given[codes == k]
                found = self.rule(c[rows], values)
                for state in dict.fromkeys([*strengths, *found]):
                    strengths.setdefault(state, np.full(len(c), np.inf))[rows] = found.get(state, np.inf)
        return strengths.get("", strengths)

    def entry(self) -> dict[str, str]:
        entry = super().entry()
        limits = "; ".join([*self.rule.outside, EXTRAPOLATED])
        return entry | {"limits": limits, "no_rule": f"{entry['no_rule']}; {NO_STRENGTH}"}

    def method(self, constants: Array, lacking: Mapping[str, Mask], beyond: Mapping[str, Mask]) -> Method:
        method = super().method(constants, lacking, beyond)
        return replace(
            method,
            outside={**self.rule.outside, **known(beyond)},
            remarks=self.rule.remarks,
            _fallible=True,
        )
