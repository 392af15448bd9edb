"""How a member's length and ends change its distortional load: a factor on the signature load.

The cross-section keeps all its distortional shapes, their warping alone (so that walls may shear), and some local ones.
Cubic beam elements give each an amplitude along the member. Local shapes must be there, since the web joins in
distortional buckling, but must not buckle on their own. So they are loaded only up to a stress σ* below their own
critical one, and beyond it the stress works on the distortional shapes alone:

    K − min(σ, σ*)·G − max(σ − σ*, 0)·G_distortional   is positive definite below the distortional load.

Where distortion comes first this is the lowest mode of the whole section; where local buckling comes far earlier it is
the pure distortional mode; and nothing switches in between. The factor is this load over the least that the same model
gives in a simply supported sine wave, so the model's own errors cancel.

Between pins the member's modes are sine waves of length L/m. Where they are distortional, their stresses are read on
the real section's own curve, and the model serves only where a local mode hides them.
"""

from __future__ import annotations

import math

import numpy as np
import scipy.linalg

from dsmcore.buckling.blending import (
    TIE,
    Weighted,
    apart,
    moved_length,
    ramp,
    shares_of_least,
    weighted_troughs,
    within_window,
)
from dsmcore.buckling.identify import Identified
from dsmcore.buckling.pure import PureModes
from dsmcore.buckling.signature import geometric
from dsmcore.buckling.strips.stability import Stability
from dsmcore.buckling.strips.strip import (
    AXIAL,
    GAUSS_POINTS,
    GAUSS_WEIGHTS,
    MEMBRANE,
    POISSON,
    SHEAR,
    SWAY,
    TRANSVERSE,
    WARP,
    Floats,
)
from dsmcore.buckling.strips.tree import WARPING, lowest_eigenvalues, pencil
from dsmcore.sections.section import SectionError

LOCAL_SHAPES = 6
ELEMENTS_PER_HALF_WAVE, LEAST_ELEMENTS = 4, 8
LONG = 10
"""Beyond this many half-waves, what the ends add falls as 1/L²."""

LOCAL_CAP, LOCAL_CAP_FREE_END = 0.8, 0.45
"""σ* over the pure local stress. At a free end a plate buckles at 0.58 of that stress (k = 2.31 in place of 4)."""

HIDDEN, EXPOSED = 1.1, 1.6
"""The pure local stress over the curve's, at a length where the curve's mode is local, and where it is distortional."""

# Whether (displacement, slope and with it warping) is held, at the first end and at the second.
SUPPORTS = {
    "fixed": ((True, True), (True, True)),
    "pinned": ((True, False), (True, False)),
    "pinned_fixed": ((True, True), (True, False)),
    "fixed_free": ((True, True), (False, False)),
}


class MemberModel:
    """The beam model of one section with one kind of support, which gives `factor` for a member of any length."""

    def __init__(self, section: Identified, support: str) -> None:
        pure, nu, distortional = section.pure, section.curve.nu, section.pure_distortional
        self._section, self._support = section, support
        self._cap = section.pure_local[0].stress * (LOCAL_CAP_FREE_END if support == "fixed_free" else LOCAL_CAP)
        K, G = pencil(pure.terms(pure.distortional), distortional[0].length)
        distorting = pure.distortional @ scipy.linalg.eigh(K, G)[1]
        shapes = np.hstack([distorting, _warping_alone(pure, distorting), pure.local[:, :LOCAL_SHAPES]])
        # The walls cannot stretch across their width here, so Poisson's ratio would stiffen them falsely.
        energies = pure.energies.copy()
        energies[:, MEMBRANE, :, :, AXIAL] *= 1 - nu * nu
        self._terms = pure.tree.spread(shapes).terms(energies)
        kind = np.arange(shapes.shape[1]) // distorting.shape[1]  # 0 distortional, 1 warping alone, then local
        self._shears = kind == 1
        self._distorts = np.outer(kind == 0, kind == 0)
        self._shortest = min(point.length for point in distortional)
        lengths = geometric(self._shortest / 2, 2 * max(point.length for point in distortional), 1.05)
        stresses = self._sine_waves(lengths)
        self._minima = weighted_troughs(lengths, stresses)
        self._least = min([float(stresses.min()), *(point.stress for point in self._minima)])
        self._main_length = self._own_length(distortional[0].length)
        self._waves_in_main = distortional[0].length / self._shortest
        self._scale = self._length_scale()
        self._long: float | None = None

    def factor(self, L: float) -> float:
        """The member's load over the signature load, for a member of this length."""
        half_waves = L * self._scale / self._main_length
        if half_waves <= LONG:
            return self._factor(half_waves)
        if self._long is None:
            self._long = self._factor(LONG)
        # A free end buckles by itself, below the signature load, however long the member is.
        return min(self._long, 1 + (self._long - 1) * (LONG / half_waves) ** 2)

    def _factor(self, half_waves: float) -> float:
        if self._support == "pinned":
            return self._between_pins(half_waves * self._main_length / self._scale)
        return self._stress(half_waves) / self._least

    def _own_length(self, pure_length: float) -> float:
        """The half-wavelength that a pure mode has in this model."""
        pulls = [point.weight * within_window(point.length, pure_length) for point in self._minima]
        return moved_length(pure_length, self._minima, pulls)

    def _length_scale(self) -> float:
        """The model's half-wavelength over the real section's, for the mode that governs and any that nearly do."""
        section, logs, weights = self._section, [], []
        assert section.distortional is not None
        for point, share in zip(section.distortional_points, shares_of_least(section.distortional_points), strict=True):
            pure_length = _nearest_length(point.length, section.pure_distortional)
            logs.append(math.log(self._own_length(pure_length) / point.length))
            weights.append(max(share, point.weight * ramp(point.stress / section.distortional.stress, TIE, 1.0)))
        return math.exp(np.average(logs, weights=weights))

    def _sine_waves(self, lengths: Floats) -> Floats:
        """The model's stress in a sine wave of each length."""
        K, G = pencil(self._terms, lengths)
        stresses = lowest_eigenvalues(K, G)
        capped = stresses > self._cap
        stresses[capped] = self._cap + lowest_eigenvalues((K - self._cap * G)[capped], G[capped] * self._distorts)
        return stresses

    def _between_pins(self, L: float) -> float:
        """The least factor of the sine waves that fit the member. None is taken as below the signature load."""
        section = self._section
        assert section.branch is not None
        assert section.distortional is not None
        sampled = geometric(*section.span)
        lengths = L / np.arange(1, max(2 * L / self._shortest, 1) + 1)
        lengths = lengths[lengths <= sampled[-1]]
        curve = np.exp(np.interp(np.log(lengths), np.log(sampled), np.log(section.branch.lowest_own(sampled))))
        real = np.maximum(curve / section.distortional.stress, 1.0)
        modelled = np.maximum(self._sine_waves(lengths * self._scale) / self._least, real)
        exposed = np.interp(section.pure.local_stresses(lengths) / curve, [HIDDEN, EXPOSED], [0.0, 1.0])
        return float((real**exposed * modelled ** (1 - exposed)).min())

    def _stress(self, half_waves: float) -> float:
        """The model's buckling stress, in units of E, for a member this many of its main half-waves long."""
        # A stiffened section may have a shorter mode too, which governs where the ends raise the main one above it.
        for_shorter = min(2 * half_waves * self._waves_in_main, ELEMENTS_PER_HALF_WAVE * LONG)
        count = math.ceil(max(LEAST_ELEMENTS, ELEMENTS_PER_HALF_WAVE * half_waves, for_shorter))
        values, slopes, mixed, curvatures = _beam_integrals(half_waves * self._main_length / count)
        terms = self._terms

        def element(*pairs: tuple[Floats, Floats]) -> Floats:
            along, across = zip(*pairs, strict=True)
            return _banded(np.tensordot(along, across, (0, 0)).transpose(0, 2, 1, 3), count)

        K = element(
            (values, terms[..., TRANSVERSE]),
            (slopes, terms[..., SHEAR]),
            (mixed, terms[..., POISSON]),
            (mixed.T, terms[..., POISSON].T),
            (curvatures, terms[..., AXIAL]),
        )
        G = element((slopes, terms[..., SWAY]), (curvatures, terms[..., WARP]))
        D = element((slopes, terms[..., SWAY] * self._distorts), (curvatures, terms[..., WARP] * self._distorts))
        held = np.zeros((count + 1, 2, len(terms)), dtype=np.bool_)
        held[[0, -1]] = np.array(SUPPORTS[self._support])[..., None]
        held[-1, 0, self._shears] = False  # only their slope is a displacement: the other end fixes the constant
        K[0, held.ravel()] *= 1e12
        stable = Stability(K, G, D, self._cap)
        # Find a stable stress, double it until the next doubling is unstable, and bisect between the two.
        low = self._least / 8
        if stable(7 * low):
            low *= 7
        elif not stable(low):
            raise SectionError("the member model buckles far below the signature load")
        while stable(2 * low):
            low *= 2
        step = low
        for _ in range(14):
            step /= 2
            if stable(low + step):
                low += step
        return low + step / 2


def _nearest_length(length: float, points: list[Weighted]) -> float:
    """The length of the nearest point. Near halfway between two, it passes smoothly from one to the other."""
    weights = [(point.weight + 1e-12) / (apart(length, point.length) + 1e-3) ** 8 for point in points]
    return math.exp(np.average([math.log(point.length) for point in points], weights=weights))


def _warping_alone(pure: PureModes, shapes: Floats) -> Floats:
    """Shapes with the same warping, and no motion in the plane of the section."""
    tree = pure.tree
    warping = np.empty((len(tree.place), shapes.shape[1]))
    warping[tree.place] = tree.spread(shapes).nodes[:, WARPING]
    alone = np.zeros_like(shapes)
    alone[1], alone[5::4] = warping[0], warping[1:] - warping[tree.parents]
    return alone


def _beam_integrals(h: float) -> list[Floats]:
    """∫ff, ∫f'f', ∫f·f'' and ∫f''f'' over a cubic element of length h, with freedoms (f, h·f') at each end."""
    x = GAUSS_POINTS
    f = np.array([1 - 3 * x**2 + 2 * x**3, x * (1 - x) ** 2, x**2 * (3 - 2 * x), x**2 * (x - 1)])
    slope = np.array([6 * x * (x - 1), (1 - x) * (1 - 3 * x), 6 * x * (1 - x), x * (3 * x - 2)]) / h
    curvature = np.array([12 * x - 6, 6 * x - 4, 6 - 12 * x, 6 * x - 2]) / h**2
    return [(a * h * GAUSS_WEIGHTS) @ b.T for a, b in ((f, f), (slope, slope), (f, curvature), (curvature, curvature))]


def _banded(element: Floats, count: int) -> Floats:
    """A chain of equal elements, in LAPACK's lower band storage."""
    size = 4 * element.shape[1]
    padded = np.vstack([element.reshape(size, size), np.zeros((size, size))])
    column = np.arange(size)[:, None]
    by_column = padded[column + np.arange(size), column].reshape(2, size // 2, size)
    band = np.zeros((count + 1, size // 2, size))
    band[:-1] += by_column[0]
    band[1:] += by_column[1]
    return band.reshape(-1, size).T
