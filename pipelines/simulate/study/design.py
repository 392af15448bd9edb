"""From the stored parents to every row of the study, and their order. Arithmetic alone, the same on any machine."""

from __future__ import annotations

import hashlib
import itertools
import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple

from pipelines.simulate.study.cells import Cells, cells_of
from pipelines.simulate.study.quotas import BAND_OF_HWF, QUOTAS, Quotas, family_of

HLF_TIERS = ((0.5, 1, 2, 4), (1.5,), (3,))
"""The hole length factors, in order of preference. A tier is used only where those before it run out."""

HSFS = (1, 3, 5)
MOST_DRAWS = 9

_NOT_INPUTS = ("full_hole_mm", "lambda_l", "lambda_d")
_HOLES = (
    "hole_shape",
    "hole_location",
    "hole_wall",
    "hole_width_mm",
    "hole_length_mm",
    "hole_spacing_mm",
    "HWF_nominal",
)
_GOLDEN = 0x9E3779B97F4A7C15
"""2⁶⁴ over the golden ratio."""


class Pattern(NamedTuple):
    """A pattern of holes. `width`, `length` and `pitch` are in tenths of a millimetre."""

    name: str
    HWF: float
    tier: int
    width: int
    length: int
    pitch: int


class Planned(NamedTuple):
    """A row: its id, its parent's id, the stored parent that this was drawn from, which draw it is, and its holes."""

    id: str
    parent_id: str
    stored: str
    draw: int
    pattern: Pattern | None


def patterns(parent: Cells) -> Iterator[Pattern]:
    """The patterns of holes that fit a parent.

    A lone hole must leave half its width at each end, and counts once, with its least pitch.
    """
    L = 10 * int(parent["L_mm"])
    for HWF in BAND_OF_HWF:
        # A multiple of 0.2 mm, so that every length and pitch is a whole number of tenths.
        width = 2 * round(5 * Fraction(str(HWF)) * Fraction(parent["full_hole_mm"]))
        for tier, HLFs in enumerate(HLF_TIERS):
            for HLF in HLFs:
                length = round(HLF * width)
                if length + width > L:
                    continue
                for HSF in HSFS:
                    pitch = length + HSF * width
                    yield Pattern(f"w{round(10 * HWF)}-l{HLF}-s{HSF}", HWF, tier, width, length, pitch)
                    if 2 * pitch > L:
                        break


class Design:
    """The rows that the study should hold: each parent, and its children, which are that column with holes.

    They depend on which analyses failed, and not on the order in which they ended. Each family, series and band of HWF
    ranks its patterns once, and takes the first that have not failed. So a failure only ever adds a row. A parent that
    is drawn again keeps its patterns and their ranks.
    """

    def __init__(self, parents: list[Cells], quotas: Quotas = QUOTAS) -> None:
        self.parents = {parent["id"]: parent for parent in parents}
        self.quotas = quotas
        self.ranked: dict[tuple[str, str, int], list[tuple[str, Pattern]]] = defaultdict(list)
        for name, parent in self.parents.items():
            for pattern in patterns(parent):
                self.ranked[family_of(name), parent["series"], BAND_OF_HWF[pattern.HWF]].append((name, pattern))
        for candidates in self.ranked.values():
            candidates.sort(key=self._rank)
        self._places = self._computing_order()

    def _rank(self, candidate: tuple[str, Pattern]) -> tuple[int, float, bytes]:
        """The sort key by which patterns fill a quota: their tier, then their pitch over the column's length."""
        name, pattern = candidate
        return pattern.tier, pattern.pitch / int(self.parents[name]["L_mm"]), _tie_breaker(name, pattern)

    def _computing_order(self) -> dict[tuple[str, Pattern | None], int]:
        """A sort key for each row, such that a study that is stopped early is still an even sample.

        The k-th of the sorted rows takes the place k/φ mod 1, where φ is the golden ratio. A parent takes the place of
        its first child.
        """
        places: dict[tuple[str, Pattern | None], int] = {(name, None): 2**64 for name in self.parents}
        count = itertools.count(1)
        for (family, series, band), candidates in sorted(self.ranked.items()):
            chosen = candidates[: self.quotas[family, series][band]]
            for name, pattern in sorted(chosen, key=lambda c: (c[1].HWF, c[0], _tie_breaker(*c))):
                places[name, pattern] = place = next(count) * _GOLDEN % 2**64
                places[name, None] = min(places[name, None], place)
        return places

    def rows(self, failed: Collection[str] = ()) -> list[Planned]:
        """The rows to compute, given the ids that have `failed`, in the order of their computation.

        A replacement follows its parent, and so is computed at once.
        """
        living = {}
        for name in self.parents:
            for draw in range(1, MOST_DRAWS + 1):
                drawn = name if draw == 1 else f"{name}.{draw}"
                if drawn not in failed:
                    living[name] = Planned(drawn, drawn, name, draw, None)
                    break
        rows = list(living.values())
        for (family, series, band), candidates in self.ranked.items():
            children = (
                Planned(f"{living[name].id}-{pattern.name}", living[name].id, name, living[name].draw, pattern)
                for name, pattern in candidates
                if name in living
            )
            sound = (child for child in children if child.id not in failed)
            rows += itertools.islice(sound, self.quotas[family, series][band])
        # The sort is stable, and parents come first.
        return sorted(rows, key=lambda row: self._places.get((row.stored, row.pattern), self._places[row.stored, None]))

    def inputs(self, row: Planned) -> Cells:
        """A row's input cells: those of its parent, with its own id and holes."""
        stored = self.parents[row.stored]
        cells = {"id": row.id, "parent_id": row.parent_id}
        cells |= {name: cell for name, cell in stored.items() if name not in (*cells, *_NOT_INPUTS, *_HOLES)}
        if row.draw > 1:
            cells |= _drawn_again(stored, row.draw)
        cells |= dict.fromkeys(_HOLES, "")
        pattern = row.pattern
        if pattern:
            cells |= cells_of(
                {
                    "hole_shape": "rectangular",
                    "hole_location": stored["hole_location"],
                    "hole_wall": stored["hole_wall"],
                    "hole_width_mm": pattern.width / 10,
                    "hole_length_mm": pattern.length / 10,
                    "hole_spacing_mm": pattern.pitch / 10,
                    "HWF_nominal": pattern.HWF,
                }
            )
        return cells


def _drawn_again(parent: Cells, draw: int) -> Cells:
    """The cells that change when a parent has failed and is drawn again.

    Each draw is 2 % longer, with other local and distortional signs. The section stays, however hard it is.
    """
    first = int(parent["L_mm"])
    step = math.ceil(first / 50)
    L = first + (draw - 1) * step
    local, distortional = ((1, 1), (-1, 1), (1, -1), (-1, -1))[(draw - 2) % 4]
    factors = {"local": local, "distortional": distortional, "global": L / first}
    amplitudes = {f"imperfection_{mode}_mm": factor for mode, factor in factors.items()}
    return cells_of({"L_mm": L} | {name: round(factor * float(parent[name]), 6) for name, factor in amplitudes.items()})


def _tie_breaker(name: str, pattern: Pattern) -> bytes:
    """A hash of the row's id, which orders equal candidates without favour."""
    return hashlib.sha256(f"{name}-{pattern.name}".encode()).digest()
