"""Kill runs at random moments, and look for a torn snapshot after each.

    python benchmarks/pipeline_kills.py [KILLS]

Runs alternate between made-up tables of different lengths, so that a snapshot that mixed two runs would show. Every
second kill falls in the publishing step, where a tear could happen; the others fall anywhere in the run.
"""

import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pyarrow.dataset

sys.path.insert(0, str(Path(__file__).parents[1]))

from pipelines.lake.layout import Lake
from tests.support import BIN, made_up_tests


def is_whole(lake: Lake) -> bool:
    snapshot = lake.snapshot()
    rows = {name: table["rows"] for name, table in snapshot.manifest["tables"].items()}
    return (
        all(len(snapshot.read(name)) == n for name, n in rows.items())
        and pyarrow.dataset.dataset(lake.link / "phi").count_rows() == rows["phi"]
        and snapshot.read("phi")["n"].max() == rows["specimens"] == rows["buckling"]
    )


def run(folder: Path, rows: int, kill_after: float | None = None, from_publishing: bool = False) -> tuple[int, float]:
    """The exit code, and the time from the start of publishing (or of the run) to the end."""
    made_up_tests(folder / "made_up.csv", rows)
    command = [BIN / "dsmcal", "run", "--raw", "made_up.csv"]
    process = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True
    )
    marker = Lake(folder / "data_lake").staging / "snapshot" / "runs.parquet"
    while from_publishing and marker.exists() and process.poll() is None:  # the last kill's remains
        time.sleep(0.002)
    while from_publishing and not marker.exists() and process.poll() is None:
        time.sleep(0.002)
    started = time.perf_counter()
    try:
        process.wait(kill_after)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
    return process.wait(), time.perf_counter() - started


def main() -> None:
    wanted, rng = int(sys.argv[1]) if sys.argv[1:] else 100, random.Random(0)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        lake = Lake(folder / "data_lake")
        spans = {publishing: run(folder, 10, from_publishing=publishing)[1] for publishing in (True, False)}
        kills = torn = switched = 0
        while kills < wanted:
            before, publishing = lake.current_name(), bool(kills % 2)
            code, _ = run(folder, 10 + kills % 7, rng.uniform(0, spans[publishing]), publishing)
            if code > 0:
                sys.exit(f"a run failed after {kills} kills")
            kills += code < 0
            switched += code < 0 and lake.current_name() != before
            torn += not is_whole(lake)
        recovered = run(folder, 20)[0] == 0 and is_whole(lake) and not lake.staging.exists()
        print(f"{kills} kills, {switched} of them after the switch: {torn} torn snapshots; next run clean: {recovered}")


if __name__ == "__main__":
    main()
