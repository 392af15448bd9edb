"""The 19 methods of Yao and Rasmussen (2014), with the constants that they published.

G, L and D are the global, local and distortional curves, and DH is D with the transition for holes.
"""

# ruff: noqa: E501
from __future__ import annotations

from collections.abc import Callable

import numpy as np

from dsmcore.methods.arrays import Array, ColumnArrays, is_angle
from dsmcore.methods.conditions import HOLES_IGNORED, LONG_HOLE
from dsmcore.methods.curves import distortional_curve as D
from dsmcore.methods.curves import distortional_curve_with_holes, slenderness
from dsmcore.methods.curves import global_curve as G
from dsmcore.methods.curves import local_curve as L
from dsmcore.methods.method import Conditions, Method, StrengthFunction, Strengths, design_method
from dsmcore.methods.regression_factor import Constants, FactoredForm

REPORT = "Yao and Rasmussen (2014), Design of perforated thin-walled steel columns, University of Sydney report R949"
LIPPED_SECTIONS = ("lipped_c", "lipped_z", "hat", "rack", "stiffened_c")

_SECTIONS: Conditions = {"R949 has no angles or I-sections": lambda c: is_angle(c) | c.is_section("i_section")}
_LIPS: Conditions = {"R949 leaves sections without lips out of this method": lambda c: c.D == 0}
# The report's widest hole is 0.8 of the flat; the allowance is for widths rounded in a table.
_WIDE_HOLES: Conditions = {"HWF is above 0.8, the most in R949": lambda c: c.HWF > 0.805}
_HSF_CAPPED: Conditions = {"HSF is capped": lambda c: c.hole_spacing - c.hole_length > c.HSF_cap * c.hole_width}


def _method(
    number: int,
    *limits: Conditions,
    suffix: str = "",
    no_rule: Conditions | None = None,
    remarks: Conditions | None = None,
) -> Callable[[StrengthFunction], Method]:
    ignores_holes = number <= 4
    return design_method(
        f"yr{number:02}{suffix}",
        citation=f"{REPORT}, method {number}",
        scope="Channels, zeds, hats, racks and stiffened channels"
        + (", with lips" if _LIPS in limits else "")
        + ("; holes are ignored" if ignores_holes else "; with or without holes"),
        no_rule=no_rule,
        outside={
            k: v for limit in (_SECTIONS, *limits, {} if ignores_holes else _WIDE_HOLES) for k, v in limit.items()
        },
        remarks=HOLES_IGNORED if ignores_holes else remarks,
    )


def DH(c: ColumnArrays, P: Array, Pcr: Array) -> Array:
    return distortional_curve_with_holes(P, Pcr, c.Py, c.Pyn)


def option_4(c: ColumnArrays, Pcre: Array, Pcrl: Array, Pcrd: Array) -> Strengths:
    """Moen and Schafer's Option 4, which AISI S100-16 adopted, on the elastic loads given."""
    Pne = G(c.Py, Pcre)
    return {"global": Pne, "local": np.minimum(L(Pne, Pcrl), c.Pyn), "distortional": DH(c, c.Py, Pcrd)}


@_method(1)
def yr01(c: ColumnArrays) -> Strengths:
    """The DSM without holes: Pne = G(Py, Pcre), L(Pne, Pcrl), D(Py, Pcrd)."""
    Pne = G(c.Py, c.Pcre)
    return {"global": Pne, "local": L(Pne, c.Pcrl), "distortional": D(c.Py, c.Pcrd)}


@_method(2)
def yr02(c: ColumnArrays) -> Strengths:
    """With distortional-global interaction: Pne, L(Pne, Pcrl), D(Pne, Pcrd)."""
    Pne = G(c.Py, c.Pcre)
    return {"global": Pne, "local": L(Pne, c.Pcrl), "distortional": D(Pne, c.Pcrd)}


@_method(3)
def yr03(c: ColumnArrays) -> Strengths:
    """Method 2 and local-distortional interaction: also L(D(Py, Pcrd), Pcrl)."""
    Pne = G(c.Py, c.Pcre)
    Pnld = L(D(c.Py, c.Pcrd), c.Pcrl)
    return {"global": Pne, "distortional": D(Pne, c.Pcrd), "local": np.minimum(L(Pne, c.Pcrl), Pnld)}


@_method(4, _LIPS)
def yr04(c: ColumnArrays) -> Strengths:
    """Local-distortional-global interaction: L(D(Pne, Pcrd), Pcrl)."""
    Pne = G(c.Py, c.Pcre)
    Pnde = D(Pne, c.Pcrd)
    return {"global": Pne, "distortional": Pnde, "local": L(Pnde, c.Pcrl)}


@_method(5, _LIPS, no_rule=LONG_HOLE)
def yr05(c: ColumnArrays) -> Strengths:
    """Net section and elastic loads with holes: X = G(Pyn, Pcre_h), L(X, Pcrl_h), D(Pyn, Pcrd_h)."""
    X = G(c.Pyn, c.Pcre_h)
    return {"global": X, "local": L(X, c.Pcrl_h), "distortional": D(c.Pyn, c.Pcrd_h)}


@_method(6, _LIPS, no_rule=LONG_HOLE)
def yr06(c: ColumnArrays) -> Strengths:
    """Moen and Schafer's Option 4: Pne_h = G(Py, Pcre_h), min(L(Pne_h, Pcrl_h), Pyn), DH(Py, Pcrd_h)."""
    return option_4(c, c.Pcre_h, c.Pcrl_h, c.Pcrd_h)


@_method(7)
def yr07(c: ColumnArrays) -> Strengths:
    """Net section and gross elastic loads: X = G(Pyn, Pcre), L(X, Pcrl), D(Pyn, Pcrd)."""
    X = G(c.Pyn, c.Pcre)
    return {"global": X, "local": L(X, c.Pcrl), "distortional": D(c.Pyn, c.Pcrd)}


@_method(8)
def yr08(c: ColumnArrays) -> Strengths:
    """Gross slenderness and net area: X = Pne·Pyn/Py, L(X, Pcrl), D(Py, Pcrd)·Pyn/Py."""
    net = c.Pyn / c.Py
    X = G(c.Py, c.Pcre) * net
    return {"global": X, "local": L(X, c.Pcrl), "distortional": D(c.Py, c.Pcrd) * net}


@_method(9, _LIPS, no_rule=LONG_HOLE)
def yr09(c: ColumnArrays) -> Strengths:
    """Method 6 with the gross global load Pcre."""
    return option_4(c, c.Pcre, c.Pcrl_h, c.Pcrd_h)


@_method(10, _LIPS, no_rule=LONG_HOLE)
def yr10(c: ColumnArrays) -> Strengths:
    """Method 6 with the gross local load Pcrl."""
    return option_4(c, c.Pcre_h, c.Pcrl, c.Pcrd_h)


@_method(11, _LIPS)
def yr11(c: ColumnArrays) -> Strengths:
    """Method 6 with the gross distortional load Pcrd."""
    return option_4(c, c.Pcre_h, c.Pcrl_h, c.Pcrd)


@_method(12, _LIPS, no_rule=LONG_HOLE)
def yr12(c: ColumnArrays) -> Strengths:
    """Method 6 with min(D(Py, Pcrd_h), Pyn) in place of DH."""
    return {**yr06(c), "distortional": np.minimum(D(c.Py, c.Pcrd_h), c.Pyn)}


def _gross_section_loads(c: ColumnArrays) -> Strengths:
    return option_4(c, c.Pcre_h, c.Pcrl, c.Pcrd)


@_method(16)
def yr16(c: ColumnArrays) -> Strengths:
    """0.8 × the least of Pne_h, min(L(Pne_h, Pcrl), Pyn), DH(Py, Pcrd)."""
    return {state: 0.8 * P for state, P in _gross_section_loads(c).items()}


@_method(18)
def yr18(c: ColumnArrays) -> Strengths:
    """With distortional-global interaction: Pne_h, min(L(Pne_h, Pcrl), Pyn), DH(Pne_h, Pcrd)."""
    Pne = G(c.Py, c.Pcre_h)
    return {"global": Pne, "local": np.minimum(L(Pne, c.Pcrl), c.Pyn), "distortional": DH(c, Pne, c.Pcrd)}


@_method(18, suffix="_085")
def yr18_085(c: ColumnArrays) -> Strengths:
    """0.85 × method 18."""
    return {state: 0.85 * P for state, P in yr18(c).items()}


def _Pne_h(c: ColumnArrays) -> Strengths:
    return {"global": G(c.Py, c.Pcre_h)}


def _Pnl(c: ColumnArrays) -> Strengths:
    return {"local": L(G(c.Py, c.Pcre_h), c.Pcrl)}


def _Pnd_h(c: ColumnArrays) -> Strengths:
    """Without lips there is no distortional term at all, not even its cap Pyn."""
    return {"distortional": np.where(np.isinf(c.Pcrd_h), np.inf, DH(c, c.Py, c.Pcrd_h))}


def _λd_h(c: ColumnArrays) -> Array:
    return slenderness(c.Py, c.Pcrd_h)


FORMS = {
    13: FactoredForm(_λd_h, _Pnl, unfactored=lambda c: {**_Pne_h(c), **_Pnd_h(c)}),
    14: FactoredForm(_λd_h, _Pnl, unfactored=_Pnd_h),
    15: FactoredForm(_λd_h, _Pnl, unfactored=_Pne_h),
    17: FactoredForm(lambda c: slenderness(c.Py, c.Pcrd), _gross_section_loads),
    19: FactoredForm(lambda c: slenderness(G(c.Py, c.Pcre_h), c.Pcrd), yr18),
}
EQUATIONS = {
    13: "F1·L(Pne_h, Pcrl), DH(Py, Pcrd_h), Pne_h",
    14: "F1·L(Pne_h, Pcrl), DH(Py, Pcrd_h)",
    15: "F1·L(Pne_h, Pcrl), Pne_h",
    17: "F1 × the least of Pne_h, min(L(Pne_h, Pcrl), Pyn), DH(Py, Pcrd)",
    19: "F1 × method 18",
}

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


def _factored(number: int) -> Method:
    form, constants = FORMS[number], CONSTANTS[number]

    def strength(c: ColumnArrays) -> Strengths:
        return form.strengths(c, form.F1(c, constants))

    strength.__doc__ = f"With the regression factor F1 and its published constants: {EQUATIONS[number]}."
    no_rule: Conditions = {
        **(LONG_HOLE if form.lambda_d is _λd_h else {}),
        "F1 needs a web and flanges, which an angle lacks": is_angle,
        "F1 is not positive": lambda c: ~is_angle(c) & (form.F1(c, constants) <= 0),
    }
    return _method(number, no_rule=no_rule, remarks=_HSF_CAPPED)(strength)


FACTORED = [_factored(number) for number in FORMS]
