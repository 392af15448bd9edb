"""φ from the observed ratios against Monte Carlo and a root found directly, and the 5 % point against NumPy's."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from dsmcore.calibration.empirical import low_ratio, phi_empirical
from dsmcore.calibration.grouped import Cells
from dsmcore.calibration.reliability import BASES, Basis, phi_first_order

LRFD = BASES["aisi_lrfd"]


def whole(x):
    return Cells.of(np.ones((1, len(x)), dtype=bool))


def by_monte_carlo(x, samples=2_000_000):
    """The φ that fails Φ(−2.5) of designs on aisi_lrfd, with M, F and Q drawn one by one."""
    rng = np.random.default_rng(0)
    M, F, Q = (median * rng.lognormal(0, V, samples) for median, V in ((1.1, 0.1), (1, 0.05), (1 / 1.52, 0.21)))
    return np.quantile(M * F * rng.choice(x, samples) / Q, stats.norm.cdf(-2.5))


@pytest.mark.parametrize("strays", [[], [3.0] * 40, [0.45] * 12])
def test_it_is_the_phi_of_monte_carlo(strays):
    x = np.append(np.random.default_rng(1).lognormal(0.05, 0.12, 300), strays)
    assert phi_empirical(x, whole(x), [LRFD])[0, 0] == pytest.approx(by_monte_carlo(x), abs=0.004)


def test_ratios_without_scatter_give_the_formula():
    x, basis = np.full(40, 1.07), BASES["r949"]
    assert phi_empirical(x, whole(x), [basis])[0, 0] == pytest.approx(phi_first_order(1.07, 0, 40, basis), rel=1e-3)


def test_with_no_other_scatter_it_is_a_quantile_of_the_ratios():
    x, basis = np.linspace(0.5, 1.5, 1001), Basis(beta=1.0, C_phi=1, Mm=1, VM=0, VF=0, VQ=0)
    assert phi_empirical(x, whole(x), [basis])[0, 0] == pytest.approx(0.5 + stats.norm.cdf(-1), rel=0.02)


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(35, 300), st.floats(0.01, 1.0))
def test_overlapping_cells_equal_each_cell_taken_alone(seed, rows, scatter):
    rng = np.random.default_rng(seed)
    x, inside = rng.lognormal(0, scatter, rows), rng.random((5, rows)) < np.array([[1], [1], [0.7], [0.5], [0.1]])
    inside[:, 0] = True
    cells = Cells.of(inside)
    found, low = phi_empirical(x, cells, list(BASES.values())), low_ratio(x, cells)
    for c, mine in enumerate(inside):
        if mine.sum() < 30:
            assert np.isnan(found[c]).all()
            assert np.isnan(low[c])
            continue
        assert low[c] == np.quantile(x[mine], 0.05, method="inverted_cdf")
        for phi, b in zip(found[c], BASES.values(), strict=True):
            median, σ = b.coefficient * 1.1 * x[mine], np.sqrt(0.0125 + b.load_cov**2)

            def excess(phi, median=median, σ=σ, β=b.beta):
                return stats.norm.cdf(np.log(phi / median) / σ).mean() - stats.norm.cdf(-β)

            assert phi == pytest.approx(optimize.brentq(excess, 1e-4, 10), rel=1e-3)
