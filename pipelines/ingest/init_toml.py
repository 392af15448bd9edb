"""A first dataset.toml for a table: what the flags said, what was guessed, and what is still open."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from pipelines.errors import UserError
from pipelines.fields.inputs import INPUTS
from pipelines.ingest.datasets.config import FIELD_LISTS, FILE_NAME, FORMAT_VERSION
from pipelines.ingest.datasets.discovery import DataSet, discover
from pipelines.ingest.datasets.overrides import DatasetOverrides
from pipelines.ingest.formats.detect import read_bytes, read_raw_tables, unpacked
from pipelines.ingest.mapping import suggestions
from pipelines.ingest.mapping.column_map import ColumnMap, map_columns
from pipelines.ingest.mapping.messages import is_effective_length, likely_column, may_be_inner_radius
from pipelines.ingest.raw_table.normalise import normalised
from pipelines.ingest.raw_table.table import RawColumn, RawTable

_NEEDED = ("section", "H", "B", "t", "L", "ends", "fy")


def write_starter(path: Path, flags: DatasetOverrides) -> Path:
    """Write a first dataset.toml beside a table, even one that is refused. An existing one is never replaced."""
    path = path.expanduser()
    datasets = discover(path, flags=flags)
    if len(datasets) > 1 and not (path.is_dir() and all(dataset.files[0].parent == path for dataset in datasets)):
        raise UserError(
            f"{path} holds {len(datasets)} data sets. Give --write-toml one table, or one data set's folder."
        )
    files = [file for dataset in datasets for file in dataset.files]
    target = files[0].parent / FILE_NAME
    if datasets[0].config.path or target.exists():
        raise UserError(
            f"{datasets[0].config.path or target} exists, and was left as it is. Edit it, or put the table in a "
            "folder of its own."
        )
    raw_tables = [
        raw for file in files for raw in read_raw_tables(file, unpacked(file, read_bytes(file)), datasets[0].config)
    ]
    name = datasets[0].name if len(datasets) == 1 else path.resolve().name
    target.write_text(
        "\n".join(_lines(DataSet(name, tuple(files), datasets[0].config), raw_tables)) + "\n", encoding="utf-8"
    )
    return target


def _as_toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _lines(dataset: DataSet, raw_tables: Sequence[RawTable]) -> Iterator[str]:
    """The lines of the file."""
    config = dataset.config
    yield "# Check each line that is marked GUESS. A line that starts with # does nothing until you remove the #."
    yield f"format_version = {FORMAT_VERSION}"
    yield f"name = {_as_toml(dataset.name)}"
    yield f"files = {_as_toml([file.name for file in dataset.files])}"
    for name in ("title", "kind", "credit", "caveat", "sheet", "encoding", "decimal", *FIELD_LISTS):
        value = getattr(config, name)
        if value:
            yield f"{name} = {_as_toml(value)}"
    if not config.kind:
        yield '# kind = "test"  # or "fe". With a kind, the rows join all_tests or all_fe'
    aliases = {header: f"{_as_toml(header)} = {_as_toml(new)}" for header, new in config.aliases.items()}
    values = {name: f"{_as_toml(name)} = {_as_toml(value)}" for name, value in config.values.items()}
    for raw in raw_tables:
        column_map = map_columns(normalised(raw, config), config, {})
        aliases = aliases | {header: line for header, line in _alias_lines(column_map) if header not in aliases}
        values |= dict(_value_lines(column_map))
    yield from ("", '[aliases]  # your header = our field, or "unused"', *aliases.values())
    yield from ("", "[values]  # for a column that is absent, and for its empty cells", *values.values())


def _absent_fields(column_map: ColumnMap) -> list[str]:
    """The fields that the table needs and lacks."""
    needed = _NEEDED if column_map.needs_geometry else ("section",)
    present = column_map.present
    if present & {"outline", "section_file"}:
        present = present | {"section", "H", "B", "t"}
    return [name for name in needed if name not in present]


def _alias_lines(column_map: ColumnMap) -> Iterator[tuple[str, str]]:
    """The header and the line of each guessed alias. A guess that the reader only suggests is a comment."""
    for name, (found, cells) in column_map.fields.items():
        if name == "R" and may_be_inner_radius(column_map):
            yield cells.header, f'# {_as_toml(cells.header)} = "r_inner"  # GUESS, or "R" for the outer radius'
        elif name in INPUTS and (found.guessed or not found.fits):
            live = found.fits and not is_effective_length((found, cells))
            yield cells.header, _guess_line(cells, name, in_force=live)
    taken: set[str] = set()
    for name in _absent_fields(column_map):
        offered = likely_column(name, column_map, taken)
        if offered:
            yield offered.header, _guess_line(offered, name, in_force=False)
    for cells in column_map.unknown:
        hint = suggestions.hint_for_unused(cells, column_map.present)
        if hint and cells.header not in taken | column_map.unused:
            target = suggestions.alias_target(cells, hint.field) if hint.field else "unused"
            yield cells.header, f"# {_as_toml(cells.header)} = {_as_toml(target)}  # GUESS"


def _value_lines(column_map: ColumnMap) -> Iterator[tuple[str, str]]:
    """The field and the commented line of each value that the table lacks."""
    taken: set[str] = set()
    for name in _absent_fields(column_map):
        if likely_column(name, column_map, taken):
            continue
        if name not in ("section", "ends"):
            yield name, f"# {INPUTS[name].column} =  # needed"
            continue
        stated = suggestions.stated_in(column_map.title, name)
        if stated:
            yield name, f'# {name} = "{stated}"  # GUESS, from the title'
        else:
            yield name, f'# {name} = ""  # needed: {suggestions.choices(name)}'
    for name, line in (("dimensions", 'dimensions = "outer"  # or "centreline"'), ("E", "E_GPa = 203")):
        if column_map.needs_geometry and name not in column_map.present:
            yield name, f"# {line}"


def _guess_line(cells: RawColumn, field: str, *, in_force: bool) -> str:
    """The line of [aliases] that reads this column as the field. It is a comment unless it is `in_force`."""
    line = f"{_as_toml(cells.header)} = {_as_toml(suggestions.alias_target(cells, field))}  # GUESS"
    return line if in_force else f"# {line}"
