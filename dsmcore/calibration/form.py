"""The first-order reliability method (FORM) for g = R − ΣQ, with R lognormal and independent loads Q.

With ln R = μ − ζ·u₀ and each load a function Qᵢ(uᵢ) of a standard normal variable, the reliability index is β when

    μ = max over |u| = β of  ζ·u₀ + ln ΣQᵢ(uᵢ),

so the resistance that a target β asks for needs no search over designs. The maximum is the design point.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

from dsmcore.calibration.reliability import DEAD_COV, DEAD_MEAN, LIVE_COV, Array, Basis, professional_variance

# A load, as the map from a standard normal u to its value and the slope of that value.
Load = Callable[[Array], tuple[Array, Array]]

_MOST_STEPS = 500
# μ is stationary at the design point, so its error is of the order of the square of this.
_TOLERANCE = 1e-6


def normal(mean: float, cov: float) -> Load:
    return lambda u: (mean * (1 + cov * u), np.full_like(u, mean * cov))


def lognormal(mean: float, cov: float) -> Load:
    zeta = np.sqrt(np.log1p(cov**2))

    def load(u: Array) -> tuple[Array, Array]:
        value = mean * np.exp(zeta * u - zeta**2 / 2)
        return value, zeta * value

    return load


def gumbel(mean: float, cov: float) -> Load:
    """Extreme value type I, of maxima: Q = mean − a·(γ + ln(−ln Φ(u))), a = σ·√6/π."""
    a = mean * cov * np.sqrt(6) / np.pi

    def load(u: Array) -> tuple[Array, Array]:
        log_p = log_ndtr(u)
        density_over_p = np.exp(-(u**2) / 2 - log_p) / np.sqrt(2 * np.pi)
        return mean - a * (np.euler_gamma + np.log(-log_p)), -a * density_over_p / log_p

    return load


def required_mean(zeta: ArrayLike, loads: Sequence[Load], beta: float) -> Array:
    """The mean of a lognormal resistance, of log standard deviation ζ, that has reliability index β under the loads.

    The design point is found by the iteration u ← β·∇/|∇|. Each element stops on its own, so that its result does
    not depend on the others. NaN gives NaN.
    """
    z = np.asarray(zeta, dtype=float).ravel()
    mu = np.full(z.size, np.nan)
    active = np.flatnonzero(np.isfinite(z))
    u = np.full((1 + len(loads), active.size), beta / np.sqrt(1 + len(loads)))
    for _ in range(_MOST_STEPS):
        values, slopes = zip(*(load(u[1 + i]) for i, load in enumerate(loads)), strict=True)
        total = np.sum(values, axis=0)
        mu[active] = z[active] * u[0] + np.log(total)
        gradient = np.array([z[active], *(slope / total for slope in slopes)])
        step = beta * gradient / np.sqrt((gradient**2).sum(axis=0))
        moving = ~(np.abs(step - u).max(axis=0) < _TOLERANCE)
        if not moving.any():
            return np.exp(mu + z**2 / 2).reshape(np.shape(zeta))
        active, u = active[moving], step[:, moving]
    raise ArithmeticError(f"FORM found no design point for β = {beta}")


def phi_form(Pm: ArrayLike, Vp: ArrayLike, n: ArrayLike, basis: Basis) -> Array:
    """φ at which g = Rn·M·F·P − D − L has the basis's β, for a design to φ·Rn = γD·Dn + γL·Ln.

    M, F and P are lognormal, P with a COV of √CP·Vp; D is normal and L is Gumbel. The two loads enter with their own
    statistics, so a Cφ or VQ that the basis fixes plays no part.
    """
    zeta = np.sqrt(np.log1p(basis.VM**2) + np.log1p(basis.VF**2) + np.log1p(professional_variance(Vp, n, basis)))
    distinct, where = np.unique(zeta, return_inverse=True)
    loads = [normal(DEAD_MEAN * basis.dead_to_live, DEAD_COV), gumbel(1.0, LIVE_COV)]
    required = required_mean(distinct, loads, basis.beta)[where]
    return basis.factored_load * basis.Mm * basis.Fm * np.asarray(Pm, dtype=float) / required
