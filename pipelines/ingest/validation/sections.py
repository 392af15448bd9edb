"""Asks the core whether each distinct section can exist and can hold its holes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.sections.holes import Holes, require_fit
from dsmcore.sections.outline import Outline
from dsmcore.sections.properties import properties
from dsmcore.sections.section import Section, SectionError
from dsmcore.sections.templates import outline
from pipelines.columns import holes_of, shape_of
from pipelines.fields.inputs import INPUTS
from pipelines.ingest.parsing.values import Values, is_given
from pipelines.ingest.raw_table.diagnostics import Diagnostics
from pipelines.ingest.validation.holes import HOLE_FIELDS
from pipelines.ingest.validation.templates import DIMENSIONS

SHAPE_FIELDS = ("section", "dimensions", *DIMENSIONS)


def row_classes(values: Values, names: Sequence[str]) -> NDArray[np.int64]:
    """A number for each row, the same for rows that agree in these fields, counting up as they first appear."""
    number = np.zeros(len(values[names[0]]), np.int64)
    for name in names:
        codes, distinct = pd.factorize(values[name])
        number = pd.factorize(number * (len(distinct) + 1) + codes + 1)[0]
    return number


def check_geometry(values: Values, has_geometry: NDArray[np.bool_], diagnostics: Diagnostics) -> NDArray[np.float64]:
    """Reject the rows whose section or holes cannot exist.

    Returns each row's A, I1 and I2 with sharp corners, by which its loads are later judged.
    """
    gross = np.full((len(has_geometry), 3), math.nan)
    holes_class = np.where(is_given(values["hole_width"]), row_classes(values, HOLE_FIELDS), -1)
    holes: dict[int, Holes | None] = {}
    for rows in _group_rows(np.flatnonzero(has_geometry & diagnostics.kept), row_classes(values, SHAPE_FIELDS)):
        try:
            drawn = outline(shape_of(_specimen(values, SHAPE_FIELDS, rows[0])))
            gross[rows] = _gross_properties(drawn)
        except SectionError as error:
            _reject_for_error(rows, error, diagnostics)
            continue
        if values["outline"][rows[0]] and drawn.radius > 0:
            diagnostics.has_bends[rows] = True
        for alike in _group_rows(rows[holes_class[rows] >= 0], holes_class):
            number = holes_class[alike[0]]
            try:
                if number not in holes:
                    holes[number] = holes_of(_specimen(values, HOLE_FIELDS, alike[0]))
                require_fit(drawn, cast(Holes, holes[number]), math.inf)
            except SectionError as error:
                _reject_for_error(alike, error, diagnostics)
    return gross


def _gross_properties(drawn: Outline) -> tuple[float, float, float]:
    """A, I1 and I2 of an outline, with sharp corners."""
    strips = [(i, j, wall.t) for wall in drawn.walls for i, j in pairwise(wall.points)]
    found = properties(Section(drawn.points, strips))
    return found.A, found.I1, found.I2


def _group_rows(rows: NDArray[np.intp], number: NDArray[np.int64]) -> Iterator[NDArray[np.intp]]:
    """Split these rows into groups that share a number, as `row_classes` gives it."""
    if len(rows):
        ordered = rows[np.argsort(number[rows], kind="stable")]
        yield from np.split(ordered, np.flatnonzero(np.diff(number[ordered])) + 1)


def _specimen(values: Values, names: Sequence[str], position: int) -> dict[str, Any]:
    """These fields of one row, as a row of `specimens` holds them."""
    row = {}
    for name in names:
        value = values[name].item(position)
        if value != "":
            row[INPUTS[name].column] = value == "true" if INPUTS[name].kind == "boolean" else value
    return row


def _reject_for_error(rows: NDArray[np.intp], error: SectionError, diagnostics: Diagnostics) -> None:
    """Reject these rows, naming the field at fault. An outline that came from a file is blamed on section_file."""
    field = error.field if error.field in INPUTS else None
    for position in rows.tolist():
        blamed = field
        if field == "outline" and "section_file" in diagnostics.cells:
            is_typed = "outline" in diagnostics.cells and diagnostics.cells["outline"].at(position)
            if not is_typed:
                blamed = "section_file"
        diagnostics.reject_row(position, blamed, str(error))
