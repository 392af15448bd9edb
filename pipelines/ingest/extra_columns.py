"""The user's own columns, carried into `specimens` under names that collide with nothing."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsmcore.methods.registry import RESERVED_IDS, built_in_methods
from pipelines.errors import UserError
from pipelines.fields.text import method_name, unused
from pipelines.fields.units import normalise_label
from pipelines.ingest.datasets.config import UNUSED, DatasetConfig, DeclaredColumn
from pipelines.ingest.datasets.overrides import flag
from pipelines.ingest.mapping import suggestions
from pipelines.ingest.mapping.column_map import ColumnMap
from pipelines.ingest.parsing.values import Values, ratio_names
from pipelines.ingest.raw_table import numbers
from pipelines.ingest.raw_table.diagnostics import Diagnostics
from pipelines.ingest.raw_table.table import Cell, RawColumn, text_of
from pipelines.schema.field import Field, Type
from pipelines.schema.fits import FITTED_MARK
from pipelines.schema.registry import TABLES

# The tables that are joined to specimens, row for row.
_OURS = {name.casefold() for t in ("specimens", "buckling", "features", "predictions") for name in TABLES[t].columns}

# A number would lose the zeros of 007, and the last digits of a long serial number.
_LABEL = re.compile(r"[+-]?(0\d+|\d{16,})")

# Gives the ids of the user's own design rules. It loads their code, so it is called only for a table with a Pn_<name>.
Rules = Callable[[], Collection[str]]


def _method_id(name: str) -> str:
    """The id of a user's method. A name that is reserved, or that marks a fit, gets user_ in front."""
    if name in RESERVED_IDS or FITTED_MARK in name:
        return method_name("user_" + name.replace(FITTED_MARK, FITTED_MARK.strip("_")))
    return name


def named_as_rules(column_map: ColumnMap, rules: Rules) -> dict[str, str]:
    """By header, why each Pn_<name> that is named like a rule of the user's is set aside. An alias overrides this."""
    reasons = {}
    for name, (found, cells) in column_map.fields.items():
        method = _method_id(name.removeprefix("Pn_"))
        if name.startswith("Pn_") and found.tentative and method in rules():
            alias = flag("alias", cells.header, f"{name}_table")
            reasons[cells.header] = (
                f"your rule {method} has that name, and is computed. To calibrate the column too, add {alias}"
            )
    return reasons


class ExtraColumns:
    """The extra columns of one run. Files share a column if they agree on its name, whatever its case, and type."""

    def __init__(self) -> None:
        self.fields: dict[str, Field] = {}
        self.strengths: dict[str, str] = {}  # A method's Pn_<name> header. Empty if some file gives the ratio itself.
        self._names: dict[tuple[str, int], list[str]] = {}
        self._empty: set[str] = set()
        self._taken = set(_OURS)

    def ratios(self, values: Values, diagnostics: Diagnostics) -> Values:
        """The ratio_<name> columns."""
        columns: Values = {}
        for given in ratio_names(values):
            method = _method_id(given.removeprefix("ratio_"))
            header = (diagnostics.cells.get(given) or diagnostics.declared[given]).header
            name = f"ratio_{method}"
            if name in columns:
                raise UserError(f"{diagnostics.path}: two columns give the method {method}. Rename {header!r}.")
            columns[name] = values[given]
            description = f"P_u/Pn as the data set gives it, calibrated as the method {method}."
            self.fields.setdefault(name, Field(name, "float", "", description))
            strength = diagnostics.cells.get(given.replace("ratio_", "Pn_", 1))
            if strength is not None and strength is diagnostics.cells.get(given):
                role = "Pn"
                self.strengths.setdefault(method, header)
            else:
                role = "P_u/Pn"
                self.strengths[method] = ""
            diagnostics.note_file("note", "own_method", f"{header!r} is read as {role} of the method {method}", header)
            if method in built_in_methods():
                what = f"{header!r} takes the place of our method {method} in the whole run. Rename it to have both"
                diagnostics.note_file("assumed", "own_method", what, header)
        return columns

    def read(
        self, column_map: ColumnMap, config: DatasetConfig, mark: str | None, diagnostics: Diagnostics
    ) -> dict[str, NDArray[Any]]:
        """The columns by their names in `specimens`. Those that dataset.toml does not declare are listed once."""
        columns: dict[str, NDArray[Any]] = {}
        headers: list[str] = []
        listed, sizes = [], []
        used = {id(cells) for _, cells in column_map.fields.values()}
        for cells in column_map.extras:
            declared = config.columns.get(normalise_label(cells.header))
            type, column = _type_and_values(cells, declared or DeclaredColumn(), mark, diagnostics)
            name = self._register_column(
                cells.header, headers.count(cells.header.casefold()), type, declared or DeclaredColumn()
            )
            headers.append(cells.header.casefold())
            columns[name] = column
            if id(cells) in used:
                continue
            if declared is None or name != cells.header:
                listed.append(repr(cells.header) + ("" if name == cells.header else f" (as {name!r})"))
            if cells.header in column_map.unused:
                continue
            why = column_map.doubts.get(cells.header)
            if why:
                what = f"the column {cells.header!r} is carried, and not used: {why}"
                diagnostics.note_file("warning", "doubtful_column", what, cells.header)
                continue
            if declared is not None:
                continue
            hint = suggestions.hint_for_unused(cells, column_map.present)
            if hint:
                diagnostics.note_file(hint.level, "similar_header", hint.text, cells.header)
            elif "t" in column_map.present and suggestions.may_be_a_dimension(cells):
                sizes.append(cells.header)
        if sizes:
            what = (
                f"sizes that are not used: {', '.join(map(repr, sizes))}. If one describes the section, a hole or the "
                f"load, give its field with --alias. If not, {flag('alias', sizes[0], UNUSED)}"
            )
            diagnostics.note_file("warning", "unused_size", f"{what} and so on" if len(sizes) > 1 else what)
        if listed:
            diagnostics.note_file("note", "extra_columns", f"carried into specimens, and not used: {', '.join(listed)}")
        return columns

    def _register_column(self, header: str, repeat: int, type: Type | None, declared: DeclaredColumn) -> str:
        """Add a column to `fields`, or join it to an earlier file's, and return its name in `specimens`.

        `repeat` counts the file's earlier columns with this header.
        """
        namesakes = self._names.setdefault((header.casefold(), repeat), [])
        for name in namesakes:
            known = None if name in self._empty else self.fields[name].type
            if type is None or known is None or (type == "text") == (known == "text"):
                break
        else:
            ours = header.casefold() in _OURS or header.casefold().startswith("ratio_")
            name = unused(("extra_" if ours else "") + header[:200], self._taken)
            known = None
            namesakes.append(name)
            self._taken.add(name.casefold())
            self._empty.add(name)
            description = declared.description or "A column of the input that dsmcal does not use."
            self.fields[name] = Field(name, "text", declared.unit, description)
        if type is not None and known in (None, "int"):
            self.fields[name] = replace(self.fields[name], type=type)
            self._empty.discard(name)
        return name


def _type_and_values(
    cells: RawColumn, declared: DeclaredColumn, mark: str | None, diagnostics: Diagnostics
) -> tuple[Type | None, NDArray[Any]]:
    """A column's type and values: numbers if every kept cell is one, else text. An empty column has no type."""
    if declared.type == "text":
        return "text", cells.apply(_as_written, object)
    read = np.full(len(cells.distinct), math.nan)
    for k in np.unique(cells.index[diagnostics.kept]).tolist():
        cell = cells.distinct[k]
        label = not declared.type and isinstance(cell, str) and _LABEL.fullmatch(cell.strip())
        read[k] = number = math.nan if label else numbers.value(numbers.readings(cell), mark)
        exact = declared.type != "int" or (number.is_integer() and abs(number) <= 2**53)
        if (math.isnan(number) or not exact) and not numbers.is_absent(cell):
            if declared.type:
                what = f"{cells.header!r} stays text: declared {declared.type}, it holds {text_of(cell)[:60]!r}"
                diagnostics.note_file("warning", "extra_columns", what, cells.header)
            return "text", cells.apply(_as_written, object)
    if not declared.type and np.isnan(read).all():
        text = cells.apply(_as_written, object)
        return ("text", text) if (text[diagnostics.kept] != "").any() else (None, read[cells.index])
    return "int" if declared.type == "int" else "float", read[cells.index]


def _as_written(cell: Cell) -> str:
    """A cell as text, with its line breaks and inner spaces."""
    return cell.replace("\r\n", "\n").replace("\0", "").strip() if isinstance(cell, str) else text_of(cell)
