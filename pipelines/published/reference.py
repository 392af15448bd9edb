"""The printed figures in data_raw/reference, and the form that a check of one takes."""

import tomllib
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pipelines.errors import UserError
from pipelines.ingest.datasets import bundled_dir

Check = tuple[str, str, float, float, float, str | None]  # reference, quantity, published, computed, tolerance, note

KIP = 4.4482216152605  # kN


@cache
def _table(name: str) -> pd.DataFrame:
    path = bundled_dir() / "reference" / f"{name}.csv"
    try:
        return pd.read_csv(path, dtype={"id": "str", "variant": "str"})
    except (OSError, ValueError) as error:
        raise UserError(f"the published figures in {path} cannot be read ({error}): restore the file") from None


def printed(name: str) -> pd.DataFrame:
    return _table(name).copy()


def r949_statistics() -> pd.DataFrame:
    return printed("yao_rasmussen_statistics")


def known_errors() -> dict[tuple[str, str], tuple[float, str]]:
    """For each reference and quantity on record: the value that we compute, and why it differs."""
    path = bundled_dir() / "reference" / "known_errors.toml"
    try:
        errors = tomllib.loads(path.read_text(encoding="utf-8"))["error"]
    except (OSError, ValueError) as error:
        raise UserError(f"the known errors in {path} cannot be read ({error}): restore the file") from None
    return {
        (error["reference"], quantity): (value, " ".join(error["explanation"].split()))
        for error in errors
        for quantity, value in error["computed"].items()
    }


def each(
    reference: str,
    names: ArrayLike,
    figure: str,
    published: ArrayLike,
    computed: ArrayLike,
    *,
    share: float = 0.0,
    plus: ArrayLike = 0.0,
    note: ArrayLike | None = None,
) -> list[Check]:
    """A check for each row that has a printed figure, to a tolerance of `share` of that figure `plus` an amount."""
    theirs, ours = np.asarray(published, dtype=float), np.asarray(computed, dtype=float)
    limits, notes = share * np.abs(theirs) + np.asarray(plus, dtype=float), np.full(len(theirs), note, dtype=object)
    rows = zip(np.asarray(names), theirs, ours, limits, notes, strict=True)
    return [(reference, f"{name}: {figure}", a, b, limit, how) for name, a, b, limit, how in rows if not np.isnan(a)]
