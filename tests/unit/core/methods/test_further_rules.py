"""Interaction, angles, AS/NZS 4600 and the notes of AISI S100.

Each test says whether its values are published, or ours: worked by hand from the rule's equations.
"""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from dsmcore.calibration.reliability import BASES, phi_first_order
from dsmcore.methods.arrays import ColumnArrays
from dsmcore.methods.catalogue import dinis_angles as angles
from dsmcore.methods.catalogue.interaction import matsubara_constants
from dsmcore.methods.curves import distortional_curve, global_curve, local_curve
from dsmcore.methods.registry import built_in_methods
from tests.support.made_up_columns import channel, holed_channel

METHODS = built_in_methods()
SHORT = {"Py": 100, "Pcrl": 40, "Pcrd": 45, "Pcre": np.inf}
INTERACTION = ("nld", "ndl", "mndl", "matsubara")


def Pn(id, c):
    return METHODS[id].predict(c).Pn


def angle(**changes):
    sizes = {"H": 70.6, "B": 70.6, "D": 0, "t": 1.2, "R": 0, "A": 168, "L": 1000, "fy": 500, "E": 210e3}
    return channel(**{"section": "plain_angle", "Pcrd": np.inf} | sizes | changes)


def test_our_examples_of_interaction():
    c = channel(**SHORT)
    assert (local_curve(100, 40), distortional_curve(100, 45)) == approx((62.11, 52.34), abs=0.005)
    assert [Pn(id, c)[0] for id in ("nld", "ndl", "matsubara")] == approx([40.67, 40.64, 49.83], abs=0.005)
    assert np.concatenate(matsubara_constants(np.array([0.9428]))) == approx([0.2071, 1.2489], abs=5e-5)


def test_our_example_of_mndl_and_its_ends():
    """P* is 81.05 at m = 6, Py up to m = 4, and L(Py, Pcrl) = 62.11 from m = 8."""
    found = Pn("mndl", channel(**SHORT | {"Pcrd": 30}, Lcrl=100, Lcrd=[600, 300, 900]))
    assert found == approx([38.50, distortional_curve(100, 30), distortional_curve(62.11, 30)], abs=0.005)


def test_mndl_needs_half_wavelengths_only_from_a_slenderness_of_one_and_a_half():
    found = METHODS["mndl"].predict(channel(**SHORT | {"Pcrd": [45, 44]}, Lcrd=np.nan))
    assert found.Pn[0] == approx(52.34, abs=0.005)
    assert np.isnan(found.Pn[1])
    assert found.note[1] == "Lcrd is not known"


def test_matsubaras_curve_ends_in_the_two_curves_of_the_dsm():
    far = channel(**SHORT | {"Pcrl": [40, 4000, 1e6], "Pcrd": [4000, 45, 1e6]})
    assert Pn("matsubara", far) == approx([62.11, 52.34, 100], abs=0.005)


@given(st.lists(st.floats(1, 1e4), min_size=3, max_size=3))
def test_interaction_never_raises_the_dsm_strength(loads):
    c = channel(Py=100, **dict(zip(("Pcrl", "Pcrd", "Pcre"), loads, strict=True)))
    for id in ("nld", "ndl", "mndl"):
        assert 0 < Pn(id, c) <= Pn("yr01", c) * 1.001  # the curves step up a little where their branches meet


@pytest.mark.parametrize("id", INTERACTION)
def test_interaction_says_that_it_ignores_holes(id):
    found = METHODS[id].predict(holed_channel())
    assert found.Pn == Pn(id, channel())
    assert not found.in_scope[0]
    assert "ignored" in found.note[0]


def test_our_example_of_an_angle():
    c = angle(K_minor=[0.5, 1])
    f_crft, Δf = angles.flexural_torsional(c)
    f_ne = global_curve(c.fy, angles.minor_axis_stress(c))
    assert (f_crft[0], Δf[0]) == (approx(24.70, abs=0.005), approx(0.137, abs=5e-4))
    assert f_ne == approx([441.8, 304.9], abs=0.05)
    assert angles.pin_factor(np.sqrt(f_ne / f_crft), Δf)[1] == approx(0.305, abs=5e-4)
    assert Pn("dinis_angles", c) / 168 == approx([123.5, 30.2], abs=0.05)


@pytest.mark.parametrize("Δf", [0, 1, 3, 7, 20])
def test_the_angles_curve_has_no_step(Δf):
    steps = np.diff(angles.curve(np.arange(0.01, 5, 1e-3), np.array(Δf)))
    assert -2e-3 < steps.min()
    assert steps.max() <= 0


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"B2": 60}, "equal legs"),
        ({"section": "lipped_angle"}, "equal legs"),
        ({"K_major": 1, "K_minor": 1, "K_twist": 1}, "fixed or weak_axis_pinned"),
        ({"braced": True}, "unbraced"),
        ({"hole_width": 10}, "without holes"),
    ],
)
def test_angles_without_a_rule(changes, reason):
    found = METHODS["dinis_angles"].predict(angle(**changes))
    assert np.isnan(found.Pn[0])
    assert reason in found.note[0]


def test_an_angle_that_bends_before_it_twists_is_out_of_scope():
    assert list(METHODS["dinis_angles"].predict(angle(L=[8000, 9000])).in_scope) == [True, False]


def test_a_pinned_angle_that_bends_before_it_twists_gets_no_strength():
    """Flexure is critical from L = 4,360 mm. At 100 m the factor for pins would be below the least float."""
    found = METHODS["dinis_angles"].predict(angle(L=[4000, 4500, 100_000], K_minor=1))
    assert list(np.isnan(found.Pn)) == [False, True, True]
    assert found.in_scope[0]
    assert all("the factor for pins" in note for note in found.note[1:])


@pytest.mark.parametrize("L", [300, 1000, 8000])
def test_the_angles_stresses_are_those_of_beam_theory(L):
    """Theory: Timoshenko's coupled flexure and torsion, with the properties of two thin legs."""
    b, t, E = 70, 1.2, 210e3
    A, I1, I2, J, Cw, x0 = 2 * b * t, t * b**3 / 3, t * b**3 / 12, 2 * b * t**3 / 3, (b * t) ** 3 / 18, b / 8**0.5
    r0_squared, euler = (I1 + I2) / A + x0**2, np.pi**2 * E / (L / 2) ** 2
    P_x, P_t = euler * I1, (E / 2.6 * J + euler * Cw) / r0_squared
    coupled = np.roots([1 - x0**2 / r0_squared, -P_x - P_t, P_x * P_t]).min()
    assert angles.flexural_torsional(angle(L=L))[0] == approx(coupled / A)
    assert angles.minor_axis_stress(angle(L=L)) == approx(euler * I2 / A)


def test_our_examples_of_as_nzs_4600():
    loads = {"Py": 100, "Pyn": 80, "Pcre_h": 150, "Pcrl_h": 60, "Pcrd_h": 120}
    terms = METHODS["s100_16_dsm"](ColumnArrays(**loads))
    assert np.concatenate(list(terms.values())) == approx([75.65, 59.53, 68.98], abs=0.005)
    phi = [phi_first_order(1.0, 0.12, 100, BASES[basis]) for basis in ("r949", "aisi_lrfd")]
    assert phi == approx([0.817, 0.857], abs=5e-4)


def test_the_published_fixture_of_s100_24():
    """From the program StructureLab_CFS, which transcribes the standard."""
    terms = METHODS["s100_24_dsm"](ColumnArrays(Py=[50_000, 69_000], Pcre=np.inf, Pcrl=20_000, Pcrd=30_000))
    assert (terms["local"][0], terms["distortional"][1]) == approx((31_578.9474, 36_332.9398), abs=1e-4)


@pytest.mark.parametrize("id", ["s100_07_dsm", "s100_07_ewm", "s100_16_dsm", "s100_24_dsm"])
def test_an_angle_says_that_the_moment_of_its_bow_is_left_out(id):
    """RP10-5 Section 2.1.3: the moment is not needed for a plain angle that is fully effective at fy."""
    for changes, noted in (
        ({}, True),
        ({"t": 8}, False),
        ({"t": 8, "B2": 60}, True),
        ({"t": 8, "section": "lipped_angle", "D": 20}, True),
        ({"braced": True}, False),
        ({"section": "plain_c"}, False),
    ):
        assert ("P·L/1000" in METHODS[id].predict(angle(A=1300, **changes)).note[0]) == noted


@pytest.mark.parametrize("id", ["s100_16_dsm", "s100_24_dsm"])
def test_a_racks_lip_is_no_simple_lip(id):
    """Table B4.1-1 limits D/B for simple lips, and w/t for the wall with the free edge."""
    found = METHODS[id].predict(channel(section=["rack", "rack", "lipped_c"], D=60, D_return=[124, 125, 0]))
    assert list(found.note) == ["", "an unstiffened wall's w/t is above 60", "D/B is above 0.7"]


@pytest.mark.parametrize("id", ["en1993_1_3", "ndl", "mndl", "matsubara", "dinis_angles", "bs5950"])
def test_what_is_from_memory_says_so(id):
    assert "Unconfirmed, from memory" in METHODS[id].citation
    assert all(method.unconfirmed == ("Unconfirmed" in method.citation) for method in METHODS.values())
