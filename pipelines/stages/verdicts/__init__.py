"""Where each method is unsafe, and whether it meets its target."""

from pipelines.stages.verdicts.cells import JUDGED, require_code_rule
from pipelines.stages.verdicts.regions import weak_regions
from pipelines.stages.verdicts.stage import verdicts
from pipelines.stages.verdicts.summary import summary

__all__ = ["JUDGED", "require_code_rule", "summary", "verdicts", "weak_regions"]
