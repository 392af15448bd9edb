"""The Dagster code location, for `dsmcal ui` and `dagster dev`."""

import os

from pipelines.assets.build import build_definitions
from pipelines.project import Project

__all__ = ["defs"]

os.environ.setdefault("DAGSTER_DISABLE_TELEMETRY", "1")

defs = build_definitions(Project.from_environment())
