"""Folds for cross-validation that never split a group."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

# One fold for each group costs groups × rows, which grows with the square of a database. Past this much work, the
# groups share folds.
MOST_WORK = 1_000_000
LEAST_FOLDS = 10


def folds_of(groups: NDArray[np.intp], fitted: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The fold of each row, numbered from 0; −1 for a row whose group has no row among those `fitted`.

    `groups` are codes from 0. Each group is a fold of its own, or in a large database they are dealt out in turn.
    """
    present = np.bincount(groups[fitted], minlength=groups.max(initial=0) + 1) > 0
    count = max(LEAST_FOLDS, MOST_WORK // max(int(fitted.sum()), 1))
    return np.where(present, (np.cumsum(present) - 1) % count, -1)[groups]
