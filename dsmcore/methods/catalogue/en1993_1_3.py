"""Cold-formed columns by EN 1993-1-3:2006, with no partial factor and no credit for cold work."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from dsmcore.methods.arrays import Array, ColumnArrays, Mask, has_template, is_angle, remembered
from dsmcore.methods.effective_section import LONGEST_LIP, centroid_shift, counts, effective_section
from dsmcore.methods.eurocode import IMPERFECTION, reduction_factor
from dsmcore.methods.method import Conditions, Strengths, design_method

SECTIONS = ("plain_c", "lipped_c", "plain_z", "lipped_z", "hat", "plain_angle")
CURVE_B = ("lipped_c", "lipped_z", "hat")
SMALL_SHIFT = 0.01
"""Of the least radius of gyration. A measured zed is never quite symmetric."""

_SLACK = 1 + 1e-9


@remembered
def _shift(c: ColumnArrays) -> Array:
    """|e_N| over the least radius of gyration. Columns with holes get no strength, so they are spared the work."""
    shift, plain = np.zeros(len(c)), c[~c.perforated]
    shift[~c.perforated] = np.abs(centroid_shift(plain, effective_section(plain))) / np.sqrt(plain.I2 / plain.A)
    return shift


def _either_side(c: ColumnArrays, test: Callable[[Array, Array], Mask]) -> Mask:
    return test(c.B, c.D) | test(c.B2, c.D2)


_OUTSIDE: Conditions = {
    "H/t is above 500": lambda c: ~is_angle(c) & (c.H / c.t > 500 * _SLACK),
    "a lipped flange's B/t is above 60": lambda c: _either_side(c, lambda B, D: counts(B, D) & (B / c.t > 60 * _SLACK)),
    "a plain flange's B/t is above 50": lambda c: _either_side(c, lambda B, D: ~counts(B, D) & (B / c.t > 50 * _SLACK)),
    "D/t is above 50": lambda c: np.maximum(c.D, c.D2) / c.t > 50 * _SLACK,
    "D/B is above 0.6": lambda c: _either_side(c, lambda B, D: D / B > LONGEST_LIP * _SLACK),
    "the lip angle is outside 45° to 135°": lambda c: (
        _either_side(c, counts) & (np.abs(c.lip_angle - 90) > 45 * _SLACK)
    ),
    "the shift of the centroid is left out, though an end can turn: the code's strength is lower": lambda c: (
        (c.ends != "fixed") & (_shift(c) > SMALL_SHIFT)
    ),
}
_REMARKS: Conditions = {
    "a lip shorter than 0.2·B is ignored": lambda c: _either_side(c, lambda B, D: (D > 0) & ~counts(B, D)),
    "the shift of the centroid is left out": lambda c: (
        (_shift(c) > 1e-9) & ((c.ends == "fixed") | (_shift(c) <= SMALL_SHIFT))
    ),
}


@design_method(
    "en1993_1_3",
    citation="EN 1993-1-3:2006, Sections 5.5 and 6.2, known from public programs and worked examples. Unconfirmed, "
    "from memory: the buckling curves of hats and angles, the limits on width over thickness and on the lip angle, "
    "that the code has no rule for holes, and that fixed ends need no moment from the shift of the centroid, which is "
    "left out for all ends",
    unconfirmed=True,
    scope="Cold-formed channels, zeds and hats with simple lips or none, and plain angles; without holes",
    no_rule={
        "no effective section for racks, stiffened channels, sigmas, lipped angles or I-sections": lambda c: (
            has_template(c) & ~c.is_section(*SECTIONS)
        ),
        "the code has no rule for holes": lambda c: c.perforated,
    },
    outside=_OUTSIDE,
    remarks=_REMARKS,
)
def en1993_1_3(c: ColumnArrays) -> Strengths:
    """χ·A_eff·fy with λ = √(A_eff·fy/Pcre), from effective widths and the spring model of distortion, without γM1.

    The moment from the shift of the centroid is left out.
    """
    effective = effective_section(c)
    α = np.where(c.is_section(*CURVE_B), IMPERFECTION["b"], IMPERFECTION["c"])
    N_b = buckling_resistance(effective.A_eff * c.fy, c.Pcre, α)
    reduced = effective.A_eff < c.A * (1 - 1e-12)
    distorts = effective.lost_to_distortion > effective.lost_to_plates
    return {
        "global": buckling_resistance(c.A * c.fy, c.Pcre, α),
        "local": np.where(reduced & ~distorts, N_b, np.inf),
        "distortional": np.where(reduced & distorts, N_b, np.inf),
    }


def buckling_resistance(N_c: Array, N_cr: Array, α: Array) -> Array:
    """N_b = χ·N_c, with λ = √(N_c/N_cr)."""
    λ = np.sqrt(N_c / N_cr)
    χ = reduction_factor(λ, α)
    return χ * N_c
