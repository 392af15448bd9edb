"""A whole study as one table, with an account of what was dropped."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from pipelines.errors import UserError
from pipelines.in_memory.analysis import Analysis
from pipelines.plan.layout import VARIABLE_PREFIX, SeriesTable, without_place
from pipelines.plan.names import KNOWN
from pipelines.plan.study_file import Study, located
from pipelines.settings import Settings
from pipelines.stages.buckling.solving import Progress
from pipelines.terminal import say
from pipelines.workers import Workers

_MOST_REASONS = 5


@dataclass(frozen=True)
class Plan:
    """A planned study.

    Attributes:
        table: A row for each column, in mm and MPa.
        specimens: The same rows as the reader takes them.
        dropped: The series, id and reason of each combination that is not in the table.
        remarks: What the user should check.
    """

    table: pd.DataFrame
    specimens: pd.DataFrame
    dropped: pd.DataFrame
    remarks: list[str]


def plan_of(study: Study, settings: Settings, workers: Workers | None = None, progress: Progress | None = None) -> Plan:
    """Lay out every series of a study, and join them in one table.

    `progress` is told of the cross-sections that are solved. Raises UserError if a series has no column left.
    """
    tables = []
    specimens = []
    dropped = []
    remarks = list(study.remarks)
    with TemporaryDirectory() as cache:
        analyse = partial(
            Analysis, settings=settings, warn=say, workers=workers, cache_dir=Path(cache), progress=progress
        )
        for series in study.series:
            layout = SeriesTable(series, study.seed, analyse)
            ids = layout.table["id"]
            with located(f"series {series.name!r}"):
                read = layout.work_out()
                reasons = pd.Series(layout.dropped, dtype="str").sort_index()
                if read is None:
                    raise UserError(f"no column is left. {' '.join(counted(reasons))}")
            tables.append(layout.result())
            specimens.append(read.specimens)
            dropped.append(pd.DataFrame({"series": series.name, "id": ids[reasons.index], "reason": reasons}))
            remarks += [f"{series.name}: {warning}" for warning in _warnings(read.notices)]
    table = pd.concat(tables, ignore_index=True)
    repeated = table["id"][table["id"].duplicated()]
    if len(repeated):
        raise UserError(f"two series both make the id {repeated.iloc[0]}: rename one")
    order = [column for column in dict.fromkeys(["id", "series", *KNOWN]) if column in table]
    variables = [column for column in table if column.startswith(VARIABLE_PREFIX)]
    return Plan(
        table[[*order, *variables]],
        pd.concat(specimens, ignore_index=True),
        pd.concat(dropped, ignore_index=True),
        remarks,
    )


def _warnings(notices: pd.DataFrame) -> Iterator[str]:
    """The first of each kind of the reader's warnings. That a plan has no failure loads needs none."""
    warnings = notices[(notices["level"] == "warning") & (notices["topic"] != "no_load")]
    for _, alike in warnings.groupby(["topic", "field"], sort=False, dropna=False):
        first = without_place(alike["message"].iloc[0])
        yield first if len(alike) == 1 else f"{first} There are {len(alike) - 1:,} more like it."


def counted(reasons: pd.Series, outcome: str = "dropped") -> list[str]:
    """The commonest reasons, each with its count. Those that differ only in their numbers count as one."""
    kinds = [re.sub(r"(?<![A-Za-z_])[\d.,e+-]*\d|\S*-\d+", "", reason) for reason in reasons]
    example: dict[str, str] = {}
    for kind, reason in zip(kinds, reasons.tolist(), strict=True):
        example.setdefault(kind, reason)
    common = Counter(kinds).most_common(_MOST_REASONS)
    lines = [f"{count:,} {outcome}: {example[kind].rstrip('.')}." for kind, count in common]
    others = len(kinds) - sum(count for _, count in common)
    if others:
        lines.append(f"{others:,} {outcome} for other reasons.")
    return lines
