"""The branch of the section's own modes, followed through the global modes that cross it. Stresses are in units of E.

The signature curve shows the lowest mode, and at a hat's distortional half-wavelength that is often flexural-torsional.
So the section is also solved *restrained*: with no bending moment and no bimoment, which leaves it no global mode. The
branch is the free mode that holds most of the lowest restrained mode's displacement, and never lies above that mode.

Where two modes cross in an unsymmetric section they mix, and neither is the branch. Their stresses are then averaged,
with weights that fade to nothing as one mode comes to hold twice what the other does. So the branch has no jump.

The modes come from some twenty shapes, found once at one half-wavelength. They only give the branch's ratio to the
lowest mode, whose stress is exact. Where the branch is the lowest mode, it is the signature curve to the last bit.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dsmcore.buckling.blending import MIXED
from dsmcore.buckling.signature import Curve, Point, geometric, troughs
from dsmcore.buckling.strips.statics import Statics
from dsmcore.buckling.strips.strip import AXIAL, Floats
from dsmcore.buckling.strips.tree import Tree, lowest_eigenvalues, pencil

RIGID = 4
"""The root's freedoms: two translations, a twist and a uniform warping."""

MODES, SPARE_MODES, ITERATIONS = 9, 5, 4
FAR_BELOW_GLOBAL = 0.1
"""A lowest mode under this share of the global stress is the section's own."""

OWN_TO_GLOBAL = (0.5, 0.7)
"""Between these shares of the global stress, a mode passes from being mostly the section's own to being global."""

CROSSING_GAPS = (0.03, 0.08)
"""Two modes whose stresses differ by less than the first share only cross. From the second on, they truly mix."""


class _ModesAtLengths(NamedTuple):
    """What `Branch._solve` finds. Each field has one value, or one row, for each length."""

    ratio: Floats  # of the branch to the lowest mode
    mixing: Floats  # what the second mode holds of the restrained one, over what the leading mode holds
    gap: Floats  # between the stresses of those two modes, as the logarithm of their ratio
    shape: Floats  # of the leading mode
    free: Floats  # the stresses of the free section's lowest modes


class Branch:
    """The branch of a curve without held nodes, most accurate within a factor of two of the half-wavelength `near`."""

    def __init__(self, curve: Curve, near: float) -> None:
        self._curve = curve
        spread = curve.tree.spread(_shapes(curve, near))
        terms = spread.terms(curve.energies)
        self._rigid_terms = terms[:RIGID, :RIGID]
        # The restrained shapes come first and the rigid ones last, so that one factorisation serves both problems.
        axial = terms[:RIGID, :, AXIAL]
        basis = np.roll(np.eye(len(terms)), -RIGID, axis=1)
        basis[:RIGID, :-RIGID] = -np.linalg.solve(axial[:, :RIGID], axial[:, RIGID:])
        self._terms = np.moveaxis(basis.T @ np.moveaxis(terms, -1, 0) @ basis, 0, -1)
        self._nodes = spread.nodes @ basis
        self._known: dict[bytes, tuple[Floats, Floats, Floats]] = {}

    def __call__(self, lengths: ArrayLike) -> Floats:
        return self._follow(np.asarray(lengths, dtype=np.float64).ravel())[0].copy()

    def at(self, length: float) -> Point:
        return Point(length, float(self(length)[0]))

    def is_lowest(self, lengths: ArrayLike) -> bool:
        """Whether the branch is the signature curve at all these lengths."""
        return bool((self(lengths) == self._curve(lengths)).all())

    def lowest_own(self, lengths: Floats) -> Floats:
        """The lowest mode that is the section's own: the branch, or a lower one that is far from global."""
        lowest = self._curve(lengths)
        global_ = np.interp(lowest / lowest_eigenvalues(*pencil(self._rigid_terms, lengths)), OWN_TO_GLOBAL, [0.0, 1.0])
        return lowest * (self(lengths) / lowest) ** global_

    def is_between_modes(self, point: Point) -> bool:
        """Whether a point of the branch is no load of the free section, but an average or the restrained mode's."""
        stresses = self._solve(np.array([point.length])).free
        loads = self._curve([point.length]) * stresses[0] / stresses[0, 0]
        return bool(np.abs(point.stress / loads - 1).min() > 0.02)

    def minima(self, shortest: float, longest: float, step: float = 1.07) -> list[Point]:
        """The branch's distinct minima between two lengths, found as by `Curve.minima`.

        A dip where the branch passes from one mode to another is no minimum of either.
        """
        lengths = geometric(shortest, longest, step)
        stresses, mixing, _ = self._follow(lengths)
        found = []
        for point in troughs(lengths, stresses):
            k = int(np.abs(np.log(lengths / point.length)).argmin())
            if mixing[k - 1 : k + 2].max() <= MIXED:
                found.append(self.at(point.length))
        return found

    def motion(self, length: float) -> Floats:
        """The branch's mode, or where modes mix the leading one, indexed [node, motion] and of any size."""
        return self._nodes @ self._solve(np.array([length])).shape[0]

    def sample(self, lengths: Floats) -> tuple[Floats, Floats]:
        """The stresses, and at each how nearly a second mode matches the leading one, from 0 to 1.

        A second mode of almost the same stress does not count: it only crosses, and leaves the branch as it is.
        """
        stresses, mixing, gap = self._follow(lengths)
        return stresses.copy(), mixing * np.interp(gap, CROSSING_GAPS, [0.0, 1.0])

    def _follow(self, lengths: Floats) -> tuple[Floats, Floats, Floats]:
        """The stresses, and the `mixing` and `gap` of `_ModesAtLengths`. They are kept, so do not change them."""
        key = lengths.tobytes()
        if key not in self._known:
            stresses = self._curve(lengths)
            (mixing, gap) = np.zeros((2, len(lengths)))
            near = stresses > FAR_BELOW_GLOBAL * lowest_eigenvalues(*pencil(self._rigid_terms, lengths))
            if near.any():
                solved = self._solve(lengths[near])
                mixing[near], gap[near] = solved.mixing, solved.gap
                stresses[near] *= solved.ratio
            self._known[key] = stresses, mixing, gap
        return self._known[key]

    def _solve(self, lengths: Floats) -> _ModesAtLengths:
        """Solve the free and the restrained section at each length, and weigh the free modes against the restrained."""
        K, G = pencil(self._terms, lengths)
        root = np.linalg.inv(np.linalg.cholesky(K))
        work = root @ G @ np.swapaxes(root, 1, 2)  # in shapes of unit strain energy
        stresses, modes = _lowest_modes(work, RIGID + 2)
        held_stress, held = _lowest_modes(work[:, :-RIGID, :-RIGID], 1)
        shares = np.square((modes[:, :-RIGID] * held).sum(axis=1)) / stresses
        weights = np.square(np.maximum(2 * shares / shares.max(axis=1, keepdims=True) - 1, 0.0))
        ratios = np.maximum(np.minimum(stresses, held_stress) / stresses[:, :1], 1.0)
        leading = modes[np.arange(len(lengths)), :, shares.argmax(axis=1)]
        two_leading_stresses = np.take_along_axis(stresses, shares.argsort(axis=1)[:, -2:], 1)
        return _ModesAtLengths(
            ratio=(weights * ratios).sum(axis=1) / weights.sum(axis=1),
            mixing=np.sort(shares, axis=1)[:, -2] / shares.max(axis=1),
            gap=np.abs(np.diff(np.log(two_leading_stresses)))[:, 0],
            shape=(leading[:, None] @ root)[:, 0],
            free=stresses,
        )


def _lowest_modes(work: Floats, count: int) -> tuple[Floats, Floats]:
    """The lowest stresses, and the modes as columns, for a stack of G whose K is the identity."""
    values, vectors = np.linalg.eigh(work)
    return 1 / values[..., : -count - 1 : -1], vectors[..., : -count - 1 : -1]


def _shapes(curve: Curve, length: float) -> Floats:
    """The rigid motions, then the bending and the membrane strain of the lowest modes at this length, each by itself.

    They are kept apart because their proportion changes with the half-wavelength.
    """
    tree = curve.tree
    K, G = pencil(curve.energies, length)
    statics = Statics(tree, K)
    moved = _starting_motions(len(G))
    for _ in range(ITERATIONS):
        shapes = _orthonormal(statics.solve(G @ moved), tree, K)
        spread = tree.spread(shapes)
        moved = spread.strips
    modes = shapes @ np.linalg.eigh(spread.assemble(G))[1][:, -MODES:]
    modes[:RIGID] = 0.0
    bends = (np.arange(tree.freedoms) % 4 >= 2)[:, None]
    rigid = np.eye(tree.freedoms, RIGID)
    parts = np.hstack([modes * bends, modes * ~bends])
    stiffness = tree.spread(np.hstack([rigid, parts])).assemble(K)[:RIGID]
    parts[:RIGID] = -np.linalg.solve(stiffness[:, :RIGID], stiffness[:, RIGID:])
    return np.hstack([rigid, _orthonormal(parts, tree, K)])


@lru_cache(maxsize=64)
def _starting_motions(strips: int) -> Floats:
    """Motions of the strips to start the iteration from. Any without symmetry will do."""
    return np.cos(np.arange(strips * 8 * (MODES + SPARE_MODES)) ** 2.0).reshape(strips, 2, 4, -1)


def _orthonormal(shapes: Floats, tree: Tree, K: Floats) -> Floats:
    """Shapes of unit strain energy that span the same space, less any that the others nearly repeat."""
    gram = tree.spread(shapes).assemble(K)
    scale = np.diag(gram) ** -0.5
    sizes, directions = np.linalg.eigh(gram * scale * scale[:, None])
    kept = sizes > 1e-12 * sizes[-1]
    return (shapes * scale) @ (directions[:, kept] / np.sqrt(sizes[kept]))
