"""The Dagster home, which holds the history of runs that the UI shows."""

import os
import shutil
from pathlib import Path

from filelock import FileLock

from pipelines.engine.unchanged import mark_stale
from pipelines.errors import UserError
from pipelines.lake.layout import Lake
from pipelines.lake.transaction import flush
from pipelines.terminal import say


def home_path(lake: Lake) -> Path:
    """DAGSTER_HOME if it is set, else <lake>/dagster."""
    own = os.environ.get("DAGSTER_HOME")
    return Path(own).expanduser().absolute() if own else lake.history


def dagster_home(lake: Lake) -> Path:
    """The home, ready for use, with telemetry off. The lake's own is made whole or not at all."""
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    home = home_path(lake)
    if home != lake.history:
        if not home.is_dir():
            raise UserError(
                f"DAGSTER_HOME is {home}, which is not a folder: make it, or unset DAGSTER_HOME to keep the run "
                f"history in {lake.history}"
            )
        _switch_off_telemetry(home)
        return home
    lake.root.mkdir(parents=True, exist_ok=True)
    with FileLock(lake.root / ".dagster.lock"):
        if not home.is_dir():
            import dagster as dg

            from pipelines.assets.history import unsynced_sqlite

            mark_stale(lake)
            draft = lake.root / ".dagster.draft"
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            shutil.copyfile(_template(), draft / "dagster.yaml")
            with unsynced_sqlite(), dg.DagsterInstance.from_config(str(draft)) as instance:
                _ = instance.run_storage, instance.event_log_storage, instance.schedule_storage
            flush([path for path in draft.rglob("*") if path.is_file()])
            draft.rename(home)
    return home


def _switch_off_telemetry(home: Path) -> None:
    """Switch telemetry off in a home of the user's own, unless they have chosen. Dagster's web page heeds only this."""
    import yaml

    file = next((path for path in (home / "dagster.yaml", home / "dagster.yml") if path.is_file()), None)
    text = file.read_text(encoding="utf-8") if file else ""
    file = file or home / "dagster.yaml"
    try:
        settings = yaml.safe_load(text) or {}
    except yaml.YAMLError as error:
        raise UserError(f"{file} cannot be read: {error}") from None
    if "telemetry" in settings:
        return
    addition = "\ntelemetry:\n  enabled: false\n"
    try:
        appendable = yaml.safe_load(text + addition) == {**settings, "telemetry": {"enabled": False}}
    except (yaml.YAMLError, TypeError):
        appendable = False
    if not appendable:
        raise UserError(f"add `telemetry: {{enabled: false}}` to {file}, or true to let Dagster report its use")
    with file.open("a", encoding="utf-8") as opened:
        opened.write(addition)
    say(f"Dagster's telemetry is now switched off in {file}")


def _template() -> Path:
    package = Path(__file__).resolve().parents[1]
    installed = package / "_bundled" / "dagster.yaml"
    return installed if installed.is_file() else package.parent / "dagster.yaml"
