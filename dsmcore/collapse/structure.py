"""The shell model of one column: its energy, forces and tangent about a chosen configuration."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from dsmcore.collapse import frames, steel, sweep, tangent
from dsmcore.collapse.grid import Grid
from dsmcore.collapse.quadrilateral import Operators, operators
from dsmcore.collapse.simd import WIDTH, batched, zeros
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
    """A column's shell model: its elements, supports, stiffness matrix and plastic history.

    `imperfection` is [node, 6]: translations and a rotation vector, which leave the column free of stress.

    `n` is the Ramberg-Osgood exponent, or None for steel that does not harden. The order of work is `frame`, then
    `strain` and `factorise` for each iteration, and `commit` to keep the plastic history of the last `strain`.
    """

    def __init__(
        self, column: Column, grid: Grid, imperfection: Floats, n: float | None, half: bool, eccentricity: float = 0.0
    ) -> None:
        self.steel = steel.constants(column.E, column.nu, column.fy, n)
        # The last batch is filled with copies of the last element, which have no thickness.
        count = len(grid.quads)
        order = np.concatenate([np.arange(count), np.full(-count % WIDTH, count - 1)])
        self.quads = grid.quads[order]
        section = grid.cross.section
        thickness = batched(section._thickness[grid.strip[order]] * (np.arange(len(order)) < count))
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
        self.freedoms = freedoms(grid, normals[:count], self.start.positions, tilt, column.ends, half, eccentricity)
        groups = self.freedoms.equations[self.quads].reshape(-1, 24)
        self.matrix = Skyline(groups)
        self.load = np.pad(self.freedoms.load, (0, self.matrix.size - self.matrix.equations))
        self._unloaded_rows = int(np.flatnonzero(self.load)[0]) // WIDTH
        self.factorisations = 0
        self._turning = self.freedoms.equations[:, 3:].ravel()
        by_lane = groups.reshape(-1, WIDTH, 24).swapaxes(1, 2)
        self._progress = self.matrix.progress(by_lane)

        batches = len(thickness)
        self.elements = own = sweep.Elements(
            thickness=thickness,
            T=zeros(batches, 4, 5, 3),
            framed=zeros(batches, 20),
            unloaded=zeros(batches, 4, 6),
            gradients=zeros(batches, 4, 2, 3),
            strains=zeros(batches, 4, 6),
            resultants=zeros(batches, 4, 6),
            tangents=zeros(batches, 4, 3, 6),
            equations=np.ascontiguousarray(by_lane % self.matrix.size, dtype=np.uint32),
            addresses=self.matrix.addresses(np.ascontiguousarray(by_lane), tangent.PAIRS),
        )
        self._lines = sweep.cache_lines(*self.operators, *own)
        self.history, self._trial = ((zeros(batches, 4, 5, 4), np.zeros((batches, 4), np.uint8)) for _ in range(2))
        self.strain(self.frame(self.start))
        own.unloaded[:] = own.strains
        self._trial[1][:] = 0

    def advance(self, configuration: Configuration, step: Floats) -> Configuration:
        """The configuration after a step in the structure's freedoms."""
        return Configuration(*frames.advance(*configuration, self.freedoms.directions, self.freedoms.equations, step))

    def frame(self, configuration: Configuration) -> Floats:
        """Measure corrections from this configuration, in its elements' frames. Returns a correction of nothing."""
        self.reference = configuration
        slots = self.freedoms.directions, self.freedoms.equations
        framed = self.elements.framed, self.elements.T
        frames.set_frames(*configuration, *slots, self.quads, self.corners, self.normals, *framed)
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
        tasks = sweep.STRAIN
        if last is not None:
            tasks |= sweep.STRETCH
        return self._sweep(tasks, correction, last)[0]

    def factorise(
        self, correction: Floats | None, last: Floats | None, geometric: float, to_the_end: bool
    ) -> tuple[float, Floats, Floats]:
        """Factorise the tangent, with this share of its geometric stiffness, after a `strain` if a correction is given.

        Returns the energy of that strain, L⁻¹ times the internal forces, and L⁻¹ times the unit load. A negative pivot
        before the first loaded equation is an instability that holding the shortening cannot remove. Unless asked to go
        on `to_the_end`, the work stops there, and the energy is NaN.
        """
        self.factorisations += 1
        tasks = sweep.RESIST | sweep.FORCES | sweep.TANGENT | sweep.FACTORISE
        if correction is not None:
            tasks |= sweep.STRAIN
        if last is not None:
            tasks |= sweep.STRETCH
        return self._sweep(tasks, correction, last, geometric, 0 if to_the_end else self._unloaded_rows)

    def assemble(self, geometric: float = 1.0) -> Floats:
        """The internal forces at the last `strain`. The tangent goes into `matrix`, not factorised."""
        return self._sweep(sweep.RESIST | sweep.FORCES | sweep.TANGENT, geometric=geometric)[1]

    def stretching(self, step: Floats) -> Floats:
        """The forces that the strain quadratic in `step` would add to those of the last `strain`."""
        return self._sweep(sweep.STRETCH | sweep.FORCES, last=step)[1]

    def _sweep(
        self,
        tasks: int,
        correction: Floats | None = None,
        last: Floats | None = None,
        geometric: float = 1.0,
        definite: int = 0,
    ) -> tuple[float, Floats, Floats]:
        """Run these tasks of `sweep.sweep`, and return the energy, the forces and the unit load as it leaves them."""
        matrix = self.matrix
        forces = np.zeros(self.matrix.size)
        load = self.load.copy()
        correction = forces if correction is None else correction
        last = forces if last is None else last
        state = self.elements, self.operators, self.steel, self.history, self._trial
        layout = matrix.storage, self._progress, matrix.equations, self._lines
        arguments = (tasks, *state, correction, last, geometric, definite, *layout, forces, load)
        return sweep.sweep(*arguments), forces, load

    def yielding(self) -> tuple[float, Floats]:
        """At the last `strain`: the work that yielding has dissipated, and each element's greatest plastic strain."""
        history, yielded = self._trial
        batch, point, layer = np.nonzero((yielded[..., None] >> np.arange(len(steel.WEIGHTS))) & 1)
        strain, work = steel.plastic_state(self.steel, history[batch, point, layer, 3])
        volume = self.operators.areas[batch, point] * self.elements.thickness[batch]
        greatest = np.zeros((len(yielded), WIDTH))
        batches, first = np.unique(batch, return_index=True)
        greatest[batches] = np.maximum.reduceat(strain, first)
        return float((volume * work).sum(axis=1) @ np.take(steel.WEIGHTS, layer)), greatest.ravel()

    def commit(self) -> None:
        """Keep the plastic history of the last `strain`, as the start of the next step."""
        self.history, self._trial = self._trial, self.history
