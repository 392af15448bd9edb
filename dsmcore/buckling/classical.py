"""Global buckling by Vlasov's theory, for any open section and for whole arrays of columns.

With the shear centre at (x₀, y₀) along the major and minor axes and r₀² = x₀² + y₀² + (I₁ + I₂)/A, the loads are the
roots of

    r₀²(P − P₁)(P − P₂)(P − Pₜ) − P²x₀²(P − P₂) − P²y₀²(P − P₁) = 0,
    P₁ = π²EI₁/(K₁L)²        P₂ = π²EI₂/(K₂L)²        Pₜ = (GJ + π²ECw/(KₜL)²)/r₀².
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsmcore.buckling.strips.strip import Floats
from dsmcore.sections.properties import Properties

LITTLE_TWIST, NO_BENDING = 0.01, 1e-6
"""Shares of the strain energy. A measured channel is never quite symmetric, and still buckles in flexure."""


class Beam(NamedTuple):
    """Section properties about the principal axes, one value per column."""

    A: Floats
    I1: Floats
    I2: Floats
    J: Floats
    Cw: Floats
    x0: Floats
    y0: Floats


class GlobalLoads(NamedTuple):
    lowest: Floats
    flexural_minor: Floats  # P₂, uncoupled
    torsional: Floats  # Pₜ, uncoupled
    mode: NDArray[np.str_]


def global_loads(beam: Beam, E: Floats, nu: Floats, effective_lengths: Floats) -> GlobalLoads:
    """Each column's lowest global load and its mode, and its uncoupled minor-axis and torsional loads.

    `effective_lengths` is indexed [(major, minor, twist), column]. A column with a NaN gets NaN loads.
    """
    P1, P2, Pt, r0 = _uncoupled(beam, E, nu, effective_lengths)
    flexibility = _flexibility(beam, P1, P2, Pt, r0)
    known = np.isfinite(flexibility).all(axis=(1, 2))
    flexibility[~known] = np.eye(3)
    values, vectors = np.linalg.eigh(flexibility)
    values[~known] = np.nan
    twisting = np.square(vectors[:, 2, -1])
    mode = np.select(
        [twisting < LITTLE_TWIST, twisting > 1 - NO_BENDING], ["flexural", "torsional"], "flexural_torsional"
    )
    return GlobalLoads(1 / values[:, -1], P2, Pt, mode)


def global_shape(p: Properties, nodes: Floats, E: float, nu: float, effective_lengths: Floats) -> Floats:
    """How each node moves in one column's lowest mode, indexed [node, (x, y)], with a largest movement of 1."""
    beam = Beam(*np.array([p.A, p.I1, p.I2, p.J, p.Cw, *p.shear_centre_offsets()])[:, None])
    P1, P2, Pt, r0 = _uncoupled(beam, np.array([E]), np.array([nu]), effective_lengths[:, None])
    vector = np.linalg.eigh(_flexibility(beam, P1, P2, Pt, r0)[0])[1][:, -1]
    across, along, twist = vector / np.sqrt([P1[0], P2[0], Pt[0] * r0[0] ** 2])
    moved = (along - 1j * across) * np.exp(1j * p.angle) + 1j * twist * ((nodes - p.shear_centre) @ [1, 1j])
    return np.column_stack([moved.real, moved.imag]) / np.abs(moved).max()


def _flexibility(beam: Beam, P1: Floats, P2: Floats, Pt: Floats, r0: Floats) -> Floats:
    """Lower triangles whose eigenvalues are 1/P. The squares of an eigenvector are shares of the strain energy."""
    flexibility = np.zeros((len(P1), 3, 3))
    flexibility[:, 0, 0] = 1 / P1
    flexibility[:, 1, 1] = 1 / P2
    flexibility[:, 2, 2] = 1 / Pt
    flexibility[:, 2, 0] = beam.x0 / r0 / np.sqrt(P1 * Pt)
    flexibility[:, 2, 1] = beam.y0 / r0 / np.sqrt(P2 * Pt)
    return flexibility


def buckles_below(P: Floats, beam: Beam, E: Floats, nu: Floats, effective_lengths: Floats) -> NDArray[np.bool_]:
    """Whether the lowest load is below P. This is far quicker than to find it."""
    P1, P2, Pt, r0 = _uncoupled(beam, E, nu, effective_lengths)
    coupling = np.square(beam.x0) * (P2 - P) + np.square(beam.y0) * (P1 - P)
    return (P1 < P) | (P2 < P) | (np.square(r0) * (P1 - P) * (P2 - P) * (Pt - P) < np.square(P) * coupling)


def _uncoupled(beam: Beam, E: Floats, nu: Floats, effective_lengths: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """P₁, P₂, Pₜ and r₀."""
    major, minor, twist = np.pi**2 * E / np.square(effective_lengths)
    r0 = np.sqrt(np.square(beam.x0) + np.square(beam.y0) + (beam.I1 + beam.I2) / beam.A)
    return major * beam.I1, minor * beam.I2, (E / (2 + 2 * nu) * beam.J + twist * beam.Cw) / np.square(r0), r0


def averaged(gross: Beam, net: Beam, net_I12: Floats, holed_share: Floats) -> Beam:
    """A column with holes over this share of its length: properties averaged by length, but the net section's Cw.

    `net` is in the gross section's axes, about which it has the product of inertia `net_I12`. The result is in its own
    principal axes. They are the nearest to the gross ones, so that each keeps its effective length.
    """
    mean = Beam(*(whole + holed_share * (holed - whole) for whole, holed in zip(gross, net, strict=True)))
    I12, excess = holed_share * net_I12, mean.I1 - mean.I2
    turn = np.arctan2(-2 * I12 * np.copysign(1.0, excess), np.abs(excess)) / 2
    cos = np.cos(turn)
    sin = np.sin(turn)
    gain = -I12 * np.tan(turn)
    x0, y0 = mean.x0 * cos + mean.y0 * sin, mean.y0 * cos - mean.x0 * sin
    return Beam(mean.A, mean.I1 + gain, mean.I2 - gain, mean.J, net.Cw, x0, y0)
