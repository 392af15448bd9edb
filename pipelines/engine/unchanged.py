"""Whether a run would only publish the current snapshot again. This imports neither Dagster nor any step."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pipelines.digests import file_digest
from pipelines.engine.inputs import folder_of, run_fingerprint, source_version
from pipelines.errors import UserError
from pipelines.ingest.datasets.discovery import DataSet
from pipelines.lake.checksums import damaged_files
from pipelines.lake.layout import DamagedSnapshot, Lake, Snapshot
from pipelines.lake.result_cache import CachedResult, ResultCache
from pipelines.project import Project


def verified_snapshot(project: Project, history: Path) -> Snapshot | None:
    """The current snapshot, if nothing that it was made from has changed, and it and its results are sound to the byte.

    It must also be the last thing that was recorded in the run `history`, or else the UI would be left out of date.
    The caller holds the lake's lock.
    """
    lake = project.lake
    try:
        snapshot = lake.current()
        settled = json.loads(_marker(lake).read_bytes())
    except (DamagedSnapshot, OSError, ValueError):
        return None
    if snapshot is None or settled != [snapshot.path.name, str(history)] or lake.staging.exists():
        return None
    origin = snapshot.origin
    settings = project.settings
    sources = project.sources()
    if origin.get("recipe") != run_fingerprint(settings, [source_version(source) for source in sources]):
        return None
    if not has_same_section_files(origin, sources):
        return None
    # Where links are not allowed, `current` is a copy of its own.
    folders = [snapshot.path] if lake.link.is_symlink() else [snapshot.path, lake.link]
    if any(map(damaged_files, folders)) or Snapshot(lake.link).origin != origin:
        return None
    cache = ResultCache(lake.pieces)
    opened = map(cache.open, origin["pieces"])
    results = {result.id: result for result in opened if result and result.is_sound()}
    if not results.keys() >= set(origin["pieces"]):
        return None
    if settings.method_modules and not _has_same_methods(origin["own_methods"], settings.method_modules, results):
        return None
    return snapshot


def has_same_section_files(origin: Mapping[str, Any], sources: Sequence[DataSet]) -> bool:
    """Whether the data sets name the same section files as for the snapshot of this `origin`, unchanged."""
    folders = {source.name: folder_of(source) for source in sources}
    same_folders = origin.get("folders", {}).items() <= folders.items()
    return same_folders and all(file_digest(path) == origin["files"][path] for path in origin["read_with_data"])


def _has_same_methods(before: Mapping[str, Any], modules: Sequence[str], results: Mapping[str, CachedResult]) -> bool:
    """Whether the user's methods declare and return what they did. This evaluates them."""
    from pipelines.engine.own_methods import OwnMethods, stored_probes  # loads pandas

    try:
        own = OwnMethods(modules)
    except UserError:  # the run meets it again, and records its failure
        return False
    if own.declarations != before["declarations"] or own.files != before["files"]:
        return False
    for id, fingerprints in before["fingerprints"].items():
        probes = stored_probes(results[id].tables["method_inputs"], results[id].tables["varied_inputs"])
        if any(own.fingerprint(method, probes) != found for method, found in fingerprints.items()):
            return False
    return True


def mark_up_to_date(lake: Lake, snapshot: Snapshot, history: Path) -> None:
    """Note that the last thing in this run history is the publication of this snapshot, with all its tables."""
    _marker(lake).write_text(json.dumps([snapshot.path.name, str(history)]), encoding="utf-8")


def mark_stale(lake: Lake) -> None:
    """Take that note back, so that the next run goes through every step."""
    _marker(lake).unlink(missing_ok=True)


def _marker(lake: Lake) -> Path:
    return lake.pieces / "settled.json"
