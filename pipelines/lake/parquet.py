"""Hold a table to its declaration, and write it as plain Parquet."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pipelines.frames import TEXT
from pipelines.schema.field import Field, TableSchema, Type

_CODED = pa.dictionary(pa.int32(), pa.string())
_GROUPED_BY = ("dataset", "method")
_ARROW = {
    "text": pa.string(),
    "float": pa.float64(),
    "int": pa.int64(),
    "bool": pa.bool_(),
    "time": pa.timestamp("us", tz="UTC"),
}


def violations(table: TableSchema, frame: pd.DataFrame) -> list[str]:
    """Every way in which the frame is not the table that was declared."""
    declared = set(table.columns)
    extra = [name for name in frame.columns.tolist() if name not in declared] if table.open_ended else []
    fields = [*table.fields, *(Field(name, _type_of(frame[name]), "", "") for name in extra)]
    names = {field.name for field in fields}
    found = [f"column {name} is not declared" for name in frame.columns.tolist() if name not in names]
    columns = dict(frame.items())
    for field in fields:
        if field.name not in columns:
            found.append(f"column {field.name} is missing")
            continue
        column = columns[field.name]
        absent = np.count_nonzero(pd.isna(column.values))
        kind = _type_of(column)
        if absent < len(column) and kind != field.type and (kind, field.type) != ("int", "float"):
            found.append(f"column {field.name} holds {kind}, not {field.type}")
        elif kind == "float" and np.isinf(column.array.to_numpy(float, na_value=np.nan)).any():
            found.append(f"column {field.name} holds an infinite value")
        if absent and (field.required or field.name in table.key[:1]):
            found.append(f"column {field.name} is empty in {absent:,} rows")
    repeats = _count_repeated_keys([columns[name] for name in table.key]) if table.key and not found else 0
    if repeats:
        found.append(f"{repeats:,} rows repeat the key ({', '.join(table.key)})")
    return found


def write(batches: Iterable[pa.RecordBatch], fields: Sequence[Field], path: Path) -> None:
    """Write the batches as a Parquet file with these fields, a row group at a time.

    Text goes to the writer as a dictionary, so that it is never spelled out row by row.
    """
    declared = pa.schema(
        pa.field(f.name, _ARROW[f.type], metadata={"unit": f.unit, "description": f.description}) for f in fields
    )
    coded = pa.schema((f.name, _CODED if f.type == "text" else _ARROW[f.type]) for f in fields)
    text = [f.name for f in fields if f.type == "text"]
    # Looking for repeats among millions of floats takes longer than all the rest, and finds few.
    options = {"compression": "zstd", "use_dictionary": text, "store_schema": False}
    # The least and greatest value let a reader skip a row group, but only by the columns that the rows are grouped by.
    options["write_statistics"] = [name for name in _GROUPED_BY if name in text]
    with pq.ParquetWriter(path, coded, **options) as writer:
        for batch in batches:
            if batch.num_rows:
                writer.write_table(pa.table([_array(batch, field) for field in coded], schema=coded))
        writer.add_key_value_metadata({"ARROW:schema": base64.b64encode(declared.serialize())})


def write_frame(frame: pd.DataFrame, fields: Sequence[Field], path: Path) -> None:
    write(pa.Table.from_pandas(frame, preserve_index=False).to_batches(), fields, path)


def is_readable(path: Path) -> bool:
    try:
        pq.ParquetFile(path).read()
    except (OSError, ValueError):
        return False
    return True


def _count_repeated_keys(keys: Sequence[pd.Series]) -> int:
    """The number of rows whose key is that of an earlier row."""
    # Each row's key becomes one integer below `possible`, with the code of each column as a digit.
    key = np.zeros(len(keys[0]), np.int64)
    possible = 1
    for column in keys:
        is_coded = isinstance(column.dtype, pd.CategoricalDtype)
        codes = column.array.codes if is_coded else pd.factorize(column.array)[0]
        size = int(codes.max(initial=0)) + 2  # with the code −1 of a null
        if possible * size >= 1 << 62:  # renumber the keys so far, or the next digit might overflow
            key = pd.factorize(key)[0]
            possible = len(key)
        key = key * size + codes + 1
        possible *= size
    if possible <= 16 * len(key):  # as in `predictions`, where ticking off beats hashing
        seen = np.zeros(possible, np.bool_)
        seen[key] = True
        return len(key) - int(np.count_nonzero(seen))
    return len(key) - len(pd.unique(key))


def _array(batch: pa.RecordBatch, field: pa.Field) -> pa.Array:
    """The batch's column for this field, in the field's type. It is all null if the batch lacks it."""
    if field.name not in batch.schema.names or batch[field.name].null_count == len(batch):
        return pa.nulls(len(batch), field.type)
    column = batch[field.name]
    if field.type == _CODED and not pa.types.is_dictionary(column.type):
        column = column.cast(pa.string()).dictionary_encode()
    return column.cast(field.type)


def _type_of(column: pd.Series) -> Type:
    if column.dtype == TEXT:
        return "text"
    values = column.dtype.categories if isinstance(column.dtype, pd.CategoricalDtype) else column
    kinds: dict[str, Type] = {
        "boolean": "bool",
        "integer": "int",
        "floating": "float",
        "mixed-integer-float": "float",
        "datetime64": "time",
        "datetime": "time",
    }
    return kinds.get(pd.api.types.infer_dtype(values), "text")
