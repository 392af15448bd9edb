import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from pipelines.lake import parquet
from pipelines.lake.partitions import write_partitions
from pipelines.schema.field import Field, TableSchema

TABLE = TableSchema(
    "made_up",
    "",
    (Field("id", "text", "", "Name."), Field("P_kN", "float", "kN", "Load."), Field("n", "int", "", "", required=True)),
    key=("id",),
)
GOOD = pd.DataFrame({"id": pd.Categorical(["007", "b"]), "P_kN": [1.5, np.nan], "n": [1, 2]})


def test_a_table_is_written_to_its_declaration(tmp_path):
    assert parquet.violations(TABLE, GOOD) == []
    parquet.write_frame(GOOD[["n", "P_kN", "id"]], list(TABLE.fields), tmp_path / "t.parquet")
    written = pq.read_table(tmp_path / "t.parquet")
    assert written.to_pydict() == {"id": ["007", "b"], "P_kN": [1.5, None], "n": [1, 2]}
    assert [str(kind) for kind in written.schema.types] == ["string", "double", "int64"]
    assert written.schema.field("P_kN").metadata == {b"unit": b"kN", b"description": b"Load."}


@pytest.mark.parametrize(
    ("frame", "fault"),
    [
        (GOOD.drop(columns="n"), "column n is missing"),
        (GOOD.assign(x=1), "column x is not declared"),
        (GOOD.assign(P_kN=["1", "2"]), "column P_kN holds text, not float"),
        (GOOD.assign(P_kN=[1, np.inf]), "column P_kN holds an infinite value"),
        (GOOD.assign(n=pd.array([1, None])), "column n is empty in 1 rows"),
        (GOOD.assign(id="a"), "1 rows repeat the key (id)"),
        (GOOD.assign(id=pd.Categorical(["b", "b"], ["a", "b"])), "1 rows repeat the key (id)"),
    ],
)
def test_each_departure_is_named(frame, fault):
    assert parquet.violations(TABLE, frame) == [fault]


def test_text_in_a_partition_path_stays_text(tmp_path):
    methods = ["../../up", "a/b=c", "it's 100%", "yr01"]
    pd.DataFrame({"section": "all", "mode": "all", "method": methods, "n": 3}).to_parquet(tmp_path / "phi.parquet")
    write_partitions(tmp_path / "phi.parquet", tmp_path / "phi")
    assert len(list(tmp_path.glob("phi/section=all/mode=all/method=*/*.parquet"))) == 4
    assert sorted(pd.read_parquet(tmp_path / "phi")["method"]) == methods


def test_a_disk_that_fills_among_the_partitions_is_an_error_and_no_hang(tmp_path):
    methods = [f"m{k:03d}" for k in range(600) for _ in range(1 if k < 300 else 500)]
    table = pd.DataFrame({"section": "all", "mode": "all", "method": methods, "phi": range(len(methods))})
    table.assign(phi=table["phi"] ** 0.5).to_parquet(tmp_path / "phi.parquet")
    script = """
import resource
from pathlib import Path
from pipelines.lake.partitions import write_partitions
resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
write_partitions(Path("phi.parquet"), Path("phi"))
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert "OSError" in done.stderr
    assert (tmp_path / "phi/section=all/mode=all/method=m000/part-0.parquet").exists()
