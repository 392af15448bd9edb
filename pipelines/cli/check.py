"""dsmcal check: what a run would read, assume and reject."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.output import Format, FormatOption, print_frame


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, TSV, xlsx or Parquet file, or a folder.")],
    format: FormatOption = Format.table,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 on a reject or a warning too.")] = False,
) -> None:
    """Show what a run would read, assume and reject."""
    from pipelines.ingest.reader import read_path
    from pipelines.ingest.summary import findings_table, summary_lines

    findings = findings_table(read_path(file))
    if format is Format.table:
        print("\n".join(summary_lines(findings, most=20)))
    else:
        print_frame(findings, format)
    if strict and findings["level"].isin(["rejected", "warning"]).any():
        raise typer.Exit(1)
