"""The AISI, Dinis, Landesmann and rolled-section methods. Each test gives its arithmetic or its source."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsmcore.methods import aisi_limits
from dsmcore.methods.arrays import ColumnArrays
from dsmcore.methods.catalogue import aisi, dinis, landesmann, rolled
from dsmcore.methods.curves import distortional_curve, distortional_curve_with_holes, global_curve, local_curve
from dsmcore.methods.registry import RESERVED_IDS, built_in_methods
from tests.support.made_up_columns import MEMBER, channel, holed_channel

METHODS = built_in_methods()
STOCKY = {"Pcrl": 1e12, "Pcrd": 1e12, "Pcre": 1e12}


def Pn(id, c):
    return METHODS[id].predict(c).Pn


@pytest.mark.parametrize(
    "curve",
    [
        global_curve,
        local_curve,
        distortional_curve,
        lambda P, Pcr: distortional_curve_with_holes(P, Pcr, 1.0, 0.8),
        dinis.flexural_curve,
        lambda P, Pcr: dinis.flexural_torsional_curve(P, Pcr, 1.2),
        landesmann.curve_1,
        landesmann.curve_2,
    ],
)
def test_a_curve_falls_with_slenderness_and_its_branches_meet(curve):
    steps = np.diff(curve(1.0, np.arange(0.01, 5, 1e-4) ** -2.0))
    assert np.abs(steps).max() < 1.1e-3
    assert np.sum(steps > 0) <= 2


def test_every_method_is_described():
    assert set(METHODS) > RESERVED_IDS
    assert all(
        method.description and method.citation and method.scope and method.outside for method in METHODS.values()
    )


@given(st.lists(st.floats(10e3, 5e6), min_size=3, max_size=3))
def test_the_2016_dsm_has_the_terms_of_method_6(loads):
    c = holed_channel(**dict(zip(("Pcrl_h", "Pcrd_h", "Pcre_h"), loads, strict=True)))
    assert Pn("s100_16_dsm", c) == Pn("yr06", c)


def test_the_2024_curves_and_their_range():
    # λl = 2: 1.2 × 1.4/3.2 = 0.525. λd = 2: 1.2 × 1.2/3.68 = 0.391304.
    assert Pn("s100_24_dsm", channel(**STOCKY | {"Pcrl": 62.5e3})) == pytest.approx(0.525 * 250e3)
    assert Pn("s100_24_dsm", channel(**STOCKY | {"Pcrd": 62.5e3})) == pytest.approx(0.391304 * 250e3, rel=2e-6)
    assert Pn("s100_24_dsm", channel(**STOCKY)) == pytest.approx(250e3)
    assert METHODS["s100_24_dsm"].predict(channel(Pcrd=9e3)).note[0] == "λd is above 5"
    assert np.isnan(Pn("s100_24_dsm", holed_channel()))


def test_the_2007_methods_take_the_raised_signature_load():
    c = channel(Pcrd=1.0, Pcrd_raised=250e3)
    for id in ("s100_07_dsm", "s100_07_ewm"):
        assert METHODS[id](c)["distortional"] == pytest.approx(0.75 * 250e3)


def test_the_2007_methods_feed_a_plain_channels_flange_load_to_the_distortional_curve():
    # Lcrl = L: fixed ends raise the load by half, to Py.
    plain = {"section": "plain_c", "D": 0, "Pcrd": np.inf, "Pcrd_raised": np.inf, "Lcrl": 2000}
    c = channel(**plain, Pcrl=[250e3 / 1.5, 250e3], ends=["weak_axis_pinned", "pinned"])
    for id in ("s100_07_dsm", "s100_07_ewm"):
        assert METHODS[id](c)["distortional"] == pytest.approx(0.75 * 250e3)


def angle(**changes):
    """Centreline legs of 60 mm, t = 2: I1 = t·b³/3 and I2 = t·b³/12."""
    shape = {"section": "plain_angle", "H": 61, "B": 61, "D": 0, "R": 0, "A": 240, "I1": 144e3, "I2": 36e3, "Py": 82800}
    return channel(**shape | {"Pcrd": np.inf, "Pcrd_raised": np.inf} | changes)


def test_the_2007_dsm_takes_a_plain_angles_torsional_load_as_its_local_one():
    assert Pn("s100_07_dsm", angle(Pcre=1e12, Pcrl=1.0, Pcr_torsional=82800)) == pytest.approx(0.85 * 82800)


def test_the_2007_methods_give_an_angle_no_distortional_term():
    c = angle(section="lipped_angle", D=10, Pcrd_raised=1.0)
    assert METHODS["s100_07_dsm"](c)["distortional"] == METHODS["s100_07_ewm"](c)["distortional"] == np.inf


def test_an_angles_moment_on_each_branch_of_equation_15():
    # x0 = 21.213, j = 42.426, S = 1697.06, r0² = 1200, Pex = 288,508 N, so Fe = 170.005·(√(1800 + 1200·Pt/Pex) − j).
    # Pt/Pex = 0.05, 0.2 and 1 give Fe = 119.23, 465.83 and 2098.9; the second has Fc = 383.33 × (1 − 95.833/465.83).
    c = angle(Pcr_torsional=288_508 * np.array([0.05, 0.2, 1]))
    assert aisi.angle_moment(c) / 1697.06 == pytest.approx([119.23, 304.47, 345], rel=1e-4)
    assert 1 / Pn("s100_07_ewm_l1000", c) == pytest.approx(1 / Pn("s100_07_ewm", c) + 2 / aisi.angle_moment(c))
    assert np.isnan(Pn("s100_07_ewm_l1000", angle(B=40, B2=61)))
    assert np.isnan(Pn("s100_07_ewm_l1000", channel()))


def test_rp10_5s_limits_and_those_it_proposes():
    c = channel(section=["lipped_c", "lipped_c", "hat", "plain_c"], lip_angle=[90, 60, 90, 90], H=[200, 200, 80, 200])
    assert list(METHODS["s100_07_dsm"].predict(c).in_scope) == [True, False, False, False]
    assert list(aisi_limits.within(c, aisi_limits.DSM_2007_PROPOSED)) == [True, True, True, False]
    wide = channel(B=[128, 129, 329], A=2000)  # flats of 60, 60.5 and 160.5 thicknesses
    assert list(METHODS["s100_07_ewm"].predict(wide).in_scope) == [True, False, False]
    assert list(aisi_limits.within(wide, aisi_limits.EWM_2007_PROPOSED)) == [True, True, False]


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({}, ""),
        ({"hole_spacing": 600}, "the holes are under 24 in apart"),
        ({"L": 1200}, "a hole is within 10 in of an end"),
        ({"hole_width": 64}, "the hole is wider than 2.5 in"),
        ({"hole_length": 115}, "the hole is longer than 4.5 in"),
        ({"H": 120}, "the hole is wider than half the web"),
        ({"hole_shape": "circular"}, "the holed wall's w/t is above 60"),
        ({"hole_shape": "circular", "H": 128}, "the hole is wider than half the flat"),
        ({"hole_location": "flanges"}, "the rules for holes are for webs"),
        ({"lip_angle": 30}, "the lip angle is outside 40° to 140°"),
        ({"D": 60}, "a lip's D/w is above 0.8"),
    ],
)
def test_table_a2_names_the_limit_that_is_passed(changes, note):
    at_the_limits = {"hole_width": 2.5 * 25.4, "hole_length": 4.5 * 25.4, "hole_spacing": 24 * 25.4, "hole_count": 2}
    p = METHODS["s100_07_ewm"].predict(holed_channel(**at_the_limits | changes))
    assert (p.note[0], p.in_scope[0]) == (note, not note)
    assert p.Pn[0] > 0


def test_the_critical_global_mode_picks_dinis_curve():
    # λ = 3 and β = 1.5. Flexural: x = 1/9.42. Flexural-torsional: b = 1, or 1.3 for a rack. Codified: 0.877/9.
    modes = ["flexural", "flexural_torsional", "flexural_torsional", "torsional"]
    sections = ["lipped_c", "lipped_c", "rack", "lipped_z"]
    c = channel(**STOCKY | {"Pcre": 250e3 / 9}, I1=3, I2=2, global_mode=modes, section=sections)
    assert Pn("dinis_global", c) / 250e3 == pytest.approx([0.103452, 0.195, 0.195, 0.097444], abs=1e-6)
    assert Pn("dinis_global_rack", c) / 250e3 == pytest.approx([0.103452, 0.195, 0.158389, 0.097444], abs=1e-6)
    assert list(METHODS["dinis_global"].predict(c).in_scope) == [True, True, True, False]
    assert METHODS["dinis_global"].predict(channel(ends="pinned")).note[0] == "the ends are not fixed"
    assert np.isnan(Pn("dinis_global", angle()))


def test_the_ends_pick_landesmanns_curve():
    # λd = 2. Codified: r = 0.435275; first curve: r = 0.329877; second: r = 0.353553.
    codified, first, second = 0.387909, 0.224960, 0.254810
    ends = ["fixed", "weak_axis_pinned", "pinned", "pinned_fixed", "fixed_free"]
    c = channel(**STOCKY | {"Pcrd": 62.5e3}, ends=ends)
    assert Pn("landesmann_1", c) / 250e3 == pytest.approx([codified] * 2 + [first] * 3, abs=1e-6)
    assert Pn("landesmann_2", c) / 250e3 == pytest.approx([codified] * 2 + [second] * 3, abs=1e-6)
    assert Pn("landesmann", c) / 250e3 == pytest.approx([codified] * 2 + [second] * 2 + [first], abs=1e-6)
    assert list(METHODS["landesmann_2"].predict(c).in_scope) == [True] * 4 + [False]


def universal_column(**changes):
    """UC 356x406x393, the section of Juing (2008), Appendix B."""
    member = MEMBER | {"L": 3000, "ends": "pinned", "K_major": 1, "K_minor": 1, "K_twist": 1, "fy": 275}
    return ColumnArrays(**member | {"section": "i_section", "H": 419, "B": 407, "t": 49.2, "t_web": 30.6} | changes)


def test_juings_appendix_b2_for_eurocode_3():
    assert rolled.reduction_factor(np.array(0.32915), 0.49) == pytest.approx(0.93422, abs=1e-5)
    # His area includes the root fillets, 0.5 % of it.
    assert Pn("en1993_1_1", universal_column()) == pytest.approx(12871.21e3 * 49858.8 / 50100, rel=1e-3)


def test_juings_appendix_b1_for_bs_5950():
    c = universal_column()
    assert (rolled.design_strength(c.fy, c.t_web), rolled.design_strength(c.fy, c.t)) == (265, 255)
    # He interpolates in Table 24, which is rounded to 1 MPa.
    assert rolled.perry(np.array(28.571), np.array(265), 5.5) == pytest.approx(248.29, abs=0.5)
    # The standard has py = 255 here, and the mean of curves c and d. λ = 28.50 and pE = 2491, so η = 0.0588 and
    # 0.0855, and pc = 239.4 and 233.0 MPa.
    p = METHODS["bs5950"].predict(c)
    assert p.Pn == pytest.approx(236.2 * 49858.8, rel=1e-3)
    assert "Table 9" in p.note[0]
    assert rolled.design_strength(np.array([290.0]), c.t) == 290


@pytest.mark.parametrize(
    ("changes", "major", "minor"),
    [
        ({"H": 600, "t": 40}, 0.21, 0.34),
        ({"H": 600}, 0.34, 0.49),
        ({}, 0.34, 0.49),
        ({"t": 101}, 0.76, 0.76),
        ({"H": 600, "t": 40, "fy": 460}, 0.13, 0.13),
        ({"fy": 460}, 0.21, 0.21),
    ],
)
def test_table_6_2_picks_a_curve_for_each_axis(changes, major, minor):
    # At λ = 1, Φ = 1 + 0.4·α.
    for axis, (braced, α) in enumerate([("K_minor", major), ("K_major", minor)]):
        c = universal_column(**changes, **{braced: 0.01})
        c = c.replace(L=c.L * np.pi * np.sqrt(210e3 / c.fy) / rolled.member_slenderness(c)[axis])
        Φ = 1 + 0.4 * α
        assert Pn("en1993_1_1", c) == pytest.approx(rolled.area(c) * c.fy / (Φ + np.sqrt(Φ**2 - 1)))


@pytest.mark.parametrize(("id", "reason"), [("en1993_1_1", "class 4"), ("bs5950", "slender")])
def test_the_rolled_codes_reach_yield_and_eulers_load_and_refuse_slender_plates(id, reason):
    stub, long = universal_column(L=100, fy=300), universal_column(L=1e7)
    assert Pn(id, stub) == pytest.approx(49858.8 * 300, rel=1e-5)
    E = 210e3 if id == "en1993_1_1" else 205e3
    assert Pn(id, long) == pytest.approx(np.pi**2 * E * 5.536e8 / 1e14, rel=2e-3)
    assert reason in METHODS[id].predict(universal_column(t_web=5)).note[0]
    assert np.isnan(Pn(id, channel()))
