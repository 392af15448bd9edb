"""An open section of one thickness, from the points of its centreline.

Each flat becomes a wall, and gets the role that it would have in a template. The middle plate is the web, the first
plate on either side that stands well out of the web's plane is a flange, and then come the lips and their returns.
A plate is one flat, or flats in line with a stiffener between them.
"""

from __future__ import annotations

import cmath
import itertools
import math
from dataclasses import replace

from dsmcore.sections.folds import folds_of, turns
from dsmcore.sections.outline import CHAMFER, Outline, Wall, gap
from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import Shape

MAX_FLATS = 30
"""The solver's time grows with the cube of their number, to some seconds at this one."""

LEAST_SIZE, GREATEST_SIZE = 4, 2000
"""The greatest distance between two folds, in thicknesses."""

_FOLDED_BACK = math.radians(175)
_FLANGE_ANGLE = math.radians(55)
_CHAMFER, _CHAMFER_TURN = 0.2, math.radians(140)
_STIFFENER_FLATS, _STIFFENER_DEPTH = (2, 3, 4), 0.3


def custom(shape: Shape) -> Outline:
    """Draw the `Outline` of a custom shape from its points.

    The outline is turned, and mirrored if need be, so that it lies as a template does. Its order stays.
    """
    t = shape.t
    points = _distinct_points(shape)
    radius = max(shape.R - t / 2, 0.0)
    folds = folds_of(points, t, bends=not radius)
    corners = [fold.at for fold in folds]
    _require_open_section(corners, t)
    turn = turns(corners)
    radii = _fitted_radii(corners, turn, [fold.radius or radius for fold in folds], shape)
    plates = _plates(corners, t)
    roles, web = _roles(corners, plates, _chamfers(corners, turn))
    radii_from_points = not radius and any(radii)
    walls = []
    for k, (start, end) in enumerate(itertools.pairwise(corners)):
        ends = abs(turn[k]), abs(turn[k + 1])
        overall = abs(end - start) + t / 2 * sum(math.tan(bend / 2) for bend in ends)
        own_radii = (radii[k], radii[k + 1]) if radii_from_points else None
        walls.append(Wall(roles[k], "outline", (k, k + 1), t, overall, ends, own_radii))

    # Put the web on the y axis, from the origin up. Mirror the section if its flange then points toward negative x.
    chord = corners[web.stop] - corners[web.start]
    placed = [(corner - corners[web.start]) * 1j * abs(chord) / chord for corner in corners]
    side = -1 if (turn[web.stop] or turn[web.start]) > 0 else 1
    panels = tuple(plate for plate in plates if len(plate) > 1)
    return Outline(tuple((side * point.real, point.imag) for point in placed), tuple(walls), max(radii), panels)


def _outline_error(message: str) -> SectionError:
    return SectionError(message, "outline")


def _format_point(point: complex) -> str:
    """A point as "(x, y)", for a message. Adding 0.0 turns −0 into 0."""
    return f"({round(point.real, 3) + 0.0:g}, {round(point.imag, 3) + 0.0:g})"


def _distinct_points(shape: Shape) -> list[complex]:
    if shape.outline is None:
        raise _outline_error("a custom section needs an outline: the x and y of its ends and folds, in order")
    points: list[complex] = []
    for x, y in shape.outline:
        if not points or abs(complex(x, y) - points[-1]) > 1e-4 * shape.t:
            points.append(complex(x, y))
    if len(points) < 3:
        raise _outline_error("the outline needs three distinct points or more: two ends, and a fold between them")
    if abs(points[-1] - points[0]) < shape.t / 100:
        raise _outline_error("the outline is closed, since it ends where it starts: only open sections can be analysed")
    return points


def _require_open_section(corners: list[complex], t: float) -> None:
    flats = list(itertools.pairwise(corners))
    if len(flats) < 2:
        raise _outline_error("the outline is one straight line, and a section needs a fold")
    if len(flats) > MAX_FLATS:
        raise _outline_error(f"the outline has {len(flats)} flats, and the limit is {MAX_FLATS}")
    size = max(abs(a - b) for a, b in itertools.combinations(corners, 2))
    if not LEAST_SIZE * t <= size <= GREATEST_SIZE * t:
        raise _outline_error(
            f"the outline is {size:.4g} mm across, and at t = {t:g} mm must be {LEAST_SIZE} to {GREATEST_SIZE:,} "
            "thicknesses: check the units of both"
        )
    for number, (start, end) in enumerate(flats, start=1):
        if abs(end - start) < t / 2:
            raise _outline_error(
                f"flat {number} of the outline, from {_format_point(start)}, is narrower than half the thickness: "
                "give each bend as one fold, and R to round it"
            )
    for corner, turn in zip(corners, turns(corners), strict=True):
        if abs(turn) > _FOLDED_BACK:
            raise _outline_error(
                f"the outline doubles back at {_format_point(corner)}: give a hem as two folds, at least t apart"
            )
    for (i, first), (j, second) in itertools.combinations(enumerate(flats, start=1), 2):
        if j > i + 1 and gap(*((point.real, point.imag) for point in (*first, *second))) < t / 100:
            raise _outline_error(
                f"the outline crosses or touches itself, at flats {i} and {j}: only open sections can be analysed"
            )


def _fitted_radii(corners: list[complex], turn: list[float], radii: list[float], shape: Shape) -> list[float]:
    """The radius at each corner. Bends that were found from their chords may overlap by a rounding error."""
    radii = [radius if bend else 0.0 for radius, bend in zip(radii, turn, strict=True)]
    for k, (start, end) in enumerate(itertools.pairwise(corners)):
        width = abs(end - start)
        taken = sum(radii[i] * math.tan(abs(turn[i]) / 2) for i in (k, k + 1))
        if taken > width + 1e-9 * shape.t:
            if shape.t / 2 < shape.R:
                message = f"flat {k + 1} of the outline is {width:.4g} mm wide, too narrow for R = {shape.R:g} mm"
                raise SectionError(message, "R")
            radii[k], radii[k + 1] = radii[k] * width / taken, radii[k + 1] * width / taken
    return radii


def _plates(corners: list[complex], t: float) -> list[range]:
    """The flats of each plate. A flat with a free edge ends no stiffener, or a hat would be one plate."""
    count = len(corners) - 1

    def in_line(i: int, j: int) -> bool:
        """Whether flat j carries on the line of flat i, with only a shallow stiffener between them."""
        along = corners[i + 1] - corners[i]
        # The corners in the axes of flat i: the real part runs along it, and the imaginary part across.
        local = [(corner - corners[i]) * abs(along) / along for corner in corners[i : j + 2]]
        level = max(abs(local[-2].imag), abs(local[-1].imag)) < t / 2
        forward = local[1].real < local[-2].real < local[-1].real
        shallow = max(abs(point.imag) for point in local) < _STIFFENER_DEPTH * local[-1].real
        return level and forward and shallow

    def flat_beyond_stiffener(i: int) -> int | None:
        if i == 0:
            return None
        for flats_between in _STIFFENER_FLATS:
            j = i + flats_between + 1
            if j < count - 1 and in_line(i, j):
                return j
        return None

    plates = []
    start = last = 0
    while last < count:
        beyond = flat_beyond_stiffener(last)
        if beyond is None:
            plates.append(range(start, last + 1))
            start = last = last + 1
        else:
            last = beyond
    return plates


def _chamfers(corners: list[complex], turn: list[float]) -> set[int]:
    """The flats that only cut off a corner, alone or in a run. Like a rounded bend, they turn with it."""
    widths = [abs(end - start) for start, end in itertools.pairwise(corners)]
    found = set[int]()
    # A run is the flats from the corner `first` to the corner `last`. It never includes a flat with a free edge.
    runs = itertools.combinations(range(1, len(widths)), 2)
    longest_first = sorted(runs, key=lambda run: run[0] - run[1])
    for first, last in longest_first:
        neighbours = (widths[first - 1], widths[last])
        small = sum(widths[first:last]) < min(_CHAMFER * max(neighbours), min(neighbours))
        bends = turn[first : last + 1]
        total_turn = abs(sum(bends))
        turns_one_way = total_turn > sum(map(abs, bends)) - 1e-9
        clear_of_others = found.isdisjoint(range(first - 1, last + 1))
        if small and turns_one_way and total_turn < _CHAMFER_TURN and clear_of_others:
            found.update(range(first, last))
    return found


def _roles(corners: list[complex], plates: list[range], chamfers: set[int]) -> tuple[list[str], range]:
    """Each flat's role, and the flats of the web."""
    plates = [plate for plate in plates if not chamfers.issuperset(plate)]
    chords = [corners[plate.stop] - corners[plate.start] for plate in plates]

    # The web is the middle plate. An even number of plates has two, and the wider is taken; of equals, the later.
    middle_plates = (len(plates) // 2, (len(plates) - 1) // 2)
    web = max(middle_plates, key=lambda k: round(abs(chords[k]), 6))

    before_web = _roles_outward(chords[:web][::-1], chords[web])
    after_web = _roles_outward(chords[web + 1 :], chords[web])
    plate_roles = [*reversed(before_web), "web", *after_web]

    flat_roles: dict[int, str] = {}
    for plate, role in zip(plates, plate_roles, strict=True):
        flat_roles.update(dict.fromkeys(plate, role))
    flat_roles.update(dict.fromkeys(chamfers, CHAMFER))
    return [flat_roles[flat] for flat in sorted(flat_roles)], plates[web]


def _roles_outward(chords: list[complex], web_chord: complex) -> list[str]:
    """The roles of the plates on one side of the web, given in order from the web to the free edge.

    The flange is the first that stands well out of the web's plane, or the first of all if none does.
    """
    is_steep = [abs(math.sin(cmath.phase(chord / web_chord))) > math.sin(_FLANGE_ANGLE) for chord in chords]
    flange = is_steep.index(True) if any(is_steep) else 0
    roles = []
    for k in range(len(chords)):
        if k < flange:
            roles.append("slope")
        elif k == flange:
            roles.append("flange")
        elif k == flange + 1:
            roles.append("lip")
        else:
            roles.append("return")
    return roles


def without_chamfers(outline: Outline) -> Outline:
    """The sharp outline with the flats beside each chamfer drawn on until they meet."""
    kept = [wall for wall in outline.walls if wall.role != CHAMFER]
    if len(kept) == len(outline.walls):
        return outline
    lines = [[complex(*outline.points[k]) for k in wall.points] for wall in kept]
    corners = [lines[0][0]]
    for (a, b), (c, d) in itertools.pairwise(lines):
        # Where the line ab meets the line cd. After division by d − c, an imaginary part is a distance across cd.
        corners.append(b + (b - a) * ((c - b) / (d - c)).imag / ((b - a) / (d - c)).imag)
    corners.append(lines[-1][1])
    turn = [abs(bend) for bend in turns(corners)]
    walls = [replace(wall, points=(k, k + 1), turns=(turn[k], turn[k + 1]), radii=None) for k, wall in enumerate(kept)]
    return Outline(tuple((corner.real, corner.imag) for corner in corners), tuple(walls), 0.0)
