"""The options of every command that reads a table: what dataset.toml can say, without writing one."""

from typing import Annotated

import typer

from pipelines.ingest.datasets.overrides import DatasetOverrides

SheetOption = Annotated[
    list[str] | None, typer.Option("--sheet", metavar="NAME", help="The workbook's sheet to read. May be repeated.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="FIELD=VALUE", help="A value for all rows, as in ends=fixed. May be repeated."),
]
AliasOption = Annotated[
    list[str] | None,
    typer.Option("--alias", metavar="HEADER=FIELD", help='What a header means, as in "Wall (mm)=t". May be repeated.'),
]


def flags_of(sheet: list[str] | None, values: list[str] | None, alias: list[str] | None) -> DatasetOverrides:
    return DatasetOverrides(tuple(sheet or ()), tuple(values or ()), tuple(alias or ()))
