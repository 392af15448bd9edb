"""From what stands beside a key in a study file to its rules."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import Any

from pipelines.errors import UserError, did_you_mean
from pipelines.plan.expressions import parse
from pipelines.plan.names import StudyColumn
from pipelines.plan.rules import DISTRIBUTIONS, SLENDERNESSES, Computed, Drawn, Fixed, Rule, SlendernessTarget

FORMS = (*DISTRIBUTIONS, *SLENDERNESSES["fy_MPa"])
"""The keys of a table that gives one value, such as { uniform = [50, 80] }."""

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


def rules_of(quantity: StudyColumn, given: Any, folder: Path) -> list[Rule]:
    """One rule, or one for each item of a list. A file's name is relative to `folder`."""
    if isinstance(given, list):
        if not given or any(isinstance(item, list) for item in given):
            raise UserError("a list needs at least one value, and cannot hold another list")
        return [rule for item in given for rule in rules_of(quantity, item, folder)]
    if not isinstance(given, dict):
        return [_single_rule(quantity, given, folder)]
    if len(given) != 1:
        raise UserError(f"give exactly one of {', '.join(FORMS)}")
    ((form, argument),) = given.items()
    if form not in FORMS:
        hint = did_you_mean(form, FORMS, otherwise=f"the forms are {', '.join(FORMS)}")
        raise UserError(f"there is no form {form!r}: {hint}")
    if form in DISTRIBUTIONS:
        return [_drawn(quantity, form, argument)]
    if form not in SLENDERNESSES.get(quantity.column, ()):
        raise UserError(f"it cannot be solved for {form}. fy can be solved for any slenderness, and L for lambda_c")
    targets = rules_of(StudyColumn(form), argument, folder)
    if any(isinstance(target, Fixed) and float(target.value) <= 0 for target in targets):
        raise UserError(f"{form} must be above 0")
    return [SlendernessTarget(form, target) for target in targets if not isinstance(target, SlendernessTarget)]


def _single_rule(quantity: StudyColumn, given: Any, folder: Path) -> Rule:
    """The rule for a bare value: a file's name, text, an expression or a number."""
    if quantity.field == "section_file":
        return Fixed(str(folder / str(given)))
    if quantity.is_text or (quantity.field == "hole_offset" and ";" in str(given)):
        return Fixed(_text(given, quantity.factor))
    if isinstance(given, str):
        return Computed(parse(given), quantity.factor)
    return Fixed(_number(given) * quantity.factor)


def _text(given: Any, factor: float) -> str:
    """A value as text. Text that lists lengths, such as an outline, is converted to mm."""
    text = str(given).lower() if isinstance(given, bool) else str(given)
    if factor == 1:
        return text
    return _NUMBER.sub(lambda number: f"{float(number[0]) * factor:.9g}", text)


def _number(given: Any) -> float:
    if isinstance(given, bool) or not isinstance(given, int | float) or not math.isfinite(given):
        raise UserError(f"{given!r} is not a number")
    return float(given)


def _drawn(quantity: StudyColumn, distribution: str, argument: Any) -> Drawn:
    """The rule for a draw such as { uniform = [50, 80] }, with its argument checked."""
    if distribution == "choice":
        if not isinstance(argument, list) or not argument:
            raise UserError("write choice = [a, b, ...]")
        if quantity.is_text:
            return Drawn(distribution, tuple(_text(item, quantity.factor) for item in argument), 1.0)
        return Drawn(distribution, tuple(map(_number, argument)), quantity.factor)
    if quantity.is_text:
        raise UserError("it is text, which only choice = [a, b, ...] can draw")
    meaning = "[least, greatest]" if distribution == "uniform" else "[mean, standard deviation]"
    if not isinstance(argument, list) or len(argument) != 2:
        raise UserError(f"write {distribution} = {meaning}")
    first, second = map(_number, argument)
    impossible = first > second if distribution == "uniform" else second < 0
    if impossible or (distribution == "lognormal" and first <= 0):
        raise UserError(f"{argument} is impossible as {distribution} = {meaning}")
    return Drawn(distribution, (first, second), quantity.factor)
