"""Run the recalibration job in this process, recorded where the UI will find it."""

from pathlib import Path

import dagster as dg

from pipelines.assets.automation import JOB_NAME
from pipelines.assets.build import build_definitions
from pipelines.assets.home import dagster_home
from pipelines.assets.resources import LAUNCHED_BY
from pipelines.errors import UserError, plainly
from pipelines.lake.layout import Snapshot
from pipelines.project import Project

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def recalibrate(project: Project) -> Snapshot:
    """The snapshot that this run published. Raises `UserError`, with the first cause in plain words, if it did not."""
    job = build_definitions(project).resolve_job_def(JOB_NAME)
    home = dagster_home(project.lake)
    try:
        with dg.DagsterInstance.from_config(str(home)) as instance:
            result = job.execute_in_process(_QUIET, instance, tags={LAUNCHED_BY: "command"})
    except dg.DagsterExecutionInterruptedError as error:
        raise UserError("the run was interrupted") from error
    except Exception as error:
        raise UserError(_plain(error, home)) from error
    (published,) = result.asset_materializations_for_node("snapshot")
    return Snapshot(Path(str(published.metadata["path"].value)))


def _plain(error: BaseException, home: Path) -> str:
    causes = _causes(error)
    for cause in causes:
        if isinstance(cause, UserError):
            return str(cause)
    for cause in causes:
        name = type(cause).__name__
        if isinstance(cause, OSError):
            return plainly(cause)
        if isinstance(cause, MemoryError):
            return "there is not enough memory for this run"
        if name == "DagsterAssetCheckFailedError":
            return "a blocking check failed, so nothing was published"
        if type(cause).__module__ == "sqlite3":
            return f"the run history in {home} cannot be used: {cause}. If the disk has room, delete that folder."
    return f"unexpected {type(causes[-1]).__name__}: {causes[-1]} (set DSMCAL_TRACEBACK=1 to see where)"


def _causes(error: BaseException | None) -> list[BaseException]:
    """Dagster raises an asset's error again from its own wrapper of it, so the chain may be a ring."""
    causes: list[BaseException] = []
    while error is not None and error not in causes:
        causes.append(error)
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    return causes
