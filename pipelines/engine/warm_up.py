"""Start a worker early, so that it has done its imports when the first work comes. This imports no step."""

from __future__ import annotations

from collections.abc import Sequence

from pipelines.ingest.datasets.discovery import DataSet
from pipelines.workers import Workers

_LEAST_BYTES_OF_DATA = 300_000
"""The size of the data from which a worker is started early. With less, the work is done before it has started."""

_MODULES = (
    "pipelines.assets.calibration",
    "pipelines.engine.table_files",
    "dsmcore.buckling.solver",
    "sklearn.model_selection",
    "sklearn.tree",
)


def warm_up(workers: Workers, sources: Sequence[DataSet]) -> None:
    if sum(path.stat().st_size for source in sources for path in source.files) > _LEAST_BYTES_OF_DATA:
        workers.warm_up(_MODULES)
