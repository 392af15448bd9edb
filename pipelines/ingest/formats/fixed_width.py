"""A table that is typed or printed as plain text, with spaces between its columns."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

from pipelines.ingest import limits
from pipelines.ingest.raw_table.header_rows import numbers_in
from pipelines.ingest.raw_table.table import is_units

Span = tuple[int, int]

_WORD = re.compile(r"\S+")
# A unit in brackets stays with the name before it.
_NAME = re.compile(r"[^\s(\[]\S* [(\[][^\s)\]]*[)\]]|\S+")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_RULE = re.compile(r"[-=_+─━═\s]*")


def aligned_rows(lines: Sequence[str]) -> Iterator[list[str]]:
    """A row for each line. A cell is known by where it stands, so it may be empty or hold single spaces.

    Yields nothing unless the numbers line up under headers, as a cell could else slip into the next column unseen.
    """
    body = [k for k, line in enumerate(lines) if _is_mostly_numbers(line)]
    columns = _columns([lines[k] for k in body])
    if not columns:
        return
    above = [line for line in lines[: body[0]] if not _RULE.fullmatch(line)]
    for line in reversed(above):
        columns = _with_headers(columns, _spans(_PHRASE, line))
    headed = [any(stack) for stack in zip(*(_cells(line, columns) for line in above), strict=True)]
    if not all(headed[1:]):
        return
    for line in lines:
        yield [] if _RULE.fullmatch(line) else _cells(line, columns)


def counted_rows(lines: Sequence[str]) -> Iterator[list[str]]:
    """The rows of text that does not line up, as when it is copied from a PDF. Each must have every cell.

    A line with another number of words is one cell: a title or a note.
    """
    rows = [_NAME.findall(line) for line in lines]
    widths = {len(row) for row in rows if numbers_in(row) > 2 and numbers_in(row) >= len(row) / 3}
    widths |= {len(row) for row in rows[: limits.HEADER_WITHIN_ROWS] if is_units(row)}
    if len(widths) != 1:
        return
    for line, row in zip(lines, rows, strict=True):
        if _RULE.fullmatch(line):
            yield []
        else:
            yield row if len(row) in widths else [line.strip()]


def _is_mostly_numbers(line: str) -> bool:
    words = line.split()
    return len(words) <= limits.MAX_COLUMNS and numbers_in(words) > max(2, len(words) / 2)


def _spans(pattern: re.Pattern[str], line: str) -> list[Span]:
    return [found.span() for found in pattern.finditer(line)]


def _merge_overlapping(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            start, previous_end = merged.pop()
            end = max(end, previous_end)
        merged.append((start, end))
    return merged


def _columns(body: Sequence[str]) -> list[Span]:
    """The span of characters that each column fills. Empty if two numbers of one row would share a column."""
    pieces = {tuple(_pieces(line)) for line in body}
    columns = _merge_overlapping(span for row in pieces for span, _ in row)
    if not 3 <= len(columns) <= limits.MAX_COLUMNS:
        return []
    for row in pieces:
        places = [_columns_under(span, columns)[0] for span, is_number in row if is_number]
        if len(set(places)) < len(places):
            return []
    return columns


def _pieces(line: str) -> Iterator[tuple[Span, bool]]:
    """A row's cells, each with whether it is a number. A phrase is one cell, unless it holds several numbers."""
    for phrase in _PHRASE.finditer(line):
        words = [(word.span(), bool(numbers_in([word[0]]))) for word in _WORD.finditer(line, *phrase.span())]
        if sum(is_number for _, is_number in words) > 1:
            yield from words
        else:
            yield phrase.span(), len(words) == 1 and words[0][1]


def _columns_under(span: Span, columns: Sequence[Span]) -> range:
    """The positions of the columns that this span overlaps."""
    first = bisect_right(columns, span[0], key=lambda column: column[1])
    return range(first, max(first, bisect_right(columns, span[1] - 1, key=lambda column: column[0])))


def _with_headers(columns: list[Span], phrases: list[Span]) -> list[Span]:
    """The columns, widened to take in a line of headers. A header over no column adds an empty one."""
    if len(phrases) == len(columns):
        wide = [(min(p[0], c[0]), max(p[1], c[1])) for p, c in zip(phrases, columns, strict=True)]
        if len(_merge_overlapping(wide)) == len(wide):
            return wide
    if not 3 <= len(phrases) <= limits.MAX_COLUMNS or len(columns) > limits.MAX_COLUMNS:
        return columns
    return sorted([*columns, *(span for span in phrases if not _columns_under(span, columns))])


def _cells(line: str, columns: Sequence[Span]) -> list[str]:
    """A line's cells. A phrase over several columns is split if each word has its own, else it takes the first."""
    cells = [""] * len(columns)
    for phrase in _PHRASE.finditer(line):
        parts = [phrase]
        if len(_columns_under(phrase.span(), columns)) > 1:
            words = list(_NAME.finditer(line, *phrase.span()))
            places = [_columns_under(word.span(), columns) for word in words]
            if _is_mostly_numbers(line) or (
                all(len(place) == 1 for place in places) and len(set(places)) == len(places)
            ):
                parts = words
        for part in parts:
            at = min(_columns_under(part.span(), columns).start, len(columns) - 1)
            cells[at] = f"{cells[at]} {part[0]}".strip()
    return cells
