"""The effective section of EN 1993-1-3:2006 in uniform compression, for channels, zeds, hats and plain angles.

Plates are reduced at the yield stress. A lip, with the flange's effective strip beside it, is a strut on a spring, and
counts with a lower thickness. All that is lost is taken from the gross area, so rounded corners keep their true length.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsmcore.methods.arrays import Array, ColumnArrays, Mask, is_angle

K_INTERNAL = 4.0
K_OUTSTAND = 0.43
SHORTEST_LIP, LONGEST_LIP = 0.2, 0.6  # c/b
ITERATIONS = 3

_SLACK = 1e-9


class Side(NamedTuple):
    """One flange and its lip: notional widths, and whether the lip is long enough to count."""

    b_p: Array
    c_p: Array
    stiffened: Mask


class Stiffener(NamedTuple):
    """The flange's outer effective strip and the effective lip; `b_1` is their centroid's distance from the web."""

    b_e2: Array
    c_e: Array
    A_s: Array
    I_s: Array
    b_1: Array


class Flange(NamedTuple):
    """What is effective of a flange and its lip. Without a stiffener, `b_e1` is all of it."""

    b_e1: Array
    b_e2: Array
    c_e: Array
    χ_d: Array


class EffectiveSection(NamedTuple):
    """`h_e` is the web's effective width. `lost_to_plates` and `lost_to_distortion` are areas."""

    A_eff: Array
    lost_to_plates: Array
    lost_to_distortion: Array
    h_e: Array
    first: Flange
    second: Flange


def corner(c: ColumnArrays, θ: Array | float) -> Array:
    """From the outer dimension's end to the middle of a bend of turn θ: (t/2)·tan(θ/2) + r·(tan(θ/2) − sin(θ/2))."""
    r = np.maximum(c.R - c.t / 2, 0.0)
    return (c.t / 2 + r) * np.tan(θ / 2) - r * np.sin(θ / 2)


def counts(B: Array, D: Array) -> Mask:
    """A lip counts from c/b = 0.2."""
    return D / B >= SHORTEST_LIP - _SLACK


def side(c: ColumnArrays, B: Array, D: Array) -> Side:
    """Notional widths, between the midpoints of the corners."""
    at_lip = np.where(D > 0, corner(c, np.radians(c.lip_angle)), 0.0)
    b_p = B - corner(c, np.pi / 2) - at_lip
    c_p = D - at_lip
    return Side(b_p, c_p, counts(B, D))


def plate_slenderness(c: ColumnArrays, b_p: Array, k: Array | float) -> Array:
    """λ_p = (b_p/t)/(28.4·ε·√k), ε = √(235/fy)."""
    return b_p / c.t / (28.4 * np.sqrt(235 / c.fy * k))


def internal(λ_p: Array) -> Array:
    """ρ = 1 up to λ_p = 0.673, then (λ_p − 0.22)/λ_p², and at most 1."""
    return np.where(λ_p <= 0.673, 1.0, np.minimum((λ_p - 0.22) / λ_p**2, 1.0))


def outstand(λ_p: Array) -> Array:
    """ρ = 1 up to λ_p = 0.748, then (λ_p − 0.188)/λ_p², and at most 1."""
    return np.where(λ_p <= 0.748, 1.0, np.minimum((λ_p - 0.188) / λ_p**2, 1.0))


def lip_coefficient(s: Side) -> Array:
    """k = 0.5 up to c_p/b_p = 0.35, then 0.5 + 0.83·(c_p/b_p − 0.35)^(2/3). Past 0.6, where the rule ends, it stays."""
    return 0.5 + 0.83 * (np.clip(s.c_p / s.b_p, 0.35, LONGEST_LIP) - 0.35) ** (2 / 3)


def stiffener(c: ColumnArrays, b_p: Array, b_e2: Array, c_e: Array) -> Stiffener:
    """A_s = t·(b_e2 + c_e), and I_s about its own centroid, on the axis parallel to the flange."""
    t, cos = c.t, np.cos(np.radians(c.lip_angle))
    length, rise_squared = b_e2 + c_e, c_e**2 * (1 - cos**2)
    A_s = t * length
    I_s = t**3 * (b_e2 + c_e * cos**2) / 12 + t * c_e * rise_squared * (1 / 12 + b_e2 / (4 * length))
    b_1 = b_p - (b_e2**2 - c_e**2 * cos) / (2 * length)
    return Stiffener(b_e2, c_e, A_s, I_s, b_1)


def spring_stress(c: ColumnArrays, own: Stiffener, other: Stiffener) -> Array:
    """σ_cr,s = 2·√(K·E·I_s)/A_s, K = E·t³/(4(1 − ν²)(b_1²·h_w + b_1³ + 0.5·b_1·b_2·h_w·k_f)), k_f = A_s2/A_s1."""
    b_1, b_2, h_w = own.b_1, other.b_1, c.H - c.t
    k_f = other.A_s / own.A_s
    K = c.E * c.t**3 / (4 * (1 - c.nu**2) * b_1 * (b_1 * h_w + b_1**2 + 0.5 * b_2 * h_w * k_f))
    return 2 * np.sqrt(K * c.E * own.I_s) / own.A_s


def distortional_factor(λ_d: Array) -> Array:
    """χ_d = 1 up to λ_d = 0.65, 1.47 − 0.723·λ_d up to 1.38, then 0.66/λ_d."""
    return np.where(λ_d <= 0.65, 1.0, np.where(λ_d < 1.38, np.minimum(1.47 - 0.723 * λ_d, 1.0), 0.66 / λ_d))


def stiffeners(c: ColumnArrays, sides: list[Side], iterations: int) -> list[tuple[Stiffener, Array]]:
    """Each flange's stiffener and its χ_d. An iteration finds b_e2 and c_e again, with λ_p·√χ_d."""
    λ_b = [plate_slenderness(c, s.b_p, K_INTERNAL) for s in sides]
    λ_c = [plate_slenderness(c, s.c_p, lip_coefficient(s)) for s in sides]
    χ_d = [np.ones(len(c))] * 2
    for _ in range(1 + iterations):
        found = [
            stiffener(c, s.b_p, internal(b * np.sqrt(χ)) * s.b_p / 2, outstand(lip * np.sqrt(χ)) * s.c_p)
            for s, b, lip, χ in zip(sides, λ_b, λ_c, χ_d, strict=True)
        ]
        σ_cr_s = [spring_stress(c, *pair) for pair in (found, found[::-1])]
        λ_d = [np.sqrt(c.fy / σ) for σ in σ_cr_s]
        χ_d = [distortional_factor(λ) for λ in λ_d]
    return list(zip(found, χ_d, strict=True))


def flange(c: ColumnArrays, s: Side, edge: Stiffener, χ_d: Array) -> Flange:
    """With a lip that counts, half of ρ·b_p lies beside the web. Any other flange is an outstand, and has no lip."""
    b_e1 = np.where(
        s.stiffened,
        internal(plate_slenderness(c, s.b_p, K_INTERNAL)) * s.b_p / 2,
        outstand(plate_slenderness(c, s.b_p, K_OUTSTAND)) * s.b_p,
    )
    b_e2 = np.where(s.stiffened, edge.b_e2, 0.0)
    c_e = np.where(s.stiffened, edge.c_e, 0.0)
    return Flange(b_e1, b_e2, c_e, np.where(s.stiffened, χ_d, 1.0))


def effective_section(c: ColumnArrays, iterations: int = ITERATIONS) -> EffectiveSection:
    """A_eff = A − t·Σ(b_p − b_eff) − Σ(1 − χ_d)·A_s. An angle has two flanges and no web."""
    sides = [side(c, c.B, c.D), side(c, c.B2, c.D2)]
    h_p = np.where(is_angle(c), 0.0, c.H - 2 * corner(c, np.pi / 2))
    with np.errstate(divide="ignore", invalid="ignore"):  # in branches that are not taken
        h_e = internal(plate_slenderness(c, h_p, K_INTERNAL)) * h_p
        flanges = [flange(c, s, *edge) for s, edge in zip(sides, stiffeners(c, sides, iterations), strict=True)]
    lost_width = h_p - h_e + sum(s.b_p - f.b_e1 - f.b_e2 + s.c_p - f.c_e for s, f in zip(sides, flanges, strict=True))
    lost_to_plates = c.t * lost_width
    lost_to_distortion = c.t * sum((1 - f.χ_d) * (f.b_e2 + f.c_e) for f in flanges)
    A_eff = c.A - lost_to_plates - lost_to_distortion
    return EffectiveSection(A_eff, lost_to_plates, lost_to_distortion, h_e, *flanges)


def centroid_shift(c: ColumnArrays, effective: EffectiveSection) -> NDArray[np.complex128]:
    """e_N as x + iy: from the gross centroid to the effective one, each wall drawn straight at its notional width.

    The web runs up the y axis, and the first flange along x from its foot. An angle's second leg takes the web's place.
    """
    angle = is_angle(c)
    zed = c.is_section("plain_z", "lipped_z")
    h_p = np.where(angle, 0.0, c.H - 2 * corner(c, np.pi / 2))
    web_middle = 0.5j * h_p

    # Where each flange leaves the web, and its direction as a complex number of size 1.
    roots = (0j * h_p, 1j * h_p)
    second_direction = np.select([angle, zed], [1j, -1.0], 1.0)
    directions = (np.ones_like(second_direction), second_direction)

    # The turn from each flange to its lip, counter-clockwise. A hat's lips turn outward. A zed's second side is its
    # first turned through 180°, so both lips turn the same way. In other sections the second side mirrors the first.
    θ = np.radians(c.lip_angle)
    first_turn = np.where(c.is_section("hat"), -θ, θ)
    turns = (first_turn, np.where(zed, first_turn, -first_turn))

    # Each part is a width and the position of its middle. A stiffener's lower thickness counts as a lower width.
    gross_parts = [(h_p, web_middle)]
    effective_parts = [(effective.h_e, web_middle)]
    sides = (side(c, c.B, c.D), side(c, c.B2, c.D2))
    flanges = (effective.first, effective.second)
    for whole, kept, root, along_flange, turn in zip(sides, flanges, roots, directions, turns, strict=True):
        tip = root + along_flange * whole.b_p
        along_lip = along_flange * np.exp(1j * turn)
        gross_parts += [
            (whole.b_p, root + along_flange * whole.b_p / 2),
            (whole.c_p, tip + along_lip * whole.c_p / 2),
        ]
        effective_parts += [
            (kept.b_e1, root + along_flange * kept.b_e1 / 2),
            (kept.χ_d * kept.b_e2, tip - along_flange * kept.b_e2 / 2),
            (kept.χ_d * kept.c_e, tip + along_lip * kept.c_e / 2),
        ]
    return _centroid(effective_parts) - _centroid(gross_parts)


def _centroid(parts: list[tuple[Array, NDArray[Any]]]) -> NDArray[np.complex128]:
    """The centroid, as x + iy, of parts of one thickness. Each is given as its width and the position of its middle."""
    first_moment = sum(width * middle for width, middle in parts)
    total_width = sum(width for width, _ in parts)
    return np.asarray(first_moment / total_width)
