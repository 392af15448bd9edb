"""`dsmcal pin`."""

import re
from typing import Annotated

import typer

from pipelines.cli.options import LakeOption, SettingsOption
from pipelines.errors import UserError
from pipelines.lake.layout import Lake
from pipelines.project import Project
from pipelines.terminal import say

_LABEL = re.compile(r"\w[\w.+-]*")
_RUN_OR_DATE = re.compile(r"[\d-]+(T[\d.]*Z?)?|current")


def pin(
    run: Annotated[
        str | None, typer.Argument(help="A run: its label, the start of its name, or a date. Default: the current.")
    ] = None,
    label: Annotated[
        str | None, typer.Option("--label", metavar="NAME", help="A name for it, which --run then takes.")
    ] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Drop its labels, and let a later run retire it.")] = False,
    lake: LakeOption = None,
    settings: SettingsOption = None,
) -> None:
    """Keep a run's snapshot for good, as for one that a ballot or a paper cites."""
    from pipelines.lake.sharing import unshare
    from pipelines.lake.transaction import locked

    if remove and label is not None:
        raise UserError(f"--label gives a label. To remove a pin, name it: dsmcal pin {label} --remove")
    store = Project.of(settings, lake=lake).local_lake
    store.snapshot(run)  # where there is no lake, say so and make none
    with locked(store, say):
        name = store.snapshot(run).path.name
        if name not in store.kept():
            raise UserError(f"{store.root} is one snapshot, which no run retires")
        if not remove:
            unshare(store.snapshots / name)
        if remove:
            store.pin(name).unlink(missing_ok=True)
        elif label is None:
            store.pin(name).touch()
        else:
            _add_label(store, name, label)
    pinned = [store.labelled(name) for name in store.kept() if store.pin(name).exists()]
    print(f"Pinned in {store.root}: {', '.join(pinned) or 'none'}")


def _add_label(lake: Lake, name: str, label: str) -> None:
    """Pin a snapshot, and give it this label beside any that it has.

    A label names one run for good, so one that is taken, or could be read as another run, is refused.
    """
    if not _LABEL.fullmatch(label):
        raise UserError(f"the label {label!r} may hold only letters, digits and _ . + -, as in ballot-2027")
    if _RUN_OR_DATE.fullmatch(label):
        raise UserError(f"the label {label} looks like a run or a date: put a word in it, as in ballot-{label}")
    for other in lake.kept():
        if other != name and label in (other, *lake.labels(other)):
            raise UserError(f"{label} already names the snapshot {other}: choose another label")
    labels = dict.fromkeys([*lake.labels(name), label])
    lake.pin(name).write_text("".join(f"{each}\n" for each in labels), encoding="utf-8")
