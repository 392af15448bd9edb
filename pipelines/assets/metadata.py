"""What the lineage UI shows of a table: its columns with units, a row count and a preview."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

import dagster as dg
import pandas as pd

from pipelines.assets.lineage import column_origins
from pipelines.engine.engine import Engine
from pipelines.engine.table_files import fields_of
from pipelines.lake import cached_tables
from pipelines.lake.layout import Snapshot
from pipelines.lake.partitions import PARTITION_KEYS
from pipelines.schema.field import Field, TableSchema
from pipelines.schema.registry import TABLES
from pipelines.terminal import as_text

_PREVIEW_ROWS = 8
# The UI's overview shows a materialization's entries until the next one, so this must stay true after publishing.
_AWAITING = "by the first snapshot after this; the tab Events names it"


def declared(table: TableSchema, upstream: Sequence[str] = ()) -> dict[str, Any]:
    """What is known before any run. `upstream` are the tables that it is computed from."""
    shown: dict[str, Any] = {"dagster/column_schema": column_schema(table.fields)}
    origins = column_origins(table, upstream)
    if origins:
        shown["dagster/column_lineage"] = dg.TableColumnLineage(
            {
                column: [dg.TableColumnDep(dg.AssetKey(asset), name) for asset, name in found]
                for column, found in origins.items()
            }
        )
    return shown


def materialized(
    engine: Engine, table: TableSchema, upstream: Sequence[str], current: Snapshot | None
) -> dict[str, Any]:
    """What the UI shows of a table once a run has made it. `current` is the lake's current snapshot."""
    stored = engine.cached(table.name)
    results = engine.results_of(table.name)
    shown = declared(table, upstream) | {
        "dagster/row_count": sum(part.rows for part in stored),
        "preview": preview(cached_tables.head(stored, _PREVIEW_ROWS)),
        "pieces_computed": sum(result.id in engine.computed for result in results),
        "pieces_reused": sum(result.id not in engine.computed for result in results),
        "settings_read": ", ".join(sorted({name for result in results for name in result.settings})) or "none",
    }
    if table.name in TABLES:
        shown["dagster/column_schema"] = column_schema(fields_of(engine, table.name))
        shown["published"] = _AWAITING
        if current and is_published(engine, table.name, current):
            shown |= published_in(current)
    if table.name == "phi":
        rows = cached_tables.read(stored, PARTITION_KEYS).groupby(list(PARTITION_KEYS), observed=True).size()
        shown["partition_count"] = len(rows)
        for key in PARTITION_KEYS:
            counts = rows.groupby(key, observed=True).sum()
            shown[f"rows_by_{key}"] = dg.MetadataValue.json({str(name): int(n) for name, n in counts.items()})
    return shown


def is_published(engine: Engine, table: str, snapshot: Snapshot | None) -> bool:
    """Whether the snapshot holds this run's version of the table."""
    return snapshot is not None and engine.version(table) in snapshot.origin.get("tables", {}).get(table, ())


def published_in(snapshot: Snapshot) -> dict[str, str]:
    return {"published": f"yes, as of {snapshot.name}"}


def column_schema(fields: Iterable[Field]) -> dg.TableSchema:
    return dg.TableSchema(
        [dg.TableColumn(f.name, f.type, f"[{f.unit}] {f.description}" if f.unit else f.description) for f in fields]
    )


def preview(frame: pd.DataFrame) -> dg.MarkdownMetadataValue:
    head = frame.head(_PREVIEW_ROWS)
    rows = list(head.astype(object).where(head.notna(), None).itertuples(index=False, name=None))
    return verbatim(as_text([str(name) for name in head.columns], rows))


def verbatim(text: str) -> dg.MarkdownMetadataValue:
    """Text in a fenced code block, so that users' text is never read as Markdown."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return dg.MetadataValue.md(f"{fence}text\n{text}\n{fence}")
