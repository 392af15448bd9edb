"""What a name in a study file stands for: an input field, an option of the simulation, or the user's own variable."""

from __future__ import annotations

from dataclasses import dataclass

from pipelines.columns import SHAPE_COLUMNS
from pipelines.errors import UserError, closest
from pipelines.fields.header_match import match_header
from pipelines.fields.inputs import INPUTS, OWN_LOADS, InputField
from pipelines.simulate.fields import OPTIONS
from pipelines.units import UNITS

OF_THE_SECTION = ("Lcrl_mm", "Lcrd_mm", "A_mm2", "I1_mm4", "I2_mm4")
"""Computed from the cross-section alone, so that any expression may use them."""

OF_THE_COLUMN = (*(f"{load}_kN" for load in OWN_LOADS), "lambda_l", "lambda_d", "lambda_c", "HWF", "HLF", "HSF")
"""Computed from the finished column, so that only `keep` may use them."""

HIDDEN_PREFIX = "_"
"""Begins the name of a variable that is left out of the table."""

RESULTS = ("P_u", "mode", *OWN_LOADS)
"""Input fields that hold what is known of one real column. A plan has none."""


@dataclass(frozen=True)
class StudyColumn:
    """What a name in a study file stands for. `field` is None for a variable.

    `column` is its name in mm, MPa and kN, and `factor` takes a value from the unit it was written in to those.
    """

    column: str
    factor: float = 1.0
    is_text: bool = False
    field: str | None = None

    @property
    def is_variable(self) -> bool:
        return self.field is None


def column_of(spec: InputField) -> str:
    """The name of an input field with its stored unit, if it has one, as in `t_mm`."""
    return "_".join([spec.name, *list(spec.units)[:1]])


SECTION_COLUMNS = frozenset(
    column_of(INPUTS[name]) for name in (*SHAPE_COLUMNS, "r_inner", "section_file", "section_file_unit", "nu")
)
"""All that the elastic half-wavelengths depend on."""

KNOWN = (*(column_of(spec) for spec in INPUTS.values() if spec.name not in RESULTS), *OPTIONS)
"""What a plan can give, in the order of its table."""


def quantity_of(name: str, *, guess: bool = False) -> StudyColumn:
    """What a name stands for. With `guess`, a header such as "Web depth (mm)" is read as any table's would be."""
    if name.startswith(HIDDEN_PREFIX):
        return StudyColumn(name)
    if name in OPTIONS:
        return StudyColumn(name, is_text=name == "mesh_extent", field=name)
    match = match_header(name)
    if match and match.spec.name in INPUTS and (guess or not match.guessed):
        spec = match.spec
        if not match.fits:
            raise UserError(f"{name} needs {'its' if spec.units else 'no'} unit: write {column_of(spec)}")
        return StudyColumn(column_of(spec), match.factor, not spec.numeric, spec.name)
    stem, _, unit = name.rpartition("_")
    if unit in UNITS["length"] and f"{stem}_mm" in OPTIONS:
        return StudyColumn(f"{stem}_mm", UNITS["length"][unit], field=f"{stem}_mm")
    if unit in UNITS["length"] and f"{stem}_mm" in OF_THE_SECTION:
        return StudyColumn(f"{stem}_mm", UNITS["length"][unit])
    return StudyColumn(name)


def guessed_field(name: str) -> str | None:
    """The field that a name which is none may have been meant as."""
    match = match_header(name)
    if match and match.spec.name in INPUTS and match.spec.name != "id":
        return column_of(match.spec)
    return closest(name, (*KNOWN, "samples", "sections", "keep"))
