"""A table as a file holds it, whatever the format: headers and cells, not yet understood."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipelines.errors import UserError
from pipelines.fields.text import clean_text
from pipelines.fields.units import unit_of
from pipelines.ingest import limits

Cell = str | float
Row = Sequence[Cell]

_CHUNK = 10_000


def text_of(cell: Cell) -> str:
    """A cell as its author saw it: a workbook's number 7 is "7"."""
    return clean_text(cell) if isinstance(cell, str) else repr(cell).removesuffix(".0")


class Notice(NamedTuple):
    """A notice about a file as a whole. `header` is that of the column concerned, if there is one."""

    level: str
    topic: str
    message: str
    header: str | None = None


@dataclass
class RawColumn:
    """A column as its distinct cells and an index into them for each row, so that each is read only once.

    `unit` is what a row of units holds for it, and `stated` are the table's units for all columns, by kind.
    """

    header: str
    distinct: list[Cell]
    index: NDArray[np.int32]
    unit: str = ""
    stated: Mapping[str, str] = field(default_factory=dict)

    def at(self, position: int) -> str:
        """The text of one row's cell."""
        return text_of(self.distinct[self.index[position]])

    def apply(self, read: Callable[[Cell], Any], dtype: type) -> NDArray[Any]:
        """The result of `read` for each row's cell. It is called once for each distinct cell."""
        return np.array([read(cell) for cell in self.distinct], dtype=dtype)[self.index]


@dataclass
class RawTable:
    """A table's headers and cells, before any is understood.

    Attributes:
        columns: The columns, in the file's order.
        rows: Each row's number, as a spreadsheet shows it.
        widths: In a text file, how many cells each row has.
        header_width: How many cells the header has.
        decimal: The decimal mark that the file's form suggests.
        notices: What is to be said about how the file was read.
        files: The name of each row's file, in a table that is joined from several.
        title: What stands above the header.
        sheet: The sheet's name, if it is one of several that are read.
        split_headers: The headers of the columns whose cells were split into further columns.
        notes: Text that stands with the table, and is none of its rows.
    """

    columns: list[RawColumn]
    rows: NDArray[np.int64]
    widths: NDArray[np.int64] | None = None
    header_width: int = 0
    decimal: str | None = None
    notices: list[Notice] = field(default_factory=list)
    files: NDArray[Any] | None = None
    title: str = ""
    sheet: str = ""
    split_headers: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)

    def warn_of_hidden_rows(self, count: int) -> None:
        if count:
            what = f"hidden or filtered rows were read like the rest ({count}). Delete any that must not count"
            self.notices.append(Notice("warning", "hidden_rows", what))


def require_size(path: Path, rows: int, columns: int) -> None:
    """Refuse a table with more rows, columns or cells than the limits."""
    for count, limit, what, fix in (
        (rows, limits.MAX_ROWS, "rows", "Split it into several files."),
        (columns, limits.MAX_COLUMNS, "columns", "Keep one row per specimen, and delete the columns not needed."),
        (rows * columns, limits.MAX_CELLS, "cells", "Split it, or delete the rows and columns not needed."),
    ):
        if count > limit:
            raise UserError(f"{path} has more than {limit:,} {what}, the limit for one file. {fix}")


def is_blank(row: Row) -> bool:
    return not any(map(text_of, row))


def is_units(row: Row) -> bool:
    """Whether a row is a row of units."""
    units = [unit_of(text_of(cell)) for cell in row]
    return sum(map(bool, units)) >= 2 and sum(map(bool, units)) > 2 * units.count(None)


def gather_columns(path: Path, headers: list[str], body: Iterator[tuple[int, Row]]) -> RawTable:
    """The table of these numbered rows, with each column's distinct cells stored once."""
    seen: list[dict[Cell, int]] = []
    indices: list[list[NDArray[np.int32]]] = []
    numbers: list[int] = []
    widths: list[int] = []
    while chunk := list(islice(body, _CHUNK)):
        widths += [len(row) for _, row in chunk]
        width = max(len(headers), len(seen), *widths[len(numbers) :])
        require_size(path, len(widths), width)
        while len(seen) < width:
            seen.append({"": 0})
            indices.append([np.zeros(len(numbers), np.int32)])
        columns = zip_longest(*(row for _, row in chunk), fillvalue="")
        for codes, parts in zip(seen, indices, strict=True):
            cells = next(columns, ("",) * len(chunk))
            for cell in dict.fromkeys(cells):
                codes.setdefault(cell, len(codes))
            parts.append(np.fromiter(map(codes.__getitem__, cells), np.int32, len(chunk)))
        numbers += [number for number, _ in chunk]
    if not numbers:
        raise UserError(f"{path} has a header but no rows. Add a row for each specimen.")
    names = headers + [""] * (len(seen) - len(headers))
    gathered = [RawColumn(name, list(seen[k]), np.concatenate(indices[k])) for k, name in enumerate(names)]
    return RawTable(gathered, np.array(numbers), np.array(widths), len(headers))
