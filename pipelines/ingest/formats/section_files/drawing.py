"""Which figure of a drawing is the section. Where that is not clear, the drawing is refused and the user chooses."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

import numpy as np
import shapely

from pipelines.ingest.formats.section_files import contour
from pipelines.ingest.formats.section_files.centreline import MM_PER_UNIT, Centreline, place, section_file_error
from pipelines.ingest.formats.section_files.dxf import Drawing, Polyline, read_dxf
from pipelines.ingest.formats.section_files.figures import NEAR, Chain, Figure, chains_of, figures_of, is_axis

GAP_MM = 0.05
"""Ends that are closer than this are joined."""

_SECTION_KINDS = ("an open line", "a contour")
_MOST_LISTED = 8


def read_drawing(path: Path, unit: str | None = None, part: str | None = None) -> Centreline:
    """The section of a DXF drawing, drawn as its centreline or as the contour of its steel.

    `unit` overrides the drawing's own. `part` is the user's choice: a layer, a block, or the number of a candidate.
    """
    drawing = read_dxf(path)
    if not drawing.curves:
        unread = f", only {_list_counts(drawing.unread)}. Explode that into lines" if drawing.unread else ""
        raise section_file_error(f"has no lines in its model space{unread}")
    extent = np.ptp(np.concatenate([curve.points for curve in drawing.curves]), axis=0).max()
    gap = max(min(GAP_MM / MM_PER_UNIT[unit or drawing.unit or "mm"], 5e-4 * extent), 1e-9)
    curves, number = _chosen_curves(drawing, part)
    figures = figures_of(chains_of(curves, gap), gap)
    figure = _the_section(figures, Counter() if part else drawing.unread, number)
    section = _only_chain(figure)
    _require_nothing_goes_on(section, [other for other in figures if other is not figure])
    found = _from_contour(section) if section.line.is_closed else _from_centreline(section)
    found.unit = drawing.unit

    used = {id(curve) for curve in section.curves}
    left_out = [curve for curve in drawing.curves if id(curve) not in used]
    if len(used) > 1 or section.line.is_closed:
        found.notes.append(f"has its flats counted from the end at {place(found.points[0])}")
    if left_out or drawing.unread:
        counts = _list_counts(Counter(curve.type for curve in left_out) + drawing.unread)
        found.notes.append(f"has its section as {figure.describe()}. The rest is left out: {counts}")
    chosen = {id(curve) for curve in curves}
    touching = [curve for curve in left_out if id(curve) not in chosen and _may_be_part(curve, section, gap)]
    if touching:
        found.warnings.append(
            f"has lines that touch the section, and that section_file_part leaves out ({len(touching):,}), such as a "
            f"{touching[0].type} from {place(touching[0].points[0])}. Check that they are not steel"
        )
    return found


def _list_counts(counts: Counter[str]) -> str:
    """Counts of entities as a message gives them, such as "3 LINE, 1 HATCH"."""
    return ", ".join(f"{count:,} {type}" for type, count in counts.items())


def _chosen_curves(drawing: Drawing, part: str | None) -> tuple[list[Polyline], int | None]:
    """The curves of the layer or block that `part` names, or else all curves and the number that it gives."""
    if not part:
        return drawing.curves, None
    name = part.casefold()
    named = [curve for curve in drawing.curves if name in map(str.casefold, (curve.layer, *curve.blocks))]
    if named:
        return named, None
    digits = name.removeprefix("figure").strip()
    if digits.isdecimal() and len(digits) < 6:
        return drawing.curves, int(digits)
    names = list(dict.fromkeys(name for curve in drawing.curves for name in (curve.layer, *curve.blocks)))
    listed = ", ".join(repr(name[:40]) for name in names[:20])
    raise section_file_error(
        f"has no lines on a layer or in a block {part[:40]!r}: set section_file_part to one of {listed}"
    )


def _the_section(figures: list[Figure], unread: Counter[str], number: int | None) -> Figure:
    """The figure that the user chose by its number, or else the only one that could be the section."""
    candidates = _without_frames([figure for figure in figures if figure.kind != "a straight line"])
    if not candidates:
        raise section_file_error("has no line with a fold in it: check that the ends of the section's lines meet")
    if number is not None and 1 <= number <= len(candidates):
        return candidates[number - 1]
    main, *others = candidates
    could_be_a_leader = main.kind == "an open line" and main.chains[0].piece_count <= 3
    rivals = [other for other in others if could_be_a_leader or not _is_mark(other, main)]
    if number is None and not rivals and not (could_be_a_leader and unread):
        return main
    if main.kind == "an open line" and not could_be_a_leader:
        _require_nothing_goes_on(main.chains[0], rivals)  # Two halves of a section are no choice to offer.
    listed = [f"figure {k} is {figure.describe()}" for k, figure in enumerate(candidates[:_MOST_LISTED], 1)]
    if len(candidates) > _MOST_LISTED:
        listed.append(f"there are {len(candidates) - _MOST_LISTED:,} shorter ones")
    if unread:
        listed.append(f"it also has {_list_counts(unread)}, which must be exploded to be read")
    raise section_file_error(
        f"does not show which figure is the section: {'; '.join(listed)}. Choose one in the field section_file_part, "
        'by its layer, its block or its number, as in --set "section_file_part=figure 1"'
    )


def _without_frames(figures: list[Figure]) -> list[Figure]:
    """Leave out the sheet's border, which encloses all other figures, with the title block that is joined to it."""
    while len(figures) > 1:
        widest = max(figures, key=lambda figure: figure.size)
        others = [figure for figure in figures if figure is not widest]
        if widest.kind in _SECTION_KINDS:
            break
        enclosed = shapely.union_all(shapely.get_parts(shapely.polygonize([shapely.union_all(widest.lines)])))
        if not all(enclosed.contains(other.lines) for other in others):
            break
        figures = others
    return figures


def _is_mark(figure: Figure, section: Figure) -> bool:
    """Whether a figure is too small beside the section to be another one: an arrowhead, a letter or a centre mark."""
    return figure.size < section.size * (0.1 if figure.kind in _SECTION_KINDS else 0.25)


def _only_chain(figure: Figure) -> Chain:
    """The one chain of a figure. Raises `SectionError` if it has several, or is no contour although it is closed."""
    if len(figure.chains) > 1:
        first, *others = sorted(figure.chains, key=lambda chain: -chain.line.length)
        meeting = shapely.shortest_line(first.line, shapely.MultiLineString([other.line for other in others]))
        raise section_file_error(
            f"has lines that branch or cross at {place(meeting.coords[0])}, and a custom section is one unbranched "
            "line. Delete those that are not steel, or put the section on a layer of its own and name that in "
            "section_file_part"
        )
    if figure.kind == "a closed shape":
        raise section_file_error(
            f"has {figure.describe()}, which is solid or hollow: only thin open sections can be analysed"
        )
    return figure.chains[0]


def _require_nothing_goes_on(section: Chain, others: list[Figure]) -> None:
    """Refuse a line that all but meets an end of the section, since it may be a part that was not joined."""
    near = NEAR * Figure((section,)).size
    for other in others:
        if shapely.dwithin(section.line.boundary, other.lines, near):
            between = shapely.shortest_line(section.line.boundary, other.lines)
            raise section_file_error(
                f"has a gap of {between.length:.2g} between the section's end at {place(between.coords[0])} and "
                "another line. Join it if it is steel. If not, delete it, or name the section's layer in "
                "section_file_part"
            )


def _may_be_part(curve: Polyline, section: Chain, gap: float) -> bool:
    """Whether a curve touches the section, or nearly meets its end, and is neither an axis nor a copy."""
    line = shapely.LineString(curve.points)
    touches = shapely.dwithin(line, section.line, gap)
    goes_on = shapely.dwithin(line, section.line.boundary, NEAR * Figure((section,)).size)
    if not (touches or goes_on) or is_axis(Chain(line, (curve,)), section):
        return False
    return not section.line.buffer(gap).contains(line)


def _from_contour(section: Chain) -> Centreline:
    """The section that is drawn as the contour of its steel."""
    points, t = contour.centreline_of(section.points)
    note = f"is read as the contour of the steel, which is {t:.4g} thick in the drawing's unit"
    return Centreline([(x, y) for x, y in points.tolist()], t, [note])


def _from_centreline(section: Chain) -> Centreline:
    """The section that is drawn as its centreline. A polyline's width, if it has one, is the thickness."""
    points = section.points
    opening = float(np.hypot(*(points[-1] - points[0])))
    if contour.is_thin(points) and opening < 3 * contour.mean_thickness(points):
        raise section_file_error(f"has a contour with a gap of {opening:.2g} at {place(points[0])}: close it")
    widths = [width for curve in section.curves for width in curve.widths]
    if max(widths) - min(widths) > 1e-3 * max(widths):
        raise section_file_error(
            f"has widths from {min(widths):g} to {max(widths):g}, and a custom section has one thickness"
        )
    if any(curve.type == "SPLINE" for curve in section.curves):  # A spline has many points along its flats.
        points = np.array(section.line.simplify(1e-5 * section.line.length).coords)
    return Centreline([(x, y) for x, y in points.tolist()], widths[0] or None)
