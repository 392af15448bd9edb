"""Section templates: from a `Shape`'s dimensions to its centreline `Outline`.

A folded section is a run of walls with a signed turn between each and the next, counter-clockwise positive. An outer
dimension exceeds the centreline one by (t/2)·tan(θ/2) at each bend of turn θ.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

from dsmcore.sections.custom import custom
from dsmcore.sections.outline import Outline, Wall, require_no_contact
from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import Shape, require_one_of

SQUARE = math.pi / 2


@dataclass(frozen=True)
class _Leg:
    """A wall that is yet to be drawn: its role, the field of `Shape` that gives its width, and whether it has a V."""

    role: str
    field: str
    stiffened: bool = False


def _second_field(shape: Shape, field: str) -> str:
    """The field that gives the second side's dimension: its own, such as B2, or else the first side's."""
    return field + "2" if getattr(shape, field + "2") is not None else field


def _flanges_and_web(shape: Shape, web_stiffened: bool = False) -> list[_Leg]:
    flanges_stiffened = web_stiffened and shape.flange_stiffeners
    return [
        _Leg("flange", "B", flanges_stiffened),
        _Leg("web", "H", web_stiffened),
        _Leg("flange", _second_field(shape, "B"), flanges_stiffened),
    ]


def _with_lips(shape: Shape, legs: list[_Leg]) -> list[_Leg]:
    return [_Leg("lip", "D"), *legs, _Leg("lip", _second_field(shape, "D"))]


def _angle_legs(shape: Shape) -> list[_Leg]:
    """An angle's two legs. The upright one takes the web's role, so that a hole in the web pierces it."""
    if shape.H is not None and shape.B2 is not None and shape.H != shape.B2:
        raise SectionError("an angle has two legs: give H and B, or B and B2, but not all three", "B2")
    return [_Leg("flange", "B"), _Leg("web", "H" if shape.H is not None else _second_field(shape, "B"))]


def plain_c(shape: Shape) -> Outline:
    return _fold(shape, _flanges_and_web(shape), [-SQUARE, -SQUARE])


def plain_z(shape: Shape) -> Outline:
    return _fold(shape, _flanges_and_web(shape), [SQUARE, -SQUARE])


def lipped_c(shape: Shape, web_stiffened: bool = False) -> Outline:
    lip = math.radians(shape.lip_angle)
    return _fold(shape, _with_lips(shape, _flanges_and_web(shape, web_stiffened)), [-lip, -SQUARE, -SQUARE, -lip])


def stiffened_c(shape: Shape) -> Outline:
    """A lipped channel with an inward V at the middle of the web, and of each flange if `flange_stiffeners`."""
    return lipped_c(shape, web_stiffened=True)


def sigma(shape: Shape) -> Outline:
    """A lipped channel whose web has its middle set back, between two sloping flats. R rounds every fold."""
    channel, t = lipped_c(shape), shape.t
    height = channel.chord(channel.walls[2])
    depth = shape.need("stiffener_depth")
    rise = shape.need("stiffener_transition")
    beside = (height - shape.need("stiffener_width")) / 2 - rise
    if beside < t / 2:
        raise SectionError(
            f"the set-back flat and its two slopes take {height - 2 * beside:g} mm, which leaves no flat beside them "
            f"in a web of H = {shape.H:g} mm",
            "stiffener_width",
        )
    folds = [(0.0, beside), (depth, beside + rise), (depth, height - beside - rise), (0.0, height - beside)]
    points = (*channel.points[:3], *folds, *channel.points[3:])
    slope = math.atan2(depth, rise)
    bends = [SQUARE, slope, slope, slope, slope, SQUARE]
    walls = list(channel.walls[:2])
    for k, field in enumerate(("H", "stiffener_transition", "stiffener_width", "stiffener_transition", "H")):
        ends = bends[k], bends[k + 1]
        width = math.dist(points[k + 2], points[k + 3])
        reach = sum(math.tan(turn / 2) for turn in ends)
        if width < channel.radius * reach - 1e-9 * t:
            raise SectionError(f"flat {k + 3} is {width:.4g} mm wide, too narrow for R = {shape.R:g} mm", field)
        walls.append(Wall("web", field, (k + 2, k + 3), t, width + t / 2 * reach, ends))
    walls += [replace(wall, points=(wall.points[0] + 4, wall.points[1] + 4)) for wall in channel.walls[3:]]
    return Outline(points, tuple(walls), channel.radius, panels=(range(2, 7),), set_back=4)


def lipped_z(shape: Shape) -> Outline:
    lip = math.radians(shape.lip_angle)
    return _fold(shape, _with_lips(shape, _flanges_and_web(shape)), [lip, SQUARE, -SQUARE, -lip])


def hat(shape: Shape) -> Outline:
    """A channel with its lips turned outward."""
    lip = math.radians(shape.lip_angle)
    return _fold(shape, _with_lips(shape, _flanges_and_web(shape)), [lip, -SQUARE, -SQUARE, lip])


def rack(shape: Shape) -> Outline:
    """A lipped channel whose lips end in returns, parallel to the flanges and pointing away from the web."""
    lip = math.radians(shape.lip_angle)
    rear = _Leg("return", "D_return")
    return _fold(
        shape, [rear, *_with_lips(shape, _flanges_and_web(shape)), rear], [lip, -lip, -SQUARE, -SQUARE, -lip, lip]
    )


def plain_angle(shape: Shape) -> Outline:
    return _fold(shape, _angle_legs(shape), [-SQUARE])


def lipped_angle(shape: Shape) -> Outline:
    lip = math.radians(shape.lip_angle)
    return _fold(shape, _with_lips(shape, _angle_legs(shape)), [-lip, -SQUARE, -lip])


def i_section(shape: Shape) -> Outline:
    """Flanges of total width B and B2 and thickness t, a web of thickness `t_web` (or t), and no root fillets."""
    if shape.dimensions == "flat":
        raise SectionError("an i_section has no bends: give its overall H and B, as outer dimensions", "dimensions")
    t, t_web = shape.t, shape.t_web or shape.t
    h = shape.need("H") - (t if shape.dimensions == "outer" else 0.0)
    if h <= t:
        raise SectionError(f"H is {shape.H:g} mm, which leaves no web between flanges {t:g} mm thick", "H")
    lower, upper = "B", _second_field(shape, "B")
    b1 = shape.need(lower)
    b2 = shape.need(upper)
    if min(b1, b2) <= t_web:
        raise SectionError(f"the flange is no wider than the web is thick ({t_web:g} mm)", lower if b1 <= b2 else upper)
    return Outline(
        points=((-b1 / 2, 0.0), (0.0, 0.0), (b1 / 2, 0.0), (-b2 / 2, h), (0.0, h), (b2 / 2, h)),
        walls=(
            Wall("flange", lower, (0, 1, 2), t, b1, (0.0, 0.0)),
            Wall("web", "H", (1, 4), t_web, h + t, (0.0, 0.0)),
            Wall("flange", upper, (3, 4, 5), t, b2, (0.0, 0.0)),
        ),
        radius=0.0,
    )


@dataclass(frozen=True)
class Template:
    """How to draw a section, the dimensions it cannot do without, and those it also reads."""

    draw: Callable[[Shape], Outline]
    required: tuple[str, ...]
    optional: tuple[str, ...]


_PLAIN = ("B2", "R")
_LIPPED = ("B2", "R", "D2", "lip_angle")

TEMPLATES = {
    "plain_c": Template(plain_c, ("H", "B", "t"), _PLAIN),
    "lipped_c": Template(lipped_c, ("H", "B", "D", "t"), _LIPPED),
    "plain_z": Template(plain_z, ("H", "B", "t"), _PLAIN),
    "lipped_z": Template(lipped_z, ("H", "B", "D", "t"), _LIPPED),
    "hat": Template(hat, ("H", "B", "D", "t"), _LIPPED),
    "rack": Template(rack, ("H", "B", "D", "D_return", "t"), _LIPPED),
    "stiffened_c": Template(
        stiffened_c, ("H", "B", "D", "t", "stiffener_width", "stiffener_depth"), (*_LIPPED, "flange_stiffeners")
    ),
    "plain_angle": Template(plain_angle, ("B", "t"), (*_PLAIN, "H")),
    "lipped_angle": Template(lipped_angle, ("B", "D", "t"), (*_LIPPED, "H")),
    "i_section": Template(i_section, ("H", "B", "t"), ("B2", "t_web", "R")),
    "sigma": Template(
        sigma, ("H", "B", "D", "t", "stiffener_width", "stiffener_depth", "stiffener_transition"), _LIPPED
    ),
}


SECTIONS = (*TEMPLATES, "custom")
"""Every kind of section that can be drawn. A custom one has an outline in place of a template's dimensions."""


@lru_cache(maxsize=8192)
def outline(shape: Shape) -> Outline:
    """The centreline of a shape. Raises `SectionError`, naming the dimension, if no such section can exist."""
    require_one_of("section", shape.section, (*TEMPLATES, "custom"))
    if shape.section == "custom":
        return custom(shape)
    drawn = TEMPLATES[shape.section].draw(shape)
    require_no_contact(drawn)
    return drawn


def _fold(shape: Shape, legs: list[_Leg], turns: list[float]) -> Outline:
    """Draw the legs end to end, with these signed turns between them, so that the web runs up the y axis."""
    t = shape.t
    radius = max(shape.R - t / 2, 0.0)
    web = next(k for k, leg in enumerate(legs) if leg.role == "web")
    heading = SQUARE - sum(turns[:web])
    bends = [0.0, *turns, 0.0]
    points = [0j]
    walls = []
    for k, leg in enumerate(legs):
        heading += bends[k]
        ends = abs(bends[k]), abs(bends[k + 1])
        reach = [math.tan(turn / 2) for turn in ends]
        given = shape.need(leg.field)
        width = given + {"outer": -t / 2, "centreline": 0.0, "flat": radius}[shape.dimensions] * sum(reach)
        if width <= 0:
            raise SectionError(f"{leg.field} is {given:g} mm, which leaves no {leg.role} at t = {t:g} mm", leg.field)
        if width < radius * sum(reach) - 1e-9 * t:
            corners = "its two corner radii" if all(ends) else "its corner radius"
            raise SectionError(
                f"the {leg.role} ({leg.field} = {given:g} mm) is shorter than {corners} (R = {shape.R:g} mm)",
                leg.field,
            )
        along = cmath.rect(1.0, heading)
        offsets = [*_stiffener(shape, leg, width, radius * max(reach)), complex(width)]
        first = len(points) - 1
        points += [points[first] + along * offset for offset in offsets]
        walls.append(Wall(leg.role, leg.field, tuple(range(first, len(points))), t, width + t / 2 * sum(reach), ends))
    origin = points[walls[web].points[0]]
    return Outline(tuple(((p - origin).real, (p - origin).imag) for p in points), tuple(walls), radius)


def _stiffener(shape: Shape, leg: _Leg, width: float, setback: float) -> list[complex]:
    """The three folds of a V to the right of the wall's direction, by its centreline width and depth."""
    if not leg.stiffened:
        return []
    opening = shape.need("stiffener_width")
    depth = shape.need("stiffener_depth")
    if opening >= width - 2 * setback:
        raise SectionError(
            f"a stiffener {opening:g} mm wide does not fit the flat of the {leg.role}", "stiffener_width"
        )
    return [complex((width - opening) / 2), complex(width / 2, -depth), complex((width + opening) / 2)]
