"""dsmcal check: what a run would read, assume and reject."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.options import SettingsOption
from pipelines.cli.output import Format, FormatOption, print_frame
from pipelines.cli.reading import AliasOption, SetOption, SheetOption, flags_of
from pipelines.fields.inputs import INPUTS
from pipelines.project import Project
from pipelines.terminal import say

FIELDS = f"The fields, for --set and --alias: {', '.join(INPUTS)}, Pn_<name> and ratio_<name>."


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, TSV, workbook or Parquet file, or a folder.")],
    format: FormatOption = Format.table,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 on a reject or a warning too.")] = False,
    rows: Annotated[bool, typer.Option("--rows", help="Print the rows as they were read, in mm, MPa and kN.")] = False,
    sheet: SheetOption = None,
    values: SetOption = None,
    alias: AliasOption = None,
    write_toml: Annotated[
        bool, typer.Option("--write-toml", help="Write a starter dataset.toml beside it, with the flags and guesses.")
    ] = False,
    settings: SettingsOption = None,
) -> None:
    """Show what a run would read, assume and reject."""
    from pipelines.ingest.reader import read_path
    from pipelines.ingest.summary import fields_read, findings_table, summary_lines

    flags = flags_of(sheet, values, alias)
    if write_toml:
        from pipelines.ingest.init_toml import write_starter

        written = write_starter(file, flags)
        say(f"Wrote {written}. Check its lines that are marked GUESS or needed. It is read with the table from now on.")
    read = read_path(file, flags, partial(_own_rule_ids, settings))
    findings = findings_table(read)
    if rows:
        for line in summary_lines(findings):
            say(line)
        print_frame(fields_read(read), format)
    elif format is Format.table:
        print("\n".join(summary_lines(findings, most=20)))
    else:
        print_frame(findings, format)
    if strict and findings["level"].isin(["rejected", "warning"]).any():
        raise typer.Exit(1)


def _own_rule_ids(settings: Path | None) -> list[str]:
    from pipelines.stages.common.loading import own_rules

    return own_rules(Project.of(settings).settings)()
