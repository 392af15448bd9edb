"""Statistics of many overlapping cells from one pass over the rows.

Rows that belong to the same cells form a stratum. Sums are taken once for each stratum and then pooled:

    mean = Σ nₛ·meanₛ / n        Σ(x − mean)² = Σ [Σ(x − meanₛ)² + nₛ·(meanₛ − mean)²]

Only deviations are squared, so a small scatter is not lost against a large mean.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from dsmcore.calibration.reliability import LEAST_N, Array

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Cells:
    """Which rows lie in which cells: stratum `member[k]` lies in cell `cell[k]`, and row i in stratum `stratum[i]`.

    `member` is sorted. Every stratum has a row, and every cell a stratum.
    """

    stratum: Indices
    member: Indices
    cell: Indices
    count: int

    def sum_of_strata(self, of_strata: NDArray) -> Array:
        """The sum over each cell's strata."""
        return np.bincount(self.cell, of_strata[self.member], self.count).astype(float, copy=False)

    def sum(self, of_rows: NDArray | None = None) -> Array:
        """The sum over each cell's rows; without an argument, the number of rows."""
        return self.sum_of_strata(np.bincount(self.stratum, of_rows))

    def cells_by_stratum(self, chosen: NDArray[np.bool_]) -> tuple[Indices, Indices]:
        """(start, cell): of the chosen cells, stratum s lies in cell[start[s]:start[s + 1]]."""
        keep = chosen[self.cell]
        return np.searchsorted(self.member[keep], np.arange(self.stratum.max() + 2)), self.cell[keep]

    @cached_property
    def first_alike(self) -> Indices:
        """For each cell, the first one with the same strata, told by a sum of fixed random 64-bit labels.

        Cells that hold the same rows, as all and all_but_angles do without angles, need be worked out once only.
        """
        labels = np.random.PCG64(0).random_raw(self.stratum.max() + 1)
        sums = np.zeros(self.count, dtype=np.uint64)
        np.add.at(sums, self.cell, labels[self.member])
        _, first, where = np.unique(sums, return_index=True, return_inverse=True)
        return first[where]

    @classmethod
    def of(cls, inside: NDArray[np.bool_]) -> "Cells":
        """Build the cells from a mask, [cell, row], for a few cells. No cell may be empty."""
        stratum = np.zeros(inside.shape[1], dtype=np.intp)
        for mask in inside:
            # Split each stratum in two by the mask, and renumber the halves that have rows.
            halves = 2 * stratum + mask
            new_number = np.cumsum(np.bincount(halves) > 0) - 1
            stratum = new_number[halves]
        # The rows of a stratum all lie in the same cells, so any one of them tells which.
        row_of_stratum = np.zeros(stratum.max() + 1, dtype=np.intp)
        row_of_stratum[stratum] = np.arange(stratum.size)
        member, cell = np.nonzero(inside[:, row_of_stratum].T)
        return cls(stratum, member, cell, len(inside))


@dataclass(frozen=True)
class Summary:
    """The statistics of the ratios, with one element per cell. `squares` is Σ(x − Pm)²."""

    n: NDArray[np.int64]
    Pm: Array
    squares: Array
    least: Array
    greatest: Array

    @property
    def Vp(self) -> Array:
        """The coefficient of variation, with n − 1. NaN for a single row."""
        return np.sqrt(self.squares / np.where(self.n > 1, self.n - 1, np.nan)) / self.Pm

    @property
    def dominated(self) -> NDArray[np.bool_]:
        """Whether one ratio makes over half of Σ(x − Pm)², and more of it than chance would by Grubbs's test at 1 %.

        Leaving out a ratio at a distance d from the mean lowers the sum by d²·n/(n − 1). Grubbs's two-sided limit on
        that share is t²/(n − 2 + t²), with Student's t for n − 2 at 0.01/(2n).
        """
        sizes, size = np.unique(np.maximum(self.n, LEAST_N), return_inverse=True)
        t = stdtrit(sizes - 2, 0.01 / (2 * sizes))
        limit = np.maximum(t**2 / (sizes - 2 + t**2), 0.5)[size]
        d = np.maximum(self.greatest - self.Pm, self.Pm - self.least)
        return (self.n >= LEAST_N) & (d > 1e-9 * self.Pm) & (d**2 * self.n > limit * (self.n - 1) * self.squares)


@dataclass(frozen=True)
class _Deviations:
    mean: Array
    of_rows: Array  # from the mean of the row's stratum
    of_members: Array  # of a stratum's mean from the mean of a cell that it lies in


def _deviations(x: Array, cells: Cells) -> _Deviations:
    sums = np.bincount(cells.stratum, x)
    counts = np.bincount(cells.stratum)
    of_strata = sums / counts
    mean = cells.sum_of_strata(sums) / cells.sum_of_strata(counts)
    return _Deviations(mean, x - of_strata[cells.stratum], of_strata[cells.member] - mean[cells.cell])


def _products(a: _Deviations, b: _Deviations, cells: Cells) -> Array:
    """Σ(a − mean a)·(b − mean b) in each cell: the part within its strata, plus the part between them."""
    between = np.bincount(cells.stratum)[cells.member] * a.of_members * b.of_members
    return cells.sum(a.of_rows * b.of_rows) + np.bincount(cells.cell, between, cells.count)


def _extreme(x: Array, cells: Cells, pick: np.ufunc, start: float) -> Array:
    """The least or the greatest x in each cell. `pick` is np.minimum or np.maximum, and `start` its identity."""
    of_strata = np.full(cells.stratum.max() + 1, start)
    of_cells = np.full(cells.count, start)
    pick.at(of_strata, cells.stratum, x)
    pick.at(of_cells, cells.cell, of_strata[cells.member])
    return of_cells


def summarise(ratios: Array, cells: Cells) -> Summary:
    """n, mean, scatter and extremes of the ratios in each cell."""
    d = _deviations(ratios, cells)
    least = _extreme(ratios, cells, np.minimum, np.inf)
    greatest = _extreme(ratios, cells, np.maximum, -np.inf)
    return Summary(cells.sum().astype(np.int64), d.mean, _products(d, d, cells), least, greatest)


def log_variance(ratios: Array, cells: Cells) -> Array:
    """The variance of ln(ratio) in each cell, with n − 1. NaN for a single row."""
    d = _deviations(np.log(ratios), cells)
    n = cells.sum()
    return _products(d, d, cells) / np.where(n > 1, n - 1, np.nan)


def correlation(x: Array, y: Array, cells: Cells) -> Array:
    """Pearson's r in each cell. NaN with fewer than three rows, where a row lacks x or y, or where one is constant."""
    dx = _deviations(x, cells)
    dy = _deviations(y, cells)
    n = cells.sum()
    xx = _products(dx, dx, cells)
    yy = _products(dy, dy, cells)
    varies = (n >= LEAST_N) & (xx > n * (1e-12 * dx.mean) ** 2) & (yy > n * (1e-12 * dy.mean) ** 2)
    return np.clip(_products(dx, dy, cells) / np.sqrt(np.where(varies, xx * yy, np.nan)), -1, 1)
