"""The centreline and the thickness of an open section, from the contour of its steel.

The contour is cut at the section's two free edges, which leaves the two faces of the sheet. Each point on the outside
of a bend is then paired with the nearest point of the other face, and the centreline runs midway between them.
"""

from __future__ import annotations

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from pipelines.ingest.formats.section_files.centreline import section_file_error

Points = NDArray[np.float64]

_LONGEST_EDGE = 1.75  # Of the contour round a free edge, in thicknesses. A square edge has 1, and a round one π/2.
_EDGE_TURN_ERROR = math.radians(20)  # How far its turn may be from a half turn.
_THICKNESS_ERROR = 0.03
_AREA_ERROR = 0.01


def is_thin(ring: Points) -> bool:
    """Whether a closed line encloses a strip over 15 times as long as it is thick, as a sheet's contour does."""
    if len(ring) < 5:
        return False
    steel = shapely.Polygon(ring)
    return 0 < mean_thickness(ring) < steel.length / 2 / 15


def mean_thickness(ring: Points) -> float:
    """Twice the area over the perimeter, which is a little less than a thin strip's thickness."""
    steel = shapely.Polygon(ring)
    return float(2 * steel.area / steel.length)


def centreline_of(ring: Points) -> tuple[Points, float]:
    """The centreline's points and the thickness. Raises `SectionError` for the contour of any other kind of section."""
    steel = shapely.Polygon(ring)
    if not steel.is_valid:
        raise section_file_error(
            "has a contour that crosses or touches itself: draw a hem with a gap, or give the centreline"
        )
    rough_t = mean_thickness(ring)
    steel = shapely.orient_polygons(steel.simplify(1e-4 * rough_t))
    points = np.array(steel.exterior.coords)[:-1]
    turns = _turns(points)
    edges = _free_edges(points, turns, rough_t)
    if len(edges) != 2:
        raise section_file_error(
            f"has a contour with {len(edges)} free edges, and a sheet of one thickness has two. "
            "Use a template such as i_section, or give the row its own loads"
        )
    first, second = sorted(edges, key=lambda edge: np.hypot(*(points[edge] - ring[0]).T).min())
    front = _run(first[-1], second[0], len(points))
    back = _run(second[-1], first[0], len(points))[::-1]
    if min(len(front), len(back)) < 2:
        raise section_file_error("has a contour that is not that of a thin sheet: give the centreline")
    faces = shapely.LineString(points[front]), shapely.LineString(points[back])
    samples = shapely.line_interpolate_point(faces[0], np.linspace(0, 1, 201), normalized=True)
    t = float(np.median(shapely.distance(samples, faces[1])))
    outside_of_bends = [points[face[1:-1]][turns[face[1:-1]] > 0] for face in (front, back)]
    centre = np.array([_end(points[first], t), *_midpoints(outside_of_bends, faces), _end(points[second], t)])
    _require_match(centre, t, steel)
    return centre, float(f"{t:.6g}")


def _turns(points: Points) -> NDArray[np.float64]:
    """The turn at each corner of a ring, in radians. A counter-clockwise ring is convex where it is positive."""
    corners = points[:, 0] + 1j * points[:, 1]
    return np.angle((np.roll(corners, -1) - corners) * np.conj(corners - np.roll(corners, 1)))


def _run(start: int, end: int, count: int) -> NDArray[np.intp]:
    """The positions from start to end, both included, round a ring of `count` points."""
    return (start + np.arange((end - start) % count + 1)) % count


def _free_edges(points: Points, turns: NDArray[np.float64], t: float) -> list[NDArray[np.intp]]:
    """The runs of points in which the contour makes a half turn within about one thickness."""
    count = len(points)
    lengths = np.hypot(*(np.roll(points, -1, axis=0) - points).T)
    along = np.concatenate([[0], np.cumsum(np.tile(lengths, 2))])
    turned = np.concatenate([[0], np.cumsum(np.tile(turns, 2))])
    found = []
    for start in range(count):
        beyond = min(int(np.searchsorted(along, along[start] + _LONGEST_EDGE * t, "right")), start + count)
        errors = np.abs(turned[start + 1 : beyond + 1] - turned[start] - math.pi)
        if errors.min() < _EDGE_TURN_ERROR:
            found.append((errors.min(), start, start + int(errors.argmin())))
    edges, taken = [], np.zeros(count, bool)
    for _, start, end in sorted(found):
        run = _run(start, end, count)
        if not taken[run].any():
            taken[run] = True
            edges.append(run)
    return edges


def _end(edge: Points, t: float) -> Points:
    """The centreline's end at a free edge. A round edge is replaced by a square one of the same area."""
    middle, across = (edge[0] + edge[-1]) / 2, edge[-1] - edge[0]
    if len(edge) < 3:
        return middle
    outward = np.array([across[1], -across[0]]) / np.hypot(*across)
    return middle + outward * shapely.Polygon(edge).area / t


def _midpoints(points_of_faces: list[Points], faces: tuple[shapely.LineString, shapely.LineString]) -> Points:
    """The points midway between these points of each face and the other face, in order along the sheet."""
    pairs = [
        shapely.get_coordinates(shapely.shortest_line(shapely.points(points), other)).reshape(-1, 2, 2)
        for points, other in zip(points_of_faces, faces[::-1], strict=True)
    ]
    on_front, on_back = np.concatenate([pairs[0], pairs[1][:, ::-1]]).transpose(1, 0, 2)
    along = shapely.line_locate_point(faces[0], shapely.points(on_front))
    along += shapely.line_locate_point(faces[1], shapely.points(on_back))
    return ((on_front + on_back) / 2)[np.argsort(along, kind="stable")]


def _require_match(centre: Points, t: float, steel: shapely.Polygon) -> None:
    """Refuse a centreline that, at this thickness, does not give the contour back."""
    is_flat = np.hypot(*np.diff(centre, axis=0).T) > 3 * t
    shares = np.array([0.25, 0.5, 0.75])[:, None, None]
    on_flats = (shares * centre[:-1][is_flat] + (1 - shares) * centre[1:][is_flat]).reshape(-1, 2)
    thicknesses = np.append(2 * shapely.distance(shapely.points(on_flats), steel.exterior), t)
    if np.ptp(thicknesses) > 2 * _THICKNESS_ERROR * t:
        raise section_file_error(
            f"has a contour that is from {thicknesses.min():.3g} to {thicknesses.max():.3g} thick, and a custom "
            "section has one thickness. Give the centreline, or give the row its own loads"
        )
    area = shapely.LineString(centre).length * t
    if not abs(area - steel.area) <= _AREA_ERROR * steel.area:
        raise section_file_error(
            f"has a contour of area {steel.area:.4g}, but a sheet {t:.3g} thick along its middle has {area:.4g}. "
            "Give the centreline, or give the row its own loads"
        )
