"""The sharp-cornered centreline of a section, as named walls, and the radius that rounds its bends."""

from __future__ import annotations

import cmath
import itertools
import math
from dataclasses import dataclass

from dsmcore.sections.section import SectionError

Point = tuple[float, float]

CHAMFER = "chamfer"
"""The role of a narrow flat that cuts off a corner of a custom outline."""


@dataclass(frozen=True)
class Wall:
    """A web, flange, lip or return; in a custom outline also a slope between web and flange, or a chamfer.

    `points` index the outline's points: its two ends, and between them the folds of a stiffener, or the junction where
    a web meets an I-section's flange. `turns` are the bends at its ends in radians, 0 at a free edge or a junction.
    `field` is the input dimension that sets its width, and `overall` that width out to out. `radii` are the
    centreline radii of its two bends, where they are not the outline's.
    """

    role: str
    field: str
    points: tuple[int, ...]
    t: float
    overall: float
    turns: tuple[float, float]
    radii: tuple[float, float] | None = None


@dataclass(frozen=True)
class Outline:
    """A section's centreline with sharp corners, as points and the walls between them.

    Walls are in order along the section. The web lies on x = 0, from y = 0 up; `radius` is on the centreline.

    Only the bends between walls are rounded: the folds of a V and the junctions of an I-section stay sharp.
    `panels` are the runs of walls, by index, that make one plate with a stiffener in it. Only a sigma and a custom
    outline have any, since each of their flats is a wall. `set_back` is the wall that takes a sigma's web holes.
    """

    points: tuple[Point, ...]
    walls: tuple[Wall, ...]
    radius: float
    panels: tuple[range, ...] = ()
    set_back: int | None = None

    def panel(self, index: int) -> range:
        """The walls that make one plate with this one, itself included."""
        return next((panel for panel in self.panels if index in panel), range(index, index + 1))

    def is_stiffened(self, index: int) -> bool:
        """Whether this wall has a stiffener folded into it, or is part of a plate that has."""
        wall = self.walls[index]
        return len(self.panel(index)) > 1 or (len(wall.points) > 2 and any(wall.turns))

    def stiffener_points(self) -> list[int]:
        """The points that are folds of a stiffener within a plate."""
        found = [point for wall in self.walls if any(wall.turns) for point in wall.points[1:-1]]
        return found + [self.walls[index].points[0] for panel in self.panels for index in panel[1:]]

    def chord(self, wall: Wall) -> float:
        """Centreline width of a wall from corner to corner."""
        return math.dist(self.points[wall.points[0]], self.points[wall.points[-1]])

    def radii(self, wall: Wall) -> tuple[float, float]:
        """Centreline radius of the bend at each end of a wall."""
        return wall.radii or (self.radius, self.radius)

    def setbacks(self, wall: Wall) -> tuple[float, float]:
        """r·tan(θ/2) at each end: how much of the chord the rounded bends take."""
        first, last = self.radii(wall)
        return first * math.tan(wall.turns[0] / 2), last * math.tan(wall.turns[1] / 2)

    def flat(self, wall: Wall) -> float:
        """Width between the tangent points of the bends."""
        return self.chord(wall) - sum(self.setbacks(wall))

    def clear_width(self, wall: Wall) -> float:
        """The flat width that a hole is measured against.

        It is the overall width less max(R, t)·tan(θ/2) at each bend, or for an I-section's web less both flanges.
        """
        ends = {wall.points[0], wall.points[-1]}
        flanges = sum(other.t for other in self.walls if ends.intersection(other.points[1:-1]))
        if wall.radii:
            return self.chord(wall) - self.margin(wall, wall.points[0]) - self.margin(wall, wall.points[-1])
        bend = max(self.radius + wall.t / 2, wall.t)
        return wall.overall - bend * sum(math.tan(turn / 2) for turn in wall.turns) - flanges

    @property
    def flats(self) -> tuple[tuple[int, int, int], ...]:
        """Each straight piece between folds, in order: its wall's index, and the points at its two ends."""
        return tuple((k, i, j) for k, wall in enumerate(self.walls) for i, j in itertools.pairwise(wall.points))

    def tangent_points(self, wall: Wall, first: int, last: int) -> tuple[complex, complex]:
        """Two of a wall's points as x + iy, each moved inward to its bend's tangent point if it ends the wall."""
        start = complex(*self.points[first])
        end = complex(*self.points[last])
        along = (end - start) / abs(end - start)
        at_first, at_last = self.setbacks(wall)
        before = at_first if first == wall.points[0] else 0.0
        after = at_last if last == wall.points[-1] else 0.0
        return start + along * before, end - along * after

    def margin(self, wall: Wall, point: int) -> float:
        """How much of a flat of this wall is taken, at one of its points, by the bend or the junction there."""
        if point in (wall.points[0], wall.points[-1]):
            end = 1 if point == wall.points[-1] else 0
            crossing = sum(other.t for other in self.walls if point in other.points[1:-1])
            return max(self.radii(wall)[end], wall.t / 2) * math.tan(wall.turns[end] / 2) + crossing / 2
        k = wall.points.index(point)
        before, at, after = (complex(*self.points[i]) for i in wall.points[k - 1 : k + 2])
        joining = sum(other.t for other in self.walls if point in (other.points[0], other.points[-1]))
        return wall.t / 2 * math.tan(abs(cmath.phase((after - at) / (at - before))) / 2) + joining / 2


def require_no_contact(outline: Outline) -> None:
    """Refuse an outline whose centreline meets itself, as where two lips overlap."""
    pieces = [(wall, i, j) for wall in outline.walls for i, j in itertools.pairwise(wall.points)]
    near = 1e-6 * outline.walls[0].t
    for (first, a, b), (second, c, d) in itertools.combinations(pieces, 2):
        if {a, b}.isdisjoint({c, d}) and gap(*(outline.points[k] for k in (a, b, c, d))) < near:
            blamed = min(first, second, key=lambda wall: wall.overall)
            raise SectionError(
                f"the {first.role} ({first.field} = {first.overall:g} mm) runs into the "
                f"{second.role} ({second.field} = {second.overall:g} mm)",
                blamed.field,
            )


def gap(a: Point, b: Point, c: Point, d: Point) -> float:
    """Least distance between the segments ab and cd."""
    p = complex(*a)
    q = complex(*b)
    r = complex(*c)
    s = complex(*d)

    def straddles(start: complex, end: complex, one: complex, other: complex) -> bool:
        return ((one - start) / (end - start)).imag * ((other - start) / (end - start)).imag < -1e-18

    def distance(start: complex, end: complex, point: complex) -> float:
        along = min(max(((point - start) / (end - start)).real, 0.0), 1.0)
        return abs(point - start - along * (end - start))

    if straddles(p, q, r, s) and straddles(r, s, p, q):
        return 0.0
    return min(distance(p, q, r), distance(p, q, s), distance(r, s, p), distance(r, s, q))
