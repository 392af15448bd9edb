"""Summaries, headings and notes among the rows, and values that are filled down."""

import pytest

from pipelines.errors import UserError
from tests.support.input_files import GOOD
from tests.support.tables.saved import said, warnings

BLANK = dict.fromkeys(GOOD, "")
BARE = dict.fromkeys(["H_mm", "B_mm", "D_mm", "t_mm", "L_mm", "ends", "fy_MPa"], "")
HEADER = "id,H_mm,B_mm,D_mm,t_mm,L_mm,fy_MPa,P_u_kN\n"
ROW = "{},150,65,15,1.5,1200,350,{}\n".format
BOTH = ["section=lipped_c", "ends=fixed"]


@pytest.mark.parametrize("where", ["id", "source"])
def test_summaries_do_not_count(files, where):
    labels = ["Mean (Pm)", "C.o.V.", "Max", "Resistance factor, φ", "β", "Our own statistic"]
    footer = [BLANK | {where: label, "ratio_mine": 0.9} for label in labels]
    read = files.rows(
        {"ratio_mine": 1.0}, {"ratio_mine": 1.1}, *footer, without=["section"], values=["section=lipped_c"]
    )
    assert read.specimens["ratio_mine"].tolist() == [1.0, 1.1]
    assert read.rejects["reason"].str.endswith(": a summary of the rows above, not a specimen.").tolist() == [True] * 6


def test_nor_does_a_mean_of_every_column_or_a_summary_of_ratios_alone(files):
    assert files.rows({}, {"id": "Average"}, {"id": "SD"}, {}).specimens["id"].tolist() == ["C1", "C4"]
    table = "id,section,ratio_a\nN,hat,1.1\nb,hat,1.2\nMean,hat,1.15\nMin,hat,1.1\n"
    assert files.read(table).specimens["id"].tolist() == ["N", "b"]


def test_specimens_with_such_names_count(files):
    read = files.rows(*({"id": name} for name in ("N", "SD", "Max-1", "PM-2", "Total 3", "COV600")))
    assert read.rejects.empty
    assert not warnings(read)


@pytest.mark.parametrize("last", [{"id": ""}, {"id": "C1-avg"}, BARE | {"id": "Gesamt", "P_u_kN": "", "ratio_a": 1}])
def test_a_row_that_may_be_a_summary_is_warned_of(files, last):
    (warning,) = warnings(files.rows({}, {}, {}, last))
    assert "row 5" in warning
    assert "counts as a specimen" in warning


def test_headings_notes_and_footnote_marks(files):
    read = files.rows(BLANK | {"id": "Stub columns"}, {"P_u_kN": "88.5*"}, BLANK | {"id": "* failed at a weld"})
    assert read.rejects["reason"].str.contains("a heading or a note").tolist() == [True, True]
    assert read.specimens["P_u_kN"].tolist() == [88.5]
    assert "footnote" in warnings(read)[0]


def test_a_source_that_is_named_once_holds_for_the_rows_below(files):
    read = files.rows(*({"source": name} for name in ("Li", "", "", "Ng", "")))
    assert read.specimens["group"].tolist() == ["Li", "Li", "Li", "Ng", "Ng"]
    assert any("3 rows (3, 4, 6): no source, so the one that is named above" in s for s in said(read, "assumed"))
    assert files.rows(*({"source": name} for name in ("Li", "Li", ""))).specimens["group"][2] == "lab"


def test_ditto_marks_and_a_yield_stress_for_each_series(files):
    read = files.rows({}, {"fy_MPa": "", "t_mm": '"'}, {"fy_MPa": ""}, {"fy_MPa": 450}, {"fy_MPa": ""})
    assert read.specimens["fy_MPa"].tolist() == [350, 350, 350, 450, 450]
    assert set(read.specimens["t_mm"]) == {1.5}
    assert "no fy, so the one that is named above" in warnings(read)[0]


def test_headings_give_the_ends_and_the_section_of_their_groups(files):
    table = f"{HEADER}Lipped channels\nPin-ended\n{ROW('a', 70)}{ROW('b', 71)}Fixed-ended lipped zeds\n{ROW('c', 90)}"
    read = files.read(table + f"Series 3\n{ROW('d', 91)}")
    expected = [["lipped_c", "pinned"], ["lipped_c", "pinned"], ["lipped_z", "fixed"]]
    assert read.specimens[["section", "ends"]].to_numpy().tolist() == expected
    assert "d" in read.rejects["id"].tolist()
    read = files.read(table, values=["ends=fixed"])
    assert set(read.specimens["ends"]) == {"fixed"}
    assert "2 rows (4, 5): the heading above" in warnings(read)[0]


def test_a_heading_about_one_axis_is_not_taken_for_both(files):
    read = files.read(f"{HEADER}Pinned about the minor axis\n{ROW('a', 70)}", values=BOTH[:1])
    assert read.specimens["ends"][0] == "weak_axis_pinned"
    with pytest.raises(UserError, match="no column for ends"):
        files.read(f"{HEADER}Pin-ended, weak-axis bending\n{ROW('a', 70)}", values=BOTH[:1])


def test_repeated_tests_are_filled_down_on_request_alone(files):
    table = f"{HEADER}{ROW('a1', 90)}a2,,,,,,,91\nb1,140,60,14,2,900,360,120\nb2,,,,,1500,,110\nMean,,,,,,,100\n"
    read = files.read(table, values=BOTH)
    assert len(read.specimens) == 2
    assert "--set fill_down=H,B,D,t,L,fy" in warnings(read)[0]
    assert "columns 'H_mm', 'B_mm', 't_mm', 'D_mm', 'L_mm', 'fy_MPa', no value" in read.rejects["reason"][0]
    read = files.read(table, values=[*BOTH, "fill_down=H,B,D,t,L,fy"])
    assert read.specimens[["H_mm", "L_mm"]].to_numpy().tolist() == [[150, 1200], [150, 1200], [140, 900], [140, 1500]]
    assert not warnings(read)
