"""Where things lie in a lake, and how a reader finds one whole snapshot."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pipelines.errors import UserError

if TYPE_CHECKING:
    import pandas as pd

LAKE_FORMAT = 1
MANIFEST = "manifest.json"
ORIGIN = "origin.json"
POINTER = "current.txt"
PIN_SUFFIX = ".pinned"

_RUN_NAME = re.compile(r"\d{8}T\d{6}\.\d{3}Z")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


@dataclass(frozen=True)
class Snapshot:
    """One run's tables. Its manifest describes them, so a snapshot is read by its own schema, not by today's."""

    path: Path

    @cached_property
    def manifest(self) -> dict[str, Any]:
        try:
            manifest: dict[str, Any] = json.loads((self.path / MANIFEST).read_text(encoding="utf-8"))
            newer = manifest["format"] > LAKE_FORMAT
        except (OSError, ValueError, KeyError, TypeError):
            raise DamagedSnapshot(
                f"the snapshot {self.path} is missing or damaged: `dsmcal run` publishes a new one"
            ) from None
        if newer:
            raise UserError(
                f"{self.path} has lake format {manifest['format']}, and this dsmcal knows formats up to {LAKE_FORMAT}: "
                "upgrade dsmcal, or choose another folder with --lake"
            )
        return manifest

    @property
    def run(self) -> dict[str, Any]:
        """This snapshot's row of `runs`, with its settings and input hashes as dictionaries."""
        return self.manifest["run"]

    @property
    def name(self) -> str:
        return self.run["run"]

    @property
    def sequence(self) -> int:
        """Its place in the order of publication, from 1. Its name cannot tell that, since a clock may be set back."""
        if "sequence" in self.manifest:
            return self.manifest["sequence"]
        return self.manifest.get("tables", {}).get("runs", {}).get("rows", 0)

    @cached_property
    def origin(self) -> dict[str, Any]:
        """What it was made from, for the next run. Empty if that is not on record."""
        try:
            return dict(json.loads((self.path / ORIGIN).read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def file(self, table: str) -> Path:
        return self.path / f"{table}.parquet"

    def read(self, table: str, columns: list[str] | None = None) -> pd.DataFrame:
        import pyarrow.parquet as pq

        return pq.ParquetFile(self.file(table)).read(columns).to_pandas()


class DamagedSnapshot(UserError):
    """A snapshot with a file that is missing or cannot be read."""


@dataclass(frozen=True)
class Lake:
    """A folder of snapshots. `timezone` says when a day ends, for a run that is named by a date."""

    root: Path
    timezone: str = "UTC"

    @property
    def address(self) -> str:
        """What the user calls this lake."""
        return str(self.root)

    @property
    def link(self) -> Path:
        """A symbolic link to the current snapshot; where links are not allowed, a copy of it."""
        return self.root / "current"

    @property
    def pointer(self) -> Path:
        """The file that holds the current snapshot's name. It is the switch wherever `current` is no link."""
        return self.root / POINTER

    @property
    def snapshots(self) -> Path:
        return self.root / "snapshots"

    @property
    def staging(self) -> Path:
        """The folder in which a run builds its snapshot."""
        return self.root / ".staging"

    @property
    def cache(self) -> Path:
        """The folder of solved cross-sections."""
        return self.root / "cache"

    @property
    def pieces(self) -> Path:
        """The folder of the steps' cached results."""
        return self.root / "pieces"

    @property
    def history(self) -> Path:
        """The Dagster home, unless the user has one of their own."""
        return self.root / "dagster"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    def current_name(self) -> str | None:
        if self.link.is_symlink():
            return self.link.readlink().name
        return self.pointer.read_text(encoding="utf-8").strip() if self.pointer.is_file() else None

    def current(self) -> Snapshot | None:
        """The current snapshot, or None if there is none.

        The switch is read once, so every table of the result belongs to one run.
        """
        name = self.current_name()
        if name is not None:
            return self._open(self.snapshots / name)
        # A snapshot that was sent on its own, as a lake or as its `current`.
        alone = [path for path in (self.link, self.root) if (path / MANIFEST).is_file()]
        return self._open(alone[0]) if alone else None

    def snapshot(self, run: str | None = None) -> Snapshot:
        """The current snapshot, or the one that `run` names: by its label, the start of its name, or a date."""
        if run is None or run == "current":
            return self._require_current()
        kept = self.kept()
        found = [name for name in kept if run == name or run in self.labels(name)]
        found = found or [name for name in kept if name.startswith(run)]
        if not found and _DATE.fullmatch(run):
            return self._at_end_of(run)
        if len(found) != 1:
            problem = "names several runs" if found else "names no run whose snapshot is kept"
            listed = ", ".join(map(self.labelled, kept)) or "none"
            raise UserError(f"{run!r} {problem}. Kept in {self.address}: {listed}")
        return self._open(self.snapshots / found[0])

    def kept(self) -> list[str]:
        """Names of the snapshots on disk, sorted."""
        return sorted(path.parent.name for path in self.snapshots.glob(f"*/{MANIFEST}"))

    def own(self) -> list[str]:
        """The kept snapshots that runs put there, in order of publication. A copy under another name is the user's."""
        sequences = {}
        for name in self.kept():
            snapshot = Snapshot(self.snapshots / name)
            try:
                if snapshot.name == name:
                    sequences[name] = snapshot.sequence
            except (UserError, KeyError, TypeError):
                if _RUN_NAME.fullmatch(name):  # ours, but damaged
                    sequences[name] = 0
        return sorted(sequences, key=sequences.__getitem__)

    def pin(self, name: str) -> Path:
        """The file that keeps a snapshot from being retired. It holds the snapshot's labels, one to a line."""
        return self.snapshots / f"{name}{PIN_SUFFIX}"

    def labels(self, name: str) -> list[str]:
        pin = self.pin(name)
        return pin.read_text(encoding="utf-8", errors="replace").splitlines() if pin.is_file() else []

    def labelled(self, name: str) -> str:
        """A snapshot's name, with its labels in brackets."""
        labels = self.labels(name)
        return f"{name} ({', '.join(labels)})" if labels else name

    def _require_current(self) -> Snapshot:
        current = self.current()
        if current is None:
            raise UserError(f"there is no lake at {self.address}: `dsmcal run` publishes one, and --lake names another")
        return current

    def _at_end_of(self, day: str) -> Snapshot:
        """The snapshot that was current at the end of a day."""
        try:
            last_day = date.fromisoformat(day)
        except ValueError:
            raise UserError(f"{day} is no date: write the year, the month and the day, as in 2026-12-01") from None
        current = self._require_current()
        runs = current.read("runs", ["run", "time"])
        days = runs["time"].dt.tz_convert(self.timezone).dt.date
        published = runs["run"][days <= last_day].tolist()
        if not published:
            raise UserError(f"no run was current on {day}: the first in {self.address} is of {days.min()}")
        name = published[-1]
        if name == current.name:
            return current
        if name not in self.kept():
            raise UserError(
                f"run {name} was current on {day}, but its snapshot is retired. For its headline figures, try "
                f"dsmcal sql \"FROM phi_history WHERE run = '{name}'\""
            )
        return self._open(self.snapshots / name)

    @staticmethod
    def _open(path: Path) -> Snapshot:
        snapshot = Snapshot(path)
        _ = snapshot.manifest  # refuses a newer format before anything else is read
        return snapshot
