"""The two constants of a curve Pn = (1 − a·r)·r·P, r = (Pcr/P)^b, by least squares on ln(P_u/Pn)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from dsmcore.calibration.regression import Array, FitError

_LEAST_SPREAD = 0.02  # standard deviation of ln λ, below which the columns are all at one point of the curve


@dataclass(frozen=True)
class CurveFit:
    """The fitted a and b, their standard errors, and the number of columns fitted."""

    a: float
    b: float
    std_errors: tuple[float, float]
    n: int


def plateau_end(a: Array | float) -> Array:
    """The r at which (1 − a·r)·r first reaches 1; for a > 1/4 it never does, and this is the r of its peak."""
    return np.where(np.asarray(a) <= 0.25, 2 / (1 + np.sqrt(np.maximum(1 - 4 * a, 0.0))), 0.5 / np.maximum(a, 0.25))


def curve(λ: Array, a: Array | float, b: Array | float) -> Array:
    """Pn/P. The curve is level for stocky columns, so that it has no jump and never rises with λ."""
    end = plateau_end(a)
    with np.errstate(divide="ignore"):
        r = np.minimum(λ ** (-2 * b), end)
    return np.where((r == end) & (np.asarray(a) <= 0.25), 1.0, (1 - a * r) * r)


def fit_curve(λ: Array, strength: Array, start: tuple[float, float]) -> CurveFit:
    """Fit `curve` to strength = P_u/P. The covariance of a and b is s²·(JᵀJ)⁻¹ at the solution."""
    from scipy.optimize import leastsq

    ln_λ = np.log(λ)
    ln_strength = np.log(strength)
    if len(λ) < 3 or ln_λ.std() < _LEAST_SPREAD:
        raise FitError("the columns have nearly one slenderness, which cannot determine a curve")

    def residuals(x: Array) -> Array:
        return np.log(curve(λ, *x)) - ln_strength

    def jacobian(x: Array) -> Array:
        a, b = x
        free = np.exp(-2 * b * ln_λ)
        end = plateau_end(a)
        r, sloping = np.minimum(free, end), free < end
        by_a = np.where(sloping | (a > 0.25), -r / (1 - a * r), 0.0)
        return np.column_stack([by_a, np.where(sloping, -2 * ln_λ * (1 + a * by_a), 0.0)])

    with np.errstate(all="ignore"):
        x, inverse, _, _, status = leastsq(residuals, start, Dfun=jacobian, full_output=True, ftol=1e-12, xtol=1e-10)
    if status not in (1, 2, 3, 4) or inverse is None:
        raise FitError("least squares does not settle on one curve for these columns")
    if x[1] <= 0:
        raise FitError("the strength of these columns does not fall with their slenderness")
    errors = np.sqrt(np.diag(inverse) * np.sum(residuals(x) ** 2) / (len(λ) - 2))
    return CurveFit(float(x[0]), float(x[1]), (float(errors[0]), float(errors[1])), len(λ))
