"""Words in titles, notes and unused columns that put a row in doubt."""

import pytest

from tests.support.tables.saved import warnings

HEADER = "id,H_mm,B_mm,D_mm,t_mm,L_mm,fy_MPa,P_u_kN\n"
ROW = "{},150,65,15,1.5,1200,350,{}\n".format
BOTH = ["section=lipped_c", "ends=fixed"]


@pytest.mark.parametrize(
    ("header", "harmless", "cell", "what"),
    [
        ("Remarks", "good test", "Rig slipped, discard", "should not count"),
        ("Valid", "yes", "no", "should not count"),
        ("Exclude?", 0, 1, "should not count"),
        ("Loading", "no eccentricity", "Eccentric, 10 mm", "an eccentric load"),
        ("Comment", "non-perforated", "web hole 40", "holes"),
        ("Comment", "without web holes", "with sheathing", "bracing"),
        ("Material", "G450", "Stainless 304", "another metal"),
        ("Form", "single", "back-to-back", "built-up"),
        ("Origin", "Test", "FEA", "simulations among tests"),
        ("Rig", "fixed-ended", "Pin-ended, 1 MN", "another value of ends"),
        ("End", "C-C", "S-S", "another value of ends"),
        ("Type", "Lipped channel", "Lipped Z", "another value of section"),
    ],
)
def test_what_an_unused_column_says_of_a_row_is_warned_of(files, header, harmless, cell, what):
    rows = {header: harmless}, {header: cell}
    (warning,) = warnings(files.rows(*rows))
    assert f"row 3: the unused column {header!r} holds {str(cell)!r}" in warning
    assert what in warning
    assert not warnings(files.rows(*rows, aliases=[f"{header}=unused"]))


def test_a_remark_that_the_row_bears_out_is_no_warning(files):
    assert not warnings(files.rows({"Remarks": "failed at the hole", "hole_diameter_mm": 30}))


@pytest.mark.parametrize(
    "text", ["Note: all are centreline dimensions", "E = 210 GPa", "* premature failure", "Columns with web holes"]
)
def test_a_title_or_a_note_that_may_matter_is_warned_of(files, text):
    for table in (f"{text}\n{HEADER}{ROW('a', 90)}", f"{HEADER}{ROW('a', 90)}{text}\n"):
        (warning,) = warnings(files.read(table, values=BOTH))
        assert repr(text) in warning


def test_a_footnote_to_a_specimens_name_is_shown_with_its_row(files):
    table = f"{HEADER}{ROW('a', 90)}{ROW('b*', 60)}{ROW('c**', 91)}* Loaded 10 mm off its axis\n"
    (warning,) = warnings(files.read(table, values=BOTH))
    assert "row 3: check the footnote '* Loaded 10 mm off its axis'" in warning


@pytest.mark.parametrize(
    ("header", "harmless", "doubtful", "suggests"),
    [
        ("Buckling axis", "minor", "major", "K_minor"),
        ("axis", "weak", "y-y", "K_minor"),
        ("remark", "fine", "bent about its strong axis", "K_minor"),
        ("alloy", "1.0038", "1.4404", "another metal"),
        ("Material", "S350GD", "AISI 316L", "another metal"),
        ("grade", "S355", "6061-T6", "another metal"),
        ("family", "carbon", "Lean duplex", "another metal"),
        ("member", "spreader beam on top", "Beam", "in bending"),
        ("status", "converged", "did not converge", "should not count"),
        ("status", "COMPLETED", "FAILED", "should not count"),
        ("Converged", "yes", "no", "should not count"),
    ],
)
def test_a_cell_that_puts_its_row_in_doubt_is_named(files, header, harmless, doubtful, suggests):
    (warning,) = warnings(files.rows({header: harmless}, {header: doubtful}))
    assert warning.startswith("lab.csv, row 3:")
    assert suggests in warning
