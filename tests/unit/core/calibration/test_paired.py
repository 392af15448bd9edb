"""Paired differences between two rules, on made-up ratios."""

import numpy as np
import pytest
from scipy import stats

from dsmcore.calibration.paired import paired_differences
from dsmcore.calibration.reliability import BASES, phi_of_ratios

BASIS = BASES["rp10_5_lrfd"]


def ratios(rng, groups, size):
    """Two rules share each programme's bias and each test's error, and the first has an error of its own."""
    group = np.arange(groups).repeat(size)
    second = np.exp(rng.normal(0, 0.07, groups)[group] + rng.normal(0, 0.1, group.size))
    return second * np.exp(rng.normal(0, 0.04, groups)[group] + rng.normal(0, 0.06, group.size)), second, group


def test_the_intervals_are_those_of_leaving_out_each_programme_in_a_loop():
    first, second, group = (x[7:] for x in ratios(np.random.default_rng(0), 6, 10))

    def differences(rows):
        a, b = first[rows], second[rows]
        return stats.variation(a, ddof=1) - stats.variation(b, ddof=1), phi_of_ratios(a, BASIS) - phi_of_ratios(
            b, BASIS
        )

    pseudo = 6 * np.array(differences(group >= 0)) - 5 * np.array([differences(group != k) for k in range(6)])
    expected = np.column_stack([differences(group >= 0), stats.t.ppf(0.95, 5) * stats.sem(pseudo)])
    assert np.array(paired_differences(first, second, group, BASIS)) == pytest.approx(expected)


def test_nine_intervals_in_ten_hold_the_difference_of_a_vast_sample():
    rng = np.random.default_rng(1)
    truth = np.array(paired_differences(*ratios(rng, 50_000, 4), BASIS))[:, 0]
    found = np.array([paired_differences(*ratios(rng, 10, 25), BASIS) for _ in range(400)])
    assert (np.abs(found[..., 0] - truth) <= found[..., 1]).mean(axis=0) == pytest.approx(0.9, abs=0.05)


def test_two_programmes_give_a_difference_and_no_interval():
    Vp, phi = paired_differences(*ratios(np.random.default_rng(2), 2, 30), BASIS)
    assert np.isfinite([Vp.value, phi.value]).all()
    assert np.isnan([Vp.half_width, phi.half_width]).all()
