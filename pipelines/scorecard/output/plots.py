"""The scorecard's plots, as PNG, so that the page's size does not grow with the data."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from dsmcore.methods.arrays import Array, is_angle
from pipelines.scorecard import Scorecard
from pipelines.scorecard.output.findings import groups_of
from pipelines.scorecard.scores import S100
from pipelines.stages.fits.rule import terms_of

_BLUE, _ORANGE, _INK = "#0a62a3", "#c85200", "#17232f"
_TERMS = ("local slenderness λl", "distortional slenderness λd", "global slenderness λc", "hole width factor HWF")


def plots(card: Scorecard) -> Iterator[tuple[str, str, str]]:
    """For each plot, the key of the block that it belongs to, its caption, and its address as data."""
    if np.isfinite(card.scored.ratio).any():
        how = f", with {groups_of(card)} held out" if card.scored.held_out else ", in sample"
        caption = f"P_u/Pn of each column{how if card.constants else ''}. Below 1 the rule gives more than was carried."
        yield "scores", f"{caption} A slope shows what the form lacks.", _png_data_url(_plot_ratios(card))
    if not is_angle(card.tests.ratios.c).all():
        yield "tests", f"Each test, angles aside, under this rule and under {S100}.", _png_data_url(_plot_tests(card))
    if card.sweeps.curves:
        yield (
            "sweeps",
            "A line for each column, within the rule's limits. Orange ones fail a check.",
            _png_data_url(_plot_sweeps(card)),
        )


def _panels(labels: Sequence[str], what: str) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(12, 3.4), layout="constrained")
    panels = list(figure.subplots(1, len(labels), sharey=True, squeeze=False)[0])
    for axes, label in zip(panels, labels, strict=True):
        axes.set_xlabel(label)
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel(what)
    return figure, panels


def _scatter(panels: list[Axes], terms: Array, ratio: Array, colour: str, label: str = "") -> None:
    alpha = float(np.clip(25 / np.sqrt(len(ratio)), 0.08, 0.7))
    for axes, x in zip(panels, terms, strict=True):
        axes.plot(x, ratio, ".", color=colour, markersize=4, markeredgewidth=0, alpha=alpha, label=label)
        axes.axhline(1, color=_INK, linewidth=0.8)
    if np.fmax.reduce(ratio) > 3 or np.fmin.reduce(ratio) < 1 / 3:
        panels[0].set_yscale("log")
        _plain_ticks(panels[0].yaxis)


def _plain_ticks(axis: Axis) -> None:
    axis.set(major_locator=LogLocator(subs=(1, 3)), minor_formatter=NullFormatter())
    axis.set_major_formatter("{x:g}")


def _plot_ratios(card: Scorecard) -> Figure:
    figure, panels = _panels(_TERMS, "P_u / Pn")
    _scatter(panels, terms_of(card.scored.c), card.scored.ratio, _BLUE)
    return figure


def _plot_tests(card: Scorecard) -> Figure:
    figure, panels = _panels(_TERMS, "P_u / Pn")
    shown = ~is_angle(card.tests.ratios.c)
    terms = terms_of(card.tests.ratios.c)[:, shown]
    _scatter(panels, terms, card.tests.code[shown], _ORANGE, S100)
    _scatter(panels, terms, card.tests.ratios.ratio[shown], _BLUE, card.method)
    panels[-1].legend(frameon=False, markerscale=2.5)
    return figure


def _plot_sweeps(card: Scorecard) -> Figure:
    curves = card.sweeps.curves
    failed = {fault.column for fault in card.sweeps.faults if not fault.inherited}
    figure, panels = _panels([f"{one.quantity.name} ({one.quantity.unit})" for one in curves], "Pn (kN)")
    for axes, one in zip(panels, curves, strict=True):
        for column, x, Pn in zip(one.columns, one.x, one.Pn, strict=True):
            axes.plot(x, Pn / 1000, color=_ORANGE if column in failed else _BLUE, linewidth=0.9, alpha=0.8)
        if np.isfinite(one.Pn).any():
            axes.set_yscale("log")
            _plain_ticks(axes.yaxis)
            if one.quantity.name == "L":
                axes.set_xscale("log")
                _plain_ticks(axes.xaxis)
    return figure


def _png_data_url(figure: Figure) -> str:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=130, metadata={"Software": None})
    return f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}"
