"""Solve K·d = f for a section in a time that grows only linearly with its number of strips.

The section is a tree, so each strip's deformation is eliminated in turn, from the free edges inward. What remains of a
strip and all beyond it is a 4 × 4 block on its parent node. K must be positive definite, so no pivot is sought.
"""

from __future__ import annotations

import numpy as np

from dsmcore._jit import kernel
from dsmcore.buckling.strips.strip import Floats
from dsmcore.buckling.strips.tree import Indices, Tree


class Statics:
    """A tree with a stiffness for each strip, indexed [strip, MEMBRANE or BENDING, freedom, freedom]."""

    def __init__(self, tree: Tree, stiffness: Floats) -> None:
        self._parents = tree.parents
        self._to_strip, self._to_child = _links(tree)
        self._from_strip = np.swapaxes(self._to_strip, 1, 2)
        self._stiffness = self._from_strip @ (stiffness @ self._to_strip.reshape(-1, 2, 4, 8)).reshape(-1, 8, 8)

    def solve(self, loads: Floats) -> Floats:
        """The shapes, in the tree's freedoms, under loads that are indexed as `Spread.strips` is."""
        count = loads.shape[-1]
        rows = np.zeros((len(self._parents) + 1, 8, 8 + count))
        rows[1:, :, :8] = self._stiffness
        rows[1:, :, 8:] = self._from_strip @ loads.reshape(-1, 8, count)
        motions = np.zeros((len(rows), 4, count))
        _eliminate(self._parents, self._to_child, rows, np.zeros((len(rows), 4, 4 + count)), motions)
        return rows[:, :4, 8:].reshape(-1, count)


def _links(tree: Tree) -> tuple[Floats, Floats]:
    """From a strip's deformation and its parent's (x, V, y, θ): the strip's own freedoms, and its child's motion.

    The second has one more entry in front. It stands for the root, whose four freedoms are its motion.
    """
    (cos, sin), b = tree.directions.T, tree.widths
    to_strip = np.zeros((len(b), 8, 8))
    to_strip[:, [0, 1, 3, 4, 5, 7], [0, 1, 5, 2, 3, 7]] = 1.0
    to_strip[:, 2, 4], to_strip[:, 2, 6] = cos, sin
    to_strip[:, 6, 4], to_strip[:, 6, 6] = -sin, cos
    du, dV, u, V, dw, dθ, w, θ = np.swapaxes(to_strip, 0, 1)
    cos, sin, b = cos[:, None], sin[:, None], b[:, None]
    along, across = u + du, w + b * θ + dw
    to_child = np.stack([cos * along - sin * across, V - b * u + dV, sin * along + cos * across, θ + dθ], axis=1)
    return to_strip, np.concatenate([np.eye(4, 8)[None], to_child])


@kernel
def _eliminate(parents: Indices, to_child: Floats, rows: Floats, blocks: Floats, motions: Floats) -> None:
    """Gauss's method on each node's rows [K | f]. It leaves the node's four freedoms in `rows[node, :4, 8:]`.

    `blocks` and `motions` are zeros to work in.
    """
    width = rows.shape[2]
    for node in range(len(rows) - 1, -1, -1):
        for a in range(4):
            for i in range(8):
                link = to_child[node, a, i]
                for b in range(4):
                    for j in range(8):
                        rows[node, i, j] += link * blocks[node, a, b] * to_child[node, b, j]
                for j in range(8, width):
                    rows[node, i, j] += link * blocks[node, a, j - 4]
        for pivot in range(4):
            for i in range(pivot + 1, 8):
                factor = rows[node, i, pivot] / rows[node, pivot, pivot]
                for j in range(pivot + 1, width):
                    rows[node, i, j] -= factor * rows[node, pivot, j]
        if node > 0:
            for i in range(4):
                for j in range(4, width):
                    blocks[parents[node - 1], i, j - 4] += rows[node, 4 + i, j]
    for node in range(len(rows)):
        parent = parents[node - 1] if node > 0 else 0  # the root has no stiffness against a parent
        for j in range(8, width):
            for pivot in range(3, -1, -1):
                load = rows[node, pivot, j]
                for i in range(pivot + 1, 4):
                    load -= rows[node, pivot, i] * rows[node, i, j]
                for i in range(4):
                    load -= rows[node, pivot, 4 + i] * motions[parent, i, j - 8]
                rows[node, pivot, j] = load / rows[node, pivot, pivot]
            for a in range(4):
                moved = 0.0
                for i in range(4):
                    moved += to_child[node, a, i] * rows[node, i, j]
                    moved += to_child[node, a, 4 + i] * motions[parent, i, j - 8]
                motions[node, a, j - 8] = moved
