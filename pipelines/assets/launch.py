"""Run the recalibration in this process, recorded where the UI will find it."""

import errno
import gc
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pipelines.assets.home import dagster_home, home_path
from pipelines.engine.unchanged import verified_snapshot
from pipelines.engine.warm_up import warm_up
from pipelines.errors import UserError, plainly
from pipelines.lake.layout import Lake, Snapshot
from pipelines.lake.transaction import locked
from pipelines.operation.strays import stray_warnings
from pipelines.project import Project
from pipelines.terminal import say
from pipelines.workers import Workers

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def recalibrate(project: Project, accept_loss: bool = False) -> Snapshot:
    """The snapshot that this run published, or the current one if that is up to date and sound.

    Raises `UserError`, with the first cause in plain words, if there is neither.
    """
    lake, home = project.lake, home_path(project.lake)
    try:
        if lake.pieces.is_dir() and home.is_dir():
            with locked(lake, lambda message: say(f"warning: {message}")):
                current = verified_snapshot(project, home)
                if current:
                    say(f"Nothing has changed since run {current.name}, and its files are sound: it stays current")
                    for line in current.origin["findings"]:
                        say(line)
                    for message in [*current.origin["warnings"], *stray_warnings(project)]:
                        say(f"warning: {message}")
                    return current
        with Workers(project.runtime.workers, project.runtime.scheduler).kept(helping=True) as workers:
            warm_up(workers, project.sources())
            with _gc_frozen():
                from pipelines.assets.execution import execute  # Dagster and the steps take seconds to import

            return execute(project, dagster_home(lake), workers, accept_loss)
    except UserError:
        raise
    except Exception as error:
        raise UserError(_failure_message(error, lake, home)) from error


@contextmanager
def _gc_frozen() -> Iterator[None]:
    """Hide what is made meanwhile from the garbage collector: it lives as long as the process anyway."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _failure_message(error: BaseException, lake: Lake, home: Path) -> str:
    """Why a run failed, in plain words, from the first cause in the error's chain that we can explain."""
    causes = _error_chain(error)
    for cause in causes:
        if isinstance(cause, UserError):
            return str(cause)
    for cause in causes:
        in_history = type(cause).__module__ == "sqlite3"
        no_room = _is_full(cause, home) if in_history else getattr(cause, "errno", None) in _NO_ROOM
        if no_room:
            return (
                f"there is no room left for {home if in_history else lake.root}, so nothing was published. Free some "
                "space, lower keep_snapshots, or choose another --lake. The last snapshot is whole."
            )
        if in_history:
            return f"the run history in {home} cannot be used: {cause}. If the disk has room, delete that folder."
        if isinstance(cause, OSError):
            return plainly(cause)
        if isinstance(cause, MemoryError):
            return "there is not enough memory for this run"
    own = [cause for cause in causes if not type(cause).__module__.startswith("dagster")]
    cause = own[0] if own else causes[-1]
    return f"unexpected {type(cause).__name__}: {cause} (set DSMCAL_TRACEBACK=1 to see where)"


def _is_full(error: BaseException, home: Path) -> bool:
    """Whether this SQLite error means that the disk is full."""
    place = next(folder for folder in (home, *home.parents) if folder.exists())
    return "full" in str(error) or shutil.disk_usage(place).free < 1 << 20


def _error_chain(error: BaseException | None) -> list[BaseException]:
    """The error, then its cause, and so on, each once.

    Dagster raises an asset's error again from its own wrapper of it, so the chain may be a ring.
    """
    causes: list[BaseException] = []
    while error is not None and error not in causes:
        causes.append(error)
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
    return causes
