"""Headers of several rows, and cells that hold several sizes."""

import pytest

from pipelines.errors import UserError
from tests.support.tables.saved import csv_of, warnings, xlsx

NAMES = ["id", "section", "H_mm", "B_mm", "D_mm", "t_mm", "L_mm", "ends", "fy_MPa", "P_u_kN", "mode"]
ROWS = [
    ["a", "lipped_c", 150, 65, 15, 1.5, 1200, "fixed", 350, 90, "L"],
    ["b", "lipped_c", 140, 60, 14, 1.2, 1500, "fixed", 360, 60, "D"],
]
SYMBOLS = ["H", "B", "D", "t", "L"]


def as_given(read):
    assert read.rejects.empty
    return read.specimens[NAMES].to_numpy().tolist()


THREE_ROWS = [
    ["Specimen", "Section", "Web", "Flange", "Lip", "Thickness", "Length", "Ends", "Yield stress", "Test load", "Mode"],
    ["", "", "D", "B", "L", "t", "L", "", "fy", "Pexp", ""],
    ["", "", *["(mm)"] * 5, "", "(MPa)", "(kN)", ""],
]
GROUPED = [
    ["Specimen", "Section", "Measured dimensions (mm)", "", "", "", "", "Ends", "fy (MPa)", "Test results", ""],
    ["", "", *SYMBOLS, "", "", "Pexp (kN)", "Mode"],
]
BOTH = ["section=lipped_c", "ends=fixed"]

HEADER = ["id", "H (mm)", "B (mm)", "D (mm)", "t (mm)", "L (mm)", "fy (MPa)", "Pu (kN)"]

PRINTED_ROWS = [HEADER, ["C1", 150, 65, 15, 1.5, 1200, 350, 90], ["C2", 150, 65, 15, 2, 1200, 350, 140]]


@pytest.mark.parametrize(("header", "merges"), [(THREE_ROWS, ["A1:A3"]), (GROUPED, ["A1:A2", "C1:G1", "J1:K1"])])
def test_a_header_of_several_rows_is_one(files, header, merges):
    for content in (xlsx({"Tests": [*header, *ROWS]}, merges), csv_of([["Table 2. Results"], *header, *ROWS])):
        read = files.read(content)
        assert as_given(read) == ROWS
        assert not warnings(read)


def test_a_group_tells_equal_symbols_apart(files):
    groups = [*[""] * 9, "Test", "", "FE", "", "Hole", ""]
    names = [*NAMES[:9], "Pu (kN)", "Mode", "Pu (kN)", "Mode", "width (mm)", "length (mm)"]
    read = files.read(csv_of([groups, names, *([*row, 1, "G", 20, 40] for row in ROWS)]), values=["hole_shape=slotted"])
    assert as_given(read) == ROWS
    assert read.specimens["hole_length_mm"].tolist() == [40, 40]


def test_a_row_above_a_whole_header_changes_nothing(files):
    assert as_given(files.read(csv_of([["Column", *[""] * 8, "FE results", ""], NAMES, *ROWS]))) == ROWS


def test_a_header_that_runs_on_into_the_row_of_units(files):
    rows = [[*HEADER, "Hole dia", "No. of"], [*[""] * 5, "mm", "", "", "mm", "holes"], [*PRINTED_ROWS[1], 30, 3]]
    assert files.read(csv_of(rows), values=BOTH).specimens["hole_spacing_mm"].tolist() == [400]


def test_an_unknown_size_under_a_heading_with_a_unit_is_a_warning(files):
    rows = [
        ["", "Sizes (mm)", *[""] * 7],
        ["id", "H", "B", "D", "q", "t", *HEADER[5:]],
        [*PRINTED_ROWS[1][:4], 9, *PRINTED_ROWS[1][4:]],
    ]
    assert any("sizes that are not used: 'q'" in text for text in warnings(files.read(csv_of(rows), values=BOTH)))


def test_a_subscript_that_looks_like_a_unit_gives_way_to_the_row_of_units(files):
    def table(t):
        return (
            f"section,H,B,D,{t},L,ends,fy,R_m,r_in\n,mm,mm,mm,mm,mm,,MPa,MPa,mm\n"
            "lipped_c,150,65,15,1.5,1200,fixed,350,420,2"
        )

    assert files.read(table("t")).specimens["R_mm"].tolist() == [3.5]
    with pytest.raises(UserError, match="add --alias t_m=t_mm"):
        files.read(table("t_m"))
    assert files.read(table("t_m"), aliases=["t_m=t_mm"]).specimens["t_mm"].tolist() == [1.5]


def test_dimensions_in_one_cell(files):
    table = "id,Size h×b×c×t (mm),L (m),fy_MPa,Pu_kN\na,C150×65×15×1.5,1.2,350,90\nb,140 x 60 x 14 x 2,1.2,350,99\n"
    read = files.read(table + "c,150x65x1.5,1.2,350,90\n", values=BOTH)
    assert read.specimens.filter(regex="^[HBDt]_mm").to_numpy().tolist() == [[150, 65, 15, 1.5], [140, 60, 14, 2]]
    assert read.rejects["id"].tolist() == ["c"]
    assert not warnings(read)


def test_the_sizes_of_a_hole_in_one_cell_are_parted_and_none_is_lost(files):
    rows = [{"Opening h×l (mm)": cell} for cell in ("40×80", "None", "–", "Ø40")]
    assert "hole_width" in warnings(files.rows(*rows))[0]
    read = files.rows(*rows, values=["hole_shape=slotted"], aliases=["hole h=hole_width", "hole l=hole_length"])
    assert read.specimens[["hole_width_mm", "hole_length_mm"]].fillna(0).to_numpy().tolist() == [
        [40, 80],
        [0, 0],
        [0, 0],
    ]
    assert read.rejects["cell"].tolist() == ["Ø40"]


def test_a_second_table_in_other_units_is_refused_but_a_repeated_header_is_not(files):
    first = files.text({})
    with pytest.raises(UserError, match="row 3 is a second header"):
        files.read(first + first.replace("_mm", "_in"))
    assert list(files.read(first + first).rejects["reason"]) == ["lab.csv, row 3: it repeats the header."]
