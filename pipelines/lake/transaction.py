"""Build a snapshot out of sight, and make it current in one step.

One writer holds the lake's lock from start to end; readers take none. Whatever moment a run is killed at, the switch
names a whole snapshot, and all that is left over lies in `.staging`, or is named by the marker there.
"""

from __future__ import annotations

import ctypes
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from pipelines.errors import UserError
from pipelines.lake.checksums import CHECKSUMS, files_in, read_checksums
from pipelines.lake.layout import MANIFEST, DamagedSnapshot, Lake, Snapshot
from pipelines.lake.sharing import is_shared

_MARKER = "publishing.txt"
_OWNER = "owner.txt"
_MANY_FILES = 1000


@dataclass(frozen=True)
class Transaction:
    """A snapshot that is being built.

    `folder` takes the new tables. `abandoned` is the owner of an earlier transaction that was killed, if any.
    """

    lake: Lake
    folder: Path
    previous: Snapshot | None
    abandoned: str | None
    warn: Callable[[str], None]

    def publish(self, name: str, keep: int) -> Snapshot:
        """Make the folder the current snapshot under this name, and retire old ones so that `keep` unpinned are left.

        All that needs disk space comes before the switch, and nothing after it fails the run.
        """
        lake = self.lake
        target = lake.snapshots / name
        new_link, new_pointer = lake.staging / "current", lake.staging / "current.txt"
        try:
            new_link.symlink_to(target.relative_to(lake.root), target_is_directory=True)
        except (OSError, NotImplementedError):
            shutil.copytree(self.folder, new_link)
        new_pointer.write_text(name + "\n", encoding="utf-8")
        (lake.staging / _MARKER).write_text(name, encoding="utf-8")
        # A walk through thousands of folders is slow, and the checksums name every other file.
        listed = read_checksums(self.folder)
        files = [*listed, CHECKSUMS] if listed else files_in(self.folder)
        paths = [f"{self.folder}/{file}" for file in files]
        if len(paths) < _MANY_FILES or not _flush_file_system(self.folder):
            flush([new_pointer, *(Path(path) for path in paths if not is_shared(path))])
        lake.snapshots.mkdir(exist_ok=True)
        self.folder.rename(target)
        if lake.link.is_symlink() and new_link.is_symlink() and os.name == "posix":
            new_link.replace(lake.link)  # the switch
            new_pointer.replace(lake.pointer)
        else:
            self._switch_by_pointer(new_pointer, new_link, name)
        self._retire_old_snapshots(name, keep)
        return Snapshot(target)

    def _switch_by_pointer(self, new_pointer: Path, new_link: Path, name: str) -> None:
        """Switch where a link cannot be replaced in one step: write the pointer first, and then replace `current`."""
        lake = self.lake
        new_pointer.replace(lake.pointer)
        if lake.link.is_symlink():
            lake.link.unlink()
        try:
            if lake.link.exists():
                _discard(lake, lake.link)
            new_link.rename(lake.link)
        except OSError as error:
            self.warn(
                f"{lake.link} could not be replaced ({error.strerror}), so it does NOT hold this run. "
                f"Read {lake.snapshots / name}, or close the program that has it open and run again."
            )

    def _retire_old_snapshots(self, name: str, keep: int) -> None:
        others = [kept for kept in self.lake.own() if kept != name and not self.lake.pin(kept).exists()]
        for old in others[: max(0, len(others) - (keep - 1))]:
            try:
                _discard(self.lake, self.lake.snapshots / old)
            except OSError as error:
                self.warn(f"the old snapshot {old} stays for now: {error.strerror}")


@contextmanager
def transaction(lake: Lake, owner: str, warn: Callable[[str], None]) -> Iterator[Transaction]:
    """Wait for the lake, clear what a killed run left, and give an empty folder to write in."""
    require_writable(lake)
    with locked(lake, warn):
        try:
            previous = lake.current()
        except DamagedSnapshot:
            warn("the current snapshot is damaged: this run replaces it")
            previous = None
        abandoned = _read_if_exists(lake.staging / _OWNER)
        _clear_staging(lake)
        folder = lake.staging / "snapshot"
        try:
            folder.mkdir(parents=True)
            (lake.staging / _OWNER).write_text(owner, encoding="utf-8")
            yield Transaction(lake, folder, previous, abandoned, warn)
        finally:
            _clear_staging(lake)


@contextmanager
def locked(lake: Lake, warn: Callable[[str], None]) -> Iterator[None]:
    """Hold the lake's write lock. If another run has it, warn and wait."""
    lake.root.mkdir(parents=True, exist_ok=True)
    lock = FileLock(lake.root / ".lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        warn(f"another run is writing {lake.root}: waiting for it to finish")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def require_writable(lake: Lake) -> None:
    """Refuse a lake of a newer format, and a folder where publishing would replace something that is not ours."""
    with suppress(DamagedSnapshot):
        lake.current()
    if (lake.root / MANIFEST).is_file() and (lake.root / "phi.parquet").is_file():
        raise UserError(f"{lake.root} is one snapshot, which never changes: give --lake the lake's own folder")
    ours = (lake.link / MANIFEST).is_file() or lake.pointer.is_file() or not lake.link.exists()
    if not ours:
        raise UserError(f"{lake.link} is not a dsmcal snapshot, and a run would replace it: choose another --lake")


def _clear_staging(lake: Lake) -> None:
    """Remove `.staging`, and a snapshot that was moved into place but never became current."""
    unfinished = _read_if_exists(lake.staging / _MARKER)
    if unfinished and unfinished != lake.current_name() and (lake.snapshots / unfinished / MANIFEST).is_file():
        _discard(lake, lake.snapshots / unfinished)
    shutil.rmtree(lake.staging, ignore_errors=True)


def _discard(lake: Lake, folder: Path) -> None:
    """Move a folder out of sight in one step, so that no reader meets it half deleted."""
    folder.rename(Path(tempfile.mkdtemp(dir=lake.staging)) / "discarded")


def _read_if_exists(path: Path) -> str | None:
    return path.read_text(encoding="utf-8") if path.is_file() else None


def _flush_file_system(folder: Path) -> bool:
    """Put all that is pending on the folder's file system on disk, if Linux can. For many files that is far quicker."""
    if sys.platform != "linux":
        return False
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        return ctypes.CDLL(None).syncfs(descriptor) == 0
    finally:
        os.close(descriptor)


def flush(files: list[Path]) -> None:
    """Put the files on disk before a rename makes them count, in case the power fails."""

    def flush_one(path: Path) -> None:
        with path.open("rb+", buffering=0) as file:
            os.fsync(file.fileno())

    with ThreadPoolExecutor(16) as pool:
        list(pool.map(flush_one, files))
