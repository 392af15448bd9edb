"""Which freedoms each node has, what holds the column's ends, and how the load is applied.

A node has six slots, three translations and three rotations, each with a direction and an equation number or −1. A node
on a flat has no rotation about its normal; a node on an end plate has only the plate's own freedoms. Slots that share
an equation move in proportion.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dsmcore.collapse.grid import Grid
from dsmcore.sections.properties import properties
from dsmcore.sections.section import Section

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

SUPPORTS = {
    "fixed": ("plate", "plate"),
    "pinned": ("pinned", "pinned"),
    "pinned_fixed": ("plate", "pinned"),
    "fixed_free": ("plate", "free"),
    "weak_axis_pinned": ("minor_hinge", "minor_hinge"),
    "strong_axis_pinned": ("major_hinge", "major_hinge"),
}
"""At z = 0 and z = L. A plate is rigid, and a hinge is a plate that turns about a principal axis: see `hinge_line`.
A pinned end is held in its own plane, is free to warp, and like a free end carries a uniform stress."""

_AXIS = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class Freedoms:
    """The equation and the direction of each node's six slots, and the load on them.

    `directions` are [node, slot, 3]. `load` is the force on each equation for a unit compression.
    """

    equations: Ints
    directions: Floats
    load: Floats


def hinge_line(section: Section, support: str, eccentricity: float) -> tuple[Floats, Floats]:
    """The point (x, y) of a hinge that takes the load, and the hinge's direction (x, y, z).

    A positive `eccentricity` moves it from the centroid, square to the hinge, toward greater x or y, whichever lies
    nearer to that direction. The flanges point from the web toward greater x, and the first flange has the least y.
    """
    gross = properties(section)
    angle = gross.angle + (math.pi / 2 if support == "minor_hinge" else 0.0)
    across = np.array([-math.sin(angle), math.cos(angle)])
    across *= np.sign(across[np.abs(across).argmax()])
    return np.asarray(gross.centroid) + eccentricity * across, np.array([math.cos(angle), math.sin(angle), 0.0])


def freedoms(
    grid: Grid, normals: Floats, positions: Floats, tilt: Floats, ends: str, half: bool, eccentricity: float
) -> Freedoms:
    """Number the equations, and apply the supports, the braces and the unit load.

    `normals` are the perfect elements'. `positions` and the rotation matrices `tilt` are the imperfect nodes'.

    At a brace the two ends of the web cannot move normal to it, and their movements in its plane are equal and
    opposite. That stops the section from swaying and twisting, and leaves it free to distort.
    """
    count = len(grid.nodes)
    section = grid.cross.section
    braces = grid.braces
    normal = np.empty((count, 3))
    normal[grid.quads] = normals[:, None]
    on_fold = np.zeros(count, dtype=bool)
    on_fold[grid.quads[np.linalg.norm(np.cross(normal[grid.quads], normals[:, None]), axis=2) > 1e-5]] = True

    turns = np.stack([np.broadcast_to(_AXIS, normal.shape), np.cross(_AXIS, normal), normal], axis=1)
    directions = np.concatenate([np.broadcast_to(np.eye(3), turns.shape), turns @ tilt.swapaxes(1, 2)], axis=1)
    active = np.ones((count, 6), dtype=bool)
    active[:, 5] = on_fold
    owner = np.arange(6 * count).reshape(count, 6)
    force = np.zeros((count, 6))
    tributary = np.bincount(section._ends.ravel(), np.repeat(section._width * section._thickness, 2))

    bottom, top = SUPPORTS[ends]
    for support, ring, push in (("symmetry" if half else bottom, 0, 1.0), (top, len(grid.stations) - 1, -1.0)):
        nodes = np.flatnonzero(grid.ring == ring)
        if support == "symmetry":
            active[nodes[:, None], [2, 4, 5]] = False
            directions[nodes, 3] = _AXIS
        elif support in ("pinned", "free"):
            active[nodes, :2] = support == "free"
            force[nodes, 2] = push * tributary / tributary.sum()
        else:
            active[nodes] = False
            active[nodes, 2] = ring > 0
            owner[nodes] = owner[nodes[-1]]
            force[nodes[-1], 2] = push
            if support != "plate":
                centre, hinge = hinge_line(section, support, eccentricity)
                active[nodes, 0] = active[nodes, 3] = True
                owner[nodes, 3] = owner[nodes, 0]
                directions[nodes, 3] = hinge
                directions[nodes, 0] = np.cross(hinge, positions[nodes] - [*centre, grid.stations[ring]])
    active[braces, 0] = False
    owner[braces[:, 0], 1] = owner[braces[:, 1], 1]
    directions[braces[:, 0], 1] *= -1
    if bottom == "pinned" and not half:
        # The two ends' loads balance, so this restraint against sliding carries nothing.
        active[np.flatnonzero(grid.ring == len(grid.stations) // 2)[0], 2] = False

    equations = np.full((count, 6), -1)
    equations[active] = np.unique(owner[active], return_inverse=True)[1]
    return Freedoms(equations, directions, np.bincount(equations[active], force[active]).astype(float))
