"""The shell mesh: lines along the column crossed by rings, less the holes.

A hole is first a block of the grid. If its ends are round, the block's corners are then drawn in onto the curve, and
the nodes around follow in proportion. A node on a fold moves only along the column, so every element stays flat.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dsmcore.sections.column import Column
from dsmcore.sections.holes import Holes, holed_walls
from dsmcore.sections.mesh import CORNER, Mesh, mesh
from dsmcore.sections.outline import Outline
from dsmcore.sections.section import Section, SectionError
from dsmcore.sections.templates import outline

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

MAX_ELEMENTS = 200_000
"""Some 3 GB on a usual section."""

_GROWTH = 0.4
"""Away from a hole, an element is longer by this share of its distance."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Nodes are numbered ring by ring, and z runs from 0 to L, or from L/2 to L in a half model.

    `cross` is the cross-section, whose nodes are the lines. Node k is on `ring[k]` and `line[k]`; a hole may have drawn
    it aside, to `share[k]` of the way between the lines `between[k]`. `strip` is each element's strip of `cross`.
    """

    cross: Mesh
    stations: Floats
    nodes: Floats
    quads: Ints
    strip: Ints
    ring: Ints
    line: Ints
    between: Ints
    share: Floats

    def at_nodes(self, on_lines: Floats) -> Floats:
        """Values [line, k] of the cross-section, interpolated to each node."""
        first, second = on_lines[self.between.T]
        return first + self.share[:, None] * (second - first)


def build_grid(column: Column, half: bool, refinement: int = 1, stretch: float = 1.0) -> Grid:
    """`refinement` divides every element in each direction, and `stretch` scales the length that they start from."""
    drawn = outline(column.shape)
    cross = _cross_section(drawn, column.holes, refinement)
    z = _stations(column, stretch * _element_length(drawn), refinement, len(cross.wall))
    z = z if half else np.concatenate([column.L - z[:0:-1], z])
    count = len(cross.section.nodes)
    heights = np.repeat(z[:, None], count, axis=1)
    between = np.tile(np.arange(count)[:, None], (len(z), 1, 2))
    share = np.zeros((len(z), count))
    present = np.ones((len(z) - 1, len(cross.wall)), dtype=bool)
    if holes := column.holes:
        centres = np.array(holes.centres(column.L))
        present[np.ix_(np.abs(_offsets((z[1:] + z[:-1]) / 2, centres)) < holes.length / 2, cross.in_hole)] = False
        if holes.shape != "rectangular":
            for wall in holed_walls(drawn, holes.location):
                _round_off(cross, drawn.walls.index(wall), holes, column.L, z, heights, between, share)

    i, j = cross.section._ends.T
    row, strip = np.nonzero(present)
    near, far = row * count, (row + 1) * count
    used, quads = np.unique(
        np.c_[near + i[strip], near + j[strip], far + j[strip], far + i[strip]], return_inverse=True
    )
    between, share = between.reshape(-1, 2)[used], share.reshape(-1)[used]
    first, second = cross.section.nodes[between.T]
    nodes = np.c_[first + share[:, None] * (second - first), heights.reshape(-1)[used]]
    return Grid(cross, z, nodes, quads.reshape(-1, 4), strip, used // count, used % count, between, share)


def _widest(drawn: Outline) -> float:
    return max(drawn.chord(wall) for wall in drawn.walls)


def _element_length(drawn: Outline) -> float:
    """Five or more to a local half-wave, and short enough for a lip to follow the flange's curve in straight pieces."""
    points = drawn.points
    flats = [math.dist(points[i], points[j]) for wall in drawn.walls for i, j in itertools.pairwise(wall.points)]
    narrowest = min(drawn.chord(wall) for wall in drawn.walls)
    return min(_widest(drawn) / 7, max(flats) / 4, max(1.5 * narrowest, _widest(drawn) / 14))


def _cross_section(drawn: Outline, holes: Holes | None, refinement: int) -> Mesh:
    """Eight elements on the widest wall, four or more on any web or flange, and two on each rounded bend."""
    width, location = (holes.width, holes.location) if holes else (0.0, "web")
    rounded = holes is not None and holes.shape != "rectangular"
    for wall in holed_walls(drawn, location) if rounded and len(drawn.walls) > 3 else ():
        # A round hole's edge must be free to move, so it is kept just clear of a stiffener's fold.
        opening = math.dist(drawn.points[wall.points[1]], drawn.points[wall.points[-2]])
        if len(wall.points) > 2 and abs(width - opening) < 0.005 * width:
            width = opening * (1.005 if width > opening else 0.995)
    pieces = mesh(drawn, 1, arc_strips=2 * refinement, hole_width=width, hole_location=location)
    holed = set(pieces.wall[pieces.in_hole].tolist())
    points, strips, origin = [pieces.section.nodes[0]], [], []
    number = {0: 0}
    for k, (i, j, t) in enumerate(pieces.section.strips):
        count, breadth = 1, pieces.section._width[k]
        if pieces.wall[k] != CORNER:
            wall = drawn.walls[pieces.wall[k]]
            main = wall.role in ("web", "flange")
            size = min(_widest(drawn) / 8, drawn.chord(wall) / (2 + len(wall.points)) if main else math.inf)
            count = max(1, math.ceil(breadth / size - 0.25))
            if pieces.in_hole[k]:
                count = max(count, round((4 if rounded else 2) * breadth / width))
            elif pieces.wall[k] in holed and breadth > size / 4:
                count = max(count, 2)
            count *= refinement
        start, end = pieces.section.nodes[[i, j]]
        if i not in number:
            number[i] = len(points)
            points.append(start)
        last = number[i]
        for step in range(1, count + 1):
            if step < count or j not in number:
                points.append(start + (end - start) * step / count)
            reached = len(points) - 1 if step < count else number.setdefault(j, len(points) - 1)
            strips.append((last, last := reached, t))
            origin.append(k)
    folds = np.array([number[fold] for fold in pieces.folds.tolist()])
    return Mesh(Section(points, strips), pieces.wall[origin], pieces.in_hole[origin], folds)


def _offsets(z: Floats, centres: Floats) -> Floats:
    """From the nearest hole's centre."""
    return z - centres[np.searchsorted((centres[1:] + centres[:-1]) / 2, z)]


def _end_radius(holes: Holes) -> float:
    """How much of the hole's length each round end takes."""
    return 0.0 if holes.shape == "rectangular" else min(holes.width, holes.length) / 2


def _stations(column: Column, longest: float, refinement: int, across: int) -> Floats:
    """Rings from mid-length to the end. Elements are half as long at a hole, and at most half its end radius."""
    L, holes = column.L, column.holes
    longest = min(longest, L / 16)
    if (L / longest + (6 * holes.count(L) if holes else 0)) * refinement * across > MAX_ELEMENTS:
        raise SectionError(f"the mesh would have more than {MAX_ELEMENTS:,} elements", "L")
    if holes is None:
        return np.linspace(L / 2, L, refinement * math.ceil(L / 2 / longest - 1e-9) + 1)
    centres, reach, radius = np.array(holes.centres(L)), holes.length / 2, _end_radius(holes)
    marks = np.sort((centres[:, None] + [-reach, radius - reach, reach - radius, reach]).ravel())
    marks = marks[marks > L / 2 + 1e-6 * reach]
    marks = np.r_[L / 2, marks[np.diff(marks, prepend=0.0) > 1e-3 * reach], L]
    shortest = min(longest / 2, holes.width / 3)
    stations = [np.array([L / 2])]
    for start, end in itertools.pairwise(marks):
        z = np.linspace(start, end, 401)
        distance = np.abs(_offsets((z[1:] + z[:-1]) / 2, centres)) - reach
        size = np.where(distance < 0, longest / 2, np.minimum(longest, shortest + _GROWTH * distance))
        elements = np.concatenate([[0.0], np.cumsum(np.diff(z) / size)])
        curved = -radius < distance[200] < 0
        count = refinement * max(2 if curved else 1, math.ceil(elements[-1] - 0.25))
        stations.append(np.interp(np.linspace(0, elements[-1], count + 1)[1:], elements, z))
    return np.concatenate(stations)


def _round_off(
    cross: Mesh, wall: int, holes: Holes, L: float, z: Floats, heights: Floats, between: Ints, share: Floats
) -> None:
    """Draw one wall's nodes onto the round ends of its holes, by changing the last three arguments, [ring, line]."""
    strips = np.flatnonzero(cross.wall == wall)
    lines = np.append(cross.section._ends[strips, 0], cross.section._ends[strips[-1], 1])
    points = cross.section.nodes[lines]
    s = (points - points[0]) @ (points[-1] - points[0]) / math.dist(points[0], points[-1])
    low, high = np.flatnonzero(cross.in_hole[strips])[[0, -1]] + [0, 1]
    s -= (s[low] + s[high]) / 2
    r, radius, reach = s[high], _end_radius(holes), holes.length / 2

    pinned = np.union1d([0, len(s) - 1], np.flatnonzero(np.isin(lines, cross.folds)))
    inside = np.abs(s[pinned[(pinned > low) & (pinned < high)]])
    corner = math.acos(max(math.sqrt(0.5), (1 + inside.max(initial=0.0) / r) / 2))
    knots = np.union1d(pinned, [low, high])
    inward = np.interp(s, s[knots], r * ((knots == low) * 1.0 - (knots == high)))
    beside = np.interp(s, s[[0, low, high, -1]], [0.0, 1.0, 1.0, 0.0])
    across_end = np.clip((s + inward * (1 - math.cos(corner))) / r, -1, 1)
    at_end = np.where(beside < 1, beside * (math.sin(corner) - 1), np.sqrt(1 - across_end**2) - 1)

    centres = np.array(holes.centres(L))
    offset = _offsets(z, centres)
    room = min(centres[0] - reach, (np.diff(centres).min(initial=math.inf) - holes.length) / 2)
    fade = np.clip(1 - (np.abs(offset) - reach) / min(room, 3 * radius), 0, 1)[:, None]
    turned = np.clip((np.abs(offset) - reach) / radius + 1, 0, 1)[:, None]
    moved = s + inward * (1 - np.cos(turned * corner)) * fade
    rise = np.where(turned < 1 - 1e-9, beside * (np.sin(turned * corner) - turned), at_end * fade)
    heights[:, lines] += np.sign(offset)[:, None] * radius * rise
    position = np.interp(moved, s, np.arange(len(s)))
    before = np.minimum(position.astype(np.int64), len(s) - 2)
    between[:, lines] = np.stack([lines[before], lines[before + 1]], axis=-1)
    share[:, lines] = position - before
