"""CPU time and peak memory of the predictions and the fits, on made-up tables.

.venv/bin/python -m benchmarks.speed.methods [ROWS]
"""

import resource
import sys
import time

import numpy as np

from dsmcore import Constant, design_method, global_curve
from pipelines.scorecard import refit_named, scorecard
from pipelines.settings import Settings
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.features import SolvedSpecimens, features
from pipelines.stages.fits import fit
from pipelines.stages.predictions import predict
from tests.support.made_up_columns import joined, tables

PLANTED = {"a": 0.95, "b": 0.7, "k": 1.2, "m": 0.9, "p": 0.3}


@design_method(
    "five",
    citation="Made up",
    scope="Any",
    constants={name: Constant(0.5, low=0.05, high=2) for name in PLANTED},
)
def five(c, a, b, k, m, p):
    Pne = global_curve(c.Py * (c.Pyn / c.Py) ** b, c.Pcre_h)
    return a * Pne * (1 + k * Pne / c.Pcrl_h + m * (Pne / c.Pcrd) ** 2) ** -p


def five_constants(specimens, buckling):
    """Strengths are planted with a scatter of 10 %. The sweeps are left out: their cost does not grow with the rows."""
    c = SolvedSpecimens(specimens, buckling, Settings()).arrays
    P_u = five(c, PLANTED)[""] * np.random.default_rng(0).lognormal(0, 0.1, len(c))
    columns = SolvedSpecimens(specimens.assign(P_u_kN=P_u / 1000), buckling, Settings(method_modules=(__name__,)))
    start = time.process_time()
    fits = fit(columns, only=["five_refit"]).fits
    print(f"five constants, in and out of sample  {time.process_time() - start:5.1f} s")
    print(fits.assign(planted=PLANTED.values())[["term", "planted", "value", "std_error", "folds", "family_folds"]])
    columns = SolvedSpecimens(columns.specimens, buckling.assign(I2_mm4=np.nan), columns.settings)  # nothing to sweep
    start = time.process_time()
    scorecard(columns, refit_named("five", columns.settings), elastic_loads)
    print(f"their scorecard, with boosting  {time.process_time() - start:5.1f} s")


def main(rows):
    sections = max(5, 185 * rows // 60_132)
    made_up = joined(
        tables(rows - rows // 5, sections=sections - sections // 5, perforated=0.975),
        tables(rows // 5, sections=sections // 5, perforated=0.975, section="stiffened_c", seed=1),
    )
    fit(SolvedSpecimens(*tables(100), Settings()))  # imports scikit-learn
    columns = SolvedSpecimens(*made_up, Settings())
    for stage in (features, predict, fit):
        start = time.process_time()
        result = stage(columns)
        print(f"{stage.__name__:9} {rows:,} rows  {time.process_time() - start:5.1f} s")
    folds = result.fits.groupby("method")["folds"].first()
    print("folds fitted:", ", ".join(f"{method} {count}" for method, count in folds.items()))
    five_constants(*made_up)
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 60_132)
