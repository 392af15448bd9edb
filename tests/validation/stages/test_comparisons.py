"""Each comparison against the same figure taken straight from the predictions, on made-up columns."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dsmcore.calibration.reliability import BASES, phi_of_ratios
from dsmcore.methods.curves import distortional_curve, global_curve, local_curve
from pipelines.schema import registry
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.phi import calibrate
from tests.support.made_up_ratios import caveats, columns, joined, one, tables, with_copy
from tests.support.whole_runs import COMPARISONS, compare

METHODS = ["yr01", "yr02", "yr06", "yr19", "s100_07_dsm", "s100_16_dsm", "s100_24_dsm", "bs5950", "en1993_1_1"]
TABLES = [registry.TABLES[name] for name in COMPARISONS]
LRFD = BASES["aisi_lrfd"]
CELL = {"dataset": "sim", "population": "all", "section": "all", "basis": "aisi_lrfd"}


def compared(made, settings=None):
    settings = settings or Settings()
    inputs = SolvedSpecimens(*made[:2], settings), *made[2:]
    phi = calibrate(*inputs, caveats(made, lab="A favourable sample."))
    return compare(*inputs, phi) | {"phi": phi}


@pytest.fixture(scope="module")
def made():
    sim = columns("sim", 400, kind="fe", sections=["lipped_c", "hat", "lipped_z", "plain_c"])
    sim = sim[~((sim["group"] == "sim 0") & sim["perforated"])].assign(
        D_mm=lambda r: r["D_mm"].where(r["section"] != "plain_c")
    )
    rolled = columns("rolled", 3, seed=4).assign(section="i_section", D_mm=np.nan, t_mm=8.0, perforated=False)
    rolled = rolled.assign(hole_width_mm=np.nan, hole_length_mm=np.nan, P_u_kN=np.nan)
    made = tables(sim, columns("lab", 60, kind="test", seed=1), rolled, methods=METHODS)
    made = with_copy(with_copy(made, "yr02", "yr19_refit"), "yr06", "yr19_refit_cv", 1.1)
    lost = (made.predictions["method"] == "yr19_refit_cv") & made.predictions["id"].str.endswith("7")
    made.predictions.loc[lost, "ratio"] = np.nan
    return made


@pytest.fixture(scope="module")
def lake(made):
    return compared(made)


@pytest.fixture(scope="module")
def rows(made):
    return joined(made).query("dataset == 'sim'")


def test_every_table_has_rows_its_columns_and_a_unique_key(lake):
    for table in TABLES:
        frame = lake[table.name]
        assert len(frame)
        assert list(frame.columns) == table.columns
        assert not frame.duplicated(list(table.key)).any()


def test_the_caveat_stands_beside_every_phi_or_beta_of_its_data_set(lake):
    shown = [
        frame for frame in lake.values() if "dataset" in frame and any(c.startswith(("phi", "beta")) for c in frame)
    ]
    assert len(shown) == 8
    for frame in shown:
        assert (frame["caveat"].notna() == frame["dataset"].isin(["lab", "all_tests"])).all()


def test_methods_are_ranked_on_shared_rows_beside_their_own_figures(lake, rows):
    ranked = ["yr01", "yr02", "yr06", "yr19", "s100_07_dsm", "s100_16_dsm"]
    ratios = rows.pivot(index="id", columns="method", values="ratio")
    shared = ratios[ranked].dropna()
    Vp = shared.std() / shared.mean()
    for method in ranked:
        row = one(lake["method_ranking"], **CELL, method=method)
        assert (row["n"], row["n_failed"]) == (len(shared), 0)
        assert row["Vp_rank"] == Vp.round(10).rank(method="min")[method]
        assert (row["Vp"], row["phi"]) == pytest.approx((Vp[method], phi_of_ratios(shared[method], LRFD)))
    for method, reason in (("yr19_refit", "fitted to these data"), ("s100_24_dsm", "too few")):
        row = one(lake["method_ranking"], **CELL, method=method)
        assert pd.isna(row["Vp_rank"])
        assert reason in row["note"]
    assert one(lake["method_ranking"], **CELL | {"population": "non_perforated"}, method="s100_24_dsm")["Vp_rank"] > 0
    for method, own in ratios.items():
        row, own = one(lake["method_ranking"], **CELL, method=method), own.dropna()
        assert (row["n_predicted"], row["phi_own"]) == (len(own), pytest.approx(phi_of_ratios(own, LRFD)))


def changed(made, method, where, ratio):
    ids = made.specimens.query(where)["id"]
    made.predictions.loc[(made.predictions["method"] == method) & made.predictions["id"].isin(ids), "ratio"] = ratio


def test_a_cross_validated_fit_fails_on_the_shared_rows_that_it_cannot_predict():
    made = tables(columns("sim", 200), methods=["yr01"])
    made = with_copy(with_copy(made, "yr01", "yr19_refit"), "yr01", "yr19_refit_cv")
    changed(made, "yr19_refit_cv", "section == 'hat' and ends == 'fixed'", np.nan)
    lost, table = len(made.specimens.query("section == 'hat' and ends == 'fixed'")), compared(made)["method_ranking"]
    assert one(table, **CELL, method="yr01")["n"] == 200
    assert 0 < lost < 40
    cv = one(table, **CELL, method="yr19_refit_cv")
    assert pd.isna(cv["Vp_rank"])
    assert (cv["n_failed"], cv["n_predicted"]) == (lost, 200 - lost)
    assert f"no strength for {lost} of the 200 shared columns (hat)" in cv["note"]
    assert "fails" in cv["note"]
    assert one(table, **CELL | {"section": "lipped_c"}, method="yr19_refit_cv")["Vp_rank"] == 1


def test_a_cross_validated_fit_is_ranked_though_a_few_columns_are_outside_its_fit():
    made = tables(columns("sim", 200), methods=["yr01"])
    made = with_copy(with_copy(made, "yr01", "yr19_refit"), "yr01", "yr19_refit_cv")
    outside = "section == 'hat' and ends == 'fixed'"
    for method in ("yr19_refit", "yr19_refit_cv"):
        changed(made, method, outside, np.nan)
    cv = one(compared(made)["method_ranking"], **CELL, method="yr19_refit_cv")
    assert (cv["Vp_rank"], cv["n"]) == (1, 200 - len(made.specimens.query(outside)))


def test_a_section_that_drops_out_is_named_and_a_failure_there_is_shown():
    sim = columns("sim", 200, groups=24, sections=["lipped_c", "hat"])
    sim = sim.assign(section=sim["section"].mask(sim["group"] == "sim 1", "lipped_z"))
    made = tables(sim, methods=["yr01"])
    made = with_copy(with_copy(made, "yr01", "narrow"), "yr01", "yr19_refit_cv")
    changed(made, "narrow", "section == 'lipped_z'", np.nan)
    changed(made, "yr19_refit_cv", "section == 'lipped_z'", 40.0)
    table = compared(made)["method_ranking"]
    sound, cv = (one(table, **CELL, method=method) for method in ("yr01", "yr19_refit_cv"))
    assert (cv["sections_left_out"], cv["n_left_out"]) == ("lipped_z", (sim["section"] == "lipped_z").sum())
    assert cv["phi"] == sound["phi"]
    assert cv["phi_own"] < 0.1 < sound["phi_own"]
    assert "phi_own" in cv["note"]
    assert pd.isna(sound["note"])


@pytest.mark.parametrize(
    ("method", "baseline", "where"),
    [("s100_24_dsm", "yr19_refit_cv", {"mode": "all"}), ("yr02", "yr01", {"mode": "LD", "section": "hat"})],
)
def test_a_pair_is_compared_on_the_rows_that_both_predict(lake, rows, method, baseline, where):
    for name, value in where.items():
        rows = rows if value == "all" else rows[rows[name] == value]
    both = rows.pivot(index="id", columns="method", values="ratio")[[method, baseline]].dropna()
    ours, theirs = (phi_of_ratios(both[name], LRFD) for name in both)
    row = one(lake["method_pairs"], **CELL | where, method=method, baseline=baseline)
    assert list(row[["n", "phi", "phi_baseline", "phi_over_baseline"]]) == pytest.approx(
        [len(both), ours, theirs, ours / theirs]
    )


def test_holes_are_compared_within_groups_that_have_both(lake, rows):
    rows = rows.query("method == 'yr01' and group != 'sim 0'")
    holed, plain = (rows.loc[rows["perforated"] == side, "ratio"] for side in (True, False))
    row = one(lake["hole_effect"], dataset="sim", section="all", mode="all", method="yr01", basis="aisi_lrfd")
    assert (row["n_perforated"], row["n_non_perforated"]) == (len(holed), len(plain))
    assert row["phi_over_non_perforated"] == pytest.approx(phi_of_ratios(holed, LRFD) / phi_of_ratios(plain, LRFD))


def test_limit_states_against_observed_modes(lake, rows):
    states = rows.query("method == 'yr01' and mode == 'LD'")["limit_state"].value_counts()
    for state, agrees in (("local", True), ("distortional", True), ("global", False)):
        row = one(lake["mode_agreement"], dataset="sim", method="yr01", mode="LD", limit_state=state)
        assert (row["n"], row["share_of_mode"], row["agrees"]) == (states[state], states[state] / states.sum(), agrees)


@pytest.mark.parametrize(("among", "column"), [("observed_modes", "mode"), ("limit_states", "limit_state")])
def test_the_least_phi_over_a_sections_modes(lake, rows, among, column):
    phi = rows.query("method == 'yr06' and section == 'hat'").groupby(column)["ratio"].agg(phi_of_ratios, LRFD)
    row = one(lake["least_phi"], **CELL | {"section": "hat"}, method="yr06", among=among)
    assert (row["mode"], row["phi"]) == (phi.idxmin(), pytest.approx(phi.min()))


def test_one_factor_per_limit_state_achieves_the_beta_of_rp10_5_eq_41(lake, rows):
    r = rows.query("method == 's100_07_dsm'")
    Pne = global_curve(r["Py_kN"], r["Pcre_kN"])
    terms = [0.80 * Pne, 0.90 * local_curve(Pne, r["Pcrl_kN"]), 0.95 * distortional_curve(r["Py_kN"], r["Pcrd_kN"])]
    x = r["P_u_kN"] / np.min(terms, axis=0)
    beta = np.log(1.1 * x.mean() * 1.84 / 1.21) / np.sqrt(0.0125 + x.var() / x.mean() ** 2 + 0.21**2)
    where = {"dataset": "sim", "population": "all", "mode": "all", "method": "s100_07_dsm", "basis": "rp10_5_lrfd"}
    row = one(lake["limit_state_factors"], **where)
    assert row["beta_proposed"] == pytest.approx(beta)
    assert row["beta"] == pytest.approx(one(lake["phi"], **where, section="all")["beta"])
    assert row["strength_gain"] == pytest.approx((r["ratio"] / x).mean() / 0.85 - 1)


def test_outliers_are_the_ten_furthest_on_each_side(lake, rows):
    ratios = rows.query("method == 'yr01'").set_index("id")["ratio"]
    found = lake["outliers"].query("dataset == 'sim' and method == 'yr01'")
    assert list(found["id"]) == [*ratios.nsmallest(10).index, *ratios.nlargest(10).index]
    assert list(found["place"]) == 2 * list(range(1, 11))


def test_three_codes_side_by_side_need_no_failure_load(lake, made):
    Pn = {
        m: one(made.predictions, dataset="rolled", id="c1", method=m)["Pn_kN"]
        for m in ("s100_16_dsm", "bs5950", "en1993_1_1")
    }
    row = one(lake["rolled_codes"], id="c1")
    assert list(row[["Pn_dsm_kN", "Pn_bs5950_kN", "Pn_en1993_kN"]]) == list(Pn.values())
    assert row["dsm_over_en1993"] == Pn["s100_16_dsm"] / Pn["en1993_1_1"]


def test_simulations_with_holes_stand_beside_r949_on_its_basis_and_sections(made, rows):
    table = compared(made, Settings(bases=("aisi_lsd",)))["r949_comparison"]
    assert set(table["dataset"]) == {"sim"}
    ratios = rows.query("method == 'yr06' and section != 'plain_c'")["ratio"]
    row = one(table, population="all", section="all", mode="all", method="yr06")
    assert list(row[["r949_n", "r949_Pm", "r949_Vp", "r949_phi"]]) == [59558, 0.993, 0.199, 0.726]  # its Table 38
    assert (row["n"], row["phi"]) == (len(ratios), pytest.approx(phi_of_ratios(ratios, BASES["r949"])))
    row = one(table, population="all", section="stiffened_c", mode="all", method="yr19_refit_cv")
    assert row["r949_table"] == 100
    assert pd.isna(row["n"])
    assert "no such columns" in row["note"]


def test_r949s_differences_are_those_that_it_prints_and_ours_are_on_shared_columns(lake, rows):
    table = lake["r949_differences"]
    changes = ["r949_Pm_change", "r949_Vp_change", "r949_phi_change"]
    printed = {(12, "lipped_c", "LG"): [2.9, 40.2, -0.3], (6, "rack", "G"): [-18.5, 555.6, -29.5]}
    for (number, section, mode), percent in printed.items():
        row = one(table, r949_table=number, section=section, mode=mode)
        assert list(100 * row[changes]) == pytest.approx(percent, abs=0.051)
    ratios = rows.query("section == 'hat'").pivot(index="id", columns="method", values="ratio")
    phi = [phi_of_ratios(ratios[method], BASES["r949"]) for method in ("yr02", "yr01")]
    row = one(table, r949_table=25, section="hat", mode="all")
    assert (row["n"], row["phi_change"]) == (len(ratios), pytest.approx(phi[0] / phi[1] - 1))


def test_r949s_cells_go_by_the_parents_mode_where_the_data_give_it(lake):
    sim = columns("sim", 120, kind="fe")
    sim["parent_mode"] = pd.array(np.where(sim["perforated"], "DG", None), dtype="str")
    table = compared(tables(sim, methods=["yr01"]))["r949_comparison"]
    holed, plain = (
        table.query(f"population == '{name}' and section == 'all'") for name in ("perforated", "non_perforated")
    )
    assert one(holed, mode="DG")["n"] == sim["perforated"].sum()
    assert pd.isna(one(holed, mode="L")["n"])
    assert one(plain, mode="L")["n"] == len(sim.query("not perforated and mode == 'L'"))
    assert (set(table["mode_of"]), set(lake["r949_comparison"]["mode_of"])) == ({"parent"}, {"own"})


def test_a_programmes_mean_has_students_interval(lake, rows):
    x = rows.query("method == 'yr01' and group == 'sim 3'")["ratio"]
    row = one(lake["group_means"], method="yr01", group="sim 3")
    assert list(row[["Pm_low", "Pm_high"]]) == pytest.approx(stats.t.interval(0.9, len(x) - 1, x.mean(), x.sem()))


@pytest.mark.parametrize("change", [{}, {"P_u_kN": np.nan}, {"has_geometry": False, "ratio_mine": 1.0}])
def test_one_row_is_enough_to_run(change):
    lake = compared(tables(columns("a", 1).assign(**change)))
    assert all(list(lake[table.name].columns) == table.columns for table in TABLES)
    assert lake["least_phi"].empty
    assert lake["method_ranking"]["Vp_rank"].isna().all()
