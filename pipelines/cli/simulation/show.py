"""`dsmcal show`."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines.cli.files import require_suffix, write_whole
from pipelines.cli.options import UnitsOption
from pipelines.errors import UserError
from pipelines.terminal import say
from pipelines.units import Units

_FOLDER = "A folder that `simulate` wrote, or the name perforated_fe, perforated_study or holdout_study."
_OUT = "A picture (.png, .svg or .pdf), a file for ParaView (.vtu), or a deck for Abaqus and CalculiX (.inp)."


def show(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help=_FOLDER, show_default=False)],
    name: Annotated[str, typer.Option("--id", metavar="ID", help="The column's id.")],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help=_OUT)],
    elastic: Annotated[
        bool, typer.Option("--elastic", help="With .inp: a deck for the elastic buckling of the perfect column.")
    ] = False,
    units: UnitsOption = Units.si,
) -> None:
    """Draw one simulated column's failed shape and load path, or export its model.

    The column is analysed again from its stored inputs, which takes some seconds. Exports are in N, mm and MPa.
    """
    from pipelines.simulate.show import deck, figure, lookup, paraview

    require_suffix(out, ".png", ".svg", ".pdf", ".vtu", ".inp")
    suffix = out.suffix.lower()
    if elastic and suffix != ".inp":
        raise UserError("--elastic chooses the kind of deck: give an --out that ends in .inp")
    column = lookup.analyse_column(folder.expanduser(), name, fine_path=suffix != ".inp", inform=say)
    if suffix == ".inp":
        content = deck.buckling_deck(column) if elastic else deck.collapse_deck(column)
    elif suffix == ".vtu":
        content = paraview.vtu_file(column.result)
    else:
        content = figure.picture(column, suffix, units)
    write_whole(out.expanduser(), content)
    print(f"{figure.headline(column, units)}. Wrote {out}.")
