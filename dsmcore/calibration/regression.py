"""A factor F = Σ constant·term on a strength P, fitted to P_u/P by least squares and then scaled to a target φ."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dsmcore.calibration.reliability import Basis, phi_of_ratios

Array = NDArray[np.float64]

CONSTANT_TERM = "dropped: the term does not vary"
DEPENDENT_TERM = "dropped: on these columns the term is a combination of those before it"

_NO_VARIATION = 1e-9  # standard deviation over the largest magnitude
_DEPENDENT = 1e-10  # share of a term's variance that the earlier terms leave unexplained
_LEAST_SCALE, _LARGEST_SCALE = 0.25, 4.0


class FitError(ValueError):
    """The data do not determine the constants. The message says why."""


@dataclass(frozen=True)
class LinearFit:
    """The constants that `linear_fit` found, with their standard errors.

    A dropped term has the constant 0 and no standard error, and `dropped` maps its index to the reason.
    """

    constants: Array
    std_errors: Array
    dropped: Mapping[int, str]
    n: int


def linear_fit(terms: Array, y: Array) -> LinearFit:
    """Ordinary least squares of y on the rows of `terms`, of which the first is the intercept's row of ones.

    The covariance of the constants is s²·(XᵀX)⁻¹, with s² the residual sum of squares over n − p.
    """
    n, mean = len(y), terms.mean(axis=1)
    standard = terms - mean[:, None]
    spread = np.sqrt(np.einsum("ij,ij->i", standard, standard) / n)
    varies = spread > _NO_VARIATION * np.maximum(terms.max(axis=1), -terms.min(axis=1))
    standard /= np.where(varies, spread, 1.0)[:, None]
    correlation = standard @ standard.T / n
    kept, dropped = _independent(correlation, varies)
    if n <= len(kept) + 1:
        raise FitError(f"{n} columns cannot determine {len(kept) + 1} constants and their errors")
    X = standard[kept]
    inverse = np.linalg.inv(correlation[np.ix_(kept, kept)])
    slopes = np.zeros(len(kept))
    residuals = y - y.mean()
    for _ in range(2):  # the second pass regains the digits that the normal equations lose
        step = inverse @ (X @ residuals) / n
        slopes, residuals = slopes + step, residuals - step @ X
    s2 = np.sum(residuals**2) / (n - len(kept) - 1)
    covariance = s2 / n * inverse / np.outer(spread[kept], spread[kept])
    constants = np.zeros(len(terms))
    variances = np.full(len(terms), np.nan)
    constants[kept] = slopes / spread[kept]
    variances[kept] = np.diag(covariance)
    constants[0] = y.mean() - constants[kept] @ mean[kept]
    variances[0] = s2 / n + mean[kept] @ covariance @ mean[kept]
    return LinearFit(constants, np.sqrt(variances), dropped, n)


def _independent(correlation: Array, varies: NDArray[np.bool_]) -> tuple[list[int], dict[int, str]]:
    """The terms to keep, and the reason for dropping each other one.

    The terms are taken in order, and each that is kept is swept out of those after it.
    """
    rest, kept, dropped = correlation.copy(), [], {}
    for k in range(1, len(rest)):
        if varies[k] and rest[k, k] > _DEPENDENT:
            kept.append(k)
            rest -= np.outer(rest[:, k], rest[k]) / rest[k, k]
        else:
            dropped[k] = DEPENDENT_TERM if varies[k] else CONSTANT_TERM
    return kept, dropped


def scale_to_target(P_u: Array, factored: Array, unfactored: Array, target: float, basis: Basis) -> float | None:
    """The s nearest to 1 for which Pn = min(s·factored, unfactored) has the target φ.

    None means that φ is above the target however large s is made, since the unfactored strengths alone keep it there.
    Any scatter can be bought off with strengths near zero, so a fit that needs s < 0.25 is refused.
    """
    from scipy.optimize import brentq

    ratio, floor = P_u / factored, P_u / unfactored
    if not floor.any():
        return _require_least_scale(phi_of_ratios(ratio, basis) / target)

    def excess(s: float) -> float:
        return phi_of_ratios(np.maximum(ratio / s, floor), basis) - target

    above = excess(1.0) > 0
    # Step away from 1 until φ crosses the target, which brackets the root.
    s = 1.0
    step = 1.15 if above else 1 / 1.15
    while (excess(s * step) > 0) == above:
        s *= step
        if s > _LARGEST_SCALE:
            return None
        _require_least_scale(s)
    return _require_least_scale(float(brentq(excess, s, s * step, xtol=1e-12)))


def _require_least_scale(scale: float) -> float:
    if not scale >= _LEAST_SCALE:
        raise FitError(f"the fit scatters so much that φ misses the target even at {_LEAST_SCALE} of its strengths")
    return scale
