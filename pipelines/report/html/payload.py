"""The data that the page's scripts draw from."""

from __future__ import annotations

import base64
import json
import zlib
from typing import Any

import numpy as np
import pandas as pd

from dsmcore.calibration.curve_fit import curve
from dsmcore.methods.curves import distortional_curve, global_curve, local_curve
from pipelines.lake.rows import Record, records
from pipelines.report import labels
from pipelines.report.conclusions.phrases import region_words
from pipelines.report.data import ReportData
from pipelines.report.html.points import LISTED_POPULATIONS, RATIO_DECIMALS, Points, plotted_points
from pipelines.report.html.worst import WORST_EACH
from pipelines.report.marks import FOOTNOTE_MARKS, SMALL_SAMPLE, STANDING_MARKS
from pipelines.schema.comparisons import MOST_GROUPS
from pipelines.schema.fits import cross_validated_fit_of, fit_of, rule_of
from pipelines.stages.comparisons.r949 import ONE_SET, REFITTED
from pipelines.stages.phi.populations import ANGLES, BY_HOLES, CODIFIED, INTERACTIVE, LIMIT_STATES, POPULATIONS

MOST_CELLS = 350_000
"""Rows of `phi` that a page carries, at some 8 bytes each. Beyond it, only the main populations keep their modes."""

_KEYS = ["dataset", "population", "section", "mode", "method", "basis"]
_PHI = [*_KEYS, "n", "Pm", "Vp", "phi", "phi_low", "phi_high", "standing", "marks", "gamma_M_star"]
_ALL_MODES_ONLY = ["beta", "phi_lognormal", "phi_form", "omega", "ratio_min", "ratio_max", "correlation", "note"]
_ALL_MODES_ONLY += ["phi_empirical", "phi_with_model_error", "ratio_p05", "gamma_note"]
_TABLES = (
    "method_ranking",
    "mode_agreement",
    "hole_effect",
    "limit_state_factors",
    "r949_comparison",
    "r949_differences",
    "group_means",
)
_SLENDERNESS = np.round(np.concatenate([np.arange(0.02, 3, 0.02), np.geomspace(3, 30, 40)]), 3)


def payload(data: ReportData) -> dict[str, Any]:
    """Everything that the scripts read as `report`."""
    phi = data.phi[data.phi["dataset"].isin(data.shown)]
    trimmed = len(phi) > MOST_CELLS
    if trimmed:
        phi = phi[phi["population"].isin(BY_HOLES) | (phi["mode"] == "all")]
    details = phi[_ALL_MODES_ONLY].where(phi["mode"] == "all", axis=0)
    frames = {"phi": pd.concat([phi[_PHI], details], axis=1)}
    frames |= {name: data.table(name) for name in (*_TABLES, "fits")}
    frames["verdicts"] = data.table("verdicts", ["dataset", "method", "basis", "reason"])
    regions = data.marked(data.table("weak_regions"))
    frames["weak_regions"] = regions.assign(words=pd.Series(map(region_words, records(regions)), dtype="str"))
    ranking = frames["method_ranking"]
    if ranking["clearly_behind"].isna().all():
        # An earlier version called a method like the first wherever it could not tell the two apart.
        frames["method_ranking"] = ranking.assign(
            clearly_behind=~ranking["like_first"].astype("boolean"), like_first=False
        )
    points = plotted_points(data)

    def dataset(name: str) -> dict[str, Any]:
        own = {table: frame[frame["dataset"] == name].drop(columns="dataset") for table, frame in frames.items()}
        tables = {table: _pack(frame, 12 if table == "fits" else 3) for table, frame in own.items()}
        about = {key: data.datasets[name][key] for key in ("dataset", "title", "kind", "caveat", "members", "pool")}
        plotted = _packed_points(points[name]) if name in points else None
        return about | {"tables": tables, "plotted": plotted, "curves": _fitted_curves(own["fits"])}

    λ = _SLENDERNESS
    codified = {"local": local_curve, "distortional": distortional_curve, "global": global_curve}
    return {
        "datasets": [dataset(name) for name in data.shown],
        "run": data.snapshot.name,
        "history": _history(data),
        "methods": [_method(row) for row in data.methods.values()],
        "bases": list(data.bases.values()),
        "populations": [_population(row) for row in data.populations.values()],
        "angles": ANGLES,
        "limitStates": LIMIT_STATES,
        "worstEach": WORST_EACH,
        "mainPopulations": BY_HOLES,
        "trimmed": trimmed,
        "slenderness": λ.tolist(),
        "curves": {state: np.round(strength(1.0, λ**-2), 4).tolist() for state, strength in codified.items()},
        "sections": labels.SECTIONS,
        "sectionGroups": labels.SECTION_GROUPS,
        "modes": labels.MODES,
        "modeGroups": {"codified": CODIFIED, "interactive": INTERACTIVE},
        "modeBlocks": labels.MODE_BLOCKS,
        "standings": {name: standing._asdict() for name, standing in STANDING_MARKS.items()},
        "footnotes": FOOTNOTE_MARKS,
        "smallSample": SMALL_SAMPLE,
        "gamma": data.gamma_explained,
        "mostGroups": MOST_GROUPS,
        "inSample": labels.IN_SAMPLE,
        "r949Notes": [ONE_SET, REFITTED],
    }


def _method(row: Record) -> Record:
    """A row of `methods`, with the ids of its rule and of that rule's cross-validated fit."""
    rule = rule_of(row["method"])
    return row | {"rule": rule, "crossValidated": cross_validated_fit_of(rule)}


def _population(row: Record) -> Record:
    """A row of `populations`, with whether the page can list its columns.

    `inScope` is the side of the method's limits that it takes, if any.
    """
    name = row["population"]
    listed = name in LISTED_POPULATIONS
    return row | {"listed": listed, "inScope": POPULATIONS[name].in_scope if listed else None}


def _packed_points(points: Points) -> dict[str, Any]:
    sampled = int(points.columns["drawn"].sum())
    packed = {"points": _pack(points.columns), "ratios": _pack(points.ratios, RATIO_DECIMALS)}
    return packed | {"total": points.total, "sampled": sampled if sampled < points.total else None}


def _history(data: ReportData) -> list[Record]:
    """The code's rule on each data set in every run of the lake, oldest first. Empty for an earlier version's."""
    if not data.has("phi_history"):
        return []
    columns = ["run", "dataset", "phi", "phi_low", "phi_high", "target_phi", "basis"]
    rows = records(data.table("phi_history", columns, {"method": [data.code_rule], "scope": ["all"]}))
    return [row for row in rows if row["phi"] is not None and row["basis"] == next(iter(data.bases))]


def _fitted_curves(fits: pd.DataFrame) -> dict[str, list[float]]:
    """Pn/P at each slenderness, from the constants in `fits`."""
    curves = {}
    for state in ("local", "distortional"):
        rows = fits[fits["method"] == fit_of(state)].dropna(subset=["symbol", "value"])
        constants = dict(zip(rows["symbol"], rows["value"], strict=True))
        if constants:
            curves[state] = np.round(curve(_SLENDERNESS, constants["a"], constants["b"]), 4).tolist()
    return curves


def _pack(frame: pd.DataFrame, decimals: int = 3) -> dict[str, Any]:
    """A table packed small, which static/store.js unpacks. Each column becomes whole numbers:
    codes for text, and multiples of 10^−decimals for the rest.

    They are held as doubles, so that none overflows and NaN stays absent. Storing all first bytes, then all second
    bytes and so on puts like beside like, and a number then deflates to about one byte. The columns' names, scales
    and texts follow as JSON.
    """
    columns: list[dict[str, Any]] = []
    deflate, parts = zlib.compressobj(4), []
    for name, column in frame.items():
        if pd.api.types.is_numeric_dtype(column) or pd.api.types.infer_dtype(column) == "boolean":
            scale = 10**decimals if pd.api.types.is_float_dtype(column) else 1
            values = np.rint(column.to_numpy(float, na_value=np.nan) * scale)
            columns.append({"name": name, "scale": scale})
        else:
            values, labels = pd.factorize(column)
            columns.append({"name": name, "labels": list(labels)})
        parts.append(deflate.compress(values.astype("<f8").view(np.uint8).reshape(-1, 8).T.tobytes()))
    parts.append(deflate.compress(json.dumps(columns, ensure_ascii=False).encode()))
    data = base64.b64encode(b"".join([*parts, deflate.flush()])).decode()
    return {"rows": len(frame), "width": len(columns), "data": data}
