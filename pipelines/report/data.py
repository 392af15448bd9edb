"""The tables of one snapshot, as the report reads them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from dsmcore.calibration.annex_d import describe_steel
from pipelines.errors import UserError, did_you_mean
from pipelines.lake.layout import DamagedSnapshot, Snapshot
from pipelines.lake.rows import Record, records
from pipelines.lake.sql import connect, parquet_path, quoted
from pipelines.query import recorded
from pipelines.report.labels import GAMMA, POOL_TITLES
from pipelines.report.marks import footnote_marks, standings
from pipelines.report.titles import AISI_METHODS, method_title
from pipelines.schema.common import POOLS
from pipelines.schema.registry import TABLES
from pipelines.settings import main_basis
from pipelines.stages.common.in_sample import fitted_to, partly_fitted_to
from pipelines.stages.common.tables import matching_rows
from pipelines.stages.verdicts.judging import judge

_CELL = ["dataset", "population", "section", "mode", "method"]


def require_among(what: str, asked: Sequence[str], known: Sequence[str]) -> None:
    for name in asked:
        if name not in known:
            cure = did_you_mean(name, known, otherwise=f"it has {', '.join(known) or 'none'}")
            raise UserError(f"this run has no φ for the {what} {name!r}: {cure}")


class ReportData:
    """One snapshot's tables, with the titles, orders and marks that the report adds to them."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._ratios: dict[tuple[str, str], pd.DataFrame] = {}

    def has(self, table: str) -> bool:
        return table in self.snapshot.manifest["tables"]

    def table(
        self, name: str, columns: list[str] | None = None, where: Mapping[str, list[str]] | None = None
    ) -> pd.DataFrame:
        """A table's rows whose columns have the values in `where`.

        A whole table's text comes as categories, since `phi` repeats a few sentences some hundred thousand times.
        A table or column that an earlier version did not store comes empty.
        """
        wanted = columns or TABLES[name].columns
        if not self.has(name):
            return pd.DataFrame(columns=wanted)
        stored = {column["name"]: column["type"] for column in self.snapshot.manifest["tables"][name]["columns"]}
        present = [column for column in columns or stored if column in stored]
        try:
            if where:
                table = self._matching(name, present, where)
            else:
                texts = [column for column in stored if stored[column] == "text"]
                table = pq.ParquetFile(self.snapshot.file(name), read_dictionary=texts).read(present).to_pandas()
        except (OSError, pa.ArrowException, duckdb.Error):
            raise DamagedSnapshot(
                f"the table {name} of {self.snapshot.path} is missing or damaged: `dsmcal run` publishes a new one"
            ) from None
        return table.assign(**{column: np.nan for column in wanted if column not in stored})

    def _matching(self, name: str, columns: list[str], where: Mapping[str, list[str]]) -> pd.DataFrame:
        tests = " AND ".join(f"{quoted(column)} IN ({', '.join('?' * len(where[column]))})" for column in where)
        file = f"read_parquet({parquet_path(self.snapshot, name)}, hive_partitioning = false)"
        query = f"SELECT {', '.join(map(quoted, columns))} FROM {file} WHERE {tests}"
        return self._database.execute(query, [value for values in where.values() for value in values]).df()

    @cached_property
    def _database(self) -> duckdb.DuckDBPyConnection:
        return connect(self.snapshot, [])

    @property
    def code_rule(self) -> str:
        """The method that the run's verdicts are about."""
        return recorded.code_rule(self.snapshot)

    @cached_property
    def phi(self) -> pd.DataFrame:
        """The table `phi`, with each cell's γ_M* and its note, and the marks that are printed beside it."""
        cells = self.table("phi")
        factors = self.table("partial_factors", [*_CELL, "gamma_M_star", "note"])
        # Row −1 is absent, so a cell without partial factors gets nulls.
        beside = factors.reindex(matching_rows(factors, cells, _CELL)).set_axis(cells.index)
        return self.marked(cells).assign(gamma_M_star=beside["gamma_M_star"].astype(float), gamma_note=beside["note"])

    def marked(self, cells: pd.DataFrame) -> pd.DataFrame:
        """Cells of φ with their `standing` and footnote `marks`. A rule that gets no verdict is in doubt everywhere."""
        withheld = np.zeros(len(cells), dtype=bool)
        for dataset, methods in self._without_verdict.items():
            withheld |= ((cells["dataset"] == dataset) & cells["method"].isin(methods)).to_numpy()
        standing = standings(cells)
        standing[withheld & cells["phi"].notna().to_numpy()] = "in_doubt"
        floors = {name: basis["least_Vp"] for name, basis in self.bases.items()}
        return cells.assign(standing=standing, marks=footnote_marks(cells, floors))

    @cached_property
    def _without_verdict(self) -> dict[str, set[str]]:
        """By data set, the methods whose own figures cannot be trusted there, such as those fitted to it."""
        found = {
            about["dataset"]: {method for method in self.methods if self.was_fitted(about["dataset"], method)}
            for about in self.inputs
        }
        verdicts = self.table("verdicts")
        for row in records(verdicts[verdicts["leans"].isna()]):
            if row["n"] and judge(row).leans is not None:
                found[row["dataset"]].add(row["method"])
        for pool, kind in POOLS.items():
            found[pool] = set().union(*(found[about["dataset"]] for about in self.inputs if about["kind"] == kind))
        return found

    def was_fitted(self, dataset: str, method: str) -> bool:
        """Whether the method's constants were fitted to this data set."""
        origin = self.methods[method]["origin"]
        return origin == "fitted" or dataset in fitted_to(method, origin)

    def was_partly_fitted(self, dataset: str, method: str) -> bool:
        """Whether the constants of one part of the method were fitted to this data set."""
        return dataset in partly_fitted_to(method, self.methods[method]["origin"])

    def ratios(self, dataset: str, method: str) -> pd.DataFrame:
        """The specimens of a data set that have a ratio by a method, each with that `ratio` and `in_scope`."""
        if (dataset, method) not in self._ratios:
            where = {"dataset": [dataset], "method": [method]}
            rows = self.table("predictions", ["id", "ratio", "in_scope"], where).dropna(subset="ratio")
            own = self._specimens[self._specimens["dataset"] == dataset]
            specimens = own.iloc[pc.index_in(pa.array(rows["id"]), pa.array(own["id"].astype("str"))).to_numpy()]
            self._ratios[dataset, method] = specimens.assign(
                ratio=rows["ratio"].to_numpy(), in_scope=rows["in_scope"].to_numpy(dtype=bool)
            )
        return self._ratios[dataset, method]

    def mean_strength_over_code(self, dataset: str, method: str) -> float:
        """The mean of a method's strength over that of the code's rule, on the columns within its own limits."""
        own = self.ratios(dataset, method)
        return float((self.ratios(dataset, self.code_rule)["ratio"] / own["ratio"][own["in_scope"]]).mean())

    @cached_property
    def _specimens(self) -> pd.DataFrame:
        return self.table("specimens", ["dataset", "id", "group", "section", "H_mm", "B_mm", "D_mm", "t_mm", "P_u_kN"])

    @cached_property
    def without_failure_load(self) -> dict[str, int]:
        """The number of each data set's specimens that have no failure load."""
        return self._specimens.loc[self._specimens["P_u_kN"].isna(), "dataset"].value_counts().to_dict()

    @cached_property
    def inputs(self) -> list[Record]:
        """The rows of the table `datasets`. One without a title goes by its name."""
        return [row | {"title": row.get("title") or row["dataset"]} for row in records(self.table("datasets"))]

    @cached_property
    def gamma_explained(self) -> str:
        """What γ_M* is, and which statistics of the steel this run computed it with."""
        settings = self.snapshot.run["settings"]
        steel = describe_steel(settings.get("steel_scatter", "hot_rolled"), settings.get("basic_variables", {}))
        return f"{GAMMA} {steel}"

    @cached_property
    def code_comparison(self) -> pd.DataFrame:
        return self.table("code_comparison")

    @cached_property
    def datasets(self) -> dict[str, Record]:
        """The data sets and pools by name, in the report's order.

        Tests, then simulations, then the pools; before all, those of no kind, which are the user's own.

        `members` are the data sets behind each. A pool of one would repeat it, and is marked `repeats`.
        """
        with_phi = set(self.phi["dataset"].unique())
        rows = sorted(
            self.inputs,
            key=lambda row: (
                row["dataset"] not in with_phi,
                [None, "test", "fe"].index(row["kind"]),
                -row["rows_used"],
            ),
        )
        found = {
            row["dataset"]: row | {"members": [row["dataset"]], "has_phi": row["dataset"] in with_phi, "pool": False}
            for row in rows
        }
        for pool, kind in POOLS.items():
            if pool in with_phi:
                members = [row for row in rows if row["kind"] == kind and row["dataset"] in with_phi]
                names = [row["dataset"] for row in members]
                found[pool] = {
                    "dataset": pool,
                    "title": POOL_TITLES[pool],
                    "kind": kind,
                    "credit": f"The pool of {', '.join(names)}.",
                    "caveat": " ".join(f"{row['dataset']}: {row['caveat']}" for row in members if row["caveat"]),
                    "rows_used": sum(row["rows_used"] for row in members),
                    "members": names,
                    "has_phi": True,
                    "pool": True,
                    "repeats": len(names) == 1,
                }
        return found

    @cached_property
    def shown(self) -> list[str]:
        """The data sets and pools whose φ is shown unless others are asked for."""
        return [name for name, row in self.datasets.items() if row["has_phi"] and not row.get("repeats")]

    @cached_property
    def methods(self) -> dict[str, Record]:
        """The rows of the table `methods` by id, each with its title.

        The user's own first, then the AISI methods, then the rest in the table's order.

        `unconfirmed` says in words which equations could not be checked, or is empty.
        """
        rows = records(self.table("methods"))
        rows.sort(
            key=lambda row: (row["origin"] != "user", row["method"] not in AISI_METHODS, row["origin"] != "ratio")
        )
        for row in rows:
            row["title"] = method_title(row)
            row["unconfirmed"] = _unconfirmed(row)
        return {row["method"]: row for row in rows}

    @cached_property
    def bases(self) -> dict[str, Record]:
        """The rows of the table `bases`, the main one first."""
        rows = records(self.table("bases"))
        main = main_basis(row["basis"] for row in rows)
        rows.sort(key=lambda row: row["basis"] != main)
        return {row["basis"]: row | {"words": _basis_words(row)} for row in rows}

    @cached_property
    def populations(self) -> dict[str, Record]:
        return {row["population"]: row for row in records(self.table("populations"))}

    def whole(self, population: str = "all") -> pd.DataFrame:
        """The row of `phi` over all sections and modes, for each data set, method and basis.

        Angles scatter far more than other sections, and are left out unless the data set has nothing else.
        """
        phi = self.phi
        cells = phi[(phi["population"] == population) & (phi["mode"] == "all")]
        others = cells["section"] == "all_but_angles"
        return cells[others | ((cells["section"] == "all") & ~cells["dataset"].isin(cells["dataset"][others]))]


def _unconfirmed(method: Record) -> str:
    """The part of a method's citation that says what could not be checked. Empty if all could."""
    remark = "".join(method["citation"].partition("Unconfirmed")[1:])
    if method["unconfirmed"] is None:  # an earlier version stored only the citation
        return remark
    if not method["unconfirmed"]:
        return ""
    return remark or f"Partly unconfirmed: {method['citation']}"


def _basis_words(basis: Record) -> str:
    loads = f"{basis['gamma_dead']:g} D + {basis['gamma_live']:g} L, D/L = {basis['dead_to_live']:.3g}"
    return f"{loads}, β = {basis['target_beta']:g}, target φ = {basis['target_phi']:g}"
