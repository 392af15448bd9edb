"""The tables that each snapshot carries on from the one before: `runs` and `phi_history`."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from pipelines.digests import file_digest
from pipelines.errors import UserError
from pipelines.lake import parquet
from pipelines.lake.checksums import read_checksums
from pipelines.lake.layout import Lake, Snapshot
from pipelines.schema.runs import PHI_HISTORY, RUNS
from pipelines.schema.verdicts import SUMMARY
from pipelines.settings import main_basis

HISTORY_TABLES = (RUNS, PHI_HISTORY)

_UNREADABLE = (OSError, ValueError, KeyError, UserError)


def write_history(folder: Path, record: Mapping[str, Any], lake: Lake, previous: Snapshot | None) -> dict[str, int]:
    """Write both tables into a new snapshot's folder, which already holds `summary`. Returns their numbers of rows."""
    earlier = [Snapshot(lake.snapshots / name) for name in reversed(lake.own())]
    if previous is not None:
        earlier = [previous, *(snapshot for snapshot in earlier if snapshot.path != previous.path)]
    runs = [*_earlier_rows(RUNS.name, earlier, lambda snapshot: _run_row(snapshot.run)), _run_row(record)]
    summary = Snapshot(folder).read(SUMMARY.name).assign(run=record["run"])
    summaries = [*_earlier_rows(PHI_HISTORY.name, earlier, summary_of), summary]
    rows = {}
    for table, frames in ((RUNS, runs), (PHI_HISTORY, summaries)):
        whole = pd.concat([frame for frame in frames if len(frame)] or frames, ignore_index=True)
        whole = whole.drop_duplicates(list(table.key), keep="last", ignore_index=True)
        parquet.write_frame(whole, table.fields, folder / f"{table.name}.parquet")
        rows[table.name] = len(whole)
    return rows


def next_sequence(lake: Lake, runs: int) -> int:
    """The next snapshot's place in the order of publication. `runs` counts its rows of `runs`, which damage may cut."""
    latest = 0
    for name in lake.own()[-1:]:
        with suppress(UserError):
            latest = Snapshot(lake.snapshots / name).sequence
    return max(runs, latest + 1)


def summary_of(snapshot: Snapshot) -> pd.DataFrame:
    """A snapshot's own rows of `phi_history`. One that is older than `summary` gives its verdicts, if it has any."""
    tables = snapshot.manifest["tables"]
    if SUMMARY.name in tables:
        rows = snapshot.read(SUMMARY.name)
    elif "verdicts" in tables:
        settings = snapshot.run["settings"]
        rows = snapshot.read("verdicts")
        rows = rows[rows["basis"] == main_basis([*settings["bases"], *settings["custom_bases"]])]
        rows = rows.assign(scope=["all" if section == "all_but_angles" else "angles" for section in rows["section"]])
    else:
        rows = pd.DataFrame()
    return rows.assign(run=snapshot.name).reindex(columns=PHI_HISTORY.columns)


def _earlier_rows(
    table: str, earlier: list[Snapshot], own_rows: Callable[[Snapshot], pd.DataFrame]
) -> list[pd.DataFrame]:
    """The newest sound copy of a table, then the rows of each later snapshot. `earlier` has the newest first."""
    frames: list[pd.DataFrame] = []
    for snapshot in earlier:
        file = snapshot.file(table)
        if read_checksums(snapshot.path).get(file.name) in (None, file_digest(file)):
            with suppress(*_UNREADABLE):
                return [snapshot.read(table), *frames]
        with suppress(*_UNREADABLE):
            frames.insert(0, own_rows(snapshot))
    return frames


def _run_row(record: Mapping[str, Any]) -> pd.DataFrame:
    row = {name: json.dumps(value) if isinstance(value, dict) else value for name, value in record.items()}
    return pd.DataFrame([row | {"time": pd.Timestamp(row["time"])}])
