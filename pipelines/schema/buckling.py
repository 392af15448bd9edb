"""The table of section properties and elastic buckling loads."""

from dsmcore.quantities import SOLVED, UNIT_OF, column_name, table_unit
from pipelines.schema.common import DATASET, ID
from pipelines.schema.field import Field, TableSchema, Type


def _field(name: str) -> Field:
    kind: Type = "float" if name in UNIT_OF else "text"
    return Field(column_name(name), kind, table_unit(name)[0], SOLVED[name].description)


BUCKLING = TableSchema(
    "buckling",
    "Section properties and elastic buckling loads: one row for each column with geometry, or with its own loads.",
    (
        DATASET,
        ID,
        *map(_field, SOLVED),
        Field(
            "local_rule",
            "text",
            "",
            "Where Pcrl_kN comes from: minimum (of the signature curve), pure_length (the curve at the pure mode's "
            "half-wavelength), blended (between the two, where the minimum is not clear), torsional (a plain angle's "
            "legs turning about their corner), user, or unsolved.",
        ),
        Field(
            "distortional_rule",
            "text",
            "",
            "Where Pcrd_kN comes from: minimum, pure_length, blended, user, none (the section has no such mode), "
            "or unsolved.",
        ),
        Field(
            "flags",
            "text",
            "",
            "Doubts about the row's elastic loads, and why any is absent, separated by semicolons. Null if none.",
        ),
    ),
    key=("dataset", "id"),
)
