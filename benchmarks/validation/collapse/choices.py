"""How the study's choices move its loads, on a seeded sample of its rows.

    python -m benchmarks.validation.collapse.choices amplitudes|mesh|whole|steps [--rows N]

amplitudes  half of each imperfection, and the Pm of three methods with it
mesh        elements half the size
whole       the whole column in place of the half model
steps       steps a quarter as long, and a hundredth of the tolerance
"""

from __future__ import annotations

import argparse
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from dsmcore.collapse import equilibrium, path
from pipelines.bundled import bundled_dir
from pipelines.ingest.reader import read_path
from pipelines.settings import Settings
from pipelines.simulate.jobs import job_of, run_job
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.predictions import predict

SEED = 1
AMPLITUDES = [f"imperfection_{mode}_mm" for mode in ("local", "distortional", "global")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("change", choices=["amplitudes", "mesh", "whole", "steps"])
    parser.add_argument("--rows", type=int, default=100)
    options = parser.parse_args()
    stored = read_path(bundled_dir() / "perforated_fe").specimens
    sample = stored.groupby("section").sample(options.rows // 5, random_state=SEED).reset_index(drop=True)
    changed = sample.copy()
    if options.change == "amplitudes":
        changed[AMPLITUDES] /= 2
    elif options.change == "mesh":
        changed["mesh_refinement"] = 2
    elif options.change == "steps":
        path.STRIDE /= 4
        equilibrium.TOLERANCE = equilibrium.ROUGH = equilibrium.TOLERANCE / 100
    jobs = [replace(job_of(row), half_model=options.change != "whole") for row in changed.to_dict("records")]
    changed["P_u_kN"] = [run_job(job)["values"].get("P_u_kN", np.nan) for job in jobs]
    moved = changed["P_u_kN"] / sample["P_u_kN"] - 1
    over = [(moved.abs() > share).sum() for share in (0.01, 0.03)]
    print(f"{moved.count()} of {len(moved)} converged; {over[0]} moved by over 1 %, and {over[1]} by over 3 %")
    print(f"change of P_u: mean {moved.mean():+.2%}, from {moved.min():+.2%} to {moved.max():+.2%}")
    if options.change == "amplitudes":
        predicted = predict(SolvedSpecimens(sample, elastic_loads(sample), Settings())).dropna(subset="ratio")
        predicted["halved"] = predicted["ratio"] * predicted["id"].astype(str).map((1 + moved).set_axis(sample["id"]))
        for method in ("yr01", "yr06", "yr19"):
            own = predicted[predicted["method"] == method].dropna(subset="halved")
            print(f"{method}: n {len(own)}, Pm {own['ratio'].mean():.3f} as stored, {own['halved'].mean():.3f} halved")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
