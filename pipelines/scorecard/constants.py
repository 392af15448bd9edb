"""A fit's constants, with their range over its folds and the reasons to doubt them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from dsmcore.calibration.regression import CONSTANT_TERM, DEPENDENT_TERM
from pipelines.stages.fits.held_out import DataSetFit, Folds

# A constant is unstable if the folds differ by over this share of its value, and over this of its bounds' span.
OF_VALUE, OF_SPAN = 0.25, 0.05
_ROUNDING_ERROR = 1e-9  # of the span of a constant's bounds

Span = tuple[float, float]


@dataclass(frozen=True)
class FittedConstant:
    """One fitted constant, with the `flags` that cast doubt on it.

    `by_group` and `by_family` are its least and greatest value with those held out. What is absent is NaN.
    """

    name: str
    value: float
    std_error: float
    bounds: Span
    by_group: Span
    by_family: Span
    flags: list[str]


def constants_of(made: DataSetFit) -> list[FittedConstant]:
    found = []
    for record in made.records():
        if not record["symbol"]:  # it follows from the others
            continue
        value = _value(record)
        bounds = (record.get("low", np.nan), record.get("high", np.nan))
        by_group = _span(made.groups, record)
        by_family = _span(made.families, record)
        # The notes on a term of F1 are, but for these two, about the whole fit.
        flags = [note for note in record["notes"] if "low" in record or note in (CONSTANT_TERM, DEPENDENT_TERM)]
        allowed = np.maximum(OF_VALUE * abs(value), np.nan_to_num(OF_SPAN * (bounds[1] - bounds[0])))
        moved = [name for name, (low, high) in (("folds", by_group), ("families", by_family)) if high - low > allowed]
        if moved:
            flags.append(f"unstable between {' and between '.join(moved)}")
        name = record["term"] + ("" if record["applies_to"] == "all" else f" ({record['applies_to']})")
        found.append(FittedConstant(name, value, record["std_error"], bounds, by_group, by_family, flags))
    return found


def _value(record: dict[str, Any]) -> float:
    """A constant's value. One that the search left a rounding error away from zero is zero."""
    if record["value"] is None:
        return np.nan
    span = record.get("high", np.nan) - record.get("low", np.nan)
    if np.isfinite(span) and abs(record["value"]) < _ROUNDING_ERROR * span:
        return 0.0
    return float(record["value"])


def _span(folds: Folds, of: dict[str, Any]) -> Span:
    """The least and the greatest value of the constant `of` over the folds."""
    values = [
        _value(record)
        for solution in folds.solutions
        for record in solution.records()
        if (record["term"], record["applies_to"]) == (of["term"], of["applies_to"])
    ]
    return np.fmin.reduce([np.nan, *values]), np.fmax.reduce([np.nan, *values])
