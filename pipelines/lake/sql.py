"""DuckDB over one snapshot: a view per table, and `results`, which joins specimen, loads and prediction."""

from __future__ import annotations

import glob
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from pipelines.errors import UserError, closest
from pipelines.lake.layout import Snapshot

if TYPE_CHECKING:
    import duckdb
    import pandas as pd

RESULTS = "results"
RESULTS_DESCRIPTION = "A view: each prediction beside its specimen, elastic loads and slendernesses."
_JOINED = ("predictions", "specimens", "buckling", "features")

Manifest = Mapping[str, Any]


def catalogue(manifest: Manifest) -> dict[str, dict[str, Any]]:
    """The snapshot's tables and the view, each with its description, row count and columns."""
    columns = [column | {"name": name} for _, column, name in _result_columns(manifest)]
    rows = manifest["tables"]["predictions"]["rows"]
    return {**manifest["tables"], RESULTS: {"description": RESULTS_DESCRIPTION, "rows": rows, "columns": columns}}


def views_script(manifest: Manifest) -> str:
    """The text of a snapshot's `views.sql`, for plain DuckDB.

    It holds no path, so it works from any folder and after the lake has moved.
    """
    from pipelines.lake.macros import MACROS

    views = _views(manifest, manifest["tables"], lambda table: f"getvariable('snapshot') || '/{table}.parquet'")
    return (
        "-- Views over this snapshot. First name its folder:  SET VARIABLE snapshot = 'path/to/data_lake/current';\n"
        "-- DuckDB does not store a variable: set it again each time that you open a database of these views.\n"
        + "".join(f"{statement};\n" for statement in views)
        + "-- Aggregates by the formula of AISI S100 Chapter K, with the constants of the basis aisi_lrfd.\n"
        + "".join(f"{statement};\n" for statement in MACROS.values())
    )


def connect(snapshot: Snapshot, tables: Iterable[str] | None = None) -> duckdb.DuckDBPyConnection:
    """An in-memory database that holds no lock on the lake, and fetches no extension from the network.

    It has a view of each of `tables`. Without them it has all that `views.sql` gives.
    """
    import duckdb

    from pipelines.lake.macros import MACROS

    connection = duckdb.connect(config={"autoinstall_known_extensions": False, "temp_directory": ""})
    connection.execute("SET enable_progress_bar = false")
    names = snapshot.manifest["tables"] if tables is None else tables
    try:
        for statement in _views(snapshot.manifest, names, lambda table: parquet_path(snapshot, table)):
            connection.execute(statement)
    except duckdb.Error as error:
        raise UserError(f"the snapshot {snapshot.path} is damaged: `dsmcal run` publishes a new one\n{error}") from None
    if tables is None:
        for statement in MACROS.values():
            connection.execute(statement)
    return connection


def query(snapshot: Snapshot, text: str) -> tuple[list[str], Iterator[tuple[Any, ...]]]:
    """Column names and rows of a user's query."""
    connection = _execute(snapshot, text)

    def rows() -> Iterator[tuple[Any, ...]]:
        with _as_user_errors(snapshot.manifest):
            while batch := connection.fetchmany(10_000):
                yield from batch

    return [column[0] for column in connection.description], rows()


def query_frame(snapshot: Snapshot, text: str) -> pd.DataFrame:
    """The result of a user's query."""
    with _execute(snapshot, text) as connection, _as_user_errors(snapshot.manifest):
        return connection.df()


def _execute(snapshot: Snapshot, text: str) -> duckdb.DuckDBPyConnection:
    """Run a user's query, and return the connection that its rows can be fetched from."""
    connection = connect(snapshot)
    with _as_user_errors(snapshot.manifest):
        if connection.execute(text) is None:
            raise UserError("the query is empty: `dsmcal sql` alone lists the tables")
    return connection


@contextmanager
def _as_user_errors(manifest: Manifest) -> Iterator[None]:
    import duckdb

    try:
        yield
    except duckdb.Error as error:
        raise UserError(_with_hint(str(error), manifest)) from None


def parquet_path(snapshot: Snapshot, table: str) -> str:
    """A table's file as an SQL literal. DuckDB reads a path as a pattern, so its brackets and stars are escaped."""
    return literal(glob.escape(str(snapshot.file(table).absolute())))


def literal(text: str) -> str:
    """Text as an SQL string literal."""
    return "'" + text.replace("'", "''") + "'"


def tables_named(manifest: Manifest, text: str) -> list[str]:
    """The tables that this SQL may read."""
    words = set(re.findall(r"\w+", text.lower()))
    if RESULTS in words:
        words.update(_JOINED)
    return [table for table in manifest["tables"] if table in words]


def name_in_results(manifest: Manifest, table: str, column: str) -> str:
    """What the view `results` calls a column of one of its tables."""
    return next(name for home, field, name in _result_columns(manifest) if (home, field["name"]) == (table, column))


def no_such_table(name: str, tables: Iterable[str]) -> str:
    """The message for a table that the snapshot lacks, with a hint."""
    from pipelines.schema.registry import TABLES

    if name.lower() in TABLES:
        message = f"this snapshot is older than the table {name}: `dsmcal run` publishes one that has it"
        if name.lower() == "summary":
            message += ". With no new run, `dsmcal phi --population in_scope` gives its main figures"
        return message
    guess = nearest(name, tables)
    hint = f"did you mean {guess}?" if guess else "`dsmcal sql --all` lists the tables"
    return f"there is no table {name}: {hint}"


def nearest(name: str, names: Iterable[str]) -> str | None:
    """The name that `name` likeliest stands for: itself with a suffix, as Pn_kN is for Pn, or else a near spelling."""
    names = list(names)
    with_suffix = [known for known in names if known.lower().startswith(name.lower() + "_")]
    return min(with_suffix, key=len) if with_suffix else closest(name, names, cutoff=0.5)


def guess_or_full_stop(name: str, names: Iterable[str]) -> str:
    """The end of a sentence about an unknown name: ": did you mean X?", or a full stop if no name is near."""
    guess = nearest(name, names)
    return f": did you mean {guess}?" if guess else "."


def _with_hint(message: str, manifest: Manifest) -> str:
    """DuckDB's error message, or ours if it is about an unknown table or column that we have a hint for."""
    tables = catalogue(manifest)
    missing = re.search(r'Table with name "?(.+?)"? does not exist', message)
    if missing:
        return no_such_table(missing[1], tables)
    missing = re.search(r'(?:Referenced column|does not have a column named) "(.+?)"', message)
    if not missing:
        return message
    column = missing[1]
    columns_of = {name: [c["name"] for c in table["columns"]] for name, table in tables.items()}
    homes = [name for name, columns in columns_of.items() if column in columns]
    if homes:
        return f"there is no column {column} in that table: it is in {', '.join(homes)}"
    offered = re.search(r"Candidate bindings:(.*)", message)
    in_query = [name.split(".")[-1] for name in re.findall(r'"(.+?)"', offered[1])] if offered else []
    in_any_table = [name for columns in columns_of.values() for name in columns]
    guess = nearest(column, in_query) or nearest(column, in_any_table)
    return f"there is no column {column}: did you mean {guess}?" if guess else message


def _views(manifest: Manifest, tables: Iterable[str], path: Callable[[str], str]) -> Iterator[str]:
    """The statements that create a view of each table, and `results` if its tables are among them."""
    tables = list(tables)
    for table in tables:
        yield f"CREATE OR REPLACE VIEW {table} AS FROM read_parquet({path(table)}, hive_partitioning = false)"
    if set(_JOINED) <= set(tables):
        columns = ", ".join(f"{t}.{quoted(c['name'])} AS {quoted(name)}" for t, c, name in _result_columns(manifest))
        joins = " ".join(f"LEFT JOIN {table} USING (dataset, id)" for table in _JOINED[1:])
        yield f"CREATE OR REPLACE VIEW {RESULTS} AS SELECT {columns} FROM predictions {joins}"


def _result_columns(manifest: Manifest) -> Iterator[tuple[str, dict[str, Any], str]]:
    """The columns of the view `results`.

    (table, column, name in the view). A name that an earlier table has taken gets its table's name in front.
    """
    taken: set[str] = set()
    for table in _JOINED:
        for column in manifest["tables"][table]["columns"]:
            name = column["name"]
            if table != _JOINED[0] and name in ("dataset", "id"):
                continue
            while name.lower() in taken:
                name = f"{table}_{name}"
            taken.add(name.lower())
            yield table, column, name


def quoted(name: str) -> str:
    """A name as a quoted SQL identifier."""
    return '"' + name.replace('"', '""') + '"'
