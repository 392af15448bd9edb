"""A method's strength curve, found by running its own code on the selected columns at each slenderness."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dsmcore.methods.arrays import Array, ColumnArrays
from dsmcore.quantities import QUANTITIES
from pipelines.plots.stored_methods import Rule

LIMIT_STATES = {"lambda_l": "local", "lambda_d": "distortional", "lambda_c": "global"}
MOST_CURVES = 4

_ELASTIC_LOADS = {
    "local": ("Pcrl",),
    "distortional": ("Pcrd", "Pcrd_signature", "Pcrd_member", "Pcrd_raised"),
    "global": ("Pcre", "Pcr_flexural_minor", "Pcr_torsional"),
}
# An elastic load this many times the squash load has no effect. Infinity would make some formulas NaN.
_OUT_OF_REACH = 1e12
_PROBES, _POINTS = 12, 400


@dataclass(frozen=True, kw_only=True)
class StrengthCurve:
    """One curve of a method in one limit state.

    `strength` is Pn/Py at each `slenderness`. `applies_to` is empty if the method has no other curve.
    """

    applies_to: str
    slenderness: Array
    strength: Array


def strength_curves(
    rule: Rule, c: ColumnArrays, state: str, greatest: float, traits: pd.DataFrame
) -> list[StrengthCurve]:
    """The distinct curves that a rule gives these columns in one limit state, up to the slenderness `greatest`.

    `traits` has a row for each column. The first trait that tells the curves apart names them. Of more than
    `MOST_CURVES`, only the highest and the lowest are returned. There is none if the rule lacks the limit state.
    """
    finite = np.isfinite(getattr(c, _ELASTIC_LOADS[state][0]))
    c, traits = c[finite], traits[finite]
    if not len(c):
        return []
    # Columns share a curve if their strengths agree at a few slendernesses. One of them is then traced in full.
    probes = np.linspace(greatest / _PROBES, greatest, _PROBES)
    samples = np.column_stack([_relative_strength(rule, c, state, np.full(len(c), λ)) for λ in probes])
    defined = np.flatnonzero(np.isfinite(samples).all(axis=1))
    if not defined.size:
        return []
    distinct, first, curve_of = np.unique(samples[defined].round(4), axis=0, return_index=True, return_inverse=True)
    highest_first = np.argsort(-distinct.sum(axis=1), kind="stable")
    if len(distinct) > MOST_CURVES:
        names = {highest_first[0]: f"highest of {len(distinct):,}", highest_first[-1]: f"lowest of {len(distinct):,}"}
    else:
        named = _curve_names(curve_of, traits.iloc[defined])
        names = {k: named.get(k, f"curve {place}") for place, k in enumerate(highest_first, start=1)}
    λ = np.linspace(greatest / _POINTS, greatest, _POINTS)
    curves = []
    for k, name in names.items():
        copies = c[np.full(_POINTS, defined[first[k]])]
        curves.append(
            StrengthCurve(applies_to=name, slenderness=λ, strength=_relative_strength(rule, copies, state, λ))
        )
    return curves


def _curve_names(curve_of: np.ndarray, traits: pd.DataFrame) -> Mapping[int, str]:
    """Each curve's values of the first trait that settles which curve a column has. Empty if none does."""
    if curve_of.max() == 0:
        return {0: ""}
    for _, values in traits.items():
        pairs = pd.DataFrame({"curve": curve_of, "value": values.to_numpy()}).drop_duplicates()
        if pairs["value"].is_unique and pairs["value"].notna().all():
            return pairs.groupby("curve")["value"].agg(", ".join).to_dict()
    return {}


def _relative_strength(rule: Rule, c: ColumnArrays, state: str, λ: Array) -> Array:
    """Pn/Py in the limit state, for each column at its λ. For a rule that names no limit states, its only strength."""
    changed = _at_slenderness(c, state, λ)
    strengths = rule(changed)
    if state not in strengths and "" not in strengths:
        return np.full(len(c), np.nan)
    # Some rules name only the limit state that governs, and leave the others infinite.
    least = np.minimum.reduce(list(strengths.values()))
    named = strengths.get(state, least)
    return np.where(np.isinf(named), least, named) / changed.Py


def _at_slenderness(c: ColumnArrays, state: str, λ: Array) -> ColumnArrays:
    """The columns without their holes, at the slenderness λ in one mode, and with the other modes out of reach.

    A longer column makes the global slenderness, and a stronger steel the other two. So a rule that works from the
    dimensions, and not from the elastic loads, follows as well.
    """
    loads = _ELASTIC_LOADS[state]
    growth = λ**2 * getattr(c, loads[0]) / c.Py
    if state == "global":
        changes = {"L": c.L * np.sqrt(growth), **{name: getattr(c, name) / growth for name in loads}}
    else:
        changes = {"fy": c.fy * growth, "Py": c.Py * growth}
        changes |= {name: getattr(c, name) / np.sqrt(_OUT_OF_REACH) for name in ("K_major", "K_minor", "K_twist")}
    for other, names in _ELASTIC_LOADS.items():
        if other != state:
            changes |= {name: np.maximum(getattr(c, name), _OUT_OF_REACH * c.Py) for name in names}
    return _without_holes(c.replace(**changes))


def _without_holes(c: ColumnArrays) -> ColumnArrays:
    values = {name: q.without_holes for name, q in QUANTITIES.items() if q.without_holes is not None}
    changes = {name: getattr(c, value) if isinstance(value, str) else value for name, value in values.items()}
    return c.replace(perforated=False, **changes)
