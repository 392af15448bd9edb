"""The SHA-256 of each file of a snapshot, in the form that `sha256sum -c` reads."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from pathlib import Path

from pipelines.digests import file_digest

CHECKSUMS = "SHA256SUMS"


def files_in(folder: Path) -> Iterator[str]:
    """Every file below a folder, by its path from there, with forward slashes. For thousands, `rglob` is slow."""
    for place, _, names in os.walk(folder):
        inside = place[len(str(folder)) + 1 :].replace(os.sep, "/")
        yield from (f"{inside}/{name}" if inside else name for name in names)


def write_checksums(folder: Path, known: Mapping[str, str]) -> None:
    """Write the folder's SHA256SUMS.

    `known` holds the digests of the partition files, and of any others. The rest, at the top, are taken here.
    """
    rest = [path for path in folder.iterdir() if path.is_file() and path.name not in known]
    sums = {**known, **{path.name: file_digest(path) for path in rest}}
    (folder / CHECKSUMS).write_bytes("".join(f"{sums[name]}  {name}\n" for name in sorted(sums)).encode())


def read_checksums(folder: Path) -> dict[str, str]:
    """The recorded digest of each file, by its path. Empty for a snapshot that has no checksums."""
    try:
        lines = (folder / CHECKSUMS).read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return {}
    entries = (line.partition("  ") for line in lines)
    return {name: checksum for checksum, _, name in entries}


def damaged_files(folder: Path) -> list[str]:
    """The files of a snapshot that are damaged.

    They are those that are missing or changed, and those that a reader would take for part of a table and are not.
    """
    sums = read_checksums(folder)
    visible = (name for name in files_in(folder) if "/." not in f"/{name}")
    tables = {name for name in visible if name.endswith(".parquet")}
    unlisted = (tables | {"manifest.json", "views.sql"}) - sums.keys()
    changed = [name for name, expected in sums.items() if file_digest(f"{folder}/{name}") != expected]
    return sorted([*unlisted, *changed])
