"""`dsmcal diff`."""

from typing import Annotated

import typer

from pipelines.cli.options import LakeOption, SettingsOption
from pipelines.cli.output import Format, FormatOption, print_rows
from pipelines.errors import UserError, did_you_mean, plainly
from pipelines.lake.changes import changes_between
from pipelines.lake.diff import CELL_COLUMNS, cell_changes
from pipelines.lake.layout import Lake, Snapshot
from pipelines.project import Project
from pipelines.schema.common import POOLS
from pipelines.terminal import say

_SHOWN = 10

Names = list[str] | None


def diff(
    old: Annotated[
        str | None,
        typer.Argument(help="A run: its label, the start of its name, or a date. Default: the one before NEW."),
    ] = None,
    new: Annotated[str | None, typer.Argument(help="Default: the current run.")] = None,
    method: Annotated[Names, typer.Option(metavar="ID", help="Only this method. May be repeated.")] = None,
    dataset: Annotated[Names, typer.Option(metavar="NAME", help="Only this data set. May be repeated.")] = None,
    exit_code: Annotated[
        bool, typer.Option("--exit-code", help="Exit with 1 if a listed verdict changed, and with 2 on an error.")
    ] = False,
    lake: LakeOption = None,
    limit: Annotated[
        int | None, typer.Option(min=0, help=f"Cells to show, 0 for all. Default: {_SHOWN} in a table, else all.")
    ] = None,
    settings: SettingsOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Compare two runs: the verdicts that changed, the code's rule, the cause, and the φ cells that moved."""
    if limit is None and format is Format.table:
        limit = _SHOWN
    try:
        before, after = _snapshots(Project.of(settings, lake=lake).lake, old, new)
        verdict_changed = _print_difference(before, after, method or [], dataset or [], limit or None, format)
    except Exception as error:
        if not exit_code:
            raise
        say(f"error: {plainly(error)}")
        raise typer.Exit(2) from None
    if exit_code and verdict_changed:
        raise typer.Exit(1)


def _snapshots(lake: Lake, old: str | None, new: str | None) -> tuple[Snapshot, Snapshot]:
    """The two snapshots to compare. Without `old`, it is the latest one kept from before `new`."""
    after = lake.snapshot(new)
    if old is not None:
        return lake.snapshot(old), after
    order = after.read("runs", ["run"])["run"].tolist()[:-1]
    earlier = [name for name in lake.own() if name in order]
    if not earlier:
        raise UserError(f"{lake.address} keeps no run before {after.name}, so there is nothing to compare it with")
    return lake.snapshot(earlier[-1]), after


def _print_difference(
    old: Snapshot, new: Snapshot, methods: list[str], datasets: list[str], limit: int | None, format: Format
) -> bool:
    """Print the changes and then the cells. Returns whether a listed verdict changed."""
    _require_known(methods, "method", (old, new))
    _require_known([name for name in datasets if name not in POOLS], "dataset", (old, new))
    changes = changes_between(old, new).only(methods, datasets)
    found = cell_changes(old, new, limit, methods, datasets)
    text = f"{changes.text()}\n\n{found.heading()}"
    if format is not Format.table:
        say(text)
        print_rows(CELL_COLUMNS, found.cells, format)
    elif found.cells:
        print(text, end="\n\n")
        print_rows(CELL_COLUMNS, found.cells, format)
    else:
        print(text)
    return bool(changes.verdicts)


def _require_known(names: list[str], column: str, snapshots: tuple[Snapshot, Snapshot]) -> None:
    """Refuse a misspelt filter, which would otherwise read as "nothing has changed"."""
    if not names:
        return
    known = {name for snapshot in snapshots for name in snapshot.read(f"{column}s", [column])[column]}
    for name in names:
        if name not in known:
            hint = did_you_mean(name, sorted(known), f'`dsmcal sql "FROM {column}s"` lists them')
            raise UserError(f"neither run has the {column} {name!r}: {hint}")
