"""EN 1990 Annex D. The tables of columns are made up."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from dsmcore import Column, Shape, design_method, elastic_loads
from dsmcore.calibration import annex_d
from dsmcore.calibration.grouped import Cells
from dsmcore.methods.curves import local_curve
from pipelines.errors import UserError
from pipelines.settings import Settings, load
from pipelines.stages.features import SolvedSpecimens, features
from pipelines.stages.partial_factors import stage
from pipelines.stages.partial_factors.varied import sampled
from pipelines.stages.phi import calibrate
from pipelines.stages.phi.populations import MAIN
from pipelines.stages.predictions import predict
from tests.support.made_up_columns import from_rows, joined, tables
from tests.support.whole_runs import partial_factors, sensitivities

R_T = np.arange(100.0, 300, 20)
R_E = np.array([108, 121, 155, 158, 200, 212, 218, 270, 268, 305.0])
KEY = ["dataset", "population", "section", "mode", "method"]
RULES = """
import numpy as np
from dsmcore import design_method
about = {"citation": "made up", "scope": "any"}
squash = design_method("squash", **about)(lambda c: c.Py)
euler = design_method("euler", **about)(lambda c: c.Pcre)
plate = design_method("plate", **about)(lambda c: c.Pcrl)
stepped = design_method("stepped", **about)(lambda c: c.Py * np.where(c.t >= 1.5, 1, 0.5))
brittle = design_method("brittle", **about)(lambda c: np.where((c.L == 900) & (c.t < 1.5), -1, c.Py))
"""


def model_error(r_e, r_t):
    zero = np.zeros(1, np.intp)
    return annex_d.model_error(r_e / r_t, r_t, Cells(np.zeros(len(r_e), np.intp), zero, zero, 1))


def test_our_worked_example():
    """Ours, by hand: ten tests of a model that is proportional to fy·t, in S355 and with a rolled flange."""
    b, V_δ = model_error(R_E, R_T)
    X = annex_d.variables(np.array([355.0]), True, {})
    V_rt = np.hypot(X["fy"].cov, X["t"].cov)
    assert (b[0], V_δ[0], V_rt[0]) == approx((1.0623, 0.04896, 0.05590), rel=1e-4)
    assert b * np.concatenate(annex_d.fractiles(V_δ, V_rt, 10)) == approx([0.9294, 0.8060], abs=5e-5)
    factors = annex_d.partial_factors(b, V_δ, V_rt, 10, 1 / (X["fy"].mean * X["t"].mean))
    assert np.concatenate(factors) == approx([1.153, 1.055], abs=5e-4)


def test_the_published_tables_follow_from_students_t():
    """Tables D1 and D2 are t·√(1 + 1/n) at 95 % and 99.9 %. The sizes that they leave out are held to it too."""
    assert np.array(annex_d.fractile_factors([4, 10, 30, 100])).tolist() == [
        [2.63, 1.92, 1.73, 1.64],
        [11.40, 4.51, 3.44, 3.04],
    ]
    n = np.arange(4, 100)
    for found, p, within in zip(annex_d.fractile_factors(n), (0.95, 0.999), (0.01, 0.02), strict=True):
        assert found == approx(stats.t.ppf(p, n - 1) * np.sqrt(1 + 1 / n), rel=within)
    assert np.isnan(annex_d.fractiles(0.1, 0.05, 3)).all()


def test_monte_carlo_confirms_the_probabilities():
    """Theory: a resistance is below r_d with the probability Φ(−3.04) = 0.00118, and below r_k with Φ(−1.64)."""
    rng = np.random.default_rng(0)

    def lognormal(mean, cov, n):
        return mean * rng.lognormal(-np.log1p(cov**2) / 2, np.sqrt(np.log1p(cov**2)), n)

    r_t = rng.uniform(50, 300, 200_000)
    b, V_δ = model_error(r_t * lognormal(1.08, 0.12, r_t.size), r_t)
    # The model is fy^0.6·t^1.8, which is 1 at the nominal values.
    γ_M, γ_M_star = annex_d.partial_factors(b, V_δ, np.hypot(0.6 * 0.05, 1.8 * 0.025), r_t.size, 1.2**-0.6 * 0.98**-1.8)
    n = 2_000_000
    resistance = lognormal(1.08, 0.12, n) * lognormal(1.2, 0.05, n) ** 0.6 * lognormal(0.98, 0.025, n) ** 1.8
    assert -stats.norm.ppf(np.mean(resistance < 1 / γ_M_star)) == approx(3.04, abs=0.03)  # 4 standard errors
    assert -stats.norm.ppf(np.mean(resistance < γ_M / γ_M_star)) == approx(1.64, abs=0.02)


@given(st.floats(0, 0.5), st.floats(0, 0.2), st.integers(4, 300))
def test_more_scatter_or_fewer_tests_never_lower_the_factor(V_δ, V_rt, n):
    def factor(V, tests):
        return annex_d.partial_factors(1.0, V, V_rt, tests, 1.0)[1]

    assert 1 <= factor(V_δ, n + 1) <= factor(V_δ, n) * (1 + 1e-4) <= factor(V_δ + 0.01, n) * (1 + 1e-4)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("partial_factors")
    (folder / "rules.py").write_text(RULES)
    return folder


def solved(folder, rows, **settings):
    base = {"section": "lipped_c", "H_mm": 100, "B_mm": 50, "D_mm": 12, "t_mm": 1.5, "ends": "fixed", "fy_MPa": 355}
    rows = [base | {"L_mm": 900, "P_u_kN": 60} | row for row in rows]
    columns, datasets = from_rows(folder, rows, method_modules=(str(folder / "rules.py"),), **settings)
    return columns, datasets, sensitivities(columns, cache_dir=folder / "cache")


def factors(columns, datasets, found):
    return partial_factors(columns, features(columns), predict(columns, warn=lambda _: None), datasets, found)


def test_sensitivities_are_those_of_theory(folder):
    """Py ∝ fy·t·w, Euler's load ∝ E·t·w³, and a plate's ∝ E·t³/w. The second row brings its own local load."""
    slim = {"dimensions": "centreline", "L_mm": 9000, "K_major": 0.01, "K_twist": 0.01}
    found = solved(folder, [slim, slim | {"Pcrl_kN": 50}])[2].set_index("method")[["e_fy", "e_E", "e_t", "e_width"]]
    for method, expected in (("squash", [1, 0, 1, 1]), ("euler", [0, 1, 1, 3]), ("plate", [0, 1, 3, -1])):
        assert found.loc[method].to_numpy() == approx(np.array([expected] * 2), abs=0.02)


def test_the_similar_column_gives_what_a_wider_one_does(folder):
    """Against a direct analysis of the column with wider walls."""

    def strength(k):
        shape = Shape(section="lipped_c", H=100 * k, B=50 * k, D=12 * k, t=1.5, R=3)
        loads = elastic_loads(Column(shape=shape, L=2000, ends="fixed", fy=355))
        return local_curve(0.658 ** (loads.Py / loads.Pcre) * loads.Py, loads.Pcrl)

    found = solved(folder, [{"L_mm": 2000, "R_mm": 3}])[2].set_index("method").loc["s100_16_dsm"]
    assert found["e_width"] == approx(np.log(strength(1.01) / strength(1)) / np.log(1.01), abs=1e-4)


ROLLED = {"section": "i_section", "H_mm": 310, "B_mm": 305, "D_mm": None, "t_mm": 20, "t_web_mm": 12}
ROLLED |= {"ends": "pinned", "P_u_kN": 2000}


def test_a_code_that_has_its_own_E_is_sensitive_to_it(folder):
    """Theory: a very slender column has Euler's load, which follows E and not fy."""
    given = {"fy": {"mean": 1.0}, "t": {"mean": 1.0}, "E": {"mean": 1.1}}
    found = solved(folder, [ROLLED | {"L_mm": 80_000, "P_u_kN": 30}], basic_variables=given)[2].set_index("method")
    for id in ("en1993_1_1", "bs5950", "euler"):
        assert list(found.loc[id, ["e_fy", "e_E", "nominal_share"]]) == approx([0, 1, 1 / 1.1], abs=0.03)


def test_cold_formed_steel_changes_the_scatter_of_all_but_rolled_sections(folder):
    """Theory: a squash load follows fy, so its V_rt² gains the change in V_fy², and its nominal share is 1/mean."""
    rows = [{"fy_MPa": 350}, ROLLED | {"fy_MPa": 350}]
    hot, cold = (
        solved(folder, rows, steel_scatter=steel)[2].query("method == 'squash'")
        for steel in ("hot_rolled", "cold_formed")
    )
    assert (cold["V_rt"] ** 2 - hot["V_rt"] ** 2).tolist() == approx([0.11**2 - 0.05**2, 0], abs=1e-9)
    assert (cold["nominal_share"] / hot["nominal_share"]).tolist() == approx([1.20 / 1.12, 1])


@pytest.mark.parametrize(
    ("steel", "given", "said"),
    [
        ("hot_rolled", {}, "hot-rolled steel: for S355, a mean of 1.2 times the nominal value, with a COV of 0.05"),
        ("cold_formed", {"t": {"cov": 0.1}}, "a mean of 1.12 times the nominal value, with a COV of 0.11"),
        ("cold_formed", {"fy": {"cov": 0.2}}, "The settings change its cov to 0.2"),
        ("cold_formed", {"fy": {"mean": 1.3, "cov": 0.2}}, "own yield stress: a mean of 1.3 times"),
    ],
)
def test_the_steel_that_was_used_is_described(steel, given, said):
    assert said in annex_d.describe_steel(steel, given)


def test_a_change_in_fy_is_not_taken_for_a_change_of_grade(folder):
    """An fy of exactly a grade has the sensitivities of one beside it, and a guessed S460 those of a stated one."""
    steels = [(355, None), (355, "S355"), (355.1, "S355"), (460, None), (459.9, "S460"), (480, None), (480, "S460")]
    found = solved(folder, [ROLLED | {"L_mm": 6000, "fy_MPa": fy, "grade": grade} for fy, grade in steels])[2]
    for id in ("en1993_1_1", "bs5950"):
        figures = found.loc[found["method"] == id, ["e_fy", "V_rt", "nominal_share"]].to_numpy()
        assert figures[[0, 1, 3, 5]] == approx(figures[[2, 2, 4, 6]], rel=1e-3)


def test_the_codes_side_by_side_say_whose_limits_the_columns_are_outside(folder):
    """A pinned channel has a shift of its centroid, which en1993_1_3 leaves out, and a zed has none."""
    rows = [{"ends": "pinned", "section": section} for section in ("lipped_c", "lipped_z")]
    codes = factors(*solved(folder, rows))["code_comparison"].query("basis == 'aisi_lrfd'")
    noted = codes[codes["note"].str.contains("outside the limits")]
    assert set(noted["section"]) >= {"all", "lipped_c"}
    assert "lipped_z" not in set(noted["section"])
    assert set(noted["method"]) == {"en1993_1_3"}


def test_a_fitted_method_takes_each_columns_own_constants(folder):
    columns = solved(folder, [{}, {}])[0]

    def rule(rows):
        return design_method("fit", citation="made up", scope="any")(lambda c: c.Py * c.t ** np.array([0, 1])[rows])

    found = sensitivities(columns, {"mine_refit": rule}, folder / "cache").query("method == 'mine_refit'")
    assert np.diff(found["e_t"]) == approx(1)


def test_the_stage_returns_our_worked_example(folder):
    """The area is 336 mm², and each fy is such that the squash loads are R_T."""
    rows = [
        {"dimensions": "centreline", "fy_MPa": 1000 * r_t / 336, "P_u_kN": r_e}
        for r_t, r_e in zip(R_T, R_E, strict=True)
    ]
    given = {"fy": {"mean": 1.2, "cov": 0.05}, "t": {"mean": 0.98}, "width": {"cov": 0}}
    table = factors(*solved(folder, rows, basic_variables=given))["partial_factors"].set_index(KEY)
    row = table.loc["made_up", "all", "all", "all", "squash"]
    assert list(row[["n", "b", "V_delta", "V_rt"]]) == approx([10, 1.0623, 0.04896, 0.05590], rel=1e-4)
    assert list(row[["gamma_M", "gamma_M_star"]]) == approx([1.153, 1.055], abs=5e-4)
    assert row["gamma_M_star_by_mean"] == approx(row["gamma_M_star"] * 1.0623 / np.mean(R_E / R_T), rel=1e-4)


def test_the_cells_are_those_of_phi_and_every_gap_has_a_note(folder):
    rows = [{"L_mm": 900 + 300 * k, "P_u_kN": 60 - 3 * k, "ratio_theirs": 1 + k / 50} for k in range(6)]
    rows += [{"hole_shape": "circular", "hole_width_mm": 30}, {"section": "hat"}]
    columns, datasets, found = solved(folder, rows)
    datasets = datasets.assign(caveat="Made up.")
    out = factors(columns, datasets, found)
    table = out["partial_factors"]
    phi = calibrate(columns, features(columns), predict(columns, warn=lambda _: None), datasets)
    phi = phi[phi["population"].isin(MAIN) & (phi["basis"] == "aisi_lrfd")]
    assert sorted(table[[*KEY, "n"]].to_numpy().tolist()) == sorted(phi[[*KEY, "n"]].to_numpy().tolist())
    assert set(table["caveat"]) == {"Made up."}
    assert table.loc[table["gamma_M_star"].isna(), "note"].notna().all()
    assert table.loc[table["n"] < 4, "note"].str.contains(stage.TOO_FEW).all()

    whole = table.query("population == 'all' and section == 'all' and mode == 'all'").set_index("method")
    assert stage.NO_SENSITIVITIES in whole.loc["stepped", "note"]
    assert np.isnan(whole.loc["stepped", "gamma_M"])
    assert stage.NO_FORMULA in whole.loc["theirs", "note"]
    assert whole.loc["theirs", "gamma_M"] > 1
    assert list(found.query("method == 'brittle' and V_rt.isna()")["id"]) == ["M0", "M6", "M7"]
    assert whole.loc["brittle", "gamma_M_star"] == approx(whole.loc["squash", "gamma_M_star"], rel=0.01)

    codes = out["code_comparison"].query("section == 'all' and basis == 'aisi_lrfd'").set_index("method")
    plain = phi.query("population == 'non_perforated' and section == 'all' and mode == 'all'").set_index("method")
    assert sorted(codes.index) == sorted(stage.CODES)
    assert set(codes["n"]) == {7}
    assert [codes.loc[id, "phi"] for id in stage.CODES] == approx([plain.loc[id, "phi"] for id in stage.CODES])


def test_columns_without_geometry_get_b_but_no_factor(folder):
    blank = dict.fromkeys(("H_mm", "B_mm", "D_mm", "t_mm"))
    rows = [blank | {"Py_kN": r_t, "P_u_kN": r_e} for r_t, r_e in zip(R_T, R_E, strict=True)]
    rows = [row | dict.fromkeys(("Pcrl_kN", "Pcrd_kN", "Pcre_kN"), 500) for row in rows]
    row = factors(*solved(folder, rows))["partial_factors"].query("method == 'squash'").iloc[0]
    assert row["b"] == approx(1.0623, rel=1e-4)
    assert np.isnan(row["gamma_M_star"])
    assert row["note"] == stage.NO_SENSITIVITIES


def test_the_sample_is_bounded_has_each_section_and_ignores_order_and_other_data():
    def ids(specimens, loads):
        columns = SolvedSpecimens(specimens, loads, replace(Settings(), sensitivity_rows=20))
        chosen = loads.iloc[sampled(columns)]
        return set(chosen.loc[chosen["dataset"] == "made_up", "id"])

    specimens, loads = joined(tables(400), tables(2, section="hat"))
    chosen = ids(specimens, loads)
    assert len(chosen) == 20
    assert any(id.startswith("hat") for id in chosen)
    assert ids(*joined(tables(30, dataset="other"), (specimens[::-1], loads[::-1]))) == chosen


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("steel_scatter = 'cold'", 'must be "hot_rolled" or "cold_formed"'),
        ("[basic_variables.fu]\nmean = 1.1", "there is no basic variable 'fu'"),
        ("[basic_variables.fy]\nmean = 420", "mean over nominal value"),
        ("[basic_variables.t]\ncov = 5", "a fraction"),
        ("[basic_variables.t]\ncov = '0.1'", "a fraction"),
        ("[basic_variables]\nfy = 1.2", "write mean, cov or both"),
        ("sensitivity_rows = 201", "from 1 to 200"),
    ],
)
def test_faulty_settings(tmp_path, text, message):
    (tmp_path / "dsmcal.toml").write_text(text)
    with pytest.raises(UserError, match=message):
        load(tmp_path / "dsmcal.toml")
