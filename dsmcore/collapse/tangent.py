"""The shell's tangent stiffness Tᵀ·(Bᵀ·D·B + Σ N·∂²ε/∂d²)·T, eight elements at a time. `element` defines the terms.

B has the five membrane strains in its first rows, and the twelve curvatures C, which are constant, in the others. So
with the blocks Dm, Dc and Db of D, and W = Dc·C, the first term is Bᵀ·(Dm·B + W) + Wᵀ·B + Cᵀ·Db·C in the membrane's B.
Dc is zero until the steel yields. Every product is formed four columns at a time, so that its sums stay in registers.
"""

import numpy as np

from dsmcore._jit import inline
from dsmcore.collapse.element import freedom, plane_stresses, times
from dsmcore.collapse.simd import scratch, spread

PAIRS = np.array(
    [
        (6 * a + i, 6 * b + j)
        for a in range(4)
        for b in range(a + 1)
        for j in range(6)
        for i in range(j if a == b else 0, 6)
    ]
)
"""The 300 entries of an element's lower triangle, in the order that `stiffness` makes them."""


@inline
def _plus(sums, left, i, right, j, terms):  # type: ignore[no-untyped-def]
    """Four sums, plus row i of leftᵀ·right from column j on."""
    s0, s1, s2, s3 = sums
    for q in range(terms):
        factor = left[q, i]
        s0 += factor * right[q, j]
        s1 += factor * right[q, j + 1]
        s2 += factor * right[q, j + 2]
        s3 += factor * right[q, j + 3]
    return s0, s1, s2, s3


@inline
def _store_four(into, i, j, sums):  # type: ignore[no-untyped-def]
    into[i, j], into[i, j + 1], into[i, j + 2], into[i, j + 3] = sums


@inline
def _four_zeros():  # type: ignore[no-untyped-def]
    zero = spread(0.0)
    return zero, zero, zero, zero


@inline
def _membrane_rates(operators, g, along, B):  # type: ignore[no-untyped-def]
    """B[5, 20]: the derivatives of the three mean strains and the two in-plane bendings."""
    area, plane, slope, _, measure, _ = operators
    per_area = 1.0 / (area[0] + area[1] + area[2] + area[3])
    for p in range(4):
        share = area[p] * per_area
        for k in range(3):
            x, y = g[2 * p, k] + 1.0 * (k == 0), g[2 * p + 1, k] + 1.0 * (k == 1)
            on_x, on_y = along[2 * p, 5 * k :], along[2 * p + 1, 5 * k :]
            on_x[0], on_x[1], on_x[2] = share * x, share * x, share * y
            on_y[0], on_y[1], on_y[2] = share * y, -1.0 * share * y, share * x
            for m in range(2):
                on_x[3 + m] = (measure[p, m, 0] + measure[p, m, 1]) * x + measure[p, m, 2] * y
                on_y[3 + m] = (measure[p, m, 0] - measure[p, m, 1]) * y + measure[p, m, 2] * x
    for m in range(5):
        for k in range(2):
            _store_four(B, m, 4 * k, _plus(_four_zeros(), along, 5 * k + m, plane, 0, 8))
        for j in range(0, 12, 4):
            _store_four(B, m, 8 + j, _plus(_four_zeros(), along, 10 + m, slope, j, 8))


@inline
def _condense(tangents, m, pattern, into):  # type: ignore[no-untyped-def]
    """into[3·point + i, 5]: that point's matrix m, times the strains that a unit of each membrane strain gives it."""
    for p in range(4):
        D = tangents[p]
        one, two, three = into[3 * p], into[3 * p + 1], into[3 * p + 2]
        one[0], one[1], one[2] = D[m, 0], D[m, 1], D[m, 3]
        two[0], two[1], two[2] = D[m, 1], D[m, 2], D[m, 4]
        three[0], three[1], three[2] = D[m, 3], D[m, 4], D[m, 5]
        for k in range(2):
            one[3 + k], two[3 + k], three[3 + k] = times(D, m, pattern[p, k])


@inline
def _to_nodes(K, maps, half, out):  # type: ignore[no-untyped-def]
    """Tᵀ·K·T in the order of PAIRS, with its diagonal halved. K is given by its lower triangle."""
    entry = 0
    for a in range(4):
        for b in range(a + 1):
            for i in range(5):
                row = freedom(a, i)
                k0 = K[max(row, b), min(row, b)]
                k1 = K[max(row, 4 + b), min(row, 4 + b)]
                w = 8 + 3 * b
                k2 = K[max(row, w), min(row, w)]
                k3 = K[max(row, w + 1), min(row, w + 1)]
                k4 = K[max(row, w + 2), min(row, w + 2)]
                for slot in range(3):
                    half[slot, i] = k0 * maps[b, 0, slot] + k1 * maps[b, 1, slot] + k2 * maps[b, 2, slot]
                    half[3 + slot, i] = k3 * maps[b, 3, slot] + k4 * maps[b, 4, slot]
            for j in range(6):
                h0, h1, h2, h3, h4 = half[j, 0], half[j, 1], half[j, 2], half[j, 3], half[j, 4]
                skipped = j if a == b else 0
                own = out[entry - skipped :]
                for slot in range(3):
                    if slot >= skipped:
                        own[slot] = maps[a, 0, slot] * h0 + maps[a, 1, slot] * h1 + maps[a, 2, slot] * h2
                    if 3 + slot >= skipped:
                        own[3 + slot] = maps[a, 3, slot] * h3 + maps[a, 4, slot] * h4
                if a == b:
                    own[j] *= 0.5
                entry += 6 - skipped


@inline
def stiffness(operators, maps, g, S, tangents, coupled, geometric, out):  # type: ignore[no-untyped-def]
    """out[300] = one batch's tangents, with the diagonal halved. Dc is taken as zero unless `coupled`.

    The geometric stiffness is that of the resultants S, times `geometric`.
    """
    _, plane, slope, curvature, _, pattern = operators
    along = scratch(8, 15)
    B = scratch(5, 20)
    W = scratch(5, 12)
    M = scratch(5, 20)
    K = scratch(20, 20)
    condensed = scratch(12, 5)
    Dm = scratch(5, 5)
    moments = scratch(12, 12)
    half = scratch(6, 5)
    N = scratch(4, 3)
    stressed_plane = scratch(8, 4)
    stressed_slope = scratch(8, 12)
    _membrane_rates(operators, g, along, B)

    if coupled:
        _condense(tangents, 1, pattern, condensed)
        for m in range(5):
            for j in range(0, 12, 4):
                _store_four(W, m, j, _plus(_four_zeros(), condensed, m, curvature, j, 12))
    _condense(tangents, 0, pattern, condensed)
    for m in range(5):
        first = second = spread(0.0)
        for i in range(3):
            Dm[i, m] = condensed[i, m] + condensed[3 + i, m] + condensed[6 + i, m] + condensed[9 + i, m]
            for p in range(4):
                first += pattern[p, 0, i] * condensed[3 * p + i, m]
                second += pattern[p, 1, i] * condensed[3 * p + i, m]
        Dm[3, m], Dm[4, m] = first, second
    for m in range(5):
        for j in range(0, 20, 4):
            sums = (W[m, j - 8], W[m, j - 7], W[m, j - 6], W[m, j - 5]) if coupled and j >= 8 else _four_zeros()
            _store_four(M, m, j, _plus(sums, Dm, m, B, j, 5))

    plane_stresses(S, operators, N)
    for p in range(4):
        D = tangents[p]
        for j in range(12):
            bend = curvature[3 * p, j], curvature[3 * p + 1, j], curvature[3 * p + 2, j]
            moments[3 * p, j], moments[3 * p + 1, j], moments[3 * p + 2, j] = times(D, 2, bend)
        xx, yy, xy = geometric * N[p, 0], geometric * N[p, 1], geometric * N[p, 2]
        for c in range(4):
            x, y = plane[2 * p, c], plane[2 * p + 1, c]
            stressed_plane[2 * p, c] = xx * x + xy * y
            stressed_plane[2 * p + 1, c] = xy * x + yy * y
        for j in range(12):
            x, y = slope[2 * p, j], slope[2 * p + 1, j]
            stressed_slope[2 * p, j] = xx * x + xy * y
            stressed_slope[2 * p + 1, j] = xy * x + yy * y

    for c in range(4):
        sway = _plus(_four_zeros(), plane, c, stressed_plane, 0, 8)
        _store_four(K, c, 0, _plus(sway, M, c, B, 0, 5))
        _store_four(K, 4 + c, 0, _plus(_four_zeros(), M, 4 + c, B, 0, 5))
        _store_four(K, 4 + c, 4, _plus(sway, M, 4 + c, B, 4, 5))
    for i in range(12):
        for j in range(0, 8, 4):
            _store_four(K, 8 + i, j, _plus(_four_zeros(), M, 8 + i, B, j, 5))
        for j in range(0, i + 1, 4):
            sums = _plus(_four_zeros(), M, 8 + i, B, 8 + j, 5)
            sums = _plus(_plus(sums, curvature, i, moments, j, 12), slope, i, stressed_slope, j, 8)
            _store_four(K, 8 + i, 8 + j, _plus(sums, B, 8 + i, W, j, 5) if coupled else sums)
    _to_nodes(K, maps, half, out)
