"""Follow the stable load-shortening path until the column has collapsed.

Every point is a stable equilibrium under held shortening, as in a stiff testing machine. So a column that snaps goes on
from where it lands, and may climb to a higher peak. A drop of load is therefore no proof of collapse: `_ending` also
asks that the steel has yielded since the peak, or that the load is still falling far beyond it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsmcore.collapse.equilibrium import Equilibrium, settle, shorten, unloaded
from dsmcore.collapse.structure import Structure

RESOLUTION = 0.003
"""The path between two points cannot rise above the reported peak by more than this share, if it is concave there."""

MAX_STRAIN = 0.05
"""A mean shortening beyond what a small-strain model can stand for."""

MAX_FACTORISATIONS = 1500
"""An ordinary column takes some 60, and a very slender one a few hundred."""

STRIDE = 0.3
"""The longest step, as a share of the elastic shortening at the expected load, or of the shortening so far."""

PLASTIC_WORK_SHARE = 0.1
"""The plastic work since the peak that marks a collapse, as a share of the peak's load times half its shortening."""

_MAX_LOST_SNAPS = 2


class PathPoint(NamedTuple):
    """An equilibrium on the path, with the work that yielding has dissipated and each element's plastic strain."""

    shortening: float
    state: Equilibrium
    plastic_work: float
    plastic_strain: NDArray[np.float64]


class Path(NamedTuple):
    """A load-shortening path. It has an `ending` if its `peak`, the highest point, was passed, and else a `failure`."""

    shortening: list[float]
    load: list[float]
    peak: PathPoint
    last: PathPoint
    ending: str | None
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


def _ending(point: PathPoint, peak: PathPoint) -> str | None:
    """Why the path may end at this point, or None if the column might still carry more than at `peak`."""
    if point.state.load >= peak.state.load:
        return None
    load = point.state.load / peak.state.load
    shortening = point.shortening / peak.shortening
    falling = point.state.stiffness < 0
    yielded = point.plastic_work - peak.plastic_work >= PLASTIC_WORK_SHARE * peak.state.load * peak.shortening / 2
    if yielded and ((falling and load < 0.99) or load < 0.5):
        return "plastic_collapse"
    if (falling and shortening >= 1.5) or (yielded and shortening >= 2):
        return "far_past_peak"
    return None


def _is_last(point: PathPoint, peak: PathPoint, drawn: bool) -> bool:
    """A path that is to be `drawn` goes on after collapse, until the mechanism has formed."""
    if not _ending(point, peak):
        return False
    return not drawn or point.state.load < 0.8 * peak.state.load or point.shortening >= 2 * peak.shortening


def _step_growth(iterations: int) -> float:
    """The factor on the next step, from the iterations that the last one took."""
    if iterations == 1:
        return 2.5
    if iterations <= 3:
        return 1.6
    return 1.0 if iterations <= 6 else 0.7


def follow(
    structure: Structure, length: float, expected_load: float, careful: bool, drawing_step: float | None = None
) -> Path:
    """Shorten the structure step by step, until its peak load is passed or the analysis fails.

    `length` is that of the model. `expected_load` only sizes the first step.

    A `careful` analysis takes shorter steps, converges fully on each, and may do more work before it gives up.
    With a `drawing_step` no step is longer than that, and the path goes further past its peak.
    """
    here = peak = PathPoint(0.0, unloaded(structure), *structure.yielding())
    shortening, loads = [0.0], [0.0]
    stride, budget, max_lost = STRIDE, MAX_FACTORISATIONS, _MAX_LOST_SNAPS
    if careful:
        stride, budget, max_lost = stride / 2, 4 * budget, 2 * max_lost
    drawn, cap = drawing_step is not None, drawing_step or math.inf
    first = step = min(cap, stride * expected_load / here.state.stiffness)
    ahead, lost, failure = None, 0, None
    while not _is_last(here, peak, drawn):
        if here.shortening > MAX_STRAIN * length:
            failure = "no_peak"
        elif step < 1e-4 * first or lost >= max_lost:
            failure = "no_convergence"
        elif structure.factorisations > budget:
            failure = "step_limit"
        if failure:
            break
        state, ceiling = here.state, peak.state.load * (1 + RESOLUTION)
        # A step that was too long to bracket the peak may still show, once the peak is known, that it has been passed.
        beyond = ahead.shortening - here.shortening if ahead else 0.0
        passed = ahead is not None and beyond > 0 and _is_last(ahead, peak, drawn)
        if ahead and passed and _hidden_peak(state, ahead.state, beyond) <= ceiling:
            there = ahead
        else:
            found = shorten(structure, state, step, careful)
            # A step so short that it hides no peak is worth following through a snap, however long that takes.
            if found is None and state.load + state.stiffness * step <= ceiling:
                found = settle(structure, state, step, careful)
                if found is None:
                    lost += 1
            if found is None:
                step *= 0.4
                continue
            there = PathPoint(here.shortening + step, found, *structure.yielding())
            if _hidden_peak(state, found, step) > max(ceiling, found.load * (1 + RESOLUTION)):
                ahead, step = there, 0.4 * step
                continue
            structure.commit()
        here, iterations = there, there.state.iterations
        shortening.append(here.shortening)
        loads.append(here.state.load)
        longest = (stride if iterations <= 2 else stride / 2) * here.shortening
        step = min(step * _step_growth(iterations), max(first, longest), cap)
        if here.state.load > peak.state.load:
            peak = here
        else:
            step = max(step, 0.02 * here.shortening)
    ending = _ending(here, peak)
    if failure and here is not peak:
        ending, failure = ending or "lost_past_peak", None
    return Path(shortening, loads, peak, here, ending, failure)
