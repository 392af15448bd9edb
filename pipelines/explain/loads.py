"""The lines of a sheet that no method changes. A row is one of `specimens` joined to `buckling`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from dsmcore.quantities import SOLVED, WITH_HOLES, column_name
from pipelines.explain.working import Line
from pipelines.schema.buckling import BUCKLING
from pipelines.schema.field import Field
from pipelines.schema.specimens import SPECIMENS
from pipelines.units import Units, split_unit

Row = Mapping[str, Any]

_NOT_INPUTS = ("dataset", "id", "kind", "has_geometry", "has_loads", "group")
_PROPERTIES = [column_name(name) for name, quantity in SOLVED.items() if quantity.unit in ("mm²", "mm⁴", "mm⁶")]
_READINGS = {
    "minimum": "A minimum of the signature curve, at a half-wavelength of {}.",
    "pure_length": "The curve has no minimum for this mode, so it is read at the pure mode's half-wavelength, {}.",
    "blended": "The curve has no clear minimum for this mode. The load lies between that at its minimum and that at "
    "the pure mode's half-wavelength, and is read at {}.",
    "torsional": "The legs turn about their corner, at a half-wavelength of {}.",
    "none": "The section has no such mode.",
    "unsolved": "Not solved.",
    "user": "Your own load.",
}
# What each flag means, by a pattern of its name. Those with no text are told beside their loads.
FLAGS = {
    r"\w+_on_falling_curve": "Read where the curve falls steeply. A longer mode is mixed in, so it is probably low.",
    r"\w+_mixed": "Another kind of mode has the largest share where this load was read.",
    "distortional_between_modes": "Distortion is spread over several modes, and Pcrd is the load of none of them.",
    "stiffener_mode": "A stiffener's own mode could be called local or distortional, and that would change the loads.",
    "shorter_than_Lcrd": "The column is shorter than Lcrd, so Pcrd is sensitive to how well the ends are held.",
    "distortional_member_may_be_high": "In columns this short with a fixed end, our Pcrd has been found too high.",
    "distortional_member_may_be_low": "In cantilevers, our Pcrd has been found too low.",
    "hole_as_long_as_Lcrd": "The rule for holes does not reach this far, so there is no Pcrd_h.",
    "hole_over_half_Lcrd": "The rule has taken over half the wall's bending stiffness, so Pcrd_h is probably low.",
    "buckles_beside_hole": "The steel beside a hole may buckle below all these loads. Check by dsmcal buckle --shell.",
    "rows_of_slots": "With rows of long slots, Pcrl_h and Pcrd_h have been found up to 34 % and 64 % too high.",
    "pattern_above_lone_hole": "These holes give a higher Pcrd_h than one of them alone would.",
    r"\w+_of_smaller_hole": "A smaller hole gives a lower load, which is used.",
    "major_axis_along_web": "K_major acts about the axis along the web. Check that this is the axis meant.",
    "hole_size_unknown": "Without the holes' size there are no loads with holes.",
    r"unused_\w+": "This load of yours does not apply to the column.",
    r"\w+_above_P\w+": "Your load with holes exceeds the load without them.",
    r"holes_not_applied_to_\w+": "We have no such load of our own to take the effect of the holes from.",
    r"\w+_unsolved.*": "The loads that depend on this are absent.",
    r"user_\w+|braced|loads_alone": "",
}


def inputs(row: Row, units: Units) -> list[Line]:
    """What the table gives or the reader assumed. Your own loads are shown with the elastic loads."""
    fields = [f for f in SPECIMENS.fields if f.name not in _NOT_INPUTS and not f.name.endswith("_user_kN")]
    return _lines(row, [f for f in fields if row.get(f.name) is not False], units)


def properties(row: Row, units: Units) -> list[Line]:
    wanted = [name for name in _PROPERTIES if row["perforated"] or name != "Anet_mm2"]
    return _lines(row, [field for field in BUCKLING.fields if field.name in wanted], units)


def _lines(row: Row, fields: Iterable[Field], units: Units) -> list[Line]:
    lines = []
    for field in fields:
        value = row.get(field.name, pd.NA)
        if pd.notna(value):
            if field.type == "float":
                text = units.text(value, field.unit)
                # The first clause of a description says what it is; the rest is about the table.
                about = re.split(r"; |\. ", field.description)[0].rstrip(".") + "."
            else:
                text = "yes" if value is True else str(value)
                about = ""
            lines.append(Line(split_unit(field.name)[0].removesuffix("_deg"), text, about))
    return lines


def elastic_loads(row: Row, K: Iterable[float], units: Units) -> list[Line]:
    """Each load with how it was found, and then any doubts. `K` holds the three effective length factors."""
    flags = [] if pd.isna(row["flags"]) else row["flags"].split("; ")

    def load(name: str) -> str:
        value = row[f"{name}_kN"]
        return "none" if pd.isna(value) else units.text(value, "kN")

    def reading(mode: str, length: str) -> str:
        return _READINGS[row[f"{mode}_rule"]].format(units.text(row[length], "mm"))

    distortional = reading("distortional", "Lcrd_mm")
    if row["distortional_rule"] in ("minimum", "blended", "pure_length") and pd.notna(row["Pcrd_member_kN"]):
        factor = f"{row['Pcrd_member_kN'] / row['Pcrd_signature_kN']:.4g}"
        if row["Pcrd_kN"] == row["Pcrd_member_kN"]:
            distortional += f" That is {load('Pcrd_signature')}, times {factor} for the column's length and ends."
        else:
            distortional += f" The column's length and ends, which would multiply it by {factor}, are left out."
    whole = "The column is braced."
    if pd.isna(row["global_mode"]):
        whole = _READINGS["unsolved"]
    elif row["global_mode"] != "braced":
        whole = f"The lowest global mode is {str(row['global_mode']).replace('_', '-')}, with K = "
        whole += "{:g}, {:g} and {:g} for the major axis, the minor axis and twist.".format(*K)
        whole += f" Minor-axis flexure alone needs {load('Pcr_flexural_minor')}, and twist {load('Pcr_torsional')}."
    how = {"Py": "A·fy.", "Pcrl": reading("local", "Lcrl_mm"), "Pcrd": distortional, "Pcre": whole}
    if row["perforated"]:
        how |= {
            "Pyn": "Anet·fy.",
            "Pcrl_h": f"At most Pcrl, and at most the local load through a hole, {load('Pcrl_net')}.",
            "Pcrd_h": "With the holed flat thinned by (1 − hole_length/Lcrd)^⅓, or by its lost area if the holes are "
            "closer than Lcrd.",
            "Pcre_h": "With the section's properties averaged along the column.",
        }
    lines = []
    for name, text in how.items():
        if f"user_{name}" in flags:
            text = _READINGS["user"]
        elif name in WITH_HOLES and pd.isna(row[f"{name}_kN"]):
            text = ""
        elif name in WITH_HOLES and name != "Pcrl_h" and f"user_{WITH_HOLES[name]}" in flags:
            text = "Your load without holes, lowered in the ratio in which they lower ours."
        lines.append(Line(name, load(name), text))
    for flag in flags:
        meaning = next((text for pattern, text in FLAGS.items() if re.fullmatch(pattern, flag)), "See the manual.")
        if meaning:
            lines.append(Line("doubt", remark=f"{flag}: {meaning}", stressed=True))
    return lines
