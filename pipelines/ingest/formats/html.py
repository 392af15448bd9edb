"""A table in HTML, as a publisher's page holds it, or a program that calls its output a workbook."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import Path

from pipelines.errors import UserError
from pipelines.fields.text import clean_text
from pipelines.ingest import limits
from pipelines.ingest.datasets.config import DatasetConfig
from pipelines.ingest.datasets.overrides import flag
from pipelines.ingest.formats.markup import MarkupTable
from pipelines.ingest.raw_table.header_rows import fields_in_first_column, find_header
from pipelines.ingest.raw_table.table import Notice, RawTable, require_size

_BLOCKS = {"p", "div", "li", "dd", "caption", "figcaption", "title", "body", *(f"h{k}" for k in range(1, 7))}
_ROW_GROUPS = ("thead", "tbody", "tfoot")
_VOID_TAGS = ("br", "hr", "img", "input", "wbr")
# What a reader does not see in a cell, or sees struck out.
_HIDDEN_TAGS = ("annotation", "annotation-xml", "mphantom", "template", "noscript", "del", "s", "strike")
_HIDDEN_CLASSES = ("sr-only", "visually-hidden", "visuallyhidden", "sortkey", "katex-mathml", "MJX_Assistive_MathML")
_HIDING_STYLE = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)", re.IGNORECASE)
_RAISING_STYLE = re.compile(r"vertical-align\s*:\s*super", re.IGNORECASE)
_MAX_DEPTH = 100
# This many paragraphs on either side of a table are taken as its caption and its notes.
_NEAR = 3


def is_html(start: str) -> bool:
    return bool(re.match(r"\s*<(?:!doctype|!--|\?xml|html|head|meta|body|div|figure|table|p|h\d)\b", start, re.I))


def read_html(path: Path, text: str, config: DatasetConfig) -> RawTable:
    """Reads the one table that names fields. Of several, `sheet` picks one by its number on the page."""
    if len(text) > limits.MAX_HTML_CHARACTERS:
        raise UserError(
            f"{path} has more than {limits.MAX_HTML_CHARACTERS:,} characters, the limit for HTML. Save it as CSV."
        )
    page = _Page(path)
    try:
        page.feed(text)
        page.close()
    except AssertionError:  # The parser's answer to a declaration that it does not know.
        raise UserError(f"{path} is damaged HTML. Copy its table into a spreadsheet, and save that.") from None
    tables = {str(number): table for number, table in enumerate(page.tables, 1) if table.rows}
    if not tables:
        raise UserError(f"{path} is a web page with no table in it. Save the page that shows the table itself.")
    likely = [number for number, table in tables.items() if _header_field_count(table, config) >= 3] or list(tables)
    chosen = list(config.sheet) or likely
    if len(chosen) > 1 or chosen[0] not in tables:
        choices = [
            f"{flag('sheet', k, '')} for {' '.join(tables[k].captions[-1:] or tables[k].rows[0])[:80]!r}"
            for k in likely[:20]
        ]
        raise UserError(f"{path}: one table of a page is read. Name it by its number: {', '.join(choices)}.")
    raw = tables[chosen[0]].to_raw_table(path, config)
    if len(tables) > 1:
        raw.notices.append(Notice("note", "sheet", f"table {chosen[0]} of the page was read, and none of the others"))
    return raw


def _header_field_count(table: MarkupTable, config: DatasetConfig) -> int:
    """How many fields the header names, whether it runs along a row or down the first column."""
    head = table.rows[: limits.HEADER_WITHIN_ROWS]
    return fields_in_first_column(head, config) or find_header(head, config)[0]


@dataclass
class _OpenTable:
    """A table whose end tag is yet to come. `spanned` gives, for each column, the last row that a cell above covers."""

    table: MarkupTable
    spanned: dict[int, int] = field(default_factory=dict)
    first_merge: int = 0  # The first of `table.merges` that lies in the current group of rows.

    def end_row_group(self) -> None:
        """No cell spans past its <thead>, <tbody> or <tfoot>."""
        merges, last_row = self.table.merges, len(self.table.rows) - 1
        merges[self.first_merge :] = [
            (top, min(bottom, last_row), left, right) for top, bottom, left, right in merges[self.first_merge :]
        ]
        self.spanned, self.first_merge = {}, len(merges)


class _Page(HTMLParser):
    """Collects a page's tables, with each cell's text as a browser shows it.

    End tags may be left out, so a cell also ends where the next begins. A table within a table is one more table.
    """

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path
        self.tables: list[MarkupTable] = []
        self._open: list[_OpenTable] = []
        self._cell: tuple[list[str], int] | None = None  # The row and the position of the cell that is being read.
        self._inline: list[tuple[str, bool]] = []  # The elements open in that cell, and whether each is hidden.
        self._hidden_classes = set(_HIDDEN_CLASSES)
        self._code_tag = ""  # "script" or "style", while in one.
        self._text: list[str] = []
        self._paragraphs: list[str] = []
        self._cell_count = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if tag in ("script", "style"):
            self._code_tag = tag
        self._write(self._mark_before(tag, attributes))
        self._end_text(tag)
        if tag == "table":
            self.tables.append(MarkupTable(captions=self._paragraphs[-_NEAR:]))
            self._open.append(_OpenTable(self.tables[-1]))
            self._paragraphs = []
        elif tag in _ROW_GROUPS and self._open:
            self._open[-1].end_row_group()
        elif tag == "tr" and self._open:
            self._open[-1].table.rows.append([])
            self._open[-1].table.hidden_rows += self._is_hidden(tag, attributes)
        elif tag in ("td", "th") and self._open:
            self._begin_cell(
                _span_count(attributes.get("rowspan", "")), _span_count(attributes.get("colspan", "")) or 1
            )
        elif self._cell and tag not in _VOID_TAGS and len(self._inline) < _MAX_DEPTH:
            self._inline.append((tag, self._is_hidden(tag, attributes)))

    def handle_endtag(self, tag: str) -> None:
        if tag == self._code_tag:
            self._code_tag = ""
        while any(name == tag for name, _ in self._inline):
            if self._inline.pop()[0] == tag:
                break
        self._end_text(tag)
        if (tag == "table" or tag in _ROW_GROUPS) and self._open:
            self._open[-1].end_row_group()
            if tag == "table":
                self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._code_tag == "style":
            self._hidden_classes |= _classes_hidden_by(data)
        elif not self._code_tag:
            self._write(data)

    def close(self) -> None:
        super().close()
        self._end_text("table")

    def _write(self, text: str) -> None:
        """Add to the current run of text, unless it lies in a hidden element."""
        if text and not any(hidden for _, hidden in self._inline):
            self._text.append(text)

    def _is_hidden(self, tag: str, attributes: dict[str, str]) -> bool:
        return (
            tag in _HIDDEN_TAGS
            or "hidden" in attributes
            or bool(_HIDING_STYLE.search(attributes.get("style", "")))
            or not self._hidden_classes.isdisjoint(attributes.get("class", "").split())
        )

    def _mark_before(self, tag: str, attributes: dict[str, str]) -> str:
        """The character that keeps a raised or lowered digit from joining the number before it."""
        if self._is_hidden(tag, attributes):
            return ""
        if tag == "br":
            return " "
        if tag == "sup" or _RAISING_STYLE.search(attributes.get("style", "")):
            return "^"
        if self._text and self._text[-1].rstrip()[-1:].isdigit() and tag in ("sub", "mn", "a"):
            is_power = tag == "a" or any(name == "msup" for name, _ in self._inline)  # A link there is a footnote.
            return "^" if is_power else "_"
        return ""

    def _begin_cell(self, height: int, width: int) -> None:
        """Add a cell of this many rows and columns to the open table.

        A `height` of 0 spans all the further rows of the group.
        """
        table, spanned = self._open[-1].table, self._open[-1].spanned
        table.rows = table.rows or [[]]
        top, row = len(table.rows) - 1, table.rows[-1]
        bottom = top + (height or limits.MAX_ROWS) - 1
        length_before = len(row)
        while spanned.get(len(row), -1) >= top:
            row.append("")
        self._cell = row, len(row)
        if bottom > top or width > 1:
            table.merges.append((top, bottom, len(row), len(row) + width - 1))
            spanned |= dict.fromkeys(range(len(row), len(row) + width), bottom)
        row += [""] * width
        require_size(self.path, 1, len(row))
        self._cell_count += len(row) - length_before + max(height - 1, 0) * width
        if self._cell_count > limits.MAX_HTML_CELLS:
            raise UserError(
                f"{self.path} has more than {limits.MAX_HTML_CELLS:,} cells, the limit for HTML. Save it as CSV."
            )

    def _end_text(self, tag: str) -> None:
        """At a tag that ends a run of text, put that text in its cell, or with a table's caption or notes."""
        if tag in _BLOCKS and self._cell:
            self._write(" ")
        elif tag in _BLOCKS or tag in _ROW_GROUPS or tag in ("table", "tr", "td", "th"):
            text = re.sub(r"\^+(?=[*†‡§^]|$)", "", clean_text("".join(self._text)))
            self._text, self._inline = [], []
            if self._cell:
                row, column = self._cell
                row[column] = text
                self._cell = None
            elif text and self._open:
                self._open[-1].table.captions.append(text)
            elif text:
                self._paragraphs.append(text)
                if self.tables and len(self._paragraphs) <= _NEAR:
                    self.tables[-1].notes.append(text)


def _classes_hidden_by(style_sheet: str) -> set[str]:
    """The classes that a plain rule hides, such as `.key { display: none }`. Rules for other media are passed over."""
    classes = set()
    for rule in style_sheet.partition("@media")[0].split("}"):
        selectors, _, declarations = rule.partition("{")
        if _HIDING_STYLE.search(declarations):
            matches = [re.fullmatch(r"\w*\.([\w-]+)", selector.strip()) for selector in selectors.split(",")]
            classes |= {match[1] for match in matches if match}
    return classes


def _span_count(attribute: str) -> int:
    """A rowspan or a colspan. Like a browser, this reads the leading digits, and takes anything else as 1."""
    digits = re.match(r"\s*\+?([0-9]{1,9})", attribute)
    return min(int(digits[1]), 1000) if digits else 1
