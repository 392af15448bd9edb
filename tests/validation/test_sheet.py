"""The sheet against the table `predictions`, and against AISI S100-16's equations worked here."""

import json
import re
from functools import partial

import numpy as np
import pytest
from typer.testing import CliRunner

from dsmcore.methods.registry import built_in_methods
from pipelines.cli.main import app
from pipelines.errors import UserError
from pipelines.explain.loads import FLAGS
from pipelines.explain.output import as_text
from pipelines.explain.sheet import sheet_of
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits import fit
from pipelines.stages.predictions import method_table, predict
from pipelines.units import Units
from tests.support import ROOT
from tests.support.made_up_columns import tables

KIP, INCH = 4.4482216152605, 25.4  # by definition


def explained(kinds, id, method, settings=None, units=Units.si):
    read, buckling = kinds

    def solve(rows):
        return buckling[buckling["id"].isin(rows["id"])]

    return sheet_of(read.specimens, read.notices, solve, settings or Settings(), id, method, units)


def block(sheet, title):
    return next((block.lines for block in sheet.blocks if block.title == title), [])


def figure(text):
    return float(text.replace(",", "").split()[0])


def assert_gives(sheet, Pn):
    """The answer, and the least strength that the working arrives at, which is recorded apart from it."""
    np.testing.assert_allclose(sheet.Pn_kN, Pn, rtol=1e-12)
    if np.isnan(Pn):
        assert "no strength" in sheet.answer
        assert sheet.remarks
        assert not block(sheet, "Working")
    else:
        ends = " ".join(line.value for line in block(sheet, "Working") if line.stressed)
        assert min(map(figure, re.findall(r"[\d,.]+ kN", ends))) == pytest.approx(Pn, rel=6e-4)
        assert figure(sheet.answer.removeprefix("Pn = ")) == pytest.approx(Pn, rel=6e-4)


@pytest.mark.parametrize("method", built_in_methods())
def test_every_methods_sheet_gives_the_Pn_of_predictions(kinds, method):
    table = predict(SolvedSpecimens(kinds[0].specimens, kinds[1], Settings()), [method]).set_index("id")["Pn_kN"]
    assert table.notna().any(), "add a column that this method has a rule for"
    id = "holed" if table["holed"] > 0 else table.first_valid_index()
    assert_gives(explained(kinds, id, method), table[id])


def test_every_kind_of_column_has_a_sheet(kinds):
    table = predict(SolvedSpecimens(kinds[0].specimens, kinds[1], Settings()), ["s100_16_dsm"])
    for row in table.itertuples():
        sheet = explained(kinds, row.id, "s100_16_dsm")
        assert_gives(sheet, row.Pn_kN)
        assert not re.search(r"\b(nan|None|inf)\b", as_text(sheet))
    assert table["Pn_kN"].isna().sum() == 2
    assert "out of scope" in explained(kinds, "braced", "s100_16_dsm").answer


def test_a_ratio_has_a_strength_and_no_working(kinds):
    sheet = explained(kinds, "ratio", "lab")
    assert sheet.Pn_kN == pytest.approx(50 / 0.9)
    assert not block(sheet, "Working")
    assert np.isnan(explained(kinds, "holed", "lab").Pn_kN)


def test_every_fitted_methods_sheet_gives_the_Pn_of_predictions(kinds, monkeypatch):
    specimens, buckling = tables(240, sections=3, perforated=0.4)
    columns = SolvedSpecimens(specimens, buckling.assign(flags=None), Settings())
    fitted = fit(columns)
    monkeypatch.setattr("pipelines.explain.sheet.fit", lambda columns, only: fitted)  # fitted once, for speed
    monkeypatch.setattr("pipelines.explain.loads.elastic_loads", lambda *_: [])  # these loads were drawn, not read
    methods = method_table(Settings()).query("origin in ('fitted', 'cross_validated')")["method"]
    sheet = partial(sheet_of, specimens, kinds[0].notices, lambda _: columns.buckling, Settings())
    for method in methods:
        row = fitted.predictions.query("method == @method").dropna(subset="Pn_kN").iloc[7]
        assert_gives(sheet(row["id"], method), row["Pn_kN"])
    assert len(methods) >= 6


def test_the_working_holds_the_standards_terms(kinds):
    """Eqs. E2-2, E3.2.1-2 and E4.1-2, for Py = 180, Pcrl = 120, Pcrd = 140 and Pcre = 600 kN."""
    Pne = 0.658 ** (180 / 600) * 180
    Pnl = (1 - 0.15 * (120 / Pne) ** 0.4) * (120 / Pne) ** 0.4 * Pne
    Pnd = (1 - 0.25 * (140 / 180) ** 0.6) * (140 / 180) ** 0.6 * 180
    sheet = explained(kinds, "loads", "s100_16_dsm")
    values = {line.value for line in block(sheet, "Working")}
    assert {f"{λ**0.5:.4g}" for λ in (180 / 600, Pne / 120, 180 / 140)} <= values
    assert [line.value for line in block(sheet, "Strength")] == [f"{P:.4g} kN" for P in (Pne, Pnl, Pnd, min(Pnl, Pnd))]
    assert "unknown" in {line.value for line in block(sheet, "Limits")}


def test_a_limit_shows_its_figures(kinds):
    (line,) = [line for line in block(explained(kinds, "braced", "s100_16_dsm"), "Limits") if line.stressed]
    assert (line.value, line.remark) == ("yes: out of scope", "700 MPa > 655.1 MPa")


def test_every_flag_of_the_manual_has_its_meaning():
    page = (ROOT / "docs/theory/buckling.md").read_text(encoding="utf-8").split("## Flags")[1].split("\n## ")[0]
    flags = [flag for cell in re.findall(r"^\| (`.*?) \|", page, re.MULTILINE) for flag in re.findall(r"`(\w+)`", cell)]
    assert len(flags) > 20
    assert [flag for flag in flags if not any(re.fullmatch(pattern, flag) for pattern in FLAGS)] == []


@pytest.mark.parametrize(
    ("id", "method", "message"),
    [(None, "yr01", "has 9 columns"), ("plane", "yr01", "such as plain"), ("plain", "yr1", "did you mean yr1")],
)
def test_a_wrong_id_or_method_gets_a_hint(kinds, id, method, message):
    with pytest.raises(UserError, match=message):
        explained(kinds, id, method)


def command(*arguments):
    done = CliRunner().invoke(app, [*map(str, arguments), "--workers", "1"], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def test_the_page_has_the_picture_and_keeps_text_as_text(kinds_file, tmp_path):
    page = tmp_path / "sheet.html"
    printed = command("explain", kinds_file, "--id", "<b>outline</b>", "--out", page, "--units", "us")
    text = page.read_text(encoding="utf-8")
    assert printed.splitlines()[0] in text
    assert " kip" in printed
    assert "<b>" not in text
    assert "&lt;b&gt;outline" in text
    assert re.findall(r'(?:src|href)="(.{5})', text) == ["data:"] * 2
    assert " kN" not in text
    with pytest.raises(UserError, match=r"ends in \.html"):
        command("explain", kinds_file, "--id", "plain", "--out", kinds_file)


def test_predict_shows_each_limit_state_in_either_units(kinds_file, kinds):
    methods = ("--method", "s100_16_dsm", "--method", "lab", "--method", "yr15")
    rows = json.loads(command("predict", kinds_file, *methods, "--format", "json", "--units", "us"))
    si = predict(SolvedSpecimens(kinds[0].specimens, kinds[1], Settings()), methods[1::2])
    for row, Pn in zip(rows, si["Pn_kN"], strict=True):
        states = {"global": row["Pne_kip"], "local": row["Pnl_kip"], "distortional": row["Pnd_kip"]}
        given = [P for P in states.values() if P]
        assert (row["Pn_kip"] or np.nan) == pytest.approx(Pn / KIP, nan_ok=True)
        assert given == [] if row["limit_state"] is None else states[row["limit_state"]] == min(given) == row["Pn_kip"]
    assert rows[0]["Pnd_kip"]
    assert rows[18]["Pnl_kip"]
    assert rows[18]["Pnd_kip"] is None


def test_buckle_converts_every_unit(kinds):
    si, us = kinds[1].iloc[0], Units.us.table(kinds[1]).iloc[0]
    assert not [name for name in us.index if re.search(r"_(mm\d?|kN)$", name)]
    found = us["Py_kip"] * KIP, us["Lcrl_in"] * INCH, us["A_in2"] * INCH**2, us["Cw_in6"] * INCH**6
    assert found == pytest.approx((si["Py_kN"], si["Lcrl_mm"], si["A_mm2"], si["Cw_mm6"]))
    assert Units.si.table(kinds[1]).equals(kinds[1])
    assert Units.us.text(344.7379, "MPa") == "50 ksi"
