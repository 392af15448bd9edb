"""What follows a run: its report, its copy at `publish_to`, and the message that is due."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from pipelines.errors import UserError, plainly
from pipelines.lake.layout import Lake, Snapshot
from pipelines.operation.notifications import report_changes
from pipelines.project import Project

_AUTOMATIC = ".automatic"
"""The file in the lake's folder `reports` that lists the runs whose report a run wrote. The rest are the user's."""


def deliver(project: Project, tell: Callable[[str], None], warn: Callable[[str], None]) -> None:
    """Do whatever is still to be done for the current snapshot. The caller holds the lake's lock.

    Raises:
        UserError: The report or the copy failed. The snapshot stays published, and the next run tries again.
    """
    runtime, lake = project.runtime, project.lake
    snapshot = lake.snapshot()
    try:
        if runtime.report or runtime.publish_to:
            _write_report(lake, snapshot, tell)
        _retire_reports(lake)
        if runtime.publish_to:
            from pipelines.lake.mirror import mirror

            mirror(lake, runtime.publish_to, warn)
            tell(f"Run {snapshot.name} is at {runtime.publish_to}")
    except (UserError, OSError) as error:
        raise UserError(
            f"run {snapshot.name} is published in the lake, but was not delivered, so the next run will try again. "
            f"{plainly(error)}"
        ) from error
    finally:
        report_changes(project, snapshot, warn)


def _write_report(lake: Lake, snapshot: Snapshot, tell: Callable[[str], None]) -> None:
    path = lake.reports / f"{snapshot.name}.html"
    if path.is_file():
        return

    from pipelines.report.data import ReportData
    from pipelines.report.html.page import html_report

    lake.reports.mkdir(exist_ok=True)
    with (lake.reports / _AUTOMATIC).open("a", encoding="utf-8") as listed:
        listed.write(f"{snapshot.name}\n")
    draft = lake.reports / ".report.part"
    draft.write_bytes(html_report(ReportData(snapshot), {}))
    draft.replace(path)
    tell(f"The report is {path}")


def _retire_reports(lake: Lake) -> None:
    """Delete the reports that runs wrote for snapshots that are retired."""
    listed = lake.reports / _AUTOMATIC
    if not listed.is_file():
        return
    names = set(listed.read_text(encoding="utf-8", errors="replace").split())
    kept = set(lake.kept())
    if names <= kept:
        return
    with suppress(OSError):  # one that is open somewhere goes with a later run
        for report in lake.reports.glob("*.html"):
            if report.stem in names - kept:
                report.unlink()
        listed.write_text("".join(f"{name}\n" for name in sorted(names & kept)), encoding="utf-8")
