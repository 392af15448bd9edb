"""Choose the reader of a section's file, and bring what it finds to mm."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import Shape
from pipelines.ingest.formats.section_files.centreline import MM_PER_UNIT, Centreline, section_file_error

# A drawing whose header gives it a size outside these ranges, in mm, probably states the wrong unit.
_POSSIBLE_SIZE, _USUAL_SIZE = (5, 5000), (20, 1000)


@dataclass(frozen=True)
class SectionFile:
    """A section as read from its file, in mm.

    Attributes:
        outline: The centreline's points.
        t: The thickness, if the file has one.
        notes: What was assumed or left out.
        warnings: What the user should check.
    """

    outline: tuple[tuple[float, float], ...]
    t: float | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_section_file(path: Path, unit: str | None = None, part: str | None = None) -> SectionFile:
    """Read a CUFSM `.mat` model or a `.dxf` drawing. `unit` and `part` are section_file_unit and section_file_part.

    Raises `SectionError` for a file that cannot be read or used. Whether the points make an open section is left to
    `outline`, since that depends on the thickness.
    """
    path = Path(path)
    if unit is not None and unit not in MM_PER_UNIT:
        raise SectionError(f"section_file_unit is {unit!r}, and must be mm, cm, m, in or ft", "section_file_unit")
    try:
        line = _read_centreline(path, unit, part)
    except SectionError as error:
        raise section_file_error(f"{path.name} {error}") from None
    except OSError as error:
        raise section_file_error(f"{path.name} cannot be read: {error.strerror}") from None
    scale = MM_PER_UNIT[_choose_unit(path, line, unit)]
    t = None if line.t is None else line.t * scale
    try:
        shape = Shape(
            section="custom", t=1.0 if t is None else t, outline=tuple((x * scale, y * scale) for x, y in line.points)
        )
    except SectionError as error:
        raise section_file_error(f"in {path.name}, {error}") from None
    notes, warnings = (tuple(f"{path.name} {text}" for text in texts) for texts in (line.notes, line.warnings))
    return SectionFile(shape.outline or (), t, notes, warnings)


def _choose_unit(path: Path, line: Centreline, given: str | None) -> str:
    """The unit that the user gives, or else the file's own. Adds to the line's notes which it is."""
    if given is not None:
        apparent = line.unit or line.likely_unit or given
        if apparent != given:
            chosen, other = _unit_name(given), _unit_name(apparent)
            line.notes.append(f"is read in {chosen}, as section_file_unit says, though it looks to be in {other}")
        return given
    if line.unit is None:
        hint = f" (its modulus suggests {_unit_name(line.likely_unit)})" if line.likely_unit else ""
        raise SectionError(f"{path.name} does not state its unit: give section_file_unit{hint}", "section_file_unit")
    size = max(math.dist(point, line.points[0]) for point in line.points) * MM_PER_UNIT[line.unit]
    doubt = f"is in {_unit_name(line.unit)} by its header, which makes the section {size:,.0f} mm across"
    if not _POSSIBLE_SIZE[0] <= size <= _POSSIBLE_SIZE[1]:
        raise SectionError(f"{path.name} {doubt}: give section_file_unit", "section_file_unit")
    if not _USUAL_SIZE[0] <= size <= _USUAL_SIZE[1]:
        line.warnings.append(f"{doubt}. Give section_file_unit, to correct or to confirm that")
    line.notes.append(
        f"is read in {_unit_name(line.unit)}, as its header says: if that is wrong, give section_file_unit"
    )
    return line.unit


def _unit_name(unit: str) -> str:
    return "inches" if unit == "in" else unit


def _read_centreline(path: Path, unit: str | None, part: str | None) -> Centreline:
    kind = path.suffix.lower()
    if kind not in (".mat", ".dxf"):
        raise section_file_error("is neither a CUFSM model (.mat) nor a drawing (.dxf)")
    if not path.is_file():
        raise section_file_error(f"is not a file in {path.parent}")
    # Each library takes a good part of a second to load.
    if kind == ".mat":
        from pipelines.ingest.formats.section_files.cufsm import read_model

        return read_model(path)
    from pipelines.ingest.formats.section_files.drawing import read_drawing

    return read_drawing(path, unit, part)
