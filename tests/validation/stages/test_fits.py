"""Fits to made-up columns whose strengths follow planted constants."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from dsmcore.calibration import regression_folds
from dsmcore.calibration.curve_fit import curve, fit_curve
from dsmcore.calibration.regression import CONSTANT_TERM, DEPENDENT_TERM, FitError, linear_fit, scale_to_target
from dsmcore.calibration.reliability import BASES, phi_of_ratios
from dsmcore.methods.catalogue.yao_rasmussen_f1 import CONSTANTS, FORMS, TERMS
from dsmcore.methods.curves import distortional_curve, global_curve, local_curve
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits import fit
from tests.support.made_up_columns import joined, tables

R949 = BASES["r949"]


def planted(number, n=300, noise=0.0, sections=12):
    """Failure loads that are F1·P with the published constants, times 1 + noise."""
    specimens, buckling = joined(
        tables(n, sections=sections), tables(n, sections=sections, section="stiffened_c", seed=1)
    )
    c, form = SolvedSpecimens(specimens, buckling, Settings()).arrays, FORMS[number]
    at_one = form.strengths(c, np.ones(len(c)))
    P = at_one["local"] if number <= 15 else np.min(list(at_one.values()), axis=0)
    F1 = form.F1(c, CONSTANTS[number]) + noise * np.random.default_rng(5).standard_normal(2 * n)
    return specimens.assign(P_u_kN=F1 * P / 1000), buckling


def fit_alone(method, specimens, buckling):
    return fit(SolvedSpecimens(specimens, buckling, Settings()), only=[method])


def of(table, method):
    return table[table["method"] == method].reset_index(drop=True)


@pytest.fixture(scope="module")
def noisy():
    specimens, buckling = planted(19, noise=0.05)
    return specimens, buckling, fit(SolvedSpecimens(specimens, buckling, Settings(target_phi=0.9)))


@pytest.mark.parametrize("number", FORMS)
def test_the_regression_recovers_planted_constants_exactly(number):
    found = of(fit_alone(f"yr{number}_refit", *planted(number, n=100)).fits, f"yr{number}_refit")
    assert set(found["applies_to"]) == ({"other", "stiffened_c"} if number > 15 else {"all"})
    for name, rows in found.groupby("applies_to"):
        expected = CONSTANTS[number]["all" if name == "other" else name]
        assert list(rows["value"] / rows["scale"]) == pytest.approx(expected, abs=1e-10)


def test_through_noise_they_come_back_within_their_standard_errors(noisy):
    found = of(noisy[2].fits, "yr19_refit")
    expected = np.concatenate([CONSTANTS[19]["all"], CONSTANTS[19]["stiffened_c"]]) * found["scale"]
    z = (found["value"] - expected) / found["std_error"]
    assert z.abs().max() < 3.5
    assert 0.5 < z.std() < 1.5
    assert list(found["t_ratio"]) == list(found["value"] / found["std_error"])


def test_standard_errors_equal_those_of_scipy_and_of_the_normal_equations():
    rng = np.random.default_rng(0)
    X = np.vstack([np.ones(50), rng.normal(100, 30, 50), rng.normal(0, 0.01, (2, 50))])
    y = rng.normal(1, 0.1, 50)
    line, found = stats.linregress(X[1], y), linear_fit(X[:2], y)
    assert found.constants == pytest.approx([line.intercept, line.slope])
    assert found.std_errors == pytest.approx([line.intercept_stderr, line.stderr])
    constants, squares, *_ = np.linalg.lstsq(X.T, y)
    assert linear_fit(X, y).constants == pytest.approx(constants)
    assert linear_fit(X, y).std_errors == pytest.approx(np.sqrt(np.diag(np.linalg.inv(X @ X.T)) * squares / 46))


def test_terms_that_carry_nothing_are_dropped_and_named():
    x = np.linspace(1, 2, 9)
    found = linear_fit(np.array([x**0, 0 * x, x, 0.1 * x / x * 3, 2 * x + 1, x**2]), 1 + 2 * x + 3 * x**2)
    assert found.dropped == {1: CONSTANT_TERM, 3: CONSTANT_TERM, 4: DEPENDENT_TERM}
    assert found.constants == pytest.approx([1, 0, 2, 0, 0, 3])
    assert linear_fit(np.array([x**0, 0 * x]), x).constants == pytest.approx([1.5, 0])
    table = of(fit_alone("yr19_refit", *tables(60, sections=3, perforated=0)).fits, "yr19_refit").set_index("term")
    assert dict(table.loc[table["value"].isna(), "note"]) == {
        **dict.fromkeys(["HWF", "HLF", "HSF"], CONSTANT_TERM),
        **dict.fromkeys(["D/t", "H/B", "D/B"], DEPENDENT_TERM),
    }


@pytest.mark.parametrize("number", FORMS)
def test_a_refit_meets_the_target_on_its_own_rows(noisy, number):
    ratios = of(noisy[2].predictions, f"yr{number}_refit")["ratio"]
    assert ratios.notna().all()
    assert phi_of_ratios(ratios, R949) == pytest.approx(0.9, abs=1e-9)


def test_a_target_that_no_scale_can_bring_phi_down_to():
    P_u = np.linspace(0.9, 1.1, 30)
    assert scale_to_target(P_u, np.ones(30), np.full(30, 0.5), 0.85, R949) is None


@pytest.mark.parametrize("unfactored", [np.inf, 2.0])
def test_a_fit_that_reaches_the_target_only_with_strengths_near_zero_is_refused(unfactored):
    with pytest.raises(FitError, match="scatters so much"):
        scale_to_target(np.ones(100), np.array([0.01] + [1.0] * 99), np.full(100, unfactored), 0.85, R949)


def test_a_cross_validated_fit_predicts_each_group_from_a_fit_to_the_others(noisy):
    specimens, buckling, fitted = noisy
    held_out = specimens["group"] == "lipped_c 003"
    blind = fit(
        SolvedSpecimens(specimens.assign(P_u_kN=specimens["P_u_kN"].mask(held_out)), buckling, Settings(target_phi=0.9))
    )
    for id in ("yr13_refit", "yr19_refit", "local_refit", "distortional_refit"):
        cv, whole = (of(fitted.predictions, name)["Pn_kN"][held_out].dropna() for name in (f"{id}_cv", id))
        assert len(cv) >= 5
        assert list(cv) != pytest.approx(list(whole), rel=1e-6)
        for name in (id, f"{id}_cv"):
            assert list(of(blind.predictions, name)["Pn_kN"][held_out].dropna()) == pytest.approx(list(cv), rel=1e-9)
    assert set(fitted.fits.loc[fitted.fits["method"] == "yr19_refit", "folds"]) == {24}


def test_in_a_large_database_groups_share_folds_and_are_never_split():
    groups = np.arange(200_000) % 185
    folds = regression_folds.folds_of(groups, groups != 7)
    assert set(folds) == set(range(-1, 10))
    assert (folds[groups == 7] == -1).all()
    assert (pd.Series(folds).groupby(groups).nunique() == 1).all()


def test_each_data_set_has_a_fit_of_its_own_or_the_reason_why_not():
    parts = tables(60, sections=10, dataset="enough"), tables(59, dataset="few"), tables(60, sections=1, dataset="one")
    fitted = fit_alone("yr19_refit", *joined(*parts, tables(5, section="plain_c", dataset="few")))
    fits, cv = of(fitted.fits, "yr19_refit"), of(fitted.predictions, "yr19_refit_cv")
    assert fits.groupby("dataset").size().to_dict() == {"enough": 12, "few": 1, "one": 12}
    few = fits[fits["dataset"] == "few"].iloc[0]
    assert few["n"] == 59
    assert few["note"].startswith("not fitted: it needs 60")
    assert cv["note"][60] == few["note"]
    assert fits.loc[fits["dataset"] == "one", "note"].str.contains("all of one group").all()
    assert "all of one group" in cv["note"][119]
    assert "the fit is for" in cv["note"][180]
    assert cv["Pn_kN"][60:].isna().all()
    assert of(fitted.predictions, "yr19_refit")["Pn_kN"][119:179].notna().all()
    alone = fit_alone("yr19_refit", *parts[0]).fits
    pd.testing.assert_frame_equal(alone, fitted.fits[fitted.fits["dataset"] == "enough"], check_exact=True)


def test_a_fold_with_too_few_rows_left_is_reported():
    specimens, buckling = tables(70)
    fitted = fit_alone("yr19_refit", specimens.assign(group=["large"] * 50 + ["small"] * 20), buckling)
    cv = of(fitted.predictions, "yr19_refit_cv")
    assert cv["note"][:50].str.contains("fewer than 30").all()
    assert cv["Pn_kN"][50:].notna().all()
    assert (
        of(fitted.fits, "yr19_refit")["note"].str.contains("1 of 2 folds could not be fitted.*no strength for 50").all()
    )


def test_too_few_stiffened_channels_share_the_constants_of_the_others():
    found = of(fit_alone("yr19_refit", *joined(tables(60), tables(59, section="stiffened_c"))).fits, "yr19_refit")
    assert set(found["applies_to"]) == {"all"}
    assert found["note"].str.contains("one set of constants").all()


def test_with_the_codified_constants_the_curve_is_the_codified_one():
    λ = np.linspace(0, 5, 501)[1:]
    assert curve(λ, 0.15, 0.4) == pytest.approx(local_curve(1.0, λ**-2), abs=2e-4)
    assert curve(λ, 0.25, 0.6) == pytest.approx(distortional_curve(1.0, λ**-2), abs=2e-4)


@pytest.mark.parametrize(
    ("id", "mode", "a", "b"), [("local_refit", "LG", 0.2, 0.5), ("distortional_refit", "D", 0.1, 0.7)]
)
def test_a_curves_planted_constants_are_recovered_from_the_columns_of_its_mode(id, mode, a, b):
    specimens, buckling = tables(90, sections=5, perforated=0.2)
    Py, Pcre = buckling["Py_kN"], buckling["Pcre_kN"]
    P, Pcr = (global_curve(Py, Pcre), buckling["Pcrl_kN"]) if mode == "LG" else (Py, buckling["Pcrd_kN"])
    r = (Pcr / P) ** b
    strength = np.where(r < 1 / (2 * a), np.minimum((1 - a * r) * r, 1), 1) * P
    in_mode = (specimens.index % 3 > 0) & ~specimens["perforated"]
    modes = np.where(specimens.index % 3 > 0, mode, "G")
    found = fit(
        SolvedSpecimens(specimens.assign(P_u_kN=np.where(in_mode, strength, 1.0), mode=modes), buckling, Settings())
    ).fits
    r0 = (1 - np.sqrt(1 - 4 * a)) / (2 * a)
    assert list(of(found, id)["value"]) == pytest.approx([a, b, r0 ** (-0.5 / b)], abs=1e-8)
    assert set(of(found, id)["n"]) == {in_mode.sum()}


@pytest.mark.parametrize("a", [-0.1, 0.15, 0.32])
def test_a_curves_constants_and_errors_equal_those_of_scipys_curve_fit(a):
    rng = np.random.default_rng(1)
    λ = rng.uniform(0.3, 3, 200)
    strength = curve(λ, a, 0.6) * rng.lognormal(0, 0.08, 200)
    expected, covariance = optimize.curve_fit(lambda λ, a, b: np.log(curve(λ, a, b)), λ, np.log(strength), (a, 0.6))
    found = fit_curve(λ, strength, (0.25, 0.6))
    assert (found.a, found.b) == pytest.approx(expected, abs=1e-4)
    assert found.std_errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-2)


@pytest.mark.parametrize(
    ("λ", "strength"), [(np.full(30, 1.5), np.full(30, 0.6)), (np.linspace(0.1, 0.4, 30), np.linspace(1.1, 1.0, 30))]
)
def test_columns_at_one_point_or_all_on_the_plateau_determine_no_curve(λ, strength):
    with pytest.raises(FitError):
        fit_curve(λ, strength, (0.15, 0.4))


def test_a_cross_validated_fit_marks_the_columns_outside_the_range_that_its_fold_was_fitted_to(noisy):
    specimens, buckling, fitted = noisy
    terms = pd.DataFrame(FORMS[19].terms(SolvedSpecimens(specimens, buckling, Settings()).arrays).T, columns=TERMS)
    cv = of(fitted.predictions, "yr19_refit_cv")
    for (section, group), rows in specimens.groupby(["section", "group"]).groups.items():
        others = terms[(specimens["section"] == section) & (specimens["group"] != group)]
        outside = (terms.loc[rows] < others.min()) | (terms.loc[rows] > others.max())
        assert list(cv["in_scope"][rows]) == list(~outside.any(axis=1))
        for row, note in cv["note"][rows].dropna().str.extract(r"extrapolated: (\S+) is")[0].dropna().items():
            assert outside.loc[row, note]
    assert 0 < cv["in_scope"].mean() < 1
    assert cv["Pn_kN"].notna().all()
    assert (cv["note"].str.contains("extrapolated", na=False) == ~cv["in_scope"]).all()
    assert of(fitted.predictions, "yr19_refit")["in_scope"].all()


def test_a_curve_marks_a_column_more_slender_than_any_that_it_was_fitted_to():
    specimens, buckling = tables(90, sections=5, perforated=0)
    specimens.loc[0, "P_u_kN"], buckling.loc[0, "Pcrd_kN"] = np.nan, buckling["Py_kN"][0] / 25
    own = of(fit_alone("distortional_refit", specimens.assign(mode="D"), buckling).predictions, "distortional_refit")
    assert list(own.index[~own["in_scope"]]) == [0]
    assert own["note"][0].startswith("extrapolated: λ")


def test_a_scale_that_one_column_sets_is_reported(noisy):
    specimens, buckling, fitted = noisy
    assert not of(fitted.fits, "yr19_refit")["note"].str.contains("sets the scale", na=False).any()
    wild = fit(
        SolvedSpecimens(specimens.assign(P_u_kN=specimens["P_u_kN"] * np.r_[6, np.ones(599)]), buckling, Settings())
    )
    fits, ratio = of(wild.fits, "yr19_refit"), of(wild.predictions, "yr19_refit")["ratio"]
    without = fits["scale"][0] * phi_of_ratios(ratio[1:], R949) / 0.85  # φ is inversely proportional to the scale
    assert (
        fits["note"]
        .str.endswith(f"{ratio[0]:.3g}, sets the scale: without that column it would be {without:.3f}")
        .all()
    )


def test_a_refitted_f1_stays_between_the_least_and_greatest_that_a_fitted_column_needs():
    """F1 is planted to fall with D/t, so that the line through it is negative for the section with the longest lips."""
    specimens, buckling = tables(140, sections=14)
    far = specimens["group"] == "lipped_c 000"
    specimens.loc[far, ["D_mm", "t_mm"]] = 30.0, 0.5
    c = SolvedSpecimens(specimens, buckling, Settings()).arrays
    P = np.min(list(FORMS[19].strengths(c, np.ones(140)).values()), axis=0)
    F1 = np.where(far, 0.8, 1.3 - 0.03 * c.D / c.t)
    specimens["P_u_kN"] = np.where(far, np.nan, F1 * P / 1000)
    fitted = fit_alone("yr19_refit", specimens, buckling)
    fits, own = of(fitted.fits, "yr19_refit").iloc[0], of(fitted.predictions, "yr19_refit")
    assert (fits["F1_least"], fits["F1_greatest"]) == pytest.approx(fits["scale"] * np.sort(F1[~far])[[0, -1]])
    assert list(own["Pn_kN"][far]) == pytest.approx(fits["F1_least"] * P[far] / 1000)
    assert list(own["note"].str.contains("F1 is held at a bound", na=False)) == list(far)
    assert of(fitted.predictions, "yr19_refit_cv")["Pn_kN"].notna().all()


def test_a_data_set_without_elastic_loads_is_not_fitted():
    specimens, buckling = tables(3)
    fitted = fit(SolvedSpecimens(specimens, buckling.iloc[:0], Settings()))
    assert fitted.fits["note"].str.startswith("not fitted").all()
    assert fitted.predictions["Pn_kN"].isna().all()
