"""The cached results of steps, in the lake's folder `pieces/`.

A result holds what one step gave for one scope. It is a folder `pieces/<step>/<key>.<variant>/` with an Arrow file for
each table, and a record. The key is a digest of the step's code and inputs. The variant is a digest of the settings and
files that it read. The folder is written under another name and then renamed, and every byte of it is checked before it
is used, so no fault can cost more than time.
"""

from __future__ import annotations

import hashlib
import json
import shutil
import uuid
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from pipelines.digests import digest, file_digest

_FORMAT = 2
_RECORD = "piece.json"
_LATEST = "latest"


@dataclass(frozen=True)
class Scope:
    """What a result is about. `name` is that of a data set or a pool. None stands for all that the run has."""

    name: str | None = None
    data_sets: tuple[str, ...] | None = None
    methods: tuple[str, ...] | None = None


@dataclass(frozen=True)
class CachedTable:
    """One table of a result. `source` is its file; on its way to another machine, the file's content."""

    source: Path | bytes = field(compare=False, repr=False)
    sha256: str
    rows: int
    scope: Scope


@dataclass(frozen=True)
class NewResult:
    """A result before it is stored. `tables` holds each table's Arrow file and its number of rows.

    `settings` and `files` hold the digest of each that the step read. `notes` is whatever else it had to say.
    """

    scope: Scope
    tables: Mapping[str, tuple[bytes, int]]
    settings: Mapping[str, str]
    files: Mapping[str, str | None] = field(default_factory=dict)
    notes: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class CachedResult:
    """A stored result. The fields are those of `NewResult`."""

    id: str
    scope: Scope
    tables: dict[str, CachedTable]
    settings: dict[str, str]
    files: dict[str, str | None]
    notes: dict[str, Any]

    def is_sound(self) -> bool:
        """Whether every table's file has its checksum."""
        return all(
            isinstance(table.source, Path) and file_digest(table.source) == table.sha256
            for table in self.tables.values()
        )


@dataclass(frozen=True)
class ResultCache:
    """The stored results below `root`. A result's id is the path of its folder from there."""

    root: Path

    def find(
        self, step: str, key: str, is_current: Callable[[CachedResult], bool], warn: Callable[[str], None]
    ) -> CachedResult | None:
        """The sound result of that key whose settings and files are today's. A damaged one is removed."""
        for folder in sorted((self.root / step).glob(f"{key}.*")):
            result = self.open(f"{step}/{folder.name}")
            if result is not None and not is_current(result):
                continue
            if result is not None and result.is_sound():
                return result
            warn(f"the stored result {folder} is damaged, and is computed again")
            _remove(folder)
        return None

    def open(self, id: str) -> CachedResult | None:
        """The result, or None unless its record is sound. The checksum covers the id, so renaming one spoils it."""
        folder = self.root / id
        try:
            checksum, record = json.loads((folder / _RECORD).read_bytes())
        except (OSError, ValueError, TypeError):
            return None
        if checksum != digest(_FORMAT, id, record):
            return None
        lists = {name: tuple(value) for name, value in record["scope"].items() if isinstance(value, list)}
        scope = Scope(**record["scope"] | lists)
        tables = {
            name: CachedTable(folder / f"{name}.arrow", sha256, rows, scope)
            for name, (sha256, rows) in record["tables"].items()
        }
        return CachedResult(id, scope, tables, record["settings"], record["files"], record["notes"])

    def put(self, step: str, key: str, new: NewResult) -> CachedResult:
        """Store a result that `find` did not find."""
        id = f"{step}/{key}.{digest(sorted(new.settings.items()), sorted(new.files.items()))[:16]}"
        record = {
            "scope": asdict(new.scope),
            "tables": {name: (hashlib.sha256(file).hexdigest(), rows) for name, (file, rows) in new.tables.items()},
            "settings": new.settings,
            "files": new.files,
            "notes": new.notes,
        }
        draft = self.root / step / f"draft-{uuid.uuid4().hex}"
        try:
            draft.mkdir(parents=True)
            for name, (file, _) in new.tables.items():
                (draft / f"{name}.arrow").write_bytes(file)
            (draft / _RECORD).write_text(json.dumps([digest(_FORMAT, id, record), record]), encoding="utf-8")
            # The worker of a killed run may have stored it meanwhile.
            stored = self.open(id)
            if stored is None or not stored.is_sound():
                _remove(self.root / id)
                draft.rename(self.root / id)
        finally:
            _remove(draft)
        result = self.open(id)
        assert result is not None
        return result

    def remember(self, table: str, ids: list[str]) -> None:
        """Note which results make up a table as it was last materialized."""
        path = self.root / _LATEST / f"{table}.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft")
        draft.write_text(json.dumps(ids), encoding="utf-8")
        draft.replace(path)

    def latest(self, table: str) -> list[str]:
        """The ids that `remember` was last given for the table."""
        try:
            return [str(id) for id in json.loads((self.root / _LATEST / f"{table}.json").read_bytes())]
        except (OSError, ValueError, TypeError):
            return []

    def prune(self, needed: Collection[str]) -> None:
        """Remove every result but these and the latest of each table, and the drafts of killed runs."""
        kept = set(needed)
        for path in (self.root / _LATEST).glob("*.json"):
            kept.update(self.latest(path.stem))
        for id in list(self.ids()):
            if id not in kept:
                _remove(self.root / id)

    def ids(self) -> Iterator[str]:
        """The ids of all stored results, and of the drafts that were left behind."""
        folders = [*self.root.glob(f"*/{'[0-9a-f]' * 32}.*"), *self.root.glob("*/draft-*")]
        return (f"{folder.parent.name}/{folder.name}" for folder in folders)


def _remove(folder: Path) -> None:
    """Remove a result. Its record goes first, so that a kill cannot leave a record without its tables."""
    with suppress(OSError):
        (folder / _RECORD).unlink()
    shutil.rmtree(folder, ignore_errors=True)
