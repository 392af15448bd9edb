"""What was read: the tables specimens, rejects, notices and datasets."""

from pipelines.fields.inputs import INPUTS
from pipelines.fields.record import InputField
from pipelines.schema.common import DATASET, ID, MODE, SECTION, N
from pipelines.schema.field import Field, TableSchema, Type

OUR_MODEL = "dsmcal"

FILE = Field("file", "text", "", "Name of the input file.", required=True)
ROW = Field("row", "int", "", "Row of the input file as a spreadsheet numbers it; in a Parquet file, counted from 1.")
KIND = Field("kind", "text", "", "test or fe, as dataset.toml declares; null keeps the data set out of the pools.")
FIELD = Field("field", "text", "", "Header of the input column concerned, as the file writes it.")
CELL = Field("cell", "text", "", "What the input holds in that row and column.")
REASON = Field(
    "reason",
    "text",
    "",
    "Why, in words. For a rejected row: its every fault, by file, row, column and value.",
    required=True,
)


def _column(spec: InputField) -> Field:
    """The column of `specimens` that stores an input field."""
    shared = {"section": SECTION, "mode": MODE}
    if spec.name in shared:
        return shared[spec.name]
    type: Type = "float" if spec.numeric else "bool" if spec.kind == "boolean" else "text"
    return Field(spec.column, type, spec.unit, spec.description, required=spec.name == "perforated")


P_U = _column(INPUTS["P_u"])


SPECIMENS = TableSchema(
    "specimens",
    "One row per column that was read. Its ratio_<name> columns and the data sets' own follow those listed here.",
    (
        DATASET,
        ID,
        FILE,
        ROW,
        KIND,
        *(_column(spec) for spec in INPUTS.values() if spec.stored and spec.name != "id"),
        Field("has_geometry", "bool", "", "Has all that an analysis needs.", required=True),
        Field(
            "has_loads",
            "bool",
            "",
            "Brings its own squash load and elastic loads, so that it gets strengths even with no geometry. A row with "
            "neither counts through its ratios only.",
        ),
        Field(
            "group",
            "text",
            "",
            "What is left out together in a jackknife or a cross-validation: the test programme (the data set, for a "
            "row with no source), or for kind fe the cross-section.",
            required=True,
        ),
    ),
    key=("dataset", "id"),
    open_ended=True,
)

REJECTS = TableSchema(
    "rejects",
    "One row per input row that was not used. field and cell are those of its first fault.",
    (
        DATASET,
        FILE,
        ROW,
        ID,
        FIELD,
        CELL,
        REASON,
    ),
    key=("dataset", "id"),
)

NOTICES = TableSchema(
    "notices",
    "What is unlikely in the input, what was assumed, and how it was read. With no row: about n rows, or the file.",
    (
        DATASET,
        FILE,
        ROW,
        ID,
        Field("level", "text", "", "warning (check this), assumed (a default or a guess) or note.", required=True),
        Field("topic", "text", "", "What the notice is about, as a fixed word to filter by.", required=True),
        FIELD,
        CELL,
        N,
        Field("message", "text", "", "The notice in full.", required=True),
    ),
)

DATASETS = TableSchema(
    "datasets",
    "One row per data set of the run.",
    (
        DATASET,
        Field("title", "text", "", "A short name for sentences and charts; null if the data set's name serves."),
        KIND,
        Field("credit", "text", "", "Whose data it is."),
        Field("caveat", "text", "", "What must be said beside any φ that is recomputed from this data set."),
        Field("rows_read", "int", "", "Rows below the header that are not empty.", required=True),
        Field("rows_used", "int", "", "Rows in specimens.", required=True),
        Field("rows_rejected", "int", "", "Rows in rejects.", required=True),
        Field(
            "sha256",
            "text",
            "",
            "SHA-256 of its tables, dataset.toml, flags and sections from files, joined.",
            required=True,
        ),
        Field(
            "model_error",
            "text",
            "",
            "The source of an FE model's error: declared (in dataset.toml), or dsmcal (the table model_errors).",
        ),
        Field("model_error_mean", "float", "", "Declared mean of test load over simulated load."),
        Field("model_error_cov", "float", "", "Declared coefficient of variation of test load over simulated load."),
    ),
    key=("dataset",),
)

TABLES = (SPECIMENS, REJECTS, NOTICES, DATASETS)
