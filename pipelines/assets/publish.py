"""The last asset: once every table has passed its checks, the staged snapshot becomes the lake's current one."""

import hashlib
import sys
from pathlib import Path
from typing import Any

import dagster as dg

from pipelines.assets import metadata
from pipelines.assets.resources import Run
from pipelines.assets.table_asset import stage
from pipelines.errors import UserError
from pipelines.lake.diff import difference
from pipelines.lake.layout import Snapshot
from pipelines.lake.manifest import run_record, runs_table, write_manifest
from pipelines.lake.parquet import write_partitions
from pipelines.schema.registry import TABLES
from pipelines.schema.runs import RUNS

_CELLS_SHOWN = 25


@dg.asset(
    deps=[name for name in TABLES if name != RUNS.name],
    group_name="publish",
    kinds={"parquet", "duckdb"},
    metadata=metadata.declared(RUNS),
    required_resource_keys={"run"},
)
def snapshot(context: dg.AssetExecutionContext) -> dg.MaterializeResult[Any]:
    """The published snapshot of every table, with `phi` partitioned by section, mode and method. Shown here are
    its table `runs`, and what changed since the last one."""
    run: Run = context.resources.run
    building = run.transaction
    run.tell("Every check passed: publishing")
    record = run_record(run.settings, _input_hashes(run), run.launched_by, run.id)
    run.frames[RUNS.name] = runs_table(record, building.previous)
    rows = {name: len(run.table(name)) for name in TABLES}
    shown = stage(run, RUNS)
    run.frames.clear()
    write_partitions(building.folder / "phi.parquet", building.folder / "phi")
    write_manifest(building.folder, record, run.fields, rows)
    changes = _changes(building.previous, Snapshot(building.folder))
    published = building.publish(record["run"], run.site.keep_snapshots)
    return dg.MaterializeResult(
        metadata=shown | {"path": dg.MetadataValue.path(published.path), "changes": metadata.verbatim(changes)}
    )


def _changes(previous: Snapshot | None, new: Snapshot) -> str:
    if previous is None:
        return "This is the lake's first snapshot."
    try:
        return difference(previous, new, _CELLS_SHOWN).summary()
    except UserError as error:
        return f"No comparison with the last snapshot: {error}"


def _input_hashes(run: Run) -> dict[str, str]:
    """Data sets by name, and the user's method modules as methods/<name>."""
    datasets = run.table("datasets")
    hashes = dict(zip(datasets["dataset"], datasets["sha256"], strict=True))
    for name in run.settings.method_modules:
        file = name if name.endswith(".py") else getattr(sys.modules.get(name), "__file__", None)
        if file:
            hashes[f"methods/{Path(name).name}"] = hashlib.sha256(Path(file).read_bytes()).hexdigest()
    return hashes
