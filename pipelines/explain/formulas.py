"""A method's statements, found in its source and written as an engineer would write them."""

from __future__ import annotations

import ast
import copy
import linecache
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from types import CodeType
from typing import Any

import numpy as np

from dsmcore.methods.arrays import ColumnArrays

Span = tuple[tuple[int, int], tuple[int, int]]
Evaluate = Callable[[ast.expr], Any]

_OWN_SCOPE = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_OPPOSITES: dict[type, type] = {ast.Lt: ast.GtE, ast.Gt: ast.LtE, ast.Eq: ast.NotEq}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}
_ORDERS: dict[type, str] = {ast.Lt: "<", ast.LtE: "≤", ast.Gt: ">", ast.GtE: "≥"}
_NUMPY = {"minimum": "min", "maximum": "max", "sqrt": "√", "pi": "π", "inf": "∞", "log": "ln", "nan": "unknown"}
_SIGNS = {" ** ": "^", " * ": "·", " / ": "/", "<=": "≤", ">=": "≥", "==": "is", "!=": "is not", " - ": " − "}
_SIGNS |= {" & ": " and ", " | ": " or ", "~": "not "}


@dataclass(frozen=True)
class Source:
    """A file's assignments and returns by each of their lines, and its lambdas, calls and uses of names."""

    statements: dict[int, ast.stmt]
    lambdas: list[ast.Lambda]
    calls: dict[tuple[int, int], ast.Call]  # by where they end
    names: list[ast.Name]

    def body_of(self, code: CodeType) -> ast.stmt | None:
        """A lambda's body as a statement. Of nested ones, the innermost that holds all of the code's instructions."""
        places = [(line, column) for line, _, column, end in code.co_positions() if line and column and end]
        around = [node for node in self.lambdas if all(holds(span(node.body), place) for place in places)]
        return ast.Return(max(around, key=span).body) if places and around else None

    def uses(self, name: str, code: CodeType) -> list[tuple[int, int]]:
        """Where a function reads a name."""
        last = max(end for _, end, _, _ in code.co_positions() if end)
        return [span(n)[1] for n in self.names if n.id == name and code.co_firstlineno <= n.lineno <= last]


def source_of(code: CodeType, namespace: dict[str, Any]) -> Source | None:
    linecache.checkcache(code.co_filename)
    return _parsed("".join(linecache.getlines(code.co_filename, namespace)))


@lru_cache(maxsize=64)
def _parsed(text: str) -> Source | None:
    try:
        nodes = list(ast.walk(ast.parse(text)))
    except (SyntaxError, ValueError):
        return None
    lines = text.encode().splitlines()
    statements = dict[int, ast.stmt]()
    for node in nodes:
        # After `if x:` on the same line, there is no telling whether a statement ran.
        if isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign | ast.Return) and node.value:
            before = lines[node.lineno - 1][: node.col_offset].strip()
            if not before or before.startswith(b"def "):
                statements |= dict.fromkeys(range(node.lineno, span(node)[1][0] + 1), node)
    calls = {span(node)[1]: node for node in nodes if isinstance(node, ast.Call)}
    names = [node for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)]
    lambdas = [node for node in nodes if isinstance(node, ast.Lambda)]
    return Source(statements, lambdas, calls, names) if text else None


def span(node: Any) -> Span:
    """The line and column at which a node begins, and those at which it ends."""
    return (node.lineno, node.col_offset), (node.end_lineno, node.end_col_offset)


def holds(outer: Span, place: tuple[int, int]) -> bool:
    """Whether a line and column lie within a span."""
    return outer[0] <= place <= outer[1]


def parts(statement: Any) -> Iterator[tuple[ast.expr | str | None, ast.expr]]:
    """Each formula of a statement, after what it gives: a target, the key of a returned dict, or None for a return."""
    value = statement.value
    if isinstance(statement, ast.Return):
        keys = [getattr(key, "value", None) for key in value.keys] if isinstance(value, ast.Dict) else [None]
        if all(isinstance(key, str) for key in keys):
            yield from zip(keys, value.values, strict=True)
        else:
            yield None, value
    elif isinstance(statement, ast.AugAssign):
        yield statement.target, ast.copy_location(ast.BinOp(statement.target, statement.op, value), statement)
    else:
        target = statement.targets[0] if isinstance(statement, ast.Assign) else statement.target
        if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple) and len(target.elts) == len(value.elts):
            yield from zip(target.elts, value.elts, strict=True)
        else:
            yield target, value


def comparisons(node: ast.AST) -> Iterator[ast.Compare]:
    """The tests of size in a formula, but for those against 0, which only ask whether a thing is there."""
    if isinstance(node, ast.Compare) and len(node.ops) == 1:
        if type(node.ops[0]) in _ORDERS and getattr(node.comparators[0], "value", None) != 0:
            yield node
    elif not isinstance(node, _OWN_SCOPE):
        for child in ast.iter_child_nodes(node):
            yield from comparisons(child)


def sign(test: ast.Compare, met: bool) -> str:
    """The relation that is true of a comparison's two sides."""
    operator = type(test.ops[0]) if met else _OPPOSITES[type(test.ops[0])]
    return _ORDERS[operator]


class Formula(ast.NodeTransformer):
    """A formula for one column: of each `where` and `select`, only the branch that it takes.

    `because` holds the conditions that chose those branches, and `untaken` the places of the others. `reads` holds
    the attributes that are left in it.
    """

    def __init__(self, node: ast.expr, evaluate: Evaluate) -> None:
        self._evaluate = evaluate
        self.because: list[str] = []
        self.untaken: list[Span] = []
        self.reads: set[str] = set()
        self.node = self.visit(copy.deepcopy(node))
        self.text = self.written(self.node)

    def written(self, node: ast.expr) -> str:
        """An expression in an engineer's notation. The attributes that it names are added to `reads`."""
        text = ast.unparse(node)
        self.reads |= {n.attr for n in ast.walk(node) if isinstance(n, ast.Attribute)}
        for name in {n.id for n in ast.walk(node) if isinstance(n, ast.Name)}:
            if isinstance(self._evaluate(ast.Name(name, ast.Load())), ColumnArrays):
                text = re.sub(rf"(?<![\w.]){name}(\.|, |(?=\)))", "", text)
        text = re.sub(r"\b(?:np|numpy|math)\.(\w+)", lambda found: _NUMPY.get(found[1], found[1]), text)
        for code, symbol in _SIGNS.items():
            text = text.replace(code, symbol)
        return re.sub(r"\bself\.|\b_(?=[^\W\d])", "", text).replace(", )", ")")

    def visit(self, node: ast.AST) -> Any:
        return node if isinstance(node, _OWN_SCOPE) else super().visit(node)

    def visit_BinOp(self, node: ast.BinOp) -> Any:
        """Add the brackets that Python can do without, and a reader cannot: (a/b)·c and a^(b^c)."""
        self.generic_visit(node)
        for side, outer, inner in (("left", ast.Mult, ast.Div), ("right", ast.Pow, ast.Pow)):
            operand = getattr(node, side)
            if isinstance(node.op, outer) and isinstance(operand, ast.BinOp) and isinstance(operand.op, inner):
                setattr(node, side, ast.Call(ast.Name("", ast.Load()), [operand], []))
        return node

    def visit_Call(self, node: ast.Call) -> Any:
        function = self._evaluate(node.func) if isinstance(node.func, ast.Name | ast.Attribute) else None
        given: list[Any] = [] if node.keywords else node.args
        if function is np.where and len(given) == 3:
            return self._choose_branch(node, [given[0]], [given[1]], given[2])
        if function is np.select and len(given) == 3 and all(isinstance(a, ast.List | ast.Tuple) for a in given[:2]):
            return self._choose_branch(node, given[0].elts, given[1].elts, given[2])
        if function is np.asarray and len(given) == 1:
            return self.visit(given[0])
        if function is np.divide and len(given) == 2:
            return self.visit(ast.copy_location(ast.BinOp(given[0], ast.Div(), given[1]), node))
        return self.generic_visit(node)

    def _choose_branch(
        self, node: ast.Call, tests: list[ast.expr], choices: list[ast.expr], otherwise: ast.expr
    ) -> Any:
        """The branch of a `where` or `select` that this column takes, or the whole call if that cannot be told."""
        answers = [self._evaluate(test) for test in tests]
        if not all(isinstance(a, bool | np.bool_ | np.ndarray) and np.size(a) == 1 for a in answers):
            return self.generic_visit(node)
        first = next((k for k, answer in enumerate(answers) if answer), None)
        if first is None:
            taken = otherwise
            self.because += map(self._negate, tests)
        else:
            taken = choices[first]
            self.because.append(self.written(tests[first]))
        self.untaken += [span(choice) for choice in (*choices, otherwise) if choice is not taken]
        return self.visit(taken)

    def _negate(self, test: ast.expr) -> str:
        """The opposite of a condition, as text."""
        if isinstance(test, ast.Compare) and len(test.ops) == 1 and type(test.ops[0]) in _OPPOSITES:
            return self.written(ast.Compare(test.left, [_OPPOSITES[type(test.ops[0])]()], test.comparators))
        return self.written(
            ast.UnaryOp(ast.Not(), test) if isinstance(test, ast.Name) else ast.UnaryOp(ast.Invert(), test)
        )
