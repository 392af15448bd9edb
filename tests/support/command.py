"""Run `dsmcal` in a process of its own. Where it can, that is a fork of one that has done the slow imports."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

BIN = Path(sys.executable).parent
_TIMEOUT = 600
_IMPORTED = ["pipelines.cli.main", "pipelines.assets.execution", "pipelines.report.html.page", "sklearn.tree"]


def dsmcal(*arguments, cwd, code=0, fresh=False, **options):
    """With `fresh`, or any `options` for `subprocess.run`, Python starts anew, just as it does for a user."""
    command = [str(BIN / "dsmcal"), *map(str, arguments)]
    if fresh or options or sys.platform != "linux":
        done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", timeout=_TIMEOUT, **options)
    else:
        done = _forked(command, cwd)
    assert done.returncode == code, done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done


def _forked(command, cwd):
    server = multiprocessing.get_context("forkserver")
    server.set_forkserver_preload(_IMPORTED)
    with tempfile.TemporaryDirectory() as folder:
        outputs = [Path(folder) / name for name in ("stdout", "stderr")]
        process = server.Process(target=_main, args=(command, cwd, dict(os.environ), outputs))
        process.start()
        try:
            process.join(_TIMEOUT)
        finally:
            process.kill()
        texts = [path.read_text(encoding="utf-8") for path in outputs]
    return subprocess.CompletedProcess(command, process.exitcode, *texts)


def _main(command, cwd, environment, outputs):
    from pipelines.cli.main import main

    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    for stream, path in zip((sys.stdout, sys.stderr), outputs, strict=True):
        with path.open("wb") as file:
            os.dup2(file.fileno(), stream.fileno())
    sys.argv = command
    main()
