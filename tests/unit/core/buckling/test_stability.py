"""The short cuts of the member's bisection, against LAPACK's dense eigenvalues."""

import numpy as np
import pytest
import scipy.linalg

from dsmcore.buckling.strips.stability import Stability

SIZE, BAND = 40, 4


def positive_definite(rng):
    root = np.triu(np.tril(rng.normal(size=(SIZE, SIZE))), -BAND) + 3 * np.eye(SIZE)
    return root @ root.T


def banded(matrix):
    return np.asfortranarray([np.pad(np.diag(matrix, -k), (0, k)) for k in range(BAND + 1)])


def least(K, G):
    return 1 / scipy.linalg.eigvalsh(G, K)[-1]


@pytest.mark.parametrize("cap_share", [0.3, 0.99, 2.0])
@pytest.mark.parametrize("seed", range(5))
def test_a_stress_is_stable_just_if_it_is_below_the_critical_one(seed, cap_share):
    rng = np.random.default_rng(seed)
    K, G = positive_definite(rng) + np.eye(SIZE), positive_definite(rng)
    loaded = np.arange(SIZE) % 3 == 0
    D, cap = G * np.outer(loaded, loaded), cap_share * least(K, G)
    critical = least(K, G) if cap_share > 1 else cap + least(K - cap * G, D)
    stable = Stability(banded(K), banded(G), banded(D), cap)
    for off in 0.9 * 0.3 ** np.arange(15):
        assert stable(critical * (1 - off))
        assert not stable(critical * (1 + off))
