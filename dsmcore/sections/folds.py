"""Reduce a line of points to its folds. Points are x + iy, in mm.

A finite strip model or a drawing also has points along its flats, and chords around its bends. Taken for folds, each
would add a distortional mode that the section does not have. So the chords of a bend become one fold with a radius.
"""

from __future__ import annotations

import cmath
import itertools
import math
from typing import NamedTuple

STRAIGHT = math.radians(0.5)
NEARLY_STRAIGHT = math.radians(3)
OFF_LINE = 0.15
"""Coordinates are often rounded off, so a point may lie this share of t from its flat or its bend."""

GREATEST_STEP = math.radians(61)
"""The most that a bend turns from one chord to the next."""

GREATEST_FOLD = math.radians(150)
"""A bend that turns further, as a hem does, becomes two folds."""


class Fold(NamedTuple):
    """A corner of the sharp outline, or one of its ends, and the centreline radius that rounds it."""

    at: complex
    radius: float = 0.0


def turns(points: list[complex]) -> list[float]:
    """The turn at each point in radians, counter-clockwise positive, and 0 at the two ends."""
    return [
        0.0,
        *(cmath.phase((c - b) / (b - a)) for a, b, c in zip(points, points[1:], points[2:], strict=False)),
        0.0,
    ]


def folds_of(points: list[complex], t: float, *, bends: bool) -> list[Fold]:
    """The ends and folds of a line. With `bends`, each bend's chords are replaced by the corner that they round."""
    if not bends:
        return _without_straight_points(list(map(Fold, points)), t, NEARLY_STRAIGHT)
    points = [fold.at for fold in _without_straight_points(list(map(Fold, points)), t, STRAIGHT)]
    turn = turns(points)
    widths = [abs(b - a) for a, b in itertools.pairwise(points)]
    greatest_radius = max(10 * t, max(abs(point - points[0]) for point in points) / 8)

    def between(first: int, last: int) -> list[Fold]:
        """The folds for these points: one bend if they fit one, else those on either side of their widest piece."""
        if first == last:
            return [Fold(points[first])]
        bend = _bend(points[first - 1 : last + 2], sum(turn[first : last + 1]), t, greatest_radius)
        if bend:
            return bend
        widest = max(range(first, last), key=widths.__getitem__)
        return between(first, widest) + between(widest + 1, last)

    folds, first = [Fold(points[0])], 1
    for k in range(1, len(points) - 1):
        gentle = max(abs(turn[k]), abs(turn[k + 1])) <= GREATEST_STEP or widths[k] < t / 2
        if k == len(points) - 2 or not gentle or widths[k] > greatest_radius:
            folds += between(first, k)
            first = k + 1
    return _without_straight_points([*folds, Fold(points[-1])], t, NEARLY_STRAIGHT)


def _without_straight_points(folds: list[Fold], t: float, least_turn: float) -> list[Fold]:
    """Drop repeated points, and those that turn by less than `least_turn` and lie on the line past them."""
    folds = [fold for k, fold in enumerate(folds) if k == 0 or fold.at != folds[k - 1].at]
    turn = turns([fold.at for fold in folds])
    kept, passed = [folds[0]], list[complex]()
    for k in range(1, len(folds) - 1):
        start, chord = kept[-1].at, folds[k + 1].at - kept[-1].at
        passed.append(folds[k].at)
        off_line = max(abs(((point - start) * chord.conjugate()).imag) for point in passed)
        if abs(turn[k]) >= least_turn or off_line > OFF_LINE * t * abs(chord):
            kept.append(folds[k])
            passed = []
    return [*kept, folds[-1]]


def _bend(line: list[complex], turn: float, t: float, greatest_radius: float) -> list[Fold]:
    """The rounded corner between a line's first and last piece, or none if the points between them lie off it."""
    first, last, angle = line[1], line[-2], abs(turn)
    if not NEARLY_STRAIGHT < angle < 1.25 * math.pi:
        return []
    entering, leaving = (step / abs(step) for step in (first - line[0], line[-1] - last))
    radius = abs(last - first) / (2 * math.sin(angle / 2))
    inward = 1j * math.copysign(radius, turn)
    centre = (first + inward * entering + last + inward * leaving) / 2
    centre_error = abs(first + inward * entering - centre)  # the two ends of the bend must agree on its centre
    radius_errors = [abs(abs(point - centre) - radius) for point in line[1:-1]]
    off_circle = max(centre_error, *radius_errors) > OFF_LINE * t + 0.02 * radius
    chords = len(line) - 3
    bulge = radius * (1 - math.cos(angle / 2 / chords))  # how far the arc stands off the middle of a chord
    if radius > greatest_radius or off_circle or bulge > t / 2:
        return []
    if angle > GREATEST_FOLD:
        setback = radius * math.tan(angle / 4)
        return [Fold(first + setback * entering, radius), Fold(last - setback * leaving, radius)]
    # The fold is where the two straight pieces would meet.
    corner = first + entering * ((last - first) / leaving).imag / (entering / leaving).imag
    return [Fold(corner, radius)]
