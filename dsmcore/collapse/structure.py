"""The shell model of one column: its energy, forces and tangent about a chosen configuration."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from dsmcore.collapse import element, frames, steel
from dsmcore.collapse.grid import Grid
from dsmcore.collapse.lanes import WIDTH, batched, zeros
from dsmcore.collapse.quadrilateral import Operators, operators
from dsmcore.collapse.skyline import Skyline
from dsmcore.collapse.supports import freedoms
from dsmcore.sections.column import Column
from dsmcore.sections.section import SectionError

Floats = NDArray[np.float64]

_LARGEST_TURN = 0.02
"""In radians. Within one set of frames rotations are linear, which errs by about the square of this."""


class Configuration(NamedTuple):
    """Where each node is, and its rotation matrix since the column was unloaded."""

    positions: Floats
    rotations: Floats


class Structure:
    """`imperfection` is [node, 6]: translations and a rotation vector, which leave the column free of stress.

    `n` is the Ramberg-Osgood exponent, or None for steel that does not harden. The order of work is `frame`, then
    `strain` and `assemble` for each iteration, and `commit` to keep the plastic history of the last `strain`.
    """

    def __init__(self, column: Column, grid: Grid, imperfection: Floats, n: float | None, half: bool) -> None:
        self.steel = (float(column.E), float(column.nu), float(column.fy), float(n or 0))
        # The last batch is filled with copies of the first element, which have no thickness.
        count = len(grid.quads)
        order = np.concatenate([np.arange(count), np.zeros(-count % WIDTH, dtype=np.int64)])
        self.quads = grid.quads[order]
        section = grid.cross.section
        self.thickness = batched(section._thickness[grid.strip[order]] * (np.arange(len(order)) < count))
        start, end = section.nodes[section._ends[grid.strip[order]].T]
        across = (end - start) / np.linalg.norm(end - start, axis=1, keepdims=True)
        points = grid.nodes[self.quads]
        points -= points.mean(axis=1, keepdims=True)
        self.corners = np.stack([(points[..., :2] * across[:, None]).sum(axis=2), points[..., 2]], axis=2)
        _, first, kind = np.unique(self.corners.round(8) + 0.0, axis=0, return_index=True, return_inverse=True)
        distinct = operators(self.corners[first], column.nu)
        if distinct.areas.min() <= 0:
            raise SectionError("the holes lie too close to a fold, an end or each other to be meshed", "hole_width")
        self.operators = Operators(*(batched(part[kind.ravel()]) for part in distinct))

        self.start = Configuration(grid.nodes + imperfection[:, :3], np.tile(np.eye(3), (len(grid.nodes), 1, 1)))
        normals = np.c_[across[:, 1], -across[:, 0], np.zeros(len(across))]
        tilt = Rotation.from_rotvec(imperfection[:, 3:]).as_matrix()
        self.normals = np.einsum("ecij,ej->eci", tilt[self.quads], normals, order="C")
        self.freedoms = freedoms(grid, normals[:count], self.start.positions, tilt, column.ends, half)
        groups = self.freedoms.equations[self.quads].reshape(-1, 24)
        self.matrix = Skyline(groups)
        self.load = np.pad(self.freedoms.load, (0, self.matrix.size - self.matrix.equations))
        self._turning = self.freedoms.equations[:, 3:].ravel()
        by_lane = groups.reshape(-1, WIDTH, 24).swapaxes(1, 2)
        self.equations = np.ascontiguousarray(by_lane % self.matrix.size, dtype=np.uint32)
        self.addresses = self.matrix.addresses(np.ascontiguousarray(by_lane), element.PAIRS)

        batches = len(self.thickness)
        self.T, self.framed, self._local = zeros(batches, 4, 5, 6), zeros(batches, 4, 5), zeros(batches, 4, 5)
        self.gradients, self.tangents = zeros(batches, 4, 2, 3), zeros(batches, 4, 3, 9)
        self.strains, self.resultants, self._stretch, self.unloaded = (zeros(batches, 4, 6) for _ in range(4))
        self.history, self._trial = ((zeros(batches, 4, 5, 4), np.zeros((batches, 4), dtype=bool)) for _ in range(2))
        self._step_gradients, self._buffer = zeros(batches, 4, 2, 3), zeros(len(element.PAIRS))

        self.frame(self.start)
        element.deform(self.framed, self.operators, 1.0, self.gradients, self.unloaded)

    def advance(self, configuration: Configuration, step: Floats) -> Configuration:
        free = self.freedoms
        return Configuration(*frames.advance(*configuration, free.moves, free.turns, free.equations, step))

    def frame(self, configuration: Configuration) -> Floats:
        """Measure corrections from this configuration, in its elements' frames. Returns a correction of nothing."""
        self.reference = configuration
        moves, turns = self.freedoms.moves, self.freedoms.turns
        frames.set_frames(*configuration, moves, turns, self.quads, self.corners, self.normals, self.framed, self.T)
        return np.zeros(self.matrix.size)

    def reframed(self, correction: Floats) -> Floats:
        """The same state, in new frames if the correction has turned any node far from the present ones."""
        if np.abs(correction[self._turning]).max() < _LARGEST_TURN:
            return correction
        return self.frame(self.advance(self.reference, correction))

    def strain(self, correction: Floats, last: Floats | None = None) -> float:
        """Strain the steel from its committed history, and return the energy.

        The strain that is quadratic in the `last` step, if one is given, is withheld from the steel and from the
        geometric stiffness, and enters the forces through the tangent.
        """
        element.localise(correction, self.equations, self.T, self._local, self._buffer)
        self._local += self.framed
        element.deform(self._local, self.operators, 1.0, self.gradients, self.strains)
        self.strains -= self.unloaded
        if last is not None:
            self.strains -= self._quadratic_strain(last)
        state = (*self.history, *self._trial, self.resultants, self.tangents)
        energy = steel.respond(self.strains, self.thickness, self.operators.areas, self.steel, *state)
        self._acting = self.resultants
        if last is not None:
            element.stress_linearly(self.tangents, self._stretch)
            self._acting = np.add(self._stretch, self.resultants, out=self._stretch)
        return energy

    def assemble(self, geometric: float = 1.0) -> Floats:
        """The internal forces at the last `strain`. The tangent goes into `matrix`, not yet factorised.

        `geometric` is the share of the geometric stiffness that the tangent includes.
        """
        entries = self.matrix.entries
        entries.fill(0.0)
        forces = self._gather(self._acting, entries, geometric)
        entries[self.matrix.diagonal] *= 2
        return forces

    def stretching(self, step: Floats) -> Floats:
        """The forces that the strain quadratic in `step` would add to those of the last `strain`."""
        element.stress_linearly(self.tangents, self._quadratic_strain(step))
        return self._gather(self._stretch, np.empty(0), 0.0)

    def _quadratic_strain(self, step: Floats) -> Floats:
        element.localise(step, self.equations, self.T, self._local, self._buffer)
        element.deform(self._local, self.operators, 0.0, self._step_gradients, self._stretch)
        return self._stretch

    def _gather(self, acting: Floats, entries: Floats, geometric: float) -> Floats:
        forces = np.zeros(self.matrix.size)
        state = (self.gradients, acting, self.tangents, self.resultants, geometric)
        element.assemble(self.operators, self.T, *state, self.equations, self.addresses, forces, entries, self._buffer)
        forces[-1] = 0.0  # The reactions were added here.
        return forces

    def commit(self) -> None:
        self.history, self._trial = self._trial, self.history
