"""The table that a series takes its cross-sections from."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

from pipelines.errors import UserError
from pipelines.ingest.datasets.config import DatasetConfig
from pipelines.ingest.formats.detect import read_bytes, read_raw_tables, unpacked
from pipelines.ingest.raw_table import numbers
from pipelines.ingest.raw_table.table import Cell, RawTable, text_of
from pipelines.plan.names import RESULTS, StudyColumn, quantity_of
from pipelines.plan.rules import Rule
from pipelines.plan.values import rules_of


@dataclass(frozen=True)
class SectionTable:
    """An alternative and an id for each row, and the headers of the columns that were not taken."""

    rows: list[dict[str, Rule]]
    ids: list[str]
    unused: list[str]


def read_sections(path: Path, needed: set[str], given_elsewhere: set[str]) -> SectionTable:
    """The table's input fields, and those of its other columns that an expression has `needed`."""
    raw = read_raw_tables(path, unpacked(path, read_bytes(path)), DatasetConfig())[0]
    rows: list[dict[str, Rule]] = [{} for _ in raw.rows]
    if not rows:
        raise UserError(f"{path} has no rows")
    ids = [f"S{number}" for number in range(1, len(rows) + 1)]
    decimal = _decimal_mark(raw)
    unused = []
    headers: dict[str, str] = {}
    for column in raw.columns:
        quantity = quantity_of(f"{column.header} {column.unit}".strip(), guess=column.header not in needed)
        cells = [column.distinct[k] for k in column.index]
        is_taken = quantity.column in needed if quantity.is_variable else quantity.field not in RESULTS
        if not is_taken or quantity.column in given_elsewhere:
            unused.append(column.header)
            continue
        if headers.setdefault(quantity.column, column.header) != column.header:
            raise UserError(f"{path}: {headers[quantity.column]!r} and {column.header!r} both give {quantity.column}")
        if quantity.field == "id":
            ids = [text_of(cell) or default for cell, default in zip(cells, ids, strict=True)]
            continue
        for row, number, cell in zip(rows, raw.rows, cells, strict=True):
            if not numbers.is_absent(cell):
                where = f"{path}, row {number}, column {column.header!r}"
                (row[quantity.column],) = rules_of(quantity, _cell_value(quantity, cell, decimal, where), path.parent)
    if len(set(ids)) < len(ids):
        repeated = next(id for id in ids if ids.count(id) > 1)
        raise UserError(f"{path} has the id {repeated!r} twice: give each row its own")
    return SectionTable(rows, ids, unused)


def _decimal_mark(raw: RawTable) -> str | None:
    """The mark that the table's numbers show, or else the one that its form suggests."""
    shown = numbers.marks_shown(numbers.readings(cell) for column in raw.columns for cell in column.distinct)
    return shown.pop() if len(shown) == 1 else raw.decimal


def _cell_value(quantity: StudyColumn, cell: Cell, decimal: str | None, where: str) -> float | str:
    text = text_of(cell)
    if quantity.is_text or (quantity.field == "hole_offset" and ";" in text):
        return text
    number = numbers.value(numbers.readings(cell), decimal)
    if math.isnan(number):
        raise UserError(f"{where}: {text!r} is no number, or its decimal mark is in doubt")
    return number
