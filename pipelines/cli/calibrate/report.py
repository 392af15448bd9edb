"""`dsmcal report`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.files import refuse_other_format, write_whole
from pipelines.cli.options import LakeOption, RunOption, SettingsOption
from pipelines.errors import UserError
from pipelines.project import Project


class ReportFormat(StrEnum):
    html = "html"
    xlsx = "xlsx"
    latex = "latex"


_SUFFIXES = {ReportFormat.html: ".html", ReportFormat.xlsx: ".xlsx", ReportFormat.latex: ".tex"}
_FORMATS = {suffix: format for format, suffix in _SUFFIXES.items()} | {".htm": ReportFormat.html}

Names = list[str] | None


def report(
    lake: LakeOption = None,
    run: RunOption = None,
    settings: SettingsOption = None,
    format: Annotated[
        ReportFormat | None,
        typer.Option("--format", help="xlsx and latex export the φ tables. Default: by the suffix of --out, or html."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Default: in the lake's folder reports.")] = None,
    dataset: Annotated[Names, typer.Option(metavar="NAME", help="Export this data set only. May be repeated.")] = None,
    method: Annotated[Names, typer.Option(metavar="ID", help="Export this method only. May be repeated.")] = None,
    basis: Annotated[Names, typer.Option(metavar="NAME", help="May be repeated. Default: aisi_lrfd.")] = None,
    population: Annotated[Names, typer.Option(metavar="NAME", help="May be repeated. Default: all.")] = None,
) -> None:
    """Write the report as one HTML file, or export its φ tables.

    The HTML file holds the whole run: --dataset, --method, --basis and --population say what it opens on.
    """
    from pipelines.report.data import ReportData
    from pipelines.report.tables.selection import ReportSelection

    format = _format_of(format, out)
    home = Project.of(settings, lake=lake).lake
    data = ReportData(home.snapshot(run))
    selection = ReportSelection.of(data, dataset or [], method or [], basis or [], population or [])
    if format is ReportFormat.html:
        from pipelines.report.html.page import html_report

        content = html_report(data, selection.opening())
    elif format is ReportFormat.xlsx:
        from pipelines.report.exports.xlsx import xlsx_report

        content = xlsx_report(selection)
    else:
        from pipelines.report.exports.latex import latex_report

        content = latex_report(selection)
    path = out or home.reports
    if out is None or out.is_dir():
        path /= data.snapshot.name + _SUFFIXES[format]
    write_whole(path, content)
    print(path)


def _format_of(asked: ReportFormat | None, out: Path | None) -> ReportFormat:
    """The format that --format or the suffix of --out asks for, or else HTML. The two must agree."""
    refuse_other_format(out, *_FORMATS)
    implied = _FORMATS.get(out.suffix.lower()) if out else None
    if asked and implied and asked is not implied:
        raise UserError(f"--format {asked} does not suit {out}: end its name with {_SUFFIXES[asked]}")
    return asked or implied or ReportFormat.html
