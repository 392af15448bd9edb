"""The raw data sets as sources of the lineage, and the assets that read them."""

import re
from collections.abc import Sequence

import dagster as dg
import pandas as pd

from pipelines.assets import metadata
from pipelines.assets.resources import Run
from pipelines.assets.simulation import SIMULATED, STUDY
from pipelines.assets.table_asset import table_assets
from pipelines.errors import UserError
from pipelines.ingest.datasets import DataSet
from pipelines.ingest.reader import ingest
from pipelines.ingest.summary import findings_table, summary_lines
from pipelines.schema.specimens import SPECIMENS


def source_key(name: str) -> dg.AssetKey:
    """Dagster's names are ASCII, so other letters are spelt by their code points."""
    return dg.AssetKey(["raw", re.sub(r"[^A-Za-z0-9_-]", lambda letter: f"u{ord(letter[0]):x}", name)])


def source_spec(source: DataSet) -> dg.AssetSpec:
    return dg.AssetSpec(
        source_key(source.name),
        deps=[SIMULATED] if source.name == STUDY else [],
        description=source.credit or f"The table {source.files[0].name}.",
        group_name="raw",
        kinds={"file"},
        metadata={"files": ", ".join(file.name for file in source.inputs), "kind": source.kind or "not declared"},
    )


def ingest_assets(sources: Sequence[DataSet]) -> dg.AssetsDefinition:
    keys = [source_key(source.name) for source in sources]

    @table_assets("specimens", "rejects", "notices", "datasets", group="ingest", sources=keys)
    def read_data_sets(run: Run) -> dict[str, pd.DataFrame]:
        """Read every data set, and account for each of its rows."""
        _notice_lost_data_sets(run)
        read = ingest(run.sources)
        for row in read.datasets.itertuples():
            _observe(run, row, read.specimens[read.specimens["dataset"] == row.dataset])
        findings = findings_table(read)
        for line in summary_lines(findings[findings["level"] != "note"]):
            run.tell(line)
        run.carried = read.extra_fields
        return {name: getattr(read, name) for name in ("specimens", "rejects", "notices", "datasets")}

    return read_data_sets


def _observe(run: Run, dataset: pd.Series, rows: pd.DataFrame) -> None:
    filled = rows.dropna(axis="columns", how="all")
    shown = {
        "dagster/row_count": int(dataset.rows_read),
        "dagster/column_schema": metadata.column_schema(f for f in SPECIMENS.fields if f.name in filled),
        "preview": metadata.preview(filled),
        "sha256": dataset.sha256,
    }
    dg.OpExecutionContext.get().log_event(dg.AssetObservation(source_key(dataset.dataset), metadata=shown))


def _notice_lost_data_sets(run: Run) -> None:
    """A data set that was in the last snapshot never drops out of an unattended run."""
    previous = run.transaction.previous
    before = previous.run["input_hashes"] if previous else {}
    lost = ", ".join(sorted({name for name in before if "/" not in name} - {source.name for source in run.sources}))
    if lost and run.launched_by in ("schedule", "sensor"):
        raise UserError(
            f"the last snapshot holds data sets that this run would leave out: {lost}. List them under `add` in the "
            "settings file, or confirm that they are gone with one `dsmcal run`."
        )
    if lost:
        run.warn(f"in the last snapshot but not in this run: {lost}")
