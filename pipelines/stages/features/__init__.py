"""Specimens and their loads as the arrays that methods take, and the slendernesses and hole factors."""

from pipelines.stages.features.solved import SolvedSpecimens
from pipelines.stages.features.stage import features

__all__ = ["SolvedSpecimens", "features"]
