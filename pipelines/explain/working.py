"""The lines of a method's working and of its limits, for one column."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from dsmcore.methods.arrays import HOLE_FACTORS, ColumnArrays
from dsmcore.methods.method import LIMIT_STATES, Method
from dsmcore.quantities import QUANTITIES, UNIT_OF
from pipelines.explain.term_units import follow_with_units
from pipelines.explain.trace import Number, TracedStep
from pipelines.units import Units

_IF_MET = {"no_rule": "no strength", "outside": "out of scope", "remarks": "noted"}


@dataclass(frozen=True)
class Line:
    """One line of a sheet: what it is about, its value, and a remark. Deeper lines lead to the line above them."""

    what: str
    value: str = ""
    remark: str = ""
    depth: int = 0
    stressed: bool = False


def written(numbers: list[Number], units: Units) -> str:
    """A term's numbers as text, in the units shown."""

    def one(number: Number) -> str:
        value, unit = number.value, number.unit
        if isinstance(value, str):
            return value
        if isinstance(value, bool):
            return "yes" if value else "no"
        if math.isnan(value):
            return "unknown"
        if unit.startswith("N"):
            return units.text(value / 1000, f"k{unit}")
        return units.text(value, unit)

    if len(numbers) == 1:
        return one(numbers[0])
    named = itertools.groupby(numbers, lambda number: number.name)
    return ", ".join(f"{name} {', '.join(map(one, alike))}".lstrip() for name, alike in named)


def working(method: Method, c: ColumnArrays, units: Units) -> tuple[list[Line], list[Line]]:
    """The quantities that the method's formulas name, and its steps."""
    whole = follow_with_units(method, c)
    # A refit tries its rule's declared constants first. The last call gives the strength.
    call = whole.steps[-1] if whole.steps else TracedStep()
    constants = [Line(name, written(values, units)) for name, values in call.given]
    steps = _strengths(call)
    writer = _Writer(units, set())
    lines = [line for step in steps for line in writer.lines(step, 0)]
    words = {word for step in steps for part in step.walk() for word in part.reads}
    c = c[:]
    given = []
    for name in (*QUANTITIES, *HOLE_FACTORS):
        if name in words:
            given.append(Line(name, written([Number("", getattr(c, name).item(), UNIT_OF.get(name, ""))], units)))
    if whole.about:
        lines.append(Line("", remark=whole.about))
    return given + constants, lines


def _strengths(call: TracedStep) -> list[TracedStep]:
    """A method's steps, with what it returns named as strengths. One that only hands on its work is passed through."""
    *steps, last = call.steps or [TracedStep()]
    several = len(last.values) > 1 or any(number.name for number in last.values)
    if last.returned and not last.name and several and last.steps and last.steps[-1].formula == last.formula:
        return [*steps, *last.steps[:-1], *_strengths(last.steps[-1])]
    for step in call.steps:
        if step.returned:
            step.values = [replace(number, unit="N") for number in step.values]
            if step.name in LIMIT_STATES:
                step.name = f"{step.name} strength"
            else:
                step.name = "strengths" if several else "Pn"
    return call.steps


@dataclass(frozen=True)
class _Writer:
    """Turns traced steps into the lines of a sheet."""

    units: Units
    shown: set[str]  # the calls and equations that have been written, each of which is written once

    def lines(self, step: TracedStep, depth: int) -> Iterator[Line]:
        """A term, then the calls that it is made of. A term that is one call and nothing else shares its line."""
        call, inner = (step, []) if step.function else (None, step.steps)
        if inner and inner[-1].formula == step.formula:
            call, inner = inner[-1], inner[:-1]
        if not step.values:
            parts = [*inner, *call.steps] if call else inner
            for part in parts:
                yield from self.lines(part, depth)
            return
        if step.name == step.formula:  # H = c.H
            return
        value = written(step.values, self.units)
        literal = re.fullmatch(r"[−\-\d.e_]+", step.formula)
        what = " = ".join(filter(None, [step.name, "" if literal and step.name else step.formula]))
        remark = f"since {' and '.join(dict.fromkeys(step.because))}" if step.because else ""
        # A function of one plain formula, which its docstring states, needs no lines of its own.
        if call and call.about and len(call.steps) == 1 and not (call.steps[0].steps or call.steps[0].because):
            remark = "; ".join(filter(None, [remark, call.about]))
            call = None
        stressed = depth == 0 and step.returned
        yield Line(what if step.name or step.function else f"= {what}", value, remark, depth, stressed)
        for part in inner:
            yield from self.lines(part, depth + 1)
        if call:
            yield from self._inside(call, depth + 1)

    def _inside(self, call: TracedStep, depth: int) -> Iterator[Line]:
        """The lines within a call: its equation, its arguments and its steps. A repeated call gets none."""
        if self._is_new(f"{call.function} {call.given} {call.values}"):
            if call.about and self._is_new(call.function + call.about):
                yield Line("", remark=f"{call.function}: {call.about}", depth=depth)
            given = ", ".join(f"{name} = {written(values, self.units)}" for name, values in call.given)
            if given:
                yield Line("", remark=f"with {given}", depth=depth)
            for before, step in itertools.pairwise([TracedStep(), *call.steps]):
                if step.name or step.because or step.formula != before.name:  # not a bare `return` of the line above
                    yield from self.lines(step, depth)

    def _is_new(self, text: str) -> bool:
        new = text not in self.shown
        self.shown.add(text)
        return new


def limits(method: Method, c: ColumnArrays, units: Units, has_strength: bool) -> list[Line]:
    """Each of the method's conditions: whether it holds for this column, and the figures that it compares."""
    lines = []
    for kind, effect in _IF_MET.items():
        if kind != "no_rule" and not has_strength:
            continue
        for reason, test in getattr(method, kind).items():
            steps = follow_with_units(test, c[:], compare=True)
            met = bool(steps.values and steps.values[0].value)
            compared = [sides for call in steps.steps for step in call.steps for sides in step.compared]
            # A value that is unknown is NaN, which alone differs from itself.
            known = [(a, sign, b) for a, sign, b, _ in compared if a.value == a.value and b.value == b.value]
            figures = "; ".join(f"{written([a], units)} {sign} {written([b], units)}" for a, sign, b in known)
            if met:
                answer = f"yes: {effect}"
            elif len(known) == len(compared):
                answer = "no"
            else:
                answer = "unknown"
            if not met and all(true for *_, true in compared):  # a limit for another kind of column
                figures = ""
            if met or kind != "remarks":
                lines.append(Line(reason, answer, figures, stressed=met))
    return lines
