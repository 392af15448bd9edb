"""Empty cells that stand for the value above them, as in a table that names each programme only once."""

from __future__ import annotations

from collections.abc import Collection
from itertools import pairwise

import numpy as np

from pipelines.fields.units import normalise_label
from pipelines.ingest.parsing.values import Values, has_ratio, is_given
from pipelines.ingest.raw_table.diagnostics import Diagnostics
from pipelines.ingest.raw_table.normalise import nearest_above
from pipelines.ingest.raw_table.table import RawTable


def fill_down(raw: RawTable, values: Values, diagnostics: Diagnostics, asked: Collection[str]) -> None:
    """Copy a value that stands only in the first row of its group to the rows below.

    An empty cell may also be a value that nobody measured, so most fields are filled only if the user has `asked`.
    Call this after `reject_summary_rows`.
    """
    for name in asked:
        if name not in diagnostics.cells:
            continue
        blank = diagnostics.cells[name].apply(lambda cell: cell == "", bool) & diagnostics.kept
        blank &= np.logical_or.accumulate(~blank & diagnostics.kept)  # Rows above the first value stay empty.
        values[name][blank] = values[name][nearest_above(~blank & diagnostics.kept)][blank]
        diagnostics.note_rows(blank, name, "assumed", "filled_down", f"no {name}, so the one above is taken")
    _offer_fill_down(values, diagnostics)
    for name in ("source", "section", "ends", "fy"):
        if name in diagnostics.cells and name not in diagnostics.declared and name not in asked:
            _fill_if_given_once_per_group(name, values, diagnostics)
    if raw.sheet:
        values["source"][values["source"] == ""] = raw.sheet


def _fill_if_given_once_per_group(name: str, values: Values, diagnostics: Diagnostics) -> None:
    """Fill a field down unasked, if its column looks as if it gives each value only in the first row of a group."""
    column = values[name]
    named = is_given(column)
    blank = diagnostics.cells[name].apply(lambda cell: cell == "", bool) & diagnostics.kept
    if name != "source":
        blank &= is_given(values["t"])
    if not blank.any():
        return
    first_row = np.flatnonzero(named | blank)[0]
    if not named[first_row]:
        return
    if name != "source" and blank.sum() < max(named.sum(), 2):
        return  # A few empty cells are more likely gaps in the data.
    given = [normalise_label(str(value)) for value in column[named]]
    if any(value == following for value, following in pairwise(given)):
        return  # The table repeats its values, so an empty cell is no repeat.
    column[blank] = column[nearest_above(named)][blank]
    what = f"no {name}, so the one that is named above is taken"
    diagnostics.note_rows(blank, name, "assumed" if name == "source" else "warning", "filled_down", what)


def _offer_fill_down(values: Values, diagnostics: Diagnostics) -> None:
    """Suggest fill_down if some rows have a load and no dimensions, as repeated tests are often printed."""
    sized = is_given(values["t"]) | is_given(values["B"])
    bare = ~sized & is_given(values["P_u"]) & np.logical_or.accumulate(sized) & diagnostics.kept
    bare = bare & ~has_ratio(values) & ~is_given(values["Py"])
    if bare.any():
        shared = ("section", "H", "B", "B2", "D", "D2", "t", "R", "r_inner", "L", "ends", "fy", "E")
        names = [name for name in shared if name in diagnostics.cells and not is_given(values[name])[bare].all()]
        what = f"if an empty cell stands for the one above it, add --set fill_down={','.join(names)}"
        diagnostics.note_file("warning", "filled_down", f"some rows have a failure load and no dimensions: {what}")
