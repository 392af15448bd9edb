"""Joins the files that a pattern found into one table, so that a thousand of them cost no more than their rows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from pipelines.ingest import limits
from pipelines.ingest.datasets.config import DatasetConfig
from pipelines.ingest.datasets.discovery import DataSet
from pipelines.ingest.formats.delimited import rows_of
from pipelines.ingest.formats.detect import read_raw_tables
from pipelines.ingest.raw_table.header_rows import fields_of, numbers_in
from pipelines.ingest.raw_table.table import RawColumn, RawTable, Row, gather_columns, is_blank, require_size, text_of

Content = tuple[Path, bytes]

# A row's number and its shard's travel through `gather_columns` as one integer.
_ROWS_OF_A_SHARD = 2**32


def raw_tables_of(contents: Iterable[Content], dataset: DataSet) -> Iterator[tuple[Path, RawTable]]:
    """A table for each file, except that the shards of a folder that have the same header make one table."""
    alike: dict[tuple[Path, bytes], list[Content]] = {}
    size = 0
    for path, data in contents:
        if path in dataset.shards and dataset.config.encoding is None and _is_utf8(data):
            alike.setdefault((path.parent, data.partition(b"\n")[0]), []).append((path, data))
            size += len(data)
        else:
            yield from ((path, raw) for raw in read_raw_tables(path, data, dataset.config))
        if size > limits.MAX_JOINED_BYTES:
            for shards in alike.values():
                yield from _join_shards(shards, dataset.config)
            alike, size = {}, 0
    for shards in alike.values():
        yield from _join_shards(shards, dataset.config)


def _is_utf8(data: bytes) -> bool:
    try:
        return "\0" not in data.decode()
    except UnicodeDecodeError:
        return False


def _join_shards(shards: list[Content], config: DatasetConfig) -> Iterator[tuple[Path, RawTable]]:
    """These shards as one table. If their first line is not a plain header, each is read by itself."""
    first, data = shards[0]
    line = data.partition(b"\n")[0]
    headers = {delimiter: next(rows_of(first, line, "utf-8-sig", delimiter), []) for delimiter in ",;\t|"}
    delimiter = max(headers, key=lambda delimiter: len(fields_of(headers[delimiter], config)))
    second = islice(rows_of(first, data, "utf-8-sig", delimiter), 1, 2)
    if len(shards) == 1 or len(fields_of(headers[delimiter], config)) < 3 or not any(map(numbers_in, second)):
        yield from ((path, raw) for path, data in shards for raw in read_raw_tables(path, data, config))
        return

    def body() -> Iterator[tuple[int, Row]]:
        for k, (path, data) in enumerate(shards):
            for number, row in enumerate(islice(rows_of(path, data, "utf-8-sig", delimiter), 1, None), 2):
                if not is_blank(row):
                    yield k * _ROWS_OF_A_SHARD + number, row

    label = first.with_name(f"{first.name} and {len(shards) - 1:,} more")
    names = [text_of(cell) for cell in headers[delimiter]]
    raw = _read_plain(label, names, shards, delimiter) or gather_columns(label, names, body())
    shard, raw.rows = np.divmod(raw.rows, _ROWS_OF_A_SHARD)
    raw.files = np.array([path.name for path, _ in shards], object)[shard]
    raw.decimal = "." if delimiter == "," else None
    yield label, raw


def _read_plain(label: Path, names: list[str], shards: list[Content], delimiter: str) -> RawTable | None:
    """The shards' rows by pyarrow, which is quicker than `csv`.

    Returns None unless both would read them alike: no quotes, no padding, no empty lines, and every row complete.
    """
    import pyarrow as pa
    from pyarrow import csv

    bodies = [data.replace(b"\r\n", b"\n").partition(b"\n")[2].removesuffix(b"\n") for _, data in shards]
    text = b"\n" + b"\n".join(filter(None, bodies)) + b"\n"
    if any(mark in text for mark in (b'"', b"\r", b"\x1a", b"\n\n", b"\n ", f"{delimiter} ".encode())):
        return None
    counts = [body.count(b"\n") + 1 if body else 0 for body in bodies]
    require_size(label, sum(counts), len(names))
    positions = [str(k) for k in range(len(names))]
    try:
        table = csv.read_csv(
            pa.BufferReader(text),
            csv.ReadOptions(column_names=positions, use_threads=False),
            csv.ParseOptions(delimiter=delimiter),
            csv.ConvertOptions(column_types=dict.fromkeys(positions, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    columns, filled = [], np.zeros(table.num_rows, bool)
    for name, column in zip(names, table.columns, strict=True):
        encoded = column.combine_chunks().dictionary_encode()
        columns.append(RawColumn(name, encoded.dictionary.to_pylist(), encoded.indices.to_numpy()))
        if not filled.all():
            filled |= columns[-1].apply(lambda cell: text_of(cell) != "", bool)
    if not filled.all():
        return None
    rows = np.concatenate([k * _ROWS_OF_A_SHARD + np.arange(2, count + 2) for k, count in enumerate(counts)])
    return RawTable(columns, rows, widths=np.full(len(rows), len(names)), header_width=len(names))
