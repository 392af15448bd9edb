"""Draw a column's cross-section, and the mode behind each load. A row is of `specimens` joined to `buckling`."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from dsmcore.buckling.classical import global_shape
from dsmcore.buckling.identify import default_mesh
from dsmcore.buckling.modes import buckling_mode
from dsmcore.sections.holes import openings
from dsmcore.sections.mesh import Mesh
from dsmcore.sections.properties import properties
from dsmcore.sections.templates import outline
from pipelines.columns import column_of, holes_of, shape_of
from pipelines.units import Units

INK, FAINT = "#1b2733", "#aab4be"
COLOURS = {"local": "#0072b2", "distortional": "#d55e00", "global": "#008a66"}


def draw_section(axes: Axes, row: dict[str, Any], units: Units) -> None:
    """Draw the section with its holes, and with its flats numbered as `hole_wall` counts them."""
    drawn = outline(shape_of(row))
    holes = holes_of(row)
    cuts = openings(drawn, holes) if holes else ()
    meshed = default_mesh(drawn, openings=cuts)
    nodes = meshed.section.nodes
    _draw_strips(axes, meshed, nodes, meshed.in_hole, color="#d5dbe1", linewidth=2.6)
    _draw_strips(axes, meshed, nodes, ~meshed.in_hole, color=INK, linewidth=2.6)
    for number, (_, i, j) in enumerate(drawn.flats, start=1):
        start = complex(*drawn.points[i])
        end = complex(*drawn.points[j])
        # Points are complex numbers, so the factor j sets the label off at right angles to the flat's middle.
        at = (start + end) / 2 + 0.06j * np.ptp(nodes, axis=0).max() * (end - start) / abs(end - start)
        axes.text(at.real, at.imag, str(number), size=7, color="#5c6b7a", ha="center", va="center")
    footnote = "flats by number"
    if holes:
        noun = "holes" if len(cuts) > 1 else "hole"
        footnote += f"\ngrey: {noun}, {units.text(holes.width, 'mm')} wide"
    _finish_panel(axes, meshed, "Section", footnote)


def draw_mode(axes: Axes, row: dict[str, Any], name: str, units: Units) -> None:
    """Draw the "local", "distortional" or "global" mode, without holes."""
    meshed = default_mesh(outline(shape_of(row)))
    nodes = meshed.section.nodes
    if name == "global":
        motion, footnote = _global_mode(meshed, row, units)
    else:
        motion, footnote = _sectional_mode(meshed, row, name, units)
    _draw_strips(axes, meshed, nodes, color=FAINT, linewidth=1.2)
    if motion is not None:
        displaced = nodes + 0.12 * np.ptp(nodes, axis=0).max() * motion
        _draw_strips(axes, meshed, displaced, color=COLOURS[name], linewidth=2.2)
    _finish_panel(axes, meshed, name.capitalize(), footnote, FAINT if motion is None else COLOURS[name])


def _sectional_mode(meshed: Mesh, row: dict[str, Any], name: str, units: Units) -> tuple[np.ndarray | None, str]:
    """The nodes' motion in the local or distortional mode, or None without one, and the footnote."""
    length = row["Lcrl_mm" if name == "local" else "Lcrd_mm"]
    drawn = outline(shape_of(row))
    if pd.isna(length):
        return None, "not solved" if row[f"{name}_rule"] == "unsolved" else "the section has no such mode"
    if len(drawn.flats) == 2:
        arms = meshed.section.nodes - drawn.points[1]
        turning = arms[:, ::-1] * [-1, 1] / np.hypot(*arms.T).max()
        return turning, f"the legs turn about their corner\nat {units.length(length)}"
    mode = buckling_mode(
        meshed.section, length, row["E_MPa"], row["nu"], corners=meshed.corners(drawn), skip_global=name != "local"
    )
    shares = ", ".join(f"{letter} {share:.0%}" for letter, share in zip("LDG", mode.shares, strict=False))
    return np.column_stack([mode.x, mode.y]), f"half-wavelength {units.length(length)}\n{shares}"


def _global_mode(meshed: Mesh, row: dict[str, Any], units: Units) -> tuple[np.ndarray | None, str]:
    """The nodes' motion in the global mode, or None if it is braced, and the footnote."""
    column = column_of(row)
    if column.braced:
        return None, "braced against it"
    lengths = column.L * np.array(column.K)
    motion = global_shape(properties(meshed.section), meshed.section.nodes, column.E, column.nu, lengths)
    mode = row["global_mode"].replace("_", "-")
    ends = column.ends.replace("_", " ")
    return motion, f"{mode}\nL = {units.length(column.L)}, {ends}"


def _draw_strips(axes: Axes, meshed: Mesh, nodes: np.ndarray, keep: Any = slice(None), **style: Any) -> None:
    ends = np.array([strip[:2] for strip in meshed.section.strips])[keep]
    axes.add_collection(LineCollection(list(nodes[ends]), capstyle="round", **style))


def _finish_panel(axes: Axes, meshed: Mesh, title: str, footnote: str, colour: str = INK) -> None:
    nodes = meshed.section.nodes
    (x, y) = (nodes.min(axis=0) + nodes.max(axis=0)) / 2
    half = 0.68 * np.ptp(nodes, axis=0).max()
    axes.set(xlim=(x - half, x + half), ylim=(y - half, y + half), aspect="equal")
    axes.set_axis_off()
    axes.set_title(title, size=10, color=colour, weight="bold", pad=2)
    axes.text(0.5, -0.01, footnote, transform=axes.transAxes, ha="center", va="top", size=8.5, color=INK)
