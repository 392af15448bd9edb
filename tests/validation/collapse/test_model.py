"""Braces, holes in any flat, very slender walls and the simpler corners."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dsmcore.buckling.loads import elastic_loads
from dsmcore.collapse import analysis, path
from dsmcore.collapse.analysis import collapse_analysis
from dsmcore.collapse.cross_section import very_slender, yield_width
from dsmcore.collapse.grid import build_grid
from dsmcore.collapse.imperfections import Imperfections
from dsmcore.sections.column import Column
from dsmcore.sections.holes import Holes
from dsmcore.sections.shape import Shape

CHANNEL = Shape(section="lipped_c", H=100, B=50, D=15, t=1.2)
ROUNDED = Column(shape=replace(CHANNEL, R=3), L=250, ends="fixed", fy=350)


def test_braces_take_a_slender_column_from_eulers_load_to_its_squash_load():
    """Theory: a stocky section that cannot sway or twist yields."""
    shape = Shape(section="lipped_c", dimensions="centreline", H=60, B=30, D=12, t=3)
    free = Column(shape=shape, L=4000, ends="fixed", fy=200)
    slight, loads = Imperfections(local=0.05, distortional=0.05, global_=0.2), elastic_loads(free)
    assert collapse_analysis(free, slight).P_u < 1.05 * loads.Pcre < 0.6 * loads.Py
    assert collapse_analysis(replace(free, braced=True), slight).P_u == pytest.approx(loads.Py, rel=0.03)


def test_braces_leave_distortion_free():
    """Landesmann and Camotim's C75 fails by distortion at 115.5 kN, and has no global buckling for braces to remove."""
    shape = Shape(section="lipped_c", dimensions="centreline", H=75, B=75, D=10, t=2)
    column = Column(shape=shape, L=450, ends="fixed", fy=250, E=210_000, braced=True)
    result = collapse_analysis(column, Imperfections(local=0, distortional=0.2, global_=0))
    assert (result.P_u / 1e3, result.mode, result.braces) == (pytest.approx(115.5, rel=0.03), "D", 4)


def test_a_column_that_buckles_between_its_braces_gets_more(monkeypatch):
    """A hat's distortional half-wave is so long that it twists within one."""
    shape = Shape(section="hat", H=76, B=103, D=34, t=1.5)
    column = Column(shape=shape, L=5040, ends="fixed", fy=450, braced=True)
    held = collapse_analysis(column)
    monkeypatch.setattr(analysis, "BRACED_SWAY", 1.1)
    loose = collapse_analysis(column)
    assert (loose.braces, "G" in loose.mode) == (4, True)
    assert held.braces > 4
    assert held.shares.global_ < 0.1
    assert held.P_u > 1.1 * loose.P_u


@pytest.mark.parametrize("half", [True, False])
def test_four_braces_hold_the_ends_of_the_web_in_the_middle_of_each_quarter(half):
    grid = build_grid(Column(shape=CHANNEL, L=2000, ends="fixed", fy=350, braced=True), half)
    first, second = np.moveaxis(grid.nodes[grid.braces], 1, 0)
    assert first[:, 2] == pytest.approx([250, 750, 1250, 1750][2 * half :], abs=np.diff(grid.stations).max() / 2)
    assert np.abs(second - first) == pytest.approx(np.tile([0, 98.8, 0], (len(first), 1)))


def test_a_hole_is_meshed_where_its_flat_and_offset_put_it():
    """By statics, the first moment of the area that is gone."""
    holes = Holes(shape="rectangular", width=20, length=40, wall=(3,), offset=25)
    whole = Column(shape=CHANNEL, L=300, ends="fixed", fy=350)

    def moments(column):
        grid = build_grid(column, half=False)
        a, b, c, d = np.moveaxis(grid.nodes[grid.quads], 1, 0)
        return np.linalg.norm(np.cross(c - a, d - b), axis=1) / 2 @ np.c_[np.ones(len(a)), (a + c) / 2]

    area, *first = moments(whole) - moments(replace(whole, holes=holes))
    middle = moments(whole)[2] / moments(whole)[0]
    assert (area, abs(first[1] / area - middle), first[2] / area) == pytest.approx((800, 25, 150))


@pytest.mark.regression
def test_a_very_slender_stub_carries_what_a_fine_mesh_gives():
    """An even mesh gives 31.8 kN, and 40.7 kN with elements a third of the size."""
    column = Column(shape=Shape(section="lipped_c", H=300, B=75, D=20, t=0.8), L=690, ends="fixed", fy=450)
    assert very_slender(column)
    assert collapse_analysis(column, ramberg_osgood_n=20).P_u == pytest.approx(40_700, rel=0.03)


@settings(max_examples=30)
@given(st.floats(40, 480), st.floats(1.5, 7), st.floats(250, 700), st.sampled_from(["lipped_c", "lipped_z", "hat"]))
def test_no_element_is_longer_than_the_yield_width(slenderness, aspect, fy, section):
    shape = Shape(section=section, H=200, B=200 / aspect, D=14, t=200 / slenderness)
    column = Column(shape=shape, L=900, ends="fixed", fy=fy)
    grid = build_grid(column, half=True)
    assert np.diff(grid.stations).max() <= yield_width(column)
    if very_slender(column):
        at_folds = np.isin(grid.cross.section._ends, grid.cross.folds[1:-1]).any(axis=1)
        assert grid.cross.section._width[at_folds].max() <= yield_width(column)


@pytest.mark.parametrize(("losses", "corners"), [(0, "as_given"), (1, "one_chord"), (2, "sharp")])
def test_a_lost_path_falls_back_on_simpler_corners_and_says_so(monkeypatch, losses, corners):
    tried = []

    def follow(structure, *rest):
        tried.append(len(structure.start.positions))
        found = path.follow(structure, *rest)
        return found._replace(failure="no_convergence") if len(tried) <= losses else found

    monkeypatch.setattr(analysis, "follow", follow)
    result = collapse_analysis(ROUNDED)
    assert (result.corners, result.failure) == (corners, None)
    assert tried == sorted(set(tried), reverse=True)
    assert len(tried) == losses + 1


def test_a_bend_of_almost_no_radius_is_modelled_as_sharp():
    tight, sharp = (collapse_analysis(replace(ROUNDED, shape=replace(CHANNEL, R=R))) for R in (0.62, 0))
    assert tight.elements == sharp.elements
    assert tight.P_u == pytest.approx(sharp.P_u, rel=path.RESOLUTION)


def test_a_careful_analysis_takes_more_steps_to_the_same_peak():
    usual, careful = (collapse_analysis(ROUNDED, careful=careful) for careful in (False, True))
    assert len(careful.load) > len(usual.load)
    assert careful.P_u == pytest.approx(usual.P_u, rel=2 * path.RESOLUTION)


def test_an_analysis_ends_once_its_work_is_spent(monkeypatch):
    monkeypatch.setattr(path, "MAX_FACTORISATIONS", 4)
    result = collapse_analysis(replace(ROUNDED, shape=CHANNEL))
    assert (result.P_u, result.failure) == (None, "step_limit")
    assert len(result.load) < 5
