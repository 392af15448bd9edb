"""Run the command as a user does, on made-up tables."""

import json
import os
import signal
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from tests.support.command import BIN, dsmcal

ROOT = Path(__file__).parents[2]


def sql(query, cwd, *arguments):
    return json.loads(dsmcal("sql", query, "--format", "json", *arguments, cwd=cwd).stdout)


def made_up_tests(path, rows=10, strength=1.0, sections=3):
    """Seeded lipped channels whose loads are invented: `strength` scales them all, and so every φ."""
    rng = np.random.default_rng(1)
    lines = ["id,source,section,H_mm,B_mm,D_mm,t_mm,L_mm,ends,fy_MPa,P_u_kN"]
    for k in range(rows):
        load = strength * rng.uniform(55, 70)
        lines.append(f"M{k},made-up {k % 5},lipped_c,{90 + k % sections},50,12,1.5,{900 + 9 * k},fixed,350,{load!r}")
    path.write_text("\n".join(lines) + "\n")
    return path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def eventually(condition, what, seconds=240):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return result


@contextmanager
def background(*command, cwd, log, **options):
    """A command in a process group of its own, all of which is gone afterwards."""
    with log.open("w") as output:
        process = subprocess.Popen(
            [BIN / command[0], *map(str, command[1:])],
            cwd=cwd,
            stdout=output,
            stderr=output,
            start_new_session=True,
            **options,
        )
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(20)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
