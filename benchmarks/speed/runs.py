"""Time and memory of runs at the full size of the study: a first one, one with no change, and two with 100 rows added.

    python -m benchmarks.speed.runs [MULTIPLE ...]

One multiple is the 60,132 columns of perforated_study's design, with made-up failure loads. They stand in for that data
set, beside the other bundled ones. A smaller multiple keeps that share of its cross-sections, and a larger one repeats
them in other thicknesses. CPU time and memory, the peak of the resident sets, are those of all the processes of a run.
"""

import io
import math
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from pipelines.simulate.study.cells import from_csv, to_csv
from pipelines.simulate.study.design import Design
from pipelines.simulate.study.store import PARENTS

DSMCAL = Path(sys.executable).parent / "dsmcal"
BUNDLED = Path(__file__).parents[2] / "data_raw"
STUDY = BUNDLED / "perforated_study"


def planned_columns(multiple: float) -> pd.DataFrame:
    design = Design(from_csv((STUDY / PARENTS).read_text(encoding="utf-8")))
    plan = pd.read_csv(io.StringIO(to_csv([design.inputs(row) for row in design.rows()])), dtype={"hole_wall": str})
    section = plan.groupby(plan["id"].str.partition("-")[0]).ngroup()
    copies = []
    for k in range(math.ceil(multiple)):
        share = min(multiple - k, 1)
        copy = plan[np.floor((section + 1) * share) > np.floor(section * share)]
        names = {name: f"{k}." + copy[name] for name in ("id", "parent_id")}
        copies.append(copy.assign(**names, t_mm=copy["t_mm"] * (1 - k / 1000)))
    return pd.concat(copies, ignore_index=True)


def made_up_columns(multiple: float) -> pd.DataFrame:
    """The failure loads and modes are invented, with a plausible size and scatter."""
    table = planned_columns(multiple)
    rng = np.random.default_rng(0)
    area = (table["H_mm"] + 2 * table["B_mm"] + 2 * table["D_mm"]) * table["t_mm"]
    K = np.where(table["braced"], 0, np.where(table["ends"] == "fixed", 0.5, 1))
    slenderness = K * table["L_mm"] / table[["H_mm", "B_mm"]].min(axis=1) / 20
    stress = table["fy_MPa"] * np.minimum(1, 6 * np.sqrt(table["t_mm"] / table["H_mm"])) / (1 + slenderness**2)
    load = area * stress / 1000 * (1 - table["HWF_nominal"].fillna(0) / 4) * rng.lognormal(0, 0.08, len(table))
    modes = pd.Series(rng.choice(["L", "LG", "G", "D", "LD", "DG", "LDG"], len(table)), table["id"])
    return table.assign(P_u_kN=load.round(4), mode=modes.to_numpy(), parent_mode=table["parent_id"].map(modes))


@dataclass(frozen=True)
class Cost:
    """Of all the processes of a command together. `memory` is the peak of their resident sets, in bytes."""

    seconds: float
    cpu_seconds: float
    memory: int

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.cpu_seconds:.1f} s of CPU, {self.memory / 1e9:.2f} GB"


def measured(command: list[str], folder: Path, environment: dict[str, str] | None = None) -> Cost:
    started = time.perf_counter()
    before = _cpu_seconds()
    peak = 0
    process = psutil.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"this failed: {' '.join(command)}")
    return Cost(time.perf_counter() - started, _cpu_seconds() - before, peak)


def show(what: str, *arguments: str, cwd: Path) -> None:
    print(f"  {what}: {measured([str(DSMCAL), *arguments], cwd)}", flush=True)


def _cpu_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def add(folder: Path, table: pd.DataFrame, kind: str) -> None:
    folder.mkdir()
    model_error = 'model_error = "dsmcal"\n' if kind == "fe" else ""
    (folder / "dataset.toml").write_text(f'kind = "{kind}"\n{model_error}')
    table.to_csv(folder / "columns.csv", index=False)


def hundred_more(table: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Of ten new cross-sections."""
    section = table["id"].str.partition("-")[0]
    few = table[section.isin(section.drop_duplicates().sample(10, random_state=seed))].sample(100, random_state=seed)
    return few.assign(t_mm=few["t_mm"] - 0.013 * seed).drop(columns=["parent_id", "parent_mode", "series"])


def main() -> None:
    for multiple in map(float, sys.argv[1:] or ["0.1", "1"]):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            table = made_up_columns(multiple)
            raw = shutil.copytree(BUNDLED, folder / "raw", ignore=shutil.ignore_patterns(STUDY.name))
            add(raw / "made_up", table, "fe")
            print(f"{len(table):,} made-up rows", flush=True)
            run = ("run", "--raw", "raw")
            show("first run", *run, cwd=folder)
            show("no change", *run, cwd=folder)
            show("report", "report", "--out", "report.html", cwd=folder)
            print(f"  the report has {(folder / 'report.html').stat().st_size / 1e6:.1f} MB", flush=True)
            for k, kind in enumerate(("test", "fe"), start=1):
                add(raw / f"more_{kind}", hundred_more(table, k), kind)
                show(f"100 rows of kind {kind} added", *run, cwd=folder)


if __name__ == "__main__":
    main()
