"""The study's folder. A result goes to the journal as it comes, and from there into a shard.

    design/parents.csv   the columns without holes, from which the design follows
    shards/0001.csv.gz   the rows with a load
    failures.csv         the analyses that gave none
    .journal             rows that are not sealed yet, one JSON object a line; git ignores it

Every file is replaced whole, and the journal is emptied last, so a kill at any moment loses no finished row.
"""

from __future__ import annotations

import gzip
import json
import os
import zlib
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock

from pipelines.errors import UserError
from pipelines.simulate.study.cells import Cells, from_csv, to_csv

PARENTS = "design/parents.csv"
SHARDS = "shards"
FAILURES = "failures.csv"
JOURNAL = ".journal"
SHARD_ROWS = 500


class Store:
    """The rows in a study's folder. To seal is to move the journal's rows into shards.

    Any number of processes may read and seal at once. Only the one run adds.
    """

    def __init__(self, folder: Path) -> None:
        if not (folder / PARENTS).is_file():
            raise UserError(f"{folder} has no {PARENTS}. Give --out the study's folder, or `draw` the parents first.")
        self.folder = folder
        self.parents = from_csv((folder / PARENTS).read_text(encoding="utf-8"))
        self.lock = FileLock(folder / ".journal.lock")
        self._shards: dict[Path, list[Cells]] = {}

    def read(self) -> tuple[dict[str, Cells], dict[str, Cells]]:
        """The sealed rows and the pending ones, each by id. A row without a load has a `failure`."""
        with self.lock:
            sealed: dict[str, Cells] = {}
            for path in [*self._shard_paths(), self.folder / FAILURES]:
                for row in self._rows(path):
                    if sealed.setdefault(row["id"], row) is not row:
                        raise UserError(f"{path} repeats {row['id']}. Two copies of the study ran: keep one's files.")
            pending = {row["id"]: row for row in self._journal() if row["id"] not in sealed}
        unsealed_versions = {row["solver_version"] for row in pending.values()}
        if sealed and not unsealed_versions <= {row["solver_version"] for row in sealed.values()}:
            raise UserError(f"{self.folder / JOURNAL} holds rows of another solver version than the shards. Remove it.")
        return sealed, pending

    def add(self, row: Cells) -> None:
        """Append a finished row to the journal, and flush it to the disk."""
        # The line starts afresh, in case a kill cut the last one short.
        with self.lock, (self.folder / JOURNAL).open("a", encoding="utf-8", newline="") as file:
            file.write("\n" + json.dumps(row, separators=(",", ":")))
            file.flush()
            os.fsync(file.fileno())

    def seal(self, describe: Callable[[Store, list[Cells]], None]) -> int:
        """Move the pending rows into shards, and return their number. `describe` is then given all the sealed rows."""
        with self.lock:
            sealed, pending = self.read()
            results = [row for row in pending.values() if not row.get("failure")]
            failures = [row for row in (*sealed.values(), *pending.values()) if row.get("failure")]
            if not results and not self._shard_paths():
                # Until it has a shard, the folder must not look like a data set.
                describe(self, [])
                return 0
            # Failures go first, so that no replacement is ever stored without its cause.
            table = to_csv(sorted(failures, key=lambda row: row["id"])) if failures else "id,failure,reason\n"
            replace(self.folder / FAILURES, table.encode())
            number = max((int(path.name.partition(".")[0]) for path in self._shard_paths()), default=0)
            for start in range(0, len(results), SHARD_ROWS):
                rows = sorted(results[start : start + SHARD_ROWS], key=lambda row: row["id"])
                number += 1
                replace(self.folder / SHARDS / f"{number:04d}.csv.gz", gzip.compress(to_csv(rows).encode(), mtime=0))
            describe(self, [*sealed.values(), *pending.values()])
            (self.folder / JOURNAL).unlink(missing_ok=True)
            return len(pending)

    def _shard_paths(self) -> list[Path]:
        return sorted((self.folder / SHARDS).glob("[0-9]*.csv.gz"))

    def _rows(self, path: Path) -> list[Cells]:
        """The rows of failures.csv or of a shard. A shard is read only once."""
        if path.name == FAILURES:
            return from_csv(path.read_text(encoding="utf-8")) if path.exists() else []
        if path not in self._shards:
            try:
                self._shards[path] = from_csv(gzip.decompress(path.read_bytes()).decode())
            except (gzip.BadGzipFile, EOFError, zlib.error):
                raise UserError(f"{path} is damaged. Restore it, or remove it to compute its rows again.") from None
        return self._shards[path]

    def _journal(self) -> list[Cells]:
        """The journal's rows. A line that a kill cut short is no result, and its row is still to be computed."""
        path, rows = self.folder / JOURNAL, []
        if not path.exists():
            return []
        for line in path.read_bytes().split(b"\n"):
            try:
                rows.append(json.loads(line))
            except ValueError:
                continue
        return rows


def replace(path: Path, data: bytes) -> None:
    """Write a file atomically, so that it is the old one or the new one even after a power cut.

    A file that would not change is left alone.
    """
    if path.exists() and path.read_bytes() == data:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    with draft.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
