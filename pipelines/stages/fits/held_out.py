"""Predicts each column from a fit that left out its group: its programme, its cross-section or its whole family."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from dsmcore.calibration.regression import FitError
from dsmcore.calibration.regression_folds import folds_of
from dsmcore.methods.arrays import Array, ColumnArrays, Mask
from dsmcore.methods.method import Method, Prediction
from pipelines.errors import UserError
from pipelines.stages.common.doubts import Doubts
from pipelines.stages.fits.refit import FitData, Refit, Rows, Solution

GROUP = "group (test programme or cross-section)"
FAMILY = "family (kind of section)"
NOT_HELD_OUT = "not held out: with some {} left out it cannot be fitted, and rests on its declared value"


class ColumnConstants:
    """The constants that each column is predicted with, or why it has none, and where they are extrapolated."""

    def __init__(self, refit: Refit, n: int, marked: bool = True) -> None:
        self.refit, self.marked = refit, marked
        self._solutions: list[Solution] = []
        self._solution_of = np.full(n, -1, np.int32)
        self.lacking: dict[str, Mask] = defaultdict(lambda: np.zeros(n, bool))
        self.beyond: dict[str, Mask] = defaultdict(lambda: np.zeros(n, bool))

    def use(self, solution: Solution, rows: Rows) -> None:
        """Predict these rows with this solution's constants."""
        self._solution_of[rows] = len(self._solutions)
        self._solutions.append(solution)
        if self.marked:
            for term, outside in solution.beyond(rows):
                self.beyond[f"extrapolated: {term} is outside the range that was fitted"][outside] = True

    def refuse(self, reason: str, rows: Rows) -> None:
        """Give these rows no strength, for this reason."""
        self.lacking[reason][rows] = True

    def method_for(self, rows: Rows) -> Method:
        """The method to apply to just these of the columns."""
        lacking = {why: mask[rows] for why, mask in self.lacking.items()}
        beyond = {why: mask[rows] for why, mask in self.beyond.items()}
        return self.refit.method(self._values(rows), lacking, beyond)

    def predict(self, c: ColumnArrays, doubts: Doubts | None = None) -> Prediction:
        prediction = self.refit.method(self._values(np.arange(len(c))), self.lacking, self.beyond).predict(c)
        return doubts.noted(prediction, self.method_for(doubts.rows)) if doubts else prediction

    def _values(self, rows: Rows) -> Array:
        """Constants × rows. They are laid out only when asked for, which saves much memory."""
        values = np.full((self.refit.constants, len(rows)), np.nan)
        solution_of = self._solution_of[rows]
        for k in np.unique(solution_of[solution_of >= 0]).tolist():
            own = np.flatnonzero(solution_of == k)
            values[:, own] = self._solutions[k].constants_for(rows[own])
        return values


@dataclass(frozen=True)
class Folds:
    """The fold of each row, the solution of each fold that could be fitted, and a note of those that could not."""

    fold: Rows
    solutions: list[Solution]
    note: str


@dataclass(frozen=True)
class DataSetFit:
    """The fits to one data set: whole, without each group, and without each family.

    `rows` are the data set's columns that the method covers, and the `usable` ones of them were fitted.
    """

    rows: Rows
    usable: Mask
    whole: Solution
    groups: Folds
    families: Folds

    def records(self) -> list[dict[str, Any]]:
        """The rows of `fits` for the whole fit, with a note on each constant that a fold cannot set.

        If its declared value came from these data, the columns that are held out have informed their own strengths.
        """
        records = self.whole.records()
        known = set(self.whole.undetermined())
        for unit, folds in (("group", self.groups), ("family", self.families)):
            unset = {name for solution in folds.solutions for name in solution.undetermined()} - known
            known |= unset
            for record in records:
                if record["term"] in unset:
                    record["notes"] = [*record["notes"], NOT_HELD_OUT.format(unit)]
        return records


class Refitted:
    """A refit made on each data set: whole, without each group, and without each family.

    `made` holds the data sets that could be fitted. `unmade` gives each other one's usable columns, and the reason.
    """

    def __init__(self, refit: Refit, sample: FitData) -> None:
        self.problem = refit.problem(sample)
        n = len(sample.c)
        self.inside = ColumnConstants(refit, n)
        self.by_group = ColumnConstants(refit, n)
        self.by_family = ColumnConstants(refit, n, marked=False)
        self.made = dict[str, DataSetFit]()
        self.unmade = dict[str, tuple[int, str]]()
        for name, rows in sample.datasets.items():
            rows = rows[self.problem.covered[rows]]
            usable = self.problem.usable[rows]
            try:
                if usable.sum() < refit.least_rows:
                    raise FitError(f"it needs {refit.least_rows} {refit.needs}, and the data set has {usable.sum()}")
                whole = self.problem.solve(rows[usable], None)
            except FitError as error:
                for constants in (self.inside, self.by_group, self.by_family):
                    constants.refuse(f"not fitted: {error}", rows)
                self.unmade[name] = int(usable.sum()), f"not fitted: {error}"
                continue
            self.inside.use(whole, rows)
            groups = self._hold_out(whole, rows, sample.groups, self.by_group, GROUP)
            families = self._hold_out(whole, rows, sample.families, self.by_family, FAMILY)
            self.made[name] = DataSetFit(rows, usable, whole, groups, families)

    def chosen(self, asked: str | None) -> str:
        """The data set that is asked for, or else the one with the most to fit. Its fit must have been made."""
        made, unmade = self.made, self.unmade
        if asked is not None and asked not in (*made, *unmade):
            raise UserError(f"there is no data set {asked!r}: the data sets are {', '.join(sorted([*made, *unmade]))}")
        if asked in unmade or not made:
            reasons = [f"{name}: {why}" for name, (_, why) in unmade.items() if asked in (None, name)]
            raise UserError("\n".join(reasons) or "no row could be read, so there is nothing to fit")
        return asked or max(made, key=lambda name: made[name].usable.sum())

    def carried(self, dataset: str) -> ColumnConstants:
        """One data set's constants, on the columns of every data set."""
        constants = ColumnConstants(self.inside.refit, len(self.problem.covered), marked=False)
        constants.use(self.made[dataset].whole, np.flatnonzero(self.problem.covered))
        return constants

    def _hold_out(self, whole: Solution, rows: Rows, codes: Rows, into: ColumnConstants, unit: str) -> Folds:
        """Give each of `rows` the constants of a fit to the other folds. No search starts from the whole fit."""
        usable = self.problem.usable[rows]
        least = into.refit.least_rows // 2
        fold = folds_of(codes[rows], usable, into.refit.budget)
        count = int(fold.max()) + 1
        solutions = []
        if count < 2:
            reason = f"not cross-validated: the fitted columns are all of one {unit}"
            into.refuse(reason, rows)
            return Folds(fold, [], reason)
        into.use(whole, rows[fold < 0])  # the whole fit has seen nothing of their groups
        for k in range(count):
            training = rows[usable & (fold != k)]
            try:
                if len(training) < least:
                    raise FitError(f"fewer than {least} columns are left to fit")
                solutions.append(self.problem.solve(training, whole))
                into.use(solutions[-1], rows[fold == k])
            except FitError as error:
                into.refuse(f"not cross-validated: without this column's {unit.split()[0]}, {error}", rows[fold == k])
        failed = count - len(solutions)
        return Folds(fold, solutions, f"{failed} of {count} folds could not be fitted" if failed else "")
