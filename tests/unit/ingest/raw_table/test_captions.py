"""What a title or a note states."""

import pytest

from pipelines.errors import UserError
from pipelines.ingest.raw_table.captions import stated_units
from tests.support.tables.markup import html, latex, markdown
from tests.support.tables.saved import csv_of, said, warnings

NAMES = ["id", "section", "H_mm", "B_mm", "D_mm", "t_mm", "L_mm", "ends", "fy_MPa", "P_u_kN", "mode"]
ROWS = [
    ["a", "lipped_c", 150, 65, 15, 1.5, 1200, "fixed", 350, 90, "L"],
    ["b", "lipped_c", 140, 60, 14, 1.2, 1500, "fixed", 360, 60, "D"],
]
BOTH = ["section=lipped_c", "ends=fixed"]

HEADER = ["id", "H (mm)", "B (mm)", "D (mm)", "t (mm)", "L (mm)", "fy (MPa)", "Pu (kN)"]

PRINTED_ROWS = [HEADER, ["C1", 150, 65, 15, 1.5, 1200, 350, 90], ["C2", 150, 65, 15, 2, 1200, 350, 140]]

TURNED = [list(row) for row in zip(*PRINTED_ROWS, strict=True)]


PLACES = {
    "below a summary": lambda text: csv_of([*PRINTED_ROWS, ["Mean", *[""] * 6, 115], [text]]),
    "beside the word Note": lambda text: csv_of([*PRINTED_ROWS, ["Note:", text]]),
    "at the end of a long note": lambda text: csv_of([*PRINTED_ROWS, ["As tested. " * 80 + text]]),
    "above a turned table": lambda text: csv_of([[text], *TURNED]),
    "below a turned table": lambda text: csv_of([*TURNED, [text]]),
    "in a LaTeX caption": lambda text: latex(PRINTED_ROWS, above=f"\\caption{{{text}}}\\label{{a}}"),
    "in a LaTeX caption below": lambda text: latex(PRINTED_ROWS, below=f"\\caption{{{text}}}"),
    "in LaTeX notes": lambda text: latex(PRINTED_ROWS, below=f"\\begin{{tablenotes}}\\item {text}\\end{{tablenotes}}"),
    "above HTML": lambda text: f"<div><p>{text}</p>{html(PRINTED_ROWS)}</div>",
    "below HTML": lambda text: f"{html(PRINTED_ROWS)}<p>{text}",
    "below Markdown": lambda text: f"{markdown(PRINTED_ROWS)}\n*{text}*\n",
}

BARE = [["id", "H", "B", "D", "t", "L", "fy", "Pu"], ["C1", 150, 65, 15, 1.5, 1200, 350, 90]]


@pytest.mark.parametrize("title", [["E = 210 GPa for all"], ["E (GPa)", 210], ["All are centreline dimensions"]])
def test_what_a_title_states_is_warned_of(files, title):
    assert "stands above the header, and is not used" in warnings(files.read(csv_of([title, NAMES, *ROWS])))[0]


@pytest.mark.parametrize("place", PLACES)
def test_a_statement_is_a_warning_wherever_it_stands_until_it_is_set(files, place):
    content = PLACES[place]("Sizes are mid-line ones")
    (said,) = warnings(read := files.read(content, values=BOTH))
    assert "--set dimensions=centreline" in said
    assert read.specimens["P_u_kN"].tolist() == [90, 140]
    assert not warnings(files.read(content, values=[*BOTH, "dimensions=centreline"]))


@pytest.mark.parametrize(
    ("note", "expected"),
    [
        ("Bend radius 3 mm throughout", "--set r_inner_mm="),
        ("In all sections, ri = t", "--set r_inner_mm="),
        ("Raio interno de dobramento igual à espessura", "--set r_inner_mm="),
        ("Alle Maße sind Achsmaße", "--set dimensions=centreline"),
        ("截面尺寸为中心线尺寸", "--set dimensions=centreline"),
        ("Young's modulus was 195 GPa", "--set E_GPa="),
        ("Steg gelocht", "suggests holes"),
        ("Compresión excéntrica", "suggests an eccentric load"),
        ("Acier inoxydable", "suggests another metal"),
        ("Perfis sem furos", None),
        ("i is the radius of gyration", None),
    ],
)
def test_what_a_note_says_in_words(files, note, expected):
    said = warnings(files.read(csv_of([*PRINTED_ROWS, [note]]), values=BOTH))
    assert [expected in text for text in said] == ([True] if expected else [])


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("# units: N, mm, MPa", {"N", "mm", "MPa"}),
        ("Units: kip in ksi", {"kip", "in", "ksi"}),
        ("Table 2 (unit: mm)", {"mm"}),
        ("All dimensions are in inches; loads in kips", {"in", "kip"}),
        ("Dimensions in in., stresses in ksi", {"in", "ksi"}),
        ("Loads in kN in all tests", {"kN"}),
        ("Dimensions in inches, L in ft", set()),
        ("Dimensions in Moen's notation", set()),
        ("Columns of 1200 mm", set()),
    ],
)
def test_the_units_that_a_text_states(text, units):
    assert set(stated_units(text).values()) == units


def test_stated_units_serve_only_where_no_header_has_one_of_their_kind(files):
    title = ["Units: mm MPa kN"]
    read = files.read(csv_of([title, *BARE]), values=BOTH)
    assert read.specimens.loc[0, ["H_mm", "t_mm", "L_mm", "fy_MPa", "P_u_kN"]].tolist() == [150, 1.5, 1200, 350, 90]
    assert any("'t (mm)'" in text for text in said(read, "assumed"))
    with pytest.raises(UserError, match="'H' has no unit"):
        files.read(csv_of([title, [name.replace("L", "L (mm)") for name in BARE[0]], BARE[1]]), values=BOTH)
    tensile = files.read(csv_of([title, [*BARE[0][:-1], "fu"], BARE[1]]), values=BOTH)
    assert tensile.specimens["P_u_kN"].isna().all()


@pytest.mark.parametrize("note", ["Holes at 400 mm c/c", "hole spacing s = 400 mm", "The pitch of the slots is 400 mm"])
def test_a_spacing_in_a_note_is_a_warning_until_it_is_set(files, note):
    content = files.text({"hole_diameter_mm": 40}) + note
    assert "--set hole_spacing_mm=" in warnings(files.read(content))[0]
    assert not warnings(files.read(content, values=["hole_spacing_mm=400"]))


def test_centreline_over_a_group_of_columns_is_warned_of_also_beside_an_inner_radius(files):
    table = ",Centreline dimensions (mm),,,,,,,\nid,H,B,D,t,L,ri,fy_MPa,P_u_kN\na,150,65,15,1.5,1200,2,350,90\n"
    (warning,) = warnings(files.read(table, values=BOTH))
    assert "Centreline dimensions" in warning
    assert not warnings(files.read(table, values=[*BOTH, "dimensions=centreline"]))
