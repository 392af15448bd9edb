"""The failure mode, from the shares of the deformation at the peak.

Each ring's displacement in its own plane, since the column was unloaded, is split into local, distortional and global
parts. A part's share is that of the end shortening ½∫|∂u/∂z|² dA dz that it causes, which is the work the load does
on it. (Amplitudes would not do: a bow of L/500 is many times a local buckle that matters as much.)
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from dsmcore.buckling.shares import Shares
from dsmcore.collapse.grid import Grid

Floats = NDArray[np.float64]

THRESHOLD = 0.15
"""The mode names every part with at least this share."""


def mode_name(shares: Shares) -> str:
    """The letters of the parts that reach THRESHOLD, such as "LD" for local and distortional."""
    return "".join(letter for letter, share in zip("LDG", shares, strict=True) if share >= THRESHOLD)


def deformation_shares(grid: Grid, displacements: Floats) -> Shares:
    """The local, distortional and global shares of the nodes' displacements, which are [node, 3]."""
    section, z = grid.cross.section, grid.stations
    # Each line is read at the stations; across a hole it is interpolated, and then has no weight.
    moves = np.empty((len(z), len(section.nodes)), dtype=complex)
    for line in range(len(section.nodes)):
        on = grid.line == line
        moves[:, line] = np.interp(z, grid.nodes[on, 2], displacements[on, :2] @ [1, 1j])
    areas = np.zeros((len(z) - 1, len(section.nodes)))
    for ends in section._ends.T:
        np.add.at(
            areas, (grid.ring[grid.quads[:, 0]], ends[grid.strip]), (section._width * section._thickness)[grid.strip]
        )

    # The split is linear, so a finite twist is taken out first.
    folds = grid.cross.folds
    points = section.nodes @ [1, 1j] - section.nodes[folds].mean(axis=0) @ [1, 1j]
    shift = moves[:, folds].mean(axis=1, keepdims=True)
    turn = 1 + moves[:, folds] @ points[folds].conj()[:, None] / np.sum(np.abs(points[folds]) ** 2)
    turn /= np.abs(turn)
    rest = (points + moves - shift) / turn - points
    parts = grid.splitter.parts(np.stack([rest.real, rest.imag], axis=-1)) @ [1, 1j]
    parts[2] = parts[2] * turn + shift + (turn - 1) * points
    work = (np.abs(np.diff(parts, axis=1)) ** 2 * areas / np.diff(z)[:, None]).sum(axis=(1, 2))
    return Shares(*(work / work.sum()).tolist())
