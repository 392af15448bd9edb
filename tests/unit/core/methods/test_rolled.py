"""Grades, thick flanges and root fillets of rolled sections."""

import numpy as np
import pytest
from pytest import approx

from dsmcore.methods.arrays import ColumnArrays
from dsmcore.methods.catalogue import rolled
from dsmcore.methods.catalogue.rolled import bs5950, en1993_1_1
from pipelines.stages.predictions import predict
from tests.support.made_up_columns import from_rows

PINNED = {"section": "i_section", "K_major": 1, "K_minor": 1, "E": 210e3, "L": 8000}
THICK = {"H": 436.6, "B": 412.2, "t": 58, "t_web": 35.8}
IPE300 = {"H": 300, "B": 150, "t": 10.7, "t_web": 7.1, "fy": 275}


def column(**changes):
    return ColumnArrays(**PINNED | changes)


@pytest.mark.parametrize(
    ("grade", "fy", "Pn", "note"),
    [
        ("S460M", 430, 15_593, ""),
        ("460", 430, 15_593, ""),
        ("", 430, 15_593, "S460 is guessed from fy"),
        ("mild", 430, 15_593, "S460 is guessed from fy"),
        ("S 355 J2", 430, 12_656, ""),
        ("", 429.99, 12_656, "guessed to be below S460"),
    ],
)
def test_the_grade_picks_the_curve_and_a_guess_is_noted(grade, fy, Pn, note):
    """Ours, by hand: A = 59,293 mm² and λ = 1.0776, so χ is 0.6116 on curve a and 0.4964 on curve c."""
    found = en1993_1_1.predict(column(**THICK, fy=fy, grade=grade))
    assert found.Pn / 1000 == approx(Pn, abs=1)
    assert found.in_scope[0]
    assert note in found.note[0]
    assert bool(found.note[0]) == bool(note)


def test_a_measured_fy_does_not_change_a_stated_grade():
    c = column(**THICK, fy=[470, 470, 470, 460], grade=["S355", "S460", "S690", "S355"])
    assert list(rolled.is_S460(c)) == [False, True, True, False]
    assert list(en1993_1_1.predict(c).in_scope) == [True, True, False, True]
    assert bs5950.predict(c).note[3] == ""  # 460 MPa is not lowered as if it were the grade


def test_bs_5950_takes_the_mean_of_two_curves_from_40_to_50_mm():
    """Ours, by hand, from Note 1 of Table 23."""
    assert bs5950.predict(column(H=406.4, B=403, t=42.9, t_web=26.6, fy=355)).Pn == approx(7776e3, abs=1e3)
    c = column(H=406.4, B=403, t=[40, 40.1, 50, 50.1], t_web=26.6, fy=350)
    on_c, on_d = (rolled.perry(rolled.member_slenderness(c)[1], c.fy, a) for a in (5.5, 8.0))
    share = np.array([0, 0.5, 0.5, 1])
    assert bs5950.predict(c).Pn / rolled.area(c) == approx((1 - share) * on_c + share * on_d)


def test_root_fillets_give_the_published_properties_of_an_ipe_300():
    """Section tables: A = 53.81 cm², Iy = 8356 cm⁴, Iz = 603.8 cm⁴, and c/t = 35.0 for the web."""
    c = column(**IPE300, root_radius=15)
    Iy, Iz = (rolled.area(c) * (c.L / λ) ** 2 for λ in rolled.member_slenderness(c))
    assert (rolled.area(c)[0], Iy[0], Iz[0]) == approx((5381, 8356e4, 603.8e4), rel=1e-4)
    assert rolled.web_depth(c) / c.t_web == approx(35.0, abs=0.05)


def test_a_table_gives_the_root_radius_as_R(tmp_path):
    ipe = {"section": "i_section", "ends": "pinned", "L_mm": 3000, "fy_MPa": 275, "grade": "S275"}
    ipe |= {f"{name}_mm": IPE300[name] for name in ("H", "B", "t", "t_web")}
    columns, _ = from_rows(tmp_path, [ipe | {"R_mm": 15}, ipe, ipe | {"R_mm": 80}, ipe | {"R_mm": 40}])
    found = predict(columns, ["en1993_1_1"])
    assert list(found["in_scope"]) == [True, False, False, False]
    assert set(columns.arrays.grade) == {"S275"}
    for note, reason in zip(found["note"][1:], ("give their radius as R", "does not fit", "above 3·t"), strict=True):
        assert reason in note
    assert columns.buckling["Pcre_kN"].nunique() == 1
