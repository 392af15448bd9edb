"""The shell model's elastic buckling load against classical theory."""

import math
from dataclasses import replace

import pytest

from dsmcore.buckling.loads import elastic_loads
from dsmcore.collapse.eigenmode import shell_buckling
from dsmcore.sections.column import Column
from dsmcore.sections.holes import Holes
from dsmcore.sections.shape import Shape

E, NU = 203_000, 0.3
G = E / (2 * (1 + NU))


def column(section, L, ends, **sizes):
    return Column(shape=Shape(section=section, dimensions="centreline", **sizes), L=L, ends=ends, fy=300)


@pytest.mark.parametrize(("ends", "K"), [("pinned", 1), ("fixed", 0.5), ("fixed_free", 2)])
def test_a_slender_i_section_buckles_at_eulers_load(ends, K):
    found = shell_buckling(column("i_section", 1500 / K, ends, H=60, B=30, t=3), refinement=1)
    euler = math.pi**2 * E * (2 * 3 * 30**3 + 60 * 3**3) / 12 / 1500**2
    assert (found.Pcr, found.mode) == (pytest.approx(euler, rel=0.02), "G")


def test_a_channel_buckles_at_its_flexural_torsional_load():
    """Timoshenko and Gere, Theory of Elastic Stability, chapter 5, with the constants of a thin plain channel."""
    h, b, t, L = 60, 50, 2, 2500
    A, Ix, J = t * (h + 2 * b), t * h**2 * (h + 6 * b) / 12, t**3 * (h + 2 * b) / 3
    centroid = b**2 / (h + 2 * b)
    Iy, x0 = 2 * t * b**3 / 3 - A * centroid**2, centroid + 3 * b**2 / (h + 6 * b)
    Cw = t * b**3 * h**2 / 12 * (3 * b + 2 * h) / (6 * b + h)
    polar = (Ix + Iy) / A + x0**2
    Px, Pt, beta = math.pi**2 * E * Ix / L**2, (G * J + math.pi**2 * E * Cw / L**2) / polar, 1 - x0**2 / polar
    theory = (Px + Pt - math.sqrt((Px + Pt) ** 2 - 4 * beta * Px * Pt)) / (2 * beta)
    found = shell_buckling(column("plain_c", L, "pinned", H=h, B=b, t=t), refinement=1)
    assert (found.Pcr, found.mode) == (pytest.approx(theory, rel=0.02), "G")


def test_the_legs_of_a_short_angle_buckle_as_plates_with_one_free_edge():
    """Timoshenko and Gere, chapter 9: k = 6·(1 − ν)/π² + (b/L)², as neither leg restrains the other."""
    b, t, L = 60, 1.0, 240
    stress = (6 * (1 - NU) / math.pi**2 + (b / L) ** 2) * math.pi**2 * E / (12 * (1 - NU**2)) * (t / b) ** 2
    assert shell_buckling(column("plain_angle", L, "pinned", H=b, B=b, t=t)).Pcr == pytest.approx(
        stress * 2 * b * t, rel=0.02
    )


@pytest.mark.parametrize(("eccentricity", "calculix_kN"), [(-10, 16.71), (10, 42.34)])
def test_an_eccentric_load_buckles_a_channel_as_in_calculix(eccentricity, calculix_kN):
    """CalculiX 2.20 on the decks of `dsmcal show --elastic`. A concentric load gives 24.11 kN."""
    channel = Column(shape=Shape(section="lipped_c", H=100, B=50, D=15, t=1), L=400, ends="weak_axis_pinned", fy=350)
    assert shell_buckling(channel, eccentricity=eccentricity).Pcr / 1e3 == pytest.approx(calculix_kN, rel=0.03)


@pytest.mark.parametrize(("width", "length", "unsafe"), [(80, 320, True), (40, 80, False)])
def test_a_column_is_flagged_where_the_shell_buckles_far_below_the_strips(width, length, unsafe):
    holes = Holes(shape="rectangular", width=width, length=length, spacing=400)
    holed = replace(column("lipped_z", 900, "fixed", H=100, B=35, D=10, t=2), holes=holes)
    loads = elastic_loads(holed)
    least = min(load for load in (loads.Pcrl_h, loads.Pcrd_h, loads.Pcre_h) if load)
    assert (shell_buckling(holed, refinement=1).Pcr < 0.7 * least) == unsafe == ("buckles_beside_hole" in loads.flags)


def test_a_braced_column_is_flagged_where_its_holes_are_too_long_for_a_distortional_load():
    holes = Holes(shape="rectangular", width=60, length=240, spacing=420)
    holed = replace(column("lipped_z", 900, "fixed", H=100, B=50, D=4.5, t=1.2), holes=holes, braced=True)
    loads = elastic_loads(holed)
    assert loads.Pcrd_h is None
    assert shell_buckling(holed, refinement=1).Pcr < 0.7 * loads.Pcrl_h
    assert "buckles_beside_hole" in loads.flags


def test_a_column_is_flagged_where_a_low_local_load_hides_a_far_too_high_global_one():
    holes = Holes(shape="rectangular", width=65, length=260, spacing=325)
    holed = replace(column("lipped_c", 1600, "weak_axis_pinned", H=83, B=122, D=15.5, t=1.2), holes=holes, fy=450)
    loads, shell = elastic_loads(holed), shell_buckling(holed, refinement=1)
    assert "G" in shell.mode
    assert 0.7 * loads.Pcrl_h < shell.Pcr < 0.2 * loads.Pcre_h
    assert "buckles_beside_hole" in loads.flags
