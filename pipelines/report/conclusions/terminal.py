"""What a run prints at its end: the answer on the main basis and, with --all, the φ of every method."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

from pipelines.lake.rows import records
from pipelines.report.conclusions.phrases import Weight
from pipelines.report.conclusions.statements import Conclusion, Finding, conclusions, without_phi
from pipelines.report.data import ReportData
from pipelines.schema.common import POOLS
from pipelines.terminal import as_text

MOST_LINES = 22
"""Optional statements, and then blank lines, go to keep the answer this short. Nothing essential is ever cut."""
WIDTH = 120


def summary(data: ReportData, last_line: str) -> str:
    """The answer, then any warning about the input, then `last_line`."""
    found = conclusions(data, details=False)
    if not found:
        opening = ["No φ can be given.", without_phi(data), "φ compares failure loads (P_u) with predicted strengths."]
        advice = '`dsmcal sql "FROM predictions"` lists the strengths, and says why any is missing.'
        return "\n".join([*_wrap_paragraph([*opening, advice]), *_input_warnings(data), last_line])
    closing = [
        *_wrap_paragraph([without_phi(data), "`dsmcal report` gives the evidence."]),
        *_input_warnings(data),
        last_line,
    ]
    lines = [*_lines(found[0], Weight.OPTIONAL), "", *closing]
    if len(lines) > MOST_LINES:
        lines = [*_lines(found[0], Weight.ESSENTIAL), "", *closing]
    return "\n".join(_with_fewer_blanks(lines))


def _with_fewer_blanks(lines: list[str]) -> list[str]:
    """The lines without some blank ones, if that is enough to bring them down to `MOST_LINES`."""
    first, *middle, last = [k for k, line in enumerate(lines) if not line]
    blanks = [last, first, *reversed(middle)]
    excess = len(lines) - MOST_LINES
    if not 0 < excess <= len(blanks):
        return lines
    return [line for k, line in enumerate(lines) if k not in blanks[:excess]]


def _lines(conclusion: Conclusion, lightest: Weight) -> list[str]:
    """The conclusion as lines, without the statements that matter less than `lightest`."""
    lines = _wrap_paragraph([conclusion.title])
    for finding in conclusion.findings:
        if finding.headline or finding is conclusion.findings[0]:
            lines.append("")
        lines += _wrap_paragraph([finding.headline, *_sentences(finding, lightest), finding.caveat or ""])
    closing = [line for finding in conclusion.closing for line in _wrap_paragraph(_sentences(finding, lightest))]
    return [*lines, "", *closing] if closing else lines


def _sentences(finding: Finding, lightest: Weight) -> list[str]:
    return [statement.text for statement in finding.statements if statement.weight <= lightest]


def _wrap_paragraph(sentences: Iterable[str]) -> list[str]:
    """A paragraph with a hanging indent. A sentence starts a new line unless it fits whole on the last one."""
    lines: list[str] = []
    for sentence in filter(None, sentences):
        # A user's text may hold control characters, which a terminal would obey.
        text = " ".join("".join(character if character.isprintable() else " " for character in sentence).split())
        if lines and len(lines[-1]) + 1 + len(text) <= WIDTH:
            lines[-1] += f" {text}"
        else:
            indent = "  " if lines else ""
            lines += textwrap.wrap(text, WIDTH, initial_indent=indent, subsequent_indent="  ", break_on_hyphens=False)
    return lines


def _input_warnings(data: ReportData) -> list[str]:
    """A reminder of rejects and warnings. They were printed as the files were read, and have scrolled away since."""
    rejected = sum(about["rows_rejected"] for about in data.inputs)
    warned = int((data.table("notices", ["level"])["level"] == "warning").sum())
    if not (rejected or warned):
        return []
    return [f"Check your input: {rejected:,} rejected, {warned:,} warned of. See the tables rejects and notices."]


def phi_of_every_method(data: ReportData) -> str:
    """The table of `dsmcal run --all`: φ and n of each method on each data set. Empty if the run has no φ."""
    basis = next(iter(data.bases.values()))
    whole = {"basis": [basis["basis"]], "population": ["all"], "mode": ["all"], "section": ["all", "all_but_angles"]}
    rows = records(data.table("phi", where=whole))
    if not rows:
        return ""
    # Angles scatter far more than other sections, so they are left out unless there is nothing else.
    section = "all_but_angles" if any(row["section"] == "all_but_angles" for row in rows) else "all"
    rows = [row for row in rows if row["section"] == section]
    rows.sort(key=lambda row: (row["dataset"] in POOLS, row["dataset"], row["method"]))
    caveats = dict.fromkeys(row["caveat"] for row in rows if row["caveat"])
    marks = {caveat: "*" * k for k, caveat in enumerate(caveats, start=1)}
    cells = {}
    for row in rows:
        phi = "n < 3" if row["phi"] is None else f"{row['phi']:.3f}"
        cells[row["method"], row["dataset"]] = f"{phi} ({row['n']:,}){marks.get(row['caveat'], '')}"
    datasets = list(dict.fromkeys(dataset for _, dataset in cells))
    methods = sorted({method for method, _ in cells})
    table = as_text(["method", *datasets], [[m, *(cells.get((m, d)) for d in datasets)] for m in methods])
    notes = [
        "Methods are comparable only on the same rows. Judge a refit by its cross-validated fit, whose id ends in _cv.",
        *(f"{mark} {caveat}" for caveat, mark in marks.items()),
    ]
    title = f"φ (n) on basis {basis['basis']}, section {section}; the target is {basis['target_phi']:g}"
    return "\n".join([title, "", table, "", *(line for note in notes for line in _wrap_paragraph([note]))])
