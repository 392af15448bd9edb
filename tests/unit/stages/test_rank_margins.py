"""The uncertainty of ranks and the comparison at equal reliability, against their definitions on made-up ratios."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dsmcore.calibration.reliability import BASES, phi_first_order
from pipelines.settings import Settings
from pipelines.stages.comparisons.rank_margins import measure
from pipelines.stages.comparisons.ranking import ranking
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.phi.sample_rows import whole_run
from tests.support.made_up_ratios import columns, one, tables

LRFD = BASES["aisi_lrfd"]


def ranked(groups, wild=False):
    rng, rows = np.random.default_rng(0), columns("lab", 300, groups=groups)
    tight = rng.lognormal(0, 0.1, 300)
    ratios = {"tight": tight, "cautious": 1.5 * tight, "near": tight * rng.lognormal(0, 0.015, 300)}
    ratios["wide"] = rng.lognormal(0.3, 0.25, 300)
    if wild:
        ratios["wild"] = tight * np.where(rows["group"] == "lab 0", 3, 1)
    made = tables(rows.assign(**{f"ratio_{name}": x for name, x in ratios.items()}), methods=[*ratios, "s100_16_dsm"])
    sample = replace(whole_run(SolvedSpecimens(*made[:2], Settings()), *made[2:]), supplied=frozenset())
    table = ranking(sample, {"aisi_lrfd": LRFD}, Settings())
    wide = made.predictions.pivot(index="id", columns="method", values="ratio").loc[rows["id"]]
    return table.query("population == 'all' and section == 'all'").set_index("method"), wide, rows["group"].to_numpy()


def test_a_cautious_rule_gains_nothing_and_near_equals_share_the_first_place():
    table, _, _ = ranked(groups=10)
    assert table["phi"]["cautious"] == pytest.approx(1.5 * table["phi"]["tight"])
    assert table["design_strength"]["cautious"] == pytest.approx(table["design_strength"]["tight"])
    assert table["phi"]["wide"] > table["phi"]["tight"]
    for column in ("like_first", "like_strongest"):
        assert set(table.index[table[column].astype(bool)]) == {"tight", "cautious", "near"}
    assert table.loc["near", ["Vp_rank_low", "Vp_rank_high"]].tolist() == [1, 3]
    assert table["Vp_rank_low"]["wide"] >= 4


def test_a_wide_interval_makes_no_method_like_the_first():
    """One programme makes all the excess scatter of `wild`, so the jackknife cannot show that it differs."""
    table, _, _ = ranked(groups=10, wild=True)
    assert table["Vp"]["wild"] > 3 * table["Vp"].min()
    marks = ["like_first", "clearly_behind", "like_strongest", "clearly_weaker"]
    assert table.loc["wild", marks].tolist() == [False, False, False, False]
    assert table.loc["wide", marks].tolist() == [False, True, False, True]


def test_the_gain_over_the_code_and_its_interval_equal_the_definition():
    table, ratios, group = ranked(groups=10)

    def log_gain(x):
        strength = phi_first_order(x.mean(), x.std() / x.mean(), 300, LRFD) / stats.gmean(x)
        strength = pd.Series(strength, x.columns)
        return np.log(strength["tight"] / strength["s100_16_dsm"])

    without = [log_gain(ratios[group != g]) for g in set(group)]
    margin = stats.t.ppf(0.975, 9) * np.sqrt(9 * np.var(without))
    expected = np.expm1(log_gain(ratios) + np.array([0, -margin, margin]))
    assert table.loc["tight", ["gain_over_code", "gain_low", "gain_high"]].tolist() == pytest.approx(expected)


def test_few_programmes_give_no_claim_about_ranks():
    table, _, _ = ranked(groups=4)
    assert table["gain_over_code"].notna().all()
    assert table[["like_first", "like_strongest", "Vp_rank_low", "gain_low"]].isna().all(axis=None)


def test_the_best_of_many_equal_rules_is_seldom_clearly_better():
    """Twenty rivals and the code's rule have independent ratios of one distribution, so every gain is chance."""
    rows, names = columns("lab", 300, groups=15), [f"rival_{k}" for k in range(20)]
    made = tables(rows.assign(**{f"ratio_{name}": 1.0 for name in names}), methods=[*names, "s100_16_dsm"])
    sample = whole_run(SolvedSpecimens(*made[:2], Settings()), *made[2:])
    rng, pairwise, allowing = np.random.default_rng(0), [], []
    for _ in range(200):
        drawn = replace(sample, ratio=rng.lognormal(0, 0.15, sample.ratio.shape))
        found = measure(drawn, list(range(21)), np.arange(300), [LRFD], "s100_16_dsm")
        pairwise.append((found["gain_low"] > 0).any())
        allowing.append(found["clearly_better"].any())
    assert np.mean(allowing) < 0.05
    assert np.mean(pairwise) > 0.15


def test_a_gain_beyond_the_codes_limits_or_from_high_ratios_is_shown_up():
    """The rival equals the code's rule, but for a tenth of the columns: beyond its limits, the code's is very safe."""
    noise, within = np.random.default_rng(0).lognormal(0, 0.1, 300), np.arange(300) % 10 > 0
    made = tables(columns("lab", 300, groups=7).assign(ratio_rival=noise), methods=["rival", "s100_16_dsm"])
    code = made.predictions["method"] == "s100_16_dsm"
    made.predictions.loc[code, "ratio"], made.predictions.loc[code, "in_scope"] = noise * np.where(within, 1, 2), within
    table = ranking(whole_run(SolvedSpecimens(*made[:2], Settings()), *made[2:]), {"aisi_lrfd": LRFD}, Settings())
    rival = one(table, population="all", section="all", method="rival")
    assert rival["gain_over_code"] > 0.2
    assert rival["gain_within_limits"] == pytest.approx(0, abs=1e-12)
    # As observed, the doubled ratios raise the code's φ by about 1 %, and its mean ratio by 2^0.1.
    assert rival["gain_empirical"] == pytest.approx(2**0.1 / 1.01 - 1, abs=0.01)
