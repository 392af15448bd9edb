"""From cells to values in mm, MPa and kN. A cell that cannot be read rejects its row."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipelines.errors import UserError, closest
from pipelines.fields import categories
from pipelines.fields.categories import choices
from pipelines.fields.header_match import FieldMatch, match_header
from pipelines.fields.inputs import INPUTS
from pipelines.fields.record import InputField
from pipelines.fields.units import normalise_label, unit_of
from pipelines.ingest.datasets.config import DatasetConfig, times_t
from pipelines.ingest.mapping.column_map import ColumnMap
from pipelines.ingest.parsing.decimal_mark import Pairs, check_ambiguous_numbers, decimal_mark_of
from pipelines.ingest.raw_table import numbers
from pipelines.ingest.raw_table.diagnostics import Diagnostics
from pipelines.ingest.raw_table.header_rows import fields_of
from pipelines.ingest.raw_table.numbers import read_points
from pipelines.ingest.raw_table.table import Cell, RawColumn, RawTable, is_units, text_of

# By field. Numbers are floats with NaN where absent. Text, words and flags are objects with "" where absent.
Values = dict[str, NDArray[Any]]
Mask = NDArray[np.bool_]

_WITH_UNIT = re.compile(r"([\d.,+ -]*\d) ?([A-Za-z°º″\"].*)")
_WITH_TOLERANCE = re.compile(r"([\d.,]*\d) ?(?:±|\+/-) ?[\d.,]*\d")
_WITH_FOOTNOTE = re.compile(r"([\d.,+ -]*\d) ?(?:[*†‡§]{1,3}|[ᵃᵇᶜᵈ]|\^?[a-d]|\^[*†‡§]|(?<!\b10)\^\d|\([a-d*]\))")


def read_values(
    raw: RawTable, column_map: ColumnMap, config: DatasetConfig, diagnostics: Diagnostics
) -> tuple[Values, str | None]:
    """Read the cells. Returns the values of every field, given or not, and the file's decimal mark if it shows one."""
    pairs = {
        name: [_readings(cell, found) for cell in cells.distinct]
        for name, (found, cells) in column_map.fields.items()
        if found.spec.numeric
    }
    _reject_ragged(raw, column_map, diagnostics)
    _reject_repeated_headers(raw, column_map, pairs, config, diagnostics)
    whole = diagnostics.kept.copy()
    mark = config.decimal or decimal_mark_of(raw, column_map, pairs, diagnostics)
    values: Values = {
        name: np.full(len(raw.rows), math.nan if spec.numeric else "", float if spec.numeric else object)
        for name, spec in INPUTS.items()
    }
    offset_lists = values["hole_offsets"].copy()
    for name, (found, cells) in column_map.fields.items():
        values[name], unread = _read_column(found, cells, pairs.get(name, []), mark)
        if found.spec.numeric:
            check_ambiguous_numbers(name, cells, pairs[name], mark, whole, diagnostics)
            _note_footnotes(name, cells, values[name], diagnostics)
        if name == "hole_offset":  # Its cell may list several offsets, which are stored apart.
            offset_lists = _read_column(replace(found, spec=INPUTS["hole_offsets"]), cells, [], mark)[0]
            offset_lists[~unread] = ""
            unread &= offset_lists == ""
        if name == "mode":
            known = f"not a mode that we know, so the row has none. The modes are {', '.join(categories.MODES)}"
            diagnostics.warn(unread, name, "unknown_mode", known)
            continue
        for position in np.flatnonzero(unread & whole).tolist():
            diagnostics.reject_row(position, name, _why_unread(found.spec, cells.at(position)))
    values["hole_offsets"] = np.where(offset_lists == "", values["hole_offsets"], offset_lists)
    for header, cell in config.values.items():
        if times_t(header, cell) is None:
            _fill_constant(values, header, cell, config, diagnostics)
    return values, mark


def fill_radii(values: Values, config: DatasetConfig, diagnostics: Diagnostics) -> None:
    """Fill in a radius that is set as a multiple of t. Call this after t is filled down."""
    for header, cell in config.values.items():
        factor = times_t(header, cell)
        found = match_header(header)
        if found and factor is not None:
            name = found.spec.name
            values[name] = np.where(is_given(values[name]), values[name], np.round(factor * values["t"], 10))
            diagnostics.declared[name] = _constant_column(header, cell, config, diagnostics)
            unsized = (values["section_file"] != "") & np.isnan(values[name])
            diagnostics.reject(unsized, name, "a multiple of t needs t in the table. Give t, or the radius in mm")


def is_given(column: NDArray[Any]) -> NDArray[np.bool_]:
    """Which rows have a value."""
    return column != "" if column.dtype == object else ~np.isnan(column)


def _readings(cell: Cell, found: FieldMatch) -> tuple[float, float]:
    """A cell's value under each decimal mark. It may repeat its header's unit, or end in a footnote mark."""
    pair = numbers.readings(cell)
    if not (math.isnan(pair[0]) and math.isnan(pair[1])):
        return pair
    text = text_of(cell)
    parts = _WITH_UNIT.fullmatch(text)
    if not (parts and found.spec.units and unit_of(parts[2]) == (found.unit or "deg")):
        parts = _WITH_FOOTNOTE.fullmatch(text) or _WITH_TOLERANCE.fullmatch(text)
    return numbers.readings(parts[1]) if parts else pair


def _note_footnotes(name: str, cells: RawColumn, column: NDArray[Any], diagnostics: Diagnostics) -> None:
    """Warn of the numbers that were read without their footnote mark."""
    marked = [
        isinstance(cell, str)
        and ("^" in cell or not cell[-1:].isdigit())
        and bool(_WITH_FOOTNOTE.fullmatch(text_of(cell)))
        for cell in cells.distinct
    ]
    why = "read without its footnote mark. Check that the note does not rule the row out"
    diagnostics.warn(np.array(marked)[cells.index] & is_given(column), name, "footnote", why)


def _read_column(
    found: FieldMatch, cells: RawColumn, pairs: Pairs, mark: str | None
) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """The values, and where a cell holds something that is none."""
    spec = found.spec
    if spec.kind == "text":
        return cells.apply(text_of, object), np.zeros(len(cells.index), bool)
    read: NDArray[Any]
    if spec.numeric:
        read = np.array([numbers.convert(numbers.value(pair, mark), found.factor) for pair in pairs])
        read[np.isinf(read)] = math.nan
    elif spec.kind == "points":
        read = np.array([read_points(str(cell), found.factor) for cell in cells.distinct], object)
    elif spec.kind == "offsets":
        read = np.array([numbers.read_offsets(text_of(cell), found.factor) for cell in cells.distinct], object)
    else:
        read = np.array([our_word(spec, cell) for cell in cells.distinct], object)
    unread = ~is_given(read)
    unread[unread] = [not numbers.is_absent(cells.distinct[k]) for k in np.flatnonzero(unread)]
    return read[cells.index], unread[cells.index]


def our_word(spec: InputField, cell: Cell) -> str:
    """Our word for a cell, or an empty string if it is none that the field takes."""
    text = text_of(cell)
    if spec.kind == "walls":
        return categories.walls_named(text)
    if spec.name == "mode":
        return categories.mode_of(text)
    if spec.name == "section":
        text = categories.with_signs_spelt(text)
    if spec.name == "section" and normalise_label(text) not in spec.words:
        return "" if text.startswith("#") or numbers.is_absent(text) else categories.section_label(text)
    if spec.kind == "boolean" and re.search(r"\d", text):  # 1.0 and 0,00 are flags, and -1 and 0.1 are not.
        return {0.0: "false", 1.0: "true"}.get(numbers.value(numbers.readings(text), "."), "")
    return "" if "?" in text else spec.words.get(normalise_label(text), "")


def nearest(known: Mapping[str, str], text: str) -> str | None:
    """The word that this text may be a misspelling of. `known` gives each word by its spellings."""
    spelling = closest(normalise_label(text[:60]), known, cutoff=0.82)
    return None if spelling is None else known[spelling]


def one_of(known: Mapping[str, str], text: str) -> str:
    """The message that lists the words allowed, with the one that `text` may be a misspelling of."""
    near = nearest(known, text)
    return f"must be one of {', '.join(choices(known))}" + (f" (did you mean {near}?)" if near else "")


def _why_unread(spec: InputField, text: str) -> str:
    """Why a cell cannot be read, and what to do about it."""
    if text.upper() == "#FORMULA!":
        return (
            "the workbook never saved this formula's result: open and save it first. In LibreOffice, press "
            "Ctrl+Shift+F9 before you save"
        )
    if text.startswith("#"):
        return "the spreadsheet shows an error here. Mend its formula, or empty the cell"
    if spec.kind == "points":
        return "must list the points of the centreline in order, each as x and y, as in 50 12; 50 0; 0 0; 0 100"
    if spec.kind == "offsets":
        return "must list the offset of each hole, as in -22; 22"
    if spec.kind == "walls":
        return "must be the number of a flat, counted from 1 along the outline, or several, as in 2; 4"
    if not spec.numeric:
        return one_of(spec.words, text) if spec.words else f"must be one of {', '.join(categories.MODES)}"
    if re.match(r"\d{4}-\d\d-\d\d", text):
        return "a date, which a spreadsheet may have made of a number. Format the cell as a number and type it again"
    return "not a number. Give the number alone, with its unit in the header"


def _constant_column(header: str, cell: Cell, config: DatasetConfig, diagnostics: Diagnostics) -> RawColumn:
    """A value of [values] or --set as a column that holds it in every row."""
    where = "--set" if header in config.set_by_flag else "dataset.toml"
    return RawColumn(f"{header} in {where}", [cell], np.zeros(len(diagnostics.rows), np.int32))


def _fill_constant(values: Values, header: str, cell: Cell, config: DatasetConfig, diagnostics: Diagnostics) -> None:
    """Put a value of [values] or --set into each row that has none of its own."""
    found = match_header(header)
    assert found is not None
    name = found.spec.name
    cells = _constant_column(header, cell, config, diagnostics)
    read, unread = _read_column(found, cells, [numbers.readings(cell)], ".")
    if unread.any():
        if header in config.set_by_flag:
            where = f"--set {header}={cell}"
        else:
            where = f"{config.path or 'values'}: {header} = {cell!r} under [values]"
        raise UserError(f"{where}: {_why_unread(found.spec, str(cell))}.")
    if name in ("hole_offset", "hole_offsets"):  # A row that has either form of offset keeps it.
        has_own = is_given(values["hole_offset"]) | is_given(values["hole_offsets"])
        read = np.where(has_own, values[name], read)
    values[name] = np.where(is_given(values[name]), values[name], read) if name in values else read
    diagnostics.declared[name] = cells


def _reject_ragged(raw: RawTable, column_map: ColumnMap, diagnostics: Diagnostics) -> None:
    """Reject the rows with a delimiter too many, which moves every later value into the wrong column."""
    if raw.widths is None:
        return
    why = 'it has more cells than the header. Put quotes round a cell that holds the delimiter, as in "1,5"'
    for cells in column_map.surplus:
        diagnostics.reject(cells.apply(lambda cell: text_of(cell) != "", bool) & diagnostics.kept, None, why)
    # A surplus that is empty is only a shift if the other rows do without it.
    usual = int(np.bincount(raw.widths).argmax())
    diagnostics.reject((raw.widths > max(usual, raw.header_width)) & diagnostics.kept, None, why)


def _reject_repeated_headers(
    raw: RawTable, column_map: ColumnMap, pairs: dict[str, Pairs], config: DatasetConfig, diagnostics: Diagnostics
) -> None:
    """Reject rows that repeat the header. Refuse the file if a second header differs from the first."""
    worded = np.zeros(len(raw.rows), int)
    for name, column in pairs.items():
        cells = column_map.fields[name][1]
        no_number = np.flatnonzero(np.isnan(column).all(axis=1))
        worded += np.isin(cells.index, [k for k in no_number if not numbers.is_absent(cells.distinct[k])])
    for position in np.flatnonzero(worded >= 2).tolist():
        row = [cells.at(position) for cells in raw.columns]
        own = [(cells.at(position), cells) for _, cells in column_map.fields.values()]
        if all(
            normalise_label(cells.header) in (normalise_label(text), normalise_label(text + cells.unit))
            for text, cells in own
        ):
            diagnostics.reject_row(position, None, "it repeats the header")
        elif is_units(row) and all(unit_of(text) == cells.unit for text, cells in own):
            diagnostics.reject_row(position, None, "it repeats the row of units")
        elif len(fields_of(row, config)) >= max(3, len(column_map.fields) / 2) or is_units(row):
            raise UserError(
                f"{diagnostics.path_of(position)}: row {raw.rows[position]} is a second header or row of units, so the "
                "rows below it may be in other columns or units. Save each table as a file of its own."
            )


def ratio_names(values: Values) -> list[str]:
    return [name for name in values if name.startswith("ratio_")]


def has_ratio(values: Values) -> NDArray[np.bool_]:
    """Which rows have a value for some ratio_<name>."""
    rows = np.zeros(len(values["id"]), bool)
    for name in ratio_names(values):
        rows |= is_given(values[name])
    return rows
