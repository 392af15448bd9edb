"""From a selection of a snapshot's rows to a figure, the table of its points, and what the user should be told."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pipelines.errors import UserError
from pipelines.lake import sql
from pipelines.lake.layout import Snapshot
from pipelines.plots import draw
from pipelines.plots.curves import LIMIT_STATES, StrengthCurve, strength_curves
from pipelines.plots.series import as_labels, names_of, series_of
from pipelines.plots.stored_methods import stored_columns, stored_rule
from pipelines.plots.style import RC
from pipelines.query.basis import ChosenBasis
from pipelines.query.factors import resistance_factors
from pipelines.query.recorded import method_origins
from pipelines.query.selection import Selected, Selection, select
from pipelines.stages.common.loading import load_methods, plain_errors
from pipelines.stages.common.tables import positions

KINDS = ("curve", "ratios", "scatter", "histogram", "phi")

# Pne is in no table, but λl = √(Pne/Pcrl) is.
_REFERENCE_LOADS = {
    "lambda_l": ("Pne", "lambda_l^2 * Pcrl_kN"),
    "lambda_d": ("Py", "Py_kN"),
    "lambda_c": ("Py", "Py_kN"),
}
_TRAITS = ("ends", "global_mode", "section", "grade")


@dataclass(frozen=True)
class Plot:
    """A figure, a row for each of its points, and remarks on what it leaves out or rests on."""

    figure: Figure
    points: pd.DataFrame
    remarks: list[str]


def plot(
    snapshot: Snapshot,
    kind: str,
    selection: Selection,
    basis: ChosenBasis,
    x: str | None = None,
    method_modules: Sequence[str] = (),
) -> Plot:
    """Draw one of `KINDS`. `x` is the horizontal axis of `curve` and `ratios`, and `basis` counts only for `phi`.

    `method_modules` hold the user's own rules, whose curves need their code. The snapshot's own list is not used,
    since opening someone's lake must not run their code.
    """
    if kind not in KINDS:
        raise UserError(f"there is no figure {kind!r}: the kinds are {', '.join(KINDS)}")
    if x is not None and kind not in ("curve", "ratios"):
        raise UserError(f"--x is for curve and ratios: the axes of {kind} are fixed")
    with mpl.rc_context(RC):
        if kind == "curve":
            return _curve_plot(snapshot, selection, x, method_modules)
        if kind == "ratios":
            return _ratio_plot(snapshot, selection, x or "lambda_c")
        if kind == "phi":
            return _phi_plot(snapshot, selection, basis)
        if kind == "scatter":
            selected = select(snapshot, selection, ["Pn_kN"]).without_angle_lines()
            points, remarks = _points(selected, ["Pn_kN", "P_u_kN"])
            return _as_plot(draw.scatter_figure(series_of(points, selected.keys)), points, remarks)
        selected = select(snapshot, selection).without_angle_lines()
        points, remarks = _points(selected, ["ratio"])
        return _as_plot(draw.histogram_figure(series_of(points, selected.keys)), points, remarks)


def _as_plot(axes: Axes, points: pd.DataFrame, remarks: list[str]) -> Plot:
    assert isinstance(axes.figure, Figure)
    return Plot(axes.figure, points.reset_index(drop=True), remarks)


def _points(
    selected: Selected, axes: Sequence[str], rows: pd.DataFrame | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """The `rows`, by default all that are selected, that have a place on the `axes`, and the remarks on them."""
    rows = (selected.rows if rows is None else rows).sort_values("line", kind="stable")
    remarks = list(selected.remarks)
    for name in axes:
        if _is_number(rows[name]):
            placed = np.isfinite(rows[name].to_numpy(float, na_value=np.nan))
            if not placed.any():
                raise UserError(f"none of the selected rows has a value of {name}, so there is nothing to draw")
            if not placed.all():
                remarks.append(f"{(~placed).sum():,} rows have no value of {name}, and are not drawn.")
            rows = rows[placed]
    # In a pool, `dataset` names the pool, and only `member` says where an id is from.
    member = ["member"] if (rows["member"] != rows["dataset"]).any() else []
    names = [name for name in (*selected.keys, *member, "id", *axes) if name in rows]
    return rows[list(dict.fromkeys(names))], remarks


def _is_number(values: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)


def _ratio_plot(snapshot: Snapshot, selection: Selection, x: str) -> Plot:
    columns = {column["name"].lower(): column for column in sql.catalogue(snapshot.manifest)[sql.RESULTS]["columns"]}
    known = columns.get(x.strip().lower(), {"name": x.strip(), "unit": ""})
    selected = select(snapshot, selection, [x]).without_angle_lines()
    x = known["name"]
    if selected.sample[x].dtype == object and not selected.sample[x].map(pd.api.types.is_scalar).all():
        raise UserError("--x takes numbers, text, or true and false, and no lists")
    points, remarks = _points(selected, [x, "ratio"])
    # A data set or a method that has its place on the axis needs no marker of its own.
    series = series_of(points, [key for key in selected.keys if key != x or key in selected.by])
    if _is_number(points[x]):
        return _as_plot(draw.ratio_figure(series, x, known["unit"]), points, remarks)
    return _as_plot(draw.category_figure(series, x), points, remarks)


def _phi_plot(snapshot: Snapshot, selection: Selection, basis: ChosenBasis) -> Plot:
    selected = select(snapshot, selection)
    factors = resistance_factors(snapshot, selected, basis)
    if factors["phi"].isna().all():
        raise UserError("no line of the selection has three columns, so there is no φ to draw")
    names = []
    for name, angles in zip(names_of(factors, selected.keys), selected.lines["angles"], strict=True):
        names.append(", ".join(filter(None, [name, "angles" if angles else ""])))
    remarks = [str(basis), *selected.remarks]
    if factors["note"].notna().any():
        remarks.append("Some of these φ need a note, which the table of points has. `dsmcal phi` prints it too.")
    label = f"{basis.name}, changed" if basis.changed else basis.name
    return _as_plot(draw.phi_figure(factors, names, label, basis.target_phi), factors, remarks)


def _curve_plot(snapshot: Snapshot, selection: Selection, x: str | None, method_modules: Sequence[str]) -> Plot:
    x = x and x.strip().lower()
    if x is not None and x not in LIMIT_STATES:
        raise UserError(f"a curve's --x is {', '.join(LIMIT_STATES)}. For {x}, use `dsmcal plot ratios`")
    further = [*LIMIT_STATES, *(load for _, load in _REFERENCE_LOADS.values()), "Pn_kN", "limit_state", "perforated"]
    selected = select(snapshot, selection, [*further, *_TRAITS]).without_angle_lines()
    rows, said = selected.rows, []
    if x is None:
        counts = {name: (rows["limit_state"] == state).sum() for name, state in LIMIT_STATES.items()}
        x = max(counts, key=counts.__getitem__)
        said.append(f"The axis is {x}, since no limit state governs more often. --x chooses another.")
    symbol, load = _REFERENCE_LOADS[x]
    y = f"P_u_over_{symbol}"
    rows = rows.assign(**{y: rows["P_u_kN"] / rows[load]})
    # A point does not depend on the method, so each column is drawn once.
    once = rows.drop_duplicates(["dataset", "member", "id", *selected.by]).drop(columns="method")
    points, remarks = _points(selected, [x, y], once)
    drawn = rows[np.isfinite(rows[[x, y]].to_numpy(float, na_value=np.nan)).all(axis=1)]
    greatest = 1.05 * max(points[x].max(), 1.0)
    curves, on_curves = _method_curves(snapshot, drawn, selected.by, LIMIT_STATES[x], greatest, method_modules)
    series = series_of(points, [key for key in selected.keys if key != "method"])
    return _as_plot(draw.curve_figure(series, x, y, curves), points, [*said, *remarks, *on_curves])


def _method_curves(
    snapshot: Snapshot,
    rows: pd.DataFrame,
    by: Sequence[str],
    state: str,
    greatest: float,
    method_modules: Sequence[str],
) -> tuple[dict[str, StrengthCurve], list[str]]:
    """The curves of each method for its `rows`, by their names in the legend, and the remarks on them."""
    origins = method_origins(snapshot)
    methods = load_methods(method_modules)
    columns = stored_columns(snapshot, set(rows["member"]))
    holes = bool(rows["perforated"].any())
    # A fit is another rule in each data set.
    fitted_to = rows["member"].where(rows["method"].map(origins) == "fitted", "")
    curves: dict[str, StrengthCurve] = {}
    remarks = []
    if holes:
        remarks.append("The curves are for columns without holes, and the slenderness is of the gross section.")
    for (id, dataset), own in rows.groupby(["method", fitted_to], sort=False):
        rule = stored_rule(snapshot, id, origins[id], dataset, methods)
        c = columns.arrays[positions(columns.buckling, own.assign(dataset=own["member"]))]
        traits = pd.DataFrame({name: as_labels(own[name], name) for name in (*_TRAITS, *by)})
        with plain_errors():
            Pn = np.minimum.reduce(list(rule(c).values()))
            found = strength_curves(rule, c, state, greatest, traits)
        if not np.allclose(Pn / 1000, own["Pn_kN"], rtol=1e-6):
            remarks.append(f"{id} has changed since this run. Its curve is today's, and the run's ratios are not.")
        if not found:
            remarks.append(f"{id} has no {state} curve for these columns.")
        name = f"{id} ({dataset})" if dataset and rows["member"].nunique() > 1 else id
        for curve in found:
            details = ", ".join(filter(None, [curve.applies_to, "no holes" if holes else ""]))
            curves[f"{name}: {details}" if details else name] = curve
    return curves, remarks
