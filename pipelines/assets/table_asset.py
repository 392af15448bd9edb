"""Turn a plain function on tables into assets that are checked, described and staged for the snapshot."""

import inspect
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import dagster as dg
import pandas as pd

from pipelines.assets import metadata
from pipelines.assets.checks import CHECKS, Check
from pipelines.assets.resources import Run
from pipelines.lake import parquet
from pipelines.schema.field import Table
from pipelines.schema.registry import TABLES

Compute = Callable[..., pd.DataFrame | Mapping[str, pd.DataFrame]]


def table_assets(
    *outputs: str | Table, group: str, sources: Iterable[dg.AssetKey | str] = ()
) -> Callable[[Compute], dg.AssetsDefinition]:
    """The function takes the `Run`, then upstream tables by name, and returns its table or a mapping of them.

    An output given by name is a table of the lake; one given as a `Table` only feeds later assets.
    """
    tables = [TABLES[output] if isinstance(output, str) else output for output in outputs]

    def decorate(compute: Compute) -> dg.AssetsDefinition:
        inputs = list(inspect.signature(compute).parameters)[1:]
        deps = [*inputs, *sources]
        checks = {table.name: [_schema_check(table), *CHECKS.get(table.name, ())] for table in tables}

        @dg.multi_asset(
            name=compute.__name__,
            description=inspect.getdoc(compute),
            specs=[spec(table, group, deps) for table in tables],
            check_specs=[
                dg.AssetCheckSpec(check.name, asset=name, description=check.description, blocking=True)
                for name in checks
                for check in checks[name]
            ],
            required_resource_keys={"run"},
        )
        def assets(context: dg.AssetExecutionContext) -> Iterator[dg.MaterializeResult[Any]]:
            run: Run = context.resources.run
            started = time.perf_counter()
            result = compute(run, *map(run.table, inputs))
            run.frames |= {tables[0].name: result} if isinstance(result, pd.DataFrame) else result
            results = [_checked_and_staged(run, table, checks[table.name]) for table in tables]
            counts = ", ".join(f"{table.name} {len(run.frames[table.name]):,}" for table in tables)
            run.tell(f"{time.perf_counter() - started:5.1f} s  {counts}")
            yield from results

        return assets

    return decorate


def spec(table: Table, group: str, deps: Sequence[dg.AssetKey | str]) -> dg.AssetSpec:
    return dg.AssetSpec(
        table.name,
        deps=deps,
        description=table.description,
        group_name=group,
        kinds={"parquet"} if table.name in TABLES else {"pandas"},
        metadata=metadata.declared(table),
    )


def stage(run: Run, table: Table) -> dict[str, Any]:
    """Write a table of the lake into the coming snapshot, and return what the UI shows of it."""
    frame = run.frames[table.name]
    fields = run.fields[table.name] = parquet.fields_of(table, frame, run.carried)
    if table.name in TABLES:
        parquet.write(frame, fields, run.transaction.folder / f"{table.name}.parquet")
    return metadata.materialized(table, fields, frame)


def _checked_and_staged(run: Run, table: Table, checks: list[Check]) -> dg.MaterializeResult[Any]:
    results = []
    for check in checks:
        faults = check.faults(run.frames)
        for fault in faults[:10]:
            run.warn(f"check {check.name} of {table.name} failed: {fault}")
        details = {"faults": "\n".join(faults[:50])} if faults else {}
        results.append(
            dg.AssetCheckResult(passed=not faults, asset_key=table.name, check_name=check.name, metadata=details)
        )
    # A table that breaks its schema cannot be written to it.
    shown = stage(run, table) if results[0].passed else {}
    return dg.MaterializeResult(asset_key=table.name, metadata=shown, check_results=results)


def _schema_check(table: Table) -> Check:
    return Check(
        "schema",
        "The columns and types are those declared, no value is infinite, and no key repeats.",
        lambda frames: parquet.violations(table, frames[table.name]),
    )
