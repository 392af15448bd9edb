"""What makes a row usable: nothing impossible, nothing contradictory, and a geometry or what stands in for it."""

from __future__ import annotations

import math
import re

import numpy as np

from pipelines.errors import UserError
from pipelines.fields import categories
from pipelines.fields.inputs import EFFECTIVE_LENGTHS, INPUTS, LENGTH_FACTORS
from pipelines.fields.record import InputField
from pipelines.fields.units import normalise_label
from pipelines.ingest import limits
from pipelines.ingest.mapping.column_map import ColumnMap
from pipelines.ingest.mapping.messages import missing_columns_error
from pipelines.ingest.parsing.values import Mask, Values, has_ratio, is_given, nearest, one_of
from pipelines.ingest.raw_table.diagnostics import Diagnostics
from pipelines.ingest.raw_table.numbers import is_absent
from pipelines.ingest.raw_table.table import text_of
from pipelines.ingest.validation import user_loads
from pipelines.ingest.validation.holes import NO_HOLE, validate_holes
from pipelines.ingest.validation.outlines import resolve_outlines
from pipelines.ingest.validation.templates import DIMENSIONS, is_drawable, required_fields, uses_dimension

_BY_LIP = {"c": ("plain_c", "lipped_c"), "z": ("plain_z", "lipped_z"), "angle": ("plain_angle", "lipped_angle")}


def validate_rows(values: Values, diagnostics: Diagnostics, column_map: ColumnMap) -> tuple[Mask, Mask]:
    """Reject unusable rows, and empty what does not apply.

    Returns which rows have a whole geometry, and which have loads of their own.
    """
    _resolve_lips(values, diagnostics)
    resolve_outlines(values, diagnostics)
    _keep_section_labels(values, diagnostics)
    _resolve_fabrication(values, diagnostics)
    _require_columns(values, diagnostics, column_map)
    readable = diagnostics.kept.copy()
    diagnostics.reject(readable & (values["section"] == ""), "section", "every row needs its section")
    _drop_unused_dimensions(values, diagnostics)
    _flip_negative_loads(values, diagnostics)
    _check_ranges(values, diagnostics)
    user_loads.strengths_to_ratios(values, diagnostics)
    _derive_outer_radius(values, diagnostics)
    lengths_to_factors(values, diagnostics)
    validate_holes(values, readable, diagnostics)
    has_geometry, has_loads = _find_geometry(values, readable, diagnostics)
    user_loads.validate_loads(values, has_geometry, has_loads, diagnostics)
    return has_geometry, has_loads


def _keep_section_labels(values: Values, diagnostics: Diagnostics) -> None:
    """Where a row has no section_label, take its section as the user spelt it."""
    label = values["section_label"]
    for cells in (diagnostics.cells.get("section"), diagnostics.declared.get("section")):
        if cells is not None:
            spelt = cells.apply(lambda cell: "" if is_absent(cell) else text_of(cell), object)
            label[label == ""] = spelt[label == ""]
    label[label == ""] = values["section"][label == ""]


def _resolve_lips(values: Values, diagnostics: Diagnostics) -> None:
    """Decide by its lip whether a channel, zed or angle is plain or lipped. With no column D, that stays open."""
    section, lip = values["section"], values["D"]
    no_lips = (lip == 0) & ~(values["D2"] > 0)
    states_lip = "D" in diagnostics.cells or "D" in diagnostics.declared
    for family, (plain, lipped) in _BY_LIP.items():
        undecided = (section == family) & states_lip & is_given(values["t"])
        wrongly_lipped = (section == lipped) & no_lips
        section[undecided] = np.where(lip > 0, lipped, plain)[undecided]
        section[wrongly_lipped] = plain
        made_plain = (undecided & ~(lip > 0)) | wrongly_lipped
        diagnostics.note_rows(made_plain, "section", "assumed", "no_lip", f"no lip, so the section is a {plain}")


def _resolve_fabrication(values: Values, diagnostics: Diagnostics) -> None:
    """Spell an I-section's fabrication as rolled or welded. Any other section keeps its text, which no method reads."""
    fabrication, is_i_section = values["fabrication"], values["section"] == "i_section"
    for text in dict.fromkeys(fabrication[is_i_section & is_given(fabrication)]):
        rows = is_i_section & (fabrication == text)
        word = categories.FABRICATION.get(normalise_label(text))
        if word:
            fabrication[rows] = word
        elif not is_absent(text):
            what = (
                f"the fabrication {text[:60]!r} is not known, so the section is taken as rolled. Give rolled or welded"
            )
            diagnostics.note_rows(rows, "fabrication", "warning", "fabrication", what)


def _require_columns(values: Values, diagnostics: Diagnostics, column_map: ColumnMap) -> None:
    """Refuse the table if it lacks a column that every row needs, rather than reject each row."""
    drawn = is_drawable(values) & diagnostics.kept
    if column_map.needs_geometry and drawn.any():
        wanted = [name for name, mask in required_fields(values).items() if mask[drawn].all()]
        present = column_map.present
        if "section_file" in present:
            present = present | {"outline", "t"}
        absent = [name for name in wanted if name not in present]
        if absent:
            raise missing_columns_error(diagnostics.path, column_map, absent)


def _drop_unused_dimensions(values: Values, diagnostics: Diagnostics) -> None:
    """Empty the dimensions that a row's section does not have, and reject a row that gives one."""
    for name in DIMENSIONS:
        column = values[name]
        unused = ~uses_dimension(values, name, required=False) & is_drawable(values)
        if column.dtype == object:
            stated = unused & (column != "") & (column != "false")
        else:
            stated = unused & (np.nan_to_num(column) != 0)
        if name in diagnostics.declared:  # One value for all rows is meant for those that it suits.
            own = diagnostics.cells.get(name)
            has_own_cell = own.apply(lambda cell: cell != "", bool) if own else False
            stated &= has_own_cell
        if name not in ("outline", "R"):
            described = stated & (values["section"] == categories.CUSTOM)
            diagnostics.note_rows(
                described, name, "assumed", "custom", f"{name} is not used, as the outline gives the section"
            )
            stated &= ~described
        if name == "R":
            what = "R of an i_section is its root radius, which the rolled-steel codes use and the elastic loads do not"
            diagnostics.note_rows(
                (values["section"] == "i_section") & (column > 0), name, "assumed", "root_fillets", what
            )
        elif name != "lip_angle":
            if name == "t_web":  # A t_web that only repeats t does no harm.
                stated &= column != values["t"]
            why = f"has no {name}. Empty the cell, or correct the section"
            diagnostics.reject(stated, name, lambda k, why=why: f"a {values['section'][k]} {why}")  # type: ignore[misc]
        column[unused] = "" if column.dtype == object else math.nan


def _flip_negative_loads(values: Values, diagnostics: Diagnostics) -> None:
    """Make the failure loads positive if all are negative, as a test machine records compression."""
    negative = values["P_u"] < 0
    if negative.sum() > 1 and not (values["P_u"] > 0)[diagnostics.kept].any():
        values["P_u"][negative] *= -1
        what = "every failure load is negative, so compression is taken to be negative"
        diagnostics.note_rows(negative, "P_u", "assumed", "sign", what)


def _check_ranges(values: Values, diagnostics: Diagnostics) -> None:
    """Reject numbers that no column can have, and empty the zeros that mean "there is none"."""
    for name, column in values.items():
        spec = INPUTS.get(name) or InputField(name, "number")  # A ratio_<name> or a Pn_<name>.
        if not spec.numeric:
            continue
        if spec.sign == "any":
            diagnostics.reject(np.abs(column) > limits.LARGEST_VALUE, name, "no column has such a value")
            continue
        if spec.sign != "positive":
            diagnostics.reject(column < 0, name, "cannot be negative")
        elif spec.kind == "force":
            why = "must be above 0. Give a compressive load as positive, and leave an unknown one empty"
            diagnostics.reject(column <= 0, name, why)
        else:
            diagnostics.reject(column <= 0, name, "must be above 0")
        absurd = (column > limits.LARGEST_VALUE) | ((column > 0) & (column < limits.SMALLEST_VALUE))
        diagnostics.reject(absurd, name, "no column has such a value. Leave the cell empty if it does not apply")
        zero = column == 0
        if spec.sign == "zero_is_empty" and zero.any():
            diagnostics.reject(
                zero & uses_dimension(values, name, required=True), name, "must be above 0 for this section"
            )
            column[zero] = NO_HOLE if name == "hole_width" else math.nan
    diagnostics.reject(values["nu"] >= 0.5, "nu", "Poisson's ratio must be below 0.5")
    diagnostics.reject(values["HWF_nominal"] >= 1, "HWF_nominal", "must be below 1, as it is a share of the wall")
    diagnostics.reject(values["stub_factor"] > 1, "stub_factor", "Q is at most 1")
    diagnostics.reject(values["Pyn"] > values["Py"], "Pyn", "the net section cannot carry more than Py")


@np.errstate(all="ignore")  # Rejected rows still hold their absurdities.
def _derive_outer_radius(values: Values, diagnostics: Diagnostics) -> None:
    """Derive R from r_inner. An I-section's root radius has no outer side, so the two are equal there."""
    inner, R = values["r_inner"], values["R"]
    inner[~uses_dimension(values, "R", required=False)] = math.nan
    outer = np.round(inner + np.where(values["section"] == "i_section", 0, values["t"]), 10)
    why = "R is given too, and is not this plus t. Keep one of the two"
    diagnostics.reject(np.abs(R - outer) > 0.02 * outer, "r_inner", why)
    R[np.isnan(R)] = outer[np.isnan(R)]


def _find_geometry(values: Values, readable: Mask, diagnostics: Diagnostics) -> tuple[Mask, Mask]:
    """Which rows have a whole geometry, and which their own loads. One with neither needs a ratio."""
    lacking_loads = user_loads.lacking_loads(values)
    has_loads = ~np.any(list(lacking_loads.values()), axis=0)
    can_do_without = has_loads | has_ratio(values)
    lacks = {name: needed & ~is_given(values[name]) for name, needed in required_fields(values).items()}
    drawn = is_drawable(values)
    has_geometry = drawn & ~np.any(list(lacks.values()), axis=0)
    begun = is_given(values["t"]) | is_given(values["H"]) | is_given(values["B"])
    meant_loads = ~begun & ~has_geometry & ~can_do_without & is_given(values["Py"])
    for name, mask in lacking_loads.items():
        why = "needed, as the row has no geometry. If the column has no such mode, give a load far above Py"
        diagnostics.reject(mask & readable & meant_loads, name, why)
    for name, mask in lacks.items():
        why = "needed, as the row has neither its own loads nor a ratio_<name> to use instead"
        diagnostics.reject(mask & readable & ~can_do_without & ~meant_loads, name, why)
    _check_section_labels(
        values, readable & ~drawn & ~meant_loads & (values["section"] != ""), can_do_without, diagnostics
    )

    what = "no geometry, so kept for the ratio_<name> columns only"
    diagnostics.note_rows(~has_geometry & ~begun & ~has_loads, None, "note", "no_geometry", what)
    what = "no whole geometry, so the methods take the row's own loads alone"
    diagnostics.note_rows(~has_geometry & has_loads, None, "assumed" if begun.any() else "note", "loads_alone", what)
    for name, mask in lacks.items():
        why = "without it the row is kept for its ratio_<name> only"
        diagnostics.warn(mask & begun & ~has_loads, name, "part_geometry", why)
    what = "the section is none that we can draw, so the row is kept for its ratio_<name> only"
    diagnostics.note_rows(~drawn & begun & ~has_loads, "section", "warning", "part_geometry", what)
    return has_geometry, has_loads


def _check_section_labels(values: Values, labelled: Mask, can_do_without: Mask, diagnostics: Diagnostics) -> None:
    """Reject an unknown section that needs a geometry. Warn of a label that may be one of ours, misspelt."""
    section = values["section"]
    labels = list(dict.fromkeys(section[labelled & can_do_without]))
    header = (diagnostics.cells.get("section") or diagnostics.declared["section"]).header if labelled.any() else ""
    if len(labels) > limits.MAX_SECTION_LABELS:
        raise UserError(
            f"{diagnostics.path}: the column {header!r} names {len(labels):,} kinds of section, and the limit is "
            f"{limits.MAX_SECTION_LABELS}. If these are designations, name their family, as with --set "
            "section=lipped_c."
        )
    for label in labels:
        near = nearest(categories.SECTIONS, label) or ("plain_angle" if "angle" in label else None)
        if near and near != "sigma":
            what = f"{label!r} is a section of its own. If it is a {near}, name it so"
            diagnostics.note_rows(section == label, "section", "warning", "own_section", what)
    _warn_of_merged_labels(values, labelled & can_do_without, diagnostics)
    reasons: dict[str, str] = {}
    for position in np.flatnonzero(labelled & ~can_do_without).tolist():
        label = section[position]
        if label in _BY_LIP:
            reasons[label] = "say whether it is a {} or a {}, or give a column for its lip D".format(*_BY_LIP[label])
        elif label not in reasons:
            reasons[label] = one_of(categories.SECTIONS, label if len(reasons) < 100 else "") + (
                ". Any other needs its outline, its own loads or a ratio_<name>. If the column holds designations, "
                "name their family, as with --set section=lipped_c"
            )
        diagnostics.reject_row(position, "section", reasons[label])


@np.errstate(all="ignore")  # Rejected rows still hold their zeros.
def lengths_to_factors(values: Values, diagnostics: Diagnostics) -> None:
    """Derive each factor K from its effective length K·L. KL_all serves the axes that have neither."""
    for factor, length in zip(LENGTH_FACTORS, EFFECTIVE_LENGTHS, strict=True):
        K = values[factor]
        why = f"{factor} is given too, and is not this over L. Keep one of the two"
        diagnostics.reject(np.abs(values[length] / values["L"] - K) > 0.02 * K, length, why)
        for name in (length, "KL_all"):
            K[np.isnan(K)] = (values[name] / values["L"])[np.isnan(K)]
            if name in diagnostics.cells:
                diagnostics.cells.setdefault(factor, diagnostics.cells[name])


def _warn_of_merged_labels(values: Values, labelled: Mask, diagnostics: Diagnostics) -> None:
    """Warn where labels that differ in more than case and spacing, such as S and S', come to one section's name."""
    if "section" not in diagnostics.cells or not labelled.any():
        return
    spelt = diagnostics.cells["section"].apply(text_of, object)
    for label in dict.fromkeys(values["section"][labelled]):
        rows = labelled & (values["section"] == label)
        forms = {re.sub(r"[\s_-]", "", text.casefold()): text for text in dict.fromkeys(spelt[rows]) if text}
        if len(forms) > 1:
            listed = " and ".join(map(repr, list(forms.values())[:5]))
            what = f"{listed} are taken as one section, {label}. If they differ, name them apart by letters or digits"
            diagnostics.note_rows(rows, "section", "warning", "own_section", what)
