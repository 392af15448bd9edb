"""Whether a rule behaves like a column as fy, L and the hole size change, through the real elastic loads.

The elastic loads have steps of their own, as where one more hole fits the length. A fault that vanishes when the loads
that misbehave are held still is put down to them, and not to the rule.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from dsmcore.methods.arrays import Array, ColumnArrays
from dsmcore.methods.method import Method, Prediction
from dsmcore.quantities import OWN_LOADS
from pipelines.errors import UserError
from pipelines.scorecard.variations import FY, HOLE, LENGTH, SMALLEST_HOLE, SweptVariable, Variations
from pipelines.stages.common.loading import plain_errors
from pipelines.stages.fits.refit import Rows

TOLERANCE = 0.01
CAP_TOLERANCE = 0.001
"""The DSM's own curves overshoot by a little where their plateaus end."""

WAYS = {FY: "rises with fy", LENGTH: "falls with L", HOLE: "falls with hole size"}
JUMP = "has no jump"
CAP = "stays within Pyn"
NO_HOLE = "meets its no-hole value"
EXISTS = "is a positive number"

# The search for jumps looks at so many steps of each curve. It cuts each into _PARTS, and does so _ROUNDS times.
_MOST_SUSPECTS = 4
_PARTS = 4
_ROUNDS = 4
_LOADS = (*(name for name in OWN_LOADS if name.startswith("Pcr")), "Pcrd_raised", "Pcr_torsional")


@dataclass(frozen=True)
class Fault:
    """One check that a rule failed on one column.

    `column` counts among those swept, and is −1 for all of them. An `inherited` fault comes from the elastic loads.
    """

    check: str
    column: int
    size: float
    message: str
    inherited: bool = False


@dataclass(frozen=True)
class Curves:
    """Strength against one swept quantity, with a row for each of `columns`.

    `Pn` is NaN where the rule has no strength, or is beyond its own limits.
    """

    quantity: SweptVariable
    columns: Rows
    x: Array
    Pn: Array
    Py: Array


@dataclass
class Sweeps:
    """The curves and faults of all sweeps. `judged` holds the columns on which each check could be made."""

    curves: list[Curves] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    judged: dict[str, set[int]] = field(
        default_factory=lambda: {check: set() for check in (*WAYS.values(), JUMP, CAP, NO_HOLE, EXISTS)}
    )

    def found(self, check: str, inherited: bool = False) -> list[Fault]:
        """The worst fault of each column, worst first."""
        worst: dict[int, Fault] = {}
        for fault in sorted(self.faults, key=lambda fault: -fault.size):
            if (fault.check, fault.inherited) == (check, inherited):
                worst.setdefault(fault.column, fault)
        return list(worst.values())


def sweep(variations: Variations, method_for: Callable[[Rows], Method]) -> Sweeps:
    """Vary fy, L and the hole size of some columns in turn, and collect the rule's curves and faults.

    `method_for(rows)` is the rule for columns that derive from those rows of the run.
    """
    sweeps = Sweeps()
    for quantity in WAYS:
        which, factors = variations.factors(quantity)
        if which.size:
            try:
                with plain_errors():
                    _Sweep(variations, method_for, quantity, sweeps).run(which, factors)
            except UserError as error:
                sweeps.faults.append(Fault(EXISTS, -1, np.inf, f"as {quantity.name} is swept, {error}"))
    return sweeps


@dataclass(frozen=True)
class _SweepPoints:
    """Flat arrays over the points of some curves. `which` is each point's column among those swept."""

    which: Rows
    factor: Array
    c: ColumnArrays
    prediction: Prediction

    @property
    def Pn(self) -> Array:
        return np.where(self.prediction.in_scope, self.prediction.Pn, np.nan)


@dataclass(frozen=True)
class _Sweep:
    """The sweep of one quantity. It adds its curves and faults to `into`."""

    variations: Variations
    method_for: Callable[[Rows], Method]
    quantity: SweptVariable
    into: Sweeps

    def run(self, which: Rows, factors: Array) -> None:
        points = self._points(which, factors)
        Pn = points.Pn.reshape(factors.shape)
        x = self.variations.value(self.quantity, points.which, points.factor)
        self.into.curves.append(Curves(self.quantity, which, x.reshape(Pn.shape), Pn, points.c.Py.reshape(Pn.shape)))
        for check in (WAYS[self.quantity], JUMP, CAP, EXISTS):
            self.into.judged[check].update(which[np.isfinite(Pn).sum(axis=1) > 1].tolist())
        self.into.faults += self._impossible_strengths(points)
        self.into.faults += self._wrong_ways(points, Pn)
        self.into.faults += self._jumps(which, factors, Pn)
        if self.quantity is HOLE:
            self.into.faults += self._no_hole(which, Pn[:, 0])

    def _points(self, which: Rows, factors: Array) -> _SweepPoints:
        which = which.repeat(factors.shape[1])
        factor = factors.ravel()
        c = self.variations.scaled(self.quantity, which, factor)
        return _SweepPoints(which, factor, c, self._predict(which, c))

    def _predict(self, which: Rows, c: ColumnArrays) -> Prediction:
        return self.method_for(self.variations.rows[which]).predict(c)

    def _describe_point(self, points: _SweepPoints, i: int) -> str:
        """The swept quantity's value at point i, as text with its unit."""
        value = self.variations.value(self.quantity, points.which[i], points.factor[i])
        HWF = points.c[[i]].HWF[0] if self.quantity is HOLE else np.nan
        return f"{float(f'{value:.4g}'):g} {self.quantity.unit}" + ("" if np.isnan(HWF) else f" (HWF {HWF:.2f})")

    def _fault(
        self, check: str, column: int, size: float, what: str, cause: str = "", inherited: bool = False
    ) -> Fault:
        message = f"{what}, in {self.variations.label(column)}" + (f": {cause}" if cause else "")
        return Fault(check, int(column), float(size), message, inherited)

    def _impossible_strengths(self, points: _SweepPoints) -> Iterator[Fault]:
        """Faults where Pn is no positive number, or is above the squash load of the net section."""
        name = self.quantity.name
        over = points.Pn / points.c.Pyn - 1
        for column in np.unique(points.which):
            own = np.flatnonzero(points.which == column)
            failed = own[points.prediction._fit_failed[own]]
            if failed.size:
                what = f"Pn is negative, zero or no finite number at {name} = {self._describe_point(points, failed[0])}"
                yield self._fault(EXISTS, column, 1, what)
            i = own[np.nan_to_num(over[own]).argmax()]
            if over[i] > CAP_TOLERANCE:
                what = f"Pn is {over[i]:.1%} above Pyn at {name} = {self._describe_point(points, i)}"
                yield self._fault(CAP, column, over[i], what, "take the least of it and c.Pyn")

    def _wrong_ways(self, points: _SweepPoints, Pn: Array) -> Iterator[Fault]:
        """Faults where Pn moves against its expected direction. `Pn` has a row for each curve."""
        sign = self.quantity.sign
        rising = sign * np.log(Pn)  # so that every sound curve rises
        highest_so_far = np.fmax.accumulate(rising, axis=1)
        points_per_curve = Pn.shape[1]
        for curve, lost in enumerate(np.nan_to_num(highest_so_far - rising)):
            if lost.max() <= TOLERANCE:
                continue
            trough = int(lost.argmax())
            peak = int(np.nanargmax(rising[curve, :trough]))
            i = curve * points_per_curve + peak  # the same two, among all points
            j = curve * points_per_curve + trough
            risen = [name for name in _LOADS if getattr(points.c, name)[j] > 1.001 * getattr(points.c, name)[i]]
            inherited = bool(risen) and -sign * self._change_holding(points, i, j, risen) <= TOLERANCE
            moves = "falls" if sign > 0 else "rises"
            change = abs(points.Pn[j] / points.Pn[i] - 1)
            start = self._describe_point(points, i)
            end = self._describe_point(points, j)
            what = f"Pn {moves} by {change:.1%} as {self.quantity.name} grows from {start} to {end}"
            cause = f"{' and '.join(risen)} rose" if inherited else _governing(points, i, j)
            yield self._fault(WAYS[self.quantity], points.which[i], lost.max(), what, cause, inherited)

    def _jumps(self, which: Rows, factors: Array, Pn: Array) -> Iterator[Fault]:
        """Faults where Pn jumps.

        A step that is unlike its neighbours is cut into parts, again and again. A slope fades, and a jump stays.
        """
        curve, step = _odd_steps(Pn)
        which = which[curve]
        low = factors[curve, step]
        high = factors[curve, step + 1]
        for _ in range(_ROUNDS):
            if not which.size:
                return
            points = self._points(which, np.geomspace(low, high, _PARTS + 1, axis=1))
            parts = np.nan_to_num(np.diff(np.log(points.Pn).reshape(len(which), -1), axis=1))
            oddness = np.abs(parts - np.median(parts, axis=1, keepdims=True))
            still_odd = np.flatnonzero(oddness.max(axis=1) > TOLERANCE / 2)
            starts = still_odd * (_PARTS + 1) + oddness[still_odd].argmax(axis=1)  # of each oddest part, among points
            which = which[still_odd]
            low = points.factor[starts]
            high = points.factor[starts + 1]
        for i in starts:
            change = points.Pn[i + 1] / points.Pn[i] - 1
            if not abs(change) > TOLERANCE:
                continue
            read = {name: getattr(points.c, name) for name in (*_LOADS, "Lcrl", "hole_count")}
            stepped = [name for name, x in read.items() if not np.isclose(x[i], x[i + 1], 0.005, equal_nan=True)]
            inherited = bool(stepped) and abs(self._change_holding(points, i, i + 1, stepped)) <= TOLERANCE
            what = f"Pn jumps by {change:+.1%} at {self.quantity.name} = {self._describe_point(points, i)}"
            cause = f"a step in {' and '.join(stepped)}" if inherited else _governing(points, i, i + 1)
            yield self._fault(JUMP, points.which[i], abs(change), what, cause, inherited)

    def _change_holding(self, points: _SweepPoints, i: int, j: int, names: list[str]) -> float:
        """The change of ln Pn from point i to point j, had these quantities stayed as they were."""
        held = points.c[[j]].replace(**{name: getattr(points.c, name)[i] for name in names})
        return float(np.log(self._predict(points.which[[j]], held).Pn[0] / points.Pn[i]))

    def _no_hole(self, which: Rows, smallest: Array) -> Iterator[Fault]:
        """Faults where the strength with the smallest holes differs from that without holes."""
        gap = smallest / self._predict(which, self.variations.without_holes(which)).Pn - 1
        self.into.judged[NO_HOLE].update(which[np.isfinite(gap)].tolist())
        for k in np.flatnonzero(np.abs(gap) > TOLERANCE):
            what = f"with holes {SMALLEST_HOLE:.1%} of their size, Pn is {gap[k]:+.1%} from that without holes"
            cause = "each term for holes must vanish with them, as HWF does and HLF and HSF do not"
            yield self._fault(NO_HOLE, which[k], abs(gap[k]), what, cause)


def _odd_steps(Pn: Array) -> tuple[Rows, Rows]:
    """The curve and the step of each change in ln Pn that differs from the mean of its two neighbours."""
    steps = pd.DataFrame(np.diff(np.log(Pn), axis=1).T)  # a column for each curve
    expected = pd.concat([steps.shift(1), steps.shift(-1)]).groupby(level=0).mean().fillna(0)
    oddness = (steps - expected).abs()
    among_oddest = oddness.rank(ascending=False, method="first") <= _MOST_SUSPECTS
    step, curve = np.nonzero(((oddness > TOLERANCE / 2) & among_oddest).to_numpy())
    return curve, step


def _governing(points: _SweepPoints, i: int, j: int) -> str:
    """What governs the strength between two points, in words."""
    modes = points.c.global_mode[[i, j]]
    if modes[0] != modes[1]:
        return f"the global mode turns from {modes[0]} to {modes[1]}"
    before, after = points.prediction.limit_state[[i, j]]
    if before != after:
        return f"the governing term turns from {before} to {after}"
    return f"its {before} term governs" if before else ""
