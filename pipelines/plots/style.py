"""How a figure looks: a journal column's width, symbols on the axes, and marks that can be told apart in grey."""

from __future__ import annotations

import io
import re
import textwrap
import warnings
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pipelines.terminal import printable
from pipelines.units import split_unit

SUFFIXES = (".pdf", ".svg", ".png")
WIDTH_IN = 3.5
HEIGHT_IN = 2.6
INK, FAINT = "#000000", "#8a8a8a"

RC: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9,
    "legend.fontsize": 8,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.0,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "text.usetex": False,
    "text.parse_math": True,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "dsmcal",  # the same figure gives the same bytes
}

# Okabe and Ito's colours, but for the pale ones. Colour is never the only difference between two marks.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#b8860b")
MARKERS = ("o", "^", "s", "x", "D", "+", "v", "1", "p", "*", "<", ">")
DASHES: tuple[Any, ...] = ("-", (0, (5, 2)), (0, (1, 1.2)), (0, (6, 1.5, 1, 1.5)), (0, (2.5, 2.5)), (0, (9, 2)))

_DENSE_POINTS = 2000
_LEGEND_CHARACTERS = 64

_SYMBOLS = {
    "lambda_c": r"Global slenderness $\lambda_c=\sqrt{P_y/P_{cre}}$",
    "lambda_d": r"Distortional slenderness $\lambda_d=\sqrt{P_y/P_{crd}}$",
    "lambda_l": r"Local slenderness $\lambda_\ell=\sqrt{P_{ne}/P_{cr\ell}}$",
    "ratio": "$P_u/P_n$",
    "P_u_over_Py": "$P_u/P_y$",
    "P_u_over_Pne": "$P_u/P_{ne}$",
    "P_u_kN": "Failure load $P_u$ (kN)",
    "Pn_kN": "Nominal strength $P_n$ (kN)",
    "fy_MPa": "Yield stress $f_y$ (MPa)",
    "t_mm": "Thickness $t$ (mm)",
    "L_mm": "Length $L$ (mm)",
    "Ae_over_A": "$A_e/A$",
    "mode": "Failure mode",
    "limit_state": "Governing limit state",
    "section": "Section",
}


def literal(text: object, longest: int = 60) -> str:
    """A user's text, such that matplotlib prints it as it stands and takes none of it for a formula."""
    shown = printable(str(text))
    if len(shown) > longest:
        shown = shown[: longest - 1] + "…"
    return shown.replace("$", r"\$")


def axis_label(column: str, unit: str = "") -> str:
    """The label of a column of `results`, whose `unit` is known, or of an SQL expression."""
    if column in _SYMBOLS:
        return _SYMBOLS[column]
    proportion = re.fullmatch(r"([A-Za-z0-9]+)_mm */ *([A-Za-z0-9]+)_mm", column)
    if proportion:
        return f"${proportion[1]}/{proportion[2]}$"
    if not unit:
        return literal(column)
    return literal(f"{split_unit(column)[0]} ({unit})")


def new_axes(height_in: float = HEIGHT_IN) -> Axes:
    """The axes of a new figure of a column's width."""
    return Figure(figsize=(WIDTH_IN, height_in), layout="constrained").add_subplot()


def point_style(series: int, count: int, total: int) -> dict[str, Any]:
    """The marks of the series with this number, which has `count` of the figure's `total` points.

    The points of a crowded figure are small, and are stored as an image. Larger series lie under smaller ones.
    """
    crowded = count > _DENSE_POINTS
    return {
        "linestyle": "none",
        "marker": MARKERS[series],
        "color": COLOURS[series % len(COLOURS)],
        "markerfacecolor": "none",
        "markersize": 1.2 if crowded else 3.2,
        "markeredgewidth": 0.3 if crowded else 0.5,
        "alpha": 0.6 if crowded else 1.0,
        "rasterized": total > _DENSE_POINTS,
        "zorder": 2 - count / total,
    }


def add_legend(axes: Axes, handles: list[Any], labels: list[str]) -> None:
    """A legend above the axes, where it hides no point. The figure grows to make room for it."""
    if not handles:
        return
    figure = axes.get_figure(root=True)
    assert figure is not None
    labels = [textwrap.fill(label, _LEGEND_CHARACTERS, break_long_words=False) for label in labels]
    options: dict[str, Any] = {"frameon": False, "columnspacing": 1.0, "handletextpad": 0.4, "labelspacing": 0.25}
    with warnings.catch_warnings():
        _ignore_missing_glyphs()
        for columns in range(min(len(labels), 4), 0, -1):  # as many as fit
            legend = figure.legend(handles, labels, loc="outside upper center", ncols=columns, borderpad=0, **options)
            size = legend.get_window_extent()
            if columns == 1 or size.width < 0.97 * figure.bbox.width:
                break
            legend.remove()
    figure.set_figheight(figure.get_figheight() + size.height / figure.dpi)
    for handle in legend.legend_handles:
        if isinstance(handle, Line2D):
            handle.set(markersize=4, markeredgewidth=0.6, alpha=1.0, rasterized=False)


def saved(figure: Figure, suffix: str) -> bytes:
    """The figure as a .pdf, .svg or .png file, with no date in it."""
    format = suffix.lower().removeprefix(".")
    undated: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
    file = io.BytesIO()
    with mpl.rc_context(RC), warnings.catch_warnings():
        _ignore_missing_glyphs()
        figure.savefig(file, format=format, dpi=300, metadata=undated.get(format))
    return file.getvalue()


def _ignore_missing_glyphs() -> None:
    """Silence matplotlib's warnings of missing glyphs.

    A name in a script that the fonts lack shows as boxes, which needs no warning for each letter.
    """
    warnings.filterwarnings("ignore", "Glyph .* missing")
