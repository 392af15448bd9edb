"""The words in cells: modes, sections and labels."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsmcore.sections.templates import TEMPLATES
from pipelines.errors import UserError
from pipelines.fields.categories import SECTIONS, mode_of
from tests.support.tables.saved import warnings

BARE = dict.fromkeys(["H_mm", "B_mm", "D_mm", "t_mm", "L_mm", "ends", "fy_MPa"], "")
LOADS = BARE | {"Py_kN": 180, "Pcrl_kN": 120, "Pcrd_kN": 140, "Pcre_kN": 600}
PARTS = {
    "L": ["L", "LB", "Local", "local buckling"],
    "D": ["D", "DB", "Dist.", "Distortional"],
    "G": ["G", "F", "T", "FT", "TF", "FTB", "Flexural-torsional buckling", "overall"],
}
GROSS_LOADS = {"Py_kN": 120, "Pcrl_kN": 90, "Pcrd_kN": 100, "Pcre_kN": 250}

GEOMETRY = ["H_mm", "B_mm", "D_mm", "t_mm"]


@given(st.data(), st.permutations("LDG"), st.integers(1, 3), st.sampled_from(["+", " + ", "/", "-", ", ", " and "]))
def test_a_mode_is_read_in_any_order_and_spelling(data, order, count, joint):
    text = joint.join(data.draw(st.sampled_from(PARTS[part])) for part in order[:count])
    assert mode_of(text) == "".join(part for part in "LDG" if part in order[:count])


def test_an_unknown_mode_keeps_its_row(files):
    read = files.rows({"mode": "Yielding"}, {"mode": "L?"}, {"mode": "L+D (D)"}, {"mode": "end crushing"})
    assert read.specimens["mode"].fillna("").tolist() == ["", "", "LD", ""]
    assert len(warnings(read)) == 3


@pytest.mark.parametrize(
    ("change", "field", "word"),
    [
        ({"section": "track", "D_mm": ""}, "section", "plain_c"),
        ({"D_mm": 0}, "section", "plain_c"),
        ({"section": "Z"}, "section", "lipped_z"),
        ({"section": "channel", "D_mm": "-"}, "section", "plain_c"),
        *(({"ends": ends}, "ends", "fixed") for ends in ("C-C", "F-F", "Fixed ends")),
        *(({"ends": ends}, "ends", "pinned") for ends in ("S-S", "Pin", "P-P", "hinged")),
        ({"ends": "F-P"}, "ends", "pinned_fixed"),
    ],
)
def test_other_words(files, change, field, word):
    assert files.rows(change).specimens[field][0] == word


def test_a_channel_with_no_column_for_its_lip_is_not_taken_for_a_plain_one(files):
    with pytest.raises(UserError, match="whether it is a plain_c or a lipped_c"):
        files.rows({"section": "C"}, without=["D_mm"])


def test_a_column_of_designations_gives_way_to_the_section_that_is_set(files):
    with pytest.raises(UserError, match="--set section="):
        files.rows({"section": "C15015"})
    assert files.rows({"section": "C15015"}, values=["section=lipped_c"]).specimens["section"][0] == "lipped_c"


@pytest.mark.parametrize(
    ("label", "stored"),
    [("../../x", "x"), ("<b>'a'</b>", "b_a_b"), ("=1+1", "user_1_1"), ("ALL", "user_all"), ("NUL", "user_nul")],
)
def test_a_section_label_is_harmless_as_a_folder_and_as_text(files, label, stored):
    assert files.rows(BARE | {"section": label, "ratio_a": 1}).specimens["section"][0] == stored


def test_a_label_that_may_be_a_slip_is_warned_of_and_labels_are_few(files):
    assert "If it is a lipped_c" in warnings(files.rows(LOADS | {"section": "liped c"}))[0]
    with pytest.raises(UserError, match="names 51 kinds of section"):
        files.rows(*(LOADS | {"section": f"S{k}"} for k in range(51)))


def test_every_template_can_be_named():
    assert set(SECTIONS.values()) == {*TEMPLATES, "custom"}


def test_labels_that_differ_stay_apart_or_get_a_warning(files):
    read = files.rows(
        *(GROSS_LOADS | {"section": name} for name in ("Sigma", "Sigma +", "C+", "C-", "S", "S'")), without=GEOMETRY
    )
    assert read.specimens["section"].tolist() == ["sigma", "sigma_plus", "c_plus", "c_minus", "s", "s"]
    assert ["are taken as one section" in text for text in warnings(read)] == [True]


def test_a_sigma_is_a_template_an_outline_or_a_label(files):
    sizes = {"stiffener_width_mm": 60, "stiffener_depth_mm": 15, "stiffener_transition_mm": 15}
    points = dict.fromkeys(GEOMETRY[:3], "") | {"outline_mm": "50 0; 0 0; 0 40; 15 55; 15 95; 0 110; 0 150; 50 150"}
    read = files.rows(*({"section": "Sigma"} | row for row in (sizes, points, GROSS_LOADS | {"D_return_mm": 9})))
    found = read.specimens[["section", "section_label", "has_geometry"]].to_numpy().tolist()
    assert found == [["sigma", "Sigma", True], ["custom", "Sigma", True], ["sigma", "Sigma", False]]
