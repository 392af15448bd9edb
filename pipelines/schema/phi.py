"""The table of resistance factors, and the bases that it is computed on."""

from pipelines.schema.common import DATASET, METHOD, MODE, NOTE, SECTION, N
from pipelines.schema.field import Field, Table
from pipelines.schema.specimens import DATASETS

CAVEAT = next(field for field in DATASETS.fields if field.name == "caveat")
POPULATION = Field(
    "population",
    "text",
    "",
    "Which columns of the data set: all, perforated, non_perforated, in_scope or another of the table populations.",
)
BASIS = Field("basis", "text", "", "Load factors and target reliability, as in the table bases.")
PM = Field("Pm", "float", "", "Mean of the ratios P_u/Pn.")
VP = Field("Vp", "float", "", "Coefficient of variation of the ratios P_u/Pn, with n − 1.")
PHI_VALUE = Field("phi", "float", "", "Resistance factor by the first-order formula. Null for n < 3.")
PHI_LOW = Field("phi_low", "float", "", "Lower end of the 90 % jackknife interval of phi.")
PHI_HIGH = Field("phi_high", "float", "", "Upper end of the 90 % jackknife interval of phi.")
TARGET_PHI = Field("target_phi", "float", "", "The resistance factor that the run aims at on this basis.")
BETA = Field("beta", "float", "", "First-order reliability index that a design with target_phi achieves.")
INTERVAL = Field(
    "interval",
    "text",
    "",
    "What the jackknife left out in turn: groups (test programmes; for FE data, cross-sections) or, with fewer than "
    "five of those, rows, which ignores differences between laboratories.",
)

PHI = Table(
    "phi",
    "Resistance factors: one row for each data set, population, section, mode, method and basis that has ratios.",
    (
        DATASET,
        POPULATION,
        SECTION,
        MODE,
        METHOD,
        BASIS,
        N,
        PM,
        VP,
        Field("ratio_min", "float", "", "Least ratio P_u/Pn."),
        Field("ratio_max", "float", "", "Greatest ratio P_u/Pn."),
        BETA,
        PHI_VALUE,
        PHI_LOW,
        PHI_HIGH,
        Field("phi_lognormal", "float", "", "Resistance factor for a lognormal resistance and a lognormal load."),
        Field("phi_form", "float", "", "Resistance factor by FORM, with a normal dead load and a Gumbel live load."),
        TARGET_PHI,
        Field("omega", "float", "", "Safety factor for allowable strength design, 1.6/phi. On basis aisi_lrfd only."),
        INTERVAL,
        Field("n_groups", "int", "", "Number of test programmes (for FE data, cross-sections) among the columns."),
        Field(
            "correlation",
            "float",
            "",
            "Correlation of P_u with Pn; AISI S100 Chapter K asks for 0.8. Null if either is constant or is missing.",
        ),
        NOTE,
        CAVEAT,
    ),
    key=("dataset", "population", "section", "mode", "method", "basis"),
)

BASES = Table(
    "bases",
    "The constants of each basis of the run.",
    (
        BASIS,
        Field("gamma_dead", "float", "", "Load factor on dead load."),
        Field("gamma_live", "float", "", "Load factor on live load."),
        Field("dead_to_live", "float", "", "Nominal dead load over nominal live load."),
        Field("target_beta", "float", "", "Reliability index that phi is calibrated to."),
        TARGET_PHI,
        Field("C_phi", "float", "", "Calibration coefficient: factored load over mean load."),
        Field("VQ", "float", "", "Coefficient of variation of the load."),
        Field("small_sample", "bool", "", "Whether Vp² is multiplied by the correction CP."),
        Field("least_Vp", "float", "", "Floor on Vp."),
        Field("Mm", "float", "", "Mean of the material factor."),
        Field("VM", "float", "", "Coefficient of variation of the material factor."),
        Field("Fm", "float", "", "Mean of the fabrication factor."),
        Field("VF", "float", "", "Coefficient of variation of the fabrication factor."),
        Field("lsd", "bool", "", "Whether this is a basis of limit states design."),
    ),
    key=("basis",),
)

POPULATIONS = Table(
    "populations",
    "What each population of phi holds.",
    (
        POPULATION,
        Field("definition", "text", "", "The columns that belong to the population."),
        Field("by_mode", "bool", "", "Whether phi divides the population by mode, or has the mode all only."),
    ),
    key=("population",),
)
