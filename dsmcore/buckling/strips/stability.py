"""Whether K − min(σ, σ*)·G − max(σ − σ*, 0)·D is positive definite, for banded matrices and many stresses σ.

A factorisation that succeeds answers for all lower stresses, and one that fails for all higher ones. So a few that are
placed about an estimate of the critical stress answer most questions of a bisection. The estimate only says where to
look: every answer rests on a factorisation.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.linalg.blas import dsbmv
from scipy.linalg.lapack import dpbtrf, dpbtrs

from dsmcore.buckling.strips.strip import Floats

ITERATIONS = 4
CLOSE = 4e-6
"""How far to either side of a settled estimate the stress is tried, as a share of it."""


class Stability:
    """A test to call with a stress σ: true if the matrix is positive definite there.

    The matrices are in LAPACK's lower band storage, and `cap` is σ*.
    """

    def __init__(self, K: Floats, G: Floats, D: Floats, cap: float) -> None:
        self._K, self._G, self._D, self._cap, self._at_cap = K, G, D, cap, K - cap * G
        self._stable, self._unstable = 0.0, math.inf
        self._mode = np.cos(np.arange(K.shape[1]) ** 2.0)  # any start without symmetry
        self._worth_trying: list[float] = []

    def __call__(self, stress: float) -> bool:
        while self._stable < stress < self._unstable:
            trial = self._worth_trying.pop() if self._worth_trying else stress
            if self._stable < trial < self._unstable:
                self._factorise(trial)
        return stress <= self._stable

    def _factorise(self, stress: float) -> None:
        matrix = self._K - stress * self._G if stress <= self._cap else self._at_cap - (stress - self._cap) * self._D
        factor, failed = dpbtrf(matrix, lower=1, overwrite_ab=1)
        if failed:
            self._unstable = stress
            return
        self._stable = stress
        if not self._worth_trying and self._unstable > stress * (1 + 4 * CLOSE):
            self._estimate(factor)

    def _estimate(self, factor: Floats) -> None:
        """Inverse iteration from the highest stable stress. Its Rayleigh quotient falls toward the critical one."""
        work = self._G if self._stable < self._cap else self._D
        load = dsbmv(len(work) - 1, 1.0, work, self._mode, lower=1)
        gaps = []
        for _ in range(ITERATIONS):
            shape = dpbtrs(factor, load, lower=1)[0]
            energy = shape @ load
            load = dsbmv(len(work) - 1, 1.0, work, shape, lower=1)
            size = float(shape @ load)
            if not size > 0:
                return
            gaps.append(float(energy) / size)
            self._mode = shape / math.sqrt(size)
            load = load / math.sqrt(size)
        found, doubt = self._stable + gaps[-1], 4 * abs(gaps[-2] - gaps[-1])
        if self._stable < self._cap < found:
            self._worth_trying = [self._cap]
        elif doubt < CLOSE * found:
            self._worth_trying = [found * (1 + CLOSE), found * (1 - CLOSE)]
        elif doubt < gaps[-1] / 2:
            self._worth_trying = [found - doubt]
