"""Simulated loads beside measured ones: keeping a table's own failure loads, and comparing with them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from dsmcore.collapse.imperfections import DISTORTIONAL_OVER_T, GLOBAL_OVER_L, LOCAL_OVER_T
from pipelines.terminal import as_text

SOURCE = "dsmcal simulate"

STUDY_N = 20
"""The Ramberg-Osgood exponent of the bundled studies, and of the analyses that measured the model's error."""

_SHOWN = 20


def _numbers(table: pd.DataFrame, name: str) -> pd.Series:
    """A column as numbers. It is NaN where a cell is none, and throughout if the table lacks the column."""
    return pd.to_numeric(table.reindex(columns=[name])[name], errors="coerce")


def set_aside(specimens: pd.DataFrame) -> pd.DataFrame:
    """The table with its failure loads copied to `P_measured_kN`, and their programmes moved to `measured_by`.

    The load of a row with a `solver_version` was simulated, and is no measurement.
    """
    own_load = specimens["P_u_kN"].where(_numbers(specimens, "solver_version").isna())
    if own_load.isna().all():
        return specimens
    programme = specimens["source"].astype(object)
    credited = programme.notna() & programme.isin(programme[own_load.notna()])
    return specimens.assign(
        P_measured_kN=own_load.fillna(_numbers(specimens, "P_measured_kN")),
        measured_by=programme.where(credited, specimens.get("measured_by")),
        source=programme.mask(credited, SOURCE),
    )


def with_ratios(results: pd.DataFrame) -> pd.DataFrame:
    """The results with `test_over_fe`, the measured load over the simulated one."""
    return results.assign(test_over_fe=(_numbers(results, "P_measured_kN") / _numbers(results, "P_u_kN")).round(4))


def comparison(results: pd.DataFrame) -> pd.DataFrame:
    """The rows that have both a measured and a simulated load, with those loads and their ratio."""
    table = results.reindex(columns=["id", "P_measured_kN", "P_u_kN", "test_over_fe", "mode"])
    return table.dropna(subset="test_over_fe").astype({"P_measured_kN": float})


def summary(compared: pd.DataFrame) -> str:
    """The comparison's mean and COV, under its rows. Of a long one, only the rows that agree least are shown."""
    ratios = compared["test_over_fe"]
    shown = compared.loc[np.log(ratios).abs().nlargest(_SHOWN).index].sort_index()
    lines = [as_text(list(shown.columns), list(shown.itertuples(index=False)))]
    if len(shown) < len(compared):
        lines.append(f"These are the {len(shown)} that agree least.")
    scatter = f", COV {ratios.std() / ratios.mean():.3f}" if len(ratios) > 1 else ""
    lines.append(f"Test over simulation: mean {ratios.mean():.3f}{scatter}, n = {len(ratios):,}.")
    return "\n".join(lines)


def follows_study_protocol(results: pd.DataFrame) -> bool:
    """Whether every row has the steel, amplitudes and concentric load with which the model's error was measured."""
    t = _numbers(results, "t_mm")
    L = _numbers(results, "L_mm")
    agrees = (_numbers(results, "ramberg_osgood_n") == STUDY_N) & (_numbers(results, "eccentricity_mm").fillna(0) == 0)
    agrees &= np.isclose(_numbers(results, "imperfection_global_mm").abs(), GLOBAL_OVER_L * L, rtol=0.02)
    for mode, share in (("local", LOCAL_OVER_T), ("distortional", DISTORTIONAL_OVER_T)):
        usual = np.isclose(_numbers(results, f"imperfection_{mode}_mm").abs(), share * t, rtol=0.02)
        lacks_mode = _numbers(results, f"imperfection_{mode}_length_mm").isna()
        agrees &= usual | lacks_mode
    return bool(agrees.all())
