"""Hold a table to its declaration, and write it as plain Parquet."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from pipelines.schema.field import Field, Table, Type

PARTITION_KEYS = ("section", "mode", "method")

_ROW_GROUP = 1 << 18
_ARROW = {
    "text": pa.string(),
    "float": pa.float64(),
    "int": pa.int64(),
    "bool": pa.bool_(),
    "time": pa.timestamp("us", tz="UTC"),
}


def fields_of(table: Table, frame: pd.DataFrame, described: Iterable[Field] = ()) -> list[Field]:
    """The declared fields, then those that an open-ended table has carried over from its input."""
    declared = set(table.columns)
    extra = [name for name in frame.columns if name not in declared] if table.open_ended else []
    known = {field.name: field for field in described}
    return [*table.fields, *(known.get(name) or Field(name, _type_of(frame[name]), "", "") for name in extra)]


def violations(table: Table, frame: pd.DataFrame) -> list[str]:
    """Every way in which the frame is not the table that was declared."""
    fields = fields_of(table, frame)
    names = {field.name for field in fields}
    found = [f"column {name} is not declared" for name in frame.columns if name not in names]
    for field in fields:
        if field.name not in frame:
            found.append(f"column {field.name} is missing")
            continue
        column = frame[field.name]
        absent = int(column.isna().sum())
        kind = _type_of(column)
        if absent < len(column) and kind != field.type and (kind, field.type) != ("int", "float"):
            found.append(f"column {field.name} holds {kind}, not {field.type}")
        elif kind == "float" and np.isinf(column.to_numpy(float, na_value=0.0)).any():
            found.append(f"column {field.name} holds an infinite value")
        if absent and (field.required or field.name in table.key[:1]):
            found.append(f"column {field.name} is empty in {absent:,} rows")
    if table.key and not found and (repeats := int(frame.duplicated(list(table.key)).sum())):
        found.append(f"{repeats:,} rows repeat the key ({', '.join(table.key)})")
    return found


def write(frame: pd.DataFrame, fields: list[Field], path: Path) -> None:
    """Write a row group at a time, so that text is never all spelled out in memory at once."""
    schema = pa.schema(
        pa.field(f.name, _ARROW[f.type], metadata={"unit": f.unit, "description": f.description}) for f in fields
    )
    with pq.ParquetWriter(path, schema, compression="zstd") as writer:
        for start in range(0, len(frame), _ROW_GROUP):
            rows = frame.iloc[start : start + _ROW_GROUP]
            writer.write_table(pa.table([_array(rows[f.name], f.type) for f in schema], schema=schema))


def write_partitions(compact: Path, folder: Path) -> None:
    """Spread a table over section=…/mode=…/method=… folders.

    File by file, because pyarrow's `write_dataset` waits for ever if the disk fills while it writes.
    """
    table = pq.ParquetFile(compact).read()
    # Some thousands of small files would each repeat every column's description, which the compact copy keeps.
    table = table.cast(pa.schema(field.remove_metadata() for field in table.schema)).combine_chunks()
    keys, values = list(PARTITION_KEYS), table.drop_columns(PARTITION_KEYS)

    def write_part(names: tuple[str, ...], rows: Sequence[int]) -> None:
        place = folder.joinpath(*(f"{key}={quote(name, safe='')}" for key, name in zip(keys, names, strict=True)))
        place.mkdir(parents=True, exist_ok=True)
        pq.write_table(values.take(rows), place / "part-0.parquet", compression="zstd", write_statistics=False)

    folder.mkdir()
    parts = table.select(keys).to_pandas().groupby(keys).indices
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write_part, parts, parts.values()))


def _array(column: pd.Series, kind: pa.DataType) -> pa.Array:
    if column.isna().all():
        return pa.nulls(len(column), kind)
    return pa.array(column, from_pandas=True).cast(kind)


def _type_of(column: pd.Series) -> Type:
    values = column.cat.categories if isinstance(column.dtype, pd.CategoricalDtype) else column
    kinds: dict[str, Type] = {
        "boolean": "bool",
        "integer": "int",
        "floating": "float",
        "mixed-integer-float": "float",
        "datetime64": "time",
        "datetime": "time",
    }
    return kinds.get(pd.api.types.infer_dtype(values), "text")
