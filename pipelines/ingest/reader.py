"""Reads data sets into tables. Every row of every file ends up in `specimens` or in `rejects`."""

from __future__ import annotations

import dataclasses
import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipelines.errors import UserError
from pipelines.fields.inputs import INPUTS, OWN_LOADS
from pipelines.fields.text import safe_name
from pipelines.ingest.datasets.config import DatasetConfig, config_of, model_error_columns
from pipelines.ingest.datasets.discovery import DataSet, discover
from pipelines.ingest.datasets.overrides import DatasetOverrides
from pipelines.ingest.extra_columns import ExtraColumns, Rules, named_as_rules
from pipelines.ingest.formats.detect import read_bytes, unpacked
from pipelines.ingest.formats.shards import raw_tables_of
from pipelines.ingest.mapping import suggestions
from pipelines.ingest.mapping.column_map import ColumnMap, map_columns
from pipelines.ingest.mapping.messages import header_notices, require_mandatory_columns
from pipelines.ingest.parsing import group_labels, non_data_rows
from pipelines.ingest.parsing.fill_down import fill_down
from pipelines.ingest.parsing.values import Values, fill_radii, is_given, read_values
from pipelines.ingest.raw_table.diagnostics import Diagnostics
from pipelines.ingest.raw_table.normalise import normalised
from pipelines.ingest.raw_table.table import RawTable
from pipelines.ingest.typed_columns import frame_of, series_of, stack
from pipelines.ingest.validation import duplicates
from pipelines.ingest.validation.defaults import apply_defaults
from pipelines.ingest.validation.free_text import warn_on_keywords
from pipelines.ingest.validation.plausibility import warn_outside_usual_range
from pipelines.ingest.validation.rows import validate_rows
from pipelines.ingest.validation.sections import check_geometry
from pipelines.schema.common import POOLS
from pipelines.schema.field import Field
from pipelines.schema.specimens import DATASETS, NOTICES, REJECTS, SPECIMENS

_MANDATORY = {"section", "H", "B", "t", "L", "ends", "fy"}
_LEVELS = ("warning", "assumed", "note")


@dataclass(frozen=True)
class Ingested:
    """The four tables that reading gives, with what else a run needs to know.

    Attributes:
        extra_fields: The columns of `specimens` beyond its schema: ratios, and the data sets' own.
        strengths: The methods whose ratios all come from a Pn_<name>, each with that column's header.
        section_files: The drawings and CUFSM models that were looked for, by absolute path. Each has its digest from
            just before it was read, or None if it was not there.
    """

    specimens: pd.DataFrame
    rejects: pd.DataFrame
    notices: pd.DataFrame
    datasets: pd.DataFrame
    extra_fields: tuple[Field, ...] = ()
    strengths: tuple[tuple[str, str], ...] = ()
    section_files: dict[str, str | None] = dataclasses.field(default_factory=dict)


@dataclass(frozen=True)
class _ParsedTable:
    """One table, parsed and validated. `gross` holds each row's A, I1 and I2."""

    raw: RawTable
    column_map: ColumnMap
    diagnostics: Diagnostics
    values: Values
    decimal: str | None
    has_geometry: NDArray[np.bool_]
    has_loads: NDArray[np.bool_]
    gross: NDArray[np.float64]


def read_path(path: Path, flags: DatasetOverrides | None = None, rules: Rules = tuple) -> Ingested:
    """Read one file or folder by itself, as a run would."""
    return ingest(discover(path, flags=flags), rules)


def read_frame(
    frame: pd.DataFrame,
    name: str = "table",
    *,
    values: Mapping[str, str | float] | None = None,
    aliases: Mapping[str, str] | None = None,
    kind: str | None = None,
    rules: Rules = tuple,
) -> Ingested:
    """A DataFrame as the data set `name`, read and checked as a file with those headers and cells would be.

    `values`, `aliases` and `kind` are those of a dataset.toml. Rows count from 1, whatever the index. A `section_file`
    is found from the working folder. The frame is left as it is.
    """
    from pipelines.ingest.formats.parquet import raw_table_of_frame

    given = {"values": dict(values or {}), "aliases": dict(aliases or {})} | ({"kind": kind} if kind else {})
    try:
        dataset = DataSet(safe_name(name), (), config_of(None, given))
    except ValueError as error:
        raise UserError(str(error)) from None
    if not dataset.name or dataset.name in POOLS:
        raise UserError(
            f"{name!r} cannot name a data set. Give a name with a letter in it, and none of {', '.join(POOLS)}."
        )
    path = Path(dataset.name)
    raw = raw_table_of_frame(path, frame)
    digest = hashlib.sha256(repr((given, [(cells.header, cells.distinct) for cells in raw.columns])).encode())
    for cells in raw.columns:
        digest.update(cells.index.tobytes())
    return _join_datasets([(dataset, [_parse_with_retry(path, raw, dataset.config, rules)], digest.hexdigest())])


def ingest(datasets: Sequence[DataSet], rules: Rules = tuple) -> Ingested:
    """Read these data sets. Raises `UserError` for a file whose meaning is in doubt, or that has no usable row."""
    return _join_datasets(_read_dataset(dataset, rules) for dataset in datasets)


def _read_dataset(dataset: DataSet, rules: Rules) -> tuple[DataSet, list[_ParsedTable], str]:
    """The data set, its tables, and the hash of all that they were read from."""
    digest = hashlib.sha256()
    contents = ((path, _read_and_hash(path, digest)) for path in dataset.files)
    files = [_parse_with_retry(path, raw, dataset.config, rules) for path, raw in raw_tables_of(contents, dataset)]
    if dataset.config.path:
        digest.update(read_bytes(dataset.config.path))
    digest.update(dataset.config.flags.encode())
    for file in files:
        from_file = file.values["section_file"] != ""
        if from_file.any():
            digest.update(repr([file.values[name][from_file].tolist() for name in ("outline", "t")]).encode())
    return dataset, files, digest.hexdigest()


def _join_datasets(opened: Iterable[tuple[DataSet, list[_ParsedTable], str]]) -> Ingested:
    """Join the parsed tables of all data sets."""
    extras = ExtraColumns()
    parts, rejects, notices, summary = [], [], [], []
    section_files: dict[str, str | None] = {}
    for dataset, files, sha256 in opened:
        for file in files:
            section_files = file.diagnostics.section_files | section_files
        parts.append(_specimens(dataset, files, extras))
        refused = [{"dataset": dataset.name} | row for file in files for row in file.diagnostics.rejects()]
        said = [{"dataset": dataset.name} | row for file in files for row in file.diagnostics.final_notices()]
        rejects += refused
        notices += sorted(said, key=lambda row: _LEVELS.index(row["level"]))
        summary.append(
            {
                "dataset": dataset.name,
                "title": dataset.config.title,
                "kind": dataset.kind,
                "credit": dataset.credit,
                "caveat": dataset.caveat,
                "rows_read": sum(len(file.raw.rows) for file in files),
                "rows_used": len(parts[-1]["id"]),
                "rows_rejected": len(refused),
                "sha256": sha256,
                **model_error_columns(dataset.config.model_error),
            }
        )
    extra_fields = tuple(sorted(extras.fields.values(), key=lambda field: not field.name.startswith("ratio_")))
    specimens = pd.DataFrame(
        {field.name: series_of(field, parts) for field in (*SPECIMENS.fields, *extra_fields)}, copy=False
    )
    notices += duplicates.copies_across(specimens)
    frames = frame_of(REJECTS, rejects), frame_of(NOTICES, notices), frame_of(DATASETS, summary)
    strengths = tuple((method, header) for method, header in extras.strengths.items() if header)
    return Ingested(specimens, *frames, extra_fields, strengths, section_files)


def _read_and_hash(path: Path, digest: Any) -> bytes:
    """A file's content, unpacked. Its bytes as stored are added to `digest`."""
    data = read_bytes(path)
    digest.update(data)
    return unpacked(path, data)


def _parse_with_retry(path: Path, raw: RawTable, config: DatasetConfig, rules: Rules) -> _ParsedTable:
    """Parse one table. If a doubtful column causes rejects, parse again without it, and warn."""
    raw = normalised(raw, config)
    rule_columns = named_as_rules(map_columns(raw, config, {}), rules)
    first = _parse_table(path, raw, config, rule_columns)
    doubtful = _doubtful_columns(first.column_map)
    if first.diagnostics.kept.all() or not doubtful:
        return first

    def parse_without(reasons: Mapping[str, str]) -> _ParsedTable:
        try:
            return _parse_table(path, raw, config, {**rule_columns, **reasons})
        except UserError:
            return first

    kept_without_any = parse_without(dict.fromkeys(doubtful, "")).diagnostics.kept
    if not (kept_without_any & ~first.diagnostics.kept).any():
        return first
    # Try each doubtful column without the others, to find those that cost rows.
    reasons = {}
    for header, name in doubtful.items():
        with_it_alone = parse_without({other: "" for other in doubtful if other != header}).diagnostics
        lost = kept_without_any & ~with_it_alone.kept
        if lost.any():
            fault = with_it_alone.reason(int(lost.argmax()))
            fix = suggestions.alias_flag(first.column_map.fields[name][1], name)
            reasons[header] = f"as {name} it would reject {fault} Mend that, or insist with {fix}"
    second = parse_without(reasons) if reasons else first
    if (first.diagnostics.kept & ~second.diagnostics.kept).any():
        return first
    second.diagnostics.section_files |= first.diagnostics.section_files  # A missing file may be why it was set aside.
    return second


def _doubtful_columns(column_map: ColumnMap) -> dict[str, str]:
    """The field of each header that may mean something else. See `InputField.tentative` and `InputField.recent`."""
    tentative = {name: column for name, column in column_map.fields.items() if column[0].tentative}
    headers_are_sure = _MANDATORY.isdisjoint(tentative)
    return {cells.header: name for name, (found, cells) in tentative.items() if headers_are_sure or found.spec.recent}


def _parse_table(path: Path, raw: RawTable, config: DatasetConfig, set_aside: Mapping[str, str]) -> _ParsedTable:
    """Map a table's columns, parse its cells and validate its rows."""
    column_map = map_columns(raw, config, set_aside)
    headed = group_labels.read_group_labels(raw)
    given = column_map.present
    column_map = replace(column_map, given={*column_map.given, *headed})
    diagnostics = Diagnostics(
        path, raw, {name: cells for name, (_, cells) in column_map.fields.items()}, config.confirmed
    )
    require_mandatory_columns(diagnostics.path, column_map)
    for notice in (*raw.notices, *header_notices(column_map, config)):
        diagnostics.note_file(*notice)
    values, decimal = read_values(raw, column_map, config, diagnostics)
    non_data_rows.reject_summary_rows(raw, column_map, values, diagnostics)
    fill_down(raw, values, diagnostics, config.fill_down)
    fill_radii(values, config, diagnostics)
    group_labels.apply_group_labels(headed, given, values, diagnostics)
    has_geometry, has_loads = validate_rows(values, diagnostics, column_map)
    gross = check_geometry(values, has_geometry, diagnostics)
    return _ParsedTable(raw, column_map, diagnostics, values, decimal, has_geometry, has_loads, gross)


def _specimens(dataset: DataSet, files: list[_ParsedTable], extras: ExtraColumns) -> Values:
    """The kept rows of a data set, by the columns of `specimens`."""
    ids = iter(duplicates.unique_ids([name for file in files for name in file.values["id"]]))
    judged, columns = [], []
    for file in files:
        file.diagnostics.ids = [next(ids) for _ in file.raw.rows]
        _apply_defaults_and_warn(file, dataset.kind)
        warn_on_keywords(file.column_map, dataset.config, file.values, file.diagnostics)
        own = extras.read(file.column_map, dataset.config, file.decimal, file.diagnostics)
        judged.append(file.values)
        columns.append(
            own
            | extras.ratios(file.values, file.diagnostics)
            | {spec.column: file.values[name] for name, spec in INPUTS.items() if spec.stored}
            | {
                "id": np.array(file.diagnostics.ids, object),
                "file": file.diagnostics.files,
                "row": file.raw.rows,
                "has_geometry": file.has_geometry,
                "has_loads": np.where(file.has_loads, "true", "false").astype(object),
            }
        )
    values = stack(judged)
    table = stack(columns)
    duplicates.warn_of_duplicates(values, [file.diagnostics for file in files])
    table["group"] = duplicates.groups(values, table["has_geometry"], dataset.name, dataset.kind)
    kept = np.concatenate([file.diagnostics.kept for file in files])
    constant = {"dataset": dataset.name, "kind": dataset.kind or ""}
    return {name: column[kept] for name, column in table.items()} | {
        name: np.full(kept.sum(), value, object) for name, value in constant.items()
    }


def _apply_defaults_and_warn(file: _ParsedTable, kind: str | None) -> None:
    """Fill in the defaults of the kept rows, and warn of what is unusual. Raises if none is kept."""
    values, diagnostics, raw = file.values, file.diagnostics, file.raw
    if not diagnostics.kept.any():
        reasons = [row["reason"] for row in diagnostics.rejects()]
        more = [f"and {len(reasons) - 10:,} more."] if len(reasons) > 10 else []
        doubts = [f"warning: {notice['message']}" for notice in diagnostics.notices if notice["level"] == "warning"]
        raise UserError("\n  ".join([f"{diagnostics.path} has no usable row:", *reasons[:10], *more, *doubts[:5]]))
    apply_defaults(values, file.has_geometry, diagnostics)
    duplicates.note_ids(values["id"], diagnostics)
    warn_outside_usual_range(values, file.gross, diagnostics)
    if raw.widths is not None:
        named = max(k for k, cells in enumerate(raw.columns, 1) if cells.header)
        what = "fewer cells than the header, so the last were taken as empty. Check that none is missing or cut off"
        diagnostics.note_rows(raw.widths < named, None, "warning", "short_row", what)
    for name in OWN_LOADS:
        diagnostics.note_rows(
            is_given(values[name]) & file.has_geometry,
            name,
            "note",
            "own_loads",
            f"your {name} is used in place of ours",
        )
    if kind != "fe":
        what = "no source, so taken as one test programme. Name the programmes for a φ interval that allows for them"
        diagnostics.note_rows(values["source"] == "", "source", "assumed", "no_source", what)
