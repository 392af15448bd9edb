"""Follows a function of one column as a debugger would, and records each term that it computes.

Every term's value is the one that the function itself computed. Only the conditions of its branches are evaluated a
second time, to tell which was taken.
"""

from __future__ import annotations

import ast
import dataclasses
import gc
import inspect
import itertools
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from types import CodeType, FrameType
from typing import Any

import numpy as np

from dsmcore.methods.arrays import ColumnArrays
from pipelines.explain.formulas import Formula, Source, Span, comparisons, holds, parts, sign, source_of, span

MOST_STEPS = 1500
_MOST_NUMBERS = 24
_LIBRARIES = {*sys.stdlib_module_names, "numpy", "scipy", "pandas", "numba", "sklearn"}
_PLUMBING = ("dsmcore.methods.arrays", "dsmcore.methods.method", "pipelines.")
_FITTED_FORMS = ("pipelines.stages.fits.curves", "pipelines.stages.fits.factor")


@dataclass
class Number:
    """One value of a term.

    `value` is in N, mm and MPa. `unit` says which, once that is known.
    """

    name: str
    value: float | bool | str
    unit: str = ""


@dataclass
class TracedStep:
    """One statement or call of the function that is followed.

    `name` = `formula` = `values`, since `because`. A call also has its function's equation, arguments and steps.
    """

    name: str = ""
    formula: str = ""
    values: list[Number] = field(default_factory=list)
    because: list[str] = field(default_factory=list)
    compared: list[tuple[Number, str, Number, bool]] = field(default_factory=list)
    function: str = ""
    about: str = ""
    given: list[tuple[str, list[Number]]] = field(default_factory=list)
    steps: list[TracedStep] = field(default_factory=list)
    returned: bool = False
    reads: set[str] = field(default_factory=set)  # the attributes that the formula names

    def walk(self) -> Iterator[TracedStep]:
        yield self
        for step in self.steps:
            yield from step.walk()


def follow(function: Callable[[ColumnArrays], object], c: ColumnArrays, *, compare: bool = False) -> TracedStep:
    """The steps of `function(c)`. With `compare`, also the two sides of each test of size."""
    tracer = _Tracer(compare)
    before = sys.gettrace()
    collecting = gc.isenabled()
    with np.errstate(all="ignore"):
        gc.disable()  # the collector calls finalisers and callbacks at any moment, and they would pass for steps
        sys.settrace(tracer.called)
        try:
            result = function(c)
        finally:
            sys.settrace(before)
            if collecting:
                gc.enable()
    about = f"The working is cut off after {MOST_STEPS:,} steps." if tracer.count > MOST_STEPS else ""
    return TracedStep(values=numbers_in(result), steps=tracer.outermost, about=about)


def numbers_in(thing: Any, name: str = "") -> list[Number]:
    """What a term holds for the one column: a number, a word, or a short list or record of them."""
    if isinstance(thing, np.ndarray | np.generic):
        if thing.dtype.kind not in "fiubU" or thing.size > _MOST_NUMBERS:
            return []
        thing = thing.item() if thing.size == 1 else thing.ravel().tolist()
    if isinstance(thing, bool | int | float | str):
        return [Number(name, thing if isinstance(thing, bool | str) else float(thing))]
    if dataclasses.is_dataclass(thing) and not isinstance(thing, type):
        thing = {f.name: getattr(thing, f.name) for f in dataclasses.fields(thing)}
    elif isinstance(thing, tuple) and hasattr(thing, "_asdict"):
        thing = thing._asdict()
    if not isinstance(thing, Mapping | list | tuple) or len(thing) > _MOST_NUMBERS:
        return []
    items = thing.items() if isinstance(thing, Mapping) else zip(itertools.repeat(name), thing)
    found = [numbers_in(item, str(key)) for key, item in items]
    return [number for numbers in found for number in numbers] if all(found) else []


def _docstring(code: CodeType) -> str:
    """A running function's docstring. One that is decorated or nested has no name to look it up by.

    A docstring is the code's first constant. Before Python 3.14, a named function without one has None in that place.
    Since then any constant may come first, and a flag tells which it is.
    """
    if sys.version_info >= (3, 14):
        has_docstring = bool(code.co_flags & inspect.CO_HAS_DOCSTRING)
    else:
        has_docstring = code.co_name != "<lambda>" and isinstance(next(iter(code.co_consts), None), str)
    return inspect.cleandoc(code.co_consts[0]) if has_docstring else ""


class _Tracer:
    """The state of one `follow`: the calls that are running, and the number of steps so far."""

    def __init__(self, compare: bool) -> None:
        self.compare, self.count = compare, 0
        self.outermost: list[TracedStep] = []
        self.stack: list[_Call] = []
        self.sources: dict[str, Source | None] = {}

    def called(self, frame: FrameType, event: str, arg: Any) -> Any:
        """The hook for `sys.settrace`: start to follow a call, and return the hook for its lines.

        Libraries, comprehensions and generators are passed through: what they call belongs to their caller.
        """
        code, module = frame.f_code, str(frame.f_globals.get("__name__"))
        unnamed = code.co_name.startswith("<") and code.co_name != "<lambda>"
        library = module.partition(".")[0] in _LIBRARIES
        plumbing = module.startswith(_PLUMBING) and module not in _FITTED_FORMS
        if unnamed or library or plumbing or code.co_flags & inspect.CO_GENERATOR or self.count > MOST_STEPS:
            return None
        self.count += 1
        call = _Call(self, frame)
        if self.stack:
            self.stack[-1].adopt(call.step, frame)
        else:
            self.outermost.append(call.step)
        self.stack.append(call)
        return call.event


@dataclass
class _OpenStatement:
    """One formula of a statement, with what it gives and its place in the source."""

    gives: ast.expr | str | None
    place: Span
    formula: Formula
    step: TracedStep


class _Call:
    """One running function. A statement is opened before it runs, and closed with its values afterwards."""

    def __init__(self, tracer: _Tracer, frame: FrameType) -> None:
        self.tracer, self.frame, code = tracer, frame, frame.f_code
        if code.co_filename not in tracer.sources:
            tracer.sources[code.co_filename] = source_of(code, frame.f_globals)
        self.source = tracer.sources[code.co_filename]
        self.statement: ast.stmt | None = None
        self.parts: list[_OpenStatement] = []
        self.closed: list[_OpenStatement] = []
        self.arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        given = [(name, numbers_in(frame.f_locals.get(name))) for name in self.arguments if name != "self"]
        self.step = TracedStep(
            formula=f"{code.co_name}()",
            function=code.co_name.strip("_<>"),
            about=" ".join(_docstring(code).split("\n\n")[0].split()),
            given=[(name, numbers) for name, numbers in given if numbers],
        )
        if self.source and code.co_name == "<lambda>":
            self._open(self.source.body_of(code))

    def event(self, frame: FrameType, event: str, arg: Any) -> Any:
        """The hook for this call's lines, exceptions and return."""
        if event == "line" and self.source and frame.f_code.co_name != "<lambda>":
            statement = self.source.statements.get(frame.f_lineno)
            if statement is not self.statement:
                self._close(None)
                self._open(statement)
        elif event == "exception":
            self.parts = []
        elif event == "return":
            self._close(arg)
            self.step.values = numbers_in(arg)
            if self.source:
                self._drop_unused(self.source)
            else:
                terms = {name: numbers_in(v) for name, v in frame.f_locals.items() if name not in self.arguments}
                self.step.steps += [TracedStep(name, values=values) for name, values in terms.items() if values]
            self.tracer.stack.pop()
        return self.event

    def adopt(self, call: TracedStep, called: FrameType) -> None:
        """Put a call under the formula that makes it, unless it is in a branch that this column does not take."""
        caller = called.f_back
        while caller and caller is not self.frame and caller.f_code.co_filename != self.frame.f_code.co_filename:
            caller = caller.f_back
        caller = caller or self.frame
        instruction = caller.f_lasti // 2  # each takes two bytes
        _, line, _, column = next(itertools.islice(caller.f_code.co_positions(), instruction, None))
        end = (line or 0, column or 0)
        part = next((part for part in self.parts if holds(part.place, end)), None)
        if part is None:
            self.step.steps.append(call)
        elif not any(holds(place, end) for place in part.formula.untaken):
            if self.source and end in self.source.calls:
                call.formula = Formula(self.source.calls[end], self._evaluate).text
            part.step.steps.append(call)

    def _open(self, statement: ast.stmt | None) -> None:
        """Begin a step for each formula of a statement that is about to run."""
        self.statement = statement
        if statement is None:
            return
        self.tracer.count += 1
        if self.tracer.count > MOST_STEPS:
            return
        for gives, node in parts(statement):
            formula = Formula(node, self._evaluate)
            name = formula.written(gives).strip("()") if isinstance(gives, ast.expr) else gives or ""
            step = TracedStep(name, formula.text, because=formula.because, returned=not isinstance(gives, ast.expr))
            step.reads = formula.reads
            if self.tracer.compare:
                self._add_comparisons(step, formula)
            self.parts.append(_OpenStatement(gives, span(node), formula, step))

    def _add_comparisons(self, step: TracedStep, formula: Formula) -> None:
        """Record the two sides and the outcome of each test of size that compares single numbers."""
        for test in comparisons(formula.node):
            left, right, outcome = (numbers_in(self._evaluate(side)) for side in (test.left, *test.comparators, test))
            if len(left) == len(right) == len(outcome) == 1:
                met = bool(outcome[0].value)
                step.compared.append((left[0], sign(test, met), right[0], met))

    def _close(self, result: Any) -> None:
        """Give the open steps their values. `result` is what the function returns, if it is returning."""
        for part in self.parts:
            if isinstance(part.gives, ast.Tuple):
                targets = [(ast.unparse(target), self._evaluate(target)) for target in part.gives.elts]
                part.step.values = [number for name, value in targets for number in numbers_in(value, name)]
            elif isinstance(part.gives, ast.expr):
                part.step.values = numbers_in(self._evaluate(part.gives))
            else:
                part.step.values = numbers_in(result[part.gives] if part.gives and result else result)
            self.step.steps.append(part.step)
        self.closed, self.parts = self.closed + self.parts, []

    def _drop_unused(self, source: Source) -> None:
        """Leave out each term that only the branches not taken would have used. Those in loops all stay."""
        turns = Counter(part.place for part in self.closed)
        idle = list[Span]()
        for part in reversed(self.closed):
            if turns[part.place] == 1:
                idle += part.formula.untaken
                uses = source.uses(part.gives.id, self.frame.f_code) if isinstance(part.gives, ast.Name) else []
                if uses and all(any(holds(place, use) for place in idle) for use in uses):
                    idle.append(part.place)
                    self.step.steps = [step for step in self.step.steps if step is not part.step]

    def _evaluate(self, node: ast.expr) -> Any:
        """A formula's value in the running frame, or None if it has none by itself, as inside a comprehension."""
        if isinstance(node, ast.Name):
            return self.frame.f_locals.get(node.id, self.frame.f_globals.get(node.id))
        try:
            return eval(ast.unparse(node), {**self.frame.f_globals, **self.frame.f_locals})
        except Exception:
            return None
