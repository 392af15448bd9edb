"""The study's runner, mostly on made-up analyses."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from pipelines.bundled import bundled_dir
from pipelines.errors import UserError
from pipelines.ingest.datasets.discovery import discover
from pipelines.ingest.reader import read_path
from pipelines.simulate.run import simulate
from pipelines.simulate.study import runner, store
from pipelines.simulate.study.analysis import analyse
from pipelines.simulate.study.description import describe
from pipelines.simulate.study.design import Design
from pipelines.simulate.study.store import Store
from pipelines.workers import Workers
from tests.support import ROOT, eventually, made_up_study
from tests.support.made_up_study import FAILING, make, run

ANALYSES = 42 + len(FAILING)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "README.md").write_text("It holds <!-- study count -->0<!-- end --> columns.\n")
    return make(tmp_path / "data_raw/study")


def calls():
    return Path("calls.log").read_text().split() if Path("calls.log").exists() else []


def stored(folder):
    sealed, pending = Store(folder).read()
    assert not pending
    return sealed


def test_failures_are_listed_and_replaced_and_the_readmes_count_the_rows(folder):
    assert run(folder, workers=2) == len(calls()) == len(set(calls())) == ANALYSES
    table = read_path(folder).specimens.set_index("id")
    assert len(table) == 42
    assert set(table["parent_id"]) == {"C1-l1.2", "C2-l1"}
    assert set(table["parent_mode"]) == {"L"}
    assert {name for name, row in stored(folder).items() if row.get("failure")} == set(FAILING)
    readme = (folder / "README.md").read_text(encoding="utf-8")
    assert "holds 42 of 60,132" in readme
    assert "| channels | 45 | 3 | 6.67% |" in readme
    assert "| λl 1 to 2 |" in readme
    assert "-->42<!--" in Path("README.md").read_text()
    assert run(folder) == 0


def test_a_slow_row_holds_up_no_other_and_a_kill_loses_nothing(folder, tmp_path):
    slow = "C2-l1-w2-l0.5-s1"
    (waits := Path(f"waits {slow}")).touch()
    command = [sys.executable, "-m", made_up_study.__name__, folder]
    process = subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(ROOT)})
    try:
        eventually(lambda: len(Store(folder).read()[1]) == ANALYSES - 1, "all rows but the slow one", 60)
        with pytest.raises(UserError, match="already running"):
            run(folder)
        assert Store(folder).seal(describe) == ANALYSES - 1
    finally:
        process.kill()
        process.wait()
        waits.unlink()
    (folder / ".journal").write_text('\n{"id":"cut sh')
    first = (folder / "shards/0001.csv.gz").read_bytes()
    assert run(folder) == 1
    assert calls().count(slow) == 2
    assert len(calls()) == ANALYSES + 1
    assert (folder / "shards/0001.csv.gz").read_bytes() == first
    assert discover(folder)[0].caveat.endswith("holds 42 of the study's 60,132 columns.")
    run(unbroken := make(tmp_path / "unbroken"))
    assert stored(folder) == stored(unbroken)


@pytest.mark.parametrize("writes", range(7))
def test_a_seal_cut_short_at_any_write_is_finished_by_the_next_run(folder, tmp_path, monkeypatch, writes):
    monkeypatch.setattr(store, "SHARD_ROWS", 25)
    with monkeypatch.context() as patch:
        patch.setattr(Store, "seal", lambda *_: 0)
        run(folder)
    before, renamed, rename = Store(folder).read()[1], [], Path.replace

    def dying(path, target):
        if len(renamed) == writes:
            raise KeyboardInterrupt
        renamed.append(rename(path, target))

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", dying)
        Store(folder).seal(describe)
    clone = shutil.copytree(folder, tmp_path / "clone", ignore=shutil.ignore_patterns(".*"))
    run(clone)
    assert run(folder) == 0
    assert "-->42<!--" in Path("README.md").read_text()
    for copy in (folder, clone):
        assert {name: {k: v for k, v in row.items() if v} for name, row in stored(copy).items()} == {
            name: {k: v for k, v in row.items() if v} for name, row in before.items()
        }


def test_a_row_that_kills_its_worker_or_never_ends_is_listed(folder, monkeypatch):
    monkeypatch.setattr(runner, "CPU_LIMIT", 0.3)
    deadly, endless = "C2-l1-w2-l0.5-s1", "C2-l1-w4-l0.5-s1"
    Path(f"dies {deadly}").touch()
    Path(f"spins {endless}").touch()
    run(folder)
    rows = stored(folder)
    assert (rows[deadly]["failure"], rows[endless]["failure"]) == ("crashed", "too_slow")
    assert calls().count(deadly) == 3
    assert sum(not row.get("failure") for row in rows.values()) == 42


def test_a_broken_machine_stops_the_run_and_lists_no_failure(folder):
    run(folder, limit=3)
    before = stored(folder)
    Path("broken").touch()
    with pytest.raises(UserError, match=r"in a row crashed.*a made-up fault"):
        run(folder)
    assert stored(folder) == before


def test_another_solver_or_design_is_refused(folder):
    run(folder, limit=5)
    with pytest.raises(UserError, match="solver version 1, and this is version 2"):
        run(folder, version=2)
    parents = folder / "design/parents.csv"
    parents.write_text(parents.read_text().replace("410", "411"))
    with pytest.raises(UserError, match="not as the design has it"):
        run(folder)
    assert len(calls()) == 5


def test_a_study_without_shards_is_no_data_set(folder):
    assert run(folder, limit=1, families=["Z"]) == 0
    (folder.parent / "other.csv").touch()
    assert [dataset.name for dataset in discover(folder.parent)] == ["other"]


def test_a_shard_simulates_to_its_own_loads(tmp_path):
    shutil.copytree(bundled_dir() / "perforated_study/design", tmp_path / "study/design")
    ours = Store(tmp_path / "study")
    design = Design([p for p in ours.parents if p["id"] in ("Z16-d1", "H20-l1", "SC3-l1", "Z71-g1a")])
    planned = {row.parent_id: row for row in design.rows() if row.id.endswith("w6-l1-s3")}
    for row in planned.values():
        ours.add((inputs := design.inputs(row)) | analyse(inputs))
    assert ours.seal(describe) == 4
    read = read_path(tmp_path / "study")
    assert read.rejects.empty
    assert "warning" not in set(read.notices["level"])
    simulate(tmp_path / "study/shards/0001.csv.gz", tmp_path / "again", Workers(1))
    again, same = read_path(tmp_path / "again").specimens, ["P_u_kN", "braced", "hole_wall", "mesh_elements", "mode"]
    assert again[same].equals(read.specimens[same])
