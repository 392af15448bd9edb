"""The last release, taken from git, and the commands that run it or this checkout on the same data."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

RELEASE = "25daaf8"
ROOT = Path(__file__).parents[1]
DSMCAL = (sys.executable, "-c", "from pipelines.cli.main import main; main()")


def checked_out(folder: Path) -> Path:
    """The release's source and data sets, in this folder."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
    return folder


def environment(tree: Path) -> dict[str, str]:
    """The environment in which `DSMCAL` runs the source of this tree. Python keeps its bytecode, as for a user."""
    return os.environ | {"PYTHONPATH": str(tree), "PYTHONDONTWRITEBYTECODE": ""}


def data_sets(release: Path, folder: Path, shards: int | None = None) -> Path:
    """A copy of the release's data sets. With `shards`, the study has only its first so many."""
    shutil.copytree(release / "data_raw", folder)
    if shards is not None:
        for shard in sorted((folder / "perforated_study" / "shards").iterdir())[shards:]:
            shard.unlink()
    return folder
