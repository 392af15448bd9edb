"""Dagster's run history: under one name, bounded, and quick to write. This leans on Dagster's internals."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import dagster as dg
import sqlalchemy
from dagster._core.remote_origin import (
    RegisteredCodeLocationOrigin,
    RemoteInstigatorOrigin,
    RemoteJobOrigin,
    RemoteRepositoryOrigin,
)
from dagster._core.scheduler.instigation import InstigatorStatus
from dagster._core.storage.event_log.schema import AssetCheckExecutionsTable
from dagster._core.storage.event_log.sqlite.sqlite_event_log import SqliteEventLogStorage
from dagster._core.storage.tags import REPOSITORY_LABEL_TAG

from pipelines.lake.layout import Lake

LOCATION = "dsmcal"
"""The code location's name, here and in pyproject.toml."""

_POOLING_NEEDS = ("_connect", "_db_lock")
_EARLIER_LOCATION = "pipelines.definitions"
_REPOSITORY = RemoteRepositoryOrigin(RegisteredCodeLocationOrigin(LOCATION), "__repository__")


def adopt_run(instance: dg.DagsterInstance, run: dg.DagsterRun) -> None:
    """File a run under our code location. The UI then lists it with its job, and can execute it again."""
    instance.add_run_tags(run.run_id, {REPOSITORY_LABEL_TAG: _REPOSITORY.get_label()})
    instance.run_storage.replace_job_origin(run, RemoteJobOrigin(_REPOSITORY, run.job_name))


def is_own_instance(instance: dg.DagsterInstance, lake: Lake) -> bool:
    """Whether dsmcal made this instance, inside the lake. In any other it is a guest, and only adds its own runs."""
    return not instance.is_ephemeral and Path(instance.root_directory).resolve() == lake.history.resolve()


def adopt_history(instance: dg.DagsterInstance, lake: Lake) -> None:
    """Take over the runs, and the pauses, that the first release's `dsmcal ui` filed under another name."""
    if not is_own_instance(instance, lake):
        return
    for run in instance.get_runs(dg.RunsFilter(tags={REPOSITORY_LABEL_TAG: f"__repository__@{_EARLIER_LOCATION}"})):
        adopt_run(instance, run)
    for state in instance.all_instigator_state():
        if state.origin.repository_origin.code_location_origin.location_name != _EARLIER_LOCATION:
            continue
        if state.status == InstigatorStatus.STOPPED:
            moved = state._replace(origin=RemoteInstigatorOrigin(_REPOSITORY, state.instigator_name))
            known = instance.get_instigator_state(moved.instigator_origin_id, moved.selector_id)
            if known:
                instance.update_instigator_state(known.with_status(state.status))
            else:
                instance.add_instigator_state(moved)
        instance.delete_instigator_state(state.instigator_origin_id, state.selector_id)


@contextmanager
def unsynced_sqlite() -> Iterator[None]:
    """Keep the SQLite connections that are opened meanwhile from waiting for the disk. This is for a new database.

    They would wait after each of some eighty statements. A new database holds nothing that a power cut could lose.
    """

    def do_not_wait(opened: object, _record: object) -> None:
        if isinstance(opened, sqlite3.Connection):
            opened.execute("PRAGMA synchronous = OFF")

    sqlalchemy.event.listen(sqlalchemy.Engine, "connect", do_not_wait)
    try:
        yield
    finally:
        sqlalchemy.event.remove(sqlalchemy.Engine, "connect", do_not_wait)


@contextmanager
def pooled_sqlite_connections(instance: dg.DagsterInstance) -> Iterator[None]:
    """Keep the event log's SQLite files open. Dagster opens them for each event, which costs more than a small run."""
    storage = instance.event_log_storage
    if type(storage) is not SqliteEventLogStorage or not all(hasattr(storage, name) for name in _POOLING_NEEDS):
        yield
        return
    engines: dict[str, sqlalchemy.Engine] = {}
    connect = storage._connect

    @contextmanager
    def pooled(shard: str) -> Iterator[sqlalchemy.Connection]:
        if shard not in engines:
            with unsynced_sqlite(), connect(shard):  # makes the database, with a write-ahead log
                engine = sqlalchemy.create_engine(storage.conn_string_for_shard(shard), connect_args={"timeout": 30})
            # With that log, a power cut can then lose the last events, but cannot harm the file.
            sqlalchemy.event.listen(engine, "connect", lambda opened, _: opened.execute("PRAGMA synchronous = NORMAL"))
            engines[shard] = engine
        with storage._db_lock, engines[shard].begin() as connection:
            yield connection

    vars(storage)["_connect"] = pooled
    try:
        yield
    finally:
        del vars(storage)["_connect"]
        for engine in engines.values():
            engine.dispose()


def prune_history(instance: dg.DagsterInstance, lake: Lake, keep: int) -> None:
    """Keep the newest runs, and the one behind each asset's present state. A home of the user's own is left alone."""
    storage = instance.event_log_storage
    if not is_own_instance(instance, lake) or instance.get_runs_count() <= keep:
        return
    latest = (record.asset_entry.last_materialization for record in instance.get_asset_records())
    needed = {event.run_id for event in latest if event}
    records = instance.get_run_records()
    for run in (record.dagster_run for record in records[keep:]):
        if run.is_finished and run.run_id not in needed:
            instance.delete_run(run.run_id)
            if isinstance(storage, SqliteEventLogStorage):  # Dagster leaves the run's checks, and its empty database
                with storage.index_connection() as connection:
                    checks = AssetCheckExecutionsTable
                    connection.execute(checks.delete().where(checks.c.run_id == run.run_id))
                for suffix in ("", "-wal", "-shm"):
                    with suppress(OSError):
                        Path(storage.path_for_shard(run.run_id) + suffix).unlink()
    oldest = records[keep - 1].create_timestamp.timestamp()
    for state in instance.all_instigator_state():
        instance.purge_ticks(state.instigator_origin_id, state.selector_id, before=oldest)
