"""Which specimens are nominally identical, and the groups that are qualified together."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from dsmcore.quantities import INPUTS, column_name
from dsmcore.sections.column import length_factors_of
from pipelines.errors import UserError, did_you_mean
from pipelines.fields.inputs import LENGTH_FACTORS
from pipelines.schema.specimens import SPECIMENS
from pipelines.stages.common.tables import words
from pipelines.units import Units, split_unit

# Chapter K does not define "identical". These are our own limits on the greatest value over the least, less 1.
SIZE_TOLERANCE = 0.03
STEEL_TOLERANCE = 0.10
_ROUNDING = 1e-9

WHOLE_TABLE = "all"

_SAME_TEXT = (
    *("section", "dimensions", "fabrication", "flange_stiffeners", "ends", "braced", "grade"),
    *("perforated", "hole_shape", "hole_location", "hole_wall"),
    *(field.name for field in SPECIMENS.fields if field.type == "text" and field.unit == "mm"),
)
_TOLERANCES = {
    **{
        field.name: SIZE_TOLERANCE for field in SPECIMENS.fields if field.type != "text" and field.unit in ("mm", "deg")
    },
    **dict.fromkeys((*LENGTH_FACTORS, "holes_across"), SIZE_TOLERANCE),
    **dict.fromkeys(("fy_MPa", "E_MPa"), STEEL_TOLERANCE),
    **{field.name: STEEL_TOLERANCE for field in SPECIMENS.fields if field.name.endswith("_user_kN")},
    **dict.fromkeys(("fy_specified_MPa", "t_specified_mm"), 0.0),
}


def differences(tests: pd.DataFrame, units: Units) -> list[str]:
    """How these specimens fail to be nominally identical, as in "t from 1.2 to 1.5 mm". Empty if they are."""
    found = []
    for name, values in _compared(tests).items():
        field, unit = split_unit(str(name))
        if name not in _TOLERANCES:
            if values.nunique(dropna=False) > 1:
                found.append(field)
        elif values.isna().any():
            found.append(f"{field}, which only some have")
        elif _differ(values.min(), values.max(), _TOLERANCES[str(name)]):
            found.append(f"{field} (from {units.text(values.min(), unit)} to {units.text(values.max(), unit)})")
    return found


def identical_groups(tests: pd.DataFrame, units: Units) -> dict[str, pd.DataFrame]:
    """The tests in groups of nominally identical specimens, each named after its first.

    A group ends wherever the sorted values of a size leave a gap. Raises UserError if that does not settle it.
    """
    groups = _split_at_gaps(tests)
    for rows in groups:
        differing = differences(rows, units)
        if differing:
            raise UserError(
                f"the specimens are not nominally identical, and fall into no clear groups: they differ in "
                f"{'; '.join(differing)}. Name the column that tells the products apart with --by, or confirm a rule "
                "over this range with --method"
            )
    if len(groups) == 1:
        return {WHOLE_TABLE: tests}
    return {f"like {rows['id'].iloc[0]}": rows for rows in groups}


def named_groups(tests: pd.DataFrame, by: Sequence[str]) -> dict[str, pd.DataFrame]:
    """The tests in groups that share their values of the columns `by`, each named by those values."""
    columns = [_column_named(name, tests) for name in by]
    groups: dict[str, pd.DataFrame] = {}
    for values, rows in tests.groupby(columns, dropna=False, observed=True, sort=False):
        name = ", ".join(map(_as_name, columns, values))
        while name in groups:  # different values may print alike
            name += "'"
        groups[name] = rows
    return groups


def described(tests: pd.DataFrame, units: Units) -> str:
    """The specimens' section, sizes and steel in a line, with the range of each that varies."""
    parts = []
    for name, values in _given(tests).items():
        field, unit = split_unit(str(name))
        values = values.dropna()
        if name in _TOLERANCES:
            low = units.text(values.min(), unit)
            high = units.text(values.max(), unit)
            parts.append(f"{field} {low}" if low == high else f"{field} {low.split()[0]} to {high}")
        elif values.isin([True, False]).all():
            if values.any():
                parts.append(field if values.all() else f"some {field}")
        else:
            parts.append(f"{field} {' or '.join(values.astype('str').unique())}")
    return "; ".join(parts)


def _split_at_gaps(tests: pd.DataFrame) -> list[pd.DataFrame]:
    """The tests, divided at every gap and in the table's order. A split by one size can open a gap in another."""
    for name, values in _compared(tests).items():
        labels = _clusters(values, _TOLERANCES[str(name)]) if name in _TOLERANCES else pd.factorize(values)[0]
        if np.ptp(labels) > 0:
            parts = [part for _, rows in tests.groupby(labels) for part in _split_at_gaps(rows)]
            return sorted(parts, key=lambda rows: rows.index[0])
    return [tests]


def _given(tests: pd.DataFrame) -> pd.DataFrame:
    """The columns that say what a specimen is, but for those that are empty."""
    names = [name for name in (*_SAME_TEXT, *_TOLERANCES) if name in tests]
    return tests[names].dropna(axis="columns", how="all")


def _compared(tests: pd.DataFrame) -> pd.DataFrame:
    """The columns to compare specimens by: those of `_given`, with the values that an empty cell stands for."""
    given = _given(tests)
    numeric = given.astype({name: float for name in given if name in _TOLERANCES})
    return numeric.fillna(_values_of_empty_cells(tests))


def _values_of_empty_cells(tests: pd.DataFrame) -> dict[str, pd.Series | float]:
    """What an empty cell stands for in each column: a default, another column, or the factor of the row's ends."""
    values: dict[str, pd.Series | float] = {}
    for name, quantity in INPUTS.items():
        if quantity.same_as:
            values[column_name(name)] = tests[column_name(quantity.same_as)]
        elif quantity.default is not None and np.isfinite(quantity.default):
            values[column_name(name)] = quantity.default
    for name, K in zip(LENGTH_FACTORS, length_factors_of(words(tests, "ends")), strict=True):
        values[name] = pd.Series(K, tests.index)
    return values


def _differ(low: float, high: float, tolerance: float) -> bool:
    """Whether `high` exceeds `low` by more than this fraction of the smaller of the two."""
    return high - low > (tolerance + _ROUNDING) * min(abs(low), abs(high))


def _clusters(values: pd.Series, tolerance: float) -> np.ndarray:
    """A number for each value, which changes wherever two neighbours are apart. An empty value gets -1."""
    distinct = np.unique(values.dropna())
    starts = [high for low, high in pairwise(distinct) if _differ(low, high, tolerance)]
    return np.where(values.isna(), -1, np.searchsorted(starts, values, side="right"))


def _column_named(name: str, tests: pd.DataFrame) -> str:
    """The column of `specimens` for a header as the user wrote it: "Product Line", t, t_in or t_mm."""
    columns = {_normalise_header(column): column for column in tests}
    fields = {_normalise_header(split_unit(column)[0]): column for column in tests}
    plain = _normalise_header(name)
    # A user's column that has the name of one of ours is stored with extra_ in front.
    found = columns.get(f"extra_{plain}") or columns.get(plain) or fields.get(plain)
    # The header may end in another unit than the stored column does, as t_in does for t_mm.
    without_unit = fields.get(plain.rpartition("_")[0])
    if found is None and without_unit and split_unit(without_unit)[1]:
        found = without_unit
    filled = list(tests.dropna(axis="columns", how="all"))
    if found is None or found not in filled:
        hint = did_you_mean(name, filled, otherwise=f"it has {', '.join(filled)}")
        raise UserError(f"--by {name}: the table has no such column, or it is empty: {hint}")
    return found


def _normalise_header(header: str) -> str:
    return re.sub(r"\W+", "_", header.lower()).strip("_")


def _as_name(column: str, value: object) -> str:
    """A value of a --by column, as it is written in a group's name."""
    if isinstance(value, bool | np.bool_):
        return column if value else f"not {column}"
    if pd.isna(value):
        return "(empty)"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
