"""Dimensional limits of the AISI methods. Each table maps a reason to the columns that are outside for it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from dsmcore.methods.arrays import Array, ColumnArrays, Mask, has_template, is_angle, only_for
from dsmcore.methods.effective_width import flats, holed_walls
from dsmcore.methods.method import Conditions

INCH = 25.4
_SLACK = 1 + 1e-9  # a dimension that is at a limit in inches stays there in millimetres

Bounds = Mapping[str, Mapping[str, tuple[float, float]]]

# RP10-5 Table A3, as open intervals. Where it gives one value (θ = 90°, D/B = 0.13), the values that round to it.
PREQUALIFIED: Bounds = {
    "lipped_c": {
        "H/t": (0, 472), "B/t": (0, 159), "D/t": (4, 33), "H/B": (0.7, 5.0), "D/B": (0.05, 0.41), "θ": (89.5, 90.5),
    },
    "lipped_z": {
        "H/t": (0, 137), "B/t": (0, 56), "D/t": (0, 36), "H/B": (1.5, 2.7), "D/B": (0.0, 0.73), "θ": (49.5, 50.5),
    },
    "hat": {"H/t": (0, 50), "B/t": (0, 20), "D/t": (4, 6), "H/B": (1.0, 1.2), "D/B": (0.125, 0.135), "θ": (0, 180)},
}  # fmt: skip
# RP10-5 Table 15.
PREQUALIFIED_PROPOSED: Bounds = {
    "lipped_c": {**PREQUALIFIED["lipped_c"], "θ": (39.5, 151.5)},
    "lipped_z": PREQUALIFIED["lipped_z"],
    "hat": {**PREQUALIFIED["hat"], "B/t": (0, 51), "D/t": (4, 29.9), "D/B": (0.13, 0.6)},
}

RATIOS = {
    "H/t": lambda c: [c.H / c.t],
    "B/t": lambda c: [c.B / c.t, c.B2 / c.t],
    "D/t": lambda c: [c.D / c.t, c.D2 / c.t],
    "H/B": lambda c: [c.H / c.B, c.H / c.B2],
    "D/B": lambda c: [c.D / c.B, c.D2 / c.B2],
    "θ": lambda c: [c.lip_angle],
}


def out_of_proportion(
    c: ColumnArrays, ratio: str, bounds: Bounds, beyond: Callable[[Array, float, float], Mask]
) -> Mask:
    """The columns whose ratio is `beyond` the range that their section has for it, if it has one."""
    values = np.array(RATIOS[ratio](c))
    outside = np.zeros(len(c), bool)
    for section, ranges in bounds.items():
        if ratio in ranges:
            outside |= c.is_section(section) & beyond(values, *ranges[ratio]).any(axis=0)
    return outside


def _dsm_2007(bounds: Bounds) -> Conditions:
    def beyond(ratio: Array, low: float, high: float) -> Mask:
        return (ratio <= low) | (ratio >= high)

    not_listed = "RP10-5 lists prequalified limits for lipped channels, lipped zeds and hats only"
    conditions: dict[str, Callable[[ColumnArrays], Mask]] = {not_listed: lambda c: ~c.is_section(*bounds)}
    for ratio in RATIOS:
        name = "the lip angle" if ratio == "θ" else ratio
        is_outside = partial(out_of_proportion, ratio=ratio, bounds=bounds, beyond=beyond)
        conditions[f"{name} is outside the prequalified range"] = is_outside
    return conditions


def _w_t(c: ColumnArrays, *walls: str) -> Array:
    w = flats(c)
    return np.max([w[wall] for wall in walls], axis=0) / c.t / _SLACK


def _has_returns(c: ColumnArrays) -> Mask:
    """A rack's lip is no simple lip: its free edge is that of the return."""
    return c.is_section("rack")


def _outline_or_template(c: ColumnArrays, quantity: str, of_template: Callable[[ColumnArrays], Array]) -> Array:
    """A quantity that is measured on an outline's own flats, and that for a template follows from its dimensions."""
    is_outline = c.section == "custom"
    return np.where(is_outline, getattr(only_for(c, is_outline), quantity), of_template(only_for(c, ~is_outline)))


def _web_w_t(c: ColumnArrays) -> Array:
    w = _outline_or_template(c, "w_stiffened", lambda c: np.where(is_angle(c), 0.0, flats(c)["web"]))
    return w / c.t_web / _SLACK


def _lipped_flange_w_t(c: ColumnArrays) -> Array:
    def of_template(c: ColumnArrays) -> Array:
        w = flats(c)
        return np.where(c.D == 0, 0.0, np.maximum(w["flange"], w["flange2"]))

    return _outline_or_template(c, "w_edge_stiffened", of_template) / c.t / _SLACK


def _unstiffened_w_t(c: ColumnArrays) -> Array:
    def of_template(c: ColumnArrays) -> Array:
        w = flats(c)
        outstand = np.where(c.is_section("i_section"), np.maximum(c.B, c.B2) / 2, np.maximum(w["flange"], w["flange2"]))
        rear = c.D_return - np.maximum(c.R, c.t / 2) * np.tan(np.radians(c.lip_angle) / 2)
        return np.select([_has_returns(c), c.D > 0], [rear, np.maximum(w["lip"], w["lip2"])], outstand)

    return _outline_or_template(c, "w_unstiffened", of_template) / c.t / _SLACK


def _lip_over_flange(c: ColumnArrays) -> Array:
    def of_template(c: ColumnArrays) -> Array:
        return np.where(_has_returns(c), 0.0, np.maximum(c.D / c.B, c.D2 / c.B2))

    return _outline_or_template(c, "lip_over_flange", of_template) / _SLACK


def _slenderness(lipped_flange: float) -> Conditions:
    return {
        "the web's w/t is above 500": lambda c: _web_w_t(c) > 500,
        f"a lipped flange's w/t is above {lipped_flange:g}": lambda c: _lipped_flange_w_t(c) > lipped_flange,
        "an unstiffened wall's w/t is above 60": lambda c: _unstiffened_w_t(c) > 60,
    }


def _circular(c: ColumnArrays) -> Mask:
    return holed_walls(c)["web"] & (c.hole_shape == "circular")


def _other(c: ColumnArrays) -> Mask:
    return holed_walls(c)["web"] & (c.hole_shape != "circular")


def _clear_end(c: ColumnArrays) -> Array:
    return (c.L - (c.hole_count - 1) * c.hole_spacing - c.hole_length) / 2


def _long_lip(c: ColumnArrays) -> Mask:
    w = flats(c)
    return (0.8 * w["flange"] < c.D) | (0.8 * w["flange2"] < c.D2)


_HOLES_AND_LIPS_2007: Conditions = {
    "the lip angle is outside 40° to 140°": lambda c: (c.D > 0) & ((c.lip_angle < 40) | (c.lip_angle > 140)),
    "a lip's D/w is above 0.8": _long_lip,
    "the rules for holes are for webs": lambda c: c.perforated & ~holed_walls(c)["web"],
    "the hole is off the middle of its flat": lambda c: np.abs(c.hole_offset) > 0,
    "the hole is wider than half the flat": lambda c: _circular(c) & (c.hole_width > 0.5 * flats(c)["web"] * _SLACK),
    "the holed wall's w/t is above 60": lambda c: _circular(c) & (_w_t(c, "web") > 60),
    "the holes are under 24 in apart": lambda c: _other(c) & (c.hole_count > 1) & (c.hole_spacing * _SLACK < 24 * INCH),
    "a hole is within 10 in of an end": lambda c: _other(c) & (_clear_end(c) * _SLACK < 10 * INCH),
    "the hole is wider than 2.5 in": lambda c: _other(c) & (c.hole_width > 2.5 * INCH * _SLACK),
    "the hole is longer than 4.5 in": lambda c: _other(c) & (c.hole_length > 4.5 * INCH * _SLACK),
    "the hole is wider than half the web": lambda c: _other(c) & (c.hole_width > 0.5 * c.H * _SLACK),
}

DSM_2007 = _dsm_2007(PREQUALIFIED)  # RP10-5 Table A3
DSM_2007_PROPOSED = _dsm_2007(PREQUALIFIED_PROPOSED)  # Table 15
EWM_2007: Conditions = {**_slenderness(60), **_HOLES_AND_LIPS_2007}  # Table A2
EWM_2007_PROPOSED: Conditions = {**_slenderness(160), **_HOLES_AND_LIPS_2007}  # Table 14

# Table B4.1-1 of the 2016 and 2024 editions, as secondary sources quote it. The counts of stiffeners are from memory.
DSM_2016: Conditions = {
    **_slenderness(160),
    "the inside radius is above 20·t": lambda c: c.R - c.t > 20 * c.t * _SLACK,
    "D/B is above 0.7": lambda c: _lip_over_flange(c) > 0.7,
    "a web has over 4 stiffeners": lambda c: c.stiffeners_in_web > 4,
    "a lipped flange has over 2 stiffeners": lambda c: c.stiffeners_in_flange > 2,
    "fy is above 655 MPa (95 ksi)": lambda c: c.fy > 655.1,
}


def within(c: ColumnArrays, limits: Conditions) -> Mask:
    """The columns that are outside for no reason. Without a template's dimensions that cannot be told."""
    return has_template(c) & ~np.logical_or.reduce([np.asarray(outside(c)) for outside in limits.values()])
