"""Strains and forces of the shell, eight elements at a time.

In its own frame an element's twenty freedoms are d = d₀ + T·c, with c the corrections to the structure's freedoms since
the frame was set. With g = ∂(u, v, w)/∂(x, y), the membrane strain is the projection (see `quadrilateral`) of

    εx = u,x + ½·g,x·g,x      εy = v,y + ½·g,y·g,y      γ = u,y + v,x + g,x·g,y

and the curvature is linear in d. The freedoms are in the order u at each corner, v at each corner, and then
(w, w,x, w,y) of each corner. T[corner, :3] takes a node's three translations to (u, v, w), and T[corner, 3:] its three
rotations to the slopes.
"""

from dsmcore._jit import inline
from dsmcore.collapse.quadrilateral import Operators
from dsmcore.collapse.simd import flat, part, scratch, spread


@inline
def operators_of(operators, batch):  # type: ignore[no-untyped-def]
    """One batch's `quadrilateral.Operators`, with a point and an axis, or a point and a strain, as one index."""
    areas, gradient, slope, curvature, measure, pattern = operators
    return Operators(
        part(areas, batch, (4,)),
        part(gradient, batch, (8, 4)),
        part(slope, batch, (8, 12)),
        part(curvature, batch, (12, 12)),
        part(measure, batch, (4, 2, 3)),
        part(pattern, batch, (4, 2, 3)),
    )


@inline
def freedom(corner, k):  # type: ignore[no-untyped-def]
    """Where the k-th of a corner's (u, v, w, w,x, w,y) stands among the twenty."""
    return 4 * k + corner if k < 2 else 6 + 3 * corner + k


@inline
def times(D, m, x):  # type: ignore[no-untyped-def]
    """D[m]·x, where D[m] is a symmetric 3 × 3 matrix, stored as its lower triangle."""
    return (
        D[m, 0] * x[0] + D[m, 1] * x[1] + D[m, 3] * x[2],
        D[m, 1] * x[0] + D[m, 2] * x[1] + D[m, 4] * x[2],
        D[m, 3] * x[0] + D[m, 4] * x[1] + D[m, 5] * x[2],
    )


@inline
def plane_stresses(S, operators, into):  # type: ignore[no-untyped-def]
    """into[point] = (Nx, Ny, Nxy) times area: what works on the Green strain before it is projected."""
    area, _, _, _, measure, pattern = operators
    per_area = 1.0 / (area[0] + area[1] + area[2] + area[3])
    first = second = spread(0.0)
    for p in range(4):
        for i in range(3):
            first += pattern[p, 0, i] * S[p, i]
            second += pattern[p, 1, i] * S[p, i]
    for i in range(3):
        mean = (S[0, i] + S[1, i] + S[2, i] + S[3, i]) * per_area
        for p in range(4):
            into[p, i] = area[p] * mean + measure[p, 0, i] * first + measure[p, 1, i] * second
    for p in range(4):
        into[p, 0], into[p, 1] = into[p, 0] + into[p, 1], into[p, 0] - into[p, 1]


@inline
def _rows_times(matrix, row, d):  # type: ignore[no-untyped-def]
    """Four rows of a matrix, times the twelve bending freedoms."""
    s0 = s1 = s2 = s3 = spread(0.0)
    for j in range(12):
        value = d[0, 8 + j]
        s0 += matrix[row, j] * value
        s1 += matrix[row + 1, j] * value
        s2 += matrix[row + 2, j] * value
        s3 += matrix[row + 3, j] * value
    return s0, s1, s2, s3


@inline
def localise(vector, equations, maps, buffer, d):  # type: ignore[no-untyped-def]
    """d[0] = T·vector. `equations` are the batch's, [corner, slot, lane] in one row. `buffer` is room for 24 lanes."""
    for k in range(192):
        flat(buffer)[k] = vector[equations[k]]
    nodal = part(buffer, 0, (4, 2, 3))
    for c in range(4):
        for k in range(5):
            value = spread(0.0)
            for slot in range(3):
                value += maps[c, k, slot] * nodal[c, k // 3, slot]
            d[0, freedom(c, k)] = value


@inline
def stretch(d, operators, linear, g, e):  # type: ignore[no-untyped-def]
    """Set the gradients g[8, 3] and the membrane strains e[point, :3]. `linear` = 0 leaves their quadratic part."""
    area, plane, slope, _, measure, pattern = operators
    zero, green = spread(0.0), scratch(4, 3)
    for q in range(8):
        u = v = zero
        for c in range(4):
            u += plane[q, c] * d[0, c]
            v += plane[q, c] * d[0, 4 + c]
        g[q, 0], g[q, 1] = u, v
    for q in range(0, 8, 4):
        g[q, 2], g[q + 1, 2], g[q + 2, 2], g[q + 3, 2] = _rows_times(slope, q, d)
    first = second = zero
    for p in range(4):
        x, y = g[2 * p], g[2 * p + 1]
        ex = linear * x[0] + 0.5 * (x[0] * x[0] + x[1] * x[1] + x[2] * x[2])
        ey = linear * y[1] + 0.5 * (y[0] * y[0] + y[1] * y[1] + y[2] * y[2])
        green[p, 0], green[p, 1] = ex + ey, ex - ey
        green[p, 2] = linear * (y[0] + x[1]) + x[0] * y[0] + x[1] * y[1] + x[2] * y[2]
        for i in range(3):
            first += measure[p, 0, i] * green[p, i]
            second += measure[p, 1, i] * green[p, i]
    per_area = 1.0 / (area[0] + area[1] + area[2] + area[3])
    for i in range(3):
        mean = area[0] * green[0, i] + area[1] * green[1, i] + area[2] * green[2, i] + area[3] * green[3, i]
        for p in range(4):
            e[p, i] = mean * per_area + pattern[p, 0, i] * first + pattern[p, 1, i] * second


@inline
def bend(d, operators, e):  # type: ignore[no-untyped-def]
    """Set the curvatures e[point, 3:]."""
    for row in range(0, 12, 4):
        curvatures = _rows_times(operators.curvature, row, d)
        for k in range(4):
            e[(row + k) // 3, 3 + (row + k) % 3] = curvatures[k]


@inline
def add_forces(operators, maps, g, S, equations, buffer, forces):  # type: ignore[no-untyped-def]
    """Add the forces Tᵀ·Bᵀ·S of the resultants S[point, 6] to `forces`."""
    _, plane, slope, curvature, _, _ = operators
    zero = spread(0.0)
    N = scratch(4, 3)
    pull = scratch(8, 3)
    out = part(buffer, 0, (4, 2, 3))
    plane_stresses(S, operators, N)
    for p in range(4):
        for k in range(3):
            x, y = g[2 * p, k] + 1.0 * (k == 0), g[2 * p + 1, k] + 1.0 * (k == 1)
            pull[2 * p, k] = N[p, 0] * x + N[p, 2] * y
            pull[2 * p + 1, k] = N[p, 1] * y + N[p, 2] * x
    for c in range(4):
        u = v = w = wx = wy = zero
        for q in range(8):
            u += pull[q, 0] * plane[q, c]
            v += pull[q, 1] * plane[q, c]
            w += pull[q, 2] * slope[q, 3 * c]
            wx += pull[q, 2] * slope[q, 3 * c + 1]
            wy += pull[q, 2] * slope[q, 3 * c + 2]
        for p in range(4):
            for i in range(3):
                w += S[p, 3 + i] * curvature[3 * p + i, 3 * c]
                wx += S[p, 3 + i] * curvature[3 * p + i, 3 * c + 1]
                wy += S[p, 3 + i] * curvature[3 * p + i, 3 * c + 2]
        for slot in range(3):
            out[c, 0, slot] = maps[c, 0, slot] * u + maps[c, 1, slot] * v + maps[c, 2, slot] * w
            out[c, 1, slot] = maps[c, 3, slot] * wx + maps[c, 4, slot] * wy
    for k in range(192):
        forces[equations[k]] += flat(buffer)[k]
