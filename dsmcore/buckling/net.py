"""Local and distortional buckling with holes (AISI S100-16, Appendix 2 and its commentary). Stresses are in units of E.

Local: the section through a hole, with its corners held, in half-waves no longer than the hole.
Distortional: the gross section with the holed wall thinned, to t·(1 − Lh/Lcrd)^⅓ at the gross Lcrd for holes that
stand alone, and to t·(net/gross area of the wall's face)^⅓ with Lcrd found again for holes closer than Lcrd.
A section with several distortional modes is thinned for each, at its own half-wavelength.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dsmcore.buckling.blending import WINDOW, drawn_toward, least_stress, weighted_minima
from dsmcore.buckling.branch import Branch
from dsmcore.buckling.classical import Beam, global_loads
from dsmcore.buckling.identify import ARC_STRIPS, Identified, default_mesh
from dsmcore.buckling.lattice import Lattice
from dsmcore.buckling.signature import Curve, Point, geometric
from dsmcore.buckling.strips.elimination import LANES
from dsmcore.buckling.strips.tree import Tree
from dsmcore.sections.holes import Holes, Opening, by_flat
from dsmcore.sections.mesh import Mesh, mesh
from dsmcore.sections.outline import Outline
from dsmcore.sections.properties import properties
from dsmcore.sections.section import Section

WIDTH_STEPS = 16
STEP = 1.07
"""The ratio of neighbouring half-wavelengths in the search for a thinned section's minimum."""


class HeldCorners:
    """The strips of a mesh that no hole removes, piece by piece, with the corners held against translation.

    What is held is each wall's sliding along its own width. That fixes the point where two walls meet, also where the
    corner is rounded: to pin a node of the arc instead would stiffen the corner against turning.
    """

    def __init__(self, drawn: Outline, meshed: Mesh, nu: float) -> None:
        section = meshed.section
        ends_a_wall = np.zeros(len(meshed.wall), dtype=np.bool_)
        on_flats = np.flatnonzero(~meshed.corners(drawn))
        walls = meshed.wall[on_flats]
        for panel in {drawn.panel(index) for index in range(len(drawn.walls))}:
            own = on_flats[(walls >= panel.start) & (walls < panel.stop)]
            ends_a_wall[own[:1]] = ends_a_wall[own[-1:]] = True
        # Mirror images buckle alike, so pieces with the same strips are solved once.
        distinct = {}
        for strips in _pieces(section, meshed.in_hole.tolist()):
            sizes = np.sort_complex(section._width[strips] + 1j * section._thickness[strips])
            key = sizes.astype(np.complex64).tobytes()  # in single precision, so that rounding errors do not count
            distinct[key] = strips
        self._curves, self._minima = [], []
        for strips in distinct.values():
            nodes, renumbered = np.unique(section._ends[strips], return_inverse=True)
            piece = Section(section.nodes[nodes], np.column_stack([renumbered, section._thickness[strips]]))
            curve = Curve(Tree.of(piece), nu, [k for k, strip in enumerate(strips) if ends_a_wall[strip]])
            size = float(np.ptp(piece.nodes, axis=0).max())
            self._curves.append(curve)
            self._minima += curve.minima(size / 6, 4 * size, 1.25)
        self._least: dict[float, Point] = {}

    def least(self, longest: float) -> Point:
        """The lowest point of any piece's curve, in half-waves no longer than this."""
        if longest not in self._least:
            inside = [point for point in self._minima if point.length < longest]
            ends = [curve.at(longest) for curve in self._curves]
            self._least[longest] = min(inside + ends, key=lambda point: point.stress)
        return self._least[longest]


def _pieces(section: Section, removed: list[bool]) -> list[list[int]]:
    """The strips that stay, grouped by the piece that they hang together in."""
    top = {0: 0}  # for each node, the first node of its piece
    pieces: dict[int, list[int]] = {}
    for parent, child, strip in section._walk.tolist():
        top[child] = child if removed[strip] else top[parent]
        if not removed[strip]:
            pieces.setdefault(top[child], []).append(strip)
    return list(pieces.values())


class NetSection:
    """The section through these openings: its properties, and its local stress for a hole of any length."""

    def __init__(self, drawn: Outline, nu: float, cuts: tuple[Opening, ...]) -> None:
        self._drawn, self._nu, self._cuts = drawn, nu, cuts
        coarse = mesh(drawn, 1, arc_strips=ARC_STRIPS, openings=cuts)  # a flat's properties are exact in one strip
        self._coarse = coarse
        self.properties = properties(coarse.section, coarse.in_hole)
        self._strut_stresses: dict[float, float] = {}

    @cached_property
    def _held(self) -> HeldCorners:
        return HeldCorners(self._drawn, default_mesh(self._drawn, openings=self._cuts), self._nu)

    def local_stress(self, hole_length: float) -> float:
        return self._held.least(hole_length).stress

    @cached_property
    def _struts(self) -> Beam:
        """The pieces that the holes leave, but for flat ones, whose buckling `local_stress` covers."""
        section, found = self._coarse.section, []
        for strips in _pieces(section, self._coarse.in_hole.tolist()):
            nodes, renumbered = np.unique(section._ends[strips], return_inverse=True)
            points = section.nodes[nodes]
            if np.linalg.matrix_rank(points - points[0], tol=1e-6) > 1:
                p = properties(Section(points, np.column_stack([renumbered, section._thickness[strips]])))
                found.append((p.A, p.I1, p.I2, p.J, p.Cw, *p.shear_centre_offsets()))
        return Beam(*np.reshape(found, (-1, len(Beam._fields))).T)

    def strut_stress(self, hole_length: float) -> float:
        """The least buckling stress of a piece beside the hole, as a pinned column of the hole's length."""
        if hole_length not in self._strut_stresses:
            ones = np.ones(len(self._struts.A))
            loads = global_loads(self._struts, ones, self._nu * ones, np.full((3, len(ones)), hole_length)).lowest
            self._strut_stresses[hole_length] = float(min(loads / self._struts.A, default=math.nan))
        return self._strut_stresses[hole_length]


def narrower(drawn: Outline, cuts: tuple[Opening, ...]) -> list[tuple[Opening, ...]]:
    """Narrower holes in the same place: a slit, steps of the room there, and those that end at a stiffener's fold.

    The widths depend on the place alone, so a wider hole is held against all that a narrower one is.
    """
    room = min(cut.clear_width - 2 * abs(cut.offset) for cut in cuts)
    widths = {room / 1000, *(room * k / WIDTH_STEPS for k in range(1, WIDTH_STEPS))}
    for cut in cuts:
        centre, along = cut.centre(drawn)
        for fold in cut.points[1:-1]:
            to_fold = abs(((complex(*drawn.points[fold]) - centre) / along).real)
            widths.add(round(2 * to_fold, 6))
    kept = sorted(width for width in widths if room / 1000 <= width < cuts[0].width)
    return [tuple(replace(cut, width=width) for cut in cuts) for width in kept]


def face_area(holes: Holes) -> float:
    """The area of one hole. A slot is a rectangle with half circles at its ends."""
    rounded = 0.0 if holes.shape == "rectangular" else (1 - math.pi / 4) * min(holes.width, holes.length) ** 2
    return holes.width * holes.length - rounded


class _HoledFlat(NamedTuple):
    strips: tuple[int, ...]  # by their numbers in the tree
    width: float
    rows: int


class ThinnedSection:
    """Finds the distortional stress σ/E with holes, on the signature curve of the section with thinned walls.

    The stress acts on the gross area: the thinning only stands for the stiffness that the holes take away.
    """

    def __init__(self, gross: Identified) -> None:
        self._gross = gross
        self._lengths = [point.length for point in gross.distortional_points]
        # Thinning lowers the distortional stress more than the global ones, so it brings no new crossing.
        assert gross.branch is not None
        self._crossed = {L: not gross.branch.is_lowest([L / WINDOW, L, L * WINDOW]) for L in self._lengths}
        self._alone: dict[tuple[object, ...], float] = {}
        self._corrections: dict[float, float] = {}
        self._lattices: dict[tuple[object, ...], Lattice] = {}
        self._flats: dict[tuple[int, tuple[int, ...]], _HoledFlat] = {}

    def distortional(self, holes: Holes, cuts: tuple[Opening, ...]) -> tuple[float, str]:
        """The least stress over the section's distortional modes, or NaN outside the method, and its flags."""
        assert self._gross.distortional is not None
        if holes.length >= min(self._lengths):
            return math.nan, "hole_as_long_as_Lcrd; "
        flats = [self._holed_flat(row[0], len(row)) for row in by_flat(cuts)]
        pitch = holes.spacing or math.inf
        alone = [self._lone_hole_stress(holes, flats, length) for length in self._lengths]
        stresses = [
            self._pattern_stress(holes, flats, length) if pitch < length else lone
            for length, lone in zip(self._lengths, alone, strict=True)
        ]
        stress = self._least_of_modes(stresses)
        (_, Lcrd) = min(zip(stresses, self._lengths, strict=True))
        if pitch >= Lcrd:
            return stress, "hole_over_half_Lcrd; " if holes.length > Lcrd / 2 else ""
        lone = self._least_of_modes(alone)
        above_lone_hole = min(stress, self._gross.distortional.stress) > lone
        return stress, "pattern_above_lone_hole; " if above_lone_hole else ""

    def _least_of_modes(self, stresses: list[float]) -> float:
        points = self._gross.distortional_points
        return least_stress([point._replace(stress=stress) for point, stress in zip(points, stresses, strict=True)])

    def _holed_flat(self, cut: Opening, rows: int) -> _HoledFlat:
        if (cut.wall, cut.points) not in self._flats:
            drawn, tree = self._gross.outline, self._gross.curve.tree
            start, end = drawn.tangent_points(drawn.walls[cut.wall], cut.points[0], cut.points[-1])
            strips = np.flatnonzero(np.isin(tree.strips, self._gross.mesh.strips_of(drawn, cut)))
            self._flats[cut.wall, cut.points] = _HoledFlat(tuple(strips.tolist()), abs(end - start), rows)
        return self._flats[cut.wall, cut.points]._replace(rows=rows)

    def _lone_hole_stress(self, holes: Holes, flats: list[_HoledFlat], Lcrd: float) -> float:
        """The stress at Lcrd for holes that stand alone, with each holed flat thinned to t·(1 − Lh/Lcrd)^⅓."""
        lost = {flat.strips: holes.length / Lcrd for flat in flats}
        key = Lcrd, *lost.items()
        if key not in self._alone:
            self._alone[key] = self._curve(Lcrd, lost).at(Lcrd).stress
        return self._alone[key]

    def _pattern_stress(self, holes: Holes, flats: list[_HoledFlat], Lcrd: float) -> float:
        """The stress for holes closer than Lcrd, with each holed flat thinned by the share of its face that they take.

        The least stress is smooth in the thinning, so many patterns in the same flats share a few solutions.
        """
        assert holes.spacing is not None
        rows_per_width = max(flat.rows / flat.width for flat in flats)
        shares = {flat.strips: round(flat.rows / flat.width / rows_per_width, 12) for flat in flats}

        def log_stress(x: float) -> float:
            """x is −ln of the bending stiffness that is left in the most thinned flat."""
            lost = {strips: -share * math.expm1(-x) for strips, share in shares.items()}
            return math.log(self._least(self._curve(Lcrd, lost), Lcrd))

        lattice = self._lattices.setdefault((Lcrd, *shares.items()), Lattice(log_stress))
        return math.exp(lattice(-math.log1p(-rows_per_width * face_area(holes) / holes.spacing)))

    def of_section(self, section: Section) -> float:
        """The least distortional stress of the same outline, thinned in any other way."""
        curve = Curve(Tree.of(section), self._gross.curve.nu)
        return self._least_of_modes(
            [self._least(Branch(curve, L) if self._crossed[L] else curve, L) for L in self._lengths]
        )

    def _least(self, curve: Curve | Branch, Lcrd: float) -> float:
        """A thinned section's stress in the mode at Lcrd. As the thinning vanishes, it becomes the gross section's."""
        if Lcrd not in self._corrections:
            point = self._gross.distortional_points[self._lengths.index(Lcrd)]
            branch = self._gross.branch
            assert branch is not None
            self._corrections[Lcrd] = point.stress / self._minimum_near(branch, Lcrd)
        return self._corrections[Lcrd] * self._minimum_near(curve, Lcrd)

    def _minimum_near(self, curve: Curve | Branch, Lcrd: float) -> float:
        """The stress at the curve's minimum near Lcrd, or at Lcrd if there is none.

        Thinning moves the minimum a little. As it fades, the half-wavelength returns to Lcrd.
        """
        local = self._gross.local.length if self._gross.local else 0.0
        halfway_to_local = min(math.sqrt(local * Lcrd), Lcrd)  # a shorter minimum would be the local mode's
        lengths = geometric(max(Lcrd / WINDOW, halfway_to_local), Lcrd * WINDOW, STEP)
        nearest = lengths[-LANES - 1 : -1]  # a clear minimum is nearly always among these, which are solved as one
        minima = weighted_minima(curve, nearest[0], nearest[-1] / 1.001, STEP)
        if [point.weight for point in minima] != [1]:
            minima = weighted_minima(curve, lengths[0], Lcrd * WINDOW, STEP)
        return drawn_toward(curve, Lcrd, minima, [point.weight for point in minima]).stress

    def _curve(self, Lcrd: float, lost: dict[tuple[int, ...], float]) -> Curve | Branch:
        """The curve of the section in which each of these runs of strips loses a share of its bending stiffness."""
        tree = self._gross.curve.tree
        thicknesses = tree.thicknesses.copy()
        for strips, share in lost.items():
            thicknesses[list(strips)] *= (1 - share) ** (1 / 3)
        curve = Curve(replace(tree, thicknesses=thicknesses), self._gross.curve.nu)
        return Branch(curve, Lcrd) if self._crossed[Lcrd] else curve
