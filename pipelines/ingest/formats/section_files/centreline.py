"""What each reader of a section's file returns, and how it refuses a file."""

from __future__ import annotations

from dataclasses import dataclass, field

from dsmcore.sections.section import SectionError
from pipelines.units import UNITS

MM_PER_UNIT = UNITS["length"] | {"dm": 100.0, "µm": 1e-3, "mil": 0.0254, "yd": 914.4}
"""The units that a drawing's header may state."""


@dataclass
class Centreline:
    """A section as its file gives it, in the file's own unit.

    Attributes:
        points: The x and y of the centreline's points, in order.
        t: The thickness, if the file has one.
        notes: What was assumed or left out. Each follows the file's name in a sentence.
        warnings: Likewise, for what the user should check.
        unit: The unit that the file states, if any.
        likely_unit: The unit that its numbers suggest, if it states none.
    """

    points: list[tuple[float, float]]
    t: float | None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unit: str | None = None
    likely_unit: str | None = None


def section_file_error(message: str) -> SectionError:
    """The error for a file that cannot be used. The caller puts the file's name before the message."""
    return SectionError(message, "section_file")


def place(point: tuple[float, ...]) -> str:
    """A point as a message shows it, such as (50, 15)."""
    return f"({round(point[0], 3) + 0.0:g}, {round(point[1], 3) + 0.0:g})"
