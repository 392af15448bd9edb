"""Folds for cross-validation that never split a group."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Budget(NamedTuple):
    """A limit on the number of folds, by the work that they take.

    One fold for each group costs groups × rows. Past `work`, the groups share folds, but no fewer than `least`.
    """

    work: int
    least: int

    def folds(self, rows: int) -> int:
        return max(self.least, self.work // max(rows, 1))


REGRESSION = Budget(1_000_000, 10)
SEARCH = Budget(10_000, 5)


def folds_of(groups: NDArray[np.intp], fitted: NDArray[np.bool_], budget: Budget = REGRESSION) -> NDArray[np.intp]:
    """The fold of each row, numbered from 0; −1 for a row whose group has no row among those `fitted`.

    `groups` are codes from 0. Each group is a fold of its own, or in a large database they share folds of like size.
    """
    from sklearn.model_selection import GroupKFold  # takes seconds, which only a fit should pay

    own, fold = groups[fitted], np.full(groups.max(initial=0) + 1, -1)
    fold[own] = 0
    count = min(np.sum(fold == 0), budget.folds(len(own)))
    if count > 1:
        for k, (_, held_out) in enumerate(GroupKFold(int(count)).split(own, groups=own)):
            fold[own[held_out]] = k
    return fold[groups]
