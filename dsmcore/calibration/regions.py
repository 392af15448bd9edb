"""Regions in which a rule falls short: found on one half of the groups, and confirmed on the other.

The search is on each ratio's shortfall, y = max(0, median ln x − ln x). A low mean and a wide scatter both raise it,
and high ratios do not. A region is confirmed if, on the groups that had no part in finding it, its φ is short and its
mean y exceeds that of the other rows by more than chance allows. Rows of one group do not count as independent.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.special import stdtr

from dsmcore.calibration.conditions import Mask, Region, Variables
from dsmcore.calibration.grouped import Indices
from dsmcore.calibration.groups import BETWEEN_LABORATORIES
from dsmcore.calibration.reliability import Array

LEAST_GROUPS = 6
LEAST_ROWS = 8
"""In a region and outside it, in each half."""
MOST_REGIONS = 3
FALSE_ALARMS = 0.02
"""The chance that a search confirms any region of mere noise, shared among its six trials."""

_MOST_FOR_TREE = 3000
_WORTH_OF_A_CONDITION = 0.85  # a further condition must raise the score by more than this takes away
_MOST_OVERLAP = 0.5
_COUNT, _Y, _YY, _X, _XX = range(5)  # the rows of `_Search.terms`

Regions = tuple[Region, ...]
# From Pm and Vp of some regions: whether each is short, with a column for each basis.
Short = Callable[[Array, Array], Mask]


@dataclass(frozen=True)
class Halves:
    """A split of the groups into two halves.

    `group` labels the rows, and `half` the groups. `laboratory` labels the groups if they are not programmes.
    """

    group: Indices
    half: Indices
    laboratory: Indices | None

    @classmethod
    def of(cls, group: Indices, family: Indices, laboratory: Indices | None = None) -> "Halves":
        """The groups of each family, by falling size, go to the halves in turn. All three label the rows."""
        _, first_row, group, size = np.unique(group, return_index=True, return_inverse=True, return_counts=True)
        tie_break = np.random.default_rng(0).random(size.size)
        order = np.lexsort((tie_break, -size, family[first_row]))  # the last key sorts first
        half = np.empty_like(first_row)
        half[order] = np.arange(size.size) % 2
        return cls(group, half, None if laboratory is None else laboratory[first_row])


def weak_regions(
    variables: Variables, halves: Halves, rows: Indices, ratio: Array, short: Short
) -> dict[Region, set[int]]:
    """The confirmed regions among these rows, the most marked first, each with the bases that it is kept for."""
    search = _Search(variables, halves, rows, ratio)
    if np.count_nonzero(search.totals[_COUNT]) < LEAST_GROUPS or rows.size < 4 * LEAST_ROWS:
        return {}
    proposed = [(region, half, basis) for half in (0, 1) for region, basis in search.candidates(half, short)]
    scores = {region: search.score(region) for region in {region for region, _, _ in proposed}}
    kept: dict[int, Regions] = {}
    trial = cache(partial(search.trial, short))
    found: dict[Region, set[int]] = {}
    for region, half, basis in sorted(proposed, key=lambda proposal: -scores[proposal[0]]):
        earlier = kept.get(basis, ())
        if len(earlier) < MOST_REGIONS and basis in trial(region, 1 - half, earlier):
            kept[basis] = (*earlier, region)
            found.setdefault(region, set()).add(basis)
    return found


def is_new(inside: Mask, earlier: list[Mask]) -> bool:
    """Whether most of a region's rows lie in none of the earlier ones."""
    shared = np.count_nonzero(inside & np.logical_or.reduce(earlier)) if earlier else 0
    return bool(shared < _MOST_OVERLAP * np.count_nonzero(inside))


def _score(n: Any, y: Any, n_all: float, y_all: float, conditions: Array | int) -> Array:
    """The squares that a region explains, from its sums and those of all rows; 0 unless it is the worse side."""
    excess = np.maximum(y - n * y_all / n_all, 0)
    return excess**2 * n_all / np.maximum(n * (n_all - n), 1) * _WORTH_OF_A_CONDITION**conditions


def _mean_and_cov(n: Array, x: Array, xx: Array) -> tuple[Array, Array]:
    """Pm and Vp, from the count, the sum and the sum of squares of the ratios."""
    return x / n, np.sqrt(np.maximum(xx - x * x / n, 0) / (n - 1)) * n / x


class _Search:
    """Proposes regions on one half of the groups, and tests them on the other.

    `terms` is indexed [term, row], and holds 1, y, y², x and x², where x is the ratio and y its shortfall. Every
    statistic follows from their sums. `totals` holds those sums, indexed [term, group].
    """

    def __init__(self, variables: Variables, halves: Halves, rows: Indices, ratio: Array) -> None:
        self.variables = variables
        self.halves = halves
        self.rows = rows
        self.group = halves.group[rows]
        log = np.log(ratio)
        y = np.clip(np.median(log) - log, 0, 1) if rows.size else log
        self.terms = np.array([np.ones(y.size), y, y * y, ratio, ratio * ratio])
        self.totals = self._by_group(slice(None))

    def _by_group(self, chosen: Indices | slice) -> Array:
        """The sums of the terms over the chosen rows, indexed [term, group]."""
        group = self.group[chosen]
        return np.array([np.bincount(group, term[chosen], self.halves.half.size) for term in self.terms])

    def _inside(self, region: Region) -> Mask:
        return self.variables.inside(region)[self.rows]

    def candidates(self, half: int, short: Short) -> Iterator[tuple[Region, int]]:
        """For each basis, the best region that is short in this half, then the best of the rows left, and so on."""
        in_half = np.flatnonzero(self.halves.half[self.group] == half)
        if in_half.size > _MOST_FOR_TREE:
            in_half = np.sort(np.random.default_rng(0).choice(in_half, _MOST_FOR_TREE, replace=False))
        least_rows = max(LEAST_ROWS, in_half.size // 100)
        if in_half.size < 2 * least_rows:
            return
        rows = self.rows[in_half]
        terms = self.terms[[_COUNT, _Y, _X, _XX]][:, in_half]
        regions = self.variables.proposals(rows, self.terms[_Y, in_half], least_rows)
        if not regions:
            return

        # Regions share their conditions, so each condition's rows are looked up once.
        masks = {condition: self.variables.mask(condition)[rows] for condition in set().union(*regions)}
        inside = np.empty((len(regions), len(rows)))  # 1 where a row lies in a region, else 0
        for k, region in enumerate(regions):
            inside[k] = np.logical_and.reduce([masks[condition] for condition in region])
        full_size = inside.sum(axis=1)
        condition_counts = np.array([len(region) for region in regions])

        def best_regions(remaining: Array, bases: set[int] | None, rounds_left: int) -> Iterator[tuple[Region, int]]:
            """`remaining` is `terms`, with zeros for the rows of regions already taken. `bases` of None means all."""
            # einsum and no matrix product, whose last digit can depend on the number of threads.
            n, y, x, xx = np.einsum("tk,rk->tr", remaining, inside)
            n_all = max(remaining[_COUNT].sum(), 1)
            score = _score(n, y, n_all, remaining[_Y].sum(), condition_counts)
            mostly_new = n > (1 - _MOST_OVERLAP) * full_size
            eligible = (score > 0) & (n >= least_rows) & mostly_new
            ranked = np.argsort(-score, kind="stable")
            ranked = ranked[eligible[ranked]]

            # Each basis takes the highest ranked region that is short on it. Bases that agree go on together.
            is_short = short(*_mean_and_cov(n[ranked], x[ranked], xx[ranked]))
            bases_by_region: dict[int, set[int]] = {}
            for basis, short_on_basis in enumerate(is_short.T):
                if short_on_basis.any() and (bases is None or basis in bases):
                    best = ranked[short_on_basis.argmax()]
                    bases_by_region.setdefault(best, set()).add(basis)
            for best, its_bases in bases_by_region.items():
                for basis in its_bases:
                    yield regions[best], basis
                if rounds_left:
                    yield from best_regions(remaining * (1 - inside[best]), its_bases, rounds_left - 1)

        yield from best_regions(terms, None, MOST_REGIONS - 1)

    def score(self, region: Region) -> float:
        """The region's `_score` on the rows of both halves."""
        inside = self._inside(region)
        n_all, y_all = self.totals[:2].sum(axis=1)
        return float(_score(np.sum(inside), np.einsum("k,k", self.terms[_Y], inside), n_all, y_all, len(region)))

    def trial(self, short: Short, region: Region, half: int, earlier: Regions) -> set[int]:
        """The bases on which this half confirms the region, among the rows that lie in no earlier one."""
        inside = self._inside(region)
        covered = [self._inside(other) for other in earlier]
        totals = self.totals
        if not is_new(inside, covered):
            return set()
        if covered:
            left = ~np.logical_or.reduce(covered)
            inside, totals = inside & left, self._by_group(np.flatnonzero(left))
        within = self._by_group(np.flatnonzero(inside))
        sides = np.array([within, totals - within])  # [inside or outside, term, group]
        own = self.halves.half == half
        sums = sides[:, :, own].sum(axis=2)
        if sums[:, _COUNT].min() < LEAST_ROWS or np.count_nonzero(within[_COUNT, own]) < 2:
            return set()
        if not self._p_value(sides[:, : _YY + 1], own) <= FALSE_ALARMS / (2 * MOST_REGIONS):
            return set()
        n, x, xx = sums[0, [_COUNT, _X, _XX], None]  # inside the region, each as an array of one element
        is_short = short(*_mean_and_cov(n, x, xx))[0]
        return set(np.flatnonzero(is_short).tolist())

    def _p_value(self, sides: Array, own: Mask) -> float:
        """The one-sided chance of so great a difference in mean y, inside less outside, among the `own` groups.

        `sides` holds Σ1, Σy and Σy² by side and group. The variance is the greater of two: the one that the own groups
        show, and the one that the scatter between and within all groups implies.
        """
        n, y, yy = sides.transpose(1, 0, 2)
        count = n[:, own].sum(axis=1, keepdims=True)
        means = y[:, own].sum(axis=1, keepdims=True) / count
        sign = np.array([[1], [-1]])
        weight = (sign * n[:, own] / count).sum(axis=0)
        shown = np.sum((sign * (y - n * means)[:, own] / count).sum(axis=0) ** 2)

        overall = y.sum(axis=1, keepdims=True) / n.sum(axis=1, keepdims=True)
        size = n.sum(axis=0)
        groups = int(np.count_nonzero(size))
        total = size.sum()
        apart = np.sum((y - n * overall).sum(axis=0) ** 2 / np.maximum(size, 1))
        within = max(yy.sum() - np.sum(y * overall) - apart, 0) / max(total - groups, 1)
        between = max(apart - (groups - 1) * within, 0) / (total - np.sum(size**2) / total)
        variance = max(shown, between * np.sum(weight**2) + within * np.sum(1 / count), 1e-18)
        if self.halves.laboratory is not None:
            variance += BETWEEN_LABORATORIES**2 * np.sum(np.bincount(self.halves.laboratory[own], weight) ** 2)
        return float(stdtr(groups - 2, (means[1, 0] - means[0, 0]) / np.sqrt(variance)))
