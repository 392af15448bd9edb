"""Times of `dsmcal run`, side by side with those of the last release, on that release's data sets.

    python -m benchmarks.speed.against_release [--shards N] [--only NAME ...]

It takes about ten minutes on two idle cores. `--shards` keeps that many of the study's shards, and `--only` only those
data sets, which is quicker but makes the ratios meaningless. The added rows and the user's rule are made up.
"""

import argparse
import shutil
import tempfile
import time
from pathlib import Path

from benchmarks import release
from benchmarks.speed.runs import Cost, add, hundred_more, made_up_columns, measured
from pipelines.project import Project
from tests.support import made_up_tests
from tests.support.engines import running

RULE = """
from dsmcore import Constant, design_method, distortional_curve, global_curve, local_curve

@design_method("mine", citation="made up", scope="any", constants={{"a": Constant(1.0, low=0.5, high=1.5)}})
def mine(c, a):
    local = {factor} * local_curve(global_curve(c.Py, c.Pcre), c.Pcrl)
    return {{"local": a * local, "distortional": distortional_curve(c.Py, c.Pcrd)}}
"""

TARGETS = {
    "a first run": 1.6,
    "no change": 1.0,
    "100 tests added": 2.0,
    "100 simulations added": 2.5,
    "a user's method edited": 4.0,
}


def costs(tree: Path, raw: Path, folder: Path) -> dict[str, Cost]:
    """The cost of each kind of run by the source of `tree`, once its kernels are compiled."""

    def run(*arguments: str) -> Cost:
        return measured([*release.DSMCAL, "run", "--workers", "2", *arguments], folder, release.environment(tree))

    shutil.copytree(raw, folder / "raw")
    run("--raw", str(tree / "data_raw" / "ganesan_moen"), "--lake", "compiling")
    settings = folder / "dsmcal.toml"
    settings.write_text('raw = "raw"\n')
    found = {"a first run": run(), "no change": run()}
    table = made_up_columns(0.1)
    for seed, (kind, name) in enumerate({"test": "100 tests added", "fe": "100 simulations added"}.items(), start=1):
        add(folder / "raw" / f"more_{kind}", hundred_more(table, seed), kind)
        found[name] = run()
    settings.write_text('raw = "raw"\nmethod_modules = ["mine.py"]\n')
    for factor, name in {0.9: "a user's method added", 0.95: "a user's method edited"}.items():
        (folder / "mine.py").write_text(RULE.format(factor=factor))
        found[name] = run()
    return found | {"no change, with that method": run()}


def ten_tests(folder: Path) -> str:
    """The whole command, and the engine alone in a process that has imported everything. Each starts an empty lake."""
    folder.mkdir()
    made_up_tests(folder / "ten.csv")
    (folder / "dsmcal.toml").write_text('raw = "ten.csv"\nmethods = ["s100_16_dsm"]\nbases = ["aisi_lrfd"]\n')
    whole = measured([*release.DSMCAL, "run"], folder, release.environment(release.ROOT))
    for lake in ("importing", "timed"):
        started = time.perf_counter()
        cpu = time.process_time()
        with running(Project.of(folder / "dsmcal.toml", lake=folder / lake)) as engine:
            engine.publish()
    alone = f"{time.perf_counter() - started:.1f} s, {time.process_time() - cpu:.1f} s of CPU"
    return f"Ten tests, one method and one basis: {whole}. Without imports and Dagster: {alone}."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shards", type=int)
    parser.add_argument("--only", nargs="+")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        old = release.checked_out(folder / "release")
        raw = release.data_sets(old, folder / "raw", options.shards)
        for path in raw.iterdir():
            if options.only and path.is_dir() and path.name not in options.only:
                shutil.rmtree(path)
        now = costs(release.ROOT, raw, folder / "now")
        before = costs(old, raw, folder / "before")
        print(f"| run | {release.RELEASE} | now | times as fast | target |\n|---|---|---|---|---|")
        for run, cost in now.items():
            ratio = before[run].seconds / cost.seconds
            print(f"| {run} | {before[run]} | {cost} | {ratio:.2f} | {TARGETS.get(run, '')} |")
        print(ten_tests(folder / "ten"))


if __name__ == "__main__":
    main()
