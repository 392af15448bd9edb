"""`dsmcal plan`."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.files import refuse_other_format, write_whole
from pipelines.cli.options import SettingsOption, WorkersOption
from pipelines.errors import UserError
from pipelines.project import Project
from pipelines.terminal import printable, progress_bar, say

_SECONDS_A_LINE = 5


def plan(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="The study's description, a TOML file.")],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The table of columns to write, as CSV.")],
    settings: SettingsOption = None,
    workers: WorkersOption = None,
) -> None:
    """Lay out the columns of a parametric study from one file.

    The file has one [[series]] or more. In each, any input field takes a value, a list such as H_mm = [100, 150], a
    draw such as B_mm = { uniform = [50, 80] }, or arithmetic such as L_mm = "3 * Lcrd_mm". A yield stress or a length
    can be solved for, as in fy_MPa = { lambda_d = [0.8, 1.2] }. Lists are crossed with each other, up to 200,000
    columns. The manual's page on the study file has the rest.
    """
    from pipelines.plan import duration
    from pipelines.plan.planning import counted, plan_of
    from pipelines.plan.study_file import read_study
    from pipelines.workers import Workers

    refuse_other_format(out, ".csv")
    out = out.expanduser()
    described = read_study(study.expanduser())
    if out.resolve() in {study.expanduser().resolve(), *described.tables}:
        raise UserError(f"--out would overwrite {out}, which the study is read from: give another name")
    chosen, runtime = Project.of(settings, workers=workers).load()
    with progress_bar("cross-sections", _SECONDS_A_LINE) as progress:
        made = plan_of(described, chosen, Workers(runtime.workers, runtime.scheduler), progress)
    write_whole(out, made.table.to_csv(index=False, lineterminator="\n").encode())

    for remark in made.remarks:
        say(f"warning: {printable(remark)}")
    print(f"{len(made.table):,} columns are planned in {out}, and {len(made.dropped):,} were dropped.")
    for name, count in made.table["series"].value_counts(sort=False).items():
        print(f"  {printable(name)}: {count:,} columns")
        for line in counted(made.dropped.loc[made.dropped["series"] == name, "reason"]):
            print(f"    {printable(line)}")
    expected = duration.estimate(made.specimens)
    for line in counted(expected.refused, "cannot be simulated"):
        say(f"warning: {printable(line)}")
    if expected.seconds:
        print(f"Simulating them will take {duration.in_words(expected.seconds)} on one core, or less on several:")
        print(f"  dsmcal simulate {out} --out {out.with_name(f'{out.stem}_results')}")
