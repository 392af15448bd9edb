"""Warnings of unused headers, and the flags that a refusal suggests."""

import re
import shlex

import pytest

from pipelines.errors import UserError
from tests.support.tables.saved import csv_of, said, warnings, xlsx

NAMES = ["id", "section", "H_mm", "B_mm", "D_mm", "t_mm", "L_mm", "ends", "fy_MPa", "P_u_kN", "mode"]
ROWS = [
    ["a", "lipped_c", 150, 65, 15, 1.5, 1200, "fixed", 350, 90, "L"],
    ["b", "lipped_c", 140, 60, 14, 1.2, 1500, "fixed", 360, 60, "D"],
]
SYMBOLS = ["H", "B", "D", "t", "L"]


def warning_notices(read):
    return read.notices[read.notices["level"] == "warning"]


HOLE = {"hole_shape": "circular", "hole_width_mm": 20}


@pytest.mark.parametrize(
    ("header", "cell", "what"),
    [
        ("Le (mm)", 1300, "an effective length,"),
        ("Lx", 1300, "an effective length,"),
        ("K", 0.7, "an effective length factor"),
        ("Ky", 0.7, "an effective length factor"),
        ("e (mm)", 5, "the eccentricity"),
        ("e_x [in]", 0.2, "the eccentricity"),
        ("dh (mm)", 30, "the width of a hole"),
        ("Lh (mm)", 30, "the length of a hole"),
        ("No. of holes", 3, "a count of holes"),
        ("dh/h", 0.3, "about holes"),
        ("Web opening", "yes", "about holes"),
        ("Bracing", "mid-height", "about bracing"),
        ("theta (deg)", 50, "the angle of the lips"),
        ("Corner radius (mm)", 3, "a corner radius"),
        ("T (°C)", 600, "a temperature"),
        ("Mx (kNm)", 2, "a bending moment"),
    ],
)
def test_an_unused_header_that_may_change_the_answer_is_warned_of_until_it_is_declared(files, header, cell, what):
    (warning,) = warnings(files.rows({header: cell}))
    assert f"{header!r} is not used. If it is {what}" in warning
    assert not warnings(files.rows({header: cell}, aliases=[f"{header}=unused"]))


@pytest.mark.parametrize(
    "harmless",
    [
        {"e (mm)": 0},
        {"A (mm2)": 440},
        {"Radius of gyration (mm)": 24},
        {"Notes": "retest"},
        {"fu (MPa)": 450},
        {"E (%)": 20},
    ],
)
def test_other_unused_headers_are_not(files, harmless):
    assert not warnings(files.rows(harmless))


def test_a_hint_fits_the_kind_of_quantity(files):
    assert "hole_width_mm" not in warnings(files.rows({"No. of holes": 3}))[0]


def test_unknown_headers_are_named_and_the_flags_of_a_refusal_cure_it(files, check):
    names = ["mark", "hh_mm", "breadth (mm)", "edge (mm)", "t_design_mm", "span (mm)", "fyy (MPa)"]
    path = files.save(csv_of([["Pin-ended lipped channels"], names, *([row[0], *row[2:7], row[8]] for row in ROWS)]))
    flags = []
    for _ in range(2):
        code, _, err = check(path, *flags)
        assert code == 1
        assert "'mark'" in err
        flags += shlex.split(re.search("flags such as: (.*)", err)[1])
    code, out, _ = check(path, *flags)
    assert (code, out.splitlines()[0]) == (0, "lab: 2 rows read, 2 used, 0 rejected.")
    assert "ends=pinned" in flags
    assert "edge (mm)=D" in flags


def test_one_refusal_lists_every_fault_of_the_headers(files):
    with pytest.raises(UserError, match=r"(?s)--alias H=H_mm.*--alias B=B_mm.*no column for section, ends"):
        files.read(csv_of([[*SYMBOLS, "fy_MPa"], [150, 65, 15, 1.5, 1200, 350]]))


def test_a_journals_table_is_read_with_two_flags_and_one_question(files):
    names = [
        "Specimen",
        "h (mm)",
        "bf (mm)",
        "lip (mm)",
        "thickness (mm)",
        "Le (mm)",
        "fy,0.2 (MPa)",
        "Pexp (kN)",
        "Mode",
    ]
    table = [["Table 3"], [], names, *([row[0], *row[2:7], *row[8:]] for row in ROWS), ["Mean", *[""] * 6, 75]]
    book = xlsx({"Tests": table, "Coupons": [["Coupon", "t (mm)", "E (GPa)", "fy (MPa)"], ["F1", 1.5, 205, 365]]})
    read = files.read(book, "lab.xlsx", values=["section=lipped_c", "ends=fixed"])
    assert read.specimens[NAMES].to_numpy().tolist() == ROWS
    (question,) = warnings(read)
    assert "is 'Le (mm)' the length between the ends?" in question
    assert not warnings(files.read(book, "lab.xlsx", values=["section=lipped_c", "ends=fixed"], aliases=["Le=L"]))


def test_any_unused_size_is_warned_of_but_for_those_that_a_test_measures(files):
    measured = {"Shortening (mm)": 2, "Lcrd (mm)": 500, "ry (mm)": 24, "Imperfection (mm)": 0.4}
    (warning,) = warnings(files.rows({"Lochweite [mm]": 30, "S1 (deg)": 82} | measured))
    assert "sizes that are not used: 'Lochweite [mm]', 'S1 (deg)'." in warning


@pytest.mark.parametrize(
    ("header", "without"), [("Murtokuorma [kN]", ["P_u_kN"]), ("Max load (ton)", ["P_u_kN"]), ("Test (kN)", [])]
)
def test_a_force_that_may_be_the_failure_load_is_warned_of(files, header, without):
    (warning,) = warnings(files.rows({header: 80, "Pcr (kN)": 50}, without=without))
    assert f"{header!r} is not used. If it is the failure load" in warning


def test_a_refusal_offers_columns_by_their_symbol_in_any_language(files):
    with pytest.raises(UserError, match=r'--alias "Paksuus t \(mm\)=t" --alias HEADER=L'):
        files.rows({"Paksuus t (mm)": 1.5, "Pituus (mm)": 900}, without=["t_mm", "L_mm"])


def test_advice_keeps_the_unit_of_the_column(files):
    assert "name it hole_width_in," in warnings(files.rows({"dh (in)": 1.5}))[0]
    assert "failure load" not in warnings(files.rows({"Holes n": 3}, without=["P_u_kN"]))[0]
    with pytest.raises(UserError, match="=L_UNIT"):
        files.rows({"L (yd)": 1}, without=["L_mm"])


@pytest.mark.parametrize(("header", "meant"), [("hole_widht_mm", "hole_width_mm"), ("R mean2 (mm)", "R_mm")])
def test_an_unknown_header_that_resembles_an_absent_field_is_warned_of(files, header, meant):
    (warning,) = warning_notices(files.rows({header: 3})).itertuples()
    assert f"name it {meant}" in warning.message


def test_strengths_and_ratios_under_other_headers_get_a_hint_and_other_ratios_are_no_methods(files):
    read = files.rows({"P_DSM (kN)": 80, "Pexp/P_DSM": 1.1, "Ratio H/t": 100, "Ratio PFEA/Pexp": 0.98})
    notes = " ".join(said(read, "note"))
    assert '"P_DSM (kN)=Pn_dsm"' in notes
    assert "Pexp/P_DSM=ratio_dsm" in notes
    assert not any(name.startswith("ratio_") for name in read.specimens)


@pytest.mark.parametrize("header", ["n", "Holes per column (no.)"])
def test_a_count_that_is_not_read_is_warned_of_beside_a_spacing(files, header):
    (warning,) = warnings(files.rows(HOLE | {"hole_spacing_mm": 300, header: 2}))
    assert f"{header!r} is not used" in warning


@pytest.mark.parametrize(
    ("header", "fix"),
    [
        ("An/Ag", "Pyn"),
        ("Net area (mm2)", "Pyn"),
        ("A_net_mm2", "Pyn"),
        ("Holes across web", "holes_across"),
        ("Rows of holes", "holes_across"),
        ("Transverse pitch (mm)", "hole_gauge"),
    ],
)
def test_an_unused_column_about_the_net_section_gets_its_fix(files, header, fix):
    assert [fix in text for text in warnings(files.rows({header: 2}))] == [True]


@pytest.mark.parametrize(("word", "kind"), [("Flat", "flat"), ("Centreline", "centreline")])
def test_widths_that_are_not_outer_ones_are_never_taken_so_quietly(files, word, kind):
    widths = {f"{word} {wall} (mm)": size for wall, size in (("web", 140), ("flange", 55), ("lip", 10))}
    text = files.text(widths | {"R_mm": 5}, without=["H_mm", "B_mm", "D_mm"])
    with pytest.raises(UserError, match=f'=D" --set dimensions={kind}'):
        files.read(text)
    aliases = [f"{header}={field}" for header, field in zip(widths, "HBD", strict=True)]
    assert [f"--set dimensions={kind}" in text for text in warnings(files.read(text, aliases=aliases))] == [True]
    assert not warnings(files.read(text, aliases=aliases, values=[f"dimensions={kind}"]))


@pytest.mark.parametrize("header", ["Inside thickness (mm)", "Gauge", "Temp", "Coating thickness (mm)"])
def test_a_column_that_would_give_a_wrong_thickness_is_not_suggested(files, header):
    with pytest.raises(UserError) as error:
        files.rows({header: 16}, without=["t_mm"])
    assert header not in str(error.value).partition("Headers not known")[0]


@pytest.mark.parametrize("header", ["test_to_predicted_ratio", "Ptest/Pdsm", "Ratio of test to EC3"])
def test_a_table_of_ratios_is_told_to_name_them_so(files, header):
    text = csv_of([["id", "section", header], ["a", "lipped_c", 1.04], ["b", "lipped_c", 0.97]])
    try:
        read = files.read(text)
    except UserError as error:
        read = files.read(text, aliases=[re.search(r'--alias "?(.*=ratio_\w+)', str(error))[1]])
    assert read.specimens.filter(regex="^ratio_").squeeze().tolist() == [1.04, 0.97]
