"""The constants of any rule, by least squares on ln(P_u/Pn) within their bounds.

With e the part of a constant's effect on ln Pn that no other constant has, and r the residuals, its variance is

    s²/Σe²                                    for independent columns, which is the diagonal of s²·(JᵀJ)⁻¹
    g/(g − 1)·Σ(Σ e·r of a group)²/(Σe²)²     for g groups whose columns resemble each other (the sandwich estimate).

The greater is taken, since the second can be far too small where few groups inform a constant.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dsmcore.calibration.grouped import Indices
from dsmcore.calibration.regression import Array, FitError
from dsmcore.methods.constant import Constant

NO_EFFECT = "unidentified: it changes no fitted column's strength"

_AT_BOUND = 1e-3  # of the span between the bounds
_LEAST_EFFECT = 1e-6  # root mean square change of ln Pn over that span
_DEPENDENT = 1e-4  # share of a constant's effect that no combination of the others has
_STEP = 2e-8  # of a finite difference, as SciPy's
_NO_STRENGTH = 50.0  # stands for ln(P_u/Pn) where trial constants give no strength, so that the search turns back


@dataclass(frozen=True)
class RuleFit:
    """The constants that `fit_rule` found, by name, with their standard errors.

    `doubts` says why a constant's value should not be trusted. It has no standard error if it is unidentified.
    """

    values: Mapping[str, float]
    std_errors: Mapping[str, float]
    doubts: Mapping[str, list[str]]
    n: int


def fit_rule(
    strength: Callable[[dict[str, float]], Array],
    P_u: Array,
    constants: Mapping[str, Constant],
    groups: Indices | None = None,
) -> RuleFit:
    """Fit a rule's constants to the loads P_u, by a search from their declared values.

    `groups` are codes from 0. Without them the columns count as independent.
    """
    names, n = list(constants), len(P_u)
    if not names:
        return RuleFit({}, {}, {}, n)
    if n <= len(names):
        raise FitError(f"{n} columns cannot determine {len(names)} constants and their errors")
    start, low, high = np.array([(k.value, k.low, k.high) for k in constants.values()]).T
    span, ln_P_u = high - low, np.log(P_u)

    # Each constant runs from 1 to 2 between its bounds. SciPy sizes its first step by the start, which must not be 0.
    def values(u: Array) -> dict[str, float]:
        return dict(zip(names, np.clip(low + (u - 1) * span, low, high).tolist(), strict=True))

    def residuals(u: Array) -> Array:
        with np.errstate(all="ignore"):
            found = ln_P_u - np.log(strength(values(u)))
        return np.where(np.isfinite(found), found, _NO_STRENGTH)

    best, r, J = _search(residuals, np.clip(1 + (start - low) / span, 1 + 1e-6, 2 - 1e-6))
    lost = np.sum(r == _NO_STRENGTH)
    if lost:
        raise FitError(f"the best constants that were found give {lost} columns no positive strength")
    errors, doubts = _errors_and_doubts(J, r, names, groups)
    fitted = values(best)
    for name, u in zip(names, best, strict=True):
        if doubts[name] == [NO_EFFECT]:
            fitted[name] = _declared_if_idle(name, fitted, constants[name].value, strength)
        elif min(u - 1, 2 - u) < _AT_BOUND:
            doubts[name].insert(0, f"at its {'lower' if u < 1.5 else 'upper'} bound")
    return RuleFit(fitted, dict(zip(names, (errors * span).tolist(), strict=True)), doubts, n)


def _search(residuals: Callable[[Array], Array], first: Array) -> tuple[Array, Array, Array]:
    """The best point between 1 and 2, its residuals and their Jacobian.

    A constant that changes nothing stays out of the search until it does: with it, SciPy takes ten times the steps.
    """
    from scipy.optimize import least_squares

    u, free = first, np.zeros(len(first), bool)
    r = residuals(u)
    J = np.zeros((len(r), len(u)))

    def moved(which: NDArray[np.bool_] | int, to: Array | float) -> Array:
        point = u.copy()
        point[which] = to
        return point

    def of_free(x: Array) -> Array:
        return residuals(moved(free, x))

    def slope(k: int, step: float) -> Array:
        return (residuals(moved(k, u[k] + step)) - r) / step

    while True:
        for k in np.flatnonzero(~free).tolist():
            J[:, k] = slope(k, _STEP)
            if not J[:, k].any():
                J[:, k] = slope(k, -_STEP)
        woken = ~free & J.any(axis=0)
        if not woken.any():
            return u, r, J
        free |= woken
        found = least_squares(of_free, u[free], bounds=(1, 2), ftol=1e-10, xtol=1e-9, gtol=1e-12)
        if not found.success:
            raise FitError(
                f"least squares does not settle in {found.nfev} steps: narrow the bounds, or drop a constant"
            )
        u, r, J[:, free] = moved(free, found.x), found.fun, found.jac


def _declared_if_idle(
    name: str, fitted: dict[str, float], declared: float, strength: Callable[[dict[str, float]], Array]
) -> float:
    """The value to report for a constant that has no effect at the best point.

    A constant that does nothing keeps its declared value, unless it was the search that moved it out of play.
    """
    same = np.allclose(strength(fitted | {name: declared}), strength(fitted), rtol=1e-9, atol=0)
    return declared if same else fitted[name]


def _errors_and_doubts(
    J: Array, r: Array, names: list[str], groups: Indices | None
) -> tuple[Array, dict[str, list[str]]]:
    """Standard errors as shares of each span, from the part of each constant's effect that is its own."""
    n, R = len(J), np.linalg.qr(J, mode="r")  # R has the lengths and angles of J's columns, in few rows
    size = np.linalg.norm(R, axis=0)
    acts = size > _LEAST_EFFECT * np.sqrt(n)
    unit = R / np.where(acts, size, np.inf)
    g = 0 if groups is None else np.count_nonzero(np.bincount(groups))
    s = np.sqrt(r @ r / (n - np.linalg.matrix_rank(unit, tol=_DEPENDENT)))
    errors = np.full(len(names), np.nan)
    doubts = dict[str, list[str]]()
    for k, name in enumerate(names):
        others = unit * (np.arange(len(names)) != k)
        weights = np.linalg.lstsq(others, unit[:, k], rcond=_DEPENDENT / 10)[0]
        own = np.linalg.norm(unit[:, k] - others @ weights)
        if not acts[k]:
            doubts[name] = [NO_EFFECT]
        elif own < _DEPENDENT:
            partners = [other for other, weight in zip(names, weights, strict=True) if abs(weight) > 0.01]
            doubts[name] = [f"unidentified: on these columns it does the same as {' and '.join(partners)}"]
        else:
            errors[k] = s / (own * size[k])
            if groups is not None and g > 1:
                effect = J[:, k] / size[k] - J @ (weights / np.where(acts, size, np.inf))
                shared = np.sqrt(g / (g - 1)) * np.linalg.norm(np.bincount(groups, effect * r))
                errors[k] = max(errors[k], shared / (own**2 * size[k]))
            vague = errors[k] > 0.25
            doubts[name] = ["unidentified: two standard errors either way span its bounds"] if vague else []
    return errors, doubts
