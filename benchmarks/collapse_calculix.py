"""Ten perforated columns of the study, two of each section, beside CalculiX and beside our own halved mesh.

    python benchmarks/collapse_calculix.py [--folder DIR] [--layers N] [--length N] [--only ID]...

Needs `ccx` (Debian's calculix-ccx). Both programs get one thread and are timed by CPU. CalculiX is stopped as soon as
its load falls. Its results are kept in the folder, so a second run takes only minutes.
"""

from __future__ import annotations

import argparse
import json
import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from collapse_calculix_deck import Bricks, read_loads, write_deck
from threadpoolctl import threadpool_limits

from dsmcore.collapse.analysis import collapse_analysis
from pipelines.simulate.design import FAMILIES, cross_section_rows
from pipelines.simulate.jobs import job_of

SEED = 1


def drawn_rows() -> list[dict]:
    rng = np.random.default_rng(SEED)
    chosen = []
    for family in FAMILIES:
        rows = [row for n in range(1, 21) for row in cross_section_rows(family, n) if row["hole_shape"]]
        chosen += [rows[k] for k in rng.choice(len(rows), 2, replace=False)]
    return chosen


def calculix(folder: Path, name: str, job, shortening: float, size: Bricks) -> dict:
    kept = folder / f"{name}.json"
    if not kept.exists():
        bricks = write_deck(folder / f"{name}.inp", job.column, job.imperfections, job.n, shortening, size)
        (folder / f"{name}.dat").unlink(missing_ok=True)
        start = resource.getrusage(resource.RUSAGE_CHILDREN)
        with (folder / f"{name}.log").open("w") as log:
            process = subprocess.Popen(["ccx", name], cwd=folder, stdout=log, env=os.environ | {"OMP_NUM_THREADS": "1"})
            while process.poll() is None:
                time.sleep(0.2)
                loads = read_loads(folder / f"{name}.dat")
                if loads and loads[-1] < 0.999 * max(loads):
                    process.terminate()
                    process.wait()
        end = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds = end.ru_utime + end.ru_stime - start.ru_utime - start.ru_stime
        kept.write_text(json.dumps({"bricks": bricks, "seconds": seconds, "loads": read_loads(folder / f"{name}.dat")}))
    return json.loads(kept.read_text())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir()) / "dsmcal-calculix")
    parser.add_argument("--layers", type=int, default=2, help="bricks through the thickness")
    parser.add_argument("--length", type=float, default=2, help="length of a brick, in elements of our mesh")
    parser.add_argument("--only", action="append", help="run just this column of the ten")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    print("| column | hole | mode | ours, kN | halved mesh | CalculiX, kN | ours/CalculiX | ours, s | CalculiX, s |")
    print("|---" * 9 + "|")
    totals = np.zeros(2)
    for row in drawn_rows():
        if options.only and row["id"] not in options.only:
            continue
        job = job_of(row)
        collapse_analysis(job.column, job.imperfections, ramberg_osgood_n=job.n)  # loads the compiled code
        start = time.process_time()
        ours = collapse_analysis(job.column, job.imperfections, ramberg_osgood_n=job.n)
        seconds = time.process_time() - start
        reach = 1.5 * ours.shortening[ours.load.argmax()] / 2
        size = Bricks(options.layers, options.length)
        theirs = calculix(options.folder, f"{row['id']}-{size.layers}-{size.length:g}", job, reach, size)
        halved = collapse_analysis(job.column, job.imperfections, ramberg_osgood_n=job.n, refinement=2)
        peak = max(theirs["loads"])
        note = " (no fall seen)" if theirs["loads"][-1] == peak else ""
        totals += seconds, theirs["seconds"]
        print(
            f"| {row['id']} | {row['hole_shape']} | {ours.mode} | {ours.P_u / 1e3:.2f} "
            f"| {halved.P_u / ours.P_u - 1:+.1%} | {peak / 1e3:.2f}{note} | {ours.P_u / peak:.3f} "
            f"| {seconds:.2f} | {theirs['seconds']:.0f} |",
            flush=True,
        )
    print(f"\nCPU: ours {totals[0]:.1f} s, CalculiX {totals[1]:.0f} s, ratio {totals[1] / totals[0]:.0f}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
