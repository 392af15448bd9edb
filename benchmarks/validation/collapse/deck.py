"""A CalculiX model of a column: twenty-node bricks (C3D20R), on the geometry and imperfection of our own model.

CalculiX expands its S8R shell into these same bricks. Writing them directly gives mitred corners and plain supports.
The bricks are quadratic, and have two integration points
through their thickness, so one layer of them has 1.15 times the true plastic moment; two have it exactly.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from dsmcore.collapse.analysis import Collapse
from dsmcore.collapse.grid import build_grid
from dsmcore.collapse.imperfections import initial_shape
from dsmcore.sections.column import Column
from dsmcore.sections.properties import properties

ALONG, ACROSS = np.array([[0, 0, 2, 2, 0, 1, 2, 1], [0, 2, 2, 0, 1, 2, 1, 0]])

DENSITY = 7.85e-9
"""Of steel, in tonnes per mm³. The step lasts one unit of time, so the mass is scaled to make that `slow` seconds."""

DAMPING = 500.0
"""Per second, in proportion to mass: about critical for a slender web's local buckles, so they do not ring."""


class Bricks(NamedTuple):
    """`across` bricks stand for one element of our mesh, and a brick is `length` elements long, away from holes."""

    layers: int
    length: float
    across: int = 1


def _bricks(column: Column, ours: Collapse, layers: int, length: float, across: int):
    grid = build_grid(column, True, 2 * across, stretch=length * across, bays=ours.braces)
    section = grid.cross.section
    shape = initial_shape(column, grid, ours.imperfections)
    along = np.diff(section.nodes, axis=0) / section._width[:, None]
    normals = np.c_[along[:, 1], -along[:, 0], np.zeros(len(along))]
    before = np.vstack([normals[:1], normals])
    after = np.vstack([normals, normals[-1:]])
    mitre = (before + after) / (1 + (before * after).sum(axis=1, keepdims=True))
    directors = Rotation.from_rotvec(shape[:, 3:]).apply(mitre[grid.line])
    depths = np.linspace(-0.5, 0.5, 2 * layers + 1) * column.shape.t
    points = (grid.nodes + shape[:, :3])[:, None] + depths[:, None] * directors[:, None]

    node = np.full((len(grid.stations), len(section.nodes)), -1)
    node[grid.ring, grid.line] = np.arange(len(grid.nodes))
    first = grid.quads[:, 0]
    first = first[(grid.ring[first] % 2 == 0) & (grid.line[first] % 2 == 0)]
    ring, line = grid.ring[first][:, None], grid.line[first][:, None]
    corners = node[ring + ALONG[:4], line + ACROSS[:4]]
    sides = node[ring + ALONG[4:], line + ACROSS[4:]]
    corners = corners * len(depths)
    sides = sides * len(depths)
    bricks = [
        np.c_[corners + k, corners + k + 2, sides + k, sides + k + 2, corners + k + 1] for k in range(0, 2 * layers, 2)
    ]
    # In the model's plane, put the centroid at the origin. A hinge is then turned to lie along x.
    gross = properties(section)
    turn = {"fixed": 0.0, "weak_axis_pinned": gross.angle + np.pi / 2}[column.ends]
    points = Rotation.from_rotvec([0, 0, -turn]).apply(points.reshape(-1, 3) - [*gross.centroid, 0])
    return points, np.vstack(bricks), np.repeat(grid.ring, len(depths)), grid.braces * len(depths) + layers


def write_deck(path: Path, column: Column, n: float, ours: Collapse, size: Bricks, slow: float = 0) -> int:
    """Half of a column, shortened in 20 or more steps to 1.5 times our peak's shortening. Returns the brick count.

    Its ends are fixed, with or without braces, or else hinged about the weak axis. A static analysis stops where the
    walls snap. With `slow`, the column has its mass and is shortened over that many seconds, which carries it through.
    """
    points, bricks, ring, braces = _bricks(column, ours, *size)
    shortening = 1.5 * ours.shortening[ours.load.argmax()] / 2
    used = np.unique(bricks)
    lines = ["*NODE", *(f"{k + 1},{points[k, 0]:.7f},{points[k, 1]:.7f},{points[k, 2]:.7f}" for k in used)]
    centre = len(points) + 1
    rotation = len(points) + 2
    hinged = column.ends != "fixed"
    lines += [f"{k},0,0,{column.L:.7f}" for k in (centre, rotation) if hinged]
    lines.append("*ELEMENT,TYPE=C3D20R,ELSET=STEEL")
    for k, brick in enumerate(bricks + 1, start=1):
        lines += [f"{k}," + ",".join(map(str, brick[:15])) + ",", ",".join(map(str, brick[15:]))]
    for name, at in (("MIDDLE", 0), ("PLATE", ring.max())):
        lines += [f"*NSET,NSET={name}", *(str(k + 1) for k in used[ring[used] == at])]
    ratios = np.arange(0.6, 1.31, 0.0125)
    curve = [f"{r * column.fy:.4f},{0.002 * (r**n - ratios[0] ** n):.6e}" for r in ratios]
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", f"{column.E},{column.nu}", "*PLASTIC", *curve]
    lines += ["*DENSITY", f"{DENSITY / slow**2:.4e}", f"*DAMPING,ALPHA={DAMPING * slow:g},BETA=0"] if slow else []
    lines += ["*SOLID SECTION,ELSET=STEEL,MATERIAL=STEEL"]
    for first, second in braces + 1:
        lines += ["*EQUATION", "2", f"{first},2,1.0,{second},2,1.0"]
    if hinged:
        lines.append(f"*RIGID BODY,NSET=PLATE,REF NODE={centre},ROT NODE={rotation}")
    end = centre if hinged else "PLATE"
    lines += ["*BOUNDARY", "MIDDLE,3,3", f"{end},1,2", *(f"{k},1,1" for k in braces.ravel() + 1)]
    lines += [f"{rotation},2,3"] * hinged
    lines += ["*AMPLITUDE,NAME=RAMP", "0,0,1,1", "*STEP,NLGEOM,INC=600"]
    lines += ["*DYNAMIC,ALPHA=-0.33", "0.05,1.0,1e-6,0.05"] if slow else ["*STATIC", "0.05,1.0,1e-4,0.05"]
    lines += ["*BOUNDARY,AMPLITUDE=RAMP", f"{end},3,3,{-shortening:.6f}"]
    lines += ["*NODE PRINT,NSET=MIDDLE,TOTALS=ONLY", "RF", "*END STEP"]
    path.write_text("\n".join(lines) + "\n")
    return len(bricks)


def read_loads(path: Path) -> list[float]:
    """The compression at each converged increment, from the .dat file."""
    text = path.read_text() if path.exists() else ""
    return [float(force) for force in re.findall(r"total force.*\n\s*\n\s*\S+\s+\S+\s+(\S+E[+-]\d\d)", text)]
