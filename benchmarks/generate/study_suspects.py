"""Rows of `perforated_study` that carry less than their siblings suggest, analysed again with elements half the size.

    python -m benchmarks.generate.study_suspects [--workers N] [--report]

Each analysis is added to checks/suspects.csv as it ends, so a stopped run goes on from there. The data set's README is
then rewritten, with loads of today's solver alone. The shards stay as they are.
"""

import argparse

import numpy as np
import pandas as pd

from benchmarks.generate.study_sensitivity import compute, stored_in
from pipelines.bundled import bundled_dir
from pipelines.simulate.study.description import rewrite, table
from pipelines.simulate.study.design import Design
from pipelines.simulate.study.store import Store
from pipelines.workers import Workers

FOLDER = bundled_dir() / "perforated_study"
MARKS = "<!-- suspects: benchmarks/generate/study_suspects.py rewrites this part -->\n", "\n<!-- end of suspects -->"
SHORTFALL, MOVED, CPU_LIMIT = 0.10, 0.05, 900


def suspects(rows):
    """The ids of rows that carry a tenth less than two siblings whose holes are at least as wide, long and close."""
    sizes = rows["id"].str.extract(r"-w(\d)-l([\d.]+)-s(\d)$").astype(float) * [1, 1, -1]
    sizes, found = sizes.fillna(-np.inf).to_numpy(), []
    for at in rows.groupby("parent_id").indices.values():
        P_u = rows["P_u_kN"].to_numpy(float)[at]
        more_holed = (sizes[at][None] >= sizes[at][:, None]).all(axis=2)
        stronger = P_u[:, None] < (1 - SHORTFALL) * P_u[None]
        found += list(rows["id"].iloc[at[(more_holed & stronger).sum(axis=1) >= 2]])
    return sorted(found)


def summary(rows, found, done):
    again = pd.Series(
        {name: float(done[name, "refined"]["P_u_kN"] or "nan") for name in found if (name, "refined") in done}
    )
    stored = rows.set_index("id").loc[again.index]
    change = again / stored["P_u_kN"].astype(float) - 1
    lines = [
        [
            series,
            str(len(own)),
            str((own.abs() <= MOVED).sum()),
            str((own > MOVED).sum()),
            str((own < -MOVED).sum()),
            str(own.isna().sum()),
            f"{own.min():+.0%} to {own.max():+.0%}",
        ]
        for series, own in change.groupby(stored["series"])
    ]
    header = ["series", "suspects", f"within {MOVED:.0%}", "higher", "lower", "no load", "change of load"]
    left = f" {len(found) - len(again):,} of them are still to be analysed." if len(found) > len(again) else ""
    return (
        f"Of {len(rows):,} rows, {len(found):,} are suspects.{left} With the finer mesh, "
        f"**{(change > MOVED).sum():,} carry over {MOVED:.0%} more** than is stored.\n\n{table(header, lines)}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--workers", type=int, default=0, help="processes; 0 takes every core")
    parser.add_argument("--report", action="store_true", help="only rewrite the README, from what is stored")
    options = parser.parse_args()
    store, path = Store(FOLDER), FOLDER / "checks/suspects.csv"
    sealed = store.read()[0]
    design = Design(store.parents)
    rows = pd.DataFrame([row for row in sealed.values() if not row.get("failure")])
    found = suspects(rows)
    planned = {row.id: row for row in design.rows({name for name, row in sealed.items() if row.get("failure")})}
    todo = {(name, "refined"): design.inputs(planned[name]) | {"mesh_refinement": "2"} for name in found}
    done = stored_in(path)
    if not options.report:
        compute(todo, done, path, Workers(options.workers).count, CPU_LIMIT)
    print(text := summary(rows, found, done))
    with store.lock:
        rewrite(FOLDER / "README.md", MARKS, text)


if __name__ == "__main__":
    main()
