"""Resistance factors in closed form, from the mean Pm and the coefficient of variation Vp of n ratios.

    first order   φ = Cφ·Mm·Fm·Pm·exp(−β·√(VR² + VQ²))
    lognormal     φ = Cφ·Mm·Fm·Pm·√((1 + VQ²)/(1 + VR²))·exp(−β·√ln((1 + VQ²)(1 + VR²)))
                  VR² = VM² + VF² + CP·Vp²

Every function takes scalars or arrays that broadcast, and returns NaN where n < 3.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from math import hypot, isfinite
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

LEAST_N = 3

# Load statistics of Hsiao (1990), as RP10-5 quotes them. The mean live load is the nominal one.
DEAD_MEAN = 1.05
DEAD_COV = 0.10
LIVE_COV = 0.25

_GREATEST_BETA = 8
_MAY_BE_ZERO = {"dead_to_live", "least_Vp", "VM", "VF", "VQ"}
_COVS = {"least_Vp", "VM", "VF", "VQ"}


@dataclass(frozen=True)
class Basis:
    """The load factors, target reliability and statistical assumptions that a φ rests on.

    `C_phi` and `VQ` are derived from the loads unless a specification fixes them. `small_sample` applies the
    correction CP. `lsd` marks a limit states design basis, which has a target φ of its own.
    """

    gamma_dead: float = 1.2
    gamma_live: float = 1.6
    dead_to_live: float = 1 / 5
    beta: float = 2.5
    C_phi: float | None = None
    VQ: float | None = None
    small_sample: bool = False
    least_Vp: float = 0.0
    Mm: float = 1.10
    VM: float = 0.10
    Fm: float = 1.00
    VF: float = 0.05
    lsd: bool = False

    def __post_init__(self) -> None:
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            if name in ("small_sample", "lsd"):
                if not isinstance(value, bool):
                    raise ValueError(f"{name} must be true or false, not {value!r}")
            elif value is None and name in ("C_phi", "VQ"):
                continue
            elif isinstance(value, bool) or not isinstance(value, int | float) or not isfinite(value):
                raise ValueError(f"{name} must be a finite number, not {value!r}")
            elif value < 0 or (value == 0 and name not in _MAY_BE_ZERO):
                allowed = "zero or more" if name in _MAY_BE_ZERO else "positive"
                raise ValueError(f"{name} must be {allowed}, not {value}")
            elif name in _COVS and value >= 1:
                raise ValueError(f"{name} is a coefficient of variation, such as 0.10 for 10 %, not {value}")
        if self.beta > _GREATEST_BETA:
            raise ValueError(f"beta is a reliability index, such as 2.5, and at most {_GREATEST_BETA}, not {self.beta}")

    @property
    def factored_load(self) -> float:
        """γD·r + γL: the factored load for a nominal live load of 1."""
        return self.gamma_dead * self.dead_to_live + self.gamma_live

    @property
    def mean_load(self) -> float:
        """1.05·r + 1: the mean load for a nominal live load of 1."""
        return DEAD_MEAN * self.dead_to_live + 1

    @property
    def coefficient(self) -> float:
        """Cφ = (γD·r + γL)/(1.05·r + 1), unless the basis fixes it."""
        return self.factored_load / self.mean_load if self.C_phi is None else self.C_phi

    @property
    def load_cov(self) -> float:
        """VQ = √((0.105·r)² + 0.25²)/(1.05·r + 1), unless the basis fixes it."""
        derived = hypot(DEAD_MEAN * DEAD_COV * self.dead_to_live, LIVE_COV) / self.mean_load
        return derived if self.VQ is None else self.VQ


BASES: Mapping[str, Basis] = MappingProxyType(
    {
        "aisi_lrfd": Basis(1.2, 1.6, 1 / 5, 2.5, C_phi=1.52, VQ=0.21, small_sample=True, least_Vp=0.065),
        "aisi_lsd": Basis(1.25, 1.5, 1 / 3, 3.0, C_phi=1.42, VQ=0.21, small_sample=True, least_Vp=0.065, lsd=True),
        "rp10_5_lrfd": Basis(1.2, 1.6, 1 / 5, 2.5, VQ=0.21),
        "rp10_5_lsd": Basis(1.25, 1.5, 1 / 3, 3.0, VQ=0.21, lsd=True),
        "r949": Basis(1.2, 1.5, 1 / 5, 2.5),
    }
)


def correction(n: ArrayLike) -> Array:
    """CP = (1 + 1/n)(n − 1)/(n − 3) for n ≥ 4, and 5.7 for n = 3."""
    count = np.asarray(n, dtype=float)
    safe = np.maximum(count, 4)
    return np.where(count >= 4, (1 + 1 / safe) * (safe - 1) / (safe - 3), np.where(count == 3, 5.7, np.nan))


def professional_variance(Vp: ArrayLike, n: ArrayLike, basis: Basis) -> Array:
    """CP·Vp², with the basis's floor on Vp, and CP = 1 on a basis without the small-sample correction."""
    CP = correction(n) if basis.small_sample else np.where(np.asarray(n) >= LEAST_N, 1.0, np.nan)
    return CP * np.maximum(np.asarray(Vp, dtype=float), basis.least_Vp) ** 2


def _margin_and_variance(Pm: ArrayLike, Vp: ArrayLike, n: ArrayLike, basis: Basis) -> tuple[Array, Array]:
    """Cφ·Mm·Fm·Pm and VR²."""
    margin = basis.coefficient * basis.Mm * basis.Fm * np.asarray(Pm, dtype=float)
    return margin, basis.VM**2 + basis.VF**2 + professional_variance(Vp, n, basis)


def phi_first_order(Pm: ArrayLike, Vp: ArrayLike, n: ArrayLike, basis: Basis) -> Array:
    """φ = Cφ·Mm·Fm·Pm·exp(−β·√(VR² + VQ²)): the formula of AISI S100 Chapter K."""
    margin, VR2 = _margin_and_variance(Pm, Vp, n, basis)
    return margin * np.exp(-basis.beta * np.sqrt(VR2 + basis.load_cov**2))


def phi_lognormal(Pm: ArrayLike, Vp: ArrayLike, n: ArrayLike, basis: Basis) -> Array:
    """φ that is exact for a lognormal resistance and a lognormal load (RP10-5 Eq. 53)."""
    margin, VR2 = _margin_and_variance(Pm, Vp, n, basis)
    R, Q = 1 + VR2, 1 + basis.load_cov**2
    return margin * np.sqrt(Q / R) * np.exp(-basis.beta * np.sqrt(np.log(Q * R)))


def beta_achieved(phi: ArrayLike, Pm: ArrayLike, Vp: ArrayLike, n: ArrayLike, basis: Basis) -> Array:
    """β = ln(Cφ·Mm·Fm·Pm/φ)/√(VR² + VQ²): the first-order reliability index of a design that uses φ."""
    margin, VR2 = _margin_and_variance(Pm, Vp, n, basis)
    return np.log(margin / np.asarray(phi, dtype=float)) / np.sqrt(VR2 + basis.load_cov**2)


def mean_and_cov(ratios: ArrayLike) -> tuple[float, float]:
    """Pm and Vp of one sample, the standard deviation taken with n − 1. NaN where the sample is too small."""
    x = np.asarray(ratios, dtype=float)
    mean = float(x.mean()) if x.size else np.nan
    cov = float(x.std(ddof=1)) / mean if x.size > 1 else np.nan
    return mean, cov


def phi_of_ratios(ratios: ArrayLike, basis: Basis) -> float:
    """First-order φ of one sample of test-to-predicted ratios."""
    return float(phi_first_order(*mean_and_cov(ratios), np.size(ratios), basis))
