"""The recalibration job, its weekly schedule, and the sensors that watch its inputs and its failures."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass
from datetime import UTC, datetime, timedelta
from itertools import islice, pairwise
from time import time

import dagster as dg
from dagster._utils.schedules import cron_string_iterator, is_valid_cron_string

from pipelines.assets.inputs import new_versions
from pipelines.assets.resources import LAUNCHED_BY
from pipelines.digests import digest, file_digest
from pipelines.engine.inputs import source_version
from pipelines.engine.unchanged import has_same_section_files
from pipelines.errors import UserError
from pipelines.ingest.datasets.discovery import DataSet
from pipelines.operation.notifications import report_failure
from pipelines.project import Project
from pipelines.settings import RuntimeSettings

JOB_NAME = "recalibration"

_RUNNING = dg.RunsFilter(statuses=[dg.DagsterRunStatus.STARTED])
_SOME_YEAR = datetime(2024, 1, 1, tzinfo=UTC).timestamp()
_SLACK = timedelta(hours=1)

recalibration = dg.define_asset_job(
    JOB_NAME,
    dg.AssetSelection.all(),
    description="Ingest every data set, compute loads, strengths, fits and φ, check them, and publish one snapshot.",
    # The UI shows every event of a run, so the terminal needs only the trouble.
    config={"loggers": {"console": {"config": {"log_level": "WARNING"}}}},
)


def schedule(runtime: RuntimeSettings) -> dg.ScheduleDefinition:
    return dg.ScheduleDefinition(
        name="weekly_recalibration",
        description="Recalibrates, and tells the addresses of the setting notify if a verdict has changed.",
        job=recalibration,
        cron_schedule=runtime.schedule,
        execution_timezone=runtime.timezone,
        tags={LAUNCHED_BY: "schedule"},
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )


@dataclass(frozen=True)
class Watch:
    """The sensor's memory: the state of the files that it last acted on, and the latest state with when it was seen."""

    handled: str
    seen: str
    since: float

    def step(self, state: str, now: float, settle: float) -> "tuple[Watch, bool]":
        """The next memory, and whether to launch: only once a new state has stood for `settle` seconds."""
        if state != self.seen or now < self.since:  # a new state, or a clock that was set back
            return Watch(self.handled, state, now), False
        if state != self.handled and now - self.since >= settle:
            return Watch(state, state, self.since), True
        return self, False


def sensor(project: Project) -> dg.SensorDefinition:
    @dg.sensor(
        job=recalibration,
        minimum_interval_seconds=max(1, project.runtime.settle_seconds // 2),
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def raw_files_changed(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Recalibrates when the raw files are not those of the current snapshot, once they have stopped changing."""
        now = time()
        state, published = raw_state(project)
        before = Watch(**json.loads(context.cursor)) if context.cursor else Watch(state, state, now)
        if published:  # the current snapshot was made from these files, so they are handled
            before = Watch(state, state, now)
        elif published is not None and not context.cursor:  # the first look, and the snapshot is of other files
            before = Watch("", state, now)
        watch, launch = before.step(state, now, project.runtime.settle_seconds)
        context.update_cursor(json.dumps(asdict(watch)))
        if launch:
            return dg.RunRequest(run_key=f"{state}@{watch.since}", tags={LAUNCHED_BY: "sensor"})
        waiting = watch.seen != watch.handled
        return dg.SkipReason("A raw file has changed: waiting for it to settle." if waiting else "No raw file changed.")

    return raw_files_changed


def version_sensor(project: Project) -> dg.SensorDefinition:
    @dg.sensor(
        minimum_interval_seconds=max(1, project.runtime.settle_seconds // 3),
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def input_versions(context: dg.SensorEvaluationContext) -> dg.SensorResult | dg.SkipReason:
        """Tells the UI when a data set, a setting or a method module is edited, so that it can show what is stale."""
        if project.lake.staging.exists() and context.instance.get_runs_count(_RUNNING):
            return dg.SkipReason("A run is under way, and reports the versions that it reads.")
        try:
            versions = {source.name: source_version(source) for source in project.sources()}
            events = new_versions(context.instance, versions, project.settings)
        except UserError as error:
            return dg.SkipReason(str(error))
        return dg.SensorResult(asset_events=[*events]) if events else dg.SkipReason("No input changed.")

    return input_versions


def failure_sensor(project: Project) -> dg.SensorDefinition:
    @dg.run_failure_sensor(
        monitored_jobs=[recalibration],
        minimum_interval_seconds=max(1, project.runtime.settle_seconds // 2),
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def notify_of_failure(context: dg.RunFailureSensorContext) -> None:
        """Tells the addresses of the setting `notify` when a recalibration fails, or its process dies."""
        run = context.dagster_run
        if run.tags.get(LAUNCHED_BY) != "command" or run.parent_run_id:  # a command tells of its own failure
            report_failure(project, _cause_of_failure(context), run.run_id, context.log.warning)

    return notify_of_failure


def _cause_of_failure(context: dg.RunFailureSensorContext) -> str:
    """The first error of the run that is not Dagster's own wrapper of another, or else what Dagster says of the run."""
    for event in [*context.get_step_failure_events(), context.failure_event]:
        error = getattr(event.event_specific_data, "error", None)
        while error is not None:
            if not (error.cls_name or "Dagster").startswith("Dagster"):
                return re.sub(r"^pipelines\.[\w.]+: ", "", error.message.strip())
            error = error.cause
    # Of a process that died, Dagster tells in an event of its own just before the failure.
    log = context.instance.all_logs(context.dagster_run.run_id, of_type=dg.DagsterEventType.ENGINE_EVENT)
    for entry in reversed(log):
        death = re.search(
            r"was terminated by signal [^.]*|unexpectedly exited with code -?\d+",
            entry.get_dagster_event().message or "",
        )
        if death:
            return f"its process {death[0]}. That may mean that memory ran out."
    return f"{context.failure_event.message} The run's page in the UI may say more."


def raw_state(project: Project) -> tuple[str, bool | None]:
    """A digest of the raw files, and whether the current snapshot was made from them: None if there is no snapshot.

    Files that cannot be listed are a state too: its run fails.
    """
    try:
        sources = project.sources()
        current = project.lake.current()
    except (UserError, OSError) as error:
        return digest(str(error)), False
    versions = {source.name: source_version(source) for source in sources}
    if current is None:
        return digest(versions), None
    if not current.origin:
        hashes = {name: found for name, found in current.run["input_hashes"].items() if "/" not in name}
        return digest(versions), hashes == {source.name: _first_release_hash(source) for source in sources}
    read = {path: file_digest(path) for path in current.origin["read_with_data"]}
    same = versions == current.origin["sources"] and has_same_section_files(current.origin, sources)
    return digest(versions, read), same


def _first_release_hash(source: DataSet) -> str:
    """The SHA-256 of a data set's files end to end, which is all that a snapshot of the first release knows of it."""
    return hashlib.sha256(b"".join(path.read_bytes() for path in source.inputs if path.is_file())).hexdigest()


def freshness(runtime: RuntimeSettings) -> dg.FreshnessPolicy:
    """A snapshot is overdue an hour after the schedule's longest gap, and fails its policy after two such gaps."""
    if not is_valid_cron_string(runtime.schedule):
        raise UserError(f'the setting schedule, {runtime.schedule!r}, is no cron string: one reads "0 3 * * 1"')
    ticks = list(islice(cron_string_iterator(_SOME_YEAR, runtime.schedule, "UTC"), 200))
    gap = max(later - earlier for earlier, later in pairwise(ticks))
    return dg.FreshnessPolicy.time_window(fail_window=2 * gap + _SLACK, warn_window=gap + _SLACK)
