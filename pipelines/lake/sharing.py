"""Files that have not changed are shared between snapshots, as hard links.

Harm to such a file harms each snapshot that has it. So a pinned snapshot shares none.
"""

from __future__ import annotations

import os
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from pipelines.lake.checksums import files_in


@dataclass(frozen=True)
class SoundFiles:
    """The files of an earlier snapshot, which match their `checksums`. Those of a pinned one are not `linkable`."""

    folder: Path
    checksums: Mapping[str, str]
    linkable: bool

    def reuse(self, name: str, folder: Path) -> str:
        """Put the file in another snapshot's folder, and return its checksum. Where links fail, it is copied."""
        source, target = f"{self.folder}/{name}", f"{folder}/{name}"
        if not (self.linkable and _try_link(source, target)):
            shutil.copyfile(source, target)
        return self.checksums[name]


def is_shared(path: str | Path) -> bool:
    return os.stat(path).st_nlink > 1  # noqa: PTH116


def unshare(folder: Path) -> None:
    """Give a snapshot its own copy of every file that it shares. A reader sees no change."""
    draft = folder.parent / ".unshared"
    try:
        for name in list(files_in(folder)):
            if is_shared(folder / name):
                shutil.copyfile(folder / name, draft)
                with draft.open("rb+", buffering=0) as file:
                    os.fsync(file.fileno())
                draft.replace(folder / name)
    finally:
        draft.unlink(missing_ok=True)


def _try_link(source: str, target: str) -> bool:
    try:
        os.link(source, target)
    except (OSError, NotImplementedError):
        return False
    return True
