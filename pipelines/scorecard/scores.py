"""Pm, Vp and φ of a rule's ratios: over all its columns, in its worst subgroup, and beside the code's rule."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dsmcore.calibration.empirical import phi_empirical
from dsmcore.calibration.grouped import Cells
from dsmcore.calibration.paired import Difference, paired_differences
from dsmcore.calibration.reliability import BASES, mean_and_cov, phi_of_ratios
from dsmcore.methods.arrays import Array, ColumnArrays, Mask, is_angle
from pipelines.stages.fits.refit import Rows
from pipelines.stages.fits.rule import terms_of

BASIS = "aisi_lrfd"
S100 = "s100_16_dsm"
"""A rule is always compared with this one, since the setting `code_rule` may name the very rule that is fitted."""
ABSURDLY_HIGH, ABSURDLY_LOW = 3, 20
"""A strength this many times above or below the failure load. The DSM itself is up to 10 times low for angles."""
LEAST_SUBGROUP = 20
LOCAL_CUTS = (1, 1.5, 2)
ALL, ALL_BUT_ANGLES, ANGLES = "all", "all but angles", "angles"


@dataclass(frozen=True)
class Score:
    """The statistics of a rule's ratios on some columns.

    Of `n` columns, `missing` got no strength. There are then no statistics, which would flatter the rule.

    The `absurd` ones count in the statistics.
    """

    n: int
    missing: int
    absurd: int
    Pm: float
    Vp: float
    phi: float
    phi_empirical: float


def score_of(ratio: Array) -> Score:
    missing = int(np.isnan(ratio).sum())
    absurd = int(np.sum((ratio < 1 / ABSURDLY_HIGH) | (ratio > ABSURDLY_LOW)))
    empirical = np.nan
    if len(ratio) and not missing:
        one = np.zeros(1, np.intp)
        empirical = phi_empirical(ratio, Cells(one.repeat(len(ratio)), one, one, 1), [BASES[BASIS]]).item()
    return Score(len(ratio), missing, absurd, *mean_and_cov(ratio), phi_of_ratios(ratio, BASES[BASIS]), empirical)


def bands(name: str, x: Array, cuts: tuple[float, ...]) -> Iterator[tuple[str, Mask]]:
    """The name and the mask of each band that the `cuts` divide `x` into."""
    yield f"{name} ≤ {cuts[0]:g}", x <= cuts[0]
    for low, high in pairwise(cuts):
        yield f"{low:g} < {name} ≤ {high:g}", (low < x) & (x <= high)
    yield f"{name} > {cuts[-1]:g}", x > cuts[-1]


def _by_holes(c: ColumnArrays) -> dict[str, Mask]:
    return {"with holes": c.perforated, "without holes": ~c.perforated}


def worst_subgroup(c: ColumnArrays, ratio: Array) -> tuple[str, Score] | None:
    """The lowest φ among the columns of one section, or of one trait, or of one section and one trait."""
    λl, λd, λc, HWF = terms_of(c)
    traits = {f"{ends} ends": c.ends == ends for ends in np.unique(c.ends) if ends} | _by_holes(c)
    traits |= {
        **dict(bands("λl", λl, LOCAL_CUTS)),
        **dict(bands("λd", λd, (1, 2))),
        **dict(bands("λc", λc, (0.5, 1.5))),
    }
    traits |= bands("HWF", np.where(c.perforated, HWF, np.nan), (0.3, 0.5, 0.7))
    sections = {str(name): c.section == name for name in np.unique(c.section)}
    both = {f"{name}, {trait}": one & other for name, one in sections.items() for trait, other in traits.items()}
    scores = [
        (name, score_of(ratio[rows]))
        for name, rows in (sections | traits | both).items()
        if LEAST_SUBGROUP <= rows.sum() < len(c)
    ]
    return min(scores, key=lambda found: (-found[1].missing / found[1].n, found[1].phi), default=None)


@dataclass(frozen=True)
class Region:
    """The rule and the code's rule on the same tests. The differences are the rule's figure less the code's."""

    name: str
    programmes: int
    rule: Score
    code: Score
    Vp: Difference
    phi: Difference


def beside_code(c: ColumnArrays, ratio: Array, code: Array, programme: Rows) -> list[Region]:
    """The rule beside the code's rule: on all these tests, by holes, and by local slenderness.

    Angles stand apart, since their scatter under the DSM would hide everything else.
    """
    angle = is_angle(c)
    regions = {ALL_BUT_ANGLES if angle.any() else ALL: ~angle}
    regions |= {name: rows & ~angle for name, rows in (*_by_holes(c).items(), *bands("λl", terms_of(c)[0], LOCAL_CUTS))}
    return [
        Region(
            name,
            len(np.unique(programme[rows])),
            score_of(ratio[rows]),
            score_of(code[rows]),
            *paired_differences(ratio[rows], code[rows], programme[rows], BASES[BASIS]),
        )
        for name, rows in (regions | {ANGLES: angle}).items()
        if rows.any()
    ]
