"""The `dsmcal` command."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from pipelines.cli.check import FIELDS, check
from pipelines.cli.columns import buckle, explain, methods, predict
from pipelines.cli.diff import diff
from pipelines.cli.fit import fit
from pipelines.cli.pin import pin
from pipelines.cli.report import report
from pipelines.cli.run import run
from pipelines.cli.simulate import simulate
from pipelines.cli.sql import sql
from pipelines.cli.ui import ui
from pipelines.errors import UserError, plainly
from pipelines.terminal import say

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)

for command in (run, sql, check, buckle, predict, explain, methods, fit, diff, pin, report, ui, simulate):
    app.command(epilog=FIELDS if command is check else None)(command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"dsmcal {version('dsmcal')}")
        raise typer.Exit


@app.callback()
def dsmcal(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Calibrate design rules for thin-walled steel columns: test and FE databases in, resistance factors out."""


def main() -> None:
    gc.set_threshold(50_000)  # at Python's default, collecting garbage takes an eighth of a small run
    for stream in (sys.stdout, sys.stderr):
        # φ must survive a pipe on Windows, and a scheduler's bare locale.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="dsmcal")
    except (UserError, OSError) as error:
        if os.environ.get("DSMCAL_TRACEBACK"):
            raise
        say(f"error: {plainly(error)}")
        sys.exit(1)
