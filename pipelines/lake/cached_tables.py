"""Tables to the Arrow files of the result cache, and back with the types that they were stored with."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from pipelines.frames import TEXT, stacked
from pipelines.lake.result_cache import CachedTable

Where = Mapping[str, Sequence[str]]
"""For some categorical columns, the values of the rows that are wanted."""

_ROWS_PER_BATCH = 1 << 19
_FEW_CATEGORIES = 100
_MASKED_TYPES = ("boolean", "Int64", "Float64")
_NULLABLE = b"nullable"


def encode(frame: pd.DataFrame) -> tuple[bytes, int]:
    """The frame's Arrow file, and its number of rows."""
    columns = dict(frame.items())
    nullable = {name: column.dtype.name for name, column in columns.items() if column.dtype.name in _MASKED_TYPES}
    arrays = {name: _to_arrow(column) for name, column in columns.items()}
    table = pa.table(arrays, metadata={_NULLABLE: json.dumps(nullable)}).combine_chunks()
    sink = pa.BufferOutputStream()
    options = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
    with pa.ipc.new_file(sink, table.schema, options=options) as writer:
        writer.write_table(table, _ROWS_PER_BATCH)
    return sink.getvalue().to_pybytes(), len(frame)


def with_content(table: CachedTable) -> CachedTable:
    """The same table, for a machine that cannot see its file."""
    return replace(table, source=table.source.read_bytes()) if isinstance(table.source, Path) else table


def batches(tables: Sequence[CachedTable], columns: Sequence[str] | None = None) -> Iterator[pa.RecordBatch]:
    """The rows of the tables, a batch at a time. `columns` are as in `read`."""
    for table in tables:
        with _reader(table, columns) as reader:
            yield from map(reader.get_batch, range(reader.num_record_batches))


def read(
    tables: Sequence[CachedTable], columns: Sequence[str] | None = None, where: Where | None = None
) -> pd.DataFrame:
    """The tables, one below the other. `columns` are names, or patterns such as "ratio_*"; by default, all."""
    filled = [table for table in tables if table.rows] or tables[:1]
    return stacked(_read(table, columns, where or {}) for table in filled)


def head(tables: Sequence[CachedTable], rows: int) -> pd.DataFrame:
    """The first rows of the first table that has any; with `rows` = 0, the columns alone."""
    first = next(batches([table for table in tables if table.rows and rows]), None)
    if first is not None:
        return _to_frame(first.slice(0, rows))
    with _reader(tables[0]) as reader:
        return _to_frame(reader.schema.empty_table())


def _read(table: CachedTable, columns: Sequence[str] | None, where: Where) -> pd.DataFrame:
    with _reader(table, columns) as reader:
        rows = reader.read_all()
    if where:
        matches = [_categorical(rows[name]).isin(values) for name, values in where.items()]
        rows = rows.take(np.flatnonzero(np.logical_and.reduce(matches)))
    return _to_frame(rows)


@contextmanager
def _reader(table: CachedTable, columns: Sequence[str] | None = None) -> Iterator[pa.RecordBatchFileReader]:
    source = table.source
    with pa.OSFile(str(source)) if isinstance(source, Path) else pa.BufferReader(source) as file:
        chosen = None
        if columns is not None:
            names = pa.ipc.open_file(file).schema.names
            chosen = [k for k, name in enumerate(names) if any(fnmatchcase(name, pattern) for pattern in columns)]
        yield pa.ipc.open_file(file, options=pa.ipc.IpcReadOptions(included_fields=chosen, use_threads=False))


def _to_frame(table: pa.Table | pa.RecordBatch) -> pd.DataFrame:
    """Arrow rows as a DataFrame.

    It is built column by column, since `to_pandas` costs milliseconds for each text column however short.
    """
    nullable = json.loads(table.schema.metadata[_NULLABLE])
    columns = {}
    for name, column in zip(table.schema.names, table.columns, strict=True):
        if name in nullable:
            columns[name] = pd.api.types.pandas_dtype(nullable[name]).__from_arrow__(column)
        elif pa.types.is_dictionary(column.type):
            columns[name] = _categorical(column)
        elif pa.types.is_large_string(column.type):
            columns[name] = TEXT.__from_arrow__(column)
        else:
            columns[name] = np.array(column)
    return pd.DataFrame(columns, copy=False)


def _categorical(column: pa.Array | pa.ChunkedArray) -> pd.Categorical:
    if isinstance(column, pa.ChunkedArray) and not column.num_chunks:
        column = pa.nulls(0, column.type)  # pyarrow before 25 cannot combine no chunks of this type
    coded = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    codes = np.array(coded.indices.fill_null(-1) if coded.null_count else coded.indices)
    if len(coded.dictionary) <= _FEW_CATEGORIES:
        dtype = _categories(tuple(coded.dictionary.to_pylist()))
    else:
        dtype = _categories.__wrapped__(coded.dictionary)  # past the cache
    return pd.Categorical.from_codes(codes, dtype=dtype, validate=False)


@lru_cache(512)
def _categories(names: Any) -> pd.CategoricalDtype:
    return pd.CategoricalDtype(pd.Index(pd.array(names, dtype=TEXT)))


def _to_arrow(column: pd.Series) -> pa.Array | pa.ChunkedArray:
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return pa.array(column.values, from_pandas=True)
    codes = column.array.codes
    names = pa.array(column.dtype.categories.array, pa.large_string())
    names = names.combine_chunks() if isinstance(names, pa.ChunkedArray) else names
    return pa.DictionaryArray.from_arrays(pa.array(codes, mask=codes < 0), names, safe=False)
