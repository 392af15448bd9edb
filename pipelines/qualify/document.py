"""What the qualification says, whether it is then printed, or made a web page or LaTeX."""

from __future__ import annotations

from dataclasses import dataclass
from importlib.metadata import version
from typing import ClassVar

import numpy as np
import pandas as pd

from pipelines.qualify.chapter_k import ASD_FACTOR, BASIS, Group, Qualification
from pipelines.qualify.groups import described
from pipelines.units import Units

SYMBOLS = (
    "Cφ calibrates the loads, and β is the target reliability index. Mm, Fm and Pm are the mean factors for material, "
    "fabrication and prediction. VM, VF, VP and VQ are the coefficients of variation of those three and of the load. "
    "CP corrects for the number of tests, n."
)
CONFIRMED = (
    "The standard itself was not at hand. The formula for φ and its constants are confirmed by AISI report RP10-5. "
    "The formulas for CP and the correlation are confirmed by the public program AISIS100.jl."
)
FROM_MEMORY = (
    "Unconfirmed, from memory of Section K2.1.1: the least number of tests, the limits of 15 % and 0.8, the least VP "
    "of 0.065, Ω = 1.6/φ, and that a strength is reduced to the specified steel but never raised. Check them against "
    "the standard before you submit this."
)
OUR_CHOICES = (
    "Our own choices: the limits of 3 % and 10 % for nominally identical specimens; that any six tests count as three "
    "and three more; and the reduction, which is the strength by {method} at the specified fy and t over that at the "
    "measured ones. Mm, VM, Fm and VF are the standard's for columns, and are not measured here."
)


@dataclass(frozen=True)
class Text:
    """A `kind` of text: heading, subheading, paragraph, formula, or a verdict that is "passed" or "failed"."""

    text: str
    kind: str = "paragraph"


@dataclass(frozen=True)
class Rows:
    """A table. The first `text_columns` hold words, and the rest numbers."""

    header: list[str]
    rows: list[list[str]]
    text_columns: int
    kind: ClassVar[str] = "table"


Block = Text | Rows


@dataclass(frozen=True)
class Document:
    """The `verdicts` and the `working` make the first sheet, and the `evidence` the second."""

    title: str
    verdicts: list[Text]
    working: list[Block]
    evidence: list[Block]


def document_of(qualification: Qualification, source: str, notices: pd.DataFrame, units: Units) -> Document:
    """Word a qualification as a document. `source` names the table, and `notices` are those of its reading."""
    groups, method = qualification.groups, qualification.method
    several = len(groups) > 1
    failed_first = sorted(groups, key=lambda each: not each.failed)
    verdicts = [_verdict(group, method, several, units) for group in failed_first]
    if len(qualification.unused):
        verdicts.append(Text(f"Rows of the table that are not used: {', '.join(qualification.unused['id'])}."))
    route = f"The rule {method}, checked against tests" if method else "Strength by tests alone"
    working: list[Block] = [
        Text(f"{route}, for LRFD and ASD by AISI S100-16 Section K2.1.1. Made by dsmcal {version('dsmcal')}."),
        Text("φ = Cφ·Mm·Fm·Pm·exp(−β·√(VM² + VF² + CP·VP² + VQ²))", "formula"),
        Text(SYMBOLS),
    ]
    evidence: list[Block] = [Text("Specimens", "heading")]
    for group in groups:
        working += [Text(f"Group {group.name}" if several else "Conditions and working", "heading")]
        working += [_conditions_table(group), *_working(group, method, units)]
        if group.notes:
            working.append(Text(" ".join(group.notes)))
        if several:
            evidence.append(Text(f"Group {group.name}", "subheading"))
        evidence += [Text(f"{described(group.tests, units)}."), _specimen_table(group, method, units)]
    if len(qualification.unused):
        evidence += [Text("Rows that are not used", "heading")]
        evidence += [Rows(["id", "reason"], qualification.unused.to_numpy().tolist(), text_columns=2)]
    evidence += _notices(notices)
    evidence += [Text("What is unconfirmed", "heading"), Text(CONFIRMED), Text(FROM_MEMORY)]
    evidence += [Text(OUR_CHOICES.format(method=qualification.reducing_method))]
    return Document(f"Qualification by AISI S100 Chapter K: {source}", verdicts, working, evidence)


def _verdict(group: Group, method: str | None, named: bool, units: Units) -> Text:
    start = f"Group {group.name}: " if named else ""
    if group.failed:
        reasons = " ".join(f"Chapter K asks for {each.asks}. {each.found}." for each in group.failed)
        return Text(f"{start}NOT QUALIFIED. {reasons}", "failed")
    factors = f"φ = {group.phi:.3f} and Ω = {group.omega:.3f}"
    if np.isnan(group.Rn_kN):
        return Text(f"{start}Every condition is met. {factors}, on the strength by {method}.", "passed")
    Rn, lrfd, asd = (units.text(group.Rn_kN * factor, "kN") for factor in (1, group.phi, 1 / group.omega))
    return Text(f"{start}Every condition is met. Rn = {Rn}, {factors}. So φ·Rn = {lrfd} and Rn/Ω = {asd}.", "passed")


def _conditions_table(group: Group) -> Rows:
    rows = [["pass" if each.passed else "FAIL", each.asks, f"{each.found}."] for each in group.conditions]
    return Rows(["", "Chapter K asks for", "These tests"], rows, text_columns=3)


def _working(group: Group, method: str | None, units: Units) -> list[Text]:
    """Each figure with its numbers put in, to enough places that φ can be recomputed from them."""
    if np.isnan(group.phi):
        return [Text("These tests give no φ and no strength.")]
    n, b, phi, omega = group.n, BASIS, f"{group.phi:.3f}", f"{group.omega:.3f}"
    sample = "the ratios P_u/Pn" if method else "the results"
    Pm = f"Pm = {group.Pm:.4f}, the mean of {sample}" if method else "Pm = 1, since Rn is the mean of the tests"
    VP = f"VP = {group.Vp:.4f}, the coefficient of variation of {sample}"
    if group.Vp < b.least_Vp:
        VP = f"VP = {b.least_Vp}, the least allowed: the coefficient of variation of {sample} is {group.Vp:.4f}"
    CP = "CP = 5.7, for n = 3"
    if n > 3:
        CP = f"CP = (1 + 1/n)·(n − 1)/(n − 3) = (1 + 1/{n})·{n - 1}/{n - 3} = {group.CP:.4f}"
    scatter = f"{b.VM:.2f}² + {b.VF:.2f}² + {group.CP:.4f} × {group.Vp_used:.4f}² + {b.load_cov:.2f}²"
    lines = [
        Pm,
        VP,
        CP,
        f"φ = {b.coefficient:.2f} × {b.Mm:.2f} × {b.Fm:.2f} × {group.Pm:.4f} × exp(−{b.beta} × √({scatter})) = {phi}",
        f"Ω = {ASD_FACTOR}/φ = {ASD_FACTOR}/{group.phi:.4f} = {omega}",
    ]
    if not np.isnan(group.Rn_kN):
        Rn, lrfd, asd = (units.text(group.Rn_kN * factor, "kN") for factor in (1, group.phi, 1 / group.omega))
        warning = " (not qualified: do not use)" if group.failed else ""
        lines += [
            f"Rn = {Rn}, the mean of " + (f"the strengths by {method}" if method else "the results"),
            f"LRFD: φ·Rn = {group.phi:.4f} × {Rn} = {lrfd}{warning}",
            f"ASD: Rn/Ω = {Rn}/{omega} = {asd}{warning}",
        ]
    return [Text(line, "formula") for line in lines]


def _specimen_table(group: Group, method: str | None, units: Units) -> Rows:
    tests = group.tests

    def measured(symbol: str, values: pd.Series, unit: str) -> dict[str, list[str]]:
        cells = ["" if pd.isna(value) else _four_figures(value / units.size_of(unit)) for value in values]
        return {f"{symbol} ({units.name_of(unit)})": cells}

    def plain(values: pd.Series, format: str) -> list[str]:
        return ["" if pd.isna(value) else f"{value:{format}}" for value in values]

    columns = {"id": tests["id"].astype("str").tolist()}
    if method:
        columns["limit state"] = tests["limit_state"].tolist()
    text_columns = len(columns)
    columns |= measured("L", tests["L_mm"], "mm") | measured("t", tests["t_mm"], "mm")
    columns |= measured("fy", tests["fy_MPa"], "MPa") | measured("P_u", tests["P_u_kN"], "kN")
    if method:
        columns |= measured("Pn", tests["Pn_kN"], "kN") | {"P_u/Pn": plain(tests["ratio"], ".4f")}
    if (tests["reduction"] < 1).any():
        columns["reduction"] = plain(tests["reduction"], ".4f")
        columns |= measured("Rn", tests["Rn_kN"], "kN") if method else measured("result", tests["result_kN"], "kN")
    if not method:
        columns["from the mean (%)"] = plain(100 * tests["deviation"], "+.1f")
    elif not group.failed:
        columns |= measured("φ·Rn", group.phi * tests["Rn_kN"], "kN")
        columns |= measured("Rn/Ω", tests["Rn_kN"] / group.omega, "kN")
    filled = {name: cells for k, (name, cells) in enumerate(columns.items()) if k < text_columns or any(cells)}
    return Rows(list(filled), [list(row) for row in zip(*filled.values(), strict=True)], text_columns)


def _four_figures(value: float) -> str:
    """A number to four significant figures, with its trailing zeros, so that a column of numbers lines up."""
    return f"{value:.0f}" if value >= 999.95 else f"{value:#.4g}"


def _notices(notices: pd.DataFrame) -> list[Block]:
    """What the reading of the table doubted and assumed."""
    blocks: list[Block] = []
    for level, start in (("warning", "Warnings"), ("assumed", "Assumed")):
        # The grouping into test programmes concerns a run's intervals, and nothing here.
        messages = notices.loc[(notices["level"] == level) & (notices["topic"] != "no_source"), "message"]
        if len(messages):
            blocks.append(Text(f"{start}: {' '.join(messages)}"))
    return [Text("How the table was read", "heading"), *blocks] if blocks else []
