"""A rule against the targets for a new one (docs/theory/fitting.md), without a look at the rows that are set aside.

.venv/bin/python -m benchmarks.rule.targets METHOD [--settings FILE] [--fit DATASET] [--scorecard] [--set-aside]

The rule is scored with its declared constants, or with those fitted to the working rows of one data set. Angles are
left out of the tests: the DSM gives them ratios of up to 10, which would flatter any Pm.
"""

import argparse
import math
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.rule.rows import Rows
from benchmarks.rule.set_aside import FE, STUDY, TESTS
from dsmcore.methods.arrays import is_angle
from dsmcore.methods.registry import built_in_methods
from pipelines.errors import UserError
from pipelines.project import Project
from pipelines.scorecard import refit_named, scorecard
from pipelines.scorecard.output.text import scorecard_text
from pipelines.scorecard.scores import LOCAL_CUTS, S100, bands, score_of
from pipelines.scorecard.stage import due_a_strength
from pipelines.scorecard.sweeps import sweep
from pipelines.scorecard.variations import Variations, representatives
from pipelines.simulate.study.quotas import FAMILIES
from pipelines.stages.common.loading import plain_errors
from pipelines.stages.fits.held_out import Refitted
from pipelines.stages.fits.refit import sample_of
from pipelines.stages.fits.rule import terms_of
from pipelines.terminal import as_text

LEAST_TESTS = 390


class Figure(NamedTuple):
    """It meets its target if it lies from `low` to `high`. One that could not be computed is NaN, and does not."""

    name: str
    n: int
    value: float
    low: float = -math.inf
    high: float = math.inf

    def row(self):
        target = f"≤ {self.high:g}" if self.high < math.inf else f"≥ {self.low:g}"
        result = "no rows" if not self.n else "meets" if self.low <= self.value <= self.high else "SHORT"
        value = "" if math.isnan(self.value) else f"{self.value:.{0 if isinstance(self.value, int) else 4}f}"
        return self.name, self.n, value, target, result


def constants_of(columns, refit, aside, dataset):
    """The rule for any rows of the columns. A fit never sees a failure load that is set aside."""
    if dataset is None:
        if not hasattr(refit, "rule"):
            raise UserError(f"{refit.id} has no constants of its own: name a data set with --fit")
        return lambda rows: refit.rule
    sample = sample_of(columns)
    sample.P_u[aside[columns.specimen_rows]] = np.nan
    refitted = Refitted(refit, sample)
    return refitted.carried(refitted.chosen(dataset)).method_for


def figures(columns, prediction, aside, final):
    """On all the columns given. If `final`, the FE scatter is of those `aside`, and their tests also stand apart."""
    specimens, c = columns.specimens, columns.arrays
    rows = specimens.iloc[columns.specimen_rows]
    aside = aside[columns.specimen_rows]
    P_u = sample_of(columns).P_u
    ratio = P_u / prediction.Pn
    code = P_u / built_in_methods()[S100].predict(c).Pn
    due = due_a_strength(prediction) & (P_u > 0)
    given = np.isfinite(prediction.Pn)
    dataset = rows["dataset"].to_numpy(str)
    family = rows["id"].str[0].to_numpy(str)
    for name in (STUDY, FE):
        holed = (dataset == name) & c.perforated & due & (aside == final)
        scored = f"{name}, set aside" if final else name
        yield Figure(f"{scored}: Vp with holes", int(holed.sum()), score_of(ratio[holed]).Vp, high=0.10)
        for letters, words in FAMILIES.items():
            own = holed & (family == letters[0])
            yield Figure(f"  {words}", int(own.sum()), score_of(ratio[own]).Vp, high=0.12)
        count = int((specimens["dataset"] == name).sum())
        share = given[dataset == name].sum() / count if count else math.nan
        yield Figure(f"{name}: share with a strength", count, share, low=0.95)
    tests = (dataset == TESTS) & ~is_angle(c)
    parts = {"all tests": tests, "set-aside tests": tests & aside} if final else {"working tests": tests}
    for part, chosen in parts.items():
        both = chosen & due & np.isfinite(code)
        for holes, own in (("", both), (" with holes", both & c.perforated), (" without holes", both & ~c.perforated)):
            score = score_of(ratio[own])
            yield Figure(f"{part}{holes}: Vp less {S100}'s", score.n, score.Vp - score_of(code[own]).Vp, high=0.01)
            yield Figure(f"{part}{holes}: φ", score.n, score.phi, low=0.85)
        for band, own in bands("λl", terms_of(c)[0], LOCAL_CUTS):
            score = score_of(ratio[own & chosen & due])
            yield Figure(f"{part}, {band}: Pm", score.n, score.Pm, low=0.95)


def count_of_tests(columns, prediction, share):
    """`share` is of the tests that are here, and lowers the target in proportion."""
    tests = columns.specimens["dataset"].to_numpy(str)[columns.specimen_rows] == TESTS
    tests &= ~is_angle(columns.arrays)
    given = int(np.isfinite(prediction.Pn[tests]).sum())
    return Figure("tests with a strength", int(tests.sum()), given, low=math.ceil(LEAST_TESTS * share))


def held_against_targets(rows, refit, fitted_to=None):
    """The figures, and the message of each check of the sweeps that fails."""
    columns, known = rows.columns, rows.everything
    with plain_errors():
        method_for = constants_of(columns, refit, rows.aside, fitted_to)
        prediction = method_for(np.arange(len(columns.arrays))).predict(columns.arrays)
    sweeps = sweep(Variations(columns, representatives(columns.arrays, prediction.in_scope), rows.solve), method_for)
    faults = [found[0].message for check in sweeps.judged if (found := sweeps.found(check))]
    countable = (known["dataset"] == TESTS) & known["has_geometry"] & ~known["section"].str.endswith("angle")
    return [
        Figure("constants", len(columns.arrays), refit.constants, high=14),
        *figures(columns, prediction, rows.aside, final=rows.aside.any()),
        count_of_tests(columns, prediction, rows.kept[countable].mean()),
        Figure("checks of the sweeps that fail", len(set().union(*sweeps.judged.values())), len(faults), high=0),
    ], faults


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0], allow_abbrev=False)
    parser.add_argument("method")
    parser.add_argument("--settings", type=Path, help="a settings file, whose method_modules holds the rule")
    parser.add_argument("--fit", metavar="DATASET", help="fit the constants to this data set's working rows first")
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--scorecard", action="store_true", help="also print dsmcal fit's, on the working rows")
    either.add_argument("--set-aside", action="store_true", help="score the rows that are set aside: once, at the end")
    asked = parser.parse_args(arguments)
    project = Project.of(asked.settings)
    refit = refit_named(asked.method, project.load()[0])
    rows = Rows(project, set_aside=asked.set_aside)
    found, faults = held_against_targets(rows, refit, asked.fit)
    how = f"fitted to the working rows of {asked.fit}" if asked.fit else "as declared"
    print(f"{asked.method}, {how}, on the {'SET-ASIDE' if asked.set_aside else 'working'} rows\n")
    print(as_text(["figure", "n", "value", "target", "result"], [figure.row() for figure in found]), *faults, sep="\n")
    if asked.scorecard:
        print(f"\n{scorecard_text(scorecard(rows.columns, refit, rows.solve, asked.fit))}")


if __name__ == "__main__":
    try:
        main()
    except UserError as error:
        sys.exit(f"error: {error}")
