"""The release carried a column Pn_<name> and gave it no meaning. Beside a rule of that name, it still does."""

import importlib
import json
import sys

import pytest

import dsmcal
from dsmcore import design_method
from pipelines.errors import UserError
from pipelines.project import Project
from tests.support.engines import running

RULE = """
from dsmcore import design_method

@design_method("{}", citation="Made up", scope="Any column")
def rule(c):
    return c.Py / 2
"""
WARNING = "'Pn_mine_kN' is carried, and not used: your rule mine"


@pytest.fixture
def folder(files, tmp_path, monkeypatch):
    (tmp_path / "lab.csv").write_text(files.text({"Pn_mine_kN": 77, "Py_kN": 160, "Pcrl_kN": 50, "Pcrd_kN": 90}))
    (tmp_path / "dsmcal.toml").write_text('raw = "lab.csv"\nmethod_modules = ["rule.py"]\nworkers = 1')
    (tmp_path / "rule.py").write_text(RULE.format("mine"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_run_reads_the_table_again_when_a_rule_takes_or_leaves_the_name(folder):
    for rule in ("other", "mine", "other"):
        (folder / "rule.py").write_text(RULE.format(rule))
        with running(Project.of(folder / "dsmcal.toml")) as engine:
            specimens, notices = (engine.read(name) for name in ("specimens", "notices"))
        assert specimens["Pn_mine_kN"].tolist() == [77]
        assert ("ratio_mine" in specimens) == (rule != "mine")
        assert any(WARNING in text for text in notices.query("level == 'warning'")["message"]) == (rule == "mine")


def test_the_rule_is_computed_and_the_printed_alias_gives_both(folder, command):
    def strengths(*flags):
        code, out, err = command("predict", "lab.csv", "--format=json", "--method=mine", *flags)
        assert code == 0, err
        return {row["method"]: row["Pn_kN"] for row in json.loads(out)}, err

    alone, err = strengths()
    assert alone == {"mine": pytest.approx(160 / 2)}
    assert WARNING in err
    assert "add --alias Pn_mine_kN=Pn_mine_table" in command("check", "lab.csv")[1]
    both, err = strengths("--method=mine_table", "--alias=Pn_mine_kN=Pn_mine_table")
    assert both == pytest.approx({"mine": 80, "mine_table": 77})
    assert WARNING not in err


def test_a_notebooks_rule_keeps_its_name_though_the_table_was_read_before(files):
    @design_method("mine", citation="Made up", scope="Any column")
    def rule(c):
        return c.Py / 2

    loads = {"Py_kN": 160, "Pcrl_kN": 50, "Pcrd_kN": 90, "Pcre_kN": 400}
    path = files.save(files.text(loads | {"Pn_mine_kN": 77}))
    table = dsmcal.read(path)
    with pytest.warns(UserWarning, match="aliases={'Pn_mine_kN': 'Pn_mine_table'}"):
        assert dsmcal.predict(table, rule)["Pn_kN"].tolist() == [80]
    assert dsmcal.predict(table, "mine")["Pn_kN"].tolist() == pytest.approx([77])
    both = dsmcal.predict(dsmcal.read(path, aliases={"Pn_mine_kN": "Pn_mine_table"}), [rule, "mine_table"])
    assert both["Pn_kN"].tolist() == pytest.approx([80, 77])
    with pytest.raises(UserError, match="rename the column ratio_mine"):
        dsmcal.predict(dsmcal.read(files.save(files.text(loads | {"ratio_mine": 1.1}))), rule)


def test_a_rule_that_is_imported_from_one_of_the_method_modules_is_the_same_rule(folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    imported = importlib.import_module("rule").rule
    del sys.modules["rule"]
    with pytest.warns(UserWarning, match="your rule mine"):
        table = dsmcal.read("lab.csv")
    assert dsmcal.predict(table, imported)["Pn_kN"].tolist() == [80]
    other = design_method("mine", citation="Made up", scope="Any column")(lambda c: c.Py / 3)
    with pytest.raises(UserError, match="there is a method mine already"):
        dsmcal.predict(table, other)
