"""The global curves of Dinis, Camotim and Martins for fixed-ended columns (their Eqs. 7 to 10)."""

from __future__ import annotations

import numpy as np

from dsmcore.methods.arrays import Array, ColumnArrays, Mask, is_angle
from dsmcore.methods.constant import Constant
from dsmcore.methods.curves import distortional_curve as D
from dsmcore.methods.curves import global_curve as G
from dsmcore.methods.curves import local_curve as L
from dsmcore.methods.curves import slenderness
from dsmcore.methods.method import Conditions, Strengths, design_method

PAPER = (
    "Dinis, Camotim and Martins, On the accuracy of the current Direct Strength Method (DSM) design curve for columns "
    "failing in global modes"
)
_SCOPE = "Fixed-ended channels, zeds, hats, racks, stiffened channels and I-sections without holes"
_NO_RULE: Conditions = {"the paper has no rule for angles": is_angle}
_OUTSIDE: Conditions = {
    "the ends are not fixed": lambda c: (
        ~c.braced & ((c.ends != "fixed") | (c.K_major != 0.5) | (c.K_minor != 0.5) | (c.K_twist != 0.5))
    ),
    "the paper's curves are for global buckling, which a braced column does not have": lambda c: c.braced,
    "the paper has no custom sections": lambda c: c.is_section("custom"),
    "the paper has no sigmas": lambda c: c.is_section("sigma") & c.has_geometry,
    "the paper has no holes, and they are ignored": lambda c: c.perforated,
    "the paper has no curve for pure torsion, so the codified one is used": lambda c: c.global_mode == "torsional",
}
# The paper's values. The bounds are ours: within them every curve is positive and falls with λ.
_A = Constant(0.24, low=0.05, high=0.5)
_K = Constant(0.42, low=0.1, high=1)
_B0 = Constant(0.85, low=0.25, high=2)
_B1 = Constant(0.10, low=0, high=0.5)


def exponent(β: Array, b0: float = _B0.value, b1: float = _B1.value) -> Array:
    """b = min(b1·β + b0, 2), with β = I1/I2. The paper has 0.10·β + 0.85."""
    return np.minimum(b1 * β + b0, 2)


def rack_exponent(β: Array) -> Array:
    """b = min(0.20·β + 1, 2)."""
    return np.minimum(0.20 * β + 1, 2)


def flexural_torsional_curve(Py: Array, Pcr: Array, b: Array) -> Array:
    """The codified curve for λ ≤ 1.5, else 0.39·(1.5/λ)^b·Py."""
    λ = slenderness(Py, Pcr)
    return np.where(λ <= 1.5, G(Py, Pcr), 0.39 * (1.5 / λ) ** b * Py)


def flexural_curve(Py: Array, Pcr: Array) -> Array:
    """Py for λ ≤ 0.422, else (1 − 0.24·x)·x·Py, with x = 1/(λ² + 0.42)."""
    λ = slenderness(Py, Pcr)
    x = 1 / (λ**2 + 0.42)
    return np.where(λ <= 0.422, 1.0, (1 - 0.24 * x) * x) * Py


def _strengths(c: ColumnArrays, b: Array, a: float = _A.value, k: float = _K.value) -> Strengths:
    # `flexural_curve` with open constants: level up to its peak, so that it has no jump and never rises with λ.
    x = np.minimum(1 / (c.Py / c.Pcre + k), 0.5 / a)
    Pne = np.select(
        [c.global_mode == "flexural", c.global_mode == "flexural_torsional"],
        [(1 - a * x) * x * c.Py, flexural_torsional_curve(c.Py, c.Pcre, b)],
        G(c.Py, c.Pcre),
    )
    # This is the paper's plateau. It also cuts the 0.1 % by which its curve overshoots Py just past λ = 0.422.
    Pne = np.minimum(Pne, c.Py)
    return {"global": Pne, "local": L(Pne, c.Pcrl), "distortional": D(c.Py, c.Pcrd)}


def _not_global(c: ColumnArrays) -> Mask:
    P = _strengths(c, exponent(c.I1 / c.I2))
    return P["global"] > np.minimum(P["local"], P["distortional"])


@design_method(
    "dinis_global",
    citation=f"{PAPER}, Eqs. 7, 8 and 10",
    scope=_SCOPE,
    no_rule=_NO_RULE,
    outside=_OUTSIDE,
    constants={"a": _A, "k": _K, "b0": _B0, "b1": _B1},
    not_fitted={"the global curve does not govern": _not_global},
)
def dinis_global(c: ColumnArrays, a: float, k: float, b0: float, b1: float) -> Strengths:
    """The DSM with Pne from the flexural or the flexural-torsional curve, whichever mode is critical."""
    return _strengths(c, exponent(c.I1 / c.I2, b0, b1), a, k)


@design_method("dinis_global_rack", citation=f"{PAPER}, Eqs. 7 to 10", scope=_SCOPE, no_rule=_NO_RULE, outside=_OUTSIDE)
def dinis_global_rack(c: ColumnArrays) -> Strengths:
    """dinis_global with the paper's lower flexural-torsional curves for racks."""
    β = c.I1 / c.I2
    return _strengths(c, np.where(c.is_section("rack"), rack_exponent(β), exponent(β)))
