"""Verdicts on made-up ratios whose true φ is known by Chapter K's formula: 0.90·Pm for a Vp of 0.07."""

import numpy as np
import pandas as pd
import pytest

from dsmcore.calibration.reliability import BASES, phi_of_ratios
from pipelines.errors import UserError
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens, features
from pipelines.stages.phi import calibrate
from pipelines.stages.predictions import predict
from pipelines.stages.verdicts import require_code_rule, summary, verdicts
from pipelines.stages.verdicts.judging import judge
from tests.support.made_up_ratios import Tables, caveats, columns, joined, one, tables, with_copy
from tests.support.whole_runs import compare, weak_regions

NOISE = np.random.default_rng(0).lognormal(0, 0.07, 400)
NOISE /= NOISE.mean()
SUPPLIED = {"safe": 1.1, "unsafe": 0.8, "border": 0.945, "in_kn": 1000}


def answer(made, code_rule="s100_16_dsm", **declared):
    """The table verdicts, from every table that it rests on."""
    settings = Settings(bases=("aisi_lrfd",), code_rule=code_rule)
    inputs = SolvedSpecimens(*made[:2], settings), *made[2:]
    kinds = made.specimens.groupby("dataset")["kind"].first()
    datasets = caveats(made).assign(kind=lambda d: d["dataset"].map(kinds), **declared)
    names = pd.Series(made.predictions["method"].astype("str").unique())
    kinds_of_method = [names.isin(SUPPLIED), names.str.endswith("_refit"), names.str.endswith("_cv")]
    origin = np.select(kinds_of_method, ["ratio", "fitted", "cross_validated"], "built_in")
    phi, regions = calibrate(*inputs, datasets), weak_regions(*inputs, datasets)
    ranking = compare(*inputs, phi)["method_ranking"]
    return verdicts(phi, ranking, regions, datasets, pd.DataFrame({"method": names, "origin": origin}), settings)


def data_set(name, kind, ratios):
    return columns(name, 400, kind=kind, groups=12).assign(**{f"ratio_{key}": x * NOISE for key, x in ratios.items()})


@pytest.fixture(scope="module")
def table():
    """The code's rule is safe within its limits and not beyond. The simulations find `safe` unsafe."""
    sets = data_set("lab", "test", SUPPLIED), data_set("sim", "fe", SUPPLIED | {"safe": 0.8})
    made = tables(*sets, methods=[*SUPPLIED, "s100_16_dsm"])
    code = made.predictions["method"] == "s100_16_dsm"
    within = np.tile(np.arange(400) < 300, 2)
    made.predictions.loc[code, "ratio"] = np.tile(NOISE[::-1], 2) * np.where(within, 1.05, 0.7)
    made.predictions.loc[code, "in_scope"] = within
    return answer(with_copy(made, "safe", "mine_refit"))


@pytest.mark.parametrize(
    ("method", "verdict", "words"),
    [
        ("safe", "meets", "surely 0.85 or more"),
        ("unsafe", "short", "surely below 0.85"),
        ("border", "unknown", "but not surely"),
        ("in_kn", "unknown", "unit of its strengths"),
        ("mine_refit", "unknown", "fitted to these data"),
    ],
)
def test_a_verdict_needs_the_whole_interval(table, method, verdict, words):
    row = one(table, dataset="lab", method=method)
    assert row["verdict"] == verdict
    assert words in row["reason"]


def test_a_rule_is_judged_within_its_limits_and_then_beyond(table):
    row = one(table, dataset="lab", method="s100_16_dsm")
    assert (row["verdict"], row["n"], row["verdict_beyond"], row["n_beyond"]) == ("meets", 300, "short", 100)
    assert (row["phi"], row["phi_beyond"]) == pytest.approx((0.90 * 1.05, 0.90 * 0.7), abs=0.015)


def test_of_rules_that_differ_by_a_factor_the_one_nearest_the_target_is_strongest():
    made = tables(data_set("lab", "test", {"safe": 1.1}), methods=["safe"])
    made = with_copy(with_copy(made, "safe", "cautious"), "safe", "bold", 0.945 / 1.1)
    assert one(answer(made), strongest=True)["method"] == "bold"
    chosen = answer(made, code_rule="cautious")
    assert one(chosen, strongest=True)["method"] == "cautious"
    assert one(chosen, method="bold")["gain_over_code"] == pytest.approx(0, abs=1e-9)


def test_supplied_ratios_are_no_rivals(table):
    assert one(table, dataset="lab", strongest=True)["method"] == "s100_16_dsm"
    assert one(table, dataset="lab", method="safe")["gain_low"] > 0
    assert pd.isna(one(table, dataset="lab", method="in_kn")["design_strength"])


def test_tests_and_simulations_keep_their_verdicts_and_name_each_other(table):
    assert set(table["dataset"]) == {"lab", "sim"}
    found = table.dropna(subset="disagrees_with")
    assert found[["dataset", "method", "verdict", "disagrees_with"]].to_numpy().tolist() == [
        ["lab", "safe", "meets", "sim"],
        ["sim", "safe", "short", "lab"],
    ]


@pytest.mark.parametrize(
    ("mean", "verdicts"), [(1.0, ["meets", "short"]), (0.8, ["unknown", "short"]), (1.3, ["meets", "unknown"])]
)
def test_the_models_error_can_take_a_verdict_away(mean, verdicts):
    made = tables(data_set("sim", "fe", {"safe": 1.1, "unsafe": 0.8}), methods=["safe", "unsafe"])
    table = answer(made, model_error="declared", model_error_mean=mean, model_error_cov=0.05)
    assert table["verdict"].tolist() == verdicts


def test_a_phi_that_high_ratios_depress_is_not_called_short():
    rows = data_set("lab", "test", {"safe": np.where(np.arange(400) % 8 == 0, 3.0, 1.1)})
    row = one(answer(tables(rows, methods=["safe"])), method="safe")
    assert row["phi_high"] < 0.85 < row["phi_empirical"]
    assert row["verdict"] == "unknown"
    assert "by the observed ratios" in row["reason"]


@pytest.mark.parametrize(("margin", "verdict"), [(0.03, "meets"), (0.045, "unknown")])
def test_a_model_error_that_is_itself_unsure_widens_the_interval(margin, verdict):
    """0.9·(1 − √(0.04² + margin²)) is 0.855 and 0.846."""
    cell = {"n": 400, "Pm": 1.0, "phi": 1.0, "phi_low": 0.96, "phi_high": 1.04, "target_phi": 0.85, "phi_empirical": 1}
    assert judge(cell | {"phi_with_model_error": 0.9, "model_error_margin": margin})[:2] == (verdict, "meets")


def test_a_cross_validated_fit_that_loses_columns_gets_no_verdict():
    made = tables(data_set("lab", "test", {"safe": 1.1}), methods=["safe"])
    made = with_copy(with_copy(made, "safe", "mine_refit"), "safe", "mine_refit_cv")
    made.predictions["in_scope"] = True
    assert one(answer(made), method="mine_refit_cv")["verdict"] == "meets"
    made.predictions.loc[made.predictions.index[-1], "ratio"] = np.nan
    row = one(answer(made), method="mine_refit_cv")
    assert row["verdict"] == "unknown"
    assert "no strength to some columns" in row["reason"]


@pytest.mark.parametrize(("dataset", "judged"), [("perforated_fe", "dsmcal_1_refit_cv"), ("sim", "dsmcal_1")])
def test_our_own_rule_is_judged_by_cross_validation_on_the_data_that_shaped_it(dataset, judged):
    made = tables(data_set(dataset, "fe", {"safe": 1.1}), methods=["safe"])
    made = with_copy(with_copy(made, "safe", "dsmcal_1"), "safe", "dsmcal_1_refit_cv")
    made.predictions["in_scope"] = True
    made.predictions.loc[made.predictions["method"] == "safe", "ratio"] = NOISE**2
    table = answer(made)
    assert one(table, strongest=True)[["method", "verdict"]].tolist() == [judged, "meets"]
    assert ("fitted to these data" in one(table, method="dsmcal_1")["reason"]) == (judged != "dsmcal_1")


def test_the_summary_is_chapter_k_on_the_rows_of_each_scope():
    """Expected from the formula on the ratios themselves. Holes divide one data set, and not the other."""
    mixed = columns("mixed", 300, kind="test", sections=["lipped_c", "hat", "plain_angle"])
    plain = columns("plain", 200, kind="fe", seed=1).query("not perforated")
    made = tables(mixed, plain, methods=["s100_16_dsm"])
    made.predictions["in_scope"] = np.arange(len(made.predictions)) % 4 > 0
    settings, datasets = Settings(bases=("r949", "aisi_lrfd")), caveats(made)
    phi = calibrate(SolvedSpecimens(*made[:2], settings), *made[2:], datasets)
    table = summary(phi, datasets, pd.DataFrame({"method": ["s100_16_dsm"], "origin": "built_in"}), settings)

    within = joined(made).query("in_scope")
    angles, others = within.query("section == 'plain_angle'"), within.query("section != 'plain_angle'")
    holes = np.where(others["perforated"], "perforated", "non_perforated")
    scopes = [others.assign(scope=scope) for scope in ("all", holes, others["limit_state"])]
    expected = pd.concat([*scopes, angles.assign(scope="angles")]).groupby(["dataset", "scope"])["ratio"]
    assert len(table) == len(expected) == 12
    for (dataset, scope), ratios in expected:
        row = one(table, dataset=dataset, scope=scope)
        assert (row["basis"], row["n"]) == ("aisi_lrfd", len(ratios))
        assert row["phi"] == pytest.approx(phi_of_ratios(ratios.to_numpy(), BASES["aisi_lrfd"]))


def test_a_verdict_states_the_floor_on_vp_and_a_low_correlation():
    loads = np.array([100.0, 102, 98, 101, 99, 100])
    rows = columns("lab", 6, kind="test").assign(P_u_kN=loads, ratio_safe=loads / [90, 90, 90, 89, 91, 90])
    reason = one(answer(tables(rows, methods=["safe"])), method="safe")["reason"]
    assert "floor of 0.065" in reason
    assert "below the 0.8 that AISI S100 Chapter K asks for" in reason


@pytest.mark.parametrize(("name", "message"), [("yr6", "did you mean yr06"), ("yr19_refit", "name a fixed rule")])
def test_the_code_rule_must_be_a_fixed_rule_of_the_run(name, message):
    methods = pd.DataFrame({"method": ["yr06", "yr19_refit"], "origin": ["built_in", "fitted"]})
    require_code_rule("yr06", methods)
    with pytest.raises(UserError, match=message):
        require_code_rule(name, methods)


def test_columns_whose_limits_cannot_be_checked_are_judged_all_together():
    """A row with loads alone has no dimensions to hold against the limits."""
    specimens = columns("lab", 40, kind="test").assign(has_geometry=False)
    solved = SolvedSpecimens(specimens, specimens, Settings())
    made = Tables(specimens, specimens, features(solved), predict(solved, ["s100_16_dsm"]))
    rated = made.predictions.dropna(subset="ratio")
    assert len(rated)
    assert rated["unchecked"].all()
    assert not rated["in_scope"].any()
    row = one(answer(made), method="s100_16_dsm")
    assert row["limits_unchecked"]
    assert row["n"] == len(rated)


def test_a_rule_whose_limits_cannot_be_checked_gets_the_verdict_of_one_without_limits():
    made = tables(data_set("lab", "test", {"unsafe": 0.8}), methods=["unsafe"])
    made = with_copy(with_copy(made, "unsafe", "unlimited"), "unsafe", "limited")
    limited = made.predictions["method"] == "limited"
    made.predictions["in_scope"], made.predictions["unchecked"] = ~limited, limited
    table = answer(made)
    free, unchecked = (one(table, method=name) for name in ("unlimited", "limited"))
    assert unchecked["verdict"] == free["verdict"] == "short"
    assert unchecked["phi"] == free["phi"]
    assert "limits cannot be checked" in unchecked["reason"]
