"""How sure a ranking is, and what each method gives at equal reliability.

Two methods differ clearly if the 95 % jackknife interval of their difference, on the same columns and with one group
left out at a time, does not hold zero. They are alike if it holds zero and is narrow. A wide interval shows neither.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dsmcore.calibration.empirical import LEAST_OBSERVED, phi_empirical
from dsmcore.calibration.grouped import Cells, Indices
from dsmcore.calibration.groups import clearly_below, margins
from dsmcore.calibration.jackknife import LEAST_GROUPS
from dsmcore.calibration.reliability import Array, Basis, mean_and_cov, phi_first_order
from pipelines.schema.comparisons import EQUAL_RELIABILITY
from pipelines.stages.phi.samples import Sample

CONFIDENCE = 0.95
# The greatest differences that leave two methods alike, as shares. A fifth more of a Vp of 0.12 costs about 4 % of φ.
ALIKE_VP = 0.2
ALIKE_STRENGTH = 0.05
OF_SCATTER = ("Vp_rank_low", "Vp_rank_high", "like_first", "clearly_behind")
OF_STRENGTH = tuple(field.name for field in EQUAL_RELIABILITY)


def measure(
    sample: Sample, ranked: list[int], rows: Indices, bases: Sequence[Basis], code_rule: str
) -> dict[str, Array]:
    """Compare the `ranked` methods on the same `rows`: the columns `OF_SCATTER` and `OF_STRENGTH` of a ranking.

    A row for each of the `ranked` methods; `OF_STRENGTH` have a column for each basis. What is unknown is absent.
    """
    methods = [sample.methods[m] for m in ranked]
    group, _ = pd.factorize(sample.rows["group"].cat.codes.to_numpy()[rows], sort=True)
    Pm, Vp, mean_log_ratio = _jackknife_statistics(sample, ranked, rows, group)
    has_intervals = Vp.shape[1] > 1
    found = _scatters(Vp[:, 0], margins(Vp[:, 1:], CONFIDENCE)) if has_intervals else {}

    # Ratios that came with the data may be called the strongest only if there is no rule that we computed.
    adoptable = np.array([sample.is_adoptable(method) for method in methods])
    computed = adoptable & np.array([method not in sample.supplied for method in methods])
    contenders = computed if computed.any() else adoptable
    code = methods.index(code_rule) if code_rule in methods else None
    strengths = []
    for basis in bases:
        log_strength = np.log(phi_first_order(Pm, Vp, rows.size, basis)) - mean_log_ratio
        strengths.append(_strengths(log_strength, adoptable, contenders, code))
    return found | {name: np.column_stack([one[name] for one in strengths]) for name in strengths[0]}


def _jackknife_statistics(
    sample: Sample, ranked: list[int], rows: Indices, group: Indices
) -> tuple[Array, Array, Array]:
    """Pm, Vp and the mean of ln(ratio), with a row for each of the `ranked` methods.

    Column 0 is for all `rows`. With enough groups, each further column leaves one group out.
    """
    n = rows.size
    sizes = np.bincount(group)
    enough_groups = sizes.size >= LEAST_GROUPS
    counts = np.append(n, n - sizes) if enough_groups else np.array([n])

    def means(values: Array) -> Array:
        """The mean for each column of the result."""
        if not enough_groups:
            return values.mean(keepdims=True)
        sums = np.bincount(group, values)
        return np.append(values.mean(), (sums.sum() - sums) / (n - sizes))

    def moments(m: int) -> tuple[Array, ...]:
        """The moments of one method's ratios. All methods at once take much memory and are slower."""
        ratio = sample.ratio[m].take(rows)
        mean = ratio.mean(keepdims=True)
        deviation = ratio - mean
        return mean, means(deviation), means(deviation**2), means(np.log(ratio))

    overall_mean, mean_deviation, mean_square, mean_log_ratio = map(np.array, zip(*map(moments, ranked), strict=True))
    Pm = overall_mean + mean_deviation
    Vp = np.sqrt(np.maximum(mean_square - mean_deviation**2, 0) * counts / (counts - 1)) / Pm
    return Pm, Vp, mean_log_ratio


def _scatters(Vp: Array, margin: Array) -> dict[str, Array]:
    """The columns `OF_SCATTER`. `margin` is half the interval of each pair's difference in Vp."""
    below = clearly_below(Vp, margin)  # at [i, j]: method j has clearly less scatter than method i
    first = Vp.argmin()
    greatest_excess = Vp - Vp[first] + margin[first]
    return {
        "Vp_rank_low": 1 + below.sum(axis=1),
        "Vp_rank_high": Vp.size - below.sum(axis=0),
        "like_first": ~below[:, first] & (greatest_excess <= ALIKE_VP * Vp[first] + 1e-12),
        "clearly_behind": below[:, first],
    }


def _strengths(
    log_strength: Array, adoptable: np.ndarray, contenders: np.ndarray, code: int | None
) -> dict[str, Array]:
    """The columns of `OF_STRENGTH` that come from the design strengths on one basis.

    `log_strength` is ln(φ·Pn/P_u) on all rows, and then without each group if there are enough.

    `adoptable` marks the rules that a code could adopt, and `contenders` those that may be called the strongest.
    """
    score, without = log_strength[:, 0], log_strength[:, 1:]
    found = {"design_strength": np.exp(score)}
    if code is not None:
        found["gain_over_code"] = np.expm1(score - score[code])
    if without.size:
        margin = margins(without, CONFIDENCE)
        strongest = np.where(contenders, score, -np.inf).argmax()
        greatest_difference = np.abs(score - score[strongest]) + margin[strongest]
        below = clearly_below(score, margin)  # at [i, j]: method j is clearly weaker than method i
        differs = below[strongest] | below[:, strongest]
        found["clearly_weaker"] = below[strongest]
        found["like_strongest"] = ~differs & (greatest_difference <= np.log1p(ALIKE_STRENGTH))
        if code is not None:
            found["gain_low"], found["gain_high"] = (np.expm1(score - score[code] + s * margin[code]) for s in (-1, 1))
            # The best of many rivals gains by chance alone, so each gets its share of the 5 % (Bonferroni).
            rivals = max(np.unique(score[adoptable].round(9)).size - 1, 1)
            found["clearly_better"] = clearly_below(score, margins(without, 1 - (1 - CONFIDENCE) / rivals))[:, code]
    return found


def other_gains(
    sample: Sample, ranked: list[int], rows: Indices, bases: Sequence[Basis], code_rule: str
) -> dict[str, Array]:
    """The gain over the code's rule within the limits of both, and with φ from the observed ratios."""
    code = sample.methods.index(code_rule)
    whole = Cells.of(np.ones((1, rows.size), dtype=bool))

    def by_formula(ratio: Array) -> Array:
        phi = np.array([phi_first_order(*mean_and_cov(ratio), ratio.size, basis) for basis in bases])
        return np.log(phi) - np.log(ratio).mean()

    def as_observed(m: int) -> Array:
        ratio = sample.ratio[m, rows]
        return np.log(phi_empirical(ratio, whole, bases)[0]) - np.log(ratio).mean()

    def within_limits(m: int) -> Array:
        has_limits = sample.methods[m] not in sample.supplied  # ratios that came with the data state none
        both = rows[sample.in_scope[code, rows] & (sample.in_scope[m, rows] if has_limits else True)]
        if both.size < LEAST_OBSERVED:
            return np.full(len(bases), np.nan)
        return by_formula(sample.ratio[m, both]) - by_formula(sample.ratio[code, both])

    return {
        "gain_within_limits": np.expm1([within_limits(m) for m in ranked]),
        "gain_empirical": np.expm1(np.array([as_observed(m) for m in ranked]) - as_observed(code)),
    }
