"""The centreline and the thickness of a CUFSM model.

A row of `node` is its number, x, z, four freedoms that are 1 where free, and a stress. A row of `elem` is its number,
two nodes, a thickness and a material. A row of `prop` is a material's number, Ex, Ey, νx, νy and G.
"""

from __future__ import annotations

from collections import defaultdict
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dsmcore.sections.shape import MAX_POINTS
from pipelines.ingest.formats.section_files.centreline import Centreline, section_file_error
from pipelines.ingest.formats.section_files.matlab import read_tables

Matrix = NDArray[np.float64]

_COLUMNS = {"node": 8, "elem": 5, "prop": 6}
_RESTRAINTS = ("springs", "constraints")
_ALIKE = 1e-3
_STEEL_MODULI = {"in": (25e3, 32e3), "mm": (170e3, 220e3)}


def read_model(path: Path) -> Centreline:
    """The centreline of a CUFSM model. Raises `SectionError` for a model that is more than one plain section."""
    tables = read_tables(path, (*_COLUMNS, *_RESTRAINTS))
    for name, columns in _COLUMNS.items():
        if name not in tables or not len(tables[name]) or tables[name].shape[1] != columns:
            raise section_file_error(f"is no CUFSM model: it has no table {name} of {columns} columns")
        if len(tables[name]) > MAX_POINTS:
            raise section_file_error(f"has {len(tables[name]):,} rows in {name}, and the limit is {MAX_POINTS}")
        if not (np.abs(tables[name]) < 1e15).all():
            raise section_file_error(f"has a value in {name} that is no finite number")
    node, elem, prop = (tables[name] for name in _COLUMNS)
    for name in _RESTRAINTS:
        if name in tables and (tables[name] != 0).any():
            raise section_file_error(
                f"has {name}, which are not modelled here: remove them, or give the row its own loads"
            )
    held = (node[:, 3:7] != 1).any(axis=1)
    if held.any():
        raise section_file_error(
            f"holds node {node[held][0, 0]:g} against moving: free it, or give the row its own loads"
        )
    if _varies(node[:, 7]) or node[0, 7] < 0:
        raise section_file_error(
            f"has stresses from {_range_text(node[:, 7])}, and a column is in uniform compression: load it so"
        )
    if _varies(elem[:, 3]):
        raise section_file_error(
            f"has thicknesses from {_range_text(elem[:, 3])}, and a custom section has one thickness"
        )
    E, nu = _material(prop, elem)
    guess = next((unit for unit, (low, high) in _STEEL_MODULI.items() if low <= E <= high), None)
    note = f"gives the section alone: the steel (there E = {E:g}, ν = {nu:g}), length and ends are the table's"
    return Centreline(
        [(x, z) for x, z in node[_node_order(node, elem), 1:3].tolist()], float(elem[0, 3]), [note], likely_unit=guess
    )


def _varies(values: Matrix) -> bool:
    """Whether the values, or those in any column of a matrix, differ by more than `_ALIKE` of the largest."""
    return bool((np.ptp(values, axis=0) > _ALIKE * np.abs(values).max(axis=0)).any())


def _range_text(values: Matrix) -> str:
    return f"{values.min():g} to {values.max():g}"


def _material(prop: Matrix, elem: Matrix) -> tuple[float, float]:
    """E and ν of the one isotropic material."""
    unknown = ~np.isin(elem[:, 4], prop[:, 0])
    if unknown.any():
        raise section_file_error(f"gives element {elem[unknown][0, 0]:g} a material that it does not define")
    used = prop[np.isin(prop[:, 0], elem[:, 4]), 1:]
    if _varies(used):
        raise section_file_error("has several materials, and a custom section has one")
    E, _, nu, _, G = used[0].tolist()
    if _varies(used[0, :2]) or _varies(used[0, 2:4]) or abs(2 * G * (1 + nu) - E) > 0.05 * abs(E):
        raise section_file_error("has an orthotropic material, and a custom section is isotropic")
    return E, nu


def _node_order(node: Matrix, elem: Matrix) -> list[int]:
    """The rows of `node` from one free edge to the other, starting at the edge that is listed first."""
    row_of = {number: row for row, number in enumerate(node[:, 0].tolist())}
    if len(row_of) < len(node):
        raise section_file_error("gives two nodes the same number")
    neighbours = defaultdict[int, list[int]](list)
    for number, i, j in elem[:, :3].tolist():
        if i not in row_of or j not in row_of or i == j:
            raise section_file_error(f"has an element {number:g} that does not join two of its nodes")
        neighbours[row_of[i]].append(row_of[j])
        neighbours[row_of[j]].append(row_of[i])
    if len(elem) >= len(neighbours):
        raise section_file_error("has a closed cell: only open sections can be analysed")
    for row, others in neighbours.items():
        if len(others) > 2:
            raise section_file_error(f"branches at node {node[row, 0]:g}, and a custom section is one unbranched line")
    path = [min(row for row, others in neighbours.items() if len(others) == 1)]
    while onward := [row for row in neighbours[path[-1]] if row not in path[-2:]]:
        path += onward
    if len(path) < len(node):
        raise section_file_error(f"is in several pieces: no elements lead to node {np.delete(node[:, 0], path)[0]:g}")
    return path
