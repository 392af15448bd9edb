"""A confidence interval for φ that allows for tests from one laboratory resembling each other.

With φ₍ᵢ₎ the first-order φ of a cell without its i-th of g groups, and t Student's quantile for g − 1,

    φ ± t·√((g − 1)/g · Σ(φ₍ᵢ₎ − mean φ₍ᵢ₎)²).

CP stays at that of the whole cell: it is a constant of the rule and no estimate. Each φ₍ᵢ₎ comes from the cell's sums
less the group's, so no row is read twice.

Fewer than five groups cannot show how much groups differ. Such a cell leaves out single rows, for a half-width h, and
borrows a scatter τ between groups. With w each group's share of the rows, τ²·Σw² is the variance of the cell's mean,
and also what its Vp² lacks. So with φ′ the φ of Vp² + τ²·Σw², and z the normal quantile, the interval is

    φ′·exp(±√((h/φ)² + k²·z²·τ²·Σw²)),

where k = 1 + β·CP·Vp²/√(VR² + VQ²) is the change of ln φ with ln Pm when all ratios shift alike. Where the scatter is
enormous, the upper end stops at the φ of no scatter at all, with the upper end of the mean.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

from dsmcore._jit import kernel
from dsmcore.calibration.grouped import Cells, Indices, Summary
from dsmcore.calibration.groups import BETWEEN_LABORATORIES
from dsmcore.calibration.reliability import LEAST_N, Array, Basis, correction, phi_first_order

CONFIDENCE = 0.90
LEAST_GROUPS = 5
_GREATEST_EXPONENT = 700  # of a double


@dataclass(frozen=True)
class Interval:
    """The confidence interval of φ in each cell.

    `groups` and `borrowed` (τ, or NaN) have one element per cell. The others have a row per cell and a column per
    basis, NaN where n < 3. `half_width` is that of the jackknife alone.
    """

    groups: NDArray[np.int64]
    borrowed: Array
    half_width: Array
    low: Array
    high: Array


def jackknife(
    ratios: Array,
    group: Indices,
    cells: Cells,
    summary: Summary,
    bases: Sequence[Basis],
    between: float = BETWEEN_LABORATORIES,
) -> Interval:
    """The 90 % interval of each cell's first-order φ on each basis. `group` labels the rows.

    A cell of few groups takes `between` as τ, or the scatter between its own groups if that is greater.
    """
    order = np.argsort(group, kind="stable")
    x, stratum = ratios[order], cells.stratum[order]
    group_ends = np.append(np.flatnonzero(np.diff(group[order])) + 1, x.size)
    n, Pm, first_alike = summary.n, summary.Pm, cells.first_alike
    distinct = first_alike == np.arange(cells.count)
    counted, sizes, apart = _group_sums(x, stratum, group_ends, *cells.cells_by_stratum(distinct), Pm)[first_alike].T
    groups = counted.astype(np.int64)
    Vp = summary.Vp

    # The jackknife: leave out each group of a cell, or each row where the groups are too few.
    phi = np.column_stack([phi_first_order(Pm, Vp, n, basis) for basis in bases])
    CP = np.column_stack([correction(n) if basis.small_sample else np.ones(n.size) for basis in bases])
    constants = np.array([(b.beta, b.VM**2 + b.VF**2 + b.load_cov**2, b.least_Vp**2) for b in bases])
    spread = np.sqrt(constants[:, 1] + CP * np.maximum(Vp[:, None] ** 2, constants[:, 2]))  # √(VR² + VQ²)
    wanted, by_group = distinct & (n >= LEAST_N), groups >= LEAST_GROUPS
    shifts = np.zeros((cells.count, len(bases), 2))
    for chosen, ends in ((wanted & by_group, group_ends), (wanted & ~by_group, np.arange(1, x.size + 1))):
        _add_shifts(
            x, stratum, ends, *cells.cells_by_stratum(chosen), n, Pm, summary.squares, spread, CP, constants, shifts
        )

    g = np.where(n >= LEAST_N, np.where(by_group, groups, n), np.nan)[:, None]
    scatter = np.maximum(shifts[first_alike, :, 1] - shifts[first_alike, :, 0] ** 2 / g, 0)
    freedom, where = np.unique(g - 1, return_inverse=True)
    relative = stdtrit(freedom, (1 + CONFIDENCE) / 2)[where] * np.sqrt((g - 1) / g * scatter)
    half_width = relative * phi

    # Few groups: widen the interval by the scatter τ between groups. `lacking` is the module docstring's τ²·Σw².
    within = (summary.squares - apart) / np.maximum(n - groups, 1)
    own = (apart - (groups - 1) * within) / np.where(groups > 1, n - sizes / n, np.inf) / Pm**2
    τ = np.where(by_group | (n < LEAST_N), np.nan, np.sqrt(np.maximum(own, between**2)))
    lacking = τ**2 * sizes / n**2
    centre = np.column_stack([phi_first_order(Pm, np.sqrt(Vp**2 + lacking), n, basis) for basis in bases])
    k = 1 + constants[:, 0] * CP * Vp[:, None] ** 2 / spread
    z = ndtri((1 + CONFIDENCE) / 2)
    reach = np.sqrt(relative**2 + (k * z) ** 2 * lacking[:, None])
    best_mean = Pm * (1 + z * np.sqrt(lacking + Vp**2 / n))
    ceiling = np.column_stack([phi_first_order(best_mean, 0, n, basis) for basis in bases])
    upper = np.minimum(centre * np.exp(np.minimum(reach, _GREATEST_EXPONENT)), ceiling)
    low = np.where(by_group[:, None], np.maximum(phi - half_width, 0), centre * np.exp(-reach))
    high = np.where(by_group[:, None], phi + half_width, np.maximum(upper, phi + half_width))
    return Interval(groups, τ, half_width, low, high)


@kernel
def _group_sums(x: Array, stratum: Indices, ends: Indices, start: Indices, cell: Indices, Pm: Array) -> Array:
    """Over each cell's groups, of m rows each: Σ1, Σm² and Σm·(mean − Pm)²."""
    sums = np.zeros((Pm.size, 3))
    of_strata = np.zeros((start.size, 2))
    of_cells = np.zeros((Pm.size, 2))
    touched = np.zeros(Pm.size, np.int64)
    first = 0
    for end in ends:
        for i in range(first, end):
            of_strata[stratum[i], 0] += 1
            of_strata[stratum[i], 1] += x[i]
        found = 0
        for i in range(first, end):
            s = stratum[i]
            if of_strata[s, 0] > 0:
                for k in range(start[s], start[s + 1]):
                    if of_cells[cell[k], 0] == 0:
                        touched[found] = cell[k]
                        found += 1
                    of_cells[cell[k], 0] += of_strata[s, 0]
                    of_cells[cell[k], 1] += of_strata[s, 1]
                of_strata[s, 0] = of_strata[s, 1] = 0.0
        for k in range(found):
            c = touched[k]
            m = of_cells[c, 0]
            sums[c, 0] += 1
            sums[c, 1] += m * m
            sums[c, 2] += m * (of_cells[c, 1] / m - Pm[c]) ** 2
            of_cells[c, 0] = of_cells[c, 1] = 0.0
        first = end
    return sums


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
