"""The FE model's error in φ, on made-up tests and simulations, against Chapter K's formula worked by hand."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pipelines.errors import UserError
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.phi import calibrate
from pipelines.stages.phi.model_error import model_checks, model_errors
from tests.support.made_up_ratios import caveats, columns, one, tables

WHOLE = {"population": "all", "section": "all", "mode": "all", "basis": "aisi_lrfd", "method": "mine"}


def by_hand(Pm, Vp, n):
    return 1.52 * 1.1 * Pm * np.exp(-2.5 * np.sqrt(0.0566 + (1 + 1 / n) * (n - 1) / (n - 3) * Vp**2))


def phi_of(made, errors=None, **declared):
    datasets = caveats(made)
    for name, value in declared.items():
        datasets.loc[datasets["dataset"] == "fe", name] = value
    return calibrate(SolvedSpecimens(*made[:2], Settings()), *made[2:], datasets, errors)


def slender(rows):
    return rows["Py_kN"] > 4 * rows["Pcrl_kN"]


@pytest.fixture(scope="module")
def made():
    """The tests with holes are all stocky. A rule predicts the simulations exactly, but for ±10 %."""
    tests = columns("lab", 1200, kind="test").assign(ratio_mine=1.0)
    tests["Pcrl_kN"] = tests["Py_kN"] / np.where(tests["perforated"], 0.8, np.tile([0.8, 1.2, 1.7, 2.5], 300)) ** 2
    fe = columns("fe", 40, kind="fe", seed=1).assign(ratio_mine=np.tile([0.9, 1.1], 20))
    fe["Pcrl_kN"] = fe["Py_kN"] / np.where(np.arange(40) < 20, 0.8, 2.5) ** 2
    return tables(tests, fe, columns("other", 9, kind="fe").assign(ratio_mine=1.0), methods=["mine"])


@pytest.fixture(scope="module")
def checks(made, tmp_path_factory):
    """The planted error is 0.85 with a COV of 0.12 for slender columns, and else 1.2 with 0.05."""
    tests = made.specimens.query("dataset == 'lab'")
    noise = np.random.default_rng(0).standard_normal(len(tests))
    error = np.where(slender(tests), 0.85 * (1 + 0.12 * noise), 1.2 * (1 + 0.05 * noise))
    stored = tests[["dataset", "id"]].assign(P_fe_kN=tests["P_u_kN"] / error, note=None)
    stored.loc[0, ["P_fe_kN", "note"]] = np.nan, "No peak."
    path = tmp_path_factory.mktemp("checks") / "made_up.csv"
    pd.concat([stored, stored.assign(dataset="absent")]).to_csv(path, index=False)
    return model_checks(made.specimens, path)


def test_a_planted_error_comes_back_by_region(made, checks):
    assert len(checks) == 1200
    assert one(checks[checks["ratio"].isna()], id="c0")["note"] == "No peak."
    errors = model_errors(*made[:2], checks)
    for holes, band, planted in [(False, "above 2", (0.85, 0.12)), (True, "up to 1", (1.2, 0.05))]:
        found = one(errors[:-1], with_holes=holes, slenderness=band)
        assert (found["error_mean"], found["error_cov"]) == pytest.approx(planted, abs=0.02)
    untested, overall = one(errors[:-1], with_holes=True, slenderness="above 2"), errors.iloc[-1]
    assert (untested["n_tests"], untested["covered"], overall["n_tests"]) == (0, False, 1199)
    assert untested["error_mean"] == overall["error_mean"] == pytest.approx(checks["ratio"].mean())


def test_each_column_takes_the_error_of_its_region(made, checks):
    phi = phi_of(made, model_errors(*made[:2], checks), model_error="dsmcal")
    tests = made.specimens.query("dataset == 'lab'").assign(error=checks["ratio"].to_numpy())
    fe, ratios, covs = made.specimens.query("dataset == 'fe'"), [], []
    for _, row in fe.iterrows():
        alike = np.isclose(tests["Py_kN"] / tests["Pcrl_kN"], row["Py_kN"] / row["Pcrl_kN"])
        error = tests.loc[alike & (tests["perforated"] == row["perforated"]), "error"]
        error = error if len(error) else tests["error"]
        ratios.append(row["ratio_mine"] * error.mean())
        covs.append(error.std() / error.mean())
    Vp = np.sqrt(np.var(ratios, ddof=1) / np.mean(ratios) ** 2 + np.mean(np.square(covs)))
    cell = one(phi, **WHOLE, dataset="fe")
    assert cell["phi_with_model_error"] == pytest.approx(by_hand(np.mean(ratios), Vp, 40))
    assert "overall error" in cell["note"]
    assert "overall" not in str(one(phi, **WHOLE | {"population": "non_perforated"}, dataset="fe")["note"])
    assert set(phi.loc[phi["phi_with_model_error"].notna(), "dataset"]) == {"fe", "all_fe"}
    assert pd.isna(one(phi, **WHOLE, dataset="all_fe")["phi_with_model_error"])  # one member has no error


def test_the_errors_own_margin_is_a_jackknife_over_programmes(made, checks):
    ratio = checks["ratio"].dropna()
    group = made.specimens.query("dataset == 'lab'")["group"].to_numpy()[ratio.index]
    without = [ratio[group != name].mean() for name in set(group)]
    g = len(without)
    margin = stats.t.ppf(0.95, g - 1) * np.sqrt((g - 1) * np.var(without)) / ratio.mean()
    phi = phi_of(made, model_errors(*made[:2], checks), model_error="dsmcal")
    assert one(phi, **WHOLE, dataset="fe")["model_error_margin"] == pytest.approx(margin)


def test_a_declared_error(made):
    phi = phi_of(made, model_error="declared", model_error_mean=1.05, model_error_cov=0.08)
    Vp = np.hypot(0.1 * np.sqrt(40 / 39), 0.08)
    assert one(phi, **WHOLE, dataset="fe")["phi_with_model_error"] == pytest.approx(by_hand(1.05, Vp, 40))


def test_without_the_file_or_the_tests_a_run_says_so(made, tmp_path):
    (tmp_path / "others.csv").write_text("dataset,id,P_fe_kN,note\nabsent,1,10,\n")
    for name in ("missing.csv", "others.csv"):
        errors = model_errors(*made[:2], model_checks(made.specimens, tmp_path / name))
        cell = one(phi_of(made, errors, model_error="dsmcal"), **WHOLE, dataset="fe")
        assert errors.empty
        assert pd.isna(cell["phi_with_model_error"])
        assert "lacks the tests" in cell["note"]


@pytest.mark.parametrize("text", ["", "dataset,id\n", "dataset,id,P_fe_kN,note\nlab,c1,0,\n"])
def test_a_damaged_file_is_refused(made, tmp_path, text):
    (tmp_path / "loads.csv").write_text(text)
    with pytest.raises(UserError, match="restore the file"):
        model_checks(made.specimens, tmp_path / "loads.csv")
