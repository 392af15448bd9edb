"""The shape of the whole column at one point of its load path."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dsmcore.collapse.grid import Grid
from dsmcore.collapse.path import PathPoint

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class DeformedShape:
    """The shell mesh of a whole column under one load. Lengths are in mm, and z runs along the column.

    Attributes:
        load: The compression, in N.
        shortening: How far the ends have come together.
        nodes: x, y and z of each node before loading, imperfections included.
        elements: The four nodes of each element, as rows of `nodes`.
        displacements: How far each node has moved in x, y and z.
        plastic_strain: The greatest equivalent plastic strain in each element.
    """

    load: float
    shortening: float
    nodes: Floats
    elements: NDArray[np.int64]
    displacements: Floats
    plastic_strain: Floats


def deformed_shape(grid: Grid, unloaded: Floats, point: PathPoint) -> DeformedShape:
    """The whole column's mesh at one point of the path.

    `unloaded` holds the nodes' positions before loading. A half model is mirrored about mid-length.
    """
    moves = point.state.configuration.positions - unloaded
    strain = point.plastic_strain[: len(grid.quads)]
    middle = grid.stations[0]
    if middle == 0:
        return DeformedShape(point.state.load, point.shortening, unloaded, grid.quads, moves, strain)
    off_middle = grid.ring > 0
    image = np.arange(len(unloaded))
    image[off_middle] = len(unloaded) + np.arange(off_middle.sum())
    return DeformedShape(
        load=point.state.load,
        shortening=2 * point.shortening,
        nodes=np.vstack([unloaded, unloaded[off_middle] * [1, 1, -1] + [0, 0, 2 * middle]]),
        elements=np.vstack([grid.quads, image[grid.quads[:, ::-1]]]),
        displacements=np.vstack([moves, moves[off_middle] * [1, 1, -1]]),
        plastic_strain=np.tile(strain, 2),
    )
