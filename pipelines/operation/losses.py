"""Find the results that a new snapshot would lose, and say why, before it replaces the last one."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from pipelines.bundled import bundled_dir
from pipelines.errors import UserError
from pipelines.ingest.datasets.discovery import DataSet
from pipelines.lake.layout import Lake, Snapshot
from pipelines.schema.common import POOLS
from pipelines.settings import RuntimeSettings
from pipelines.terminal import printable

_PLACES = "places.json"
_REFITS = ("fitted", "cross_validated")
_MOST_NAMED = 6


class LossRefused(UserError):
    """A run would publish far fewer results than the last one. `losses` has a sentence or more for each data set."""

    def __init__(self, losses: Sequence[str]) -> None:
        listed = "".join(f"\n  {printable(loss)}" for loss in losses)
        super().__init__(
            f"this run would lose results, so nothing was published and the last snapshot stays current.{listed}\n"
            "Mend the data, or if the loss is meant, confirm it once with `dsmcal run --accept-loss`."
        )
        self.losses = list(losses)


def record_places(folder: Path, sources: Sequence[DataSet], lake: Lake) -> None:
    """Note in a new snapshot where each data set lay. Paths are from the lake, so that the project can be moved."""
    places = {}
    for source in sources:
        try:
            places[source.name] = os.path.relpath(source.files[0].absolute(), lake.root)
        except ValueError:  # on another drive
            places[source.name] = str(source.files[0].absolute())
    (folder / _PLACES).write_text(json.dumps(places), encoding="utf-8")


def dropped_data_sets(old: Snapshot, new: Snapshot) -> list[str]:
    """The data sets of the old snapshot that the new one lacks. One that was only renamed is not among them."""
    before, after = old.run["input_hashes"], new.run["input_hashes"]
    gone = [name for name in before if "/" not in name and name not in after]  # methods/<name> is no data set
    newcomers = {found for name, found in after.items() if name not in before}
    return sorted(name for name in gone if before[name] not in newcomers)


def find_losses(old: Snapshot, new: Snapshot, runtime: RuntimeSettings, from_daemon: bool) -> list[str]:
    """A description of each data set that has vanished although it is still configured, or has lost most of its ratios.

    The daemon cannot know what flags the last command had, so for it every data set of `old` counts as configured.
    """
    losses = []
    places = _read_places(old, Path(runtime.lake))
    configured = [runtime.raw_path or bundled_dir(), *runtime.add_paths]
    for name in dropped_data_sets(old, new):
        place = places.get(name)
        if place and any(place.is_relative_to(os.path.normpath(path)) for path in configured):
            losses.append(f"{name} has vanished. It was read from {place}.")
        elif from_daemon:
            losses.append(f"{name} is in the last snapshot, but not in this run. List it under `add` in the settings.")
    with suppress(OSError, ValueError):  # a damaged snapshot has nothing left to lose, and must be replaced
        losses += _lost_ratios(old, new)
    return losses


def _read_places(snapshot: Snapshot, lake: Path) -> dict[str, Path]:
    """Where each data set of a snapshot lay, as `record_places` noted it. Empty if that is not on record."""
    try:
        places = json.loads((snapshot.path / _PLACES).read_bytes())
    except (OSError, ValueError):
        return {}
    return {name: Path(os.path.normpath(lake / place)) for name, place in places.items()}


def _lost_ratios(old: Snapshot, new: Snapshot) -> list[str]:
    """A description of each data set that would lose over half of its ratios, by the code's rule or by all methods."""
    methods = _comparable_methods(old, new)
    before = _ratio_counts(old, methods)
    after = _ratio_counts(new, methods)
    code_rule = new.run["settings"]["code_rule"]
    losses = []
    for name in sorted((before.keys() & new.run["input_hashes"].keys()) - set(POOLS)):
        had, has = before[name], after.get(name, {})
        counts = {
            f"its ratios by {code_rule}": (had.get(code_rule, 0), has.get(code_rule, 0)),
            "its ratios, over all methods,": (sum(had.values()), sum(has.values())),
        }
        for what, (was, now) in counts.items():
            if 2 * now < was:
                fall = f"{name}: {what} would fall from {was:,} to {now:,}."
                losses.append(" ".join([fall, *_causes(name, old, new)]))
                break
    return losses


def _comparable_methods(old: Snapshot, new: Snapshot) -> set[str]:
    """The methods whose ratios can be lost by the data, and not by a choice of methods or by too few rows to fit."""
    before = old.read("methods", ["method", "origin"])
    comparable = before["method"].isin(new.read("methods", ["method"])["method"]) & ~before["origin"].isin(_REFITS)
    if old.run["settings"].get("methods") in (None, new.run["settings"].get("methods")):
        comparable |= before["origin"] == "ratio"  # these go when their column goes
    return set(before["method"][comparable])


def _ratio_counts(snapshot: Snapshot, methods: set[str]) -> dict[str, dict[str, int]]:
    """The number of ratios by data set, and then by method."""
    keys = ["dataset", "method", "population", "section", "mode"]
    cells = pq.ParquetFile(snapshot.file("phi"), read_dictionary=keys).read([*keys, "n"]).to_pandas()
    whole = cells[(cells[["population", "section", "mode"]] == "all").all(axis="columns")]
    counts: dict[str, dict[str, int]] = {}
    for row in whole[whole["method"].isin(methods)].itertuples():
        counts.setdefault(row.dataset, {})[row.method] = int(row.n)
    return counts


def _causes(name: str, old: Snapshot, new: Snapshot) -> list[str]:
    """What differs in how a data set was read: its rows, its columns, and the reader's most frequent new complaint."""
    causes = []
    rows_before, rows_after = (int(_rows(snapshot, "datasets", name)["rows_read"].sum()) for snapshot in (old, new))
    if rows_after != rows_before:
        causes.append(f"It has {rows_after:,} rows, and had {rows_before:,}.")
    before, after = (_rows(snapshot, "specimens", name).dropna(axis="columns", how="all") for snapshot in (old, new))
    unused = [column for column in after if column not in before]
    emptied = [column for column in before if column not in after]
    if unused:
        causes.append(f"New headers, perhaps mistyped: {_short_list(unused)}.")
    if emptied:
        causes.append(f"Fields that are now empty: {_short_list(emptied)}.")
    complaints = _complaints(new, name)
    known = _complaints(old, name)
    complaints = complaints[~complaints["text"].isin(known["text"])]
    if len(complaints):
        fields = complaints["field"].fillna("")
        commonest = fields.mode()[0]
        example = complaints["text"][fields == commonest].iloc[0]
        causes.append(f"For example: {example}")
    return causes


def _complaints(snapshot: Snapshot, name: str) -> pd.DataFrame:
    """The field and the text of each reject and warning of a data set."""
    rejects = _rows(snapshot, "rejects", name).rename(columns={"reason": "text"})
    notices = _rows(snapshot, "notices", name).rename(columns={"message": "text"})
    return pd.concat([rejects[["field", "text"]], notices.loc[notices["level"] == "warning", ["field", "text"]]])


def _rows(snapshot: Snapshot, table: str, dataset: str) -> pd.DataFrame:
    frame = snapshot.read(table)
    return frame[frame["dataset"] == dataset]


def _short_list(names: Sequence[str]) -> str:
    shown = ", ".join(map(repr, names[:_MOST_NAMED]))
    return shown if len(names) <= _MOST_NAMED else f"{shown} and {len(names) - _MOST_NAMED} more"
