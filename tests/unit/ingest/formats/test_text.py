"""Delimited and aligned text: encodings, delimiters and damage."""

import random

import pytest

from pipelines.errors import UserError
from pipelines.ingest import limits
from tests.support.tables.saved import csv_of
from tests.support.three_rows import HEADER, ROWS, as_parquet, as_text, as_xlsx

NAMES = ["id", "section", "H_mm", "B_mm", "D_mm", "t_mm", "L_mm", "ends", "fy_MPa", "P_u_kN", "mode"]

PLAIN_ROWS = [
    ["a", "lipped_c", 150, 65, 15, 1.5, 1200, "fixed", 350, 90, "L"],
    ["b", "lipped_c", 140, 60, 14, 1.2, 1500, "fixed", 360, 60, "D"],
]


def as_given(read):
    assert read.rejects.empty
    return read.specimens[NAMES].to_numpy().tolist()


def test_the_content_decides_the_format(same_as_clean):
    same_as_clean(as_xlsx([HEADER, *ROWS]), "lab.csv")
    same_as_clean(as_text([HEADER, *ROWS]), "lab.xlsx")


@pytest.mark.parametrize(
    ("encoding", "source"),
    [
        ("cp1252", "Peköz, Müller and Muñoz"),
        ("cp1250", "Politechnika Łódzka, Kołakowski"),
        ("cp1251", "Испытания стоек в лаборатории"),
        ("cp936", "李元齐 2010 局部屈曲"),
        ("cp932", "東京大学の圧縮試験シリーズ"),
    ],
)
def test_a_code_page_is_guessed_aloud(files, encoding, source):
    read = files.read(files.text({"source": source}).encode(encoding))
    assert read.specimens["source"][0] == source
    assert encoding in read.notices.set_index("topic").loc["encoding", "message"]


def test_a_declared_code_page_is_not_guessed(files):
    read = files.read(files.text({"source": "Dvořák"}).encode("cp1250"), toml='encoding = "cp1250"')
    assert read.specimens["source"][0] == "Dvořák"
    assert "encoding" not in set(read.notices["topic"])


def test_one_western_letter_does_not_garble_utf8(files):
    content = files.text({"source": "Peköz Ünal Çelik"}, {"source": "Müller Gößling"}, {"source": "Fo@"}).encode()
    read = files.read(content.replace(b"@", b"\xeb"))
    assert list(read.specimens["source"]) == ["Peköz Ünal Çelik", "Müller Gößling", "Foë"]


@pytest.mark.parametrize("save", [as_xlsx, as_parquet])
def test_a_file_cut_short_is_refused(files, save):
    with pytest.raises(UserError, match="damaged"):
        files.read(save([HEADER, *ROWS])[:-200])


def test_an_unquoted_decimal_comma_rejects_its_row(files):
    read = files.read(files.text({}, {}, {"t_mm": "@", "P_u_kN": ""}, {"t_mm": "@"}).replace("@", "1,5"))
    assert list(read.rejects["row"]) == [4, 5]
    assert read.rejects["reason"].str.contains("more cells than the header").all()


def test_a_row_cut_short_is_warned_of(files):
    read = files.read(files.text({}, {}).removesuffix(",91\n"))
    assert "row 3: fewer cells" in read.notices.set_index("topic").loc["short_row", "message"]


def test_an_open_quote_does_not_swallow_rows(files):
    with pytest.raises(UserError, match=r"line 3: a cell opens with a quote"):
        files.read(files.text({}, {"source": "@"}, {}, {}).replace("@", '"Li'))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"id,section,t_mm\n\n", "a header but no rows"),
        (b"1,2,3\n4,5,6\n", "is a header. Add one"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "is damaged, has a password"),
        (bytes(range(256)) * 9, "not a table"),
    ],
)
def test_a_file_without_a_table(files, content, message):
    with pytest.raises(UserError, match=message):
        files.read(content)


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("MAX_FILE_BYTES", 100, "is larger than"),
        ("MAX_ROWS", 2, "more than 2 rows"),
        ("MAX_COLUMNS", 10, "more than 10 columns"),
        ("MAX_CELLS", 30, "more than 30 cells"),
    ],
)
def test_limits(files, monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(UserError, match=message):
        files.rows({}, {}, {})


@pytest.mark.parametrize("seed", range(25))
def test_a_typed_table_reads_as_its_csv_does(files, seed):
    rng = random.Random(seed)
    headers = ["id", "section", "H", "B", "D", "t", "L", "ends", "fy", "Pu", "R", "Remarks"]
    units = ["", "", *["(mm)"] * 5, "", "(MPa)", "(kN)", "(mm)", ""]
    top = [headers, units] if seed % 2 else [[f"{h} {u}".strip() for h, u in zip(headers, units, strict=True)]]
    rows = []
    for k in range(6):
        lip, load = rng.choice(["", 12.5]) if k else 9, rng.choice(["", 61, 70.25]) if k else 80
        sizes = [rng.choice([90, 150.5]), 65, lip, 1.5, rng.choice([800, 1200])]
        section = "lipped channel" if lip else "plain_c"
        rows.append([f"C {k}", section, *sizes, "fixed", 350, load, rng.choice(["", 3]), rng.choice(["", "as built"])])
    widths = [max(len(str(cell)) for cell in column) for column in zip(*top, *rows, strict=True)]
    gap, above, below = " " * rng.randint(2, 5), rng.choice("<^>"), rng.choice("<^>")

    def typed(row, side):
        return gap.join(f"{cell!s:{side}{width}}" for cell, width in zip(row, widths, strict=True)).rstrip()

    page = ["Table 1  Made-up tests", "", *(typed(r, above) for r in top), "=" * 60, *(typed(r, below) for r in rows)]
    plain = files.read("\n".join(",".join(map(str, row)) for row in [*top, *rows])).specimens
    read = files.read("\n".join(page), "lab.txt").specimens
    assert len(read) == 6
    assert read.drop(columns=["file", "row"]).equals(plain.drop(columns=["file", "row"]))


def test_text_from_a_pdf_is_read_only_if_every_row_has_every_cell(files):
    head = "Table 1. Made-up tests\nid section H (mm) B (mm) D (mm) t (mm) L (mm) ends fy (MPa) Pu (kN)\n"
    head += "C1 lipped_c 150 65 15 1.5 1200 fixed 350 90\n"
    read = files.read(head + "C10 lipped_c 90.5 50 12 2 800 fixed 350 85.5\nNote: made up", "lab.txt")
    assert read.specimens["L_mm"].tolist() == [1200, 800]
    assert read.rejects["row"].tolist() == [5]
    with pytest.raises(UserError):
        files.read(head + "C10 plain_c 90.5 50 2 800 fixed 350 85.5", "lab.txt")


def test_a_specimen_to_each_column_markdown_and_aligned_text(files):
    lines = [" | ".join(map(str, row)) for row in (NAMES, ["---"] * len(NAMES), *PLAIN_ROWS)]
    aligned = "\n".join("".join(f"{cell:<10}" for cell in row) for row in (NAMES, *PLAIN_ROWS))
    for content in (
        csv_of(list(zip(NAMES, *PLAIN_ROWS, strict=True))),
        "".join(f"| {line} |\n" for line in lines),
        aligned,
    ):
        assert as_given(files.read(content)) == PLAIN_ROWS
