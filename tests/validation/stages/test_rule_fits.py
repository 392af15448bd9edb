"""Rules with constants, on made-up columns whose strengths follow planted ones."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from dsmcore import ColumnArrays, Constant, design_method, global_curve, local_curve
from dsmcore.calibration.regression import FitError
from dsmcore.calibration.reliability import BASES, mean_and_cov, phi_of_ratios
from dsmcore.calibration.rule_fit import fit_rule
from dsmcore.methods.catalogue.dinis import dinis_global, flexural_curve
from dsmcore.methods.method import MethodError
from pipelines.errors import UserError
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits import fit, stage
from pipelines.stages.predictions import method_table, predict
from tests.support.made_up_columns import joined, tables

HEAD = "import math\nimport numpy as np\nfrom dsmcore import *\n"
A_AND_B = '{"a": Constant(1.0, low=0.5, high=1.5), "b": Constant(0.5, low=0, high=2)}'
DSM = "local_curve(global_curve(c.Py, c.Pcre), c.Pcrl)"
MINE = f"math.exp(math.log(a)) * (c.Pyn / c.Py) ** b * {DSM}"  # math takes plain numbers only
X = np.linspace(1, 3, 200)


@pytest.fixture
def rule(tmp_path, monkeypatch):
    """The settings for a user's rule. The regressions, which other tests cover, are left out."""
    monkeypatch.setattr(stage, "REFITS", stage.CURVE_REFITS[:1])

    def settings(body=MINE, options=f"constants={A_AND_B}", arguments="c, a, b", id="mine"):
        decorator = f'@design_method("{id}", citation="Made up", scope="Any", {options})'
        (tmp_path / "rules.py").write_text(f"{HEAD}{decorator}\ndef mine({arguments}):\n    return {body}\n")
        return Settings(method_modules=(str(tmp_path / "rules.py"),))

    return settings


def planted(noise=0.0, a=0.9, b=1.3):
    families = (tables(60, sections=3, section=name, seed=k) for k, name in enumerate(("lipped_c", "hat", "lipped_z")))
    specimens, buckling = joined(*families)
    c = SolvedSpecimens(specimens, buckling, Settings()).arrays
    Pn = a * (c.Pyn / c.Py) ** b * local_curve(global_curve(c.Py, c.Pcre), c.Pcrl)
    return specimens.assign(P_u_kN=Pn / 1000 * np.random.default_rng(3).lognormal(0, noise, len(c))), buckling


def test_a_constant_that_acts_only_once_another_has_moved_is_fitted_too():
    constants = {"a": Constant(0.5, low=0, high=4), "b": Constant(1, low=0, high=3)}
    found = fit_rule(lambda k: k["a"] + k["b"] * max(k["a"] - 1, 0) * X, 2 + 1.5 * X, constants)
    assert found.values == pytest.approx({"a": 2, "b": 1.5})
    one_sided = fit_rule(lambda k: X * (1 + max(k["a"], 0)), 1.3 * X, {"a": Constant(0, low=-1, high=0.5)})
    assert one_sided.values == pytest.approx({"a": 0.3})


def of(table, method="mine_refit"):
    return table[table["method"] == method].reset_index(drop=True)


def test_planted_constants_come_back_and_the_rule_itself_keeps_the_declared_ones(rule):
    columns = SolvedSpecimens(*planted(), rule())
    fitted = fit(columns)
    found = of(fitted.fits)
    assert dict(zip(found["term"], found["value"], strict=True)) == pytest.approx({"a": 0.9, "b": 1.3}, abs=1e-7)
    assert found[["low", "high", "n", "folds"]].to_numpy().tolist() == [[0.5, 1.5, 180, 9], [0, 2, 180, 9]]
    assert found["note"].isna().all()
    assert found["scale"].isna().all()
    for id in ("mine_refit", "mine_refit_cv"):
        assert list(of(fitted.predictions, id)["ratio"]) == pytest.approx([1] * 180, abs=1e-6)
    declared = planted(a=1, b=0.5)[0]["P_u_kN"]
    assert list(predict(columns, ["mine"])["Pn_kN"]) == pytest.approx(list(declared))
    origins = method_table(columns.settings).set_index("method")["origin"]
    assert list(origins[["mine", "mine_refit", "mine_refit_cv"]]) == ["user", "fitted", "cross_validated"]


@pytest.mark.parametrize(("column", "name"), [("group", "hat 001"), ("section", "hat")])
def test_a_column_that_is_held_out_does_not_inform_its_own_prediction(rule, column, name):
    """The rule is linear in logarithms, so NumPy's polyfit to the other rows gives the expected values."""
    specimens, buckling = planted(noise=0.1)
    columns = SolvedSpecimens(specimens, buckling, rule())
    c, fitted, expected = columns.arrays, fit(columns), np.zeros(180)
    x, y = np.log(c.Pyn / c.Py), np.log(specimens["P_u_kN"] * 1000 / local_curve(global_curve(c.Py, c.Pcre), c.Pcrl))
    for rows in specimens.groupby(column).indices.values():
        line = np.polyfit(np.delete(x, rows), np.delete(y, rows), 1)
        expected[rows] = np.exp(y[rows] - np.polyval(line, x[rows]))
    assert name in set(specimens[column])
    if column == "group":
        cv = of(fitted.predictions, "mine_refit_cv")
        assert list(cv["ratio"]) == pytest.approx(list(expected), rel=1e-5)
        again = fitted.rules["mine_refit_cv"](rows := np.array([7, 7, 100])).predict(c[rows])
        assert list(again.Pn / 1000) == list(cv["Pn_kN"][rows])
    else:
        score = of(fitted.fits).loc[0, ["family_folds", "family_n", "family_Pm", "family_Vp", "family_phi"]]
        phi = phi_of_ratios(expected, BASES["aisi_lrfd"])
        assert list(score) == pytest.approx([3, 180, *mean_and_cov(expected), phi], rel=1e-5)


def test_a_fit_can_be_asked_for_alone_by_its_id_or_its_cross_validated_id(rule):
    fitted = fit(SolvedSpecimens(*planted(), rule()), only=["mine_refit_cv", "yr01"])
    assert set(fitted.predictions["method"]) == set(fitted.rules) == {"mine_refit", "mine_refit_cv"}
    assert fit(SolvedSpecimens(*planted(), rule()), only=[]).fits.empty


def test_one_family_has_no_score_with_families_held_out(rule):
    found = of(fit(SolvedSpecimens(*tables(40, sections=2), rule())).fits)
    assert found["family_phi"].isna().all()
    assert found["family_note"].str.contains("all of one family").all()


def test_only_columns_within_the_limits_inform_the_fit_and_all_are_predicted(rule):
    specimens, buckling = planted()
    specimens.loc[specimens["section"] != "lipped_c", "P_u_kN"] *= 2
    options = (
        'outside={"a hat": lambda c: c.is_section("hat")}, not_fitted={"a zed": lambda c: c.section == "lipped_z"}'
    )
    fitted = fit(SolvedSpecimens(specimens, buckling, rule(options=f"constants={A_AND_B}, {options}")))
    cv = of(fitted.predictions, "mine_refit_cv")
    assert list(cv["ratio"]) == pytest.approx([1] * 60 + [2] * 120, abs=1e-6)
    assert set(of(fitted.fits)["n"]) == {60}
    assert cv["note"][60:120].str.contains("a hat").all()
    assert cv["in_scope"][120:].any()


def test_braced_columns_and_those_of_unknown_holes_do_not_upset_a_fit(rule):
    specimens, buckling = planted()
    braced = specimens.index % 3 == 0
    buckling.loc[braced, ["Pcre_kN", "Pcre_h_kN"]] = np.nan
    specimens = specimens.assign(braced=braced)
    c = SolvedSpecimens(specimens, buckling, Settings()).arrays
    specimens["P_u_kN"] = 0.9e-3 * (c.Pyn / c.Py) ** 1.3 * local_curve(global_curve(c.Py, c.Pcre), c.Pcrl)
    unsized = specimens.index[specimens["perforated"]][0]
    specimens.loc[unsized, ["hole_width_mm", "hole_length_mm"]] = buckling.loc[unsized, "Pyn_kN"] = np.nan
    fitted = fit(SolvedSpecimens(specimens, buckling, rule()))
    cv = of(fitted.predictions, "mine_refit_cv")
    assert list(of(fitted.fits)["value"]) == pytest.approx([0.9, 1.3])
    assert set(of(fitted.fits)["n"]) == {179}
    assert cv["note"][cv["Pn_kN"].isna()].to_dict() == {unsized: "the holes are of unknown size"}


def test_a_strength_that_fails_out_of_sample_is_counted_and_leaves_no_family_score(rule):
    specimens, buckling = planted(b=0)
    specimens.loc[60:119, "L_mm"] = 9000.0
    specimens.loc[120:, "L_mm"] = 4500.0
    specimens.loc[120:, "P_u_kN"] *= 0.5
    specimens["group"] = specimens["section"]
    settings = rule(
        f"a * (1 - b * (c.L / 3000 - 1)) * {DSM}", f"constants={A_AND_B.replace('0.5, low=0,', '0.1, low=0,')}"
    )
    fitted = fit(SolvedSpecimens(specimens, buckling, settings))
    cv, fits = of(fitted.predictions, "mine_refit_cv"), of(fitted.fits)
    assert list(cv["Pn_kN"].isna()) == list(specimens["section"] == "hat")
    assert cv["note"][60:120].str.contains("no positive, finite strength").all()
    assert fits["note"].str.contains("no strength for 60").all()
    assert fits["family_phi"].isna().all()


def test_constants_and_errors_equal_those_of_scipys_curve_fit():
    P_u = 2 * X**-0.7 / (1 + 0.2 * X**3) * np.random.default_rng(0).lognormal(0, 0.03, 200)
    expected, covariance = optimize.curve_fit(
        lambda x, a, b, k: np.log(a * x**b / (1 + k * x**3)), X, np.log(P_u), (2, -0.7, 0.2), ftol=1e-14, xtol=1e-14
    )
    bounds = {"a": Constant(1, low=0.1, high=9), "b": Constant(0, low=-3, high=0), "k": Constant(0, low=0, high=1)}
    found = fit_rule(lambda v: v["a"] * X ** v["b"] / (1 + v["k"] * X**3), P_u, bounds)
    assert list(found.values.values()) == pytest.approx(expected, rel=1e-4)
    assert list(found.std_errors.values()) == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


def test_standard_errors_match_the_scatter_of_fits_to_groups_that_resemble_each_other():
    """By Monte Carlo. Taken as independent, these columns give errors over four times too small."""
    rng, groups, free = np.random.default_rng(0), np.arange(30).repeat(40), Constant(0, low=-3, high=3)
    x = rng.uniform(1, 3, 30)[groups] * rng.lognormal(0, 0.05, 1200)
    fits = []
    for _ in range(150):
        P_u = 2 * x**-0.7 * rng.lognormal(0, 0.08, 30)[groups] * rng.lognormal(0, 0.05, 1200)
        fits.append(fit_rule(lambda v: np.exp(v["a"]) * x ** v["b"], P_u, {"a": free, "b": free}, groups))
    values, errors = (pd.DataFrame([getattr(one, name) for one in fits]) for name in ("values", "std_errors"))
    assert list(errors.mean()) == pytest.approx(list(values.std()), rel=0.15)


def test_a_runs_standard_errors_are_the_sandwich_estimate_or_that_of_independent_columns(rule):
    """The rule is linear in logarithms, so both follow from the normal equations."""
    specimens, buckling = planted(noise=0.05)
    specimens["P_u_kN"] *= np.where(specimens["section"] == "hat", 1.2, 1)
    columns = SolvedSpecimens(specimens, buckling, rule())
    c, found = columns.arrays, of(fit(columns).fits)
    A = np.column_stack([np.ones(180), np.log(c.Pyn / c.Py)])
    y = np.log(specimens["P_u_kN"].to_numpy() * 1000 / local_curve(global_curve(c.Py, c.Pcre), c.Pcrl))
    inverse = np.linalg.inv(A.T @ A)
    r = y - A @ inverse @ A.T @ y
    sums = pd.DataFrame(A * r[:, None]).groupby(specimens["group"].to_numpy()).sum().to_numpy()
    grouped, alone = np.diag(9 / 8 * inverse @ sums.T @ sums @ inverse), np.diag(inverse) * (r @ r) / 178
    expected = np.sqrt(np.maximum(grouped, alone)) * [found["value"][0], 1]
    assert grouped[0] > 4 * alone[0]
    assert list(found["std_error"]) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("unit", "column"), [("family", "section"), ("group", "group")])
def test_a_constant_that_a_fold_cannot_set_is_said_not_to_be_held_out(rule, unit, column):
    """Its declared value is the planted one, so the score looks perfect although no fold could have learnt it."""
    specimens, buckling = planted(b=0)
    own = specimens[column] == specimens[column][60]
    specimens["L_mm"], specimens["P_u_kN"] = np.where(own, 999.0, 2000.0), specimens["P_u_kN"] * np.where(own, 0.5, 1)
    found = of(fit(SolvedSpecimens(specimens, buckling, rule(f"a * np.where(c.L == 999, b, 1) * {DSM}"))).fits)
    assert found["family_Vp"][0] < 1e-5
    assert pd.isna(found["note"][0])
    assert found["note"][1].startswith(f"not held out: with some {unit} left out")
    assert ";" not in found["note"][1]


@pytest.mark.parametrize("seed", range(8))
def test_planted_constants_come_back_from_any_start_at_any_scale(seed):
    rng = np.random.default_rng(seed)
    unit, (a, b) = 10.0 ** rng.integers(-6, 7), rng.uniform(0.2, 1.8, 2)
    bounds = {"a": Constant(unit * rng.choice([0.1, 2]), low=0.1 * unit, high=2 * unit)}
    bounds["b"] = Constant(rng.choice([0, 1, 2]), low=0, high=2)
    found = fit_rule(lambda v: v["a"] / unit / (1 + v["b"] * X**2), a / (1 + b * X**2), bounds)
    assert found.values == pytest.approx({"a": a * unit, "b": b}, rel=1e-6)
    assert not any(found.doubts.values())


def test_constants_at_a_bound_or_unidentified_are_flagged():
    free = Constant(1, low=0.5, high=2)
    constants = {"p": free, "q": free, "idle": free, "n": Constant(0, low=-1, high=0.5), "faint": free}
    P_u = X * np.random.default_rng(0).lognormal(0, 0.05, 200)
    found = fit_rule(lambda v: v["p"] * v["q"] * X ** v["n"] * (1 + 1e-3 * v["faint"] * np.sin(9 * X)), P_u, constants)
    assert found.doubts["p"] == ["unidentified: on these columns it does the same as q"]
    assert found.doubts["n"] == ["at its upper bound"]
    assert "span its bounds" in found.doubts["faint"][-1]
    assert "changes no fitted" in found.doubts["idle"][0]
    assert found.values["idle"] == 1
    assert [name for name, error in found.std_errors.items() if np.isnan(error)] == ["p", "q", "idle"]


def test_the_search_turns_back_from_constants_that_give_no_strength():
    found = fit_rule(lambda v: 1 - v["k"] * X, 1 - 0.33 * X, {"k": Constant(0, low=0, high=5)})
    assert found.values["k"] == pytest.approx(0.33)
    with pytest.raises(FitError, match="200 columns no positive strength"):
        fit_rule(lambda v: -v["k"] * X, X, {"k": Constant(1, low=0, high=5)})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"arguments": "c, a"}, r"as in \(c, a, b\).*'b'"),
        ({"arguments": "c, a, b, k"}, "missing.*'k'"),
        ({"options": "constants={'a': 1.0}"}, "must map each name to a Constant"),
        ({"options": "constants={'a': Constant(3, low=0, high=2)}"}, "must lie from 0 to 2.*line 4"),
        ({"options": "constants={'a': Constant(1, low=1, high=1)}"}, "must be below its high"),
        ({"options": "constants={'a': Constant(1, low=0, high=np.inf)}"}, "high must be a finite number"),
        ({"options": "constants={'a': Constant(1)}"}, "'low' and 'high'"),
        ({"id": "local"}, "there is a fit local_refit already"),
        ({"body": f"{MINE} * (1 + 0 * math.sqrt(0.6 - b))"}, r"failed with a = .*, b = .*math domain.*line 6"),
        ({"body": "a * b * c.P_u"}, "no quantity 'P_u'"),
    ],
)
def test_a_fault_names_its_cause(rule, changes, message):
    with pytest.raises(UserError, match=message):
        fit(SolvedSpecimens(*planted(), rule(**changes)))


def test_a_rule_can_be_tried_with_other_constants_and_a_constant_may_be_named_c():
    @design_method("mine", citation="Made up", scope="Any", constants={"c": Constant(0.5, low=0, high=1)})
    def mine(columns, c):
        return c * columns.Py

    column = ColumnArrays(Py=100.0)
    assert (mine.predict(column).Pn[0], mine(column, {"c": 0.25})[""][0]) == (50, 25)
    with pytest.raises(MethodError, match="unexpected keyword argument 'd'"):
        mine(column, {"d": 1})


def test_dinis_flexural_curve_with_open_constants_is_the_papers_and_never_rises():
    λ = np.linspace(0.01, 4, 4000)
    c = ColumnArrays(Py=1.0, Pcre=λ**-2, Pcrl=np.inf, Pcrd=np.inf, I1=2, I2=1, global_mode="flexural")
    assert dinis_global(c)["global"] == pytest.approx(np.minimum(flexural_curve(1.0, λ**-2), 1), rel=1e-12)
    for a in (0.05, 0.5):
        for k in (0.1, 1):
            steps = np.diff(dinis_global(c, {"a": a, "k": k})["global"])
            assert steps.max() <= 1e-15
            assert steps.min() > -0.003


def test_constants_planted_in_dinis_global_curves_come_back(rule):
    specimens, buckling = tables(120, sections=4, perforated=0)
    buckling = buckling.assign(Pcrl_kN=1e6, Pcrd_kN=1e6, global_mode=["flexural", "flexural_torsional"] * 60)
    buckling["I1_mm4"] = buckling["I2_mm4"] * (β := np.linspace(1, 6, 120))
    λ = np.sqrt(buckling["Py_kN"] / buckling["Pcre_kN"])
    x = 1 / (λ**2 + 0.6)
    twisting = np.where(λ <= 1.5, 0.658 ** (λ**2), 0.39 * (1.5 / λ) ** (0.15 * β + 0.7))
    flexing = np.minimum((1 - 0.2 * x) * x, 1)
    specimens["P_u_kN"] = buckling["Py_kN"] * np.where(buckling["global_mode"] == "flexural", flexing, twisting)
    found = of(fit(SolvedSpecimens(specimens, buckling, Settings())).fits, "dinis_global_refit")
    assert list(found["value"]) == pytest.approx([0.2, 0.6, 0.7, 0.15], abs=1e-6)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (f"{DSM} / 1000", "of the usual DSM strength. .*if its result is in kN, multiply it by 1000"),
        (f"{DSM} / 4448", "in kips, multiply it by 4448"),
        (f"{DSM} / 4.448", "in lbf"),
        (f"{DSM} / 1e6", "in MN"),
        (f"{DSM} / c.A", "a stress, so multiply it, in MPa, by the area"),
        (f"{DSM} / c.Py", "a factor"),
        (f"{DSM} / 100", "check the units of its result"),
        (f"{DSM} * 1000", "times the squash load. .*remove any factor of 1000"),
        (f"{{'global': c.Py, 'local': {DSM} / 1000}}", "if its local strength is in kN"),
        (f"np.where(c.section == 'hat', 1e-3, 1) * {DSM}", "for 60 of 180 columns.*in kN"),
        (f"0.5 * {DSM}", None),
        ("c.Py", None),
    ],
)
def test_strengths_in_another_unit_get_a_warning_with_the_cure_even_without_failure_loads(rule, body, words):
    specimens, buckling = planted()
    warnings = []
    columns = SolvedSpecimens(specimens.drop(columns="P_u_kN"), buckling, rule(body, "", "c"))
    notes = predict(columns, ["mine"], warnings.append)["note"]
    assert list(notes.dropna()) == warnings * 180
    assert len(warnings) == (words is not None)
    assert words is None or pd.Series(warnings).str.contains(f"^method mine .*{words}").all(), warnings
