"""Simulate every column of a table, keeping each result as it comes."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
from filelock import FileLock, Timeout

from dsmcore.sections.section import SectionError
from pipelines.errors import UserError
from pipelines.ingest.datasets.overrides import DatasetOverrides
from pipelines.ingest.reader import Ingested, read_path
from pipelines.schema.specimens import SPECIMENS
from pipelines.simulate import dataset, journal, measured
from pipelines.simulate.fields import OPTIONS, OUTCOMES
from pipelines.simulate.jobs import Job, Record, earlier_load, job_of, run_job
from pipelines.workers import Workers

_BOOKKEEPING = ("dataset", "file", "row", "kind", "has_geometry", "has_loads", "group")
_RESULTS = ("P_u_kN", "mode", *OUTCOMES, "failure", "reason", "input_row")
_UNREAD_N = "extra_ramberg_osgood_n"
_MEANT_AS_OPTION = re.compile(r"imperf|ramberg|^mesh", re.IGNORECASE)


@dataclass(frozen=True)
class Simulated:
    """What a simulation gave. `computed` counts the analyses of this call; the folder already held the others.

    `comparison` has a row for each column with both a measured and a simulated load.
    """

    converged: int
    failures: pd.DataFrame
    computed: int
    comparison: pd.DataFrame


def simulate(
    file: Path,
    out: Path,
    workers: Workers | None = None,
    progress: Callable[[int, int], None] | None = None,
    inform: Callable[[str], None] = lambda _: None,
    flags: DatasetOverrides | None = None,
    recompute: bool = False,
) -> Simulated:
    """Make `out` the data set of the columns in `file`. Analyses that the folder already holds are not done again.

    The tables are written once every row has its result, so a stopped run never looks like a whole data set.
    With `recompute`, the loads of an earlier solver are not kept. `inform` is told what was assumed.
    Raises `UserError` if no column gives a load.
    """
    ingested = read_path(file, flags)
    if _UNREAD_N in ingested.specimens:
        # The reader sets the whole column aside if one cell is no number. Here that fails only the one row.
        table = ingested.specimens.drop(columns="ramberg_osgood_n")
        ingested = replace(ingested, specimens=table.rename(columns={_UNREAD_N: "ramberg_osgood_n"}))
    inputs = _inputs(ingested, inform)
    if out.exists() and not out.is_dir():
        raise UserError(f"{out} is a file. Give --out a folder.")
    ours = (out / journal.FILE_NAME).exists()
    for name in (dataset.RESULTS, dataset.FAILURES, dataset.MANIFEST, dataset.README):
        if not ours and (out / name).exists():
            raise UserError(f"{out / name} is not from a simulation, and would be changed. Give --out a new folder.")
    out.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(out / ".lock").acquire(timeout=0)
    except Timeout:
        raise UserError(f"Another simulation is writing to {out}. Wait for it, or give another --out.") from None
    with lock:
        store = journal.Journal(out)
        if store.damaged:
            inform(f"{store.path} had {store.damaged:,} unreadable line(s). Those columns are analysed again.")
        records, computed = _analyse(ingested.specimens, store, workers or Workers(), progress, inform, recompute)
        rows = [given | record["values"] for given, record in zip(inputs.to_dict("records"), records, strict=True)]
        for reject in ingested.rejects.itertuples():
            rows.append({"id": reject.id, "input_row": reject.row, "failure": "rejected", "reason": reject.reason})
        columns = dict.fromkeys([*inputs.columns.drop("input_row"), *OPTIONS, *_RESULTS])
        table = pd.DataFrame(rows, columns=list(columns), dtype=object)
        table = measured.with_ratios(table)
        dataset.write(out, table, [record["cpu_s"] for record in records if "cpu_s" in record], inform)
    failures = table.loc[table["failure"].notna(), ["id", "failure", "reason"]]
    if len(failures) == len(table):
        first = failures.iloc[0]
        raise UserError(f"No column gave a load ({first['id']}: {first['reason']}). See {out / dataset.FAILURES}.")
    lost = int((table["path_end"] == "lost_past_peak").sum())
    if lost:
        inform(
            f"warning: {lost:,} path(s) were lost before collapse was certain, so those loads may be low: see path_end."
        )
    return Simulated(len(table) - len(failures), failures, computed, measured.comparison(table))


def _inputs(ingested: Ingested, inform: Callable[[str], None]) -> pd.DataFrame:
    """The columns that go on into the data set. Ratios and published results belong to the old P_u, and do not."""
    table = ingested.specimens
    if len(ingested.datasets) > 1:
        raise UserError(f"That folder holds {len(ingested.datasets)} data sets. Simulate one table at a time.")
    own = table.columns.difference(SPECIMENS.columns)
    for name in own.difference([*OPTIONS, *OUTCOMES]):
        if _MEANT_AS_OPTION.search(name):
            raise UserError(f"The column {name!r} would be ignored. Rename it: the options are {', '.join(OPTIONS)}.")
    for notice in ingested.notices.itertuples():
        if notice.level != "note" and notice.topic not in ("no_source", "no_load", "eccentric"):
            inform(f"{notice.level}: {notice.message}")
    defaults = {
        "ramberg_osgood_n": "elastic-perfectly plastic steel",
        "imperfection_local_mm": "+0.34 t, where the section has the mode",
        "imperfection_distortional_mm": "+0.94 t, where the section has the mode",
        "imperfection_global_mm": "+L/1000",
    }
    for name, default in defaults.items():
        missing = int(table[name].isna().sum()) if name in table else len(table)
        if missing:
            inform(f"assumed: {missing:,} of {len(table):,} rows give no {name}, and take {default}.")
    eccentric = int((table["eccentricity_mm"].fillna(0) != 0).sum())
    if eccentric:
        inform(f"note: {eccentric:,} row(s) have an eccentric load. Design rules give those no strength, so no φ.")
    stale = [name for name in own if name.startswith(("ratio_", "pub_"))]
    table = measured.set_aside(table)
    return table.drop(columns=[*_BOOKKEEPING, *_RESULTS, *stale], errors="ignore").assign(input_row=table["row"])


def _analyse(
    specimens: pd.DataFrame,
    store: journal.Journal,
    workers: Workers,
    progress: Callable[[int, int], None] | None,
    inform: Callable[[str], None],
    recompute: bool,
) -> tuple[list[Record], int]:
    """A record for each row, and the number of analyses that had to be run."""
    outcomes: list[str | Record] = []
    wanted: dict[str, tuple[str, Job]] = {}
    for row in specimens.to_dict("records"):
        try:
            job = job_of(row)
        except SectionError as error:
            outcomes.append({"values": {"failure": "invalid", "reason": str(error)}})
        else:
            key = job.key
            outcomes.append(key)
            wanted.setdefault(key, (row["id"], job))
    held = {key: store.records[key] for key in wanted if key in store.records}
    if not recompute:
        earlier = {key: earlier_load(job, store.records) for key, (_, job) in wanted.items() if key not in held}
        kept = {key: record for key, record in earlier.items() if record}
        if kept:
            inform(
                f"warning: {len(kept):,} load(s) of an earlier solver are kept. About one in a thousand of those "
                "stopped at an early snap, and is up to half too low. Add --recompute to analyse them again."
            )
        held |= kept
    pending = [key for key in wanted if key not in held]
    done = len(wanted) - len(pending)
    if progress:
        progress(done, len(wanted))
    for index, record in workers.map(run_job, [wanted[key][1] for key in pending]):
        store.add(pending[index], wanted[pending[index]][0], record)
        held[pending[index]] = record
        done += 1
        if progress:
            progress(done, len(wanted))
    return [held[outcome] if isinstance(outcome, str) else outcome for outcome in outcomes], len(pending)
