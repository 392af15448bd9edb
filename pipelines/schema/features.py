"""The table of slendernesses and hole factors."""

from pipelines.schema.common import DATASET, ID
from pipelines.schema.field import Field, TableSchema

FEATURES = TableSchema(
    "features",
    "Slenderness and hole factors of each column with elastic loads. The slendernesses are those without holes.",
    (
        DATASET,
        ID,
        Field("lambda_l", "float", "", "Local slenderness √(Pne/Pcrl)."),
        Field("lambda_d", "float", "", "Distortional slenderness √(Py/Pcrd); null without that mode."),
        Field("lambda_c", "float", "", "Global slenderness √(Py/Pcre); 0 for a braced column."),
        Field(
            "HWF",
            "float",
            "",
            "HWF_nominal, or else hole width / flat width of the holed wall; 0 without holes, null if unknown.",
        ),
        Field("HLF", "float", "", "Hole length / hole width; 0 without holes, null if unknown."),
        Field("HSF", "float", "", "Clear spacing / hole width, at most hsf_cap; 0 without holes, null if unknown."),
        Field("fully_effective", "bool", "", "Local buckling does not lower the DSM strength: lambda_l ≤ 0.776."),
        Field("Ae_over_A", "float", "", "Effective / gross area in s100_07_ewm; 1 if fully effective by that method."),
        Field("Q", "float", "", "Stub column factor of mh16_1: stub_factor, or else that of a stub in the data set."),
        Field("Py_strips_kN", "float", "kN", "Squash load with the perforated strips at t_g. Null without Q."),
        Field("Pcrd_strips_kN", "float", "kN", "Distortional load with the perforated strips at t_d. Null without Q."),
        Field("Pcre_strips_kN", "float", "kN", "Global load with the perforated strips at t_g. Null without Q."),
    ),
    key=("dataset", "id"),
)
