"""A user's own loads, strengths and ratios."""

import pytest

from tests.support.tables.saved import said, warnings

BARE = dict.fromkeys(["H_mm", "B_mm", "D_mm", "t_mm", "L_mm", "ends", "fy_MPa"], "")
LOADS = BARE | {"Py_kN": 180, "Pcrl_kN": 120, "Pcrd_kN": 140, "Pcre_kN": 600}


def test_own_loads_need_no_geometry_and_take_any_section(files):
    read = files.rows(LOADS | {"section": "Sigma 200"}, LOADS, LOADS | {"Pcrd_kN": ""}, LOADS | {"Pyn_kN": 150}, {})
    table = read.specimens
    assert table["section"].tolist() == ["sigma_200", "lipped_c", "lipped_c", "lipped_c"]
    assert (table["has_loads"].tolist(), table["has_geometry"].tolist()) == ([True] * 3 + [False], [False] * 3 + [True])
    assert table["perforated"].tolist() == [False, False, True, False]
    assert read.rejects["field"].tolist() == ["Pcrd_kN"]


def test_a_load_in_another_unit_is_warned_of_without_geometry_too(files):
    assert "Pcrl is 667 times Py" in warnings(files.rows(LOADS | {"Pcrl_kN": 120_000}))[0]
    assert "P_u is 500 times" in warnings(files.rows(LOADS | {"P_u_kN": 90_000}))[0]


def test_an_own_strength_is_calibrated_as_its_ratio(files):
    read = files.rows({"Pn_mine (N)": 75_000}, BARE | {"section": "sigma", "Pn_mine (N)": 91_000}, {})
    assert read.specimens["ratio_mine"].dropna().tolist() == pytest.approx([1.2, 1.0])
    assert any("is read as Pn of the method mine" in text for text in said(read, "note"))


def test_an_own_column_keeps_its_id_over_a_newer_method_but_not_over_one_of_the_first_release(files):
    read = files.rows({"Pn_yr19_general_kN": 60, "ratio_en1993_1_3": 1.1, "Pn_mh16_1 (kN)": 45, "ratio_yr19": 1.2})
    ratios = {"ratio_yr19_general": 1.5, "ratio_en1993_1_3": 1.1, "ratio_mh16_1": 2, "ratio_user_yr19": 1.2}
    assert read.specimens.filter(regex="^ratio_").iloc[0].to_dict() == ratios
    assert any("takes the place of our method yr19_general" in text for text in said(read, "assumed"))


@pytest.mark.parametrize(
    ("given_name", "method"),
    [("../Müller's", "muller_s"), ("2016", "user_2016"), ("YR01", "user_yr01"), ("my_refit", "user_myrefit")],
)
def test_a_ratio_column_becomes_a_method_beside_ours(files, given_name, method):
    read = files.rows({f"ratio_{given_name}": 1.1})
    assert read.specimens[f"ratio_{method}"][0] == 1.1
    assert read.notices.set_index("topic").loc["own_method", "message"].endswith(f"the method {method}.")
