"""One call of a step, as it is carried out in the run's process, on a worker or on another machine."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import pandas as pd

from dsmcore.methods.registry import built_in_methods
from pipelines import digests
from pipelines.engine import memory, views
from pipelines.engine.inputs import figures_digest, setting_digests
from pipelines.engine.step import VIEWS, Frames, Run, Step
from pipelines.engine.tracing import watched
from pipelines.errors import UserError
from pipelines.lake import cached_tables
from pipelines.lake.result_cache import CachedResult, NewResult, ResultCache, Scope
from pipelines.settings import Settings
from pipelines.stages.phi.frames import as_table


@dataclass(frozen=True)
class Task:
    """One call of a step, with all that it needs.

    `key` names the result. `origins` has the origin of each method of the scope, and of each rule that it fits.
    """

    step: Step
    scope: Scope
    key: str
    inputs: views.Inputs
    origins: Mapping[str, str]
    settings: Settings

    @property
    def size(self) -> int:
        """A rough measure of the work: the rows of the largest input, times the methods if that input has none."""
        if "predictions" in self.inputs:
            return sum(table.rows for table in self.inputs["predictions"])
        rows = max((sum(table.rows for table in tables) for tables in self.inputs.values()), default=0)
        return rows * len(self.scope.methods or ()) if self.step.applies_methods else rows


def compute(task: Task, **resources: Any) -> NewResult:
    """Call the step, and check what it gives. `resources` are further fields of its `Run`."""
    step, scope = task.step, task.scope
    read: set[str] = set()
    warnings: list[str] = []
    settings = watched(task.settings, read)
    methods = {method: task.origins[method] for method in scope.methods or ()}
    run = Run(settings, warnings.append, methods, **{"rules": built_in_methods(), **resources})
    arguments = _arguments(task, settings)
    given = step.compute(run, *arguments.values())
    frames = _outputs(step, given)
    step.check({name: table for name, table in arguments.items() if name not in VIEWS} | frames)
    _require_own_rows(step, scope, frames)
    del arguments, given  # free the inputs before the outputs are encoded
    new = new_result(scope, frames, task.settings, read, notes={"warnings": warnings})
    del frames
    if task.size >= memory.LARGE:
        memory.release_unused()
    return new


def compute_and_store(cache: ResultCache, task: Task) -> CachedResult:
    """Compute a task and store its result. This is for a worker of this machine, which can write to the lake."""
    return cache.put(task.step.name, task.key, compute(task))


@dataclass(frozen=True)
class Shipped:
    """A task for a machine that cannot see the lake. When pickled, and not before, it takes its inputs along."""

    task: Task

    def __reduce__(self) -> tuple[Any, ...]:
        inputs = {name: tuple(map(cached_tables.with_content, tables)) for name, tables in self.task.inputs.items()}
        return Shipped, (replace(self.task, inputs=inputs),)


def compute_elsewhere(figures: str, shipped: Shipped) -> NewResult:
    """Compute a task on a worker of a cluster, and return its result for the run to store.

    `figures` is the digest of the published figures where the run was started.
    """
    if figures != figures_digest():
        raise UserError("a worker has other files in data_raw/reference: install this version of dsmcal there")
    return compute(shipped.task)


def new_result(scope: Scope, frames: Frames, settings: Settings, read: set[str], **rest: Any) -> NewResult:
    """The frames, ready to be stored. `read` names the settings that they depend on."""
    _require_same_source(len(sys.modules))
    tables = {name: cached_tables.encode(frame) for name, frame in frames.items()}
    used = {name: found for name, found in setting_digests(settings).items() if name in read}
    return NewResult(scope, tables, used, **rest)


def _arguments(task: Task, settings: Settings) -> dict[str, Any]:
    """The tables and views that the step's function takes, by name."""
    if "columns" not in task.step.arguments:
        views.forget_columns()
    arguments: dict[str, Any] = {}
    for name in task.step.arguments:
        if name == "columns":
            arguments[name] = views.columns_view(task.inputs, settings)
        elif name == "sample":
            arguments[name] = views.sample_view(task.inputs, task.scope, task.origins)
        else:
            columns = task.step.reads.get(name)
            where = task.step.where.get(name)
            arguments[name] = views.table_view(task.inputs[name], task.scope, columns, where)
    return arguments


def _outputs(step: Step, given: pd.DataFrame | Frames) -> dict[str, pd.DataFrame]:
    """What a step returned, as its tables by name.

    A step on ratios may give rows with spare columns and loose types, or a bare frame if it has no rows.
    """
    frames = {step.outputs[0]: given} if isinstance(given, pd.DataFrame) else given
    outputs = {name: frames[name] for name in step.outputs}
    if step.knows_methods and not step.applies_methods:
        outputs |= {table.name: as_table(table, [frames[table.name]]) for table in step.tables}
    return outputs


def _require_own_rows(step: Step, scope: Scope, frames: Frames) -> None:
    """Raise if a call gave rows of a data set or a method outside its scope.

    Checks see one call at a time, so keys are unique in the whole table only if each call keeps to its own rows.
    """
    allowed = {}
    if step.partition_by:
        allowed["dataset"] = {scope.name}
    if step.by_method:
        allowed["method"] = set(scope.methods or ())
    for table in step.tables:
        for column, names in allowed.items():
            if not set(frames[table.name][column].unique()) <= names:
                raise ValueError(f"{step.name} is divided by {column}, but gave rows of {table.name} for another")


@lru_cache(1)
def _require_same_source(_modules_loaded: int) -> None:
    """Raise `UserError` if a source file was edited since this process imported it.

    A result must come from the code that its key names. Only an import can have brought in other code.
    """
    edited = digests.edited_since_import()
    if edited:
        raise UserError(f"{edited[0]} changed during the run, so nothing was published: run again")
