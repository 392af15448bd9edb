"""Worker processes that take one task at a time. One that dies takes only its own task with it, and is replaced."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

from threadpoolctl import threadpool_limits

from pipelines.workers import exit_with_parent


@dataclass(frozen=True)
class Crash:
    """Stands for the result of a task that raised, whose worker died, or that met the limit of CPU time."""

    reason: str
    timed_out: bool = False


class Pool:
    """Up to `count` worker processes that apply `function` to tasks.

    `function` must be importable. `limit` is the CPU time of one task, in seconds.
    """

    def __init__(self, function: Callable[[Any], Any], count: int, limit: float) -> None:
        self._function, self._count, self._limit = function, count, limit
        self._processes: dict[Connection, BaseProcess] = {}
        self.running: dict[Connection, str] = {}

    @property
    def has_room(self) -> bool:
        return len(self.running) < self._count

    def give(self, name: str, task: Any) -> None:
        """Send a task to an idle worker, or start a new worker for it."""
        for pipe in [pipe for pipe in self._processes if pipe not in self.running]:
            try:
                pipe.send(task)
                break
            except OSError:
                self._reap(pipe)
        else:
            context = multiprocessing.get_context("spawn")
            pipe, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs, self._function, self._limit, task), daemon=True)
            process.start()
            theirs.close()
            self._processes[pipe] = process
        self.running[pipe] = name

    def finished(self, timeout: float) -> Iterator[tuple[str, Any]]:
        """The name and the result of each task that has ended, after waiting this long for the first."""
        ready = wait(list(self.running), timeout)
        for pipe in [pipe for pipe in self.running if pipe in ready]:
            name = self.running.pop(pipe)
            try:
                result = pipe.recv()
            except (EOFError, OSError):
                code = self._reap(pipe)
                if code == -signal.SIGPROF:
                    result = Crash(f"stopped after {self._limit:g} s of CPU", timed_out=True)
                else:
                    result = Crash(f"its process ended with code {code}")
            yield name, result

    def close(self) -> None:
        for pipe, process in list(self._processes.items()):
            process.kill()
            self._reap(pipe)

    def _reap(self, pipe: Connection) -> int | None:
        """Drop a worker that has ended, and return its exit code."""
        process = self._processes.pop(pipe)
        pipe.close()
        process.join()
        return process.exitcode


def _serve(pipe: Connection, function: Callable[[Any], Any], limit: float, task: Any) -> None:
    """A worker's loop: do a task, send its result, and wait for the next."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    exit_with_parent()
    with threadpool_limits(1):
        while True:
            # Nothing handles this timer's signal, so it ends the process even inside compiled code.
            signal.setitimer(signal.ITIMER_PROF, limit)
            try:
                result = function(task)
            except Exception as error:
                result = Crash(f"{type(error).__name__}: {error}")
            try:
                pipe.send(result)
                task = pipe.recv()
            except (EOFError, OSError):
                return
