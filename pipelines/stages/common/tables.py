"""Reading the columns of a table as arrays, and matching its rows."""

import weakref
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.methods.arrays import Array, Words

Value = TypeVar("Value")

_MEMOS: dict[int, dict[Hashable, Any]] = {}


def numbers(frame: pd.DataFrame, column: str, default: Any = np.nan) -> Array:
    """A column as floats, with `default` where it is null or the frame has no such column."""
    values = frame[column].to_numpy(float, na_value=np.nan) if column in frame else np.full(len(frame), np.nan)
    return np.where(np.isnan(values), default, values)


def words(frame: pd.DataFrame, column: str, default: str = "") -> Words:
    """A column as text, with `default` where it is null or the frame has no such column."""
    if column not in frame:
        return np.full(len(frame), default)
    codes, found = pd.factorize(frame[column])
    return np.array([*found, default], dtype=str)[codes]


def distinct_rows(frame: pd.DataFrame) -> tuple[NDArray[np.intp], pd.DataFrame]:
    """For each row the number of its distinct row, and the distinct rows."""
    groups = frame.groupby(list(frame.columns), dropna=False, observed=True, sort=False).ngroup().to_numpy()
    _, first, codes = np.unique(groups, return_index=True, return_inverse=True)
    return codes, frame.iloc[first]


def matching_rows(table: pd.DataFrame, other: pd.DataFrame, keys: Sequence[str]) -> NDArray[np.intp]:
    """For each row of `other`, the row of `table` with the same keys, or −1. No key repeats in `table`."""
    ours = np.zeros(len(table), dtype=np.int64)
    theirs = np.zeros(len(other), dtype=np.int64)
    possible = 1
    for key in keys:
        own_codes, names = pd.factorize(table[key], use_na_sentinel=False)
        other_codes, other_names = pd.factorize(other[key], use_na_sentinel=False)
        places = pd.Index(names.astype("str")).get_indexer(other_names.astype("str"))
        # The code 0 is for a name that `table` lacks.
        ours = ours * (len(names) + 1) + own_codes + 1
        theirs = theirs * (len(names) + 1) + places[other_codes] + 1
        possible *= len(names) + 1
    index = pd.Index(ours)
    if possible < len(other):  # a long table, such as `predictions`, names each row many times
        return index.get_indexer(np.arange(possible))[theirs]
    return index.get_indexer(theirs)


def positions(specimens: pd.DataFrame, table: pd.DataFrame) -> NDArray[np.intp]:
    """The row of `specimens` that each row of `table` belongs to."""
    found = matching_rows(specimens, table, ("dataset", "id"))
    if (found < 0).any():
        raise ValueError(f"{table['id'].iloc[np.argmin(found)]} is not in the table of specimens")
    return found


def memoised(table: pd.DataFrame, key: Hashable, compute: Callable[[], Value]) -> Value:
    """The result of `compute`, which is kept under `key` for as long as the table lives. The table must not change."""
    if id(table) not in _MEMOS:
        _MEMOS[id(table)] = {}
        weakref.finalize(table, _MEMOS.pop, id(table), None)
    memo = _MEMOS[id(table)]
    if key not in memo:
        memo[key] = compute()
    return memo[key]
