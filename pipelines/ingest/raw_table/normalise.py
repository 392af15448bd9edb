"""Brings a printed table into the plain form: one value to a cell, and its unit in each header."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pipelines.fields.header_match import FieldMatch, Trust, name_and_unit
from pipelines.fields.lookalikes import HOLE
from pipelines.fields.units import kind_of, normalise_label
from pipelines.ingest import limits
from pipelines.ingest.datasets.config import DatasetConfig
from pipelines.ingest.raw_table.captions import stated_units
from pipelines.ingest.raw_table.header_rows import fields_of, match_headers
from pipelines.ingest.raw_table.table import Notice, RawColumn, RawTable, text_of

_DITTO = {'"', "''", "〃", "″", "“", "”", "„", ",,", "ditto", "do.", "idem", "same", "as above"}
_TIMES = r"\s?[×xX*]\s?"
_SYMBOL = r"[A-WYZa-wyz]_?[a-wyz0-9]?"
_SYMBOLS = re.compile(rf"(?<!\w){_SYMBOL}(?:{_TIMES}{_SYMBOL})+(?!\w)")


def normalised(raw: RawTable, config: DatasetConfig) -> RawTable:
    """The table with its ditto marks filled in, its stated units in the headers, and its combined sizes split."""
    return with_sizes_apart(with_stated_units(without_dittos(raw), config), config)


def without_dittos(raw: RawTable) -> RawTable:
    """The table with each ditto mark replaced by the cell above it."""
    columns, notices = [], list(raw.notices)
    for cells in raw.columns:
        marks = [
            k
            for k, cell in enumerate(cells.distinct)
            if isinstance(cell, str) and len(cell) < 10 and cell.strip().lower() in _DITTO
        ]
        ditto = np.isin(cells.index, marks)
        if ditto.any() and not ditto[0]:
            distinct, index = np.unique(cells.index[nearest_above(~ditto)], return_inverse=True)
            cells = replace(cells, distinct=[cells.distinct[k] for k in distinct], index=index.astype(np.int32))
            notices.append(
                Notice("assumed", "filled_down", f"in {cells.header!r}, a ditto mark stands for the cell above it")
            )
        columns.append(cells)
    return replace(raw, columns=columns, notices=notices)


def nearest_above(mask: NDArray[np.bool_]) -> NDArray[np.intp]:
    """For each row, the nearest one at or above it that is in the mask."""
    return np.maximum.accumulate(np.where(mask, np.arange(len(mask)), 0))


def with_stated_units(raw: RawTable, config: DatasetConfig) -> RawTable:
    """Gives each field's header the stated unit, if no header names a unit of that kind."""
    units = stated_units(" / ".join(text[: limits.MAX_NOTE_LENGTH] for text in (raw.title, *raw.notes[:50])))
    if not units:
        return raw
    for cells in raw.columns:
        if normalise_label(cells.header) != "rin":  # Among headers with no unit, r_in is the inner radius.
            units.pop(kind_of(name_and_unit(cells.header)[1] or cells.unit), None)
    if not units:
        return raw

    def unit_for(cells: RawColumn, found: FieldMatch | None) -> str:
        if not found or (found.trust is Trust.WEAK and found.spec.kind == "force"):  # fu may be a stress.
            return ""
        inner = normalise_label(cells.header) == "rin" and found.trust is not Trust.TOLD
        return units.get(found.spec.kind, "") if inner or not found.unit else ""

    columns, given = [], []
    for cells, found in zip(raw.columns, match_headers([cells.header for cells in raw.columns], config), strict=True):
        unit = unit_for(cells, found)
        columns.append(replace(cells, header=f"{cells.header} ({unit})" if unit else cells.header, stated=units))
        if unit:
            given.append(repr(columns[-1].header))
    what = f"the units that are stated with the table are put in its headers: {', '.join(given)}"
    notices = [*raw.notices, Notice("assumed", "header", what)] if given else raw.notices
    return replace(raw, columns=columns, notices=notices)


def with_sizes_apart(raw: RawTable, config: DatasetConfig) -> RawTable:
    """The table with a column for each size in a cell such as 150×60×15, if it lacks B or the holes."""
    present = fields_of([*(cells.header for cells in raw.columns), *config.values], config)
    if "L" not in present and any(name.startswith("ratio_") for name in present):
        return raw
    if present >= {"B", "hole_width"}:
        return raw
    for cells in raw.columns:
        header_unit = name_and_unit(cells.header)[1]
        unit = header_unit if kind_of(header_unit) else cells.unit
        found = _SYMBOLS.search(cells.header[:200])
        if kind_of(unit) != "length" or not found:
            continue
        # A hole's h and b are not the section's. Which runs along the column is for the user to say.
        symbols = re.split(_TIMES, found[0])
        of_hole = len(symbols) == 2 and bool(re.search(HOLE, cells.header.replace("_", " "), re.IGNORECASE))
        headers = [f"{'hole ' if of_hole else ''}{symbol} ({unit})" for symbol in symbols]
        wanted = "hole_width" if of_hole else "B"
        if wanted not in present and (of_hole or "B" in fields_of(headers, config)):
            raw = _split_column(raw, cells, headers, of_hole)
            present = present | {wanted}
    return raw


def _split_column(raw: RawTable, cells: RawColumn, headers: list[str], of_hole: bool) -> RawTable:
    """The table with these further columns after the one whose cells they split."""
    at = next(k for k, other in enumerate(raw.columns, 1) if other is cells)
    parts = [_sizes_in(text_of(cell), cells.header, headers, of_hole) for cell in cells.distinct]
    added = [RawColumn(header, [each[k] for each in parts], cells.index) for k, header in enumerate(headers)]
    what = f"{cells.header!r} is read as the columns {', '.join(map(repr, headers))}"
    return replace(
        raw,
        columns=[*raw.columns[:at], *added, *raw.columns[at:]],
        widths=None if raw.widths is None else np.add(raw.widths, len(added)),
        header_width=raw.header_width + len(added),
        split_headers=(*raw.split_headers, cells.header),
        notices=[*raw.notices, Notice("assumed", "header", what)],
    )


def _sizes_in(text: str, header: str, headers: list[str], of_hole: bool) -> list[str]:
    """The sizes in one cell. If their number is wrong, each is the whole text, which then rejects its row."""
    if text == header:
        return headers
    parts = re.split(_TIMES, re.sub(r"^[A-Za-z]{1,3}[ -]?(?=\d)", "", text))
    if len(parts) == len(headers):
        return parts
    says_no_hole = normalise_label(text) in ("none", "no")  # This becomes an empty cell, which means no hole.
    sized = not says_no_hole if of_hole else re.search(rf"\d{_TIMES}\d", text)
    return [text if sized else ""] * len(headers)
