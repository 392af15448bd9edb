"""How the loads of `perforated_study` move with the choices of its model, on rows drawn by seed from its design.

    python -m benchmarks.generate.study_sensitivity [--rows 200] [--workers N] [--out FOLDER]

Each analysis is added to checks/sensitivity.csv in the study's folder as it ends, so a stopped run goes on from there.
The table in the folder's README is then rewritten. Analyses of another solver version are dropped and made again.
"""

from __future__ import annotations

import argparse
import random
from pathlib import Path

import numpy as np

from dsmcore.buckling.identify import default_mesh
from dsmcore.collapse.analysis import SOLVER_VERSION
from dsmcore.sections.properties import properties
from dsmcore.sections.templates import outline
from pipelines.bundled import bundled_dir
from pipelines.columns import shape_of
from pipelines.simulate.study.analysis import analyse
from pipelines.simulate.study.cells import Cells, cells_of, from_csv, to_csv, values_of
from pipelines.simulate.study.description import rewrite, table
from pipelines.simulate.study.design import Design
from pipelines.simulate.study.pool import Crash, Pool
from pipelines.simulate.study.store import Store, replace
from pipelines.workers import Workers

SEED, SAMPLE, LONG_SAMPLE = 1, 200, 40
MARKS = (
    "<!-- sensitivity: benchmarks/generate/study_sensitivity.py rewrites this part -->\n",
    "\n<!-- end of sensitivity -->",
)
CHANGES = {
    "whole": "the whole column in place of the half",
    "refined": "elements half the size",
    "rounded": "rounded corners, R = 2 t",
    "nearest": "elastic-perfectly plastic steel, with 0.31 t, 0.75 t and L/2909",
    "warping": "long columns on pins, free to warp and to turn about both axes",
}
Analyses = dict[tuple[str, str], Cells]


def variants(row: Cells, warping: bool) -> Analyses:
    t = float(row["t_mm"])
    L = float(row["L_mm"])
    smaller = {"local": 0.31 * t, "distortional": 0.75 * t, "global": L / 2909}
    nearest = {
        name: round(float(np.sign(float(row[name]))) * size, 6)
        for mode, size in smaller.items()
        if (name := f"imperfection_{mode}_mm")
    }
    changes = {
        "none": {},
        "whole": {"mesh_extent": "full"},
        "refined": {"mesh_refinement": 2},
        "rounded": {"R_mm": 2 * t},
        "nearest": nearest | {"ramberg_osgood_n": None},
    } | ({"warping": {"ends": "pinned"}} if warping else {})
    return {(row["id"], name): row | cells_of(change) for name, change in changes.items()}


def wanted(design: Design, count: int) -> Analyses:
    """A smaller count gives the first of the same rows."""
    every = sorted(design.rows(), key=lambda row: row.id)
    rows = [design.inputs(row) for row in random.Random(SEED).sample(every, SAMPLE)[:count]]
    long = [row["id"] for row in rows if row["series"] == "long"][:LONG_SAMPLE]
    return {key: inputs for row in rows for key, inputs in variants(row, row["id"] in long).items()}


def stored_in(path: Path) -> Analyses:
    """The analyses in the file that are by this version of the solver."""
    rows = from_csv(path.read_text(encoding="utf-8")) if path.exists() else []
    return {(row["id"], row["change"]): row for row in rows if row["solver_version"] == str(SOLVER_VERSION)}


def compute(todo: Analyses, done: Analyses, path: Path, workers: int, limit: float) -> None:
    queue = [key for key in reversed(todo) if key not in done]
    pool = Pool(analyse, workers, limit)
    try:
        while queue or pool.running:
            while queue and pool.has_room:
                pool.give(" ".join(key := queue.pop()), todo[key])
            for label, found in pool.finished(timeout=60):
                if isinstance(found, Crash):
                    if not found.timed_out:
                        print(f"{label} is left for the next run: {found.reason}", flush=True)
                        continue
                    found = {"failure": "too_slow"}
                name, change = label.split()
                kept = {field: found.get(field, "") for field in ("P_u_kN", "mode", "mesh_corners", "failure", "cpu_s")}
                done[name, change] = {"id": name, "change": change, "solver_version": str(SOLVER_VERSION)} | kept
                replace(path, to_csv(done[key] for key in sorted(done)).encode())
                print(len(queue), "left:", *done[name, change].values(), flush=True)
    finally:
        pool.close()


def area(row: Cells) -> float:
    return properties(default_mesh(outline(shape_of(values_of(row)))).section).A


def summary(todo: Analyses, done: Analyses) -> str:
    lines = []
    for change, label in CHANGES.items():
        names = [name for name, kind in todo if kind == change and (name, kind) in done and (name, "none") in done]
        pairs = [(done[name, change], done[name, "none"]) for name in names]
        # A row that fell back on sharp corners says nothing of rounded ones.
        pairs = [(new, old) for new, old in pairs if new["P_u_kN"] and old["P_u_kN"]]
        pairs = [(new, old) for new, old in pairs if change != "rounded" or new["mesh_corners"] != "sharp"]
        if not pairs:
            continue
        ratios = np.array([float(new["P_u_kN"]) / float(old["P_u_kN"]) for new, old in pairs])
        same = sum(new["mode"] == old["mode"] for new, old in pairs)
        measures = {label: ratios}
        if change == "rounded":
            areas = [area(todo[old["id"], "none"]) / area(todo[old["id"], change]) for _, old in pairs]
            measures["the same, per unit of area"] = ratios * areas
        for name, values in measures.items():
            least, low, high, most = (f"{x:+.1%}" for x in np.percentile(values - 1, [0, 5, 95, 100]))
            spread = [f"{values.mean() - 1:+.1%}", f"{low} to {high}", f"{least} to {most}"]
            lines.append([name, f"{len(pairs)} of {len(names)}", *spread, str(same)])
    header = ["change", "rows with both loads", "mean change of load", "nine in ten", "all", "same mode"]
    rows = len({name for name, _ in todo})
    left = sum(key not in done for key in todo)
    return (
        f"`python -m benchmarks.generate.study_sensitivity` analysed {rows} rows, drawn by seed from the design, "
        "with one change at a time. `checks/sensitivity.csv` holds each load, or why there is none."
        + (f" {left:,} of the {len(todo):,} analyses are still to be made." if left else "")
        + f"\n\n{table(header, lines)}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--out", type=Path, default=bundled_dir() / "perforated_study", help="the study's folder")
    parser.add_argument("--rows", type=int, default=SAMPLE, help=f"the first of the {SAMPLE} rows")
    parser.add_argument("--workers", type=int, default=0, help="processes; 0 takes every core")
    parser.add_argument("--cpu-limit", type=float, default=900, help="seconds, after which an analysis is too_slow")
    parser.add_argument("--report", action="store_true", help="only rewrite the README, from what is stored")
    options = parser.parse_args()
    store = Store(options.out)
    path = options.out / "checks/sensitivity.csv"
    todo = wanted(Design(store.parents), options.rows)
    done = stored_in(path)
    if not options.report:
        compute(todo, done, path, Workers(options.workers).count, options.cpu_limit)
    print(text := summary(todo, done))
    with store.lock:
        rewrite(options.out / "README.md", MARKS, text)


if __name__ == "__main__":
    main()
