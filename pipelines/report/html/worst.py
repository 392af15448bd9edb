"""Which of a method's ratios are among the lowest of any selection that the page offers.

The page carries only a sample of a large data set. With these rows added, each of its lists starts with the true worst.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from dsmcore.calibration.conditions import Mask, Region, Variables
from dsmcore.calibration.grouped import Indices
from pipelines.schema.verdicts import REGION_FEATURES, REGION_LABELS, REGION_PROPORTIONS
from pipelines.stages.common.tables import numbers, words
from pipelines.stages.phi.populations import POPULATIONS
from pipelines.stages.verdicts.regions import WITHIN_LIMITS

WORST_EACH = 10
"""The number of lowest ratios that are kept of each selection."""

_SPAN = 16  # above the number of observed modes, and of limit states


class WorstRows:
    """Finds the worst rows among the columns of one data set.

    `columns` has their section, mode and the variables of a region. `populations` is each one's mask, limits aside.
    """

    def __init__(self, columns: pd.DataFrame, populations: Mapping[str, Mask]) -> None:
        self.section = _SPAN * _codes(columns["section"])
        self.mode = _codes(columns["mode"])
        # Many populations are the same columns of a data set.
        self.populations = {}
        for name, mask in populations.items():
            population = POPULATIONS[name]
            self.populations[mask.tobytes(), population.in_scope, population.by_mode] = mask, population
        self.variables = Variables(
            {name: numbers(columns, name) for name in (*REGION_FEATURES, *REGION_PROPORTIONS)},
            {name: words(columns, name) for name in REGION_LABELS},
        )

    def __call__(self, ratios: pd.DataFrame, regions: Iterable[Region]) -> Mask:
        """A mask of one method's `ratios`, each of which names its `column`, in the order of the columns."""
        order = np.argsort(ratios["ratio"].to_numpy(), kind="stable")
        column = ratios["column"].to_numpy()[order]
        in_scope = ratios["in_scope"].to_numpy(dtype=bool)[order]
        section = self.section[column]
        by_mode = [section + self.mode[column], section + _codes(ratios["limit_state"])[order]]
        worst = np.zeros(len(ratios), dtype=bool)

        def keep(inside: Mask, partitions: list[Indices]) -> None:
            rows = np.flatnonzero(inside)
            for cell in partitions:
                worst[order[rows[_first_of_each(cell[rows])]]] = True

        for mask, population in self.populations.values():
            inside = mask[column] if population.in_scope is None else mask[column] & (in_scope == population.in_scope)
            keep(inside, by_mode if population.by_mode else [section])
        for region in regions:
            inside = self.variables.inside(tuple(part for part in region if part != WITHIN_LIMITS))[column]
            keep(inside & in_scope if WITHIN_LIMITS in region else inside, [section])
        return worst


def _codes(labels: pd.Series) -> Indices:
    """The labels as whole numbers from 0, which stands for null. They are short, since those sort fastest."""
    return (pd.factorize(labels)[0] + 1).astype(np.int16)


def _first_of_each(cell: Indices) -> Indices:
    """The positions of the first `WORST_EACH` elements with each value."""
    order = np.argsort(cell, kind="stable")
    ordered = cell[order]
    is_first = np.ones(cell.size, dtype=bool)
    is_first[WORST_EACH:] = ordered[WORST_EACH:] != ordered[:-WORST_EACH]
    return order[is_first]
