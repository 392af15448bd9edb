"""K = L·D·Lᵀ for a symmetric matrix with a narrow profile, without pivoting.

By Sylvester's law D has as many negative entries as K has negative eigenvalues, which is how an unstable state is told.
Rows are stored eight at a time: a block row is a run of columns, each one vector of eight, from its first entry to the
diagonal. The factorisation then works on 8 × 8 tiles that stay in registers.
"""

import numpy as np
from numpy.typing import NDArray

from dsmcore._jit import kernel
from dsmcore.collapse.lanes import WIDTH, as_lanes, spread, total, zeros

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_SPARE = 32
"""Columns after the last, where the entries of restrained freedoms are added and forgotten."""


class Skyline:
    """The lower triangle of a matrix that couples the equations in each row of `groups` (−1 stands for none).

    Vectors have `size` entries: the equations, then zeros up to a multiple of eight and beyond.
    """

    def __init__(self, groups: Ints) -> None:
        self.equations = int(groups.max()) + 1
        blocks = self.equations // WIDTH + 1
        self.size = blocks * WIDTH
        self.first = np.arange(blocks)
        lowest = np.where(groups < 0, self.size, groups).min(axis=1, keepdims=True) // WIDTH
        np.minimum.at(self.first, groups[groups >= 0] // WIDTH, np.broadcast_to(lowest, groups.shape)[groups >= 0])
        ends = np.cumsum(np.arange(1, blocks + 1) - self.first) * WIDTH
        self.base = ends - np.arange(1, blocks + 1) * WIDTH
        self.columns = zeros(int(ends[-1]) + _SPARE)
        self.entries = self.columns.reshape(-1)
        self.pivots = np.ones(self.size)
        rows = np.arange(self.size)
        self.diagonal = (self.base[rows // WIDTH] + rows) * WIDTH + rows % WIDTH
        self._work = zeros(self.size)

    def addresses(self, groups: Ints, pairs: Ints) -> NDArray[np.uint32]:
        """[batch, pair, lane]: where in `entries` each pair of a group's equations, [batch, slot, lane], meets."""
        return _addresses(groups, pairs, self.base, len(self.entries) - _SPARE * WIDTH)

    def factorise(self) -> None:
        """Replace K by L, and set `pivots` to D."""
        self.entries[self.diagonal[self.equations :]] = 1.0
        _factorise(self.columns, self.first, self.base, self.pivots, self._work)

    def forward(self, *vectors: Floats) -> Floats:
        """L⁻¹·b for each vector b."""
        solved = np.array(vectors).reshape(len(vectors), -1, WIDTH)
        _forward(self.columns, self.first, self.base, solved)
        return solved.reshape(len(vectors), -1)

    def backward(self, vector: Floats) -> Floats:
        """L⁻ᵀ·b."""
        solved = vector.reshape(-1, WIDTH).copy()
        _backward(self.columns, self.first, self.base, solved, self._work)
        return solved.reshape(-1)


@kernel
def _addresses(groups: Ints, pairs: Ints, base: Ints, spare: int) -> NDArray[np.uint32]:
    found = np.empty((len(groups), len(pairs), 8), dtype=np.uint32)
    for batch in range(len(groups)):
        for k in range(len(pairs)):
            for lane in range(8):
                i, j = groups[batch, pairs[k, 0], lane], groups[batch, pairs[k, 1], lane]
                row, column = max(i, j), min(i, j)
                if column < 0:
                    found[batch, k, lane] = spare + k % _SPARE * 8 + lane
                else:
                    found[batch, k, lane] = (base[row // 8] + column) * 8 + row % 8
    return found


@kernel
def _factorise(columns: Floats, first: Ints, base: Ints, pivots: Floats, work: Floats) -> None:
    """Row by row: U[I, J] = (K[I, J] − Σ U[I, k]·L[J, k]ᵀ)·L[J, J]⁻ᵀ with U = L·D, kept for the row in hand."""
    L, U = as_lanes(columns), as_lanes(work)
    inverse = np.empty(len(pivots))
    for I in range(len(first)):
        for J in range(first[I], I + 1):
            start, j = 8 * max(first[I], first[J]), 8 * J
            tile = L[base[I] + j :]
            a0, a1, a2, a3, a4, a5, a6, a7 = tile[0], tile[1], tile[2], tile[3], tile[4], tile[5], tile[6], tile[7]
            left, right = U[start - 8 * first[I] :], columns[base[J] + start :].reshape(-1)
            for k in range(j - start):
                u, at = left[k], np.uint64(8 * k)
                a0 -= u * right[at]
                a1 -= u * right[at + np.uint64(1)]
                a2 -= u * right[at + np.uint64(2)]
                a3 -= u * right[at + np.uint64(3)]
                a4 -= u * right[at + np.uint64(4)]
                a5 -= u * right[at + np.uint64(5)]
                a6 -= u * right[at + np.uint64(6)]
                a7 -= u * right[at + np.uint64(7)]
            d = columns[base[J] + j :]
            if J < I:
                a1 = a1 - a0 * d[0, 1]
                a2 = a2 - a0 * d[0, 2] - a1 * d[1, 2]
                a3 = a3 - a0 * d[0, 3] - a1 * d[1, 3] - a2 * d[2, 3]
                a4 = a4 - a0 * d[0, 4] - a1 * d[1, 4] - a2 * d[2, 4] - a3 * d[3, 4]
                a5 = a5 - a0 * d[0, 5] - a1 * d[1, 5] - a2 * d[2, 5] - a3 * d[3, 5] - a4 * d[4, 5]
                a6 = a6 - a0 * d[0, 6] - a1 * d[1, 6] - a2 * d[2, 6] - a3 * d[3, 6] - a4 * d[4, 6] - a5 * d[5, 6]
                a7 = a7 - a0 * d[0, 7] - a1 * d[1, 7] - a2 * d[2, 7] - a3 * d[3, 7] - a4 * d[4, 7] - a5 * d[5, 7]
                a7 = a7 - a6 * d[6, 7]
                kept, scale = U[j - 8 * first[I] :], inverse[j:]
                kept[0], kept[1], kept[2], kept[3], kept[4], kept[5], kept[6], kept[7] = a0, a1, a2, a3, a4, a5, a6, a7
                for c in range(8):
                    tile[c] = kept[c] * scale[c]
                continue
            tile[0], tile[1], tile[2], tile[3], tile[4], tile[5], tile[6], tile[7] = a0, a1, a2, a3, a4, a5, a6, a7
            for c in range(8):
                pivots[j + c], inverse[j + c] = d[c, c], 1 / d[c, c]
                scaled = tile[c] * inverse[j + c]
                for later in range(c + 1, 8):
                    tile[later] -= scaled * d[c, later]
                tile[c] = scaled
                d[c, : c + 1] = 0.0


@kernel
def _forward(columns: Floats, first: Ints, base: Ints, vectors: Floats) -> None:
    L = as_lanes(columns)
    for I in range(len(first)):
        row = L[base[I] + 8 * first[I] :]
        count = 8 * (I - first[I])
        for which in range(len(vectors)):
            blocks, known = as_lanes(vectors)[which], vectors[which, first[I] :].reshape(-1)
            even, odd = blocks[I], spread(0.0)
            for k in range(count // 2):
                even -= row[2 * k] * known[2 * k]
                odd -= row[2 * k + 1] * known[2 * k + 1]
            blocks[I] = even + odd
            for c in range(7):
                blocks[I] -= row[count + c] * known[count + c]


@kernel
def _backward(columns: Floats, first: Ints, base: Ints, vector: Floats, work: Floats) -> None:
    """Each unknown's sum over the rows below it is gathered in eight parts, and added up once."""
    L, x, parts = as_lanes(columns), as_lanes(vector), as_lanes(work)
    work[:] = 0.0
    for I in range(len(first) - 1, -1, -1):
        for c in range(8):
            vector[I, c] -= total(parts[8 * I + c])
        tile = columns[base[I] + 8 * I :]
        for c in range(6, -1, -1):
            for r in range(7, c, -1):
                vector[I, c] -= tile[c, r] * vector[I, r]
        row, sums, solved = L[base[I] + 8 * first[I] :], parts[8 * first[I] :], x[I]
        for k in range(8 * (I - first[I])):
            sums[k] += row[k] * solved
