"""The columns that the page plots and lists, with each method's ratio. A large data set is sampled."""

from __future__ import annotations

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dsmcore.calibration.conditions import Condition, Mask, Region
from pipelines.lake.rows import records
from pipelines.lake.sql import connect
from pipelines.report.data import ReportData
from pipelines.report.html.worst import WorstRows
from pipelines.schema.verdicts import REGION_FEATURES, REGION_LABELS, REGION_PROPORTIONS, region_expression
from pipelines.stages.common.tables import positions
from pipelines.stages.phi.populations import POPULATIONS, PROPOSED_LIMITS

MOST_EACH = 3_000
MOST_IN_ALL = 20_000
RATIO_DECIMALS = 3

# No table stores which columns are within RP10-5's proposed limits.
LISTED_POPULATIONS = [name for name in POPULATIONS if not name.startswith(tuple(PROPOSED_LIMITS))]
_TESTED_BY_POPULATIONS = {
    "specimens": ["perforated", "has_geometry", "ends"],
    "buckling": ["global_mode"],
    "features": ["lambda_c", "HWF", "fully_effective", "Ae_over_A"],
}

# Rounded up, a number stays on its side of a region's limit. Pne comes back from λl² = Pne/Pcrl.
_NUMBERS = [
    f'ceil(1000 * ({region_expression(name)}) - 1e-9) / 1000 AS "{name}"'
    for name in (*REGION_FEATURES, *REGION_PROPORTIONS)
]
_VARIABLES = ", ".join([*_NUMBERS, *(f"{region_expression(name)} AS {name}" for name in REGION_LABELS)])
_COLUMNS = f"""
SELECT dataset, id, mode, perforated, s.P_u_kN, {_VARIABLES}, 1 - b.Pyn_kN / b.Py_kN AS area_lost,
       s.P_u_kN / b.Py_kN AS over_Py, s.P_u_kN / (f.lambda_l ^ 2 * b.Pcrl_kN) AS over_Pne
FROM (SELECT dataset, id, section, mode, perforated, P_u_kN, ends, H_mm, B_mm, D_mm, t_mm FROM specimens) s
LEFT JOIN buckling b USING (dataset, id) LEFT JOIN features f USING (dataset, id)
ORDER BY dataset, id
"""


@dataclass(frozen=True)
class Points:
    """What the page carries of one data set's `total` columns with a ratio.

    Attributes:
        columns: The columns that are `drawn` at random, or that are among some method's worst.
        ratios: Each names its `point`, a row of `columns`. Those that the page may list have a `tie`: their place
            among the method's ratios that are equal once rounded.
    """

    total: int
    columns: pd.DataFrame
    ratios: pd.DataFrame


def plotted_points(data: ReportData) -> dict[str, Points]:
    """The points of each data set that has ratios."""
    ratios = data.table("predictions", ["dataset", "id", "method", "ratio", "limit_state", "in_scope"])
    ratios = ratios[ratios["ratio"].notna()]
    if ratios.empty:
        return {}
    with connect(data.snapshot, ["specimens", "buckling", "features"]) as connection:
        columns = connection.execute(_COLUMNS).df()
    populations = _populations(data, columns)
    ratios = ratios.assign(column=positions(columns, ratios)).drop(columns="id")
    has_ratio = np.bincount(ratios["column"], minlength=len(columns)) > 0
    totals = columns.loc[has_ratio, "dataset"].value_counts()
    most = min(MOST_EACH, MOST_IN_ALL // len(totals))
    drawn = np.zeros(len(columns), dtype=bool)
    for name in totals.index:
        own = np.flatnonzero(has_ratio & (columns["dataset"] == name))
        drawn[np.random.default_rng(0).permutation(own)[:most]] = True

    worst_rows = WorstRows(columns, populations)
    regions = _regions(data)
    parts = []
    for (dataset, method), rows in ratios.groupby(["dataset", "method"], observed=True):
        rows = rows.sort_values("column")
        listed = worst_rows(rows, regions.get((dataset, method), ())) if totals[dataset] > most else True
        parts.append(rows.assign(listed=listed)[drawn[rows["column"]] | listed])
    kept = _with_ties(pd.concat(parts, ignore_index=True))

    found = {}
    for name, rows in kept.groupby("dataset", observed=True):
        used, point = np.unique(rows["column"], return_inverse=True)
        own = columns.iloc[used].assign(drawn=drawn[used], populations=_names(populations, used))
        rows = rows.assign(point=point)[["method", "point", "ratio", "tie", "limit_state", "in_scope"]]
        found[name] = Points(int(totals[name]), own.drop(columns="dataset"), rows)
    return found


def _populations(data: ReportData, columns: pd.DataFrame) -> dict[str, Mask]:
    """The columns that pass each population's tests. Whether they are within a method's limits is not asked here."""
    tested = pd.DataFrame(index=columns.index)
    for name, wanted in _TESTED_BY_POPULATIONS.items():
        table = data.table(name, ["dataset", "id", *wanted])
        tested = tested.join(table[wanted].set_axis(positions(columns, table)))
    return {name: POPULATIONS[name].rows(tested) for name in LISTED_POPULATIONS}


def _names(populations: dict[str, Mask], rows: np.ndarray) -> np.ndarray:
    """For each of these rows, the names of its populations, between spaces."""
    member = np.column_stack([mask[rows] for mask in populations.values()])
    patterns, pattern = np.unique(member, return_inverse=True, axis=0)
    names = np.array(list(populations))
    return np.array([" ".join(names[inside]) for inside in patterns], dtype=object)[pattern]


def _regions(data: ReportData) -> dict[tuple[str, str], set[Region]]:
    """The weak regions of each data set and method, on any basis."""
    found: dict[tuple[str, str], set[Region]] = {}
    for row in records(data.table("weak_regions", ["dataset", "method", "region_json"])):
        region = tuple(Condition(*condition) for condition in json.loads(row["region_json"]))
        found.setdefault((row["dataset"], row["method"]), set()).add(region)
    return found


def _with_ties(ratios: pd.DataFrame) -> pd.DataFrame:
    """Add `tie`. It is counted over all data sets, so that a pool's list is in order too."""
    listed = ratios[ratios["listed"]].sort_values(["ratio", "column"])
    tie = listed.groupby(["method", np.rint(listed["ratio"] * 10**RATIO_DECIMALS)], observed=True).cumcount()
    return ratios.assign(tie=tie.astype("Int64"))
