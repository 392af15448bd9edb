"""A row of equal holes along a column, centred on the flat of the web or of each flange."""

from __future__ import annotations

import math
from dataclasses import dataclass

from dsmcore.sections.outline import Outline, Wall
from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import require_one_of, require_positive

HOLE_SHAPES = ("circular", "rectangular", "slotted")
HOLE_LOCATIONS = ("web", "flanges")


@dataclass(frozen=True, kw_only=True)
class Holes:
    """`width` is across the column and `length` along it. `spacing` is centre to centre, and None for one hole."""

    shape: str
    width: float
    length: float
    spacing: float | None = None
    location: str = "web"

    def __post_init__(self) -> None:
        require_one_of("hole_shape", self.shape, HOLE_SHAPES)
        require_one_of("hole_location", self.location, HOLE_LOCATIONS)
        require_positive("hole_width", self.width)
        require_positive("hole_length", self.length)
        if self.shape == "circular" and not math.isclose(self.width, self.length, rel_tol=1e-6):
            raise SectionError(
                f"a circular hole cannot be {self.width:g} mm wide and {self.length:g} mm long", "hole_length"
            )
        if self.spacing is not None:
            require_positive("hole_spacing", self.spacing)
            if self.spacing <= self.length:
                raise SectionError(
                    f"holes {self.length:g} mm long overlap at a spacing of {self.spacing:g} mm", "hole_spacing"
                )

    def count(self, L: float) -> int:
        """max(1, ⌊L/spacing⌋), where a whole number of spacings is not lost to the rounding of a unit conversion."""
        return 1 if self.spacing is None else max(1, math.floor(L / self.spacing + 1e-9))

    def centres(self, L: float) -> tuple[float, ...]:
        """Distance of each hole from the end of the column. The row is centred on mid-length."""
        n = self.count(L)
        return tuple(L / 2 + (k - (n - 1) / 2) * (self.spacing or 0.0) for k in range(n))


def holed_walls(outline: Outline, location: str) -> tuple[Wall, ...]:
    """The walls that holes at this location pierce."""
    role = "web" if location == "web" else "flange"
    return tuple(wall for wall in outline.walls if wall.role == role)


def require_fit(outline: Outline, holes: Holes, L: float) -> None:
    """Refuse holes that their wall or their column cannot hold."""
    junctions = {point for wall in outline.walls for point in (wall.points[0], wall.points[-1])}
    for wall in holed_walls(outline, holes.location):
        if junctions.intersection(wall.points[1:-1]):
            raise SectionError("a hole at the middle of this flange would cut it from the web", "hole_location")
        if holes.width >= outline.clear_width(wall):
            raise SectionError(
                f"a hole {holes.width:g} mm wide does not fit the {wall.role}, "
                f"whose flat is {outline.clear_width(wall):g} mm wide",
                "hole_width",
            )
    if holes.length >= L:
        raise SectionError(f"a hole {holes.length:g} mm long does not fit a column of {L:g} mm", "hole_length")
