"""The buckling stage on made-up perforated columns: 185 sections × 7 lengths × 48 layouts of holes, on every core.

python -m benchmarks.speed.buckling
"""

import itertools
import os
import tempfile
import time
from pathlib import Path

import pandas as pd

from dsmcore.sections.templates import outline
from pipelines.columns import SHAPE_COLUMNS
from pipelines.stages.buckling import elastic_loads
from pipelines.workers import Workers
from tests.support.sections import LIPPED, random_shapes


def made_up_rows():
    """Four widths, three lengths and four spacings of hole; members of 3 to 40 web depths."""
    for shape in random_shapes(185, templates=LIPPED):
        drawn = outline(shape)
        flat = drawn.clear_width(next(wall for wall in drawn.walls if wall.role == "web"))
        given = {column: getattr(shape, name) for name, column in SHAPE_COLUMNS.items()}
        for depths, width, length, gap in itertools.product(
            (3, 5, 8, 12, 18, 27, 40), (0.2, 0.4, 0.6, 0.8), (1, 1.5, 2.5), (0.5, 1, 3, 8)
        ):
            yield given | {
                "L_mm": depths * shape.H,
                "hole_width_mm": width * flat,
                "hole_length_mm": length * width * flat,
                "hole_spacing_mm": (length + gap) * width * flat,
            }


def main():
    rows = pd.DataFrame(made_up_rows())
    rows = rows.assign(dataset="made_up", id=rows.index.astype(str), has_geometry=True, perforated=True, fy_MPa=350.0)
    rows = rows.assign(ends="fixed", hole_shape="rectangular", hole_location="web")
    elastic_loads(rows.head(1))  # compiles, if this is the first use
    with tempfile.TemporaryDirectory() as folder:
        for state in ("empty", "full"):
            wall = time.perf_counter()
            cpu = sum(os.times()[:4])
            table = elastic_loads(rows, cache_dir=Path(folder), workers=Workers())
            wall = time.perf_counter() - wall
            cpu = sum(os.times()[:4]) - cpu
            print(f"{len(table):,} rows, {state} cache: {wall:.1f} s, {cpu:.1f} s of CPU")
    print(table["flags"].str.split("; ").explode().value_counts().to_string())


if __name__ == "__main__":
    main()
