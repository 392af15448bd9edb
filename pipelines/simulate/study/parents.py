"""Draws the 1,506 columns without holes. They rest on elastic loads, so they are drawn once and stored."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq
from scipy.spatial import KDTree

from dsmcore.buckling.identify import Identified
from dsmcore.collapse.grid import build_grid
from dsmcore.collapse.imperfections import DISTORTIONAL_OVER_T, GLOBAL_OVER_L, LOCAL_OVER_T, global_mode, initial_shape
from dsmcore.sections.column import DEFAULT_E, DEFAULT_NU, Column
from dsmcore.sections.holes import Holes, openings
from dsmcore.sections.properties import properties
from pipelines.simulate.jobs import job_of
from pipelines.simulate.study.cells import Cells, cells_of, values_of
from pipelines.simulate.study.quotas import family_of
from pipelines.simulate.study.sections import FY, NAMED, names, shape_named, slendernesses, stream

Signs = tuple[int, ...]

LOWER_FY = 350.0
SLENDERNESS_STEP = {"C": 0.52, "Z": 0.52, "H": 0.28, "R": 0.31, "SC": 0.29}
_LONG_SECTIONS = {"C": 17, "Z": 23, "H": 13, "R": 11, "SC": 10}
_SHORT_ONLY = ("C55", "C57", "C59", "C60", "C63")
_SIGNS = tuple(itertools.product((1, -1), repeat=3))
_BESIDE_THE_STIFFENER = 3


def draw(family: str) -> list[Cells]:
    """A family's parents, section by section."""
    every = names(family)

    def some(count: int, purpose: int) -> list[str]:
        """A seeded choice among the sections that are not in `NAMED`."""
        return stream(family, purpose).permutation([name for name in every if name not in NAMED])[:count].tolist()

    long = [name for name in every if name in NAMED and name not in _SHORT_ONLY]
    long += some(_LONG_SECTIONS[family] - len(long), 1)
    third_stub = some(7 if family == "Z" else 0, 2)
    one_sign = some({"C": 1, "Z": 6}.get(family, 0), 3)
    five_lengths = some(1 if family == "R" else 0, 4)
    rows: list[Cells] = []
    for number, name in enumerate(every):
        section = _StudySection(name, number)
        if section.Lcrd:
            stub_count = {"C": 4, "Z": 2, "H": 2}.get(family, 1)
            if name in third_stub:
                stub_count += 1
            rows += section.stubs(stub_count)
            rows += section.distortional(2 if family in ("C", "Z") and name not in one_sign else 1)
        if name in long:
            rows += section.long(5 if name in five_lengths else 6)
    return rows


class _StudySection:
    """One cross-section of the study, which gives its parents in each series.

    `number` turns the signs of the imperfections, so that each combination is about as common as any other.
    """

    def __init__(self, name: str, number: int) -> None:
        self.name, self.number, self.family = name, number, family_of(name)
        self.shape = shape_named(name)
        self.found = Identified(self.shape, DEFAULT_NU, blend=False)
        assert self.found.local
        self.Lcrl = float(f"{self.found.local.length:.3g}")
        self.Lcrd = float(f"{self.found.distortional.length:.3g}") if self.found.distortional else 0.0

    def stubs(self, count: int) -> Iterator[Cells]:
        """Up to four stub columns, each three local half-waves long.

        The distortional sign is reversed in the second. Two more take the lower fy, and the other local sign.
        """
        signs, L = _SIGNS[self.number % 8], round(3 * self.Lcrl)
        yield from self._pair(("l1", "l2")[:count], "stub", L, FY, signs, (1, -1, 1))
        yield from self._pair(
            ("l3", "l4")[: max(0, count - 2)], "stub", L, LOWER_FY, _multiply_signs(signs, (-1, -1, -1)), (1, -1, 1)
        )

    def distortional(self, count: int) -> Iterator[Cells]:
        """One or two braced columns, each four distortional half-waves long."""
        signs = _SIGNS[(self.number + 3) % 8]
        yield from self._pair(("d1", "d2")[:count], "distortional", round(4 * self.Lcrd), FY, signs, (1, -1, 1))

    def long(self, count: int) -> Iterator[Cells]:
        """Pinned columns at `count` equal steps of global slenderness. Channels and zeds have two at each step."""
        for k in range(1, count + 1):
            L = self._length_at(k * SLENDERNESS_STEP[self.family])
            if self.family in ("C", "Z"):
                signs = _SIGNS[2 * (self.number + k) % 8]
                yield from self._pair((f"g{k}a", f"g{k}b"), "long", L, FY, signs, (1, 1, -1))
            else:
                yield self._row(f"g{k}", "long", L, FY, _SIGNS[(self.number + k) % 8])

    def _pair(
        self, labels: tuple[str, ...], series: str, L: int, fy: float, signs: Signs, change: Signs
    ) -> Iterator[Cells]:
        """A row for each of up to two labels, which differ only in the signs of their imperfections.

        The second has the signs reversed where `change` is −1. Where that gives the first's mirror image, one more is
        reversed.
        """
        if labels:
            first = self._row(labels[0], series, L, fy, signs)
            yield first
        if labels[1:]:
            changes = (_multiply_signs(change, more) for more in ((1, 1, 1), (1, -1, 1), (-1, 1, 1)))
            seconds = (self._row(labels[1], series, L, fy, _multiply_signs(signs, other)) for other in changes)
            yield next(second for second in seconds if not same_model(first, second))

    def _length_at(self, slenderness: float) -> int:
        """The length at which the column, pinned about its weak axis, has this global slenderness."""
        section = self.found.mesh.section
        wanted = properties(section).A * FY / slenderness**2

        def excess(L: float) -> float:
            return global_mode(Column(shape=self.shape, L=L, ends="weak_axis_pinned", fy=FY), section)[0] - wanted

        return round(brentq(excess, 10, 1e6))

    def _row(self, label: str, series: str, L: int, fy: float, signs: Signs) -> Cells:
        """One parent's cells. `signs` are those of its local, distortional and global imperfections."""
        shape, (local, distortional, overall) = self.shape, signs
        wall = (_BESIDE_THE_STIFFENER,) if self.family == "SC" else None
        flat = openings(self.found.outline, Holes(shape="rectangular", width=1, length=1, wall=wall))[0].clear_width
        λl, λd = (round(λ * math.sqrt(fy / FY), 3) for λ in slendernesses(self.found))
        distortional_amplitude = distortional * DISTORTIONAL_OVER_T * shape.t if self.Lcrd else 0.0
        return cells_of(
            {
                "id": f"{self.name}-{label}",
                "series": series,
                "section": shape.section,
                "dimensions": shape.dimensions,
                **{f"{name}_mm": getattr(shape, name) for name in ("H", "B", "D", "t", "R")},
                "lip_angle_deg": shape.lip_angle if shape.D else None,
                **{f"{name}_mm": getattr(shape, name) for name in ("D_return", "stiffener_width", "stiffener_depth")},
                "L_mm": L,
                "ends": "weak_axis_pinned" if series == "long" else "fixed",
                "braced": series == "distortional",
                "fy_MPa": fy,
                "E_MPa": DEFAULT_E,
                "nu": DEFAULT_NU,
                "ramberg_osgood_n": 20,
                "imperfection_local_mm": round(local * LOCAL_OVER_T * shape.t, 6),
                "imperfection_distortional_mm": round(distortional_amplitude, 6),
                "imperfection_global_mm": round(overall * GLOBAL_OVER_L * L, 6),
                "imperfection_local_length_mm": self.Lcrl,
                "imperfection_distortional_length_mm": self.Lcrd or None,
                "hole_location": {"H": "flanges", "SC": None}.get(self.family, "web"),
                "hole_wall": wall[0] if wall else None,
                "full_hole_mm": round(flat / 2 if self.family in ("H", "R") else flat, 2),
                "lambda_l": λl,
                "lambda_d": λd if self.Lcrd else None,
            }
        )


def _multiply_signs(signs: Signs, change: Signs) -> Signs:
    return tuple(a * b for a, b in zip(signs, change, strict=True))


def same_model(one: Cells, other: Cells) -> bool:
    """Whether two parents are one column, as they stand, or once a zed is turned or another section is mirrored."""
    first, second = (job_of(values_of(cells)) for cells in (one, other))
    column = first.column
    if column != second.column:
        return False
    grid = build_grid(column, True)
    moves, others = (initial_shape(column, grid, job.imperfections)[:, :3] for job in (first, second))
    flip = np.array([-1 if column.shape.section.endswith("_z") else 1, -1, 1])
    nodes = grid.nodes - [*properties(grid.cross.section).centroid, 0]
    gaps, mirrored = KDTree(nodes).query(nodes * flip)
    assert gaps.max() < 1e-3, "the mesh has the symmetry of its section"
    return any(np.abs(image - others).max() < 0.01 * column.shape.t for image in (moves, moves[mirrored] * flip))
