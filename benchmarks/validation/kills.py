"""Kill runs at random moments, and look for a torn snapshot or a bad stored result after each.

    python -m benchmarks.validation.kills [KILLS]

Every run has a made-up table of its own, so that it has results to compute, and a snapshot that mixed two runs would
show. Every second kill falls while the run publishes; the others fall anywhere in its job. At the end two runs race,
and their tables are held against those of a run on an empty lake.

Each run is a fork of this process, which saves the seconds of importing: nothing is written during those.
"""

import os
import random
import signal
import sys
import tempfile
import time
from pathlib import Path

import pyarrow.dataset

import pipelines.assets.execution  # noqa: F401
from pipelines.assets.launch import recalibrate
from pipelines.engine.publishing import PUBLISHED
from pipelines.lake.checksums import damaged_files
from pipelines.lake.layout import Lake
from pipelines.lake.result_cache import ResultCache
from pipelines.project import Project
from tests.support import made_up_tests

SETTINGS = """
raw = "made_up.csv"
workers = 1
keep_snapshots = 2
bases = ["r949"]
methods = ["yr0[1-3]"]
"""


def is_whole(lake: Lake) -> bool:
    snapshot = lake.snapshot()
    rows = {name: table["rows"] for name, table in snapshot.manifest["tables"].items()}
    return (
        not damaged_files(snapshot.path)
        and all(len(snapshot.read(name)) == n for name, n in rows.items())
        and pyarrow.dataset.dataset(lake.link / "phi").count_rows() == rows["phi"]
        and snapshot.read("phi")["n"].max() == rows["specimens"] == rows["buckling"]
    )


def has_no_bad_result(lake: Lake) -> bool:
    """No stored result that a run would accept is unsound, and none that the current snapshot needs is gone."""
    store = ResultCache(lake.pieces)
    needed = all(map(store.open, lake.snapshot().origin["pieces"]))
    return needed and all(result.is_sound() for result in map(store.open, store.ids()) if result)


def forked(function, *arguments) -> int:
    """Also for the checks, whose threads must not exist in this process when it forks."""
    if pid := os.fork():
        return pid
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    try:
        os._exit(0 if function(*arguments) else 1)
    finally:
        os._exit(2)


def succeeds(pid: int) -> bool:
    return os.waitpid(pid, 0)[1] == 0


def is_publishing(lake: Lake, since: float) -> bool:
    """Whether a table's file has been begun since then."""
    return any(path.stat().st_mtime > since for path in lake.staging.glob("*/*.parquet"))


def run(project: Project, kill_after: float, from_publishing: bool) -> tuple[int, float]:
    """The exit code, and the time from the start of publishing (or of the job) to the end."""
    began = time.time()
    pid = forked(recalibrate, project)
    started = None if from_publishing else time.time()
    while not (ended := os.waitpid(pid, os.WNOHANG))[0]:
        try:
            started = started or (time.time() if is_publishing(project.lake, began) else None)
        except FileNotFoundError:
            started = None
        if started and time.time() - started > kill_after:
            os.kill(pid, signal.SIGKILL)
        time.sleep(0.005)
    return os.waitstatus_to_exitcode(ended[1]), time.time() - (started or began)


def are_equal(one: Lake, other: Lake) -> bool:
    return all(one.snapshot().read(name).equals(other.snapshot().read(name)) for name in PUBLISHED)


def main() -> None:
    wanted = int(sys.argv[1]) if sys.argv[1:] else 100
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "dsmcal.toml").write_text(SETTINGS)
        project = Project.of(folder / "dsmcal.toml")
        lake, spans = project.lake, {}

        def edit() -> None:
            made_up_tests(folder / "made_up.csv", rng.randint(4, 9), rng.uniform(0.8, 1.2), sections=1)

        for publishing in (False, True, False):
            edit()
            spans[publishing] = run(project, 1e9, publishing)[1]
        kills = torn = bad = switched = 0
        while kills < wanted:
            edit()
            before = lake.current_name()
            publishing = bool(kills % 2)
            code, took = run(project, rng.uniform(0, spans[publishing]), publishing)
            if code > 0:
                sys.exit(f"a run failed after {kills} kills")
            spans[publishing] = spans[publishing] if code else took
            kills += code < 0
            switched += code < 0 and lake.current_name() != before
            torn += not succeeds(forked(is_whole, lake))
            bad += not succeeds(forked(has_no_bad_result, lake))
            print(f"{kills} kills: {torn} torn, {bad} bad", file=sys.stderr)
        print(
            f"{kills} kills, {switched} of them after the switch: {torn} torn snapshots, {bad} with a bad stored result"
        )
        fresh = Project.of(project.file, lake=folder / "fresh")
        ended = [succeeds(pid) for pid in [forked(recalibrate, each) for each in (project, project, fresh)]]
        clean = all(ended) and is_whole(lake) and not lake.staging.exists() and are_equal(lake, fresh.lake)
        print(f"two runs at once then end cleanly, with the tables of a fresh run: {clean}")


if __name__ == "__main__":
    main()
