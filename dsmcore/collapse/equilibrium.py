"""Stable equilibrium at a given end shortening: a minimum of the step's energy, with f·u held.

Newton's step solves K·Δ = P·f − r, with the load P chosen so that f·Δ = 0. A thin wall cannot move far in a straight
line without stretching, and that false stretch is what makes Newton's method slow on shells. So `shorten` withholds the
strain that is quadratic in the last step from the steel and the geometric stiffness, as a mixed method does. Where the
column snaps or branches, `settle` goes down the energy instead, along parabolas that relieve the stretch.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsmcore.collapse.structure import Configuration, Structure

Floats = NDArray[np.float64]

TOLERANCE = 1e-6
"""Converged when Newton's step releases less than this share of the energy."""

ROUGH = 1e-4
"""The same, for a point that is no peak: the load climbs by 1 % in a step, and Newton's method converges fast."""

_NEWTON_ITERATIONS = 10
_DESCENT_ITERATIONS = {False: 80, True: 400}
"""By whether the analysis is careful. A long slender wall may rearrange its buckles one after another."""

_LEAST_RELIEF = 0.01


class Equilibrium(NamedTuple):
    """A converged state of the structure, with the iterations that it took.

    `stiffness` is dP/dδ, and `rate` the change of the freedoms with the shortening δ.
    """

    configuration: Configuration
    load: float
    stiffness: float
    rate: Floats
    iterations: int


class _Newton:
    """The tangent, factorised, and Newton's step with the shortening held. The arguments are `Structure.factorise`'s.

    Vectors are kept as L⁻¹·v. `gain` is Δ·K·Δ, and `load` the P of that step. If the factorisation stopped short,
    there is nothing but `stable`.
    """

    def __init__(
        self,
        structure: Structure,
        correction: Floats | None = None,
        last: Floats | None = None,
        geometric: float = 1.0,
        to_the_end: bool = False,
    ) -> None:
        self.structure = structure
        self.matrix = structure.matrix
        self.pivots = structure.matrix.pivots
        self.energy, reduced_forces, self.unit_load = structure.factorise(correction, last, geometric, to_the_end)
        self.stable, self.gain = False, 0.0
        if math.isnan(self.energy):
            return
        self.flexibility = np.dot(self.unit_load, self.unit_load / self.pivots)
        # Past a peak one negative pivot belongs to the load itself, and holding the shortening removes it.
        self.stable = bool(np.count_nonzero(self.pivots < 0) == (self.flexibility < 0))
        self.load, self.unbalanced = self._balance(reduced_forces)
        self.gain = abs(float(self.unbalanced @ (self.unbalanced / self.pivots)))

    def _balance(self, forces: Floats) -> tuple[float, Floats]:
        """The load that holds the shortening against these internal forces, and the forces left unbalanced."""
        load = float(self.unit_load @ (forces / self.pivots) / self.flexibility)
        return load, load * self.unit_load - forces

    def step(self) -> Floats:
        return self.matrix.backward(self.unbalanced / self.pivots)

    def relief_of(self, step: Floats) -> Floats:
        """The further step that undoes the stretch of `step`, as far as it can be undone."""
        stretching = self.matrix.forward(self.structure.stretching(step))
        return self.matrix.backward(self._balance(stretching)[1] / self.pivots)

    def way_down(self, size: float) -> Floats:
        """From an unstable state: a step that holds the shortening, does not go uphill, and has Δ·K·Δ = −size."""
        negative, load = np.flatnonzero(self.pivots < 0), self.unit_load
        direction = np.zeros(len(load))
        direction[negative[0]] = 1.0
        if len(negative) > 1 and load[negative[1]]:
            direction[negative[1]] = -load[negative[0]] / load[negative[1]]
        elif load[negative[0]]:
            yielding = np.where(self.pivots > 0, load / self.pivots, 0.0)
            direction -= yielding * load[negative[0]] / (yielding @ load)
        scale = np.sqrt(size / abs(direction @ (self.pivots * direction)))
        return self.matrix.backward(direction * math.copysign(scale, direction @ self.unbalanced))

    def reached(self, configuration: Configuration, iterations: int) -> Equilibrium:
        """The equilibrium at this configuration, with the load and the stiffness of this tangent."""
        rate = self.matrix.backward(self.unit_load / self.pivots) / self.flexibility
        return Equilibrium(configuration, self.load, float(1 / self.flexibility), rate, iterations)


def unloaded(structure: Structure) -> Equilibrium:
    return _Newton(structure, structure.frame(structure.start)).reached(structure.start, 0)


def shorten(structure: Structure, start: Equilibrium, step: float, careful: bool = False) -> Equilibrium | None:
    """The stable equilibrium after a further shortening, or None. The structure is left ready to commit it.

    The first unstable tangent ends the attempt. If `careful`, no point is `ROUGH`.
    """
    last = step * start.rate
    correction = structure.frame(structure.advance(start.configuration, last))
    gains = [math.inf]
    for iteration in range(1, _NEWTON_ITERATIONS + 1):
        correction = structure.reframed(correction)
        newton = _Newton(structure, correction, last)
        if not (newton.stable and newton.gain < max(gains[-2:])):
            return None
        climbing = newton.load > start.load and step / newton.flexibility > 0.01 * newton.load
        rough = climbing and newton.gain < 0.1 * gains[-1] and not careful
        gains.append(newton.gain)
        last = newton.step()
        correction += last
        if newton.gain < (ROUGH if rough else TOLERANCE) * newton.energy:
            structure.strain(correction, last)
            return newton.reached(structure.advance(structure.reference, correction), iteration)
    return None


def settle(structure: Structure, start: Equilibrium, step: float, careful: bool) -> Equilibrium | None:
    """As `shorten`, but slow and sure: every iteration lowers the energy, however far the equilibrium is.

    While the tangent is unstable, a share `relief` of its geometric stiffness is left out to make it stable.
    """
    correction = structure.frame(structure.advance(start.configuration, step * start.rate))
    energy = structure.strain(correction)
    relief, at_rest, previous = 0.0, False, np.zeros(len(correction))
    for iteration in range(1, _DESCENT_ITERATIONS[careful] + 1):
        newton = _Newton(structure, geometric=1 - relief, to_the_end=at_rest)
        if not math.isfinite(newton.gain):
            return None
        if newton.stable:
            if not relief and newton.gain < TOLERANCE * energy:
                return newton.reached(structure.advance(structure.reference, correction), iteration)
            line, slope = newton.step(), newton.gain
            # New frames move the minimum a little, and full steps can then swing about it for ever.
            swinging = not relief and line @ previous < -0.8 * np.linalg.norm(line) * np.linalg.norm(previous)
            previous = line
            if swinging:
                line, slope = line / 2, slope / 2
            found = _line_search(structure, correction, line, newton.relief_of(line), energy, slope, relief > 0)
        elif at_rest and not math.isnan(newton.energy):
            # On a saddle, as where a symmetric column branches, no force shows the way.
            line = newton.way_down(TOLERANCE * energy)
            found = _line_search(structure, correction, line, newton.relief_of(line), energy, 0.0, True)
        else:
            found = None
        if found is None:
            if relief == 1:
                return None
            if newton.stable or at_rest:
                structure.strain(correction)
            relief = min(1.0, max(5 * relief, 4 * _LEAST_RELIEF))
            at_rest = False
            continue
        correction, lower, length = found
        at_rest, energy = newton.stable and energy - lower < 5 * TOLERANCE * energy, lower
        correction = structure.reframed(correction)
        if not correction.any():
            energy = structure.strain(correction)
        if at_rest:
            relief = 0.0
        elif length < 0.3 or not newton.stable:
            relief = min(1.0, max(2 * relief, _LEAST_RELIEF))
        elif length >= 1:
            relief = relief / 2 if relief > _LEAST_RELIEF / 2 else 0.0
    return None


def _line_search(
    structure: Structure, origin: Floats, line: Floats, curve: Floats, energy: float, slope: float, extend: bool
) -> tuple[Floats, float, float] | None:
    """A point origin + a·line + a²·curve of lower energy, that energy, and a. `extend` doubles a while that helps."""
    a = 1.0
    for _ in range(10):
        point = origin + a * line + a * a * curve
        lower = structure.strain(point)
        if lower < energy - 0.1 * a * slope:
            break
        rise = lower - energy + a * slope
        a *= min(0.6, max(0.1, a * slope / (2 * rise))) if rise > 0 else 0.1
    else:
        return None
    while extend and 1 <= a < 1000:
        further = origin + 2 * a * line + 4 * a * a * curve
        trial = structure.strain(further)
        if not trial < lower:
            structure.strain(point)
            break
        a, point, lower = 2 * a, further, trial
    return point, lower, a
