"""Yao and Rasmussen's factor F1 (R949 Eq. 23), a linear function of slenderness, hole size and proportions.

F1 = a + b·λl + c·λd + d·λc + e·HWF + f·HLF + g·HSF + h·H/t + i·B/t + j·D/t + k·H/B + m·D/B
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dsmcore.methods.arrays import Array, ColumnArrays
from dsmcore.methods.curves import global_curve, slenderness
from dsmcore.methods.method import Strengths

TERMS = ("intercept", "lambda_l", "lambda_d", "lambda_c", "HWF", "HLF", "HSF", "H/t", "B/t", "D/t", "H/B", "D/B")
LETTERS = "abcdefghijkm"

# Twelve constants under "all", and perhaps twelve more under "stiffened_c".
Constants = Mapping[str, Sequence[float]]


@dataclass(frozen=True)
class FactoredForm:
    """A method whose constants are open: F1 multiplies the strengths in `factored`, and not those in `unfactored`."""

    lambda_d: Callable[[ColumnArrays], Array]
    factored: Callable[[ColumnArrays], Strengths]
    unfactored: Callable[[ColumnArrays], Strengths] = lambda c: {}

    def terms(self, c: ColumnArrays) -> Array:
        """One row for each of `TERMS`. Where the two sides of a section differ, B and D are their means."""
        λl = slenderness(global_curve(c.Py, c.Pcre_h), c.Pcrl)
        λc = slenderness(c.Py, c.Pcre_h)
        H, B, D, t = c.H, (c.B + c.B2) / 2, (c.D + c.D2) / 2, c.t
        return np.array(
            [np.ones(len(c)), λl, self.lambda_d(c), λc, c.HWF, c.HLF, c.HSF, H / t, B / t, D / t, H / B, D / B]
        )

    def F1(self, c: ColumnArrays, constants: Constants) -> Array:
        terms = self.terms(c)
        F1 = factor(terms, constants["all"])
        if "stiffened_c" in constants:
            F1 = np.where(c.is_section("stiffened_c"), factor(terms, constants["stiffened_c"]), F1)
        return F1

    def strengths(self, c: ColumnArrays, F1: Array) -> Strengths:
        return {**self.unfactored(c), **{state: F1 * P for state, P in self.factored(c).items()}}


def factor(terms: Array, constants: Sequence[float] | Array) -> Array:
    """Σ constant·term, in order, so that not even the last bit of a column's F1 depends on the columns beside it."""
    return sum((constant * term for constant, term in zip(constants, terms, strict=True)), np.zeros(terms.shape[1]))
