"""The tables of design methods, their predictions and their fitted constants."""

from pipelines.schema.common import DATASET, ID, METHOD, NOTE, N
from pipelines.schema.field import Field, Table

METHODS = Table(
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
        Field("scope", "text", "", "The columns that the method is meant for.", required=True),
        Field("limits", "text", "", "The reasons for which a column gets a strength but is out of scope."),
        Field("no_rule", "text", "", "The reasons, besides unknown inputs, for which a column gets no strength."),
    ),
    key=("method",),
)

FEATURES = Table(
    "features",
    "Slenderness and hole factors of each column with geometry. The slendernesses are those without holes.",
    (
        DATASET,
        ID,
        Field("lambda_l", "float", "", "Local slenderness √(Pne/Pcrl)."),
        Field("lambda_d", "float", "", "Distortional slenderness √(Py/Pcrd); null without that mode."),
        Field("lambda_c", "float", "", "Global slenderness √(Py/Pcre)."),
        Field("HWF", "float", "", "Hole width / flat width of the holed wall; 0 without holes, null if unknown."),
        Field("HLF", "float", "", "Hole length / hole width; 0 without holes, null if unknown."),
        Field("HSF", "float", "", "Clear spacing / hole width, at most hsf_cap; 0 without holes, null if unknown."),
        Field("fully_effective", "bool", "", "Local buckling does not lower the DSM strength: lambda_l ≤ 0.776."),
        Field("Ae_over_A", "float", "", "Effective / gross area in s100_07_ewm; 1 if fully effective by that method."),
    ),
    key=("dataset", "id"),
)

PREDICTIONS = Table(
    "predictions",
    "One row for each column and design method.",
    (
        DATASET,
        ID,
        METHOD,
        Field("Pn_kN", "float", "kN", "Nominal strength; null where the method has no rule, and the note says why."),
        Field("ratio", "float", "", "Failure load / nominal strength, P_u/Pn."),
        Field("limit_state", "text", "", "The limit state that governs: local, distortional or global."),
        Field(
            "in_scope",
            "bool",
            "",
            "The method applies, and the column is within its limits. For a ratio_<name> column, whose limits are "
            "unknown, it says only that the ratio is given.",
            required=True,
        ),
        NOTE,
    ),
    key=("dataset", "id", "method"),
)

FITS = Table(
    "fits",
    "The constants fitted to each data set. A fit that was not made has one row, whose note says why.",
    (
        DATASET,
        METHOD,
        Field("applies_to", "text", "", "all; or stiffened_c and other, where the two have constants of their own."),
        Field("term", "text", "", "What a constant of F1 multiplies; for a curve, the constant's name."),
        Field("symbol", "text", "", "The constant's letter in the method's equation."),
        Field("value", "float", "", "The constant as used, after scaling; null if its term was dropped."),
        Field("std_error", "float", "", "Its standard error, scaled alike. The columns are taken as independent."),
        Field("t_ratio", "float", "", "value / std_error."),
        Field("scale", "float", "", "The factor on the least-squares constants that brings φ to the target."),
        N,
        Field("folds", "int", "", "Number of fits behind the method's _cv twin; null if it has none."),
        NOTE,
    ),
    key=("dataset", "method", "applies_to", "term"),
)
