"""The sheets of an xlsx workbook."""

from __future__ import annotations

import io
import posixpath
import re
import warnings
import zipfile
from functools import cached_property
from itertools import islice, pairwise
from operator import itemgetter
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pipelines.ingest import limits
from pipelines.ingest.formats.workbook.sheet import NOT_COMPUTED, SheetContents, Worksheet, cell_of, too_wide
from pipelines.ingest.raw_table.table import Cell, require_size

_PREFIX = re.compile(rb"<(/?)\w+:")
# calamine gives these cells as empty, and an empty hole width would mean no hole. So they are found in the XML.
_ERROR = re.compile(rb"""\bt\s*=\s*["']e["']""")
_FORMULA_WITHOUT_VALUE = re.compile(rb"(?:</f>|<f\b[^<>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")
# XlsxWriter computes nothing. It stores 0 for each formula, and marks the workbook as yet to be computed.
_AWAITS_COMPUTING = re.compile(
    rb"""<(?:\w+:)?calcPr\b[^<>]*\b(?:fullCalcOnLoad=["'](?:1|true)|calcOnSave=["'](?:0|false))"""
)
_FORMULA_WITH_ZERO = re.compile(rb"(?:</f>|<f\b[^<>]*/>)\s*<v>0</v>")
_ARRAY_FORMULA = re.compile(rb'<f\b[^<>]*\bt="array"[^<>]*\bref="([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})"')
_PLACE = re.compile(rb"""\br\s*=\s*["']([A-Z]{1,3})(\d{1,7})["']""")
# A cell that holds something, and its place unless that is left out or oddly written.
_FILLED = re.compile(rb'<c\b(?:\s(?:[^<>]*?\s)??r="([A-Z]{1,3})(\d{1,7})")?[^<>]*+(?<!/)>(?!</c>)')
_MERGED = re.compile(rb"""<mergeCell\s+ref\s*=\s*["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})""")
_HIDDEN_ROW = re.compile(rb"""<row\b[^<>]*\bhidden=["'](?:1|true)""")
_ROW = re.compile(rb"""<row\b[^<>]*?\br\s*=\s*["'](\d{1,18})""")

# calamine is quick, but holds a sheet as a full rectangle. One with more empty cells than this goes to openpyxl.
_MOST_EMPTY = 1_000_000


def sheets_of(path: Path, data: bytes, archive: zipfile.ZipFile) -> list[Worksheet]:
    parts = _sheet_parts(archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            part = _SheetXml(path, data, book, about.name, archive, parts[about.name])
            sheets.append(Worksheet(about.name, about.visible == SheetVisibleEnum.Visible, part.head, part.load))
    return sheets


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


class _SheetXml:
    """One sheet of the workbook, with the XML that holds it."""

    def __init__(
        self, path: Path, data: bytes, book: CalamineWorkbook, name: str, archive: zipfile.ZipFile, part: str
    ) -> None:
        self.path = path
        self.data = data
        self.book = book
        self.name = name
        self.archive = archive
        self.part = part

    @cached_property
    def xml(self) -> bytes:
        """The sheet's XML, without the prefix that .NET libraries put on each tag, as in <x:c>."""
        xml = self.archive.read(self.part)
        return _PREFIX.sub(rb"<\1", xml) if re.search(rb"<\w+:(?:sheetData|c)\b", xml) else xml

    @cached_property
    def extent(self) -> tuple[int, int, bool]:
        """The last row and column that hold something, and whether calamine may be given the sheet."""
        letters, numbers, count = {b"A"}, {b"1"}, 0
        for start, end in pairwise(_cuts(self.xml)):
            found = _FILLED.findall(self.xml, start, end)
            letters.update(map(itemgetter(0), found))
            numbers.update(map(itemgetter(1), found))
            count += len(found)
        placed = b"" not in letters
        rows = max(map(int, numbers - {b""}))
        columns = max(map(_column_index, letters)) + 1
        if not placed:
            rows = max([rows, *map(int, _ROW.findall(self.xml))])
        return rows, columns, placed and rows * columns <= _MOST_EMPTY + 10 * count

    @cached_property
    def dense(self) -> CalamineSheet:
        """The sheet as calamine holds it: a full rectangle of cells."""
        return self.book.get_sheet_by_name(self.name)

    def head(self) -> list[list[Cell]]:
        return self._rows(limits.HEADER_WITHIN_ROWS, limits.MAX_COLUMNS)

    def load(self) -> SheetContents:
        last, widest, suits_calamine = self.extent
        if last > limits.MAX_ROWS or widest > limits.MAX_COLUMNS:
            raise too_wide(self.path, self.name, last, widest)
        rows = self._rows(last if suits_calamine else limits.MAX_ROWS, None)
        _restore_errors(rows, self.xml)
        if _AWAITS_COMPUTING.search(self.archive.read("xl/workbook.xml")):
            _mark_placeholder_zeros(rows, self.xml)
        merges = [
            (int(first) - 1, int(last) - 1, _column_index(left), _column_index(right))
            for left, first, right, last in _MERGED.findall(self.xml)
        ]
        return SheetContents(rows, merges, len(_HIDDEN_ROW.findall(self.xml)))

    def _rows(self, count: int, widest: int | None) -> list[list[Cell]]:
        """The first `count` rows, cut to `widest` cells. calamine reads them if it may, and else openpyxl."""
        _, _, suits_calamine = self.extent
        if suits_calamine:
            rows = self.dense.to_python(skip_empty_area=False, nrows=count)
            return [[cell if type(cell) in (str, float) else cell_of(cell) for cell in row[:widest]] for row in rows]  # type: ignore[misc]
        import openpyxl

        with warnings.catch_warnings(action="ignore"):
            sheet = openpyxl.load_workbook(io.BytesIO(self.data), read_only=True, data_only=True)[self.name]
            sheet.reset_dimensions()
            found: list[list[Cell]] = []
            empty: list[Cell] = []
            cells = 0
            for row in islice(sheet.iter_rows(values_only=True), count):
                found.append([cell_of(cell) for cell in row[: widest or limits.MAX_COLUMNS + 1]] if row else empty)
                while found[-1] and found[-1][-1] == "":
                    found[-1].pop()
                if row:
                    cells += len(row)
                    require_size(self.path, cells // limits.MAX_COLUMNS, limits.MAX_COLUMNS)
        return found


def _cuts(xml: bytes) -> list[int]:
    """Places between rows, some megabytes apart, so that a search need not hold every cell at once."""
    between = (xml.find(b"<row", start) for start in range(2**22, len(xml), 2**22))
    return [0, *(place for place in between if place > 0), len(xml)]


def _restore_errors(rows: list[list[Cell]], xml: bytes) -> None:
    """Put back the cells that show an error or lack a formula's result, which calamine gives as empty."""
    for pattern in (_FORMULA_WITHOUT_VALUE, _ERROR):
        for found in pattern.finditer(xml):
            start = xml.rfind(b"<c ", max(found.start() - 20_000, 0), found.start() + 1)
            tag = xml[start : xml.find(b">", start)] if start >= 0 else b""
            place = _PLACE.search(tag)
            if place is None or b't="str"' in tag or (pattern is _ERROR and found.start() > start + len(tag)):
                continue  # A formula whose result is "" is an empty cell.
            number = int(place[2])
            column = _column_index(place[1])
            if not (0 < number <= limits.MAX_ROWS and column < limits.MAX_COLUMNS):
                continue
            rows += [[] for _ in range(number - len(rows))]
            row = rows[number - 1] = [*rows[number - 1], *[""] * (column + 1 - len(rows[number - 1]))]
            shown = re.search(rb"<v>([^<]+)</v>", xml[start : start + 20_000].partition(b"</c>")[0])
            row[column] = shown[1].decode(errors="replace") if shown else NOT_COMPUTED


def _mark_placeholder_zeros(rows: list[list[Cell]], xml: bytes) -> None:
    """Mark each 0 that stands in for a formula's result, also in the further cells of an array formula."""
    places = []
    for found in _FORMULA_WITH_ZERO.finditer(xml):
        start = xml.rfind(b"<c ", max(found.start() - 20_000, 0), found.start() + 1)
        place = _PLACE.search(xml, start, found.end()) if start >= 0 else None
        if place:
            places.append((place[1], place[2], place[1], place[2]))
    for left, top, right, bottom in (*places, *_ARRAY_FORMULA.findall(xml)):
        for row in rows[max(int(top) - 1, 0) : int(bottom)]:
            for column in range(_column_index(left), min(_column_index(right) + 1, len(row))):
                if row[column] == 0:
                    row[column] = NOT_COMPUTED


def _column_index(letters: bytes) -> int:
    """The position of the column with these letters: A is 0, and AA is 26."""
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1
