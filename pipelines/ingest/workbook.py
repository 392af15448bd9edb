"""xlsx workbooks: which sheet holds the table, and the cells that show an error in place of a value."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
import zlib
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pipelines.errors import UserError
from pipelines.ingest import limits
from pipelines.ingest.grid import Cell, Grid, Row, find_header, grid_of, is_blank, no_header, require_size
from pipelines.ingest.manifest import IN_MANIFEST, Manifest

NOT_COMPUTED = "#FORMULA!"

# calamine gives these cells as empty, and an empty hole width would mean no hole. So they are found in the XML.
_ERROR = re.compile(rb'\bt="e"')
_FORMULA_WITHOUT_VALUE = re.compile(rb"(?:</f>|<f\b[^>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")
_PLACE = re.compile(rb'\br="([A-Z]+)(\d+)"')
_MERGED_DOWN = re.compile(rb'<mergeCell ref="([A-Z]+)(\d+):\1(\d+)"')
_EXTENT = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*><[vfi]')
_HIDDEN_ROW = re.compile(rb'<row\b[^>]*\bhidden="(?:1|true)"')


def read_workbook(path: Path, data: bytes, manifest: Manifest) -> Grid:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
                size = limits.MAX_UNPACKED_BYTES // 10**6
                raise UserError(
                    f"{path} unpacks to more than {size:,} MB, the limit. Save the table as CSV or Parquet."
                )
            parts = _sheet_parts(archive)
            for name, part in parts.items():
                _require_bounded(path, name, archive, part)
            name, rows, others = _table_sheet(path, CalamineWorkbook.from_filelike(io.BytesIO(data)), manifest)
            xml = archive.read(parts[name])
    except (zipfile.BadZipFile, zlib.error, KeyError, ElementTree.ParseError, CalamineError):
        raise UserError(f"{path} is damaged, or is not an xlsx workbook. Open it and save it as xlsx or CSV.") from None
    _restore_errors(rows, xml)
    _fill_merged(rows, xml, find_header(rows[: limits.HEADER_WITHIN_ROWS], manifest)[1])
    grid = grid_of(path, map(_plain, rows), manifest)
    grid.widths = None
    if others:
        grid.remarks.append(("note", "sheet", f"the sheet {name!r} was read, and not {', '.join(map(repr, others))}"))
    if hidden := len(_HIDDEN_ROW.findall(xml)):
        message = (
            f"rows that are hidden or filtered out were read like the rest ({hidden}). Delete any that must not count"
        )
        grid.remarks.append(("warning", "hidden_rows", message))
    return grid


def _table_sheet(path: Path, book: CalamineWorkbook, manifest: Manifest) -> tuple[str, list[list[Any]], list[str]]:
    """The sheet that dataset.toml names, else the only one with a header. A hidden one counts only if no other does."""
    sheets = {sheet.name: sheet.visible for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet}
    if manifest.sheet is not None and manifest.sheet not in sheets:
        raise UserError(
            f"{path} has no sheet {manifest.sheet!r}. In dataset.toml give one of {', '.join(map(repr, sheets))}."
        )
    tables, named = {}, {}
    for name in sheets if manifest.sheet is None else [manifest.sheet]:
        sheet = book.get_sheet_by_name(name)
        head: list[list[Any]] = sheet.to_python(skip_empty_area=False, nrows=limits.HEADER_WITHIN_ROWS)
        count, at = find_header(head, manifest)
        if count:
            tables[name], named[name] = sheet, (count >= 3, (sheet.end or (0, 0))[0] > at)
    if not tables:
        raise no_header(path)
    likely = [name for name in tables if named[name] == max(named.values())]
    likely = [name for name in likely if sheets[name] == SheetVisibleEnum.Visible] or likely
    if len(likely) > 1:
        raise UserError(
            f"{path} has several sheets that could be the table: {', '.join(map(repr, likely))}. Save the one you mean "
            f'as a file of its own, or set sheet = "{likely[0]}" in {IN_MANIFEST}.'
        )
    sheet = tables[likely[0]]
    last_row, last_column = sheet.end or (0, 0)
    require_size(path, last_row, last_column + 1)
    return likely[0], sheet.to_python(skip_empty_area=False), [name for name in sheets if name != likely[0]]


def _require_bounded(path: Path, name: str, archive: zipfile.ZipFile, part: str) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell in its far corner would take all memory."""
    with archive.open(part) as stream:
        extent = _EXTENT.search(stream.read(4096))
    if extent and _column(extent[1]) * int(extent[2]) <= limits.MAX_CELLS:
        return
    letters, last = {b"A"}, 0
    for cell in _FILLED.finditer(archive.read(part)):
        letters.add(cell[1])
        last = int(cell[2])
    widest = max(letters, key=_column)
    if _column(widest) * last > limits.MAX_CELLS:
        raise UserError(
            f"{path}: the sheet {name!r} reaches row {last:,} and column {widest.decode()}, which is more than "
            f"{limits.MAX_CELLS:,} cells, the limit. Delete the stray cells beyond the table."
        )


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where in the archive each sheet is."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: posixpath.join("/xl", link.attrib["Target"]).lstrip("/") for link in links}
    return {
        sheet.attrib["name"]: targets[value]
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
        for name, value in sheet.attrib.items()
        if name.endswith("}id")
    }


def _restore_errors(rows: list[list[Any]], xml: bytes) -> None:
    for pattern in (_FORMULA_WITHOUT_VALUE, _ERROR):
        for found in pattern.finditer(xml):
            start = xml.rfind(b"<c ", 0, found.start() + 1)
            tag = xml[start : xml.find(b">", start)]
            place = _PLACE.search(tag)
            if place is None or b't="str"' in tag or (pattern is _ERROR and found.start() > start + len(tag)):
                continue  # A formula whose result is "" is an empty cell.
            column = _column(place[1])
            rows += [[] for _ in range(int(place[2]) - len(rows))]
            row = rows[int(place[2]) - 1]
            row += [""] * (column + 1 - len(row))
            shown = re.search(rb"<v>([^<]+)</v>", xml[start : xml.find(b"</c>", start)])
            row[column] = shown[1].decode() if shown else NOT_COMPUTED


def _fill_merged(rows: list[list[Any]], xml: bytes, header: int) -> None:
    """A cell merged down several rows is stored in the first only, and is meant for all."""
    for letters, first, last in _MERGED_DOWN.findall(xml):
        column, top = _column(letters), int(first) - 1
        if header < top < len(rows) and column < len(rows[top]):
            for row in rows[top + 1 : int(last)]:
                if column < len(row) and not is_blank(row):
                    row[column] = rows[top][column]


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1


def _plain(row: list[Any]) -> Row:
    return [cell if type(cell) in (str, float) else _cell(cell) for cell in row]


def _cell(value: object) -> Cell:
    """A date stays a date in words: where a number belongs, the spreadsheet has mistaken 1.2 for 1 February."""
    return float(value) if type(value) is int else str(value).lower()
