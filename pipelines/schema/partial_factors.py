"""The tables of EN 1990 Annex D: partial factors, the sensitivities behind them, and the codes side by side."""

from pipelines.schema.common import DATASET, ID, METHOD, MODE, NOTE, SECTION, N
from pipelines.schema.field import Field, TableSchema
from pipelines.schema.phi import BASIS, CAVEAT, PHI_VALUE, PM, POPULATION, VP

V_RT = Field(
    "V_rt",
    "float",
    "",
    "COV of the method's strength from the scatter of fy, E and the dimensions; in a cell, the root mean square.",
)
_FACTORS = (
    Field("b", "float", "", "Least-squares slope of P_u on Pn, Σ P_u·Pn / Σ Pn²."),
    Field("V_delta", "float", "", "COV of the model's error, from the variance of ln(P_u/Pn)."),
    V_RT,
    Field("gamma_M", "float", "", "Characteristic over design resistance, averaged over the columns. Null for n < 4."),
    Field(
        "gamma_M_star",
        "float",
        "",
        "γ_M*, the factor to compare with a Eurocode's: the strength at nominal values over the design resistance, "
        "averaged over the columns. Null for n < 4.",
    ),
    Field("gamma_M_star_by_mean", "float", "", "gamma_M_star with the mean ratio Pm in place of b."),
)

PARTIAL_FACTORS = TableSchema(
    "partial_factors",
    "Partial factors by EN 1990 Annex D, whose equations are written from memory: one row for each data set, main "
    "population, section, mode and method that has ratios.",
    (DATASET, POPULATION, SECTION, MODE, METHOD, N, PM, *_FACTORS, NOTE, CAVEAT),
    key=("dataset", "population", "section", "mode", "method"),
)

CODE_COMPARISON = TableSchema(
    "code_comparison",
    "φ and γ_M* of s100_16_dsm, s100_07_ewm and en1993_1_3, on the columns to which all three give a strength.",
    (DATASET, SECTION, METHOD, BASIS, N, PM, VP, PHI_VALUE, *_FACTORS, NOTE, CAVEAT),
    key=("dataset", "section", "method", "basis"),
)

SENSITIVITIES = TableSchema(
    "sensitivities",
    "How each method's strength follows the basic variables, on a seeded sample of each data set's columns.",
    (
        DATASET,
        ID,
        METHOD,
        Field("e_fy", "float", "", "∂ln Pn/∂ln fy."),
        Field("e_E", "float", "", "∂ln Pn/∂ln E."),
        Field("e_t", "float", "", "∂ln Pn/∂ln t."),
        Field("e_width", "float", "", "∂ln Pn/∂ln w, where the widths w of all walls change together."),
        V_RT,
        Field("nominal_share", "float", "", "Pn at the variables' nominal values, over Pn at their means."),
        NOTE,
    ),
    key=("dataset", "id", "method"),
)
