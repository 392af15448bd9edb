"""Collapse loads and modes against theory, ANSYS, ABAQUS and CalculiX."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dsmcore.collapse import path
from dsmcore.collapse.analysis import collapse_analysis
from dsmcore.collapse.equilibrium import settle, shorten, unloaded
from dsmcore.collapse.failure_mode import deformation_shares, mode_name
from dsmcore.collapse.grid import build_grid
from dsmcore.collapse.imperfections import Imperfections, initial_shape
from dsmcore.collapse.structure import Structure
from dsmcore.sections.column import Column
from dsmcore.sections.holes import Holes
from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import Shape
from dsmcore.sections.templates import TEMPLATES
from pipelines.simulate.design import cross_section_rows
from pipelines.simulate.jobs import job_of

PERFECT = Imperfections(local=0, distortional=0, global_=0)
STUB = Column(shape=Shape(section="lipped_c", H=100, B=50, D=15, t=1.2), L=250, ends="fixed", fy=350)


def centreline(section, **sizes):
    return Shape(section=section, dimensions="centreline", **sizes)


@pytest.mark.parametrize("section", TEMPLATES)
def test_a_stocky_stub_carries_its_squash_load(section):
    sizes = {"H": 60, "B": 30, "D": 12, "t": 3, "D_return": 12, "stiffener_width": 12, "stiffener_depth": 6}
    sizes["stiffener_transition"] = 8
    shape = centreline(section, **{name: sizes[name] for name in TEMPLATES[section].required})
    column = Column(shape=shape, L=150, ends="fixed", fy=200)
    area = 3 * build_grid(column, half=True).cross.section._width.sum()
    result = collapse_analysis(column, replace(PERFECT, global_=0.05))
    assert result.P_u == pytest.approx(area * 200, rel=0.03)


def test_a_stocky_stub_with_a_long_hole_carries_its_net_section():
    holes = Holes(shape="rectangular", width=24, length=48)
    column = Column(shape=centreline("lipped_c", H=60, B=30, D=12, t=3), L=150, ends="fixed", fy=200, holes=holes)
    assert collapse_analysis(column, replace(PERFECT, local=0.1)).P_u == pytest.approx(120 * 3 * 200, rel=0.03)


@pytest.mark.parametrize(("ends", "L", "fy", "published"), [("fixed", 450, 250, 115.5), ("fixed", 450, 550, 188.6)])
def test_landesmann_and_camotim_c75(ends, L, fy, published):
    column = Column(shape=centreline("lipped_c", H=75, B=75, D=10, t=2), L=L, ends=ends, fy=fy, E=210_000)
    result = collapse_analysis(column, replace(PERFECT, distortional=0.2))
    assert (result.P_u / 1e3, result.mode) == (pytest.approx(published, rel=0.03), "D")


def test_dinis_camotim_and_martins_u2_l1():
    column = Column(shape=centreline("plain_c", H=100, B=40, t=2), L=2100, ends="fixed", fy=150, E=210_000)
    result = collapse_analysis(column, Imperfections(local=0))
    assert (result.P_u / 360, result.mode) == (pytest.approx(131.0, rel=0.03), "G")


def test_a_perforated_column_against_calculix():
    """CalculiX 2.20 gives 52.60 kN, by benchmarks/validation/collapse/calculix.py."""
    job = job_of(next(row for row in cross_section_rows("stiffened_c", 17) if row["id"] == "S17-g1-3"))
    assert collapse_analysis(job.column, job.imperfections, ramberg_osgood_n=20).P_u == pytest.approx(52_600, rel=0.05)


def test_a_perfect_column_leaves_the_straight_path_at_eulers_load():
    column = Column(shape=centreline("i_section", H=60, B=30, t=3), L=1500, ends="pinned", fy=300)
    euler = np.pi**2 * column.E * (2 * 3 * 30**3 + 60 * 3**3) / 12 / 1500**2
    result = collapse_analysis(column, PERFECT)
    twice_the_elastic = 2 * euler * 1500 / (column.E * 360)
    assert np.interp(twice_the_elastic, result.shortening, result.load) == pytest.approx(euler, rel=0.01)
    assert result.mode == "G"


def test_the_half_model_and_a_finer_mesh_agree_with_the_standard_one():
    column = replace(STUB, holes=Holes(shape="circular", width=50, length=50))
    standard, whole, fine = (collapse_analysis(column, **how) for how in ({}, {"half_model": False}, {"refinement": 2}))
    assert whole.P_u == pytest.approx(standard.P_u, rel=0.005)
    assert whole.shortening[1] == pytest.approx(standard.shortening[1], rel=1e-6)
    assert fine.P_u == pytest.approx(standard.P_u, rel=0.03)
    assert fine.elements == 4 * standard.elements == 4 * whole.elements


@settings(max_examples=6)
@given(st.floats(0.8, 2.5), st.floats(0.3, 5), st.floats(0.5, 2))
def test_similar_columns_fail_at_the_same_share_of_their_squash_load(t, size, strength):
    def load(k, m):
        shape = Shape(section="lipped_c", H=100 * k, B=50 * k, D=15 * k, t=t * k)
        holes = Holes(shape="slotted", width=40 * k, length=80 * k)
        column = Column(shape=shape, L=250 * k, ends="fixed", fy=350 * m, E=203_000 * m, holes=holes)
        return collapse_analysis(column, ramberg_osgood_n=20).P_u / (k * k * m)

    assert load(size, strength) == pytest.approx(load(1, 1), rel=path.RESOLUTION)


def test_the_path_rises_to_the_peak_and_has_passed_it():
    result = collapse_analysis(STUB)
    assert result.load[0] == 0
    assert (np.diff(result.shortening) > 0).all()
    assert result.load[-1] < result.load.max() == result.P_u
    assert (result.mode, result.failure, result.reason) == ("L", None, None)


@pytest.mark.parametrize("n", [20, None])
def test_a_column_that_snaps_while_elastic_is_followed_to_its_higher_peak(n):
    """CalculiX 2.20 gives 90.1 kN with n = 20. Steel that does not harden carries about as much."""
    holes = Holes(shape="rectangular", width=122.4, length=61.2, spacing=183.6)
    column = Column(
        shape=Shape(section="lipped_c", H=207, B=150, D=10, t=1.5), L=543, ends="fixed", fy=450, holes=holes
    )
    imperfections = Imperfections(
        local=-0.51, distortional=-1.41, global_=-0.543, local_length=181, distortional_length=769
    )
    result = collapse_analysis(column, imperfections, ramberg_osgood_n=n)
    assert (result.P_u, result.path_end) == (pytest.approx(90_100, rel=0.03), "plastic_collapse")
    assert (np.diff(result.load[: result.load.argmax()]) < 0).any()


@pytest.mark.parametrize("n", [20, None])
def test_the_plastic_work_of_a_squashed_stub_balances_its_energy(n):
    """Theory: the work of the load, less the elastic energy P²·L/(2·E·A), is dissipated."""
    column = Column(shape=centreline("lipped_c", H=30, B=20, D=8, t=5), L=60, ends="fixed", fy=250, nu=0)
    grid = build_grid(column, half=True)
    structure = Structure(column, grid, np.zeros((len(grid.nodes), 6)), n, half=True)
    state, loads = unloaded(structure), [0.0]
    for _ in range(40):
        state = shorten(structure, state, 0.003, careful=True)
        dissipated = structure.yielding()[0]
        structure.commit()
        loads.append(state.load)
    elastic = state.load**2 * 30 / (2 * column.E * 86 * 5)
    assert dissipated == pytest.approx(np.trapezoid(loads, dx=0.003) - elastic, rel=0.02)


def test_a_path_that_is_lost_after_its_peak_keeps_the_load_and_says_so(monkeypatch):
    whole = collapse_analysis(STUB)
    monkeypatch.setattr(path, "_ending", lambda *_: None)
    monkeypatch.setattr(path, "shorten", lambda s, here, *how: shorten(s, here, *how) if here.stiffness > 0 else None)
    monkeypatch.setattr(path, "settle", lambda s, here, *how: settle(s, here, *how) if here.stiffness > 0 else None)
    result = collapse_analysis(STUB)
    assert (result.P_u, result.path_end) == (pytest.approx(whole.P_u, rel=path.RESOLUTION), "lost_past_peak")


def test_the_deformed_shape_is_of_the_whole_column_and_has_yielded_at_the_hole():
    """By statics the net section yields first. By symmetry the half model gives the whole model's shape."""
    column = replace(STUB, holes=Holes(shape="circular", width=50, length=50))
    half, whole = (collapse_analysis(column, half_model=half) for half in (True, False))
    shape = half.at_peak
    assert (shape.load, len(shape.elements), len(shape.nodes)) == (half.P_u, half.elements, len(whole.at_peak.nodes))
    assert np.ptp(shape.nodes[:, 2]) == pytest.approx(250)
    assert np.ptp(shape.displacements[:, 2]) == pytest.approx(shape.shortening, rel=0.02)
    assert abs(shape.nodes[shape.elements[shape.plastic_strain.argmax()], 2].mean() - 125) < 25
    assert np.abs(shape.displacements[:, 0]).max() == pytest.approx(
        np.abs(whole.at_peak.displacements[:, 0]).max(), rel=0.05
    )
    assert half.at_end.plastic_strain.max() > shape.plastic_strain.max()


def test_a_fine_path_has_the_same_peak_with_more_points_and_goes_further():
    usual, fine = collapse_analysis(STUB), collapse_analysis(STUB, fine_path=True)
    assert fine.P_u == pytest.approx(usual.P_u, rel=0.01)
    assert fine.load.argmax() >= 14
    assert fine.load[-1] < 0.8 * fine.P_u or fine.shortening[-1] >= 2 * fine.at_peak.shortening


@pytest.mark.parametrize(("ends", "axis", "eccentricity"), [("weak", 0, 2), ("weak", 0, -2), ("strong", 1, 2)])
def test_an_eccentric_load_bends_a_column_by_the_secant_formula(ends, axis, eccentricity):
    """Timoshenko and Gere: at mid-length it moves by e·[sec(π/2·√(P/Pe)) − 1], away from the side of the load."""
    column = Column(shape=centreline("i_section", H=60, B=30, t=3), L=1000, ends=f"{ends}_axis_pinned", fy=5000)
    grid = build_grid(column, half=True)
    structure = Structure(column, grid, np.zeros((len(grid.nodes), 6)), None, True, eccentricity)
    inertia = (2 * 3 * 30**3 + 60 * 3**3) / 12 if ends == "weak" else 3 * 60**3 / 12 + 2 * 90 * 30**2
    state = unloaded(structure)
    state = shorten(structure, state, 12_000 / state.stiffness, careful=True)
    secant = 1 / np.cos(1000 / 2 * np.sqrt(state.load / (column.E * inertia)))
    moved = (state.configuration.positions - grid.nodes)[grid.ring == 0, axis].mean()
    assert moved == pytest.approx(-eccentricity * (secant - 1), rel=0.02)


def test_a_column_that_only_hardens_gives_a_reason_and_no_load():
    column = Column(shape=centreline("lipped_c", H=30, B=20, D=8, t=5), L=30, ends="fixed", fy=250)
    result = collapse_analysis(column, PERFECT, ramberg_osgood_n=5)
    assert (result.P_u, result.mode, result.shares, result.failure) == (None, None, None, "no_peak")
    assert "still not falling" in result.reason
    assert len(result.load) > 3


def test_a_path_that_is_lost_before_its_peak_gives_no_load(monkeypatch):
    monkeypatch.setattr(path, "shorten", lambda s, here, *how: shorten(s, here, *how) if here.load < 3e4 else None)
    monkeypatch.setattr(path, "settle", lambda *_: None)
    result = collapse_analysis(STUB)
    assert (result.P_u, result.failure) == (None, "no_convergence")
    assert result.load.max() >= 3e4


@pytest.mark.parametrize(
    ("modes", "name"), [(["local"], "L"), (["distortional"], "D"), (["global_"], "G"), (["local", "global_"], "LG")]
)
def test_a_pure_buckling_shape_is_given_its_name(modes, name):
    column = replace(STUB, L=2000)
    grid = build_grid(column, half=True)
    amplitudes = {"local": 1.0, "distortional": 3.0, "global_": 20.0}
    shape = initial_shape(column, grid, replace(PERFECT, **{m: amplitudes[m] for m in modes}).resolved(column))
    assert mode_name(deformation_shares(grid, shape[:, :3])) == name


def test_a_finite_twist_is_all_global():
    grid = build_grid(replace(STUB, L=2000), half=True)
    moves = (grid.nodes[:, :2] @ [1, 1j] + 20) * (np.exp(1j * np.sin(np.pi * grid.nodes[:, 2] / 2000)) - 1)
    assert deformation_shares(grid, np.c_[moves.real, moves.imag, 0 * moves.real]).global_ == pytest.approx(1)


@pytest.mark.parametrize(
    ("column", "imperfections", "options", "field"),
    [
        (replace(STUB, K_minor=0.8), None, {}, "K_minor"),
        (STUB, None, {"ramberg_osgood_n": 0}, "ramberg_osgood_n"),
        (STUB, None, {"eccentricity": 2}, "needs a hinge"),
        (STUB, None, {"refinement": 1.5}, "mesh_refinement"),
        (STUB, Imperfections(local=51), {}, "imperfection_local"),
        (
            replace(STUB, shape=centreline("plain_c", H=90, B=40, t=2)),
            Imperfections(distortional=1),
            {},
            "distortional",
        ),
    ],
)
def test_what_cannot_be_modelled_is_refused_by_name(column, imperfections, options, field):
    with pytest.raises(SectionError, match=field):
        collapse_analysis(column, imperfections, **options)
