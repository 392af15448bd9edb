"""Read a mode's load on a curve, so that the load has no step as the section changes.

A load is read at the curve's minimum, or at the pure mode's half-wavelength where there is none. Every choice on the
way, such as whether a minimum exists and whose it is, has a weight that runs from 0 to 1 in place of a yes or a no.
Where all weights are 0 or 1, as they are for most sections, the reading is one point of the curve.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from dsmcore.buckling.signature import Point, geometric, troughs
from dsmcore.buckling.strips.strip import Floats

WINDOW, FADED_WINDOW = 1.5, 1.7
"""A minimum belongs to a mode within the first factor of the pure half-wavelength, and not at all beyond the second."""

CLEAR_DEPTH = 0.01
"""A minimum is clear if the curve rises by this share on both sides of it, within a factor of WINDOW."""

TIE = 1.05
"""Two stresses within this ratio are nearly equal, so both have a say."""

PAST_HALFWAY = 0.2
"""A minimum that moves toward the other mode fades out when it is this much nearer to it, as a share of their gap."""

UNMIXED, MIXED = 0.35, 0.5
"""Where a second mode matches the leading one by MIXED, a dip is a passage between them and no minimum of either."""

SMOOTH, CLIFF = 1.05, 1.15
"""Two samples away from a true minimum the curve is about 1 % higher. If it is CLIFF times as high, it has jumped to
another mode, and the dip is only the foot of that jump."""


class Weighted(NamedTuple):
    """A point of a curve, and how far it counts, from 0 to 1. `rule` says how it was chosen."""

    length: float
    stress: float
    weight: float
    rule: str = "minimum"


class Sampled(Protocol):
    """A curve of stress against half-wavelength: a `Curve` or a `Branch`."""

    def at(self, length: float) -> Point: ...

    def sample(self, lengths: Floats) -> tuple[Floats, Floats]:
        """The stresses, and at each how nearly a second mode matches the leading one, from 0 to 1."""


def ramp(x: float, zero: float, one: float) -> float:
    """0 at `zero` and 1 at `one`, straight between them and level beyond."""
    return min(max((x - zero) / (one - zero), 0.0), 1.0)


def apart(one: float, other: float) -> float:
    """The distance between two lengths on a logarithmic scale."""
    return abs(math.log(one / other))


def within_window(one: float, other: float) -> float:
    """How near two lengths are: 1 within a factor of WINDOW, and falling to 0 at a factor of FADED_WINDOW."""
    return ramp(apart(one, other), math.log(FADED_WINDOW), math.log(WINDOW))


def weighted_troughs(lengths: Floats, stresses: Floats) -> list[Weighted]:
    """The troughs of a sampled curve, each weighted by its depth."""
    found = []
    for length, stress in troughs(lengths, stresses):
        after = int(np.searchsorted(lengths, length))
        lowest = stresses[after - 1 : after + 1].min()
        weights = []
        for end in (length / WINDOW, length * WINDOW):
            between = np.flatnonzero((lengths > min(length, end)) & (lengths < max(length, end)))
            outward = between if end > length else between[::-1]
            rises = np.append(stresses[outward], np.interp(end, lengths, stresses)) / stress - 1
            # A rise counts for less if the curve has first fallen below the trough.
            fallen = np.minimum.accumulate(np.minimum(rises, 0.0))
            weights.append(ramp(float((np.minimum(rises, CLEAR_DEPTH) + fallen).max()), 0.0, CLEAR_DEPTH))
            weights.append(_distinctness(stresses[outward] / lowest - 1))
        found.append(Weighted(length, stress, min(weights)))
    return found


def _distinctness(rises: Floats) -> float:
    """The weight of a trough as seen from one side, from 0 to 1.

    It is 1, but for a ripple on a slope, which fades with the hump that parts it from the lower ground. `rises` are
    those of the samples on that side, outward, over the trough's lowest sample.
    """
    lower = np.flatnonzero(rises < 0)
    if not lower.size:
        return 1.0
    hump = rises[: lower[0]].max(initial=0.0)
    drop = -rises.min()
    return ramp(float(hump), 0.0, min(float(drop), CLEAR_DEPTH / 2))


def weighted_minima(curve: Sampled, shortest: float, longest: float, step: float) -> list[Weighted]:
    """The curve's minima between two lengths, each solved again at the length where it was located."""
    lengths = geometric(shortest, longest, step)
    stresses, mixing = curve.sample(lengths)
    found = []
    for trough in weighted_troughs(lengths, stresses):
        mixed = np.interp(trough.length * step ** np.arange(-1.5, 2.0, 0.5), lengths, mixing).max()
        beside = np.interp([trough.length / step**2, trough.length * step**2], lengths, stresses).max()
        genuine = ramp(float(mixed), MIXED, UNMIXED) * ramp(float(beside / trough.stress), CLIFF, SMOOTH)
        if genuine > 0:
            found.append(Weighted(*curve.at(trough.length), trough.weight * genuine))
    return found


def readings(curve: Sampled, minima: list[Weighted], own: list[Weighted], rivals: list[Weighted]) -> list[Weighted]:
    """The points of the curve that may be the load of a mode. At least one has a weight of 1.

    `own` are the minima of that mode's pure curve and `rivals` those of the other mode's, each with the lowest first.
    The lowest pure minimum always gives a reading. Any other gives one only if the curve has a minimum near it.
    """
    clearest = max(pure.weight for pure in own)
    presence = [pure.weight * ramp(pure.stress / own[0].stress, TIE, 1.0) for pure in own]
    if any(presence):
        presence = [weight / max(presence) for weight in presence]
    else:
        presence[0] = 1.0
    found: list[Weighted] = []
    belonging, already_read = np.zeros((2, len(minima)))
    for pure, present in zip(own, presence, strict=True):
        near, anywhere = _belonging(minima, pure, rivals)
        belonging = np.maximum(belonging, anywhere * max(present, pure.weight / (clearest or 1.0)))
        if present:
            pulls = np.maximum(near, anywhere * (1 - near.max(initial=0.0)))
            found.append(drawn_toward(curve, pure.length, minima, pulls.tolist())._replace(weight=present))
            # A fading minimum that alone draws this reading is not read a second time, at its own length.
            for k, pull in enumerate(pulls):
                alone = 1 - np.delete(pulls, k).max(initial=0.0)
                already_read[k] = max(already_read[k], present * pull * alone * ramp(pull, 1.0, 0.9))
    weights = (belonging - already_read).tolist()
    found += [point._replace(weight=weight) for point, weight in zip(minima, weights, strict=True) if weight > 0]
    # Of readings at the same length, only the one with the greatest weight stays.
    heaviest = {point.length: point for point in sorted(found, key=lambda point: point.weight)}
    return list(heaviest.values())


def _belonging(minima: list[Weighted], pure: Weighted, rivals: list[Weighted]) -> tuple[Floats, Floats]:
    """How far each minimum belongs to a pure mode: by lying near it, and then also by being the curve's lowest.

    The lowest minimum is never passed over: however far from both modes, it goes to the nearer.
    """
    near, anywhere = np.zeros((2, len(minima)))
    for k, minimum in enumerate(minima):
        weight = minimum.weight
        if rivals:
            excess = apart(minimum.length, pure.length) - apart(minimum.length, rivals[0].length)
            weight *= ramp(excess, PAST_HALFWAY * max(apart(pure.length, rivals[0].length), 1e-9), 0.0)
        lowest = math.prod(1 - other.weight * ramp(minimum.stress / other.stress, 1.0, TIE) for other in minima)
        near[k] = weight * within_window(minimum.length, pure.length)
        anywhere[k] = max(near[k], weight * lowest)
    return near, anywhere


def drawn_toward(curve: Sampled, length: float, minima: Sequence[Weighted], pulls: Sequence[float]) -> Weighted:
    """The point of the curve at a length that each minimum draws toward itself, by its pull."""
    if sum(pulls) == max(pulls, default=0.0) == 1:
        return minima[pulls.index(1)]._replace(weight=1.0)
    point = curve.at(moved_length(length, minima, pulls))
    return Weighted(*point, weight=1.0, rule="blended" if any(pulls) else "pure_length")


def moved_length(length: float, points: Sequence[Weighted], pulls: Sequence[float]) -> float:
    """A length moved toward the points, on a logarithmic scale. A lone pull of 1 takes it all the way."""
    shift = sum(pull * math.log(point.length / length) for point, pull in zip(points, pulls, strict=True))
    return length * math.exp(shift / max(sum(pulls), 1.0))


def shares_of_least(points: Sequence[Weighted]) -> list[float]:
    """Each point's share in the least stress. The lowest has its weight, and the next what its own adds to that."""
    shares, taken = [0.0] * len(points), 0.0
    for k in sorted(range(len(points)), key=lambda k: points[k].stress):
        shares[k] = max(points[k].weight - taken, 0.0)
        taken = max(points[k].weight, taken)
    return shares


def least_stress(points: Sequence[Weighted]) -> float:
    """The least stress of points that count only in part. At least one must have a weight of 1."""
    return math.prod(point.stress**share for point, share in zip(points, shares_of_least(points), strict=True))
