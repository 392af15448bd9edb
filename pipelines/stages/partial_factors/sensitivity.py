"""The table `sensitivities`: each method's own derivatives, by finite differences through the elastic loads."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from dsmcore.calibration.annex_d import Variable, variables
from dsmcore.methods.arrays import Array, ColumnArrays
from dsmcore.methods.method import Method, MethodError
from pipelines.schema.partial_factors import SENSITIVITIES
from pipelines.settings import Settings
from pipelines.stages.common.array_tables import arrays_of, table_of
from pipelines.stages.common.loading import plain_errors
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.partial_factors.varied import STEP, VARIANTS, Rows, sampled, varied
from pipelines.stages.phi import frames
from pipelines.workers import Workers

Rule = Callable[[Rows], Method]

# No strength grows faster than fy, or than t³. A difference that is twice as steep has crossed a step in the rule.
STEEPEST = {"fy": 2.0, "E": 2.0, "t": 6.0, "width": 6.0}

JUMPS = "Not used: the strength jumps, or ends, when a variable changes."


def varied_columns(
    columns: SolvedSpecimens, cache_dir: Path | None = None, workers: Workers | None = None
) -> pd.DataFrame:
    """The arrays of the sampled columns, once for each of `VARIANTS`. `sampled_row` is each one's row of `columns`."""
    rows = sampled(columns)
    c = columns.arrays[rows]
    if rows.size:
        c = varied(columns, rows, _variables(c, columns.settings), cache_dir, workers).arrays
    return table_of(c).assign(sampled_row=np.tile(rows, len(VARIANTS)))


def sensitivities(columns: SolvedSpecimens, varied: pd.DataFrame, rules: Mapping[str, Method | Rule]) -> pd.DataFrame:
    """A row for each sampled column and each of the `rules` that gives it a strength.

    `varied` is what `varied_columns` gave. A fitted rule is a function of some rows, which gives their method.
    """
    if varied.empty or not rules:
        return frames.as_table(SENSITIVITIES, [])
    changed = arrays_of(varied)
    of_row = varied["sampled_row"].to_numpy()
    rows = of_row[: len(of_row) // len(VARIANTS)]
    basic = _variables(columns.arrays[rows], columns.settings)
    parts = []
    with plain_errors():
        for id, rule in rules.items():
            strengths = _strengths(_as_rule(rule) if isinstance(rule, Method) else rule, of_row, changed)
            Pn = dict(zip(VARIANTS, strengths.reshape(len(VARIANTS), -1), strict=True))
            parts.append({"method": np.full(len(rows), id), "Pn": Pn["mean"], **_derivatives(Pn, basic)})
    names = columns.buckling[["dataset", "id"]].iloc[np.tile(rows, len(parts))]
    table = names.assign(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
    table = table[np.isfinite(table["Pn"])]
    note = frames.sentences({JUMPS: table["V_rt"].isna()}, len(table))
    return frames.as_table(SENSITIVITIES, [table.assign(note=note)])


def _variables(c: ColumnArrays, settings: Settings) -> Mapping[str, Variable]:
    return variables(c.fy, c.is_section("i_section"), settings.basic_variables, settings.steel_scatter)


def _as_rule(method: Method) -> Rule:
    """A method without a fit as a `Rule`, which gives that same method for any rows."""
    return lambda _rows: method


def _strengths(rule: Rule, rows: Rows, c: ColumnArrays) -> Array:
    """Each column's Pn, or NaN where the rule raises an error. Those columns are found by bisection.

    A formula that holds for a run's columns may break down just beside one. That costs the column, not the run.
    """
    try:
        return rule(rows).predict(c).Pn
    except MethodError:
        if len(c) == 1:
            return np.full(1, np.nan)
        halves = np.array_split(np.arange(len(c)), 2)
        return np.concatenate([_strengths(rule, rows[half], c[half]) for half in halves])


def _derivatives(Pn: Mapping[str, Array], basic: Mapping[str, Variable]) -> dict[str, Array]:
    """Each variable's sensitivity e = ∂ln Pn/∂ln x, with V_rt and the nominal strength's share of the mean.

    V_rt = √Σ(e·V)². A strength goes with the square of a column's size, so the e of all its lengths add up to 2.

    Those of its stresses add up to 1. That also finds the E that a code holds in a constant, as in 28.4·√(235/fy).
    """
    e = {name: np.log(Pn["mean"] / Pn[name]) / np.log(STEP) for name in ("fy", "t", "all_but_width")}
    e["E"] = 1 - e["fy"]
    e["width"] = 2 - e.pop("all_but_width")
    V_rt = np.sqrt(sum((e[name] * variable.cov) ** 2 for name, variable in basic.items()))
    nominal = Pn["nominal"] / Pn["mean"] / basic["E"].mean
    nominal *= basic["t"].mean ** -e["t"] * basic["width"].mean ** -e["width"]
    smooth = np.all([np.abs(e[name]) <= most for name, most in STEEPEST.items()], axis=0) & np.isfinite(nominal)
    return {f"e_{name}": value for name, value in e.items()} | {
        "V_rt": np.where(smooth, V_rt, np.nan),
        "nominal_share": np.where(smooth, nominal, np.nan),
    }
