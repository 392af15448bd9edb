"""What users wrote and stored with a release keeps working. Add to names.txt and to the stored files; never edit them.

format-1.tar.xz holds made-up columns: `tests` (a data set), `simulated` (the output of `dsmcal simulate`), and
`data_lake` (a run on both). It was stored by the release ae90ccf.

project-25daaf8.tar.xz is a whole project of made-up columns, stored by the release 25daaf8: settings, a rule of the
user's own, a data set, a simulation folder and a lake whose run is pinned. It uses names that later releases took.
"""

import json
import shutil

import pandas as pd
import pytest

from pipelines.ingest.reader import read_path
from pipelines.lake.layout import Lake
from pipelines.simulate.journal import Journal
from tests.released.archives import unpack
from tests.released.surface import released, surface
from tests.support import dsmcal, sql


@pytest.fixture
def stored(tmp_path):
    return unpack("format-1.tar.xz", tmp_path)


def test_no_public_name_is_gone():
    assert released() - surface() == set()


def test_every_public_name_is_on_the_list():
    assert surface() - released() == set(), "run `python -m tests.released.surface`"


def test_stored_data_sets_read_as_they_did(stored):
    then = pd.read_parquet(stored / "data_lake/current/specimens.parquet")
    for name in ("tests", "simulated"):
        read = read_path(stored / name)
        before = then[then["dataset"] == name].dropna(axis="columns", how="all")
        assert read.rejects.empty
        assert len(before) > 0
        for column in before:
            assert read.specimens[column].dropna().tolist() == before[column].dropna().tolist(), column


def test_a_stored_simulation_keeps_every_analysis(stored):
    journal = Journal(stored / "simulated")
    loads = {record["id"]: record["values"]["P_u_kN"] for record in journal.records.values()}
    assert journal.damaged == 0
    assert loads == pd.read_csv(stored / "simulated/results.csv", index_col="id")["P_u_kN"].to_dict()


def test_a_stored_lake_opens_whole_and_takes_a_new_run(stored):
    lake = Lake(stored / "data_lake")
    old = lake.snapshot()
    rows = {name: table["rows"] for name, table in old.manifest["tables"].items()}
    counts = ", ".join(f'(SELECT count(*) FROM {name}) AS "{name}"' for name in rows)
    assert sql(f"SELECT {counts}", stored) == [rows]
    dsmcal("report", "--out", "old.html", cwd=stored)
    assert old.name in (stored / "old.html").read_text(encoding="utf-8")
    shutil.rmtree(stored / "simulated")
    table = stored / "tests/made_up.csv"
    table.write_text("".join(table.read_text().splitlines(keepends=True)[:-1]))
    dsmcal("run", "--raw", "tests", "--workers", 1, cwd=stored)
    assert [run["run"] for run in sql("FROM runs", stored)] == lake.kept() == [old.name, lake.snapshot().name]
    assert "simulated" in dsmcal("diff", cwd=stored).stdout
    cells = json.loads(dsmcal("diff", "--format", "json", cwd=stored).stdout)
    key = dict.fromkeys(("population", "section", "mode"), "all")
    key |= {"dataset": "tests", "method": "s100_16_dsm", "basis": "aisi_lrfd"}
    (cell,) = (cell for cell in cells if key.items() <= cell.items())
    before, after = (s.read("phi").merge(pd.DataFrame([key]))["phi"].item() for s in (old, lake.snapshot()))
    assert [cell[name] for name in ("n_old", "n_new", "phi_old", "phi_new")] == [6, 5, before, after]
