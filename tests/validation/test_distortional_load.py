"""The distortional load has no steps, and between pins it is the load of a mode that the member has."""

from dataclasses import replace

import numpy as np
import pytest

from dsmcore import Column, Shape, buckling_mode, elastic_loads, section_of, signature_curve
from dsmcore.buckling.identify import Identified
from dsmcore.buckling.member import SUPPORTS
from dsmcore.buckling.records import Member
from dsmcore.buckling.solver import SectionSolver
from tests.support.sections import random_shapes
from tests.support.steps import WITH_DISTORTION, log_loads, steps_of, surviving_steps

CHANNEL = Shape(section="lipped_c", H=120, B=75, D=10, t=2.5, dimensions="centreline")
SLENDER = Shape(section="lipped_c", H=250, B=41, D=12.7, t=1.0, R=3)
SHAPES = random_shapes(len(WITH_DISTORTION), seed=4, templates=WITH_DISTORTION)


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.section)
def test_no_dimension_of_any_template_moves_the_load_by_a_step(shape):
    steps, searched = steps_of(shape, reach=1.2, points=4)
    assert steps == []
    assert searched >= 15


@pytest.mark.parametrize(
    ("shape_at", "low", "high"),
    [
        (lambda x: Shape(section="lipped_c", H=180, B=np.exp(x), D=11, t=1.6), 22, 32),
        (lambda x: Shape(section="lipped_z", H=180, B=55, D=16, t=1.6, lip_angle=np.exp(x)), 18, 32),
        (lambda x: Shape(section="lipped_c", H=np.exp(x), B=50, D=15, t=1.5), 130, 190),
    ],
    ids=["the minimum changes hands", "a lip turns", "the minimum fades"],
)
def test_the_load_passes_smoothly_where_the_plain_rule_has_a_step(shape_at, low, high):
    def plain(x):
        return np.log([Identified(shape_at(x), 0.3, blend=False).distortional.stress])

    (step,), _ = surviving_steps(plain, np.log(low), np.log(high), 12)
    found, _ = surviving_steps(lambda x: log_loads(shape_at(x), 900), step[0] - 0.1, step[0] + 0.1, 10)
    assert found == []


def test_a_second_pure_minimum_fades_without_a_step():
    web = {"stiffener_width": 56.2, "stiffener_depth": 22.4, "stiffener_transition": 9.5}
    sigma = Shape(section="sigma", H=206.5, B=92, D=35.5, D2=18.3, t=0.773, lip_angle=106, **web)
    counts = [len(Identified(replace(sigma, B2=B2), 0.3).pure_distortional) for B2 in (86, 93)]
    assert counts == [2, 1]
    found, _ = surviving_steps(lambda x: log_loads(replace(sigma, B2=np.exp(x)), 2000), np.log(86), np.log(93), 6)
    assert found == []


SIGMA = {"H": 324.7, "B": 116.9, "D": 36.3, "R": 4.9, "t": 3.98}
SIGMA |= {"stiffener_width": 135.2, "stiffener_depth": 35.1, "stiffener_transition": 19.3}
HAT = {"H": 301.1, "B": 137.7, "D": 53.9, "D2": 46.6, "R": 3.7, "t": 1.97}


@pytest.mark.parametrize(
    ("shape_at", "low", "high"),
    [
        (lambda x: Shape(section="sigma", D2=np.exp(x), **SIGMA), 33, 35),
        (lambda x: Shape(section="hat", B2=np.exp(x), **HAT), 129, 133),
    ],
    ids=["one pure minimum is left", "a ripple beside the minimum vanishes"],
)
def test_nearly_symmetric_sections_have_no_step(shape_at, low, high):
    found, _ = surviving_steps(lambda x: log_loads(shape_at(x), 2000), np.log(low), np.log(high), 6)
    assert found == []


def test_the_foot_of_a_jump_to_another_mode_is_no_minimum():
    """cufsm-rs 0.1.1 gives the second mode a minimum of 122.2 MPa. The first falls steadily, past 38 MPa at 1 m."""
    angle = Shape(section="lipped_angle", H=258, B=113, D=24, D2=20, t=1.2, R=4.6, lip_angle=86)
    assert 203_000 * Identified(angle, 0.3).distortional.stress == pytest.approx(122.2, rel=0.005)


def test_a_clear_minimum_is_read_as_it_is():
    """Clear is judged here on a fine curve of its own: it rises by 2 % on both sides within a factor of 1.5."""
    clear = 0
    for shape in random_shapes(15, seed=6, templates=("lipped_c", "lipped_z", "rack")):
        plain = Identified(shape, 0.3, blend=False).distortional
        around = signature_curve(section_of(shape), plain.length * np.geomspace(1 / 1.5, 1.5, 41), E=1)
        if (
            around.min() == pytest.approx(plain.stress)
            and min(around[:20].max(), around[21:].max()) > 1.02 * around[20]
        ):
            clear += 1
            assert Identified(shape, 0.3).distortional == plain
    assert clear >= 5


def test_between_pins_the_load_is_the_least_of_the_curve_at_whole_half_waves():
    """Between pins, each mode of the member is a sine wave of length L/m. It counts if it is mostly distortional."""
    returns = [(85, 50), (85, 70), (140, 70), (140, 0), (0, 0), (0, 70), (55, 70), (55, 50)]
    shapes, compared = random_shapes(15, seed=7, templates=("lipped_c", "lipped_z", "rack")), 0
    for shape in [Shape(section="custom", t=1.5, outline=returns), *shapes]:
        solver, section = SectionSolver(shape, 0.3), section_of(shape)
        signature = solver.gross.distortional
        for L in solver.gross.Lcrd * np.array([0.55, 0.75, 1.25, 1.45, 2.5]):
            lengths = L / np.arange(1, np.ceil(L / solver.gross.Lcrd) + 1)
            mode = buckling_mode(section, lengths[signature_curve(section, lengths).argmin()], E=1)
            if mode.shares.distortional > 0.6 and mode.stress >= signature:
                compared += 1
                assert signature * solver.member(Member(L, "pinned", L)).factor == pytest.approx(mode.stress, rel=0.02)
    assert compared >= 25


@pytest.mark.parametrize("support", SUPPORTS)
@pytest.mark.parametrize("shape", [CHANNEL, SLENDER], ids=["distortional first", "local first"])
def test_a_step_of_one_per_cent_in_length_moves_the_load_by_less_than_three(shape, support):
    solver = SectionSolver(shape, 0.3)
    lengths = solver.gross.Lcrd * 0.4 * 1.01 ** np.arange(335)
    steps = np.diff(np.log([solver.member(Member(L, support, 0.0)).factor for L in lengths]))
    assert np.abs(steps).max() < np.log(1.03)


@pytest.mark.parametrize(("depth", "flagged"), [(4, True), (14, False)])
def test_a_load_in_which_only_a_stiffener_moves_is_flagged(depth, flagged):
    shape = Shape(section="stiffened_c", H=200, B=60, D=20, t=1, stiffener_width=20, stiffener_depth=depth)
    loads = elastic_loads(Column(shape=shape, L=3000, ends="fixed", fy=350))
    assert ("stiffener_mode" in loads.flags) == flagged
