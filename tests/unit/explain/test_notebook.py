"""The package `dsmcal`, on made-up columns that bring their own loads."""

import dataclasses
import inspect
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import dsmcal
import dsmcore
from tests.support import ROOT

PUBLIC = [(package, name) for package in (dsmcal, dsmcore) for name in package.__all__]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def frame():
    """Stocky columns, so that Pn is Py to 0.01 %, which fail at 0.9 to 1.1 of it."""
    rng, Py = np.random.default_rng(0), np.linspace(100, 200, 30)
    loads = {"Py_kN": Py, "Pcrl_kN": 5 * Py, "Pcrd_kN": 6 * Py, "braced": True}
    labels = {"id": [f"M{k}" for k in range(30)], "source": [f"made up {k % 6}" for k in range(30)], "section": "tube"}
    return pd.DataFrame({**labels, **loads, "P_u_kN": Py * rng.uniform(0.9, 1.1, 30)})


@dsmcore.design_method("mine", citation="made up", scope="tests", constants={"a": dsmcore.Constant(0.5, low=0, high=2)})
def mine(c, a):
    return {"local": a * c.Py}


def test_phi_is_that_of_chapter_K(frame, tmp_path):
    """AISI S100-16 Eq. K2.1.1-2, with Mm = 1.10, VM = 0.10, VF = 0.05, VQ = 0.21 and Vp at least 0.065."""
    ratio, n = frame["P_u_kN"] / frame["Py_kN"], len(frame)
    Vp, CP = max(ratio.std() / ratio.mean(), 0.065), (1 + 1 / n) * (n - 1) / (n - 3)
    expected = 1.52 * 1.1 * ratio.mean() * np.exp(-2.5 * np.sqrt(0.01 + 0.0025 + CP * Vp**2 + 0.21**2))
    phi = dsmcal.calibrate(frame, "s100_16_dsm").set_index("basis")
    assert len(phi) == 5
    assert phi.loc["aisi_lrfd", "phi"] == pytest.approx(expected, rel=1e-3)
    assert not list(tmp_path.iterdir())


def test_a_notebooks_own_method_is_predicted_fitted_and_explained(frame):
    table, modules = dsmcal.read(frame), set(sys.modules)
    a = np.exp(np.log(frame["P_u_kN"] / frame["Py_kN"]).mean())  # least squares on the logarithm
    assert dsmcal.fit(table, mine)["value"].item() == pytest.approx(a, rel=1e-5)
    rows = dsmcal.predict(table, [mine, "mine_refit"])
    assert rows["Pnl_kN"].tolist() == pytest.approx([*0.5 * frame["Py_kN"], *a * frame["Py_kN"]], rel=1e-5)
    assert set(dsmcal.calibrate(table, [mine, "mine_refit_cv"])["method"]) == {"mine", "mine_refit_cv"}
    sheet = dsmcal.explain(table, "M0", mine)
    assert sheet.Pn_kN == 50
    assert "local strength = a·Py" in str(sheet)
    assert "a·Py" in sheet._repr_html_()
    assert not [name for name in set(sys.modules) - modules if name.startswith("notebook")]


def test_a_file_reads_as_its_frame_does(frame, tmp_path):
    frame.drop(columns="braced").rename(columns={"P_u_kN": "Got (kN)"}).to_csv(tmp_path / "table.csv", index=False)
    table = dsmcal.read(tmp_path / "table.csv", values={"braced": "true"}, aliases={"Got (kN)": "P_u"}, kind="test")
    pd.testing.assert_frame_equal(dsmcal.predict(table, "yr01"), dsmcal.predict(frame, "yr01"))
    assert dsmcal.buckle(table, units="us")["Py_kip"][0] == pytest.approx(22.481, rel=1e-4)


def test_settings_win_over_the_folders_file(frame, tmp_path):
    (tmp_path / "dsmcal.toml").write_text('target_phi = 0.7\nbases = ["r949"]\n')
    phi = dsmcal.calibrate(dsmcal.read(frame, settings={"bases": ("aisi_lrfd",)}), "yr01")
    assert phi[["basis", "target_phi"]].values.tolist() == [["aisi_lrfd", 0.7]]


def test_nothing_is_lost_in_silence(frame):
    with pytest.warns(UserWarning, match="29 used, 1 rejected"):
        table = dsmcal.read(frame.assign(Py_kN=frame["Py_kN"].where(frame.index != 3, -1)))
    assert table.rejects["id"].tolist() == ["M3"]
    with pytest.warns(UserWarning, match="bs5950 gives no strength"):
        assert set(dsmcal.calibrate(table, ["yr01", "bs5950"], detail=True)["method"]) == {"yr01"}
    in_kN = dsmcore.design_method("small", citation="made up", scope="tests")(lambda c: c.Py / 1000)
    with pytest.warns(UserWarning, match="multiply it by 1000"):
        dsmcal.predict(table, in_kN)


def test_pooled_angles_are_warned_of(frame):
    others = dsmcal.calibrate(frame[5:], "yr01")["phi"][0]
    mixed = frame.assign(section=["plain_angle"] * 5 + ["tube"] * 25)
    with pytest.warns(UserWarning, match=f"pools 5 angles with the other sections. Without them it is {others:.3f}"):
        assert dsmcal.calibrate(mixed, "yr01")["n"][0] == 30


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda frame: dsmcal.calibrate(frame.drop(columns="P_u_kN"), "yr01"), "failure load"),
        (lambda frame: dsmcal.predict(frame, lambda c: c.Py), "decorate it"),
        (lambda frame: dsmcal.predict(frame, "yr01_refit"), "there is no method"),
        (lambda frame: dsmcal.predict(frame, []), "at least one"),
        (lambda frame: dsmcal.fit(frame, "yr01"), "no constants"),
        (lambda frame: dsmcal.buckle(frame, units="imperial"), '"si" or "us"'),
        (lambda frame: dsmcal.read(frame, settings={"target": 1}), "did you mean target_phi"),
        (lambda frame: dsmcal.read(frame.to_dict()), "not a dict"),
    ],
)
def test_a_mistake_gets_its_cure(frame, call, message):
    with pytest.raises(dsmcal.UserError, match=message):
        call(frame)


def test_dagster_is_not_loaded():
    code = "import sys, dsmcal; sys.exit('dagster' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


@pytest.mark.parametrize(("package", "name"), PUBLIC, ids=[name for _, name in PUBLIC])
def test_every_public_name_has_a_docstring_with_its_units(package, name):
    thing = getattr(package, name)
    text = thing.__doc__ or ""
    assert text
    assert not text.startswith(f"{name}(")
    if not (inspect.isclass(thing) and issubclass(thing, Exception)):
        assert re.search(
            r"\b([Ii]n|and|of) (N|kN|mm|MPa)\b|\b(no|the) units?\b|Headers carry units", " ".join(text.split())
        )
    if dataclasses.is_dataclass(thing):
        fields = [field.name for field in dataclasses.fields(thing) if not field.name.startswith("_")]
        assert [field for field in fields if not re.search(rf"\b{field.removesuffix('_h')}\b", text, re.I)] == []
