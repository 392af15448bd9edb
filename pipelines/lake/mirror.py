"""Copy a lake's snapshots and reports to `publish_to`, which is laid out as a lake itself.

A snapshot's tables go first, then its manifest and its report, and the pointer last. So whatever moment the copying
stops at, the pointer names a whole snapshot, and the next attempt sends only what is missing.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pipelines.errors import UserError
from pipelines.lake.checksums import CHECKSUMS, damaged_files, read_checksums
from pipelines.lake.layout import MANIFEST, PIN_SUFFIX, POINTER, Lake
from pipelines.lake.storage import Storage, storage_at

CURRENT_REPORT = "report.html"
"""A copy of the current snapshot's report, at an address that never changes."""

_UPLOADS_AT_ONCE = 8


def mirror(lake: Lake, address: str, warn: Callable[[str], None]) -> None:
    """Make `address` hold the lake's kept snapshots, with the same one current. The caller holds the lake's lock."""
    current = lake.snapshot()
    with storage_at(address) as storage:
        if {"pieces", "current"} & set(storage.names("")):
            raise UserError(f"publish_to names {address}, where runs write a lake: choose a folder of its own")
        was_current = (storage.read(POINTER) or b"").decode(errors="replace").strip()
        if not _send_snapshot(lake, current.name, storage):
            raise UserError(f"the snapshot {current.name} is damaged: `dsmcal run` publishes a new one")
        _send_current_report(lake, current.name, storage, is_new=was_current != current.name)
        if was_current != current.name:
            storage.replace(POINTER, f"{current.name}\n".encode())
        kept = lake.own()
        for name in kept:
            # One without checksums is of the first release, and a reader could not verify it.
            if name == current.name or not (lake.snapshots / name / CHECKSUMS).is_file():
                continue
            if not _send_snapshot(lake, name, storage):
                warn(f"the snapshot {name} is damaged, so it is not copied to {address}")
        # What another lake put there is not ours to retire. And a reader may still be at the one that was current.
        ours = set(current.read("runs", ["run"])["run"])
        _send_pins(lake, ours, storage)
        _delete_snapshots(ours - {*kept, was_current}, storage)


def _send_snapshot(lake: Lake, name: str, storage: Storage) -> bool:
    """Send what the storage lacks of a snapshot and its report. False if ours is damaged, and so was not sent."""
    source, target = lake.snapshots / name, f"snapshots/{name}"
    if not storage.exists(f"{target}/{MANIFEST}"):
        if damaged_files(source):
            return False
        sizes = storage.sizes(target)
        files = [file for file in [*read_checksums(source), CHECKSUMS] if file != MANIFEST]
        missing = [file for file in files if sizes.get(file) != (source / file).stat().st_size]
        pool = ThreadPoolExecutor(_UPLOADS_AT_ONCE)
        try:
            list(pool.map(lambda file: storage.upload(source / file, f"{target}/{file}"), missing))
        finally:
            pool.shutdown(cancel_futures=True)
        storage.replace(f"{target}/{MANIFEST}", (source / MANIFEST).read_bytes())
    report = _report_path(lake, name)
    if report.is_file() and not storage.exists(f"reports/{report.name}"):
        storage.replace(f"reports/{report.name}", report.read_bytes())
    return True


def _send_current_report(lake: Lake, name: str, storage: Storage, is_new: bool) -> None:
    """Keep `CURRENT_REPORT` a copy of this snapshot's report. `is_new` says that it has just become current there."""
    report = _report_path(lake, name)
    if not report.is_file():
        if is_new:  # an earlier run's must not pass for this one's
            storage.delete_file(CURRENT_REPORT)
    elif is_new or not storage.exists(CURRENT_REPORT):
        storage.replace(CURRENT_REPORT, report.read_bytes())


def _send_pins(lake: Lake, ours: set[str], storage: Storage) -> None:
    """Make the pins of our snapshots there the same as in the lake."""
    there = set(storage.names("snapshots"))
    for name in sorted(ours & there):
        pin = lake.pin(name)
        if pin.is_file():
            if storage.read(f"snapshots/{pin.name}") != pin.read_bytes():
                storage.replace(f"snapshots/{pin.name}", pin.read_bytes())
        elif f"{name}{PIN_SUFFIX}" in there:
            storage.delete_file(f"snapshots/{pin.name}")


def _delete_snapshots(names: set[str], storage: Storage) -> None:
    for name in sorted(names.intersection(storage.names("snapshots"))):
        storage.delete_file(f"snapshots/{name}/{MANIFEST}")  # from here on, readers no longer see it
        storage.delete_file(f"reports/{name}.html")
        storage.delete_folder(f"snapshots/{name}")


def _report_path(lake: Lake, name: str) -> Path:
    return lake.reports / f"{name}.html"
