"""The tables of design methods and their predictions."""

from pipelines.schema.common import DATASET, ID, METHOD, NOTE, SCOPE
from pipelines.schema.field import Field, TableSchema

RATIO = Field("ratio", "float", "", "Failure load / nominal strength, P_u/Pn; in model_checks, P_u/P_fe.")
UNCHECKED = Field(
    "unchecked",
    "bool",
    "",
    "Out of scope only because the method's limits cannot be checked. In phi, this holds for every column of the row.",
    required=True,
)

METHODS = TableSchema(
    "methods",
    "One row for each design method of the run.",
    (
        METHOD,
        Field(
            "origin",
            "text",
            "",
            "built_in; user (from method_modules); ratio (a ratio_<name> column of the data); fitted (to each data "
            "set); or cross_validated (fitted without the group of the column that it predicts).",
            required=True,
        ),
        Field("description", "text", "", "What the method computes."),
        Field("citation", "text", "", "Where the method comes from.", required=True),
        SCOPE,
        Field("limits", "text", "", "The reasons for which a column gets a strength but is out of scope."),
        Field("no_rule", "text", "", "The reasons, besides unknown inputs, for which a column gets no strength."),
        Field(
            "unconfirmed",
            "bool",
            "",
            "Some of the method could not be checked against its source. The citation says which part.",
            required=True,
        ),
    ),
    key=("method",),
)

PREDICTIONS = TableSchema(
    "predictions",
    "One row for each column and design method.",
    (
        DATASET,
        ID,
        METHOD,
        Field("Pn_kN", "float", "kN", "Nominal strength; null where the method has no rule, and the note says why."),
        RATIO,
        Field(
            "limit_state",
            "text",
            "",
            "The limit state that governs: local, distortional or global. Null if the method names none.",
        ),
        Field(
            "in_scope",
            "bool",
            "",
            "The method applies, and the column is within its limits. For a ratio_<name> column, whose limits are "
            "unknown, it says only that the ratio is given.",
            required=True,
        ),
        NOTE,
        UNCHECKED,
    ),
    key=("dataset", "id", "method"),
)
