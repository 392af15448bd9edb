"""Notices a user's method whose strengths are not in N, and works out what they are in."""

from __future__ import annotations

import numpy as np

from dsmcore.methods.arrays import Array, ColumnArrays, Mask
from dsmcore.methods.curves import distortional_curve, global_curve, local_curve
from dsmcore.methods.dimensions import scaled
from dsmcore.methods.method import Method, MethodError

# A rule is in doubt if its median strength is this many times below the DSM's, or above the squash load. A single
# column is, at the second figure: one branch of a formula may be in another unit.
MEDIAN_OFF, COLUMN_OFF = 3.0, 50.0

_FORCES = {"lbf": 4.448, "kgf": 9.807, "kN": 1000, "kips": 4448, "tonnes-force": 9807, "MN": 1_000_000}
_GIVEN = "A method is given N, mm and MPa, and must return N"


@np.errstate(all="ignore")
def usual_strength(c: ColumnArrays) -> Array:
    """The DSM without holes, from whichever loads are known."""
    Pne = np.fmin(global_curve(c.Py, c.Pcre), c.Py)
    return np.fmin.reduce([Pne, local_curve(Pne, c.Pcrl), distortional_curve(c.Py, c.Pcrd)])


@np.errstate(all="ignore")
def unit_warning(method: Method, c: ColumnArrays, Pn: Array) -> str:
    """What is wrong with the size of the strengths `Pn`, with its cure; empty if nothing is. No test is needed."""
    usual = usual_strength(c)
    known = np.isfinite(Pn / usual)
    if not known.any():
        return ""
    short, over = usual / Pn, Pn / c.Py
    low = _far_off(short, known)
    high = _far_off(over, known)
    rows = low if low.sum() >= high.sum() else high
    if not rows.any():
        return ""
    which = "" if rows.sum() == known.sum() else f" for {rows.sum():,} of {known.sum():,} columns"
    if rows is high:
        times = float(np.median(over[rows]))
        cure = "remove any factor of 1000" if times > COLUMN_OFF else "check its units, and that it is limited by Py"
        return f"method {method.id} gives {_format_factor(times)} times the squash load{which}. {_GIVEN}: {cure}"
    times = float(np.median(short[rows]))
    strengths = method(c)
    states = [state for state, P in strengths.items() if np.median((usual / P)[rows]) > MEDIAN_OFF]
    what = f"its {' and '.join(states)} strength" if 0 < len(states) < len(strengths) else "its result"
    cure = _suggest_unit_fix(method, c[rows], times, what)
    return f"method {method.id} gives 1/{_format_factor(times)} of the usual DSM strength{which}. {_GIVEN}: {cure}"


def _far_off(factors: Array, known: Mask) -> Mask:
    """The `known` columns whose factor is too great. The limit is stricter if the median factor is too great itself."""
    limit = MEDIAN_OFF if np.median(factors[known]) > MEDIAN_OFF else COLUMN_OFF
    return known & (factors > limit)


def _suggest_unit_fix(method: Method, c: ColumnArrays, times: float, what: str) -> str:
    """Advice for a method whose strengths are `times` too low, from how they scale.

    A force grows with the size of a column. A stress grows only with its material, and a factor with neither.
    """
    if _gives_same_strength(method, c, scaled(c, length=2)):
        if _gives_same_strength(method, c, scaled(c, stress=2)):
            return f"{what} looks like a factor, so multiply it by the load that it reduces, such as c.Py"
        return f"{what} looks like a stress, so multiply it, in MPa, by the area c.A"
    unit, newtons = min(_FORCES.items(), key=lambda item: abs(np.log(item[1] / times)))
    if not 0.5 < times / newtons < 2:
        return f"check the units of {what}"
    return f"if {what} is in {unit}, multiply it by {newtons}"


def _gives_same_strength(method: Method, c: ColumnArrays, similar: ColumnArrays) -> bool:
    try:
        before, after = (np.minimum.reduce(list(method(columns).values())) for columns in (c, similar))
    except MethodError:
        return False
    return bool(np.median(np.abs(np.log(after / before))) < 0.2)


def _format_factor(times: float) -> str:
    """A factor to two significant digits and with no exponent, as in 1,000."""
    return f"{float(f'{times:.2g}'):,.10g}"
