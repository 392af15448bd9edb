"""What the assets of one run share: its settings, its data sets, and the snapshot that it is building."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path

import dagster as dg
from pydantic import Field as Option

from pipelines.assets.history import adopt_run, prune_history
from pipelines.assets.inputs import new_versions, versions_with_strays
from pipelines.engine.engine import Engine
from pipelines.engine.step import Progress, Step
from pipelines.engine.table_files import TableFiles
from pipelines.engine.unchanged import mark_stale
from pipelines.lake.transaction import Transaction, transaction
from pipelines.operation.notifications import report_killed_run
from pipelines.operation.strays import stray_warnings, without_strays
from pipelines.project import Project
from pipelines.settings import RuntimeSettings, Settings
from pipelines.stages.phi.bases import bases_of
from pipelines.terminal import progress_bar, say
from pipelines.workers import Workers

LAUNCHED_BY = "dsmcal/launched_by"
DAEMON = ("schedule", "sensor")
"""The values of that tag for the runs that Dagster's daemon starts."""

_SECONDS_A_LINE = 3.0


class SettingsOverrides(dg.ConfigurableResource):
    """Settings for this run alone. What is left out comes from the settings file."""

    bases: list[str] | None = Option(default=None, description="Bases to calibrate on, such as [aisi_lrfd, r949].")
    target_phi: float | None = Option(default=None, description="Target resistance factor.")
    target_phi_lsd: float | None = Option(default=None, description="Target resistance factor on LSD bases.")
    distortional_load: str | None = Option(
        default=None, description="The load that the methods take: member or signature."
    )
    hsf_cap: float | None = Option(default=None, description="Cap on the hole spacing factor HSF.")

    def over(self, settings: Settings) -> Settings:
        given = self.model_dump(exclude_none=True)
        if "bases" in given:
            given["bases"] = tuple(given["bases"])
        return replace(settings, **given)


@dataclass
class Session:
    """What the assets of one run share, as the resource `run`.

    `history` is the Dagster home. `materialized` names the tables that this run has reported to it.
    """

    engine: Engine
    transaction: Transaction
    project: Project
    runtime: RuntimeSettings
    launched_by: str
    history: Path
    files: TableFiles
    materialized: set[str] = field(default_factory=set)


def run_resource(project: Project, steps: Sequence[Step], started: Workers | None) -> dg.ResourceDefinition:
    """The resource `run`, which gives a `Session`. It uses the `started` workers, or else starts its own."""

    @dg.resource(
        required_resource_keys={"settings"}, description="Holds the lake's lock, and finds or computes results."
    )
    def run(context: dg.InitResourceContext) -> Iterator[Session]:
        assert context.run
        assert context.log
        assert context.instance
        log, instance, lake = context.log, context.instance, project.local_lake
        # A re-execution inherits its parent's tags.
        launched_by = "launchpad" if context.run.parent_run_id else context.run.tags.get(LAUNCHED_BY, "launchpad")

        def speaker(level: str, prefix: str) -> Callable[[str], None]:
            def speak(message: str) -> None:
                log.log(level, message)
                if launched_by == "command":
                    say(prefix + message)

            return speak

        def progress(what: str) -> Progress:
            return progress_bar(what, _SECONDS_A_LINE) if launched_by == "command" else nullcontext()

        if launched_by == "command":
            adopt_run(instance, context.run)
        tell = speaker("INFO", "")
        warn = speaker("WARNING", "warning: ")
        with transaction(lake, context.run.run_id, warn) as building:
            mark_stale(lake)
            killed = instance.get_run_by_id(building.abandoned) if building.abandoned else None
            if killed and not killed.is_finished:
                instance.report_run_failed(killed, "The process was killed. A later run cleared its remains.")
            if building.abandoned:
                report_killed_run(project, building.abandoned, warn)
            from_file, runtime = project.load()
            chosen = without_strays(project) if launched_by in DAEMON else project
            for message in stray_warnings(chosen):
                warn(message)
            settings = context.resources.settings.over(from_file)
            sources = chosen.sources()
            bases_of(settings)  # a faulty basis, like a faulty method module, fails the run before any work
            is_whole = not context.run.asset_selection and not context.run.parent_run_id
            own_workers = Workers(runtime.workers, runtime.scheduler).kept(helping=True)
            pool = closing(started) if started else own_workers
            with pool as workers:
                engine = Engine(steps, settings, sources, lake, workers, tell, warn, progress, look_ahead=is_whole)
                files = TableFiles(engine, building)
                if is_whole:
                    engine.after_step = files.start_large
                for event in new_versions(instance, versions_with_strays(chosen, engine.versions), settings):
                    instance.report_runless_asset_event(event)
                prune_history(instance, lake, runtime.keep_history)
                yield Session(engine, building, chosen, runtime, launched_by, Path(instance.root_directory), files)

    return run
