"""Stray files: new tables in a folder of data sets that cannot be read. They must not stop an unattended run."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pipelines.errors import UserError
from pipelines.ingest.datasets.discovery import DataSet
from pipelines.lake.layout import DamagedSnapshot
from pipelines.project import Project


def without_strays(project: Project) -> Project:
    """The project with its stray files left out. A data set of the last snapshot is never a stray."""
    known: dict[str, str] = {}
    with suppress(DamagedSnapshot):
        current = project.lake.current()
        known = current.run["input_hashes"] if current else {}
    settings, runtime = project.load()
    sources = project.sources()
    paths = [path for path in (runtime.raw_path, *runtime.add_paths) if path is not None]
    new = [source for source in sources if source.name not in known and _was_dropped_in(source, paths)]
    if not new:
        return project

    from pipelines.ingest.reader import ingest
    from pipelines.stages.common.loading import own_rules

    own_rules(settings)()  # a faulty method module is no fault of a table
    left_out = {}
    for source in new:
        try:
            ingest([source], own_rules(settings))
        except UserError as error:
            left_out[source.name] = str(error)
    if len(left_out) == len(sources):
        return project
    return replace(project, left_out=left_out)


def stray_warnings(project: Project) -> list[str]:
    return [f"{name} is left out of this run, as it cannot be read. {why}" for name, why in project.left_out.items()]


def _was_dropped_in(source: DataSet, paths: list[Path]) -> bool:
    """Whether a data set was found in one of these folders, and not named by a path of its own."""
    own_path = source.config.path.parent if source.config.path else source.files[0]
    if own_path in paths or source.files[0] in paths:
        return False
    return any(own_path.is_relative_to(path) for path in paths)
