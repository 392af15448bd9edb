"""Collapse loads beside those of CalculiX.

    python -m benchmarks.validation.collapse.calculix SAMPLE [--layers N] [--length N] [--across N] [--slow S]

study          ten rows of `perforated_study`, two of each family, drawn by seed so that the series take turns
weakest        the column without holes that carries least against the Direct Strength Method
stubs          two stubs with very slender walls
two_rows       a stub with two rows of slots across its web
perforated_fe  ten of its perforated columns, two of each section, drawn by seed

Needs `ccx` (Debian's calculix-ccx). Both programs get one thread and are timed by CPU. CalculiX is stopped as soon as
its load falls. Its results are kept in the folder, so a second run takes only minutes.
"""

from __future__ import annotations

import argparse
import itertools
import json
import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.validation.collapse.deck import Bricks, read_loads, write_deck
from dsmcore.collapse.analysis import Collapse, collapse_analysis
from dsmcore.collapse.cross_section import very_slender
from pipelines.bundled import bundled_dir
from pipelines.simulate.design import FAMILIES, cross_section_rows
from pipelines.simulate.jobs import job_of
from pipelines.simulate.study.cells import values_of
from pipelines.simulate.study.design import Design
from pipelines.simulate.study.store import Store

SEED = 1


def whole_study() -> list[dict]:
    design = Design(Store(bundled_dir() / "perforated_study").parents)
    return [design.inputs(row) for row in design.rows()]


def weakest_rows() -> list[dict]:
    return [values_of(row) for row in whole_study() if row["id"] == "C66-g3a"]


def study_rows() -> list[dict]:
    rows = whole_study()
    rng = np.random.default_rng(SEED)
    series = itertools.cycle(("long", "distortional", "stub"))
    chosen = []
    for family in FAMILIES:
        for name in itertools.islice(series, 2):
            own = [row for row in rows if (row["section"].replace("plain", "lipped"), row["series"]) == (family, name)]
            chosen.append(values_of(own[rng.integers(len(own))]))
    return chosen


def stub_rows() -> list[dict]:
    sizes = {"C375": ("lipped_c", 300, 75, 20, 0.8), "Z333": ("lipped_z", 250, 70, 20, 0.75)}
    steel = {"fy_MPa": 450, "ramberg_osgood_n": 20}
    return [
        {"id": name, "section": section, "H_mm": H, "B_mm": B, "D_mm": D, "t_mm": t, "L_mm": 2.3 * H, "ends": "fixed"}
        | steel
        for name, (section, H, B, D, t) in sizes.items()
    ]


def two_rows_of_holes() -> list[dict]:
    sizes = {"H_mm": 90, "B_mm": 45, "D_mm": 15, "t_mm": 1.5, "L_mm": 240}
    holes = {"hole_width_mm": 14, "hole_length_mm": 35, "hole_spacing_mm": 75, "holes_across": 2, "hole_gauge_mm": 44}
    steel = {"fy_MPa": 350, "ramberg_osgood_n": 20}
    return [{"id": "two-rows", "section": "lipped_c", "ends": "fixed", "hole_shape": "slotted"} | sizes | holes | steel]


def perforated_fe_rows() -> list[dict]:
    rng = np.random.default_rng(SEED)
    chosen = []
    for family in FAMILIES:
        rows = [row for n in range(1, 21) for row in cross_section_rows(family, n) if row["hole_shape"]]
        chosen += [rows[k] for k in rng.choice(len(rows), 2, replace=False)]
    return chosen


def calculix(folder: Path, name: str, job, ours: Collapse, size: Bricks, slow: float) -> dict:
    fallen = 0.9 if very_slender(job.column) else 0.999
    kept = folder / f"{name}.json"
    if not kept.exists():
        bricks = write_deck(folder / f"{name}.inp", job.column, job.n, ours, size, slow)
        (folder / f"{name}.dat").unlink(missing_ok=True)
        start = resource.getrusage(resource.RUSAGE_CHILDREN)
        with (folder / f"{name}.log").open("w") as log:
            process = subprocess.Popen(["ccx", name], cwd=folder, stdout=log, env=os.environ | {"OMP_NUM_THREADS": "1"})
            while process.poll() is None:
                time.sleep(0.2)
                loads = read_loads(folder / f"{name}.dat")
                if loads and loads[-1] < fallen * max(loads):
                    process.terminate()
                    process.wait()
        end = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds = end.ru_utime + end.ru_stime - start.ru_utime - start.ru_stime
        kept.write_text(json.dumps({"bricks": bricks, "seconds": seconds, "loads": read_loads(folder / f"{name}.dat")}))
    return json.loads(kept.read_text())


def main() -> None:
    samples = {"study": study_rows, "weakest": weakest_rows, "stubs": stub_rows, "perforated_fe": perforated_fe_rows}
    samples["two_rows"] = two_rows_of_holes
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sample", choices=samples)
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir()) / "dsmcal-calculix")
    parser.add_argument("--layers", type=int, default=2, help="bricks through the thickness")
    parser.add_argument("--length", type=float, default=2, help="length of a brick, in elements of our mesh")
    parser.add_argument("--across", type=int, default=1, help="bricks across an element of our mesh")
    parser.add_argument("--slow", type=float, default=0, help="seconds of loading, with inertia; 0 is static")
    parser.add_argument("--only", action="append", help="run just this column")
    parser.add_argument("--ours", action="store_true", help="list the columns with our loads, and run no CalculiX")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    size = Bricks(options.layers, options.length, options.across)
    print("| column | H/t | elements | mode | ours, kN | ours, s | bricks | CalculiX, kN | CalculiX, s | ratio |")
    print("|---" * 10 + "|")
    for row in samples[options.sample]():
        if options.only and row["id"] not in options.only:
            continue
        job = job_of(row)
        start = time.process_time()
        ours = collapse_analysis(job.column, job.imperfections, ramberg_osgood_n=job.n)
        line = (
            f"| {row['id']} | {row['H_mm'] / row['t_mm']:.0f} | {ours.elements // 2} | {ours.mode} "
            f"| {ours.P_u / 1e3:.2f} | {time.process_time() - start:.2f} |"
        )
        if not options.ours:
            name = "-".join([row["id"], *(f"{k:g}" for k in (*size, options.slow) if k)])
            theirs = calculix(options.folder, name, job, ours, size, options.slow)
            peak = max(theirs["loads"])
            note = " (no fall seen)" if theirs["loads"][-1] == peak else ""
            line += f" {theirs['bricks']} | {peak / 1e3:.2f}{note} | {theirs['seconds']:.0f} | {ours.P_u / peak:.3f} |"
        print(line, flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
