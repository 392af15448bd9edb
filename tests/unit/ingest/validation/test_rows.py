"""Which rows are rejected, and what is assumed or warned of for the others."""

import pytest

from pipelines.columns import column_of
from pipelines.errors import UserError
from tests.support.tables.saved import said

HOLE = {"hole_shape": "slotted", "hole_width_mm": 38, "hole_length_mm": 102}


def warning_notices(read):
    return read.notices[read.notices["level"] == "warning"]


@pytest.mark.parametrize(
    ("change", "field", "why"),
    [
        ({"t_mm": -1.5}, "t_mm", "above 0"),
        ({"t_mm": ""}, "t_mm", "needed"),
        ({"D_mm": 0, "section": "hat"}, "D_mm", "above 0 for this section"),
        ({"D_mm": 3, "R_mm": 6}, "D_mm", "shorter than its corner radius"),
        ({"D_mm": 80}, "D_mm", "runs into"),
        ({"R_mm": -1}, "R_mm", "negative"),
        ({"lip_angle_deg": 200}, "lip_angle_deg", "between 0 and 180"),
        ({"section": "plain_c", "D_mm": 15}, "D_mm", "a plain_c has no D"),
        ({"section": "liped c"}, "section", "did you mean lipped_c"),
        ({"ends": "welded"}, "ends", "one of fixed, pinned"),
        ({"nu": 0.5}, "nu", "below 0.5"),
        ({"P_u_kN": -90}, "P_u_kN", "as positive"),
        ({"ratio_mine": 0}, "ratio_mine", "above 0"),
        ({"t_mm": "2024-02-01"}, "t_mm", "a date"),
        (HOLE | {"hole_width_mm": 149}, "hole_width_mm", "does not fit the web"),
        (HOLE | {"hole_width_mm": 64, "hole_location": "flanges"}, "hole_width_mm", "does not fit the flange"),
        (HOLE | {"hole_spacing_mm": 100}, "hole_spacing_mm", "overlap"),
        (HOLE | {"hole_length_mm": 1300}, "hole_length_mm", "as long as the column"),
        (HOLE | {"hole_length_mm": ""}, "hole_length_mm", "needs its length"),
        (HOLE | {"hole_shape": "circular"}, "hole_length_mm", "circular hole cannot"),
        (HOLE | {"hole_shape": ""}, "hole_shape", "needs its shape"),
        (HOLE | {"hole_width_mm": ""}, "hole_width_mm", "not its width"),
        (HOLE | {"perforated": "no", "hole_width_mm": 38}, "hole_width_mm", "says none"),
        ({"perforated": "yes", "hole_width_mm": 0}, "perforated", "no hole"),
    ],
)
def test_a_reject_names_file_row_column_and_value(files, change, field, why):
    read = files.rows({}, change, {})
    assert list(read.specimens["id"]) == ["C1", "C3"]
    (reject,) = read.rejects.itertuples()
    value = f"value '{change[field]}'" if change[field] != "" else "no value"
    assert reject.reason.startswith(f"lab.csv, row 3, column '{field}', {value}: ")
    assert why in reject.reason
    assert (reject.dataset, reject.row, reject.id, reject.field) == ("lab", 3, "C2", field)


def test_a_reject_speaks_in_the_users_header_and_unit_and_lists_every_fault(files):
    read = files.rows({"T (in)": 0.06}, {"T (in)": -0.06, "fy_MPa": "high"}, without=["t_mm"])
    assert "column 'T (in)', value '-0.06'" in read.rejects["reason"][0]
    assert "column 'fy_MPa', value 'high'" in read.rejects["reason"][0]


@pytest.mark.parametrize(
    "change",
    [
        {"R_mm": 0.5},
        {"R_mm": 4, "D_mm": 4},
        {"section": "plain_c", "D_mm": 0, "lip_angle_deg": 90, "D_return_mm": 0, "t_web_mm": 1.5},
        {"section": "plain_angle", "H_mm": "", "D_mm": "-", "P_u_kN": 20},
        {"hole_shape": "none", "hole_width_mm": 0, "hole_length_mm": 0, "hole_spacing_mm": 0},
        {"hole_shape": "circular", "hole_width_mm": 0},
    ],
)
def test_odd_but_sound_rows_are_plain_columns(files, change):
    read = files.rows(change)
    assert column_of(read.specimens.iloc[0]).holes is None
    assert not read.specimens["perforated"][0]
    assert warning_notices(read).empty


def test_a_row_without_geometry_is_kept_only_for_a_ratio_and_never_in_silence(files):
    blank = dict.fromkeys(["H_mm", "B_mm", "D_mm", "t_mm", "L_mm", "ends", "fy_MPa"], "")
    ratio = {"ratio_mine": 1.1}
    read = files.rows({}, {"t_mm": ""} | ratio, blank | ratio, {"t_mm": ""}, blank | ratio | {"id": "Mean"})
    assert list(read.specimens["has_geometry"]) == [True, False, False]
    assert list(read.rejects["row"]) == [5, 6]
    notices = read.notices.set_index("topic")
    assert notices.loc["part_geometry", ["level", "row", "field"]].tolist() == ["warning", 3, "t_mm"]
    assert "row 4" in notices.loc["no_geometry", "message"]


def test_ratios_alone_are_a_data_set_and_a_failure_load_is_not_needed(files):
    assert list(files.read("section,Ratio My-Rule\nhat,1.05\nhat,1.05\n").specimens["ratio_my_rule"]) == [1.05, 1.05]
    read = files.rows({}, without=["P_u_kN"])
    assert read.specimens["has_geometry"][0]
    assert "no_load" in set(read.notices["topic"])


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"fy_MPa": 50}, "fy_MPa"),
        ({"t_mm": 0.06}, "t_mm"),
        ({"E_MPa": 210}, "E_MPa"),
        ({"lip_angle": 1.57}, "lip_angle"),
        ({"ratio_mine": 9}, "ratio_mine"),
        ({"P_u_kN": 90_000}, "P_u_kN"),
        ({"P_u_kN": 0.09}, "P_u_kN"),
        ({"Pcrl_kN": 200_000}, "Pcrl_kN"),
        # A quarter of the squash load, but four times Euler's load of 9 kN.
        ({"P_u_kN": 40, "L_mm": 8000, "ends": "pinned"}, "P_u_kN"),
    ],
)
def test_an_unlikely_value_is_kept_with_one_warning(files, change, field):
    read = files.rows({}, change)
    assert len(read.specimens) == 2
    assert warning_notices(read)[["row", "field", "cell"]].to_numpy().tolist() == [[3, field, str(change[field])]]


def test_a_confirmed_field_gives_one_note(files):
    read = files.rows({"fy_MPa": 75, "P_u_kN": 30}, {"fy_MPa": 75, "P_u_kN": 31}, toml='confirmed = ["fy"]')
    assert warning_notices(read).empty
    assert read.notices.set_index("topic").loc["unlikely_value", ["level", "n"]].tolist() == ["note", 2]


def test_every_default_is_said_with_its_rows(files):
    read = files.rows({"E_GPa": 210}, {}, HOLE)
    assert list(read.specimens["E_MPa"]) == [210_000, 203_000, 203_000]
    assumed = read.notices[read.notices["level"] == "assumed"].set_index("field")["n"].to_dict()
    assert assumed == {
        "dimensions": 3,
        "E_GPa": 2,
        "nu": 3,
        "R_mm": 3,
        "lip_angle_deg": 3,
        "hole_location": 1,
        "hole_spacing_mm": 1,
    }


def test_no_usable_row_is_an_error_that_gives_the_reasons(files):
    with pytest.raises(UserError, match=r"no usable row:\n.*row 2, column 't_mm', value '-1'"):
        files.rows({"t_mm": -1})


def test_loads_that_are_all_negative_are_compression_and_a_lone_one_is_a_slip(files):
    read = files.rows({"P_u_kN": -90}, {"P_u_kN": -91})
    assert read.specimens["P_u_kN"].tolist() == [90, 91]
    assert "negative" in said(read, "assumed")[0]
    assert len(files.rows({"P_u_kN": -90}, {"P_u_kN": -91}, {}).rejects) == 2
