"""Time and memory of a whole run on made-up perforated columns, from an empty section cache.

    python benchmarks/pipeline_scale.py [MULTIPLE ...]

One multiple is 60,132 rows, the size of R949's database: 185 sections, 7 lengths and 48 hole layouts. A larger
multiple has as many times the sections. Memory is the peak of the resident sets of all the run's processes together.
"""

import itertools
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

ROWS, SECTIONS = 60_132, 185
DSMCAL = Path(sys.executable).parent / "dsmcal"


def made_up_columns(multiple: int) -> pd.DataFrame:
    """The failure loads are invented, with a plausible size and scatter."""
    rng = np.random.default_rng(0)
    layouts = list(itertools.product((0.2, 0.4, 0.6, 0.8), (1.0, 1.5, 2.0, 3.0), (1.0, 2.0, 4.0)))
    rows = []
    for k in range(SECTIONS * multiple):
        section = ("lipped_c", "lipped_z", "hat", "rack", "stiffened_c")[k % 5]
        H, t = rng.uniform(90, 200), rng.uniform(1, 2.5)
        B = H * rng.uniform(0.4, 0.8)
        shape = {"section": section, "H_mm": H, "B_mm": B, "D_mm": B * rng.uniform(0.15, 0.3), "t_mm": t, "R_mm": 2 * t}
        shape |= {"D_return_mm": B / 3} if section == "rack" else {}
        shape |= {"stiffener_width_mm": H / 6, "stiffener_depth_mm": H / 12} if section == "stiffened_c" else {}
        flat = (B if section == "hat" else H) - 4 * t
        for depths, (width, length, gap) in itertools.product((3, 6, 10, 15, 20, 27, 35), layouts):
            holes = {
                "hole_width_mm": width * flat,
                "hole_length_mm": length * width * flat,
                "hole_spacing_mm": (length + gap) * width * flat,
                "hole_location": "flanges" if section == "hat" else "web",
            }
            load = 0.25 * (H + 2 * B) * t * (1 - width / 4) / (1 + (depths / 30) ** 2) * rng.lognormal(0, 0.08)
            rows.append(shape | holes | {"L_mm": depths * H, "P_u_kN": load})
    table = pd.DataFrame(rows).sample(ROWS * multiple, random_state=0).sort_index()
    modes = rng.choice(["L", "LG", "G", "D", "LD", "DG", "LDG"], len(table))
    return table.assign(id=table.index, ends="fixed", fy_MPa=450, hole_shape="rectangular", mode=modes).round(3)


def measured(*arguments: str, cwd: Path) -> tuple[float, float]:
    """Seconds, and peak GB."""
    started, peak = time.perf_counter(), 0
    process = psutil.Popen([DSMCAL, *arguments], cwd=cwd, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"dsmcal {arguments[0]} failed")
    return time.perf_counter() - started, peak / 1e9


def main() -> None:
    for multiple in map(int, sys.argv[1:] or ["1", "10"]):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "made_up").mkdir()
            (folder / "made_up" / "dataset.toml").write_text('kind = "fe"\n')
            made_up_columns(multiple).to_csv(folder / "made_up" / "columns.csv", index=False)
            seconds, peak = measured("run", "--raw", "made_up", cwd=folder)
            print(f"{ROWS * multiple:,} rows: run {seconds:.1f} s, {peak:.2f} GB", flush=True)
            seconds, _ = measured("report", "--out", "report.html", cwd=folder)
            print(f"  report {seconds:.1f} s, {(folder / 'report.html').stat().st_size / 1e6:.1f} MB", flush=True)


if __name__ == "__main__":
    main()
