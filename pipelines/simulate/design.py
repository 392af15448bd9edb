"""The seeded design of `perforated_fe`: `python -m pipelines.simulate.design SECTIONS > design.csv`.

Each cross-section draws from a stream of its own, named by its family and number, so more sections add rows and change
none. Rows come one cross-section of each family at a time, so that a study stopped early is still balanced.
"""

from __future__ import annotations

import csv
import itertools
import math
import sys
from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
import typer
from scipy.optimize import brentq

from dsmcore.buckling.identify import Identified
from dsmcore.collapse.imperfections import DISTORTIONAL_OVER_T, GLOBAL_OVER_L, LOCAL_OVER_T, global_mode
from dsmcore.sections.column import DEFAULT_NU, Column
from dsmcore.sections.holes import holed_walls
from dsmcore.sections.properties import properties
from dsmcore.sections.shape import Shape
from dsmcore.sections.templates import outline

Row = dict[str, Any]

SEED = 2026
THICKNESSES = (0.8, 1.0, 1.2, 1.5, 1.9, 2.4, 3.0)
SLENDERNESS = ((0.3, 1.0), (1.0, 1.7), (1.7, 2.5))
HOLE_WIDTHS = ((0.2, 0.4), (0.4, 0.6), (0.6, 0.8))
HOLE_LENGTHS = {"circular": (1.0, 1.0), "rectangular": (1.0, 3.0), "slotted": (1.5, 3.0)}
CLEAR_SPACINGS = (1.0, 10.0)
MOST_HOLES = 30
SIGNS = tuple(itertools.product((1, -1), repeat=3))

# A prefix for ids, then the ranges of H in mm, of H/B and of D/B.
FAMILIES = {
    "lipped_c": ("C", (75, 250), (1.2, 3.5), (0.18, 0.35)),
    "lipped_z": ("Z", (100, 250), (1.6, 3.5), (0.18, 0.35)),
    "hat": ("H", (50, 150), (0.8, 2.0), (0.2, 0.45)),
    "rack": ("R", (70, 140), (1.3, 2.2), (0.2, 0.35)),
    "stiffened_c": ("S", (90, 250), (1.3, 3.0), (0.18, 0.35)),
}


def _draw_shape(family: str, rng: np.random.Generator) -> Shape:
    """A random cross-section of this family.

    It is drawn again until the widest wall is 35 to 160 thicknesses, the flange at most 70, and the lip 5 to 25.
    """
    _, depths, aspects, lips = FAMILIES[family]
    while True:
        H = round(rng.uniform(*depths))
        t = float(rng.choice(THICKNESSES))
        B = round(H / rng.uniform(*aspects))
        D = round(B * rng.uniform(*lips))
        if 35 <= max(H, B) / t <= 160 and B / t <= 70 and 5 <= D / t <= 25 and D >= 10:
            break
    extra: Row = {}
    if family == "rack":
        extra = {"D_return": round(B * rng.uniform(0.3, 0.6))}
    if family == "stiffened_c":
        opening = round(H * rng.uniform(0.12, 0.17))
        extra = {"stiffener_width": opening, "stiffener_depth": round(opening * rng.uniform(0.35, 0.6))}
    return Shape(section=family, H=H, B=B, D=D, t=t, **extra)


def _length_at(slenderness: float, shape: Shape, fy: float, found: Identified) -> float:
    """The length at which a fixed-ended column has this global slenderness."""
    section = found.mesh.section
    wanted = properties(section).A * fy / slenderness**2

    def excess(L: float) -> float:
        return global_mode(Column(shape=shape, L=L, ends="fixed", fy=fy), section)[0] - wanted

    return float(brentq(excess, 10, 1e5))


def _draw_holes(shape: Shape, L: float, kind: str, widths: tuple[float, float], rng: np.random.Generator) -> Row:
    """The cells of a random pattern of holes. `widths` is the range of their width over that of the holed wall."""
    location = "flanges" if shape.section == "hat" else "web"
    drawn = outline(shape)
    width = round(rng.uniform(*widths) * drawn.clear_width(holed_walls(drawn, location)[0]), 1)
    length = round(max(width, min(rng.uniform(*HOLE_LENGTHS[kind]) * width, L / 2)), 1)
    clear = width * math.exp(rng.uniform(*np.log(CLEAR_SPACINGS)))
    spacing = math.ceil(max(length + clear, L / MOST_HOLES))
    return {
        "hole_shape": kind,
        "hole_width_mm": width,
        "hole_length_mm": length,
        "hole_spacing_mm": spacing if 2 * spacing <= L else None,
        "hole_location": location,
    }


def cross_section_rows(family: str, number: int) -> Iterator[Row]:
    """The 20 rows of one cross-section.

    It has five lengths, each without holes and with three patterns of them, which share its steel and imperfections.
    """
    rng = np.random.default_rng([SEED, list(FAMILIES).index(family), number])
    shape = _draw_shape(family, rng)
    found = Identified(shape, DEFAULT_NU, blend=False)
    assert found.local
    assert found.distortional
    Lcrl, Lcrd = (float(f"{reading.length:.3g}") for reading in (found.local, found.distortional))
    for k, name in enumerate(("l", "d", "g1", "g2", "g3")):
        fy = 10 * int(rng.integers(25, 56))
        if name == "l":
            L = round(3 * Lcrl)
        elif name == "d":
            L = round(4 * Lcrd)
        else:
            L = round(_length_at(rng.uniform(*SLENDERNESS[k - 2]), shape, fy, found))
        local, distortional, overall = SIGNS[(5 * number + k + 3 * list(FAMILIES).index(family)) % len(SIGNS)]
        stem = f"{FAMILIES[family][0]}{number:02d}-{name}"
        plain = {
            "id": f"{stem}-0",
            "section": family,
            **{f"{d}_mm": getattr(shape, d) for d in ("H", "B", "D", "t", "D_return")},
            **{f"{d}_mm": getattr(shape, d) for d in ("stiffener_width", "stiffener_depth")},
            "L_mm": L,
            "ends": "fixed",
            "fy_MPa": fy,
            **dict.fromkeys(("hole_shape", "hole_width_mm", "hole_length_mm", "hole_spacing_mm", "hole_location")),
            "ramberg_osgood_n": 20,
            "imperfection_local_mm": round(local * LOCAL_OVER_T * shape.t, 6),
            "imperfection_distortional_mm": round(distortional * DISTORTIONAL_OVER_T * shape.t, 6),
            "imperfection_global_mm": round(overall * GLOBAL_OVER_L * L, 6),
            "imperfection_local_length_mm": Lcrl,
            "imperfection_distortional_length_mm": Lcrd,
        }
        yield plain
        for h, (kind, widths) in enumerate(zip(rng.permutation(list(HOLE_LENGTHS)), HOLE_WIDTHS, strict=True), start=1):
            yield plain | {"id": f"{stem}-{h}"} | _draw_holes(shape, L, str(kind), widths, rng)


def design(sections: int) -> list[Row]:
    """The input table: 20 rows for each of `sections` cross-sections in each of the five families.

    Any eight successive cross-sections give every combination of signs equally often.
    """
    return [row for n in range(1, sections + 1) for family in FAMILIES for row in cross_section_rows(family, n)]


def main(sections: Annotated[int, typer.Argument(min=1, help="Cross-sections of each of the five families.")]) -> None:
    """Print the study's input table, for `dsmcal simulate`."""
    rows = design(sections)
    writer = csv.DictWriter(sys.stdout, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)


if __name__ == "__main__":
    typer.run(main)
