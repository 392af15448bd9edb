"""Tasks on a Dask cluster. A result is accepted only from a worker that runs the very code that this process does."""

from __future__ import annotations

import logging
import pickle
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any

from pipelines.digests import IMPORTED_EARLIER, edited_since_import, source_digests
from pipelines.errors import UserError

if TYPE_CHECKING:
    from distributed import Client

_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "pyarrow", "scikit-learn")
_LEAST_SENT = 4
_FIRST = ("pipelines", __name__, source_digests.__module__)


def on_cluster(scheduler: str, calls: Sequence[Callable[[], Any]], patience: float) -> Iterator[tuple[int, Any]]:
    """Yield (index, result) as each call finishes."""
    with _connected(scheduler, patience) as client:
        from distributed import KilledWorker

        finished: SimpleQueue[tuple[int, Any]] = SimpleQueue()
        guarded = partial(_guard(), code())
        futures: dict[int, Any] = {}

        def submit(index: int) -> None:
            # A worker may join later, so each task checks again. As bytes, it passes a scheduler that has no dsmcal.
            futures[index] = client.submit(guarded, pickle.dumps(calls[index]), pure=False)
            futures[index].add_done_callback(lambda done: finished.put((index, done)))

        try:
            _require_same_python(client)
            for address, (fault, _) in client.run(partial(guarded, None)).items():
                _raise_if_faulty(address, fault)
            unsent = iter(range(len(calls)))
            for _ in calls:
                # A call may carry its tables, so only as many are sent as keep the workers busy.
                room = max(_LEAST_SENT, 2 * sum(client.nthreads().values())) - len(futures)
                for index in islice(unsent, max(room, 0)):
                    submit(index)
                index, future = _next_finished(finished, client, patience)
                fault, result = future.result()
                _raise_if_faulty(f"of {scheduler}", fault)
                del futures[index]
                failed, value = pickle.loads(result)
                if failed:
                    raise _TaskFailed(value)
                yield index, value
        except _TaskFailed as failure:
            raise failure.args[0] from None
        except Empty:
            raise UserError(
                f"the cluster at {scheduler} gave no result for {patience:g} s: check that it has workers"
            ) from None
        except KilledWorker:
            _require_same_python(client)
            raise UserError(f"workers at {scheduler} keep dying on one task: check their memory") from None
        except UserError:
            raise
        except Exception as error:
            if client.status == "running" and not isinstance(error, OSError | CancelledError):
                _require_same_python(client)  # one that joined late fails on the guard itself
                raise
            raise UserError(
                f"the scheduler at {scheduler} was lost: start it and run again. What was finished is kept."
            ) from None


def code() -> dict[str, str]:
    """A digest of each source file as this process imported it, and the version of each numerical library."""
    return source_digests() | {name: version(name) for name in _LIBRARIES}


def difference(expected: dict[str, str]) -> str:
    """On a worker: how its code differs from the client's, if it does."""
    import psutil

    started = psutil.Process().create_time()
    earlier = {name: file for name, file in IMPORTED_EARLIER.items() if name not in _FIRST}
    early = [name for name, file in earlier.items() if Path(file).stat().st_ctime > started]
    edited = edited_since_import() or early
    if edited:
        return f"was started before its {edited[0]} changed: restart it"
    found = code()
    other = [name for name in expected.keys() | found.keys() if expected.get(name) != found.get(name)]
    if other:
        return f"has another version of {min(other)}: install this version of dsmcal there, and restart it"
    return ""


def attempt(call: bytes) -> bytes:
    """On a worker: run a pickled call, and return the pickled pair (whether it failed, its result or error).

    A task's own error travels as its result, so that it is never taken for the cluster's.
    """
    try:
        return pickle.dumps((False, pickle.loads(call)()))
    except Exception as error:
        return pickle.dumps((True, error))


def _guard() -> Callable[[dict[str, str], bytes | None], tuple[str, bytes | None]]:
    """Make the function that checks a worker's code and then runs a call there. It returns (fault, result).

    An inner function is sent by value, so that it also runs on a worker with no dsmcal, or with an older one.
    """

    def guarded(expected: dict[str, str], call: bytes | None) -> tuple[str, bytes | None]:
        try:
            import pipelines
        except ImportError:
            return "has no dsmcal: install this version there, and restart it", None
        try:
            import pipelines.cluster
        except ImportError as error:
            return f"has another or a broken dsmcal ({error}): install this version there, and restart it", None
        fault = pipelines.cluster.difference(expected)
        if fault or call is None:
            return fault, None
        loaded = len(sys.modules)
        result = pipelines.cluster.attempt(call)
        if len(sys.modules) > loaded:  # the call imported more code, which may have been edited meanwhile
            fault = pipelines.cluster.difference(expected)
        return fault, result

    return guarded


class _TaskFailed(Exception):
    """Carries a task's own error past the handlers of the cluster's errors."""


def _require_same_python(client: Client) -> None:
    """Refuse a worker on another Python. This sends no code, since the guard's bytecode would crash it."""
    ours = f"{sys.version_info.major}.{sys.version_info.minor}"
    for address, versions in client.get_versions()["workers"].items():
        theirs = ".".join(versions["host"]["python"].split(".")[:2])
        if theirs != ours:
            raise UserError(f"the worker {address} runs Python {theirs}, and this is {ours}: restart it on {ours}")


def _raise_if_faulty(worker: str, fault: str) -> None:
    if fault:
        raise UserError(f"the worker {worker} {fault}")


def _next_finished(finished: SimpleQueue[tuple[int, Any]], client: Client, patience: float) -> tuple[int, Any]:
    """Wait for the next task to finish. Raises `Empty` after `patience` s, and `ConnectionError` if disconnected."""
    deadline = time.monotonic() + patience
    while client.status == "running":
        try:
            return finished.get(timeout=0.2)
        except Empty:
            if time.monotonic() > deadline:
                raise
    raise ConnectionError


@contextmanager
def _connected(scheduler: str, patience: float) -> Iterator[Client]:
    try:
        from distributed import Client
    except ImportError:
        raise UserError("--scheduler needs the dask extra: in the checkout, pip install '.[dask]'") from None
    # Dask logs a traceback for each thing that we then say in a sentence.
    log = logging.getLogger("distributed")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        try:
            client = Client(scheduler, timeout=min(patience, 15), set_as_default=False)
        except (OSError, ValueError):
            raise UserError(f"no Dask scheduler answers at {scheduler}: start one with `dask scheduler`") from None
        try:
            yield client
        finally:
            with suppress(OSError, CancelledError):
                client.close(timeout=2)
    finally:
        log.setLevel(level)
