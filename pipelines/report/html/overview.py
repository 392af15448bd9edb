"""The chart that the page opens on: φ with its interval against the target, by data set and limit state."""

from __future__ import annotations

import math
from dataclasses import dataclass

from pipelines.lake.rows import Record
from pipelines.report.conclusions.results import DataSetResults
from pipelines.report.conclusions.statements import Conclusion
from pipelines.schema.verdicts import is_likely
from pipelines.stages.phi.populations import LIMIT_STATES

# The axis reaches no further than this, whatever an interval does.
_LEAST, _MOST = 0.2, 1.6
# The share of the chart's width, in per cent, at which the axis begins and ends.
_LEFT, _RIGHT = 33, 84


@dataclass(frozen=True)
class DataSetCells:
    """One data set's cells of `phi`: the verdict's own, and then one for each limit state."""

    about: Record
    population: str
    cells: list[Record]


@dataclass(frozen=True)
class Overview:
    """The chart's rows, its target φ and the ticks of its axis."""

    series: list[DataSetCells]
    target: float
    ticks: list[float]

    def x(self, phi: float) -> str:
        """Where a φ stands, as a length in SVG. One beyond the axis stands at its end."""
        share = min(max((phi - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]), 0), 1)
        return f"{_LEFT + share * (_RIGHT - _LEFT):.2f}%"


def overview(conclusion: Conclusion) -> Overview | None:
    """The chart of one conclusion, or None if the code's rule has no φ to draw."""
    series = [_series(finding.results) for finding in conclusion.findings]
    series = [one for one in series if one.cells]
    if not series:
        return None
    target = conclusion.basis["target_phi"]
    ends = [
        min(max(cell[end], _LEAST), _MOST) for one in series for cell in one.cells for end in ("phi_low", "phi_high")
    ]
    least = min(*ends, target - 0.05)
    most = max(*ends, target + 0.05)
    step = 0.1 if most - least < 0.5 else 0.2
    ticks = [round(k * step, 1) for k in range(math.floor(least / step), math.ceil(most / step) + 1)]
    return Overview(series, target, ticks)


def _series(results: DataSetResults) -> DataSetCells:
    code = results.code
    if code is None or code["phi"] is None or not is_likely(code["Pm"]):
        return DataSetCells(results.about, "all", [])
    population = results.population(code)
    cells = [results.cells.get((population, code["section"], mode)) for mode in ("all", *LIMIT_STATES)]
    return DataSetCells(results.about, population, [cell for cell in cells if cell and cell["phi"] is not None])
