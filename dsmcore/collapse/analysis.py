"""Geometry in, failure load and mode out."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from dsmcore.buckling.shares import Shares
from dsmcore.collapse.cross_section import CORNERS, largest_radius, rounded, very_slender
from dsmcore.collapse.deformed import DeformedShape, deformed_shape
from dsmcore.collapse.failure_mode import deformation_shares, mode_name
from dsmcore.collapse.grid import Grid, build_grid
from dsmcore.collapse.imperfections import Imperfections, global_mode, initial_shape
from dsmcore.collapse.path import MAX_STRAIN, follow
from dsmcore.collapse.structure import Structure
from dsmcore.collapse.supports import SUPPORTS
from dsmcore.sections.column import ENDS, Column
from dsmcore.sections.mesh import mesh
from dsmcore.sections.properties import properties
from dsmcore.sections.section import SectionError
from dsmcore.sections.templates import outline

Floats = NDArray[np.float64]

SOLVER_VERSION = 3
"""Raise it with any change that moves a load. Stored results are known by the version that gave them."""

BRACED_SWAY = 0.1
"""A braced column with this share of global deformation at its peak has buckled between its braces, and gets more."""

DRAWING_STEPS = 16
"""A path that is to be drawn takes at least this many steps to its peak."""

FAILURES = {
    "no_convergence": "no stable equilibrium was found beyond the last point of the path",
    "no_peak": f"the load was still not falling at a shortening of {MAX_STRAIN:.0%}",
    "step_limit": "the peak was not passed within the work that one analysis may take",
}


@dataclass(frozen=True, eq=False)
class Collapse:
    """The result of `collapse_analysis`, in N and mm.

    Attributes:
        P_u: The failure load: the highest on the path. None if no peak was passed.
        mode: "L", "D" and "G", for local, distortional and global, joined as in "LD". None without a peak.
        shares: The `local`, `distortional` and `global_` shares of the deformation at the peak. None without a peak.
        failure: Why no peak was passed: "no_convergence", "no_peak" or "step_limit". None if one was.
        shortening: The end shortening at each point of the path. Every point is a stable equilibrium.
        load: The load at each point of the path.
        imperfections: Those that were used, with their defaults filled in.
        elements: The number of shell elements in the whole column.
        half_model: Whether half of the column was modelled.
        corners: "as_given", or the simpler model that gave the result after the path was lost with rounded bends:
            "one_chord" or "sharp".
        braces: The number of braces along a braced column.
        path_end: "plastic_collapse" if the load was falling while the steel yielded, or "far_past_peak" if it was
            still below the peak far beyond it. "lost_past_peak" says that no equilibrium was found before either, so
            the column might carry more than `P_u`. None without a peak.
        at_peak: The deformed shape at the highest load. It has `nodes`, `elements` of four nodes each, the nodes'
            `displacements`, the elements' `plastic_strain`, and its `load` and `shortening`.
        at_end: The same at the last point of the path.
    """

    P_u: float | None
    mode: str | None
    shares: Shares | None
    failure: str | None
    shortening: Floats
    load: Floats
    imperfections: Imperfections
    elements: int
    half_model: bool
    corners: str = "as_given"
    braces: int = 0
    path_end: str | None = None
    at_peak: DeformedShape | None = field(default=None, repr=False)
    at_end: DeformedShape | None = field(default=None, repr=False)

    @property
    def reason(self) -> str | None:
        """Why no peak was passed, in words. None if one was."""
        return FAILURES[self.failure] if self.failure else None


def collapse_analysis(
    column: Column,
    imperfections: Imperfections | None = None,
    *,
    ramberg_osgood_n: float | None = None,
    refinement: int = 1,
    half_model: bool = True,
    careful: bool = False,
    eccentricity: float = 0.0,
    fine_path: bool = False,
) -> Collapse:
    """Shorten a column until it collapses, by nonlinear shell analysis with imperfections and yielding.

    The first call after installation compiles the solver, which takes about a minute. A usual column then takes a
    second.

    Args:
        column: The column, in mm and MPa. It may not have effective length factors of its own.
        imperfections: Its initial shape. The default is 0.34·t local, 0.94·t distortional and L/1000 global.
        ramberg_osgood_n: The exponent of Ramberg-Osgood steel, from 3 to 200, with fy as the 0.2 % proof stress.
            The default is elastic-perfectly plastic steel.
        refinement: Divides every element 1, 2, 3 or 4 times in each direction.
        half_model: Whether a column with like ends is kept symmetric about mid-length, which halves the work.
        careful: Takes shorter steps, and gives up later. Try it on a column that gave no load.
        eccentricity: How far the hinges of "weak_axis_pinned" or "strong_axis_pinned" ends lie from the gross
            centroid, in mm. Positive is away from the web, or away from the flange `B`.
        fine_path: Follows the path again in short steps and further past the peak, for a picture. It takes several
            times as long, and may move `P_u` by some tenths of a per cent.

    Returns:
        The failure load in N, the mode, the load path and the deformed shapes. If no peak was passed, `P_u` is None
        and `reason` says why.

    Raises:
        SectionError: If the column cannot be modelled. The error names the field.

    References:
        The manual's page "The shell model" (docs/theory/shell-model.md) gives the element, the supports and the rule
        for the peak.

    Example:
        >>> import dsmcore
        >>> shape = dsmcore.Shape(section="lipped_c", H=100, B=50, D=15, t=1.2)
        >>> result = dsmcore.collapse_analysis(dsmcore.Column(shape=shape, L=250, ends="fixed", fy=350))
        >>> round(result.P_u / 1000), result.mode, result.path_end
        (72, 'L', 'plastic_collapse')
    """
    require_analysable(column, ramberg_osgood_n, refinement, eccentricity)
    resolved = (imperfections or Imperfections()).resolved(column)
    bottom, top = SUPPORTS[column.ends]
    half = half_model and bottom == top
    corner_models = CORNERS if rounded(column) else CORNERS[:1]  # sharp corners have no simpler model to fall back on
    for bays in bracings(column, resolved.distortional_length):
        for corners in corner_models:
            grid = build_grid(column, half, int(refinement), corners=corners, bays=bays)
            shape = initial_shape(column, grid, resolved)
            run = partial(analyse, column, grid, shape, resolved, ramberg_osgood_n, careful, eccentricity)
            result = run()
            if result.failure in (None, "no_peak"):
                break
        if result.shares is None or result.shares.global_ < BRACED_SWAY:
            break
    if fine_path and result.P_u is not None:
        fine = run(drawing_step=result.shortening[result.load.argmax()] / DRAWING_STEPS)
        if fine.path_end not in (None, "lost_past_peak"):
            result = fine
    return replace(result, corners=corners, braces=bays)


def same_model_as_version_1(column: Column) -> bool:
    """Whether the first version of the solver had the same mesh and supports for this column."""
    bends_agree = rounded(column) or largest_radius(column) <= 1e-3
    return bends_agree and not column.braced and not very_slender(column)


def bracings(column: Column, Lcrd: float | None) -> list[int]:
    """The numbers of bays to try in turn, each with a brace in its middle. Braces hinder distortion, so few come first.

    The first bays are one distortional half-wave long, or so long that between pins their global slenderness is 0.5.
    """
    if not column.braced:
        return [0]
    section = mesh(outline(column.shape), 1).section
    bay = replace(column, holes=None, ends="pinned", K_major=None, K_minor=None, K_twist=None)
    bays, squash = 4, properties(section).A * column.fy
    while column.L / bays > 1.05 * (Lcrd or 0.0):
        if global_mode(replace(bay, L=column.L / bays), section)[0] >= 4 * squash:
            break
        bays += 4
    return [bays * times for times in (1, 2, 3, 4, 6)]


def require_analysable(column: Column, n: float | None, refinement: float, eccentricity: float = 0.0) -> None:
    if n is not None and not 3 <= n <= 200:
        raise SectionError(f"ramberg_osgood_n is {n:g}, and must lie between 3 and 200", "ramberg_osgood_n")
    if refinement not in (1, 2, 3, 4):
        raise SectionError(f"mesh_refinement is {refinement:g}, and must be 1, 2, 3 or 4", "mesh_refinement")
    if not math.isfinite(eccentricity):
        raise SectionError(f"eccentricity is {eccentricity:g}, and must be finite", "eccentricity")
    if eccentricity and not SUPPORTS[column.ends][0].endswith("hinge"):
        raise SectionError(
            f"an eccentric load needs a hinge to act through, but the ends are {column.ends}: "
            "give weak_axis_pinned or strong_axis_pinned",
            "eccentricity",
        )
    require_real_supports(column)


def require_real_supports(column: Column) -> None:
    """Refuse effective length factors other than those of the column's ends."""
    for name, given, own in zip(("K_major", "K_minor", "K_twist"), column.K, ENDS[column.ends].K, strict=True):
        if not math.isclose(given, own):
            message = f"{name} is {given:g}, but a shell model has real supports, and {column.ends} ends give {own:g}"
            raise SectionError(message, name)


def analyse(
    column: Column,
    grid: Grid,
    shape: Floats,
    described: Imperfections,
    n: float | None,
    careful: bool = False,
    eccentricity: float = 0.0,
    drawing_step: float | None = None,
) -> Collapse:
    """Follow one model to collapse, from any initial shape [node, 6] on its grid.

    `described` is only recorded in the result. `n` is the Ramberg-Osgood exponent, or None.
    """
    half = bool(grid.stations[0] > 0)
    structure = Structure(column, grid, shape, n, half, eccentricity)
    section = grid.cross.section
    squash = properties(section, grid.cross.in_hole).A * column.fy
    expected = squash if column.braced else min(squash, global_mode(column, section)[0])
    if drawing_step and half:
        drawing_step /= 2
    with np.errstate(all="ignore"):
        path = follow(structure, column.L - grid.stations[0], expected, careful, drawing_step)
    unloaded = structure.start.positions
    shares = None if path.failure else deformation_shares(grid, path.peak.state.configuration.positions - unloaded)
    copies = 2 if half else 1  # of the model in the whole column
    return Collapse(
        P_u=None if path.failure else max(path.load),
        mode=mode_name(shares) if shares else None,
        shares=shares,
        failure=path.failure,
        shortening=np.array(path.shortening) * copies,
        load=np.array(path.load),
        imperfections=described,
        elements=len(grid.quads) * copies,
        half_model=half,
        path_end=path.ending,
        at_peak=deformed_shape(grid, unloaded, path.peak),
        at_end=deformed_shape(grid, unloaded, path.last),
    )
