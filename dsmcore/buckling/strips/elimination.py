"""The lowest buckling stress of an open section, at many half-wavelengths at once.

With f = sin(πz/L) and q = (π/L)², a stress σ is below the lowest mode exactly when K(q) − σ·G(q) is positive definite.
An open section is a tree, so that matrix is factorised from the leaves, each strip handing its parent one 4 × 4 block.
The signs of the pivots keep a bracket on σ, which therefore cannot lose the lowest mode where two cross; their product,
the determinant, only suggests where to look next. Every length has its own lane of the processor's vector registers
and its own search, so that its result does not depend on which other lengths are asked for.

A 2 × 2 matrix is a tuple by rows. A node's symmetric 4 × 4 block is three of them: membrane (u, V), coupling, and
bending (w, θ). Stresses are in units of E.
"""

import numpy as np
from numpy.typing import NDArray

from dsmcore._jit import inline, kernel
from dsmcore.buckling.strips.strip import AXIAL, BENDING, MEMBRANE, POISSON, SHEAR, SWAY, TRANSVERSE, WARP, Floats

Matrix = tuple[float, float, float, float]
Block = tuple[Matrix, Matrix, Matrix]
Entry = tuple[float, float, float, float, float]  # of K − σG: its factors of 1, q, q², −σq and −σq²
Quarter = tuple[Entry, Entry, Entry, Entry]
Part = tuple[Quarter, Quarter, Quarter]

LANES = 8
TOLERANCE = 1e-7  # relative width of the final bracket
MAX_STEPS = 120
RESCALE = 2.0**300  # a determinant is kept as mantissa × RESCALE^exponent

# The rows of the working array, each LANES long. The first ten hold a block.
Q, STRESS, NEGATIVE, MANTISSA, EXPONENT, ROWS = range(10, 16)


@inline
def _matmul(a: Matrix, b: Matrix) -> Matrix:
    return a[0] * b[0] + a[1] * b[2], a[0] * b[1] + a[1] * b[3], a[2] * b[0] + a[3] * b[2], a[2] * b[1] + a[3] * b[3]


@inline
def _minus_product(c: Matrix, a: Matrix, b: Matrix) -> Matrix:
    """c − aᵀb."""
    return (
        c[0] - a[0] * b[0] - a[2] * b[2],
        c[1] - a[0] * b[1] - a[2] * b[3],
        c[2] - a[1] * b[0] - a[3] * b[2],
        c[3] - a[1] * b[1] - a[3] * b[3],
    )


@inline
def _transposed(a: Matrix) -> Matrix:
    return a[0], a[2], a[1], a[3]


@inline
def _pivot(a: Matrix) -> tuple[Matrix, float, float]:
    """Inverse, determinant and number of negative eigenvalues of a symmetric matrix."""
    determinant = a[0] * a[3] - a[1] * a[1]
    r = 1 / determinant
    negative = (0.0 if a[0] > 0 else 2.0) if determinant > 0 else 1.0
    return (a[3] * r, -a[1] * r, -a[1] * r, a[0] * r), determinant, negative


@inline
def _carry_membrane(a: Matrix, b: float) -> Matrix:
    """a·R, where R takes the parent's (u, V) to the child's (u, V − b·u)."""
    return a[0] - b * a[1], a[1], a[2] - b * a[3], a[3]


@inline
def _carry_bending(a: Matrix, b: float) -> Matrix:
    """a·R, where R takes the parent's (w, θ) to the child's (w + b·θ, θ)."""
    return a[0], a[1] + b * a[0], a[2], a[3] + b * a[2]


@inline
def _coefficients(k: Floats, part: int, i: int, j: int) -> Entry:
    """Entry (i, j) of one strip's K − σG, as its factors of 1, q, q², −σq and −σq²."""
    shear = k[part, i, j, SHEAR] - k[part, i, j, POISSON] - k[part, j, i, POISSON]
    # A rigid motion has no transverse strain, and bending does no work in warping. Adding −0.0 costs nothing.
    transverse = k[part, i, j, TRANSVERSE] if j < 2 else -0.0
    warp = k[part, i, j, WARP] if part == MEMBRANE else 0.0
    return transverse, shear, k[part, i, j, AXIAL], k[part, i, j, SWAY], warp


@inline
def _quarter(k: Floats, part: int, i: int, j: int) -> Quarter:
    """The `_coefficients` of a 2 × 2 quarter of a strip's 4 × 4 matrix, from row i and column j on."""
    upper = _coefficients(k, part, i, j + 1)
    lower = upper if i == j else _coefficients(k, part, i + 1, j)
    return _coefficients(k, part, i, j), upper, lower, _coefficients(k, part, i + 1, j + 1)


@inline
def _part(k: Floats, part: int) -> Part:
    """A strip's deformation against itself, against the parent's motion, and that motion against itself."""
    return _quarter(k, part, 0, 0), _quarter(k, part, 0, 2), _quarter(k, part, 2, 2)


@inline
def _entry(e: Entry, q: float, stress: float) -> float:
    """The value of an entry of K − σG, from its `_coefficients`."""
    return e[0] + q * (e[1] - stress * e[3] + q * (e[2] - stress * e[4]))


@inline
def _stiffened(a: Matrix, k: Quarter, q: float, stress: float) -> Matrix:
    """a + K − σG."""
    return (
        a[0] + _entry(k[0], q, stress),
        a[1] + _entry(k[1], q, stress),
        a[2] + _entry(k[2], q, stress),
        a[3] + _entry(k[3], q, stress),
    )


@inline
def _condense(
    child: Block, membrane: Part, bending: Part, b: float, q: float, stress: float
) -> tuple[Block, float, float]:
    """Eliminate a strip's deformation: the block left on its parent, and the pivots' product and negative count."""
    A, C, B = child
    mm = _carry_membrane(A, b)
    mb = _carry_bending(C, b)
    bm = _carry_membrane(_transposed(C), b)
    bb = _carry_bending(B, b)
    left_m = _stiffened(_carry_membrane(_transposed(mm), b), membrane[2], q, stress)
    left_c = _carry_bending(_transposed(bm), b)
    left_b = _stiffened(_carry_bending(_transposed(bb), b), bending[2], q, stress)
    mm = _stiffened(mm, membrane[1], q, stress)
    bb = _stiffened(bb, bending[1], q, stress)

    inverse, membrane_determinant, membrane_negative = _pivot(_stiffened(A, membrane[0], q, stress))
    xc = _matmul(inverse, C)
    xm = _matmul(inverse, mm)
    xb = _matmul(inverse, mb)
    left_m = _minus_product(left_m, mm, xm)
    left_c = _minus_product(left_c, mm, xb)
    left_b = _minus_product(left_b, mb, xb)
    bm = _minus_product(bm, C, xm)
    bb = _minus_product(bb, C, xb)

    inverse, determinant, negative = _pivot(_minus_product(_stiffened(B, bending[0], q, stress), C, xc))
    xm = _matmul(inverse, bm)
    xb = _matmul(inverse, bb)
    left = _minus_product(left_m, bm, xm), _minus_product(left_c, bm, xb), _minus_product(left_b, bb, xb)
    return left, membrane_determinant * determinant, membrane_negative + negative


@inline
def _turned(block: Block, c: float, s: float) -> Block:
    """A block in the axes of a strip, expressed in axes from which that strip is turned by the angle (cos, sin)."""
    (uu, uv, _, vv), (uw, ur, vw, vr), (ww, wr, _, rr) = block
    xu, xw, yu, yw = c * uu - s * uw, c * uw - s * ww, s * uu + c * uw, s * uw + c * ww
    xv, yr = c * uv - s * vw, s * ur + c * wr
    return (
        (c * xu - s * xw, xv, xv, vv),
        (s * xu + c * xw, c * ur - s * wr, s * uv + c * vw, vr),
        (s * yu + c * yw, yr, yr, rr),
    )


@inline
def _read(rows: Floats, lane: int) -> Block:
    """One lane's symmetric block, from the ten rows that hold its distinct entries."""
    n = LANES
    return (
        (rows[lane], rows[n + lane], rows[n + lane], rows[2 * n + lane]),
        (rows[3 * n + lane], rows[4 * n + lane], rows[5 * n + lane], rows[6 * n + lane]),
        (rows[7 * n + lane], rows[8 * n + lane], rows[8 * n + lane], rows[9 * n + lane]),
    )


@inline
def _write(rows: Floats, lane: int, block: Block) -> None:
    n = LANES
    rows[lane], rows[n + lane], _, rows[2 * n + lane] = block[0]
    rows[3 * n + lane], rows[4 * n + lane], rows[5 * n + lane], rows[6 * n + lane] = block[1]
    rows[7 * n + lane], rows[8 * n + lane], _, rows[9 * n + lane] = block[2]


@inline
def _accumulate_pivot(work: Floats, lane: int, determinant: float, negative: float) -> None:
    """Multiply a lane's determinant by a pivot's, rescaled so that it cannot overflow, and count its negatives."""
    product = work[MANTISSA * LANES + lane] * determinant
    large = abs(product) > RESCALE
    small = abs(product) < 1 / RESCALE
    work[MANTISSA * LANES + lane] = product * (1 / RESCALE if large else RESCALE if small else 1.0)
    work[EXPONENT * LANES + lane] += 1.0 if large else -1.0 if small else 0.0
    work[NEGATIVE * LANES + lane] += negative


@kernel
def _factorise(
    energies: Floats, geometry: Floats, parents: NDArray[np.int64], springs: Floats, blocks: Floats, work: Floats
) -> None:
    """Fill the rows NEGATIVE, MANTISSA and EXPONENT of `work` from its rows Q and STRESS."""
    for lane in range(LANES):
        work[NEGATIVE * LANES + lane] = 0.0
        work[MANTISSA * LANES + lane] = 1.0
        work[EXPONENT * LANES + lane] = 0.0
    for node in range(len(blocks)):
        for i in range(10 * LANES):
            blocks[node, i] = 0.0
        if springs[node] > 0:
            for lane in range(LANES):
                blocks[node, lane] = springs[node]
    for strip in range(len(parents) - 1, -1, -1):
        membrane = _part(energies[strip], MEMBRANE)
        bending = _part(energies[strip], BENDING)
        b = geometry[strip, 0]
        c = geometry[strip, 1]
        s = geometry[strip, 2]
        parent = parents[strip]
        # The loop over lanes touches one array, at fixed offsets, or the compiler could not vectorise it safely.
        for i in range(10 * LANES):
            work[i] = blocks[strip + 1, i]
        for lane in range(LANES):
            q, stress = work[Q * LANES + lane], work[STRESS * LANES + lane]
            left, determinant, negative = _condense(_read(work, lane), membrane, bending, b, q, stress)
            _write(work, lane, _turned(left, c, s))
            _accumulate_pivot(work, lane, determinant, negative)
        for i in range(10 * LANES):
            blocks[parent, i] += work[i]
    for i in range(10 * LANES):
        work[i] = blocks[0, i]
    for lane in range(LANES):
        A, C, B = _read(work, lane)
        inverse, determinant, negative = _pivot(A)
        _accumulate_pivot(work, lane, determinant, negative)
        _, determinant, negative = _pivot(_minus_product(B, C, _matmul(inverse, C)))
        _accumulate_pivot(work, lane, determinant, negative)


@inline
def _ratio(points: Floats, i: int, j: int) -> float:
    """Determinant at point i over that at point j."""
    shift = points[i, 2] - points[j, 2]
    return points[i, 1] / points[j, 1] * (1.0 if shift == 0 else RESCALE**shift)


@inline
def _next_stress(points: Floats, newest: int) -> float:
    """Chandrupatla's rule: inverse quadratic interpolation where three points show it to be safe, else bisection.

    The rows of `points` are the bracket's stable end, its unstable end and the end last dropped from it. The columns
    are stress, mantissa, exponent and number of modes below that stress.
    """
    other = 1 - newest
    a, b, c = points[newest, 0], points[other, 0], points[2, 0]
    if points[1, 3] == 1 and points[2, 3] <= 1:
        fb = _ratio(points, other, newest)
        fc = _ratio(points, 2, newest)
        xi, phi = (a - b) / (c - b), (1 - fb) / (fc - fb)
        if phi * phi < xi and (1 - phi) ** 2 < 1 - xi:
            step = fc / ((fb - 1) * (fb - fc)) + (c - a) / (b - a) * fb / ((fc - 1) * (fc - fb))
            least = 0.45 * TOLERANCE * a / abs(b - a)
            return a + min(max(step, least), 1 - least) * (b - a)
    return np.sqrt(a * b)


@kernel
def lowest_stresses(
    energies: Floats,
    geometry: Floats,
    parents: NDArray[np.int64],
    springs: Floats,
    q: Floats,
    floors: Floats,
    ceiling: float,
) -> Floats:
    """The lowest σ/E at each q, or NaN where it was not found between its floor and the ceiling.

    Strip i joins node `parents[i]` ≤ i to node i + 1. A row of `geometry` is its width, and the cosine and sine of its
    turn from the strip that leads to its parent. `springs` resist each node's motion along that strip.
    """
    count = len(q)
    points = np.full((count, 3, 4), np.nan)
    trials = np.empty(count)
    stresses = np.full(count, np.nan)
    searching = np.arange(count)
    for i in range(count):
        points[i, 0, 0] = floors[i]
        points[i, 1, 0] = ceiling
        trials[i] = np.sqrt(floors[i] * ceiling)
    blocks = np.empty((len(springs), 10 * LANES))
    work = np.empty(ROWS * LANES)
    for _ in range(MAX_STEPS):
        remaining = 0
        for start in range(0, count, LANES):
            for lane in range(LANES):
                i = searching[min(start + lane, count - 1)]
                work[Q * LANES + lane], work[STRESS * LANES + lane] = q[i], trials[i]
            _factorise(energies, geometry, parents, springs, blocks, work)
            for lane in range(min(LANES, count - start)):
                i = searching[start + lane]
                known = points[i]
                end = 0 if work[NEGATIVE * LANES + lane] == 0 else 1
                for column in range(4):
                    known[2, column] = known[end, column]
                known[end, 0], known[end, 3] = trials[i], work[NEGATIVE * LANES + lane]
                known[end, 1] = work[MANTISSA * LANES + lane]
                known[end, 2] = work[EXPONENT * LANES + lane]
                if known[1, 0] > known[0, 0] * (1 + TOLERANCE):
                    trials[i] = _next_stress(known, end)
                    searching[remaining] = i
                    remaining += 1
                elif known[0, 3] == 0:
                    stresses[i] = (known[0, 0] + known[1, 0]) / 2
        count = remaining
    return stresses
