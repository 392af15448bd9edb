"""A perforated upright as ANSI MH16.1 idealises it: each lengthwise strip that holds holes is solid, and thinner.

    t_g = 0.6·t·(L_np/L)  for the area and the global load        t_d = 0.8·t·(L_np/L)^⅓  for the distortional load

L is the pitch of the holes, and L_np the solid length between two. A strip is as wide as its holes.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dsmcore.buckling.identify import Identified, default_mesh
from dsmcore.buckling.net import ThinnedSection
from dsmcore.buckling.solver import in_axes
from dsmcore.sections.holes import Holes, openings
from dsmcore.sections.properties import Properties, properties
from dsmcore.sections.section import Section
from dsmcore.sections.shape import Shape


class Strips(NamedTuple):
    """What `perforation_strips` finds for one upright.

    `gross` and `thinned` are the properties of `in_axes`, without holes and with t_g, in the gross section's axes.

    `distortional` is the signature load with t_d, on that section's own area, over the load without holes.
    """

    gross: tuple[float, ...]
    thinned: tuple[float, ...]
    distortional: float


def thickness_shares(solid_share: float) -> tuple[float, float]:
    """t_g/t and t_d/t, for L_np/L."""
    return 0.6 * solid_share, 0.8 * solid_share ** (1 / 3)


@lru_cache(maxsize=4096)
def perforation_strips(shape: Shape, nu: float, holes: Holes, pitch: float) -> Strips:
    """Solve a section with its rows of holes as thinner strips, for holes at this pitch in mm.

    Raises ValueError or ArithmeticError if the section cannot be solved.
    """
    gross, whole, distortion = _solved(shape, nu)
    meshed = default_mesh(gross.outline, openings=openings(gross.outline, holes))

    def section(share: float) -> Section:
        t = meshed.section._thickness * np.where(meshed.in_hole, share, 1.0)
        return Section(meshed.section.nodes, np.column_stack([meshed.section._ends, t]))

    with_t_g, with_t_d = map(section, thickness_shares(1 - holes.length / pitch))
    share = 1.0
    if distortion and gross.distortional:
        area = float(with_t_d._width @ with_t_d._thickness)
        share = distortion.of_section(with_t_d) * area / (gross.distortional.stress * whole.A)
    return Strips(in_axes(whole, whole.angle), in_axes(properties(with_t_g), whole.angle), share)


@lru_cache(maxsize=4)
def _solved(shape: Shape, nu: float) -> tuple[Identified, Properties, ThinnedSection | None]:
    """The section without holes: its modes, its properties, and a solver for thinning if it can distort."""
    gross = Identified(shape, nu)
    return gross, properties(gross.mesh.section), ThinnedSection(gross) if gross.distortional else None
