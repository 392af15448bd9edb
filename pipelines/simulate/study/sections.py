"""The study's 186 cross-sections: first those of which R949 prints something, then the rest by seed.

A named section takes R949's number and meets what is printed of it (Section 2.1.1 and Table 115). All its other
dimensions are ours, so it is not R949's section.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from dsmcore.buckling.identify import Identified
from dsmcore.sections.column import DEFAULT_E, DEFAULT_NU
from dsmcore.sections.shape import Shape
from pipelines.simulate.study.quotas import FAMILIES, family_of

SEED = 949
FY = 450.0
COUNTS = {"C": 73, "Z": 71, "H": 21, "R": 11, "SC": 10}
_TEMPLATES = {"C": "lipped_c", "Z": "lipped_z", "H": "hat", "R": "rack", "SC": "stiffened_c"}


@dataclass(frozen=True)
class Proportions:
    """A cross-section by its thickness and its ratios.

    t in mm, then H/t, H/B and D/B. `rear` is a rack's return over B. A stiffener is `opening`·H wide, and `depth` times
    as deep. The ratios in `free` are only a start: they are solved for, to give the slendernesses `aim`.
    """

    t: float
    H_t: float
    H_B: float
    D_B: float
    lip_angle: float = 90.0
    rear: float = 0.45
    opening: float = 0.14
    depth: float = 0.5
    aim: tuple[float, float] | None = None
    free: tuple[str, ...] = ()

    def shape(self, family: str, digits: int = 1) -> Shape:
        """The cross-section with these proportions, its dimensions in mm rounded to `digits` decimals."""
        H = round(self.H_t * self.t, digits)
        B = round(H / self.H_B, digits)
        if not self.D_B:
            return Shape(section="plain_z", H=H, B=B, t=self.t)
        more: dict[str, Any] = {"D": round(B * self.D_B, digits), "lip_angle": self.lip_angle}
        if family == "R":
            more["D_return"] = round(B * self.rear, digits)
        if family == "SC":
            more["stiffener_width"] = round(H * self.opening, digits)
            more["stiffener_depth"] = round(H * self.opening * self.depth, digits)
        return Shape(section=_TEMPLATES[family], H=H, B=B, t=self.t, **more)


_P = Proportions
NAMED = {
    # The most slender webs, and four more whose λl exceeds λd by 1.84 or more.
    "C57": _P(0.6, 478.7, 4.8, 0.30),
    "C56": _P(0.8, 372.3, 4.0, 0.30),
    "C55": _P(1.0, 250, 3.2, 0.33),
    "C59": _P(1.0, 220, 3.0, 0.36),
    "C60": _P(1.0, 200, 2.5, 0.35),
    "C63": _P(0.8, 190, 2.4, 0.38),
    # Short lips.
    "C65": _P(1.5, 85, 1.9, 0.094, aim=(1.81, 2.05), free=("H_t", "H_B")),
    "C66": _P(1.2, 100, 1.2, 0.047),
    # Narrow flanges: H/t from 98.3 to 231.2, and H/B from 4.8 to 7.4.
    "C32": _P(2.4, 98.3, 4.8, 0.32),
    "C36": _P(1.9, 106, 5.0, 0.32),
    "C43": _P(1.9, 134, 6.15, 0.31),
    "C44": _P(2.4, 115, 5.7, 0.35),
    "C45": _P(1.5, 157, 6.6, 0.31),
    "C46": _P(2.4, 124, 6.4, 0.36),
    "C49": _P(1.5, 145, 5.2, 0.30),
    "C50": _P(1.5, 183, 5.9, 0.30),
    "C51": _P(1.9, 169, 7.1, 0.33),
    "C52": _P(1.2, 198, 5.5, 0.28),
    "C53": _P(1.5, 214, 6.9, 0.30),
    "C54": _P(1.5, 231.2, 7.4, 0.32),
    # The widest flanges, just inside and just outside the prequalified H/B of 0.7.
    "C68": _P(1.5, 50, 0.72, 0.16),
    "C69": _P(1.2, 70, 0.68, 0.13),
    # H/t 203 and λl 4.14, with a λd of our choice less than 1 below it.
    "Z34": _P(1.5, 203, 4.3, 0.20, aim=(4.14, 3.2), free=("H_B", "D_B")),
    "Z35": _P(1.5, 203, 4.3, 0.22, 50, aim=(4.14, 3.3), free=("H_B", "D_B")),
    "Z69": _P(1.2, 203, 4.3, 0.28, 50, aim=(4.14, 3.4), free=("H_B", "D_B")),
    "Z70": _P(1.2, 203, 4.3, 0.28, 50, aim=(4.14, 3.5), free=("H_B", "D_B")),
    # λl above 3 and above λd.
    "Z6": _P(1.2, 165, 2.9, 0.30),
    "Z11": _P(1.5, 152, 3.2, 0.33, 50),
    "Z59": _P(1.5, 170, 3.5, 0.34, 50),
    "Z60": _P(1.2, 185, 3.3, 0.36, 50),
    # Square lips, as Z6 has, and no lips.
    "Z16": _P(1.9, 53, 1.9, 0.26),
    "Z19": _P(1.5, 100, 2.4, 0.26),
    "Z21": _P(2.4, 63, 2.4, 0.30),
    "Z22": _P(1.9, 107, 2.7, 0.27),
    "Z30": _P(2.4, 85, 2.7, 0.30),
    "Z71": _P(1.9, 60, 2.2, 0.0),
    # H/B 0.5, with B/t from 106.7 to 158.8. H1's B/t follows from its λl. No ratio is left to meet their λd.
    "H1": _P(0.8, 66.5, 0.5, 0.105, aim=(2.96, 2.73)),
    "H4": _P(1.2, 53.35, 0.5, 0.12),
    "H8": _P(1.0, 60, 0.5, 0.15),
    "H21": _P(0.8, 79.4, 0.5, 0.105, aim=(3.53, 3.00)),
    "H2": _P(2.667, 114.29, 1.2, 0.17),
    "H20": _P(2.4, 46.2, 1.0, 0.20),
    # 90 × 85 mm.
    "R9": _P(1.5, 60, 90 / 85, 0.20, rear=0.40),
    "R10": _P(2.4, 37.5, 90 / 85, 0.22, rear=0.45),
    # SC4, SC5 and SC10 span λl from 0.92 to 2.10, and λd from 1.71 to 3.26. The λd of SC5 is our choice.
    "SC4": _P(2.4, 102, 6.15, 0.30, depth=0.4, aim=(0.92, 1.71), free=("H_t", "depth")),
    "SC5": _P(1.2, 190, 2.2, 0.15, aim=(2.10, 2.50), free=("H_t", "D_B")),
    "SC10": _P(1.5, 120, 1.7, 0.05, depth=0.2, aim=(1.78, 3.26), free=("H_t", "depth")),
    "SC7": _P(0.8, 310, 2.3, 0.16, aim=(3.18, 3.01), free=("H_t", "D_B")),
    "SC9": _P(0.6, 460, 3.0, 0.16, opening=0.06, depth=0.9, aim=(4.67, 4.06), free=("H_t", "D_B")),
    "SC3": _P(2.4, 45, 1.5, 0.22),
    "SC6": _P(2.4, 58, 2.0, 0.26),
}

Ranges = tuple[tuple[float, float], tuple[float, float], tuple[float, float]]

# H/t, H/B and D/B: practical proportions, then those toward the DSM's prequalified limits. Last, the largest B/t.
RANGES: dict[str, tuple[Ranges, Ranges, float]] = {
    "C": (((40, 130), (1.4, 3.6), (0.20, 0.35)), ((25, 200), (0.8, 4.8), (0.06, 0.41)), 158.8),
    "Z": (((45, 130), (1.6, 3.2), (0.22, 0.40)), ((30, 200), (1.5, 4.0), (0.10, 0.73)), 80),
    "H": (((25, 70), (0.55, 1.0), (0.15, 0.35)), ((18, 110), (0.5, 1.8), (0.10, 0.50)), 100),
    "R": (((30, 60), (1.15, 1.7), (0.20, 0.35)), ((25, 75), (1.1, 2.9), (0.18, 0.45)), 55),
    "SC": (((60, 140), (1.4, 2.7), (0.18, 0.33)), ((40, 200), (1.3, 2.7), (0.06, 0.41)), 158.8),
}
_THICKNESSES = (0.8, 1.0, 1.2, 1.5, 1.9, 2.4, 3.0)
_DEPTHS = {"C": (60, 305), "Z": (100, 305), "H": (40, 150), "R": (70, 140), "SC": (90, 305)}
_WIDEST = {"C": 160, "Z": 125, "H": 160, "R": 84, "SC": 160}


def names(family: str) -> list[str]:
    """The names of a family's cross-sections: C1, C2 and so on."""
    return [f"{family}{number}" for number in range(1, COUNTS[family] + 1)]


def stream(family: str, *purpose: int) -> np.random.Generator:
    """A seeded random generator, with a stream of its own for each family and purpose."""
    return np.random.default_rng([SEED, list(FAMILIES).index(family), *purpose])


def slendernesses(found: Identified) -> tuple[float, float]:
    """λl and λd on Py, from the signature curve. NaN for a mode that the section lacks."""
    local, distortional = (
        math.sqrt(FY / DEFAULT_E / reading.stress) if reading else math.nan
        for reading in (found.local, found.distortional)
    )
    return local, distortional


def shape_named(name: str) -> Shape:
    """The cross-section of this name: from its proportions in `NAMED`, or else drawn by seed."""
    family = family_of(name)
    if name in NAMED:
        return _solve_free_ratios(NAMED[name], family).shape(family)
    return _draw_shape(family, [other for other in names(family) if other not in NAMED].index(name))


def _solve_free_ratios(start: Proportions, family: str) -> Proportions:
    """The proportions with their `free` ratios adjusted to give the slendernesses `aim`."""
    aim = start.aim
    if not (start.free and aim):
        return start

    def at(factors: Any) -> Proportions:
        return replace(start, **{name: getattr(start, name) * x for name, x in zip(start.free, factors, strict=True)})

    def misses(factors: Any) -> Any:
        found = Identified(at(factors).shape(family, 9), DEFAULT_NU, blend=False)
        return np.log(np.divide(slendernesses(found), aim))

    return at(least_squares(misses, np.ones(len(start.free)), bounds=(0.6, 1.6), diff_step=0.01, max_nfev=25).x)


def _draw_shape(family: str, index: int) -> Shape:
    """The family's seeded random cross-section of this index.

    Every third section has a ratio beyond the practical ranges. Two zeds in three have lips at 50°.
    """
    rng = stream(family, 0, index)
    practical, wide, most_B_t = RANGES[family]
    extreme = index % 3 == 2
    while True:
        ratios = [math.exp(rng.uniform(*np.log(span))) for span in (wide if extreme else practical)]
        if extreme and all(low <= x <= high for x, (low, high) in zip(ratios, practical, strict=True)):
            continue
        H_t, H_B, D_B = ratios
        shape = Proportions(
            float(rng.choice(_THICKNESSES)),
            H_t,
            H_B,
            D_B,
            lip_angle=50.0 if family == "Z" and index // 3 % 3 else 90.0,
            rear=rng.uniform(0.35, 0.6),
            opening=rng.uniform(0.12, 0.17),
            depth=rng.uniform(0.35, 0.6),
        ).shape(family, 0)
        H, B, D, t = (shape.need(name) for name in ("H", "B", "D", "t"))
        sized = _DEPTHS[family][0] <= H <= _DEPTHS[family][1] and _WIDEST[family] >= B
        # The lips of a channel or a rack leave a third of its depth open.
        clear = family in ("Z", "H") or 3 * D <= H
        if sized and clear and H / t <= 200 and B / t <= most_B_t and 4 <= D / t <= 33:
            return shape
