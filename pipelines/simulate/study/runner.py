"""Computes the rows that the study's folder lacks."""

from __future__ import annotations

import time
from collections import Counter, deque
from collections.abc import Callable, Collection
from itertools import islice

from filelock import FileLock, Timeout

from pipelines.errors import UserError
from pipelines.simulate.study.cells import Cells
from pipelines.simulate.study.description import describe
from pipelines.simulate.study.design import Design, Planned
from pipelines.simulate.study.pool import Crash, Pool
from pipelines.simulate.study.quotas import FAMILIES, family_of
from pipelines.simulate.study.store import SHARD_ROWS, Store

SEAL_SECONDS = 600
CPU_LIMIT = 1800.0

# A crash may be the machine's fault, so a row is listed only after three, with other rows between them. A machine on
# which everything crashes stops the run before that.
_STRIKES, _ROWS_BETWEEN, _MOST_IN_A_ROW = 3, 20, 12


def run(
    store: Store,
    design: Design,
    analyse: Callable[[Cells], Cells],
    version: int,
    *,
    workers: int,
    families: Collection[str] = FAMILIES,
    limit: int | None = None,
    inform: Callable[[str], None] = lambda _: None,
) -> int:
    """Analyse the missing rows of these families, storing each as it ends.

    Returns the number of analyses done, which is at most `limit`. `version` is that of the solver in `analyse`.
    """
    try:
        lock = FileLock(store.folder / ".lock").acquire(timeout=0)
    except Timeout:
        raise UserError(f"The study is already running in {store.folder}. `status` shows how far it is.") from None
    with lock:
        sealed, pending = store.read()
        require_same_study(design, sealed | pending, version)
        store.seal(describe)
        agenda = _Agenda(design, sealed | pending, families)
        inform(f"{len(agenda.modes):,} rows are stored, and {len(agenda.queue):,} are to be computed.")
        pool = Pool(analyse, workers, CPU_LIMIT)
        done = unsealed = 0
        sealed_at = time.monotonic()
        try:
            while True:
                while pool.has_room and (limit is None or done + len(pool.running) < limit):
                    row = agenda.take()
                    if not row:
                        break
                    pool.give(row.id, design.inputs(row))
                if not pool.running:
                    return done
                if unsealed >= SHARD_ROWS or (unsealed and time.monotonic() - sealed_at > SEAL_SECONDS):
                    store.seal(describe)
                    unsealed, sealed_at = 0, time.monotonic()
                    inform(f"{time.strftime('%F %T')}: {len(agenda.modes):,} rows, {len(agenda.failed):,} failures.")
                for name, outcome in pool.finished(timeout=20):
                    if isinstance(outcome, Crash):
                        inform(f"{name}: {outcome.reason}")
                    cells = agenda.settle(name, outcome)
                    if cells:
                        store.add(cells | {"solver_version": str(version)})
                        done, unsealed = done + 1, unsealed + 1
        finally:
            pool.close()
            store.seal(describe)


def require_same_study(design: Design, stored: dict[str, Cells], version: int) -> None:
    """Refuse to add to rows of another solver, or of another design."""
    other_versions = {row["solver_version"] for row in stored.values()} - {str(version)}
    if other_versions:
        other = next(iter(other_versions))
        raise UserError(
            f"The stored rows are of solver version {other}, and this is version {version}. "
            "Run the code that computed them, with `make study`, or start in a folder without rows."
        )
    require_same_design(design, stored)


def require_same_design(design: Design, stored: dict[str, Cells]) -> None:
    """Refuse stored loads whose rows the design lacks, or gives other inputs."""
    failed = {name for name, row in stored.items() if row.get("failure")}
    planned = {row.id: row for row in design.rows(failed)}
    for name, row in stored.items():
        if name in failed:
            continue
        is_as_planned = name in planned and design.inputs(planned[name]).items() <= row.items()
        if not is_as_planned:
            raise UserError(
                f"The stored row {name} is not as the design has it. Restore design/parents.csv and failures.csv, "
                "and run the code that computed the rows, with `make study`."
            )


class _Agenda:
    """What is left to do. A child waits for its parent's load, and the rows behind it go ahead meanwhile."""

    def __init__(self, design: Design, stored: dict[str, Cells], families: Collection[str]) -> None:
        self.design, self.families = design, families
        self.failed = {name for name, row in stored.items() if row.get("failure")}
        self.modes = {name: row["mode"] for name, row in stored.items() if name not in self.failed}
        self.running: dict[str, Planned] = {}
        self.strikes: Counter[str] = Counter()
        self.crashes_in_a_row = 0
        self._plan()

    def _plan(self) -> None:
        """Queue the rows of the design that are neither stored nor running."""
        self.queue = deque(
            row
            for row in self.design.rows(self.failed)
            if row.id not in self.modes and row.id not in self.running and family_of(row.id) in self.families
        )

    def take(self) -> Planned | None:
        """The first queued row that can be analysed now, which then counts as running. None if there is none."""
        for k, row in enumerate(self.queue):
            if self._is_ready(row):
                del self.queue[k]
                self.running[row.id] = row
                return row
        return None

    def settle(self, name: str, outcome: Cells | Crash) -> Cells | None:
        """Record an analysis's outcome. Returns the row to store, or None if it is to be tried again."""
        row = self.running.pop(name)
        if not isinstance(outcome, Crash):
            self.crashes_in_a_row = 0
        elif outcome.timed_out:
            outcome = {"failure": "too_slow", "reason": outcome.reason}
        else:
            self.crashes_in_a_row += 1
            if self.crashes_in_a_row >= _MOST_IN_A_ROW:
                raise UserError(f"{_MOST_IN_A_ROW} analyses in a row crashed. The last, {name}: {outcome.reason}.")
            self.strikes[name] += 1
            if self.strikes[name] < _STRIKES:
                self._put_back(row)
                return None
            outcome = {"failure": "crashed", "reason": outcome.reason}
        cells = self.design.inputs(row)
        if outcome.get("failure"):
            self.failed.add(name)
            self._plan()
            return {"id": name, "failure": outcome["failure"], "reason": outcome["reason"]} | cells | outcome
        self.modes[name] = outcome["mode"]
        return cells | outcome | {"parent_mode": self.modes[row.parent_id]}

    def _is_ready(self, row: Planned) -> bool:
        """Whether a row is a parent, or its parent has a load."""
        return row.pattern is None or row.parent_id in self.modes

    def _put_back(self, row: Planned) -> None:
        """Queue a crashed row again, behind `_ROWS_BETWEEN` rows that are ready, or else at the end."""
        ready = (k for k, other in enumerate(self.queue) if self._is_ready(other))
        place = next(islice(ready, _ROWS_BETWEEN, None), len(self.queue))
        self.queue.insert(place, row)
