"""`dsmcal run`."""

from typing import Annotated

import typer

from pipelines.cli.project_options import ready_sources, with_project_options
from pipelines.lake.changes import changes_in
from pipelines.lake.layout import Snapshot
from pipelines.lake.saved_answer import save_answer, saved_answer
from pipelines.project import Project
from pipelines.terminal import is_attended, say

AllOption = Annotated[bool, typer.Option("--all", help="Also print φ for every method and data set.")]
AcceptLossOption = Annotated[
    bool, typer.Option("--accept-loss", help="Publish although most results of a data set have vanished.")
]


@with_project_options
def run(project: Project, every: AllOption = False, accept_loss: AcceptLossOption = False) -> None:
    """Run the whole recalibration, publish a snapshot of the lake, and say what it shows."""
    from pipelines.assets.launch import recalibrate
    from pipelines.lake.transaction import locked
    from pipelines.operation.delivery import deliver
    from pipelines.operation.notifications import failures_reported
    from pipelines.operation.strays import without_strays

    with failures_reported(project, _warn):
        sources = ready_sources(project)
        previous = project.lake.current_name()
        if previous is not None and not is_attended():
            project = without_strays(project)
        say(f"Recalibrating on {', '.join(s.name for s in sources if s.name not in project.left_out)}")
        snapshot = recalibrate(project, accept_loss)
        try:
            _print_results(project, snapshot, is_new=snapshot.name != previous, every=every)
        finally:  # a closed pipe must not keep back the report or a message
            with locked(project.lake, _warn):
                deliver(project, say, _warn)


def _print_results(project: Project, snapshot: Snapshot, is_new: bool, every: bool) -> None:
    lake = project.lake
    changes = changes_in(snapshot) if is_new else None
    if changes:
        print(changes.text(), end="\n\n")
    answer = saved_answer(lake, snapshot)
    if answer is None or every:
        from pipelines.report.conclusions.terminal import phi_of_every_method, summary
        from pipelines.report.data import ReportData

        data = ReportData(snapshot)
        table = phi_of_every_method(data) if every else ""
        if table:
            print(table, end="\n\n")
        answer = summary(data, f"Published run {snapshot.name}. The lake is at {lake.link}")
        save_answer(lake, snapshot, answer)
    print(answer, flush=True)


def _warn(message: str) -> None:
    say(f"warning: {message}")
