"""A few small tables of numbers from a MATLAB file (versions 5 to 7).

SciPy's reader trusts a file's sizes and type codes, and a damaged one can crash the process. So the wanted variables
are cut out and checked here, and SciPy sees those alone. The stored results, which are most of a file, are never read.
"""

from __future__ import annotations

import io
import math
import struct
import zlib
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
import scipy.io
from numpy.typing import NDArray

from pipelines.ingest.formats.section_files.centreline import section_file_error

MAX_VARIABLES = 1000
MAX_VARIABLE_BYTES = 1_000_000

_HEADER, _MATRIX, _COMPRESSED, _COMPLEX = 128, 14, 15, 0x800
_NUMERIC_CLASSES = range(6, 16)
_BYTES_OF_TYPE = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}
_NAME_WITHIN = 1024
_DAMAGED = "is damaged: save it again"


def read_tables(path: Path, names: Collection[str]) -> dict[str, NDArray[np.float64]]:
    """Those of the named variables that the file holds, each as a two-dimensional array."""
    with path.open("rb") as file:
        header = file.read(_HEADER)
        order = {b"\x00\x01IM": "<", b"\x01\x00MI": ">"}.get(header[124:])
        if order is None or not all(header[:4]):
            raise section_file_error("is no MATLAB file of version 5 to 7: in MATLAB, load it and save it with -v7")
        try:
            kept = dict(_variables(file, order, names))
        except (struct.error, zlib.error):
            raise section_file_error(_DAMAGED) from None
    found = scipy.io.loadmat(io.BytesIO(header + b"".join(kept.values())))
    with np.errstate(invalid="ignore"):
        return {name: np.asarray(found[name], dtype=np.float64) for name in kept}


def _variables(file: BinaryIO, order: str, names: Collection[str]) -> Iterator[tuple[str, bytes]]:
    """The name and the checked bytes of each wanted variable."""
    end = file.seek(0, io.SEEK_END)
    start = _HEADER
    for _ in range(MAX_VARIABLES + 1):
        if start == end:
            return
        file.seek(start)
        kind, size = struct.unpack(order + "II", file.read(8))
        if kind not in (_MATRIX, _COMPRESSED) or start + 8 + size > end:
            raise section_file_error(_DAMAGED)
        parts = _parts(_unpacked(file, start, size, kind, _NAME_WITHIN), order, 3)
        name = parts[2][1].decode("latin-1") if len(parts) == 3 else ""
        if name in names:
            yield name, _checked(name, _unpacked(file, start, size, kind, MAX_VARIABLE_BYTES + 1), order)
        start += 8 + size
    raise section_file_error(f"has over {MAX_VARIABLES:,} variables")


def _unpacked(file: BinaryIO, start: int, size: int, kind: int, most: int) -> bytes:
    """The first bytes of a variable, from its own tag on."""
    if kind == _MATRIX:
        file.seek(start)
        return file.read(min(8 + size, most))
    file.seek(start + 8)
    return zlib.decompressobj().decompress(file.read(min(size, 2 * most)), most)


def _parts(variable: bytes, order: str, most: int) -> list[tuple[int, bytes]]:
    """The type and the content of a variable's first parts: its flags, dimensions, name and numbers."""
    parts: list[tuple[int, bytes]] = []
    at = 8
    while at < len(variable) and len(parts) < most:
        kind, size = struct.unpack_from(order + "II", variable, at)
        if kind >> 16:  # up to four bytes share their tag's eight
            parts.append((kind & 0xFFFF, variable[at + 4 : at + 8][: kind >> 16]))
            at += 8
        else:
            parts.append((kind, variable[at + 8 : at + 8 + size]))
            at += 8 + size + -size % 8
    return parts


def _checked(name: str, variable: bytes, order: str) -> bytes:
    """The variable, put together again from parts that agree with each other."""
    if len(variable) > MAX_VARIABLE_BYTES:
        raise section_file_error(f"has a variable {name} of over {MAX_VARIABLE_BYTES:,} bytes")
    parts = _parts(variable, order, 4)
    flags = struct.unpack(order + "II", parts[0][1])[0]
    if flags & 0xFF not in _NUMERIC_CLASSES or flags & _COMPLEX or len(parts[1][1]) != 8:
        raise section_file_error(f"has a variable {name} that is no table of real numbers")
    shape = struct.unpack(order + "ii", parts[1][1])
    kind, numbers = parts[3] if len(parts) == 4 else (0, b"")
    if kind not in _BYTES_OF_TYPE or min(shape) < 0 or math.prod(shape) * _BYTES_OF_TYPE[kind] != len(numbers):
        raise section_file_error(_DAMAGED)
    sound = (6, struct.pack(order + "II", flags & 0xFF, 0)), (5, parts[1][1]), (1, name.encode()), (kind, numbers)
    body = b"".join(struct.pack(order + "II", code, len(part)) + part + bytes(-len(part) % 8) for code, part in sound)
    return struct.pack(order + "II", _MATRIX, len(body)) + body
