"""The record of each published run, and of its headline figures."""

from pipelines.schema.field import Field, TableSchema
from pipelines.schema.verdicts import SUMMARY

_RUN = Field("run", "text", "", "Name of the run, and of its folder under snapshots/.", required=True)

RUNS = TableSchema(
    "runs",
    "One row per run that this lake has published, oldest first. The last row made this snapshot.",
    (
        _RUN,
        Field("time", "time", "UTC", "When the run was published.", required=True),
        Field("launched_by", "text", "", "What started it: command, schedule, sensor or launchpad.", required=True),
        Field("code_version", "text", "", "Version of dsmcal, then a digest of its source.", required=True),
        Field("settings", "text", "", "The settings in force, as JSON.", required=True),
        Field("input_hashes", "text", "", "SHA-256 of each data set and method module, as JSON.", required=True),
        Field("lake_format", "int", "", "Version of the snapshot's layout.", required=True),
        Field("dagster_run_id", "text", "", "Id of the run in the Dagster UI.", required=True),
    ),
    key=("run",),
)

PHI_HISTORY = TableSchema(
    "phi_history",
    "The rows of summary of every run that this lake has published, oldest first. It outlives retired snapshots.",
    (_RUN, *SUMMARY.fields),
    key=("run", *SUMMARY.key),
)
