"""Parquet files, and pandas DataFrames: tables that come as columns. Their rows are numbered from 1."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pipelines.errors import UserError
from pipelines.fields.text import clean_text
from pipelines.ingest import limits
from pipelines.ingest.raw_table.table import Cell, RawColumn, RawTable, require_size

_BATCH_BYTES = 200_000_000


def read_parquet(path: Path, data: bytes) -> RawTable:
    """Read a Parquet file, within the limits."""
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        require_size(path, file.metadata.num_rows, len(file.schema_arrow))
        _require_unpacks_small(path, file)
        table = file.read()
        named = zip(table.column_names, table.columns, strict=True)
        columns = [_raw_column(name, column) for name, column in named if not name.startswith("__index_level_")]
    except (pa.ArrowException, OSError, ValueError, OverflowError):
        raise UserError(f"{path} is damaged or cut short. Write the Parquet file again.") from None
    return _raw_table(path, columns, table.num_rows)


def _require_unpacks_small(path: Path, file: Any) -> None:
    """Refuse a file that unpacks beyond the limit.

    Its stated size counts a repeated text only once, so columns of long text are measured batch by batch.
    """
    chunks = _chunks(path, file)
    texts = [chunk for chunk in chunks if chunk.physical_type.endswith("BYTE_ARRAY")]
    size = sum(chunk.total_uncompressed_size for chunk in chunks)
    if sum(chunk.num_values for chunk in chunks) > limits.MAX_CELLS:
        require_size(path, limits.MAX_CELLS // limits.MAX_COLUMNS + 1, limits.MAX_COLUMNS)
    for name in dict.fromkeys(chunk.path_in_schema for chunk in texts):
        own = [chunk for chunk in texts if chunk.path_in_schema == name]
        most = sum(chunk.num_values * chunk.total_uncompressed_size for chunk in own)
        if size > limits.MAX_UNPACKED_BYTES or most < limits.MAX_UNPACKED_BYTES / limits.MAX_COLUMNS:
            continue
        size -= sum(chunk.total_uncompressed_size for chunk in own)
        for batch in file.iter_batches(max(_BATCH_BYTES * file.metadata.num_rows // most, 1), columns=[name]):
            size += batch.nbytes
            if size > limits.MAX_UNPACKED_BYTES:
                break
    _require_unpacked_size(path, size)


def _chunks(path: Path, file: Any) -> list[Any]:
    """What the file says of each column of each group of rows.

    pyarrow aborts the process when asked for such an entry that is damaged, but raises an error when it reads by it.
    So a row of each group is read first.
    """
    groups = [file.metadata.row_group(k) for k in range(file.metadata.num_row_groups)]
    _require_unpacked_size(path, sum(group.total_byte_size for group in groups))
    sound = [group for k, group in enumerate(groups) if next(file.iter_batches(1, row_groups=[k]), None) is not None]
    return [group.column(k) for group in sound for k in range(group.num_columns)]


def _require_unpacked_size(path: Path, size: int) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        raise UserError(
            f"{path} unpacks to more than {limits.MAX_UNPACKED_BYTES // 10**6:,} MB, the limit for one file. "
            "Leave out its columns of long text, or split it."
        )


def _raw_column(name: str, column: Any) -> RawColumn:
    """An Arrow column as its distinct cells and an index into them."""
    if pa.types.is_float32(column.type):  # Its shortest digits: 1.2 and not 1.2000000476837158.
        column = column.cast(pa.string()).cast(pa.float64())
    try:
        encoded = column.combine_chunks().dictionary_encode()
        encoded.validate(full=True)
        distinct = encoded.dictionary.to_pylist()
        index = encoded.indices.cast(pa.int32())
    except pa.ArrowNotImplementedError:  # Lists and structures.
        distinct = column.to_pylist()
        index = pa.array(np.arange(len(column), dtype=np.int32))
    return RawColumn(clean_text(name), [*map(_cell, distinct), ""], index.fill_null(len(distinct)).to_numpy())


def raw_table_of_frame(path: Path, frame: pd.DataFrame) -> RawTable:
    """A DataFrame as a table. A named index becomes a column, and an index of text the id if there is none."""
    require_size(path, *frame.shape)
    named = [(name, frame.index.get_level_values(k)) for k, name in enumerate(frame.index.names) if name is not None]
    if not named and frame.index.inferred_type == "string" and "id" not in frame.columns:
        named = [("id", frame.index)]
    columns = []
    from_index = [(name, level) for name, level in named if name not in frame.columns]
    for name, series in (*from_index, *frame.items()):
        header = " ".join(map(str, name)) if isinstance(name, tuple) else str(name)
        if str(series.dtype).lower() == "float32":
            series = series.astype(str).astype(float)
        index, distinct = pd.factorize(series.map(_cell) if series.dtype == object else series)
        cells = [*map(_cell, distinct.tolist()), ""]
        columns.append(RawColumn(clean_text(header), cells, (index % len(cells)).astype(np.int32)))
    return _raw_table(path, columns, len(frame))


def _raw_table(path: Path, columns: Iterable[RawColumn], rows: int) -> RawTable:
    """The table of these columns, without its empty rows."""
    filled = np.zeros(rows, bool)
    for cells in columns:
        filled |= cells.apply(lambda cell: cell != "", bool)
    if not filled.any():
        raise UserError(f"{path} has a header but no rows. Add a row for each specimen.")
    return RawTable([RawColumn(c.header, c.distinct, c.index[filled]) for c in columns], np.flatnonzero(filled) + 1)


def _cell(value: object) -> Cell:
    """A value as a cell: a float, or text. A missing value is empty text."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float | Decimal) or (isinstance(value, int) and abs(value) <= 2**53):
        return "" if math.isnan(value) else float(value)
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
