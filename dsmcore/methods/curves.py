"""The column curves of the Direct Strength Method. Each reduces a load P for a mode whose elastic load is Pcr.

An infinite Pcr, that of a mode which the section lacks, reduces nothing.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from dsmcore.methods.arrays import Array


def slenderness(P: ArrayLike, Pcr: ArrayLike) -> Array:
    """λ = √(P/Pcr)."""
    return np.sqrt(np.divide(P, Pcr))


def global_curve(P: ArrayLike, Pcr: ArrayLike) -> Array:
    """0.658^(λ²)·P for λ ≤ 1.5, else 0.877·P/λ², with λ² = P/Pcr.

    This is the Direct Strength Method's curve for global buckling, which gives Pne.

    Args:
        P: The squash load, in N or any other unit of force. Like the other loads, it may be an array.
        Pcr: The global elastic buckling load, in the same unit. An infinite one reduces nothing.

    Returns:
        The nominal strength, in the unit of P.

    References:
        AISI S100-16, Section E2.

    Example:
        >>> import dsmcore
        >>> round(float(dsmcore.global_curve(100, 100)), 1)
        65.8
    """
    λ = slenderness(P, Pcr)
    return np.where(λ <= 1.5, 0.658 ** (λ**2), 0.877 / np.maximum(λ, 1.5) ** 2) * np.asarray(P)


def local_curve(P: ArrayLike, Pcr: ArrayLike) -> Array:
    """P for λ ≤ 0.776, else (1 − 0.15·r)·r·P, with r = (Pcr/P)^0.4.

    This is the Direct Strength Method's curve for local buckling, which gives Pnl. Here λ = √(P/Pcr).

    Args:
        P: The load to reduce, usually Pne, in N or any other unit of force. Like the other loads, it may be an array.
        Pcr: The local elastic buckling load, in the same unit. An infinite one reduces nothing.

    Returns:
        The nominal strength, in the unit of P.

    References:
        AISI S100-16, Section E3.2.

    Example:
        >>> import dsmcore
        >>> round(float(dsmcore.local_curve(100, 100)), 1)
        85.0
    """
    return _winter(slenderness(P, Pcr), limit=0.776, coefficient=0.15, exponent=0.4) * np.asarray(P)


def distortional_curve(P: ArrayLike, Pcr: ArrayLike) -> Array:
    """P for λ ≤ 0.561, else (1 − 0.25·r)·r·P, with r = (Pcr/P)^0.6.

    This is the Direct Strength Method's curve for distortional buckling, which gives Pnd. Here λ = √(P/Pcr).

    Args:
        P: The load to reduce, usually Py, in N or any other unit of force. Like the other loads, it may be an array.
        Pcr: The distortional elastic buckling load, in the same unit. An infinite one reduces nothing.

    Returns:
        The nominal strength, in the unit of P.

    References:
        AISI S100-16, Section E4.1.

    Example:
        >>> import dsmcore
        >>> round(float(dsmcore.distortional_curve(100, 100)), 1)
        75.0
    """
    return _winter(slenderness(P, Pcr), limit=0.561, coefficient=0.25, exponent=0.6) * np.asarray(P)


def distortional_curve_with_holes(P: ArrayLike, Pcr: ArrayLike, Py: ArrayLike, Pyn: ArrayLike) -> Array:
    """P1 = min(P, Pyn) up to λ1, a straight line to the distortional curve at λ2, and that curve beyond.

    λ1 = 0.561·Pyn/Py and λ2 = 0.561·(14·(Py/Pyn)^0.4 − 13). Without holes they coincide and the line vanishes.
    This is the Direct Strength Method's distortional curve for members with holes.

    Args:
        P: The load to reduce, usually Py, in N or any other unit of force. Like the other loads, it may be an array.
        Pcr: The distortional load with holes, in the same unit. An infinite one reduces nothing.
        Py: The squash load of the gross section.
        Pyn: The squash load of the net section.

    Returns:
        The nominal strength, in the unit of P.

    References:
        AISI S100-16, Section E4.2.

    Example:
        >>> import dsmcore
        >>> round(float(dsmcore.distortional_curve_with_holes(100, 1000, Py=100, Pyn=80)), 1)
        80.0
    """
    λ = slenderness(P, Pcr)
    net = np.divide(Pyn, Py)
    λ1, λ2 = 0.561 * net, 0.561 * (14 * net**-0.4 - 13)
    P1 = np.minimum(P, Pyn)
    P2 = (1 - 0.25 * λ2**-1.2) * λ2**-1.2 * np.asarray(P)
    line = P1 - (P1 - P2) * (λ - λ1) / np.where(λ2 > λ1, λ2 - λ1, 1.0)
    return np.where(λ <= λ1, P1, np.where(λ > λ2, distortional_curve(P, Pcr), line))


def _winter(λ: Array, limit: float, coefficient: float, exponent: float) -> Array:
    r = np.maximum(λ, limit) ** (-2 * exponent)
    return np.where(λ <= limit, 1.0, (1 - coefficient * r) * r)
