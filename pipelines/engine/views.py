"""The arguments of a step, made from cached tables: plain tables, and the two views `columns` and `sample`.

Consecutive calls mostly share their data set, so each process keeps what it made last.
"""

from __future__ import annotations

import copy
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipelines.engine import memory
from pipelines.lake import cached_tables
from pipelines.lake.cached_tables import Where
from pipelines.lake.result_cache import CachedTable, Scope
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.phi.frames import caveats_of
from pipelines.stages.phi.model_error import with_model_error
from pipelines.stages.phi.samples import PREDICTION_COLUMNS, Sample

Tables = tuple[CachedTable, ...]
Inputs = Mapping[str, Tables]

_SPECIMEN_COLUMNS = ("dataset", "id", "P_u_kN", "mode", "group", "section", "ratio_*")
"""All that fits and predictions take of a specimen, besides its arrays."""


def table_view(tables: Tables, scope: Scope, columns: tuple[str, ...] | None, where: Where | None) -> pd.DataFrame:
    """The tables as one, without the rows of methods that are beyond the scope."""
    frame = cached_tables.read(tables, columns, where)
    stored = {method for table in tables for method in table.scope.methods or ()}
    if scope.methods is None or stored <= set(scope.methods):
        return frame
    return frame[frame["method"].isin(scope.methods)].reset_index(drop=True)


def columns_view(inputs: Inputs, settings: Settings) -> SolvedSpecimens:
    """One data set's columns, as methods take them."""
    columns = copy.copy(_columns(inputs["specimens"], inputs["method_inputs"]))
    columns.settings = settings
    return columns


@lru_cache(1)
def _columns(specimens: Tables, method_inputs: Tables) -> SolvedSpecimens:
    rows = cached_tables.read(specimens, _SPECIMEN_COLUMNS)
    columns = SolvedSpecimens.restored(rows, cached_tables.read(method_inputs), Settings())
    if len(rows) >= memory.LARGE:
        memory.release_unused()
    return columns


def sample_view(inputs: Inputs, scope: Scope, origins: Mapping[str, str]) -> Sample:
    """The ratios of the scope's methods on its data set or pool."""
    rows, caveats = _sample_rows(inputs["sample_rows"], inputs["datasets"], inputs["model_errors"])
    methods = [method for method in origins if method in (scope.methods or ())]
    sample = Sample.of(
        scope.name or "", rows, methods, _predictions_with_places(inputs["predictions"], inputs["sample_rows"])
    )
    supplied = frozenset(method for method, origin in origins.items() if origin == "ratio")
    own = frozenset(method for method, origin in origins.items() if origin == "user")
    return replace(sample, supplied=supplied, own=own, caveats=caveats)


@lru_cache(16)
def _sample_rows(rows: Tables, datasets: Tables, model_errors: Tables) -> tuple[pd.DataFrame, dict[str, str]]:
    about = cached_tables.read(datasets)
    return with_model_error(cached_tables.read(rows), about, cached_tables.read(model_errors)), caveats_of(about)


def _predictions_with_places(predictions: Tables, rows: Tables) -> Iterator[tuple[NDArray[np.intp], pd.DataFrame]]:
    """Each table of predictions with its rows' places. It has a block for each method, in the specimens' order."""
    start = 0
    for specimens in rows:
        places = np.arange(start, start + specimens.rows)
        start += specimens.rows
        for table in predictions:
            if table.scope.name == specimens.scope.name and table.rows:
                yield np.tile(places, table.rows // specimens.rows), cached_tables.read([table], PREDICTION_COLUMNS)


def forget_columns() -> None:
    """Free the memory of the last `columns_view`."""
    _columns.cache_clear()


def forget_samples() -> None:
    """Free the memory of the samples' rows."""
    _sample_rows.cache_clear()
