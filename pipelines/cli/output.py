"""Results go to stdout as a table, CSV or JSON; progress and warnings go to stderr."""

from __future__ import annotations

import csv
import json
import math
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    import pandas as pd


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="A table is rounded for reading; CSV and JSON are not.")]

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def say(message: str) -> None:
    """A line of progress or a warning."""
    print(message, file=sys.stderr, flush=True)


def print_frame(frame: pd.DataFrame, format: Format) -> None:
    plain = frame.astype(object).where(frame.notna(), None)
    print_rows([str(name) for name in frame.columns], plain.itertuples(index=False, name=None), format)


def print_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], format: Format) -> None:
    """An absent value is None."""
    if format is Format.csv:
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([str(v).lower() if isinstance(v, bool) else v for v in row] for row in rows)
    elif format is Format.json:
        names = _distinct(columns)
        records = (json.dumps(dict(zip(names, map(_jsonable, row), strict=True)), default=str) for row in rows)
        print("[" + ",\n ".join(records) + "]")
    else:
        print(as_text(columns, list(rows)))


def as_text(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """Columns padded to line up, numbers to the right. Nothing is cut to fit the terminal."""
    lines: list[list[str]] = [[] for _ in range(len(rows) + 2)]
    for k, name in enumerate(columns):
        values = [row[k] for row in rows]
        cells = [_cell(value) for value in values]
        width = max(map(len, [name, *cells]))
        numeric = any(isinstance(v, int | float | Decimal) and not isinstance(v, bool) for v in values)
        for line, cell in zip(lines, [name, "-" * min(width, 60), *cells], strict=True):
            line.append(cell.rjust(width) if numeric else cell.ljust(width))
    return "\n".join("  ".join(line).rstrip() for line in lines)


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        size = abs(value)
        if size and not 0.01 <= size < 1e9:
            return f"{value:.3g}"
        return f"{value:.{3 if size < 10 else 2 if size < 1000 else 0}f}"
    return _CONTROL.sub(" ", str(value))


def _jsonable(value: Any) -> Any:
    if isinstance(value, Decimal):
        return float(value)
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def _distinct(names: Sequence[str]) -> list[str]:
    """A query may name two columns alike, and a JSON object would keep only one."""
    return [f"{name}_{names[:k].count(name)}" if name in names[:k] else name for k, name in enumerate(names)]


@contextmanager
def progress_bar(what: str) -> Iterator[Callable[[int, int], None]]:
    """Gives progress(done, total): a bar on a terminal, and a line at each tenth elsewhere."""
    if not sys.stderr.isatty():
        tenths = 0

        def line(done: int, total: int) -> None:
            nonlocal tenths
            if total and 10 * done // total > tenths:
                tenths = 10 * done // total
                say(f"  {what}: {done:,} of {total:,}")

        yield line
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(
        *Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True), transient=True
    ) as bar:
        task = bar.add_task(f"  {what}", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
