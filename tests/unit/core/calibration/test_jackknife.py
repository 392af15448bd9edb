import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from dsmcore.calibration.grouped import Cells, correlation, summarise
from dsmcore.calibration.groups import components
from dsmcore.calibration.jackknife import jackknife
from dsmcore.calibration.reliability import BASES, phi_first_order


def by_definition(x, group, basis):
    """Half-width of the interval, with every left-out sample formed and summarised afresh."""
    units = group if np.unique(group).size >= 5 else np.arange(x.size)
    rests = [x[units != unit] for unit in np.unique(units)]
    phi = [phi_first_order(rest.mean(), rest.std(ddof=1) / rest.mean(), x.size, basis) for rest in rests]
    return stats.t.ppf(0.95, len(phi) - 1) * np.sqrt((len(phi) - 1) * np.var(phi))


@settings(max_examples=25, deadline=None)
@given(st.integers(0, 10**6), st.integers(4, 40), st.integers(1, 9))
def test_overlapping_cells_equal_each_cell_taken_alone(seed, rows, groups):
    rng = np.random.default_rng(seed)
    x, y, group = rng.lognormal(0, 0.15, rows), rng.uniform(1, 2, rows), rng.integers(groups, size=rows)
    stratum = np.append(np.arange(4), rng.integers(4, size=rows - 4))
    inside = np.array([[1, 1, 1, 0, 0], [1, 1, 0, 1, 0], [1, 1, 0, 1, 1], [1, 1, 1, 0, 0]], dtype=bool)
    cells = Cells(stratum, *np.nonzero(inside), count=5)
    summary, r = summarise(x, cells), correlation(x, y, cells)
    interval = jackknife(x, group, cells, summary, list(BASES.values()))
    for c in range(5):
        mine = inside[stratum, c]
        assert (summary.n[c], summary.least[c], summary.greatest[c]) == (mine.sum(), x[mine].min(), x[mine].max())
        assert summary.Pm[c] == pytest.approx(x[mine].mean())
        assert interval.groups[c] == np.unique(group[mine]).size
        if mine.sum() < 3:
            assert np.isnan(interval.half_width[c]).all()
            assert np.isnan(r[c])
            continue
        assert summary.Vp[c] == pytest.approx(stats.variation(x[mine], ddof=1))
        assert r[c] == pytest.approx(np.corrcoef(x[mine], y[mine])[0, 1])
        expected = [by_definition(x[mine], group[mine], basis) for basis in BASES.values()]
        assert interval.half_width[c] == pytest.approx(expected, rel=1e-7)


def test_equal_ratios_have_no_scatter_and_no_correlation():
    x, cells = np.full(7, 1.1), Cells(np.zeros(7, int), np.array([0]), np.array([0]), 1)
    summary = summarise(x, cells)
    assert summary.Vp[0] < 1e-15
    assert jackknife(x, np.arange(7), cells, summary, [BASES["r949"]]).half_width[0, 0] < 1e-12
    assert np.isnan(correlation(x, np.arange(7.0), cells)[0])


def test_the_interval_covers_the_true_phi_nine_times_in_ten():
    """2,000 made-up databases of 20 programmes of 20 tests, with a deviation of 0.10 between and within them."""
    rng, basis, trials = np.random.default_rng(2), BASES["aisi_lrfd"], np.arange(2000)
    x = (1 + rng.normal(0, 0.1, (2000, 20, 1)) + rng.normal(0, 0.1, (2000, 20, 20))).ravel()
    cells = Cells(np.repeat(trials, 400), trials, trials, 2000)
    summary = summarise(x, cells)
    error = phi_first_order(summary.Pm, summary.Vp, 400, basis) - phi_first_order(1, np.hypot(0.1, 0.1), 400, basis)

    def coverage(group):
        return np.mean(np.abs(error) <= jackknife(x, group, cells, summary, [basis]).half_width[:, 0])

    assert 0.85 <= coverage(np.arange(x.size) // 20) <= 0.95
    assert coverage(np.zeros(x.size, int)) < 0.5  # rows taken as independent: why few groups must borrow


def test_a_large_cell_with_one_wild_row_equals_the_definition():
    x = np.append(np.random.default_rng(3).lognormal(0, 0.1, 1500), 40.0)
    cells, group = Cells(np.zeros(x.size, int), np.array([0]), np.array([0]), 1), np.zeros(x.size, int)
    for ratios in (x, np.minimum(x, 1.3)):
        found = jackknife(ratios, group, cells, summarise(ratios, cells), [BASES["r949"]]).half_width[0, 0]
        assert found == pytest.approx(by_definition(ratios, group, BASES["r949"]), rel=1e-8)


@pytest.mark.parametrize("sizes", [[30], [8], [30, 30], [60, 6], [30] * 4, [80, 20, 10, 4]])
def test_with_few_programmes_the_borrowed_interval_covers_the_true_phi(sizes):
    """Made-up databases with the scatter of RP10-5's lipped channels: 0.074 between programmes and 0.117 within."""
    rng, basis, trials, n = np.random.default_rng(4), BASES["aisi_lrfd"], np.arange(1000), sum(sizes)
    group = np.repeat(np.arange(1000 * len(sizes)), sizes * 1000)
    x = 1 + rng.normal(0, 0.074, group.max() + 1)[group] + rng.normal(0, 0.117, group.size)
    cells = Cells(np.repeat(trials, n), trials, trials, 1000)
    found = jackknife(x, group, cells, summarise(x, cells), [basis])
    true = phi_first_order(1, np.hypot(0.074, 0.117), n, basis)
    assert 0.85 <= np.mean((found.low <= true) & (true <= found.high)) <= 0.97
    assert np.mean(found.low > true) < 0.08


def test_programmes_that_differ_more_than_usual_widen_their_own_interval():
    group, cells = np.repeat([0, 1, 2], [4, 6, 10]), Cells.of(np.ones((1, 20), dtype=bool))
    x = np.array([0.7, 1.0, 1.4])[group] + np.tile([-0.05, 0.05], 10)
    # One-way analysis of variance by hand: the mean is 1.14, and n − Σm²/n = 12.4.
    between = (4 * 0.44**2 + 6 * 0.14**2 + 10 * 0.26**2 - 2 * 0.05 / 17) / 12.4
    assert components(x, group) == pytest.approx((between, 0.05 / 17))
    found = jackknife(x, group, cells, summarise(x, cells), [BASES["r949"]])
    assert found.borrowed[0] == pytest.approx(between**0.5 / 1.14)


@given(st.lists(st.floats(-6, 6), min_size=3, max_size=12), st.integers(1, 6))
def test_however_wild_the_ratios_the_interval_is_finite_and_holds_phi(logs, groups):
    x, cells = np.exp(logs), Cells.of(np.ones((1, len(logs)), dtype=bool))
    summary, basis = summarise(x, cells), BASES["aisi_lsd"]
    with np.errstate(over="raise"):
        found = jackknife(x, np.arange(x.size) % groups, cells, summary, [basis], between=2.0)
    assert (
        0 <= found.low[0, 0] <= phi_first_order(summary.Pm, summary.Vp, x.size, basis)[0] <= found.high[0, 0] < np.inf
    )
