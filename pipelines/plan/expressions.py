"""Arithmetic in a study file. It is parsed, checked against a short list of operations, and never given to `eval`."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise, permutations
from typing import Any

import numpy as np

from pipelines.errors import UserError

# Few enough that no expression can nest more deeply than Python allows.
MOST_CHARACTERS = 300

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Not: np.logical_not,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


@dataclass(frozen=True)
class _Function:
    apply: Callable[..., Any]
    least_arguments: int = 1
    most_arguments: int = 1


_FUNCTIONS = {
    "min": _Function(lambda *values: reduce(np.minimum, values), 2, 99),
    "max": _Function(lambda *values: reduce(np.maximum, values), 2, 99),
    "round": _Function(lambda value, digits=0.0: np.round(value * np.power(10, digits)) / np.power(10, digits), 1, 2),
    **{name: _Function(getattr(np, name)) for name in ("abs", "sqrt", "floor", "ceil", "exp", "log")},
}
_NODES = (ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.IfExp, ast.Call, ast.Name, ast.Load, ast.Constant)
_ALLOWED = (
    f"use numbers, names, + - * / % **, comparisons, and, or, not, `a if test else b` and {', '.join(_FUNCTIONS)}"
)


@dataclass(frozen=True)
class Expression:
    """A checked expression. `names` are the quantities that it reads."""

    text: str
    names: frozenset[str] = field(compare=False)
    tree: ast.expr = field(compare=False)

    def evaluate(self, value_of: Callable[[str], Any]) -> Any:
        """Its value, given each name's array. A result that does not exist, as of 1/0, is infinite or NaN."""
        try:
            with np.errstate(all="ignore"):
                return _evaluate(self.tree, value_of)
        except (TypeError, ValueError):
            raise UserError(f"{self.text!r} mixes text with numbers") from None

    def compared_texts(self) -> Iterator[tuple[str, str]]:
        """Each name that is compared with a text, and that text."""
        comparisons = [node for node in ast.walk(self.tree) if isinstance(node, ast.Compare)]
        for comparison in comparisons:
            for sides in permutations([comparison.left, *comparison.comparators], 2):
                match sides:
                    case ast.Name(id=name), ast.Constant(value=str() as text):
                        yield name, text


def parse(text: str) -> Expression:
    """Parse and check an expression. Raises UserError unless the text is arithmetic that a study file allows."""
    if len(text) > MOST_CHARACTERS:
        raise UserError(f"an expression may have {MOST_CHARACTERS} characters: give its parts names of their own")
    try:
        tree = ast.parse(" ".join(text.split()), mode="eval").body
    except (SyntaxError, ValueError):
        raise UserError(f'{text!r} is not an expression, such as "0.2 * B_mm"') from None
    for node in ast.walk(tree):
        _require_allowed(node, text)
    functions = {node.func for node in ast.walk(tree) if isinstance(node, ast.Call)}
    names = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and node not in functions}
    return Expression(text, frozenset(names), tree)


def _require_allowed(node: ast.AST, text: str) -> None:
    if isinstance(node, ast.BitXor):
        raise UserError(f"{text!r}: write a power with **, not ^")
    if not isinstance(node, (*_NODES, *_OPERATORS)):
        raise UserError(f"{text!r} is not allowed: {_ALLOWED}")
    if isinstance(node, ast.Constant) and not _is_allowed_constant(node.value):
        raise UserError(f"{text!r} is not allowed: {_ALLOWED}")
    if isinstance(node, ast.Call):
        name = ast.unparse(node.func)
        if name not in _FUNCTIONS:
            raise UserError(f"{text!r}: there is no function {name}. The functions are {', '.join(_FUNCTIONS)}")
        if not _FUNCTIONS[name].least_arguments <= len(node.args) <= _FUNCTIONS[name].most_arguments:
            raise UserError(f"{text!r}: {name} cannot take {len(node.args)} argument(s)")


def _is_allowed_constant(constant: object) -> bool:
    return isinstance(constant, str) or (isinstance(constant, int | float) and abs(constant) < 1e300)


def _evaluate(node: ast.expr, value_of: Callable[[str], Any]) -> Any:
    def of(part: ast.expr) -> Any:
        return _evaluate(part, value_of)

    match node:
        case ast.Constant(value=str() as text):
            return np.array(text)
        case ast.Constant(value=int() | float() as number):
            # Floats overflow at once, where whole numbers would compute 9**9**9 for ever.
            return np.float64(number)
        case ast.Name():
            return value_of(node.id)
        case ast.UnaryOp():
            return _OPERATORS[type(node.op)](of(node.operand))
        case ast.BinOp():
            return _OPERATORS[type(node.op)](np.asarray(of(node.left), float), np.asarray(of(node.right), float))
        case ast.BoolOp():
            return reduce(_OPERATORS[type(node.op)], map(of, node.values))
        case ast.Compare():
            sides = pairwise(map(of, [node.left, *node.comparators]))
            held = [_OPERATORS[type(sign)](*pair) for sign, pair in zip(node.ops, sides, strict=True)]
            return reduce(np.logical_and, held)
        case ast.IfExp():
            return np.where(of(node.test), of(node.body), of(node.orelse))
        case ast.Call():
            return _FUNCTIONS[ast.unparse(node.func)].apply(*map(of, node.args))
    raise AssertionError(f"parse() let {type(node).__name__} pass")
