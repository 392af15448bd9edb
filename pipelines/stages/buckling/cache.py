"""Solved sections, kept between runs: one small file for each, in a folder named after the solver's version.

A file is the SHA-256 of its JSON, a newline, and the JSON. It is written under another name and then renamed, and one
that does not match its checksum counts as absent, so no fault can do worse than cost a solve.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import re
import shutil
import time
import uuid
import warnings
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import dsmcore

FORMAT = 1
ABANDONED_AFTER = 3600.0
"""Seconds after which a half-written file is taken for the remains of a killed run."""

Entries = dict[str, list[Any]]


@cache
def solver_version() -> str:
    """A digest of the solver's source and its numerical libraries: it changes whenever a result could."""
    digest = hashlib.sha256(" ".join(version(name) for name in ("numpy", "scipy", "numba")).encode())
    core = Path(dsmcore.__file__).parent
    sources = [core / "_jit.py", *(core / "sections").rglob("*.py"), *(core / "buckling").rglob("*.py")]
    for source in sorted(sources):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


class SectionCache:
    """Maps a section's key to its entries. With no folder it keeps nothing."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = None if folder is None else Path(folder) / f"sections-v{FORMAT}-{solver_version()}"
        self._writable = True
        if self._folder is not None:
            with contextlib.suppress(OSError):
                _remove_stale_files(self._folder)

    def read(self, key: str) -> Entries:
        """A section's entries. Empty if its file is absent, unreadable or damaged."""
        if self._folder is None:
            return {}
        try:
            checksum, _, body = (self._folder / _file_name(key)).read_bytes().partition(b"\n")
        except OSError:
            return {}
        return json.loads(body) if checksum == _checksum(key, body) else {}

    def write(self, key: str, entries: Entries) -> None:
        """Store a section's entries.

        A cache that cannot be written costs the next run time, so it is a warning and no failure.
        """
        if self._folder is None or not self._writable:
            return
        body = json.dumps(entries).encode()
        draft = self._folder / f"{uuid.uuid4().hex}.part"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_checksum(key, body) + b"\n" + body)
            draft.replace(self._folder / _file_name(key))
        except OSError as error:
            self._writable = False
            with contextlib.suppress(OSError):
                draft.unlink()
            warnings.warn(f"Solved sections cannot be kept in {self._folder.parent}: {error.strerror}.", stacklevel=1)


def _file_name(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()[:32] + ".section"


def _checksum(key: str, body: bytes) -> bytes:
    """The SHA-256 of a file's body.

    It covers the key too, so that a sound file under another section's name is not believed.
    """
    return hashlib.sha256(key.encode() + body).hexdigest().encode()


def _remove_stale_files(folder: Path) -> None:
    """Remove what other versions of the solver and killed runs have left."""
    for other in folder.parent.iterdir():
        if other != folder and re.fullmatch(r"sections-v\d+-[0-9a-f]{16}", other.name):
            shutil.rmtree(other, ignore_errors=True)
    for draft in folder.glob("*.part"):
        if time.time() - draft.stat().st_mtime > ABANDONED_AFTER:
            draft.unlink()
