"""Draw each kind of figure from its points."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from pipelines.errors import UserError
from pipelines.plots.curves import StrengthCurve
from pipelines.plots.series import as_labels, in_usual_order
from pipelines.plots.style import (
    COLOURS,
    DASHES,
    FAINT,
    INK,
    add_legend,
    axis_label,
    literal,
    new_axes,
    point_style,
)

Series = Mapping[str, pd.DataFrame]

MOST_CATEGORIES = 40
_WIDE_RANGE = 20
_REACH = 0.15
_REFERENCE_LINE: dict[str, Any] = {"color": INK, "linewidth": 0.6, "zorder": 3}


def curve_figure(series: Series, x: str, y: str, curves: Mapping[str, StrengthCurve]) -> Axes:
    """Strength against slenderness: the points, and each curve as a line."""
    axes = new_axes()
    handles, labels = _draw_points(axes, series, x, y)
    for k, (name, curve) in enumerate(curves.items()):
        colour = INK if k < len(DASHES) else FAINT
        style = {"color": colour, "linestyle": DASHES[k % len(DASHES)], "zorder": 3}
        handles += axes.plot(curve.slenderness, curve.strength, label=name, **style)
        labels.append(literal(name, longest=120))
    axes.set(xlabel=axis_label(x), ylabel=axis_label(y))
    axes.set_xlim(0, max((curve.slenderness[-1] for curve in curves.values()), default=None))
    axes.set_ylim(bottom=0)
    add_legend(axes, handles, labels)
    return axes


def ratio_figure(series: Series, x: str, unit: str) -> Axes:
    """Ratios against a number."""
    axes = new_axes()
    handles, labels = _draw_points(axes, series, x, "ratio")
    axes.axhline(1, **_REFERENCE_LINE)
    axes.set(xlabel=axis_label(x, unit), ylabel=axis_label("ratio"))
    add_legend(axes, handles, labels)
    return axes


def category_figure(series: Series, x: str) -> Axes:
    """Ratios in a strip for each value of a text column. A bar marks the mean and one standard deviation.

    Values that are too many to name are left unnamed, in the order of their mean ratios.
    """
    points = pd.concat(series.values())
    means = points.groupby(as_labels(points[x]))["ratio"].mean()
    named = len(means) <= MOST_CATEGORIES
    categories = in_usual_order(list(means.index)) if named else list(means.sort_values().index)
    places = {label: k for k, label in enumerate(categories)}
    width = 0.8 / len(series)
    random = np.random.default_rng(0)
    placed = {}
    for k, (name, rows) in enumerate(series.items()):
        centre = as_labels(rows[x]).map(places).astype(float) - 0.4 + (k + 0.5) * width
        spread = random.uniform(-0.45, 0.45, len(rows)) * width
        placed[name] = pd.DataFrame({"centre": centre, "place": centre + spread, "ratio": rows["ratio"]})
    ticks = [literal(label, longest=30) for label in categories] if named else []
    longest = max(map(len, ticks), default=0)
    upright = longest * len(ticks) > 55
    axes = new_axes(2.6 + 0.05 * longest) if upright else new_axes()
    handles, labels = _draw_points(axes, placed, "place", "ratio")
    strips = pd.concat(placed.values()).groupby("centre")["ratio"].agg(["mean", "std"])
    if named:
        style: dict[str, Any] = {
            "fmt": "o",
            "color": INK,
            "markerfacecolor": "white",
            "markersize": 3.5,
            "capsize": 2.5,
            "zorder": 4,
        }
        handles.append(axes.errorbar(strips.index, strips["mean"], strips["std"], **style))
        labels.append("mean ± standard deviation")
    else:
        handles += axes.plot(strips.index, strips["mean"], ".", color=INK, markersize=1.5, zorder=4)
        labels.append("mean")
    axes.axhline(1, **_REFERENCE_LINE)
    axes.set_xticks(range(len(ticks)), ticks, rotation=90 if upright else 0)
    label = axis_label(x) if named else f"{axis_label(x)}: {len(categories):,} values, in the order of their means"
    axes.set(xlabel=label, ylabel=axis_label("ratio"), xlim=(-0.55, len(categories) - 0.45))
    add_legend(axes, handles, labels)
    return axes


def scatter_figure(series: Series) -> Axes:
    """Failure loads against strengths, on logarithmic axes if they range widely."""
    axes = new_axes(3.3)
    handles, labels = _draw_points(axes, series, "Pn_kN", "P_u_kN")
    loads = np.concatenate([rows[["Pn_kN", "P_u_kN"]].to_numpy(float).ravel() for rows in series.values()])
    limits = (0, 1.05 * loads.max())
    if loads.max() > _WIDE_RANGE * loads.min():
        limits = (loads.min() / 1.2, loads.max() * 1.2)
        axes.set(xscale="log", yscale="log")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(LogLocator())
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
            axis.set_minor_formatter(NullFormatter())
    handles += axes.plot(limits, limits, **_REFERENCE_LINE)
    axes.set(xlabel=axis_label("Pn_kN"), ylabel=axis_label("P_u_kN"), xlim=limits, ylim=limits, aspect="equal")
    add_legend(axes, handles, [*labels, "$P_u=P_n$"])
    return axes


def histogram_figure(series: Series) -> Axes:
    """The ratios of each series on the same bins: as counts if there is one, and else as shares."""
    axes = new_axes()
    ratios = np.concatenate([rows["ratio"] for rows in series.values()])
    bins = np.histogram_bin_edges(ratios, bins=int(np.clip(np.sqrt(len(ratios) / len(series)) * 1.5, 5, 60)))
    handles, labels = [], []
    for k, (name, rows) in enumerate(series.items()):
        counts = np.histogram(rows["ratio"], bins)[0]
        if len(series) == 1:
            handles.append(axes.stairs(counts, bins, fill=True, facecolor="#c8c8c8", edgecolor=INK, linewidth=0.6))
        else:
            style = {"edgecolor": COLOURS[(k + k // len(DASHES)) % len(COLOURS)], "linestyle": DASHES[k % len(DASHES)]}
            handles.append(axes.stairs(100 * counts / len(rows), bins, **style))
        figures = f"n = {len(rows):,}, mean {rows['ratio'].mean():.3f}"
        if len(rows) > 1:
            figures += f", COV {rows['ratio'].std() / rows['ratio'].mean():.3f}"
        labels.append(f"{literal(name)}: {figures}" if name else figures)
    axes.axvline(1, **_REFERENCE_LINE)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, nbins=6))
    axes.set(xlabel=axis_label("ratio"), ylabel="Number of columns" if len(series) == 1 else "Share of columns (%)")
    add_legend(axes, handles, labels)
    return axes


def phi_figure(factors: pd.DataFrame, names: list[str], basis: str, target: float) -> Axes:
    """A line for each φ with its interval, against the target. One that misses the target is hollow."""
    if len(factors) > MOST_CATEGORIES:
        raise UserError(f"the selection has {len(factors):,} values of φ, and a figure has room for {MOST_CATEGORIES}")
    ticks = [_wrapped(name, f"(n = {n:,})") for name, n in zip(names, factors["n"], strict=True)]
    lines_of_text = max(tick.count("\n") + 1 for tick in ticks)
    axes = new_axes(0.65 + len(ticks) * (0.08 + 0.115 * lines_of_text))
    place = np.arange(len(factors))
    phi = factors["phi"].to_numpy(float)
    # One vast interval, as that of a few angles, must not squeeze the others. It ends in an arrowhead.
    ends = factors[["phi_low", "phi_high"]].to_numpy(float).T
    shown_ends = ends.clip(min(np.nanmin(phi), target) - _REACH, max(np.nanmax(phi), target) + _REACH)
    interval = axes.hlines(place, *shown_ends, color=INK, linewidth=0.8)
    for end, shown_end, arrow in zip(ends, shown_ends, "<>", strict=True):
        cut = np.abs(end - shown_end) > 0
        axes.plot(shown_end[cut], place[cut], arrow, color=INK, markersize=3)
    for shown, fill in ((phi >= target, INK), (phi < target, "white")):
        axes.plot(phi[shown], place[shown], "o", color=INK, markerfacecolor=fill, markersize=4, markeredgewidth=0.8)
    line = axes.axvline(target, color=FAINT, linestyle=DASHES[1], zorder=0)
    axes.set_yticks(place, ticks, size=8)
    axes.set(ylim=(len(ticks) - 0.5, -0.5), xlabel=rf"Resistance factor $\phi$ ({literal(basis)})")
    axes.xaxis.set_major_locator(MaxNLocator(nbins=5, steps=[1, 2, 5, 10]))
    add_legend(axes, [interval, line], ["90 % interval", f"target, {target:g}"])
    return axes


def _wrapped(name: str, count: str) -> str:
    """A name with its count, in lines that leave most of the figure's width to the axes."""
    lines = [""]
    for word in [*(literal(part, longest=30) for part in name.split()), count]:
        if lines[-1] and len(lines[-1]) + len(word) > 30:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".strip()
    return "\n".join(lines)


def _draw_points(axes: Axes, series: Series, x: str, y: str) -> tuple[list[Any], list[str]]:
    """Draw each series. Returns the legend's handles and labels, of which a lone nameless series has none."""
    total = sum(map(len, series.values()))
    handles, labels = [], []
    for k, (name, rows) in enumerate(series.items()):
        drawn = axes.plot(rows[x].to_numpy(float), rows[y].to_numpy(float), **point_style(k, len(rows), total))
        if name:
            handles += drawn
            labels.append(literal(name))
    return handles, labels
