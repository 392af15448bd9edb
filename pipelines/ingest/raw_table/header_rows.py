"""Finds a table's header among its first rows, by the input fields that each row names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pipelines.errors import UserError
from pipelines.fields.header_match import FieldMatch, Trust, match_header, name_and_unit
from pipelines.fields.units import normalise_label
from pipelines.ingest import limits
from pipelines.ingest.datasets.config import UNUSED, DatasetConfig
from pipelines.ingest.raw_table.table import Row, is_units, text_of

_NUMBER = re.compile(r"[-+−]?[\d.,]*\d[\d.,]*(?:[eE][-+]?\d+)?")
_RULE = re.compile(r"[\s:=+]*[-=]{3}[-\s:=+]*")
# r_in_mm is the inner radius, unless the other headers too put "in" before their unit.
_R_IN = re.compile(r"r_in_(mm|cm|m|in)", re.IGNORECASE)
_UNIT_AFTER_IN = re.compile(r"[\s_]in[\s_](?:mm|cm|m|in)$", re.IGNORECASE)


def aliases_for(headers: Sequence[str], config: DatasetConfig) -> dict[str, str]:
    """The alias of each header that has one. An alias takes the headers that it matches best, and no others."""
    found: dict[str, tuple[int, str]] = {}
    for old, new in config.aliases.items():
        rank, matching = _closest_headers(headers, old, new)
        for header in matching:
            if header not in found or rank <= found[header][0]:
                found[header] = rank, new
    return {header: new for header, (_, new) in found.items()}


def _closest_headers(headers: Sequence[str], old: str, new: str) -> tuple[int, list[str]]:
    """How closely the alias `old` = `new` matches at best, from 0 for exactly, and the headers that it matches so."""
    meant = match_header(new)
    wanted_unit = meant.unit if meant else ""
    without_unit = {}
    for header in headers:
        name, unit = name_and_unit(header)
        if wanted_unit in ("", unit):
            without_unit[header] = name
    label = normalise_label(old)
    by_closeness = (
        [header for header in headers if header == old],
        [header for header, name in without_unit.items() if name == old],
        [header for header in headers if label and normalise_label(header) == label],
        [header for header, name in without_unit.items() if normalise_label(header) and normalise_label(name) == label],
    )
    for rank, matching in enumerate(by_closeness):
        if matching:
            return rank, matching
    return 0, []


def match_headers(headers: Sequence[str], config: DatasetConfig) -> list[FieldMatch | None]:
    """What each header of a row means, with the data set's aliases. None for a column of the user's own."""
    aliases = aliases_for(headers, config)

    def meaning(header: str) -> FieldMatch | None:
        if aliases.get(header) == UNUSED or normalise_label(header) in config.columns:
            return None
        found = match_header(aliases[header]) if header in aliases else None
        if found is None:
            inner = _R_IN.fullmatch(header)
            if inner and not any(_UNIT_AFTER_IN.search(other) for other in headers if other != header):
                return match_header(f"r_in ({inner[1]})")
            return match_header(header)
        own = name_and_unit(header)[1] if found.spec.units else ""
        return replace(found, unit=found.unit or own, alias=False, trust=Trust.TOLD)

    return [meaning(header) for header in headers]


def fields_of(row: Row, config: DatasetConfig, least: Trust = Trust.WEAK) -> set[str]:
    """The fields that a row names as a header, with at least this trust."""
    headers = [text_of(cell) for cell in row[: limits.MAX_COLUMNS] if isinstance(cell, str)]
    headers = [header for header in headers if header and not _NUMBER.fullmatch(header)]
    return {found.spec.name for found in match_headers(headers, config) if found and found.trust >= least}


def numbers_in(row: Row) -> int:
    """How many of a row's cells are numbers."""
    return sum(not isinstance(cell, str) or bool(_NUMBER.fullmatch(cell.strip())) for cell in row[: limits.MAX_COLUMNS])


def find_header(head: Sequence[Row], config: DatasetConfig) -> tuple[int, int]:
    """The number of fields that the likeliest header names, and its position. Sure names count first."""
    best, at = (0, 0), 0
    for position, row in enumerate(head):
        count = len(fields_of(row, config))
        if count >= (2 if numbers_in(row) > 1 else 1):
            firm = len(fields_of(row, config, Trust.FIRM))
            score = (firm if firm >= 3 else 0, count)
            if score > best:
                best, at = score, position
    return best[1], at


def unknown_header(head: Sequence[Row]) -> int | None:
    """The position of the widest row of words above the first row of numbers, or None."""
    body = next((k for k, row in enumerate(head) if numbers_in(row) >= 2), 0)
    words = [0 if is_units(row) else filled_count(row) for row in head[:body]]
    return words.index(max(words)) if words and max(words) >= 2 else None


def no_header(path: Path) -> UserError:
    """The error for a table that has no header."""
    return UserError(
        f"{path}: none of its first {limits.HEADER_WITHIN_ROWS} rows is a header. Add one that names each column "
        "with its unit, as in: id, section, H_mm, B_mm, D_mm, t_mm, L_mm, ends, fy_MPa, P_u_kN."
    )


def fields_in_first_column(head: Sequence[Row], config: DatasetConfig) -> int:
    """The fields that the first column names, if the table has a specimen to each column. Else 0."""
    margin = left_margin(head)
    count = len(fields_of([row[margin] for row in head if len(row) > margin], config))
    return count if count >= 5 and count > 2 * find_header(head, config)[0] else 0


def left_margin(rows: Sequence[Row]) -> int:
    """How many empty columns stand to the left of the table."""
    table_rows = [row for row in rows if filled_count(row) > 1]
    starts = [next(k for k, cell in enumerate(row) if text_of(cell)) for row in table_rows]
    return min(starts, default=0)


def filled_count(row: Row) -> int:
    return sum(bool(text_of(cell)) for cell in row)


def is_rule_line(row: Row) -> bool:
    """Whether a row is a line of dashes, as stands under the header in Markdown."""
    return all(_RULE.fullmatch(text) for text in map(text_of, row) if text) and "---" in "".join(map(text_of, row))
