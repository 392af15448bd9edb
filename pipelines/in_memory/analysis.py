"""The chain from specimens through elastic loads to strengths, made of the same steps as a run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from pipelines.settings import Settings
from pipelines.stages import fits, predictions
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.buckling.solving import Progress
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.predictions.limit_states import with_limit_states
from pipelines.workers import Workers


@dataclass(frozen=True, eq=False)
class Analysis:
    """Specimens, with the settings that they are analysed under. Each step runs when its result is first needed.

    `warn` is told of what the user should check. `workers` solve the sections; without them this process does.
    `cache_dir` holds the sections that a run has solved already.
    """

    specimens: pd.DataFrame
    settings: Settings
    warn: Callable[[str], None]
    workers: Workers | None = None
    cache_dir: Path | None = None
    progress: Progress | None = None

    def solve(self, specimens: pd.DataFrame) -> pd.DataFrame:
        """The table `buckling` of any specimens, such as some of these or a changed copy."""
        return self._elastic_loads(specimens, progress=None)

    @cached_property
    def buckling(self) -> pd.DataFrame:
        """The table `buckling` of all the specimens."""
        return self._elastic_loads(self.specimens, self.progress)

    @cached_property
    def solved(self) -> SolvedSpecimens:
        """The specimens and their loads, as the arrays that design methods take."""
        return SolvedSpecimens(self.specimens, self.buckling, self.settings)

    def strengths(self, methods: Sequence[str] = ()) -> pd.DataFrame:
        """The table `predictions` with each limit state's strength, by the methods named or all that need no fit."""
        return with_limit_states(self.solved, predictions.predict(self.solved, methods, self.warn))

    def fitted_strengths(self, methods: Sequence[str]) -> pd.DataFrame:
        """The table of `strengths`, for methods such as `yr19_refit`, which are first fitted to these specimens."""
        fitted = fits.fit(self.solved, only=methods)
        every_row = np.arange(len(self.buckling))
        rules = {id: fitted.rules[id](every_row) for id in methods}
        return with_limit_states(self.solved, fitted.predictions[fitted.predictions["method"].isin(methods)], rules)

    def with_methods(self, modules: Sequence[str], without_columns: Sequence[str]) -> Analysis:
        """The same specimens with further method modules, less the ratio columns whose names those methods take.

        Neither changes an elastic load, so the loads are solved once and shared.
        """
        settings = replace(self.settings, method_modules=(*self.settings.method_modules, *modules))
        changed = replace(self, specimens=self.specimens.drop(columns=list(without_columns)), settings=settings)
        vars(changed)["buckling"] = self.buckling  # where `cached_property` keeps its value
        return changed

    def _elastic_loads(self, specimens: pd.DataFrame, progress: Progress | None) -> pd.DataFrame:
        return elastic_loads(
            specimens,
            distortional_load=self.settings.distortional_load,
            cache_dir=self.cache_dir,
            workers=self.workers,
            progress=progress,
        )
