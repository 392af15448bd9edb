"""The options that say what a run reads, where it writes and how it is carried out: those of `run` and `ui`."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pipelines.cli.options import AddOption, LakeOption, RawOption, SchedulerOption, SettingsOption, WorkersOption
from pipelines.cli.reading import AliasOption, SetOption, SheetOption, flags_of
from pipelines.ingest.datasets.discovery import DataSet
from pipelines.project import Project


def _project(
    raw: RawOption = None,
    add: AddOption = None,
    sheet: SheetOption = None,
    values: SetOption = None,
    alias: AliasOption = None,
    lake: LakeOption = None,
    settings: SettingsOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> Project:
    """The project that the options describe. This signature is where the shared options are declared."""
    project = Project.of(settings, add, raw=raw, lake=lake, workers=workers, scheduler=scheduler)
    return replace(project, flags=flags_of(sheet, values, alias))


def with_project_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these options after its own. It receives them as one `Project`, its first argument."""
    shared = inspect.signature(_project).parameters
    parameters = [*list(inspect.signature(command).parameters.values())[1:], *shared.values()]

    @functools.wraps(command)
    def with_options(**given: Any) -> None:
        project = _project(**{name: given.pop(name) for name in shared})
        command(project, **given)

    with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_options


def ready_sources(project: Project) -> list[DataSet]:
    """The data sets of a run. A path that is wrong, or a lake that cannot be written, is refused before any work."""
    from pipelines.lake.transaction import require_writable

    lake = project.local_lake
    sources = project.sources()
    require_writable(lake)
    return sources
