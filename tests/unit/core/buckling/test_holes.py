"""Loads with holes. The stud is from Moen and Shabhari (2026), Elastic buckling analysis of a cold-formed steel stud
column with open-source shell finite element software, as computed with E = 200 GPa."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.linalg

from dsmcore import Column, Holes, Section, Shape, elastic_loads, signature_curve
from dsmcore.buckling.identify import default_mesh
from dsmcore.buckling.net import face_area
from dsmcore.sections.holes import centred_openings
from dsmcore.sections.mesh import mesh
from dsmcore.sections.properties import properties
from dsmcore.sections.templates import outline
from tests.support.sections import LIPPED, random_shapes

INCH = 25.4
STUD = Shape(section="lipped_c", H=3.625 * INCH, B=1.625 * INCH, D=0.5 * INCH, t=0.0346 * INCH, R=0.071 * INCH)
SLOTS = Holes(shape="slotted", width=1.5 * INCH, length=4 * INCH, spacing=24 * INCH)


def loads(holes, shape=STUD, L=48 * INCH):
    column = Column(shape=shape, L=L, ends="pinned", fy=345, E=200_000, holes=holes)
    return elastic_loads(column, distortional_load="signature")


def thinned_load(web_strips, factor, length, gross_area):
    """The stud with three strips to a flat, with some of the web's thinned."""
    meshed = mesh(outline(STUD), 3, arc_strips=7)
    thin = np.flatnonzero(meshed.wall == 2)[web_strips]
    strips = [(i, j, t * factor if k in thin else t) for k, (i, j, t) in enumerate(meshed.section.strips)]
    section = Section(meshed.section.nodes, strips)
    return signature_curve(section, length, E=200_000).min() * properties(meshed.section if gross_area else section).A


@pytest.mark.parametrize(
    ("name", "published"), [("Pcrl", 15.90), ("Pcrd", 36.67), ("Pcre", 37.25), ("Pcrl_net", 24.47)]
)
def test_the_362S162_33_stud(name, published):
    assert getattr(loads(SLOTS), name) / 1000 == pytest.approx(published, rel=0.03)


def test_the_studs_published_distortional_load_with_holes_comes_back_if_a_third_of_the_web_is_thinned():
    """The standard thins the whole web, as we do, which gives 3.4 % less than the published 34.76 kN."""
    assert thinned_load([1], (1 - 101.6 / 450.2) ** (1 / 3), 450.2, False) == pytest.approx(34_761, rel=1e-3)
    ours = loads(SLOTS)
    whole_web = thinned_load([0, 1, 2], (1 - 101.6 / ours.Lcrd) ** (1 / 3), ours.Lcrd, True)
    assert ours.Pcrd_h == pytest.approx(whole_web, rel=0.005)


@pytest.mark.parametrize("shape", ["circular", "rectangular", "slotted"])
def test_a_pattern_thins_the_web_by_its_lost_area_and_finds_the_minimum_again(shape):
    length, area = {"circular": (40, 1256.64), "rectangular": (60, 2400), "slotted": (60, 2056.64)}[shape]
    holes = Holes(shape=shape, width=40, length=length, spacing=100)
    assert face_area(holes) == pytest.approx(area, rel=1e-5)
    factor = (1 - area / (100 * (STUD.H - 2 * STUD.R))) ** (1 / 3)
    assert loads(holes).Pcrd_h == pytest.approx(thinned_load([0, 1, 2], factor, np.arange(400, 600), True), rel=0.005)


def test_the_design_manuals_stud_with_holes():
    """Example III-4 of the AISI Cold-Formed Steel Design Manual (2017), as others quote it: a 550S162-33."""
    sizes = {"H": 5.5, "B": 1.625, "D": 0.5, "t": 0.0346, "R": 0.111}
    shape = Shape(section="lipped_c", **{name: inches * INCH for name, inches in sizes.items()})
    holes = Holes(shape="rectangular", width=1.5 * INCH, length=4.5 * INCH, spacing=24 * INCH)
    column = Column(shape=shape, L=96 * INCH, ends="pinned", fy=228, E=203_395, holes=holes, K_minor=0.5, K_twist=0.5)
    found = elastic_loads(column)
    assert found.Anet / INCH**2 == pytest.approx(0.275, abs=0.0005)
    assert found.Pcre_h / 4448.22 == pytest.approx(12.92, rel=0.01)


def test_a_spacing_that_leaves_one_hole_is_no_pattern():
    assert loads(replace(SLOTS, spacing=300), L=400) == loads(replace(SLOTS, spacing=None), L=400)


def test_the_strip_beside_a_short_hole_buckles_as_a_plate_of_that_length():
    """An outstand 80 wide and 40 long has k = 4.40 (Timoshenko and Gere, for a hinged edge and ν = 0.25)."""
    shape = Shape(section="lipped_c", H=200, B=30, D=12, t=1, dimensions="centreline")
    found = loads(Holes(shape="circular", width=40, length=40), shape)
    k = found.Pcrl_net / found.Anet / (np.pi**2 * 200_000 / 10.92 / 80**2)
    assert k == pytest.approx(4.40, rel=0.02)


def test_a_wide_hole_lowers_the_local_load_only_where_its_strips_buckle_first():
    stocky = Shape(section="lipped_c", H=100, B=50, D=15, t=2)
    narrow, wide = (loads(Holes(shape="rectangular", width=w, length=150), stocky) for w in (10, 60))
    assert narrow.Pcrl_h == narrow.Pcrl_net < narrow.Pcrl
    assert wide.Pcrl_h == wide.Pcrl < wide.Pcrl_net


def test_global_properties_are_averaged_by_length():
    shape = Shape(section="i_section", H=200, B=100, t=5, dimensions="centreline")
    column = Column(shape=shape, L=9000, ends="pinned", fy=350, K_minor=0.1, K_twist=0.1)
    found = elastic_loads(replace(column, holes=Holes(shape="rectangular", width=120, length=300, spacing=1000)))
    assert found.Pcre - found.Pcre_h == pytest.approx(0.3 * np.pi**2 * 203_000 * 5 * 120**3 / 12 / 9000**2)
    assert found.Py - found.Pyn == pytest.approx(120 * 5 * 350)


@pytest.mark.parametrize("location", ["web", "flanges"])
@pytest.mark.parametrize("shape", random_shapes(5, seed=4, templates=LIPPED), ids=lambda shape: shape.section)
def test_a_vanishing_hole_changes_nothing_and_a_real_one_weakens(shape, location):
    tiny, real = (
        loads(Holes(shape="circular", width=size, length=size, spacing=shape.B, location=location), shape, 20 * shape.H)
        for size in (shape.B / 1000, shape.B / 3)
    )
    assert (tiny.Pcrl_h, tiny.Pcrd_h, tiny.Pcre_h) == pytest.approx((tiny.Pcrl, tiny.Pcrd, tiny.Pcre), rel=2e-3)
    # The standard's devices can raise a load, as where a thinned flange sheds more load than stiffness.
    assert real.Pcrl_h <= real.Pcrl
    assert real.Pcrd_h <= real.Pcrd
    assert real.Pcre_h <= real.Pcre
    assert location == "flanges" or (real.Pcrd_h < real.Pcrd and real.Pcre_h < real.Pcre)
    assert real.A - real.Anet >= 0.999 * (1 if location == "web" else 2) * shape.B / 3 * shape.t


def test_a_hole_as_long_as_the_half_wave_has_no_distortional_load():
    found = loads(replace(SLOTS, length=500))
    assert (found.Pcrd_h, found.flags[0]) == (None, "hole_as_long_as_Lcrd")
    assert found.Pcrd > 0
    assert found.Pcrl_h > 0
    assert found.Pcre_h > 0


@pytest.mark.parametrize(("length", "flags"), [(220, ()), (240, ("hole_over_half_Lcrd",))])
def test_a_hole_over_half_the_half_wave_is_flagged(length, flags):
    assert loads(replace(SLOTS, length=length)).flags == flags


def test_a_pattern_that_gives_more_than_one_of_its_holes_alone_is_flagged():
    alone, sparse, dense = (loads(replace(SLOTS, spacing=spacing)) for spacing in (None, 400, 120))
    assert dense.Pcrd_h < alone.Pcrd_h < sparse.Pcrd_h
    assert (dense.flags, alone.flags, sparse.flags) == ((), (), ("pattern_above_lone_hole",))


def test_holes_are_applied_at_each_distortional_minimum():
    """Without holes the flanges' mode is the lower. A hole takes more of the web stiffener's shorter half-wave."""
    shape = Shape(section="stiffened_c", H=200, B=75, D=25, t=1, stiffener_width=20, stiffener_depth=7)
    meshed, lengths = default_mesh(outline(shape)), np.arange(300.0, 500)
    shorter = lengths[signature_curve(meshed.section, lengths).argmin()]
    strips = np.array(meshed.section.strips)
    strips[meshed.wall == 2, 2] *= (1 - 250 / shorter) ** (1 / 3)
    thinned = signature_curve(Section(meshed.section.nodes, strips), [shorter], E=200_000)[0]
    found, beyond = (loads(Holes(shape="slotted", width=40, length=length), shape) for length in (250, 500))
    assert found.Lcrd > 1000
    assert found.Pcrd_h == pytest.approx(thinned * found.A, rel=0.002)
    assert (beyond.Pcrd_h, beyond.flags[:2]) == (None, ("stiffener_mode", "hole_as_long_as_Lcrd"))


@pytest.mark.parametrize("B2", [80, 50])
def test_holes_in_a_zeds_flanges_turn_its_principal_axes(B2):
    """Against the equations of flexure and twist in the x and y axes, where they are coupled by Ixy (Timoshenko and
    Gere, chapter 5), with every property but Cw averaged by length."""
    shape, L, share = Shape(section="lipped_z", H=150, B=80, B2=B2, D=15, t=2), 4000, 0.75
    found = loads(Holes(shape="rectangular", width=40, length=150, spacing=200, location="flanges"), shape, L)
    cut = default_mesh(outline(shape), openings=centred_openings(outline(shape), "flanges", 40))
    gross, net = properties(cut.section), properties(cut.section, cut.in_hole)
    A, Ixx, Iyy, Ixy, J, x0, y0 = [1 - share, share] @ np.array(
        [(p.A, p.Ixx, p.Iyy, p.Ixy, p.J, *np.subtract(p.shear_centre, p.centroid)) for p in (gross, net)]
    )
    K = 200_000 * (np.pi / L) ** 2 * np.array([[Iyy, Ixy, 0], [Ixy, Ixx, 0], [0, 0, net.Cw]])
    K[2, 2] += 200_000 / 2.6 * J
    G = [[1, 0, y0], [0, 1, -x0], [y0, -x0, x0**2 + y0**2 + (Ixx + Iyy) / A]]
    assert found.Pcre_h == pytest.approx(scipy.linalg.eigvalsh(K, G)[0], rel=1e-6)
