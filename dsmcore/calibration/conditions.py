"""Limits as an engineer states them, such as H/t > 200 or section = hat, and those that a shallow tree proposes."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsmcore.calibration.grouped import Indices
from dsmcore.calibration.reliability import Array

Mask = NDArray[np.bool_]

DEPTH = 3
_BELOW_TEN = [0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 8]
ROUND_NUMBERS = np.array([*_BELOW_TEN, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100, 125, 150, 200, 250, 300, 400, 500])


class Condition(NamedTuple):
    """A test of one variable, such as H/t > 200.

    `sign` is > or ≤ for a number, and = or ≠ for a label. A number that is unknown meets no condition.
    """

    name: str
    sign: str
    value: float | str


Region = tuple[Condition, ...]


class Variables:
    """What is known of each row: numbers, NaN where unknown, and labels."""

    def __init__(self, numbers: Mapping[str, Array], labels: Mapping[str, NDArray[np.str_]]) -> None:
        self._values: dict[str, np.ndarray] = {**numbers, **labels}
        self._masks: dict[Condition, Mask] = {}
        # For each column that the tree sees, and each code of it: the conditions on the left and right of that code.
        self._sides: list[list[tuple[Condition, Condition]]] = []
        columns = []
        for name, words in labels.items():
            found, counts = np.unique(words, return_counts=True)
            for label in found[(counts >= words.size / 200) & (counts < words.size)]:
                self._sides.append([(Condition(name, "≠", str(label)), Condition(name, "=", str(label)))])
                columns.append(words == label)
        # Of conditions that choose the same rows, the plainest speaks for all.
        plain = [sides[0][k] for k in (0, 1) for sides in reversed(self._sides)]
        self._plainest = {np.packbits(self.mask(condition)).tobytes(): condition for condition in plain}
        for name, x in numbers.items():
            known = ~np.isnan(x)
            bins, code = np.unique(np.searchsorted(ROUND_NUMBERS, x[known]), return_inverse=True)
            if bins.size > 1:
                # Across a gap in the data, each side reaches up to the other: a limit must not vouch for the gap.
                edges = zip(ROUND_NUMBERS[bins[1:] - 1].tolist(), ROUND_NUMBERS[bins[:-1]].tolist(), strict=True)
                self._sides.append([(Condition(name, "≤", a), Condition(name, ">", b)) for a, b in edges])
                columns.append(np.full(x.size, np.floor(np.median(code))))
                columns[-1][known] = code
        self._codes = np.array(columns, dtype=np.float32).T
        self._plain_cache: dict[Condition, Condition] = {}

    def mask(self, condition: Condition) -> Mask:
        if condition not in self._masks:
            compare = {">": np.greater, "≤": np.less_equal, "=": np.equal, "≠": np.not_equal}[condition.sign]
            self._masks[condition] = compare(self._values[condition.name], condition.value)
        return self._masks[condition]

    def inside(self, region: Region) -> Mask:
        return np.logical_and.reduce([self.mask(condition) for condition in region])

    def proposals(self, rows: Indices, y: Array, least: int) -> list[Region]:
        """Each node of a regression tree for `y` on these rows, and each with some of its conditions left out."""
        from sklearn import config_context  # takes seconds, which only a search should pay
        from sklearn.tree import DecisionTreeRegressor

        if not self._sides:
            return []
        with config_context(skip_parameter_validation=True):
            model = DecisionTreeRegressor(max_depth=DEPTH, min_samples_leaf=least, random_state=0)
            tree = model.fit(self._codes[rows], y, check_input=False).tree_
        left = tree.children_left
        right = tree.children_right
        column = tree.feature
        threshold = tree.threshold

        def paths(node: int, above: Region) -> Iterator[Region]:
            yield above
            if left[node] >= 0:
                sides = self._sides[column[node]][int(threshold[node])]
                for child, condition in zip((left[node], right[node]), sides, strict=True):
                    yield from paths(child, (*above, self._plain(condition)))

        parts = {tuple(sorted(set(part))) for path in paths(0, ()) for part in _subsets(path)}
        return sorted(parts, key=lambda region: (len(region), str(region)))

    def _plain(self, condition: Condition) -> Condition:
        """The simplest condition that chooses the same rows: one on a label if there is one, else this one."""
        if condition not in self._plain_cache:
            self._plain_cache[condition] = self._plainest.get(np.packbits(self.mask(condition)).tobytes(), condition)
        return self._plain_cache[condition]


def _subsets(path: Region) -> Iterator[Region]:
    for size in range(1, len(path) + 1):
        yield from combinations(path, size)
