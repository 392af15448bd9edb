"""The partial factor of a resistance model, by Section D8 of EN 1990 Annex D. All functions work on arrays.

    r_k = b·r_t·exp(−1.64·α_rt·Q_rt − k_n·α_δ·Q_δ − Q²/2)
    r_d = b·r_t·exp(−3.04·α_rt·Q_rt − k_d,n·α_δ·Q_δ − Q²/2)

r_t is the model's strength at the mean values of its variables. Q = √ln(1 + V²) of V_r = √(V_δ² + V_rt²), Q_δ and Q_rt
are the same of V_δ and V_rt, α_δ = Q_δ/Q and α_rt = Q_rt/Q.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dsmcore.calibration.grouped import Cells, log_variance
from dsmcore.calibration.reliability import Array

UNCONFIRMED = (
    "The equations of EN 1990 Annex D and the default means and COVs of the variables are written from memory, and "
    "are not checked against the standards."
)

LEAST_TESTS = 4
MANY_TESTS = 100

# Tables D1 and D2, for an unknown V.
_N = (4, 5, 6, 8, 10, 20, 30, np.inf)
_K_N = (2.63, 2.33, 2.18, 2.00, 1.92, 1.76, 1.73, 1.64)
_K_DN = (11.40, 7.85, 6.36, 5.07, 4.51, 3.64, 3.44, 3.04)

# Mean over nominal value, and COV, as in EN 1993-1-1:2022 Annex E. Those of fy hold up to each of `_GRADES`.
_GRADES = (275, 420, 460)
_YIELD = {"mean": (1.25, 1.20, 1.15, 1.10), "cov": (0.055, 0.050, 0.045, 0.035)}
_OTHERS = {"E": {"mean": 1.0, "cov": 0.030}, "t": {"mean": 1.0, "cov": 0.025}, "width": {"mean": 1.0, "cov": 0.009}}
_ROLLED_FLANGE = 0.98

# Coupons of cold-formed steel of grade 340 MPa: 271 in the Johns Hopkins University database.
_COLD_FORMED_YIELD = {"mean": 1.12, "cov": 0.11}


class Variable(NamedTuple):
    """Mean over nominal value, and coefficient of variation, for each column."""

    mean: Array
    cov: Array


def variables(
    fy: Array, rolled: ArrayLike, given: Mapping[str, Mapping[str, float]], steel: str = "hot_rolled"
) -> dict[str, Variable]:
    """The mean and scatter of each basic variable: Annex E's, but for those `given`.

    An fy between two grades takes the higher, which credits less. If `steel` is "cold_formed", every section that is
    not `rolled` takes the scatter of cold-formed coupons for fy.
    """
    grade = np.searchsorted(_GRADES, fy)
    cold_formed = np.logical_and(steel == "cold_formed", np.logical_not(rolled))
    usual: dict[str, Mapping[str, ArrayLike]] = {
        "fy": {key: np.where(cold_formed, _COLD_FORMED_YIELD[key], np.take(_YIELD[key], grade)) for key in _YIELD},
        **_OTHERS,
        "t": {**_OTHERS["t"], "mean": np.where(rolled, _ROLLED_FLANGE, _OTHERS["t"]["mean"])},
    }
    chosen = {name: {**figures, **given.get(name, {})} for name, figures in usual.items()}
    return {
        name: Variable(mean=np.full(len(fy), figures["mean"], float), cov=np.full(len(fy), figures["cov"], float))
        for name, figures in chosen.items()
    }


def describe_steel(steel: str, given: Mapping[str, Mapping[str, float]]) -> str:
    """What a report says of the yield stress behind its γM*. The arguments are those of `variables`."""
    own = given.get("fy", {})
    if own.keys() >= {"mean", "cov"}:
        return f"γM* takes the settings' own yield stress: {_in_words(own)}."
    if steel == "cold_formed":
        text = (
            f"γM* takes the yield stress of cold-formed steel, except for I-sections: {_in_words(_COLD_FORMED_YIELD)}."
        )
    else:
        s355 = {key: by_grade[1] for key, by_grade in _YIELD.items()}
        text = (
            f"γM* takes the yield stress of hot-rolled steel: for S355, {_in_words(s355)}. That is probably too "
            'favourable for cold-formed columns, which have the setting steel_scatter = "cold_formed".'
        )
    return " ".join([text, *(f"The settings change its {key} to {value:g}." for key, value in own.items())])


def _in_words(figures: Mapping[str, float]) -> str:
    return f"a mean of {figures['mean']:g} times the nominal value, with a COV of {figures['cov']:g}"


def fractile_factors(n: ArrayLike) -> tuple[Array, Array]:
    """k_n and k_d,n, linear in 1/n between the tables' entries. From 100 tests on they are those for n = ∞."""
    n = np.asarray(n, float)
    inverse = np.where(n >= MANY_TESTS, 0.0, 1 / n)
    k_n, k_dn = (np.interp(inverse, 1 / np.array(_N[::-1]), row[::-1], right=np.nan) for row in (_K_N, _K_DN))
    return k_n, k_dn


def model_error(ratio: Array, r_t: Array, cells: Cells) -> tuple[Array, Array]:
    """In each cell b = Σ r_e·r_t/Σ r_t², and V_δ = √(exp(s²) − 1), where s² is the variance of ln(r_e/r_t).

    `ratio` is r_e/r_t. A test whose r_t is unknown counts in V_δ alone, and a cell of such tests has no b.
    """
    weight = np.nan_to_num(r_t) ** 2
    with np.errstate(invalid="ignore", over="ignore"):
        return cells.sum(ratio * weight) / cells.sum(weight), np.sqrt(np.expm1(log_variance(ratio, cells)))


def fractiles(V_δ: ArrayLike, V_rt: ArrayLike, n: ArrayLike) -> tuple[Array, Array]:
    """r_k and r_d over b·r_t. NaN for fewer than four tests."""
    δ, rt = np.square(V_δ), np.square(V_rt)
    Q_δ2 = np.log1p(δ)
    Q_rt2 = np.log1p(rt)
    Q2 = np.log1p(δ + rt)
    Q = np.sqrt(np.where(Q2 == 0, 1.0, Q2))
    k_n, k_dn = fractile_factors(n)
    many = np.asarray(n) >= MANY_TESTS

    def fractile(k_infinite: float, k: Array) -> Array:
        return np.exp(-np.where(many, k_infinite * Q2, k_infinite * Q_rt2 + k * Q_δ2) / Q - Q2 / 2)

    return fractile(_K_N[-1], k_n), fractile(_K_DN[-1], k_dn)


def partial_factors(
    b: ArrayLike, V_δ: ArrayLike, V_rt: ArrayLike, n: ArrayLike, nominal: ArrayLike
) -> tuple[Array, Array]:
    """γ_M = r_k/r_d, and γ_M* = r_t(nominal values)/r_d. `nominal` is r_t(nominal values)/r_t(means)."""
    r_k, r_d = fractiles(V_δ, V_rt, n)
    return r_k / r_d, np.divide(nominal, np.multiply(b, r_d))
