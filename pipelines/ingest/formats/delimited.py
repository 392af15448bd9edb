"""Text files: their encoding, their delimiter and their quotes."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from pipelines.errors import UserError
from pipelines.ingest import limits
from pipelines.ingest.datasets.config import DatasetConfig
from pipelines.ingest.formats.fixed_width import aligned_rows, counted_rows
from pipelines.ingest.formats.html import is_html, read_html
from pipelines.ingest.formats.latex import is_latex, latex_table
from pipelines.ingest.formats.markdown import is_markdown, markdown_rows
from pipelines.ingest.raw_table.build import raw_table_of
from pipelines.ingest.raw_table.header_rows import fields_in_first_column, find_header, numbers_in
from pipelines.ingest.raw_table.table import Notice, RawTable, Row, is_units, require_size

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874, 932, 936, 949, 950)]
# Western text has its accents singly among plain letters, and has no currency sign or fraction inside a word.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|[£¥³¹¼¾¿][A-Za-zÀ-ÿ]|[a-z]{2}[£¥¹¼¾¿]|\ufffd")
_BINARY = re.compile(r"[\x00-\x08\x0e-\x1a]")

_XML_WORKBOOKS = {
    re.compile(r"<(?:\w+:)?Workbook\b[^<>]*office:spreadsheet"): "an Excel 2003 XML spreadsheet",
    re.compile(r"<office:document\b"): "a flat OpenDocument file",
    re.compile(r"Excel Workbook Frameset"): "a workbook saved as a web page of several files",
}

# UTF-8 text into which a few letters were pasted from a Western code page.
_MIXED = "dsmcal_cp1252"


def _decode_as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_MIXED, _decode_as_cp1252)


def read_delimited(path: Path, data: bytes, config: DatasetConfig) -> RawTable:
    """Read a text file: delimited, aligned, Markdown, HTML or LaTeX."""
    encoding, guess = _encoding(path, data, config)
    require_size(path, max(data.count(b"\n"), data.count(b"\r")) - limits.HEADER_WITHIN_ROWS, 1)

    start = data[:20_000].decode(encoding, "replace")
    for sign, name in _XML_WORKBOOKS.items():
        if sign.search(start):
            raise UserError(f"{path} is {name}, a format that cannot be read. Open it, and save it as xlsx.")
    if is_markdown(start):
        raw = raw_table_of(path, markdown_rows(data.decode(encoding, _MIXED)), config)
    elif is_html(start):
        raw = read_html(path, data.decode(encoding, _MIXED), config)
    elif is_latex(start):
        raw = latex_table(data.decode(encoding, _MIXED)).to_raw_table(path, config)
    else:
        raw = _read_by_best_delimiter(path, data, encoding, config)
    if guess:
        read_as = "UTF-8 with some letters in cp1252" if encoding == "utf-8" else f"the Windows code page {encoding}"
        message = (
            f"the file is not plain UTF-8 and was read as {read_as}, which gives {guess!r}. If that is "
            'misspelt, save it as "CSV UTF-8" or name it, as in --set encoding=cp1250. Numbers are not affected'
        )
        raw.notices.append(Notice("assumed", "encoding", message))
    return raw


def _read_by_best_delimiter(path: Path, data: bytes, encoding: str, config: DatasetConfig) -> RawTable:
    """Read a text file by the delimiter under which its header names the most fields."""

    def score(delimiter: str) -> tuple[int, int]:
        """How many fields the header names under this delimiter, and how many cells of the first rows are numbers."""
        try:
            head = list(islice(rows_of(path, data, encoding, delimiter), limits.HEADER_WITHIN_ROWS))
        except UserError:
            return 0, 0
        if delimiter == " ":
            widths = {len(row) for row in head if numbers_in(row) > 2 or row is head[0]}
            if len(widths) > 1:
                return 0, 0  # A cell with a space in it, or an empty one, would shift its row unseen.
        return _header_field_count(head, config), sum(map(numbers_in, head))

    scores = {delimiter: score(delimiter) for delimiter in ",;\t|"}
    delimiter = max(scores, key=scores.__getitem__)
    spaced_rows = None
    if scores[delimiter][0] < 2:  # No delimiter gives a header, so spaces may separate the cells.
        splits_evenly = score(" ")[0] > 2
        if not splits_evenly or any(map(is_units, islice(rows_of(path, data, encoding, " "), 5))):
            spaced_rows = _space_separated_rows(data.decode(encoding, _MIXED), config)
        if spaced_rows or splits_evenly:
            delimiter = " "
    raw = raw_table_of(path, spaced_rows or rows_of(path, data, encoding, delimiter), config)
    if spaced_rows:
        raw.widths = None
    raw.decimal = "." if delimiter == "," else None
    return raw


def _header_field_count(head: Sequence[Row], config: DatasetConfig) -> int:
    """How many fields the header names, whether it runs along a row or down the first column."""
    return fields_in_first_column(head, config) or find_header(head, config)[0]


def _space_separated_rows(text: str, config: DatasetConfig) -> list[list[str]] | None:
    """The rows of a table with spaces for delimiters, if some of its lines may lack cells or be no rows."""
    lines = re.split(r"\r\n?|\n", text.rstrip("\x1a").expandtabs())
    for rows in (counted_rows, aligned_rows):
        if _header_field_count(list(rows(lines[: limits.HEADER_WITHIN_ROWS])), config) > 2:
            found = list(rows(lines))
            if found:
                return found
    return None


def _encoding(path: Path, data: bytes, config: DatasetConfig) -> tuple[str, str]:
    """The encoding and, where it is a guess, a word by which the user can judge it."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), config.encoding)
    start = data[:4000]
    if encoding is None and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text, guess = data.decode(encoding or "utf-8"), ""
    except UnicodeDecodeError as error:
        if encoding:
            raise UserError(
                f"{path} should be in {encoding}, but is not at byte {error.start:,}. "
                'It may be cut short, or joined from two files. Save it again as "CSV UTF-8".'
            ) from None
        encoding = _code_page(data)
        text = data.decode(encoding, _MIXED)
        word = re.search(r"\w{0,20}[^\x00-\x7f][^,;\t\r\n]{0,20}", text)
        guess = word[0] if word else ""
    if len(_BINARY.findall(text[:4000])) > 10 + min(len(text), 4000) / 20 or text.startswith("%PDF"):
        raise UserError(f"{path} is not a table that can be read. Save it as CSV, TSV, xlsx or Parquet.")
    return encoding or "utf-8", guess


def _code_page(data: bytes) -> str:
    """Guess the encoding of a file that is not plain UTF-8."""
    lines = (line for line in io.BytesIO(data) if not line.isascii())
    sample = b"".join(islice(lines, 500))[:200_000]
    lenient = sample.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f]", lenient)) > 4 * lenient.count("\ufffd"):
        return "utf-8"
    if not _NOT_WESTERN.search(sample.decode("cp1252", "replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(dict.fromkeys(cell for cell in re.split(rb"[,;\t\r\n]", sample) if not cell.isascii()))
    best = from_bytes(words, cp_isolation=_CODE_PAGES, threshold=1.0).best()
    if best and best.encoding == "cp949" and re.search(r"[\u4e00-\u9fff]", str(best)):
        return "cp936"  # Chinese read as Korean gives Hangul mixed with Chinese characters, which Korean seldom has.
    return best.encoding if best else "cp1252"


def rows_of(path: Path, data: bytes, encoding: str, delimiter: str) -> Iterator[list[str]]:
    """The rows of a delimited file. Raises `UserError` for a quote that is left open."""
    stream = io.TextIOWrapper(io.BytesIO(data.rstrip(b"\x1a")), encoding, errors=_MIXED, newline="")
    lines = (line.strip() for line in stream) if delimiter == " " else stream
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = widest = 0
    try:
        for row in reader:
            # A cell may hold a line break. One that holds a whole row's delimiters has swallowed rows.
            if reader.line_num > line + 1 and any(_holds_whole_rows(cell, delimiter, widest) for cell in row):
                raise csv.Error
            line, widest = reader.line_num, max(widest, len(row))
            yield row
    except csv.Error:
        raise UserError(
            f'{path}, line {line + 1}: a cell opens with a quote (") that is not closed, and takes in the rows after '
            "it, or the cell is too long to be read. Close the quote or remove it."
        ) from None


def _holds_whole_rows(cell: str, delimiter: str, width: int) -> bool:
    """Whether a cell has a line break and a whole row's delimiters, as it does after a quote that is left open."""
    return ("\n" in cell or "\r" in cell) and cell.count(delimiter) >= max(width - 1, 3)
