"""Whether a corner radius is the inner or the outer one."""

import pytest

import dsmcal
from pipelines.errors import UserError
from pipelines.ingest.reader import read_path
from tests.support.tables.saved import csv_of, said, warnings

BOTH = ["section=lipped_c", "ends=fixed"]
HEADER = ["id", "H (mm)", "B (mm)", "D (mm)", "t (mm)", "L (mm)", "fy (MPa)", "Pu (kN)"]
ROWS = [HEADER, ["C1", 150, 65, 15, 1.5, 1200, 350, 90], ["C2", 150, 65, 15, 2, 1200, 350, 140]]


def test_a_plain_r_is_the_outer_radius_aloud_and_r_i_the_inner(files):
    read = files.rows({"r (mm)": 3}, {"r (mm)": 1})
    assert 'If it is the inner one, add --alias "r (mm)=r_inner"' in warnings(read)[0]
    assert "row 3" in warnings(read)[1]
    assert files.rows({"r (mm)": 3}, aliases=["r (mm)=r_inner"]).specimens["R_mm"][0] == 4.5
    assert files.rows({"r_i (mm)": 3}).specimens["R_mm"][0] == 4.5


@pytest.mark.parametrize("header", ["r (mm)", "r_mm", "r/mm", "$r$ [mm]", "Measured r (mm)"])
def test_a_lower_case_r_stays_the_outer_radius_with_a_warning_until_a_flag_says_which(files, header):
    (warning,) = warnings(read := files.rows({header: 3}))
    assert "=r_inner" in warning
    assert "=R" in warning
    assert read.specimens["R_mm"].tolist() == [3]
    for field, outer in (("R", 3), ("r_inner", 4.5)):
        read = files.rows({header: 3}, aliases=[f"{header}={field}"])
        assert not warnings(read)
        assert read.specimens["R_mm"].tolist() == [outer]


@pytest.mark.parametrize("cells", [{"R (mm)": 3}, {"r_outer_mm": 3}, {"Outer r (mm)": 3}, {"r_mm": 3, "ri_mm": 1.5}])
def test_a_radius_that_is_plainly_the_outer_one_gets_no_warning(files, cells):
    assert not warnings(read := files.rows(cells))
    assert read.specimens["R_mm"].tolist() == [3]


def test_a_starter_file_does_not_confirm_an_r(files, check):
    path = files.save(files.text({"Measured r (mm)": 3}))
    assert check(path, "--write-toml")[0] == 0
    assert "outer corner radius" in warnings(read_path(path))[0]


@pytest.mark.parametrize("header", ["r_in", "R_in"])
def test_r_in_among_millimetres_is_questioned_also_when_it_costs_every_row(files, header):
    assert "radius, in inches" in warnings(files.rows({header: 0.25}))[0]
    with pytest.raises(UserError, match=f"(?s)no usable row.*--alias {header}=r_inner_UNIT"):
        files.rows({header: 2})
    assert not warnings(files.rows({"R_in": 0.25, "t_in": 0.06}, without=["t_mm"]))


def test_a_radius_as_a_multiple_of_the_thickness(files, check):
    assert files.read(csv_of(ROWS), values=[*BOTH, "R=2.5t"]).specimens["R_mm"].tolist() == [3.75, 5]
    filled = files.rows({}, {"t_mm": ""}, values=["r_inner=t", "fill_down=t"])
    assert filled.specimens["R_mm"].tolist() == [3, 3]
    path = files.save(files.text({"t_mm": 2}))
    assert check(path, "--set", "r_inner=1.5*t", "--write-toml")[0] == 0
    assert dsmcal.read(path).specimens["r_inner_mm"].tolist() == [3]
    with pytest.raises(UserError, match="needs a number"):
        files.rows({}, values=["D=10t"])


def test_r_in_mm_is_the_inner_radius_unless_the_other_headers_say_in_too(files):
    assert files.rows({"r_in_mm": 3}).specimens["R_mm"].tolist() == [4.5]
    assert files.rows({"r_in_mm": 3, "L_in_mm": 900}, without=["L_mm"]).specimens["R_mm"].tolist() == [3]


def test_a_radius_that_a_flag_sets_is_said_to_be_the_outer(files):
    assert any("set r_inner" in text for text in said(files.rows({}, values=["R_mm=2"]), "assumed"))
