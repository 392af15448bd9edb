"""One table gives the same specimens in every form that it may be saved in."""

import csv

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipelines.errors import UserError
from tests.support.three_rows import HEADER, ROWS, as_parquet, as_text, as_xlsx

# The international inch and pound-force, as NIST SP 811 gives them.
PER_UNIT = {
    "mm": {"mm": 1, "m": 1000, "in": 25.4},
    "MPa": {"MPa": 1, "N/mm²": 1, "GPa": 1000, "ksi": 6.894757293168361},
    "kN": {"kN": 1, "N": 0.001, "kips": 4.4482216152605},
}


@st.composite
def typed_tables(draw):
    """The table in other units, letter case, spacing and order of columns."""
    case = draw(st.sampled_from([str, str.upper, str.lower, str.title]))
    style = draw(st.sampled_from(["{}_{}", "{} ({})", "{} [{}]", " {}  {} ", "{}/{}", "{}, {}"]))
    columns = []
    for header, cells in zip(HEADER, zip(*ROWS, strict=True), strict=True):
        name, _, unit = header.rpartition("_")
        if unit in PER_UNIT:
            unit, size = draw(st.sampled_from(list(PER_UNIT[unit].items())))
            header, cells = style.format(name, unit), [cell and cell / size for cell in cells]
        elif header in ("section", "ends"):
            cells = [case(cell.replace("_", draw(st.sampled_from("_ -")))) for cell in cells]
        elif header == "mode":
            cells = [case("+".join(cell)) for cell in cells]
        columns.append([case(header), *cells])
    return [list(row) for row in zip(*draw(st.permutations(columns)), strict=True)]


def with_furniture(rows):
    return [["Column tests, series 3"], [], rows[0], rows[1], [""] * len(rows[0]), *rows[2:], [], [" "]]


@given(
    typed_tables(),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from([list, with_furniture]),
)
def test_any_text_form(same_as_clean, rows, encoding, delimiter, mark, newline, quoting, furnish):
    same_as_clean(as_text(furnish(rows), delimiter, mark, newline, quoting).encode(encoding))


@settings(max_examples=15)
@given(typed_tables(), st.sampled_from([list, with_furniture]))
def test_any_workbook_form(same_as_clean, rows, furnish):
    same_as_clean(as_xlsx(furnish(rows)), "lab.xlsx")


@settings(max_examples=15)
@given(typed_tables())
def test_any_parquet_form(same_as_clean, rows):
    same_as_clean(as_parquet(rows), "lab.parquet")


def test_single_precision_gives_the_digits_that_were_typed(same_as_clean):
    same_as_clean(as_parquet([HEADER, *ROWS], pa.float32()), "lab.parquet")


def test_units_in_a_row_of_their_own(same_as_clean):
    names = ["id", "source", "section", "H", "B", "D", "t", "L", "ends", "fy", "P_u", "mode"]
    units = ["", "", "-", "mm", "mm", "(mm)", "[mm]", "mm", "", "N/mm2", "kN", ""]
    same_as_clean(as_text([names, units, *ROWS]))
    with pytest.raises(UserError, match="'H_mm' has the unit 'in' below it"):
        same_as_clean(as_text([HEADER, [*units[:3], "in", *units[4:]], *ROWS]))


def test_numbers_stored_as_text_in_a_workbook(same_as_clean):
    rows = [[cell if isinstance(cell, str) else str(cell).replace(".", ",") for cell in row] for row in ROWS]
    same_as_clean(as_xlsx([HEADER, *rows]), "lab.xlsx")


def test_rows_have_the_numbers_that_a_spreadsheet_shows(same_as_clean):
    rows = with_furniture([HEADER, *ROWS])
    for content in (as_text(rows), as_xlsx(rows)):
        read = same_as_clean(content)
        assert list(read.specimens["row"]) == [4, 6, 7]
        assert "Column tests, series 3" in read.notices.set_index("topic").loc["title", "message"]
