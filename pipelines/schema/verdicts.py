"""The answer: whether each rule meets its target, and where it falls short."""

from pipelines.schema.common import DATASET, METHOD, NOTE, SCOPE, SECTION, N
from pipelines.schema.comparisons import EQUAL_RELIABILITY
from pipelines.schema.field import Field, TableSchema
from pipelines.schema.phi import (
    BASIS,
    CAVEAT,
    INTERVAL,
    MODEL_ERROR_MARGIN,
    N_GROUPS,
    PHI,
    PHI_EMPIRICAL,
    PHI_HIGH,
    PHI_LOW,
    PHI_VALUE,
    PHI_WITH_MODEL_ERROR,
    PM,
    TARGET_PHI,
    VP,
)
from pipelines.schema.specimens import REASON

# What a region may be stated in. A proportion is of the dimensions as the data set gives them, and no lip measures 0.
REGION_FEATURES = ("lambda_l", "lambda_d", "lambda_c", "HWF", "HLF", "HSF")
REGION_PROPORTIONS = ("H/t", "B/t", "D/t", "H/B", "D/B")
REGION_LABELS = ("section", "holes", "ends")


STANDINGS = {
    ("meets", "meets"): "meets",
    ("unknown", "meets"): "probably meets",
    ("unknown", None): "in doubt",
    ("unknown", "short"): "probably falls short",
    ("short", "short"): "falls short",
}
"""The columns `verdict` and `leans` together in words, from best to worst."""


LIKELY_MEANS = (0.05, 20)


def is_likely(Pm: float) -> bool:
    """No rule's mean ratio is further from 1 than this, unless its strengths are in the wrong unit."""
    return LIKELY_MEANS[0] < Pm < LIKELY_MEANS[1]


def region_expression(name: str) -> str:
    """A variable of a region in SQL, over the columns of the view `results`."""
    if name in REGION_PROPORTIONS:
        top, bottom = name.split("/")
        return f"{'coalesce(D_mm, 0)' if top == 'D' else f'{top}_mm'} / {bottom}_mm"
    return {"holes": "if(perforated, 'yes', 'no')", "ends": "coalesce(ends, 'unknown')"}.get(name, name)


_FIGURES = (
    N,
    N_GROUPS,
    PM,
    VP,
    PHI_VALUE,
    PHI_LOW,
    PHI_HIGH,
    INTERVAL,
    PHI_EMPIRICAL,
    PHI_WITH_MODEL_ERROR,
    MODEL_ERROR_MARGIN,
    TARGET_PHI,
)
_VERDICT = Field(
    "verdict",
    "text",
    "",
    "meets or short: the whole interval lies on that side of the target, and neither the observed ratios nor the "
    "model's error gainsay it. Otherwise unknown. A weak region never meets.",
    required=True,
)
_REGION = Field(
    "region",
    "text",
    "",
    "A weak region, as in HWF > 0.6 and section = hat. In verdicts, the first whose φ is below the verdict's.",
)
_LEANS = Field("leans", "text", "", "meets or short if every estimate of φ says so, whatever the interval. Else null.")
_CORRELATION = next(field for field in PHI.fields if field.name == "correlation")

SUMMARY = TableSchema(
    "summary",
    "The table to start from: φ of each method on each data set, on the main basis. Like the verdict, it counts the "
    "columns within the method's limits, and the scope all is the figure that the verdict quotes.",
    (
        DATASET,
        METHOD,
        SCOPE,
        N,
        PM,
        VP,
        PHI_VALUE,
        PHI_LOW,
        PHI_HIGH,
        _VERDICT,
        _LEANS,
        TARGET_PHI,
        BASIS,
        NOTE,
    ),
    key=("dataset", "method", "scope"),
)

WEAK_REGIONS = TableSchema(
    "weak_regions",
    "Where a method is unsafe: regions that are short of the target and worse than the rest, each found on half of the "
    "programmes or cross-sections and confirmed on the others. The figures take both halves. Angles are left out "
    "unless the method predicts nothing else, and a fit is searched through its cross-validated fit (_cv).",
    (
        DATASET,
        METHOD,
        BASIS,
        _REGION,
        SECTION,
        Field("region_rank", "int", "", "1 for the method's most marked region."),
        *_FIGURES,
        _VERDICT,
        Field("n_in_scope", "int", "", "Number of the region's columns within the method's limits; null if unknown."),
        Field("phi_in_scope", "float", "", "phi of the region's columns within the method's limits."),
        Field("phi_elsewhere", "float", "", "phi of the columns searched that lie in none of the method's regions."),
        Field("region_sql", "text", "", "The region as a condition on the view results."),
        Field("region_json", "text", "", "The region as a list of [variable, sign, value]."),
        NOTE,
        CAVEAT,
    ),
    key=("dataset", "method", "basis", "region"),
)

VERDICTS = TableSchema(
    "verdicts",
    "Whether each method meets its target φ on each data set. The figures from n to target_phi are those of the "
    "columns within its limits, or of all where its limits are unknown. Angles stand apart unless it predicts nothing "
    "else.",
    (
        DATASET,
        METHOD,
        BASIS,
        _VERDICT,
        _LEANS,
        Field("verdict_beyond", "text", "", "The verdict beyond the method's limits. Null without such columns."),
        REASON,
        SECTION,
        *_FIGURES,
        Field("n_beyond", "int", "", "Number of columns beyond the method's limits."),
        Field("phi_beyond", "float", "", "phi of the columns beyond the method's limits."),
        Field("n_angles", "int", "", "Number of angles that stand apart."),
        Field("phi_angles", "float", "", "phi of the angles that stand apart."),
        Field("phi_empirical_angles", "float", "", "phi_empirical of the angles that stand apart."),
        _REGION,
        Field("n_shared", "int", "", "Number of columns that the ranked methods share. Null if it is not ranked."),
        Field("phi_shared", "float", "", "phi on the shared columns, which design_strength rests on."),
        *EQUAL_RELIABILITY,
        Field(
            "strongest",
            "bool",
            "",
            "Whether it is the one rule with the greatest design_strength. Supplied ratios take no part. Nor do "
            "refits, but for the cross-validated fit that stands for dsmcal_1. Among equals the code's rule is first.",
        ),
        Field(
            "disagrees_with",
            "text",
            "",
            "The data sets of the other kind (tests or simulations) whose φ, with any model error, lies on the other "
            "side of the target, and whose interval does not overlap this one. "
            "A φ that the observed ratios gainsay does not count.",
        ),
        CAVEAT,
        _CORRELATION,
        Field(
            "limits_unchecked",
            "bool",
            "",
            "Whether the method's limits could be checked on no column, so that the verdict is on all of them.",
        ),
    ),
    key=("dataset", "method", "basis"),
)
