"""Joins a drawing's curves into chains, and gathers the chains that touch each other into figures."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pipelines.ingest.formats.section_files import contour
from pipelines.ingest.formats.section_files.centreline import place, section_file_error
from pipelines.ingest.formats.section_files.dxf import Polyline

MAX_CURVES = 3000

NEAR = 0.02
"""A line that comes this close to a section's end, as a share of the section's size, may be a part of it."""

Point = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Chain:
    """Curves joined end to end, up to a free end or a junction. It runs in the direction of the first one drawn."""

    line: shapely.LineString
    curves: tuple[Polyline, ...]

    @cached_property
    def points(self) -> contour.Points:
        return np.array(self.line.coords)

    @cached_property
    def piece_count(self) -> int:
        """The number of its straight pieces."""
        return len(self.line.simplify(1e-6 * self.line.length).coords) - 1


@dataclass(frozen=True, eq=False)
class Figure:
    """Chains that touch each other, and nothing else. A section is a figure of one chain."""

    chains: tuple[Chain, ...]

    @cached_property
    def lines(self) -> shapely.MultiLineString:
        return shapely.MultiLineString([chain.line for chain in self.chains])

    @property
    def curves(self) -> list[Polyline]:
        return list({id(curve): curve for chain in self.chains for curve in chain.curves}.values())

    @property
    def size(self) -> float:
        """The diagonal of the box round it."""
        return size_of(self.lines)

    @cached_property
    def kind(self) -> str:
        """What it is, in the words of a message."""
        if len(self.chains) > 1:
            return "branched or crossing lines"
        chain = self.chains[0]
        if chain.line.is_closed:
            return "a contour" if contour.is_thin(chain.points) else "a closed shape"
        return "a straight line" if chain.piece_count == 1 else "an open line"

    def describe(self) -> str:
        """Such as: an open line, 50 by 100, from (50, 15), on layer 0."""
        left, bottom, right, top = self.lines.bounds
        layers = list(dict.fromkeys(curve.layer for curve in self.curves))
        blocks = list(dict.fromkeys(curve.blocks[-1] for curve in self.curves if curve.blocks))
        words = [self.kind, f"{right - left:.4g} by {top - bottom:.4g}", f"from {place(self.chains[0].line.coords[0])}"]
        words.append("on layer " + " and ".join(repr(layer[:40]) for layer in layers[:3]))
        if blocks:
            words.append(f"in block {blocks[0][:40]!r}")
        return ", ".join(words)


def size_of(geometry: shapely.Geometry) -> float:
    """The diagonal of the box round a geometry."""
    left, bottom, right, top = geometry.bounds
    return float(np.hypot(right - left, top - bottom))


def chains_of(curves: Sequence[Polyline], gap: float) -> list[Chain]:
    """Join the curves whose ends are within `gap` of each other. A piece that is drawn twice counts once."""
    if len(curves) > MAX_CURVES:
        raise section_file_error(
            f"has over {MAX_CURVES:,} lines: name the section's layer or block in section_file_part"
        )
    drawn: dict[frozenset[Point], tuple[int, Point, Point]] = {}  # Each piece, with the position of its curve.
    for position, points in enumerate(_snapped(curves, gap)):
        for start, end in itertools.pairwise(points):
            if start != end:
                drawn.setdefault(frozenset((start, end)), (position, start, end))
    if not drawn:
        return []
    merged = shapely.line_merge(shapely.MultiLineString([(start, end) for _, start, end in drawn.values()]))
    chains = []
    for line in shapely.get_parts(merged):
        pieces = list(itertools.pairwise(line.coords))
        as_drawn = [drawn[frozenset(piece)] for piece in pieces]
        first = min(range(len(pieces)), key=lambda k: as_drawn[k][0])
        is_forward = as_drawn[first][1] == pieces[first][0]
        positions = sorted({position for position, _, _ in as_drawn})
        chains.append(Chain(line if is_forward else line.reverse(), tuple(curves[k] for k in positions)))
    return chains


def _snapped(curves: Sequence[Polyline], gap: float) -> list[list[Point]]:
    """Each curve's points, with ends that nearly meet moved to the one that was drawn first."""
    if not curves:
        return []
    same: dict[Point, Point] = {}  # Points that differ only by rounding errors become one.
    runs = [
        [same.setdefault((round(x * 1000 / gap), round(y * 1000 / gap)), (x, y)) for x, y in curve.points.tolist()]
        for curve in curves
    ]
    ends = list(dict.fromkeys(point for run in runs for point in (run[0], run[-1])))
    moved_to = {ends[k]: ends[group[0]] for group in _groups(shapely.points(ends), gap) for k in group}
    return [[moved_to.get(point, point) for point in run] for run in runs]


def _groups(geometries: Sequence[shapely.Geometry], gap: float) -> list[list[int]]:
    """The positions of the geometries in each group that is linked by distances of at most `gap`."""
    pairs = shapely.STRtree(geometries).query(geometries, predicate="dwithin", distance=gap)
    links = coo_array((np.ones(pairs.shape[1], bool), tuple(pairs)), shape=(len(geometries), len(geometries)))
    groups: dict[int, list[int]] = {}
    for position, label in enumerate(connected_components(links, directed=False)[1].tolist()):
        groups.setdefault(label, []).append(position)
    return list(groups.values())


def figures_of(chains: Sequence[Chain], gap: float) -> list[Figure]:
    """The figures, the longest first. An axis is a figure by itself, although it crosses another."""
    folded = [chain for chain in chains if chain.piece_count > 1]
    tree = shapely.STRtree([chain.line for chain in folded])
    axes, others = [], []
    for chain in chains:
        crossed = [folded[k] for k in tree.query(chain.line, "dwithin", gap)] if chain.piece_count == 1 else []
        if crossed and all(is_axis(chain, other) for other in crossed):
            axes.append(Figure((chain,)))
        else:
            others.append(chain)
    groups = _groups([chain.line for chain in others], gap) if others else []
    figures = [Figure(tuple(others[k] for k in group)) for group in groups]
    return sorted([*figures, *axes], key=lambda figure: -figure.lines.length)


def is_axis(chain: Chain, shape: Chain) -> bool:
    """Whether a chain is a straight line that runs right through a shape, and well clear of that shape's ends."""
    near = NEAR * size_of(shape.line)
    if chain.piece_count > 1 or shapely.dwithin(chain.line.boundary, shape.line.convex_hull, near / 4):
        return False
    return not shapely.dwithin(chain.line, shape.line.boundary, near)
