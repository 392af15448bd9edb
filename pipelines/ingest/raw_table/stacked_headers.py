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
    named, at = find_header(head, config)
    other = unknown_header(head) if named < 2 else None
    if other is not None and (not named or other > at):
        at = other
    elif not named:
        raise no_header(path)
    above = [k for k in (at - 1, at - 2) if k >= 0 and all(map(_may_head, head[k:at]))]
    after = next((k for k in range(at + 1, len(head)) if not is_blank(head[k])), at)
    below = [k for k in range(at + 1, min(at + 4, len(head))) if all(map(_is_words, head[at + 1 : k + 1]))]
    first = after if after > at and (is_units(head[after]) or is_rule_line(head[after])) else at
    spans = [(top, bottom) for top in (at, *above) for bottom in (first, *(k for k in below if k > first))]
    best = _joined(path, head, at, first, config, merges)
    most = (-1, 0, 0)
    settled = _settled(best.names, config)
    for top, bottom in sorted(spans, key=lambda span: span[1] - span[0]):
        header = _joined(path, head, top, bottom, config, merges)
        meant = dict(enumerate(match_headers(header.names, config)))
        claims = [found.spec.name for found in meant.values() if found and found.fits]
        fields = {column: found.spec.name for column, found in meant.items() if found}
        if not settled.items() <= fields.items():
            continue
        added: Row = ()
        if top < at and bottom == first:
            added = head[top]
        elif top == at and bottom > first:
            added = head[bottom]
        labelled = sum(map(bool, header.names)) if filled_count(added) > 1 else 0
        score = (len(set(claims)), len(set(claims)) - len(claims), labelled or sum(map(bool, best.names)))
        if score > most:
            best, most = header, score
    if best.bottom + 1 < len(head) and best.bottom > first and is_units(head[best.bottom + 1]):
        return _joined(path, head, best.top, best.bottom + 1, config, merges)
    return best


def _settled(names: Sequence[str], config: DatasetConfig) -> dict[int, str]:
    """The field of each column, if one row is a whole header by itself. A row above it then changes none of them."""
    firm = {k: found for k, found in enumerate(match_headers(names, config)) if found and not found.tentative}
    fields = {k: found.spec.name for k, found in firm.items() if found.fits}
    whole = len(set(fields.values())) == len(firm) and {"H", "B", "t", "L"} <= set(fields.values())
    return fields if whole else {}


def _is_words(row: Row) -> bool:
    return not is_blank(row) and not numbers_in(row)


def _may_head(row: Row) -> bool:
    """Whether a row may be a heading over the columns. "Units: mm, MPa, kN" is a title instead."""
    return _is_words(row) and len(stated_units(" ".join(map(text_of, row))[: limits.MAX_NOTE_LENGTH])) < 2


def _joined(
    path: Path, head: Sequence[Row], top: int, bottom: int, config: DatasetConfig, merges: Sequence[Merge]
) -> HeaderRows:
    """The rows from `top` to `bottom` as one header."""
    numbers = [k for k in range(top, bottom + 1) if not is_blank(head[k]) and not is_rule_line(head[k])] or [top]
    rows = {k: [text_of(cell) for cell in head[k][: limits.MAX_COLUMNS + 1]] for k in numbers}
    of_units = [k for k in numbers[1:] if is_units(rows[k]) or all(unit_of(text) is not None for text in rows[k])]
    width = max(len(rows[k]) for k in numbers if k not in of_units)
    rows = {k: (row + [""] * width)[:width] for k, row in rows.items()}
    labelled = [k for k in numbers if k not in of_units]
    groups = {k: _spread(rows[k], rows[labelled[-1]], k, merges) for k in labelled[:-1]}
    for k, spread in groups.items():
        rows[k] = [spread.get(column, text) for column, text in enumerate(rows[k])]
    stacks, units = [], []
    for column in range(width):
        labels = [(rows[k][column], column in groups.get(k, ())) for k in labelled if rows[k][column]]
        unit = next((rows[k][column] for k in of_units if unit_of(rows[k][column]) != ""), "")
        if len(labels) > 1 and unit_of(labels[-1][0]) and labels[-1][0] not in ("N", "n", "m"):
            unit = labels.pop()[0]
        stacks.append(labels)
        units.append(unit.strip("()[] "))
    leaves = Counter(labels[-1][0] for labels in stacks if labels)
    names = [
        _name(path, labels, unit, leaves[labels[-1][0]] > 1, config) if labels else ""
        for labels, unit in zip(stacks, units, strict=True)
    ]
    for column, (labels, meant) in enumerate(zip(stacks, match_headers(names, config), strict=True)):
        if len(labels) > 1 and not (meant or units[column] or name_and_unit(labels[-1][0])[1]):
            inherited = name_and_unit(labels[-2][0])[1]  # A column that is no field is judged by its unit too.
            units[column] = inherited if kind_of(inherited) else ""
    return HeaderRows(top, bottom, names, units)


def _spread(row: list[str], lowest: list[str], number: int, merges: Sequence[Merge]) -> dict[int, str]:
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


def _name(path: Path, labels: list[tuple[str, bool]], unit: str, repeated: bool, config: DatasetConfig) -> str:
    """One header for a column's stack of labels, each with whether it stands over a group of columns."""
    leaf = labels[-1][0]
    if len(labels) == 1:
        return _with_unit(path, leaf, unit, config)
    upper, over_group = labels[-2]
    units = [name_and_unit(text)[1] for text, _ in reversed(labels)]
    inherited = next(filter(kind_of, units), "")
    bare = name_and_unit(upper)[0] if kind_of(name_and_unit(upper)[1]) else upper

    def read(text: str) -> tuple[str, str | None]:
        """The text with its unit, and the field that it then gives."""
        text = _with_unit(path, text, unit, config)
        for candidate in (text, f"{text} ({inherited})" if inherited else text):
            found = match_headers([candidate], config)[0]
            if found and found.fits and (found.spec.units or candidate == text):
                return candidate, found.spec.name
        return text, None

    (alone, field) = read(leaf)
    (both, joint) = read(f"{bare} {leaf}")
    if field and not repeated and aliases_for([leaf], config):
        return alone
    if repeated or (_OTHER_GROUP.search(upper) and (joint or field not in (None, "id", "section", "ends"))):
        return both
    if joint:
        return alone if field == joint else both
    if not over_group and not name_and_unit(leaf)[1] and len(leaf) <= 6 and read(upper)[1]:
        return read(upper)[0]
    return alone if field or over_group or match_headers([leaf], config)[0] else both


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
