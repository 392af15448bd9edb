"""The user's own columns, carried into `specimens` under names that collide with nothing."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipelines.ingest import numbers
from pipelines.ingest.findings import Findings
from pipelines.ingest.grid import Cells, text_of
from pipelines.ingest.layout import Layout, resembles
from pipelines.ingest.manifest import Declared, Manifest
from pipelines.ingest.names import unused
from pipelines.ingest.vocabulary import INPUTS, key
from pipelines.schema.field import Field, Type
from pipelines.schema.specimens import SPECIMENS

# A number would lose the zeros of 007, and the last digits of a long serial number.
_LABEL = re.compile(r"[+-]?(0\d+|\d{16,})")


class Extras:
    """The extra columns of one run. Files share a column if they agree on its name, whatever its case, and type."""

    def __init__(self) -> None:
        self.fields: dict[str, Field] = {}
        self._names: dict[tuple[str, int, bool], str] = {}
        self._taken = {name.casefold() for name in SPECIMENS.columns}

    def add_ratio(self, name: str) -> None:
        description = f"P_u/Pn as the data set gives it, calibrated as the method {name.removeprefix('ratio_')}."
        self.fields.setdefault(name, Field(name, "float", "", description))

    def read(self, layout: Layout, manifest: Manifest, mark: str | None, findings: Findings) -> dict[str, NDArray[Any]]:
        """The columns by their names in `specimens`. Those that dataset.toml does not declare are listed once."""
        columns: dict[str, NDArray[Any]] = {}
        headers: list[str] = []
        listed = []
        absent = [name for name in INPUTS if name not in layout.fields and name not in findings.declared]
        for cells in layout.extras:
            declared = manifest.columns.get(key(cells.header))
            type, column = _typed(cells, declared or Declared(), mark, findings)
            name = self._name(cells.header, headers.count(cells.header.casefold()), type, declared or Declared())
            headers.append(cells.header.casefold())
            columns[name] = column
            if declared is None or name != cells.header:
                listed.append(repr(cells.header) + ("" if name == cells.header else f" (as {name!r})"))
            if declared is None and (near := resembles(cells.header, absent)):
                what = f"the column {cells.header!r} is not used. If it is {near}, name it {INPUTS[near].column}"
                findings.remark("warning", "similar_header", what, cells.header)
        if listed:
            findings.remark("note", "extra_columns", f"carried into specimens, and not used: {', '.join(listed)}")
        return columns

    def _name(self, header: str, repeat: int, type: Type | None, declared: Declared) -> str:
        slots = [(header.casefold(), repeat, text) for text in ((True, False) if type is None else (type == "text",))]
        name = next((self._names[slot] for slot in slots if slot in self._names), None)
        if name is None:
            ours = header.casefold() in map(str.casefold, SPECIMENS.columns) or header.casefold().startswith("ratio_")
            name = self._names[slots[0]] = unused(f"extra_{header}"[:200] if ours else header[:200], self._taken)
            self._taken.add(name.casefold())
            description = declared.description or "A column of the input that dsmcal does not use."
            self.fields[name] = Field(name, type or "text", declared.unit, description)
        elif type == "float":
            self.fields[name] = replace(self.fields[name], type="float")
        return name


def _typed(cells: Cells, declared: Declared, mark: str | None, findings: Findings) -> tuple[Type | None, NDArray[Any]]:
    """Numbers if every cell of the kept rows is one, else text. An empty column has no type of its own."""
    if declared.type == "text":
        return "text", cells.apply(text_of, object)
    read = np.full(len(cells.distinct), math.nan)
    for k in np.unique(cells.index[findings.kept]).tolist():
        cell = cells.distinct[k]
        label = not declared.type and isinstance(cell, str) and _LABEL.fullmatch(cell.strip())
        read[k] = number = math.nan if label else numbers.value(numbers.readings(cell), mark)
        exact = declared.type != "int" or (number.is_integer() and abs(number) <= 2**53)
        if (math.isnan(number) or not exact) and not numbers.is_absent(cell):
            if declared.type:
                what = f"{cells.header!r} stays text: declared {declared.type}, it holds {text_of(cell)[:60]!r}"
                findings.remark("warning", "extra_columns", what, cells.header)
            return "text", cells.apply(text_of, object)
    if not declared.type and np.isnan(read).all():
        text = cells.apply(text_of, object)
        return ("text", text) if (text[findings.kept] != "").any() else (None, read[cells.index])
    return "int" if declared.type == "int" else "float", read[cells.index]
