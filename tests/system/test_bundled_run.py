"""The lake that one command makes of the published data, read as an analyst reads it."""

import re
import shutil

import duckdb
import pandas as pd
import pytest

from pipelines.lake.sql import connect
from tests.support import ROOT, sql


@pytest.fixture
def here(bundled_lake):
    return bundled_lake.root.parent


def test_the_run_ends_with_the_answer_and_the_lake(here):
    printed = (here / "stdout.txt").read_text(encoding="utf-8")
    assert printed.startswith("AISI S100-16 Direct Strength Method, LRFD.")
    assert "favourable sample" in " ".join(printed.split())
    assert printed.rstrip().endswith(str(here / "data_lake" / "current"))


def test_every_published_row_is_there_with_its_loads(here):
    rows = sql(
        """SELECT dataset, count(*) AS n, count(*) FILTER (NOT has_geometry) AS torn,
                  count(*) FILTER (Pcrl_kN > 0 AND Pcre_kN > 0) AS solved
           FROM specimens LEFT JOIN buckling USING (dataset, id) WHERE dataset NOT LIKE 'perforated_%'
           GROUP BY ALL""",
        here,
    )
    assert {row["dataset"]: (row["n"], row["torn"], row["solved"]) for row in rows} == {
        "ganesan_moen": (675, 164, 511),
        "dinis_camotim_martins": (1270, 0, 1270),
        "landesmann_camotim": (168, 0, 168),
        "juing": (124, 0, 124),
    }
    assert sql("FROM rejects", here) == []


def test_no_cross_validated_fit_collapses_or_loses_a_column(here):
    cv_rows = sql(
        """SELECT cv.phi, fit.n - cv.n AS lost FROM phi fit
           LEFT JOIN phi cv ON cv.method = fit.method || '_cv'
             AND (cv.dataset, cv.population, cv.section, cv.mode, cv.basis)
               = (fit.dataset, fit.population, fit.section, fit.mode, fit.basis)
           WHERE suffix(fit.method, '_refit') AND fit.population = 'all' AND fit.section = 'all_but_angles'
             AND fit.mode = 'all' AND fit.basis = 'aisi_lrfd'""",
        here,
    )
    assert len(cv_rows) >= 26
    assert {cv["lost"] for cv in cv_rows} == {0}
    assert min(cv["phi"] for cv in cv_rows) > 0.3


def test_plain_duckdb_and_pandas_read_the_partitions(bundled_lake):
    """The expected values are RP10-5's Table 5."""
    folder = bundled_lake.link / "phi"
    cells = duckdb.sql(
        f"""SELECT section, n, phi FROM '{folder}/*/mode=all/method=published_dsm/*.parquet'
            WHERE dataset = 'ganesan_moen' AND population = 'non_perforated' AND basis = 'rp10_5_lrfd'"""
    ).fetchall()
    table_5 = {"plain_c": (49, 0.88), "plain_z": (13, 1.02), "lipped_z": (72, 0.81), "hat": (11, 1.13)}
    for section, published in (table_5 | {"all_but_angles": (439, 0.87)}).items():
        assert [cell[1:] for cell in cells if cell[0] == section] == [pytest.approx(published, abs=0.012)]
    partitioned = pd.read_parquet(folder, columns=["method", "phi"])
    compact = pd.read_parquet(bundled_lake.link / "phi.parquet")
    assert len(partitioned) == len(compact)
    assert partitioned["phi"].sum() == pytest.approx(compact["phi"].sum())


def test_a_copied_lake_opens_in_plain_duckdb_and_in_dsmcal(bundled_lake, tmp_path):
    copy = tmp_path / "o'brien's [copy]" / "mode=old"
    shutil.copytree(bundled_lake.root, copy, symlinks=True, ignore=shutil.ignore_patterns("phi", "dagster", "cache"))
    count = "SELECT count(*) AS n FROM results WHERE dataset = 'juing' AND method = 'bs5950' AND Pcre_kN > 0"
    assert sql(count, tmp_path, "--lake", copy) == [{"n": 124}]
    plain = duckdb.connect()
    plain.execute("SET VARIABLE snapshot = ?", [str(copy / "current")])
    plain.execute((copy / "current" / "views.sql").read_text(encoding="utf-8"))
    assert plain.execute(count).fetchall() == [(124,)]


def queries_in(page):
    return re.findall(r"```sql\n(SELECT.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def test_every_worked_query_of_the_manual_gives_rows(bundled_lake):
    worked = queries_in("docs/reference/queries.md")
    readme = re.findall(r'dsmcal sql "(.*?)"', (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    assert len(worked) >= 10
    assert readme
    with connect(bundled_lake.snapshot()) as connection:
        assert [query for query in [*worked, *readme] if not connection.execute(query).fetchall()] == []
