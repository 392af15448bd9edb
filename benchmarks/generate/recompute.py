"""Analyse stored columns again with today's solver, each from its stored inputs.

    python -m benchmarks.generate.recompute JOURNAL [--group NAME ...] [--limit N]

The groups, in the order in which they are computed:

    suspects       the rows of `perforated_study` that its checks/recomputed.csv lists as `outlier` or `suspect`
    model_checks   the tests of data_raw/reference/model_checks.csv
    perforated_fe  all of that data set
    random         the rows of `perforated_study` that are listed as `random`

Each result is added to JOURNAL as it comes, so a stopped run goes on from there. Rows that the data already hold for
today's solver are skipped. Nothing else is written: `benchmarks.generate.recompute_apply` puts the results in the data.
"""

import argparse
import json
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.generate import model_checks
from dsmcore.collapse.analysis import SOLVER_VERSION
from pipelines.bundled import bundled_dir
from pipelines.simulate.jobs import job_of, run_job
from pipelines.simulate.study.cells import from_csv, values_of
from pipelines.simulate.study.store import Store

STUDY = bundled_dir() / "perforated_study"
SMALL_STUDY = bundled_dir() / "perforated_fe"
MODEL_CHECKS = bundled_dir() / "reference/model_checks.csv"
RECORD = "checks/recomputed.csv"
GROUPS = ("suspects", "model_checks", "perforated_fe", "random")


def read_rows(path):
    return from_csv(path.read_text(encoding="utf-8"))


def read_journal(path):
    """The finished analyses, by group and id. A line that a kill cut short is no result."""
    finished = {}
    for line in path.read_text(encoding="utf-8").splitlines():
        try:
            record = json.loads(line)
        except ValueError:
            continue
        finished[record["group"], record["id"]] = record
    return finished


def outdated_jobs(group):
    """The id and the job of each column of a group that has no result of today's solver."""
    if group == "model_checks":
        outdated = {row["id"] for row in read_rows(MODEL_CHECKS) if int(row["solver_version"]) < SOLVER_VERSION}
        for test in model_checks.checked_tests():
            if test["id"] in outdated:
                yield test["id"], model_checks.job_of_test(test)
        return
    if group == "perforated_fe":
        rows = [row for row in read_rows(SMALL_STUDY / "results.csv") if int(row["solver_version"]) < SOLVER_VERSION]
    else:
        stored = Store(STUDY).read()[0]
        listed = [row for row in read_rows(STUDY / RECORD) if (row["selection"] == "random") == (group == "random")]
        rows = [stored[row["id"]] for row in listed if not row["path_end"]]
    for row in rows:
        yield row["id"], job_of(values_of(row))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("journal", type=Path, help="the file that results are added to")
    parser.add_argument("--group", nargs="+", choices=GROUPS, default=GROUPS)
    parser.add_argument("--limit", type=int, help="take only this many rows of each group")
    options = parser.parse_args()
    options.journal.touch()
    for group in options.group:
        finished = read_journal(options.journal)
        for number, (name, job) in enumerate(outdated_jobs(group)):
            if number == options.limit:
                break
            if (group, name) in finished:
                continue
            record = {"group": group, "id": name} | run_job(job)
            with options.journal.open("a", encoding="utf-8") as file:
                # The line starts afresh, in case a kill cut the last one short.
                file.write("\n" + json.dumps(record, separators=(",", ":")))
        print(f"{group} is finished.", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
