"""A build cache for the steps of a run: it finds each step's results where they are stored, and computes the rest.

A result is looked up by the content of its inputs. So a table can never be made of one run's specimens and another's
loads, and a step whose inputs came out as before is not run again.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from dsmcore.methods.registry import built_in_methods
from pipelines import digests
from pipelines.engine import task as tasks
from pipelines.engine import views
from pipelines.engine.inputs import figures_digest, setting_digests, source_version
from pipelines.engine.own_methods import OwnMethods, probes_of
from pipelines.engine.scopes import RunContents, is_within, scopes_of
from pipelines.engine.step import ChecksFailed, Progress, Step
from pipelines.engine.task import Task
from pipelines.engine.warm_up import warm_up
from pipelines.errors import UserError
from pipelines.ingest.datasets.discovery import DataSet
from pipelines.lake import cached_tables
from pipelines.lake.layout import Lake
from pipelines.lake.result_cache import CachedResult, CachedTable, NewResult, ResultCache, Scope
from pipelines.schema.common import POOLS
from pipelines.schema.fits import rule_of
from pipelines.settings import Settings
from pipelines.stages.phi.frames import as_table, constant
from pipelines.workers import Workers, one_thread

# With less work than this, other processes would not have started before it is done.
_LEAST_TASK_SIZE = 100_000


@dataclass
class _Started:
    """A step under way. `results` has a place for each scope, which is None until its result is there."""

    results: dict[Scope, CachedResult | None]
    local: list[Task] = field(default_factory=list)
    arriving: Iterator[CachedResult] = field(default_factory=lambda: iter(()))


@dataclass
class Engine:
    """One run. `steps` starts with the one that reads the data sets. The caller holds the lake's lock.

    With `look_ahead`, every step will be asked for. Idle workers then begin on a step as soon as its inputs are there.
    """

    steps: Sequence[Step]
    settings: Settings
    sources: Sequence[DataSet]
    lake: Lake
    workers: Workers
    tell: Callable[[str], None]
    warn: Callable[[str], None]
    progress: Callable[[str], Progress] = field(default=lambda _: nullcontext())
    look_ahead: bool = False
    after_step: Callable[[Step], None] = field(default=lambda _: None)

    def __post_init__(self) -> None:
        warm_up(self.workers, self.sources)
        self.cache = ResultCache(self.lake.pieces)
        self.versions = {source.name: source_version(source) for source in self.sources}
        self.own = OwnMethods(self.settings.method_modules)
        self.step_of = {name: step for step in self.steps for name in step.outputs}
        self.computed: set[str] = set()
        """The ids of the results that were not found."""
        self.also_needed: list[CachedResult] = []
        """Results that are in no table, but that the next run will look for."""
        self.fingerprints: dict[str, dict[str, str]] = {}
        """The fingerprints of the user's methods, by data set and method."""
        self._settings = setting_digests(self.settings)
        self._started: dict[Step, _Started] = {}
        self._results: dict[Step, list[CachedResult]] = {}
        self._small_tables: dict[str, pd.DataFrame] = {}

    def results(self, step: Step) -> list[CachedResult]:
        """Return the step's cached results, first computing any that are missing here or upstream."""
        if step not in self._results:
            for name in self._needed_by(step):
                self.cached(name)
            began = time.perf_counter()
            try:
                self._results[step] = step.find_results(self, step) if step.find_results else self._finish(step)
            except ChecksFailed as error:
                for (table, check), faults in error.faults.items():
                    for fault in faults[:10]:
                        self.warn(f"check {check} of {table} failed: {fault}")
                raise
            self.after_step(step)
            self._start_what_is_ready()
            self._report_step(step, time.perf_counter() - began)
        return self._results[step]

    def results_of(self, table: str) -> list[CachedResult]:
        return [result for result in self.results(self.step_of[table]) if table in result.tables]

    def cached(self, table: str) -> list[CachedTable]:
        """The stored parts of a table, in order."""
        return [result.tables[table] for result in self.results_of(table)]

    def read(self, table: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        return cached_tables.read(self.cached(table), columns)

    def version(self, table: str) -> str:
        """A digest of the table's content, and of what is said about the columns that it carries."""
        carried = [result.notes.get("carried") for result in self.results_of(table)] if table == "specimens" else None
        return digests.digest([part.sha256 for part in self.cached(table)], carried)

    def everything(self) -> list[CachedResult]:
        """Every result that the run needs, first computing any that are missing."""
        of_steps = [result for step in self.steps for result in self.results(step)]
        return [*of_steps, *self.also_needed]

    def find(self, step: Step, key: str) -> CachedResult | None:
        """The stored result of that key, if the settings and files that it read are as they were."""
        return self.cache.find(step.name, key, self._is_current, self.warn)

    def store(self, step: Step, key: str, new: NewResult) -> CachedResult:
        result = self.cache.put(step.name, key, new)
        self.computed.add(result.id)
        return result

    def release(self) -> None:
        """Free the memory that steps share."""
        views.forget_columns()
        views.forget_samples()

    def _is_current(self, result: CachedResult) -> bool:
        same_files = all(digests.file_digest(path) == found for path, found in result.files.items())
        return same_files and result.settings.items() <= self._settings.items()

    def _needed_by(self, step: Step) -> list[str]:
        """The tables that the step takes, and those that its calls are planned from."""
        tables = list(step.inputs)
        if step.knows_methods:
            tables += ["specimens", "methods"]
        if step.needs_ratios:
            tables.append("ratio_counts")
        return tables

    def _start_what_is_ready(self) -> None:
        """With `look_ahead`, start each step whose inputs are there, if workers of this machine are running."""
        if not (self.look_ahead and self.workers.are_started) or self.workers.scheduler:
            return
        for step in self.steps:
            is_ready = all(self.step_of[name] in self._results for name in self._needed_by(step))
            if is_ready and not step.local and step not in self._started:
                self._start(step)

    def _start(self, step: Step) -> None:
        """Look for each of the step's results, and hand those that are missing to the workers."""
        scopes = scopes_of(step, self._run_contents(step))
        started = self._started[step] = _Started(dict.fromkeys(scopes))
        portable: list[Task] = []
        for scope in scopes:
            if _repeats_a_data_set(step, scope):
                continue
            task = self._task(step, scope)
            started.results[scope] = self.find(step, task.key)
            if started.results[scope] is not None:
                continue
            if step.local or self._own_rules(task):
                started.local.append(task)
            else:
                portable.append(task)
        if self.workers.are_started or sum(task.size for task in portable) >= _LEAST_TASK_SIZE:
            started.arriving = self._send_to_workers(sorted(portable, key=_priority, reverse=True))
        else:
            started.local += portable

    def _send_to_workers(self, portable: list[Task]) -> Iterator[CachedResult]:
        if self.workers.scheduler:
            sent = [tasks.Shipped(task) for task in portable]
            arriving = self.workers.map(partial(tasks.compute_elsewhere, figures_digest()), sent)
            return (self.store(portable[k].step, portable[k].key, new) for k, new in arriving)
        return (result for _, result in self.workers.map(partial(tasks.compute_and_store, self.cache), portable))

    def _finish(self, step: Step) -> list[CachedResult]:
        """Compute the step's local tasks, wait for the others, and return its results in the order of their scopes."""
        if step not in self._started:
            self._start(step)
        started = self._started[step]
        for task in started.local:
            started.results[task.scope] = self.store(step, task.key, self._compute_here(task))
        for result in started.arriving:
            started.results[result.scope] = result
            self.computed.add(result.id)
        found = [result or self._copy_for_pool(step, scope, started) for scope, result in started.results.items()]
        return found or [self._empty_result(step)]

    def _compute_here(self, task: Task) -> NewResult:
        """Compute a task in this process. A user's rule must return the same afterwards as when the key was made."""
        resources: dict[str, Any] = {}
        if task.step.local:
            progress = partial(self._progress, task.scope)
            resources = {"workers": self.workers, "cache": self.lake.cache, "progress": progress}
        own = self._own_rules(task)
        if own or task.step is self.step_of["methods"]:
            resources["rules"] = self.own.rules
        with one_thread(), self.own.noting_imports():
            new = tasks.compute(task, **resources)
        for id in own:
            if self._fingerprint(id, task) != self.fingerprints[str(task.scope.name)][id]:
                raise UserError(
                    f"method {id} gave other strengths for the same columns during the run, so nothing was published. "
                    "If you edited what it reads, run again. If it draws random numbers, seed them."
                )
        return new

    def _progress(self, scope: Scope, what: str) -> Progress:
        return self.progress(f"{what}, {scope.name}" if scope.name else what)

    def _run_contents(self, step: Step) -> RunContents:
        kinds = {source.name: source.kind for source in self.sources}
        if not step.knows_methods:
            return RunContents(kinds, rows={}, origins={}, with_ratios={})
        with_ratios: dict[str, set[str]] = {}
        if step.needs_ratios:
            counts = self._read_once("ratio_counts")
            for dataset, method in zip(counts["dataset"].tolist(), counts["method"].tolist(), strict=True):
                with_ratios.setdefault(dataset, set()).add(method)
        rows = {str(table.scope.name): table.rows for table in self.cached("specimens")}
        return RunContents(kinds, rows, self._origins(), with_ratios)

    def _read_once(self, table: str) -> pd.DataFrame:
        if table not in self._small_tables:
            self._small_tables[table] = self.read(table)
        return self._small_tables[table]

    def _origins(self) -> dict[str, str]:
        methods = self._read_once("methods")
        return dict(zip(methods["method"].tolist(), methods["origin"].tolist(), strict=True))

    def _task(self, step: Step, scope: Scope) -> Task:
        """The task for one scope. Its key is a digest of the code, the scope, the inputs and any user's rule."""
        inputs = {name: self._parts_within(name, scope) for name in step.inputs}
        origins = {}
        if scope.methods:
            named = {*scope.methods, *map(rule_of, scope.methods)}
            origins = {method: origin for method, origin in self._origins().items() if method in named}
        task = Task(step, scope, "", inputs, origins, self.settings)
        own: object = self.own.declarations if step is self.step_of["methods"] else None
        for id in self._own_rules(task):
            fingerprint = self._fingerprint(id, task)
            self.fingerprints.setdefault(str(scope.name), {})[id] = fingerprint
            own = fingerprint
        contents = {name: [table.sha256 for table in tables] for name, tables in inputs.items()}
        return replace(task, key=digests.digest(step.code_version, scope, origins, contents, own))

    def _parts_within(self, table: str, scope: Scope) -> tuple[CachedTable, ...]:
        """The stored parts of a table that a call with this scope is given."""
        by_pool = self.step_of[table].partition_by == "data_set_and_pool"
        given = tuple(part for part in self.cached(table) if is_within(part.scope, scope, by_pool))
        return given or (self._empty_like(table),)

    def _own_rules(self, task: Task) -> list[str]:
        """The user's rule whose code the task runs, if there is one. It is never in a batch with another."""
        if not task.step.applies_methods:
            return []
        return [id for id, origin in task.origins.items() if origin == "user"]

    def _fingerprint(self, id: str, task: Task) -> str:
        columns = views.columns_view(task.inputs, self.settings)
        return self.own.fingerprint(id, probes_of(columns.arrays, columns.buckling, task.inputs["varied_inputs"][0]))

    def _copy_for_pool(self, step: Step, pool: Scope, started: _Started) -> CachedResult:
        """The result of a pool of one data set, which is that data set's under another name."""
        (member,) = pool.data_sets or ()
        own = started.results[replace(pool, name=member)]
        assert own is not None

        def renamed() -> dict[str, pd.DataFrame]:
            frames = {name: cached_tables.read([table]) for name, table in own.tables.items()}
            return {name: frame.assign(dataset=constant(pool.name, len(frame))) for name, frame in frames.items()}

        return self._find_or_store(step, pool, [table.sha256 for table in own.tables.values()], renamed)

    def _empty_result(self, step: Step) -> CachedResult:
        """The result of a step that has nothing to be called for."""
        return self._find_or_store(
            step, Scope(), None, lambda: {table.name: as_table(table, []) for table in step.tables}
        )

    def _empty_like(self, table: str) -> CachedTable:
        """The table's columns alone, for a call that none of its rows are for."""
        file, rows = cached_tables.encode(cached_tables.head(self.cached(table), 0))
        return CachedTable(file, "empty", rows, Scope())

    def _find_or_store(self, step: Step, scope: Scope, source: object, frames: Callable[[], Any]) -> CachedResult:
        """A result that is made without calling the step. `source` goes into its key, and `frames` makes its tables."""
        key = digests.digest(step.code_version, scope, source)
        return self.find(step, key) or self.store(step, key, tasks.new_result(scope, frames(), self.settings, set()))

    def _report_step(self, step: Step, seconds: float) -> None:
        """Repeat the step's warnings, and say how long it took, how many rows it gave and how much was stored."""
        found = self._results[step]
        for message in dict.fromkeys(text for result in found for text in result.notes.get("warnings", ())):
            self.warn(message)
        names = [table.name for table in step.tables] or step.internal[:1]
        line = ", ".join(f"{name} {sum(part.rows for part in self.cached(name)):,}" for name in names)
        stored = sum(result.id not in self.computed for result in found)
        if stored:
            line += " (stored)" if stored == len(found) else f" ({stored} of {len(found)} stored)"
        self.tell(f"{seconds:5.1f} s  {line}")


def _repeats_a_data_set(step: Step, scope: Scope) -> bool:
    """Whether the scope is a pool of one data set, whose rows would be that data set's again."""
    return step.by_method and scope.name in POOLS and len(scope.data_sets or ()) == 1


def _priority(task: Task) -> tuple[int, int]:
    """The sort key by which tasks go to the workers, highest first.

    Large tasks go first, and those of one data set stay together. Among them, the longest searches lead.
    """
    tables = task.inputs.get("sample_rows") or task.inputs.get("specimens") or ()
    rules = [rule for id, rule in built_in_methods().items() if task.step.applies_methods and id in task.origins]
    return sum(table.rows for table in tables), sum(len(rule.constants) for rule in rules)
