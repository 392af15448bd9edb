"""Distortional and global loads for a member's own length and ends."""

import numpy as np
import pytest

from dsmcore import Column, Shape, elastic_loads, section_of, signature_curve
from dsmcore.buckling.records import Member
from dsmcore.buckling.solver import SectionSolver
from tests.support.sections import LIPPED, random_shapes

CHANNEL = Shape(section="lipped_c", H=120, B=75, D=10, t=2.5, dimensions="centreline")


def factors(shape, support, half_waves):
    solver = SectionSolver(shape, 0.3)
    return np.array([solver.member(Member(n * solver.gross.Lcrd, support, 0.0)).factor for n in half_waves])


@pytest.mark.parametrize("shape", random_shapes(5, seed=3, templates=LIPPED), ids=lambda shape: shape.section)
def test_supports_rank_as_theory_says(shape):
    """Whole half-waves between pins are the signature load, a restraint can only add, and far ends add nothing."""
    free, pinned, mixed, fixed = (
        factors(shape, support, [1, 2, 3, 200]) for support in ("fixed_free", "pinned", "pinned_fixed", "fixed")
    )
    assert pinned == pytest.approx(1, abs=0.003)
    assert (free < pinned).all()
    assert (pinned <= mixed).all()
    assert (mixed <= fixed).all()
    assert fixed[-1] == pytest.approx(1, abs=0.001)


def test_a_long_cantilever_buckles_at_its_free_end():
    """A strut on an elastic foundation buckles at a free end at half its load between pins (Hetényi); twisting
    stiffness adds a little."""
    assert factors(CHANNEL, "fixed_free", [5, 50]) == pytest.approx(0.55, abs=0.05)


def test_a_member_shorter_than_its_half_wave_is_flagged():
    short, long = (elastic_loads(Column(shape=CHANNEL, L=L, ends="fixed", fy=350)) for L in (200, 2000))
    assert (short.flags, long.flags) == (("shorter_than_Lcrd", "distortional_member_may_be_high"), ())
    assert short.Pcrd > 4 * short.Pcrd_signature


def test_a_cantilevers_distortional_load_is_flagged():
    found = elastic_loads(Column(shape=CHANNEL, L=2000, ends="fixed_free", fy=350))
    assert found.flags == ("distortional_member_may_be_low",)


def test_the_setting_chooses_the_distortional_load():
    column = Column(shape=CHANNEL, L=600, ends="weak_axis_pinned", fy=350)
    member, signature = (elastic_loads(column, distortional_load=name) for name in ("member", "signature"))
    assert member.Pcrd == member.Pcrd_member > signature.Pcrd == member.Pcrd_signature
    assert member.Pcrd_raised == pytest.approx(signature.Pcrd * (1 + 0.5 * (member.Lcrd / 600) ** 2))
    with pytest.raises(ValueError, match="must be member or signature"):
        elastic_loads(column, distortional_load="other")


def test_a_plain_channel_has_the_textbook_flexural_torsional_load():
    """Centreline 8 × 2.5 × 0.075 in, whose Cw is 6.386 in⁶, by the closed forms of Timoshenko and Gere."""
    h, b, t, L, E = 8 * 25.4, 2.5 * 25.4, 0.075 * 25.4, 1500, 203_000
    shape = Shape(section="plain_c", H=h, B=b, t=t, dimensions="centreline")
    loads = elastic_loads(Column(shape=shape, L=L, ends="pinned", fy=350, K_minor=0.5))
    assert loads.Cw / 25.4**6 == pytest.approx(6.386, abs=5e-4)
    x0 = 3 * b**2 / (6 * b + h) + b**2 / (2 * b + h)
    r2 = x0**2 + (loads.I1 + loads.I2) / loads.A
    Px, Pt = np.pi**2 * E * loads.I1 / L**2, (E / 2.6 * (h + 2 * b) * t**3 / 3 + np.pi**2 * E * loads.Cw / L**2) / r2
    beta = 1 - x0**2 / r2
    assert loads.Pcre == pytest.approx((Px + Pt - np.sqrt((Px + Pt) ** 2 - 4 * beta * Px * Pt)) / (2 * beta))
    assert loads.Pcr_torsional == pytest.approx(Pt)
    assert (loads.global_mode, loads.Pcrd, loads.distortional_rule) == ("flexural_torsional", None, "none")


@pytest.mark.parametrize(("K_twist", "K_minor", "mode"), [(1, 1, "flexural"), (1, 0.2, "torsional")])
def test_a_doubly_symmetric_section_does_not_couple(K_twist, K_minor, mode):
    shape = Shape(section="i_section", H=200, B=200, t=8)
    loads = elastic_loads(Column(shape=shape, L=4000, ends="pinned", fy=350, K_twist=K_twist, K_minor=K_minor))
    assert loads.global_mode == mode
    assert loads.Pcre == pytest.approx(min(loads.Pcr_flexural_minor, loads.Pcr_torsional))


def test_a_plain_angles_local_load_is_its_outstands():
    shape = Shape(section="plain_angle", B=70, t=1.5, dimensions="centreline")
    loads = elastic_loads(Column(shape=shape, L=1400, ends="fixed", fy=350))
    k = 6 * 0.7 / np.pi**2 + (70 / 700) ** 2
    assert loads.Pcrl / loads.A == pytest.approx(k * np.pi**2 * 203_000 / 10.92 * (1.5 / 70) ** 2, rel=0.005)
    assert (loads.local_rule, loads.Lcrl) == ("torsional", 700)


@pytest.mark.parametrize(("L", "theirs"), [(600, 193_850), (900, 117_938)])
def test_a_stiffened_channel_between_fixed_ends_has_the_whole_members_lowest_load(L, theirs):
    """cufsm-rs-py 0.1.1, clamped ends and ten terms. The section has eleven distortional shapes."""
    stiffeners = {"stiffener_width": 20, "stiffener_depth": 10, "flange_stiffeners": True}
    shape = Shape(section="stiffened_c", H=150, B=100, D=12, t=1.5, dimensions="centreline", **stiffeners)
    assert elastic_loads(Column(shape=shape, L=L, ends="fixed", fy=350)).Pcrd == pytest.approx(theirs, rel=0.01)


def test_a_member_whose_ends_raise_the_main_mode_buckles_in_the_stiffeners_mode():
    """Between pins, four half-waves of the stiffener's mode fit this length, and no whole number of the flanges'."""
    shape = Shape(section="stiffened_c", H=200, B=75, D=25, t=1, stiffener_width=20, stiffener_depth=7.5)
    stiffeners = signature_curve(section_of(shape), [400])[0]
    loads = elastic_loads(Column(shape=shape, L=1600, ends="pinned", fy=350))
    assert loads.Lcrd > 1000
    assert loads.Pcrd / loads.A == pytest.approx(stiffeners, rel=0.03)


@pytest.mark.parametrize(
    ("section", "B", "ends", "flagged"),
    [
        ("plain_c", 150, "weak_axis_pinned", True),
        ("plain_c", 150, "pinned", False),
        ("plain_c", 50, "weak_axis_pinned", False),
        ("plain_angle", 150, "weak_axis_pinned", False),
    ],
)
def test_a_major_axis_along_the_web_is_flagged_where_the_effective_lengths_differ(section, B, ends, flagged):
    loads = elastic_loads(Column(shape=Shape(section=section, H=80, B=B, t=3), L=2000, ends=ends, fy=350))
    assert loads.flags == (("major_axis_along_web",) if flagged else ())
