"""A picture of a column at its peak and beyond it, coloured by plastic strain, beside its load path."""

from __future__ import annotations

import io
import math
import warnings

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from dsmcore.collapse.analysis import Collapse
from dsmcore.collapse.deformed import DeformedShape
from pipelines.simulate.show.lookup import AnalysedColumn
from pipelines.units import Units

Floats = NDArray[np.float64]

_MODES = {"L": "local", "D": "distortional", "G": "global"}
_COLOURS = LinearSegmentedColormap.from_list("plastic", ["#dfe5ec", *colormaps["YlOrRd"](np.linspace(0.2, 1, 7))])

_LONGEST = 7.0
"""A column is drawn at most this many times as long as its cross-section is wide."""

_VISIBLE = 0.12
"""Displacements are magnified until the largest is about this share of the cross-section's width."""

# From the column's axes to the page's: the length runs to the right, and the viewer looks down on the web's outside.
_VIEW = Rotation.from_euler("yx", [62, 28], degrees=True)
_LIGHT = np.array([-0.62, 0.42, 0.66])


def picture(column: AnalysedColumn, suffix: str, units: Units) -> bytes:
    """The picture's file content. `suffix` is .png, .svg or .pdf."""
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # an id in a script that the font lacks
        _figure(column, units).savefig(file, format=suffix.lstrip("."), dpi=170)
    return file.getvalue()


def headline(column: AnalysedColumn, units: Units) -> str:
    """One sentence that gives the failure load and mode."""
    result = column.result
    if result.P_u is None or result.mode is None:
        return f"{column.name} gives no failure load"
    modes = " and ".join(_MODES[letter] for letter in result.mode)
    return f"{column.name} fails at {units.text(result.P_u / 1e3, 'kN')}, by {modes} deformation"


def _figure(column: AnalysedColumn, units: Units) -> Figure:
    result = column.result
    assert result.at_peak
    assert result.at_end
    shapes = {"A": result.at_peak, "B": result.at_end}
    captions = {"A": "at the peak" if result.P_u else "at the highest load", "B": "at the end of the path"}
    figure = Figure(figsize=(10.5, 5.2), layout="constrained")
    figure.suptitle(headline(column, units), parse_math=False)
    panels = figure.subplot_mosaic("AP;BP", width_ratios=(2.1, 1))
    scale = ScalarMappable(PowerNorm(0.5, 0, max(result.at_end.plastic_strain.max(), 0.002)), _COLOURS)
    for letter, shape in shapes.items():
        notes = _draw_shape(panels[letter], shape, scale)
        title = f"{letter}: {captions[letter]}, {units.text(shape.load / 1e3, 'kN')} ({notes})"
        panels[letter].set_title(title, loc="left", fontsize=10)
    percent = FuncFormatter(lambda strain, _: f"{100 * strain:.3g} %")
    beside = [panels[letter] for letter in shapes]
    figure.colorbar(scale, ax=beside, label="Plastic strain", format=percent, shrink=0.7, location="left")
    _draw_path(panels["P"], result, shapes, units)
    return figure


def _draw_shape(axes: Axes, shape: DeformedShape, scale: ScalarMappable) -> str:
    """Paints the elements from back to front, and returns how the picture is out of scale."""
    *sides, length = np.ptp(shape.nodes, axis=0)
    width = max(sides)
    factor = _magnification(_VISIBLE * width, np.hypot(*shape.displacements[:, :2].T).max())
    shrink = math.ceil(length / (_LONGEST * width))
    points = (shape.nodes + shape.displacements * [factor, factor, 1]) / [1, 1, shrink]
    corners = _VIEW.apply(points)[shape.elements]
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    normals *= np.sign(normals[:, 2:]) / np.linalg.norm(normals, axis=1, keepdims=True)
    brightness = 0.62 + 0.38 * np.clip(normals @ _LIGHT, 0, 1)
    colours = scale.to_rgba(shape.plastic_strain)[:, :3] * brightness[:, None]
    order = np.argsort(corners[..., 2].mean(axis=1))
    edges = colours[order] * 0.85
    axes.add_collection(PolyCollection(corners[order, :, :2], facecolors=colours[order], edgecolors=edges, lw=0.2))
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    notes = f"deflections × {factor}" if factor > 1 else "true deflections"
    return f"{notes}, length ÷ {shrink}" if shrink > 1 else notes


def _magnification(wanted: float, largest: float) -> int:
    """The greatest of 1, 2, 5, 10, 20, 50 and 100 that keeps the largest displacement within `wanted`."""
    return max(factor for factor in (1, 2, 5, 10, 20, 50, 100) if factor == 1 or factor * largest <= wanted)


def _draw_path(axes: Axes, result: Collapse, shapes: dict[str, DeformedShape], units: Units) -> None:
    """Plot the load against the shortening, and mark each shape's point with its letter."""
    length = units.size_of("mm")
    force = 1e3 * units.size_of("kN")
    axes.plot(result.shortening / length, result.load / force, ".-", color="#33557f", markersize=4, lw=1.2)
    for letter, shape in shapes.items():
        point = shape.shortening / length, shape.load / force
        axes.plot(*point, "o", color="#bd0026")
        axes.annotate(letter, point, xytext=(4, 6), textcoords="offset points")
    axes.set(xlabel=f"End shortening ({units.name_of('mm')})", ylabel=f"Load ({units.name_of('kN')})")
    axes.margins(0.1)
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)
    axes.spines[["top", "right"]].set_visible(False)
