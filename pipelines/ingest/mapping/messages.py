"""What is said of a table's headers: the guesses, and refusals with the flags that cure them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pipelines.errors import UserError
from pipelines.fields.common_headers import EFFECTIVE_LENGTH
from pipelines.fields.header_match import Trust, name_and_unit
from pipelines.fields.inputs import INPUTS, OWN_LOADS
from pipelines.fields.units import normalise_label
from pipelines.ingest.datasets.config import FILE_NAME, DatasetConfig
from pipelines.ingest.datasets.overrides import flag
from pipelines.ingest.mapping import suggestions
from pipelines.ingest.mapping.column_map import ColumnMap, MatchedColumn
from pipelines.ingest.raw_table.header_rows import aliases_for
from pipelines.ingest.raw_table.table import Notice, RawColumn

_EFFECTIVE = set(map(normalise_label, EFFECTIVE_LENGTH.split()))
_WIDTHS = ("H", "B", "D")


def is_effective_length(claim: MatchedColumn) -> bool:
    """Whether the column that is guessed to be L has a header that means an effective length."""
    found, cells = claim
    name = name_and_unit(cells.header)[0]
    return found.guessed and any(normalise_label(word) in _EFFECTIVE for word in (name, *name.split()))


def may_be_inner_radius(column_map: ColumnMap) -> bool:
    """Whether R has a header that mostly means the inner radius: r, or R_in where nothing else is in inches."""
    if "R" not in column_map.fields or "r_inner" in column_map.fields:
        return False
    found, cells = column_map.fields["R"]
    if found.trust is Trust.TOLD or re.search("out|ext", cells.header, re.IGNORECASE):
        return False
    inches = any(other.unit == "in" for name, (other, _) in column_map.fields.items() if name != "R")
    return "r" in re.findall(r"[^\W_]+", cells.header) or (normalise_label(cells.header) == "rin" and not inches)


def header_notices(column_map: ColumnMap, config: DatasetConfig) -> list[Notice]:
    """The notices about the headers whose meaning was guessed, or is in doubt."""
    notices: list[Notice] = []
    guesses = []
    for name, (found, cells) in column_map.fields.items():
        if name == "L" and is_effective_length((found, cells)):
            what = (
                f"is {cells.header!r} the length between the ends? It is taken so, and "
                f"{suggestions.alias_flag(cells, 'L')} confirms that. If it is the effective length K·L, add "
                "--set K_major=1 --set K_minor=1 --set K_twist=1 too"
            )
            notices.append(Notice("warning", "effective_length", what, cells.header))
        elif name == "R" and may_be_inner_radius(column_map):
            inches = normalise_label(cells.header) == "rin"
            inner = flag("alias", cells.header, "r_inner_UNIT") if inches else suggestions.alias_flag(cells, "r_inner")
            unit = ", in inches" if inches else ""
            what = (
                f"{cells.header!r} is taken as the outer corner radius{unit}, though it often means "
                f"the inner one. If it is the inner one, add {inner}. If it is the outer one, "
                f"{suggestions.alias_flag(cells, 'R')} confirms that"
            )
            notices.append(Notice("warning", "outer_radius", what, cells.header))
        elif found.guessed:
            guesses.append(f"{cells.header!r} as {name}")
        elif name == "R" and not found.alias and found.trust is Trust.FIRM and not cells.header.startswith("R_"):
            fix = suggestions.alias_flag(cells, "r_inner")
            what = f"{cells.header!r} is taken as the outer corner radius. If it is the inner one, add {fix}"
            notices.append(Notice("assumed", "outer_radius", what, cells.header))
    if config.flags and "R" in column_map.given and "R" not in column_map.fields:
        what = "R is set, which is the outer corner radius. If yours is the inner one, set r_inner in its place"
        notices.append(Notice("assumed", "outer_radius", what))
    if guesses:
        notices.append(Notice("assumed", "header", f"read {', '.join(guesses)}. --alias corrects any that is wrong"))
    headers = [cells.header for cells in (*column_map.extras, *(cells for _, cells in column_map.fields.values()))]
    if config.flags:
        for old, new in config.aliases.items():
            if not aliases_for(headers, replace(config, aliases={old: new})):
                notices.append(
                    Notice("warning", "header", f"no column has the header {old!r}, for which an alias is given")
                )
    for header in column_map.repeats:
        what = f"a further column {header!r} is empty or repeats another, and is not used"
        notices.append(Notice("note", "header", what, header))
    widths_warning = _widths_warning(column_map)
    if widths_warning:
        notices.append(widths_warning)
    return notices


def likely_column(name: str, column_map: ColumnMap, taken: set[str]) -> RawColumn | None:
    """A column that may hold an absent field. `taken` gathers the headers that have been offered."""
    unknown = [cells for cells in column_map.unknown if cells.header not in taken]
    if name == "H" and "D" in column_map.fields:
        _, lip_cells = column_map.fields["D"]
        if normalise_label(name_and_unit(lip_cells.header)[0]) == "d":
            unknown.append(lip_cells)  # Many tables call the depth D.
    cells = suggestions.candidate(name, unknown)
    if cells:
        taken.add(cells.header)
    return cells


def _suggested_flag(name: str, column_map: ColumnMap, taken: set[str]) -> str:
    """The flag that would give an absent field."""
    cells = likely_column(name, column_map, taken)
    if cells:
        return suggestions.alias_flag(cells, name)
    if name in ("section", "ends"):
        return flag("set", name, suggestions.stated_in(column_map.title, name) or name.upper())
    not_offered = [cells for cells in column_map.unknown if cells.header not in taken]
    if name != "fy" and any(suggestions.has_unit_of(cells, name) for cells in not_offered):
        return flag("alias", "HEADER", name)
    return flag("set", INPUTS[name].column, "NUMBER")


def missing_columns_error(path: Path, column_map: ColumnMap, absent: Sequence[str]) -> UserError:
    """The error that lists all that is wrong with a table's columns, with the flags that would mend it."""
    lines = list(column_map.faults)
    if absent:
        lines += _advice_on_absent(column_map, absent)
        lines += [f"The column {header!r} is not used: {why}." for header, why in column_map.doubts.items()]
        mentioned = " ".join([*column_map.faults, *map(repr, column_map.doubts)])
        unknown = [repr(cells.header[:60]) for cells in column_map.unknown[:30] if repr(cells.header) not in mentioned]
        if unknown:
            lines.append(f"Headers not known: {', '.join(unknown)}.")
        lines.append(f"`dsmcal check --write-toml` starts a {FILE_NAME}, whose [aliases] and [values] keep such flags.")
    return UserError(f"{path}: {lines[0]}" if len(lines) == 1 else "\n  ".join([f"{path}:", *lines]))


def _advice_on_absent(column_map: ColumnMap, absent: Sequence[str]) -> list[str]:
    """The sentences that say which fields are absent, and how to give them."""
    missing = f"it has no column for {', '.join(INPUTS[name].column for name in absent)}."
    ratios = [alias for alias in map(suggestions.ratio_flag, column_map.unknown) if alias]
    if ratios and "t" in absent and not likely_column("t", column_map, set()):
        flags = [_suggested_flag("section", column_map, set())] if "section" in absent else []
        flags += ratios
        lines = [f"{missing} A ratio_<name>, failure load over strength, needs none of them. Add: {' '.join(flags)}"]
    else:
        taken: set[str] = set()
        flags = [_suggested_flag(name, column_map, taken) for name in absent]
        flags += _dimensions_flag(column_map, absent)
        lines = [f"{missing} Add what is missing, or give flags such as: {' '.join(flags)}"]
    for name in ("section", "ends"):
        if flag("set", name, name.upper()) in flags:
            lines.append(f"{name.upper()} is one of {suggestions.choices(name)}.")
    if "t" in absent and not column_map.present.isdisjoint(OWN_LOADS):
        lines.append("A table with columns for Py, Pcrl, Pcrd and Pcre needs no geometry.")
    return lines


def _dimensions_flag(column_map: ColumnMap, absent: Sequence[str]) -> list[str]:
    """--set dimensions, if the columns that would give H, B and D all say that they are flat or centreline widths."""
    taken: set[str] = set()
    columns = [column_map.fields[name][1] for name in _WIDTHS if name in column_map.fields and name not in absent]
    columns += filter(None, (likely_column(name, column_map, taken) for name in _WIDTHS if name in absent))
    kinds = {suggestions.dimension_kind(cells.header) for cells in columns}
    if "dimensions" in column_map.present or kinds not in ({"flat"}, {"centreline"}):
        return []
    return [flag("set", "dimensions", kinds.pop())]


def _widths_warning(column_map: ColumnMap) -> Notice | None:
    """A warning if a header of H, B or D says that it is no outer width, and `dimensions` does not account for that."""
    headers = [column_map.fields[name][1].header for name in _WIDTHS if name in column_map.fields]
    stated = {suggestions.dimension_kind(header): header for header in reversed(headers)}
    stated.pop("", None)
    if not stated:
        return None
    kind, header = next(iter(stated.items()))
    if len(stated) > 1 or kind == "inner":
        fix = "H, B and D must all be outer, or all centreline, or all flat widths: convert them"
    elif "dimensions" not in column_map.present:
        fix = f"If H, B and D all are, add {flag('set', 'dimensions', kind)}. Else they are taken as outer widths"
    else:
        return None
    return Notice("warning", "dimensions", f"{header!r} looks like the {kind} width. {fix}", header)


def require_mandatory_columns(path: Path, column_map: ColumnMap) -> None:
    """Refuses a table whose headers are in doubt, or that lacks a column which every section needs."""
    wanted = ["section"]
    if column_map.needs_geometry:
        if "section" not in column_map.present:
            wanted += ["H", "B"]
        wanted += ["t", "L", "ends", "fy"]
    absent = [name for name in wanted if name not in column_map.present]
    if column_map.present & {"outline", "section_file"}:
        absent = []
    if column_map.faults or "section" in absent:
        raise missing_columns_error(path, column_map, absent)
