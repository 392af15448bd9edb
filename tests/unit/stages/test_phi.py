"""The table phi against a plain group-by of the same ratios, and the formula of AISI S100 Chapter K written out."""

import numpy as np
import pandas as pd
import pytest

from pipelines.errors import UserError
from pipelines.schema.phi import PHI
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.phi import calibrate
from pipelines.stages.phi.bases import bases_of
from tests.support.made_up_ratios import caveats, columns, joined, one, tables, with_copy

METHODS = ["yr01", "yr06", "s100_24_dsm"]
WHOLE = {"population": "all", "section": "all", "mode": "all", "basis": "aisi_lrfd"}
KEY = list(PHI.key)


def phi_of(made, settings=None, **warnings):
    return calibrate(SolvedSpecimens(*made[:2], settings or Settings()), *made[2:], caveats(made, **warnings))


@pytest.fixture(scope="module")
def made():
    sections = ["lipped_c", "hat", "lipped_angle"]
    return tables(
        columns("a", 300, kind="test", sections=sections),
        columns("b", 40, kind="test", groups=2, seed=1),
        columns("c", 50, kind="fe", seed=2),
        columns("d", 10, seed=3),
        methods=METHODS,
    )


@pytest.fixture(scope="module")
def phi(made):
    return phi_of(made, a="A favourable sample.")


def test_every_cell_of_the_main_populations_is_there_and_right(made, phi):
    rows = joined(made)
    pooled = rows.dropna(subset="kind")
    rows = pd.concat([rows, pooled.assign(dataset=pooled["kind"].map({"test": "all_tests", "fe": "all_fe"}))])
    holes, scope = np.where(rows["perforated"], "perforated", "non_perforated"), rows["in_scope"]
    rows = pd.concat(rows.assign(population=p) for p in ("all", holes, np.where(scope, "in_scope", "out_of_scope")))
    angles = np.where(rows["section"] == "lipped_angle", "all_angles", "all_but_angles")
    rows = pd.concat(rows.assign(section=s) for s in ("all", angles, rows["section"]))
    family = rows["mode"].map(lambda m: "interactive" if m in ("LD", "DG", "LDG") else "codified", na_action="ignore")
    rows = pd.concat(rows.assign(mode=m) for m in ("all", rows["mode"], family, rows["limit_state"]))
    expected = rows.groupby(KEY[:-1])["ratio"].agg(["size", "mean", "std", "min", "max"])

    ours = phi[(phi["basis"] == "aisi_lrfd") & phi["population"].isin(rows["population"])]
    ours = ours.astype(dict.fromkeys(KEY, "str")).set_index(KEY[:-1]).sort_index()
    assert list(ours.index) == list(expected.index)
    assert len(ours) > 2000
    n, Pm, SD, least, greatest = expected.to_numpy().T
    np.testing.assert_allclose(ours[["n", "Pm", "Vp", "ratio_min", "ratio_max"]].T, [n, Pm, SD / Pm, least, greatest])
    CP = np.select([n > 3, n == 3], [(1 + 1 / n) * (n - 1) / np.maximum(n - 3, 1), 5.7], np.nan)
    spread = np.sqrt(0.1**2 + 0.05**2 + CP * np.maximum(SD / Pm, 0.065) ** 2 + 0.21**2)
    np.testing.assert_allclose(ours["phi"], 1.52 * 1.1 * Pm * np.exp(-2.5 * spread))
    np.testing.assert_allclose(ours["beta"], np.log(1.52 * 1.1 * Pm / 0.85) / spread)
    np.testing.assert_allclose(ours["omega"], 1.6 / ours["phi"])


@pytest.mark.parametrize(
    ("population", "query"),
    [
        ("hwf_le_0.4", "HWF <= 0.4"),
        ("hwf_le_0.6", "HWF <= 0.6"),
        ("ends_pinned", "ends == 'pinned'"),
        ("fully_effective", "not perforated and lambda_l <= 0.776"),
        ("partially_effective_in_scope", "not perforated and lambda_l > 0.776 and in_scope"),
        ("partially_effective_ewm", "not perforated and Ae_over_A < 0.999999"),
        ("proposed_dsm_limits", "not perforated and section == 'lipped_c'"),  # the hats' H/B is above 1.2
        ("lambda_c_gt_1.5", "lambda_c > 1.5"),
        ("flexural_le_2", "global_mode == 'flexural' and lambda_c <= 2"),
        ("non_perforated_in_scope", "not perforated and in_scope"),
    ],
)
def test_the_papers_groupings(made, phi, population, query):
    ratios = joined(made).query(f"dataset == 'a' and method == 'yr01' and {query}")["ratio"]
    cell = one(phi, **WHOLE | {"population": population}, dataset="a", method="yr01")
    assert (cell["n"], cell["Pm"]) == (len(ratios), pytest.approx(ratios.mean()))


def test_a_grouping_that_divides_nothing_is_left_out():
    plain = columns("a", 60).query("not perforated").assign(ends="fixed")
    populations = set(phi_of(tables(plain, methods=["yr01"]))["population"])
    assert "non_perforated" in populations
    assert not populations & {"ends_fixed", "hwf_le_0.4", "perforated", "non_perforated_with_geometry"}


def test_small_cells_have_a_note_and_no_phi(phi):
    small = phi["n"] < 3
    results = ["phi", "phi_low", "phi_high", "phi_lognormal", "phi_form", "beta", "interval"]
    assert small.any()
    assert phi.loc[small, results].isna().all(axis=None)
    assert phi.loc[small, "note"].str.contains("Fewer than three").all()
    rest = phi[~small]
    assert rest[results].notna().all(axis=None)
    assert ((rest["phi_low"] >= 0) & (rest["phi_low"] <= rest["phi"]) & (rest["phi"] <= rest["phi_high"])).all()
    assert not phi.duplicated(KEY).any()


def test_an_interval_says_how_it_was_made(phi):
    many, few, pool = (one(phi, **WHOLE, dataset=name, method="yr01") for name in ("a", "b", "all_tests"))
    assert (many["interval"], many["n_groups"]) == ("groups", 8)
    assert "laboratories" not in str(many["note"])
    assert (few["interval"], few["n_groups"]) == ("rows", 2)
    assert "laboratories" in few["note"]
    assert pool["n_groups"] == 10


def test_correlation_is_between_test_and_prediction(made, phi):
    rows = joined(made).query("dataset == 'a' and method == 'yr06'")
    cell = one(phi, **WHOLE, dataset="a", method="yr06")
    assert cell["correlation"] == pytest.approx(rows["P_u_kN"].corr(rows["Pn_kN"]))
    assert (phi["note"].str.contains("correlation", na=False) == (phi["correlation"] < 0.8)).all()


def test_a_caveat_follows_its_rows_into_the_pool_and_no_further(phi):
    assert (phi.loc[phi["dataset"] == "a", "caveat"] == "A favourable sample.").all()
    assert phi.loc[phi["dataset"].isin(["b", "c", "d", "all_fe"]), "caveat"].isna().all()
    assert one(phi, **WHOLE, dataset="all_tests", method="yr01")["caveat"] == "a: A favourable sample."
    assert pd.isna(one(phi, **WHOLE | {"section": "lipped_z"}, dataset="all_tests", method="yr01")["caveat"])


def test_a_pool_of_several_has_no_fit_and_no_ratios_that_a_member_lacks():
    first = columns("a", 20, kind="test").assign(ratio_mine=1.1, ratio_ours=1.2)
    second = columns("b", 20, kind="test", seed=1).assign(ratio_ours=1.0)
    phi = phi_of(with_copy(tables(first, second, methods=["yr01", "mine", "ours"]), "yr01", "yr19_refit"))
    assert set(phi.loc[phi["dataset"] == "all_tests", "method"]) == {"yr01", "ours"}
    assert "In sample" in one(phi, **WHOLE, dataset="a", method="yr19_refit")["note"]


def test_a_cross_validated_fit_that_lost_columns_says_so():
    made = with_copy(
        with_copy(tables(columns("a", 30), methods=["yr01"]), "yr01", "yr19_refit"), "yr01", "yr19_refit_cv"
    )
    made.predictions.loc[made.predictions.index[-1], "ratio"] = np.nan
    phi, holes = phi_of(made), made.specimens["perforated"].iloc[-1]
    warned = phi[phi["note"].str.contains("no strength out of sample", na=False)]
    assert set(warned["method"]) == {"yr19_refit_cv"}
    assert one(warned, **WHOLE)["n"] == 29
    assert ("non_perforated" if holes else "perforated") not in set(warned["population"])


def test_rows_with_only_a_supplied_ratio_count_for_that_method_alone():
    rows = columns("a", 20).assign(ratio_mine=np.linspace(0.9, 1.1, 20))
    rows.loc[:4, ["has_geometry", "P_u_kN"]] = False, np.nan
    phi = phi_of(tables(rows, methods=["yr01", "mine"]))
    assert [one(phi, **WHOLE, method=method)["n"] for method in ("mine", "yr01")] == [20, 15]


def test_no_failure_loads_give_an_empty_table():
    phi = phi_of(tables(columns("a", 5).assign(P_u_kN=np.nan), methods=["yr01"]))
    assert phi.empty
    assert list(phi.columns) == PHI.columns


def test_a_ratio_of_zero_stops_the_run(made):
    with pytest.raises(UserError, match="positive and finite"):
        phi_of(with_copy(made, "yr01", "broken", 0.0))


def test_a_users_own_basis_and_targets():
    own = {"gamma_dead": 1.35, "gamma_live": 1.5, "dead_to_live": 0.5, "beta": 3.0, "lsd": True}
    settings = Settings(bases=("r949",), custom_bases={"own": own}, target_phi=0.9, target_phi_lsd=0.7)
    phi = phi_of(tables(columns("a", 30), methods=["yr01"]), settings)
    assert dict(zip(phi["basis"], phi["target_phi"], strict=True)) == {"r949": 0.9, "own": 0.7}
    cell = one(phi, **WHOLE | {"basis": "own"})
    spread = np.sqrt(0.0125 + cell["Vp"] ** 2 + (0.0525**2 + 0.25**2) / 1.525**2)  # RP10-5 Eq. 42
    assert cell["phi"] == pytest.approx(1.1 * cell["Pm"] * 2.175 / 1.525 * np.exp(-3 * spread))


def test_a_basis_like_another_drops_the_constants_fixed_for_other_loads():
    custom = {"safer": {"like": "aisi_lrfd", "beta": 3.0}, "heavy": {"like": "aisi_lrfd", "dead_to_live": 1}}
    bases = bases_of(Settings(custom_bases=custom))
    assert (bases["safer"].coefficient, bases["safer"].load_cov, bases["safer"].small_sample) == (1.52, 0.21, True)
    assert bases["heavy"].coefficient == pytest.approx(2.8 / 2.05)
    assert bases["heavy"].load_cov == pytest.approx(np.hypot(0.105, 0.25) / 2.05)


@pytest.mark.parametrize(
    ("constants", "message"),
    [
        ({"beta": 3}, "give gamma_dead, gamma_live, dead_to_live"),
        ({"like": "aisi_lrfd", "betta": 3}, "no constant 'betta'"),
        ({"like": "eurocode"}, "like must be one of"),
        ({"like": "r949", "VQ": 21}, "VQ is a coefficient of variation"),
    ],
)
def test_a_faulty_basis_is_refused_in_plain_words(constants, message):
    with pytest.raises(UserError, match=message):
        bases_of(Settings(custom_bases={"own": constants}))


def test_supplied_ratios_are_in_no_population_of_scope():
    phi = phi_of(tables(columns("a", 60).assign(ratio_mine=np.linspace(0.9, 1.1, 60)), methods=["yr01", "mine"]))
    scoped = phi["population"].str.endswith("_scope")
    assert set(phi.loc[scoped, "method"]) == {"yr01"}
    assert one(phi, **WHOLE, method="mine")["n"] == 60


def test_a_column_without_holes_needs_no_geometry_to_count_among_the_narrow_holes():
    rows = columns("a", 60).assign(ratio_mine=np.linspace(0.9, 1.1, 60), has_geometry=np.arange(60) >= 20)
    narrow = ~rows["perforated"] | (rows["has_geometry"] & (rows["hole_width_mm"] == 20))
    cell = one(phi_of(tables(rows, methods=["mine"])), **WHOLE | {"population": "hwf_le_0.4"})
    assert cell["n"] == narrow.sum()
    assert not rows["perforated"][:20].all()


@pytest.mark.parametrize(
    ("n", "G", "noted"),
    # Grubbs's two-sided 1 % limit on G = max|x − mean|/s is 2.482 for n = 10. For n = 100 half the variance is G = 7.
    [(10, 2.47, False), (10, 2.49, True), (10, -2.49, True), (100, 6.9, False), (100, 7.1, True)],
)
def test_a_cell_that_one_ratio_dominates_says_so(n, G, noted):
    others = np.linspace(-1, 1, n - 1)
    share = G**2 * n / (n - 1) ** 2
    far = np.sign(G) * np.sqrt(share / (1 - share) * np.sum(others**2) * n / (n - 1))
    ratios = 1 + 0.05 * np.r_[others, far]
    assert (ratios[-1] - ratios.mean()) / ratios.std(ddof=1) == pytest.approx(G)
    cell = one(phi_of(tables(columns("a", n).assign(ratio_mine=ratios), methods=["mine"])), **WHOLE)
    assert ("One ratio makes" in str(cell["note"])) == noted


@pytest.mark.parametrize(("stray", "words"), [(1.0, None), (3.0, "high ratios swell Vp"), (0.3, "lowest ratios")])
def test_a_note_says_where_the_formula_and_the_observed_ratios_disagree(stray, words):
    ratios = np.r_[np.random.default_rng(0).lognormal(0, 0.1, 94), [stray] * 6]
    phi = phi_of(tables(columns("a", 100).assign(ratio_mine=ratios), methods=["mine"]))
    cell = one(phi, **WHOLE)
    assert cell["ratio_p05"] == np.sort(ratios)[4]
    assert words in cell["note"] if words else "phi_empirical" not in str(cell["note"])
    assert ("ratio_p05" in str(cell["note"])) == (stray < 1)
    assert (phi["phi_empirical"].isna() == (phi["n"] < 30)).all()
