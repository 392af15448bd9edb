"""Reads and checks a study's description. Nothing is solved here, so a mistake is reported at once."""

from __future__ import annotations

import itertools
import math
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pipelines.errors import UserError, did_you_mean
from pipelines.plan import names
from pipelines.plan.expressions import parse
from pipelines.plan.order import evaluation_order, names_read
from pipelines.plan.rules import SLENDERNESSES, Alternative, Series
from pipelines.plan.section_table import read_sections
from pipelines.plan.values import FORMS, rules_of

MOST_COLUMNS = 200_000

_STUDY_KEYS = ("seed", "defaults", "series")
_SERIES_KEYS = ("name", "samples", "sections", "keep")


@dataclass(frozen=True)
class Study:
    """A study file, read and checked.

    `tables` are the files that it takes sections from, and `remarks` say which of their columns are not used.
    """

    seed: int
    series: list[Series]
    tables: list[Path]
    remarks: list[str]


def read_study(path: Path) -> Study:
    try:
        described = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise UserError(f"{path} cannot be read: {error.strerror}") from None
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise UserError(f"{path} is not a TOML file: {error}") from None
    with located(str(path)):
        return study_of(described, path.absolute().parent)


def study_of(described: Mapping[str, Any], folder: Path) -> Study:
    """The study that a parsed file describes. The files that it names are relative to `folder`."""
    for key in described:
        if key not in _STUDY_KEYS:
            hint = did_you_mean(key, _STUDY_KEYS, otherwise="put it under [[series]], or under [defaults] for all")
            raise UserError(f"{key} cannot stand at the top: {hint}")
    seed = _whole_number(described.get("seed", 0), "seed", least=0)
    tables = described.get("series")
    defaults = described.get("defaults", {})
    if not isinstance(tables, list) or not tables or not all(isinstance(table, dict) for table in tables):
        raise UserError("begin each series of columns with a line [[series]]")
    if not isinstance(defaults, dict):
        raise UserError("write what all series share under a line [defaults]")

    study = Study(seed, series=[], tables=[], remarks=[])
    for number, table in enumerate(tables, start=1):
        name = str(table.get("name", f"series{number}"))
        if any(name == other.name for other in study.series):
            raise UserError(f"two series are named {name!r}: give each its own name")
        with located(f"series {name!r}"):
            study.series.append(_series(name, _with_defaults(table, defaults), folder, study))
    _require_variables_used(study.series)
    return study


@contextmanager
def located(where: str) -> Iterator[None]:
    """Puts `where` in front of an error's message."""
    try:
        yield
    except UserError as error:
        raise UserError(f"{where}: {error}") from None


def _with_defaults(table: dict[str, Any], defaults: dict[str, Any]) -> dict[str, Any]:
    """A series' keys, with the defaults for what it does not give.

    A series' own fy_ksi takes the place of a default fy_MPa.
    """
    own = {_what_it_gives(key, value) for key, value in table.items()}
    return {key: value for key, value in defaults.items() if _what_it_gives(key, value) not in own} | table


def _what_it_gives(key: str, value: Any) -> str:
    """The column that a key gives, whatever its unit. A series' own key, or a list of cases, stands for itself."""
    return key if key in _SERIES_KEYS or _are_cases(value) else names.quantity_of(key).column


def _whole_number(value: Any, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or value < least:
        raise UserError(f"{name} must be a whole number of {least} or more, not {value!r}")
    return value


def _series(name: str, table: dict[str, Any], folder: Path, study: Study) -> Series:
    """Read one [[series]]. Its table of sections, and any remark on that, are added to `study`."""
    samples = _whole_number(table.get("samples", 1), "samples", least=1)
    given = {key: value for key, value in table.items() if key not in _SERIES_KEYS}
    planned = sum(_column_count(earlier) for earlier in study.series)
    each_section = samples * _count_combinations(given)
    _require_room(planned + each_section)
    with located("keep"):
        keep = parse(str(table["keep"])) if "keep" in table else None
    series = Series(name, samples, [{}], [""], shares_draws=False, axes=_axes(given, folder), keep=keep)

    sections = table.get("sections")
    if isinstance(sections, str):
        everywhere = {names.quantity_of(key).column for key, value in given.items() if not _are_cases(value)}
        found = read_sections(folder / sections, names_read(series), everywhere)
        study.tables.append((folder / sections).resolve())
        if found.unused:
            study.remarks.append(f"{name}: these columns of {sections} are not used: {', '.join(found.unused)}.")
        _require_room(planned + each_section * len(found.rows))
        series = replace(series, sections=found.rows, section_ids=found.ids)
    elif sections is not None:
        count = _whole_number(sections, "sections is a table's file name, or else it", least=1)
        _require_room(planned + each_section * count)
        ids = [f"S{number}" for number in range(1, count + 1)]
        series = replace(series, sections=[{}] * count, section_ids=ids, shares_draws=True)
    evaluation_order(series)
    return series


def _column_count(series: Series) -> int:
    return series.samples * len(series.sections) * math.prod(map(len, series.axes))


def _require_room(count: int) -> None:
    if count > MOST_COLUMNS:
        raise UserError(
            f"the study would have at least {count:,} columns, and a plan may have {MOST_COLUMNS:,}. "
            "Lists are crossed with each other: shorten them, or draw from one with { choice = [...] }"
        )


def _are_cases(value: Any) -> bool:
    """Whether this is a list of tables of fields, such as [{ ends = "fixed", L_mm = 900 }, ...]."""
    if not isinstance(value, list) or not value or not all(isinstance(item, dict) for item in value):
        return False
    return all(item.keys().isdisjoint(FORMS) for item in value)


def _count_combinations(table: dict[str, Any]) -> int:
    """The number of combinations in a table of keys, found without making them."""

    def alternatives(value: Any) -> int:
        if _are_cases(value):
            return sum(map(_count_combinations, value))
        if isinstance(value, list):
            return sum(map(alternatives, value))
        if isinstance(value, dict):
            return math.prod(alternatives(item) for form, item in value.items() if form.startswith("lambda_"))
        return 1

    return math.prod(map(alternatives, table.values()))


def _axes(table: dict[str, Any], folder: Path) -> list[list[Alternative]]:
    """The alternatives of each key. Cases come last, so that they override a single value."""
    of_fields: dict[str, list[Alternative]] = {}
    of_cases: dict[str, list[Alternative]] = {}
    for key, value in table.items():
        with located(key):
            if _are_cases(value):
                of_cases[key] = [alternative for case in value for alternative in _combinations(case, folder)]
                continue
            quantity = _quantity(key)
            if quantity.column in of_fields:
                raise UserError(f"{quantity.column} is given twice")
            of_fields[quantity.column] = [{quantity.column: rule} for rule in rules_of(quantity, value, folder)]

    owners = {column: column for column, axis in of_fields.items() if len(axis) > 1}
    for key, axis in of_cases.items():
        for column in sorted(set().union(*axis)):
            if column in owners:
                raise UserError(f"{column} varies both in {key} and in {owners[column]}: keep one of them")
            owners[column] = key
    return [*of_fields.values(), *of_cases.values()]


def _combinations(case: dict[str, Any], folder: Path) -> Iterator[Alternative]:
    """The alternatives of one case: every combination of its own lists."""
    for parts in itertools.product(*_axes(case, folder)):
        yield {column: rule for part in parts for column, rule in part.items()}


def _quantity(key: str) -> names.StudyColumn:
    """What a key stands for. Raises UserError for one that a series cannot give."""
    quantity = names.quantity_of(key)
    if key == "seed":
        raise UserError("one seed serves the whole study: put it on the file's first line")
    if quantity.field in ("id", "series"):
        raise UserError("the plan fills this in, from the name of the series")
    if quantity.field in names.RESULTS or quantity.column in names.OF_THE_SECTION:
        raise UserError("this is computed from the column, and cannot be planned")
    if key in SLENDERNESSES["fy_MPa"]:
        raise UserError(f"give it as what a field is solved for, as in fy_MPa = {{ {key} = 1.2 }}")
    return quantity


def _require_variables_used(every: list[Series]) -> None:
    """Refuse a variable that is never used.

    A key that is no field and that no expression reads is most likely a misspelt field.
    """
    read = set().union(*map(names_read, every))
    for series in every:
        for column in series.rules:
            if names.quantity_of(column).is_variable and column not in read:
                guessed = names.guessed_field(column)
                hint = f"did you mean {guessed}?" if guessed else "`dsmcal check --help` lists the fields"
                raise UserError(
                    f"series {series.name!r}: {column} is no input field, and no expression uses it: {hint}"
                )
