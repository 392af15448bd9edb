"""Read the table that a command is given, and set up its analysis."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from pipelines.ingest.datasets.overrides import DatasetOverrides
from pipelines.project import Project
from pipelines.terminal import say

if TYPE_CHECKING:
    from pipelines.in_memory.analysis import Analysis
    from pipelines.ingest.reader import Ingested


def read_table(project: Project, file: Path, flags: DatasetOverrides) -> Ingested:
    """Read a file, and say on stderr what was assumed, doubted and rejected."""
    from pipelines.ingest.reader import read_path
    from pipelines.stages.common.loading import own_rules

    read = read_path(file, flags, own_rules(project.settings))
    say_findings(read)
    without_loads = int((~read.specimens[["has_geometry", "has_loads"]].any(axis="columns")).sum())
    if without_loads:
        say(f"warning: {without_loads:,} rows have no geometry, and so no elastic loads")
    return read


def say_findings(read: Ingested) -> None:
    """Say on stderr how many rows were read, and what was assumed, doubted and rejected."""
    from pipelines.ingest.summary import findings_table, summary_lines

    findings = findings_table(read)
    for line in summary_lines(findings[findings["level"] != "note"]):
        say(line)


def analysis_of(project: Project, read: Ingested) -> Analysis:
    """The analysis of a table, on the project's settings and workers, with its warnings on stderr."""
    from pipelines.in_memory.analysis import Analysis
    from pipelines.workers import Workers

    settings, runtime = project.load()
    workers = Workers(runtime.workers, runtime.scheduler)
    return Analysis(read.specimens, settings, warn=lambda message: say(f"warning: {message}"), workers=workers)
