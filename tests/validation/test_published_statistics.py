"""The five publications' printed figures, on the bundled data. Expected values are theirs."""

import numpy as np
import pandas as pd
import pytest

from dsmcore.methods.curves import global_curve, local_curve
from pipelines.bundled import known_errors
from pipelines.ingest.datasets.discovery import discover
from pipelines.ingest.reader import ingest
from pipelines.published.check import KIP
from pipelines.published.table import PUBLICATIONS, published_checks
from pipelines.settings import Settings
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.features import SolvedSpecimens, features
from pipelines.stages.phi import calibrate
from pipelines.stages.predictions import predict
from tests.support.made_up_ratios import one

pytestmark = pytest.mark.xdist_group("published")


@pytest.fixture(scope="module")
def bundled():
    return ingest([dataset for dataset in discover() if dataset.name in PUBLICATIONS])


@pytest.fixture(scope="module")
def buckling(bundled):
    # Not the default load, which the pipeline's tests run with: the checks must not depend on it.
    return elastic_loads(bundled.specimens, distortional_load="signature")


@pytest.fixture(scope="module")
def checks(bundled, buckling):
    return published_checks(bundled.specimens, buckling, bundled.datasets)


@pytest.fixture(scope="module")
def phi(bundled, buckling):
    tests, loads = (table[table["dataset"] == "ganesan_moen"] for table in (bundled.specimens, buckling))
    predictions = predict(SolvedSpecimens(tests, loads, Settings()), ["published_dsm", "s100_07_dsm"])
    return calibrate(
        SolvedSpecimens(tests, loads, Settings()),
        features(SolvedSpecimens(tests, loads, Settings())),
        predictions,
        bundled.datasets,
    )


def new(checks):
    return checks[~checks["passed"] & ~checks["known_error"]]


@pytest.fixture
def landesmann(bundled, buckling):
    """The checks of a run that holds only Landesmann and Camotim's data set, after an edit."""

    def run(edit):
        rows, loads, datasets = (
            table[table["dataset"] == "landesmann_camotim"] for table in (bundled.specimens, buckling, bundled.datasets)
        )
        return published_checks(edit(rows.copy()), loads, datasets)

    return run


@pytest.mark.parametrize(
    ("section", "n", "printed"),
    [
        ("plain_c", 49, 0.88),
        ("plain_z", 13, 1.02),
        ("lipped_z", 72, 0.81),
        ("hat", 11, 1.13),
        ("all_but_angles", 439, 0.87),
    ],
)
def test_the_table_phi_holds_rp10_5_table_5(phi, section, n, printed):
    where = {"population": "non_perforated", "mode": "all", "method": "published_dsm", "basis": "rp10_5_lrfd"}
    cell = one(phi, dataset="ganesan_moen", section=section, **where)
    assert (cell["n"], cell["phi"]) == (n, pytest.approx(printed, abs=0.012))


def test_the_caveat_on_rp10_5_is_everywhere_and_its_figures_are_true(phi):
    assert set(phi["dataset"]) == {"ganesan_moen", "all_tests"}
    assert phi["caveat"].str.contains("favourable sample").fillna(False).all()
    where = {"dataset": "ganesan_moen", "section": "all_but_angles", "method": "published_dsm", "basis": "rp10_5_lrfd"}
    for population, which in (("non_perforated_with_geometry", "the"), ("non_perforated", "all")):
        cell = one(phi, population=population, **where)
        assert f"{cell['phi']:.2f} for {which} {cell['n']}" in cell["caveat"]


@pytest.mark.regression
def test_nothing_new_disagrees_and_every_recorded_error_is_still_one(checks):
    assert new(checks).empty, new(checks).to_string()
    failed = checks[~checks["passed"]]
    assert set(zip(failed["reference"], failed["quantity"], strict=True)) == set(known_errors())
    assert failed["note"].notna().all()
    assert not checks.duplicated(["reference", "quantity"]).any()


@pytest.mark.parametrize(
    ("reference", "quantity", "count", "within"),
    [
        ("R949", "phi", 1610, 0.0015),
        (r"RP10-5 Table (?:[2-59]|1[023])$", "", 230, 0.02),  # 0.01 but for the rows split by limits, as below
        (r"RP10-5 Table (?:[2-59]|1[023])$", r"^[^,]*:", 200, 0.01),
        ("Dinis", ": phi", 12, 0.006),
        ("Landesmann", ": (?:mean|SD)", 20, 0.01),
    ],
)
def test_the_main_figures_come_back(checks, reference, quantity, count, within):
    rows = checks[checks["reference"].str.match(reference) & checks["quantity"].str.contains(quantity)]
    assert len(rows) == count
    assert rows["passed"].all()
    assert np.abs(rows["computed"] - rows["published"]).max() <= within


def test_changed_results_are_a_new_disagreement(landesmann):
    blocked = new(landesmann(lambda rows: rows.assign(P_u_kN=1.1 * rows["P_u_kN"])))
    assert "codified, fixed: mean" in set(blocked["quantity"])
    assert blocked["note"].str.contains("another name").all()


def test_a_known_error_that_grows_is_new(landesmann):
    def edit(rows):
        rows.loc[rows["id"] == "R75_fixed_fy550", "pub_Pcre_over_Pcrd"] /= 2
        return rows

    assert set(new(landesmann(edit))["quantity"]) == {"R75_fixed_fy550: Pne_kN", "R75_fixed_fy550: Pnle_kN"}


def test_a_figure_that_cannot_be_computed_fails(landesmann):
    assert len(new(landesmann(lambda rows: rows.assign(P_u_kN=np.nan)))) == 40


def test_added_and_reordered_rows_change_nothing_and_absent_data_sets_are_left_out(landesmann, checks):
    found = landesmann(lambda rows: pd.concat([rows[::-1], rows[:9].assign(id=list("abcdefghi"), P_u_kN=1.0)]))
    expected = checks[checks["reference"].str.match("Landesmann|R949")].reset_index(drop=True)
    pd.testing.assert_frame_equal(found, expected)


@pytest.mark.parametrize(
    "edit",
    [
        lambda rows: rows[1:],
        lambda rows: rows.assign(id="own " + rows["id"]),
        lambda rows: rows.drop(columns="pub_Py_kN"),
    ],
)
def test_a_data_set_that_only_shares_the_name_is_left_out_with_a_warning(landesmann, caplog, edit):
    assert landesmann(edit)["reference"].str.startswith("R949").all()
    assert "landesmann_camotim is not the published data set" in caplog.text


def test_table_a5_is_checked_by_programme_but_not_by_the_loads_that_gave_the_thickness(checks, bundled, buckling):
    tests = bundled.specimens.merge(buckling, on=["dataset", "id"]).query("source == 'Young and Hancock 2003'")
    free = tests[tests["t_recovered_from"] != "Pcrl"]
    row = one(checks, quantity="Young and Hancock 2003, lipped_c: median Pcrl, ours over printed")
    assert row["computed"] == pytest.approx((free["Pcrl_kN"] / KIP / free["pub_Pcrl_kip"]).median())
    assert f" of {len(free)} tests" in row["note"]
    assert len(free) < len(tests)
    medians = checks.loc[checks["quantity"].str.startswith("Dat 1980, lipped_c: median"), "quantity"]
    assert list(medians.str.split().str[4]) == ["Pcre,", "Pcrd,", "Ae,", "s100_07_dsm", "s100_07_ewm"]
    assert checks["quantity"].str.endswith("ratio with PL/1000").sum() == 37


def test_an_error_in_our_loads_is_a_new_disagreement_with_table_a5(bundled, buckling):
    wrong = buckling.assign(Pcrd_raised_kN=1.1 * buckling["Pcrd_raised_kN"])
    blocked = new(published_checks(bundled.specimens, wrong, bundled.datasets.query("dataset == 'ganesan_moen'")))
    assert "Dat 1980, lipped_c: median Pcrd, ours over printed" in set(blocked["quantity"])


@pytest.mark.parametrize(("row", "slenderness"), [(650, 1.54), (651, 1.55), (662, 1.89)])
def test_three_angles_dsm_ratios_follow_the_slenderness_of_table_8(bundled, buckling, row, slenderness):
    """The cause on record for LO24041, LO24071 and Wilhoite's test 1."""
    test = one(bundled.specimens.merge(buckling, on=["dataset", "id"]).dropna(subset="pub_row"), pub_row=row)
    Pn = local_curve(global_curve(test["Py_kN"], test["Py_kN"] / slenderness**2), KIP * test["pub_Pcrl_kip"])
    assert test["P_u_kN"] / Pn == pytest.approx(test["pub_ratio_dsm"], rel=0.02)


def test_moldovans_plain_channels_follow_from_a_smaller_section(bundled):
    """The cause on record. Two factors, fitted to P6-1's two printed loads, also return its printed effective area."""
    test = bundled.specimens.query("id == 'P6-1'").reset_index(drop=True)
    test[["H_mm", "B_mm", "B2_mm"]] *= 0.960
    test["t_mm"] *= 0.986
    loads = elastic_loads(test)
    for name in ("Pcrl", "Pcre"):
        assert loads[f"{name}_kN"][0] / KIP == pytest.approx(test[f"pub_{name}_kip"][0], rel=0.01)
    Ae = features(SolvedSpecimens(test, loads, Settings()))["Ae_over_A"][0] * loads["A_mm2"][0] / 25.4**2
    assert Ae == pytest.approx(test["pub_Ae_in2"][0], rel=0.02)


@pytest.mark.parametrize(
    ("quantity", "count", "share"), [(r"C7_L[56]: fcr", 2, 0.01), (r"356x406x(?:634|551).*bs5950", 8, 0.005)]
)
def test_dinis_corrected_lengths_and_juings_curve_d_return_the_printed_figures(checks, quantity, count, share):
    rows = checks[checks["quantity"].str.match(quantity)]
    assert len(rows) == count
    assert list(rows["computed"]) == pytest.approx(list(rows["published"]), rel=share)
