"""Weak regions planted in made-up ratios come back, and noise gives none. Figures are recomputed by DuckDB."""

import duckdb
import numpy as np
import pandas as pd
import pytest

from dsmcore.calibration.reliability import BASES, phi_of_ratios
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens
from tests.support.made_up_ratios import caveats, columns, joined, tables
from tests.support.noise import searched
from tests.support.whole_runs import weak_regions

LRFD = BASES["aisi_lrfd"]


def regions_of(made):
    table = weak_regions(SolvedSpecimens(*made[:2], Settings()), *made[2:], caveats(made))
    return table[table["basis"] == "aisi_lrfd"]


def planted(rows, where, *, mean=0.75, scatter=0.07, seed=0):
    noise = np.random.default_rng(seed).standard_normal(len(rows))
    return rows.assign(
        ratio_mine=1.1 * np.where(rows.eval(where), mean * np.exp(scatter * noise), np.exp(0.07 * noise))
    )


@pytest.fixture(scope="module")
def made():
    """Holes of 70 mm are 0.73 of the flat web, and the next are 0.52."""
    rows = planted(columns("sim", 1500, groups=30), "section == 'hat' and hole_width_mm == 70")
    return tables(rows, methods=["mine"])


def test_a_planted_region_is_found_and_its_query_gives_its_figures(made):
    [region] = regions_of(made).to_dict("records")
    assert region["region"] == "HWF > 0.6 and section = hat"
    results = joined(made)
    inside = duckdb.from_df(results[["id", "section", "HWF", "ratio"]]).filter(region["region_sql"]).df()
    assert set(inside["id"]) == set(results.query("section == 'hat' and hole_width_mm == 70")["id"])
    assert (region["n"], region["phi"]) == (len(inside), pytest.approx(phi_of_ratios(inside["ratio"], LRFD)))
    others = results.loc[~results["id"].isin(inside["id"]), "ratio"]
    assert region["phi_elsewhere"] == pytest.approx(phi_of_ratios(others, LRFD))


def test_neither_the_order_of_rows_nor_another_data_set_matters(made):
    both = tables(columns("other", 50).assign(ratio_mine=1.0), made.specimens[::-1], methods=["mine"])
    names = ["region", "n", "phi", "phi_low"]
    pd.testing.assert_frame_equal(regions_of(both)[names], regions_of(made)[names], check_categorical=False)


@pytest.mark.parametrize(
    ("where", "change", "expected"),
    [
        ("ends == 'pinned'", {"mean": 1.0, "scatter": 0.3}, ["ends = pinned"]),
        ("Py_kN > 2.25 * Pcre_kN", {}, ["lambda_c > 1.5"]),
        ("group == 'sim 3'", {}, []),  # one laboratory cannot confirm itself
        ("ends == 'pinned'", {"mean": 0.95}, []),  # worse than the rest, but not short
        ("ends == 'pinned'", {"mean": 3.0, "scatter": 0.4}, []),  # high ratios are not unsafe
    ],
)
def test_what_counts_as_weak(where, change, expected):
    rows = planted(columns("sim", 1200, groups=18), where, **change)
    assert list(regions_of(tables(rows, methods=["mine"]))["region"]) == expected


def test_one_laboratory_is_searched_by_its_cross_sections():
    rows = columns("lab", 300, groups=1)
    rows = planted(rows.assign(B_mm=31.0 + 2 * (np.arange(300) % 20)), "B_mm > 50")
    assert list(regions_of(tables(rows, methods=["mine"]))["region"]) in (["B/t > 25"], ["H/B ≤ 2"])


def test_a_weakness_within_the_limits_is_not_hidden_by_a_worse_one_beyond():
    made = tables(columns("sim", 1500, groups=30), methods=["yr01"])
    rows = made.specimens.set_index("id").loc[made.predictions["id"]]
    within = (rows["section"] != "hat").to_numpy() & (np.arange(1500) % 2 == 0)
    # Beyond the limits, pinned columns are the safer ones, so that over all columns the ends make no difference.
    mean = np.where(within == (rows["ends"] == "pinned").to_numpy(), 0.8, 1.15)
    mean[(rows["section"] == "hat").to_numpy()] = 0.4
    made.predictions["ratio"], made.predictions["in_scope"] = (
        mean * np.random.default_rng(0).lognormal(0, 0.05, 1500),
        within,
    )
    found = regions_of(made).set_index("region")
    assert list(found.index) == ["section = hat", "ends = pinned and limits = within"]
    assert found["n_in_scope"].tolist() == [0, (within & (rows["ends"] == "pinned")).sum()]


def test_under_a_twentieth_of_200_data_sets_without_a_region_get_one():
    assert sum(bool(searched(seed, rows=440, groups=14)[0]) for seed in range(200)) < 10


@pytest.mark.parametrize("mode", ["l", "d"])
def test_a_region_of_local_or_distortional_slenderness_is_found(mode):
    rows = columns("sim", 600, groups=30)
    slenderness = tables(rows, methods=["yr01"]).features[f"lambda_{mode}"]
    made = tables(planted(rows.assign(slender=slenderness > 1), "slender"), methods=["mine"])
    assert regions_of(made)["region"].iloc[0] == f"lambda_{mode} > 1"
