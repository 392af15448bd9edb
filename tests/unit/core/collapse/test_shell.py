"""The mesh and the shell against geometry and elastic theory."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from dsmcore.collapse.equilibrium import shorten, unloaded
from dsmcore.collapse.grid import build_grid
from dsmcore.collapse.imperfections import Imperfections, initial_shape
from dsmcore.collapse.structure import Configuration, Structure
from dsmcore.sections.column import ENDS, Column
from dsmcore.sections.holes import HOLE_SHAPES, Holes, holed_walls
from dsmcore.sections.properties import properties
from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import Shape
from dsmcore.sections.templates import TEMPLATES, outline

SIZES = {"H": 100, "B": 50, "D": 15, "t": 1.5, "D_return": 20, "stiffener_width": 16, "stiffener_depth": 8}
SIZES["stiffener_transition"] = 8
SIZES["stiffener_transition"] = 10
SLOT = Holes(shape="slotted", width=40, length=70, spacing=150)


def shape_of(section, **changes):
    return Shape(section=section, **{name: SIZES[name] for name in TEMPLATES[section].required} | changes)


def model(column, imperfections=None, n=None):
    half = column.ends not in ("pinned_fixed", "fixed_free")
    grid = build_grid(column, half)
    shape = initial_shape(column, grid, (imperfections or Imperfections()).resolved(column))
    return grid, Structure(column, grid, shape, n, half)


@settings(max_examples=60)
@given(
    st.sampled_from(sorted(TEMPLATES)),
    st.sampled_from(HOLE_SHAPES),
    st.sampled_from(["web", "flanges"]),
    st.floats(0.05, 0.95),
    st.floats(1, 3),
    st.none() | st.floats(1.1, 4),
    st.sampled_from([0, 4]),
)
def test_mesh_has_the_area_of_the_walls_less_the_holes(section, kind, location, share, length, pitch, R):
    shape = shape_of(section, R=0 if section == "i_section" else R)
    location = "web" if section == "i_section" else location
    walls = holed_walls(outline(shape), location)
    width = share * outline(shape).clear_width(walls[0])
    length = width * (1 if kind == "circular" else length)
    holes = Holes(shape=kind, width=width, length=length, spacing=pitch and pitch * length, location=location)
    grid = build_grid(Column(shape=shape, L=400, ends="fixed", fy=300, holes=holes), half=False)

    a, b, c, d = np.moveaxis(grid.nodes[grid.quads], 1, 0)
    corners = [np.cross(q - p, r - q) for p, q, r in ((a, b, c), (b, c, d), (c, d, a), (d, a, b))]
    assert all(((corner * corners[0]).sum(axis=1) > 0).all() for corner in corners), "an element is not convex"
    removed = 400 * grid.cross.section._width.sum() - np.linalg.norm(np.cross(c - a, d - b), axis=1).sum() / 2
    exact = len(walls) * holes.count(400) * (width * length - (kind != "rectangular") * (1 - math.pi / 4) * width**2)
    if section == "stiffened_c" and location == "web":
        assert 0.95 * exact < removed < 1.001 * math.sqrt(2) * exact  # The V's legs are at 45° to the punch.
    else:
        # A regular 16-gon has 97.4 % of its circle's area.
        assert removed == pytest.approx(exact, rel=1e-9 if kind == "rectangular" else 0.03)


@settings(max_examples=25)
@given(st.sampled_from(HOLE_SHAPES), st.integers(2, 4), st.floats(0.1, 0.97), st.floats(-4, 4))
def test_every_row_of_holes_across_a_flat_is_cut_out(kind, rows, share, offset):
    width = 20 * share
    length = width if kind == "circular" else 2 * width
    holes = Holes(shape=kind, width=width, length=length, spacing=100, across=rows, gauge=20, offset=offset)
    grid = build_grid(Column(shape=shape_of("lipped_c"), L=300, ends="fixed", fy=300, holes=holes), half=False)
    a, b, c, d = np.moveaxis(grid.nodes[grid.quads], 1, 0)
    corners = [np.cross(q - p, r - q) for p, q, r in ((a, b, c), (b, c, d), (c, d, a), (d, a, b))]
    assert all(((corner * corners[0]).sum(axis=1) > 0).all() for corner in corners), "an element is not convex"
    removed = 300 * grid.cross.section._width.sum() - np.linalg.norm(np.cross(c - a, d - b), axis=1).sum() / 2
    rounding = 0 if kind == "rectangular" else (1 - math.pi / 4) * width**2
    assert removed == pytest.approx(3 * rows * (width * length - rounding), rel=0.03)


def test_a_round_hole_as_wide_as_the_stiffener_is_meshed():
    holes = Holes(shape="circular", width=16, length=16)
    _, structure = model(Column(shape=shape_of("stiffened_c"), L=300, ends="fixed", fy=300, holes=holes))
    assert shorten(structure, unloaded(structure), 0.02).load > 0


def test_a_mesh_too_large_for_memory_is_refused():
    with pytest.raises(SectionError, match="more than 200,000 elements"):
        build_grid(Column(shape=shape_of("lipped_c"), L=1e7, ends="fixed", fy=300), half=True)


def test_a_finite_rigid_rotation_strains_nothing():
    _, structure = model(Column(shape=shape_of("rack"), L=300, ends="fixed", fy=300, holes=SLOT))
    turn = Rotation.from_rotvec([0.7, -1.1, 2.0]).as_matrix()
    nothing = structure.frame(Configuration(structure.start.positions @ turn.T, turn @ structure.start.rotations))
    structure.strain(nothing)
    assert np.abs(structure.elements.strains).max() < 1e-12


def test_patch_test_on_the_skew_elements_round_a_hole():
    column = Column(shape=shape_of("lipped_c"), L=300, ends="fixed", fy=300, holes=SLOT)
    _, structure = model(column, Imperfections(local=0, distortional=0, global_=0))
    stretched = structure.start.positions * [1, 1, 1.001]
    structure.strain(structure.frame(Configuration(stretched, structure.start.rotations)))
    green = 0.001 + 0.001**2 / 2
    assert np.moveaxis(structure.elements.strains, 2, -1) - [green, -green, 0, 0, 0, 0] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("n", [None, 20])
def test_forces_and_tangent_are_derivatives_of_the_energy(n):
    column = Column(shape=shape_of("lipped_z"), L=300, ends="weak_axis_pinned", fy=300, holes=SLOT)
    _, structure = model(column, n=n)
    state = 0.15 * unloaded(structure).rate
    step = (
        np.random.default_rng(0).normal(size=len(state)) * 1e-8 * (np.arange(len(state)) < structure.matrix.equations)
    )
    more, less = ((structure.strain(state + s * step), structure.assemble()) for s in (1, -1))
    structure.strain(state)
    assert (more[0] - less[0]) / 2 == pytest.approx(structure.assemble() @ step, rel=1e-4)
    structure.factorise(None, None, 1.0, to_the_end=True)
    change = structure.matrix.forward((more[1] - less[1]) / 2)
    assert structure.matrix.backward(change / structure.matrix.pivots) == pytest.approx(step, abs=1e-11)


@pytest.mark.parametrize("ends", ENDS)
def test_a_bow_grows_as_eulers_load_says(ends):
    """a/a₀ = 1/(1 − P/Pe), on an I-section that bends about its minor axis. The ends' K is exact but for 0.7."""
    K = 0.6992 if ends == "pinned_fixed" else ENDS[ends].K[1]
    shape = Shape(section="i_section", H=60, B=30, t=3)
    column = Column(shape=shape, L=1000 / K, ends=ends, fy=5000)
    grid, structure = model(column, Imperfections(local=0, global_=0.5))
    euler = math.pi**2 * column.E * properties(grid.cross.section).I2 / 1000**2
    here = unloaded(structure)
    for _ in range(2):
        here = shorten(structure, here, 0.3 * euler / here.stiffness)
    bow = np.abs(here.configuration.positions - grid.nodes)[grid.line == grid.cross.folds[1], 0].max()
    assert here.load / (1 - 0.5 / bow) == pytest.approx(euler, rel=0.02)


@pytest.mark.parametrize("section", ["lipped_c", "lipped_z", "hat", "rack", "stiffened_c"])
def test_imperfections_have_the_stated_amplitudes_and_signs(section):
    column = Column(shape=shape_of(section), L=1500, ends="fixed", fy=300)
    grid = build_grid(column, half=True)
    drawn, middle = outline(column.shape), grid.ring == 0
    web = grid.cross.section._ends[grid.cross.wall == [wall.role for wall in drawn.walls].index("web")]
    tip = grid.cross.folds[next(wall for wall in drawn.walls if wall.role == "flange").points[0]]

    def alone(mode, amplitude):
        chosen = Imperfections(**{"local": 0, "distortional": 0, "global_": 0, mode: None}).resolved(column)
        shape = initial_shape(column, grid, chosen)
        assert np.linalg.norm(shape[:, :3], axis=1).max() == pytest.approx(amplitude)
        return shape[middle]

    assert alone("local", 0.34 * 1.5)[web[:4], 0].mean() < 0
    assert alone("distortional", 0.94 * 1.5)[tip, 1] < 0
    bow = alone("global_", 1.5).mean(axis=0)
    assert bow[5] > 1e-3 or bow[0] < 0


def test_a_hat_whose_lowest_mode_twists_still_gets_flanges_that_open_together():
    column = Column(shape=Shape(section="hat", H=60, B=60, D=22, t=1.0), L=1500, ends="fixed", fy=300)
    grid = build_grid(column, half=True)
    shape = initial_shape(column, grid, Imperfections(local=0, global_=0).resolved(column))
    lower, upper = shape[grid.cross.folds[[1, 4]], 1]
    assert upper == pytest.approx(-lower)
    assert upper > 0.8
