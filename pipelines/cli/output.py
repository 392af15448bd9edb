"""Results go to stdout as a table, CSV or JSON."""

from __future__ import annotations

import csv
import json
import math
import re
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pipelines.terminal import as_text

if TYPE_CHECKING:
    import pandas as pd

_NUMBER = re.compile(r"[+-]?[\d.]*(?:\d[eE][+-]?\d+)?")


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="A table is rounded for reading; CSV and JSON are not.")]


def print_frame(frame: pd.DataFrame, format: Format) -> None:
    plain = frame.astype(object).where(frame.notna(), None)
    print_rows([str(name) for name in frame.columns], plain.itertuples(index=False, name=None), format)


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], format: Format) -> None:
    """Print rows to stdout in this format. An absent value is None."""
    if format is Format.csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(map(_csv_cell, columns))
        writer.writerows(map(_csv_cell, row) for row in rows)
    elif format is Format.json:
        names = _unique_names(columns)
        records = (json.dumps(dict(zip(names, map(_jsonable, row), strict=True)), default=str) for row in rows)
        print("[" + ",\n ".join(records) + "]")
    else:
        print(as_text(columns, list(rows)))


def _csv_cell(value: Any) -> Any:
    """A value as it is written to CSV.

    Text that a spreadsheet would run as a formula gets an apostrophe in front. JSON has it as it is.
    """
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(value):
        return "'" + value
    return str(value).lower() if isinstance(value, bool) else value


def _jsonable(value: Any) -> Any:
    """A value that JSON can hold: a Decimal becomes a float, and NaN or infinity becomes text."""
    if isinstance(value, Decimal):
        return float(value)
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _unique_names(names: Sequence[str]) -> list[str]:
    """The names, with _1, _2 and so on after each repeat.

    A query may name two columns alike, and a JSON object would keep only one.
    """
    unique = []
    for k, name in enumerate(names):
        repeats = names[:k].count(name)
        unique.append(f"{name}_{repeats}" if repeats else name)
    return unique
