"""The data set that a simulation leaves: results.csv, failures.csv, dataset.toml and README.md."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from pipelines.schema.specimens import OUR_MODEL
from pipelines.simulate.fields import MEASURED, OPTIONS, OUTCOMES, declarations
from pipelines.simulate.journal import write_at_once
from pipelines.simulate.measured import follows_study_protocol

RESULTS = "results.csv"
FAILURES = "failures.csv"
MANIFEST = "dataset.toml"
README = "README.md"

_START = "<!-- counts: dsmcal simulate rewrites this part -->"
_END = "<!-- end of counts -->"
_OUR_ERROR = f'model_error = "{OUR_MODEL}"'
_INTRODUCTION = f"""# Simulated columns

Failure loads and modes from the nonlinear shell analysis of `dsmcal simulate`. They are computed, not tested.
`{RESULTS}` holds the columns that reached a peak, and `{FAILURES}` the others with their reasons.
"""


def write(folder: Path, table: pd.DataFrame, seconds: list[float], inform: Callable[[str], None]) -> None:
    """Write the data set's four files into the folder.

    `table` has a row for each row of the input, with a `failure` and a `reason` where there is no load. `seconds` are
    the CPU times of the analyses.
    """
    failed = table["failure"].notna()
    results = table[~failed].drop(columns=["failure", "reason", "input_row"])
    leading = ["id", "input_row", "failure", "reason"]
    failures = table.loc[failed, [*leading, *table.columns.drop(leading)]]
    for name, part, always in ((RESULTS, results, ["id", "P_u_kN", "mode"]), (FAILURES, failures, leading)):
        kept = part.loc[:, part.notna().any() | part.columns.isin(always)]
        write_at_once(folder / name, kept.map(_cell).to_csv(index=False, lineterminator="\n"))
    _write_manifest(folder / MANIFEST, follows_study_protocol(results), inform)
    readme = (folder / README).read_text(encoding="utf-8") if (folder / README).exists() else _INTRODUCTION
    counts = f"{_START}\n{_counts(table, seconds)}\n{_END}"
    readme, found = re.subn(f"{_START}.*{_END}", lambda _: counts, readme, flags=re.DOTALL)
    write_at_once(folder / README, readme if found else f"{readme}\n{counts}\n")


def _cell(value: object) -> str:
    """A value as the text of a CSV cell.

    Numbers keep every digit, so that the table gives the same analyses when it is read again.
    """
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return str(value).lower() if pd.api.types.is_bool(value) else str(value)


def _write_manifest(path: Path, our_protocol: bool, inform: Callable[[str], None]) -> None:
    """Write dataset.toml.

    A file that the user has edited is left alone, but they are told if its `model_error` does not fit the rows.
    """
    text = path.read_text(encoding="utf-8") if path.exists() else None
    if text is None or text in (_manifest(True), _manifest(False)):
        write_at_once(path, _manifest(our_protocol))
        return
    declared = re.search(r"^\s*\[?model_error\b.*", text, re.MULTILINE)
    if our_protocol and not declared:
        inform(f"note: these rows follow the protocol whose error is measured. Add {_OUR_ERROR} at the top of {path}.")
    elif not our_protocol and declared and OUR_MODEL in declared[0]:
        inform(
            f"warning: {path} has {_OUR_ERROR}, but that error was measured with other steel or imperfections "
            "than some of these rows have. Remove the line."
        )


def _manifest(our_protocol: bool) -> str:
    """The text of dataset.toml. It declares our model's error only if the rows follow `our_protocol`."""
    lines = ["format_version = 1", 'kind = "fe"', 'credit = "Nonlinear shell analysis by dsmcal simulate."']
    if our_protocol:
        lines.append(_OUR_ERROR)
    return "\n".join([*lines, f'files = ["{RESULTS}"]', "", declarations(OPTIONS | OUTCOMES | MEASURED)])


def _counts(table: pd.DataFrame, seconds: list[float]) -> str:
    """The counts of converged and failed rows by section, in Markdown."""
    outcome = table["failure"].fillna("converged")
    kinds = ["converged", *sorted(set(outcome) - {"converged"})]
    lines = [f"| section | {' | '.join(kinds)} |", "|---" * (1 + len(kinds)) + "|"]
    for section, own in [*outcome.groupby(table["section"].fillna("unknown")), ("all", outcome)]:
        lines.append(f"| {section} | {' | '.join(f'{(own == kind).sum():,}' for kind in kinds)} |")
    failed = outcome != "converged"
    lines += ["", f"{failed.sum():,} of {len(table):,} rows ({failed.mean():.1%}) gave no load."]
    if seconds:
        lines[-1] += f" An analysis took {sum(seconds) / len(seconds):.2f} s of CPU on average."
    return "\n".join(lines)
