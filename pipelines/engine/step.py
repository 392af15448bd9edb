"""A step of a run: a plain function on tables, how it is divided, and what it is given."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from dsmcore.methods.method import Method
from pipelines import digests
from pipelines.engine.inputs import environment_digest
from pipelines.errors import UserError
from pipelines.lake.cached_tables import Where
from pipelines.schema.field import TableSchema
from pipelines.settings import Settings
from pipelines.workers import Workers

Frames = Mapping[str, pd.DataFrame]
PartitionBy = Literal["data_set", "data_set_and_pool"] | None
Progress = AbstractContextManager[Callable[[int, int], None] | None]

VIEWS = {
    "columns": ("specimens", "method_inputs"),
    "sample": ("sample_rows", "predictions", "datasets", "model_errors"),
}
"""The arguments of a step that are no table, with the tables that each is made from. See `pipelines.engine.views`."""


@dataclass(frozen=True)
class Check:
    """A condition that a table must meet before it is stored.

    `faults` sees the inputs and outputs of one call of the step, and returns a line for each fault.
    """

    name: str
    description: str
    faults: Callable[[Frames], list[str]]


class ChecksFailed(UserError):
    """A blocking check failed, so the result is not stored. `faults` are by table and check."""

    def __init__(self, faults: dict[tuple[str, str], list[str]]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        names = ", ".join(f"{check} of {table}" for table, check in self.faults)
        return f"a blocking check failed ({names}), so nothing was published"


@dataclass(frozen=True)
class Run:
    """All that one call of a step may use besides its tables. The settings that it reads become part of its result."""

    settings: Settings
    warn: Callable[[str], None]
    methods: Mapping[str, str]
    """The methods of this call, each with its origin as in the table `methods`."""
    rules: Mapping[str, Method]
    """The methods that can be computed. The user's own are among them only where the result is keyed by them."""
    workers: Workers = field(default_factory=lambda: Workers(1))
    cache: Path | None = None
    """The folder of solved sections. Like `workers` and `progress`, it is given to local steps alone."""
    progress: Callable[[str], Progress] = lambda _: nullcontext()


@dataclass(frozen=True, eq=False)
class Step:
    """A function that takes a `Run`, then tables by name, and returns its table or a mapping of them.

    Args:
        compute: The function. An argument may also be one of `VIEWS`.
        tables: What it gives, as declared in the schema.
        internal: The names of further tables that it gives, for later steps alone.
        partition_by: It is called for each data set, or for each pool as well, and otherwise once.
            A call is given the rows of its own data sets, and the whole of a table whose step is undivided.
        by_method: It is also called for each batch of methods, and is given their rows alone.
        only_data_sets: An undivided step is given no other data sets than these, and so outlasts their changes.
        only_methods: The ids of the only methods that the step is given.
        reads: For an input that is large, the only columns that the step is given.
        where: For an input that is large, the only rows that the step is given.
        local: It runs in the run's own process. Any other step may run on a worker, or on another machine.
        checks: What must hold of each table.
        find_results: Stands in for the engine's own way of calling `compute`. It is given the engine and the step.
    """

    compute: Callable[..., Any]
    tables: tuple[TableSchema, ...]
    internal: tuple[str, ...] = ()
    partition_by: PartitionBy = None
    by_method: bool = False
    only_data_sets: tuple[str, ...] | None = None
    only_methods: Collection[str] | None = None
    reads: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    where: Mapping[str, Where] = field(default_factory=dict)
    local: bool = False
    checks: Mapping[str, list[Check]] = field(default_factory=dict)
    find_results: Callable[..., Any] | None = None

    @property
    def name(self) -> str:
        return self.compute.__name__

    @cached_property
    def arguments(self) -> list[str]:
        """The names of the tables and views that `compute` takes."""
        return list(inspect.signature(self.compute).parameters)[1:]

    @cached_property
    def inputs(self) -> list[str]:
        """The names of the tables that the step depends on, through its views too."""
        return list(dict.fromkeys(table for name in self.arguments for table in VIEWS.get(name, [name])))

    @property
    def outputs(self) -> list[str]:
        return [*(table.name for table in self.tables), *self.internal]

    @property
    def needs_ratios(self) -> bool:
        """Whether the step is called only for the methods that have ratios."""
        return "sample" in self.arguments or self.partition_by == "data_set_and_pool"

    @property
    def knows_methods(self) -> bool:
        """Whether its calls are planned from the table `methods`."""
        return self.by_method or self.needs_ratios or self.only_methods is not None

    @property
    def applies_methods(self) -> bool:
        """Whether it computes the strengths of its batch of methods, and so may run the user's code."""
        return self.by_method and "columns" in self.arguments

    @property
    def takes_settings(self) -> bool:
        """Whether it may read any setting, as far as its text shows. This is for the lineage alone."""
        return "settings" in self.compute.__code__.co_names or "columns" in self.arguments

    @cached_property
    def code_version(self) -> str:
        """A digest of the step's name, dsmcal's source, Python and the libraries."""
        return digests.digest(self.name, digests.calculation_digest(), environment_digest())[:16]

    def check(self, frames: Frames) -> None:
        """Raise `ChecksFailed` unless those of the step's tables that are among `frames` pass their checks."""
        failed = {}
        for table, checks in self.checks.items():
            if table not in frames:
                continue
            for check in checks:
                faults = check.faults(frames)
                if faults:
                    failed[table, check.name] = faults
                    if check.name == "schema":  # the other checks count on it
                        raise ChecksFailed(failed)
        if failed:
            raise ChecksFailed(failed)
