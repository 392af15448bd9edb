"""What the report opens with: which methods reach the target φ on which data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from pipelines.report.source import Record, Source, records

REACHING = ("above", "reaches")
CODIFIED = "s100_16_dsm"


@dataclass(frozen=True)
class Tally:
    """One data set: its cells by method, and the ranking's first rows (several, if they tie)."""

    cells: dict[str, Record]
    least_scatter: list[Record]

    def count(self, *verdicts: str) -> int:
        return sum(cell["verdict"] in verdicts for cell in self.cells.values())

    @property
    def judged(self) -> int:
        return sum(cell["verdict"] is not None for cell in self.cells.values())

    @property
    def section(self) -> str:
        return next(iter(self.cells.values()))["section"]


@dataclass(frozen=True)
class Answer:
    """`everywhere` are the methods that reach the target on each of the data sets `judged`, which leave out pools."""

    basis: Record
    methods: list[str]
    tallies: dict[str, Tally]
    judged: list[str]
    everywhere: list[str]


def answers(source: Source) -> list[Answer]:
    """One for each basis. Methods fitted in sample are left out: their _cv twins stand for them."""
    methods = [name for name, row in source.methods.items() if row["origin"] != "fitted"]
    whole, ranking = source.whole(), source.table("method_ranking")
    whole = whole[whole["method"].isin(methods)]
    first = ranking[(ranking["population"] == "all") & (ranking["Vp_rank"] == 1)]
    return [
        _answer(source, basis, methods, whole[whole["basis"] == name], first[first["basis"] == name])
        for name, basis in source.bases.items()
    ]


def _answer(source: Source, basis: Record, methods: Sequence[str], whole: pd.DataFrame, first: pd.DataFrame) -> Answer:
    tallies = {}
    for name in source.shown:
        if cells := {cell["method"]: cell for cell in records(whole[whole["dataset"] == name])}:
            section = next(iter(cells.values()))["section"]
            best = records(first[(first["dataset"] == name) & (first["section"] == section)])
            tallies[name] = Tally(cells, sorted(best, key=lambda row: methods.index(row["method"])))
    judged = [name for name, tally in tallies.items() if tally.judged and not source.datasets[name]["pool"]]
    present = [method for method in methods if any(method in tally.cells for tally in tallies.values())]
    everywhere = [
        method
        for method in present
        if judged and all(tallies[name].cells.get(method, {}).get("verdict") in REACHING for name in judged)
    ]
    return Answer(basis, present, tallies, judged, everywhere)
