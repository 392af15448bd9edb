"""Divide an `Outline` into strips, with its bends rounded or sharp, and with nodes on the edges of a hole."""

from __future__ import annotations

import cmath
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsmcore.sections.holes import Opening, centred_openings
from dsmcore.sections.outline import CHAMFER, Outline, Wall
from dsmcore.sections.section import Section

CORNER = -1
"""In `Mesh.wall`: the strip is part of a rounded bend."""

_NEGLIGIBLE = 1e-3
"""A flat or a radius below this share of the thickness gets no strip of its own."""

Divisions = Callable[[Wall, float], int]
"""Number of strips for a straight piece of a wall, given the wall and the piece's width."""


class _Cut(NamedTuple):
    """A hole's centre, and the unit direction of its width, each as x + iy."""

    centre: complex
    along: complex
    half_width: float


@dataclass(frozen=True, eq=False)
class Mesh:
    """An outline divided into strips, with the wall that each came from.

    Strips are in order along the outline, so that an unbranched section's strip k joins nodes k and k + 1.

    `wall` is each strip's index in `outline.walls`, or CORNER. `in_hole` marks the strips that the hole removes.
    `folds[k]` is the node that stands for the outline's point k: on a rounded bend, the middle of the arc.
    """

    section: Section
    wall: NDArray[np.int64]
    in_hole: NDArray[np.bool_]
    folds: NDArray[np.int64]

    def corners(self, outline: Outline) -> NDArray[np.bool_]:
        """The strips of rounded bends and of chamfers, which turn with the corner that they stand for."""
        is_corner = [wall.role == CHAMFER for wall in outline.walls]
        return np.array([*is_corner, True])[self.wall]  # CORNER indexes the last entry

    def strips_of(self, outline: Outline, opening: Opening) -> NDArray[np.intp]:
        """The strips of the flat, or the wall, that holds an opening, in order and without its rounded bends."""
        strips = np.flatnonzero(self.wall == opening.wall)
        ends = outline.walls[opening.wall].points
        first, last = opening.points[0], opening.points[-1]
        starts = self.section._ends[strips, 0].tolist()
        low = 0 if first == ends[0] else starts.index(self.folds[first])
        high = len(strips) if last == ends[-1] else starts.index(self.folds[last])
        return strips[low:high]


def mesh(
    outline: Outline,
    divisions: int | Divisions = 4,
    *,
    rounded: bool = True,
    arc_strips: int = 4,
    openings: Sequence[Opening] = (),
    hole_width: float = 0.0,
    hole_location: str = "web",
) -> Mesh:
    """Mesh each straight piece with `divisions` strips, and each rounded bend with `arc_strips` chords.

    Each of the `openings` is cut out. `hole_width` and `hole_location` are short for centred ones.
    """
    points = [complex(*point) for point in outline.points]
    if hole_width > 0:
        openings = centred_openings(outline, hole_location, hole_width)
    cuts: dict[tuple[int, int], list[_Cut]] = {}
    for opening in openings:
        for pair in itertools.pairwise(opening.points):
            cuts.setdefault(pair, []).append(_Cut(*opening.centre(outline), opening.width / 2))
    nodes: list[complex] = []
    strips: list[tuple[int, int, float, int, bool]] = []
    folds: dict[int, int] = {}

    def add(node: complex) -> int:
        nodes.append(node)
        return len(nodes) - 1

    last = -1
    for index, wall in enumerate(outline.walls):
        path = [points[k] for k in wall.points]
        along = (path[-1] - path[0]) / abs(path[-1] - path[0])
        before, after = outline.setbacks(wall)
        start_rounded, end_rounded = (rounded and radius > _NEGLIGIBLE * wall.t for radius in outline.radii(wall))
        # The straight part of the wall ends where a rounded bend begins.
        path[0] += (before if start_rounded else 0.0) * along
        path[-1] -= (after if end_rounded else 0.0) * along
        if start_rounded and wall.turns[0]:
            for k, node in enumerate(_arc(nodes[last], path[0], along, arc_strips), start=1):
                reached = add(node)
                strips.append((last, reached, wall.t, CORNER, False))
                last = reached
                if k == (arc_strips + 1) // 2:
                    folds[wall.points[0]] = last
        else:
            if wall.points[0] not in folds:
                folds[wall.points[0]] = add(path[0])
            last = folds[wall.points[0]]
        for pair, (start, end) in zip(itertools.pairwise(wall.points), itertools.pairwise(path), strict=True):
            point = pair[1]
            for a, b, in_hole in _pieces(start, end, cuts.get(pair, []), _NEGLIGIBLE * wall.t):
                n = max(1, divisions(wall, abs(b - a)) if callable(divisions) else divisions)
                for k in range(1, n + 1):
                    # An I-section's second flange passes through the node at which its web ended.
                    joins = k == n and b == end and point in folds
                    reached = folds[point] if joins else add(a + (b - a) * k / n)
                    strips.append((last, reached, wall.t, index, in_hole))
                    last = reached
            folds[point] = last
    return Mesh(
        section=Section([(node.real, node.imag) for node in nodes], [strip[:3] for strip in strips]),
        wall=np.array([strip[3] for strip in strips], dtype=np.int64),
        in_hole=np.array([strip[4] for strip in strips], dtype=np.bool_),
        folds=np.array([folds[k] for k in range(len(points))], dtype=np.int64),
    )


def _arc(start: complex, end: complex, leaving: complex, count: int) -> list[complex]:
    """The nodes after `start` on the circular arc that arrives at `end` in the direction `leaving`."""
    turn = 2 * cmath.phase(leaving / (end - start))
    centre = (start * cmath.rect(1, turn) - end) / (cmath.rect(1, turn) - 1)
    return [centre + (start - centre) * cmath.rect(1, turn * k / count) for k in range(1, count + 1)]


def _pieces(start: complex, end: complex, cuts: list[_Cut], least: float) -> list[tuple[complex, complex, bool]]:
    """Divide a straight piece where the edges of holes cross it: each part's ends, and whether it lies in a hole.

    A hole is punched square to the wall's chord. No part is narrower than `least`.
    """
    length = abs(end - start)
    if length <= least:
        return []
    spans = []  # of each hole, as shares of the piece
    for cut in cuts:
        s0 = ((start - cut.centre) / cut.along).real
        s1 = ((end - cut.centre) / cut.along).real
        spans.append(((-cut.half_width - s0) / (s1 - s0), (cut.half_width - s0) / (s1 - s0)))
    shares = [0.0]
    for edge in sorted(itertools.chain(*spans)):
        if (edge - shares[-1]) * length > least and (1 - edge) * length > least:
            shares.append(edge)
    return [
        (
            start + a * (end - start),
            end if b == 1 else start + b * (end - start),
            any(low < (a + b) / 2 < high for low, high in spans),
        )
        for a, b in itertools.pairwise([*shares, 1.0])
    ]
