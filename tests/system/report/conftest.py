import csv

import pytest
from filelock import FileLock

from pipelines.lake.layout import Lake
from pipelines.report.data import ReportData
from pipelines.report.html.page import html_report
from tests.support import dsmcal, made_up_tests
from tests.support.tables.awkward import CAVEAT, CREDIT, FOLDER, IDS, REJECTED


def _shared(tmp_path_factory, name, prepare):
    """A run on a made-up table, made once for all test processes."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if base.name.startswith("popen-gw") else base) / name
    with FileLock(f"{folder}.lock"):
        if not (folder / "data_lake" / "current").exists():
            folder.mkdir(exist_ok=True)
            dsmcal("run", "--raw", prepare(folder), "--workers", 1, cwd=folder)
    return Lake(folder / "data_lake")


def _rewrite(path, change):
    with path.open(encoding="utf-8") as file:
        rows = change(list(csv.DictReader(file)))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


@pytest.fixture(scope="session")
def awkward_lake(tmp_path_factory):
    """Ten made-up simulations, six with holes, and one impossible row. Their text looks like markup and formulas."""

    def change(rows):
        for k, row in enumerate(rows):
            row |= {"id": IDS[k % len(IDS)] + str(k), "mode": ("L", "LD")[k % 2]}
            row |= {"hole_shape": "circular" * (k < 6), "hole_width_mm": str(20 + k) * (k < 6)}
        rows[-1]["t_mm"] = REJECTED
        return rows

    def prepare(folder):
        data = folder / "raw" / FOLDER
        data.mkdir(parents=True, exist_ok=True)
        _rewrite(made_up_tests(data / "columns.csv", rows=11), change)
        about = f"format_version = 1\nkind = 'fe'\ncredit = '{CREDIT}'\ncaveat = '{CAVEAT}'\n"
        (data / "dataset.toml").write_text(about, encoding="utf-8")
        return data.parent

    return _shared(tmp_path_factory, "awkward", prepare)


@pytest.fixture(scope="session")
def unloaded_lake(tmp_path_factory):
    """Made-up columns without failure loads, and so without φ."""

    def prepare(folder):
        table = made_up_tests(folder / "unloaded.csv", rows=3)
        return _rewrite(table, lambda rows: [{k: v for k, v in row.items() if k != "P_u_kN"} for row in rows])

    return _shared(tmp_path_factory, "unloaded", prepare)


@pytest.fixture(scope="session")
def six_tests_lake(tmp_path_factory):
    """Six made-up tests of one laboratory, nearly alike, judged by one method that is not the usual code's rule."""

    def prepare(folder):
        (folder / "dsmcal.toml").write_text(
            'code_rule = "s100_07_ewm"\nmethods = ["s100_07_ewm"]\nbases = ["aisi_lrfd"]', encoding="utf-8"
        )
        data = folder / "raw" / "six"
        data.mkdir(parents=True, exist_ok=True)
        (data / "dataset.toml").write_text("format_version = 1\nkind = 'test'\n", encoding="utf-8")
        measured = zip((1.50, 1.51, 1.49, 1.50, 1.52, 1.51), (84, 82, 85, 81, 84, 86), strict=True)
        rows = [f"T{k},lipped_c,100,50,15,{t},600,fixed,350,{load}" for k, (t, load) in enumerate(measured)]
        header = "id,section,H_mm,B_mm,D_mm,t_mm,L_mm,ends,fy_MPa,P_u_kN"
        (data / "made_up.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
        return data.parent

    return _shared(tmp_path_factory, "six", prepare)


@pytest.fixture(scope="session")
def bundled_report(bundled_lake, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    path.write_bytes(html_report(ReportData(bundled_lake.snapshot()), {}))
    return path
