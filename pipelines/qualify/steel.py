"""The factor that takes a specimen's strength down to that of the specified steel and thickness."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from pipelines.in_memory.analysis import Analysis
from pipelines.stages.common.tables import numbers

SPECIFIED = {"fy_MPa": "fy_specified_MPa", "t_mm": "t_specified_mm"}
_OWN_LOADS = "_user_kN"


def reductions(analysis: Analysis, method: str) -> pd.DataFrame:
    """For each specimen its `reduction`, which is at most 1, and whether that is `by_rule`.

    The reduction is the method's strength at the specified fy and t, over its strength at the measured ones. A value
    that is below the specified one stays as it is. Where the method gives no such ratio the reduction follows fy·t³,
    since no strength falls faster than that.
    """
    measured = analysis.specimens
    fy, t = (_specified_fraction(measured, name) for name in SPECIFIED)
    by_rule = np.full(len(measured), np.nan)
    reduced = (fy < 1) | (t < 1)
    # Loads that came with the data would not follow the change.
    follows = measured["has_geometry"] & measured.filter(like=_OWN_LOADS).isna().all(axis="columns")
    if (reduced & follows).any():
        specified = measured.assign(fy_MPa=measured["fy_MPa"] * fy, t_mm=measured["t_mm"] * t)
        # A web has no specified thickness of its own, so it is thinned in the same proportion.
        specified["t_web_mm"] = numbers(measured, "t_web_mm") * t
        after = replace(analysis, specimens=specified).strengths([method])
        before = analysis.strengths([method])
        computed = f"ratio_{method}" not in measured
        by_rule = np.where(reduced & follows & computed, numbers(after, "Pn_kN") / numbers(before, "Pn_kN"), np.nan)
    reduction = np.where(np.isnan(by_rule), fy * t**3, np.minimum(by_rule, 1))
    return pd.DataFrame({"reduction": reduction, "by_rule": ~np.isnan(by_rule)}, index=measured.index)


def _specified_fraction(specimens: pd.DataFrame, measured: str) -> np.ndarray:
    """The specified value over the measured one, at most 1. It is 1 where either is not given."""
    return np.fmin(numbers(specimens, SPECIFIED[measured]) / numbers(specimens, measured), 1)
