"""dsmcal check, and the manual's page and template."""

import io
import json
import re
import shlex
from dataclasses import replace

import pandas as pd
import pytest
import typer.main

from pipelines.cli.main import app
from pipelines.fields.inputs import INPUTS
from pipelines.ingest import limits
from pipelines.ingest.datasets.overrides import DatasetOverrides
from pipelines.ingest.reader import read_path
from pipelines.project import Project
from tests.support import ROOT

DOCS = ROOT / "docs"
PAGES = "".join(
    (DOCS / name).read_text(encoding="utf-8")
    for name in ("guide/your-data.md", "reference/input-format.md", "reference/section-files.md")
)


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


def test_flags_say_what_dataset_toml_can_and_win_over_it(files):
    toml = '[values]\nends = "pinned"\nE_MPa = 200000'
    flags = {"values": ["ends=fixed", "E=210 GPa", "kind=fe"], "aliases": ["wall=t_in"]}
    read = files.rows({"Wall": 0.1}, without=["t_mm", "ends"], toml=toml, **flags)
    assert read.specimens.loc[0, ["ends", "E_MPa", "kind", "t_mm"]].tolist() == ["fixed", 210_000, "fe", 2.54]
    assert len({files.rows({}, values=values).datasets["sha256"][0] for values in ([], ["E_GPa=200"])}) == 2


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        (["--set", "ends"], "must read FIELD=VALUE"),
        (["--set", "end=fixed"], "'end' in --set is no input field: did you mean ends?"),
        (["--set", "ends=glued"], "must be one of fixed"),
        (["--set", "E=210"], "needs a unit"),
        (["--set", "E_GPa=210MPa"], "one unit"),
        (["--alias", "x=y"], "in --alias is no input field"),
    ],
)
def test_a_faulty_flag(check, flawed, flag, message):
    code, _, err = check(flawed, *flag)
    assert code == 1
    assert message in err


def test_write_toml_keeps_the_flags_marks_its_guesses_and_replaces_nothing(check, files):
    change = {"bf (mm)": 60, 'a "b" \\': "x", "dh (mm)": 20}
    path = files.save(files.text(change, without=["B_mm", "section", "ends"]))
    code, _, err = check(path, "--write-toml", "--set", "section=lipped_c", "--alias", 'a "b" \\=unused')
    toml = path.with_name("dataset.toml")
    text = toml.read_text()
    assert code == 1
    assert "Wrote" in err
    assert "no column for ends" in err
    assert '\n"bf (mm)" = "B"  # GUESS\n# "dh (mm)" = "hole_width"  # GUESS' in text
    toml.write_text(text := text.replace('# ends = ""', 'ends = "fixed"'))
    assert read_path(path).specimens.loc[0, ["section", "B_mm", "ends"]].tolist() == ["lipped_c", 60, "fixed"]
    assert "exists, and was left as it is" in check(path, "--write-toml")[2]
    assert toml.read_text() == text


def test_csv_holds_no_formula_and_json_the_text_as_it_is(check, files):
    path = files.save(files.text({}, {"id": "=1+1", "t_mm": -1}, {"id": "@SUM(A1)", "t_mm": "-A1"}))
    table = pd.read_csv(io.StringIO(check(path, "--format", "csv")[1]), dtype=str).query("level == 'rejected'")
    assert table[["id", "cell"]].to_numpy().tolist() == [["'=1+1", "-1"], ["'@SUM(A1)", "'-A1"]]
    assert json.loads(check(path, "--format", "json")[1])[1]["id"] == "=1+1"


def test_every_command_that_reads_a_table_takes_the_flags():
    commands = typer.main.get_command(app).commands
    readers = [name for name, c in commands.items() if {"file", "raw"} & {parameter.name for parameter in c.params}]
    assert {"run", "check", "buckle", "predict"} <= set(readers)
    for name in set(readers) - {"simulate"}:
        assert {"--sheet", "--set", "--alias"} <= {flag for p in commands[name].params for flag in p.opts}, name


def test_predict_uses_the_flags_and_factors_and_warns_as_check_does(command, files):
    long = {"L_mm": 3000, "Le (mm)": 3100}
    rows = long | {"Kx": 0.5, "Ky": 0.5, "Kt": 0.5}, long, long | {"ecc (mm)": 15}
    path = files.save(files.text(*rows, without=["ends"]))
    code, out, err = command(
        "predict", path, "--set", "ends=pinned", "--method", "s100_16_dsm", "--format", "csv", "--workers", 1
    )
    held, free, eccentric = pd.read_csv(io.StringIO(out))["Pn_kN"]
    assert code == 0
    assert held > 1.3 * free
    assert pd.isna(eccentric)
    assert "warning: lab.csv: the column 'Le (mm)' is not used" in err


def test_a_runs_flags_reach_its_own_data_alone_and_survive_the_hand_over_to_the_ui(files, monkeypatch):
    project = replace(Project.of(None, [files.save(files.text({}))]), flags=DatasetOverrides(values=("E_GPa=210",)))
    for name, value in project.environment().items():
        monkeypatch.setenv(name, value)
    *bundled, own = Project.from_environment().sources()
    assert own.config.values == {"E_GPa": 210}
    assert not any(source.config.flags for source in bundled)


def test_the_manuals_flags_are_those_that_the_refusal_prints_and_they_cure_it(check, files):
    table, flags = re.search(r"```csv\n(Table.*?)```.*?\ndsmcal check paper.csv (.*?)\n", PAGES, re.DOTALL).groups()
    path = files.save(table, "paper.csv")
    assert flags in check(path)[2]
    assert check(path, *shlex.split(flags))[1].startswith("paper: 3 rows read, 2 used, 1 rejected.")


def test_check_shows_the_rows_as_read_and_names_the_fields(files, check):
    path = files.save(files.text({"t (in)": 0.05, "rig": "A"}, without=["t_mm"]))
    code, out, err = check(path, "--rows", "--format=json")
    (row,) = json.loads(out)
    assert code == 0
    assert row["t_mm"] == pytest.approx(1.27)
    assert "rig" not in row
    assert "1 used" in err
    assert "KL_minor" in check("--help")[1]
