"""`dsmcal plot`."""

import contextlib
import io
import re
from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.ask.phi import (
    AnglesOption,
    BasisOption,
    ByOption,
    ConstantOption,
    DatasetOption,
    MethodOption,
    PopulationOption,
    WhereOption,
    all_of,
)
from pipelines.cli.files import require_suffix, write_whole
from pipelines.cli.options import LakeOption, RunOption, SettingsOption
from pipelines.cli.output import Format, print_frame
from pipelines.errors import UserError
from pipelines.project import Project
from pipelines.terminal import printable, say

# How the header of a figure's points begins, or for a curve, how it ends.
_POINTS_HEADER = re.compile(rb"dataset,(method,|.*,P_u_over_P(y|ne)$)")


def plot(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="curve, ratios, scatter, histogram or phi.")],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="The figure, as .pdf, .svg or .png. Its points go beside it, as .csv.")
    ],
    x: Annotated[
        str | None,
        typer.Option(
            "--x",
            metavar="COLUMN",
            help="The horizontal axis. For curve: lambda_l, lambda_d or lambda_c. For ratios: any column of results, "
            "or an expression; the default is lambda_c.",
        ),
    ] = None,
    dataset: DatasetOption = None,
    method: MethodOption = None,
    where: WhereOption = None,
    by: ByOption = None,
    population: PopulationOption = "all",
    with_angles: AnglesOption = False,
    basis: BasisOption = None,
    constants: ConstantOption = None,
    lake: LakeOption = None,
    run: RunOption = None,
    settings: SettingsOption = None,
) -> None:
    """Draw a figure for a paper from any rows of a run.

    curve is strength against slenderness, with each method's curve. ratios is failure load over strength, against
    --x. scatter is failure load against strength. histogram counts the ratios. phi is φ with its interval, against
    the target. Rows are selected as by `dsmcal phi`, and each value of --by gets its own marker.
    """
    from pipelines.plots import plot as plots
    from pipelines.plots.style import SUFFIXES, saved
    from pipelines.query.basis import choose_basis, parse_changes
    from pipelines.query.selection import Selection

    require_suffix(out, *SUFFIXES)
    table = out.with_suffix(".csv")
    _refuse_to_overwrite_data(table)
    project = Project.of(settings, lake=lake)
    snapshot = project.lake.snapshot(run)
    selection = Selection(
        datasets=dataset or (),
        methods=method or (),
        where=all_of(where),
        by=by or (),
        population=population,
        with_angles=with_angles,
    )
    chosen = choose_basis(snapshot, basis, parse_changes(constants or []))
    made = plots.plot(snapshot, kind, selection, chosen, x, project.settings.method_modules)
    with contextlib.redirect_stdout(io.StringIO()) as points:
        print_frame(made.points, Format.csv)
    write_whole(out, saved(made.figure, out.suffix))
    write_whole(table, points.getvalue().encode())
    print(f"Drew {out}. Its {len(made.points):,} points are in {table}.")
    for remark in made.remarks:
        say(f"note: {printable(remark)}")


def _refuse_to_overwrite_data(table: Path) -> None:
    """Raise `UserError` if this CSV file exists and does not hold an earlier figure's points.

    A figure may well be named after the user's own table, as lab.pdf is after lab.csv.
    """
    if not table.is_file():
        return
    with table.open("rb") as file:
        header = file.readline().strip()
    if not _POINTS_HEADER.match(header):
        raise UserError(f"the figure's points would replace {table}, which is not a figure's: give --out another name")
