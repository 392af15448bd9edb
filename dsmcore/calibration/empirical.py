"""φ and a low quantile from the ratios as they were observed, with no distribution fitted to them.

The first-order formula takes ln(M·F·P/Q) as normal. Here ln(M·F/Q) alone is, with σ² = VM² + VF² + VQ², and P takes
each of a cell's n ratios x with equal chance. So φ solves

    (1/n)·Σ Φ(ln(φ/(Cφ·Mm·Fm·x))/σ) = Φ(−β).

Each ln x is shared between its two neighbours on a lattice, which lowers φ by about 0.04 %.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from dsmcore._jit import kernel
from dsmcore.calibration.grouped import Cells, Indices
from dsmcore.calibration.reliability import Array, Basis

LEAST_OBSERVED = 30
"""Fewer ratios than this say too little of a tail."""

_STEP = 0.02
# A ratio beyond e⁷ fails no design, and one below e⁻⁷ fails every design with a φ above 0.003.
_REACH = 7.0


def phi_empirical(ratios: Array, cells: Cells, bases: Sequence[Basis]) -> Array:
    """φ from each cell's observed ratios.

    It has a row per cell and a column per basis, and is NaN with fewer than `LEAST_OBSERVED` ratios.
    """
    place = np.clip(np.log(ratios), -_REACH, _REACH) / _STEP
    below = np.floor(place).astype(np.intp)
    first, above = below.min(), place - below
    size = below.max() - first + 2
    strata = cells.stratum.max() + 1
    at = cells.stratum * size + below - first
    weights = np.bincount(at, 1 - above, strata * size) + np.bincount(at + 1, above, strata * size)

    σ = np.array([max(np.sqrt(b.VM**2 + b.VF**2 + b.load_cov**2), 1e-9) for b in bases])
    β = np.array([b.beta for b in bases])
    failing = ndtr(np.arange(size, -size - 1, -1) * _STEP / σ[:, None] - β[:, None])
    wanted = (cells.first_alike == np.arange(cells.count)) & (cells.sum() >= LEAST_OBSERVED)
    of_strata = weights.reshape(strata, size).astype(float, copy=False)
    root = _roots(of_strata, *cells.cells_by_stratum(wanted), wanted, failing)[cells.first_alike]
    return np.array([b.coefficient * b.Mm * b.Fm for b in bases]) * np.exp((first + root) * _STEP - β * σ)


def low_ratio(ratios: Array, cells: Cells) -> Array:
    """The 5 % point of each cell: the ⌈n/20⌉-th least ratio. NaN with fewer than `LEAST_OBSERVED` ratios."""
    n = cells.sum().astype(np.int64)
    order = np.argsort(ratios)
    wanted = (cells.first_alike == np.arange(cells.count)) & (n >= LEAST_OBSERVED)
    rank = (n + 19) // 20
    return _ranked(ratios[order], cells.stratum[order], *cells.cells_by_stratum(wanted), rank)[cells.first_alike]


@kernel
def _roots(of_strata: Array, start: Indices, cell: Indices, wanted: NDArray[np.bool_], failing: Array) -> Array:
    """The place k on the lattice at which the mean of failing[size − k + j] over a cell's places j is failing[size]."""
    size = of_strata.shape[1]
    weights = np.zeros((wanted.size, size))
    roots = np.full((wanted.size, failing.shape[0]), np.nan)
    for s in range(of_strata.shape[0]):
        for j in range(size):
            if of_strata[s, j] > 0:
                for k in range(start[s], start[s + 1]):
                    weights[cell[k], j] += of_strata[s, j]
    for c in range(wanted.size):
        if not wanted[c]:
            continue
        first, last, n = size, 0, 0.0
        for j in range(size):
            if weights[c, j] > 0:
                first, last, n = min(first, j), j, n + weights[c, j]
        for b in range(failing.shape[0]):
            low = first - 2
            high = last + 2
            at_low = 0.0
            at_high = n
            target = n * failing[b, size]
            while high - low > 1:
                k, total = (low + high) // 2, 0.0
                for j in range(first, last + 1):
                    total += weights[c, j] * failing[b, size - k + j]
                if total < target:
                    low, at_low = k, total
                else:
                    high, at_high = k, total
            roots[c, b] = high - np.log(at_high / target) / np.log(at_high / max(at_low, 1e-290))
    return roots


@kernel
def _ranked(rising: Array, stratum: Indices, start: Indices, cell: Indices, rank: NDArray[np.int64]) -> Array:
    """The `rank`-th least ratio of each cell, from the ratios in rising order. `rank` and `cell` are overwritten.

    Counts `rank` down in each cell as the ratios rise. A stratum drops a cell that is done from its list.
    """
    found = np.full(rank.size, np.nan)
    end = start[1:].copy()
    for i in range(rising.size):
        s = stratum[i]
        k = start[s]
        while k < end[s]:
            c = cell[k]
            rank[c] -= 1
            if rank[c] == 0:
                found[c] = rising[i]
            if rank[c] > 0:
                k += 1
            else:
                end[s] -= 1
                cell[k] = cell[end[s]]
    return found
