"""Turn a step of the run into Dagster assets that are checked, versioned and described."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import dagster as dg

from pipelines.assets import metadata
from pipelines.assets.declaration import TableAssets
from pipelines.assets.inputs import DATA_SETS, SETTINGS
from pipelines.assets.io_manager import IO_MANAGER
from pipelines.assets.resources import Session
from pipelines.engine.step import ChecksFailed
from pipelines.schema.field import TableSchema


def assets_of(declared: TableAssets, after: Callable[[Session], None] | None = None) -> dg.AssetsDefinition:
    """The Dagster assets of a step, one for each of its tables. `after` is called once they are materialized."""
    step = declared.step
    # Dagster calls an asset stale only if a direct input has changed, so each hangs on the run's inputs too.
    deps: list[dg.AssetKey | str] = list(dict.fromkeys([*declared.upstream, *declared.sources]))
    if step.inputs:
        deps.append(DATA_SETS)
    if step.takes_settings:
        deps.append(SETTINGS)

    @dg.multi_asset(
        name=step.name,
        description=inspect.getdoc(step.compute),
        specs=[_spec(table, declared, deps) for table in step.tables],
        check_specs=[
            dg.AssetCheckSpec(check.name, asset=name, description=check.description, blocking=True)
            for name, checks in step.checks.items()
            for check in checks
        ],
        can_subset=True,
        required_resource_keys={"run"},
    )
    def assets(context: dg.AssetExecutionContext) -> Iterator[Any]:
        session: Session = context.resources.run
        engine, checks = session.engine, context.selected_asset_check_keys
        try:
            engine.results(step)
        except ChecksFailed as error:
            for (name, check), faults in error.faults.items():
                if dg.AssetCheckKey(dg.AssetKey(name), check) in checks:
                    shown = {"faults": "\n".join(faults[:50])}
                    yield dg.AssetCheckResult(passed=False, asset_key=name, check_name=check, metadata=shown)
            raise
        for table in step.tables:
            if dg.AssetKey(table.name) in context.selected_asset_keys:
                session.materialized.add(table.name)
                yield dg.MaterializeResult(
                    asset_key=table.name,
                    value=engine.results_of(table.name),
                    data_version=dg.DataVersion(engine.version(table.name)),
                    metadata=metadata.materialized(engine, table, declared.upstream, session.transaction.previous),
                )
        # A result is stored only once it has passed.
        for key in sorted(checks):
            yield dg.AssetCheckResult(passed=True, asset_key=key.asset_key, check_name=key.name)
        if after:
            after(session)

    return assets


def _spec(table: TableSchema, declared: TableAssets, deps: Sequence[dg.AssetKey | str]) -> dg.AssetSpec:
    return dg.AssetSpec(
        table.name,
        deps=deps,
        description=table.description,
        group_name=declared.group,
        kinds={"pandas"},
        code_version=declared.step.code_version,
        metadata=metadata.declared(table, declared.upstream),
        skippable=True,
    ).with_io_manager_key(IO_MANAGER)
