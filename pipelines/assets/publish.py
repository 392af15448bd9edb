"""The last asset: once every table has passed its checks, they become the lake's current snapshot."""

from collections.abc import Iterator
from typing import Any

import dagster as dg
from pydantic import Field as Option

from pipelines.assets import metadata
from pipelines.assets.inputs import DATA_SETS, SETTINGS
from pipelines.assets.resources import DAEMON, Session
from pipelines.engine.publishing import PUBLISHED, publish
from pipelines.engine.unchanged import mark_up_to_date
from pipelines.errors import UserError
from pipelines.lake.changes import changes_in
from pipelines.lake.layout import Snapshot
from pipelines.operation.delivery import deliver
from pipelines.operation.losses import LossRefused, dropped_data_sets, find_losses, record_places
from pipelines.operation.strays import stray_warnings
from pipelines.schema.runs import RUNS

SNAPSHOT = "snapshot"

_NO_LOSS = dg.AssetCheckSpec(
    "no_loss",
    asset=SNAPSHOT,
    description="No data set of the last snapshot has vanished, or lost most of its ratios.",
    blocking=True,
)
_ALL_READ = dg.AssetCheckSpec(
    "all_files_read", asset=SNAPSHOT, description="No new file was left out because it cannot be read."
)


class Publishing(dg.Config):
    accept_loss: bool = Option(default=False, description="Publish although most results of a data set have vanished.")


def snapshot_asset(code_version: str, freshness: dg.FreshnessPolicy) -> dg.AssetsDefinition:
    @dg.asset(
        deps=[*PUBLISHED, DATA_SETS, SETTINGS],
        group_name="publish",
        kinds={"parquet", "duckdb"},
        code_version=code_version,
        freshness_policy=freshness,
        metadata=metadata.declared(RUNS),
        check_specs=[_NO_LOSS, _ALL_READ],
        required_resource_keys={"run"},
    )
    def snapshot(context: dg.AssetExecutionContext, config: Publishing) -> Iterator[Any]:
        """The published snapshot of every table, with `phi` partitioned by section, mode and method. No table reaches
        the lake but through this asset. Shown here are what changed since the last one, and its table `runs`."""
        session: Session = context.resources.run
        engine, previous = session.engine, session.transaction.previous
        new_tables = [name for name in PUBLISHED if not metadata.is_published(engine, name, previous)]
        try:
            published, accepted = _publish(session, context.run.run_id, config.accept_loss)
        except LossRefused as refusal:
            yield _check_result(_NO_LOSS, refusal.losses, dg.AssetCheckSeverity.ERROR)
            raise
        for name in new_tables:
            context.log_event(dg.AssetObservation(name, metadata=metadata.published_in(published)))
        if session.materialized >= set(PUBLISHED):
            mark_up_to_date(engine.lake, published, session.history)
        yield dg.MaterializeResult(data_version=dg.DataVersion(published.name), metadata=_snapshot_metadata(published))
        yield _check_result(_NO_LOSS, accepted, dg.AssetCheckSeverity.WARN)
        yield _check_result(_ALL_READ, stray_warnings(session.project), dg.AssetCheckSeverity.WARN)
        if session.launched_by != "command":  # the command prints its answer first, and then delivers
            deliver(session.project, engine.tell, engine.warn)

    return snapshot


def _publish(session: Session, run_id: str, accept_loss: bool) -> tuple[Snapshot, list[str]]:
    """Publish, unless that would lose results. Returns the snapshot, and the losses that were accepted."""
    engine, building = session.engine, session.transaction
    losses: list[str] = []

    def approve(new: Snapshot) -> None:
        if building.previous is None:
            return
        losses.extend(find_losses(building.previous, new, session.runtime, session.launched_by in DAEMON))
        if losses and not accept_loss:
            raise LossRefused(losses)
        for loss in losses:
            engine.warn(f"a loss is accepted. {loss}")
        dropped = dropped_data_sets(building.previous, new)
        if dropped:
            engine.warn(f"in the last snapshot but not in this run: {', '.join(dropped)}")

    record_places(building.folder, engine.sources, engine.lake)
    keep = session.runtime.keep_snapshots
    published = publish(engine, building, session.launched_by, run_id, keep, approve, session.files)
    return published, losses


def _check_result(check: dg.AssetCheckSpec, faults: list[str], severity: dg.AssetCheckSeverity) -> dg.AssetCheckResult:
    shown = {"faults": metadata.verbatim("\n".join(faults))} if faults else {}
    return dg.AssetCheckResult(passed=not faults, check_name=check.name, severity=severity, metadata=shown)


def _snapshot_metadata(published: Snapshot) -> dict[str, Any]:
    try:
        changes = changes_in(published)
        text = changes.text() if changes else "This is the lake's first snapshot."
    except UserError as error:
        text = str(error)
    runs = published.read(RUNS.name)
    return {
        "changes": metadata.verbatim(text),
        **metadata.declared(RUNS),
        "dagster/row_count": len(runs),
        "preview": metadata.preview(runs[::-1]),
        "path": dg.MetadataValue.path(published.path),
    }
