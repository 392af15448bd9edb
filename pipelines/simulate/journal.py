"""analyses.jsonl: every analysis that a folder has seen, one JSON object a line, added as each one ends."""

from __future__ import annotations

import json
import os
from pathlib import Path

from pipelines.errors import UserError
from pipelines.ingest.datasets.discovery import SIMULATION_JOURNAL
from pipelines.simulate.jobs import Record

FILE_NAME = SIMULATION_JOURNAL
FORMAT_VERSION = 1


class Journal:
    """The analyses that a folder's analyses.jsonl holds. Opening it drops the lines that cannot be read.

    `records` are by their job's key. `damaged` counts the lines that were dropped, as after a kill mid-line.
    """

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self.records: dict[str, Record] = {}
        self.damaged = 0
        self.path.touch()
        whole = []
        text = self.path.read_bytes()
        for line in filter(bytes.strip, text.splitlines()):
            try:
                record = json.loads(line)
                if record["format_version"] > FORMAT_VERSION:
                    raise UserError(f"{self.path} was written by a later dsmcal. Upgrade, or give another --out.")
                if not {"P_u_kN", "failure"} & record["values"].keys():
                    raise ValueError
                self.records[record["key"]] = record
                whole.append(line + b"\n")
            except (ValueError, KeyError, TypeError, AttributeError):
                self.damaged += 1
        if self.damaged or not text.endswith(b"\n"):
            write_at_once(self.path, b"".join(whole).decode())

    def add(self, key: str, name: str, record: Record) -> None:
        """Append a record, and flush it to the disk. `name` is the id of its row."""
        self.records[key] = {"format_version": FORMAT_VERSION, "key": key, "id": name} | record
        with self.path.open("a", encoding="utf-8", newline="") as file:
            file.write(json.dumps(self.records[key], separators=(",", ":")) + "\n")
            file.flush()
            os.fsync(file.fileno())


def write_at_once(path: Path, text: str) -> None:
    """Write a file atomically: a reader sees the old file or the new one, never a part."""
    draft = path.with_name(f".{path.name}.part")
    draft.write_text(text, encoding="utf-8", newline="")
    draft.replace(path)
