"""What must hold of the tables before a snapshot is published, beyond their schemas."""

from __future__ import annotations

from functools import partial

import pandas as pd

from pipelines.engine.step import Check, Frames
from pipelines.lake.parquet import violations
from pipelines.schema.field import TableSchema


def checks_of(table: TableSchema) -> list[Check]:
    schema = Check(
        "schema",
        "The columns and types are those declared, no value is infinite, and no key repeats.",
        partial(_violations, table),
    )
    return [schema, *CHECKS.get(table.name, ())]


def _violations(table: TableSchema, frames: Frames) -> list[str]:
    return violations(table, frames[table.name])


def rows_accounted_for(frames: Frames) -> list[str]:
    used = frames["specimens"]["dataset"].value_counts()
    rejected = frames["rejects"]["dataset"].value_counts()
    return [
        f"{name}: {read:,} rows read, but {used.get(name, 0):,} in specimens and {rejected.get(name, 0):,} in rejects"
        for name, read in zip(frames["datasets"]["dataset"], frames["datasets"]["rows_read"], strict=True)
        if read != used.get(name, 0) + rejected.get(name, 0)
    ]


def every_geometry_analysed(frames: Frames) -> list[str]:
    specimens, buckling = frames["specimens"], frames["buckling"]
    wanted = pd.MultiIndex.from_frame(specimens.loc[specimens["has_geometry"], ["dataset", "id"]].astype(str))
    found = pd.MultiIndex.from_frame(buckling[["dataset", "id"]].astype(str))
    faults = [f"{dataset} {id} has geometry but no row" for dataset, id in wanted[~wanted.isin(found)]]
    return faults + _unexplained(buckling, buckling["Pcrl_kN"].isna() | buckling["Pcre_kN"].isna(), "flags", "loads")


def absent_strengths_explained(frames: Frames) -> list[str]:
    predictions = frames["predictions"]
    absent = predictions["Pn_kN"].isna() & predictions["ratio"].isna()
    impossible = int(((predictions["Pn_kN"] <= 0) | (predictions["ratio"] <= 0)).sum())
    faults = [f"{impossible:,} strengths or ratios are not above 0"] if impossible else []
    return faults + _unexplained(predictions, absent, "note", "strength")


def every_ratio_counted(frames: Frames) -> list[str]:
    """A fault for each method whose n in `phi` is not its number of ratios, and for cells with no φ and no note.

    `phi` is that of one data set or pool, and `ratio_counts` those of its data sets.
    """
    phi = frames["phi"]
    ratios = frames["ratio_counts"].groupby("method", observed=True)["n"].sum()
    whole = phi[(phi["population"] == "all") & (phi["section"] == "all") & (phi["mode"] == "all")]
    counted = whole.groupby("method", observed=True)["n"].min().to_dict()
    faults = [
        f"{method}: {n:,} ratios, but n = {counted.get(method, 0):,}"
        for method, n in ratios.items()
        if n != counted.get(method, 0)
    ]
    return faults + _unexplained(phi, phi["phi"].isna(), "note", "φ")


def no_new_disagreement(frames: Frames) -> list[str]:
    checks = frames["published_checks"]
    new = checks[~checks["passed"].astype(bool) & ~checks["known_error"].astype(bool)]
    return [
        f"{row.reference}, {row.quantity}: published {row.published:g}, computed {row.computed:g}. {row.note}"
        for row in new.itertuples()
    ]


def _unexplained(frame: pd.DataFrame, absent: pd.Series, reason: str, what: str) -> list[str]:
    """A fault if any of the `absent` rows has nothing in its column `reason`. `what` names the value that it lacks."""
    silent = int((absent & (frame[reason].isna() | (frame[reason] == ""))).sum())
    return [f"{silent:,} rows have no {what} and do not say why"] if silent else []


CHECKS = {
    "specimens": [
        Check(
            "row_accounting", "In each data set, rows read = rows in specimens + rows in rejects.", rows_accounted_for
        )
    ],
    "buckling": [
        Check(
            "row_accounting", "Every specimen with geometry has loads, or the reason why not.", every_geometry_analysed
        )
    ],
    "predictions": [
        Check("row_accounting", "Every row has a strength above 0, or the reason why not.", absent_strengths_explained)
    ],
    "phi": [Check("row_accounting", "Every ratio is counted, and a cell with no φ says why.", every_ratio_counted)],
    "published_checks": [
        Check("published_figures", "Every published figure comes back, but for the known errors.", no_new_disagreement)
    ],
}
