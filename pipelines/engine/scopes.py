"""Divides a step into calls: by data set, by pool, and by batch of methods."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from pipelines.engine.step import Step
from pipelines.lake.result_cache import Scope
from pipelines.schema.common import POOLS
from pipelines.schema.fits import rule_of
from pipelines.stages.phi.samples import pooled_methods

PREDICTIONS_PER_BATCH = 400_000
"""Methods × rows in one call. Each call has a fixed cost, and its memory grows with this."""


@dataclass(frozen=True)
class RunContents:
    """What a run has, as far as the step needs to know.

    `kinds`, `rows` and `with_ratios` are by data set: its kind, its number of specimens, and the methods that have a
    ratio there. `origins` is by method, in the order of the table `methods`.
    """

    kinds: Mapping[str, str | None]
    rows: Mapping[str, int]
    origins: Mapping[str, str]
    with_ratios: Mapping[str, Collection[str]]


def scopes_of(step: Step, run: RunContents) -> list[Scope]:
    """The scope of each call of the step, in the order of its table's rows."""
    if step.partition_by is None:
        return [Scope(data_sets=step.only_data_sets)]
    if not step.knows_methods:
        return [Scope(name, (name,)) for name in run.kinds]
    allowed = set(run.origins if step.only_methods is None else step.only_methods)
    scopes = []
    for name, members, methods in _samples(step, run):
        rows = sum(run.rows[member] for member in members)
        batches = method_batches(run.origins, rows) if step.by_method else [tuple(run.origins)]
        for batch in batches:
            wanted = tuple(method for method in batch if method in methods and method in allowed)
            if wanted:
                scopes.append(Scope(name, members, wanted))
    return scopes


def _samples(step: Step, run: RunContents) -> Iterator[tuple[str, tuple[str, ...], Collection[str]]]:
    """The name, the data sets and the methods of each data set and pool that the step is called for."""
    for name in run.kinds:
        methods = run.with_ratios.get(name, ()) if step.needs_ratios else run.origins
        yield name, (name,), methods
    if step.partition_by == "data_set_and_pool":
        supplied = [method for method, origin in run.origins.items() if origin == "ratio"]
        for pool, kind in POOLS.items():
            members = tuple(name for name in run.kinds if run.kinds[name] == kind and run.with_ratios.get(name))
            yield pool, members, pooled_methods([run.with_ratios[member] for member in members], supplied)


def method_batches(origins: Mapping[str, str], rows: int) -> list[tuple[str, ...]]:
    """The methods, in batches for a sample of this many rows. A rule is always in one batch with its fits.

    A user's rule has a batch to itself, so that editing it touches no other. Built-in rules change only together, so
    they share batches. So do supplied ratios.
    """
    families: dict[str, list[str]] = {}
    for method in origins:
        families.setdefault(rule_of(method), []).append(method)

    def of_origin(*wanted: str | None) -> list[list[str]]:
        return [family for rule, family in families.items() if origins.get(rule) in wanted]

    size = PREDICTIONS_PER_BATCH // max(rows, 1)
    own = [tuple(family) for family in of_origin("user")]
    return [*_pack_batches(of_origin("built_in", None), size), *own, *_pack_batches(of_origin("ratio"), size)]


def _pack_batches(families: Sequence[list[str]], size: int) -> list[tuple[str, ...]]:
    """Fill batches of up to `size` methods, in order. A family is never split, even if it is larger than that."""
    batches: list[tuple[str, ...]] = []
    for family in families:
        if batches and len(batches[-1]) + len(family) <= size:
            batches[-1] += tuple(family)
        else:
            batches.append(tuple(family))
    return batches


def is_within(stored: Scope, call: Scope, by_pool: bool) -> bool:
    """Whether a call is given a stored table. `by_pool` says that the table's own step has results for pools."""
    if stored.methods is not None and call.methods is not None and set(stored.methods).isdisjoint(call.methods):
        return False
    if stored.name is None or call.data_sets is None:
        return True
    return stored.name == call.name if by_pool else stored.name in call.data_sets
