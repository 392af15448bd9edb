"""Effective widths of AISI S100-07, Sections B2 to B4, for channels, zeds, hats and angles in uniform compression.

Ae = Ag − t·Σ(w − b) over the flat walls, each of width w and effective width b. Corners are fully effective.
"""

from __future__ import annotations

import numpy as np

from dsmcore.methods.arrays import Array, ColumnArrays, Mask, flat_widths, is_angle

K_STIFFENED = 4.0
K_UNSTIFFENED = 0.43


def flats(c: ColumnArrays) -> dict[str, Array]:
    """Flat widths. A sharp corner counts as one of outer radius t/2, so that its flats meet on the centreline."""
    return flat_widths(c, np.maximum(c.R, c.t / 2))


def holed_walls(c: ColumnArrays) -> dict[str, Mask]:
    """An angle has no web, but its second leg takes the holes of one."""
    in_flanges = c.perforated & (c.hole_location == "flanges")
    in_web = c.perforated & ~in_flanges & (c.hole_location != "other")
    angle = is_angle(c)
    return {"web": in_web & ~angle, "flange": in_flanges, "flange2": np.where(angle, in_web, in_flanges)}


def plate_slenderness(c: ColumnArrays, f: Array, w: Array, k: Array | float) -> Array:
    """λ = √(f/Fcr), Fcr = k·π²·E·(t/w)²/(12(1 − ν²))."""
    return w / c.t * np.sqrt(12 * (1 - c.nu**2) * f / (k * np.pi**2 * c.E))


def winter(w: Array, λ: Array) -> Array:
    """b = w for λ ≤ 0.673, else w(1 − 0.22/λ)/λ, and never more than w."""
    return w * np.where(λ <= 0.673, 1.0, np.minimum((1 - 0.22 / λ) / λ, 1.0))


def wall(c: ColumnArrays, f: Array, w: Array, k: Array | float, holed: Mask) -> Array:
    """b of a wall, with a circular hole or, beside any other hole, as two unstiffened strips (Section B2.2)."""
    λ, dh = plate_slenderness(c, f, w, k), c.hole_width
    whole = winter(w, λ)
    if not holed.any():
        return whole
    net = np.maximum(w - dh, 0.0)
    circular = np.where(λ <= 0.673, net, np.clip((w * (1 - 0.22 / λ) - 0.8 * dh + 0.085 * dh / λ) / λ, 0.0, net))
    narrow = np.maximum(net / 2 - np.abs(c.hole_offset), 0.0)
    strips = sum(winter(strip, plate_slenderness(c, f, strip, K_UNSTIFFENED)) for strip in (narrow, net - narrow))
    return np.where(holed, np.minimum(np.where(c.hole_shape == "circular", circular, strips), whole), whole)


def edge_stiffener(c: ColumnArrays, f: Array, w: Array, d: Array, D: Array) -> tuple[Array, Array]:
    """k of a flange of flat width w, and the adequacy RI of its lip, of flat width d and overall width D (Section B4).

    A flange with w/t ≤ 0.328·S needs no lip: its k is infinite. Past D/w = 0.8, where the rule ends, c stays at 0.82.
    """
    t, S = c.t, 1.28 * np.sqrt(c.E / f)
    x = w / (t * S)
    Ia = np.minimum(399 * (x - 0.328) ** 3, 115 * x + 5) * t**4
    Is = d**3 * t * np.sin(np.radians(c.lip_angle)) ** 2 / 12
    RI = np.where(x <= 0.328, 1.0, np.minimum(Is / Ia, 1.0))
    n = np.maximum(0.582 - x / 4, 1 / 3)
    coefficient = 4.82 - 5 * np.clip(D / w, 0.25, 0.8)
    return np.where(x <= 0.328, np.inf, np.minimum(coefficient * RI**n + 0.43, 4.0)), RI


def effective_area(c: ColumnArrays, f: Array) -> Array:
    """Ae at the stress f. A fully effective section has Ae = Ag exactly."""
    w, holed = flats(c), holed_walls(c)
    with np.errstate(divide="ignore", invalid="ignore"):  # in branches that are not taken
        lost = np.where(is_angle(c), 0.0, w["web"] - wall(c, f, w["web"], K_STIFFENED, holed["web"]))
        for flange, lip, D in (("flange", "lip", c.D), ("flange2", "lip2", c.D2)):
            k, RI = edge_stiffener(c, f, w[flange], w[lip], D)
            b = wall(c, f, w[flange], np.where(D > 0, k, K_UNSTIFFENED), holed[flange])
            ds = RI * winter(w[lip], plate_slenderness(c, f, w[lip], K_UNSTIFFENED))
            lost += (w[flange] - b) + (w[lip] - ds)
    return c.A - lost * c.t
