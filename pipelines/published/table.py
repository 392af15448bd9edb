"""The table `published_checks`.

A data set counts as a publication's if it has the bundled name, every one of the publication's specimens and its
`pub_` columns. Only those specimens are checked, so rows may be added. Anything else under that name is the user's
own, and is left out with a warning.
"""

import logging

import numpy as np
import pandas as pd

from pipelines.bundled import known_errors, printed
from pipelines.published import dinis, ganesan_moen, juing, landesmann, yao_rasmussen
from pipelines.published.check import Check
from pipelines.schema.published import PUBLISHED_CHECKS

PUBLICATIONS = {
    "ganesan_moen": ganesan_moen,
    "dinis_camotim_martins": dinis,
    "landesmann_camotim": landesmann,
    "juing": juing,
}

NEW = (
    "A new disagreement. If you changed published rows on purpose, they are no longer the publication's: "
    "give the data set's folder another name."
)

# Figures are compared as decimals, so that 0.87 − 0.86 is within 0.01.
_SLACK = 1e-9

log = logging.getLogger(__name__)


def published_checks(specimens: pd.DataFrame, buckling: pd.DataFrame, datasets: pd.DataFrame) -> pd.DataFrame:
    """Every figure that the run's data can check. No setting of the run enters."""
    found: list[Check] = []
    for name, publication in PUBLICATIONS.items():
        if name not in set(datasets["dataset"]):
            continue
        rows = _published_rows(name, specimens, buckling, publication.NEEDS)
        if rows is None:
            log.warning(
                "%s is not the published data set of that name, so it is not held against the publication", name
            )
        else:
            found += publication.checks(rows)
    return judged([*found, *yao_rasmussen.checks()])


def _published_rows(
    name: str, specimens: pd.DataFrame, buckling: pd.DataFrame, needs: tuple[str, ...]
) -> pd.DataFrame | None:
    """The publication's specimens with their elastic loads, in its order; None if the data set is not that one."""
    ids = printed("published_rows").query("dataset == @name")[["id"]]
    rows, loads = (table[table["dataset"] == name].astype({"id": "str"}) for table in (specimens, buckling))
    rows = ids.merge(rows, on="id")
    if len(rows) < len(ids) or any(column not in rows or rows[column].isna().all() for column in needs):
        return None
    return rows.merge(loads[["id", *loads.columns.difference(rows.columns)]], on="id", how="left")


def judged(checks: list[Check]) -> pd.DataFrame:
    """The checks as rows of `published_checks`, each marked as passed, as a known error, or as neither.

    A failure is a known error only if it is on record, and our figure is still within tolerance of that record.
    """
    table = pd.DataFrame(checks, columns=["reference", "quantity", "published", "computed", "tolerance", "note"])
    record = known_errors()
    entries = [record.get(key, (np.nan, None)) for key in zip(table["reference"], table["quantity"], strict=True)]
    recorded, explanation = (pd.Series(column) for column in zip(*entries, strict=True))
    limit = table["tolerance"] + _SLACK
    passed = (table["computed"] - table["published"]).abs() <= limit
    known = ~passed & ((table["computed"] - recorded).abs() <= limit)
    note = table["note"].astype("str").where(passed, explanation.where(known, NEW))
    return table.assign(passed=passed, known_error=known, note=note)[PUBLISHED_CHECKS.columns]
