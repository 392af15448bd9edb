"""Von Mises plasticity in plane stress, integrated through the thickness by Simpson's rule on five layers.

Strains are written (εx + εy, εx − εy, γ) and stresses ((σx + σy)/2, (σx − σy)/2, τ). Elasticity is then diagonal, with
moduli (K, G, G), and so is the yield function σ² = s₀² + 3·s₁² + 3·s₂². A backward Euler step with the plastic
multiplier λ = Δp/σ divides the trial s₀ by 1 + K·λ and the others by 1 + 3·G·λ.

Without hardening σ = fy. With Ramberg-Osgood hardening p = 0.002·(σ/fy)ⁿ, isotropic, so fy is the 0.2 % proof stress.
"""

import numpy as np
from numpy.typing import NDArray

from dsmcore._jit import inline, kernel
from dsmcore.collapse.lanes import as_lanes, exceeds, largest, maximum, minimum, power, scratch, spread, sqrt, total

Floats = NDArray[np.float64]

PROOF_STRAIN = 0.002
_NEGLIGIBLE_STRAIN = 1e-7
"""Ramberg-Osgood steel is taken as elastic until its plastic strain would reach this."""
_DEPTHS = (-0.5, -0.25, 0.0, 0.25, 0.5)
_WEIGHTS = (1 / 12, 4 / 12, 2 / 12, 4 / 12, 1 / 12)


@inline
def _plastic_strain(stress, fy, n):  # type: ignore[no-untyped-def]
    ratio, whole = stress * (1 / fy), int(n)
    result = spread(PROOF_STRAIN) if whole == n else PROOF_STRAIN * power(ratio, n - whole)
    while whole:
        if whole & 1:
            result *= ratio
        ratio *= ratio
        whole >>= 1
    return result


@inline
def _return_to_surface(layers, K, G, fy, n):  # type: ignore[no-untyped-def]
    """Newton's method on σ/σ_trial(λ) = 1, which is nearly linear in λ.

    A row of `layers` holds s₀² and 3·s₁² + 3·s₂² of the trial stress, the yield stress so far, and gets λ, the new
    yield stress and the plastic strain so far. A lane that does not yield is put on the surface, where λ = 0 solves it.
    """
    for k in range(5):
        reached = layers[k, 2]
        layers[k, 1] += maximum(reached * reached - layers[k, 0] - layers[k, 1], 0.0)
        layers[k, 3], layers[k, 4] = spread(0.0), reached
        if n:
            layers[k, 4] = minimum(sqrt(layers[k, 0] + layers[k, 1]), maximum(reached, 0.9 * fy))
            layers[k, 5] = _plastic_strain(reached, fy, n)
    for _ in range(60):
        worst = spread(0.0)
        for k in range(5):
            flow, stress = layers[k, 3], layers[k, 4]
            if n:
                strain, per_stress = _plastic_strain(stress, fy, n), 1.0 / stress
                flow = (strain - layers[k, 5]) * per_stress
            a, b = 1.0 / (1.0 + K * flow), 1.0 / (1.0 + 3 * G * flow)
            mean, shear = layers[k, 0] * a * a, layers[k, 1] * b * b
            square, softening = mean + shear, K * a * mean + 3 * G * b * shear
            error = sqrt(square) - stress
            if n:
                rate = n * strain * per_stress - flow
                change = minimum(error * square / (square + softening * rate), stress * (2 / n))
                layers[k, 4] = maximum(stress + change, layers[k, 2])
                layers[k, 3] = maximum(flow + rate * per_stress * change, 0.0)
            else:
                layers[k, 3] = flow + error * square / (fy * softening)
            worst = maximum(worst, error * error)
        # The step just taken squares an error of 1e-6.
        if largest(worst) < 1e-12 * fy * fy:
            return


@kernel
def respond(
    strains: Floats,
    thickness: Floats,
    areas: Floats,
    steel: tuple[float, float, float, float],
    before: Floats,
    yielded_before: NDArray[np.bool_],
    after: Floats,
    yielded_after: NDArray[np.bool_],
    resultants: Floats,
    tangents: Floats,
) -> float:
    """Resultants and consistent tangents at each Gauss point, times its area. Returns the energy of the increment.

    `steel` is (E, ν, fy, n), with n = 0 for no hardening.
    `strains[batch, point]` are three of the mid-surface and three curvatures. The history
    `before[batch, point, layer]` is three plastic strains and the yield stress, and means nothing until that point has
    `yielded_before`. `tangents[batch, point, m]` is the 3 × 3 matrix ∫zᵐ·C dz. The energy is that stored plus that
    dissipated in this step, and the resultants are its gradient.
    """
    E, nu, fy, n = steel
    K, G = E / (2 * (1 - nu)), E / (2 * (1 + nu))
    limit = fy * (_NEGLIGIBLE_STRAIN / PROOF_STRAIN) ** (1 / n) if n else fy
    all_strains, old, new = as_lanes(strains), as_lanes(before), as_lanes(after)
    all_resultants, all_tangents = as_lanes(resultants), as_lanes(tangents)
    layers, trial = scratch(5, 6), scratch(5, 3)
    zero = energy = spread(0.0)
    for batch in range(len(strains)):
        t = as_lanes(thickness)[batch]
        for point in range(4):
            e, S, D = all_strains[batch, point], all_resultants[batch, point], all_tangents[batch, point]
            volume = as_lanes(areas)[batch, point] * t
            for m in range(3):
                for i in range(9):
                    D[m, i] = zero
            peak = zero
            for depth in (-0.5, 0.5):
                s0, s1, s2 = K * (e[0] + depth * t * e[3]), e[1] + depth * t * e[4], e[2] + depth * t * e[5]
                peak = maximum(peak, s0 * s0 + 3 * G * G * (s1 * s1 + s2 * s2))
            yielded_after[batch, point] = yielded_before[batch, point] or largest(peak) > limit * limit
            if not yielded_after[batch, point]:
                for i in range(3):
                    D[0, 4 * i] = volume * (G if i else K)
                    D[2, 4 * i] = D[0, 4 * i] * t * t * (1 / 12)
                    S[i], S[3 + i] = D[0, 4 * i] * e[i], D[2, 4 * i] * e[3 + i]
                    energy += 0.5 * (S[i] * e[i] + S[3 + i] * e[3 + i])
                continue
            history = new[batch, point]
            for k in range(5):
                for i in range(3):
                    history[k, i] = old[batch, point, k, i] if yielded_before[batch, point] else zero
                    trial[k, i] = (G if i else K) * (e[i] + _DEPTHS[k] * t * e[3 + i] - history[k, i])
                layers[k, 0] = trial[k, 0] * trial[k, 0]
                layers[k, 1] = 3.0 * (trial[k, 1] * trial[k, 1] + trial[k, 2] * trial[k, 2])
                layers[k, 2] = old[batch, point, k, 3] if yielded_before[batch, point] else spread(limit)
                history[k, 3] = exceeds(layers[k, 0] + layers[k, 1], layers[k, 2] * layers[k, 2])
            _return_to_surface(layers, K, G, fy, n)
            for i in range(6):
                S[i] = zero
            for k in range(5):
                z, weight, flowing = _DEPTHS[k] * t, _WEIGHTS[k] * volume, history[k, 3]
                flow, stress = layers[k, 3] * flowing, layers[k, 4]
                a, b = 1.0 / (1.0 + K * flow), 1.0 / (1.0 + 3 * G * flow)
                s = (a * trial[k, 0], b * trial[k, 1], b * trial[k, 2])
                normal = (K * a * s[0], 3 * G * b * s[1], 3 * G * b * s[2])
                resistance = normal[0] * s[0] + 3.0 * (normal[1] * s[1] + normal[2] * s[2]) + (1.0 - flowing)
                dissipated = flow * fy * fy
                if n:
                    strain = layers[k, 5] + flow * stress
                    resistance += stress * stress * stress / (n * strain - flow * stress)
                    dissipated = n / (n + 1) * flowing * (stress * strain - layers[k, 2] * layers[k, 5])
                energy += weight * (s[0] * s[0] * (0.5 / K) + (s[1] * s[1] + s[2] * s[2]) * (0.5 / G) + dissipated)
                history[k, 3] = stress
                lost = flowing * weight / resistance
                for i in range(3):
                    history[k, i] += flow * s[i] * (3.0 if i else 1.0)
                    S[i] += weight * s[i]
                    S[3 + i] += weight * z * s[i]
                    for j in range(3):
                        C = (weight * (G * b if i else K * a) if i == j else zero) - lost * normal[i] * normal[j]
                        D[0, 3 * i + j] += C
                        D[1, 3 * i + j] += C * z
                        D[2, 3 * i + j] += C * z * z
    return total(energy)
