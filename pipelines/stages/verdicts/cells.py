"""The cells of `phi` that a method is judged on, which the tables `verdicts` and `summary` share."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from pipelines.errors import UserError
from pipelines.lake.rows import Record, records
from pipelines.stages.common.in_sample import fitted_to
from pipelines.stages.phi.populations import LIMIT_STATES, SECTION_GROUPS
from pipelines.stages.predictions.stage import require_known
from pipelines.stages.verdicts.judging import Judgement, judge, undecided

Key = tuple[str, ...]
KEY = ("dataset", "method", "basis")
REFITS = ("fitted", "cross_validated")
NO_COLUMNS = undecided("there are no columns")

HOLES = ("perforated", "non_perforated")
JUDGED = {
    "population": [
        "all",
        "in_scope",
        "out_of_scope",
        *(holes + limits for holes in HOLES for limits in ("", "_in_scope", "_out_of_scope")),
    ],
    "section": [*SECTION_GROUPS],
    "mode": ["all", *LIMIT_STATES],
}
"""The cells of `phi` that any verdict rests on."""


def require_code_rule(code_rule: str, methods: pd.DataFrame) -> None:
    """Raise UserError unless the setting `code_rule` names a method of the run whose constants are fixed."""
    origins = dict(zip(methods["method"], methods["origin"], strict=True))
    if origins.get(code_rule) in REFITS:
        raise UserError(f"code_rule cannot be {code_rule}, which is fitted anew to each data set: name a fixed rule")
    try:
        require_known([code_rule], list(origins), fitted=True)
    except UserError as error:
        raise UserError(f"the setting code_rule: {error}") from None


def by_key(frame: pd.DataFrame) -> dict[Key, list[Record]]:
    """The rows of a table, grouped by data set, method and basis."""
    found: dict[Key, list[Record]] = {}
    for row in records(frame):
        found.setdefault(tuple(row[name] for name in KEY), []).append(row)
    return found


@dataclass(frozen=True)
class MethodCells:
    """One method's cells on one data set and basis, by population, section and mode.

    `origin` is that of the table `methods`, but a built-in rule counts as fitted on the data that shaped it.
    """

    dataset: str
    method: str
    basis: str
    origin: str
    cells: dict[Key, Record]

    def get(self, population: str, section: str, mode: str = "all") -> Record | None:
        return self.cells.get((population, section, mode))

    @property
    def section(self) -> str:
        """The sections that the verdict is on: angles stand apart unless there is nothing else."""
        return "all_but_angles" if self.get("all", "all_but_angles") else "all"

    @property
    def whole(self) -> Record:
        """The cell of all columns and modes in `section`, within the method's limits or not."""
        return self.cells["all", self.section, "all"]

    @property
    def limits_unchecked(self) -> bool:
        """Whether every column is out of scope only because the method's limits cannot be checked on it."""
        beyond = self.get("out_of_scope", self.section)
        return bool(beyond and beyond["unchecked"] and not self.get("in_scope", self.section))

    @property
    def population(self) -> str:
        """The population that the verdict is on."""
        return "all" if self.origin == "ratio" or self.limits_unchecked else "in_scope"

    def judge(self, cell: Record | None) -> Judgement:
        """The verdict on one of the cells. It is withheld if the method was fitted here, or loses columns."""
        if cell is None:
            return NO_COLUMNS
        if self.origin == "fitted":
            return undecided("it was fitted to these data, so judge it by its cross-validated fit (_cv)")
        if self.whole["loses_columns"]:
            return undecided("it gives no strength to some columns that its fit predicts, and they may be its worst")
        return judge(cell)


def cells_by_method(phi: pd.DataFrame, datasets: pd.DataFrame, methods: pd.DataFrame) -> Iterator[MethodCells]:
    """These rows of `phi` for each data set, method and basis, in that order. Pools are left out."""
    origins = dict(zip(methods["method"], methods["origin"], strict=True))
    for (dataset, method, basis), rows in sorted(by_key(phi[phi["dataset"].isin(list(datasets["dataset"]))]).items()):
        shaped = dataset in fitted_to(method, origins[method])
        cells: dict[Key, Record] = {(row["population"], row["section"], row["mode"]): row for row in rows}
        yield MethodCells(dataset, method, basis, "fitted" if shaped else origins[method], cells)
