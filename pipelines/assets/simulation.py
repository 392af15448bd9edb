"""Nonlinear analysis as a job of its own. It takes hours, so no recalibration starts it: they read what it stored."""

from pathlib import Path

import dagster as dg
from pydantic import Field as Option

from pipelines.project import Project
from pipelines.workers import Workers

STUDIES = ("holdout_study", "perforated_fe", "perforated_study")
SIMULATED = dg.AssetKey("simulated_columns")

simulated_columns = dg.AssetSpec(
    SIMULATED,
    description="Failure loads and modes by nonlinear shell analysis, made by the job simulation or `dsmcal simulate`.",
    group_name="simulation",
    kinds={"python"},
)


class Simulation(dg.Config):
    file: str = Option(description="Input table of the columns to analyse.")
    out: str = Option(description="Folder of the data set to write. Results that it already holds are kept.")


def simulation_job(project: Project) -> dg.JobDefinition:
    @dg.op
    def simulate_columns(context: dg.OpExecutionContext, config: Simulation) -> None:
        """Analyse each column of a table to collapse, and write the results as a data set."""
        from pipelines.simulate.run import simulate

        runtime = project.runtime
        workers = Workers(runtime.workers, runtime.scheduler)
        simulate(Path(config.file), Path(config.out), workers, lambda n, of: context.log.info(f"{n:,} of {of:,}"))
        context.log_event(dg.AssetMaterialization(SIMULATED, metadata={"folder": dg.MetadataValue.path(config.out)}))

    @dg.job(description="Nonlinear collapse analysis of a table of columns. It resumes where it was stopped.")
    def simulation() -> None:
        simulate_columns()

    return simulation
