"""The optional fields, and stored tables whose own columns are named as they are."""

import pytest

from dsmcore import quantities
from pipelines.columns import HOLE_COLUMNS, SHAPE_COLUMNS, column_of
from pipelines.fields.inputs import INPUTS, OWN_LOADS
from tests.support.tables.saved import warnings

HOLE = {"hole_shape": "circular", "hole_width_mm": 20}


def test_bracing_wall_and_offset_reach_the_core(files):
    read = files.rows(HOLE | {"braced": "yes", "hole_wall": "4, 2", "hole_offset_mm": -5}, HOLE, {"hole_wall": 3})
    first, second, third = map(column_of, read.specimens.to_dict("records"))
    assert (first.braced, first.holes.wall, first.holes.offset) == (True, (2, 4), -5)
    assert (second.braced, second.holes.location, third.holes) == (False, "web", None)
    assert read.specimens["hole_wall"][0] == "2; 4"
    assert not warnings(read)


def test_the_inner_radius_gives_the_outer(files):
    read = files.rows({"r_inner_mm": 2}, {"r_inner_mm": 2, "R_mm": 3.5}, {"R_mm": 4})
    assert read.specimens["R_mm"].tolist() == [3.5, 3.5, 4]
    assert not warnings(read)


def test_own_loads_and_factors_are_stored_in_our_units(files):
    given = {"Py_N": 160e3, "Pyn_kN": 150, "Pcrl_h_kip": 10, "HWF_nominal": 0.2, "stub_factor": 0.8, "Grade": "S460"}
    row = files.rows(HOLE | given).specimens.iloc[0]
    stored = ["Py_user_kN", "Pyn_user_kN", "Pcrl_h_user_kN", "HWF_nominal", "stub_factor"]
    assert row[stored].tolist() == pytest.approx([160, 150, 44.482216, 0.2, 0.8])
    assert (row["grade"], row["Py_N"], row["extra_Pyn_kN"]) == ("S460", 160e3, 150)


def test_an_eccentric_row_is_kept_and_named(files):
    read = files.rows({"eccentricity_mm": 0}, {"eccentricity_mm": -4})
    assert read.specimens["eccentricity_mm"].tolist() == [0, -4]
    assert ["row 3: the load is eccentric" in text for text in warnings(read)] == [True]


@pytest.mark.parametrize(
    ("header", "cell", "field"),
    [
        ("braced", "at mid-height", "braced"),
        ("hole_wall", "web", "hole_wall"),
        ("hole_offset_mm", 600, "hole_offset_mm"),
        ("Py", 160, "Py_user_kN"),
        ("Py_MPa", 350, "Py_user_kN"),
        ("stub_factor", 12, "stub_factor"),
    ],
)
def test_a_column_that_only_looks_like_a_field_stays_carried_with_a_warning(files, header, cell, field):
    read = files.rows(HOLE | {header: cell}, HOLE)
    assert read.rejects.empty
    assert not read.specimens[field].dropna().any()
    assert read.specimens[read.extra_fields[0].name][0] == cell
    assert [f"{header!r} is carried, and not used" in text for text in warnings(read)] == [True]


def test_an_alias_settles_the_doubt(files):
    read = files.rows({"braced": "yse"}, {"braced": "yes"}, toml='[aliases]\nbraced = "braced"')
    assert (read.rejects["id"].tolist(), read.specimens["braced"].tolist()) == (["C1"], [True])


def test_specified_values_stand_beside_the_measured_ones_or_in_for_them(files):
    both = files.rows({"fy_specified_ksi": 50, "t_specified_mm": 1.4}).specimens.iloc[0]
    assert both[["fy_MPa", "fy_specified_MPa", "t_mm", "t_specified_mm"]].tolist() == pytest.approx(
        [350, 344.738, 1.5, 1.4]
    )
    alone = files.rows({"fy_specified_MPa": 345}, without=["fy_MPa"]).specimens.iloc[0]
    assert alone[["fy_MPa", "fy_specified_MPa"]].tolist() == [345, 345]


@pytest.mark.parametrize("toml", [None, '[columns]\nseries = "Ours."\nramberg_osgood_n = "Ours too."'])
def test_the_fields_of_a_simulation_are_read_without_a_warning(files, toml):
    read = files.rows({"series": "stub", "parent_mode": "LD", "ramberg_osgood_n": 20, "P_measured_kN": 88}, toml=toml)
    stored = read.specimens.loc[0, ["series", "parent_mode", "ramberg_osgood_n", "P_measured_kN"]]
    assert stored.tolist() == ["stub", "LD", 20, 88]
    assert not warnings(read)


def test_a_recent_field_gives_way_also_where_the_mandatory_headers_are_guessed(files):
    read = files.rows({"Web depth (mm)": 150, "holes_across": "staggered"}, without=["H_mm"])
    assert read.specimens.loc[0, "extra_holes_across"] == "staggered"
    assert ["'holes_across' is carried, and not used" in text for text in warnings(read)] == [True]


def test_fabrication_counts_for_an_i_section_and_stays_text_for_any_other(files):
    beams = [{"section": "i_section", "D_mm": "", "fabrication": text} for text in ("Welded", "Hot-rolled", "cast")]
    read = files.rows(*beams, {"fabrication": "press-braked"})
    assert read.specimens["fabrication"].tolist() == ["welded", "rolled", "cast", "press-braked"]
    assert ["row 4: the fabrication 'cast' is not known" in text for text in warnings(read)] == [True]


def test_the_section_label_is_what_the_user_wrote(files):
    read = files.rows({"section": "Lipped channel"}, {"section_label": "600S162-54"})
    assert read.specimens["section_label"].tolist() == ["Lipped channel", "600S162-54"]


# Neither the solver nor a method reads these. They name a row, give another field, or serve another command.
NOT_FOR_THE_CORE = {"id", "source", "series", "section_label", "P_u", "mode", "parent_mode", *OWN_LOADS}
NOT_FOR_THE_CORE |= {"r_inner", "section_file", "section_file_unit", "section_file_part"}
NOT_FOR_THE_CORE |= {"ramberg_osgood_n", "fy_specified", "t_specified"}


def test_each_stored_field_reaches_the_core_or_is_listed_as_not_for_it():
    reaching = {*map(quantities.column_name, quantities.INPUTS), *SHAPE_COLUMNS.values(), *HOLE_COLUMNS.values()}
    left = {name for name, spec in INPUTS.items() if spec.stored and spec.column not in reaching}
    assert left == NOT_FOR_THE_CORE, "declare it in dsmcore/quantities.py"


def test_each_field_of_the_holes_is_marked_so():
    unmarked = [name for name, spec in INPUTS.items() if name.startswith("hole") and spec.stored and not spec.of_holes]
    assert unmarked == []
