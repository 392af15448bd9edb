"""From a row of `specimens` to the core's `Shape`, `Holes` and `Column`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import pandas as pd

from dsmcore.quantities import QUANTITIES, column_name
from dsmcore.sections.column import Column
from dsmcore.sections.holes import Holes
from dsmcore.sections.shape import Shape

Row = Mapping[str, Any]


def _column(name: str) -> str:
    """The column of `specimens` that holds an input field."""
    if name in QUANTITIES:
        return column_name(name)
    return "outline_mm" if name == "outline" else name


# Each maps an argument of the core's class to the column of `specimens` that holds it.
SHAPE_COLUMNS = {argument.name: _column(argument.name) for argument in fields(Shape)}
HOLE_COLUMNS = {argument.name: _column(f"hole_{argument.name}") for argument in fields(Holes)}
HOLE_COLUMNS |= {"across": "holes_across", "offsets": "hole_offsets_mm"}  # `offsets` is `offset`, where that is a list
MEMBER_COLUMNS = {
    argument.name: _column(argument.name) for argument in fields(Column) if argument.name not in ("shape", "holes")
}


def _given(row: Row, columns: Mapping[str, str]) -> dict[str, Any]:
    """The arguments that the row holds, as plain Python values so that equal shapes hash and print alike."""
    values: dict[str, Any] = {argument: row.get(column) for argument, column in columns.items()}
    present = {name: value for name, value in values.items() if not pd.isna(value)}
    return {name: value.item() if hasattr(value, "item") else value for name, value in present.items()}


def walls_of(text: str) -> tuple[int, ...]:
    """The flats that a `hole_wall` of `specimens` names."""
    return tuple(int(float(part)) for part in str(text).split(";"))


def offsets_of(text: str) -> tuple[float, ...]:
    """The distances that a `hole_offsets_mm` of `specimens` lists."""
    return tuple(map(float, text.split(";")))


def points_of(text: str) -> tuple[tuple[float, float], ...]:
    """The points that an `outline_mm` of `specimens` lists."""
    return tuple((float(x), float(y)) for x, y in map(str.split, text.split(";")))


def shape_of(row: Row) -> Shape:
    given = _given(row, SHAPE_COLUMNS)
    if "outline" in given:
        given["outline"] = points_of(given["outline"])
    return Shape(**given)


def holes_of(row: Row) -> Holes | None:
    """The row's holes. None for a column without holes, and for one whose holes are of unknown size."""
    given = _given(row, HOLE_COLUMNS)
    if "wall" in given:
        given["wall"] = walls_of(given["wall"])
    if "offsets" in given:
        given["offset"] = offsets_of(given.pop("offsets"))
    return Holes(**given) if "width" in given else None


def column_of(row: Row) -> Column:
    return Column(shape=shape_of(row), holes=holes_of(row), **_given(row, MEMBER_COLUMNS))
