"""How large the shell's elements are, and so where the lines of its mesh lie in the cross-section.

Sizes follow the widest wall, unless the walls are very slender. Those shed their load to narrow bands beside the folds,
and fail by short buckles there. Both scale with the `yield_width` t·√(E/fy), whatever the wall's own width.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from dsmcore.sections.column import Column
from dsmcore.sections.holes import Opening, openings
from dsmcore.sections.mesh import CORNER, Mesh, mesh
from dsmcore.sections.outline import Outline
from dsmcore.sections.section import Section
from dsmcore.sections.templates import outline

Floats = NDArray[np.float64]

CORNERS = ("as_given", "one_chord", "sharp")
"""A rounded bend as two chords, and the simpler models that stand in for it if its path is lost."""

LEAST_RADIUS = 0.25
"""A centreline radius below this many thicknesses is no bend that a shell can model, and is taken as sharp."""

LONGEST, AT_FOLD = 0.95, 0.5
"""In yield widths: the greatest length of an element, and its width beside a fold where the walls are very slender."""

GROWTH, WIDENING = 0.5, 1.5
"""Such elements widen by this share of their distance from the fold, up to this many times the usual width."""


def yield_width(column: Column) -> float:
    """t·√(E/fy) of the thinnest wall, in mm."""
    return min(wall.t for wall in outline(column.shape).walls) * math.sqrt(column.E / column.fy)


def longest_element(column: Column) -> float:
    return LONGEST * yield_width(column)


def very_slender(column: Column) -> bool:
    """Whether the walls are so slender that elements sized by the widest wall would be too large."""
    drawn = outline(column.shape)
    return max(element_length(drawn), _widest_wall(drawn) / 8) > longest_element(column)


def largest_radius(column: Column) -> float:
    """The largest centreline radius of any bend, in thicknesses."""
    drawn = outline(column.shape)
    return max(max(drawn.radii(wall)) for wall in drawn.walls) / column.shape.t


def rounded(column: Column) -> bool:
    """Whether any bend is large enough to be modelled as rounded."""
    return largest_radius(column) >= LEAST_RADIUS


def _widest_wall(drawn: Outline) -> float:
    return max(drawn.chord(wall) for wall in drawn.walls)


def element_length(drawn: Outline) -> float:
    """The usual length of an element along the column, in mm.

    Five or more make a local half-wave, and a lip can follow the flange's curve in straight pieces.
    """
    points = drawn.points
    flats = [math.dist(points[i], points[j]) for wall in drawn.walls for i, j in itertools.pairwise(wall.points)]
    narrowest = min(drawn.chord(wall) for wall in drawn.walls)
    return min(_widest_wall(drawn) / 7, max(flats) / 4, max(1.5 * narrowest, _widest_wall(drawn) / 14))


def cross_section(column: Column, refinement: int, corners: str) -> Mesh:
    """Mesh the cross-section for the shell model.

    It has eight elements on the widest wall, four or more on any web or flange, and two on each rounded bend.
    """
    drawn, holes = outline(column.shape), column.holes
    curved = holes is not None and holes.shape != "rectangular"
    cuts = list(openings(drawn, holes)) if holes else []
    if curved:
        cuts = [_clear_of_folds(drawn, cut) for cut in cuts]
    chords = refinement * (2 if corners == "as_given" else 1)
    pieces = mesh(drawn, 1, rounded=corners != "sharp" and rounded(column), arc_strips=chords, openings=cuts)
    cut_at = {int(k): cut for cut in cuts for k in pieces.strips_of(drawn, cut)}
    folds = _fold_nodes(pieces) if very_slender(column) else None

    def element_ends(k: int) -> Floats:
        """Where the elements of strip k of `pieces` end, as shares of its width."""
        if pieces.wall[k] == CORNER:
            return np.ones(1)
        wall = drawn.walls[pieces.wall[k]]
        breadth = pieces.section._width[k]
        size = _widest_wall(drawn) / 8
        if wall.role in ("web", "flange"):
            size = min(size, drawn.chord(wall) / (2 + len(wall.points)))
        least = 1
        if pieces.in_hole[k]:
            across_hole = 4 if curved else 2
            least = max(1, round(across_hole * breadth / cut_at[k].width))
        elif k in cut_at and (breadth > size / 4 or _between_holes(pieces, k)):
            least = 2
        if folds is None:
            count = refinement * max(least, math.ceil(breadth / size - 0.25))
            return np.arange(1, count + 1) / count
        start, end = pieces.section.nodes[pieces.section._ends[k]]
        nodes_of_wall = pieces.section._ends[pieces.wall == pieces.wall[k]]
        folds_of_wall = pieces.section.nodes[np.intersect1d(folds, nodes_of_wall)]
        return _graded(start, end, folds_of_wall, size, yield_width(column), least, refinement)

    points = [pieces.section.nodes[0]]
    strips = []
    origin = []  # for each new strip, the strip of `pieces` that it divides
    number = {0: 0}  # for each node of `pieces`, its new number
    for k, (i, j, t) in enumerate(pieces.section.strips):
        start, end = pieces.section.nodes[[i, j]]
        shares = element_ends(k)
        if i not in number:
            number[i] = len(points)
            points.append(start)
        last = number[i]
        for step, share in enumerate(shares, start=1):
            at_end = step == len(shares)
            if at_end and j in number:  # a junction that another wall has already reached
                reached = number[j]
            else:
                reached = len(points)
                points.append(start + (end - start) * share)
            strips.append((last, reached, t))
            last = reached
            origin.append(k)
        number[j] = last
    renumbered = np.array([number[fold] for fold in pieces.folds.tolist()])
    return Mesh(Section(points, strips), pieces.wall[origin], pieces.in_hole[origin], renumbered)


def _between_holes(pieces: Mesh, strip: int) -> bool:
    """Whether this strip joins two holes in one flat. It needs a line of nodes that neither hole moves."""
    return 0 < strip < len(pieces.wall) - 1 and bool(pieces.in_hole[strip - 1] and pieces.in_hole[strip + 1])


def _clear_of_folds(drawn: Outline, cut: Opening) -> Opening:
    """The cut, widened or narrowed a little if its edge lies on a stiffener's fold.

    A round hole's edge must be free to move, and a fold is not.
    """
    if len(cut.points) < 4:
        return cut
    stiffener = math.dist(drawn.points[cut.points[1]], drawn.points[cut.points[-2]])
    if abs(cut.width - stiffener) >= 0.005 * cut.width:
        return cut
    return replace(cut, width=stiffener * (1.005 if cut.width > stiffener else 0.995))


def _fold_nodes(pieces: Mesh) -> NDArray[np.int64]:
    """The nodes where a flat meets another strip at an angle."""
    section = pieces.section
    along = np.diff(section.nodes[section._ends] @ [1, 1j]).ravel() / section._width
    turning = np.zeros(len(section.nodes), dtype=complex)
    np.add.at(turning, section._ends, np.c_[along, -along])
    return np.flatnonzero((np.bincount(section._ends.ravel()) > 1) & (np.abs(turning) > 1e-6))


def _graded(start: Floats, end: Floats, folds: Floats, size: float, unit: float, least: int, refinement: int) -> Floats:
    """Where the elements of one straight piece end, as shares of its width."""
    shares = np.linspace(0, 1, 201)
    middles = start + (end - start) * (shares[1:, None] + shares[:-1, None]) / 2
    distance = np.linalg.norm(middles[:, None] - folds, axis=2).min(axis=1, initial=math.inf)
    # The usual width is exceeded only as far as it exceeds the longest element, so the mesh changes gradually.
    widest = max(size, min(WIDENING * size, 2 * size - unit * LONGEST))
    widths = np.minimum(widest, AT_FOLD * unit + GROWTH * distance)
    elements = np.append(0.0, np.cumsum(math.dist(start, end) / 200 / widths))
    count = refinement * max(least, math.ceil(elements[-1] - 0.25))
    return np.interp(np.linspace(0, elements[-1], count + 1)[1:], elements, shares)
