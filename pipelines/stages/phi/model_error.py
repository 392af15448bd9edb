"""The error of an FE model, as test load over simulated load: measured for ours, or declared by a data set."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtri

from dsmcore.calibration.grouped import Indices
from dsmcore.calibration.groups import BETWEEN_LABORATORIES, margins, means_without
from dsmcore.calibration.jackknife import LEAST_GROUPS
from dsmcore.calibration.reliability import Array, mean_and_cov
from pipelines.bundled import bundled_dir
from pipelines.errors import UserError
from pipelines.schema.phi import MODEL_CHECKS, MODEL_ERRORS
from pipelines.schema.specimens import OUR_MODEL
from pipelines.stages.common.tables import matching_rows, numbers, positions, words
from pipelines.stages.phi import frames

# Bands of √(Py/Pcrl), with their upper ends. The error changes sign along them.
BANDS = {"up to 1": 1.0, "1 to 1.5": 1.5, "1.5 to 2": 2.0, "above 2": np.inf}
# A region needs this many tests, from this many programmes: one laboratory's habits are not the model's error.
LEAST_TESTS = 10
LEAST_PROGRAMMES = 2

_REGIONS = list(product((False, True), BANDS))
_KEYS = ["dataset", "id"]


def checks_file() -> Path:
    return bundled_dir() / "reference" / "model_checks.csv"


def model_checks(specimens: pd.DataFrame, path: Path | None = None) -> pd.DataFrame:
    """The table `model_checks`: the stored loads of the tests that are in this run. Empty without the file."""
    path = path or checks_file()
    if not path.exists():
        return frames.as_table(MODEL_CHECKS, [])
    try:
        types = {"dataset": "str", "id": "str", "P_fe_kN": "float64", "note": "str"}
        stored = pd.read_csv(path, usecols=list(types), dtype=types, keep_default_na=False, na_values=[""])
        if stored.duplicated(_KEYS).any() or (stored["P_fe_kN"] <= 0).any() or np.isinf(stored["P_fe_kN"]).any():
            raise ValueError("a test is repeated, or a load is not positive and finite")
    except (OSError, ValueError) as error:
        raise UserError(f"the collapse model's loads in {path} cannot be read ({error}): restore the file") from None
    tests = specimens.loc[specimens["dataset"].isin(stored["dataset"]), [*_KEYS, "P_u_kN"]]
    table = tests.astype(dict.fromkeys(_KEYS, "str")).merge(stored, on=_KEYS)
    return frames.as_table(MODEL_CHECKS, [table.assign(ratio=table["P_u_kN"] / table["P_fe_kN"])])


def model_errors(specimens: pd.DataFrame, buckling: pd.DataFrame, checks: pd.DataFrame) -> pd.DataFrame:
    """The table `model_errors`: each region, then all tests. Empty with fewer than `LEAST_TESTS` in all."""
    checks = checks[checks["ratio"].notna()]
    if len(checks) < LEAST_TESTS:
        return frames.as_table(MODEL_ERRORS, [])
    at = positions(specimens, checks)
    ratio = checks["ratio"].to_numpy(dtype=float)
    slenderness = np.full(len(specimens), np.nan)
    slenderness[positions(specimens, buckling)] = np.sqrt(numbers(buckling, "Py_kN") / numbers(buckling, "Pcrl_kN"))
    region = _regions(specimens["perforated"], slenderness)[at]
    group = specimens["group"].iloc[at]
    rows: list[tuple] = []
    for k, name in enumerate(_REGIONS):
        inside = region == k
        n = inside.sum()
        programmes = group[inside].nunique()
        covered = n >= LEAST_TESTS and programmes >= LEAST_PROGRAMMES
        rows.append((*name, n, programmes, *mean_and_cov(ratio[inside] if covered else ratio), covered))
    rows.append((None, "all", ratio.size, group.nunique(), *mean_and_cov(ratio), True))
    margin = _margin(ratio, pd.factorize(group, use_na_sentinel=False)[0])
    table = pd.DataFrame([(*row, margin) for row in rows], columns=MODEL_ERRORS.columns)
    return frames.as_table(MODEL_ERRORS, [table])


def _margin(ratio: Array, programme: Indices) -> float:
    """Half the 90 % interval of the mean, over the mean. Too few programmes borrow the scatter between laboratories."""
    counts = np.bincount(programme)
    if counts.size < LEAST_GROUPS:
        between = BETWEEN_LABORATORIES**2 * np.sum((counts / ratio.size) ** 2)
        return float(ndtri(0.95) * np.sqrt(between + mean_and_cov(ratio)[1] ** 2 / ratio.size))
    against_zero = means_without(np.array([ratio, np.zeros_like(ratio)]), programme)
    return float(margins(against_zero, 0.9)[0, 1] / ratio.mean())


def _regions(perforated: pd.Series, slenderness: Array) -> Indices:
    """Each specimen's place in `_REGIONS`, and −1 without a slenderness, which is √(Py/Pcrl)."""
    band = np.searchsorted(list(BANDS.values()), slenderness)
    return np.where(np.isnan(slenderness), -1, len(BANDS) * perforated.to_numpy(dtype=int) + band)


def with_model_error(rows: pd.DataFrame, datasets: pd.DataFrame, measured: pd.DataFrame | None) -> pd.DataFrame:
    """The rows of a sample with their `error_mean`, `error_cov` and `error_margin`, which are NaN where there is none.

    `uncovered` marks the rows that take the overall error.
    `unmeasured` marks those of our model when the run cannot measure its error.
    """
    of_row = matching_rows(datasets, rows, ["dataset"])
    mean, cov = (numbers(datasets, f"model_error_{name}")[of_row] for name in ("mean", "cov"))
    ours = (words(datasets, "model_error") == OUR_MODEL)[of_row]
    uncovered = np.zeros_like(ours)
    margin = 0 * mean  # 0 for a declared error, and NaN where there is none
    if measured is not None and len(measured):
        region = _regions(rows["perforated"], numbers(rows, "slenderness_Pcrl"))
        mean = np.where(ours, numbers(measured, "error_mean")[region], mean)
        cov = np.where(ours, numbers(measured, "error_cov")[region], cov)
        margin = np.where(ours, numbers(measured, "model_error_margin")[region], margin)
        uncovered = ours & ((region < 0) | ~measured["covered"].to_numpy(dtype=bool)[region])
    return rows.assign(
        error_mean=mean, error_cov=cov, error_margin=margin, uncovered=uncovered, unmeasured=ours & np.isnan(mean)
    )
