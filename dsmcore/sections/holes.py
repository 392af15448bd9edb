"""Rows of equal holes along a column, and the openings that they cut in the cross-section."""

from __future__ import annotations

import itertools
import math
import operator
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsmcore.sections.outline import Outline, Wall
from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import require_one_of, require_positive

Flats = tuple[int, ...]
Offset = float | tuple[float, ...] | None

HOLE_SHAPES = ("circular", "rectangular", "slotted")
HOLE_LOCATIONS = ("web", "flanges")
MAX_ACROSS = 20
"""The most holes side by side in one flat."""


@dataclass(frozen=True, kw_only=True)
class Holes:
    """Equal holes in one or more rows along a column, centred on its mid-length. Sizes are in mm.

    A flat is one straight piece of the section between folds. Flats are counted from 1 along the outline, so a lipped
    channel's web is flat 3. The holes of all rows stand side by side: rows are not staggered.

    Args:
        shape: "circular", "rectangular" or "slotted". A slot has half circles at its ends.
        width: Size of a hole across the column.
        length: Size of a hole along the column.
        spacing: Distance between the centres of holes along the column. The default, None, is one hole in each row.
        location: "web" (the default), or "flanges" for holes in each.
        wall: The flats that hold the holes, in place of `location`. A flat is named once for each of its rows.
        offset: Distance of a row from the middle of its flat, in the direction of the outline. Give one number for all
            rows, or one for each. Where two holed flats are equally far from the two ends of the outline, as a
            channel's flanges are, the second mirrors the first.
        across: The number of rows side by side in each holed flat, centred on `offset`. The default is one.
        gauge: Distance between the centres of those rows. By default they are evenly spread, with as much steel
            between them as beside them.

    Raises:
        SectionError: If a size is not positive, holes overlap, or the arguments disagree. `Column` checks that the
            holes fit the section.

    Example:
        >>> import dsmcore
        >>> two_rows = dsmcore.Holes(shape="circular", width=14, length=14, spacing=50, across=2, gauge=44)
        >>> two_rows.count(1200)  # in each row
        24
    """

    shape: str
    width: float
    length: float
    spacing: float | None = None
    location: str = "web"
    wall: tuple[int, ...] | None = None
    offset: float | tuple[float, ...] | None = None
    across: int | None = None
    gauge: float | None = None

    def __post_init__(self) -> None:
        require_one_of("hole_shape", self.shape, HOLE_SHAPES)
        require_one_of("hole_location", self.location, HOLE_LOCATIONS)
        require_positive("hole_width", self.width)
        require_positive("hole_length", self.length)
        # One layout has one form, so that equal holes compare, hash and print alike.
        wall, offset = _places(self.wall, self.offset)
        across, gauge = _rows(self.across, self.gauge, _most_in_a_flat(wall, offset))
        for name, value in {"wall": wall, "offset": offset, "across": across, "gauge": gauge}.items():
            object.__setattr__(self, name, value)
        if gauge is not None and gauge <= self.width:
            raise SectionError(f"holes {self.width:g} mm wide overlap at a gauge of {gauge:g} mm", "hole_gauge")
        if self.shape == "circular" and not math.isclose(self.width, self.length, rel_tol=1e-6):
            raise SectionError(
                f"a circular hole cannot be {self.width:g} mm wide and {self.length:g} mm long", "hole_length"
            )
        if self.spacing is not None:
            require_positive("hole_spacing", self.spacing)
            if self.spacing <= self.length:
                raise SectionError(
                    f"holes {self.length:g} mm long overlap at a spacing of {self.spacing:g} mm", "hole_spacing"
                )

    def count(self, L: float) -> int:
        """Count the holes in one row along a column.

        Args:
            L: The column's length, in mm.

        Returns:
            ⌊L/spacing⌋, and at least 1. Without a `spacing` it is 1.

        Example:
            >>> dsmcore.Holes(shape="circular", width=20, length=20, spacing=300).count(1000)
            3
        """
        return 1 if self.spacing is None else int(hole_count(L, self.spacing))

    def centres(self, L: float) -> tuple[float, ...]:
        """Locate the holes of one row along a column. The row is centred on mid-length.

        Args:
            L: The column's length, in mm.

        Returns:
            The distance of each hole's centre from the end of the column, in mm and in rising order.

        Example:
            >>> dsmcore.Holes(shape="circular", width=20, length=20, spacing=300).centres(1000)
            (200.0, 500.0, 800.0)
        """
        n = self.count(L)
        return tuple(L / 2 + (k - (n - 1) / 2) * (self.spacing or 0.0) for k in range(n))


def hole_count(L: ArrayLike, spacing: ArrayLike) -> NDArray[np.float64]:
    """The number of holes in a row: ⌊L/spacing⌋ and at least 1, which is also the count for a spacing of NaN.

    A whole number of spacings is not lost to the rounding of a unit conversion.
    """
    return np.fmax(np.floor(np.divide(L, spacing) + 1e-9), 1.0)


def _places(wall: Flats | int | None, offset: Offset) -> tuple[Flats | None, Offset]:
    """Normalise `wall` and `offset`: the flats in order, with one offset if all rows share it, else one for each."""
    offsets = _offsets(offset)
    shared = offsets[0] if isinstance(offset, Iterable) else offset
    if wall is None:
        return None, (tuple(sorted(offsets)) if len(offsets) > 1 else shared)
    flats = _flat_numbers(wall)
    if len(flats) == 1 and len(offsets) > 1:
        flats *= len(offsets)
    if len(offsets) > 1 and len(offsets) != len(flats):
        message = f"hole_wall names {len(flats)} rows of holes, and hole_offset has {len(offsets)} offsets"
        raise SectionError(f"{message}: give one offset for each", "hole_offset")
    if len(set(offsets)) <= 1:
        return tuple(sorted(flats)), shared
    rows = sorted(zip(flats, offsets, strict=True))
    return tuple(flat for flat, _ in rows), tuple(distance for _, distance in rows)


def _flat_numbers(given: int | Iterable[int]) -> list[int]:
    try:
        numbers = list(map(operator.index, given if isinstance(given, Iterable) else [given]))
    except TypeError:
        numbers = []
    if not numbers or min(numbers) < 1:
        raise SectionError(f"hole_wall is {given!r}, and must list flats by number, from 1", "hole_wall")
    return numbers


def _offsets(given: Offset) -> list[float]:
    """The given offset, or offsets, as a list of finite floats. None gives an empty list."""
    if given is None:
        return []
    try:
        offsets = list(map(float, given if isinstance(given, Iterable) else [given]))
    except (TypeError, ValueError):
        offsets = []
    if isinstance(given, str) or not offsets or not all(map(math.isfinite, offsets)):
        raise SectionError(f"hole_offset is {given!r}, and must be finite: a number, or a list of them", "hole_offset")
    return offsets


def _most_in_a_flat(wall: Flats | None, offset: Offset) -> int:
    """The most rows that the lists of flats and offsets put in one flat."""
    if wall is None:
        most = len(offset) if isinstance(offset, tuple) else 1
    else:
        flat, most = Counter(wall).most_common(1)[0]
        if most > 1 and not isinstance(offset, tuple):
            raise SectionError(
                f"hole_wall names flat {flat} more than once: give hole_offset a different offset for each hole, "
                f"or name the flat once and set holes_across to {most}",
                "hole_wall",
            )
    if most > MAX_ACROSS:
        raise SectionError(f"a flat has {most} rows of holes, and the limit is {MAX_ACROSS}", "hole_offset")
    return most


def _rows(across: int | None, gauge: float | None, listed: int) -> tuple[int | None, float | None]:
    """Check and normalise `across` and `gauge`. They become None where they add no row to those `listed` by offset."""
    if across is not None and across not in range(1, MAX_ACROSS + 1):
        raise SectionError(f"holes_across is {across}, and must be a whole number, 1 to {MAX_ACROSS}", "holes_across")
    if gauge is not None:
        require_positive("hole_gauge", gauge)
    if listed > 1:
        if across not in (None, listed):
            raise SectionError(f"holes_across is {across:g}, but hole_offset puts {listed} in a flat", "holes_across")
        if gauge is not None:
            raise SectionError("give an offset for each hole, or hole_gauge, but not both", "hole_gauge")
        return None, None
    if across is None and gauge is not None:
        raise SectionError("hole_gauge needs holes_across, the number of rows that are this far apart", "hole_gauge")
    return (None, None) if across in (None, 1) else (int(across), gauge)


@dataclass(frozen=True)
class Opening:
    """One hole's cut through the cross-section, in mm.

    `wall` indexes `outline.walls`. `points` index the outline's points that bound the holed part of that wall: the two
    ends of one flat, or all the wall's points for holes placed by `location`, which are punched square to its chord.
    `clear_width` is the room in that part, and `offset` the centre's distance from its middle, toward the last point.
    """

    wall: int
    points: tuple[int, ...]
    clear_width: float
    width: float
    offset: float = 0.0

    def centre(self, outline: Outline) -> tuple[complex, complex]:
        """The centre, and the unit direction of the width, each as x + iy."""
        start, end = outline.tangent_points(outline.walls[self.wall], self.points[0], self.points[-1])
        along = (end - start) / abs(end - start)
        return (start + end) / 2 + self.offset * along, along


def openings(outline: Outline, holes: Holes) -> tuple[Opening, ...]:
    """One cut for each row of holes, in order along the outline."""
    found = []
    for flat, offset, mirrored in _holed_flats(outline, holes):
        count = holes.across or 1
        gauge = holes.gauge or (flat.clear_width + holes.width) / (count + 1)
        for k in range(count):
            distance = offset + (k - (count - 1) / 2) * gauge
            found.append(
                Opening(flat.wall, flat.points, flat.clear_width, flat.width, -distance if mirrored else distance)
            )
    return tuple(sorted(found, key=lambda cut: (cut.wall, cut.points, cut.offset)))


def _holed_flats(outline: Outline, holes: Holes) -> Iterator[tuple[Opening, float, bool]]:
    """For each offset: a cut at the middle of its flat, the offset, and whether that flat mirrors an earlier one."""
    offsets = holes.offset if isinstance(holes.offset, tuple) else (holes.offset or 0.0,)
    if holes.wall is None:
        for k, flat in enumerate(centred_openings(outline, holes.location, holes.width)):
            yield from ((flat, offset, k > 0) for offset in offsets)
        return
    flats = outline.flats
    if holes.wall[-1] > len(flats):
        raise SectionError(f"hole_wall is {holes.wall[-1]}, but the section has flats 1 to {len(flats)}", "hole_wall")
    for number, offset in zip(holes.wall, itertools.cycle(offsets)):
        index, i, j = flats[number - 1]
        wall = outline.walls[index]
        opposite = len(flats) + 1 - number  # the flat as far from the other end of the outline
        mirrored = opposite < number and opposite in holes.wall
        clear = math.dist(outline.points[i], outline.points[j]) - outline.margin(wall, i) - outline.margin(wall, j)
        yield Opening(index, (i, j), clear, holes.width), offset, mirrored


def centred_openings(outline: Outline, location: str, width: float) -> tuple[Opening, ...]:
    """A cut at the middle of the web, or of each flange."""
    return tuple(
        Opening(outline.walls.index(wall), wall.points, outline.clear_width(wall), width)
        for wall in holed_walls(outline, location)
    )


def by_flat(cuts: Sequence[Opening]) -> list[list[Opening]]:
    """Cuts that are in order along the outline, grouped by the flat that holds them."""
    return [list(group) for _, group in itertools.groupby(cuts, lambda cut: (cut.wall, cut.points))]


def least_gauge(cuts: Sequence[Opening]) -> float:
    """The least distance between the centres of two rows in one flat; infinite if no flat has two."""
    gauges = [second.offset - first.offset for flat in by_flat(cuts) for first, second in itertools.pairwise(flat)]
    return min(gauges, default=math.inf)


def holed_walls(outline: Outline, location: str) -> tuple[Wall, ...]:
    """The walls that holes at this location pierce."""
    if location == "web" and outline.set_back is not None:
        return (outline.walls[outline.set_back],)
    role = "web" if location == "web" else "flange"
    return tuple(wall for wall in outline.walls if wall.role == role)


def require_fit(outline: Outline, holes: Holes, L: float) -> None:
    """Refuse holes that their wall or their column cannot hold."""
    junctions = {point for wall in outline.walls for point in (wall.points[0], wall.points[-1])}
    cuts = openings(outline, holes)
    if not cuts:
        raise SectionError(f"the section has no {holes.location}: name the holed flats in hole_wall", "hole_location")
    if holes.wall is None and any(len(outline.panel(cut.wall)) > 1 and cut.wall != outline.set_back for cut in cuts):
        message = f"a stiffener splits the {holes.location} into several flats: name the holed ones in hole_wall"
        raise SectionError(message, "hole_location")
    for flat in by_flat(cuts):
        cut = flat[0]
        if junctions.intersection(cut.points[1:-1]):
            raise SectionError("a hole at the middle of this flange would cut it from the web", "hole_location")
        if holes.wall is None:
            _require_room(flat, holes, f"the {outline.walls[cut.wall].role}, whose flat")
        else:
            _require_room(flat, holes, f"flat {outline.flats.index((cut.wall, *cut.points)) + 1}, which")
    if holes.length >= L:
        raise SectionError(f"a hole {holes.length:g} mm long does not fit a column of {L:g} mm", "hole_length")


def _require_room(cuts: list[Opening], holes: Holes, place: str) -> None:
    """Refuse the cuts of one flat if they overlap or pass its edge. `place` names the flat."""
    count = len(cuts)
    width = holes.width
    room = max(cuts[0].clear_width, 0.0)
    place = f"{place} is {room:g} mm wide"
    if width >= room:
        raise SectionError(f"a hole {width:g} mm wide does not fit {place}", "hole_width")
    if count * width >= room:
        field = "holes_across" if holes.across else "hole_width"
        raise SectionError(f"{count} holes {width:g} mm wide do not fit across {place}", field)
    if least_gauge(cuts) <= width:
        raise SectionError(f"holes {width:g} mm wide overlap at {least_gauge(cuts):g} mm between rows", "hole_offset")
    if holes.gauge and (count - 1) * holes.gauge + width >= room:
        raise SectionError(
            f"{count} holes {width:g} mm wide at a gauge of {holes.gauge:g} mm do not fit {place}: "
            f"the gauge must be under {(room - width) / (count - 1):g} mm",
            "hole_gauge",
        )
    farthest = max(abs(cut.offset) for cut in cuts)
    if width + 2 * farthest >= room:
        raise SectionError(
            f"a hole {width:g} mm wide and {farthest:g} mm off centre does not fit {place}: "
            f"the offset must be under {(room - width) / 2:g} mm",
            "hole_offset",
        )
