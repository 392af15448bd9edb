"""Works out the values of one series, a column of the table at a time."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipelines.errors import UserError
from pipelines.in_memory.analysis import Analysis
from pipelines.ingest.reader import Ingested, read_frame
from pipelines.plan import solving
from pipelines.plan.expressions import Expression
from pipelines.plan.names import HIDDEN_PREFIX, OF_THE_COLUMN, OF_THE_SECTION, SECTION_COLUMNS, quantity_of
from pipelines.plan.order import SOLVED_FROM, columns_read, evaluation_order, of_the_cross_section
from pipelines.plan.rules import Computed, Drawn, Fixed, Rule, Series, SlendernessTarget
from pipelines.plan.words import text_values
from pipelines.stages.features import features

Analyse = Callable[[pd.DataFrame], Analysis]

VARIABLE_PREFIX = "plan_"

# Stand-ins for what is not known yet. The length is beyond any half-wavelength, which it would otherwise cut short.
_ANY_MEMBER = {"L_mm": 20_000.0, "ends": "pinned", "fy_MPa": 350.0}
_DRAWN_DIGITS, _COMPUTED_DIGITS = 6, 9


class SeriesTable:
    """The columns of a series. `table` holds those that are still in the plan, and `dropped` the others' reasons.

    Both are indexed by the column's place among all the combinations.
    """

    def __init__(self, series: Series, seed: int, analyse: Analyse) -> None:
        self.series, self.seed, self.analyse = series, seed, analyse
        self.axes = [series.sections, *series.axes]
        # Samples come outermost, so that more samples add columns and change none.
        sizes = [series.samples, *map(len, self.axes)]
        self.count = int(np.prod(sizes))
        self.choices = _combinations(sizes)[1:]
        self.table = pd.DataFrame({"id": self._ids(), "series": series.name})
        self.dropped: dict[int, str] = {}
        self.shared = of_the_cross_section(series) if series.shares_draws else set()

    def work_out(self) -> Ingested | None:
        """Fill in the table, drop what is impossible or not kept, and give the rest as the reader takes it."""
        rules = self.series.rules
        for column in evaluation_order(self.series):
            if self.table.empty:
                return None
            if column in rules:
                self._fill(column)
            elif column not in self.table:
                self._add_section_quantities()
        if self.series.keep and not self.table.empty:
            self._apply_keep(self.series.keep)
        return None if self.table.empty else self._read(self.result())[0]

    def result(self) -> pd.DataFrame:
        """The planned columns. The user's own variables get a prefix, so that no reader takes one for a field."""
        given = [
            column for column in self.series.rules if column in self.table and not column.startswith(HIDDEN_PREFIX)
        ]
        variables = {column: VARIABLE_PREFIX + column for column in given if quantity_of(column).is_variable}
        return self.table[["id", "series", *given]].rename(columns=variables)

    def _ids(self) -> list[str]:
        """An id for each row: the series, the cross-section if it has a name, and the row's number within that."""
        section = self.choices[0]
        number = pd.Series(section).groupby(section).cumcount() + 1
        stems = ["-".join(filter(None, [self.series.name, id])) for id in self.series.section_ids]
        return [f"{stems[k]}-{n}" for k, n in zip(section, number, strict=True)]

    def _drop(self, rows: Collection[int], reason: str) -> None:
        self.dropped |= dict.fromkeys(rows, reason)
        self.table = self.table.drop(index=list(rows))

    def _fill(self, column: str) -> None:
        """Give each row its value, by the last axis that has a rule for it."""
        # Each distinct rule gets a number, and −1 stands for none.
        numbered: dict[Rule, int] = {}
        rule_of_row = np.full(self.count, -1)
        for axis, choice in zip(self.axes, self.choices, strict=True):
            codes = [numbered.setdefault(rules[column], len(numbered)) if column in rules else -1 for rules in axis]
            of_axis = np.array(codes)[choice]
            rule_of_row = np.where(of_axis >= 0, of_axis, rule_of_row)

        rules = list(numbered)
        values = np.full(self.count, None, dtype=object)
        for code, rows in self.table.index.groupby(rule_of_row[self.table.index]).items():
            if code >= 0:
                found = self._values(column, rules[code], rows)
                values[found.index] = found
        self.table[column] = pd.Series(values[self.table.index], self.table.index).fillna(np.nan).infer_objects()

    def _values(self, column: str, rule: Rule, rows: pd.Index) -> pd.Series:
        """The rule's values for those of these rows that have one. The others are dropped."""
        match rule:
            case Fixed():
                return _rounded(pd.Series(rule.value, rows), _COMPUTED_DIGITS)
            case Drawn():
                drawn = _rounded(pd.Series(rule.quantile(self._chances(column)[rows]), rows), _DRAWN_DIGITS)
                return drawn if rule.factor == 1 else _rounded(drawn * rule.factor, _COMPUTED_DIGITS)
            case Computed():
                computed = self._evaluate(rule.expression, self.table.loc[rows])
                if computed.dtype.kind not in "fb":
                    raise UserError(f"{column} = {rule.expression.text!r} is text, and must be a number")
                found = computed * rule.factor
                reason = f"{column} = {rule.expression.text!r} has no value"
            case SlendernessTarget():
                found = self._solve_for(column, rule, self._values(column, rule.target, rows))
                reason = f"no {column} gives that {rule.slenderness}"
        exists = np.isfinite(found)
        self._drop(found.index[~exists], reason)
        return _rounded(found[exists], _COMPUTED_DIGITS)

    def _chances(self, column: str) -> NDArray[np.float64]:
        """A number from 0 to 1 for each row. Each field has a stream of its own, so a new field changes no other."""
        digest = hashlib.sha256(repr((self.seed, self.series.name, column)).encode()).digest()
        stream = np.random.default_rng(int.from_bytes(digest))
        if column in self.shared:
            return stream.random(len(self.series.sections))[self.choices[0]]
        return stream.random(self.count)

    @staticmethod
    def _evaluate(expression: Expression, rows: pd.DataFrame) -> pd.Series:
        def value_of(name: str) -> Any:
            quantity = quantity_of(name)
            if quantity.is_text:
                return text_values(quantity, rows[quantity.column])
            return rows[quantity.column].to_numpy(dtype=float) / quantity.factor

        return pd.Series(np.broadcast_to(expression.evaluate(value_of), len(rows)), rows.index)

    def _solve_for(self, column: str, rule: SlendernessTarget, target: pd.Series) -> pd.Series:
        """The length or yield stress that gives each row its `target` slenderness. NaN where none does."""
        if target.empty:
            return target
        given = self.table.loc[target.index, self.table.columns.intersection(["id", *SOLVED_FROM[column]])]
        read, rows = self._read(given.assign(**{column: _ANY_MEMBER[column]}))
        wanted = target[rows].to_numpy(dtype=float)
        wanted = np.where(wanted > 0, wanted, np.nan)
        if column == "L_mm":
            return pd.Series(solving.length(wanted, read.specimens), rows)
        return pd.Series(solving.yield_stress(rule.slenderness, wanted, self.analyse(read.specimens).buckling), rows)

    def _add_section_quantities(self) -> None:
        """Analyse each row's cross-section, and add the columns `OF_THE_SECTION` to the table."""
        sections = self.table[self.table.columns.intersection(["id", *SECTION_COLUMNS])]
        read, rows = self._read(sections.assign(**_ANY_MEMBER))
        self.table = self.table.join(self.analyse(read.specimens).buckling[list(OF_THE_SECTION)].set_axis(rows))

    def _apply_keep(self, keep: Expression) -> None:
        """Drop the rows where `keep` is false. The columns are analysed only if it reads one of their results."""
        known = self.table
        missing = list(columns_read(keep).intersection(OF_THE_COLUMN).difference(known.columns))
        if missing:
            read, rows = self._read(self.result())
            analysis = self.analyse(read.specimens)
            computed = analysis.buckling.join(features(analysis.solved).drop(columns=["dataset", "id"]))
            # A mode that the column lacks is never critical.
            computed.loc[computed["distortional_rule"] == "none", ["Pcrd_kN", "Pcrd_h_kN"]] = np.inf
            computed.loc[computed["distortional_rule"] == "none", "lambda_d"] = 0.0
            known = self.table.join(computed[missing].set_axis(rows))
        kept = self._evaluate(keep, known)
        if kept.dtype != bool:
            raise UserError(f'keep = {keep.text!r} is not true or false: write a comparison, such as "H_mm < 200"')
        self._drop(kept.index[~kept], f"keep = {keep.text!r} does not hold")

    def _read(self, frame: pd.DataFrame) -> tuple[Ingested, pd.Index]:
        """These rows as the reader of any table takes them, and the index of those it accepts. It drops the others."""
        read = read_frame(frame.dropna(axis="columns", how="all"), "plan")
        reasons = map(without_place, read.rejects["reason"])
        refused = dict(zip(frame.index[read.rejects["row"] - 1], reasons, strict=True))
        self.dropped |= refused
        self.table = self.table.drop(index=list(refused))
        without_geometry = read.specimens.loc[~read.specimens["has_geometry"], "id"]
        if len(without_geometry):
            raise UserError(f"{without_geometry.iloc[0]} has no dimensions: give H_mm, B_mm and t_mm, or an outline")
        return read, frame.index[read.specimens["row"] - 1]


def without_place(message: str) -> str:
    """The reader's message without its row number, which means nothing in a study file."""
    return re.sub(r"^plan(, row \d+)?[,:] ", "", message)


def _combinations(sizes: list[int]) -> list[NDArray[np.intp]]:
    """For each size, which of its alternatives each row takes. The last one changes fastest."""
    place, choices = np.arange(int(np.prod(sizes))), []
    for size in reversed(sizes):
        place, choice = np.divmod(place, size)
        choices.append(choice)
    return choices[::-1]


def _rounded(values: pd.Series, digits: int) -> pd.Series:
    """Numbers to so many significant digits, so that a plan reads well and is the same on every machine."""
    if values.dtype.kind != "f":
        return values
    return values.map({value: float(f"{value:.{digits}g}") for value in values.unique()})
