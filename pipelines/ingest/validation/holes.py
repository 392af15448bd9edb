"""Whether a row has holes, and that what it says of them agrees."""

from __future__ import annotations

import math
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from dsmcore.sections.holes import hole_count
from pipelines.fields.inputs import INPUTS
from pipelines.ingest.datasets.config import UNUSED
from pipelines.ingest.datasets.overrides import flag
from pipelines.ingest.parsing.values import Values, is_given
from pipelines.ingest.raw_table.diagnostics import Diagnostics
from pipelines.ingest.raw_table.numbers import text_of_offsets

HOLE_FIELDS = tuple(name for name, spec in INPUTS.items() if spec.of_holes)

NO_HOLE = math.inf
"""Stands for a hole_width of 0 until `validate_holes` has run. Unlike an empty cell, 0 says that there is no hole."""


def validate_holes(values: Values, readable: NDArray[np.bool_], diagnostics: Diagnostics) -> None:
    """Check each row's holes. It ends with none, with holes of unknown size, or with a shape and both sizes."""
    shape, width, length, stated = (values[name] for name in ("hole_shape", "hole_width", "hole_length", "perforated"))
    count = values["hole_count"]
    if "hole_width" not in diagnostics.cells:  # One width for all rows is meant for those that have holes.
        width[count == 0] = math.nan
    diagnostics.reject((count == 0) & np.isfinite(width), "hole_count", "the row gives the width of a hole")
    diagnostics.reject(count > np.floor(count), "hole_count", "must be a whole number")
    denied = (shape == "none") | (width == NO_HOLE) | (stated == "false") | (count == 0)
    width[width == NO_HOLE] = math.nan
    sized = is_given(width)
    readable = readable & diagnostics.kept
    diagnostics.reject(
        readable & denied & sized, "hole_width", "a hole, in a row whose perforated or hole_shape says none"
    )
    diagnostics.reject(
        readable & denied & (stated == "true"), "perforated", "its hole_shape or hole_width says there is no hole"
    )

    # A shape or a spacing may come from dataset.toml for all rows, and then says nothing of this one.
    hinted = (count > 0) & ("hole_count" not in diagnostics.declared)
    hinted |= (values["holes_across"] > 0) & ("holes_across" not in diagnostics.declared)
    for name in ("hole_shape", "hole_length", "hole_spacing"):
        hinted |= is_given(values[name]) & (name not in diagnostics.declared)
    diagnostics.reject(
        readable & hinted & ~sized & ~denied & (stated == ""),
        "hole_width",
        "the row describes a hole but not its width. Give it, or 0 for no hole, or set perforated to true for "
        "holes of unknown size",
    )
    readable &= diagnostics.kept
    if "hole_width" in diagnostics.cells and "dia" in diagnostics.cells["hole_width"].header.lower():
        round = sized & (shape == "") & (np.isnan(length) | (length == width))
        shape[round] = "circular"
        diagnostics.note_rows(
            round, "hole_shape", "assumed", "default", "a hole that has a diameter is taken as circular"
        )
    diagnostics.reject(
        readable & sized & (shape == ""),
        "hole_shape",
        "a hole needs its shape: circular, rectangular or slotted (for all rows, --set hole_shape=circular)",
    )
    equal = sized & ((shape == "circular") | (shape == "square"))
    length[equal & np.isnan(length)] = width[equal & np.isnan(length)]
    diagnostics.reject(
        readable & sized & (shape != "") & np.isnan(length), "hole_length", "a hole of this shape needs its length"
    )
    diagnostics.reject(
        sized & (length >= values["L"]) & (values["L"] > 0),
        "hole_length",
        "the hole is as long as the column, or longer",
    )
    shape[shape == "square"] = "rectangular"
    _reconcile_count(values, sized & diagnostics.kept, diagnostics)

    perforated = sized | (stated == "true")
    stated[:] = np.where(perforated, "true", "false")
    for name in HOLE_FIELDS:
        values[name][~perforated] = "" if values[name].dtype == object else math.nan
    _check_rows_across(values, diagnostics)
    _pair_walls_and_offsets(values, diagnostics)
    values["hole_location"][is_given(values["hole_wall"])] = ""
    diagnostics.reject(~perforated & (values["HWF_nominal"] > 0), "HWF_nominal", "the row has no holes")


@np.errstate(all="ignore")  # Rejected rows still hold their zeros.
def _reconcile_count(values: Values, sized: NDArray[np.bool_], diagnostics: Diagnostics) -> None:
    """Derive the spacing from a count of holes, or check the two against each other."""
    count, spacing, L = values["hole_count"], values["hole_spacing"], values["L"]
    fitting = hole_count(L, spacing)
    other = sized & (count > 0) & is_given(spacing) & (L > 0) & (count != fitting)
    if other.any():
        k = int(other.argmax())
        cells = diagnostics.cells.get("hole_spacing")
        fix = f"add {flag('alias', cells.header, UNUSED)}" if cells else "give no hole_spacing"
        what = (
            f"the count of holes is not the one that is analysed, as holes are taken to fill the length: "
            f"{fitting[k]:g} at {spacing[k]:g} mm, where the table has {count[k]:g}. To keep the count and spread "
            f"them evenly, {fix}"
        )
        diagnostics.note_rows(other, "hole_count", "warning", "hole_count", what)
    spread = sized & (count > 1) & np.isnan(spacing) & (L > 0)
    spacing[spread] = (L / count)[spread]
    what = "no hole_spacing, so the holes are taken to be in one line, spread evenly at L over their count"
    diagnostics.note_rows(spread, "hole_count", "warning", "hole_count", what)


def _check_rows_across(values: Values, diagnostics: Diagnostics) -> None:
    """Check `holes_across` and `hole_gauge`. Both are left empty for a single row of holes."""
    across, gauge = values["holes_across"], values["hole_gauge"]
    diagnostics.reject(across == 0, "holes_across", "the row has holes, so it must be at least 1")
    diagnostics.reject(across > np.floor(across), "holes_across", "must be a whole number")
    if "hole_gauge" not in diagnostics.declared:  # One gauge for all rows is meant for those that it suits.
        why = "a gauge needs holes_across, the number of rows of holes side by side"
        diagnostics.reject(is_given(gauge) & np.isnan(across), "hole_gauge", why)
    single = ~(across > 1)
    across[single] = gauge[single] = math.nan


def _pair_walls_and_offsets(values: Values, diagnostics: Diagnostics) -> None:
    """Sort each row's holes by flat and by offset. Offsets that are all equal become the one number `hole_offset`."""
    walls = values["hole_wall"]
    offset = values["hole_offset"]
    offsets = values["hole_offsets"]
    header = "hole_offsets" if "hole_offsets" in {*diagnostics.cells, *diagnostics.declared} else "hole_offset"
    for position in np.flatnonzero((is_given(walls) | is_given(offsets)) & diagnostics.kept).tolist():
        flats = [int(part) for part in walls[position].split(";") if part]
        distances = [float(part) for part in offsets[position].split(";") if part]
        if distances and not math.isnan(offset[position]):
            diagnostics.reject_row(position, header, "hole_offset and hole_offsets are both given. Keep one")
            continue
        if len(flats) == 1 and distances:
            flats *= len(distances)
        if flats and distances and len(flats) != len(distances):
            why = f"{len(distances)} offsets for the {len(flats)} holes of hole_wall. Give one for each, or one for all"
            diagnostics.reject_row(position, header, why)
            continue
        holes = sorted(zip_longest(flats, distances, fillvalue=0))
        if len(set(holes)) < len(holes):
            why = "two holes are in the same place. Give each its own hole_offset, as in -22; 22"
            diagnostics.reject_row(position, header if distances else "hole_wall", why)
            continue
        if flats:
            walls[position] = "; ".join(str(flat) for flat, _ in holes)
        if len(set(distances)) == 1:
            offset[position], offsets[position] = distances[0], ""
        elif distances:
            offsets[position] = text_of_offsets(distance for _, distance in holes)
