"""The scorecard of `dsmcal fit`, on made-up columns."""

import re

import numpy as np
import pandas as pd
import pytest

from dsmcore import global_curve, local_curve
from dsmcore.calibration.reliability import BASES, mean_and_cov, phi_of_ratios
from pipelines.errors import UserError
from pipelines.scorecard import refit_named, scorecard
from pipelines.scorecard.boosting import boosted_ratios
from pipelines.scorecard.output.findings import failures, headline, warnings
from pipelines.scorecard.output.text import scorecard_text
from pipelines.settings import Settings
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits import fit
from pipelines.stages.predictions import predict
from tests.support import dsmcal, made_up_tests
from tests.support.made_up_columns import joined, tables

DSM = "local_curve(global_curve(c.Py, c.Pcre), c.Pcrl)"
RULE = """import numpy as np
from dsmcore import *
@design_method("mine", citation="Made up", scope="Any", {options}
               constants={{"a": Constant(1.0, low=0.5, high=1.5), "b": Constant(0.1, low=0, high=2)}})
def mine(c, a, b):
    return {body}
"""
MINE = f"a * (c.Pyn / c.Py) ** b * {DSM}"


def data():
    """Three families of simulations, and tests that carry 30 % less if slender. I2 is unknown, so none is swept."""
    parts = [tables(60, sections=2, section=name, seed=k) for k, name in enumerate(("lipped_c", "hat", "lipped_z"))]
    specimens, buckling = joined(*parts, tables(100, sections=4, dataset="tests", seed=5))
    c = SolvedSpecimens(specimens, buckling, Settings()).arrays
    Pne, tested = global_curve(c.Py, c.Pcre), specimens["dataset"] == "tests"
    Pn = 0.9 * (c.Pyn / c.Py) ** 1.3 * local_curve(Pne, c.Pcrl) * np.where(tested & (Pne > c.Pcrl), 0.7, 1)
    P_u = Pn / 1000 * np.random.default_rng(3).lognormal(0, 0.02, len(c))
    return specimens.assign(P_u_kN=P_u, kind=np.where(tested, "test", "fe")), buckling.assign(I2_mm4=np.nan)


@pytest.fixture
def card(tmp_path):
    def made(specimens, buckling, body=MINE, options="", id="mine", dataset=None):
        (tmp_path / "rules.py").write_text(RULE.format(body=body, options=options))
        made.columns = SolvedSpecimens(specimens, buckling, Settings(method_modules=(str(tmp_path / "rules.py"),)))
        return scorecard(made.columns, refit_named(id, made.columns.settings), elastic_loads, dataset)

    return made


def statistics(ratio):
    return pytest.approx((len(ratio), *mean_and_cov(ratio), phi_of_ratios(ratio, BASES["aisi_lrfd"])))


def figures(score):
    return score.n, score.Pm, score.Vp, score.phi


def test_its_scores_are_those_of_a_run_and_the_tests_take_the_simulations_constants(card):
    found = card(*data())
    run, c = fit(card.columns, only=["mine_refit"]), card.columns.arrays[180:]
    ratios = run.predictions.groupby(["dataset", "method"])["ratio"]
    scores = {trial.name: figures(trial.score) for trial in found.trials}
    assert scores["in sample"] == statistics(ratios.get_group(("made_up", "mine_refit")))
    assert scores["groups"] == statistics(ratios.get_group(("made_up", "mine_refit_cv")))
    assert scores["families"] == pytest.approx(
        tuple(run.fits.loc[0, ["family_n", "family_Pm", "family_Vp", "family_phi"]])
    )
    assert figures(found.others[0].trial.score) == statistics(ratios.get_group(("tests", "mine_refit_cv")))
    a, b = (constant.value for constant in found.constants)
    assert (a, b) == pytest.approx((0.9, 1.3), abs=0.02)
    assert not any(k.flags for k in found.constants)

    Pne, P_u = global_curve(c.Py, c.Pcre), 1000 * card.columns.specimens["P_u_kN"][180:].to_numpy()
    stocky = {region.name: region for region in found.tests.regions}["λl ≤ 1"]
    assert figures(stocky.rule) == statistics(
        (P_u / (a * (c.Pyn / c.Py) ** b * local_curve(Pne, c.Pcrl)))[Pne <= c.Pcrl]
    )
    assert figures(stocky.code) == statistics(predict(card.columns, ["s100_16_dsm"])["ratio"][180:][Pne <= c.Pcrl])
    (unsafe,) = (text for text in warnings(found) if "φ is below the target" in text)
    assert "1 < λl ≤ 1.5" in unsafe
    assert "λl ≤ 1:" not in unsafe
    assert not list(failures(found))


def test_tests_that_were_fitted_are_scored_with_their_programme_held_out(card):
    found = card(*data(), id="mine_refit_cv", dataset="tests")
    assert found.tests.regions[0].rule == next(trial.score for trial in found.trials if trial.name == "groups")
    assert "programmes held out" in scorecard_text(found)


def test_a_weak_family_is_the_worst_subgroup_and_unsettles_the_constants(card):
    specimens, buckling = data()
    specimens.loc[specimens["section"] == "hat", "P_u_kN"] *= 0.5
    found = card(specimens, buckling)
    assert found.worst[0].startswith("hat")
    assert "unstable between" in found.constants[0].flags[-1]


def test_columns_on_which_the_constants_fail_leave_no_score(card):
    specimens, buckling = data()
    specimens.loc[120:179, "L_mm"], specimens.loc[180:189, "L_mm"] = 4500.0, 9000.0
    specimens.loc[120:179, "P_u_kN"] *= 0.5
    found = card(specimens, buckling, f"a * (1 - b * (c.L / 3000 - 1)) * {DSM}")
    whole = found.tests.regions[0].rule
    assert (whole.n, whole.missing) == (100, 10)
    assert np.isnan(whole.phi)
    assert next(failures(found)) == "Columns get no positive strength: 10 of 100 (tests, all)"


def test_a_rule_in_kilonewtons_fails_and_is_told_the_cure(card):
    found = card(*data(), f"{MINE} / 1000")
    units, absurd = failures(found)
    assert "in kN, multiply it by 1000" in units
    assert "180 of 180 (sections held out)" in absurd
    assert found.constants[0].flags[0] == "at its upper bound"


def test_every_row_is_scored_or_counted_with_its_reason(card):
    specimens, buckling = data()
    specimens.loc[:2, "P_u_kN"], specimens.loc[3:6, "eccentricity_mm"] = np.nan, 5.0
    options = 'no_rule={"no zeds": lambda c: c.is_section("lipped_z")},'
    found = card(specimens, buckling.drop(index=7), options=options)
    assert list(found.left_out.values()) == [60, 4, 3, 1]
    assert len(found.scored.c) == 180 - 68
    assert re.search("60 .no zeds.; 4 .the load is eccentric", scorecard_text(found))


def test_one_programme_is_scored_in_sample_and_says_so(card):
    text = scorecard_text(card(*tables(30, sections=1)[:1], tables(30, sections=1)[1].assign(I2_mm4=np.nan)))
    assert "In sample, since nothing could be held out" in text
    assert "all of one group" in text
    assert "No test checks this rule" in text
    assert "Nothing was swept" in text


def test_a_rule_without_constants_and_a_refit_of_f1_have_scorecards(card):
    found = card(*data(), id="yr06")
    assert figures(found.trials[0].score) == statistics(predict(card.columns, ["yr06"])["ratio"][:180])
    assert "no constants to fit" in scorecard_text(found)
    assert len(card(*data(), id="yr19_refit").constants) == 12


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"id": "mien"}, "did you mean mine"),
        ({"dataset": "x"}, "the data sets are made_up, tests"),
        ({"body": "a * c.Pyy"}, r"did you mean Py.*rules.py, line 6"),
        ({"body": "(a - 1) * c.Py"}, "no positive number for 280 of 280"),
        ({"options": 'outside={"all": lambda c: c.t > 0},'}, "made_up: not fitted: it needs 20 .* has 0"),
    ],
)
def test_what_stops_it_names_its_cause(card, changes, message):
    with pytest.raises(UserError, match=message):
        card(*data(), **changes)


def test_boosting_learns_a_trend_and_nothing_of_the_fold_that_it_predicts():
    c = SolvedSpecimens(*tables(600, sections=30), Settings()).arrays
    P_u = np.minimum(local_curve(global_curve(c.Py, c.Pcre), c.Pcrl), c.Pcrd) * (1 - 0.6 * c.HWF)
    fold, usable = np.arange(600) % 3, np.ones(600, bool)
    ratio = boosted_ratios(c, P_u, usable, fold)
    assert mean_and_cov(ratio)[1] < 0.4 * mean_and_cov(1 - 0.6 * c.HWF)[1]
    assert boosted_ratios(c, P_u * (1 + (fold == 0)), usable, fold)[::3] == pytest.approx(2 * ratio[::3])


def test_the_command_prints_and_draws_a_failing_rule_exits_with_0_and_publishes_nothing(tmp_path, browser_page):
    table = pd.read_csv(made_up_tests(tmp_path / "made_up.csv", rows=25, sections=1))
    table.assign(id="<img src=x>" + table["id"]).to_csv(tmp_path / "made_up.csv", index=False)
    (tmp_path / "rules.py").write_text(RULE.format(body=f"a * {DSM} * np.where(c.fy > 500, 0.9, 1)", options=""))
    (tmp_path / "dsmcal.toml").write_text('method_modules = ["rules.py"]')
    text = dsmcal("fit", "mine", "--raw", "made_up.csv", "--out", "card.html", cwd=tmp_path).stdout
    assert re.search(r"FAILS +Sweep: Pn jumps by -10.0% at fy = (499.9|500) MPa", text)
    assert "Constant b: unidentified" in text
    assert not (tmp_path / "data_lake").exists()
    browser_page.goto((tmp_path / "card.html").as_uri())
    assert "<img src=x>M" in browser_page.inner_text("#answer")
    assert text.splitlines()[0] == browser_page.title()
    assert browser_page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True, True]
    assert browser_page.errors == browser_page.outside == []
    assert "ends in .html" in dsmcal("fit", "mine", "--out", "made_up.csv", cwd=tmp_path, code=1).stderr


def test_the_headline_says_where_the_rule_falls_short(card):
    """The made-up simulations follow the rule within 2 %, and the slender made-up tests carry 30 % less."""
    simulated = card(*data())
    assert "That meets the target φ of 0.85. On 100 tests it misses the target" in headline(simulated)
    scattered = card(*data(), body=f"{MINE} * (1 + 0.4 * np.sin(c.Pcre))", dataset="tests")
    assert "That misses the target φ of 0.85. On the tests it scatters more than the code's" in headline(scattered)


def test_a_constant_that_rests_on_a_bound_of_zero_is_shown_as_zero(card):
    found = card(*data(), body=f"a * (c.Py / c.Pyn) ** b * {DSM}")
    assert found.constants[1].value == 0
