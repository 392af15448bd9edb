"""The pure local and distortional shapes of a sharp-cornered outline (constrained finite strips).

Both keep Vlasov's conditions: no wall stretches across its width or shears in its plane. Local shapes also have no
warping, so no fold moves. The others bend the walls as a plane frame whose folds are moved: the four that do not bend
it at all are global, and those whose warping is orthogonal to theirs are distortional.
"""

from __future__ import annotations

import itertools
import math

import numpy as np
import scipy.linalg

from dsmcore.buckling.blending import Weighted, apart, moved_length, weighted_troughs
from dsmcore.buckling.signature import geometric
from dsmcore.buckling.strips.strip import SWAY, TRANSVERSE, WARP, Floats
from dsmcore.buckling.strips.tree import WARPING, Tree, lowest_eigenvalues, pencil
from dsmcore.sections.mesh import mesh
from dsmcore.sections.outline import Outline

LOCAL_SHAPES = 16
"""The softest local shapes that are kept. They include a half-wave across every wall wide enough to buckle."""


class PureModes:
    """The pure local and distortional shapes of one outline, and the minima of their curves.

    `local` and `distortional` hold one shape per column, softest first, in the freedoms of `tree`.
    """

    def __init__(self, outline: Outline, nu: float) -> None:
        self.widest = max(
            math.dist(outline.points[i], outline.points[j])
            for wall in outline.walls
            for i, j in itertools.pairwise(wall.points)
        )
        coarse = mesh(outline, lambda _wall, width: math.ceil(2.9 * width / self.widest), rounded=False)
        self.tree = Tree.of(coarse.section)
        self.energies = self.tree.energies(nu)

        kind = np.arange(self.tree.freedoms) % 4
        vlasov = np.diag(np.where(kind == 3, 1 / self.widest, 1.0))[:, (kind >= 2) | (np.arange(len(kind)) < 4)]
        spread = self.tree.spread(vlasov)
        bending, sway, warp = (spread.assemble(self.energies[..., term]) for term in (TRANSVERSE, SWAY, WARP))
        _, sizes, directions = np.linalg.svd(spread.nodes[:, WARPING])
        rank = int((sizes > 1e-9 * sizes[0]).sum())
        warping, local = directions[:rank].T, directions[rank:].T
        softest = scipy.linalg.eigh(local.T @ bending @ local, local.T @ sway @ local)[1]
        self.local: Floats = vlasov @ local @ softest[:, :LOCAL_SHAPES]
        self.distortional: Floats = vlasov[:, :0]
        self.turns_freely = rank < 4
        """One fold only, as in a plain angle: its local shapes include a rigid turn, and their curve has no minimum."""
        if rank > 4:
            frame = warping - local @ np.linalg.solve(local.T @ bending @ local, local.T @ bending @ warping)
            softest = scipy.linalg.eigh(frame.T @ bending @ frame, frame.T @ warp @ frame)[1]
            self.distortional = vlasov @ frame @ softest[:, 4:]

    def terms(self, shapes: Floats) -> Floats:
        return self.tree.spread(shapes).terms(self.energies)

    def local_stresses(self, lengths: Floats) -> Floats:
        """The pure local curve."""
        return lowest_eigenvalues(*pencil(self.terms(self.local), lengths))

    def local_minima(self) -> list[Weighted]:
        """The minima of the pure local curve, lowest first."""
        return [] if self.turns_freely else self._minima(self.local, geometric(0.2, 6, 1.2))

    def distortional_minima(self) -> list[Weighted]:
        """The minima of the pure distortional curve, lowest first. A stiffened section may have several."""
        return self._minima(self.distortional, geometric(0.1, 300, 1.15)) if self.distortional.size else []

    def all_distortional_minima(self) -> list[Weighted]:
        """The minima of the pure distortional curve, for blending.

        Where there are several they are located on finer samples, so that none is lost before it has faded.
        """
        coarse = self.distortional_minima()
        if not coarse:
            return coarse
        lengths = [point.length / self.widest for point in coarse]
        fine = self._minima(self.distortional, geometric(min(lengths) / 4, max(lengths) * 4, 1.03))
        if len(fine) < max(len(coarse), 2):
            return coarse
        # As the second minimum fades, the clearest returns to where the coarse samples put it.
        *_, second, clearest = sorted(fine, key=lambda point: point.weight)
        alone = min(coarse, key=lambda point: apart(point.length, clearest.length))
        moved = clearest._replace(length=moved_length(alone.length, [clearest], [second.weight]))
        return [moved if point is clearest else point for point in fine]

    def _minima(self, shapes: Floats, relative_lengths: Floats) -> list[Weighted]:
        lengths = self.widest * relative_lengths
        found = weighted_troughs(lengths, lowest_eigenvalues(*pencil(self.terms(shapes), lengths)))
        return sorted(found, key=lambda point: point.stress)
