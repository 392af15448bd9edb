"""The collapse model's load for each test of `ganesan_moen` whose geometry and holes are known, angles aside.

    python -m benchmarks.generate.model_checks [--only PUB_ROW ...]

It rewrites data_raw/reference/model_checks.csv, which every run reads. With --only it prints, and writes nothing.
The steel and the imperfections' amplitudes are those of the studies. Their signs are drawn by seed for each test.
"""

from __future__ import annotations

import argparse
import random
from dataclasses import replace

import pandas as pd
from threadpoolctl import threadpool_limits

from dsmcore.collapse.analysis import SOLVER_VERSION
from dsmcore.collapse.cross_section import rounded
from pipelines.bundled import bundled_dir
from pipelines.columns import column_of
from pipelines.ingest.reader import read_path
from pipelines.simulate.jobs import Job, job_of, run_job

DATASET, SEED, N = "ganesan_moen", 1, 20
FLAT_ENDED = "Sivakumaran 1987"
"""Stubs between flat plates. RP10-5 calls them pinned, but on a hinge a hole would move the centroid off the load."""

CORNER_NOTES = {
    "one_chord": "Each bend is one chord, since the path was lost with two.",
    "sharp": "The corners are sharp, since the path was lost with rounded ones.",
}


def checked_tests() -> list[dict]:
    tests = read_path(bundled_dir() / DATASET).specimens
    tests = tests[tests["has_geometry"] & tests["P_u_kN"].notna() & ~tests["section"].str.contains("angle")]
    return tests[~tests["perforated"] | tests["hole_width_mm"].notna()].to_dict("records")


def job_of_test(test: dict) -> Job:
    refixed = test["source"] == FLAT_ENDED
    job = job_of(test | {"ramberg_osgood_n": N} | ({"ends": "fixed"} if refixed else {}))
    if refixed:
        job = replace(job, column=replace(job.column, K_major=None, K_minor=None, K_twist=None))
    usual = job.imperfections.resolved(job.column)
    draw = random.Random(f"{SEED} {test['pub_row']}")
    signed = {mode: draw.choice((1, -1)) * getattr(usual, mode) for mode in ("local", "distortional", "global_")}
    return replace(job, imperfections=replace(usual, **signed))


def table_row(test: dict, record: dict) -> dict:
    refixed = test["source"] == FLAT_ENDED
    is_rounded = rounded(column_of(test))
    found = record["values"]
    notes = [
        "Modelled with fixed ends, since the stub stood between flat plates." if refixed else "",
        "" if is_rounded or not test["R_mm"] else "The corners are sharp, as their radius is below t/4.",
        f"No load: {found['reason']}." if "reason" in found else CORNER_NOTES.get(found["mesh_corners"], ""),
    ]
    return {
        "dataset": DATASET,
        "id": test["id"],
        "P_fe_kN": found.get("P_u_kN"),
        "ends": "fixed" if refixed else test["ends"],
        "mesh_corners": found.get("mesh_corners"),
        "solver_version": SOLVER_VERSION,
        "note": " ".join(filter(None, notes)),
    }


def check(test: dict) -> dict:
    row = table_row(test, run_job(job_of_test(test)))
    print(test["pub_row"], test["id"], test["P_u_kN"], row["P_fe_kN"], row["note"], flush=True)
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", type=int, nargs="+", metavar="PUB_ROW")
    only = parser.parse_args().only
    checks = pd.DataFrame([check(test) for test in checked_tests() if not only or test["pub_row"] in only])
    loaded = checks[checks["P_fe_kN"].notna()]
    print(f"{len(loaded)} of {len(checks)} reached a peak. Corners: {loaded['mesh_corners'].value_counts().to_dict()}")
    if not only:
        checks.to_csv(bundled_dir() / "reference/model_checks.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
