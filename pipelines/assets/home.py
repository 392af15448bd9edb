"""The Dagster home, which holds the history of runs that the UI shows."""

import os
import shutil
from pathlib import Path

from filelock import FileLock

from pipelines.lake.layout import Lake


def dagster_home(lake: Lake) -> Path:
    """DAGSTER_HOME if it is set, else <lake>/dagster, which is made whole or not at all. Telemetry is off in both."""
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    if os.environ.get("DAGSTER_HOME"):
        return Path(os.environ["DAGSTER_HOME"]).expanduser().absolute()
    home = lake.root / "dagster"
    lake.root.mkdir(parents=True, exist_ok=True)
    with FileLock(lake.root / ".dagster.lock"):
        if not home.is_dir():
            import dagster as dg

            draft = lake.root / ".dagster.draft"
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            shutil.copyfile(_template(), draft / "dagster.yaml")
            with dg.DagsterInstance.from_config(str(draft)) as instance:
                _ = instance.run_storage, instance.event_log_storage, instance.schedule_storage
            draft.rename(home)
    return home


def _template() -> Path:
    package = Path(__file__).resolve().parents[1]
    installed = package / "_bundled" / "dagster.yaml"
    return installed if installed.is_file() else package.parent / "dagster.yaml"
