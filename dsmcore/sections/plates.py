"""The plates of an outline, measured as a code's limits ask. A plate is one flat, or flats in line with stiffeners."""

from __future__ import annotations

import math
from typing import NamedTuple

from dsmcore.sections.outline import CHAMFER, Outline


class PlateSizes(NamedTuple):
    """The sizes of an outline's plates, as `dsmcore.quantities` defines them. A kind that it lacks measures 0."""

    w_stiffened: float = math.nan
    w_edge_stiffened: float = math.nan
    w_unstiffened: float = math.nan
    lip_over_flange: float = math.nan
    stiffeners_in_web: float = 0.0
    stiffeners_in_flange: float = 0.0


def plate_sizes(outline: Outline) -> PlateSizes:
    """Sort an unbranched outline's plates by how their edges are held, and measure the widest of each kind.

    The first and the last have a free edge. A flange, and any other plate beside one of those two, is held by a lip.
    The exception is the web of a section of three plates.
    """
    walls = outline.walls
    panels = dict.fromkeys(outline.panel(k) for k, wall in enumerate(walls) if wall.role != CHAMFER)
    first, *inner, last = panels
    beside_edges = [inner[0], inner[-1]] if len(inner) > 1 else []
    lipped = [plate for plate in inner if plate in beside_edges or walls[plate.start].role == "flange"]
    stiffened = [plate for plate in inner if plate not in lipped]
    lip_ratios = [
        overall_width(outline, edge) / overall_width(outline, flange)
        for edge, flange in zip((first, last), beside_edges, strict=False)
        if walls[edge.start].role == "lip" or len(inner) == 2  # a lipped angle's roles start from one of its legs
    ]
    return PlateSizes(
        w_stiffened=max((flat_width(outline, plate) for plate in stiffened), default=0.0),
        w_edge_stiffened=max((flat_width(outline, plate) for plate in lipped), default=0.0),
        w_unstiffened=max(flat_width(outline, first), flat_width(outline, last)),
        lip_over_flange=max(lip_ratios, default=0.0),
        stiffeners_in_web=max((_stiffeners(outline, plate) for plate in stiffened), default=0),
        stiffeners_in_flange=max((_stiffeners(outline, plate) for plate in lipped), default=0),
    )


def overall_width(outline: Outline, plate: range) -> float:
    """A plate's width out to out. `plate` indexes the outline's walls."""
    first, last = outline.walls[plate.start], outline.walls[plate.stop - 1]
    if first is last:
        return first.overall
    return _chord(outline, plate) + first.t / 2 * (math.tan(first.turns[0] / 2) + math.tan(last.turns[1] / 2))


def flat_width(outline: Outline, plate: range) -> float:
    """A plate's width between the bends at its two edges, with any stiffeners in it."""
    first, last = outline.walls[plate.start], outline.walls[plate.stop - 1]
    return _chord(outline, plate) - outline.setbacks(first)[0] - outline.setbacks(last)[1]


def _chord(outline: Outline, plate: range) -> float:
    first, last = outline.walls[plate.start], outline.walls[plate.stop - 1]
    return math.dist(outline.points[first.points[0]], outline.points[last.points[-1]])


def _stiffeners(outline: Outline, plate: range) -> int:
    """The number of stiffeners in a plate: one less than that of the flats which lie in the plate's own plane."""
    flats = [[complex(*outline.points[k]) for k in outline.walls[index].points] for index in plate]
    start, chord = flats[0][0], flats[-1][-1] - flats[0][0]
    offsets = [max(abs(((point - start) / chord).imag) * abs(chord) for point in flat) for flat in flats]
    return max(sum(offset < outline.walls[0].t / 2 for offset in offsets) - 1, 0)
