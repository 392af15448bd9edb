"""One core, two cores, and a real Dask scheduler with two worker processes on loopback."""

import os
import signal
from contextlib import ExitStack

import pandas as pd
import pytest
from distributed import Client

from pipelines.errors import UserError
from pipelines.lake.layout import Lake
from pipelines.schema.registry import TABLES
from pipelines.workers import Workers
from tests.support import background, dsmcal, eventually, free_port, listening, made_up_tests

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def scheduler(tmp_path):
    port = free_port()
    with background("dask", "scheduler", "--port", port, *LOOPBACK, cwd=tmp_path, log=tmp_path / "scheduler.log"):
        eventually(lambda: listening(port), "the scheduler")
        yield f"tcp://127.0.0.1:{port}"


def test_the_tables_are_the_same_wherever_they_are_computed_also_when_a_worker_is_killed(tmp_path, scheduler):
    made_up_tests(tmp_path / "mine.csv", rows=400, sections=200)
    run = ("run", "--raw", "mine.csv", "--lake")
    dsmcal(*run, "one", "--workers", 1, cwd=tmp_path)
    dsmcal(*run, "two", "--workers", 2, cwd=tmp_path)
    with ExitStack() as stack:
        worker = ("dask", "worker", scheduler, "--nthreads", 1, "--no-nanny", *LOOPBACK, "--name")
        workers = {
            n: stack.enter_context(background(*worker, n, cwd=tmp_path, log=tmp_path / f"{n}.log")) for n in "ab"
        }
        client = stack.enter_context(Client(scheduler, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        command = stack.enter_context(
            background("dsmcal", *run, "cluster", "--scheduler", scheduler, cwd=tmp_path, log=tmp_path / "run.log")
        )
        busy = eventually(lambda: [address for address, tasks in client.processing().items() if tasks], "a busy worker")
        os.kill(workers[client.scheduler_info()["workers"][busy[0]]["name"]].pid, signal.SIGKILL)
        assert command.wait(300) == 0, (tmp_path / "run.log").read_text()
    one, two, cluster = (Lake(tmp_path / name).snapshot() for name in ("one", "two", "cluster"))
    for name in TABLES.keys() - {"runs"}:
        for other in (two, cluster):
            pd.testing.assert_frame_equal(one.read(name), other.read(name), check_exact=True, obj=name)


def test_a_cluster_without_workers_or_scheduler_is_a_plain_message(scheduler):
    with pytest.raises(UserError, match="check that it has workers"):
        list(Workers(scheduler=scheduler, patience=3).map(abs, [-1]))
    with pytest.raises(UserError, match="no Dask scheduler answers"):
        list(Workers(scheduler=f"tcp://127.0.0.1:{free_port()}", patience=1).map(abs, [-1]))


def test_a_worker_process_that_dies_is_a_plain_message():
    with pytest.raises(UserError, match="a worker process died"):
        list(Workers(2).map(os._exit, [1, 1]))
