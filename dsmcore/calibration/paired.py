"""How two rules differ on the same columns, with intervals that allow for a programme's tests resembling each other.

Each of g groups is left out of both rules at once. With d₍ᵢ₎ the difference then, and t Student's quantile for g − 1,

    d ± t·√((g − 1)/g · Σ(d₍ᵢ₎ − mean d₍ᵢ₎)²).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from dsmcore.calibration.reliability import LEAST_N, Array, Basis, mean_and_cov, phi_first_order, phi_of_ratios

CONFIDENCE = 0.90
LEAST_GROUPS = 3


class Difference(NamedTuple):
    """The first rule's figure less the second's. `half_width` is NaN where the groups are too few."""

    value: float
    half_width: float


def paired_differences(first: Array, second: Array, groups: ArrayLike, basis: Basis) -> tuple[Difference, Difference]:
    """The difference of two rules in Vp, and that in the first-order φ, given each rule's ratios."""
    codes = np.unique(np.asarray(groups), return_inverse=True)[1]
    n = len(first)
    rest = len(first) - np.bincount(codes)
    values = (
        mean_and_cov(first)[1] - mean_and_cov(second)[1],
        phi_of_ratios(first, basis) - phi_of_ratios(second, basis),
    )

    def without_each(ratios: Array) -> Array:
        centred = ratios - ratios.mean()
        shift = -np.bincount(codes, centred) / rest
        squares = np.maximum(centred @ centred - np.bincount(codes, centred**2) - rest * shift**2, 0)
        Pm = ratios.mean() + shift
        Vp = np.sqrt(squares / (rest - 1)) / Pm
        return np.array([Vp, phi_first_order(Pm, Vp, n, basis)])  # CP is a constant of the rule, and no estimate

    g, widths = len(rest), np.full(2, np.nan)
    if g >= LEAST_GROUPS and rest.min() >= LEAST_N:
        spread = (without_each(first) - without_each(second)).std(axis=1)
        widths = stdtrit(g - 1, (1 + CONFIDENCE) / 2) * np.sqrt(g - 1) * spread
    return Difference(values[0], float(widths[0])), Difference(values[1], float(widths[1]))
