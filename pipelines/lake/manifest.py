"""What a snapshot says of itself: its run, its tables and columns, and the SQL that opens it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

import dsmcore
import pipelines
from pipelines.lake.layout import LAKE_FORMAT, MANIFEST, Snapshot
from pipelines.lake.sql import views_script
from pipelines.schema.field import Field
from pipelines.schema.registry import TABLES
from pipelines.settings import Settings


def run_record(settings: Settings, hashes: Mapping[str, str], launched_by: str, run_id: str) -> dict[str, Any]:
    """Names sort by time, down to the millisecond."""
    now = datetime.now(UTC)
    return {
        "run": f"{now:%Y%m%dT%H%M%S}.{now.microsecond // 1000:03d}Z",
        "time": now.isoformat(),
        "launched_by": launched_by,
        "code_version": code_version(),
        "settings": settings.as_dict(),
        "input_hashes": dict(hashes),
        "lake_format": LAKE_FORMAT,
        "dagster_run_id": run_id,
    }


def runs_table(record: Mapping[str, Any], previous: Snapshot | None) -> pd.DataFrame:
    row = {name: json.dumps(value) if isinstance(value, dict) else value for name, value in record.items()}
    new = pd.DataFrame([row | {"time": pd.Timestamp(record["time"])}])
    if previous is None or not previous.file("runs").is_file():
        return new
    return pd.concat([previous.read("runs"), new], ignore_index=True)


def code_version() -> str:
    digest = hashlib.sha256()
    for package in (dsmcore, pipelines):
        for path in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{version('dsmcal')}+{digest.hexdigest()[:12]}"


def write_manifest(
    folder: Path, record: Mapping[str, Any], fields: Mapping[str, list[Field]], rows: Mapping[str, int]
) -> None:
    tables = {
        name: {"description": table.description, "rows": rows[name], "columns": [asdict(f) for f in fields[name]]}
        for name, table in TABLES.items()
    }
    manifest = {"format": LAKE_FORMAT, "run": record, "tables": tables}
    (folder / "views.sql").write_text(views_script(manifest), encoding="utf-8")
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=1, ensure_ascii=False), encoding="utf-8")
