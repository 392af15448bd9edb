"""A user's own small file, through the commands."""

import csv
import json
import math
import os
import random
import signal
import time

import pytest

from pipelines.lake.checksums import damaged_files
from pipelines.lake.layout import Lake
from pipelines.schema.registry import TABLES
from tests.support import background, dsmcal, eventually, made_up_tests, sql

RUN = ("run", "--raw", "mine.csv")


@pytest.fixture
def here(tmp_path):
    made_up_tests(tmp_path / "mine.csv")
    (tmp_path / "dsmcal.toml").write_text('methods = ["s100_16_dsm"]\nbases = ["aisi_lrfd"]\nworkers = 1')
    return tmp_path


def test_buckle_and_predict_need_no_lake_and_no_failure_load(tmp_path):
    """A slender I-section buckles at Euler's load, and the column curve is then 0.877 of it."""
    (tmp_path / "c.csv").write_text("id,section,H_mm,B_mm,t_mm,L_m,ends,fy_MPa\n007,i_section,110,60,10,4,pinned,350\n")
    euler = math.pi**2 * 203 * (2 * 10 * 60**3 + 100 * 10**3) / 12 / 4000**2
    (loads,) = json.loads(dsmcal("buckle", "c.csv", "--format", "json", cwd=tmp_path).stdout)
    assert list(loads) == TABLES["buckling"].columns
    assert (loads["id"], loads["Pcre_kN"]) == ("007", pytest.approx(euler))
    printed = dsmcal("predict", "c.csv", "--method", "yr01", "--format", "csv", cwd=tmp_path).stdout
    (strength,) = csv.DictReader(printed.splitlines())
    assert (float(strength["Pn_kN"]), strength["limit_state"]) == (pytest.approx(0.877 * euler), "global")
    assert "there is no method" in dsmcal("predict", "c.csv", "--method", "yr1", cwd=tmp_path, code=1).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["c.csv"]


def test_methods_lists_citations(tmp_path):
    assert "Rasmussen" in dsmcal("methods", cwd=tmp_path).stdout


def test_a_bad_row_is_rejected_and_a_failed_run_leaves_the_snapshot(here):
    with (here / "mine.csv").open("a") as file:
        file.write("bad,x,lipped_c,90,50,12,-1.5,900,fixed,350,60\n")
    assert "1 rejected" in dsmcal(*RUN, cwd=here).stderr
    assert [row["row"] for row in sql("FROM rejects", here)] == [12]
    lake = Lake(here / "data_lake")
    published = lake.kept()

    def fill_the_disk():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    made_up_tests(here / "mine.csv", rows=11)
    said = dsmcal(*RUN, cwd=here, code=1, preexec_fn=fill_the_disk).stderr
    assert "error: " in said
    assert "sqlalchemy" not in said.lower()
    (here / "mine.csv").write_text("id,section,t_mm\na,tube,1\n")
    assert "mine.csv" in dsmcal(*RUN, cwd=here, code=1).stderr.rpartition("error: ")[2]
    assert lake.kept() == published == [lake.snapshot().name]
    assert not lake.staging.exists()


def test_an_interrupted_run_says_so_plainly(here):
    with background("dsmcal", *RUN, cwd=here, log=here / "log") as process:
        eventually(lambda: "specimens 10" in (here / "log").read_text(encoding="utf-8"), "the first table")
        process.terminate()
        assert process.wait(120) == 1
    said = (here / "log").read_text(encoding="utf-8")
    assert "error: the run was interrupted" in said
    assert "Traceback" not in said
    assert Lake(here / "data_lake").current() is None


INTERRUPTED_IN_A_FINALIZER = """
import signal, time
from dsmcore import design_method

class Interrupts:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)

@design_method("squash", citation="made up", scope="any")
def squash(c):
    Interrupts()
    for _ in range(500):  # a long computation
        time.sleep(0.01)
    return c.Py
"""


def test_an_interrupt_that_lands_in_a_finalizer_still_stops_the_run(here):
    """Python discards any exception that is raised in `__del__`, or while it closes an abandoned generator."""
    (here / "mine.py").write_text(INTERRUPTED_IN_A_FINALIZER)
    (here / "dsmcal.toml").write_text('method_modules = ["mine.py"]\nmethods = ["squash"]\nworkers = 1')
    assert "error: the run was interrupted" in dsmcal(*RUN, cwd=here, code=1).stderr
    assert Lake(here / "data_lake").current() is None


def test_runs_killed_at_random_moments_tear_nothing(here):
    lake, rng = Lake(here / "data_lake"), random.Random(1)
    dsmcal(*RUN, cwd=here)
    for k in range(2):
        made_up_tests(here / "mine.csv", rows=11 + k)
        with background("dsmcal", *RUN, cwd=here, log=here / "log") as process:
            eventually(lambda: "specimens 1" in (here / "log").read_text(encoding="utf-8"), "a table")
            time.sleep(rng.uniform(0, 2))
            os.killpg(process.pid, signal.SIGKILL)
        assert damaged_files(lake.snapshot().path) == []
    made_up_tests(here / "mine.csv", rows=13)
    with background("dsmcal", *RUN, cwd=here, log=here / "log") as rival:
        dsmcal(*RUN, cwd=here)
        assert rival.wait(300) == 0
    assert [run["run"] for run in sql("FROM runs", here)] == lake.kept()
    assert len(lake.snapshot().read("specimens")) == 13
    assert not lake.staging.exists()
