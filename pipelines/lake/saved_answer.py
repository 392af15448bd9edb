"""The answer that a run printed, kept so that a run with no change need not work it out again."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path

from pipelines.digests import digest, source_digests
from pipelines.lake.layout import Lake, Snapshot


def save_answer(lake: Lake, snapshot: Snapshot, text: str) -> None:
    with suppress(OSError):  # without it, the next run is only slower
        _file(lake).write_text(json.dumps([_checksum(lake, snapshot, text), text]), encoding="utf-8")


def saved_answer(lake: Lake, snapshot: Snapshot) -> str | None:
    """The text that `save_answer` stored.

    None unless this code gave it, for this snapshot of the lake in this place, and it is whole.
    """
    try:
        checksum, text = json.loads(_file(lake).read_bytes())
    except (OSError, ValueError, TypeError):
        return None
    return text if checksum == _checksum(lake, snapshot, text) else None


def _checksum(lake: Lake, snapshot: Snapshot, text: str) -> str:
    return digest(str(lake.root), snapshot.name, source_digests(), text)


def _file(lake: Lake) -> Path:
    return lake.pieces / "answer.json"
