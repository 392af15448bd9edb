"""A picture of each distinct section: its outline, its signature curve with its loads and shares, and its modes."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from dsmcore.buckling.branch import Branch
from dsmcore.buckling.identify import default_mesh
from dsmcore.buckling.modes import nodal_mode
from dsmcore.buckling.shares import Splitter
from dsmcore.buckling.signature import Curve
from dsmcore.buckling.strips.tree import Tree, X, Y
from dsmcore.sections.mesh import Mesh
from dsmcore.sections.templates import outline
from pipelines.columns import SHAPE_COLUMNS, shape_of
from pipelines.errors import UserError
from pipelines.report.sections.shapes import COLOURS, INK, draw_mode, draw_section
from pipelines.terminal import say
from pipelines.units import Units

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)
_DIMENSIONS = ("H", "B", "B2", "D", "D2", "D_return", "t", "t_web", "R")


def save_section_plots(
    specimens: pd.DataFrame,
    buckling: pd.DataFrame,
    folder: Path,
    progress: Callable[[int, int], None] | None = None,
    units: Units = Units.si,
) -> list[Path]:
    """One PNG for each distinct section and material, named after the first column that has it."""
    rows = specimens[["dataset", "id", *(c for c in specimens if c not in buckling)]].merge(
        buckling, on=["dataset", "id"]
    )
    solved = rows["A_mm2"].notna()
    if not solved.any():
        raise UserError("no section could be solved, so there is nothing to draw: the column flags says why")
    if not solved.all():
        say(f"warning: {(~solved).sum():,} rows are not drawn, since they have no section that could be solved")
    keys = [name for name in (*SHAPE_COLUMNS.values(), "E_MPa", "nu") if name in rows]
    sections = rows[solved].groupby(keys, dropna=False, observed=True, sort=False)
    folder.mkdir(parents=True, exist_ok=True)
    saved: list[Path] = []
    taken: set[str] = set()
    for _, columns in sections:
        saved.append(folder / f"{file_stem(str(columns['id'].iloc[0]), taken)}.png")
        save_figure(section_figure(columns, units), saved[-1])
        if progress:
            progress(len(saved), sections.ngroups)
    return saved


def save_figure(figure: Figure, to: Path | IO[bytes]) -> None:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # an id in a script that the font lacks
        figure.savefig(to, format="png", dpi=130)


def file_stem(name: str, taken: set[str]) -> str:
    """A name that every file system accepts and that is not `taken` in any letter case. It is then taken."""
    stem = re.sub(r"[^\w-]+", "_", name).strip("_-")[:50] or "section"
    stem = unique = f"{stem}_" if _RESERVED.fullmatch(stem) else stem
    count = 1
    while unique.casefold() in taken:
        count += 1
        unique = f"{stem}_{count}"
    taken.add(unique.casefold())
    return unique


def section_figure(columns: pd.DataFrame, units: Units = Units.si) -> Figure:
    """The figure of one section: its signature curve, the shares of the modes, and the modes' shapes.

    `columns` are rows of `specimens` joined to `buckling` that share a section.

    The loads marked are those of every row. The holes and the global mode drawn are the first row's.
    """
    row = columns.iloc[0].to_dict()
    shape = shape_of(row)
    meshed = default_mesh(outline(shape))
    figure = Figure(figsize=(10.5, 8.4))
    grid = figure.add_gridspec(2, 4, height_ratios=(1.75, 1), left=0.07, right=0.98, top=0.795, bottom=0.07, hspace=0.3)
    upper = grid[0, :].subgridspec(2, 1, height_ratios=(3.6, 1), hspace=0.12)
    others = f" and {len(columns) - 1:,} more of this section" if len(columns) > 1 else ""
    mm = units.size_of("mm")
    sizes = ", ".join(f"{name} {getattr(shape, name) / mm:.4g}" for name in _DIMENSIONS if getattr(shape, name))
    sizes += f" {units.name_of('mm')}" + ("" if shape.outline else f" ({shape.dimensions})")
    figure.text(0.07, 0.955, f"{str(row['id'])[:60]}{others}", size=14, weight="bold", color=INK, parse_math=False)
    about = f"{shape.section}: {sizes}; A {units.text(row['A_mm2'], 'mm²')}; E {units.text(row['E_MPa'], 'MPa')}"
    figure.text(0.07, 0.92, about, size=10, color=INK)

    size = float(np.ptp(meshed.section.nodes, axis=0).max())
    lengths = np.geomspace(
        min(size / 8, columns["Lcrl_mm"].min() / 2), max(100 * size, 1.2 * columns["L_mm"].max()), 200
    )
    curve_axes = figure.add_subplot(upper[0])
    _draw_curve(curve_axes, meshed, columns, lengths, units)
    draw_section(figure.add_subplot(grid[1, 0]), row, units)
    for k, name in enumerate(COLOURS, start=1):
        draw_mode(figure.add_subplot(grid[1, k]), row, name, units)
    _draw_shares(figure.add_subplot(upper[1], sharex=curve_axes), meshed, row, lengths, units)
    return figure


def _draw_shares(axes: Axes, meshed: Mesh, row: dict[str, Any], lengths: np.ndarray, units: Units) -> None:
    """The local, distortional and global shares of the lowest mode along the signature curve, stacked to 100 %."""
    curve = Curve(Tree.of(meshed.section), row["nu"])
    splitter = Splitter(meshed.section, meshed.corners(outline(shape_of(row))))
    lengths = np.geomspace(lengths[0], lengths[-1], 60)
    shares = [splitter.shares(nodal_mode(curve, curve.at(length))[:, [X, Y]]) for length in lengths]
    bands = axes.stackplot(lengths / units.size_of("mm"), 100 * np.transpose(shares), labels=list(COLOURS))
    for band, colour, hatch in zip(bands, COLOURS.values(), ("", "///", "..."), strict=True):
        band.set(facecolor=to_rgba(colour, 0.3), edgecolor=colour, hatch=hatch, linewidth=0.6)
    axes.set(ylim=(0, 100), yticks=(0, 50, 100), ylabel="share (%)")
    axes.set_xlabel(f"half-wavelength, or the column's length L ({units.name_of('mm')})")
    axes.legend(fontsize=9, loc="center right", ncols=3, framealpha=1)


def _draw_curve(axes: Axes, meshed: Mesh, columns: pd.DataFrame, lengths: np.ndarray, units: Units) -> None:
    row = columns.iloc[0]
    mm = units.size_of("mm")
    mark = partial(_mark, axes, units)
    curve = Curve(Tree.of(meshed.section), row["nu"])
    scale = row["E_MPa"] * row["A_mm2"] / 1000 / units.size_of("kN")
    loads = scale * curve(lengths)
    axes.plot(lengths / mm, loads, color=INK, label="signature curve, without holes")
    Lcrd = row["Lcrd_mm"]
    branch = Branch(curve, Lcrd) if pd.notna(Lcrd) else None
    if branch and not branch.is_lowest([Lcrd]):
        near = Lcrd * np.geomspace(1 / 2, 1.25, 40)
        axes.plot(
            near / mm, scale * branch(near), "--", color=COLOURS["distortional"], label="distortional mode, above it"
        )
    marked = [
        mark(columns, "Lcrl_mm", "Pcrl", "local", "o"),
        mark(columns, "Lcrd_mm", "Pcrd_signature", "distortional", "s"),
    ]
    top = 2.2 * (max(marked) or float(np.median(loads)))
    mark(columns, "L_mm", "Pcre", "global", "^", top)
    members = columns[columns["Pcrd_kN"] != columns["Pcrd_signature_kN"]]
    mark(members, "L_mm", "Pcrd", "distortional", "D", top)
    holed = columns[columns["Pyn_kN"] < columns["Py_kN"]]
    mark(holed, "Lcrl_mm", "Pcrl_h", "local", "o", top)
    if (holed["Pcrd_kN"] == holed["Pcrd_signature_kN"]).all():
        mark(holed, "Lcrd_mm", "Pcrd_h", "distortional", "s", top)
    else:
        mark(holed, "L_mm", "Pcrd_h", "distortional", "D", top)
    mark(holed, "L_mm", "Pcre_h", "global", "^", top)
    axes.set(xscale="log", xlim=(min(lengths[0], columns["L_mm"].min() / 1.2) / mm, lengths[-1] / mm), ylim=(0, top))
    axes.tick_params(labelbottom=False)
    axes.set_ylabel(f"elastic buckling load ({units.name_of('kN')})")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axes.grid(which="both", color="#e6eaee", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(fontsize=9, frameon=False, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0.2)


def _mark(
    axes: Axes,
    units: Units,
    columns: pd.DataFrame,
    length: str,
    load: str,
    mode: str,
    marker: str,
    top: float = math.inf,
) -> float:
    """Mark one of the table's loads, hollow if it is with holes. Returns the highest, or 0 if the rows have none."""
    rows = columns.dropna(subset=[length, f"{load}_kN"]).drop_duplicates([length, f"{load}_kN"])
    if rows.empty:
        return 0.0
    x = rows[length] / units.size_of("mm")
    y = rows[f"{load}_kN"] / units.size_of("kN")
    first = rows.iloc[0]
    label = load.replace("_signature", ", signature").replace("_h", " with holes")
    if len(rows) > 1:
        label += " of each column" + (", at its L" if length == "L_mm" else "")
    else:
        label += f": {units.text(first[f'{load}_kN'], 'kN')}"
        if length == "L_mm":
            label += f" for L = {units.length(first[length])} and its ends"
        elif not load.endswith("_h"):
            label += f" at {units.length(first[length])}"
        if f"user_{load}" in str(first["flags"]).split("; "):
            label += " (your own)"
        elif load in ("Pcrl", "Pcrd_signature") and first[f"{mode}_rule"] != "user":
            label += f" ({first[f'{mode}_rule'].replace('_', ' ')})"
    if (y > top).all():
        label += " (above the plot)"
    hollow: dict[str, Any] = {"markerfacecolor": "none", "markersize": 11} if load.endswith("_h") else {"markersize": 8}
    axes.plot(x, y, marker, color=COLOURS[mode], label=label, **hollow)
    return float(y.max())
