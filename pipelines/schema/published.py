"""Published figures beside ours."""

from pipelines.schema.common import NOTE
from pipelines.schema.field import Field, TableSchema

PUBLISHED_CHECKS = TableSchema(
    "published_checks",
    "Figures of the five publications, computed afresh with each publication's own settings. A failed row that is "
    "no known error stops the run.",
    (
        Field("reference", "text", "", "The publication, and its table or section.", required=True),
        Field("quantity", "text", "", "Which figure: its row in the publication, then its name.", required=True),
        Field("published", "float", "", "The figure as printed, in the unit that quantity names.", required=True),
        Field("computed", "float", "", "Our figure. Null, and failed, if it could not be computed."),
        Field("tolerance", "float", "", "Greatest difference that passes, in the unit of the figure.", required=True),
        Field("passed", "bool", "", "Whether computed is within tolerance of published.", required=True),
        Field(
            "known_error",
            "bool",
            "",
            "Whether this is a failure on record, of the size on record, that the note explains. It stops no run.",
            required=True,
        ),
        NOTE,
    ),
    key=("reference", "quantity"),
)
