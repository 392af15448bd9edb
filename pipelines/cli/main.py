"""The `dsmcal` command."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from pipelines.cli.ask.phi import phi
from pipelines.cli.ask.plot import plot
from pipelines.cli.ask.sql import sql
from pipelines.cli.calibrate.fit import fit
from pipelines.cli.calibrate.methods import methods
from pipelines.cli.calibrate.report import report
from pipelines.cli.calibrate.run import run
from pipelines.cli.one_table.buckle import buckle
from pipelines.cli.one_table.check import FIELDS, check
from pipelines.cli.one_table.explain import explain
from pipelines.cli.one_table.predict import predict
from pipelines.cli.one_table.qualify import qualify
from pipelines.cli.operate.diff import diff
from pipelines.cli.operate.init import init
from pipelines.cli.operate.pin import pin
from pipelines.cli.operate.ui import ui
from pipelines.cli.simulation.plan import plan
from pipelines.cli.simulation.show import show
from pipelines.cli.simulation.simulate import simulate
from pipelines.errors import UserError, plainly
from pipelines.terminal import say

# Every command, under the heading that `dsmcal --help` gives its job. Each job has a folder beside this file.
JOBS: dict[str, list[Callable[..., None]]] = {
    "Calibrate": [run, report, fit, methods],
    "Ask the lake": [phi, sql, plot],
    "One table": [check, buckle, predict, explain, qualify],
    "Simulate": [plan, simulate, show],
    "Operate": [init, ui, diff, pin],
}


class _CommandsByJob(TyperGroup):
    """A command group whose help lists the commands under the headings of `JOBS`."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        name_width = max(map(len, self.commands))
        room = formatter.width - name_width - 6
        for job, functions in JOBS.items():
            names = [function.__name__ for function in functions]
            rows = [(name.ljust(name_width), self.commands[name].get_short_help_str(2 * room)) for name in names]
            with formatter.section(job):
                formatter.write_dl(rows)


app = typer.Typer(
    cls=_CommandsByJob,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

for commands in JOBS.values():
    for command in commands:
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
    atexit.register(gc.freeze)  # or Python would search all that it has imported for garbage as it ends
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
