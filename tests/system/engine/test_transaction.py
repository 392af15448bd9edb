"""The switch between snapshots, with and without symbolic links, on made-up snapshots of one file."""

import errno
import itertools
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from pipelines.errors import UserError
from pipelines.lake.layout import LAKE_FORMAT, MANIFEST, Lake
from pipelines.lake.transaction import transaction
from tests.support import ROOT, eventually
from tests.support.one_file_snapshots import publish, refuse_links


def whole(lake):
    snapshot = lake.snapshot()
    assert (snapshot.path / "table.txt").read_text() == snapshot.name
    return snapshot.name


@pytest.fixture(params=["links", "no links"])
def lake(request, tmp_path, monkeypatch):
    if request.param == "no links":
        monkeypatch.setattr(Path, "symlink_to", refuse_links)
    return Lake(tmp_path / "lake")


def test_current_follows_the_last_run_and_old_snapshots_are_retired(lake):
    for name in "abcd":
        publish(lake, name, keep=3)
        assert whole(lake) == (lake.link / "table.txt").read_text() == lake.pointer.read_text().strip() == name
    assert lake.kept() == ["b", "c", "d"]
    assert not lake.staging.exists()


def test_a_reader_keeps_its_snapshot_through_a_run(lake):
    publish(lake, "a", keep=2)
    pinned = lake.snapshot()
    publish(lake, "b", keep=2)
    assert (pinned.path / "table.txt").read_text() == "a"


def test_a_failed_run_leaves_no_trace(lake):
    publish(lake, "a")
    before = sorted(lake.root.rglob("*"))
    with pytest.raises(OSError, match="No space"), transaction(lake, "b", pytest.fail) as building:
        (building.folder / "table.txt").write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert sorted(lake.root.rglob("*")) == before
    assert whole(lake) == "a"


def test_a_lake_moves_between_machines_with_and_without_links(tmp_path, monkeypatch):
    publish(Lake(tmp_path / "first"), "a")
    lake = Lake(shutil.copytree(tmp_path / "first", tmp_path / "links followed"))
    shutil.rmtree(tmp_path / "first")
    assert whole(lake) == "a"
    publish(lake, "b")
    assert lake.link.is_symlink()
    assert whole(lake) == "b"
    monkeypatch.setattr(Path, "symlink_to", refuse_links)
    publish(lake, "c")
    assert not lake.link.is_symlink()
    assert whole(lake) == (lake.link / "table.txt").read_text() == "c"
    assert whole(Lake(shutil.copytree(lake.link, tmp_path / "one snapshot"))) == "c"


def test_a_copy_that_a_reader_holds_open_is_reported_stale(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "symlink_to", refuse_links)
    lake, warnings, rename = Lake(tmp_path), [], Path.rename
    publish(lake, "a")
    monkeypatch.setattr(Path, "rename", lambda path, to: refuse_links() if path == lake.link else rename(path, to))
    publish(lake, "b", warn=warnings.append)
    assert whole(lake) == "b"
    assert "does NOT hold this run" in warnings[0]


def test_a_second_run_waits_for_the_first(tmp_path):
    lake, warnings = Lake(tmp_path), []
    second = threading.Thread(target=publish, args=(lake, "b"), kwargs={"warn": warnings.append})
    with transaction(lake, "a", pytest.fail) as first:
        (first.folder / "table.txt").write_text("a")
        second.start()
        eventually(lambda: warnings, "the second run to say that it waits")
        assert (first.folder / "table.txt").exists()
        assert lake.current() is None
    second.join()
    assert whole(lake) == "b"


def test_a_newer_format_is_refused_for_reading_and_writing(tmp_path):
    lake = Lake(tmp_path)
    publish(lake, "a", format=LAKE_FORMAT + 1)
    for attempt in (lake.snapshot, lambda: publish(lake, "b")):
        with pytest.raises(UserError, match="upgrade dsmcal"):
            attempt()
    assert lake.kept() == ["a"]


def test_a_users_own_folder_named_current_is_not_replaced(tmp_path):
    (tmp_path / "current").mkdir()
    (tmp_path / "current" / "thesis.tex").write_text("mine")
    with pytest.raises(UserError, match="not a dsmcal snapshot"):
        publish(Lake(tmp_path), "a")
    assert (tmp_path / "current" / "thesis.tex").exists()


def test_a_damaged_snapshot_is_named_and_replaced(lake):
    publish(lake, "a")
    (lake.snapshot().path / MANIFEST).write_text("{")
    with pytest.raises(UserError, match="damaged"):
        lake.snapshot()
    warnings = []
    publish(lake, "b", warn=warnings.append)
    assert whole(lake) == "b"
    assert "damaged" in warnings[0]


DYING_RUN = """
import os, sys
from pathlib import Path
from pipelines.lake.layout import Lake
from tests.support.one_file_snapshots import publish, refuse_links

if sys.argv[2] == "no links":
    Path.symlink_to = refuse_links
for root in sys.stdin:
    steps = int(Path(root.strip()).name)

    def count(event, _):
        global steps
        if event in ("open", "os.rename", "os.remove", "os.rmdir", "os.mkdir", "os.symlink"):
            steps -= 1
            if steps < 0:
                os._exit(9)

    if os.fork() == 0:
        sys.addaudithook(count)
        publish(Lake(Path(root.strip())), "c", keep=2)
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
def test_death_before_each_file_operation_leaves_one_whole_snapshot(lake, request):
    command = [sys.executable, "-c", DYING_RUN, "-", request.node.callspec.params["lake"]]
    seen = []
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as runner:
        for step in itertools.count():
            victim = Lake(lake.root / str(step))
            publish(victim, "a")
            publish(victim, "b")
            print(victim.root, file=runner.stdin, flush=True)
            code = int(runner.stdout.readline())
            seen.append(whole(victim))
            assert all((victim.snapshots / name / "table.txt").exists() for name in victim.kept())
            publish(victim, "d")
            assert whole(victim) == "d"
            assert not victim.staging.exists()
            assert ("c" in victim.kept()) == (seen[-1] == "c")
            if code != 9:
                break
    assert code == 0
    assert seen == sorted(seen)
    assert seen.count("b") > 5
    assert seen.count("c") > 3
