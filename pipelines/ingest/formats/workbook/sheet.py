"""One sheet of a workbook, whatever the format."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from pipelines.errors import UserError
from pipelines.ingest import limits
from pipelines.ingest.raw_table.stacked_headers import Merge
from pipelines.ingest.raw_table.table import Cell

NOT_COMPUTED = "#FORMULA!"


@dataclass
class SheetContents:
    """A sheet's cells. Rows may differ in length. A cell that shows an error holds that text, such as #REF!."""

    rows: list[list[Cell]]
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: int = 0


@dataclass(frozen=True)
class Worksheet:
    """A sheet that is read on demand. `head` gives its first rows. `load` gives all, within the limits."""

    name: str
    visible: bool
    head: Callable[[], list[list[Cell]]]
    load: Callable[[], SheetContents]


def cell_of(value: object) -> Cell:
    """A library's value as a cell. A date becomes text, since a spreadsheet may have made 1 February of 1.2."""
    if isinstance(value, str | float):
        return value
    if value is None:
        return ""
    if type(value) is int and abs(value) < 1e300:
        return float(value)
    return str(value).lower()


def too_wide(path: Path, sheet: str, row: int, column: int) -> UserError:
    """The error for a sheet that reaches beyond the limits. `row` and `column` count from 1."""
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(65 + rest) + letters
    return UserError(
        f"{path}: the sheet {sheet!r} reaches row {row:,} and column {letters}, and the limits are "
        f"{limits.MAX_ROWS:,} rows and {limits.MAX_COLUMNS} columns. Delete the stray cells beyond the table."
    )
