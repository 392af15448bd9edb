"""Fit a rule's constants to the working rows of the tests and of both simulated data sets at once.

.venv/bin/python -m benchmarks.rule.constants METHOD [--settings FILE]

The fit is least squares on ln(P_u/Pn), in which the three data sets weigh the same. The simulations are compared with
their own mean, so they shape the rule, and the tests alone set its level. They are compared with the mean that
s100_16_dsm has on them, so that the rule keeps the present standard's margin.
"""

import argparse
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from benchmarks.rule.rows import Rows
from benchmarks.rule.set_aside import FE, STUDY, TESTS
from dsmcore.methods.registry import built_in_methods
from pipelines.project import Project
from pipelines.scorecard import refit_named
from pipelines.scorecard.scores import S100


def joint_fit(rule, c, P_u, dataset, margin):
    """The constants by name. Every column needs a failure load and a strength. `margin` is the tests' ln(P_u/Pn)."""
    _, codes, counts = np.unique(dataset, return_inverse=True, return_counts=True)
    weight, simulated = 1 / counts[codes], dataset != TESTS

    def residuals(values):
        strengths = rule(c, dict(zip(rule.constants, values, strict=True)))
        error = np.log(P_u / np.minimum.reduce(list(strengths.values())))
        error[simulated] -= np.average(error[simulated], weights=weight[simulated])
        error[~simulated] -= margin
        return np.sqrt(weight) * error

    start, low, high = np.array([(k.value, k.low, k.high) for k in rule.constants.values()]).T
    found = least_squares(residuals, start, bounds=(low, high), x_scale=high - low)
    return dict(zip(rule.constants, found.x, strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("method")
    parser.add_argument("--settings", type=Path, help="a settings file, whose method_modules holds the rule")
    asked = parser.parse_args()
    project = Project.of(asked.settings)
    rule = refit_named(asked.method, project.load()[0]).rule
    rows = Rows(project, set_aside=False)
    columns, P_u, dataset = rows.columns, rows.P_u, rows.dataset
    used = np.isfinite(rule.predict(columns.arrays).Pn) & (P_u > 0)
    for name in (STUDY, FE, TESTS):
        held = (columns.specimens["dataset"] == name).sum()
        print(f"{name}: {used[dataset == name].sum():,} of {held:,} working rows")
    by_code = P_u / built_in_methods()[S100].predict(columns.arrays).Pn
    margin = np.log(by_code[used & (dataset == TESTS) & np.isfinite(by_code)]).mean()
    print(f"the margin of {S100} on the tests: {np.exp(margin):.3f}")
    for name, value in joint_fit(rule, columns.arrays[used], P_u[used], dataset[used], margin).items():
        print(f"{name} = {value:.3g}")


if __name__ == "__main__":
    main()
