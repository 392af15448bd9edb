"""What a row says of its holes."""

import math

import pytest

from pipelines.columns import column_of
from tests.support.tables.saved import warnings

HOLE = {"hole_shape": "circular", "hole_width_mm": 20}


def test_holes(files):
    read = files.rows(
        {"hole_shape": "round", "hole_width_mm": 30}, {"hole_shape": "square", "hole_width_mm": 20}, {"perforated": "Y"}
    )
    holes = read.specimens[["perforated", "hole_shape", "hole_length_mm", "hole_location"]]
    assert holes[:2].to_numpy().tolist() == [[True, "circular", 30, "web"], [True, "rectangular", 20, "web"]]
    assert holes.loc[2, "perforated"]
    assert math.isnan(read.specimens["hole_width_mm"][2])
    assert read.notices.set_index("topic").loc["unknown_holes", "n"] == 1


@pytest.mark.parametrize(
    "given", [{"K_minor": 1, "KL_minor_mm": 600}, HOLE | {"hole_count": 2.5}, HOLE | {"hole_count": 0}]
)
def test_a_length_or_a_count_that_contradicts_its_row_stays_carried(files, given):
    header, read = list(given)[-1], files.rows(given)
    assert read.specimens[header].tolist() == [given[header]]
    assert [f"{header!r} is carried, and not used" in text for text in warnings(read)] == [True]


@pytest.mark.parametrize("header", ["Number of holes n", "No. of holes", "n_holes", "hole_count"])
def test_a_count_of_holes_gives_the_spacing_or_checks_it(files, header):
    spaced = HOLE | {"hole_spacing_mm": 300}
    read = files.rows({header: 0}, HOLE | {header: 1}, HOLE | {header: 7}, spaced | {header: 4}, spaced | {header: 2})
    columns = map(column_of, read.specimens.to_dict("records"))
    assert [column.holes and column.holes.count(column.L) for column in columns] == [None, 1, 7, 4, 4]
    other, spread = warnings(read)
    assert "row 6" in other
    assert "4 at 300 mm, where the table has 2" in other
    assert "row 4" in spread
    assert read.specimens[header].tolist() == [0, 1, 7, 4, 2]


def test_a_count_of_0_escapes_a_hole_that_is_set_for_all_rows(files):
    read = files.rows({"No. of holes": 0}, {"No. of holes": 1}, values=["hole_width_mm=20", "hole_shape=circular"])
    assert read.specimens["perforated"].tolist() == [False, True]
    assert not warnings(read)


@pytest.mark.parametrize(
    ("wall", "offset", "stored"),
    [
        ("3; 3", "22; -22", ("3; 3", None, "-22; 22")),
        ("3", "±22,5", ("3; 3", None, "-22.5; 22.5")),
        ("4, 2", "-3, 5", ("2; 4", None, "5; -3")),
        ("2; 4", "5; 5", ("2; 4", 5, None)),
    ],
)
def test_each_hole_across_the_section_has_its_flat_and_offset(files, wall, offset, stored):
    read = files.rows(HOLE | {"hole_wall": wall, "hole_offset_mm": offset})
    row = read.specimens[["hole_wall", "hole_offset_mm", "hole_offsets_mm"]].astype(object).iloc[0]
    assert tuple(row.where(row.notna(), None)) == stored
    assert not warnings(read)
