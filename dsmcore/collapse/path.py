"""Follow the stable load-shortening path until its greatest load is bracketed and passed.

Every point is a stable equilibrium under held shortening, as in a stiff testing machine, so a column that snaps goes on
from where it lands, and may climb to a second peak. The peak that counts is the highest one before the column has
clearly failed: its load is down by a tenth, or is falling and either down by 1 % or 5 % further on in shortening,
or was already falling when the column snapped to no equilibrium that could be found.
"""

from __future__ import annotations

from typing import NamedTuple

from dsmcore.collapse.equilibrium import Equilibrium, settle, shorten, unloaded
from dsmcore.collapse.structure import Configuration, Structure

RESOLUTION = 0.003
"""The path between two points cannot rise above the reported peak by more than this share, if it is concave there."""

MAX_STRAIN = 0.05
"""A mean shortening beyond what a small-strain model can stand for."""

MAX_STEPS = 400
_LOST_DESCENTS = 4
_COLLAPSED, _FALLEN, _BEYOND = 0.9, 0.99, 1.05

STRIDE = 0.3
"""The longest step, as a share of the elastic shortening at the expected load, or of half the shortening so far."""


class Path(NamedTuple):
    """`failure` is None if the peak was passed, else its kind. `at_peak` is the shape at the highest load."""

    shortening: list[float]
    load: list[float]
    at_peak: Configuration
    failure: str | None


def _hidden_peak(before: Equilibrium, after: Equilibrium, step: float) -> float:
    """The highest load that the path may have reached between two points."""
    if before.stiffness <= 0:
        return before.load
    rise = after.load - before.load
    if after.stiffness < 0 and rise > after.stiffness * step:
        crossing = (rise - after.stiffness * step) / (before.stiffness - after.stiffness)
        return before.load + before.stiffness * min(step, crossing)
    if after.stiffness >= 0 and rise > min(before.stiffness, after.stiffness) * step - RESOLUTION * before.load:
        return after.load
    return before.load + before.stiffness * step


def follow(structure: Structure, length: float, expected_load: float) -> Path:
    """`length` is that of the model. `expected_load` only sizes the first step."""
    here = unloaded(structure)
    shortening, loads = [0.0], [0.0]
    peak, peak_shortening, at_peak = 0.0, 0.0, here.configuration
    first = step = STRIDE * expected_load / here.stiffness
    failure, lost = "step_limit", 0
    for _ in range(MAX_STEPS):
        # A step so short that it hides no peak is worth following through a snap, however long that takes.
        short = here.load + here.stiffness * step <= peak * (1 + RESOLUTION)
        there = shorten(structure, here, step)
        if there is None and short:
            there = settle(structure, here, step)
            lost += there is None
            if there is None and here.stiffness < 0 and here.load < peak:
                return Path(shortening, loads, at_peak, None)
        if there is None or _hidden_peak(here, there, step) > max(peak, there.load) * (1 + RESOLUTION):
            step *= 0.4
            if step < 1e-4 * first or lost >= _LOST_DESCENTS:
                failure = "no_convergence"
                break
            continue
        structure.commit()
        here = there
        shortening.append(shortening[-1] + step)
        loads.append(here.load)
        if here.load > peak:
            peak, peak_shortening, at_peak = here.load, shortening[-1], here.configuration
        falling = here.stiffness < 0 and (here.load < _FALLEN * peak or shortening[-1] > _BEYOND * peak_shortening)
        if falling or here.load < _COLLAPSED * peak:
            return Path(shortening, loads, at_peak, None)
        if shortening[-1] > MAX_STRAIN * length:
            failure = "no_peak"
            break
        growth = 1.6 if here.iterations <= 3 else 1.0 if here.iterations <= 6 else 0.7
        step = min(step * growth, max(first, STRIDE / 2 * shortening[-1]))
    return Path(shortening, loads, at_peak, failure)
