"""Where heavy work runs: in this process, on every core, or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, TypeVar

from threadpoolctl import threadpool_limits

from pipelines.errors import UserError

if TYPE_CHECKING:
    from distributed import Client

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Workers:
    """`processes` is 0 for every core. With a `scheduler`, `patience` is how long to wait for the next result, in s."""

    processes: int = 0
    scheduler: str = ""
    patience: float = 900.0

    @property
    def count(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.processes or cores or 1

    def map(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        """Yield (index of the task, result) as each finishes. The function must be importable, and tasks picklable.

        Starting processes costs a second or two, so make a task a batch: a lone task is run in this process.
        Every task runs with one BLAS thread, so that its result is the same to the last bit wherever it runs.
        """
        if self.scheduler and tasks:
            yield from self._on_cluster(function, tasks)
        elif min(self.count, len(tasks)) > 1:
            yield from self._on_cores(function, tasks)
        else:
            for index, task in enumerate(tasks):
                yield index, _single_threaded(function, task)

    def _on_cores(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        pool = ProcessPoolExecutor(
            min(self.count, len(tasks)), multiprocessing.get_context("spawn"), initializer=_exit_with_parent
        )
        try:
            yield from _as_finished(pool, function, tasks, patience=None)
        except BrokenProcessPool:
            raise UserError(
                "a worker process died, perhaps for lack of memory: run again, with fewer --workers"
            ) from None
        finally:
            pool.shutdown(cancel_futures=True)

    def _on_cluster(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        with self._connect() as client:
            from distributed import KilledWorker

            try:
                yield from _as_finished(client.get_executor(pure=False), function, tasks, self.patience)
            except Empty:
                raise UserError(
                    f"the cluster at {self.scheduler} gave no result for {self.patience:g} s: check that it has workers"
                ) from None
            except KilledWorker:
                raise UserError(f"workers at {self.scheduler} keep dying on one task: check their memory") from None

    def _connect(self) -> Client:
        try:
            from distributed import Client
        except ImportError:
            raise UserError("--scheduler needs the dask extra: in the checkout, pip install '.[dask]'") from None
        try:
            return Client(self.scheduler, timeout=min(self.patience, 15), set_as_default=False)
        except (OSError, ValueError):
            raise UserError(f"no Dask scheduler answers at {self.scheduler}: start one with `dask scheduler`") from None


def _as_finished(
    executor: Executor, function: Callable[[Task], Result], tasks: Sequence[Task], patience: float | None
) -> Iterator[tuple[int, Result]]:
    finished: SimpleQueue[tuple[int, Future[Result]]] = SimpleQueue()
    for index, task in enumerate(tasks):
        # Bound with partial, because Dask would search a bare argument's lists and tuples for graph keys.
        future = executor.submit(partial(_single_threaded, function, task))
        future.add_done_callback(partial(lambda k, done: finished.put((k, done)), index))
    for _ in tasks:
        index, future = finished.get(timeout=patience)
        yield index, future.result()


def _single_threaded(function: Callable[[Task], Result], task: Task) -> Result:
    with threadpool_limits(1):
        return function(task)


def _exit_with_parent() -> None:
    """A killed run must not leave its workers behind."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        while parent is not None and parent.is_alive():
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
