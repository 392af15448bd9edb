"""Solve one section for any members and holes. A record depends on its own inputs alone, not on what else is asked."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from dsmcore.buckling.identify import Identified
from dsmcore.buckling.member import MemberModel
from dsmcore.buckling.net import HeldCorners, NetSection, ThinnedSection, narrower
from dsmcore.buckling.records import GrossRecord, Member, MemberRecord, NetRecord
from dsmcore.sections.holes import Holes, Opening, by_flat, least_gauge, openings
from dsmcore.sections.properties import Properties, properties
from dsmcore.sections.shape import Shape

Record = TypeVar("Record", GrossRecord, MemberRecord, NetRecord)
_NetProperties = tuple[float, float, float, float, float, float, float, float]

SLOT = 3
"""In several rows, holes over this many widths long weaken a wall far more than the standard's methods allow for."""

# SectionError and LinAlgError are both ValueErrors.
_FAILURES = (ValueError, ArithmeticError)


def _attempt(solve: Callable[[], Record], fallback: Record, what: str) -> Record:
    """The solved record, or else the fallback with the reason in its flags."""
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            return solve()
    except _FAILURES as error:
        return fallback._replace(flags=f"{what}_unsolved: {str(error).replace(';', ',')}; ")


def in_axes(p: Properties, angle: float) -> _NetProperties:
    """A, I1, I2, J, Cw, x0, y0 and I12, in the axes at this angle."""
    I1 = p.Ixx * math.cos(angle) ** 2 + p.Iyy * math.sin(angle) ** 2 - p.Ixy * math.sin(2 * angle)
    I12 = p.Ixy * math.cos(2 * angle) + (p.Ixx - p.Iyy) * math.sin(2 * angle) / 2
    return p.A, I1, p.Ixx + p.Iyy - I1, p.J, p.Cw, *p.shear_centre_offsets(angle), I12


class SectionSolver:
    """Solves one section, for its `gross` record and then for any members and holes, sharing the work between them.

    It never raises for a section that cannot be solved: its records then have no stresses, and say why.
    """

    def __init__(self, shape: Shape, nu: float) -> None:
        self._shape, self._nu = shape, nu
        self._models: dict[str, MemberModel] = {}
        self._nets: dict[tuple[Opening, ...], tuple[NetSection, _NetProperties]] = {}
        self._narrower: dict[tuple[Opening, ...], list[tuple[NetSection, _NetProperties]]] = {}
        self.gross = _attempt(self._gross, GrossRecord(), "section")
        self._solved = self.gross.local_rule != "unsolved"

    def member(self, member: Member) -> MemberRecord:
        """Solve the section for one length and kind of ends."""
        if not self._solved:
            return MemberRecord()
        local = self._section.local
        known = MemberRecord(local.stress, local.length) if local else MemberRecord()
        return _attempt(partial(self._member, member, known), known, "member")

    def net(self, holes: Holes) -> NetRecord:
        """Solve the section with these holes. `holes.spacing` must be None unless a row has several holes."""
        return _attempt(partial(self._net, holes), NetRecord(), "holes") if self._solved else NetRecord()

    def _gross(self) -> GrossRecord:
        self._section = Identified(self._shape, self._nu)
        self._properties = p = properties(self._section.mesh.section)
        local, distortional = self._section.local, self._section.distortional
        flags = [flag for reading in (local, distortional) if reading for flag in reading.flags]
        if self._section.has_stiffener_mode():
            flags.append("stiffener_mode")
        return GrossRecord(
            *(p.A, p.I1, p.I2, p.J, p.Cw, *p.shear_centre_offsets()),
            distortional=distortional.stress if distortional else math.nan,
            Lcrd=distortional.length if distortional else math.nan,
            wide=p.Iyy > p.Ixx and sum(wall.role == "flange" for wall in self._section.outline.walls) >= 2,
            local_rule=local.rule if local else "torsional",
            distortional_rule=distortional.rule if distortional else "none",
            flags="".join(f"{flag}; " for flag in flags),
        )

    @cached_property
    def _held_corner(self) -> HeldCorners:
        return HeldCorners(self._section.outline, self._section.mesh, self._nu)

    @cached_property
    def _thinned(self) -> ThinnedSection:
        return ThinnedSection(self._section)

    def _member(self, member: Member, known: MemberRecord) -> MemberRecord:
        section = self._section
        if section.local is None:
            twisting = self._held_corner.least(member.twist_length)
            return MemberRecord(twisting.stress, twisting.length)
        if section.distortional is None:
            return known
        if member.support not in self._models:
            self._models[member.support] = MemberModel(section, member.support)
        half_waves = member.L / section.distortional.length
        flags = "shorter_than_Lcrd; " if half_waves < 1 else ""
        if half_waves < 1 and member.support in ("fixed", "pinned_fixed"):
            flags += "distortional_member_may_be_high; "
        if member.support == "fixed_free":
            flags += "distortional_member_may_be_low; "
        return known._replace(factor=self._models[member.support].factor(member.L), flags=flags)

    def _net(self, holes: Holes) -> NetRecord:
        drawn = self._section.outline
        cuts = openings(drawn, holes)
        if cuts not in self._narrower:
            self._narrower[cuts] = [self._net_section(cut) for cut in narrower(drawn, cuts)]
        net, own = self._net_section(cuts)
        others = self._narrower[cuts]
        distortional, flags = math.nan, ""
        if self._section.distortional:
            distortional, flags = self._thinned.distortional(holes, cuts)
        if least_gauge(cuts) < math.inf and holes.length > SLOT * holes.width:
            flags += "rows_of_slots; "
        least = math.nan
        if others and any(drawn.is_stiffened(cut.wall) for cut in cuts):
            least_load = min(other.local_stress(holes.length) * other.properties.A for other, _ in others)
            least = least_load / net.properties.A
        return NetRecord(
            *own,
            local=net.local_stress(holes.length),
            distortional=distortional,
            local_narrower=least,
            strut=net.strut_stress(holes.length),
            width_factor=max(sum(cut.width / cut.clear_width for cut in flat) for flat in by_flat(cuts)),
            narrower=[value for _, values in others for value in values],
            flags=flags,
        )

    def _net_section(self, cuts: tuple[Opening, ...]) -> tuple[NetSection, _NetProperties]:
        """The net section, and its properties in the gross section's principal axes."""
        if cuts not in self._nets:
            section = NetSection(self._section.outline, self._nu, cuts)
            self._nets[cuts] = section, in_axes(section.properties, self._properties.angle)
        return self._nets[cuts]
