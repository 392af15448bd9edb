"""Which point of a section's signature curve is its local load, and which its distortional load.

The pure modes of the sharp-cornered outline say at what half-wavelength each mode lives. The load is always read on the
real section's curve: at its own minimum if it has one there, else at the pure mode's half-wavelength. For the
distortional load that curve is the `Branch`, which leaves the signature curve where a global mode lies lower.
`blending` passes from one rule to the other without a step.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dsmcore.buckling.blending import WINDOW, Weighted, apart, least_stress, readings, shares_of_least, weighted_minima
from dsmcore.buckling.branch import Branch
from dsmcore.buckling.modes import nodal_mode
from dsmcore.buckling.pure import PureModes
from dsmcore.buckling.shares import Shares, Splitter
from dsmcore.buckling.signature import Curve, Point
from dsmcore.buckling.strips.tree import Tree, X, Y
from dsmcore.sections.custom import without_chamfers
from dsmcore.sections.holes import Opening
from dsmcore.sections.mesh import Mesh, mesh
from dsmcore.sections.outline import Outline, Wall
from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import Shape
from dsmcore.sections.templates import outline

ARC_STRIPS = 6

STEP = 1.04
"""The ratio of neighbouring half-wavelengths in the search for minima."""

STEEP = -0.5
"""A curve that falls faster than this, in d ln σ / d ln L, is on its way to Euler's −2."""


@dataclass(frozen=True)
class Reading:
    """A half-wavelength, its stress in units of E, the rule that chose it, and any doubts about it."""

    length: float
    stress: float
    rule: str
    flags: tuple[str, ...] = ()


def default_mesh(drawn: Outline, refine: int = 1, openings: Sequence[Opening] = ()) -> Mesh:
    """Six to ten strips to a straight piece, by its width, and six chords to a bend; all times `refine`."""
    widest = max(drawn.chord(wall) for wall in drawn.walls)

    def divisions(wall: Wall, width: float) -> int:
        return refine * min(max(6, math.ceil(9.9 * width / widest)), math.ceil(3 * width / wall.t))

    return mesh(drawn, divisions, arc_strips=ARC_STRIPS * refine, openings=openings)


class Identified:
    """A shape's mesh, its curve, and its `local` and `distortional` readings, None where it has no such mode.

    A plain angle has neither: its legs' buckling is the member's twisting, which depends on the member's length.
    `distortional_points` holds the point of `branch` for each distortional mode: a stiffened section may have several.

    Without `blend`, a reading is at a minimum however shallow that is, and else at the pure half-wavelength. The shell
    model's imperfections and the designs of the stored studies are defined by those readings.
    """

    def __init__(self, shape: Shape, nu: float, refine: int = 1, *, blend: bool = True) -> None:
        self.outline = outline(shape)
        self.mesh = default_mesh(self.outline, refine)
        self.curve = Curve(Tree.of(self.mesh.section), nu)
        self.pure = PureModes(without_chamfers(self.outline), nu)
        self.pure_local = self.pure.local_minima()
        self.pure_distortional = self.pure.all_distortional_minima() if blend else self.pure.distortional_minima()
        if not (self.pure_local or self.pure.turns_freely):
            raise SectionError("the section's pure local curve has no minimum")
        if self.pure.distortional.size and not self.pure_distortional:
            raise SectionError("the section's pure distortional curve has no minimum")
        self.minima: list[Weighted] = []
        self.local: Reading | None = None
        self.branch: Branch | None = None
        self.distortional: Reading | None = None
        self.distortional_points: list[Weighted] = []
        lengths = [point.length for point in self.pure_local + self.pure_distortional]
        if not lengths:
            return
        self.span = min(lengths) / 2.5, max(lengths) * 2.5, STEP
        """The shortest and the longest half-wavelength that are searched, and the step."""
        self.minima = weighted_minima(self.curve, *self.span)
        read = self._blended if blend else self._unblended
        if self.pure_local:
            self.local = self._lowest("local", self.curve, read(self.curve, self.pure_local, self.pure_distortional))
        if self.pure_distortional:
            self.branch = Branch(self.curve, max(point.length for point in self.pure_distortional))
            self.distortional_points = read(self.branch, self.pure_distortional, self.pure_local)
            self.distortional = self._lowest("distortional", self.branch, self.distortional_points)

    def has_stiffener_mode(self) -> bool:
        """Whether a load would change if a mode in which only stiffeners move were called by the other name."""
        stiffeners = self.outline.stiffener_points()
        if not (stiffeners and self.local and self.distortional and self.branch):
            return False
        below_local = {point.length for point in self.distortional_points if point.stress < self.local.stress}
        motions = [self.branch.motion(length) for length in {self.distortional.length, *below_local}]
        motions.append(nodal_mode(self.curve, self.curve.at(self.local.length)))
        for motion in motions:
            moved = np.hypot(motion[:, X], motion[:, Y])
            at_folds = moved[self.mesh.folds]
            if at_folds[stiffeners].max() > max(moved.max() / 2, 2 * np.delete(at_folds, stiffeners).max()):
                return True
        return False

    def _blended(self, curve: Curve | Branch, own: list[Weighted], rivals: list[Weighted]) -> list[Weighted]:
        """The points of the curve that may be a mode's load, weighted by `blending.readings`."""
        return readings(curve, self.minima if curve is self.curve else weighted_minima(curve, *self.span), own, rivals)

    def _unblended(self, curve: Curve | Branch, own: list[Weighted], rivals: list[Weighted]) -> list[Weighted]:
        """The same points without blending: each minimum counts fully or not at all."""
        minima = curve.minima(*self.span)

        def belongs(minimum: Point, pure: Weighted) -> bool:
            lowest = minimum.stress == min(point.stress for point in minima)
            reach = math.inf if lowest else math.log(WINDOW)
            to_rival = apart(minimum.length, rivals[0].length) if rivals else math.inf
            return apart(minimum.length, pure.length) < min(reach, to_rival)

        found = [Weighted(*minimum, weight=1.0) for minimum in minima if any(belongs(minimum, pure) for pure in own)]
        if not any(belongs(minimum, own[0]) for minimum in minima):
            found.append(Weighted(*curve.at(own[0].length), weight=1.0, rule="pure_length"))
        return found

    def shares(self, curve: Curve | Branch, point: Point) -> Shares:
        """The local, distortional and global shares of the mode at a point of the curve."""
        motion = curve.motion(point.length) if isinstance(curve, Branch) else nodal_mode(curve, point)
        return self._splitter.shares(motion[:, [X, Y]])

    @cached_property
    def _splitter(self) -> Splitter:
        return Splitter(self.mesh.section, self.mesh.corners(self.outline))

    def _lowest(self, mode: str, curve: Curve | Branch, found: list[Weighted]) -> Reading:
        """The least of a mode's readings. Its length and its doubts are those of the one with the greatest share."""
        share, leading = max(zip(shares_of_least(found), found, strict=True))
        point, doubts = Point(leading.length, leading.stress), []
        if leading.rule != "minimum":
            before, after = curve([point.length / 1.02, point.length * 1.02])
            if math.log(after / before) / math.log(1.02**2) < STEEP:
                doubts.append(f"{mode}_on_falling_curve")
        shares = self.shares(curve, point)
        if getattr(shares, mode) < max(shares):
            doubts.append(f"{mode}_mixed")
        if isinstance(curve, Branch) and curve.is_between_modes(point):
            doubts.append(f"{mode}_between_modes")
        return Reading(point.length, least_stress(found), leading.rule if share == 1 else "blended", tuple(doubts))
