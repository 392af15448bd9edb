"""The first step, which reads the data sets. Each is read by itself, and what lies between them is settled after."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cache, partial

import pandas as pd

from pipelines.digests import digest, file_digest
from pipelines.engine.engine import Engine
from pipelines.engine.inputs import folder_of, source_version
from pipelines.engine.step import Step
from pipelines.engine.task import new_result
from pipelines.errors import UserError
from pipelines.frames import stacked
from pipelines.ingest.datasets.discovery import DataSet
from pipelines.ingest.reader import Ingested, ingest
from pipelines.ingest.summary import findings_table, summary_lines
from pipelines.ingest.validation.duplicates import copies_across
from pipelines.lake import cached_tables
from pipelines.lake.result_cache import CachedResult, Scope
from pipelines.schema.field import Field


@dataclass(frozen=True)
class _ReaderOutput:
    """What the reader gave. `asked_for_rules` says that the tables depend on the ids of the user's methods."""

    tables: Ingested
    asked_for_rules: bool


def read_data_sets(given: tuple[Sequence[DataSet], Sequence[str]]) -> _ReaderOutput:
    """Read every data set, and account for each of its rows."""
    sources, own_rules = given
    rules = cache(lambda: list(own_rules))
    tables = ingest(sources, rules)
    return _ReaderOutput(tables, asked_for_rules=rules.cache_info().currsize > 0)  # the cache fills when it is called


def find_results(engine: Engine, step: Step) -> list[CachedResult]:
    """A result for each data set, and one for the specimens that the data sets of each kind have in common."""
    sources, own_rules = engine.sources, engine.own.ids
    alone = []
    for source in sources:
        # The folder counts, as a row may name a file by its path from there.
        known = [engine.versions[source.name], folder_of(source)]
        alone.append(_data_set_result(engine, step, source, known, partial(read_data_sets, ([source], own_rules))))
    if _columns_clash(alone):
        # Only the reader can name the columns apart. A data set that comes out as before keeps all its later results.
        engine.also_needed += alone
        together = cache(partial(read_data_sets, (sources, own_rules)))
        return [_data_set_result(engine, step, source, [result.id for result in alone], together) for source in sources]
    by_kind: dict[str, list[CachedResult]] = {}
    for source, result in zip(sources, alone, strict=True):
        if source.kind:
            by_kind.setdefault(source.kind, []).append(result)
    return alone + [_duplicate_notices(engine, step, results) for results in by_kind.values() if len(results) > 1]


def findings(engine: Engine) -> list[str]:
    """What was read, left out, doubted and assumed, in a length that a person will read."""
    tables = (engine.read(name) for name in ("rejects", "notices", "datasets"))
    found = findings_table(Ingested(cached_tables.head(engine.cached("specimens"), 0), *tables))
    return summary_lines(found[found["level"] != "note"])


def carried(results: Iterable[CachedResult]) -> list[Field]:
    """The columns that the data sets bring beyond those of the registry, ratios first."""
    fields: dict[str, Field] = {}
    for field in _carried_fields(results):
        fields.setdefault(field.name, field)
    return sorted(fields.values(), key=lambda field: not field.name.startswith("ratio_"))


def _carried_fields(results: Iterable[CachedResult]) -> list[Field]:
    return [Field(**field) for result in results for field in result.notes.get("carried", ())]


def _columns_clash(results: Sequence[CachedResult]) -> bool:
    """Whether two data sets have a column of one name, but in another case or of another type."""
    kinds = {(field.name, field.type) for field in _carried_fields(results)}
    return len(kinds) > len({name.casefold() for name, _ in kinds})


def _data_set_result(
    engine: Engine, step: Step, source: DataSet, known: object, read: Callable[[], _ReaderOutput]
) -> CachedResult:
    """One data set's stored result for what is `known` of it, or a new one."""
    key = digest(step.code_version, source.name, known)
    own_rules = digest(engine.own.ids)
    stored = engine.find(step, key) or engine.find(step, digest(key, own_rules))
    if stored:
        return stored
    reading = read()
    if source_version(source) != engine.versions[source.name]:
        raise UserError(f"the data set {source.name} changed during the run, so nothing was published: run again")
    files = dict(reading.tables.section_files)
    for path, found in files.items():
        if file_digest(path) != found:
            raise UserError(f"{path} changed during the run, so nothing was published: run again")
    frames = {table.name: _rows_of(source, getattr(reading.tables, table.name)) for table in step.tables}
    extra = reading.tables.extra_fields
    empty = [field.name for field in extra if frames["specimens"][field.name].isna().all()]
    frames["specimens"] = frames["specimens"].drop(columns=empty)
    step.check(frames)
    notes = {"carried": [asdict(field) for field in extra]}
    new = new_result(Scope(source.name, (source.name,)), frames, engine.settings, set(), files=files, notes=notes)
    return engine.store(step, digest(key, own_rules) if reading.asked_for_rules else key, new)


def _rows_of(source: DataSet, table: pd.DataFrame) -> pd.DataFrame:
    own = table["dataset"] == source.name
    return (table if own.all() else table[own]).reset_index(drop=True)


def _duplicate_notices(engine: Engine, step: Step, results: Sequence[CachedResult]) -> CachedResult:
    """The notices of specimens that are in more than one of these data sets."""
    specimens = [result.tables["specimens"] for result in results]
    key = digest(step.code_version, [table.sha256 for table in specimens])
    stored = engine.find(step, key)
    if stored:
        return stored
    # Copies have the same failure load, and few rows of different data sets do.
    loads_of_each = (cached_tables.read([table], ["P_u_kN"])["P_u_kN"] for table in specimens)
    loads = pd.concat(own.dropna().drop_duplicates() for own in loads_of_each)
    shared = loads[loads.duplicated()]
    rows = []
    if len(shared):
        each = (cached_tables.read([table]) for table in specimens)
        candidates = stacked(frame[frame["P_u_kN"].isin(shared)] for frame in each)
        rows = copies_across(candidates)
    like = cached_tables.head([results[0].tables["notices"]], 0)
    frames = {"notices": pd.DataFrame(rows, columns=like.columns).astype(like.dtypes)}
    step.check(frames)
    scope = Scope(data_sets=tuple(str(table.scope.name) for table in specimens))
    return engine.store(step, key, new_result(scope, frames, engine.settings, set()))
