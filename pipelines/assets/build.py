"""Put the assets, jobs, schedule and sensor of a project together."""

import logging

import dagster as dg

from pipelines.assets import automation, publish, simulation
from pipelines.assets.calibration import ASSETS
from pipelines.assets.inputs import input_specs
from pipelines.assets.io_manager import IO_MANAGER, ResultIOManager
from pipelines.assets.resources import SettingsOverrides, run_resource
from pipelines.assets.sources import READING, ingest_assets
from pipelines.assets.table_asset import assets_of
from pipelines.errors import UserError
from pipelines.lake.manifest import code_version
from pipelines.project import Project
from pipelines.workers import Workers

STEPS = [declared.step for declared in (READING, *ASSETS)]


def build_definitions(project: Project, started: Workers | None = None) -> dg.Definitions:
    """All of a project's Dagster definitions.

    A run starts workers of its own, unless it is given some that are `started`.
    """
    runtime = project.runtime
    try:
        sources = project.sources()
    except UserError as error:
        # The job must still load: then the next run fails with this message, in plain sight, instead of never starting.
        logging.getLogger("dsmcal").warning("%s", error)
        sources = []
    return dg.Definitions(
        assets=[
            simulation.simulated_columns,
            *input_specs(sources),
            ingest_assets(sources),
            *map(assets_of, ASSETS),
            publish.snapshot_asset(code_version(), automation.freshness(runtime)),
        ],
        jobs=[automation.recalibration, simulation.simulation_job(project)],
        schedules=[automation.schedule(runtime)],
        sensors=[automation.sensor(project), automation.version_sensor(project), automation.failure_sensor(project)],
        resources={
            "settings": SettingsOverrides(),
            "run": run_resource(project, STEPS, started),
            IO_MANAGER: ResultIOManager(project),
        },
        # Heavy assets spread their own work, and a process for each asset would take longer than the work itself.
        executor=dg.in_process_executor,
    )
