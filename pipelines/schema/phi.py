"""The table of resistance factors, and the bases that it is computed on."""

from pipelines.schema.common import DATASET, ID, METHOD, MODE, NOTE, SECTION, N
from pipelines.schema.field import Field, TableSchema
from pipelines.schema.predictions import RATIO, UNCHECKED
from pipelines.schema.specimens import DATASETS, P_U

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
    "five of those, rows, and then the scatter between groups is borrowed.",
)
N_GROUPS = Field("n_groups", "int", "", "Number of test programmes (for FE data, cross-sections) among the columns.")
PHI_EMPIRICAL = Field(
    "phi_empirical",
    "float",
    "",
    "Resistance factor with the observed ratios in place of a fitted distribution, and no CP. Null for n < 30.",
)
PHI_WITH_MODEL_ERROR = Field(
    "phi_with_model_error",
    "float",
    "",
    "For FE data with a model error: phi with that error's bias and scatter, by region. Null for other data.",
)
MODEL_ERROR_MARGIN = Field(
    "model_error_margin",
    "float",
    "",
    "Half the 90 % interval of the model's mean error over all tests, as a share of that mean, by a jackknife over "
    "their programmes. 0 for a declared error, which is taken as exact.",
)

PHI = TableSchema(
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
        N_GROUPS,
        Field(
            "correlation",
            "float",
            "",
            "Correlation of P_u with Pn; AISI S100 Chapter K asks for 0.8. Null if either is constant or is missing.",
        ),
        NOTE,
        CAVEAT,
        PHI_EMPIRICAL,
        Field("ratio_p05", "float", "", "The 5 % point of the ratios: the ⌈n/20⌉-th least. Null for n < 30."),
        PHI_WITH_MODEL_ERROR,
        Field(
            "V_borrowed",
            "float",
            "",
            "The coefficient of variation between groups that the interval assumes. Null with five groups or more.",
        ),
        MODEL_ERROR_MARGIN,
        Field(
            "loses_columns",
            "bool",
            "",
            "The method is a cross-validated fit, and gives no strength to some of the columns that its fit predicts.",
        ),
        UNCHECKED,
    ),
    key=("dataset", "population", "section", "mode", "method", "basis"),
)

MODEL_CHECKS = TableSchema(
    "model_checks",
    "Our collapse model against tests: one row for each test of this run that the model was run on.",
    (
        DATASET,
        ID,
        P_U,
        Field("P_fe_kN", "float", "kN", "Peak load of the collapse model; null if it reached none."),
        RATIO,
        NOTE,
    ),
    key=("dataset", "id"),
)

MODEL_ERRORS = TableSchema(
    "model_errors",
    "The error of our collapse model that phi_with_model_error takes in each region. Empty without model_checks.",
    (
        Field("with_holes", "bool", "", "Whether the region is of columns with holes. Null in the row of all tests."),
        Field("slenderness", "text", "", "The region's band of √(Py/Pcrl), or all."),
        Field("n_tests", "int", "", "Number of the region's own tests that have a ratio."),
        N_GROUPS,
        Field("error_mean", "float", "", "Mean of test load over simulated load."),
        Field("error_cov", "float", "", "Coefficient of variation of test load over simulated load."),
        Field("covered", "bool", "", "Whether the region has tests enough; if not, it takes the error of all tests."),
        MODEL_ERROR_MARGIN,
    ),
)

BASES = TableSchema(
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

POPULATIONS = TableSchema(
    "populations",
    "What each population of phi holds.",
    (
        POPULATION,
        Field("definition", "text", "", "The columns that belong to the population."),
        Field("by_mode", "bool", "", "Whether phi divides the population by mode, or has the mode all only."),
    ),
    key=("population",),
)
