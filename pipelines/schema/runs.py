"""The record of each published run."""

from pipelines.schema.field import Field, Table

RUNS = Table(
    "runs",
    "One row per run that this lake has published, oldest first. The last row made this snapshot.",
    (
        Field("run", "text", "", "Name of the run, and of its folder under snapshots/.", required=True),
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
