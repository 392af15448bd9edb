"""What the calculation sheet says, whether it is then printed or made a page."""

from __future__ import annotations

import difflib
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from dsmcore.methods.method import Method
from pipelines.errors import UserError
from pipelines.explain import loads
from pipelines.explain.working import Line, limits, working
from pipelines.settings import Settings
from pipelines.stages.common.loading import load_methods, plain_errors
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits import fit
from pipelines.stages.predictions import method_table, predict
from pipelines.stages.predictions.stage import require_known
from pipelines.units import Units

Solve = Callable[[pd.DataFrame], pd.DataFrame]

NOMINAL = "A nominal strength: no resistance factor has been applied."
TERMS = (
    "Each line is a term that the method's code computed, and the lines under it lead to it. A term's unit is inferred "
    "from how it scales. One with no unit is a pure number, or else is left in N, mm and MPa."
)


@dataclass(frozen=True)
class SheetSection:
    title: str
    lines: list[Line]
    footnote: str = ""


@dataclass(frozen=True)
class Sheet:
    """The content of one column's calculation sheet.

    `Pn_kN` is NaN if there is no strength. `row` is the column's row of `specimens`, joined to `buckling`.
    """

    title: str
    answer: str
    remarks: list[str]
    blocks: list[SheetSection]
    Pn_kN: float
    units: Units
    row: pd.DataFrame = field(repr=False)


def sheet_of(
    specimens: pd.DataFrame,
    notices: pd.DataFrame,
    solve: Solve,
    settings: Settings,
    id: str | None,
    method: str,
    units: Units = Units.si,
) -> Sheet:
    """The sheet of the specimen `id` by one method. `id` may be None if there is only one specimen.

    `solve` gives the table `buckling` of some specimens. Only a fitted method has all of them solved.
    """
    at = _position(specimens, id)
    methods = method_table(settings, specimens).set_index("method")
    require_known([method], methods.index, fitted=True)
    about = methods.loc[method]
    columns, rule, result = _predicted(specimens, at, solve, settings, method, about["origin"])
    one, key = columns.specimens, ["dataset", "id"]
    joined = one[[*key, *(name for name in one if name not in columns.buckling)]].merge(columns.buckling, how="left")
    row, c = joined.to_dict("records")[0], columns.arrays
    blocks = [SheetSection("Inputs", loads.inputs(row, units) + _doubts(notices, row))]
    if len(c):
        K = c.K_major[0], c.K_minor[0], c.K_twist[0]
        blocks += [SheetSection("Section properties", loads.properties(row, units))]
        blocks += [SheetSection("Elastic loads", loads.elastic_loads(row, K, units))]
    described = [
        Line("", remark=text)
        for text in (about["description"], f"Source: {about['citation']}", f"For: {about['scope']}")
        if pd.notna(text)
    ]
    blocks.append(SheetSection(f"Method {method}", described))
    if rule and len(c):
        with plain_errors():
            if pd.notna(result["Pn_kN"]):
                given, steps = working(rule, c, units)
                blocks += [SheetSection("Quantities in the formulas", given), SheetSection("Working", steps, TERMS)]
            blocks.append(SheetSection("Limits", limits(rule, c, units, pd.notna(result["Pn_kN"]))))
            blocks.append(SheetSection("Strength", _strengths(rule, columns, result, units)))
    answer, remarks = _answer(result, row, units)
    title = f"Column {row['id']} by {method}"
    return Sheet(title, answer, remarks, [block for block in blocks if block.lines], result["Pn_kN"], units, joined)


def _predicted(
    specimens: pd.DataFrame, at: int, solve: Solve, settings: Settings, method: str, origin: str
) -> tuple[SolvedSpecimens, Method | None, pd.Series]:
    """The one column, the method that gives its strength (a ratio has none), and its row of `predictions`."""
    one = specimens.iloc[[at]].reset_index(drop=True)
    if origin in ("fitted", "cross_validated"):
        every = SolvedSpecimens(specimens, solve(specimens), settings)
        fitted = fit(every, only=[method])
        rows = np.flatnonzero(every.specimen_rows == at)
        result = fitted.predictions[fitted.predictions["method"] == method].iloc[at]
        return SolvedSpecimens(one, every.buckling.iloc[rows], settings), fitted.rules[method](rows), result
    columns = SolvedSpecimens(one, solve(one), settings)
    if origin == "ratio":  # which this row may lack
        return columns, None, predict(SolvedSpecimens(specimens, columns.buckling, settings), [method]).iloc[at]
    return columns, load_methods(settings.method_modules)[method], predict(columns, [method]).iloc[0]


def _position(specimens: pd.DataFrame, id: str | None) -> int:
    """The row of the specimen `id`. Raises UserError unless exactly one row fits."""
    ids = specimens["id"].astype("str")
    found = np.flatnonzero(ids == id) if id is not None else np.arange(len(ids))
    if len(found) == 1:
        return int(found[0])
    if id is not None and len(found):
        raise UserError(f"{len(found)} data sets have a column {id!r}: name one file")
    close = difflib.get_close_matches(id or "", ids[:5000], n=3)
    if not close:
        close = list(ids[:5])
        if len(ids) > 5:
            close.append("…")
    fault = f"the table has {len(ids):,} columns" if id is None else f"no column that was read has the id {id!r}"
    raise UserError(f"{fault}: give the id of one, such as {', '.join(close)}")


def _doubts(notices: pd.DataFrame, row: loads.Row) -> list[Line]:
    """What the reader warned of or assumed, in this row or in its file."""
    ours = (notices["dataset"] == row["dataset"]) & (notices["id"].isna() | (notices["id"] == row["id"]))
    said = notices[ours & notices["level"].isin(["warning", "assumed"]) & (notices["topic"] != "no_source")]
    return [Line(level, remark=text, stressed=level == "warning") for level, text in said[["level", "message"]].values]


def _strengths(rule: Method, columns: SolvedSpecimens, result: pd.Series, units: Units) -> list[Line]:
    if pd.isna(result["Pn_kN"]):
        return []
    lines = []
    for state, P in rule(columns.arrays).items():
        if state:  # a rule that gives a single strength names no limit state
            value = units.text(P[0] / 1000, "kN") if np.isfinite(P[0]) else "none"
            lines.append(Line(state, value, "governs" if state == result["limit_state"] else ""))
    return [*lines, Line("Pn", units.text(result["Pn_kN"], "kN"), NOMINAL, stressed=True)]


def _answer(result: pd.Series, row: loads.Row, units: Units) -> tuple[str, list[str]]:
    """The sentence that gives the strength, and the remarks under it."""
    remarks = [] if pd.isna(result["note"]) else [f"Note: {result['note']}."]
    if pd.notna(result["ratio"]):
        tested = f"The failure load is {units.text(row['P_u_kN'], 'kN')}, so " if pd.notna(row["P_u_kN"]) else ""
        remarks.append(f"{tested}P_u/Pn = {result['ratio']:.3f}.")
    if pd.isna(result["Pn_kN"]):
        return "The method gives this column no strength.", remarks
    state = f", and the {result['limit_state']} limit state governs" if pd.notna(result["limit_state"]) else ""
    scope = "" if result["in_scope"] else " The column is out of scope, and the note says why."
    return f"Pn = {units.text(result['Pn_kN'], 'kN')}{state}.{scope}", remarks
