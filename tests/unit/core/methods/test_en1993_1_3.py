"""EN 1993-1-3. Each test says whether its values are published, or ours: worked by hand from the rule's equations."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from dsmcore import Section, Shape, properties, section_of
from dsmcore.methods import effective_section as en
from dsmcore.methods.arrays import ColumnArrays
from dsmcore.methods.catalogue.en1993_1_3 import buckling_resistance, en1993_1_3
from tests.support.made_up_columns import channel, holed_channel

STEEL = {"E": 210e3, "nu": 0.3}


def sx023a(**changes):
    """Access Steel SX023a, from its centreline widths."""
    t = 1.96
    sizes = {"H": 198 + t, "B": 72 + t, "B2": 64 + t, "D": 19.8 + t / 2, "t": t, "A": t * (198 + 72 + 64 + 2 * 19.8)}
    return channel(**sizes, R=0, fy=350, **STEEL, **changes)


def eccs(R):
    sizes = {"H": 102, "B": 120, "D": 26, "t": 2, "R": R}
    area = properties(section_of(Shape(section="lipped_c", **sizes))).A
    return ColumnArrays(section="lipped_c", **sizes, A=area, fy=355, **STEEL)


def test_published_sx023a():
    found = en.effective_section(sx023a())
    assert found.h_e / 198 == approx(0.414, abs=5e-4)
    assert found.second.b_e1 == approx(31.3, abs=0.05)
    assert found.A_eff == approx(436.8, rel=0.01)
    assert en.effective_section(sx023a(), iterations=0).second.χ_d == approx(0.744, abs=5e-4)


def test_published_first_pass_of_the_wide_flange_in_sx022a():
    c = sx023a()
    (wide, _), (narrow, _) = en.stiffeners(c, [en.side(c, c.B, c.D), en.side(c, c.B2, c.D2)], iterations=0)
    assert (wide.A_s[0], wide.I_s[0]) == approx((103.3, 3663), rel=5e-4)
    assert en.spring_stress(c, wide, narrow) == approx(309, abs=0.5)


def test_our_figures_for_sx023a():
    first, iterated = en.effective_section(sx023a(), iterations=0), en.effective_section(sx023a())
    assert first.first.χ_d == approx(0.701, abs=5e-4)
    assert (iterated.first.χ_d[0], iterated.second.χ_d[0]) == approx((0.693, 0.741), abs=5e-4)
    assert iterated.A_eff == approx(437.6, abs=0.05)


def test_our_member_check_of_sx023a():
    assert buckling_resistance(np.array([436.8 * 350]), np.array([200e3]), np.array([0.34])) == approx(103.6e3, abs=50)
    found = en1993_1_3.predict(sx023a(Pcre=200e3))
    assert found.Pn == approx(103.6e3, rel=0.002)  # our A_eff is 0.2 % above the published one
    assert found.limit_state[0] == "local"


def test_published_eccs_example():
    """The book has 467 mm², which sharp corners return. The program MAGNUM has 461, which the real radius returns."""
    assert en.effective_section(eccs(R=0)).A_eff == approx(467, rel=0.01)
    assert en.effective_section(eccs(R=12)).A_eff == approx(461, rel=0.01)


def test_our_shift_of_the_eccs_example_is_toward_the_web():
    found = en.effective_section(eccs(R=0))
    assert found.A_eff == approx(466.7, abs=0.05)
    assert en.centroid_shift(eccs(R=0), found) == approx(-8.5, abs=0.05)


def test_our_plain_channel_and_angle():
    """t = 2, fy = 235. Outstands of 60: λ_p = 1.6109, ρ = 0.54832. Web of 100: λ_p = 0.8803, ρ = 0.85209. Curve c."""
    plain = {"B": 61, "D": 0, "t": 2, "R": 0, "fy": 235}
    u = channel(section="plain_c", H=102, A=440, **plain)
    assert en.effective_section(u).A_eff == approx(2 * (85.209 + 120 * 0.54832), rel=1e-4)
    A_eff = 240 * 0.54832
    angle = channel(section="plain_angle", H=61, A=240, Pcre=A_eff * 235, **plain)
    assert en1993_1_3.predict(angle).Pn == approx(0.5399 * A_eff * 235, rel=2e-4)  # χ at λ = 1
    # Each leg's centroid moves from 30 to 30·ρ along it, and the section's by half that along each leg.
    assert en.centroid_shift(angle, en.effective_section(angle)) == approx(-15 * (1 - 0.54832) * (1 + 1j), rel=1e-4)


@pytest.mark.parametrize("lip_angle", [50, 90, 130])
def test_a_stiffener_has_the_properties_of_its_two_strips(lip_angle):
    """Against the general thin-walled properties."""
    tip = 80 + 20 * np.exp(1j * np.radians(lip_angle))
    drawn = properties(Section([(50, 0), (80, 0), (tip.real, tip.imag)], [(0, 1, 2.0), (1, 2, 2.0)]))
    found = en.stiffener(channel(lip_angle=lip_angle), np.array([80.0]), np.array([30.0]), np.array([20.0]))
    assert (found.A_s[0], found.I_s[0], found.b_1[0]) == approx((drawn.A, drawn.Ixx, drawn.centroid[0]))


def test_a_short_lip_is_ignored():
    short, none = (en.effective_section(channel(R=0, D=D, A=2 * (198 + 2 * 73 + 2 * max(D - 1, 1)))) for D in (14, 0))
    assert short.first.c_e == 0
    assert short.lost_to_distortion == 0
    assert short.A_eff == approx(none.A_eff, rel=0.002)  # the flanges' widths differ by t/2
    assert "a lip shorter than 0.2·B is ignored" in en1993_1_3.predict(channel(D=14)).note[0]
    assert "ignored" not in en1993_1_3.predict(channel(D=15)).note[0]


def test_a_row_says_where_the_shift_is_left_out():
    found = en1993_1_3.predict(channel(ends=["fixed", "pinned", "pinned"], section=["hat", "lipped_c", "lipped_z"]))
    assert found.note[0] == "the shift of the centroid is left out"
    assert "the code's strength is lower" in found.note[1]
    assert found.note[2] == ""  # a zed is symmetric about its centroid
    assert list(found.in_scope) == [True, False, True]


def test_a_stocky_section_is_whole():
    found = en1993_1_3.predict(channel(t=8, R=8, D=30, ends="pinned", braced=True))
    assert (found.Pn[0], found.limit_state[0], found.note[0]) == (750 * 345, "global", "")


@pytest.mark.parametrize(
    ("inside", "outside", "reason"),
    [
        ({"H": 1000}, {"H": 1001}, "H/t is above 500"),
        ({"B": 120, "D": 30}, {"B": 121, "D": 30}, "a lipped flange's B/t is above 60"),
        ({"B": 100, "D": 0}, {"B": 101, "D": 0}, "a plain flange's B/t is above 50"),
        ({"D": 45}, {"D": 46}, "D/B is above 0.6"),
        ({"lip_angle": 45}, {"lip_angle": 44}, "the lip angle is outside"),
    ],
)
def test_each_limit_on_either_side(inside, outside, reason):
    assert en1993_1_3.predict(channel(A=3000, **inside)).in_scope[0]
    found = en1993_1_3.predict(channel(A=3000, **outside))
    assert not found.in_scope[0]
    assert reason in found.note[0]
    assert found.Pn[0] > 0


def test_no_rule():
    for c, reason in ((holed_channel(), "no rule for holes"), (channel(section="rack"), "no effective section")):
        found = en1993_1_3.predict(c)
        assert np.isnan(found.Pn[0])
        assert reason in found.note[0]


@given(st.floats(60, 400), st.floats(30, 120), st.floats(0.2, 0.6), st.floats(0.6, 4), st.floats(0.2, 5))
def test_the_effective_area_is_part_of_the_section_and_scales_with_it(H, B, lip, t, scale):
    def area(k, **more):
        sizes = {"H": k * H, "B": k * B, "D": k * lip * B, "t": k * t, "R": 0}
        gross = k * k * t * (H + 2 * B + 2 * lip * B - 4 * t)
        return en.effective_section(channel(**sizes, A=gross), **more).A_eff[0] / gross

    assert 0 < area(1) <= 1
    assert area(scale) == approx(area(1))
    assert area(1, iterations=40) == approx(area(1), rel=2e-3)
