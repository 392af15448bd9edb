"""Spread the table `phi` over section=…/mode=…/method=… folders, and write only the files whose rows have changed."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from pipelines.lake.sharing import SoundFiles

PARTITION_KEYS = ("section", "mode", "method")

_FILE = "part-0.parquet"
_AT_A_TIME = 100
# In files this small, zstd spends longer starting up than it saves. The compact copy keeps the columns' descriptions.
_OPTIONS = {"compression": "snappy", "write_statistics": False, "store_schema": False}


@dataclass(frozen=True)
class Partitions:
    """For each file, by its path in the snapshot: its SHA-256, and a digest of its rows."""

    checksums: dict[str, str]
    contents: dict[str, str]


def write_partitions(
    compact: Path, folder: Path, earlier: SoundFiles | None = None, earlier_contents: Mapping[str, str] | None = None
) -> Partitions:
    """Write the partitions of the `compact` table. One whose rows have the `earlier_contents` is taken from `earlier`.

    They are written file by file, because pyarrow's `write_dataset` waits for ever if the disk fills.
    """
    folder.mkdir()
    declared = pq.read_schema(compact)
    text = [field.name for field in declared if field.type in (pa.string(), pa.large_string())]
    table = pq.ParquetFile(compact, read_dictionary=text).read().unify_dictionaries().combine_chunks()
    if not table.num_rows:
        return Partitions({}, {})
    rows_of = {f"{folder.name}/{place}/{_FILE}": rows for place, rows in _rows_by_partition(table).items()}
    values = table.drop_columns(PARTITION_KEYS)
    plain = pa.schema((name, declared.field(name).type) for name in values.column_names)
    hashes = _row_hashes(values)
    contents = {name: hashlib.sha256(hashes[rows].data).hexdigest()[:32] for name, rows in rows_of.items()}
    _make_folders(folder.parent, list(rows_of))
    checksums = {}
    if earlier is not None and earlier_contents:
        same = [name for name, content in contents.items() if earlier_contents.get(name) == content]
        checksums = {name: earlier.reuse(name, folder.parent) for name in same}

    def write_some(names: list[str]) -> dict[str, str]:
        some = values.take(np.concatenate([rows_of[name] for name in names])).cast(plain)
        start, written = 0, {}
        for name in names:
            sink = pa.BufferOutputStream()
            pq.write_table(some.slice(start, len(rows_of[name])), sink, use_dictionary=text, **_OPTIONS)
            content = sink.getvalue()
            (folder.parent / name).write_bytes(content)
            written[name] = hashlib.sha256(content).hexdigest()
            start += len(rows_of[name])
        return written

    changed = [name for name in rows_of if name not in checksums]
    batches = (changed[k : k + _AT_A_TIME] for k in range(0, len(changed), _AT_A_TIME))
    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        for written in pool.map(write_some, batches):
            checksums |= written
    return Partitions(checksums, contents)


def _rows_by_partition(table: pa.Table) -> dict[str, NDArray[np.intp]]:
    """The rows of each partition, by the path of its folder."""
    keys = [table[key].chunk(0) for key in PARTITION_KEYS]
    # One number for each combination of the keys. Sorted by it, a partition's rows stand together.
    codes = np.ravel_multi_index([key.indices.to_numpy() for key in keys], [len(key.dictionary) for key in keys])
    order = np.argsort(codes, kind="stable")
    starts = np.flatnonzero(np.diff(codes[order], prepend=-1))
    levels = [[quote(name, safe="") for name in key.take(order[starts]).to_pylist()] for key in keys]
    places = ["/".join(map("{}={}".format, PARTITION_KEYS, names)) for names in zip(*levels, strict=True)]
    return dict(zip(places, np.split(order, starts[1:]), strict=True))


def _row_hashes(table: pa.Table) -> NDArray[np.uint64]:
    batches = table.to_batches(1 << 16)  # to save memory
    return np.concatenate([pd.util.hash_pandas_object(batch.to_pandas(), index=False).to_numpy() for batch in batches])


def _make_folders(root: Path, files: list[str]) -> None:
    """Make the folder of each file. For thousands, `mkdir(parents=True)` is slow."""
    places = [name.rpartition("/")[0] for name in files]
    for parent in dict.fromkeys(place.rpartition("/")[0] for place in places):
        (root / parent).mkdir(parents=True)
    for place in places:
        os.mkdir(f"{root}/{place}")  # noqa: PTH102
