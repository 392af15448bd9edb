"""Writes the Parquet files of a new snapshot, and takes those that have not changed from the last one."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from pipelines.digests import file_digest
from pipelines.engine import memory, reading
from pipelines.engine.engine import Engine
from pipelines.engine.step import Step
from pipelines.lake import cached_tables, parquet
from pipelines.lake.checksums import damaged_files, read_checksums
from pipelines.lake.layout import Snapshot
from pipelines.lake.partitions import write_partitions
from pipelines.lake.result_cache import CachedTable
from pipelines.lake.sharing import SoundFiles
from pipelines.lake.transaction import Transaction
from pipelines.schema.field import Field
from pipelines.schema.registry import TABLES
from pipelines.schema.runs import RUNS
from pipelines.workers import Workers

PARTITIONED = "phi"

_LEAST_ROWS_EARLY = 30_000


def fields_of(engine: Engine, table: str) -> list[Field]:
    """The declared fields, then those that an open-ended table has carried over from its input."""
    declared = TABLES[table]
    carried = reading.carried(engine.results_of(table)) if declared.open_ended else []
    return [*declared.fields, *carried]


def version_of(engine: Engine, table: str) -> list[str]:
    """What a table's file depends on: its rows, and the code that writes it."""
    return [engine.version(table), engine.step_of[table].code_version]


@dataclass(frozen=True)
class Written:
    """The checksum of each file by its path in the snapshot, and a digest of the rows of each partition."""

    checksums: dict[str, str]
    partitions: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Order:
    """One table to write. `partitions` are those of the `earlier` snapshot, if this code wrote them."""

    name: str
    tables: Sequence[CachedTable]
    fields: Sequence[Field]
    folder: Path
    earlier: SoundFiles | None
    is_unchanged: bool
    partitions: Mapping[str, str] | None


class TableFiles:
    """The tables of one new snapshot. A large one can be written by a worker, while later steps still run."""

    def __init__(self, engine: Engine, building: Transaction) -> None:
        self._engine, self._building = engine, building
        self._arriving: dict[str, Iterator[tuple[int, Written]]] = {}
        # A folder of this run's own, so that the worker of a killed run cannot write into the next snapshot.
        self._drafts = Path(tempfile.mkdtemp(dir=building.lake.staging))
        # A worker that is already running checks the last snapshot meanwhile.
        local = engine.workers if engine.workers.are_started and not engine.workers.scheduler else Workers(1)
        self._checking = local.map(_damage_of, [building.previous.path] if building.previous else [])

    def start_large(self, step: Step) -> None:
        """Hand the large tables of a finished step to the workers of this machine, if they are running anyway."""
        workers = self._engine.workers
        for table in step.tables:
            is_large = sum(part.rows for part in self._engine.cached(table.name)) >= _LEAST_ROWS_EARLY
            if table.name in TABLES and is_large and workers.are_started and not workers.scheduler:
                self._arriving[table.name] = workers.map(_write, [self._order_for(table.name)])

    def finish(self, names: Sequence[str]) -> Written:
        """Write the rest of these tables, and put them all in the snapshot's folder."""
        written = [_write(self._order_for(name)) for name in names if name not in self._arriving]
        written += [result for arriving in self._arriving.values() for _, result in arriving]
        for path in list(self._drafts.iterdir()):
            path.rename(self._building.folder / path.name)
        return Written(
            checksums={name: found for one in written for name, found in one.checksums.items()},
            partitions={name: found for one in written for name, found in one.partitions.items()},
        )

    def _order_for(self, name: str) -> _Order:
        engine, earlier = self._engine, self._earlier
        version = version_of(engine, name)
        before = self._origin.get("tables", {}).get(name, [])
        same_code = before[1:] == version[1:]
        partitions = self._origin.get("partitions") if name == PARTITIONED and same_code else None
        if earlier and name != PARTITIONED:  # a worker need not be sent thousands of other checksums
            top_level = {path: checksum for path, checksum in earlier.checksums.items() if "/" not in path}
            earlier = replace(earlier, checksums=top_level)
        return _Order(
            name,
            tables=engine.cached(name),
            fields=fields_of(engine, name),
            folder=self._drafts,
            earlier=earlier,
            is_unchanged=before == version,
            partitions=partitions,
        )

    @cached_property
    def _origin(self) -> dict:
        """The `origin` of the last snapshot. Empty if there is none, or if it is damaged."""
        previous = self._building.previous
        return previous.origin if previous and self._earlier else {}

    @cached_property
    def _earlier(self) -> SoundFiles | None:
        """The files of the last snapshot, unless any is damaged."""
        previous = self._building.previous
        if previous is None:
            return None
        _, damaged = next(self._checking)
        if damaged:
            more = f" and {len(damaged) - 1:,} more" if len(damaged) > 1 else ""
            self._engine.warn(f"the current snapshot is damaged ({damaged[0]}{more}): this run publishes a new one")
            return None
        is_pinned = self._building.lake.pin(previous.path.name).exists()
        return SoundFiles(previous.path, read_checksums(previous.path), linkable=not is_pinned)


def _damage_of(folder: Path) -> list[str]:
    """The damaged files of a snapshot."""
    snapshot = Snapshot(folder)
    if snapshot.origin or read_checksums(folder):
        return damaged_files(folder)
    # It is older than checksums, and of its tables only `runs` is carried on.
    return [] if parquet.is_readable(snapshot.file(RUNS.name)) else [f"{RUNS.name}.parquet"]


def _write(order: _Order) -> Written:
    """Write a table's file, or reuse the earlier one if it has not changed. `phi` also gets its partitions."""
    file = f"{order.name}.parquet"
    if order.earlier and order.is_unchanged:
        checksums = {file: order.earlier.reuse(file, order.folder)}
    else:
        parquet.write(cached_tables.batches(order.tables), order.fields, order.folder / file)
        checksums = {file: str(file_digest(order.folder / file))}
        if sum(table.rows for table in order.tables) >= memory.LARGE:
            memory.release_unused()
    if order.name != PARTITIONED:
        return Written(checksums)
    partitions = write_partitions(order.folder / file, order.folder / order.name, order.earlier, order.partitions)
    return Written(checksums | partitions.checksums, partitions.contents)
