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

from dsmcore.buckling.shares import Splitter
from dsmcore.collapse.cross_section import cross_section, element_length, longest_element
from dsmcore.sections.column import Column
from dsmcore.sections.holes import Holes, by_flat, openings
from dsmcore.sections.mesh import Mesh
from dsmcore.sections.section import SectionError
from dsmcore.sections.templates import outline

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

MAX_ELEMENTS = 200_000
"""Some 3 GB on a usual section."""

_GROWTH = 0.4
"""Away from a hole, an element is longer by this share of its distance."""


@dataclass(frozen=True, eq=False)
class Grid:
    """The nodes and four-node elements of a column's shell mesh.

    Nodes are numbered ring by ring, and z runs from 0 to L, or from L/2 to L in a half model.

    `cross` is the cross-section, whose nodes are the lines. Node k is on `ring[k]` and `line[k]`; a hole may have drawn
    it aside, to `share[k]` of the way between the lines `between[k]`. `strip` is each element's strip of `cross`.
    `splitter` tells its local, distortional and global deformation apart.
    A row of `braces` holds the nodes at the two ends of the web, on a ring that is braced.
    """

    cross: Mesh
    splitter: Splitter
    stations: Floats
    nodes: Floats
    quads: Ints
    strip: Ints
    ring: Ints
    line: Ints
    between: Ints
    share: Floats
    braces: Ints

    def at_nodes(self, on_lines: Floats) -> Floats:
        """Values [line, k] of the cross-section, interpolated to each node."""
        first, second = on_lines[self.between.T]
        return first + self.share[:, None] * (second - first)


def build_grid(
    column: Column, half: bool, refinement: int = 1, stretch: float = 1.0, corners: str = "as_given", bays: int = 4
) -> Grid:
    """Mesh a column, or with `half` the part from mid-length to its end.

    `refinement` divides every element in each direction, and `stretch` scales the length that they start from.

    `corners` is one of `cross_section.CORNERS`. A braced column has a brace in the middle of each of its `bays`.
    """
    drawn, holes = outline(column.shape), column.holes
    cross = cross_section(column, refinement, corners)
    usual = stretch * element_length(drawn)
    cap = stretch * longest_element(column)
    z = _stations(column, usual, cap, refinement, len(cross.wall))
    z = z if half else np.concatenate([column.L - z[:0:-1], z])
    count = len(cross.section.nodes)
    heights = np.repeat(z[:, None], count, axis=1)
    between = np.tile(np.arange(count)[:, None], (len(z), 1, 2))
    share = np.zeros((len(z), count))
    present = np.ones((len(z) - 1, len(cross.wall)), dtype=bool)
    if holes:
        centres = np.array(holes.centres(column.L))
        element_middles = (z[1:] + z[:-1]) / 2
        level_with_hole = np.abs(_from_nearest_hole(element_middles, centres)) < holes.length / 2
        present[np.ix_(level_with_hole, cross.in_hole)] = False
        if holes.shape != "rectangular":
            for cuts in by_flat(openings(drawn, holes)):
                for strips in _around_each_hole(cross, cross.strips_of(drawn, cuts[0])):
                    _round_off(cross, strips, holes, column.L, z, heights, between, share)

    # Keep only the nodes that an element uses, and number them afresh.
    i, j = cross.section._ends.T
    row, strip = np.nonzero(present)
    near, far = row * count, (row + 1) * count
    used, quads = np.unique(
        np.c_[near + i[strip], near + j[strip], far + j[strip], far + i[strip]], return_inverse=True
    )
    between = between.reshape(-1, 2)[used]
    share = share.reshape(-1)[used]
    first, second = cross.section.nodes[between.T]
    nodes = np.c_[first + share[:, None] * (second - first), heights.reshape(-1)[used]]
    web = [wall.points for wall in drawn.walls if wall.role == "web"]
    rings = _braced_rings(z, column.L, bays if column.braced else 0)
    braces = np.searchsorted(used, count * rings[:, None] + cross.folds[[web[0][0], web[-1][-1]]])
    ring, line = np.divmod(used, count)
    splitter = Splitter(cross.section, cross.corners(drawn))
    return Grid(cross, splitter, z, nodes, quads.reshape(-1, 4), strip, ring, line, between, share, braces)


def _braced_rings(z: Floats, L: float, bays: int) -> Ints:
    """The ring nearest to the middle of each bay. Of two that are as near, the one toward mid-length."""
    wanted = (np.arange(bays) + 0.5) * L / max(bays, 1)
    wanted = wanted[wanted > z[0]] * (1 - 1e-9) + 1e-9 * L / 2
    return np.unique(np.abs(z[1:-1] - wanted[:, None]).argmin(axis=1) + 1)


def _from_nearest_hole(z: Floats, centres: Floats) -> Floats:
    """The signed distance of each z from the nearest hole's centre."""
    return z - centres[np.searchsorted((centres[1:] + centres[:-1]) / 2, z)]


def _end_radius(holes: Holes) -> float:
    """How much of the hole's length each round end takes."""
    return 0.0 if holes.shape == "rectangular" else min(holes.width, holes.length) / 2


def _stations(column: Column, usual: float, cap: float, refinement: int, across: int) -> Floats:
    """The z of each ring, from mid-length to the end. `across` is the number of elements in a ring.

    Elements are half their usual length at a hole, and never over the `cap`.
    """
    L, holes = column.L, column.holes
    usual = min(usual, L / 16)
    longest = min(usual, cap)
    halved = min(usual / 2, cap)
    rings_for_holes = 6 * holes.count(L) if holes else 0
    if (L / longest + rings_for_holes) * refinement * across > MAX_ELEMENTS:
        raise SectionError(f"the mesh would have more than {MAX_ELEMENTS:,} elements", "L")
    if holes is None:
        return np.linspace(L / 2, L, refinement * math.ceil(L / 2 / longest - 1e-9) + 1)
    centres = np.array(holes.centres(L))
    reach = holes.length / 2
    radius = _end_radius(holes)
    # A ring must lie at each end of a hole, and where each of its curves begins. Marks that nearly coincide are one.
    marks = np.sort((centres[:, None] + [-reach, radius - reach, reach - radius, reach]).ravel())
    marks = marks[marks > L / 2 + 1e-6 * reach]
    marks = np.r_[L / 2, marks[np.diff(marks, prepend=0.0) > 1e-3 * reach], L]
    shortest = min(halved, holes.width / 3)
    stations = [np.array([L / 2])]
    for start, end in itertools.pairwise(marks):
        # Integrate 1/size to count the elements up to each z, then put the rings at equal steps of that count.
        z = np.linspace(start, end, 401)
        distance = np.abs(_from_nearest_hole((z[1:] + z[:-1]) / 2, centres)) - reach
        size = np.where(distance < 0, halved, np.minimum(longest, shortest + _GROWTH * distance))
        elements = np.concatenate([[0.0], np.cumsum(np.diff(z) / size)])
        curved = -radius < distance[200] < 0
        count = refinement * max(2 if curved else 1, math.ceil(elements[-1] - 0.25))
        stations.append(np.interp(np.linspace(0, elements[-1], count + 1)[1:], elements, z))
    return np.concatenate(stations)


def _around_each_hole(cross: Mesh, strips: Ints) -> list[Ints]:
    """The strips of one flat, split in the middle of the steel between each two rows of holes."""
    removed = np.flatnonzero(cross.in_hole[strips])
    gaps = np.flatnonzero(np.diff(removed) > 1)
    return np.split(strips, (removed[gaps] + removed[gaps + 1] + 1) // 2)


def _round_off(
    cross: Mesh, strips: Ints, holes: Holes, L: float, z: Floats, heights: Floats, between: Ints, share: Floats
) -> None:
    """Move the nodes of these strips, so that the block cut out for each hole of one row gets round ends.

    Nodes on the block's edge move onto the curve, and those around follow in proportion. The last three arguments are
    indexed [ring, line], and are changed in place.
    """
    # Across the flat: s is each line's distance from the middle of the hole, whose sides are the lines low and high.
    lines = np.append(cross.section._ends[strips, 0], cross.section._ends[strips[-1], 1])
    points = cross.section.nodes[lines]
    s = (points - points[0]) @ (points[-1] - points[0]) / math.dist(points[0], points[-1])
    removed = np.flatnonzero(cross.in_hole[strips])
    low, high = removed[0], removed[-1] + 1
    s -= (s[low] + s[high]) / 2
    half_width = s[high]
    half_length = holes.length / 2
    radius = _end_radius(holes)

    # The two outermost lines do not move sideways. Nor do folds, or their elements would not stay flat.
    pinned = np.union1d([0, len(s) - 1], np.flatnonzero(np.isin(lines, cross.folds)))
    pinned_in_hole = pinned[(pinned > low) & (pinned < high)]
    farthest_pinned = np.abs(s[pinned_in_hole]).max(initial=0.0)

    # A corner of the block goes 45° round the curve, or less if that would bring it too near a fold within the hole.
    corner_angle = math.acos(max(math.sqrt(0.5), (1 + farthest_pinned / half_width) / 2))

    # How each line follows the hole's sides: toward the middle by a share of `inward`, and lengthwise by `follows`.
    knots = np.union1d(pinned, [low, high])
    toward_middle = np.select([knots == low, knots == high], [1.0, -1.0], 0.0)
    inward = np.interp(s, s[knots], half_width * toward_middle)
    follows = np.interp(s, s[[0, low, high, -1]], [0.0, 1.0, 1.0, 0.0])

    # On the ring at the block's end, lines within the hole land on the curve, and those beside it follow the corner.
    # A rise is a move away from the hole's centre along the column, in radii.
    across_end = np.clip((s + inward * (1 - math.cos(corner_angle))) / half_width, -1, 1)
    rise_on_curve = np.sqrt(1 - across_end**2) - 1
    rise_at_end = np.where(follows < 1, follows * (math.sin(corner_angle) - 1), rise_on_curve)

    # Along the column: `progress` runs from 0 where the curve begins to 1 at the block's end. Beyond that the moves
    # fade out, before they reach the column's end or the rings that the next hole moves.
    centres = np.array(holes.centres(L))
    offset = _from_nearest_hole(z, centres)
    beyond_end = np.abs(offset) - half_length
    gap_between_holes = np.diff(centres).min(initial=math.inf) - holes.length
    room = min(centres[0] - half_length, gap_between_holes / 2)
    fade = np.clip(1 - beyond_end / min(room, 3 * radius), 0, 1)[:, None]
    progress = np.clip(beyond_end / radius + 1, 0, 1)[:, None]
    angle = progress * corner_angle

    rise = np.where(progress < 1 - 1e-9, follows * (np.sin(angle) - progress), rise_at_end * fade)
    heights[:, lines] += np.sign(offset)[:, None] * radius * rise

    # A node's new place across the flat is kept as a share of the way between two lines, so it stays on the wall.
    moved = s + inward * (1 - np.cos(angle)) * fade
    position = np.interp(moved, s, np.arange(len(s)))
    before = np.minimum(position.astype(np.int64), len(s) - 2)
    between[:, lines] = np.stack([lines[before], lines[before + 1]], axis=-1)
    share[:, lines] = position - before
