"""The ratios of each data set and pool, as arrays of methods by columns."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.methods.method import LIMIT_STATES
from pipelines.errors import UserError
from pipelines.schema.fits import is_cross_validated, is_fitted, rule_of
from pipelines.stages.common.in_sample import fitted_to, partly_fitted_to

PREDICTION_COLUMNS = ("method", "ratio", "in_scope", "unchecked", "limit_state")
"""What a sample takes of the table `predictions`."""

_ARRAYS = ("ratio", "in_scope", "unchecked", "limit_state")


@dataclass(frozen=True)
class Sample:
    """The ratios of some methods on one data set or pool.

    `ratio`, `in_scope`, `unchecked` and `limit_state` have a row for each of `methods` and a column for each of `rows`.
    `ratio` is NaN where there is no failure load or no strength. `limit_state` indexes `limit_states`, or is −1.
    `supplied` names the methods whose ratios came with the data, and `own` those that the user wrote.
    `caveats` holds the warning of each data set that has one. `rows` are described in `sample_rows`.
    """

    name: str
    rows: pd.DataFrame
    methods: tuple[str, ...]
    ratio: NDArray[np.float64]
    in_scope: NDArray[np.bool_]
    unchecked: NDArray[np.bool_]
    limit_state: NDArray[np.int8]
    limit_states: tuple[str, ...] = tuple(sorted(LIMIT_STATES))
    supplied: frozenset[str] = frozenset()
    own: frozenset[str] = frozenset()
    caveats: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        name: str,
        rows: pd.DataFrame,
        methods: Sequence[str],
        predictions: Iterable[tuple[NDArray[np.intp], pd.DataFrame]],
    ) -> Sample:
        """Build a sample from rows of the table `predictions`.

        `predictions` gives parts of that table, each after the place of its rows among `rows`.
        """
        shape = len(methods), len(rows)
        sample = cls(
            name,
            rows,
            tuple(methods),
            ratio=np.full(shape, np.nan),
            in_scope=np.zeros(shape, bool),
            unchecked=np.zeros(shape, bool),
            limit_state=np.full(shape, -1, np.int8),
        )
        for places, part in predictions:
            sample._fill(places, part)
        return sample

    def _fill(self, places: NDArray[np.intp], predictions: pd.DataFrame) -> None:
        """Copy rows of `predictions` into the arrays. Raises UserError for a ratio that is not positive and finite."""
        method = _codes(predictions["method"], self.methods)
        wanted = slice(None) if (method >= 0).all() else method >= 0
        at = method[wanted] * len(self.rows) + places[wanted]
        ratio = predictions["ratio"].to_numpy(dtype=float, na_value=np.nan)[wanted]
        impossible = (ratio <= 0) | np.isinf(ratio)
        if impossible.any():
            m, i = divmod(at[impossible][0], len(self.rows))
            raise UserError(
                f"method {self.methods[m]} gives a ratio of {ratio[impossible][0]} for {self.rows['id'][i]} of "
                f"{self.rows['dataset'][i]}: a ratio must be positive and finite"
            )
        self.ratio.ravel()[at] = ratio
        self.limit_state.ravel()[at] = _codes(predictions["limit_state"], self.limit_states)[wanted]
        for name in ("in_scope", "unchecked"):
            getattr(self, name).ravel()[at] = predictions[name].to_numpy(dtype=bool, na_value=False)[wanted]

    def part(self, name: str, rows: NDArray[np.bool_], without: Collection[str] = ()) -> Sample:
        """These rows alone, with the methods that have a ratio on any of them."""
        methods = [
            m for m, method in enumerate(self.methods) if method not in without and (self.ratio[m, rows] > 0).any()
        ]
        if rows.all() and len(methods) == len(self.methods):
            return replace(self, name=name)
        chosen = np.ix_(np.array(methods, dtype=int), np.flatnonzero(rows))
        return replace(
            self,
            name=name,
            rows=self.rows if rows.all() else self.rows[rows].reset_index(drop=True),
            methods=tuple(self.methods[m] for m in methods),
            **{array: getattr(self, array)[chosen] for array in _ARRAYS},
        )

    def is_fitted(self, method: str) -> bool:
        """Whether the method's constants were fitted to each data set on its own."""
        return is_fitted(method) and method not in self.supplied

    def is_in_sample(self, method: str) -> bool:
        """Whether the method's constants were fitted to some of these very rows."""
        if self.is_fitted(method):
            return not is_cross_validated(method)
        return self._is_built_in(method) and self._holds_any(fitted_to(method))

    def is_partly_in_sample(self, method: str) -> bool:
        """Whether the constants of one part of the method were fitted to some of these very rows."""
        return self._is_built_in(method) and self._holds_any(partly_fitted_to(method))

    def _is_built_in(self, method: str) -> bool:
        return method not in self.supplied | self.own

    def _holds_any(self, datasets: tuple[str, ...]) -> bool:
        return bool(datasets) and bool(self.rows["dataset"].isin(datasets).any())

    def is_adoptable(self, method: str) -> bool:
        """Whether it is a rule that a code could adopt, or stands for one."""
        if self.is_fitted(method):
            return is_cv_of_built_in(self.name, method) and rule_of(method) not in self.own
        return not self.is_in_sample(method)


def _codes(column: pd.Series, names: Sequence[str]) -> NDArray[np.intp]:
    """The place of each value among `names`, or −1."""
    text = column.astype("category").cat
    places = [names.index(name) if name in names else -1 for name in text.categories]
    return np.array([*places, -1])[text.codes]


def is_cv_of_built_in(dataset: str, method: str) -> bool:
    """Whether the method is the cross-validated fit of a built-in rule that this data set shaped."""
    return is_cross_validated(method) and dataset in fitted_to(rule_of(method))


def pooled_methods(with_ratios: Sequence[Collection[str]], supplied: Collection[str]) -> set[str]:
    """The methods of a pool, given those that have ratios in each of its data sets.

    A pool of several leaves out the fitted methods, which are another rule in each data set. It also leaves out
    supplied ratios that some of its data sets lack, which would pass off a part as the whole.
    """
    methods = {method for own in with_ratios for method in own}
    if len(with_ratios) == 1:
        return methods
    partial = {method for method in supplied if not all(method in own for own in with_ratios)}
    return {method for method in methods - partial if not is_fitted(method)}
