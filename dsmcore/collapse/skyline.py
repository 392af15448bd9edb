"""K = L·D·Lᵀ for a symmetric matrix with a narrow profile, without pivoting.

By Sylvester's law D has as many negative entries as K has negative eigenvalues, which is how an unstable state is told.
Rows are stored eight at a time: a block row is a run of columns, each one vector of eight, from its first entry to the
diagonal. The factorisation then works on 8 × 8 tiles, whose sums stay in registers.
"""

import numpy as np
from numpy.typing import NDArray

from dsmcore._jit import inline, kernel
from dsmcore.collapse.simd import WIDTH, as_lanes, flat, part, prefetch, spread, total, zeros

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_SPARE = 32
"""Columns after the last, where the entries of restrained freedoms are added and forgotten."""

_LINES = 20
"""Cache lines that are asked for with each tile."""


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
        self._inverse = np.ones(self.size)
        rows = np.arange(self.size)
        self.diagonal = (self.base[rows // WIDTH] + rows) * WIDTH + rows % WIDTH
        self._work = zeros(self.size)

    def addresses(self, groups: Ints, pairs: Ints) -> NDArray[np.uint32]:
        """[batch, pair, lane]: where in `entries` each pair of a group's equations, [batch, slot, lane], meets."""
        return _addresses(groups, pairs, self.base, len(self.entries) - _SPARE * WIDTH)

    def progress(self, groups: Ints) -> Ints:
        """[batch, 2]: once a batch of groups is added, the block rows that are begun, and those that are complete."""
        blocks = groups.reshape(len(groups), -1) // WIDTH
        begun = np.maximum.accumulate(blocks.max(axis=1)) + 1
        lowest = np.where(blocks < 0, len(self.base), blocks).min(axis=1)
        complete = np.append(np.minimum.accumulate(lowest[:0:-1])[::-1], len(self.base))
        return np.c_[np.maximum(begun, complete), complete]

    @property
    def storage(self) -> tuple[Floats, Ints, Ints, Floats, Floats, Floats]:
        """What `factorise_row` works on."""
        return self.columns, self.first, self.base, self.pivots, self._inverse, self._work

    def forward(self, vector: Floats) -> Floats:
        """L⁻¹·b."""
        solved = vector.copy()
        _forward(self.columns, self.first, self.base, solved)
        return solved

    def backward(self, vector: Floats) -> Floats:
        """L⁻ᵀ·b."""
        solved = vector.copy()
        _backward(self.columns, self.first, self.base, solved, self._work)
        return solved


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


@inline
def _eliminated(tile, left, right, count):  # type: ignore[no-untyped-def]
    """The tile less Σ left[k]·right[k]ᵀ over an even `count` of columns.

    AVX2 has room for six sums of eight, and needs five under way to hide their latency. So five columns of the tile
    are taken first, and then three, with their odd and even terms summed apart.
    """
    a0, a1, a2, a3, a4 = tile[0], tile[1], tile[2], tile[3], tile[4]
    for k in range(count):
        u, r = left[k], 8 * k
        a0 -= u * right[np.uint64(r)]
        a1 -= u * right[np.uint64(r + 1)]
        a2 -= u * right[np.uint64(r + 2)]
        a3 -= u * right[np.uint64(r + 3)]
        a4 -= u * right[np.uint64(r + 4)]
    a5, a6, a7 = tile[5], tile[6], tile[7]
    b5 = b6 = b7 = spread(0.0)
    for k in range(count // 2):
        u, r = left[np.uint64(2 * k)], 16 * k
        a5 -= u * right[np.uint64(r + 5)]
        a6 -= u * right[np.uint64(r + 6)]
        a7 -= u * right[np.uint64(r + 7)]
        u = left[np.uint64(2 * k + 1)]
        b5 -= u * right[np.uint64(r + 13)]
        b6 -= u * right[np.uint64(r + 14)]
        b7 -= u * right[np.uint64(r + 15)]
    return a0, a1, a2, a3, a4, a5 + b5, a6 + b6, a7 + b7


@inline
def _store_eight(tile, a0, a1, a2, a3, a4, a5, a6, a7):  # type: ignore[no-untyped-def]
    tile[0] = a0
    tile[1] = a1
    tile[2] = a2
    tile[3] = a3
    tile[4] = a4
    tile[5] = a5
    tile[6] = a6
    tile[7] = a7


@inline
def factorise_row(storage, I, wanted):  # type: ignore[no-untyped-def]
    """Replace block row I of K by that of L, and set its `pivots` to D. Returns how many of those are negative.

    U[I, J] = (K[I, J] − Σ U[I, k]·L[J, k]ᵀ)·L[J, J]⁻ᵀ with U = L·D, which is kept for the row in hand. This is all
    arithmetic, so the addresses in `wanted` are fetched from memory meanwhile. Those not reached are returned too.
    """
    columns, first, base, pivots, inverse_pivots, work = storage
    U = as_lanes(work)
    entries = flat(columns)
    inverse = flat(inverse_pivots)
    negatives = 0
    for J in range(first[I], I + 1):
        for k in range(min(_LINES, len(wanted))):
            prefetch(wanted[k])
        wanted = wanted[_LINES:]
        start, j = 8 * max(first[I], first[J]), 8 * J
        tile = part(columns, (base[I] + j) // 8, (8,))
        a0, a1, a2, a3, a4, a5, a6, a7 = _eliminated(
            tile, U[start - 8 * first[I] :], entries[8 * (base[J] + start) :], j - start
        )
        d = entries[8 * (base[J] + j) :]
        if J < I:
            a1 = a1 - a0 * d[1]
            a2 = a2 - a0 * d[2] - a1 * d[10]
            a3 = a3 - a0 * d[3] - a1 * d[11] - a2 * d[19]
            a4 = a4 - a0 * d[4] - a1 * d[12] - a2 * d[20] - a3 * d[28]
            a5 = a5 - a0 * d[5] - a1 * d[13] - a2 * d[21] - a3 * d[29] - a4 * d[37]
            a6 = a6 - a0 * d[6] - a1 * d[14] - a2 * d[22] - a3 * d[30] - a4 * d[38] - a5 * d[46]
            a7 = a7 - a0 * d[7] - a1 * d[15] - a2 * d[23] - a3 * d[31] - a4 * d[39] - a5 * d[47] - a6 * d[55]
            _store_eight(part(work, J - first[I], (8,)), a0, a1, a2, a3, a4, a5, a6, a7)
            s = inverse[j:]
            _store_eight(tile, a0 * s[0], a1 * s[1], a2 * s[2], a3 * s[3], a4 * s[4], a5 * s[5], a6 * s[6], a7 * s[7])
            continue
        _store_eight(tile, a0, a1, a2, a3, a4, a5, a6, a7)
        for c in range(8):
            pivots[j + c], inverse[j + c] = d[9 * c], 1 / d[9 * c]
            negatives += d[9 * c] < 0
            scaled = tile[c] * inverse[j + c]
            for later in range(c + 1, 8):
                tile[later] -= scaled * d[8 * c + later]
            tile[c] = scaled
        for c in range(8):
            for r in range(c + 1):
                d[8 * c + r] = 0.0
    return negatives, wanted


@inline
def substitute_row(columns, first, base, I, vector):  # type: ignore[no-untyped-def]
    """Block I of L⁻¹·b in place of b's, given the blocks before it."""
    row = as_lanes(columns)[base[I] + 8 * first[I] :]
    known = flat(vector)[8 * first[I] :]
    count, block = 8 * (I - first[I]), part(vector, I, (1,))
    s0, s1 = block[0], spread(0.0)
    s2 = s3 = s1
    for quarter in range(count // 4):
        k = 4 * quarter
        s0 -= row[np.uint64(k)] * known[np.uint64(k)]
        s1 -= row[np.uint64(k + 1)] * known[np.uint64(k + 1)]
        s2 -= row[np.uint64(k + 2)] * known[np.uint64(k + 2)]
        s3 -= row[np.uint64(k + 3)] * known[np.uint64(k + 3)]
    block[0] = (s0 + s1) + (s2 + s3)
    for c in range(7):
        block[0] -= row[np.uint64(count + c)] * known[np.uint64(count + c)]


@kernel
def _forward(columns: Floats, first: Ints, base: Ints, vector: Floats) -> None:
    for I in range(len(first)):
        substitute_row(columns, first, base, I, vector)


@kernel
def _backward(columns: Floats, first: Ints, base: Ints, vector: Floats, work: Floats) -> None:
    """Each unknown's sum over the rows below it is gathered in eight parts, and added up once."""
    L = as_lanes(columns)
    parts = as_lanes(work)
    cleared = 8 * len(first)
    for I in range(len(first) - 1, -1, -1):
        while cleared > 8 * first[I]:
            cleared -= 1
            parts[cleared] = spread(0.0)
        x = flat(vector)[8 * I :]
        tile = flat(columns)[8 * (base[I] + 8 * I) :]
        own = part(work, I, (8,))
        for c in range(7, -1, -1):
            value = x[c] - total(own[c])
            for r in range(7, c, -1):
                value -= tile[8 * c + r] * x[r]
            x[c] = value
        row = L[base[I] + 8 * first[I] :]
        sums = parts[8 * first[I] :]
        solved = part(vector, I, (1,))[0]
        for k in range(8 * (I - first[I])):
            sums[k] += row[k] * solved
