"""`dsmcal simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.files import refuse_other_format
from pipelines.cli.options import FileArgument, SchedulerOption, SettingsOption, WorkersOption
from pipelines.cli.reading import AliasOption, SetOption, SheetOption, flags_of
from pipelines.project import Project
from pipelines.terminal import printable, progress_bar, say

_SHOWN = 10


def simulate(
    file: FileArgument,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="The data set to write, or to go on with.")],
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Analyse again the columns whose loads are by an earlier solver.")
    ] = False,
    settings: SettingsOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    sheet: SheetOption = None,
    values: SetOption = None,
    alias: AliasOption = None,
) -> None:
    """Compute each column's failure load and mode by nonlinear shell analysis.

    A failure load in the table is kept as P_measured_kN, and is compared with the simulated one.
    """
    from pipelines.simulate import dataset, measured, run
    from pipelines.workers import Workers

    refuse_other_format(out)
    runtime = Project.of(settings, None, workers=workers, scheduler=scheduler).runtime
    flags = flags_of(sheet, values, alias)
    with progress_bar("columns") as progress:
        done = run.simulate(
            file, out.expanduser(), Workers(runtime.workers, runtime.scheduler), progress, say, flags, recompute
        )
    for failure in done.failures[:_SHOWN].itertuples():
        say(printable(f"no load for {failure.id}: {failure.reason}"))
    print(f"{done.converged:,} converged, in {out / dataset.RESULTS}. Analyses run now: {done.computed:,}.")
    if len(done.failures):
        print(f"{len(done.failures):,} gave no load: see {out / dataset.FAILURES}.")
    if len(done.comparison):
        print(f"\n{measured.summary(done.comparison)}\n")
    print(f"To see one: dsmcal show {out} --id ID --out column.png")
    print(f"To calibrate on them: dsmcal run --add {out}")
