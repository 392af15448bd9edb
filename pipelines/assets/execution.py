"""Execute the recalibration job for `dsmcal run`."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import dagster as dg

from pipelines.assets.automation import JOB_NAME
from pipelines.assets.build import build_definitions
from pipelines.assets.history import adopt_history, pooled_sqlite_connections
from pipelines.assets.publish import SNAPSHOT
from pipelines.assets.resources import LAUNCHED_BY
from pipelines.errors import UserError
from pipelines.lake.layout import Snapshot
from pipelines.project import Project
from pipelines.workers import Workers

_QUIET: dict[str, Any] = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def execute(project: Project, home: Path, workers: Workers, accept_loss: bool = False) -> Snapshot:
    """Run the job in this process, recorded in the Dagster `home`, and return the snapshot that it published."""
    config = _QUIET | {"ops": {SNAPSHOT: {"config": {"accept_loss": accept_loss}}}}
    job = build_definitions(project, workers).resolve_job_def(JOB_NAME)
    stored = {"io_manager": dg.FilesystemIOManager()}  # unused, but without it the UI would not resume the run
    try:
        with dg.DagsterInstance.from_config(str(home)) as instance, pooled_sqlite_connections(instance):
            adopt_history(instance, project.lake)
            with _repeating_lost_interrupts():
                result = job.execute_in_process(config, instance, tags={LAUNCHED_BY: "command"}, resources=stored)
    except dg.DagsterExecutionInterruptedError as error:
        raise UserError("the run was interrupted") from error
    (published,) = result.asset_materializations_for_node(SNAPSHOT)
    return Snapshot(Path(str(published.metadata["path"].value)))


@contextmanager
def _repeating_lost_interrupts() -> Iterator[None]:
    """Send an interrupt again if it lands in a finalizer. Python discards it there, and the run would go on."""
    usual_hook = sys.unraisablehook

    def hook(unraisable: Any) -> None:
        if issubclass(unraisable.exc_type, dg.DagsterExecutionInterruptedError):
            # Sent at once, it would land in this hook and be lost again.
            threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        else:
            usual_hook(unraisable)

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = usual_hook
