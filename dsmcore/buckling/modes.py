"""The shape of the lowest mode at one half-wavelength, by inverse iteration just below its known stress."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dsmcore._threads import single_threaded
from dsmcore.buckling.branch import Branch
from dsmcore.buckling.shares import Shares, Splitter
from dsmcore.buckling.signature import Curve, Point, require_solvable
from dsmcore.buckling.strips.statics import Statics
from dsmcore.buckling.strips.strip import Floats
from dsmcore.buckling.strips.tree import ROTATION, WARPING, Tree, X, Y, pencil
from dsmcore.sections.column import DEFAULT_E, DEFAULT_NU
from dsmcore.sections.section import Section, SectionError

MAX_STRIPS = 500
"""A mode's shares take full matrices, unlike a signature curve."""


@dataclass(frozen=True, eq=False)
class BucklingMode:
    """A buckling mode, as `buckling_mode` returns it. The largest translation in the plane of the section is 1 mm.

    Along the member, `x`, `y` and `rotation` vary as sin(πz/half_wavelength), and `warping` as the cosine.

    Attributes:
        half_wavelength: In mm.
        stress: The buckling stress, in MPa.
        x: Each node's translation along x, in mm.
        y: The same along y.
        warping: Each node's displacement along the member, in mm.
        rotation: Each node's rotation, counter-clockwise in radians.
        shares: The mode's `local`, `distortional` and `global_` parts, which add up to 1.
    """

    half_wavelength: float
    stress: float
    x: Floats
    y: Floats
    warping: Floats
    rotation: Floats
    shares: Shares


def nodal_mode(curve: Curve, point: Point) -> Floats:
    """The mode at a point of a curve without held nodes, indexed [node, motion]."""
    tree = curve.tree
    K, G = pencil(curve.energies, point.length)
    shifted = Statics(tree, K - (1 - 1e-6) * point.stress * G)
    shape = np.cos(np.arange(tree.freedoms) ** 2.0)[:, None]  # any start without symmetry will do
    for _ in range(5):
        shape = shifted.solve(G @ tree.spread(shape).strips)
        shape /= np.abs(shape).max()
    return _scaled(tree.spread(shape).nodes[..., 0], point.length)


def _scaled(motion: Floats, length: float) -> Floats:
    """The mode with its warping as a displacement, and a largest translation of 1. `motion` itself is changed."""
    motion[:, WARPING] *= math.pi / length
    # Of two nodes that move equally far, as in a symmetric section, the first sets the sign.
    translation = motion[:, [X, Y]].ravel()
    leading = translation[np.argmax(np.abs(translation) > 0.999 * np.abs(translation).max())]
    return motion / math.copysign(np.hypot(motion[:, X], motion[:, Y]).max(), leading)


@single_threaded
def buckling_mode(
    section: Section,
    half_wavelength: float,
    E: float = DEFAULT_E,
    nu: float = DEFAULT_NU,
    *,
    corners: ArrayLike | None = None,
    skip_global: bool = False,
) -> BucklingMode:
    """Compute the lowest buckling mode in uniform compression, for one simply supported half-wave.

    Args:
        section: The nodes and strips, in mm. It may have 500 strips at most.
        half_wavelength: The length of the half-wave, in mm.
        E: Young's modulus in MPa. The default is 203,000.
        nu: Poisson's ratio. The default is 0.3.
        corners: True for each strip that is a chord of a rounded corner. By default they are found from the geometry.
        skip_global: Whether to pass over any global mode that lies lower, as is done for the distortional load. The
            default is False.

    Returns:
        The mode's stress, each node's motion, and its local, distortional and global shares.

    Raises:
        SectionError: If the section has too many strips, or the length, E or nu is out of range.

    References:
        The finite strip method: Cheung (1976), Finite strip method in structural analysis. The shares are our own
        measure.

    Example:
        >>> import dsmcore
        >>> stud = dsmcore.section_of(dsmcore.Shape(section="lipped_c", H=150, B=60, D=15, t=1.5, R=3))
        >>> dsmcore.buckling_mode(stud, 115).shares.local > 0.9
        True
    """
    require_solvable(section, np.array([half_wavelength], dtype=np.float64), E, nu)
    if len(section.strips) > MAX_STRIPS:
        raise SectionError(f"the section has {len(section.strips):,} strips, and mode shapes take {MAX_STRIPS} at most")
    curve = Curve(Tree.of(section), nu)
    if skip_global:
        branch = Branch(curve, float(half_wavelength))
        point = branch.at(float(half_wavelength))
        motion = _scaled(branch.motion(point.length), point.length)
    else:
        point = curve.at(float(half_wavelength))
        motion = nodal_mode(curve, point)
    return BucklingMode(
        half_wavelength=point.length,
        stress=E * point.stress,
        x=motion[:, X],
        y=motion[:, Y],
        warping=motion[:, WARPING],
        rotation=motion[:, ROTATION],
        shares=Splitter(section, corners).shares(motion[:, [X, Y]]),
    )
