"""Headings among the rows, such as "Pin-ended", that give the ends or the section of the rows below them."""

from __future__ import annotations

import numpy as np

from pipelines.ingest.mapping.suggestions import stated_in
from pipelines.ingest.parsing.values import Values
from pipelines.ingest.raw_table.diagnostics import Diagnostics
from pipelines.ingest.raw_table.table import RawTable

_MOST_HEADINGS = 1000


def read_group_labels(raw: RawTable) -> Values:
    """For each row, what the headings right above its group say. A field that no heading names is left out."""
    filled = np.array([cells.apply(lambda cell: cell != "", bool) for cells in raw.columns])
    lone = filled.sum(axis=0) == 1
    if not 0 < lone.sum() <= _MOST_HEADINGS:
        return {}
    stated: Values = {}
    for name in ("section", "ends"):
        column, word = np.full(len(lone), "", object), ""
        for position in np.flatnonzero(lone).tolist():
            text = raw.columns[int(filled[:, position].argmax())].at(position)
            follows_heading = position > 0 and lone[position - 1]
            if not follows_heading:  # Headings in successive rows belong to one group.
                word = ""
            word = stated_in(text, name) or word
            column[position:] = word
        column[lone] = ""
        if (column != "").any():
            stated[name] = column
    return stated


def apply_group_labels(stated: Values, given: set[str], values: Values, diagnostics: Diagnostics) -> None:
    """Give the rows the section or ends of their heading. If the field is `given` otherwise, only warn."""
    for name, column in stated.items():
        if name in given:
            what = f"the heading above suggests another value of {name} than the one that is used"
            fix = f". To follow the headings, leave out --set {name}" if name not in diagnostics.cells else ""
            differs = (column != "") & (values[name] != "") & (column != values[name])
            diagnostics.note_rows(differs, name, "warning", "heading", what + fix)
            continue
        values[name] = column.copy()
        for word in filter(None, dict.fromkeys(column)):
            diagnostics.note_rows(
                column == word, name, "assumed", "heading", f"{name} = {word}, as the heading above says"
            )
