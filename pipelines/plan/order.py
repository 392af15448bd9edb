"""What each value of a series depends on, and so the order in which they can be worked out."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter

from pipelines.errors import UserError, did_you_mean
from pipelines.plan.expressions import Expression
from pipelines.plan.names import OF_THE_COLUMN, OF_THE_SECTION, SECTION_COLUMNS, quantity_of
from pipelines.plan.rules import Series, SlendernessTarget, expression_of
from pipelines.plan.words import require_known_words

_SUPPORT = ("ends", "K_major", "K_minor", "K_twist", "braced", "E_MPa")
_EFFECTIVE_LENGTHS = ("KL_major_mm", "KL_minor_mm", "KL_twist_mm", "KL_all_mm")

SOLVED_FROM = {
    "L_mm": SECTION_COLUMNS.union(_SUPPORT, ["fy_MPa"]),
    "fy_MPa": SECTION_COLUMNS.union(_SUPPORT, _EFFECTIVE_LENGTHS, ["L_mm"]),
}
"""What it takes to solve each field for a slenderness. Slendernesses are of the column without its holes."""


def columns_read(expression: Expression | None) -> set[str]:
    return set() if expression is None else {quantity_of(name).column for name in expression.names}


def names_read(series: Series) -> set[str]:
    """The columns that any expression of the series reads."""
    expressions = [expression_of(rule) for rules in series.rules.values() for rule in rules]
    return set().union(*map(columns_read, [*expressions, series.keep]))


def dependencies(series: Series) -> dict[str, set[str]]:
    """For each column that the series gives or reads, those that it follows from."""
    rules = series.rules
    graph = {name: set(SECTION_COLUMNS & rules.keys()) for name in names_read(series) if name in OF_THE_SECTION}
    for column, own in rules.items():
        graph[column] = set()
        for rule in own:
            _require_known(column, expression_of(rule), [*rules, *OF_THE_SECTION])
            graph[column] |= columns_read(expression_of(rule))
            if isinstance(rule, SlendernessTarget):
                graph[column] |= SOLVED_FROM[column] & rules.keys()
    _require_known("keep", series.keep, [*rules, *OF_THE_SECTION, *OF_THE_COLUMN])
    return graph


def evaluation_order(series: Series) -> list[str]:
    try:
        return list(TopologicalSorter(dependencies(series)).static_order())
    except CycleError as error:
        circle = " needs ".join(reversed(error.args[1]))
        raise UserError(f"{circle}, which goes in a circle: give one of them a value of its own") from None


def of_the_cross_section(series: Series) -> set[str]:
    """The fields of the cross-section, and all that they follow from."""
    graph = dependencies(series)
    found = set()
    waiting = list(SECTION_COLUMNS & graph.keys())
    while waiting:
        column = waiting.pop()
        if column not in found:
            found.add(column)
            waiting += graph[column]
    return found


def _require_known(column: str, expression: Expression | None, known: list[str]) -> None:
    """Refuse an expression for `column` that reads a name which is not `known`, or compares with an unknown word."""
    if expression is None:
        return
    for name in sorted(expression.names):
        quantity = quantity_of(name)
        if quantity.column in known:
            continue
        if quantity.column in OF_THE_COLUMN:
            hint = "it is known only when the column is finished, so only keep can use it"
        elif quantity.is_variable:
            hint = did_you_mean(name, known, otherwise=f"the names are {', '.join(known)}")
        else:
            hint = "give it a value in this series"
        raise UserError(f"{column} = {expression.text!r} cannot use {name}: {hint}")
    require_known_words(expression)
