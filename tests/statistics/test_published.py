"""The five publications' printed figures, on the bundled data. Expected values are theirs."""

import numpy as np
import pandas as pd
import pytest

from pipelines.ingest.datasets import discover
from pipelines.ingest.reader import ingest
from pipelines.published.checks import published_checks
from pipelines.published.reference import known_errors
from pipelines.settings import Settings
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.inputs import features
from pipelines.stages.phi import calibrate
from pipelines.stages.predictions import predict
from tests.statistics.made_up import one


@pytest.fixture(scope="module")
def bundled():
    return ingest(discover())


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
    predictions = predict(tests, loads, Settings(), ["published_dsm", "s100_07_dsm"])
    return calibrate(tests, loads, features(tests, loads, Settings()), predictions, bundled.datasets, Settings())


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
    for population in ("non_perforated_with_geometry", "non_perforated_without_geometry"):
        cell = one(phi, population=population, **where)
        assert f"{cell['phi']:.2f} for the" in cell["caveat"] and f" {cell['n']} " in cell["caveat"]


def test_nothing_new_disagrees_and_every_recorded_error_is_still_one(checks):
    assert new(checks).empty, new(checks).to_string()
    failed = checks[~checks["passed"]]
    assert set(zip(failed["reference"], failed["quantity"], strict=True)) == set(known_errors())
    assert failed["note"].notna().all() and not checks.duplicated(["reference", "quantity"]).any()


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
    assert len(rows) == count and rows["passed"].all()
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
