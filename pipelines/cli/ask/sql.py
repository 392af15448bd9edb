"""`dsmcal sql`."""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

from pipelines.cli.options import LakeOption, RunOption, SettingsOption
from pipelines.cli.output import Format, FormatOption, print_rows
from pipelines.errors import UserError
from pipelines.lake import sql as lake_sql
from pipelines.lake.layout import Snapshot
from pipelines.project import Project
from pipelines.query.sql_remarks import remarks_on
from pipelines.terminal import printable, say

# The tables that most people need, in the order that they need them.
_MAIN_TABLES = {
    "summary": "Start here: φ of each method on each data set, with its verdict.",
    "results": "Each specimen's strength and ratio by each method, beside its dimensions and elastic loads.",
    "verdicts": "Whether each method meets the target, and why, on every basis.",
    "phi": "φ by population, section, mode, method and basis. It holds totals beside their parts.",
    "methods": "Each method, with its source and limits.",
    "datasets": "Each data set, with its credit and caveat.",
}


def sql(
    query: Annotated[str, typer.Argument(metavar="[QUERY]", help="SQL, or a table's name to list its columns.")] = "",
    every_table: Annotated[
        bool, typer.Option("--all", help="List every table, not only the main six. CSV and JSON always do.")
    ] = False,
    lake: LakeOption = None,
    run: RunOption = None,
    settings: SettingsOption = None,
    format: FormatOption = Format.table,
) -> None:
    """Query the published tables in DuckDB SQL. With no query, list the main tables.

    The aggregates phi_of(ratio) and beta_of(ratio, phi) apply the formula of the basis aisi_lrfd. Named arguments
    change its constants, as in phi_of(ratio, beta := 3.0).
    """
    snapshot = Project.of(settings, lake=lake).lake.snapshot(run)
    tables = lake_sql.catalogue(snapshot.manifest)
    word = query.strip().lower()
    if not word:
        _list_tables(tables, every_table or format is not Format.table, format)
    elif word in tables:
        columns = [(c["name"], c["type"], c["unit"], c["description"]) for c in tables[word]["columns"]]
        print_rows(["column", "type", "unit", "description"], columns, format)
    elif word.isidentifier():
        raise UserError(lake_sql.no_such_table(word, tables))
    else:
        _run_query(snapshot, query, format)


def _list_tables(tables: dict[str, dict[str, Any]], every_table: bool, format: Format) -> None:
    if every_table:
        described = {name: table["description"] for name, table in tables.items()}
    else:
        described = {name: description for name, description in _MAIN_TABLES.items() if name in tables}
    rows = [(name, tables[name]["rows"], description) for name, description in described.items()]
    print_rows(["table", "rows", "description"], rows, format)
    say("\n`dsmcal sql TABLE` lists a table's columns.")
    if not every_table:
        say(f"`dsmcal sql --all` lists all {len(tables)} tables.")
    if "summary" not in tables:
        say(f"note: {lake_sql.no_such_table('summary', tables)}")


def _run_query(snapshot: Snapshot, query: str, format: Format) -> None:
    columns, rows = lake_sql.query(snapshot, query)
    datasets: set[str] = set()

    def noting_data_sets(position: int) -> Iterator[tuple[Any, ...]]:
        for row in rows:
            datasets.add(str(row[position]))
            yield row

    shows_data_sets = "dataset" in columns
    print_rows(columns, noting_data_sets(columns.index("dataset")) if shows_data_sets else rows, format)
    for remark in remarks_on(snapshot, query, datasets if shows_data_sets else None):
        say(f"note: {printable(remark)}")
