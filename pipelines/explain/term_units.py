"""The unit of each term of a working, told from how it grows as the column's lengths and then its stresses grow.

A constant with a unit, such as a code's own E, hides part of that growth. So a term's size and name must agree with
the unit too, and a term in doubt is not converted.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable

from dsmcore.methods.arrays import ColumnArrays
from dsmcore.methods.dimensions import POWERS, scaled
from pipelines.explain.trace import Number, TracedStep, follow

UNNAMED = "(in N and mm)"

_GROWTH = 1 + 1e-6
_STRESS = re.compile(r"σ\w*|\w*stress|(?!phi)[fFp][a-zE]{0,2}(_\w+)?")


def follow_with_units(
    function: Callable[[ColumnArrays], object], c: ColumnArrays, *, compare: bool = False
) -> TracedStep:
    """The steps of `function(c)`, with the unit of each term."""
    steps = follow(function, c, compare=compare)
    try:
        similar = scaled(c, length=_GROWTH), scaled(c, stress=_GROWTH)
        grown = [_terms(follow(function, columns, compare=compare)) for columns in similar]
    except Exception:  # a user's rule may know only certain sizes or grades
        return steps
    area = float(c[:].A[0])
    for key, number in _terms(steps).items():
        if isinstance(number.value, float) and all(key in terms for terms in grown):
            length, stress = (_power(number.value, terms[key].value) for terms in grown)
            number.unit = _unit(number.name or key[0], abs(number.value), length, stress, area)
    for step in steps.walk():
        for left, _, right, _ in step.compared:
            left.unit = right.unit = left.unit or right.unit
    return steps


def _terms(steps: TracedStep) -> dict[tuple[str, str, int], Number]:
    """Each number by its name, its formula and its turn, so that two workings can be matched."""
    terms, seen = {}, Counter[tuple[str, str]]()
    for step in steps.walk():
        sides = [side for left, _, right, _ in step.compared for side in (left, right)]
        for name, numbers in ((step.name or step.function, step.values), ("", sides), *step.given):
            for number in numbers:
                seen[name, step.formula] += 1
                terms[name, step.formula, seen[name, step.formula]] = number
    return terms


def _power(value: float, grown: object) -> float:
    """The exponent with which a term grew as the column did by `_GROWTH`, or NaN if it cannot be told."""
    ratio = grown / value if isinstance(grown, float) and value else math.nan
    return round(math.log(ratio, _GROWTH), 3) if 0 < ratio < math.inf else math.nan


def _unit(name: str, size: float, length: float, stress: float, area: float) -> str:
    """A term's unit, from its name, its size, and the powers of `length` and `stress` that it grows with."""
    if length == 0:  # fy/350 grows as a stress does
        return "MPa" if size >= 10 and (stress == 1 or _STRESS.fullmatch(name)) else ""
    if length == 2:  # π²·210000·I/L² grows as an area does, and A·fy/350 as a force does
        load = name.startswith(("P", "N"))
        if size <= 3 * area and not (load and stress == 1):
            return "mm²" if not load and (stress < 0.9 or name.startswith(("A", "a"))) else UNNAMED
        return "N" if load or stress == 1 else UNNAMED
    if length in (1, 4) and abs(stress) < 0.9:  # of an effective section, under a code's own E
        stress = 0
    unnamed = UNNAMED if abs(length) < 10 and length == round(length) else ""
    return next((unit for unit, powers in POWERS.items() if powers == (length, stress)), unnamed)
