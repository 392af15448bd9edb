"""`publish_to`, with a folder and with a real S3 server on loopback. The snapshots' figures are made up."""

import json
import os
import random
import subprocess
import sys

import pytest

from pipelines.errors import UserError
from pipelines.lake.layout import Lake
from pipelines.lake.mirror import mirror
from pipelines.lake.remote import lake_at
from pipelines.lake.storage import Storage, storage_at
from tests.support import ROOT
from tests.support.made_up_snapshots import publish_figures

pytestmark = pytest.mark.xdist_group("operation")


@pytest.fixture
def lake(tmp_path):
    return Lake(tmp_path / "lake")


@pytest.fixture(params=["folder", "s3"])
def address(request, tmp_path):
    return request.getfixturevalue("s3_address") if request.param == "s3" else str(tmp_path / "share")


def phi_at(address, run=None):
    return lake_at(address).snapshot(run).read("summary")["phi"].item()


def test_retention_and_pins_apply_there_too(lake, address, tmp_path):
    stranger = Lake(tmp_path / "another lake")
    foreign = publish_figures(stranger, 0.5, day=-9)
    mirror(stranger, address, pytest.fail)
    lake.reports.mkdir(parents=True)
    for phi in (1.0, 1.1, 1.2, 1.3):
        name = publish_figures(lake, phi, keep=2).name
        (lake.reports / f"{name}.html").write_text(f"report of {phi}")
        if phi == 1.0:
            lake.pin(name).write_text("ballot\n")
        mirror(lake, address, pytest.fail)
    assert [phi_at(address, run) for run in (None, "ballot", "2026-01-07")] == [1.3, 1.0, 1.2]
    with storage_at(address) as storage:
        assert storage.read("report.html") == b"report of 1.3"
        assert storage.names("reports") == [f"{name}.html" for name in lake.own()]
        assert set(storage.names("snapshots")) == {foreign.name, *(path.name for path in lake.snapshots.iterdir())}


def test_an_interrupted_upload_sends_only_what_is_missing(lake, address, monkeypatch):
    publish_figures(lake, 1.0)
    mirror(lake, address, pytest.fail)
    publish_figures(lake, 1.1)
    upload, sent, room = Storage.upload, [], [False]

    def upload_all_but_runs(storage, source, name):
        if source.name == "runs.parquet" and not room[0]:
            storage.replace(name, source.read_bytes()[:100])
            raise OSError("the line went down")
        upload(storage, source, name)
        sent.append(name)

    monkeypatch.setattr(Storage, "upload", upload_all_but_runs)
    with pytest.raises(UserError, match="the line went down"):
        mirror(lake, address, pytest.fail)
    assert phi_at(address) == 1.0
    room[0] = True
    mirror(lake, address, pytest.fail)
    assert phi_at(address) == 1.1
    assert len(sent) == len(set(sent)) == 7


KILLED_UPLOADS = """
import json, os, signal, sys, threading
from pathlib import Path
import pandas, pyarrow.fs, pyarrow.parquet
from pipelines.lake.layout import Lake
from pipelines.lake.mirror import mirror
from pipelines.lake.storage import Storage

path = Storage._path
for line in sys.stdin:
    steps, seconds = json.loads(line)

    def counted(storage, name):
        global steps
        steps -= 1
        if steps == 0:
            threading.Timer(seconds, os.kill, (os.getpid(), signal.SIGKILL)).start()
        return path(storage, name)

    if os.fork() == 0:
        Storage._path = counted
        mirror(Lake(Path(sys.argv[1])), sys.argv[2], print)
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
def test_uploads_killed_at_20_random_moments_leave_a_whole_snapshot_current(lake, s3_address):
    """Each kill comes a few milliseconds after a random request. The reader verifies every file's checksum."""
    rng, kills, found = random.Random(1), 0, []
    phi = publish_figures(lake, 1.0).read("summary")["phi"].item()
    mirror(lake, s3_address, pytest.fail)
    command = [sys.executable, "-c", KILLED_UPLOADS, lake.root, s3_address]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as uploader:
        while kills < 20:
            before, phi = phi_at(s3_address), phi + 1
            publish_figures(lake, phi, keep=2)
            print(json.dumps([rng.randint(1, 28), rng.uniform(0, 0.005)]), file=uploader.stdin, flush=True)
            code = int(uploader.stdout.readline())
            assert code in (0, -9)
            assert phi < 100
            assert phi_at(s3_address) in ((before, phi) if code else (phi,))
            if code:
                kills += 1
                found.append(phi_at(s3_address) == phi)
    assert set(found) == {False, True}, "kills must fall both before and after the switch"
    mirror(lake, s3_address, pytest.fail)
    assert phi_at(s3_address) == phi
    with storage_at(s3_address) as storage:
        assert len({name.partition("/")[0] for name in storage.sizes("snapshots")}) <= 3


def test_a_damaged_file_on_s3_is_not_read(lake, s3_address):
    name = publish_figures(lake, 1.0).name
    mirror(lake, s3_address, pytest.fail)
    with storage_at(s3_address) as storage:
        storage.replace(f"snapshots/{name}/summary.parquet", b"something else")
    with pytest.raises(UserError, match=r"summary\.parquet .* is damaged"):
        phi_at(s3_address)


def test_a_wrong_key_or_an_empty_address_gets_a_plain_message(s3_address, monkeypatch, command):
    assert "there is no lake at s3://" in command("sql", "--lake", s3_address)[2]
    assert "can only be read" in command("run", "--lake", s3_address)[2]
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "another")
    assert "AWS_SECRET_ACCESS_KEY" in command("sql", "--lake", s3_address)[2]


def test_a_lake_is_not_published_onto_a_lake(lake):
    publish_figures(lake, 1.0)
    with pytest.raises(UserError, match="a folder of its own"):
        mirror(lake, str(lake.root), pytest.fail)
