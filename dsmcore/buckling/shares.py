"""Split a displacement of a cross-section in its own plane into local, distortional and global parts.

A flat wall that slides along its own width must warp (Vlasov: dV/ds = −u), and local buckling does not warp. So take
the shape that slides every flat as the displacement does, and bends the section least, like a plane frame: what remains
is local. The rigid motion whose warping is nearest to the frame's, weighted by area, is global, and the rest of the
frame's shape is distortional. The chords of a rounded corner are no flats: they follow.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsmcore.buckling.strips.strip import AXIAL, MEMBRANE, TRANSVERSE, Floats
from dsmcore.buckling.strips.tree import Tree, X, Y
from dsmcore.sections.section import Section

STRAIGHT = 2e-3
"""Flats that differ in direction by about this many radians or less are one wall with rounded-off coordinates."""


class Shares(NamedTuple):
    """Each part's root-mean-square displacement, over the sum of the three."""

    local: float
    distortional: float
    global_: float


def find_corners(section: Section) -> NDArray[np.bool_]:
    """Mark the strips that are chords of a rounded corner.

    The section turns the same way at both ends of such a strip, by 46° at most, and the strip is small: within
    8 thicknesses and 15 % of the section's size.
    """
    points, ends = section.nodes @ [1, 1j], section._ends
    degree = np.bincount(ends.ravel())
    neighbours = np.zeros(len(points), complex)
    np.add.at(neighbours, ends, points[ends[:, ::-1]])
    start, end = points[ends.T]
    with np.errstate(invalid="ignore", divide="ignore"):
        before = np.angle((end - start) / (start - (neighbours[ends[:, 0]] - end)))
        after = np.angle((neighbours[ends[:, 1]] - start - end) / (end - start))
    turns = np.abs([before, after])
    small = section._width <= np.minimum(8 * section._thickness, 0.3 * np.abs(points - points.mean()).max())
    gentle = ((turns > STRAIGHT) & (turns <= np.radians(46))).all(axis=0)
    return (degree[ends] == 2).all(axis=1) & gentle & (before * after > 0) & small


class Splitter:
    """Splits displacements of one mesh into their local, distortional and global parts.

    Displacements are indexed [..., node, (x, y)], so many stations split at once.
    `corners` marks the strips of rounded corners, which are found from the geometry if it is not given.
    """

    def __init__(self, section: Section, corners: ArrayLike | None = None) -> None:
        corners = find_corners(section) if corners is None else np.asarray(corners, dtype=np.bool_)
        areas = section._width * section._thickness
        self._weights = np.bincount(section._ends.ravel(), np.repeat(areas / 2, 2))
        tree = Tree.of(section)
        # Three rigid motions, then the bending of each strip, then the root's warping, which moves nothing in plane.
        order = [0, 2, 3, *(k for k in range(4, tree.freedoms) if k % 4 >= 2), 1]
        scale = np.where(np.arange(tree.freedoms) % 4 == 3, 1 / section._width.sum(), 1.0)
        spread = tree.spread(np.diag(scale)[:, order])
        energies = tree.energies(0.0)
        moves = spread.nodes[:, [X, Y]].reshape(-1, len(order))

        flats = np.flatnonzero(~corners[tree.strips])
        weights = np.sqrt(areas[tree.strips[flats]])[:, None]
        slides = np.zeros((len(flats), len(section.nodes), 2))
        for end in section._ends[tree.strips[flats]].T:
            slides[np.arange(len(flats)), end] = weights * tree.directions[flats] / 2
        left, sizes, right = np.linalg.svd(weights * spread.strips[flats, MEMBRANE, 2, :-1])
        walls = int((sizes > STRAIGHT * sizes[0]).sum())
        if walls < 3:
            # An angle or a tee has no frame to distort, and turns freely about its one fold.
            rigid, root = moves[:, :3], np.repeat(np.sqrt(self._weights), 2)
            self._frame = self._rigid = rigid @ np.linalg.pinv(rigid * root[:, None]) * root
            return
        sliding, still = right[:walls].T / sizes[:walls], right[walls:].T
        bending = still.T @ spread.assemble(energies[..., TRANSVERSE])[:-1, :-1]
        frame = sliding - still @ np.linalg.solve(bending @ still, bending @ sliding)
        amounts = left[:, :walls].T @ slides.reshape(len(flats), -1)
        axial = spread.assemble(energies[..., AXIAL])[[0, 1, 2, -1]]
        self._frame = moves[:, :-1] @ frame @ amounts
        self._rigid = moves[:, :3] @ np.linalg.solve(axial[:, [0, 1, 2, -1]], axial[:, :-1] @ frame)[:3] @ amounts

    def parts(self, displacements: ArrayLike) -> Floats:
        """The local, distortional and global parts along a new first axis. They add up to the displacements."""
        whole = np.asarray(displacements, dtype=np.float64)
        flat = whole.reshape(*whole.shape[:-2], -1)
        frame, rigid = flat @ self._frame.T, flat @ self._rigid.T
        return np.stack([flat - frame, frame - rigid, rigid]).reshape(3, *whole.shape)

    def shares(self, displacements: ArrayLike) -> Shares:
        """The shares of the displacements taken together, over all stations if there are several."""
        sizes = np.sqrt((np.square(self.parts(displacements)).sum(-1) * self._weights).reshape(3, -1).sum(-1))
        if not sizes.sum() > 0:
            raise ValueError("a displacement of nothing has no shares")
        return Shares(*(sizes / sizes.sum()).tolist())
