"""Expected values are the closed forms of thin-walled theory (Timoshenko and Gere, Theory of Elastic Stability)."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsmcore.sections.mesh import mesh
from dsmcore.sections.properties import properties
from dsmcore.sections.section import Section
from dsmcore.sections.shape import Shape
from dsmcore.sections.templates import outline


def centreline(section, **sizes):
    return properties(mesh(outline(Shape(section=section, dimensions="centreline", **sizes))).section)


def test_plain_channel():
    h, b, t = 8, 2.5, 0.075
    p = centreline("plain_c", H=h, B=b, t=t)
    assert p.Cw == pytest.approx(6.386, abs=5e-4)
    assert p.Cw == pytest.approx(t * b**3 * h**2 / 12 * (3 * b + 2 * h) / (6 * b + h))
    assert p.shear_centre == pytest.approx((-3 * b**2 / (6 * b + h), h / 2))
    assert p.J == pytest.approx((h + 2 * b) * t**3 / 3)
    assert p.Ixx == pytest.approx(t * h**3 / 12 + 2 * (b * t * h**2 / 4 + b * t**3 / 12))


@pytest.mark.parametrize(("section", "sign"), [("lipped_c", 1), ("hat", -1)])
def test_shear_centre_with_lips(section, sign):
    h, b, d, t = 100, 60, 15, 0.01
    Ixx = t * (h**3 / 12 + b * h**2 / 2 + 2 * d * ((h - sign * d) ** 2 / 4 + d**2 / 12))
    offset = b * t * (6 * d * h**2 + 3 * b * h**2 - 8 * d**3) / (12 * Ixx)
    assert centreline(section, H=h, B=b, D=d, t=t).shear_centre == pytest.approx((-offset, h / 2))


def test_plain_zed():
    h, b, t = 200, 70, 2
    p = centreline("plain_z", H=h, B=b, t=t)
    assert p.Cw == pytest.approx(t * b**3 * h**2 / 12 * (b + 2 * h) / (2 * b + h))
    assert p.shear_centre == pytest.approx(p.centroid, abs=1e-9)
    assert p.Ixy == pytest.approx(t * h * b**2 / 2)


def test_angle_twists_about_its_corner():
    p = centreline("plain_angle", B=80, B2=50, t=2)
    assert p.shear_centre == pytest.approx((0, 0), abs=1e-9)
    assert p.Cw == pytest.approx(0, abs=1e-9)


def test_equal_angle_has_its_shear_centre_on_the_major_axis():
    p = centreline("plain_angle", B=60, t=0.01)
    assert (p.I1, p.I2) == pytest.approx((0.01 * 60**3 / 3, 0.01 * 60**3 / 12))
    assert np.abs(p.shear_centre_offsets()) == pytest.approx((60 / (2 * math.sqrt(2)), 0), abs=1e-9)


def test_i_section_with_unequal_flanges():
    h, b1, b2, t = 300, 200, 100, 10
    I1, I2 = t * b1**3 / 12, t * b2**3 / 12
    p = centreline("i_section", H=h, B=b1, B2=b2, t=t, t_web=6)
    assert p.A == pytest.approx((b1 + b2) * t + 6 * h)
    assert p.Cw == pytest.approx(h**2 * I1 * I2 / (I1 + I2))
    assert p.shear_centre == pytest.approx((0, h * I2 / (I1 + I2)), abs=1e-9)


def test_net_i_section_keeps_the_warping_of_its_flanges():
    cut = mesh(outline(Shape(section="i_section", H=210, B=100, t=10, t_web=6)), hole_width=80)
    gross, net = properties(cut.section), properties(cut.section, cut.in_hole)
    assert gross.A - net.A == pytest.approx(80 * 6)
    assert gross.Ixx - net.Ixx == pytest.approx(6 * 80**3 / 12)
    assert net.Cw == pytest.approx(gross.Cw)


def test_flat_plate():
    p = properties(Section([(0, 0), (30, 40)], [(0, 1, 2)]))
    assert (p.I1, p.I2) == pytest.approx((2 * 50**3 / 12, 50 * 2**3 / 12))
    assert p.shear_centre == pytest.approx((15, 20))


@given(seed=st.integers(0, 10_000), turn=st.floats(0, 6.28), mirror=st.booleans())
def test_no_change_under_moving_mirroring_or_renumbering(seed, turn, mirror):
    rng = np.random.default_rng(seed)
    nodes = rng.uniform(-100, 100, (8, 2))
    strips = [(int(rng.integers(k)), k, rng.uniform(1, 3)) for k in range(1, 8)]
    rotation = np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])
    order = rng.permutation(8)
    moved = np.empty_like(nodes)
    moved[order] = nodes * (-1 if mirror else 1, 1) @ rotation + 500
    a = properties(Section(nodes, strips))
    b = properties(Section(moved, [(order[j], order[i], t) for i, j, t in strips]))
    assert (b.A, b.I1, b.I2, b.J, b.Cw) == pytest.approx((a.A, a.I1, a.I2, a.J, a.Cw))
    assert np.abs(b.shear_centre_offsets()) == pytest.approx(np.abs(a.shear_centre_offsets()))


def test_a_section_with_every_strip_removed_is_refused():
    angle = Section([(50, 0), (0, 0), (0, 50)], [(0, 1, 2), (1, 2, 2)])
    with pytest.raises(ValueError, match="every strip is removed"):
        properties(angle, [True, True])
