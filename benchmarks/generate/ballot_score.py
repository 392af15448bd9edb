"""Score dsmcal_2 and S100-16 on the new study, against targets set beforehand, and write that into the ballot page.

.venv/bin/python -m benchmarks.generate.ballot_score [--study DIR]
"""

import argparse
import sys
from pathlib import Path

import pandas as pd

from benchmarks.rule import evidence
from benchmarks.rule.evidence import BASIS, CODE, RULE, comparison, families_of, markdown, observed_phi
from benchmarks.rule.set_aside import TESTS
from dsmcore.calibration.reliability import phi_of_ratios
from pipelines.bundled import bundled_dir
from pipelines.in_memory.analysis import Analysis
from pipelines.ingest.reader import read_path
from pipelines.settings import Settings
from pipelines.terminal import say

NEW_STUDY = "holdout_study"


def ratios_in(folder):
    read = read_path(folder)
    if len(read.rejects):
        sys.exit(f"{len(read.rejects)} rows of {folder} are rejected: see `dsmcal check {folder}`")
    return evidence.ratios_of(Analysis(read.specimens, Settings(), say).solved)


def targets(rows, planned, tests):
    """Each figure against the least that it may be. A column with no failure load counts as outside the limits."""
    within = rows[rows["within"]]
    figures = [
        ("φ within the limits, by the formula", phi_of_ratios(within[RULE], BASIS), 0.85),
        ("φ within the limits, as observed", observed_phi(within[RULE]), 0.85),
        *((f"φ of {family}", phi_of_ratios(own[RULE], BASIS), 0.82) for family, own in families_of(within).items()),
        ("share of the study within the limits", len(within) / planned, 0.70),
        ("share of S100's strength kept on the tests", evidence.strength_kept(tests), 0.95),
    ]
    lines = [
        [name, f"{value:.3f}", f"{least:.2f}", "meets" if value >= least else "**misses**"]
        for name, value, least in figures
    ]
    return markdown(["figure", "value", "target, at least", "result"], lines)


def score(rows, failures, tests):
    """The page's block. `failures` counts the planned columns whose analysis gave no load."""
    planned = len(rows) + failures
    within = rows[rows["within"]]
    outside = rows[~rows["within"]]
    account = (
        f"The study has {planned:,} columns on {rows['group'].nunique():,} cross-sections. Of these columns, "
        f"{failures:,} gave no load, and S100 gives no strength for {rows[CODE].isna().sum():,}."
    )
    groups = {
        "**within the limits**": within,
        **families_of(within),
        "with holes": within[within["holes"]],
        "without holes": within[~within["holes"]],
        "fixed ends": within[within["ends"] == "fixed"],
        "pinned about the minor axis": within[within["ends"] != "fixed"],
        "**outside the limits**, but for sigmas": outside[outside["section"] != "sigma"],
        "**sigmas**, which have no further check": outside[outside["section"] == "sigma"],
    }
    return "\n\n".join([account, targets(rows, planned, tests), comparison(groups)])


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--study", type=Path, default=bundled_dir() / NEW_STUDY, help="what `dsmcal simulate` wrote")
    folder = parser.parse_args().study
    if not (folder / "failures.csv").exists():
        sys.exit(f"{folder} is not simulated yet: the head of its study.toml gives the commands")
    text = score(ratios_in(folder), len(pd.read_csv(folder / "failures.csv")), ratios_in(bundled_dir() / TESTS))
    evidence.rewrite({"new study": text})
    print(text)


if __name__ == "__main__":
    main()
