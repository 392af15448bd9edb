"""The cells of the table `phi` that differ between two runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pipelines.lake.layout import Snapshot
from pipelines.lake.sql import connect, parquet_path
from pipelines.terminal import printable

ROUNDING = 1e-9
"""A move below this is floating-point noise, and a fit that is scaled to the target counts as reaching it."""

CELL_COLUMNS = [
    *("dataset", "population", "section", "mode", "method", "basis"),
    *("n_old", "n_new", "phi_old", "phi_new", "change", "crossed_target"),
]

_CELLS = """
CREATE TABLE cells AS
SELECT dataset, population, section, mode, method, basis,
       a.n AS n_old, b.n AS n_new, a.phi AS phi_old, b.phi AS phi_new, b.phi - a.phi AS change,
       CASE (b.phi >= b.target_phi - {tiny})::INT - (a.phi >= a.target_phi - {tiny})::INT
            WHEN -1 THEN 'fell below' WHEN 1 THEN 'rose above' END AS crossed_target
FROM read_parquet({old}, hive_partitioning = false) a
FULL JOIN read_parquet({new}, hive_partitioning = false) b USING (dataset, population, section, mode, method, basis)
WHERE abs(change) > {tiny} OR crossed_target IS NOT NULL OR (a.phi IS NULL) <> (b.phi IS NULL)
"""
_COUNTS = """
SELECT count(*) FILTER (abs(change) > {tiny}), count(crossed_target),
       count(*) FILTER (phi_old IS NULL), count(*) FILTER (phi_new IS NULL)
FROM cells
"""
_LARGEST = "FROM cells ORDER BY abs(change) DESC NULLS LAST, dataset, population, section, mode, method, basis LIMIT ?"


@dataclass(frozen=True)
class CellChanges:
    """How many cells of `phi` differ in each way, and the cells themselves.

    `cells` are rows of CELL_COLUMNS, largest move first; those that gained or lost their φ come last.
    """

    moved: int
    crossed: int
    appeared: int
    vanished: int
    cells: list[tuple[Any, ...]]
    caveats: list[str]

    def heading(self) -> str:
        counts = (
            f"φ cells: {self.moved:,} moved, {self.crossed:,} crossed the target, "
            f"{self.appeared:,} are new, {self.vanished:,} are gone."
        )
        return "\n".join([counts, *map(printable, self.caveats)])


def cell_changes(
    old: Snapshot, new: Snapshot, limit: int | None, methods: Sequence[str] = (), datasets: Sequence[str] = ()
) -> CellChanges:
    """The cells of `phi` that differ, of these methods and data sets if any are given. At most `limit` are listed."""
    connect(old, ["phi"]).close()  # says so plainly if the older snapshot is damaged
    with connect(new, ["phi"]) as connection:
        connection.execute(_CELLS.format(old=parquet_path(old, "phi"), new=parquet_path(new, "phi"), tiny=ROUNDING))
        for column, chosen in (("method", methods), ("dataset", datasets)):
            if chosen:
                connection.execute(f"DELETE FROM cells WHERE NOT list_contains(?, {column})", [list(chosen)])
        moved, crossed, appeared, vanished = connection.execute(_COUNTS.format(tiny=ROUNDING)).fetchall()[0]
        cells = connection.execute(_LARGEST, [limit]).fetchall()
        caveats = connection.execute(
            "SELECT DISTINCT 'Note: ' || caveat FROM phi SEMI JOIN cells USING (dataset, method) "
            "WHERE caveat <> '' ORDER BY 1"
        ).fetchall()
    return CellChanges(moved, crossed, appeared, vanished, cells, [caveat for (caveat,) in caveats])
