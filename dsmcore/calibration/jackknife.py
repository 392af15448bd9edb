"""A confidence interval for φ that allows for tests from one laboratory resembling each other.

With φ₍ᵢ₎ the first-order φ of a cell without its i-th of g groups, and t Student's quantile for g − 1,

    φ ± t·√((g − 1)/g · Σ(φ₍ᵢ₎ − mean φ₍ᵢ₎)²).

A cell with fewer than five groups leaves out single rows instead. CP stays at that of the whole cell: it is a
constant of the rule and no estimate. Each φ₍ᵢ₎ comes from the cell's sums less the group's, so no row is read twice.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from dsmcore._jit import kernel
from dsmcore.calibration.grouped import Cells, Indices, Summary
from dsmcore.calibration.reliability import LEAST_N, Array, Basis, correction, phi_first_order

CONFIDENCE = 0.90
LEAST_GROUPS = 5


@dataclass(frozen=True)
class Interval:
    """`groups` has one element per cell; `half_width` a row per cell and a column per basis, NaN where n < 3."""

    groups: NDArray[np.int64]
    half_width: Array


def jackknife(ratios: Array, group: Indices, cells: Cells, summary: Summary, bases: Sequence[Basis]) -> Interval:
    """The 90 % interval of each cell's first-order φ on each basis. `group` labels the rows."""
    order = np.argsort(group, kind="stable")
    x, stratum = ratios[order], cells.stratum[order]
    group_ends = np.append(np.flatnonzero(np.diff(group[order])) + 1, x.size)
    n, Pm = summary.n, summary.Pm

    def members(chosen: NDArray[np.bool_]) -> tuple[Indices, Indices]:
        keep = chosen[cells.cell]
        return np.searchsorted(cells.member[keep], np.arange(stratum.max() + 2)), cells.cell[keep]

    groups = _count_groups(stratum, group_ends, *members(n > 0), cells.count)
    Vp = summary.Vp
    phi = np.column_stack([phi_first_order(Pm, Vp, n, basis) for basis in bases])
    CP = np.column_stack([correction(n) if basis.small_sample else np.ones(n.size) for basis in bases])
    constants = np.array([(b.beta, b.VM**2 + b.VF**2 + b.load_cov**2, b.least_Vp**2) for b in bases])
    spread = np.sqrt(constants[:, 1] + CP * np.maximum(Vp[:, None] ** 2, constants[:, 2]))  # √(VR² + VQ²)
    # Cells that hold the same rows (as all and all_but_angles do without angles) are worked out once.
    twin = _first_twin(cells)
    wanted, by_group = (twin == np.arange(cells.count)) & (n >= LEAST_N), groups >= LEAST_GROUPS
    shifts = np.zeros((cells.count, len(bases), 2))
    for chosen, ends in ((wanted & by_group, group_ends), (wanted & ~by_group, np.arange(1, x.size + 1))):
        _add_shifts(x, stratum, ends, *members(chosen), n, Pm, summary.squares, spread, CP, constants, shifts)

    g = np.where(n >= LEAST_N, np.where(by_group, groups, n), np.nan)[:, None]
    scatter = np.maximum(shifts[twin, :, 1] - shifts[twin, :, 0] ** 2 / g, 0)
    freedom, where = np.unique(g - 1, return_inverse=True)
    return Interval(groups, stdtrit(freedom, (1 + CONFIDENCE) / 2)[where] * phi * np.sqrt((g - 1) / g * scatter))


def _first_twin(cells: Cells) -> Indices:
    """For each cell, the first one with the same strata, told by a sum of fixed random 64-bit labels."""
    labels = np.random.PCG64(0).random_raw(cells.stratum.max() + 1)
    sums = np.zeros(cells.count, dtype=np.uint64)
    np.add.at(sums, cells.cell, labels[cells.member])
    _, first, where = np.unique(sums, return_index=True, return_inverse=True)
    return first[where]


@kernel
def _count_groups(stratum: Indices, ends: Indices, start: Indices, cell: Indices, count: int) -> NDArray[np.int64]:
    """How many groups each cell has. Stratum s lies in the cells cell[start[s]:start[s + 1]]."""
    groups = np.zeros(count, np.int64)
    counted_cell, counted_stratum = np.zeros(count, np.int64), np.zeros(start.size, np.int64)
    first = 0
    for end in ends:
        for i in range(first, end):
            s = stratum[i]
            if counted_stratum[s] != end:
                counted_stratum[s] = end
                for k in range(start[s], start[s + 1]):
                    if counted_cell[cell[k]] != end:
                        counted_cell[cell[k]] = end
                        groups[cell[k]] += 1
        first = end
    return groups


@kernel
def _add_shifts(
    x: Array,
    stratum: Indices,
    ends: Indices,
    start: Indices,
    cell: Indices,
    n: NDArray[np.int64],
    Pm: Array,
    squares: Array,
    spread: Array,
    CP: Array,
    constants: Array,
    shifts: Array,
) -> None:
    """Leave out in turn each run of rows up to one of `ends`, and add φ₍ᵢ₎/φ − 1 and its square to `shifts`."""
    left_out = np.zeros((n.size, 3))  # the run's count, Σ(x − Pm) and Σ(x − Pm)² in each cell
    touched = np.zeros(n.size, np.int64)
    first = 0
    for end in ends:
        found = 0
        for i in range(first, end):
            for k in range(start[stratum[i]], start[stratum[i] + 1]):
                c = cell[k]
                if left_out[c, 0] == 0:
                    touched[found] = c
                    found += 1
                d = x[i] - Pm[c]
                left_out[c, 0] += 1
                left_out[c, 1] += d
                left_out[c, 2] += d * d
        for k in range(found):
            c = touched[k]
            rest = n[c] - left_out[c, 0]
            drop = left_out[c, 1] / rest
            mean = Pm[c] - drop
            Vp2 = (squares[c] - left_out[c, 2] - rest * drop * drop) / ((rest - 1) * mean * mean)
            change = -drop / Pm[c]
            for b in range(constants.shape[0]):
                beta, others, floor = constants[b, 0], constants[b, 1], constants[b, 2]
                t = beta * (spread[c, b] - np.sqrt(others + CP[c, b] * max(Vp2, floor)))
                # One row of thousands moves φ so little that the series of eᵗ − 1 is good to ten digits, and faster.
                growth = t * (1 + t * (0.5 + t * (1 / 6))) if abs(t) < 1e-3 else np.expm1(t)
                shift = change + growth + change * growth
                shifts[c, b, 0] += shift
                shifts[c, b, 1] += shift * shift
            left_out[c, 0] = left_out[c, 1] = left_out[c, 2] = 0.0
        first = end
