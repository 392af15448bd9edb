"""The part of `phi` that the command line asks for, laid out as the tables that both exports print."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import pandas as pd

from pipelines.errors import UserError
from pipelines.lake.rows import Record, records
from pipelines.report import labels
from pipelines.report.data import ReportData, require_among
from pipelines.report.tables.phi_tables import PhiTable, code_tables, warnings_of
from pipelines.stages.phi.populations import BY_HOLES


@dataclass(frozen=True)
class ReportSelection:
    """The flags of `dsmcal report`. `asked` holds the names given with each; none means the default."""

    data: ReportData
    asked: dict[str, list[str]]

    @classmethod
    def of(
        cls, data: ReportData, dataset: list[str], method: list[str], basis: list[str], population: list[str]
    ) -> ReportSelection:
        asked = {"dataset": dataset, "method": method, "basis": basis, "population": population}
        for key, names in asked.items():
            require_among(key.replace("dataset", "data set"), names, sorted(data.phi[key].unique()))
        return cls(data, {key: list(dict.fromkeys(names)) for key, names in asked.items()})

    def opening(self) -> dict[str, str]:
        """What the page selects at first."""
        for key, names in self.asked.items():
            if len(names) > 1:
                raise UserError(f"the HTML report holds the whole run and opens on one --{key}: give one, or export")
        opening = {key: names[0] for key, names in self.asked.items() if names}
        if opening.get("population", "all") not in BY_HOLES:
            raise UserError(f"the HTML report opens on one of the populations {', '.join(BY_HOLES)}")
        about = self.data.datasets.get(opening.get("dataset", ""))
        if about and about.get("repeats"):
            opening["dataset"] = about["members"][0]
        if opening and not self.data.phi.empty:
            _ = self.cells  # raises UserError if the run has no φ for these names together
        return opening

    @cached_property
    def names(self) -> dict[str, list[str]]:
        """The data sets, methods, bases and populations to show: those asked for, or the defaults."""
        data = self.data
        defaults = {"dataset": data.shown, "method": data.methods, "basis": list(data.bases)[:1]}
        return {key: names or list(defaults.get(key, ["all"])) for key, names in self.asked.items()}

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The selected rows of `phi`. Raises UserError if there are none."""
        cells = self.data.phi
        if cells.empty:
            raise UserError("this run has no φ to export: no column has both a failure load and a predicted strength")
        for key, names in self.names.items():
            cells = cells[cells[key].isin(names)]
        if cells.empty:
            given = " ".join(f"--{key} {name}" for key, names in self.asked.items() for name in names)
            raise UserError(f"this run has no φ for {given} together: `dsmcal report` alone shows what it has")
        return cells

    def summaries(self, most_datasets: int) -> Iterator[PhiTable]:
        """Methods × data sets, for each basis and population."""
        for basis, population in product(self.names["basis"], self.names["population"]):
            whole = self.data.whole(population)
            whole = whole[whole.index.isin(self.cells.index) & (whole["basis"] == basis)]
            datasets = [name for name in self.names["dataset"] if (whole["dataset"] == name).any()]
            for start in range(0, len(datasets), most_datasets):
                part = datasets[start : start + most_datasets]
                cells = {(c["method"], c["dataset"]): c for c in records(whole[whole["dataset"].isin(part)])}
                present = {method for method, _ in cells}
                yield PhiTable(
                    title="Each method on each data set, all modes, without angles unless there is nothing else. "
                    f"{self._setting(population, basis)}",
                    corner="Method",
                    rows={method: method for method in self.names["method"] if method in present},
                    columns={name: name for name in part},
                    cells=cells,
                    warnings=warnings_of(self.data, list(cells.values())),
                )

    def section_tables(self) -> Iterator[PhiTable]:
        """Sections × modes, as R949 prints them."""
        keys = ["dataset", "method", "basis", "population"]
        found: dict[tuple[str, ...], list[Record]] = {}
        for cell in records(self.cells):
            found.setdefault(tuple(cell[key] for key in keys), []).append(cell)
        for dataset, method, basis, population in product(*(self.names[key] for key in keys)):
            cells = found.get((dataset, method, basis, population))
            if not cells:
                continue
            for heading, modes in labels.mode_blocks({cell["mode"] for cell in cells}).items():
                block = [cell for cell in cells if cell["mode"] in modes]
                sections = labels.section_rows(cell["section"] for cell in block)
                yield PhiTable(
                    title=f"{method} on {dataset}. {heading}. {self._setting(population, basis)}",
                    corner="Section",
                    rows={name: labels.section_name(name) for name in sections},
                    columns={mode: labels.MODES[mode] for mode in modes},
                    cells={(cell["section"], cell["mode"]): cell for cell in block},
                    warnings=warnings_of(self.data, block),
                )

    def code_tables(self) -> Iterator[PhiTable]:
        """The codes side by side, unless the methods asked for leave all of them out."""
        if self.data.code_comparison["method"].isin(self.names["method"]).any():
            for basis in self.names["basis"]:
                yield from (table for _, table in code_tables(self.data, self.names["dataset"], basis))

    def rows_of(self, table: str) -> pd.DataFrame:
        """The selected data sets, methods and bases in another table. A pool stands for its members."""
        rows = self.data.table(table)
        members = [member for name in self.names["dataset"] for member in self.data.datasets[name]["members"]]
        chosen = rows["method"].isin(self.names["method"]) & rows["basis"].isin(self.names["basis"])
        return rows[chosen & rows["dataset"].isin(members)]

    def _setting(self, population: str, basis: str) -> str:
        """The end of a table's title, which names its population and basis."""
        return f"Population {population}; basis {basis} ({self.data.bases[basis]['words']})."
