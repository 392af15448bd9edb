"""This project's own rule for columns with and without holes. Its case is made in docs/reports/ballot.md."""

from __future__ import annotations

from functools import partial

import numpy as np

from dsmcore.methods.aisi_limits import Bounds, out_of_proportion
from dsmcore.methods.arrays import Array, ColumnArrays, Mask, one_of, remembered
from dsmcore.methods.conditions import THIN_LIGAMENT, several_rows
from dsmcore.methods.constant import Constant
from dsmcore.methods.curves import global_curve as G
from dsmcore.methods.method import Conditions, design_method, fitted_to

FITTED_TO = ("ganesan_moen", "perforated_fe", "perforated_study")

_CHANNELS = ("lipped_c", "plain_c", "stiffened_c", "rack", "hat")
_ZEDS = ("lipped_z", "plain_z")
_ENDS = ("fixed", "weak_axis_pinned")
_SLACK = 1.005  # for dimensions that are at a limit but for their rounding

# The ranges of the tests and simulations that the constants were fitted to, rounded outward.
_UNLIPPED = {"H/t": (0, 140), "B/t": (0, 55), "H/B": (0.9, 2.8)}
_PROPORTIONS: Bounds = {
    "lipped_c": {"H/t": (0, 480), "B/t": (0, 150), "H/B": (0.65, 7.5), "D/B": (0.045, 0.45), "D/t": (2, 31)},
    "stiffened_c": {"H/t": (0, 480), "B/t": (0, 160), "H/B": (1.3, 6.2), "D/B": (0.045, 0.4), "D/t": (3, 29)},
    "lipped_z": {"H/t": (0, 205), "B/t": (0, 75), "H/B": (1.6, 5.5), "D/B": (0.045, 0.7), "D/t": (2, 28)},
    "hat": {"H/t": (0, 115), "B/t": (0, 160), "H/B": (0.5, 2), "D/B": (0.1, 0.6), "D/t": (5, 31)},
    "rack": {"H/t": (0, 120), "B/t": (0, 65), "H/B": (1, 2.25), "D/B": (0.19, 0.45), "D/t": (5, 20)},
    "plain_c": _UNLIPPED,
    "plain_z": _UNLIPPED,
}


def _beyond(ratio: Array, low: float, high: float) -> Mask:
    return (ratio * _SLACK < low) | (ratio > high * _SLACK)


def _other_K(c: ColumnArrays) -> Mask:
    own = (c.K_major == 0.5) & (c.K_twist == 0.5) & (c.K_minor == np.where(c.ends == "fixed", 0.5, 1))
    return one_of(c.ends, _ENDS) & ~c.braced & ~own


@remembered
def _hinged(c: ColumnArrays) -> Mask:
    """A singly symmetric section whose ends can turn: buckling shifts its centroid off the line of the load."""
    return c.is_section(*_CHANNELS) & (c.ends != "fixed") & ~c.braced


_LIMITS: Conditions = {
    "the ends are neither fixed nor weak_axis_pinned": lambda c: ~one_of(c.ends, _ENDS),
    "the effective length factors are not those of the ends": _other_K,
    "a plain channel has holes, or ends that can turn": lambda c: c.is_section("plain_c") & (c.perforated | _hinged(c)),
    **{
        f"{ratio} is outside the range for this section": partial(
            out_of_proportion, ratio=ratio, bounds=_PROPORTIONS, beyond=_beyond
        )
        for ratio in _PROPORTIONS["lipped_c"]
    },
    "the lip angle is outside 45° to 90°": lambda c: (c.D > 0) & _beyond(c.lip_angle, 45, 90),
    "fy is above 550 MPa (80 ksi)": lambda c: _beyond(c.fy, 0, 550),
    "the holes are not in the middle of the web, or of a hat's flanges": lambda c: (
        c.perforated
        & ((c.hole_location != np.where(c.is_section("hat"), "flanges", "web")) | (np.abs(c.hole_offset) > 0))
    ),
    "a flat has several rows of holes": several_rows,
    **THIN_LIGAMENT,
    "HWF is above 0.8": lambda c: _beyond(c.HWF, 0, 0.8),
    "a hole is over 4 times as long as it is wide": lambda c: _beyond(c.HLF, 0, 4),
    "the holes are less than their width apart": lambda c: (
        (c.hole_count > 1) & ((c.hole_spacing - c.hole_length) * _SLACK < c.hole_width)
    ),
}


@remembered
def _flexural_load(c: ColumnArrays) -> Array:
    return np.pi**2 * c.E * c.I2 / (c.K_minor * c.L) ** 2


@remembered
def _global_strength(c: ColumnArrays, net: float, twist: float) -> Array:
    """A column that twists first goes on toward its flexural strength, if its ends are fixed against that."""
    Pye = c.Py * (c.Pyn / c.Py) ** net
    P_first = G(Pye, c.Pcre_h / 0.877)
    P_flexural = G(Pye, _flexural_load(c))
    held = one_of(c.ends, _ENDS) & (np.maximum(c.K_major, c.K_twist) <= 0.5)
    return P_first + twist * held * np.maximum(P_flexural - P_first, 0)


@remembered
def _slot_size(c: ColumnArrays) -> Array:
    return c.HWF**4 * c.hole_length / c.H


@fitted_to(*FITTED_TO)
@design_method(
    "dsmcal_1",
    citation="This project's own rule, which no standard has adopted",
    scope="Cold-formed channels, zeds, hats, racks and stiffened channels, with or without holes",
    no_rule={
        "the rule is for channels, zeds, hats, racks and stiffened channels": lambda c: (
            ~c.is_section(*_CHANNELS, *_ZEDS)
        )
    },
    outside=_LIMITS,
    constants={  # from benchmarks/rule/constants.py
        "net": Constant(0.543, low=0, high=1),
        "twist": Constant(0.171, low=0, high=0.5),
        "local": Constant(0.355, low=0, high=2),
        "lip": Constant(2.18, low=0, high=10),
        "distortional": Constant(0.669, low=0, high=3),
        "row": Constant(2.22, low=0, high=10),
        "slot": Constant(2.04, low=0, high=10),
        "shift": Constant(0.749, low=0, high=4),
        "shift_lip": Constant(0.00347, low=0, high=0.02),
        "n": Constant(0.471, low=0.25, high=0.5),
    },
)
def dsmcal_1(
    c: ColumnArrays,
    net: float,
    twist: float,
    local: float,
    lip: float,
    distortional: float,
    row: float,
    slot: float,
    shift: float,
    shift_lip: float,
    n: float,
) -> Array:
    """Pne/(1 + S)^n ≤ Pyn: a global strength, and a sum S for the walls' buckling, holes and a shifting centroid."""
    B = np.maximum(c.B, c.B2)
    D = np.minimum(c.D, c.D2)
    per_lip = np.where(D > 0, 1 / D, 0)
    share = c.Pyn / c.Py

    Pcrf = _flexural_load(c)
    Pne = _global_strength(c, net, twist)

    # The narrower of web and flange holds the wider, and so tells how much strength is left after local buckling.
    k = np.where(D > 0, 4, 0.43)
    width = np.where(D > 0, np.minimum(B, c.H), B)
    Pcrw = k * np.pi**2 * c.E / (12 * (1 - c.nu**2)) * (c.t / width) ** 2 * c.A
    λl = np.sqrt(Pne / c.Pcrl_h)
    λd = np.sqrt(Pne / c.Pcrd)
    λw = np.sqrt(Pne / Pcrw)
    λf = np.sqrt(Pne / Pcrf)

    S_walls = local * λl * λw**2 + lip * c.t * per_lip * λl**2 + distortional * λd**2 * λw
    holed_length = np.where(c.hole_count > 1, c.hole_length / c.hole_spacing, 0)
    S_holes = row * (1 - share) * holed_length + slot * _slot_size(c) * np.maximum(λd, λw) * λw
    S_shift = np.where(_hinged(c), shift * λf**2 * λw + shift_lip * (B * per_lip) ** 2 * λd**4, 0)
    return np.minimum(Pne / (1 + S_walls + S_holes + S_shift) ** n, c.Pyn)
