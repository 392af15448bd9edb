"""What must be said beside a φ that a user's own SQL statement selects."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from pipelines.lake import sql
from pipelines.lake.layout import Snapshot
from pipelines.schema.common import POOLS

_MACROS = {"phi_of", "beta_of"}
_DATA_SETS = """
    SELECT dataset, any_value(datasets.kind), any_value(caveat),
           bool_or(section LIKE '%\\_angle' ESCAPE '\\') AND bool_or(section NOT LIKE '%\\_angle' ESCAPE '\\')
    FROM datasets JOIN specimens USING (dataset) GROUP BY dataset ORDER BY dataset
"""


@dataclass(frozen=True)
class _DataSetFacts:
    name: str
    kind: str | None
    caveat: str | None
    has_angles_and_others: bool

    def is_among(self, names: Collection[str]) -> bool:
        return any(name == self.name or (name in POOLS and POOLS[name] == self.kind) for name in names)


def remarks_on(snapshot: Snapshot, text: str, shown: Collection[str] | None) -> list[str]:
    """The caveats of the data sets whose φ the statement selects, and any doubt about what it pools.

    `shown` holds the values of the result's column `dataset`, and is None if it has no such column.
    """
    words = set(re.findall(r"\w+", text.lower()))
    tables = snapshot.manifest["tables"]
    with_phi = {name for name, table in tables.items() if any("phi" in column["name"] for column in table["columns"])}
    if words.isdisjoint((with_phi - {"bases"}) | _MACROS):
        return []
    with sql.connect(snapshot, ["datasets", "specimens"]) as connection:
        every = [_DataSetFacts(*row) for row in connection.execute(_DATA_SETS).fetchall()]
    if shown is None:
        shown = _named_in(text)
    selected = [data for data in every if shown is None or data.is_among(shown)]
    caveats = [f"{data.name}: {data.caveat}" for data in selected if data.caveat]
    return [*_doubts(text, words, selected), *caveats]


def _named_in(text: str) -> set[str] | None:
    """The data sets that the statement keeps by name, or None if it may keep others too."""
    if re.search(r"\bOR\b|\bUNION\b|\bNOT\s*\(?\s*dataset\b", text, re.IGNORECASE):
        return None
    lists = re.findall(r"\bdataset\s*(?:=|IN\s*\()((?:\s*'[^']*'\s*,?)+)", text, re.IGNORECASE)
    return set(re.findall(r"'([^']*)'", " ".join(lists))) or None


def _doubts(text: str, words: set[str], selected: list[_DataSetFacts]) -> Iterator[str]:
    """The usual ways to a φ that means nothing."""
    with_angles = ", ".join(data.name for data in selected if data.has_angles_and_others)
    if with_angles and re.search(r"\bsection\s*=\s*'all'", text, re.IGNORECASE):
        yield (
            f"section = 'all' pools angles with the other sections of {with_angles}, which can halve φ. "
            "The table summary and section = 'all_but_angles' leave them out."
        )
    if words.isdisjoint(_MACROS) or words.isdisjoint({"results", "predictions"}):
        return
    if "method" not in words:
        yield "the query names no method, so it pools the ratios of all methods. Filter or group by method."
    if words.isdisjoint({"dataset", "kind"}) and len({data.kind for data in selected}) > 1:
        yield "the query names no data set, so it may pool tests with simulations. Filter or group by dataset."
    if with_angles and "section" not in words:
        yield f"the query may pool the angles of {with_angles} with other sections. Add section NOT LIKE '%angle'."
