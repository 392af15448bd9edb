"""The constant matrices of a flat four-node shell element, at its 2 × 2 Gauss points.

Bending is the discrete Kirchhoff quadrilateral (Batoz and Ben Tahar): the slopes (w,x  w,y) are serendipity quadratics,
tied at each mid-side to the cubic that w follows along that side. The membrane is bilinear, and its Green strain is
projected onto the five stress patterns of Pian and Sumihara: three constants and two in-plane bendings. Projecting the
quadratic part of the strain along with the linear part is what keeps the element from locking as it rotates.

Corners run counter-clockwise, and each has the freedoms (u, v, w, w,x, w,y). Strains are (εx + εy, εx − εy, γ).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_CORNERS = np.array([(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)])
_POINTS = _CORNERS / np.sqrt(3)


class Operators(NamedTuple):
    """The constant matrices of many elements. Each is indexed by element first."""

    areas: Floats
    """[point]"""
    gradient: Floats
    """[point, x or y, corner]: the gradient of u or v."""
    slope: Floats
    """[point, x or y, 12]: the gradient of w, from (w, w,x, w,y) at each corner."""
    curvature: Floats
    """[point, 3, 12]"""
    measure: Floats
    """[point, 2, 3]: the two in-plane bendings are Σ measure·strain."""
    pattern: Floats
    """[point, 2, 3]: the strain that a unit of each gives."""


def _bilinear_derivatives(at: Floats) -> Floats:
    xi, eta = _CORNERS.T
    return np.array([xi * (1 + at[1] * eta), eta * (1 + at[0] * xi)]) / 4


def _serendipity(at: Floats) -> Floats:
    """The eight shape functions at a point: the four corners', then those of the side that leaves each."""
    a, b = at
    xi, eta = _CORNERS.T
    corners = (1 + a * xi) * (1 + b * eta) * (a * xi + b * eta - 1) / 4
    sides = np.array([(1 - a * a) * (1 - b), (1 + a) * (1 - b * b), (1 - a * a) * (1 + b), (1 - a) * (1 - b * b)]) / 2
    return np.concatenate([corners, sides])


_D4 = np.array([_bilinear_derivatives(at) for at in _POINTS])
_N8 = np.array([_serendipity(at) for at in _POINTS])
# A central difference is exact for a quadratic.
_D8 = np.array([[_serendipity(at + step) - _serendipity(at - step) for step in np.eye(2) / 2] for at in _POINTS])


def _nodal_slopes(corners: Floats) -> Floats:
    """The slopes at the corners and mid-sides from the twelve bending freedoms, as [element, node, x or y, 12].

    Across a side the slope is linear. Along it, it is that of the cubic.
    """
    slopes = np.zeros((len(corners), 8, 2, 4, 3))
    for i in range(4):
        j = (i + 1) % 4
        side = corners[:, j] - corners[:, i]
        square = (side**2).sum(axis=1, keepdims=True)
        slopes[:, i, :, i, 1:] = np.eye(2)
        slopes[:, 4 + i, :, i, 0] = -1.5 * side / square
        slopes[:, 4 + i, :, j, 0] = 1.5 * side / square
        blend = 0.5 * np.eye(2) - 0.75 * side[:, :, None] * (side / square)[:, None, :]
        slopes[:, 4 + i, :, i, 1:] = slopes[:, 4 + i, :, j, 1:] = blend
    return slopes.reshape(-1, 8, 2, 12)


def operators(corners: Floats, nu: float) -> Operators:
    """The matrices of elements with these plane coordinates, [element, corner, x or y]."""
    jacobian = _D4 @ corners[:, None]
    areas = np.linalg.det(jacobian)
    inverse = np.linalg.inv(jacobian)
    share = areas / areas.sum(axis=1, keepdims=True)
    gradient = inverse @ _D4

    nodal = _nodal_slopes(corners)
    slope = np.einsum("pn,enaf->epaf", _N8, nodal)
    # The mean slope must be that of the bilinear surface, or a rigid rotation would strain a bent, skew element.
    excess = np.einsum("ep,epaf->eaf", share, slope)
    excess[:, :, ::3] -= np.einsum("ep,epac->eac", share, gradient)
    slope -= excess[:, None]
    bend = np.einsum("epan,enbf->abepf", inverse @ _D8, nodal)
    curvature = -np.stack([bend[0, 0] + bend[1, 1], bend[0, 0] - bend[1, 1], bend[0, 1] + bend[1, 0]], axis=2)

    # Uniaxial stress along each of the element's own axes, varying linearly with the other.
    x, y = np.moveaxis(jacobian.mean(axis=1), -1, 0)
    uniaxial = np.stack([(x * x + y * y) / 2, (x * x - y * y) / 2, x * y], axis=-1) / (x * x + y * y)[..., None]
    across = _POINTS[:, ::-1] - (share @ _POINTS[:, ::-1])[:, None]
    stress = across[..., None] * uniaxial[:, None]
    pattern = stress * [1 - nu, 1 + nu, 1 + nu]
    flexibility = np.einsum("ep,epas,epbs->eab", share, stress, pattern)
    measure = np.linalg.inv(flexibility)[:, None] @ (share[..., None, None] * stress)
    return Operators(areas, gradient, slope, curvature, measure, pattern)
