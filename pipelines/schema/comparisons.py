"""The comparisons that the publications draw, as tables."""

from pipelines.schema.common import DATASET, ID, METHOD, MODE, NOTE, SECTION, N
from pipelines.schema.field import Field, TableSchema
from pipelines.schema.phi import (
    BASIS,
    BETA,
    CAVEAT,
    INTERVAL,
    PHI_HIGH,
    PHI_LOW,
    PHI_VALUE,
    PM,
    POPULATION,
    TARGET_PHI,
    VP,
)
from pipelines.schema.predictions import PREDICTIONS
from pipelines.schema.specimens import SPECIMENS

_PREDICTION = {field.name: field for field in PREDICTIONS.fields}
_BASELINE = Field("baseline", "text", "", "Id of the method that is compared against.")
_CELL = ("dataset", "population", "section")


def _statistics(pattern: str, whose: str) -> tuple[Field, ...]:
    return tuple(
        Field(pattern.format(name), "float", "", f"{name} {whose}.") for name in (PM.name, VP.name, PHI_VALUE.name)
    )


EQUAL_RELIABILITY = (
    Field(
        "design_strength",
        "float",
        "",
        "φ·Pn/P_u, as a geometric mean over the ranking's shared columns, with the method's own φ on them.",
    ),
    Field(
        "like_strongest",
        "bool",
        "",
        "Whether design_strength is shown to be like the greatest among the rules that were not refitted: the 95 % "
        "interval of their difference holds zero, and lies within 5 %. Null under five groups.",
    ),
    Field(
        "clearly_weaker",
        "bool",
        "",
        "Whether design_strength is below that greatest at 95 %. With like_strongest false too, the two are not shown "
        "to differ. Null under five groups.",
    ),
    Field("gain_over_code", "float", "", "design_strength over that of the code's rule (code_rule), less 1."),
    Field("gain_low", "float", "", "Lower end of the 95 % interval of gain_over_code. Null under five groups."),
    Field("gain_high", "float", "", "Upper end of the 95 % interval of gain_over_code. Null under five groups."),
    Field(
        "clearly_better",
        "bool",
        "",
        "Whether gain_over_code is above 0 at 95 %, allowing for the number of rules compared. Null under five groups.",
    ),
    Field(
        "gain_within_limits",
        "float",
        "",
        "gain_over_code on the shared columns within the limits of both rules. Null under 30 of them, for a single "
        "section, and for a population other than all.",
    ),
    Field("gain_empirical", "float", "", "gain_over_code with each rule's phi_empirical. Null in the same cases."),
)

METHOD_RANKING = TableSchema(
    "method_ranking",
    "Methods ranked by Vp on the columns that all of them predict, beside their figures on all their own columns. "
    "Fitted methods take part out of sample only, and only if they give every shared column a strength.",
    (
        DATASET,
        POPULATION,
        SECTION,
        METHOD,
        BASIS,
        Field("Vp_rank", "int", "", "1 for the least Vp; equals share a rank. Null if left out, as the note explains."),
        N,
        PM,
        VP,
        PHI_VALUE,
        TARGET_PHI,
        Field("n_predicted", "int", "", "Number of columns that the method has a ratio for, shared or not."),
        *_statistics("{}_own", "on all n_predicted columns"),
        Field("n_failed", "int", "", "Number of shared columns that the method gives no strength; 0 if it is ranked."),
        Field("n_left_out", "int", "", "Number of columns that have a ratio by some method, and are not shared."),
        Field("sections_left_out", "text", "", "The sections that have ratios, but none of the shared columns."),
        NOTE,
        CAVEAT,
        Field("Vp_rank_low", "int", "", "1 + the number of methods whose Vp is clearly less. Null under five groups."),
        Field("Vp_rank_high", "int", "", "The number of ranked methods, less those whose Vp is clearly greater."),
        Field(
            "like_first",
            "bool",
            "",
            "Whether its Vp is shown to be like the least: the 95 % interval of their difference holds zero, and lies "
            "within a fifth of the least. Null under five groups.",
        ),
        Field(
            "clearly_behind",
            "bool",
            "",
            "Whether its Vp is above the least at 95 %. With like_first false too, the two are not shown to differ. "
            "Null under five groups.",
        ),
        *EQUAL_RELIABILITY,
    ),
    key=(*_CELL, "method", "basis"),
)

METHOD_PAIRS = TableSchema(
    "method_pairs",
    "One method against another on the columns that both predict: every pair for the sections all and "
    "all_but_angles, and the pairs that the publications compare for each section and observed mode.",
    (
        DATASET,
        POPULATION,
        SECTION,
        MODE,
        METHOD,
        _BASELINE,
        BASIS,
        N,
        PM,
        VP,
        PHI_VALUE,
        *_statistics("{}_baseline", "of the baseline on the same columns"),
        Field("phi_over_baseline", "float", "", "phi over phi_baseline."),
        NOTE,
        CAVEAT,
    ),
    key=(*_CELL, "mode", "method", "baseline", "basis"),
)

HOLE_EFFECT = TableSchema(
    "hole_effect",
    "Perforated against plain columns, from the programmes (for FE data, cross-sections) that have both of a section.",
    (
        DATASET,
        SECTION,
        MODE,
        METHOD,
        BASIS,
        Field("n_perforated", "int", "", "Number of columns with holes."),
        *_statistics("{}_perforated", "of the columns with holes"),
        Field("n_non_perforated", "int", "", "Number of columns without holes."),
        *_statistics("{}_non_perforated", "of the columns without holes"),
        Field("phi_over_non_perforated", "float", "", "phi_perforated over phi_non_perforated."),
        NOTE,
        CAVEAT,
    ),
    key=("dataset", "section", "mode", "method", "basis"),
)

MODE_AGREEMENT = TableSchema(
    "mode_agreement",
    "How often each limit state governs among the columns of each observed mode.",
    (
        DATASET,
        METHOD,
        MODE,
        _PREDICTION["limit_state"],
        N,
        Field("share_of_mode", "float", "", "n over the number of columns of this mode that have a limit state."),
        Field("agrees", "bool", "", "Whether the limit state is the observed mode or a part of it."),
    ),
    key=("dataset", "method", "mode", "limit_state"),
)

LEAST_PHI = TableSchema(
    "least_phi",
    "The mode with the least phi for each section, among the modes with at least three columns.",
    (
        DATASET,
        POPULATION,
        SECTION,
        METHOD,
        BASIS,
        Field("among", "text", "", "Which modes were compared: observed_modes or limit_states."),
        MODE,
        N,
        PM,
        VP,
        PHI_VALUE,
        PHI_LOW,
        PHI_HIGH,
        TARGET_PHI,
        NOTE,
        CAVEAT,
    ),
    key=(*_CELL, "method", "basis", "among"),
)

LIMIT_STATE_FACTORS = TableSchema(
    "limit_state_factors",
    "RP10-5's proposal of one factor for each limit state, min(0.80·Pne, 0.90·Pnl, 0.95·Pnd) with 0.80 on effective "
    "widths, beside a single factor on the same columns. Without angles; LRFD bases only. mode is the limit state "
    "that governs the factored strength.",
    (
        DATASET,
        POPULATION,
        MODE,
        METHOD,
        BASIS,
        N,
        Field("proposed_phi", "float", "", "The factor proposed for this limit state. Null for the mode all."),
        Field("beta_proposed", "float", "", "First-order reliability index that the proposed factors achieve."),
        TARGET_PHI,
        BETA,
        Field("strength_gain", "float", "", "Mean of the proposed design strength over target_phi·Pn, less 1."),
        NOTE,
        CAVEAT,
    ),
    key=("dataset", "population", "mode", "method", "basis"),
)

OUTLIERS = TableSchema(
    "outliers",
    "The columns furthest from their prediction: up to ten on each side of 1, for each data set and method.",
    (
        DATASET,
        METHOD,
        Field("side", "text", "", "over_predicted (a ratio below 1, the unsafe side) or under_predicted."),
        Field("place", "int", "", "1 for the furthest on this side."),
        ID,
        SECTION,
        MODE,
        _PREDICTION["ratio"],
        _PREDICTION["limit_state"],
        _PREDICTION["in_scope"],
    ),
    key=("dataset", "method", "side", "place"),
)

ROLLED_CODES = TableSchema(
    "rolled_codes",
    "Juing's three codes side by side, for every I section that EN 1993-1-1 or BS 5950 gives a strength.",
    (
        DATASET,
        ID,
        Field("Pn_dsm_kN", "float", "kN", "Nominal strength by the Direct Strength Method (s100_16_dsm)."),
        Field("Pn_bs5950_kN", "float", "kN", "Nominal strength by BS 5950."),
        Field("Pn_en1993_kN", "float", "kN", "Nominal strength by EN 1993-1-1."),
        Field("dsm_over_bs5950", "float", "", "Pn_dsm_kN over Pn_bs5950_kN."),
        Field("dsm_over_en1993", "float", "", "Pn_dsm_kN over Pn_en1993_kN."),
        Field("bs5950_over_en1993", "float", "", "Pn_bs5950_kN over Pn_en1993_kN."),
        NOTE,
    ),
    key=("dataset", "id"),
)

_R949_TABLE = Field("r949_table", "int", "", "Number of the table of R949 that prints the cell.")
_MODE_OF = Field(
    "mode_of",
    "text",
    "",
    "Whose mode sorts our columns: parent (the data set's parent_mode, that of the column without holes) or own.",
)

R949_COMPARISON = TableSchema(
    "r949_comparison",
    "Each cell that R949 prints, beside the same cell of a simulated data set with holes, on basis r949 and on "
    "R949's five sections. The two studies share their methods, not their columns.",
    (
        DATASET,
        POPULATION,
        SECTION,
        MODE,
        METHOD,
        N,
        PM,
        VP,
        PHI_VALUE,
        PHI_LOW,
        PHI_HIGH,
        INTERVAL,
        _R949_TABLE,
        Field("r949_n", "int", "", "n as R949 prints it."),
        *_statistics("r949_{}", "as R949 prints it"),
        NOTE,
        CAVEAT,
        _MODE_OF,
    ),
    key=(*_CELL, "mode", "method"),
)

R949_DIFFERENCES = TableSchema(
    "r949_differences",
    "R949's tables of differences between methods, for a simulated data set with holes and for R949's own, on basis "
    "r949. Ours are on the columns that both methods predict; R949's are worked out from its printed cells.",
    (
        DATASET,
        _R949_TABLE,
        POPULATION,
        SECTION,
        MODE,
        METHOD,
        _BASELINE,
        N,
        *_statistics("{}_change", "of the method over that of the baseline, less 1"),
        *_statistics("r949_{}_change", "of the method over that of the baseline, less 1, in R949"),
        _MODE_OF,
        NOTE,
        CAVEAT,
    ),
    key=("dataset", "r949_table", "section", "mode"),
)

MOST_GROUPS = 300

GROUP_MEANS = TableSchema(
    "group_means",
    f"The mean ratio of each test programme (for FE data, cross-section), for a data set's {MOST_GROUPS} largest. "
    "Angles are left out unless the method predicts nothing else.",
    (
        DATASET,
        METHOD,
        next(field for field in SPECIMENS.fields if field.name == "group"),
        N,
        PM,
        Field("Pm_low", "float", "", "Lower end of Student's 90 % interval of Pm, from the group's own scatter."),
        Field("Pm_high", "float", "", "Upper end of that interval. Both are null for a single column."),
    ),
    key=("dataset", "method", "group"),
)
