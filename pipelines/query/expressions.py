"""A user's SQL expressions over the view `results`, each checked before it enters a query."""

import re
from collections.abc import Iterable

import duckdb

from pipelines.errors import UserError
from pipelines.lake import sql
from pipelines.lake.layout import Snapshot


class Results:
    """A connection to the view `results` of a snapshot, and to any other table that `texts` name."""

    def __init__(self, snapshot: Snapshot, texts: Iterable[str]) -> None:
        self.manifest = snapshot.manifest
        self.connection = sql.connect(snapshot, sql.tables_named(self.manifest, " ".join([sql.RESULTS, *texts])))
        names = [column["name"] for column in sql.catalogue(self.manifest)[sql.RESULTS]["columns"]]
        self._names = {name.lower(): name for name in names}

    def name(self, text: str) -> str:
        """The column's name as the view spells it, or else the expression as it was typed."""
        return self._names.get(text.strip().lower(), text.strip())

    def value(self, text: str, option: str) -> str:
        """SQL for a column or an expression. `option` is what the user gave it as, for a message."""
        if text.strip().lower() in self._names:
            return sql.quoted(self.name(text))
        self._type_of(text, option)
        return _parenthesise(text)

    def condition(self, text: str) -> str:
        """SQL for an expression that is true or false."""
        if self._type_of(text, "--where") != "BOOLEAN":
            raise UserError(f'--where {text!r} is not true or false: write a comparison, such as "t_mm > 1"')
        return _parenthesise(text)

    def _type_of(self, text: str, option: str) -> str:
        """The SQL type of an expression. Raises UserError unless it is valid, and has a value for each row."""
        try:
            duckdb.SQLExpression(text)
        except duckdb.Error as error:
            if option == "--by" and "," in text:
                raise UserError(f"--by {text!r}: give each column or expression a --by of its own") from None
            raise UserError(
                f"{option} {text!r} is not one SQL expression ({_first_line(error)}). "
                'An example is "section = \'hat\' AND t_mm > 1". The column group is written "group", with its quotes'
            ) from None
        try:
            relation = self.connection.sql(f"SELECT {_parenthesise(text)}, id FROM {sql.RESULTS}")
        except duckdb.Error as error:
            raise UserError(f"{option} {text!r}: {self._explain_error(error, text)}") from None
        return str(relation.types[0])

    def _explain_error(self, error: duckdb.Error, text: str) -> str:
        """DuckDB's error, reworded for the user where its cause is known."""
        if "GROUP BY" in str(error):
            return "it must have a value for each row, so it cannot hold an aggregate such as avg()"
        missing = re.search(r'Referenced column "(.+?)"', str(error))
        if missing is None:
            return _first_line(error)
        name = missing[1]
        message = f"there is no column {name}{sql.guess_or_full_stop(name, self._names.values())}"
        if re.search(rf'(=|<>|\bLIKE|\(|,)\s*"?{re.escape(name)}\b', text, re.IGNORECASE):
            message += f" Text goes in single quotes, as in '{name}'."
        return f"{message} `dsmcal sql results` lists the columns"


def _parenthesise(text: str) -> str:
    # The line break ends any comment in the text.
    return f"({text}\n)"


def _first_line(error: duckdb.Error) -> str:
    return str(error).splitlines()[0].split("Error: ", 1)[-1]
