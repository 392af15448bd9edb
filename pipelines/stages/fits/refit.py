"""What the stage that fits asks of a method whose constants are open."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.calibration.regression_folds import REGRESSION
from dsmcore.methods.arrays import Array, ColumnArrays, Mask, Words
from dsmcore.methods.method import Conditions, Method, Strengths
from pipelines.settings import Settings
from pipelines.stages.common.tables import numbers
from pipelines.stages.features import SolvedSpecimens

Rows = NDArray[np.intp]
EXTRAPOLATED = "a term is outside its range among the columns that the constants were fitted to"


@dataclass(frozen=True)
class FitData:
    """Every column with loads, its concentric failure load in N (or NaN) and its observed mode (or "")."""

    c: ColumnArrays
    P_u: Array
    observed: Words
    settings: Settings  # not its values, since a result is keyed by the settings that were read for it
    datasets: Mapping[str, Rows]
    groups: Rows  # codes of what is held out together: a programme or cross-section, and a kind of section
    families: Rows


def sample_of(columns: SolvedSpecimens) -> FitData:
    """What the fits need to know of the solved columns."""
    specimens, at, c = columns.specimens, columns.specimen_rows, columns.arrays
    observed = specimens["mode"].astype("str").fillna("").to_numpy(str)[at]
    P_u = np.where(c.eccentricity == 0, 1000 * numbers(specimens, "P_u_kN")[at], np.nan)
    codes, names = pd.factorize(specimens["dataset"])
    datasets = {name: np.flatnonzero(codes[at] == k) for k, name in enumerate(names)}
    # Sorted, so that the folds do not depend on the order of the rows. Columns with no group form one.
    groups, families = (pd.factorize(specimens[of].astype("str"), sort=True)[0][at] + 1 for of in ("group", "section"))
    return FitData(c, P_u, observed, columns.settings, datasets, groups, families)


class Range:
    """The least and the greatest of each term among the `fitted` values, which are terms × columns.

    An unknown value sets no limit, and lies outside none.
    """

    def __init__(self, names: Sequence[str], fitted: Array) -> None:
        self.names = names
        self.low, self.high = (end.reduce(fitted, axis=1, keepdims=True) for end in (np.fmin, np.fmax))

    def beyond(self, terms: Array, rows: Rows) -> Iterator[tuple[str, Rows]]:
        """The `rows` of `terms` that lie outside, by the term that is furthest out for the width of its range."""
        is_beyond = np.asarray(((terms < self.low) | (terms > self.high)).any(axis=0))
        rows = rows[is_beyond[rows]]
        x = terms.take(rows, axis=1)
        rounding = 1e-9 * (1 + np.abs(self.high))
        excess = (np.maximum(self.low - x, x - self.high) - rounding) / (self.high - self.low + rounding)
        outside = (excess > 0).any(axis=0)
        furthest = np.fmax(excess[:, outside], 0).argmax(axis=0)
        for k in np.unique(furthest):
            yield self.names[k], rows[outside][furthest == k]


class Solution(Protocol):
    """The constants that one fit found, on a whole data set or on one fold."""

    def constants_for(self, rows: Rows) -> Array:
        """Constants × rows, or constants × 1 if all these rows take the same."""

    def beyond(self, rows: Rows) -> Iterator[tuple[str, Rows]]:
        """Those of these rows that lie outside the range of the fitted ones, by the term that is furthest out."""

    def undetermined(self) -> list[str]:
        """The constants that the fitted rows do not set, so that they rest on their declared values."""

    def records(self) -> list[dict[str, Any]]:
        """Rows of the table `fits`, each with a list `notes`."""


@dataclass(frozen=True)
class Problem:
    """What a refit has to solve on a run's columns.

    The method has a rule for the `covered` columns, and of those the `usable` ones can inform a fit.

    `solve` fits some rows. In a fold it is also given the solution for the whole data set.
    """

    covered: Mask
    usable: Mask
    solve: Callable[[Rows, Any], Solution]


class Refit(ABC):
    """A method whose constants are fitted to each data set.

    A fit takes `least_rows` columns, which `needs` describes, and leaves out those that are `uncovered`.
    """

    id: str
    description: str
    citation: str
    scope: str
    constants: int
    least_rows: int
    needs: str
    uncovered: Conditions
    remarks: Conditions = MappingProxyType({})
    budget = REGRESSION
    unconfirmed = False

    @abstractmethod
    def problem(self, sample: FitData) -> Problem: ...

    @abstractmethod
    def strengths(self, c: ColumnArrays, constants: Array) -> Strengths | Array:
        """The strengths with these `constants`, which are constants × columns."""

    def covers(self, c: ColumnArrays) -> Mask:
        """The columns that the method has a rule for."""
        return ~np.logical_or.reduce([np.asarray(test(c)) for test in self.uncovered.values()])

    def entry(self) -> dict[str, str]:
        """The fit's description, citation, scope and conditions, for the table `methods`."""
        reasons = [*self.uncovered, "the fit was not made"]
        about = {"description": self.description, "citation": self.citation, "scope": self.scope}
        return about | {"limits": EXTRAPOLATED, "no_rule": "; ".join(reasons)}

    def method(self, constants: Array, lacking: Mapping[str, Mask], beyond: Mapping[str, Mask]) -> Method:
        """The fit as a design method.

        Each column has its own constants, or is `lacking` them. The only limits are the range that was fitted.
        """
        return Method(
            id=self.id,
            strength=lambda c: self.strengths(c, constants),
            description=self.description,
            citation=self.citation,
            scope=self.scope,
            no_rule={**self.uncovered, **known(lacking)},
            outside=known(beyond),
            remarks=self.remarks,
        )


def known(masks: Mapping[str, Mask]) -> Conditions:
    """Masks that are known already, as a method's conditions."""
    return {reason: lambda c, rows=rows: rows for reason, rows in masks.items()}
