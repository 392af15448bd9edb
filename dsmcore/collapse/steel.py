"""Von Mises plasticity in plane stress, integrated through the thickness by Simpson's rule on five layers.

Strains are written (εx + εy, εx − εy, γ) and stresses ((σx + σy)/2, (σx − σy)/2, τ). Elasticity is then diagonal, with
moduli (K, G, G), and so is the yield function σ² = s₀² + 3·s₁² + 3·s₂². A backward Euler step with the plastic
multiplier λ = Δp/σ divides the trial s₀ by 1 + K·λ and the others by 1 + 3·G·λ.

Without hardening σ = fy. With Ramberg-Osgood hardening p = 0.002·(σ/fy)ⁿ, isotropic, so fy is the 0.2 % proof stress.
"""

import numpy as np
from numpy.typing import NDArray

from dsmcore._jit import inline
from dsmcore.collapse.simd import exceeds, largest, maximum, minimum, power, spread, sqrt

PROOF_STRAIN = 0.002
_NEGLIGIBLE_STRAIN = 1e-7
"""Ramberg-Osgood steel is taken as elastic until its plastic strain would reach this."""
_DEPTHS = (-0.5, -0.25, 0.0, 0.25, 0.5)
WEIGHTS = (1 / 12, 4 / 12, 2 / 12, 4 / 12, 1 / 12)


def constants(E: float, nu: float, fy: float, n: float | None) -> tuple[float, float, float, float, float]:
    """K, G, fy, n and the stress at which flow starts. Steel that does not harden has n = 0."""
    limit = fy * (_NEGLIGIBLE_STRAIN / PROOF_STRAIN) ** (1 / n) if n else fy
    return E / (2 * (1 - nu)), E / (2 * (1 + nu)), float(fy), float(n or 0), float(limit)


def plastic_state(
    steel: tuple[float, float, float, float, float], stored: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The equivalent plastic strain p and the plastic work per volume, from the last entries of layers' histories."""
    _, _, fy, n, _ = steel
    if not n:
        return stored, fy * stored
    strain = PROOF_STRAIN * (stored / fy) ** n
    return strain, n / (n + 1) * stored * strain


@inline
def _plastic_per_stress(stress, fy, n):  # type: ignore[no-untyped-def]
    """p/σ on the Ramberg-Osgood curve."""
    ratio, whole = stress * (1 / fy), int(n - 1)
    result = spread(PROOF_STRAIN / fy) if whole == n - 1 else PROOF_STRAIN / fy * power(ratio, n - 1 - whole)
    while whole:
        if whole & 1:
            result *= ratio
        ratio *= ratio
        whole >>= 1
    return result


@inline
def _return_to_surface(mean, shear, reached, guess, K, G, fy, n):  # type: ignore[no-untyped-def]
    """The new yield stress σ, the plastic strain before this step, and its growth Δp.

    `mean` is s₀² and `shear` 3·s₁² + 3·s₂² of the trial stress, and `reached` the yield stress so far. Newton's method
    solves (mean/A² + shear/B²)^−½ = 1, which is nearly linear in A = σ + K·Δp and B = σ + 3·G·Δp. A lane that does not
    yield is put on the surface, where Δp = 0 solves it.
    """
    shear += maximum(reached * reached - mean - shear, 0.0)
    stress = reached
    before = spread(0.0)
    grown = spread(0.0)
    rate = spread(1.0)
    if n:
        before = _plastic_per_stress(reached, fy, n) * reached
        stress = maximum(minimum(sqrt(mean + shear), guess), reached)
    for _ in range(60):
        if n:
            secant = _plastic_per_stress(stress, fy, n)
            grown, rate = secant * stress - before, n * secant
        A, B = stress + K * grown, stress + 3 * G * grown
        inverse = 1.0 / (A * B)
        a, b = B * inverse, A * inverse
        first, second = mean * a * a, shear * b * b
        square, softening = first + second, (K * a * first + 3 * G * b * second) * rate
        error = sqrt(square) - 1.0
        if n:
            change = minimum(error * square / (softening + a * first + b * second), stress * (2 / n))
            stress = maximum(stress + change, reached)
            grown = maximum(grown + rate * change, 0.0)
        else:
            grown += error * square / softening
        # The step just taken squares an error of 1e-6.
        if largest(error * error) < 1e-12:
            break
    return stress, before, grown


@inline
def _add(D, entry, C, z):  # type: ignore[no-untyped-def]
    """Add a layer's stiffness C, at depth z, to one entry of ∫C dz, ∫z·C dz and ∫z²·C dz."""
    D[0, entry] += C
    D[1, entry] += C * z
    D[2, entry] += C * z * z


@inline
def respond(e, t, area, steel, before, had, after, guessed, S, D):  # type: ignore[no-untyped-def]
    """Set the resultants S and the consistent tangents D of one Gauss point, times its area.

    `steel` holds its `constants`. The strains e are three of the mid-surface and three
    curvatures. The history `before[layer]` is three plastic strains, then the yield stress, or p if the steel does not
    harden. It means nothing unless that layer's bit is set in `had`. The history after the step goes into `after`,
    whose layers in `guessed` hold a first guess.
    D[m] is the lower triangle of the 3 × 3 matrix ∫zᵐ·C dz.

    Returns the bits of the layers that have now yielded, and the energy: that stored plus that dissipated in this step.
    S is its gradient. Each of the three is the elastic value, corrected for the layers that have yielded.
    """
    K, G, fy, n, limit = steel
    zero = energy = spread(0.0)
    volume = area * t
    for i in range(6):
        D[0, i] = D[1, i] = D[2, i] = zero
    for i in range(3):
        stretching = volume * (G if i else K)
        bending = stretching * t * t * (1 / 12)
        D[0, i * (i + 3) // 2], D[2, i * (i + 3) // 2] = stretching, bending
        S[i], S[3 + i] = stretching * e[i], bending * e[3 + i]
        energy += 0.5 * (S[i] * e[i] + S[3 + i] * e[3 + i])
    has = 0
    for k in (0, 4, 1, 3, 2):
        if k == 1 and not (had | has):
            break
        z, weight = _DEPTHS[k] * t, WEIGHTS[k] * volume
        old, new = before[k], after[k]
        elastic = K * (e[0] + z * e[3]), G * (e[1] + z * e[4]), G * (e[2] + z * e[5])
        plastic = (zero, zero, zero)
        reached = spread(limit)
        accumulated = zero
        if had >> k & 1:
            plastic = old[0], old[1], old[2]
            if n:
                reached = old[3]
            else:
                accumulated = old[3]
        trial = elastic[0] - K * plastic[0], elastic[1] - G * plastic[1], elastic[2] - G * plastic[2]
        mean = trial[0] * trial[0]
        shear = 3.0 * (trial[1] * trial[1] + trial[2] * trial[2])
        if not had >> k & 1 and not largest(mean + shear) > limit * limit:
            continue
        has |= 1 << k
        flowing = exceeds(mean + shear, reached * reached)
        guess = maximum(new[3], 0.9 * fy) if guessed >> k & 1 else spread(0.9 * fy)
        stress, earlier, grown = _return_to_surface(mean, shear, reached, guess, K, G, fy, n)
        grown *= flowing
        A, B = stress + K * grown, stress + 3 * G * grown
        inverse = 1.0 / (A * B)
        a, b = B * inverse, A * inverse
        new[0] = plastic[0] + grown * a * trial[0]
        new[3] = stress if n else accumulated + grown
        new[1] = plastic[1] + 3.0 * grown * b * trial[1]
        new[2] = plastic[2] + 3.0 * grown * b * trial[2]
        a, b = a * stress, b * stress
        s = a * trial[0], b * trial[1], b * trial[2]
        normal = K * a * s[0], 3 * G * b * s[1], 3 * G * b * s[2]
        resistance = normal[0] * s[0] + 3.0 * (normal[1] * s[1] + normal[2] * s[2]) + (1.0 - flowing)
        if n:
            compliance = n * (earlier + grown) - grown
            lost = flowing * weight * compliance / (resistance * compliance + stress * stress * stress)
            density = n / (n + 1) * flowing * (stress * (earlier + grown) - reached * earlier)
        else:
            lost, density = flowing * weight / resistance, grown * fy
        for i in range(3):
            density += (s[i] * s[i] - elastic[i] * elastic[i]) * (0.5 / (G if i else K))
            S[i] += weight * (s[i] - elastic[i])
            S[3 + i] += weight * z * (s[i] - elastic[i])
        energy += weight * density
        softer = weight * G * (b - 1.0)
        x = -1.0 * lost * normal[0]
        y = -1.0 * lost * normal[1]
        _add(D, 0, weight * K * (a - 1.0) + x * normal[0], z)
        _add(D, 1, x * normal[1], z)
        _add(D, 2, softer + y * normal[1], z)
        _add(D, 3, x * normal[2], z)
        _add(D, 4, y * normal[2], z)
        _add(D, 5, softer - lost * normal[2] * normal[2], z)
    return has, energy
