"""The stage that draws the publications' comparisons."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from dsmcore.calibration.grouped import summarise
from dsmcore.calibration.reliability import LEAST_N, Basis
from pipelines.frames import stacked
from pipelines.schema.common import POOLS
from pipelines.settings import Settings
from pipelines.stages.comparisons.group_means import group_means
from pipelines.stages.comparisons.pairs import pairs
from pipelines.stages.comparisons.r949 import beside_r949
from pipelines.stages.comparisons.ranking import ranking
from pipelines.stages.phi import frames
from pipelines.stages.phi.bases import bases_of
from pipelines.stages.phi.layouts import layouts
from pipelines.stages.phi.populations import CODIFIED, INTERACTIVE, LIMIT_STATES, MAIN
from pipelines.stages.phi.samples import Sample

FURTHEST = 10
ROLLED_CODES = {"s100_16_dsm": "dsm", "bs5950": "bs5950", "en1993_1_1": "en1993"}


def describe_methods(sample: Sample, settings: Settings) -> dict[str, pd.DataFrame]:
    """Rows of the tables that describe one method at a time, by table."""
    return {
        "hole_effect": named(sample, _hole_effect(sample, bases_of(settings))),
        "mode_agreement": named(sample, _mode_agreement(sample)),
        "outliers": named(sample, _outliers(sample)),
        "group_means": named(sample, group_means(sample)),
    }


def rank_methods(sample: Sample, settings: Settings) -> dict[str, pd.DataFrame]:
    """Rows of the tables that need all the methods at once, by table. A pool has a ranking, and no pairs."""
    bases = bases_of(settings)
    return {
        "method_ranking": named(sample, ranking(sample, bases, settings)),
        "method_pairs": pd.DataFrame() if sample.name in POOLS else named(sample, pairs(sample, bases)),
    }


def compare_with_r949(sample: Sample, settings: Settings) -> dict[str, pd.DataFrame]:
    """Rows of the two tables that set a data set beside R949's, by table."""
    beside, differences = beside_r949(sample, settings)
    return {"r949_comparison": named(sample, beside), "r949_differences": named(sample, differences)}


def named(sample: Sample, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with the sample's name, and the caveats of its data sets."""
    caveat = " ".join(frames.caveat_rows(sample.rows, sample.caveats))
    return rows.assign(dataset=frames.constant(sample.name, len(rows)), caveat=frames.constant(caveat, len(rows)))


def _hole_effect(sample: Sample, bases: Mapping[str, Basis]) -> pd.DataFrame:
    """Rows of `hole_effect`. A group and section count only if they have ratios both with holes and without."""
    populations = {name: MAIN[name] for name in ("perforated", "non_perforated")}
    family = sample.rows.groupby(["group", "section"], dropna=False, observed=True).ngroup().to_numpy()
    holes = populations["perforated"].rows(sample.rows)
    matched = ~np.isnan(sample.ratio)
    for has in matched:
        with_holes, without = (np.bincount(family, has & side) > 0 for side in (holes, ~holes))
        has &= (with_holes & without)[family]
    if not matched.any():
        return pd.DataFrame()
    sample = replace(sample, ratio=np.where(matched, sample.ratio, np.nan)).part(sample.name, np.ones_like(holes))
    parts = []
    for layout in layouts(sample, populations):
        s = summarise(layout.ratio, layout.cells)
        method = frames.constant(layout.method, s.n.size)
        parts.append(pd.DataFrame(layout.keys | {"method": method, "n": s.n, "Pm": s.Pm, "Vp": s.Vp}))
    both = stacked(parts)
    sides = [both[both["population"] == name] for name in populations]
    cells = sides[0].merge(sides[1], on=["section", "mode", "method"], suffixes=[f"_{name}" for name in populations])
    remarks = {
        frames.TOO_FEW: np.minimum(cells["n_perforated"], cells["n_non_perforated"]) < LEAST_N,
        frames.IN_SAMPLE: cells["method"].isin([method for method in sample.methods if sample.is_in_sample(method)]),
    }
    table = frames.on_each_basis(cells.assign(note=frames.sentences(remarks, len(cells))), bases)
    for side in populations:
        table[f"phi_{side}"] = frames.phi_on_each_basis(
            cells[f"Pm_{side}"], cells[f"Vp_{side}"], cells[f"n_{side}"], bases
        )
    return table.assign(phi_over_non_perforated=table["phi_perforated"] / table["phi_non_perforated"])


def _mode_agreement(sample: Sample) -> pd.DataFrame:
    """Rows of `mode_agreement`: how often each limit state governs, for each method and observed mode."""
    modes, states = (*CODIFIED, *INTERACTIVE), sample.limit_states
    observed = sample.rows["mode"].cat.set_categories(modes).cat.codes.to_numpy().astype(int)
    rows = []
    for method, state, ratio in zip(sample.methods, sample.limit_state, sample.ratio, strict=True):
        known = (observed >= 0) & (state >= 0) & ~np.isnan(ratio)
        counts = np.bincount(observed[known] * len(states) + state[known], minlength=len(modes) * len(states))
        counts = counts.reshape(len(modes), len(states))
        for m, s in np.argwhere(counts):
            # An observed mode is named by the initials of its limit states, as in LG.
            agrees = states[s][0].upper() in modes[m] if states[s] in LIMIT_STATES else None
            rows.append((method, modes[m], states[s], counts[m, s], counts[m, s] / counts[m].sum(), agrees))
    return pd.DataFrame(rows, columns=["method", "mode", "limit_state", "n", "share_of_mode", "agrees"])


def least_phi(phi: pd.DataFrame) -> pd.DataFrame:
    """Rows of `least_phi`: of these rows of `phi`, the least among the observed modes and among the limit states."""
    keys, parts = ["dataset", "population", "section", "method", "basis"], []
    for among, modes in (("observed_modes", CODIFIED + INTERACTIVE), ("limit_states", LIMIT_STATES)):
        cells = phi.loc[phi["mode"].isin(modes) & phi["phi"].notna(), [*keys, "phi"]]
        least = phi.loc[np.sort(cells.groupby(keys, observed=True)["phi"].idxmin())]
        parts.append(least.assign(among=frames.constant(among, len(least))))
    return stacked(parts)


def _outliers(sample: Sample) -> pd.DataFrame:
    """Rows of `outliers`: each method's `FURTHEST` ratios on each side of 1."""
    found = []
    for m, ratio in enumerate(sample.ratio):
        for side, excess in (("over_predicted", 1 - ratio), ("under_predicted", ratio - 1)):
            rows = np.flatnonzero(excess > 0)
            if rows.size > FURTHEST:
                rows = rows[excess[rows] >= np.partition(excess[rows], -FURTHEST)[-FURTHEST]]
            furthest = rows[np.argsort(-excess[rows], kind="stable")[:FURTHEST]]
            found += [(m, row, side, place) for place, row in enumerate(furthest, start=1)]
    if not found:
        return pd.DataFrame()
    method, row, sides, places = map(np.array, zip(*found, strict=True))
    return sample.rows.iloc[row][["id", "section", "mode"]].assign(
        method=pd.Categorical.from_codes(method, sample.methods),
        side=sides,
        place=places,
        ratio=sample.ratio[method, row],
        limit_state=pd.Categorical.from_codes(sample.limit_state[method, row], sample.limit_states),
        in_scope=sample.in_scope[method, row],
    )


def rolled_codes(predictions: pd.DataFrame) -> pd.DataFrame:
    """Rows of `rolled_codes`: the strengths of hot-rolled columns by each of `ROLLED_CODES`."""
    keys = ["dataset", "id"]
    rolled = predictions["method"].isin(["bs5950", "en1993_1_1"]) & predictions["Pn_kN"].notna()
    table = predictions.loc[rolled, keys].drop_duplicates()
    if table.empty:
        return table
    remarks: dict[str, pd.Series] = {}
    for method, code in ROLLED_CODES.items():
        rows = table[keys].merge(predictions.loc[predictions["method"] == method, [*keys, "Pn_kN", "note"]], how="left")
        table[f"Pn_{code}_kN"] = rows["Pn_kN"].to_numpy()
        for text in rows["note"].dropna().unique():
            if text:
                remarks[f"{method}: {text.rstrip('.')}."] = rows["note"] == text
    for a, b in (("dsm", "bs5950"), ("dsm", "en1993"), ("bs5950", "en1993")):
        table[f"{a}_over_{b}"] = table[f"Pn_{a}_kN"] / table[f"Pn_{b}_kN"]
    return table.assign(note=frames.sentences(remarks, len(table)))
