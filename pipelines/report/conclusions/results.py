"""The rows of a snapshot's tables that the answer is drawn from, for one basis."""

from __future__ import annotations

from dataclasses import dataclass

from pipelines.lake.rows import Record, records
from pipelines.report.data import ReportData
from pipelines.stages.phi.populations import BY_HOLES, SECTION_GROUPS

KINDS = (None, "test", "fe")
"""In the order of the answer. A data set of no kind is the user's own."""


@dataclass(frozen=True)
class DataSetResults:
    """One data set on one basis.

    Attributes:
        about: Its row of `datasets`, with its title.
        verdicts: Its rows of `verdicts`, by method.
        regions: Its rows of `weak_regions`.
        cells: The code's rule's rows of `phi`, by population, section and mode.
        pairs: Each method beside the code's rule on the columns that both predict, from `method_pairs`.
    """

    data: ReportData
    basis: Record
    about: Record
    verdicts: dict[str, Record]
    regions: list[Record]
    cells: dict[tuple[str, str, str], Record]
    pairs: dict[str, Record]

    @property
    def name(self) -> str:
        return self.about["dataset"]

    @property
    def code(self) -> Record | None:
        """The verdict on the code's rule, unless that rule has no ratios here."""
        return self.verdicts.get(self.data.code_rule)

    def population(self, verdict: Record) -> str:
        """The population of `phi` that a verdict is on."""
        if self.data.methods[verdict["method"]]["origin"] == "ratio" or verdict["limits_unchecked"]:
            return "all"
        return "in_scope" if verdict["n"] else "out_of_scope"

    def count(self, number: float) -> str:
        """A number of this data set's columns with their noun, as in "441 tests"."""
        noun = {None: "column", "test": "test", "fe": "simulation"}[self.about["kind"]]
        return f"{number:,.0f} {noun}" if number == 1 else f"{number:,.0f} {noun}s"


def results_by_basis(data: ReportData, bases: list[str]) -> dict[str, list[DataSetResults]]:
    """For each of these bases, the data sets that have verdicts: by kind, and then the largest first."""
    on_bases = {"basis": bases}
    verdicts, regions = (records(data.table(name, where=on_bases)) for name in ("verdicts", "weak_regions"))
    if not verdicts:
        return {}
    populations = [*BY_HOLES, "in_scope", "out_of_scope", "perforated_in_scope"]
    cells = records(
        data.marked(data.table("phi", where=on_bases | {"method": [data.code_rule], "population": populations}))
    )
    beside_code = {"baseline": [data.code_rule], "population": ["all"], "section": [*SECTION_GROUPS], "mode": ["all"]}
    pairs = records(data.table("method_pairs", where=on_bases | beside_code))

    def results(basis: str, about: Record) -> DataSetResults:
        def own(rows: list[Record]) -> list[Record]:
            return [row for row in rows if row["dataset"] == about["dataset"] and row["basis"] == basis]

        by_method = {row["method"]: row for row in own(verdicts)}
        section = by_method.get(data.code_rule, {}).get("section")
        return DataSetResults(
            data=data,
            basis=data.bases[basis],
            about=about,
            verdicts=by_method,
            regions=own(regions),
            cells={(row["population"], row["section"], row["mode"]): row for row in own(cells)},
            pairs={row["method"]: row for row in own(pairs) if row["section"] == section},
        )

    judged = {row["dataset"] for row in verdicts}
    return {
        name: sorted((results(name, about) for about in data.inputs if about["dataset"] in judged), key=_sort_key)
        for name in bases
    }


def _sort_key(results: DataSetResults) -> tuple[int, float, str]:
    """The sort key: by kind, then the most columns judged, and last those on which the code's rule has no verdict."""
    size = results.code["n"] if results.code else -1
    return KINDS.index(results.about["kind"]), -size, results.name
