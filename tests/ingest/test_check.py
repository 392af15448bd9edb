"""dsmcal check, and the manual's page and template."""

import io
import json
import re
import sys
from pathlib import Path

import pandas as pd
import pytest

from pipelines.cli.main import main
from pipelines.ingest import limits
from pipelines.ingest.reader import read_path
from pipelines.ingest.vocabulary import INPUTS

DOCS = Path(__file__).parents[2] / "docs"
PAGES = "".join((DOCS / name).read_text(encoding="utf-8") for name in ("your-data.md", "input-format.md"))


@pytest.fixture
def check(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["dsmcal", "check", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def flawed(files):
    return files.save(files.text({}, {"t_mm": -1}, {"fy_MPa": 50}))


def test_it_shows_what_is_read_rejected_doubted_and_assumed(check, flawed):
    code, out, _ = check(flawed)
    assert code == 0
    assert out.startswith(
        "lab: 3 rows read, 2 used, 1 rejected.\n  rejected: lab.csv, row 3, column 't_mm', value '-1'"
    )
    assert "warning: lab.csv, row 4, column 'fy_MPa', value '50'" in out
    assert "assumed: lab.csv, every row: E is taken as 203 GPa." in out


def test_csv_and_json_hold_the_same_findings(check, flawed):
    table = pd.read_csv(io.StringIO(check(flawed, "--format", "csv")[1]))
    records = json.loads(check(flawed, "--format", "json")[1])
    assert [record["message"] for record in records] == list(table["message"])
    assert [(record["level"], record["row"]) for record in records[:3]] == [
        ("read", None),
        ("rejected", 3),
        ("warning", 4),
    ]


def test_many_findings_of_a_kind_are_counted(check, files):
    path = files.save(files.text({}, *[{"t_mm": -1}] * 50))
    assert "and 30 more in column 't_mm'" in check(path)[1]
    assert check(path, "--format", "csv")[1].count("must be above 0") == 50


def test_exit_codes(check, files, flawed):
    assert check(flawed, "--strict")[0] == 1
    assert check(DOCS / "template.csv", "--strict")[0] == 0
    code, out, err = check(files.save(files.text({"t_mm": -1})))
    assert (code, out) == (1, "")
    assert "has no usable row" in err


def test_the_manuals_example_is_what_check_prints(check, files):
    table, printed = re.search(r"```csv\n(.*?)```.*?```text\n(.*?)```", PAGES, re.DOTALL).groups()
    assert check(files.save(table))[1] == printed


def test_the_manuals_dataset_toml_is_read(files):
    toml = re.findall(r"```toml\n(.*?)```", PAGES, re.DOTALL)[-1]
    text = files.text({"Wall": 0.06, "rig": "A"}, without=["t_mm", "ends"])
    specimens = read_path(files.save(text, "tests.csv", toml)).specimens
    assert specimens.loc[0, ["kind", "t_mm", "ends"]].tolist() == ["test", 1.524, "fixed"]


def test_the_manual_names_every_field_and_limit():
    assert [name for name in INPUTS if f"`{name}`" not in PAGES] == []
    assert all(f"{limit:,}" in PAGES for limit in (limits.MAX_ROWS, limits.MAX_COLUMNS, limits.MAX_CELLS))
