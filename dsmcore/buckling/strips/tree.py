"""A section as a tree of strips, and its energy for any set of cross-section shapes.

A shape is a column of tree freedoms: the root's (x, V, y, θ), then each strip's deformation (δu, δV, δw, δθ).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsmcore._jit import kernel
from dsmcore.buckling.strips.strip import AXIAL, POISSON, SHEAR, SWAY, TRANSVERSE, WARP, Floats, strip_energies
from dsmcore.sections.section import Section

Indices = NDArray[np.int64]

X, Y, WARPING, ROTATION = range(4)
"""The motions of a node."""


@dataclass(frozen=True, eq=False)
class Tree:
    """A section's strips, numbered outward from a root node.

    Strip i leads from node `parents[i]` to node i + 1. Node k of the section is node `place[k]` of the tree.
    """

    parents: Indices
    place: Indices
    strips: Indices  # each strip's number in the section
    widths: Floats
    thicknesses: Floats
    directions: Floats  # cosine and sine from the x axis
    turns: Floats  # width, then cosine and sine from the strip before

    @staticmethod
    def of(section: Section) -> Tree:
        parents, place, strips, directions, turns = _orient(section.nodes, section._walk, section._width)
        return Tree(parents, place, strips, section._width[strips], section._thickness[strips], directions, turns)

    @property
    def freedoms(self) -> int:
        return 4 * len(self.place)

    def energies(self, nu: float) -> Floats:
        return strip_energies(self.widths, self.thicknesses, float(nu))

    def spread(self, shapes: Floats) -> Spread:
        """Carry shapes, given as columns of tree freedoms, out to every strip and node."""
        strips, nodes = _spread(self.parents, self.widths, self.directions, np.ascontiguousarray(shapes))
        return Spread(strips, nodes[self.place])


class Spread(NamedTuple):
    """Shapes as the freedoms of each strip, and as the motion of each node in the section's own numbering."""

    strips: Floats  # [strip, MEMBRANE or BENDING, freedom, shape]
    nodes: Floats  # [node, motion, shape]

    def assemble(self, matrices: Floats) -> Floats:
        """Σ FᵀMF over the strips, for matrices indexed [strip, part, freedom, freedom]."""
        count = self.strips.shape[-1]
        return self.strips.reshape(-1, count).T @ (matrices @ self.strips).reshape(-1, count)

    def terms(self, energies: Floats) -> Floats:
        """All six terms of the energy, indexed [shape, shape, term]."""
        count = self.strips.shape[-1]
        forces = np.ascontiguousarray(np.moveaxis(energies, -1, 0)) @ self.strips
        return np.moveaxis(self.strips.reshape(-1, count).T @ forces.reshape(len(forces), -1, count), 0, -1)


def pencil(terms: Floats, half_wavelengths: Floats | float) -> tuple[Floats, Floats]:
    """K and G of a sine wave, from terms indexed [..., i, j, term]. An array of lengths gives stacks of matrices."""
    q = np.square(np.pi / np.asarray(half_wavelengths))[..., None, None]
    poisson = terms[..., POISSON] + np.swapaxes(terms[..., POISSON], -1, -2)
    K = terms[..., TRANSVERSE] + q * (terms[..., SHEAR] - poisson + q * terms[..., AXIAL])
    return K, q * (terms[..., SWAY] + q * terms[..., WARP])


def lowest_eigenvalues(K: Floats, G: Floats) -> Floats:
    """The least σ of K·d = σ·G·d, for stacks of small matrices with K positive definite."""
    root = np.linalg.inv(np.linalg.cholesky(K))
    return 1 / np.linalg.eigvalsh(root @ G @ np.swapaxes(root, -1, -2))[..., -1]


@kernel
def _orient(nodes: Floats, walk: Indices, widths: Floats) -> tuple[Indices, Indices, Indices, Floats, Floats]:
    """The `parents`, `place`, `strips`, `directions` and `turns` of a `Tree`, from a section's walk."""
    count = len(walk)
    parents = np.empty(count, np.int64)
    place = np.zeros(count + 1, np.int64)
    directions = np.empty((count, 2))
    turns = np.empty((count, 3))
    for i in range(count):
        parent, child, b = walk[i, 0], walk[i, 1], widths[walk[i, 2]]
        parents[i], place[child] = place[parent], i + 1
        c = (nodes[child, 0] - nodes[parent, 0]) / b
        s = (nodes[child, 1] - nodes[parent, 1]) / b
        c0, s0 = (directions[parents[i] - 1, 0], directions[parents[i] - 1, 1]) if parents[i] else (1.0, 0.0)
        directions[i, 0], directions[i, 1] = c, s
        turns[i, 0], turns[i, 1], turns[i, 2] = b, c * c0 + s * s0, s * c0 - c * s0
    return parents, place, walk[:, 2].copy(), directions, turns


@kernel
def _spread(parents: Indices, widths: Floats, directions: Floats, shapes: Floats) -> tuple[Floats, Floats]:
    """The kernel of `Tree.spread`. Each node moves with its parent, plus the deformation of the strip between them."""
    count = shapes.shape[1]
    strips = np.empty((len(parents), 2, 4, count))
    nodes = np.empty((len(parents) + 1, 4, count))
    for m in range(count):
        nodes[0, X, m], nodes[0, WARPING, m], nodes[0, Y, m], nodes[0, ROTATION, m] = shapes[:4, m]
    for i in range(len(parents)):
        b = widths[i]
        c = directions[i, 0]
        s = directions[i, 1]
        parent = nodes[parents[i]]
        child = nodes[i + 1]
        for m in range(count):
            du = shapes[4 * i + 4, m]
            dV = shapes[4 * i + 5, m]
            dw = shapes[4 * i + 6, m]
            dr = shapes[4 * i + 7, m]
            u, w = c * parent[X, m] + s * parent[Y, m], c * parent[Y, m] - s * parent[X, m]
            V, r = parent[WARPING, m], parent[ROTATION, m]
            strips[i, 0, 0, m] = du
            strips[i, 0, 1, m] = dV
            strips[i, 0, 2, m] = u
            strips[i, 0, 3, m] = V
            strips[i, 1, 0, m] = dw
            strips[i, 1, 1, m] = dr
            strips[i, 1, 2, m] = w
            strips[i, 1, 3, m] = r
            child[X, m] = c * (u + du) - s * (w + b * r + dw)
            child[Y, m] = s * (u + du) + c * (w + b * r + dw)
            child[WARPING, m], child[ROTATION, m] = V - b * u + dV, r + dr
    return strips, nodes
