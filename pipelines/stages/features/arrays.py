"""From the tables `specimens` and `buckling` to the arrays that design methods take."""

from __future__ import annotations

from math import nan
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dsmcore.methods.arrays import Array, ColumnArrays, Mask
from dsmcore.quantities import DTYPES, INPUTS, QUANTITIES, SOLVED, column_name, table_unit
from dsmcore.sections.column import DEFAULT_E, DEFAULT_NU, length_factors_of
from dsmcore.sections.holes import HOLE_LOCATIONS, Holes, by_flat, hole_count, holed_walls, least_gauge, openings
from dsmcore.sections.plates import PlateSizes, overall_width, plate_sizes
from dsmcore.sections.shape import Shape
from dsmcore.sections.templates import outline
from pipelines.columns import HOLE_COLUMNS, SHAPE_COLUMNS, Row, holes_of, shape_of, walls_of
from pipelines.fields.inputs import LENGTH_FACTORS
from pipelines.settings import Settings
from pipelines.stages.common.tables import distinct_rows, numbers, words
from pipelines.stages.features.uprights import with_upright_quantities

SET_BACK_FLAT = "5"
"""The flat of a sigma that holes in the web pierce."""


def column_arrays(rows: pd.DataFrame, buckling: pd.DataFrame, settings: Settings) -> ColumnArrays:
    """The arrays of the specimens `rows`, whose loads `buckling` holds in the same order."""
    measured = numbers(rows, "has_geometry", 1) == 1
    values = {name: _read(rows, name) for name in INPUTS} | {name: _read(buckling, name) for name in SOLVED}
    less_area = ~measured & (values["Pyn"] < values["Py"])
    perforated = values["perforated"] | (values["hole_width"] > 0) | less_area
    template = measured & (values["section"] != "custom")
    for name in INPUTS:
        if INPUTS[name].needs == "template":
            values[name] = np.where(template, values[name], np.nan)
    values |= _dimensions(rows, measured) | _member_constants(values) | _absent_modes(values, buckling)
    values |= _hole_sizes(values, perforated) | _holed_flats(rows, measured, perforated)
    values |= _rows_of_holes(rows, values, measured)
    for name, quantity in QUANTITIES.items():
        if name in values and isinstance(quantity.without_holes, float):
            values[name] = np.where(perforated, values[name], quantity.without_holes)
    values |= {"perforated": perforated, "has_geometry": measured, "HSF_cap": settings.hsf_cap}
    return with_upright_quantities(ColumnArrays(**values), rows)


def _read(table: pd.DataFrame, name: str) -> Any:
    """A quantity's column of a table, in the core's unit, with its default where it is null."""
    column, default = column_name(name), QUANTITIES[name].default
    if DTYPES[name] is np.str_:
        return words(table, column)
    values = numbers(table, column) * table_unit(name)[1]
    if default is not None:
        values[np.isnan(values)] = default
    return values == 1 if DTYPES[name] is np.bool_ else values


class _Dimensions(NamedTuple):
    """What is measured on a shape's outline: out to out, whichever way it was given."""

    H: float = nan
    B: float = nan
    B2: float = nan
    D: float = nan
    D2: float = nan
    D_return: float = nan
    t: float = nan
    t_web: float = nan
    R: float = nan
    root_radius: float = nan


def _dimensions(rows: pd.DataFrame, measured: Mask) -> dict[str, Array]:
    """Each row's overall dimensions and plate sizes, NaN without geometry. Each distinct shape is drawn once."""
    names = _Dimensions._fields + PlateSizes._fields
    table = np.full((len(names), len(rows)), np.nan)
    if measured.any():
        codes, distinct = distinct_rows(rows.loc[measured, [name for name in SHAPE_COLUMNS.values() if name in rows]])
        shapes = map(shape_of, distinct.to_dict("records"))
        table[:, measured] = np.array([_overall_dimensions(shape) + _plates(shape) for shape in shapes], float)[codes].T
    return dict(zip(names, table, strict=True))


def _plates(shape: Shape) -> PlateSizes:
    """The plate sizes of a custom section. A template needs none: its limits are checked on its own dimensions."""
    return plate_sizes(outline(shape)) if shape.section == "custom" else PlateSizes()


def _overall_dimensions(shape: Shape) -> _Dimensions:
    drawn = outline(shape)
    if shape.section == "custom":
        R = drawn.radius + shape.t / 2 if drawn.radius else 0.0
        return _Dimensions(t=shape.t, t_web=shape.t, R=R, root_radius=0.0)
    walls = drawn.walls
    web = next(wall for wall in walls if wall.role == "web")
    flanges = [wall.overall for wall in walls if wall.role == "flange"]
    B, B2 = (*flanges, web.overall)[:2]  # an angle has one flange, and its other leg is the web
    D, D2 = [wall.overall for wall in walls if wall.role == "lip"] or (0.0, 0.0)
    return _Dimensions(
        H=overall_width(drawn, drawn.panel(walls.index(web))),
        B=B,
        B2=B2,
        D=D,
        D2=D2,
        D_return=next((wall.overall for wall in walls if wall.role == "return"), 0.0),
        t=shape.t,
        t_web=web.t,
        R=shape.R if drawn.radius else 0.0,
        root_radius=shape.R if shape.section == "i_section" else 0.0,
    )


def _member_constants(values: dict[str, Any]) -> dict[str, Array]:
    """The steel's constants and the effective length factors, with their usual values where none is given."""
    usual: dict[str, Any] = {"E": DEFAULT_E, "nu": DEFAULT_NU}
    usual.update(zip(LENGTH_FACTORS, length_factors_of(values["ends"]), strict=True))
    return {name: np.where(np.isnan(values[name]), value, values[name]) for name, value in usual.items()}


def _hole_sizes(values: dict[str, Any], perforated: Mask) -> dict[str, Any]:
    """The width, length, spacing, count and shape of each column's holes.

    A lone hole has a spacing of L. Holes of unknown width have no sizes at all.
    """
    count = hole_count(values["L"], values["hole_spacing"])
    sizes = {
        "hole_width": values["hole_width"],
        "hole_length": values["hole_length"],
        "hole_spacing": np.where(count > 1, values["hole_spacing"], values["L"]),
        "hole_count": count,
    }
    known = {name: np.where(values["hole_width"] > 0, size, np.nan) for name, size in sizes.items()}
    return known | {"hole_shape": np.where(perforated, values["hole_shape"], "")}


def _holed_flats(rows: pd.DataFrame, measured: Mask, perforated: Mask) -> dict[str, Any]:
    """Where the holes are; and for flats that are named by number, their width."""
    walls = words(rows, "hole_wall")
    width = np.full(len(rows), np.nan)
    location = np.where(walls == "", words(rows, "hole_location", "web"), "other").astype("U7")
    walls = np.where((walls == "") & (location == "web") & (words(rows, "section") == "sigma"), SET_BACK_FLAT, walls)
    named = measured & perforated & (walls != "")
    if named.any():
        shapes = rows.loc[named, [name for name in SHAPE_COLUMNS.values() if name in rows]]
        codes, distinct = distinct_rows(shapes.assign(hole_wall=walls[named]))
        found = [_flats(shape_of(row), walls_of(row["hole_wall"])) for row in distinct.to_dict("records")]
        location[named], width[named] = (np.array(values)[codes] for values in zip(*found, strict=True))
    return {"hole_location": np.where(perforated, location, ""), "hole_wall_width": width}


def _flats(shape: Shape, flats: tuple[int, ...]) -> tuple[str, float]:
    """What `hole_location` would call these flats, and their mean width. Neither depends on the hole's size."""
    drawn = outline(shape)
    cuts = openings(drawn, Holes(shape="circular", width=1, length=1, wall=tuple(set(flats))))
    holed, location = [cut.wall for cut in cuts], "other"
    for name in HOLE_LOCATIONS:
        if holed == [drawn.walls.index(wall) for wall in holed_walls(drawn, name)]:
            location = name
    return location, sum(cut.clear_width for cut in cuts) / len(cuts)


def _rows_of_holes(rows: pd.DataFrame, values: dict[str, Any], measured: Mask) -> dict[str, Array]:
    """The count, the gauge and the centre of rows that stand side by side, whichever way they were given."""
    across = values["holes_across"].copy()
    offset = values["hole_offset"].copy()
    gauge = np.full(len(rows), np.inf)
    several = ((across > 1) | (words(rows, HOLE_COLUMNS["offsets"]) != "")) & (values["hole_width"] > 0)
    # Without a section to place them in, listed rows count as if they were all in one flat.
    listed = np.char.count(words(rows, HOLE_COLUMNS["offsets"]), ";") + 1
    across[several] = np.maximum(across, listed)[several]
    gauge[several] = values["hole_gauge"][several]
    drawn = several & measured
    if drawn.any():
        columns = [name for name in (*SHAPE_COLUMNS.values(), *HOLE_COLUMNS.values()) if name in rows]
        codes, layouts = distinct_rows(rows.loc[drawn, columns])
        found = np.array([_hole_row_layout(row) for row in layouts.to_dict("records")])
        across[drawn], gauge[drawn], offset[drawn] = found[codes].T
    return {"holes_across": across, "hole_gauge": gauge, "hole_offset": offset}


def _hole_row_layout(row: Row) -> tuple[float, float, float]:
    """The most rows in a flat, their least gauge, and the offset of their centre in the flat where it is greatest."""
    holes = holes_of(row)
    assert holes is not None
    cuts = openings(outline(shape_of(row)), holes)
    centres = [round(fmean(cut.offset for cut in flat), 9) for flat in by_flat(cuts)]
    return max(map(len, by_flat(cuts))), least_gauge(cuts), max(centres, key=abs)


def _absent_modes(values: dict[str, Any], buckling: pd.DataFrame) -> dict[str, Array]:
    """The loads of the modes that a section lacks, or that coincide with another.

    A null distortional load is infinite where the section has no such mode, and unknown elsewhere.
    """
    no_mode = words(buckling, "distortional_rule") == "none"
    loads = {name: np.where(no_mode, np.inf, values[name]) for name, q in SOLVED.items() if q.distortional}
    # A plain angle's local and torsional modes are one, so a user's own local load stands for both.
    own = (values["section"] == "plain_angle") & (words(buckling, "local_rule") == "user")
    loads["Pcr_torsional"] = np.where(own, values["Pcrl"], values["Pcr_torsional"])
    return loads
