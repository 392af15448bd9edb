"""Rows as the text of their cells, which is what is stored, compared and analysed."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

Cells = dict[str, str]

_TEXT = {"id", "parent_id", "parent_mode", "series", "section", "dimensions", "ends", "mode"}
_TEXT |= {"hole_shape", "hole_location", "hole_wall", "mesh_extent", "mesh_corners", "path_end", "failure", "reason"}


def cells_of(values: Mapping[str, Any]) -> Cells:
    """A row of values as the text that is stored."""
    return {name: _cell(value) for name, value in values.items()}


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(float(value) + 0.0).removesuffix(".0")
    return "" if value is None else str(value)


def values_of(cells: Cells) -> dict[str, Any]:
    """A row's cells as text, booleans and floats, as the reader of data sets gives them. Empty ones are left out."""
    return {name: _value(name, cell) for name, cell in cells.items() if cell}


def _value(name: str, cell: str) -> str | bool | float:
    if name in _TEXT:
        return cell
    if cell in ("true", "false"):
        return cell == "true"
    return float(cell)


def to_csv(rows: Iterable[Cells]) -> str:
    rows = list(rows)
    text = io.StringIO()
    writer = csv.DictWriter(text, list({name: None for row in rows for name in row}), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def from_csv(text: str) -> list[Cells]:
    return list(csv.DictReader(io.StringIO(text, newline="")))
