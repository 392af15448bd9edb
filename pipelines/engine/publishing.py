"""Assemble a snapshot from the results of one run, make it current, and prune the results that nothing needs."""

from __future__ import annotations

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pipelines.engine import reading
from pipelines.engine.engine import Engine
from pipelines.engine.inputs import folder_of, run_fingerprint
from pipelines.engine.table_files import TableFiles, fields_of, version_of
from pipelines.lake.checksums import write_checksums
from pipelines.lake.history import HISTORY_TABLES, next_sequence, write_history
from pipelines.lake.layout import ORIGIN, Snapshot
from pipelines.lake.manifest import run_record, write_manifest
from pipelines.lake.transaction import Transaction
from pipelines.schema.registry import TABLES
from pipelines.schema.runs import RUNS

PUBLISHED = [name for name, table in TABLES.items() if table not in HISTORY_TABLES]


def publish(
    engine: Engine,
    building: Transaction,
    launched_by: str,
    run_id: str,
    keep: int,
    approve: Callable[[Snapshot], None] | None = None,
    files: TableFiles | None = None,
) -> Snapshot:
    """Publish the run's tables. `approve` sees the whole new snapshot just before the switch, and raises to stop it.

    `files` holds the tables that were begun early.
    """
    needed = engine.everything()
    engine.release()
    engine.tell("Every check passed: publishing")
    folder, previous = building.folder, building.previous
    record = run_record(engine.settings, _input_hashes(engine), launched_by, run_id)
    fields = {name: fields_of(engine, name) for name in PUBLISHED}
    fields |= {table.name: list(table.fields) for table in HISTORY_TABLES}
    rows = {name: sum(part.rows for part in engine.cached(name)) for name in PUBLISHED}
    written = (files or TableFiles(engine, building)).finish(PUBLISHED)
    rows |= write_history(folder, record, engine.lake, previous)
    write_manifest(folder, record, fields, rows, next_sequence(engine.lake, rows[RUNS.name]))
    section_files = {path: found for result in needed for path, found in result.files.items()}
    origin = {
        "recipe": run_fingerprint(engine.settings, list(engine.versions.values())),
        "sources": engine.versions,
        "files": section_files,
        "read_with_data": sorted(section_files),
        "folders": _folders(engine),
        "own_methods": _own_methods(engine),
        "partitions": written.partitions,
        "tables": {name: version_of(engine, name) for name in PUBLISHED},
        "findings": reading.findings(engine),
        "warnings": list(dict.fromkeys(text for result in needed for text in result.notes.get("warnings", ()))),
        "pieces": [result.id for result in needed],
    }
    (folder / ORIGIN).write_text(json.dumps(origin), encoding="utf-8")
    write_checksums(folder, written.checksums)
    if approve is not None:
        approve(Snapshot(folder))
    published = building.publish(record["run"], keep)
    kept = (Snapshot(engine.lake.snapshots / name).origin for name in engine.lake.kept())
    engine.cache.prune({id for origin in kept for id in origin.get("pieces", ())})
    return published


def _folders(engine: Engine) -> dict[str, str]:
    """The folder of each data set that names section files. In another folder, the same rows name other files."""
    named = {result.scope.name for result in engine.results_of("specimens") if result.files}
    return {source.name: folder_of(source) for source in engine.sources if source.name in named}


def _own_methods(engine: Engine) -> dict[str, Any]:
    """What the user's methods declared and returned, so that a later run can tell whether they have changed."""
    inputs = {result.scope.name: result.id for result in engine.results_of("method_inputs")}
    return {
        "declarations": engine.own.declarations,
        "files": engine.own.files,
        "fingerprints": {inputs[name]: found for name, found in engine.fingerprints.items()},
    }


def _input_hashes(engine: Engine) -> dict[str, str]:
    """Data sets by name, and the user's method modules as methods/<name>."""
    datasets = engine.read("datasets")
    hashes = dict(zip(datasets["dataset"], datasets["sha256"], strict=True))
    return hashes | {f"methods/{Path(name).name}": found for name, found in engine.own.files.items() if found}
