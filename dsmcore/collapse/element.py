"""Strains, forces and tangent stiffness of the shell, eight elements at a time.

In its own frame an element's twenty freedoms are d = d₀ + T·c, with c the corrections to the structure's freedoms since
the frame was set. With g = ∂(u, v, w)/∂(x, y), the membrane strain is the projection (see `quadrilateral`) of

    εx = u,x + ½·g,x·g,x      εy = v,y + ½·g,y·g,y      γ = u,y + v,x + g,x·g,y

and the curvature is linear in d. The tangent is Tᵀ·(Bᵀ·D·B + Σ N·∂²ε/∂d²)·T.
"""

import numpy as np
from numpy.typing import NDArray

from dsmcore._jit import inline, kernel
from dsmcore.collapse.lanes import as_lanes, scratch, spread
from dsmcore.collapse.quadrilateral import Operators

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]

PAIRS = np.array(
    [
        (6 * a + i, 6 * b + j)
        for a in range(4)
        for b in range(a + 1)
        for i in range(6)
        for j in range(6 - (a == b) * (5 - i))
    ]
)
"""The 300 entries of an element's lower triangle, in the order that `assemble` makes them."""


@kernel
def localise(vector: Floats, equations: Indices, T: Floats, local: Floats, gathered: Floats) -> None:
    """local[batch, corner, 5] = T·vector. `gathered` is room for 24 rows."""
    maps, out = as_lanes(T), as_lanes(local)
    for batch in range(len(T)):
        for slot in range(24):
            for lane in range(8):
                gathered[slot, lane] = vector[equations[batch, slot, lane]]
        for corner in range(4):
            for k in range(5):
                value = spread(0.0)
                for slot in range(6):
                    value += maps[batch, corner, k, slot] * as_lanes(gathered)[6 * corner + slot]
                out[batch, corner, k] = value


@kernel
def deform(local: Floats, operators: Operators, linear: float, gradients: Floats, strains: Floats) -> None:
    """Set gradients[batch, point, x or y, 3] and strains[batch, point, 6]. `linear` = 0 leaves the quadratic part."""
    zero, amounts = spread(0.0), scratch(1, 5)
    for batch in range(len(local)):
        d, g, e = as_lanes(local)[batch], as_lanes(gradients)[batch], as_lanes(strains)[batch]
        plane, slope = as_lanes(operators.gradient)[batch], as_lanes(operators.slope)[batch]
        curvature, area = as_lanes(operators.curvature)[batch], as_lanes(operators.areas)[batch]
        measure, pattern = as_lanes(operators.measure)[batch], as_lanes(operators.pattern)[batch]
        per_area = 1.0 / (area[0] + area[1] + area[2] + area[3])
        for k in range(5):
            amounts[0, k] = zero
        for p in range(4):
            for axis in range(2):
                u = v = w = zero
                for c in range(4):
                    u += plane[p, axis, c] * d[c, 0]
                    v += plane[p, axis, c] * d[c, 1]
                    for k in range(3):
                        w += slope[p, axis, 3 * c + k] * d[c, 2 + k]
                g[p, axis, 0], g[p, axis, 1], g[p, axis, 2] = u, v, w
            x, y = g[p, 0], g[p, 1]
            ex = linear * x[0] + 0.5 * (x[0] * x[0] + x[1] * x[1] + x[2] * x[2])
            ey = linear * y[1] + 0.5 * (y[0] * y[0] + y[1] * y[1] + y[2] * y[2])
            green = (ex + ey, ex - ey, linear * (y[0] + x[1]) + x[0] * y[0] + x[1] * y[1] + x[2] * y[2])
            for i in range(3):
                amounts[0, i] += area[p] * per_area * green[i]
                amounts[0, 3] += measure[p, 0, i] * green[i]
                amounts[0, 4] += measure[p, 1, i] * green[i]
                bending = zero
                if linear:
                    for c in range(4):
                        for k in range(3):
                            bending += curvature[p, i, 3 * c + k] * d[c, 2 + k]
                e[p, 3 + i] = bending
        for p in range(4):
            for i in range(3):
                e[p, i] = amounts[0, i] + pattern[p, 0, i] * amounts[0, 3] + pattern[p, 1, i] * amounts[0, 4]


@inline
def _membrane_rates(g, plane, slope, share, measure, B):  # type: ignore[no-untyped-def]
    """B[5, 20]: the derivatives of the three mean strains and the two in-plane bendings."""
    for m in range(5):
        for f in range(20):
            B[m, f] = spread(0.0)
        for p in range(4):
            xx, yy, xy = _weights(share, measure, p, m)
            x, y = (g[p, 0, 0] + 1.0, g[p, 0, 1], g[p, 0, 2]), (g[p, 1, 0], g[p, 1, 1] + 1.0, g[p, 1, 2])
            for k in range(2):
                along_x, along_y = xx * x[k] + xy * y[k], yy * y[k] + xy * x[k]
                for c in range(4):
                    B[m, 5 * c + k] += along_x * plane[p, 0, c] + along_y * plane[p, 1, c]
            along_x, along_y = xx * x[2] + xy * y[2], yy * y[2] + xy * x[2]
            for c in range(4):
                for k in range(3):
                    B[m, 5 * c + 2 + k] += along_x * slope[p, 0, 3 * c + k] + along_y * slope[p, 1, 3 * c + k]


@inline
def _weights(share, measure, p, m):  # type: ignore[no-untyped-def]
    """What εx, εy and γ at point p add to the m-th of the five membrane strains."""
    zero = spread(0.0)
    if m >= 3:
        return (
            measure[p, m - 3, 0] + measure[p, m - 3, 1],
            measure[p, m - 3, 0] - measure[p, m - 3, 1],
            measure[p, m - 3, 2],
        )
    if m == 2:
        return zero, zero, share[0, p]
    return share[0, p], share[0, p] * (1.0 - 2 * m), zero


@inline
def _condense(vector, pattern, p, into, column):  # type: ignore[no-untyped-def]
    """Add the work of three membrane resultants at point p on the five membrane strains."""
    for i in range(3):
        into[i, column] += vector[i]
        into[3, column] += pattern[p, 0, i] * vector[i]
        into[4, column] += pattern[p, 1, i] * vector[i]


@inline
def _times(D, x):  # type: ignore[no-untyped-def]
    return (
        D[0] * x[0] + D[1] * x[1] + D[2] * x[2],
        D[3] * x[0] + D[4] * x[1] + D[5] * x[2],
        D[6] * x[0] + D[7] * x[1] + D[8] * x[2],
    )


@kernel
def stress_linearly(tangents: Floats, strains: Floats) -> None:
    """Replace membrane strains by the six resultants that the tangent gives for them."""
    for batch in range(len(strains)):
        for p in range(4):
            e, D = as_lanes(strains)[batch, p], as_lanes(tangents)[batch, p]
            e[3], e[4], e[5] = _times(D[1], e)
            e[0], e[1], e[2] = _times(D[0], e)


@kernel
def assemble(
    operators: Operators,
    T: Floats,
    gradients: Floats,
    resultants: Floats,
    tangents: Floats,
    prestress: Floats,
    geometric: float,
    equations: Indices,
    addresses: Indices,
    forces: Floats,
    matrix: Floats,
    buffer: Floats,
) -> None:
    """Add each element's forces to `forces`, and its tangent, with the diagonal halved, to `matrix`.

    The geometric stiffness is that of the resultants `prestress`, times `geometric`.
    An empty `matrix` asks for the forces alone. `buffer` has 300 rows.
    """
    zero, out = spread(0.0), as_lanes(buffer)
    share, N, B, f = scratch(1, 4), scratch(5, 1), scratch(5, 20), scratch(4, 5)
    membrane, bending = scratch(5, 20), scratch(12, 20)
    stressed_plane, stressed_slope, block, half = scratch(8, 4), scratch(8, 12), scratch(5, 5), scratch(5, 6)
    for batch in range(len(T)):
        plane, slope = as_lanes(operators.gradient)[batch], as_lanes(operators.slope)[batch]
        curvature, area = as_lanes(operators.curvature)[batch], as_lanes(operators.areas)[batch]
        measure, pattern = as_lanes(operators.measure)[batch], as_lanes(operators.pattern)[batch]
        S, D, maps = as_lanes(resultants)[batch], as_lanes(tangents)[batch], as_lanes(T)[batch]
        for p in range(4):
            share[0, p] = area[p] / (area[0] + area[1] + area[2] + area[3])
        _membrane_rates(as_lanes(gradients)[batch], plane, slope, share, measure, B)

        for m in range(5):
            N[m, 0] = f[0, m] = f[1, m] = f[2, m] = f[3, m] = zero
        for p in range(4):
            _condense((S[p, 0], S[p, 1], S[p, 2]), pattern, p, N, 0)
            for i in range(3):
                moment = S[p, 3 + i]
                for c in range(4):
                    for k in range(3):
                        f[c, 2 + k] += moment * curvature[p, i, 3 * c + k]
        for c in range(4):
            for k in range(5):
                for m in range(5):
                    f[c, k] += N[m, 0] * B[m, 5 * c + k]
            for slot in range(6):
                value = zero
                for k in range(5):
                    value += maps[c, k, slot] * f[c, k]
                out[6 * c + slot] = value
        for slot in range(24):
            for lane in range(8):
                forces[equations[batch, slot, lane]] += buffer[slot, lane]
        if not len(matrix):
            continue

        # D·B: the change of the five membrane forces and of the twelve moments with each freedom.
        for c in range(4):
            for k in range(5):
                j = 5 * c + k
                for m in range(5):
                    membrane[m, j] = zero
                for p in range(4):
                    strain = (
                        B[0, j] + pattern[p, 0, 0] * B[3, j] + pattern[p, 1, 0] * B[4, j],
                        B[1, j] + pattern[p, 0, 1] * B[3, j] + pattern[p, 1, 1] * B[4, j],
                        B[2, j] + pattern[p, 0, 2] * B[3, j] + pattern[p, 1, 2] * B[4, j],
                    )
                    force, moments = _times(D[p, 0], strain), _times(D[p, 1], strain)
                    if k >= 2:
                        at = 3 * c + k - 2
                        bend = (curvature[p, 0, at], curvature[p, 1, at], curvature[p, 2, at])
                        more, own = _times(D[p, 1], bend), _times(D[p, 2], bend)
                        force = (force[0] + more[0], force[1] + more[1], force[2] + more[2])
                        moments = (moments[0] + own[0], moments[1] + own[1], moments[2] + own[2])
                    _condense(force, pattern, p, membrane, j)
                    bending[3 * p, j], bending[3 * p + 1, j], bending[3 * p + 2, j] = moments

        # Geometric stiffness: the stress at each point, times the gradients.
        for m in range(5):
            N[m, 0] = zero
        for p in range(4):
            held = as_lanes(prestress)[batch, p]
            _condense((geometric * held[0], geometric * held[1], geometric * held[2]), pattern, p, N, 0)
        for p in range(4):
            xx = yy = xy = zero
            for m in range(5):
                weights = _weights(share, measure, p, m)
                xx, yy, xy = xx + N[m, 0] * weights[0], yy + N[m, 0] * weights[1], xy + N[m, 0] * weights[2]
            for c in range(4):
                stressed_plane[2 * p, c] = xx * plane[p, 0, c] + xy * plane[p, 1, c]
                stressed_plane[2 * p + 1, c] = xy * plane[p, 0, c] + yy * plane[p, 1, c]
            for j in range(12):
                stressed_slope[2 * p, j] = xx * slope[p, 0, j] + xy * slope[p, 1, j]
                stressed_slope[2 * p + 1, j] = xy * slope[p, 0, j] + yy * slope[p, 1, j]

        entry = 0
        for a in range(4):
            for b in range(a + 1):
                sway = zero
                for q in range(8):
                    sway += plane[q // 2, q % 2, a] * stressed_plane[q, b]
                for i in range(5):
                    for j in range(5):
                        block[i, j] = sway if i == j and i < 2 else zero
                    for m in range(5):
                        for j in range(5):
                            block[i, j] += B[m, 5 * a + i] * membrane[m, 5 * b + j]
                for p in range(4):
                    for i in range(3):
                        for m in range(3):
                            for j in range(5):
                                block[2 + i, j] += curvature[p, m, 3 * a + i] * bending[3 * p + m, 5 * b + j]
                        for m in range(2):
                            for j in range(3):
                                block[2 + i, 2 + j] += slope[p, m, 3 * a + i] * stressed_slope[2 * p + m, 3 * b + j]
                for i in range(5):
                    for slot in range(6):
                        value = zero
                        for j in range(5):
                            value += block[i, j] * maps[b, j, slot]
                        half[i, slot] = value
                for row in range(6):
                    for slot in range(row + 1 if a == b else 6):
                        value = zero
                        for i in range(5):
                            value += maps[a, i, row] * half[i, slot]
                        out[entry] = 0.5 * value if a == b and row == slot else value
                        entry += 1
        where, values = addresses[batch].reshape(-1), buffer.reshape(-1)
        for k in range(2400):
            matrix[where[k]] += values[k]
