"""The IO manager: a table's value is its cached results in the lake, and it loads as one DataFrame."""

from collections.abc import Sequence

import dagster as dg
import pandas as pd

from pipelines.errors import UserError
from pipelines.lake import cached_tables
from pipelines.lake.result_cache import CachedResult, ResultCache
from pipelines.project import Project

IO_MANAGER = "pieces"


class ResultIOManager(dg.IOManager):
    """Each result is written as soon as it is computed, so that a failed step keeps those that it had finished."""

    def __init__(self, project: Project) -> None:
        self._project = project

    def handle_output(self, context: dg.OutputContext, obj: Sequence[CachedResult]) -> None:
        ResultCache(self._project.lake.pieces).remember(context.asset_key.path[-1], [result.id for result in obj])

    def load_input(self, context: dg.InputContext) -> pd.DataFrame:
        """The table as it was last materialized, published or not."""
        table = context.asset_key.path[-1]
        cache = ResultCache(self._project.lake.pieces)
        ids = cache.latest(table)
        sound = [result.tables[table] for result in map(cache.open, ids) if result and result.is_sound()]
        if not ids or len(sound) < len(ids):
            raise UserError(f"{table} is not stored in {cache.root}, or is damaged there: materialize it")
        return cached_tables.read(sound)
