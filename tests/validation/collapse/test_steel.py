"""Against closed forms of plasticity theory."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsmcore._jit import kernel
from dsmcore.collapse.simd import as_lanes, spread, total, zeros
from dsmcore.collapse.steel import constants, respond

E, NU, FY, T = 200_000.0, 0.3, 300.0, 2.0
LOWER = [[0, 1, 3], [1, 2, 4], [3, 4, 5]]


@kernel
def respond_once(strains, steel, before, had, after, resultants, tangents):
    e, S, D = as_lanes(strains), as_lanes(resultants), as_lanes(tangents)
    has, energy = respond(e, spread(T), spread(1.0), steel, as_lanes(before), had, as_lanes(after), 0, S, D)
    return has, total(energy)


def strained(strain, n, history=None):
    """Energy, resultants, tangent and history of one point of unit area. The other lanes stay unstrained."""
    strains, after, resultants, tangents = zeros(6), zeros(5, 4), zeros(6), zeros(3, 6)
    strains[:, 3] = strain
    before = history or (zeros(5, 4), 0)
    has, energy = respond_once(strains, constants(E, NU, FY, n), *before, after, resultants, tangents)
    a, b, d = tangents[:, LOWER, 3]
    return energy, resultants[:, 3], np.block([[a, b], [b, d]]), (after, has)


def uniaxial(elastic, plastic):
    along, across = elastic + plastic, -NU * elastic - plastic / 2
    return np.array([along + across, along - across, 0, 0, 0, 0])


@pytest.mark.parametrize("n", [5, 7.5, 20, 100])
@pytest.mark.parametrize("share", [0.3, 0.9, 1.0, 1.03])
def test_uniaxial_stress_follows_ramberg_osgood(n, share):
    stress = share * FY
    forces = strained(uniaxial(stress / E, 0.002 * share**n), n)[1]
    assert forces[0] + forces[1] == pytest.approx(stress * T, abs=E * 1e-7 * T * 1.1)  # flow starts at 1e-7
    assert forces[0] - forces[1] == pytest.approx(0, abs=1e-4 * stress * T)


def test_shear_yields_at_fy_over_root_three():
    assert strained([0, 0, 0.05, 0, 0, 0], 0)[1][2] == pytest.approx(T * FY / np.sqrt(3))


def test_equal_biaxial_bending_reaches_the_plastic_moment():
    assert strained([0, 0, 0, 0.5, 0, 0], 0)[1][3] == pytest.approx(FY * T**2 / 4)


def test_unloading_is_elastic_and_leaves_the_plastic_strain():
    history = strained(uniaxial(FY / E, 0.01), 0)[3]
    forces = strained(uniaxial(0.25 * FY / E, 0.01), 0, history)[1]
    assert forces[0] + forces[1] == pytest.approx(0.25 * FY * T)


@given(st.integers(0, 10_000), st.sampled_from([0, 3, 20, 200]), st.sampled_from([5e-4, 2e-3, 2e-2]))
def test_resultants_and_tangent_are_derivatives_of_the_energy(seed, n, size):
    first, strain, step = np.random.default_rng(seed).normal(size=(3, 6)) * [[size], [size], [1e-8]]
    history = strained(first, n)[3]
    _, forces, tangent, _ = strained(strain, n, history)
    more, less = strained(strain + step, n, history), strained(strain - step, n, history)
    assert (more[0] - less[0]) / 2 == pytest.approx(forces @ step, abs=1e-5 * FY * T * 1e-8)
    assert (more[1] - less[1]) / 2 == pytest.approx(tangent @ step, abs=1e-5 * E * T * 1e-8)
