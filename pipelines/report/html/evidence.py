"""What the figures rest on: the published checks, and what became of the input."""

from __future__ import annotations

import re

import pandas as pd

from pipelines.lake.rows import Record, records
from pipelines.lake.sql import connect
from pipelines.report.data import ReportData

MOST_LISTED = 200
"""Rows of a list on the page. The page says how many more the lake holds."""

_PLACE_IN_PUBLICATION = re.compile(r" (?=Tables? |Section |Annex|Appendi|Eq|Fig)")
_DOUBTS = """
SELECT dataset, flag, count(*) AS n
FROM (SELECT dataset, split_part(unnest(string_split(flags, '; ')), ':', 1) AS flag FROM buckling)
GROUP BY ALL ORDER BY dataset, n DESC, flag
"""
_NO_STRENGTH = """
SELECT note, list(DISTINCT dataset ORDER BY dataset) AS datasets, list(DISTINCT method ORDER BY method) AS methods,
       count(*) AS n
FROM predictions WHERE Pn_kN IS NULL AND ratio IS NULL GROUP BY note ORDER BY n DESC, note
"""
_STUDIES = """
SELECT dataset, count(*) AS n, count(*) FILTER (perforated) AS perforated, count(DISTINCT "group") AS groups,
       string_agg(DISTINCT ends, ', ' ORDER BY ends) AS ends, min(fy_MPa) AS fy_min, max(fy_MPa) AS fy_max,
       min(HWF) FILTER (perforated) AS HWF_min, max(HWF) AS HWF_max,
       max(lambda_l) AS lambda_l, max(lambda_d) AS lambda_d
FROM (SELECT dataset, id, perforated, "group", ends, fy_MPa FROM specimens WHERE P_u_kN IS NOT NULL)
JOIN features USING (dataset, id) SEMI JOIN r949_comparison USING (dataset) GROUP BY dataset ORDER BY dataset
"""


def publications(data: ReportData) -> list[Record]:
    """Each publication's counts, its closest calls, and its failed figures under their explanations."""
    checks = data.table("published_checks").astype({"reference": "str", "note": "str"})
    names = {reference: _PLACE_IN_PUBLICATION.split(reference)[0] for reference in checks["reference"].unique()}
    found = []
    for name, rows in checks.groupby(checks["reference"].map(names), sort=False):
        passed = rows[rows["passed"]]
        failed = rows[~rows["passed"]].fillna({"note": ""})
        failures = [{"note": note, "rows": records(same)} for note, same in failed.groupby("note", sort=False)]
        found.append(
            {
                "name": name,
                **_counts(rows),
                "how": _common_note(passed),
                "closest_calls": records(_closest_calls(passed)),
                "failures": failures,
            }
        )
    return found


def _common_note(checks: pd.DataFrame) -> str | None:
    """The note that all these checks share, if there is one."""
    notes = checks["note"].unique()
    return notes[0] if len(notes) == 1 and pd.notna(notes[0]) else None


def _closest_calls(passed: pd.DataFrame) -> pd.DataFrame:
    """From each table, the three figures that use most of their tolerance."""
    used = (passed["computed"] - passed["published"]).abs() / passed["tolerance"]
    worst_first = passed.loc[used.sort_values(ascending=False, kind="stable").index]
    return worst_first.groupby("reference").head(3).sort_index()


def _counts(checks: pd.DataFrame) -> dict[str, int]:
    passed = int(checks["passed"].sum())
    known = int(checks["known_error"].sum())
    return {"n": len(checks), "passed": passed, "known": known, "new": len(checks) - passed - known}


def accounts(data: ReportData) -> Record:
    """Rejects, notices, doubts about elastic loads, reasons for no strength, and the studies set beside R949."""
    notices = data.table("notices")
    gravity = notices["level"].astype("str").map({"warning": 0, "assumed": 1, "note": 2})
    frames = {"rejects": data.table("rejects"), "notices": notices.iloc[gravity.argsort(kind="stable")]}
    with connect(data.snapshot, ["specimens", "buckling", "features", "predictions", "r949_comparison"]) as lake:
        for name, query in {"doubts": _DOUBTS, "no_strength": _NO_STRENGTH, "studies": _STUDIES}.items():
            frames[name] = lake.execute(query).df()
    beside = data.table("r949_comparison", ["dataset", "mode_of"])
    frames["studies"]["by_parent"] = frames["studies"]["dataset"].isin(beside["dataset"][beside["mode_of"] == "parent"])
    return {name: {"rows": records(frame.head(MOST_LISTED)), "total": len(frame)} for name, frame in frames.items()}
