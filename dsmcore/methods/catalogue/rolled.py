"""Flexural buckling of I and H columns by EN 1993-1-1 and BS 5950-1.

The section is three plates and, if their radius is given, four root fillets. E is each code's own.
"""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from dsmcore.methods.arrays import Array, ColumnArrays, Mask, Words
from dsmcore.methods.eurocode import IMPERFECTION, reduction_factor
from dsmcore.methods.method import Conditions, Strengths, design_method

E_EUROCODE = 210_000.0
E_BS5950 = 205_000.0

ROBERTSON = {"a": 2.0, "b": 3.5, "c": 5.5, "d": 8.0}  # a of BS 5950-1 Annex C

# BS 5950-1 Table 9: the design strength of each grade up to each thickness.
_THICKNESSES = (16, 40, 63, 80, 100, 150)
_GRADES = {
    275: (275, 265, 255, 245, 235, 225),
    355: (355, 345, 335, 325, 315, 295),
    460: (460, 440, 430, 410, 400, 400),
}


_GRADE = re.compile(r"(?:S|Grade|Gr\.?)?\s*([2-9]\d\d)(?!\d)", re.IGNORECASE)
_LEAST_OF_S460 = min(_GRADES[460])


def area(c: ColumnArrays) -> Array:
    """A = 2·B·t + (H − 2t)·t_web + (4 − π)·r²."""
    return 2 * c.B * c.t + (c.H - 2 * c.t) * c.t_web + (4 - np.pi) * c.root_radius**2


def fillet_inertia(r: Array, offset: Array) -> Array:
    """Of four fillets, about an axis from which their straight edges lie `offset` away: negative if they face it."""
    return 4 * (
        (1 - 5 * np.pi / 16) * r**4 + 2 * offset * (5 / 6 - np.pi / 4) * r**3 + offset**2 * (1 - np.pi / 4) * r**2
    )


def web_depth(c: ColumnArrays) -> Array:
    """Between the root fillets."""
    return c.H - 2 * c.t - 2 * c.root_radius


def outstand(c: ColumnArrays) -> Array:
    """From the root fillet to the flange's tip."""
    return (c.B - c.t_web) / 2 - c.root_radius


def stated_grade(c: ColumnArrays) -> Array:
    """The nominal yield stress that `grade` names, as in S355J2 or 460; NaN if it names none."""
    names, which = np.unique(c.grade, return_inverse=True)
    matches = map(_GRADE.match, names)
    return np.array([float(found[1]) if found else np.nan for found in matches])[which]


def member_slenderness(c: ColumnArrays) -> tuple[Array, Array]:
    """KL/r about the axis parallel to the flanges, and about that along the web. It is 0 for a braced column."""
    clear = c.H - 2 * c.t
    Ix = (c.B * c.H**3 - (c.B - c.t_web) * clear**3) / 12 + fillet_inertia(c.root_radius, -clear / 2)
    Iy = (2 * c.t * c.B**3 + clear * c.t_web**3) / 12 + fillet_inertia(c.root_radius, c.t_web / 2)
    Kx = np.where(Ix >= Iy, c.K_major, c.K_minor)
    Ky = np.where(Ix >= Iy, c.K_minor, c.K_major)
    return Kx * c.L * np.sqrt(area(c) / Ix), Ky * c.L * np.sqrt(area(c) / Iy)


def _equal_flanged_i(c: ColumnArrays) -> Mask:
    return c.is_section("i_section") & ((c.B == c.B2) | ~c.has_geometry)


def _welded(c: ColumnArrays) -> Mask:
    return c.fabrication == "welded"


_NO_RULE: Conditions = {
    "the rule is for I and H sections with equal flanges": lambda c: ~_equal_flanged_i(c),
    "the rule is for columns without holes": lambda c: _equal_flanged_i(c) & c.perforated,
    "the root radius R does not fit the section": lambda c: (
        _equal_flanged_i(c) & ((web_depth(c) < 0) | (outstand(c) < 0))
    ),
}
_OUTSIDE: Conditions = {
    "no rolled section has a web thicker than its flanges": lambda c: ~_welded(c) & (c.t_web > c.t),
    "no rolled section has a root radius above 3·t": lambda c: c.root_radius > 3 * c.t,
    "E is over 10 % from that of structural steel, which the code assumes": lambda c: np.abs(c.E / E_BS5950 - 1) > 0.1,
    "torsional buckling is critical, and is not checked": lambda c: c.global_mode == "torsional",
    "fy is above 460 MPa": lambda c: np.isnan(stated_grade(c)) & (c.fy > 460),
    "the grade is above S460": lambda c: stated_grade(c) > 460,
}


def is_S460(c: ColumnArrays) -> Mask:
    """By the grade. Without one, by an fy of 460 MPa or more, or exactly that of S460 at this thickness."""
    grade = stated_grade(c)
    tabled = (c.fy == design_strength(np.full(len(c), 460.0), c.t)) | ((c.fy == 430) & (c.t > 40) & (c.t <= 80))
    return np.where(np.isnan(grade), (c.fy >= 460) | tabled, grade >= 460)


def as_measured(c: ColumnArrays) -> tuple[Array, Words]:
    """fy and grade, such that neither code takes a change in a rolled section's fy for a change of its grade."""
    rolled = c.is_section("i_section")
    grade = np.where(rolled & np.isnan(stated_grade(c)), np.where(is_S460(c), "S460", "S355"), c.grade)
    return np.where(rolled, c.fy * (1 - 1e-12), c.fy), grade


def _guessed(c: ColumnArrays) -> Mask:
    return ~_welded(c) & np.isnan(stated_grade(c)) & (c.fy >= _LEAST_OF_S460)


def _imperfection_factors(c: ColumnArrays) -> list[Array]:
    """α about each axis, from Table 6.2. A rolled section in S460 has curves of its own, and a welded one has not."""
    rows = [c.t > 100, (c.H > 1.2 * c.B) & (c.t <= 40), c.t <= 100]
    ordinary = (("d", "a", "b"), ("d", "b", "c"))
    s460 = (("c", "a0", "a"), ("c", "a0", "a"))

    def α(curves: tuple[str, ...]) -> Array:
        return np.select(rows, [IMPERFECTION[curve] for curve in curves], np.nan)

    rolled = [np.where(is_S460(c), α(high), α(low)) for low, high in zip(ordinary, s460, strict=True)]
    welded = [np.where(c.t <= 40, IMPERFECTION[thin], IMPERFECTION[thick]) for thin, thick in (("b", "c"), ("c", "d"))]
    return [np.where(_welded(c), *factors) for factors in zip(welded, rolled, strict=True)]


def _class_4(c: ColumnArrays) -> Mask:
    ε = np.sqrt(235 / c.fy)
    return _equal_flanged_i(c) & ((outstand(c) / c.t > 14 * ε) | (web_depth(c) / c.t_web > 42 * ε))


def _too_slender(what: str, test: Callable[[ColumnArrays], Mask]) -> Conditions:
    def lacks_fillets(c: ColumnArrays) -> Mask:
        return ~(c.root_radius > 0) & ~_welded(c)

    return {
        f"the section is {what}": lambda c: test(c) & ~lacks_fillets(c),
        f"the section is {what} without root fillets: give their radius as R": lambda c: test(c) & lacks_fillets(c),
    }


@design_method(
    "en1993_1_1",
    citation="EN 1993-1-1:2005, Clause 6.3.1 and Tables 5.2, 6.1 and 6.2, known from public copies and programs",
    scope="Hot-rolled and welded I and H sections of classes 1 to 3",
    no_rule={**_NO_RULE, **_too_slender("of class 4", _class_4)},
    outside=_OUTSIDE,
    remarks={
        "the section is welded, and those rows of Table 6.2 are from memory": _welded,
        "S460 is guessed from fy, and takes higher curves: give a grade such as S460": lambda c: (
            _guessed(c) & is_S460(c)
        ),
        "the steel is guessed to be below S460: give a grade such as S420": lambda c: _guessed(c) & ~is_S460(c),
    },
)
def en1993_1_1(c: ColumnArrays) -> Strengths:
    """χ·A·fy about the weaker axis, χ = 1/(Φ + √(Φ² − λ²)) ≤ 1, Φ = ½(1 + α(λ − 0.2) + λ²), without γM1."""
    λ1 = np.pi * np.sqrt(E_EUROCODE / c.fy)
    χ = [reduction_factor(λ / λ1, α) for λ, α in zip(member_slenderness(c), _imperfection_factors(c), strict=True)]
    return {"global": np.minimum(*χ) * area(c) * c.fy}


def design_strength(fy: Array, thickness: Array) -> Array:
    """py of Table 9 where fy is exactly a grade (275, 355 or 460 MPa). Any other fy is a measured one, and stands."""
    step = np.minimum(np.searchsorted(_THICKNESSES, thickness), len(_THICKNESSES) - 1)
    return np.select([fy == grade for grade in _GRADES], [np.take(row, step) for row in _GRADES.values()], fy)


def perry(λ: Array, py: Array, a: Array | float) -> Array:
    """pc = pE·py/(φ + √(φ² − pE·py)), φ = (py + (η + 1)·pE)/2, η = a(λ − λ0)/1000 ≥ 0, λ0 = 0.2π√(E/py)."""
    pE = np.pi**2 * E_BS5950 / λ**2
    η = np.maximum(a * (λ - 0.2 * np.pi * np.sqrt(E_BS5950 / py)) / 1000, 0.0)
    φ = (py + (η + 1) * pE) / 2
    return np.where(λ == 0, py, pE * py / (φ + np.sqrt(φ**2 - pE * py)))


def strut_strength(c: ColumnArrays, py: Array, a_major: Array | float, a_minor: Array | float) -> Array:
    """A·pc about the weaker axis, for a design strength and two Robertson constants."""
    major, minor = member_slenderness(c)
    return area(c) * np.minimum(perry(major, py, a_major), perry(minor, py, a_minor))


def _py(c: ColumnArrays) -> Array:
    """An fy that differs from the stated grade is a measured one, though it be that of another grade."""
    measured = np.abs(stated_grade(c) - c.fy) > 0
    return np.where(measured, c.fy, design_strength(c.fy, np.maximum(c.t, c.t_web)))


def _slender(c: ColumnArrays) -> Mask:
    ε = np.sqrt(275 / _py(c))
    return _equal_flanged_i(c) & ((c.B / 2 / c.t > 15 * ε) | (web_depth(c) / c.t_web > 40 * ε))


@design_method(
    "bs5950",
    citation="BS 5950-1:2000, Clause 4.7.4, Annex C and Tables 9, 11 and 23. Unconfirmed, from memory: the tables",
    unconfirmed=True,
    scope="Hot-rolled I and H sections that are not slender",
    no_rule={
        **_NO_RULE,
        "the code's rules for welded sections are not implemented": lambda c: _equal_flanged_i(c) & _welded(c),
        **_too_slender("slender", _slender),
    },
    outside={
        **_OUTSIDE,
        "Table 9 ends below this thickness": lambda c: np.maximum(c.t, c.t_web) > np.where(is_S460(c), 100, 150),
    },
    remarks={"fy is read as a grade, and lowered for the thickness by Table 9": lambda c: _py(c) < c.fy},
)
def bs5950(c: ColumnArrays) -> Strengths:
    """A·pc about the weaker axis by the Perry formula, with py of the thickest element."""
    py = _py(c)
    λx, λy = member_slenderness(c)
    # Table 23: curves a and b for an I-section, and one curve lower for an H-section.
    curve = (c.H <= 1.2 * c.B).astype(int)
    pcx = compressive_strength(c, λx, py, curve)
    pcy = compressive_strength(c, λy, py, curve + 1)
    return {"global": area(c) * np.minimum(pcx, pcy)}


def compressive_strength(c: ColumnArrays, λ: Array, py: Array, curve: NDArray[np.int_]) -> Array:
    """pc on this strut curve up to 40 mm, on the next lower one above 50 mm, and the mean of the two between."""
    thickness = np.maximum(c.t, c.t_web)
    a = np.array(list(ROBERTSON.values()))
    thin = perry(λ, py, a[curve])
    thick = perry(λ, py, a[curve + 1])
    return np.select([thickness <= 40, thickness <= 50], [thin, (thin + thick) / 2], thick)
