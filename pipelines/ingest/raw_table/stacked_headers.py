"""Joins a header of several rows into one name for each column."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pipelines.errors import UserError
from pipelines.fields.header_match import match_header, name_and_unit
from pipelines.fields.units import kind_of, normalise_label, unit_of
from pipelines.ingest import limits
from pipelines.ingest.datasets.config import UNUSED, DatasetConfig
from pipelines.ingest.datasets.overrides import flag
from pipelines.ingest.raw_table.captions import stated_units
from pipelines.ingest.raw_table.header_rows import (
    aliases_for,
    filled_count,
    find_header,
    is_rule_line,
    match_headers,
    no_header,
    numbers_in,
    unknown_header,
)
from pipelines.ingest.raw_table.table import Row, is_blank, is_units, text_of

# The first and last row and column of a merged cell, counted from 0.
Merge = tuple[int, int, int, int]

# One cell of a column's header: its text, and whether it stands over a group of columns.
_Label = tuple[str, bool]

# Under these headings, a symbol is not the tested column's own.
_OTHER_GROUP = re.compile(
    r"\b(?:holes?|perforations?|openings?|slots?|stiffeners?|nominal|corners?|imperfections?|fe[am]?|"
    r"numerical|predict\w+|design|dsm|ewm|abaqus|ansys)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class HeaderRows:
    """A header that takes the rows from `top` to `bottom`, with each column's name and its cell in a row of units."""

    top: int
    bottom: int
    names: list[str]
    units: list[str]


def header_of(path: Path, head: Sequence[Row], config: DatasetConfig, merges: Sequence[Merge] = ()) -> HeaderRows:
    """The table's header: the best row, with as few neighbours as give the most fields their unit."""
    main = _main_row(path, head, config)

    # A row of units or of dashes under the main row always belongs to the header.
    next_filled = next((k for k in range(main + 1, len(head)) if not is_blank(head[k])), main)
    least_bottom = main
    if next_filled > main and (is_units(head[next_filled]) or is_rule_line(head[next_filled])):
        least_bottom = next_filled

    best = _join_rows(path, head, main, least_bottom, config, merges)
    best_score = (-1, 0, 0)
    settled = _settled_fields(best.names, config)
    for top, bottom in _possible_spans(head, main, least_bottom):
        header = _join_rows(path, head, top, bottom, config, merges)
        matches = match_headers(header.names, config)
        fields = {column: found.spec.name for column, found in enumerate(matches) if found}
        if not settled.items() <= fields.items():
            continue
        usable = [found.spec.name for found in matches if found and found.fits]
        repeats = len(usable) - len(set(usable))

        # A further row may also win by naming more columns, unless it is a lone cell, such as a title.
        added: Row = ()
        if top < main and bottom == least_bottom:
            added = head[top]
        elif top == main and bottom > least_bottom:
            added = head[bottom]
        named_columns = sum(map(bool, header.names)) if filled_count(added) > 1 else 0

        score = (len(set(usable)), -repeats, named_columns or sum(map(bool, best.names)))
        if score > best_score:
            best, best_score = header, score

    below = best.bottom + 1
    if below < len(head) and best.bottom > least_bottom and is_units(head[below]):
        return _join_rows(path, head, best.top, below, config, merges)
    return best


def _main_row(path: Path, head: Sequence[Row], config: DatasetConfig) -> int:
    """The position of the row that names the fields. If hardly any is named, the widest row of words may serve."""
    field_count, position = find_header(head, config)
    row_of_words = unknown_header(head) if field_count < 2 else None
    if row_of_words is not None and (not field_count or row_of_words > position):
        return row_of_words
    if not field_count:
        raise no_header(path)
    return position


def _possible_spans(head: Sequence[Row], main: int, least_bottom: int) -> list[tuple[int, int]]:
    """The top and bottom rows that the header may have, the shortest span first.

    It may take in up to two rows of words above the main row, and up to three below it.
    """
    tops = [main]
    for top in (main - 1, main - 2):
        if top >= 0 and all(map(_may_be_heading, head[top:main])):
            tops.append(top)
    bottoms = [least_bottom]
    for bottom in range(least_bottom + 1, min(main + 4, len(head))):
        if all(map(_has_only_words, head[main + 1 : bottom + 1])):
            bottoms.append(bottom)
    spans = [(top, bottom) for top in tops for bottom in bottoms]
    return sorted(spans, key=lambda span: span[1] - span[0])


def _settled_fields(names: Sequence[str], config: DatasetConfig) -> dict[int, str]:
    """The field of each column, if one row is a whole header by itself. A row above it then changes none of them."""
    firm = {k: found for k, found in enumerate(match_headers(names, config)) if found and not found.tentative}
    fields = {k: found.spec.name for k, found in firm.items() if found.fits}
    whole = len(set(fields.values())) == len(firm) and {"H", "B", "t", "L"} <= set(fields.values())
    return fields if whole else {}


def _has_only_words(row: Row) -> bool:
    return not is_blank(row) and not numbers_in(row)


def _may_be_heading(row: Row) -> bool:
    """Whether a row may be a heading over the columns. "Units: mm, MPa, kN" is a title instead."""
    return _has_only_words(row) and len(stated_units(" ".join(map(text_of, row))[: limits.MAX_NOTE_LENGTH])) < 2


def _join_rows(
    path: Path, head: Sequence[Row], top: int, bottom: int, config: DatasetConfig, merges: Sequence[Merge]
) -> HeaderRows:
    """The rows from `top` to `bottom` as one header."""
    stacks, units = _labels_and_units(head, top, bottom, merges)
    lowest_counts = Counter(labels[-1][0] for labels in stacks if labels)
    names = []
    for labels, unit in zip(stacks, units, strict=True):
        if labels:
            repeated = lowest_counts[labels[-1][0]] > 1
            names.append(_column_name(path, labels, unit, repeated, config))
        else:
            names.append("")

    # A column that is no field is judged by its unit too. If it has none, it takes that of the heading above it.
    for column, (labels, found) in enumerate(zip(stacks, match_headers(names, config), strict=True)):
        if len(labels) < 2 or found or units[column]:
            continue
        (upper, _), (lowest, _) = labels[-2:]
        own_unit = name_and_unit(lowest)[1]
        upper_unit = name_and_unit(upper)[1]
        if not own_unit and kind_of(upper_unit):
            units[column] = upper_unit
    return HeaderRows(top, bottom, names, units)


def _labels_and_units(
    head: Sequence[Row], top: int, bottom: int, merges: Sequence[Merge]
) -> tuple[list[list[_Label]], list[str]]:
    """For each column, its labels in these rows from the top down, and the unit that stands under them."""
    positions = [k for k in range(top, bottom + 1) if not is_blank(head[k]) and not is_rule_line(head[k])] or [top]
    rows = {k: [text_of(cell) for cell in head[k][: limits.MAX_COLUMNS + 1]] for k in positions}
    unit_rows = [k for k in positions[1:] if is_units(rows[k]) or all(unit_of(text) is not None for text in rows[k])]
    label_rows = [k for k in positions if k not in unit_rows]

    # Pad or cut every row to the width of the labels.
    width = max(len(rows[k]) for k in label_rows)
    rows = {k: (row + [""] * width)[:width] for k, row in rows.items()}

    # Repeat the heading of a group over each of its columns.
    *upper_rows, lowest_row = label_rows
    groups = {k: _group_headings(rows[k], rows[lowest_row], k, merges) for k in upper_rows}
    for k, headings in groups.items():
        rows[k] = [headings.get(column, text) for column, text in enumerate(rows[k])]

    stacks, units = [], []
    for column in range(width):
        labels = [(rows[k][column], column in groups.get(k, ())) for k in label_rows if rows[k][column]]
        unit_cells = [rows[k][column] for k in unit_rows]
        unit = next((cell for cell in unit_cells if unit_of(cell) != ""), "")
        # The lowest label may itself be a unit. N, n and m are taken as symbols there.
        if len(labels) > 1 and unit_of(labels[-1][0]) and labels[-1][0] not in ("N", "n", "m"):
            unit = labels.pop()[0]
        stacks.append(labels)
        units.append(unit.strip("()[] "))
    return stacks, units


def _group_headings(row: list[str], lowest: list[str], number: int, merges: Sequence[Merge]) -> dict[int, str]:
    """The heading that stands over each column of a group: a merged cell, or one with empty cells to its right."""
    spread: dict[int, str] = {}
    for first, _, left, right in merges:
        if first == number and left < min(right, len(row)):
            spread |= dict.fromkeys(range(left, min(right + 1, len(row))), row[left])
    if not spread:
        start = None
        for column, text in enumerate(row):
            if not lowest[column]:
                start = None
            elif text:
                start = column
            if start is not None and start < column:
                spread[start] = spread[column] = row[start]
    return spread


def _column_name(path: Path, labels: list[_Label], unit: str, repeated: bool, config: DatasetConfig) -> str:
    """One header for a column's stack of labels: the lowest label, the one above it, or the two joined.

    `repeated` says that another column has the same lowest label.
    """
    lowest = labels[-1][0]
    if len(labels) == 1:
        return _with_unit(path, lowest, unit, config)
    upper, over_group = labels[-2]
    units = [name_and_unit(text)[1] for text, _ in reversed(labels)]
    inherited_unit = next(filter(kind_of, units), "")
    upper_name, upper_unit = name_and_unit(upper)
    if not kind_of(upper_unit):
        upper_name = upper

    def read(text: str) -> tuple[str, str | None]:
        """The text with its unit, and the field that it then gives."""
        text = _with_unit(path, text, unit, config)
        for candidate in (text, f"{text} ({inherited_unit})" if inherited_unit else text):
            found = match_headers([candidate], config)[0]
            if found and found.fits and (found.spec.units or candidate == text):
                return candidate, found.spec.name
        return text, None

    alone, field_alone = read(lowest)
    joined, field_joined = read(f"{upper_name} {lowest}")
    if field_alone and not repeated and aliases_for([lowest], config):
        return alone
    if repeated:
        return joined
    # The d under "Hole" is not the section's d.
    if _OTHER_GROUP.search(upper) and (field_joined or field_alone not in (None, "id", "section", "ends")):
        return joined
    if field_joined:
        return alone if field_alone == field_joined else joined
    # A short label under a field's description may be the table's own symbol for that field.
    if not over_group and not name_and_unit(lowest)[1] and len(lowest) <= 6:
        description, field_described = read(upper)
        if field_described:
            return description
    if field_alone or over_group or match_headers([lowest], config)[0]:
        return alone
    return joined


def _with_unit(path: Path, header: str, cell: str, config: DatasetConfig) -> str:
    """A field's header with the unit that stands below it. Any other header stays as the user wrote it."""
    if not cell:
        return header
    joined = f"{header} ({cell})"
    found = match_headers([header], config)[0]
    with_unit = match_headers([joined], config)[0]
    wrapped = match_header(f"{header} {cell}")
    if not found and unit_of(cell) is None and wrapped and wrapped.fits:
        return f"{header} {cell}"  # A header such as "No. of holes" runs on into the row of units.
    if found and found.spec.units and found.unit in found.spec.units:
        if unit_of(cell) != found.unit:
            if normalise_label(header) in ("rm", "rin"):
                return joined  # The tensile strength and the inner radius, and not R in metres or inches.
            meant = f"{found.spec.name}_{unit_of(cell)}" if unit_of(cell) in found.spec.units else UNUSED
            raise UserError(
                f"{path}: the header {header!r} has the unit {cell!r} below it. Keep the one that is right. "
                f"If that is the one below, add {flag('alias', header, meant)}."
            )
        return header
    return joined if with_unit and with_unit.spec.units else header
