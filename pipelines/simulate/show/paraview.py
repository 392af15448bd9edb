"""The deformed column as a VTK unstructured grid (.vtu), which ParaView opens."""

from __future__ import annotations

from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from dsmcore.collapse.analysis import Collapse

_VTK_QUAD = 9


def vtu_file(result: Collapse) -> bytes:
    """The .vtu file of a column, with its state at the peak and at the end of the path.

    The points are those before loading. Warp them by one of the two displacements, which are in mm.
    """
    at_peak, at_end = result.at_peak, result.at_end
    assert at_peak
    assert at_end
    count = len(at_peak.elements)
    states = {"at_peak": at_peak, "at_end": at_end}
    root = ElementTree.Element("VTKFile", type="UnstructuredGrid", version="1.0", byte_order="LittleEndian")
    grid = ElementTree.SubElement(root, "UnstructuredGrid")
    fields = ElementTree.SubElement(grid, "FieldData")
    piece = ElementTree.SubElement(grid, "Piece", NumberOfPoints=str(len(at_peak.nodes)), NumberOfCells=str(count))
    point_data = ElementTree.SubElement(piece, "PointData", Vectors="displacement_at_peak")
    cell_data = ElementTree.SubElement(piece, "CellData", Scalars="plastic_strain_at_peak")
    for label, shape in states.items():
        _add_array(fields, f"load_kN_{label}", np.array([shape.load / 1e3])).set("NumberOfTuples", "1")
        _add_array(point_data, f"displacement_{label}", shape.displacements)
        _add_array(cell_data, f"plastic_strain_{label}", shape.plastic_strain)
    _add_array(ElementTree.SubElement(piece, "Points"), "points", at_peak.nodes)
    cells = ElementTree.SubElement(piece, "Cells")
    _add_array(cells, "connectivity", at_peak.elements.ravel())
    _add_array(cells, "offsets", 4 * np.arange(1, count + 1))
    _add_array(cells, "types", np.full(count, _VTK_QUAD, dtype=np.uint8))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)


def _add_array(parent: ElementTree.Element, name: str, values: NDArray[Any]) -> ElementTree.Element:
    kind = {"f": "Float64", "i": "Int64", "u": "UInt8"}[values.dtype.kind]
    array = ElementTree.SubElement(parent, "DataArray", type=kind, Name=name, format="ascii")
    if values.ndim == 2:
        array.set("NumberOfComponents", str(values.shape[1]))
    array.text = " ".join(f"{value:.9g}" for value in values.ravel().tolist())
    return array
