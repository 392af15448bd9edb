"""The sheets of an OpenDocument workbook.

calamine would give a cell that shows an error as empty, knows no merged cells there, and spells out every repeat.
"""

from __future__ import annotations

import zipfile
from functools import partial
from itertools import islice
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pipelines.ingest import limits
from pipelines.ingest.formats.workbook.sheet import NOT_COMPUTED, SheetContents, Worksheet, too_wide
from pipelines.ingest.raw_table.table import Cell, require_size

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)


def sheets_of(path: Path, archive: zipfile.ZipFile) -> list[Worksheet]:
    root = ElementTree.fromstring(archive.read("content.xml"))
    hidden = {
        style.get(_STYLE + "name")
        for style in root.iter(_STYLE + "style")
        if any(part.get(_TABLE + "display") == "false" for part in style)
    }
    return [
        Worksheet(
            table.get(_TABLE + "name", ""),
            table.get(_TABLE + "style-name", "") not in hidden,
            partial(_head, path, table),
            partial(_load, path, table),
        )
        for table in root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    ]


def _head(path: Path, table: Element) -> list[list[Cell]]:
    return _load(path, table, limits.HEADER_WITHIN_ROWS).rows


def _load(path: Path, table: Element, only: int | None = None) -> SheetContents:
    """A sheet's cells, or those of its first `only` rows."""
    contents, number, filled = SheetContents([]), 0, 0
    for element in islice(table.iter(_TABLE + "table-row"), only):
        row: list[Cell] = []
        repeats, column = _count_attribute(element, "number-rows-repeated"), 0
        for cell in element:
            times = _count_attribute(cell, "number-columns-repeated")
            value = _value(cell)
            if value != "":
                if only is None and (column + times > limits.MAX_COLUMNS or number + repeats > limits.MAX_ROWS):
                    raise too_wide(path, table.get(_TABLE + "name", ""), number + repeats, column + times)
                if column + times <= limits.MAX_COLUMNS:
                    row += [""] * (column - len(row)) + [value] * times
                down = _count_attribute(cell, "number-rows-spanned")
                across = _count_attribute(cell, "number-columns-spanned")
                if down > 1 or across > 1:
                    contents.merges.append((number, number + down - 1, column, column + across - 1))
            column += times
        if only is not None and number >= only:
            break
        if row:
            repeats = min(repeats, only or repeats)
            filled += repeats
            require_size(path, filled, len(row))
            contents.rows += [[]] * (number - len(contents.rows)) + [row] * repeats
            if element.get(_TABLE + "visibility", "visible") != "visible":
                contents.hidden_rows += repeats
        number += repeats
    return contents


def _count_attribute(element: Element, name: str) -> int:
    """An attribute that counts repeats or spanned cells. It is 1 if absent."""
    return max(int(element.get(_TABLE + name, "1")[:12]), 1)


def _value(cell: Element) -> Cell:
    """A cell's saved value. One that shows an error gives that text."""
    text = "\n".join(map(_text, cell.iterfind(_TEXT + "p")))
    kind = cell.get(_OFFICE + "value-type")
    if text.startswith("Err:") and cell.get(_TABLE + "formula"):
        return "#" + text
    if kind in ("float", "percentage", "currency") and not (text.startswith("#") and text.strip("#")):
        return float(cell.attrib[_OFFICE + "value"])
    if kind in ("date", "boolean"):
        return cell.attrib[f"{_OFFICE}{kind}-value"]
    unsaved = kind is None and cell.get(_TABLE + "formula") and cell.find(_TEXT + "p") is None
    return NOT_COMPUTED if unsaved else text or cell.get(_OFFICE + "string-value", "")


def _text(element: Element) -> str:
    if element.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
