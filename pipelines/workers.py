"""Where heavy work runs: in this process, on every core, or on a Dask cluster."""

from __future__ import annotations

import atexit
import gc
import importlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from pipelines.cluster import on_cluster
from pipelines.digests import digest, source_digests
from pipelines.errors import UserError

Task = TypeVar("Task")
Result = TypeVar("Result")

MOST_ON_WINDOWS = 61
"""Python's process pool refuses more processes than this there."""


@dataclass(frozen=True)
class Workers:
    """The processes, or the cluster, that tasks are run on.

    `processes` is 0 for every core. With a `scheduler`, `patience` is how long to wait for the next result, in s.
    """

    processes: int = 0
    scheduler: str = ""
    patience: float = 900.0
    _queue: _TaskQueue | None = field(default=None, compare=False, repr=False)

    @contextmanager
    def kept(self, helping: bool = False) -> Iterator[Workers]:
        """The same workers, whose processes, once started, serve every call of `map` until the end.

        With `helping`, this process is one of them: it takes tasks whenever it would otherwise wait.
        """
        queue = _TaskQueue(self.count - 1 if helping else self.count, helping)
        try:
            yield replace(self, _queue=queue)
        finally:
            queue.close()

    def close(self) -> None:
        """End the kept processes now. They finish the tasks that they have begun, and take no others."""
        if self._queue is not None:
            self._queue.close()

    @property
    def are_started(self) -> bool:
        return bool(self.scheduler) or (self._queue is not None and self._queue.is_started)

    @property
    def count(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        count = self.processes or cores or 1
        return min(count, MOST_ON_WINDOWS) if sys.platform == "win32" else count

    def warm_up(self, modules: Sequence[str]) -> None:
        """Start one of the kept processes now, and have it import these modules."""
        if self._queue is not None and self.count > 1 and not self.are_started:
            self._queue.submit(partial(_import_and_freeze, modules))

    def map(self, function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[tuple[int, Result]]:
        """Yield (index of the task, result) as each finishes. The function must be importable, and tasks picklable.

        Starting processes costs a second or two, so make a task a batch: a lone task starts none.
        Kept processes begin at once, and go on whether or not the results are asked for.
        Every task runs with one BLAS thread, so that its result is the same to the last bit wherever it runs.
        """
        calls = [partial(_single_threaded, function, task) for task in tasks]
        if self.scheduler and calls:
            return on_cluster(self.scheduler, calls, self.patience)
        if self.count == 1 or (len(calls) < 2 and not self.are_started):
            return ((index, call()) for index, call in enumerate(calls))
        if self._queue is None:
            return self._on_new_processes(function, tasks)
        return self._queue.results([self._queue.submit(call) for call in calls])

    def _on_new_processes(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        with self.kept() as workers:
            yield from workers.map(function, tasks)


class _TaskQueue:
    """Calls that wait for one of `count` processes. A call leaves only when one is free, so until then it can be
    taken back and run here."""

    def __init__(self, count: int, helping: bool) -> None:
        self._count, self._helping = count, helping
        self._pool: ProcessPoolExecutor | None = None
        self._waiting: dict[Future[Any], Callable[[], Any]] = {}
        self._running = 0
        self._lock = threading.RLock()
        self._sources = digest(source_digests())

    @property
    def is_started(self) -> bool:
        return self._pool is not None

    def submit(self, call: Callable[[], Any]) -> Future[Any]:
        future: Future[Any] = Future()
        with self._lock:
            if self._pool is None:  # it starts a process only when a call finds none idle
                spawn = multiprocessing.get_context("spawn")
                self._pool = ProcessPoolExecutor(self._count, spawn, initializer=_prepare_worker)
            self._waiting[future] = call
        self._dispatch()
        return future

    def results(self, futures: Sequence[Future[Any]]) -> Iterator[tuple[int, Any]]:
        """Yield (index, result) as each of the futures finishes."""
        pending = {future: index for index, future in enumerate(futures)}
        del futures  # so that a result is freed once it has been used
        while pending:
            done = [future for future in pending if future.done()]
            if not done and not (self._helping and self._run_one_here(pending)):
                wait(pending, return_when=FIRST_COMPLETED)
            for future in done:
                if isinstance(future.exception(), BrokenProcessPool):
                    raise UserError(
                        "a worker process died, perhaps for lack of memory: run again, with fewer --workers"
                    )
                yield pending.pop(future), future.result()

    def close(self) -> None:
        with self._lock:
            self._waiting.clear()
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)

    def _run_one_here(self, wanted: Collection[Future[Any]]) -> bool:
        """Run a waiting call, if there is one: of those that are wanted, or else any."""
        with self._lock:
            if not self._waiting:
                return False
            future = min(self._waiting, key=lambda waiting: waiting not in wanted)
            call = self._waiting.pop(future)
        try:
            future.set_result(call())
        except Exception as error:
            future.set_exception(error)
        return True

    def _dispatch(self) -> None:
        with self._lock:
            while self._pool is not None and self._waiting and self._running < self._count:
                future = next(iter(self._waiting))
                try:
                    sent = self._pool.submit(_with_same_code, self._sources, self._waiting.pop(future))
                except Exception as error:
                    future.set_exception(error)
                else:
                    self._running += 1
                    sent.add_done_callback(partial(self._on_finished, future))

    def _on_finished(self, future: Future[Any], sent: Future[Any]) -> None:
        try:
            future.set_result(sent.result())
        except BaseException as error:
            future.set_exception(error)
        with self._lock:
            self._running -= 1
        # A pool that breaks calls this while it holds its own lock, so it cannot be given a call from this thread.
        threading.Thread(target=self._dispatch, daemon=True).start()


def one_thread() -> AbstractContextManager[object]:
    """Limit BLAS and OpenMP to one thread meanwhile, which gives the same bits on any number of cores."""
    return _thread_pools(len(sys.modules)).limit(limits=1)


@lru_cache(1)
def _thread_pools(_modules_loaded: int) -> ThreadpoolController:
    """The controller of the loaded BLAS and OpenMP libraries.

    Looking for the libraries is slow, so it is done again only after an import: the argument is the cache's key.
    """
    return ThreadpoolController()


def _with_same_code(sources: str, call: Callable[[], Result]) -> Result:
    """Run the call, unless this worker's source differs from the run's. A new process imports what is on disk now."""
    if digest(source_digests()) != sources:
        raise UserError("dsmcal's own code changed during the run: run again")
    return call()


def _single_threaded(function: Callable[[Task], Result], task: Task) -> Result:
    with one_thread():
        return function(task)


def _import_and_freeze(modules: Sequence[str]) -> None:
    """Import modules, and hide them from the garbage collector: they live as long as the process anyway."""
    gc.disable()
    try:
        for module in modules:
            importlib.import_module(module)
    finally:
        gc.freeze()
        gc.enable()


def _prepare_worker() -> None:
    """Make this process end with the run, silently and quickly, whether the run finishes, is interrupted or killed."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    atexit.register(gc.freeze)
    exit_with_parent()


def exit_with_parent() -> None:
    """End this worker process as soon as the one that started it has ended."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
