"""The lines of a DXF drawing, whichever entities and blocks hold them, as points in one plane."""

from __future__ import annotations

import cmath
import itertools
import logging
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.filemanagement import readfile
from numpy.typing import NDArray

from dsmcore.sections.section import SectionError
from pipelines.ingest.formats.section_files.centreline import section_file_error

MAX_DRAWING_BYTES = 5_000_000
MAX_DRAWING_POINTS = 100_000
MAX_BLOCK_DEPTH = 20

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 9: "mil", 10: "yd", 13: "µm", 14: "dm"}  # By $INSUNITS.
_CHORD_ANGLE = math.radians(15)
_SPLINE_FRAME_VERTEX = 16  # The flag of a vertex that only steers a fitted polyline.
# These may hold steel, but not as lines that can be read. All other entities are annotation.
_UNREAD_TYPES = {"HATCH", "REGION", "3DSOLID", "BODY", "3DFACE", "MESH", "MLINE", "TRACE", "ACAD_PROXY_ENTITY"}

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@dataclass(frozen=True)
class Polyline:
    """One entity as a run of points. An arc or a spline is given by its chords.

    Attributes:
        points: A row for each point.
        type: The entity's type, such as LINE.
        layer: The layer that it shows on.
        blocks: The blocks that hold it, from the outermost in.
        widths: The least and the greatest width of a polyline. 0 for a plain line.
    """

    points: NDArray[np.float64]
    type: str
    layer: str
    blocks: tuple[str, ...] = ()
    widths: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True)
class Drawing:
    """The model space of a drawing. `unread` counts, by type, the entities that may hold steel and give no curve."""

    curves: list[Polyline]
    unread: Counter[str]
    unit: str | None


def read_dxf(path: Path) -> Drawing:
    """Read a drawing's curves, with x and y in their own plane. Raises `SectionError` if that cannot be done."""
    if path.stat().st_size > MAX_DRAWING_BYTES:
        raise section_file_error(f"is over {MAX_DRAWING_BYTES // 10**6} MB: export the section alone")
    collector = _Collector()
    try:
        with np.errstate(all="ignore"):  # Points that are not finite are refused below.
            document = readfile(path)
            curves = list(collector.curves_in(document.modelspace(), ()))
        states_unit = document.loaded_dxfversion != "AC1009"  # Version R12 has no unit, and ezdxf supplies one.
        unit = _UNITS.get(document.header.get("$INSUNITS", 0)) if states_unit else None
    except (SectionError, PermissionError):
        raise
    except Exception:  # ezdxf meets a damaged file with errors of almost any kind.
        raise section_file_error("is no DXF drawing, or is damaged: export it again") from None
    for curve in curves:
        if not (np.abs([*curve.points.flat, *curve.widths]) < 1e9).all():
            raise section_file_error(f"has a {curve.type} with a value that is not finite, or is beyond 10⁹")
    return Drawing(_in_their_plane(curves), collector.unread, unit)


class _Collector:
    """Walks a drawing's entities and blocks, within the limits."""

    def __init__(self) -> None:
        self.unread: Counter[str] = Counter()
        self._size = 0

    def curves_in(self, entities: Iterable[Any], blocks: tuple[str, ...]) -> Iterator[Polyline]:
        for entity in entities:
            self._count_toward_limit(1)
            type = entity.dxftype()
            if type == "INSERT":
                yield from self._inserted(entity, blocks)
            elif type in _UNREAD_TYPES or type.endswith("SURFACE") or _is_mesh(entity):
                self.unread[type] += 1
            else:
                points, widths = _points_and_widths(entity)
                self._count_toward_limit(len(points))
                if len(points) > 1:
                    yield Polyline(np.array([tuple(point) for point in points]), type, entity.dxf.layer, blocks, widths)

    def _inserted(self, insert: Any, blocks: tuple[str, ...]) -> Iterator[Polyline]:
        """The curves of a block, moved to where it is inserted. Those on layer 0 take the layer of the insertion."""
        if len(blocks) >= MAX_BLOCK_DEPTH:
            raise section_file_error(f"has blocks nested over {MAX_BLOCK_DEPTH} deep: explode them")
        block = insert.block()
        if block is None or block.block_record.is_xref:
            self.unread["external block"] += 1
            return
        self._count_toward_limit(max(insert.mcount, insert.dxf.row_count * insert.dxf.column_count))
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            matrix = np.array(list(copy.matrix44().rows()))
            scale = math.sqrt(abs(copy.dxf.xscale * copy.dxf.yscale))
            for curve in self.curves_in(block, (*blocks, insert.dxf.name)):
                yield replace(
                    curve,
                    points=curve.points @ matrix[:3, :3] + matrix[3, :3],
                    layer=insert.dxf.layer if curve.layer == "0" else curve.layer,
                    widths=(curve.widths[0] * scale, curve.widths[1] * scale),
                )

    def _count_toward_limit(self, count: int) -> None:
        self._size += count
        if self._size > MAX_DRAWING_POINTS:
            raise section_file_error(f"has over {MAX_DRAWING_POINTS:,} entities and points: export the section alone")


def _is_mesh(entity: Any) -> bool:
    return entity.dxftype() == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)


def _points_and_widths(entity: Any) -> tuple[list[Any], tuple[float, float]]:
    """An entity's points in the world's coordinates, and its least and greatest width. Annotation has no points."""
    type, attributes = entity.dxftype(), entity.dxf
    points = []
    if type in ("LWPOLYLINE", "POLYLINE"):
        return _polyline(entity)
    if type == "LINE":
        points = [attributes.start, attributes.end]
    elif type == "CIRCLE":
        points = list(entity.vertices(np.degrees(_arc_angles(0, math.tau))))
    elif type == "ARC":
        start = math.radians(attributes.start_angle)
        end = math.radians(attributes.end_angle)
        points = list(entity.vertices(np.degrees(_arc_angles(start, end))))
    elif type == "ELLIPSE":
        points = list(entity.vertices(_arc_angles(attributes.start_param, attributes.end_param)))
    elif type == "SPLINE":
        points = _spline(entity)
    return points, (0.0, 0.0)


def _chord_count(turn: float) -> int:
    return max(3, math.ceil(abs(turn) / _CHORD_ANGLE - 1e-9))


def _arc_angles(start: float, end: float) -> NDArray[np.float64]:
    """The angles of an arc's chord points, counter-clockwise from start to end."""
    turn = (end - start) % math.tau
    if turn < 1e-9 and end != start:
        turn = math.tau
    return start + np.linspace(0, turn, _chord_count(turn) + 1)


def _spline(entity: Any) -> list[Any]:
    """Points at a spline's knots, and at six equal steps between each two."""
    if max(len(entity.control_points), len(entity.fit_points)) > 1000 or not 1 <= entity.dxf.degree <= 10:
        raise section_file_error(
            "has a spline of over 1,000 points, or of a degree over 10: convert it to lines and arcs"
        )
    spline = entity.construction_tool()
    knots = np.unique(spline.knots()[spline.degree : spline.count + 1])
    steps = [np.linspace(start, end, 6, endpoint=False) for start, end in itertools.pairwise(knots)]
    return list(spline.points(np.concatenate([*steps, knots[-1:]]).tolist()))


def _polyline(entity: Any) -> tuple[list[Any], tuple[float, float]]:
    """A polyline's points in the world's coordinates, with its arcs as chords, and its least and greatest width."""
    attributes = entity.dxf
    if entity.dxftype() == "LWPOLYLINE":
        rows = entity.get_points("xyseb")
        corners = [complex(x, y) for x, y, *_ in rows]
        bulges = [row[4] for row in rows]
        widths = [(start or attributes.const_width, end or attributes.const_width) for _, _, start, end, _ in rows]
        elevation = attributes.elevation
    else:
        vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME_VERTEX]
        if entity.is_3d_polyline:
            points = [vertex.location for vertex in vertices]
            return (points + points[:1] if entity.is_closed else points), (0.0, 0.0)
        corners = [complex(vertex.location.x, vertex.location.y) for vertex in vertices]
        bulges = [vertex.bulge for vertex in vertices]
        widths = [
            (vertex.start_width or attributes.default_start_width, vertex.end_width or attributes.default_end_width)
            for vertex in vertices
        ]
        elevation = attributes.elevation.z
    if len(corners) < 2:
        return [], (0.0, 0.0)
    if entity.is_closed:
        corners.append(corners[0])
    chords = corners[:1]
    for (start, end), bulge in zip(itertools.pairwise(corners), bulges, strict=False):
        chords += [*_points_on_bulge(start, end, bulge), end]
    drawn_widths = [float(width) for pair in widths[: len(corners) - 1] for width in pair]
    in_world = entity.ocs().points_to_wcs((point.real, point.imag, elevation) for point in chords)
    return list(in_world), (min(drawn_widths), max(drawn_widths))


def _points_on_bulge(start: complex, end: complex, bulge: float) -> list[complex]:
    """The chord points between two vertices of a polyline. `bulge` is the tangent of a quarter of the arc's turn."""
    turn = 4 * math.atan(bulge)
    if abs(turn) <= 1e-4:
        return []
    if not abs(turn) < math.tau - 1e-4:
        raise section_file_error("has a polyline with an arc that is a whole circle: draw it as two arcs")
    centre = (start * cmath.rect(1, turn) - end) / (cmath.rect(1, turn) - 1)
    count = _chord_count(turn)
    return [centre + (start - centre) * cmath.rect(1, turn * k / count) for k in range(1, count)]


def _in_their_plane(curves: list[Polyline]) -> list[Polyline]:
    """The curves with two coordinates to a point: x and y, unless they are drawn in another plane."""
    if not curves:
        return []
    points = np.concatenate([curve.points for curve in curves])
    tolerance = 1e-5 * np.ptp(points, axis=0).max()
    spans = np.array([np.ptp(curve.points, axis=0) for curve in curves])
    is_level = spans[:, 2] <= tolerance
    is_upright = spans[:, :2].max(axis=1) <= tolerance
    axes = np.eye(3)
    if not is_level.all():
        centred = points - points.mean(axis=0)
        principal_axes = np.linalg.eigh(centred.T @ centred).eigenvectors[:, ::-1]
        if np.ptp(centred @ principal_axes[:, 2]) <= tolerance:
            axes = principal_axes
        elif not (is_level | is_upright).all():  # The wire frame of a member that stands upright is seen from above.
            raise section_file_error("has lines that are not in one plane: export the cross-section alone")
    return [replace(curve, points=curve.points @ axes[:, :2]) for curve in curves]
