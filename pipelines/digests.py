"""Digests of files, of values and of dsmcal's own code."""

from __future__ import annotations

import hashlib
import io
import json
import os
import site
import stat
import sys
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("dsmcore", "pipelines")

_PRESENTATION = ("pipelines/cli/", "pipelines/explain/", "pipelines/report/")
"""The folders that only show results. No step of a run imports them."""


def digest(*values: Any) -> str:
    """A hash of plain values, as 32 hex digits. The order of a mapping counts."""
    return hashlib.sha256(json.dumps(values, default=repr).encode()).hexdigest()[:32]


def file_digest(path: str | Path) -> str | None:
    """The SHA-256 of a file's content, or None for what is not a file that can be read."""
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):  # noqa: PTH116
            return None
        with io.FileIO(path) as file:
            found = hashlib.sha256()
            while block := file.read(1 << 18):
                found.update(block)
            return found.hexdigest()
    except (OSError, ValueError):
        return None


def _source_files() -> dict[str, tuple[int, int]]:
    """The size and the time of change of each source file, by its path from the root."""
    found = {}
    for package in PACKAGES:
        for place, folders, names in os.walk(ROOT / package):
            folders[:] = [name for name in folders if name != "__pycache__"]
            inside = Path(place).relative_to(ROOT).as_posix()
            for name in names:
                if name.endswith(".py") and not name.startswith("."):
                    status = os.stat(f"{place}/{name}")  # noqa: PTH116
                    found[f"{inside}/{name}"] = status.st_size, max(status.st_mtime_ns, status.st_ctime_ns)
    return dict(sorted(found.items()))


def _source_digest(name: str) -> str:
    return hashlib.sha256((ROOT / name).read_bytes().replace(b"\r\n", b"\n")).hexdigest()


# Read on import, before the code that computes: a file edited later must not lend its digest to the code that runs.
_STATUS = _source_files()
_SOURCES = {name: _source_digest(name) for name in _STATUS}

IMPORTED_EARLIER = {
    name: module.__file__
    for name, module in list(sys.modules.items())
    if name.partition(".")[0] in PACKAGES and module.__file__
}
"""The files of the modules that were in memory by then, and that may therefore be older."""


def edited_since_import() -> list[str]:
    """The source files that were changed, added or removed since this module was imported.

    Modules are imported late, so once a file has changed, nobody can say which version of it this process runs.
    """
    status = _source_files()
    now = {name: _SOURCES[name] if status[name] == _STATUS.get(name) else _source_digest(name) for name in status}
    return sorted(name for name in now.keys() | _SOURCES.keys() if now.get(name) != _SOURCES.get(name))


def source_digests() -> dict[str, str]:
    """The SHA-256 of each source file, by its path from the root."""
    return dict(_SOURCES)


def calculation_digest() -> str:
    """One digest of all the source that can change a table of the lake."""
    return digest({name: found for name, found in source_digests().items() if not name.startswith(_PRESENTATION)})


def library_folders() -> list[str]:
    return [*site.getsitepackages(), site.getusersitepackages()]


@cache
def installed() -> list[str]:
    """Every installed distribution with its version, as its folder is named."""
    folders = [*library_folders(), *filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))]
    return sorted({path.name for folder in folders for path in Path(folder).glob("*.dist-info")})
