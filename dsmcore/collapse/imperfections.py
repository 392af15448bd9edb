"""The column's initial shape: a local, a distortional and a global buckling mode, added together.

The local and distortional cross-sections are those parts of a finite strip mode at the mode's half-wavelength. The
global one is the lowest classical mode for the column's ends. Each has a crest at mid-length (at the tip, for the
global mode of a cantilever), where its largest translation is the amplitude.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

from dsmcore.buckling.identify import Identified
from dsmcore.buckling.strips.tree import ROTATION, Tree, X, Y, pencil
from dsmcore.collapse.grid import Grid
from dsmcore.collapse.supports import SUPPORTS
from dsmcore.sections.column import Column
from dsmcore.sections.properties import properties
from dsmcore.sections.section import Section, SectionError
from dsmcore.sections.shape import require_positive
from dsmcore.sections.templates import outline

Floats = NDArray[np.float64]
Wave = Callable[[Floats], Floats]

LOCAL_OVER_T, DISTORTIONAL_OVER_T, GLOBAL_OVER_L = 0.34, 0.94, 1 / 1000
_MODES = 8


@dataclass(frozen=True, kw_only=True)
class Imperfections:
    """A column's initial shape: a local, a distortional and a global buckling mode, added together.

    Each amplitude is the largest translation of its mode, in mm, and each mode has a crest at mid-length.

    Args:
        local: Positive bulges the web away from the flanges of a channel. The default is 0.34·t.
        distortional: Positive moves the tip of the flange `B` outward. The default is 0.94·t, or 0 for a section
            without the mode.
        global_: Positive twists the section counter-clockwise or, if the mode has no twist, bows the column toward
            the outside of its web. The default is L/1000.
        local_length: The local half-wavelength, in mm. The default is the section's Lcrl.
        distortional_length: The distortional half-wavelength, in mm. The default is the section's Lcrd.

    Raises:
        SectionError: If an amplitude is not finite, or a half-wavelength is not positive.

    Example:
        >>> import dsmcore
        >>> bow_alone = dsmcore.Imperfections(local=0, distortional=0, global_=-1.5)
        >>> bow_alone.global_
        -1.5
    """

    local: float | None = None
    distortional: float | None = None
    global_: float | None = None
    local_length: float | None = None
    distortional_length: float | None = None

    def __post_init__(self) -> None:
        for mode, amplitude in (("local", self.local), ("distortional", self.distortional), ("global", self.global_)):
            if amplitude is not None and not math.isfinite(amplitude):
                raise SectionError(f"imperfection_{mode} is {amplitude:g}, and must be finite", f"imperfection_{mode}")
        for mode, length in (("local", self.local_length), ("distortional", self.distortional_length)):
            if length is not None:
                require_positive(f"imperfection_{mode}_length", length)

    def resolved(self, column: Column) -> Imperfections:
        """Fill in the default amplitudes and half-wavelengths for a column, as `collapse_analysis` does.

        Args:
            column: The column, in mm and MPa.

        Returns:
            A copy with every amplitude set, in mm. A mode that the section lacks defaults to no length and an amplitude
            of 0. A mode whose amplitude was given as 0 gets no default length.

        Raises:
            SectionError: If a mode that the section lacks has an amplitude other than 0 and no length. Also if an
                amplitude is too large: over a fifth of the widest wall, or for the global mode over L/20.

        Example:
            >>> stud = dsmcore.Shape(section="lipped_c", H=150, B=60, D=15, t=2)
            >>> used = dsmcore.Imperfections().resolved(dsmcore.Column(shape=stud, L=2000, ends="fixed", fy=350))
            >>> used.local, used.distortional, used.global_  # 0.34·t, 0.94·t and L/1000
            (0.68, 1.88, 2.0)
        """
        given: dict[str, float | None] = {"global_": GLOBAL_OVER_L * column.L if self.global_ is None else self.global_}
        found = None
        for mode, share in (("local", LOCAL_OVER_T), ("distortional", DISTORTIONAL_OVER_T)):
            amplitude = getattr(self, mode)
            length = getattr(self, f"{mode}_length")
            if length is None and amplitude != 0:
                found = found or Identified(column.shape, column.nu, blend=False)
                reading = getattr(found, mode)
                if reading:
                    length = float(f"{reading.length:.4g}")
                elif amplitude:
                    message = f"this {column.shape.section} has no {mode} mode, so imperfection_{mode} must be 0"
                    raise SectionError(message, f"imperfection_{mode}")
            default = round(share * column.shape.t, 9) if length else 0.0
            given |= {mode: default if amplitude is None else amplitude, f"{mode}_length": length}
        resolved = replace(self, **given)
        require_small(resolved, column)
        return resolved


def require_small(imperfections: Imperfections, column: Column) -> None:
    """Refuse an amplitude that is too large to be called an imperfection, with a SectionError."""
    widest = max(wall.overall for wall in outline(column.shape).walls)
    for mode, most in (("local", widest / 5), ("distortional", widest / 5), ("global_", column.L / 20)):
        size = getattr(imperfections, mode) or 0.0
        if abs(size) > most:
            name = f"imperfection_{mode.rstrip('_')}"
            raise SectionError(f"{name} is {size:g} mm, and a shape can be modelled up to {most:g} mm", name)


def initial_shape(column: Column, grid: Grid, resolved: Imperfections) -> Floats:
    """Each node's imperfection, as [node, 6]: translations, then the rotation vector."""
    terms: list[tuple[Floats, Wave]] = []
    sectional = (resolved.local, resolved.local_length), (resolved.distortional, resolved.distortional_length)
    for part, (amplitude, length) in enumerate(sectional):
        if amplitude and length:
            terms.append((amplitude * _sectional_mode(column, grid, length, part), _ripple(column, length)))
    if resolved.global_:
        components = global_mode(column, grid.cross.section)[1]
        terms += [(resolved.global_ * shape, _bow(column, K)) for shape, K in zip(components, column.K, strict=True)]
    field = np.zeros((len(grid.nodes), 6))
    z = grid.nodes[:, 2]
    dz = 1e-6 * column.L
    for shape, wave in terms:
        x, y, twist = grid.at_nodes(shape).T
        value = wave(z)
        slope = (wave(z + dz) - wave(z - dz)) / (2 * dz)
        field += np.c_[x * value, y * value, np.zeros(len(z)), -y * slope, x * slope, twist * value]
    return field


def _ripple(column: Column, length: float) -> Wave:
    """The wave of a long member, cut off at the column's ends. Between pins, the nearest odd number of half-waves."""
    if column.ends == "pinned":
        length = column.L / (2 * math.floor(column.L / length / 2) + 1)
    return lambda z: np.cos(np.pi * (z - column.L / 2) / length)


def _bow(column: Column, K: float) -> Wave:
    """Euler's mode for an effective length factor, with a largest value of 1."""
    L = column.L
    if SUPPORTS[column.ends] == ("plate", "pinned"):
        k = 4.493409457909064  # tan k = k
        return lambda z: (np.sin(k * z / L) - k * np.cos(k * z / L) + k * (1 - z / L)) / (2 * np.pi)
    if K == 1:
        return lambda z: np.sin(np.pi * z / L)
    return lambda z: (1 - np.cos(np.pi * z / (K * L))) / (2 if K < 1 else 1)


def _sectional_mode(column: Column, grid: Grid, length: float, part: int) -> Floats:
    """[line, (x, y, rotation)] of the local (0) or distortional (1) part of a strip mode.

    The lowest mode at that length may be of another kind, as a hat's is often flexural-torsional. So of the lowest few,
    the one is taken with the largest (mean square share of that part) / (buckling stress).
    """
    cross, section = grid.cross, grid.cross.section
    tree = Tree.of(section)
    spread = tree.spread(np.eye(tree.freedoms))
    K, G = (spread.assemble(matrix) for matrix in pencil(tree.energies(column.nu), length))
    inverse_stresses, vectors = scipy.linalg.eigh(G, K, subset_by_index=[tree.freedoms - _MODES, tree.freedoms - 1])
    modes = np.moveaxis((spread.nodes @ vectors)[:, [X, Y, ROTATION]], -1, 0)
    parts = grid.splitter.parts(modes[..., :2])
    areas = np.bincount(section._ends.ravel(), np.repeat(section._width * section._thickness, 2))
    squares = np.square(parts).sum(axis=-1) @ areas
    shares = squares[part] / squares.sum(axis=0)
    best = np.argmax(shares * inverse_stresses)
    if shares[best] < 1e-4:
        name = ("local", "distortional")[part]
        message = f"the section has no {name} mode at a half-wavelength of {length:g} mm"
        raise SectionError(message, f"imperfection_{name}_length")
    own, mode = parts[part, best], modes[best]
    shape = np.c_[own, mode[:, 2] - _rotations(section, mode[:, :2] - own)] / np.hypot(*own.T).max()
    drawn = outline(column.shape)
    roles = [wall.role for wall in drawn.walls]
    web = section._ends[np.isin(cross.wall, np.flatnonzero(np.array(roles) == "web"))]
    tip = cross.folds[drawn.walls[roles.index("flange")].points[0]]
    bulge = -shape[web[: len(web) // 2], 0].mean()
    opening = -shape[tip, 1]
    # The sign is set by the measure that `Imperfections` names for this part, or by any other if that is negligible.
    measures = (opening, bulge) if part else (bulge, opening)
    return shape * _sign(*measures, *shape[:, :2].ravel())


def _rotations(section: Section, moves: Floats) -> Floats:
    """Each node's rotation, from those of the chords that meet there: exact for a parabola."""
    i, j = section._ends.T
    points, shifts = section.nodes @ [1, 1j], moves @ [1, 1j]
    chords = ((shifts[j] - shifts[i]) / (points[j] - points[i])).imag
    weights = 1 / section._width
    ends = section._ends.ravel()
    return np.bincount(ends, np.repeat(chords * weights, 2)) / np.bincount(ends, np.repeat(weights, 2))


def _sign(*measures: float) -> float:
    """The sign, as ±1, of the first measure that is not negligible in a shape of unit size. 1 if all are."""
    return next((math.copysign(1.0, measure) for measure in measures if abs(measure) > 0.01), 1.0)


def global_mode(column: Column, section: Section) -> tuple[float, Floats]:
    """The classical load, and its mode's major bending, minor bending and twist, each [line, (x, y, rotation)]."""
    p = properties(section)
    major = np.array([math.cos(p.angle), math.sin(p.angle)])
    arms = section.nodes - p.shear_centre
    along, across = p.shear_centre_offsets()
    polar = (p.I1 + p.I2) / p.A + along**2 + across**2
    stiffness = column.E * np.array([p.I1, p.I2, p.Cw]) * (math.pi / column.L / np.array(column.K)) ** 2
    stiffness[2] += column.E / (2 * (1 + column.nu)) * p.J
    loads, vectors = scipy.linalg.eigh(np.diag(stiffness), [[1, 0, -along], [0, 1, across], [-along, across, polar]])
    shapes = np.zeros((3, len(arms), 3))
    shapes[0, :, :2], shapes[1, :, :2] = (-major[1], major[0]), major
    shapes[2] = np.c_[-arms[:, 1], arms[:, 0], np.ones(len(arms))]
    shapes *= vectors[:, 0, None, None]
    shapes /= np.hypot(*shapes.sum(axis=0)[:, :2].T).max()
    x, y, twist = shapes.sum(axis=0).mean(axis=0)
    return float(loads[0]), shapes * _sign(twist * math.sqrt(polar), -x, y)
