"""The φ tables as a spreadsheet. Numbers are unrounded, and text is never a formula."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.worksheet import Worksheet

from pipelines.errors import UserError
from pipelines.lake.rows import records
from pipelines.report import labels
from pipelines.report.marks import FOOTNOTES
from pipelines.report.tables.phi_tables import PhiTable
from pipelines.report.tables.selection import ReportSelection

MOST_CELLS = 100_000
"""Rows of `phi` in one workbook, which is built in memory. Every data set and method on one basis is some 15,000."""

_STATISTICS = {
    "Pm": "Pm",
    "Vp": "Vp",
    "phi": "φ",
    "phi_low": "φ low",
    "phi_high": "φ high",
    "gamma_M_star": "γM*",
    "n": "n",
}
_FILLS = {
    "meets": "C5DFF2",
    "probably_meets": "E8F2FA",
    "in_doubt": "ECEEF0",
    "probably_short": "FDF0E3",
    "short": "F8D3B4",
}
_LINE_WIDTH = 19  # columns that a title or a warning spans
_BOLD = Font(name="Calibri", size=11, bold=True)


def xlsx_report(selection: ReportSelection) -> bytes:
    if len(selection.cells) > MOST_CELLS:
        raise UserError(
            f"that is {len(selection.cells):,} rows of phi, and a workbook takes {MOST_CELLS:,}: choose fewer with "
            "--dataset or --method, or use `dsmcal sql --format csv`"
        )
    book = Workbook()
    for style in _styles():
        book.add_named_style(style)
    colours = "Blue meets the target, orange falls short, and grey is in doubt."
    key = f"{labels.STATISTICS} {selection.data.gamma_explained} {colours} {FOOTNOTES}"
    _write_phi_tables(book.create_sheet("Summary"), key, selection.summaries(most_datasets=100))
    _write_phi_tables(book.create_sheet("Section by mode"), key, selection.section_tables())
    codes = list(selection.code_tables())
    if codes:
        _write_phi_tables(book.create_sheet("Codes"), key, codes)
    _write_rows(book.create_sheet("phi"), selection.cells.drop(columns=["standing", "marks"]))
    for name in ("verdicts", "weak_regions"):
        rows = selection.rows_of(name)
        if len(rows):
            _write_rows(book.create_sheet(name), rows)
    _write_about(book.create_sheet("About"), selection)
    del book["Sheet"]
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _styles() -> list[NamedStyle]:
    bold, wrapped = _BOLD, Alignment(wrap_text=True, vertical="top")
    plain = Font(name="Calibri", size=11)
    return [
        NamedStyle("table title", bold, alignment=wrapped),
        NamedStyle("prose", plain, alignment=wrapped),
        NamedStyle("caveat", plain, PatternFill("solid", fgColor="FFF6D6"), alignment=wrapped),
        NamedStyle("heading", bold, border=Border(bottom=Side("thin"))),
        NamedStyle("statistic", bold, border=Border(bottom=Side("thin")), alignment=Alignment(horizontal="right")),
        NamedStyle("figure", plain, number_format="0.000"),
        *(
            NamedStyle(name, bold, PatternFill("solid", fgColor=fill), number_format="0.000")
            for name, fill in _FILLS.items()
        ),
    ]


def _write_cell(sheet: Worksheet, row: int, column: int, value: Any, style: str | None = None) -> Cell:
    """Write one cell. Text is never taken for a formula."""
    cell = sheet.cell(row, column)
    if style:
        cell.style = style
    if isinstance(value, str):
        # _x000A_ would be read as the character with that code.
        cell.value = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", ILLEGAL_CHARACTERS_RE.sub(" ", value))
        cell.data_type = "s"
        if value.lstrip().startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # stays text when the cell is edited, too
    else:
        cell.value = value
    return cell


def _write_line(sheet: Worksheet, row: int, text: str, style: str) -> None:
    """Write a title or a warning across the sheet's width."""
    _write_cell(sheet, row, 1, text, style)
    # merge_cells would compare each range with all before it.
    sheet.merged_cells.ranges.add(CellRange(min_row=row, max_row=row, min_col=1, max_col=_LINE_WIDTH))
    sheet.row_dimensions[row].height = 15.5 * math.ceil(len(text) / 150)


def _write_phi_tables(sheet: Worksheet, key: str, grids: Iterable[PhiTable]) -> None:
    """Write tables of φ one below the other, under the `key` that explains them."""
    sheet.sheet_format.defaultColWidth = 7.5
    sheet.column_dimensions["A"].width = 24
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.sheet_view.showGridLines = False
    _write_line(sheet, 1, key, "prose")
    row, width = 3, len(_STATISTICS) + 1
    for grid in grids:
        for text, style in [(grid.title, "table title"), *((warning, "caveat") for warning in grid.warnings)]:
            _write_line(sheet, row, text, style)
            row += 1
        _write_cell(sheet, row + 1, 1, grid.corner, "heading")
        for k, heading in enumerate(grid.columns.values()):
            _write_cell(sheet, row, 2 + k * width, heading).font = _BOLD
            for j, name in enumerate(_STATISTICS.values()):
                _write_cell(sheet, row + 1, 2 + k * width + j, name, "statistic")
        row += 2
        for row_key, heading in grid.rows.items():
            _write_cell(sheet, row, 1, heading)
            for k, column in enumerate(grid.columns):
                cell = grid.cells.get((row_key, column))
                if cell:
                    for j, name in enumerate(_STATISTICS):
                        look = {"phi": cell["standing"], "n": None}.get(name, "figure")
                        _write_cell(sheet, row, 2 + k * width + j, cell[name], look)
                    _write_cell(sheet, row, 1 + (k + 1) * width, cell["marks"] or None)
            row += 1
        row += 1


def _write_rows(sheet: Worksheet, cells: pd.DataFrame) -> None:
    """Write the selected rows of one of the lake's tables, to filter and to compute with."""
    for column, name in enumerate(cells.columns, start=1):
        _write_cell(sheet, 1, column, name, "heading")
        sheet.column_dimensions[get_column_letter(column)].width = 22 if name in ("dataset", "method") else 14
    for row, cell in enumerate(records(cells), start=2):
        for column, value in enumerate(cell.values(), start=1):
            if value is not None:
                _write_cell(sheet, row, column, value)
    sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions


def _write_about(sheet: Worksheet, selection: ReportSelection) -> None:
    """Write the run, its settings, and what each name in the workbook means."""
    data, run = selection.data, selection.data.snapshot.run
    used = {key: [n for n in names if (selection.cells[key] == n).any()] for key, names in selection.names.items()}
    parts = {
        "Run": {name: str(run[name]) for name in ("run", "time", "code_version")},
        "Settings": {name: str(value) for name, value in run["settings"].items()},
        "Data sets": {name: data.datasets[name]["credit"] for name in used["dataset"]},
        "Populations": {name: data.populations[name]["definition"] for name in used["population"]},
        "Bases": {name: data.bases[name]["words"] for name in used["basis"]},
        "Methods": {m: f"{data.methods[m]['description'] or ''} {data.methods[m]['citation']}" for m in used["method"]},
        **{
            f"Columns of {name}": {
                c["name"]: c["description"] for c in data.snapshot.manifest["tables"][name]["columns"]
            }
            for name in ("verdicts", "weak_regions", "phi")
            if data.has(name)
        },
        "Beside phi": {
            "gamma_M_star": data.gamma_explained,
            "gamma_note": "The note on gamma_M_star, from partial_factors.",
        },
    }
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 26, 130
    row = 1
    for title, entries in parts.items():
        _write_cell(sheet, row, 1, title, "table title")
        for k, entry in enumerate(entries.items(), start=row + 1):
            for column, text in enumerate(entry, start=1):
                _write_cell(sheet, k, column, text, "prose")
        row += len(entries) + 2
