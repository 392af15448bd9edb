"""Decide which messages are due, and word them so that each can be understood alone."""

from __future__ import annotations

import platform
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from pipelines.digests import digest
from pipelines.errors import UserError, plainly
from pipelines.lake.changes import Changes, changes_in, standing
from pipelines.lake.layout import Lake, Snapshot
from pipelines.operation.outbox import Message, outbox_of, send
from pipelines.operation.strays import stray_warnings
from pipelines.project import Project
from pipelines.settings import RuntimeSettings, is_remote, salvage_runtime_settings
from pipelines.terminal import printable

Warn = Callable[[str], None]

_LONGEST_CAUSE = 3000
_KEY = (
    "φ is the resistance factor that the data support, with its 90 % interval in brackets. "
    "A rule meets its target if that whole interval reaches it."
)


def report_changes(project: Project, snapshot: Snapshot, warn: Warn) -> None:
    """Tell of a changed verdict or a move of the code's rule since the last run told of, and send what still waits."""
    runtime = project.runtime
    addresses = runtime.notify_addresses()
    with outbox_of(project.lake, addresses, warn) as outbox:
        if addresses:
            outbox.had_addresses = True
        elif outbox.had_addresses:
            return  # a run by hand may lack the service's addresses, so the next run that has them tells
        if addresses and outbox.last_run != snapshot.name:
            changes = changes_in(snapshot, since=outbox.last_run)
            title = _title(changes, runtime.notify_phi_change) if changes else None
            if changes and title:
                body = [changes.text(), *stray_warnings(project), *_caveats(snapshot, changes), _KEY]
                outbox.waiting.append(Message(printable(title), _body(*body, _where_to_look(project)), "warning"))
        outbox.last_run = snapshot.name


def report_failure(project: Project, cause: str, run_id: str | None, warn: Warn) -> None:
    """Tell that a run failed, once for each `run_id`. This works even if the settings file is what is wrong."""
    runtime = salvage_runtime_settings(project.file, project.overrides.get("lake"))
    if runtime.notify_addresses():
        message = _failure_message("a run failed", "A recalibration failed.", cause, runtime)
        if not _send_once(message, run_id, runtime, warn):  # the lake is out of reach, which may be why the run failed
            send([message], runtime.notify_addresses(), warn)


def report_failed_start(project: Project, cause: str, warn: Warn) -> None:
    """Tell that the service cannot start. systemd tries again and again, so each cause is told once a day."""
    runtime = salvage_runtime_settings(project.file, project.overrides.get("lake"))
    if runtime.notify_addresses():
        what = "`dsmcal ui` cannot start, so no recalibration will run until this is mended."
        message = _failure_message("the service cannot start", what, cause, runtime)
        _send_once(message, digest(cause, datetime.now(UTC).date().isoformat()), runtime, warn)


def report_killed_run(project: Project, run_id: str, warn: Warn) -> None:
    """Tell of an earlier run whose process died, unless the daemon has done so."""
    cause = "its process died before it had finished, as when it is killed or memory runs out. A new run has begun."
    report_failure(project, cause, run_id, warn)


@contextmanager
def failures_reported(project: Project, warn: Warn) -> Iterator[None]:
    """Tell of any error that ends a command's run, and let it pass on."""
    try:
        yield
    except BrokenPipeError:
        raise
    except Exception as error:
        known = isinstance(error, UserError | OSError)
        report_failure(project, plainly(error) if known else f"{type(error).__name__}: {error}", None, warn)
        raise


def _failure_message(title: str, what: str, cause: str, runtime: RuntimeSettings) -> Message:
    if len(cause) > _LONGEST_CAUSE:
        cause = cause[:_LONGEST_CAUSE] + " …"
    body = _body(
        f"{what} This was noticed at {datetime.now(UTC):%Y-%m-%d %H:%M} UTC.",
        f"Cause: {cause}",
        _current_run_sentence(Lake(Path(runtime.lake))),
        f"The lake is {runtime.lake} on {platform.node()}.",
    )
    return Message(f"dsmcal: {title}", body, "failure")


def _send_once(message: Message, key: str | None, runtime: RuntimeSettings, warn: Warn) -> bool:
    """Send a failure through the outbox, unless one with this key went before. False if there can be no outbox."""
    if is_remote(runtime.lake):
        return False
    lake = Lake(Path(runtime.lake))
    try:
        lake.root.mkdir(parents=True, exist_ok=True)
        with outbox_of(lake, runtime.notify_addresses(), warn) as outbox:
            if key not in outbox.failures:
                outbox.waiting.append(message)
                if key is not None:
                    outbox.failures.append(key)
    except OSError:
        return False
    return True


def _title(changes: Changes, least_move: float) -> str | None:
    """The subject of the message, or None if none is due."""
    if changes.verdicts:
        first, *others = changes.verdicts
        now = f'is now "{standing(first.new)}"' if first.new else "has no verdict now"
        more = f" (and {len(others)} more)" if others else ""
        return f"dsmcal: {first.method} on {first.dataset} {now}{more}"
    if changes.code_rule_moves and abs(changes.code_rule_moves[0].phi_change) >= least_move:
        largest = changes.code_rule_moves[0]
        return f"dsmcal: φ of {largest.method} on {largest.dataset} moved by {largest.phi_change:+.3f}"
    return None


def _caveats(snapshot: Snapshot, changes: Changes) -> list[str]:
    """What the data sets that the message quotes want said beside any φ."""
    quoted = {move.dataset for move in [*changes.verdicts, *changes.code_rule_moves]}
    rows = snapshot.read("datasets", ["dataset", "caveat"]).dropna().itertuples()
    return [f"Note on {row.dataset}: {row.caveat}" for row in rows if row.dataset in quoted and row.caveat]


def _where_to_look(project: Project) -> str:
    """The paragraph that says where the lake is, and where its results are published."""
    runtime = project.runtime
    text = f"The lake is {runtime.lake} on {platform.node()}. There, `dsmcal diff` and `dsmcal report` give the detail."
    return f"{text} Results are published to {runtime.publish_to}" if runtime.publish_to else text


def _current_run_sentence(lake: Lake) -> str:
    with suppress(UserError, OSError):
        current = lake.current()
        if current is not None:
            return f"The lake's current run is {current.name}, of {current.run['time'][:10]}."
    return "No published run was found."


def _body(*paragraphs: str) -> str:
    """Join paragraphs into a message's body, without control characters."""
    return "\n".join(map(printable, "\n\n".join(paragraphs).splitlines()))
