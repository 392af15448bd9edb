"""Workbooks: which sheets are read, and formulas, errors and merged cells."""

import io
import re
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from pipelines.errors import UserError
from pipelines.ingest import limits
from tests.support.input_files import GOOD
from tests.support.tables.saved import ods, prefixed, rezipped, said, warnings, xls, xlsx
from tests.support.three_rows import HEADER, ROWS, as_xlsx

SHEET_HEADER = [*GOOD, "hole_shape", "hole_width_mm"]


def row(name, width="", source="Made up"):
    return [name, source, *list(GOOD.values())[2:-1], 80 + ord(name) % 10, "circular" if width else "", width]


def in_xlsx(change):
    return lambda rows, merged: rezipped(xlsx({"Tests": rows}, ["M3:M4"]), change)


def test_the_one_sheet_with_a_table_is_found(same_as_clean):
    read = same_as_clean(as_xlsx([["Notes"], ["source", "our laboratory"]], [HEADER, *ROWS]), "lab.xlsx")
    assert "'Series 2' was read" in read.notices.set_index("topic").loc["sheet", "message"]


def test_dataset_toml_picks_a_sheet(files, same_as_clean):
    book = as_xlsx([HEADER, ROWS[0]], [HEADER, *ROWS])
    same_as_clean(book, "lab.xlsx", toml='sheet = "Series 2"')
    with pytest.raises(UserError, match=r"has no sheet 'Series 3'\. Give --sheet \"Series 1\" or"):
        files.read(book, "lab.xlsx", toml='sheet = "Series 3"')


@pytest.mark.parametrize(("cell", "why"), [("#DIV/0!", "shows an error"), ("=1+2", "never saved")])
def test_a_cell_without_a_value_is_not_taken_for_no_hole(files, cell, why):
    read = files.read(as_xlsx([[*HEADER, "hole_width_mm"], [*ROWS[0], cell], ROWS[1]]), "lab.xlsx")
    assert list(read.specimens["id"]) == ["1e3"]
    assert read.rejects["field"][0] == "hole_width_mm"
    assert why in read.rejects["reason"][0]


def test_a_formula_gives_its_saved_result(same_as_clean):
    rows = [[*HEADER, "R_mm"], [*ROWS[0][:6], "=1+0.234", *ROWS[0][7:], '=""'], *ROWS[1:]]
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(as_xlsx(rows))) as source, zipfile.ZipFile(saved, "w") as target:
        for name in source.namelist():
            xml = source.read(name).replace(b"<v />", b"<v/>").replace(b"<v></v>", b"<v/>")
            xml = xml.replace(b"0.234</f><v/>", b"0.234</f><v>1.234</v>")
            target.writestr(name, xml.replace(b'<c r="M2">', b'<c r="M2" t="str">'))
    same_as_clean(saved.getvalue(), "lab.xlsx")


def test_a_merged_cell_holds_for_all_its_rows(files):
    read = files.read(as_xlsx([HEADER, *ROWS], edit=lambda sheet: sheet.merge_cells("J2:J3")), "lab.xlsx")
    assert list(read.specimens["fy_MPa"]) == [350, 350, 550]


def test_hidden_rows_count_and_are_warned_of(same_as_clean):
    book = as_xlsx([HEADER, *ROWS], edit=lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))
    assert same_as_clean(book, "lab.xlsx").notices.set_index("topic").loc["hidden_rows", "level"] == "warning"


def test_a_stray_cell_in_the_far_corner_is_refused_before_loading(files):
    book = as_xlsx([HEADER, *ROWS], edit=lambda sheet: sheet.cell(20_000, 16_000, "x"))
    with pytest.raises(UserError, match=r"reaches row 20,000 .* Delete the stray cells"):
        files.read(book, "lab.xlsx")


@pytest.mark.parametrize(
    "save",
    [xls, ods, in_xlsx(prefixed), in_xlsx(lambda xml: re.sub(rb'(<c|<row) r="[A-Z]*[12]"', rb"\1", xml))],
    ids=["xls", "ods", "prefixed", "unplaced"],
)
def test_errors_and_merged_cells_are_seen_in_every_format(files, save):
    rows = [
        SHEET_HEADER,
        [*row("a")[:-2], "none", "#REF!"],
        row("b", 30.5),
        [*row("c")[:-2], "circular", ""],
        row("d"),
    ]
    read = files.read(save(rows, (2, 12)), "lab.xlsx")
    assert read.rejects[["row", "cell"]].to_numpy().tolist() == [[2, "#REF!"]]
    assert read.specimens["hole_width_mm"].fillna(0).tolist() == [30.5, 30.5, 0]


def test_a_sheet_for_each_programme_is_one_data_set(files):
    book = xlsx(
        {
            "Li 1999": [SHEET_HEADER, row("a", source="")],
            "Ng 2004": [SHEET_HEADER, row("b", source=""), row("c", -1)],
        }
    )
    read = files.read(book, "lab.xlsx")
    assert read.specimens["source"].tolist() == ["Li 1999", "Ng 2004"]
    assert read.rejects["reason"][0].startswith("lab.xlsx [Ng 2004], row 3")
    assert any("were read as one data set" in text for text in said(read, "assumed"))
    assert files.read(book, "lab.xlsx", sheets=["Ng 2004"]).specimens["id"].tolist() == ["b"]


def test_tests_and_simulations_on_two_sheets_are_not_pooled(files):
    with pytest.raises(UserError, match=r"several sheets.*--sheet Tests"):
        files.read(xlsx({"Tests": [SHEET_HEADER, row("a")], "FE": [SHEET_HEADER, row("b")]}), "lab.xlsx")


def test_a_sheet_of_specimens_that_is_not_read_is_a_warning(files):
    other = [[f"x{k}" for k in range(len(SHEET_HEADER))], row("b")]
    book = xlsx({"Li": [SHEET_HEADER, row("a")], "Notes": [["Tested in", 2004]], "Ng": other})
    (warning,) = warnings(files.read(book, "lab.xlsx"))
    assert "the sheet 'Ng' may hold specimens too" in warning
    assert not warnings(files.read(book, "lab.xlsx", sheets=["Li"]))


def test_a_far_cell_on_a_sheet_that_is_not_read_does_no_harm(files):
    book = xlsx(
        {"Tests": [SHEET_HEADER, row("a")], "Solver": [["fit"]]},
        edit=lambda sheet: sheet.cell(1_048_550, 16_384, 1),
    )
    assert len(files.read(book, "lab.xlsx").specimens) == 1


def test_a_cell_in_the_last_row_is_one_more_row_whatever_size_the_sheet_claims(files):
    book = xlsx({"Tests": [SHEET_HEADER, row("a")]}, edit=lambda sheet: sheet.cell(1_048_576, 95, "x"))
    read = files.read(rezipped(book, lambda xml: xml.replace(b"A1:CQ1048576", b"A1:M2")), "lab.xlsx")
    assert (len(read.specimens), read.rejects["row"].tolist()) == (1, [1_048_576])


def test_repeats_in_ods_meet_the_limits(files):
    book = rezipped(
        ods([SHEET_HEADER, row("a")]),
        lambda xml: xml.replace(b"<t:table-row>", b'<t:table-row t:number-rows-repeated="999999999">'),
        "content",
    )
    with pytest.raises(UserError, match="the limits are"):
        files.read(book, "lab.ods")


@pytest.mark.parametrize("options", [{}, {"use_dictionary": False, "column_encoding": {"note": "DELTA_BYTE_ARRAY"}}])
def test_a_small_parquet_file_that_unpacks_large_meets_a_limit(files, monkeypatch, options):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10**6)
    out = io.BytesIO()
    pq.write_table(pa.table({"id": ["a"] * 1000, "note": ["x" * 5000] * 1000}), out, **options)
    assert len(out.getvalue()) < 30_000
    with pytest.raises(UserError, match="unpacks to more than 1 MB"):
        files.read(out.getvalue(), "lab.parquet")


def test_a_formula_that_xlsxwriter_left_uncomputed_is_not_read_as_zero(files):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [*GOOD, "R_mm"])
        for row in range(1, 6):
            sheet.write_row(row, 0, [f"C{row}", *list(GOOD.values())[1:], 0])
        sheet.write_formula("L2", "=2*G2")
        sheet.write_array_formula("L3:L4", "{=2*G3:G4}")
        sheet.write_formula("L5", "=2*G5", value=3)
    read = files.read(out.getvalue(), "lab.xlsx")
    assert read.specimens["R_mm"].tolist() == [3, 0]
    assert read.rejects["reason"].str.contains("open and save it first").tolist() == [True] * 3


def test_a_workbook_in_xml_is_named_with_its_fix(files):
    text = '<?xml version="1.0"?>\n<ss:Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"></ss:Workbook>'
    with pytest.raises(UserError, match=r"Excel 2003 XML.*save it as xlsx"):
        files.read(text, "lab.xls")
