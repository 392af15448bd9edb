"""Our shell model of a whole column, in the nodes, elements and constraints that Abaqus and CalculiX share.

Each of our four-node elements becomes an eight-node one, because CalculiX's four-node shell is far too stiff on such a
mesh. The nodes in the middle of the sides come from the same mesh divided twice in each direction.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsmcore.collapse.grid import Grid, build_grid
from dsmcore.collapse.imperfections import Imperfections, initial_shape
from dsmcore.collapse.supports import SUPPORTS, hinge_line
from dsmcore.sections.section import Section
from pipelines.simulate.show.lookup import AnalysedColumn

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

X, Y, Z = 1, 2, 3
"""The freedoms of translation. Those of rotation are 4, 5 and 6."""

_COLLAR_OVER_T = 5.0


class Term(NamedTuple):
    """One term of a linear constraint: a factor times a node's freedom."""

    node: int
    freedom: int
    factor: float


class DeckModel:
    """A column's nodes, eight-node elements and constraints, ready to be written as a deck.

    Nodes are rows of `points`. The first two stand for the bottom and the top end, and belong to no element.

    In each of `equations` the terms sum to zero, and the first one's freedom is eliminated. `held` lists the (node,
    freedom) pairs that cannot move.
    """

    def __init__(self, analysed: AnalysedColumn, imperfections: Imperfections) -> None:
        job, result, column = analysed.job, analysed.result, analysed.job.column
        coarse = build_grid(column, False, job.refinement, corners=result.corners, bays=result.braces)
        grid = build_grid(column, False, 2 * job.refinement, corners=result.corners, bays=result.braces)
        self._section, self._eccentricity = grid.cross.section, job.eccentricity or 0.0
        ends = [[0.0, 0.0, 0.0], [0.0, 0.0, column.L]]
        self.points = np.vstack([ends, grid.nodes + initial_shape(column, grid, imperfections)[:, :3]])
        self.elements = np.empty((0, 8), dtype=np.int64)
        self.thickness = np.empty(0)
        self.equations: list[list[Term]] = []
        self.held = [(0, Z)]

        node = _node_table(grid) + len(ends)
        rings = grid.ring[grid.quads[:, 0]]
        first = (rings % 2 == 0) & (grid.strip % 2 == 0)
        self._add_elements(node, rings[first], grid.strip[first])
        for one, other in node[2 * coarse.ring[coarse.braces], grid.line[grid.braces[:1]]]:
            self.equations.append([Term(one, Y, 1.0), Term(other, Y, 1.0)])
            self.held += [(one, X), (other, X)]
        for end, (support, ring) in enumerate(zip(SUPPORTS[column.ends], node[[0, -1]], strict=True)):
            if support == "plate":
                self._clamp(end, ring)
            elif support in ("pinned", "free"):
                self._load_evenly(end, ring, held=support == "pinned")
            else:
                self._hinge(end, ring, support)

    def _add_elements(self, node: Ints, ring: Ints, strip: Ints) -> None:
        """Add the elements that start at these rings and strips, and span two of each. `node` is by [ring, line]."""
        ends = self._section._ends
        left, middle, right = ends[strip, 0], ends[strip, 1], ends[strip + 1, 1]
        corners = [(0, left), (0, right), (2, right), (2, left)]
        sides = [(0, middle), (1, right), (2, middle), (1, left)]
        added = np.column_stack([node[ring + along, line] for along, line in corners + sides])
        self.elements = np.vstack([self.elements, added])
        self.thickness = np.append(self.thickness, self._section._thickness[strip])

    def _clamp(self, end: int, ring: Ints) -> None:
        """Fix an end's nodes to a plate that can only move along the column."""
        self.held += [(node, freedom) for node in ring for freedom in (X, Y, 4, 5, 6)]
        self.equations += [[Term(node, Z, 1.0), Term(end, Z, -1.0)] for node in ring]

    def _load_evenly(self, end: int, ring: Ints, held: bool) -> None:
        """Load an end with a uniform stress. If `held`, its nodes cannot move sideways.

        The mean movement by area is tied to the end node, which leaves the section free to warp.
        """
        shares = _area_shares(self._section)
        self.equations.append([*(Term(node, Z, shares[k]) for k, node in enumerate(ring)), Term(end, Z, -1.0)])
        if held:
            self.held += [(node, freedom) for node in ring for freedom in (X, Y)]

    def _hinge(self, end: int, ring: Ints, support: str) -> None:
        """Hinge an end, by a short collar of elements beyond it that turns as a rigid body.

        The end node's freedom X is the collar's rotation. The collar clamps the walls to the hinged plate. CalculiX
        ignores equations between a shell's rotations.
        """
        reach = _COLLAR_OVER_T * self._section._thickness.max() * (1 if end else -1)
        middle, outer = len(self.points) + np.arange(2 * len(ring)).reshape(2, -1)
        self.points = np.vstack([self.points, *(self.points[ring] + [0, 0, z] for z in (reach / 2, reach))])
        strips = np.arange(0, len(self._section._ends), 2)
        self._add_elements(np.array([ring, middle, outer] if end else [outer, middle, ring]), 0 * strips, strips)
        centre, hinge = hinge_line(self._section, support, self._eccentricity)
        for node in np.unique(self.elements[-len(strips) :]):
            turned = np.cross(hinge, self.points[node] - [*centre, self.points[end, 2]])
            for freedom, lever in zip((X, Y, Z), turned, strict=True):
                terms = [Term(end, X, -lever)] if abs(lever) > 1e-9 else []
                if freedom == Z:
                    terms.append(Term(end, Z, -1.0))
                if terms:
                    self.equations.append([Term(node, freedom, 1.0), *terms])
                else:
                    self.held.append((node, freedom))


def _node_table(grid: Grid) -> Ints:
    """The node at each [ring, line] of the grid, or −1 in a hole."""
    table = np.full((len(grid.stations), len(grid.cross.section.nodes)), -1)
    table[grid.ring, grid.line] = np.arange(len(grid.nodes))
    return table


def _area_shares(section: Section) -> Floats:
    """Each node's share of a uniform stress: 1/6, 2/3 and 1/6 across an element."""
    areas, ends = np.zeros(len(section.nodes)), section._ends
    whole = (section._width * section._thickness).reshape(-1, 2).sum(axis=1)
    for nodes, share in ((ends[::2, 0], 1 / 6), (ends[::2, 1], 2 / 3), (ends[1::2, 1], 1 / 6)):
        np.add.at(areas, nodes, share * whole)
    return areas / areas.sum()
