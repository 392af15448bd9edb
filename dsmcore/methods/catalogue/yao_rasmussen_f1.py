"""Yao and Rasmussen's (2014) methods with the regression factor F1 (R949 Eq. 23), and its published constants.

F1 = a + b·λl + c·λd + d·λc + e·HWF + f·HLF + g·HSF + h·H/t + i·B/t + j·D/t + k·H/B + m·D/B

Each method is a function of the columns and their F1, and has its own λd. G, L and DH are the column curves.
"""

# ruff: noqa: E501
from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dsmcore.methods.arrays import Array, ColumnArrays, is_angle
from dsmcore.methods.catalogue.yao_rasmussen import DH, r949_method
from dsmcore.methods.conditions import LONG_HOLE
from dsmcore.methods.curves import global_curve as G
from dsmcore.methods.curves import local_curve as L
from dsmcore.methods.curves import slenderness
from dsmcore.methods.method import Conditions, Method, Strengths

TERMS = ("intercept", "lambda_l", "lambda_d", "lambda_c", "HWF", "HLF", "HSF", "H/t", "B/t", "D/t", "H/B", "D/B")
LETTERS = "abcdefghijkm"
NOT_POSITIVE = "F1 is not positive"

# Twelve constants under "all", and perhaps twelve more under "stiffened_c".
Constants = Mapping[str, Sequence[float]]

# Tables 55, 61, 62, 73, 74, 91 and 92.
# fmt: off
CONSTANTS: dict[int, Constants] = {
  #            a      b       c        d       e       f        g        h         i         j         k         m
  13: {"all": (0.830, 0.120,  -0.0965, 0.148,  -0.304, -0.0181, 3.16e-3, 1.43e-3,  -2.67e-3, -4.06e-3, -0.0196,  0.149)},
  14: {"all": (0.824, 0.119,  -0.0958, 0.147,  -0.302, -0.0180, 3.14e-3, 1.42e-3,  -2.66e-3, -4.03e-3, -0.0194,  0.148)},
  15: {"all": (0.822, 0.119,  -0.0956, 0.147,  -0.301, -0.0180, 3.13e-3, 1.42e-3,  -2.65e-3, -4.02e-3, -0.0194,  0.147)},
  17: {"all": (0.904, 0.0591, -0.0368, 0.0430, -0.212, -0.0238, 5.26e-3, 1.35e-3,  -2.22e-3, -7.02e-3, -7.49e-3, 0.0773),
       "stiffened_c":
              (0.858, 0.0165, -0.0495, 0.0,    -0.165, -0.0165, 0.0110,  5.50e-4,  -6.60e-4, -5.50e-3, -0.0275,  0.220)},
  19: {"all": (0.938, 0.0689, -0.0314, 0.0576, -0.220, -0.0246, 5.32e-3, 1.10e-3,  -2.24e-3, -6.76e-3, -7.98e-3, 0.0557),
       "stiffened_c":
              (0.742, 0.0365, -0.0166, 0.0301, -0.205, -0.0211, 8.96e-3, -1.15e-3, 1.73e-3,  3.20e-3,  0.0339,   0.147)},
}
# fmt: on


def yr13(c: ColumnArrays, F1: Array) -> Strengths:
    """F1·L(Pne_h, Pcrl), DH(Py, Pcrd_h), Pne_h"""
    Pne = G(c.Py, c.Pcre_h)
    return {"global": Pne, "distortional": _Pnd_h(c), "local": F1 * L(Pne, c.Pcrl)}


def yr14(c: ColumnArrays, F1: Array) -> Strengths:
    """F1·L(Pne_h, Pcrl), DH(Py, Pcrd_h)"""
    Pne = G(c.Py, c.Pcre_h)
    return {"distortional": _Pnd_h(c), "local": F1 * L(Pne, c.Pcrl)}


def yr15(c: ColumnArrays, F1: Array) -> Strengths:
    """F1·L(Pne_h, Pcrl), Pne_h"""
    Pne = G(c.Py, c.Pcre_h)
    return {"global": Pne, "local": F1 * L(Pne, c.Pcrl)}


def yr17(c: ColumnArrays, F1: Array) -> Strengths:
    """F1 × the least of Pne_h, min(L(Pne_h, Pcrl), Pyn), DH(Py, Pcrd)"""
    Pne = G(c.Py, c.Pcre_h)
    return {
        "global": F1 * Pne,
        "local": F1 * np.minimum(L(Pne, c.Pcrl), c.Pyn),
        "distortional": F1 * DH(c, c.Py, c.Pcrd),
    }


def yr19(c: ColumnArrays, F1: Array) -> Strengths:
    """F1 × method 18"""
    Pne = G(c.Py, c.Pcre_h)
    return {
        "global": F1 * Pne,
        "local": F1 * np.minimum(L(Pne, c.Pcrl), c.Pyn),
        "distortional": F1 * DH(c, Pne, c.Pcrd),
    }


def _Pnd_h(c: ColumnArrays) -> Array:
    """Without lips there is no distortional term at all, not even its cap Pyn."""
    return np.where(np.isinf(c.Pcrd_h), np.inf, DH(c, c.Py, c.Pcrd_h))


def factor(terms: Array, constants: Sequence[float] | Array) -> Array:
    """Σ constant·term, in order, so that not even the last bit of a column's F1 depends on the columns beside it."""
    return sum((constant * term for constant, term in zip(constants, terms, strict=True)), np.zeros(terms.shape[1]))


@dataclass(frozen=True)
class Form:
    """A method whose constants are open, so that a fit can give it others."""

    strengths: Callable[[ColumnArrays, Array], Strengths]
    λd: Callable[[ColumnArrays], Array]
    no_rule: Conditions

    def terms(self, c: ColumnArrays) -> Array:
        """One row for each of `TERMS`. Where the two sides of a section differ, B and D are their means."""
        λl = slenderness(G(c.Py, c.Pcre_h), c.Pcrl)
        λc = slenderness(c.Py, c.Pcre_h)
        H, B, D, t = c.H, (c.B + c.B2) / 2, (c.D + c.D2) / 2, c.t
        return np.array([np.ones(len(c)), λl, self.λd(c), λc, c.HWF, c.HLF, c.HSF, H / t, B / t, D / t, H / B, D / B])

    def F1(self, c: ColumnArrays, constants: Constants) -> Array:
        terms = self.terms(c)
        F1 = factor(terms, constants["all"])
        if "stiffened_c" in constants:
            F1 = np.where(c.is_section("stiffened_c"), factor(terms, constants["stiffened_c"]), F1)
        return F1


FORMS = {
    13: Form(yr13, λd=lambda c: slenderness(c.Py, c.Pcrd_h), no_rule=LONG_HOLE),
    14: Form(yr14, λd=lambda c: slenderness(c.Py, c.Pcrd_h), no_rule=LONG_HOLE),
    15: Form(yr15, λd=lambda c: slenderness(c.Py, c.Pcrd_h), no_rule=LONG_HOLE),
    17: Form(yr17, λd=lambda c: slenderness(c.Py, c.Pcrd), no_rule={}),
    19: Form(yr19, λd=lambda c: slenderness(G(c.Py, c.Pcre_h), c.Pcrd), no_rule={}),
}


def _published(number: int, general: bool = False) -> Method:
    """`general` gives stiffened channels the constants of the other sections, as most of R949's tables do."""
    form = FORMS[number]
    constants = {"all": CONSTANTS[number]["all"]} if general else CONSTANTS[number]

    def strength(c: ColumnArrays) -> Strengths:
        return form.strengths(c, form.F1(c, constants))

    which = "general constants, for stiffened channels too" if general else "published constants"
    strength.__doc__ = f"With the regression factor F1 and its {which}: {form.strengths.__doc__}."
    no_rule: Conditions = {
        **form.no_rule,
        "F1 needs a web and flanges, which an angle lacks": is_angle,
        NOT_POSITIVE: lambda c: ~is_angle(c) & (form.F1(c, constants) <= 0),
    }
    capped: Conditions = {"HSF is capped": lambda c: c.hole_spacing - c.hole_length > c.HSF_cap * c.hole_width}
    return r949_method(number, suffix="_general" if general else "", no_rule=no_rule, remarks=capped)(strength)


PUBLISHED = [_published(number) for number in FORMS]
GENERAL = [_published(number, general=True) for number in (17, 19)]
