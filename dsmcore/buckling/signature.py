"""The signature curve: the lowest buckling stress of a simply supported member in one half-wave, against its length."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dsmcore.buckling.strips.elimination import lowest_stresses
from dsmcore.buckling.strips.strip import Floats
from dsmcore.buckling.strips.tree import Tree
from dsmcore.sections.column import DEFAULT_E, DEFAULT_NU
from dsmcore.sections.section import Section, SectionError

HOLD = 100.0
"""The spring that holds a strip, in units of E. A strip's own stiffness across its width is t/b, so 2 at most."""

SHORTEST, LONGEST = 1e-3, 1e8
"""The half-wavelengths that are accepted, in thicknesses."""


class Point(NamedTuple):
    """A point of a curve, its stress in units of E."""

    length: float
    stress: float


class Curve:
    """σ/E as a function of half-wavelength, with the strips in `held` kept from sliding along their own width."""

    def __init__(self, tree: Tree, nu: float, held: Sequence[int] = ()) -> None:
        self.tree, self.nu, self.energies = tree, nu, tree.energies(nu)
        self._springs = np.zeros(len(tree.place))
        if len(held):
            self._springs[1 + np.argsort(tree.strips)[list(held)]] = HOLD
        self._known: dict[bytes, Floats] = {}

    def __call__(self, lengths: ArrayLike) -> Floats:
        lengths = np.asarray(lengths, dtype=np.float64).ravel()
        key = lengths.tobytes()
        if key not in self._known:
            self._known[key] = self._solve(lengths)
        return self._known[key].copy()

    def _solve(self, lengths: Floats) -> Floats:
        q = np.square(np.pi / lengths)
        t = self.tree.thicknesses.min()
        # No section is much weaker than its thinnest strip as an Euler strut, or stiffer than its material.
        floors = 0.02 * np.minimum(q * (t * t / 12), 1.0)
        ceiling = 1.001 / (1 - self.nu**2)
        stresses = lowest_stresses(self.energies, self.tree.turns, self.tree.parents, self._springs, q, floors, ceiling)
        lost = np.isnan(stresses)
        if lost.any():
            raise SectionError(f"no buckling stress could be found at a half-wavelength of {lengths[lost][0]:g}")
        return stresses

    def at(self, length: float) -> Point:
        return Point(length, float(self(length)[0]))

    def sample(self, lengths: Floats) -> tuple[Floats, Floats]:
        """The stresses, and zeros for the mixing of `Branch.sample`: the signature curve is always one mode alone."""
        return self(lengths), np.zeros(len(lengths))

    def minima(self, shortest: float, longest: float, step: float = 1.07) -> list[Point]:
        """The curve's distinct minima between two lengths, each solved again at the length where it was located."""
        lengths = geometric(shortest, longest, step)
        located = [point.length for point in troughs(lengths, self(lengths))]
        return [Point(*point) for point in zip(located, self(located).tolist(), strict=True)] if located else []


def geometric(shortest: float, longest: float, step: float) -> Floats:
    """Lengths from the shortest on, each `step` times the last, until the longest is passed."""
    return shortest * step ** np.arange(math.ceil(math.log(longest / shortest) / math.log(step)) + 1.0)


def troughs(lengths: Floats, stresses: Floats) -> list[Point]:
    """The vertex of a parabola, in logarithms, through each sample that lies below both its neighbours."""
    middle, found = stresses[1:-1], []
    # A dip must be deeper than the solver's tolerance, or a flat stretch would be full of them.
    dips = (middle < stresses[:-2]) & (middle <= stresses[2:]) & (stresses[:-2] + stresses[2:] > 2.000002 * middle)
    for i in np.flatnonzero(dips).tolist():
        before, at, after = map(math.log, stresses[i : i + 3])
        shift = (before - after) / (2 * (before - 2 * at + after))
        length = float(lengths[i + 1] * (lengths[i + 1] / lengths[i]) ** shift)
        found.append(Point(length, math.exp(at - (before - after) * shift / 4)))
    return found


def require_solvable(section: Section, lengths: Floats, E: float, nu: float) -> None:
    if not (math.isfinite(E) and E > 0):
        raise SectionError(f"E is {E:g}, and must be finite and above 0", "E")
    if not 0 <= nu < 0.5:
        raise SectionError(f"nu is {nu:g}, and must be at least 0 and below 0.5", "nu")
    t = section._thickness
    usable = (lengths >= SHORTEST * t.min()) & (lengths <= LONGEST * t.max())
    if not usable.all():
        k = int(usable.argmin())
        raise SectionError(
            f"half-wavelength {k} is {lengths.flat[k]:g}, and must be {SHORTEST:g} to {LONGEST:g} thicknesses"
        )


def signature_curve(
    section: Section, half_wavelengths: ArrayLike, E: float = DEFAULT_E, nu: float = DEFAULT_NU
) -> Floats:
    """Compute the lowest buckling stress in uniform compression, for one simply supported half-wave of each length.

    The section is analysed as it is meshed, so give each wall four strips or more.

    Args:
        section: The nodes and strips, in mm.
        half_wavelengths: The lengths in mm, each from 0.001 to 10⁸ thicknesses.
        E: Young's modulus in MPa. The default is 203,000.
        nu: Poisson's ratio. The default is 0.3.

    Returns:
        The stress in MPa at each length.

    Raises:
        SectionError: If a length, E or nu is out of range.

    References:
        The finite strip method: Cheung (1976), Finite strip method in structural analysis.

    Example:
        >>> import dsmcore
        >>> stud = dsmcore.section_of(dsmcore.Shape(section="lipped_c", H=150, B=60, D=15, t=1.5, R=3))
        >>> dsmcore.signature_curve(stud, [115, 600]).round().tolist()
        [105.0, 199.0]
    """
    lengths = np.atleast_1d(np.asarray(half_wavelengths, dtype=np.float64))
    require_solvable(section, lengths, E, nu)
    return E * Curve(Tree.of(section), nu)(lengths).reshape(lengths.shape)
