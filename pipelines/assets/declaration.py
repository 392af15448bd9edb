"""The decorator that declares a step of the run. It imports no Dagster, since workers import the steps too."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from pipelines.assets.checks import checks_of
from pipelines.engine.step import Step
from pipelines.schema.field import TableSchema
from pipelines.schema.registry import TABLES

Compute = TypeVar("Compute", bound=Callable[..., Any])


@dataclass(frozen=True)
class TableAssets:
    """A step, with the group that its tables are shown in.

    `sources` are the keys of further assets that are drawn upstream of it in the lineage.
    """

    step: Step
    group: str
    sources: tuple[Any, ...] = ()

    @property
    def upstream(self) -> list[str]:
        """The assets that the step is computed from. An internal table stands for those of the step that gives it."""
        names = list(self.step.inputs)
        if self.step.applies_methods:
            names.append("methods")
        shown = [asset for name in names for asset in _assets_behind(name)]
        shown += [source for source in self.sources if isinstance(source, str)]
        return list(dict.fromkeys(shown))


ASSETS: list[TableAssets] = []
"""Every step that has been decorated, in order."""


def table_assets(
    *outputs: str | TableSchema, group: str, sources: Iterable[str] = (), **how: Any
) -> Callable[[Compute], Compute]:
    """Declare a function as a step of the run, and add it to `ASSETS`.

    Args:
        *outputs: Its tables, which become Dagster assets. One that is given by name is a table of the lake.
        group: Where the UI shows them.
        sources: Further assets to draw upstream in the lineage.
        **how: How the step is divided, and what it is given: the other fields of `Step`.
    """

    def declare(compute: Compute) -> Compute:
        ASSETS.append(TableAssets(checked_step(compute, outputs, **how), group, tuple(sources)))
        return compute

    return declare


def checked_step(compute: Callable[..., Any], outputs: Iterable[str | TableSchema], **how: Any) -> Step:
    """A step whose tables have their blocking checks."""
    tables = tuple(TABLES[output] if isinstance(output, str) else output for output in outputs)
    return Step(compute, tables, checks={table.name: checks_of(table) for table in tables}, **how)


def _assets_behind(table: str) -> list[str]:
    """The assets that stand for a table in the lineage.

    That is the table itself. For an internal one, it is the inputs and the first table of the step that gives it.
    """
    for declared in ASSETS:
        if table in declared.step.internal:
            return [*declared.upstream, *(own.name for own in declared.step.tables[:1])]
    return [table]
