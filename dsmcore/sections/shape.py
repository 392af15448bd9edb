"""The dimensions of a section template, as an input table gives them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, fields

from dsmcore.sections.section import SectionError

MAX_POINTS = 500

DIMENSIONS = ("outer", "centreline", "flat")


@dataclass(frozen=True, kw_only=True)
class Shape:
    """A cross-section, as a template's name and dimensions or as an outline. Sizes are in mm, and angles in degrees.

    A dimension that does not apply is left out. The dimensions are checked against each other when the section is first
    drawn, as by `Column`.

    Args:
        section: "plain_c", "lipped_c", "plain_z", "lipped_z", "hat", "rack", "stiffened_c", "sigma", "plain_angle",
            "lipped_angle", "i_section", or "custom" for an outline.
        t: Thickness; of an I-section, that of its flanges.
        H: Depth of the web.
        B: Width of the flange. An angle's legs are B and B2, or H and B.
        D: Length of the lip.
        R: Outer corner radius, whatever `dimensions` is. A corner with R ≤ t/2, such as the default of 0, is sharp.
        B2: Width of the second flange, where it differs from B.
        D2: Length of the second lip, where it differs from D.
        lip_angle: The turn from flange to lip. The default is 90.
        D_return: Length of a rack's return.
        t_web: Thickness of an I-section's web, where it differs from t.
        stiffener_width: Width of a stiffened channel's V, or of a sigma's set-back flat, on the centreline.
        stiffener_depth: Depth of that V, or how far that flat is set back.
        stiffener_transition: Height of each of a sigma's two sloping flats, measured along the web.
        flange_stiffeners: Whether a stiffened channel has the V in its flanges too. The default is False.
        dimensions: How H, B and D are measured: "outer" (the default), "centreline", or "flat" between the bends.
        outline: The (x, y) of a custom section's ends and folds, in order along its centreline. It takes only `t` and
            `R` beside that.

    Raises:
        SectionError: If a size is not positive, or a word is not one of its choices.

    Example:
        >>> import dsmcore
        >>> channel = dsmcore.Shape(section="plain_c", H=100, B=50, t=2, dimensions="centreline")
        >>> round(dsmcore.properties(dsmcore.section_of(channel)).A, 6)
        400.0
    """

    section: str
    t: float
    H: float | None = None
    B: float | None = None
    D: float | None = None
    R: float = 0.0
    B2: float | None = None
    D2: float | None = None
    lip_angle: float = 90.0
    D_return: float | None = None
    t_web: float | None = None
    stiffener_width: float | None = None
    stiffener_depth: float | None = None
    stiffener_transition: float | None = None
    flange_stiffeners: bool = False
    dimensions: str = "outer"
    outline: tuple[tuple[float, float], ...] | None = None

    def __post_init__(self) -> None:
        if self.outline is not None:
            if self.section != "custom":
                raise SectionError(f"a {self.section} takes no outline: set section to custom", "outline")
            object.__setattr__(self, "outline", _points(self.outline))
        require_positive("t", self.t)
        for name in _LENGTHS:
            if getattr(self, name) is not None:
                require_positive(name, getattr(self, name))
        if not (math.isfinite(self.R) and self.R >= 0):
            raise SectionError(f"R is {self.R:g}, and must be 0 or a finite radius", "R")
        if not 0 < self.lip_angle < 180:
            raise SectionError(f"lip_angle is {self.lip_angle:g}°, and must lie between 0 and 180", "lip_angle")
        require_one_of("dimensions", self.dimensions, DIMENSIONS)

    def need(self, name: str) -> float:
        """Get a dimension that the template cannot do without.

        Args:
            name: The dimension's name, such as "H" or "D".

        Returns:
            Its value, in mm.

        Raises:
            SectionError: If the dimension was left out. The error's `field` is `name`.

        Example:
            >>> dsmcore.Shape(section="plain_c", H=100, B=50, t=2).need("H")
            100
        """
        value: float | None = getattr(self, name)
        if value is None:
            raise SectionError(f"a {self.section} needs {name}", name)
        return value


_LENGTHS = [field.name for field in fields(Shape) if field.type == "float | None"]


def _points(given: Iterable[Iterable[float]]) -> tuple[tuple[float, float], ...]:
    """An outline's points as tuples of floats, checked for their number and size."""
    try:
        points = tuple((float(x), float(y)) for x, y in itertools.islice(given, MAX_POINTS + 1))
    except (TypeError, ValueError, OverflowError):
        raise SectionError("outline must list points, each as the numbers x and y", "outline") from None
    if len(points) > MAX_POINTS:
        raise SectionError(f"the outline has over {MAX_POINTS} points: give its folds, and R to round them", "outline")
    for number, (x, y) in enumerate(points, start=1):
        if not (abs(x) < 1e9 and abs(y) < 1e9):
            raise SectionError(
                f"point {number} of the outline is ({x:g}, {y:g}), which is no position in mm", "outline"
            )
    return points


def require_positive(name: str, value: float | None) -> None:
    if value is None:
        raise SectionError(f"{name} is missing", name)
    if not (math.isfinite(value) and value > 0):
        raise SectionError(f"{name} is {value:g}, and must be finite and above 0", name)


def require_one_of(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise SectionError(f"{name} is {value!r}, and must be one of {', '.join(choices)}", name)
