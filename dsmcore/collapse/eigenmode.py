"""Elastic buckling of the whole shell model: the member's lowest mode, with its real holes and supports."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.sparse
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, eigsh

from dsmcore.buckling.shares import Shares
from dsmcore.collapse.analysis import BRACED_SWAY, bracings, require_analysable
from dsmcore.collapse.equilibrium import unloaded
from dsmcore.collapse.failure_mode import deformation_shares, mode_name
from dsmcore.collapse.grid import Grid, build_grid
from dsmcore.collapse.imperfections import Imperfections
from dsmcore.collapse.structure import Structure
from dsmcore.sections.column import Column

Floats = NDArray[np.float64]

_SMALL_MESH = 6000
"""Elements. Refined, such a mesh takes some seconds."""

_MAGNIFIED = 1e6
"""The geometric stiffness of a tiny load is assembled this many times over, to lift it clear of rounding."""


@dataclass(frozen=True)
class ShellBuckling:
    """An elastic buckling load `Pcr` in N, the `shares` of its mode, and their name, such as "L" or "DG"."""

    Pcr: float
    mode: str
    shares: Shares


def shell_buckling(column: Column, refinement: int | None = None, eccentricity: float = 0.0) -> ShellBuckling:
    """The shell model's lowest buckling mode.

    The standard mesh is up to 3 % too soft beside a hole, so by default a small one is refined.
    """
    if refinement is None:
        refinement = 2 if len(build_grid(column, half=False).quads) <= _SMALL_MESH else 1
    return shell_modes(column, 1, refinement, eccentricity)[0]


def shell_modes(column: Column, count: int, refinement: int = 1, eccentricity: float = 0.0) -> list[ShellBuckling]:
    """The lowest modes, in order. The whole column is modelled, since they need not be symmetric.

    A braced column gets more braces while it buckles between them, as in a collapse analysis.
    """
    require_analysable(column, None, refinement, eccentricity)
    Lcrd = Imperfections(local=0).resolved(column).distortional_length if column.braced else None
    for bays in bracings(column, Lcrd):
        grid = build_grid(column, half=False, refinement=refinement, bays=bays)
        found = []
        for Pcr, mode in critical_modes(column, grid, count, eccentricity):
            translations = mode[:, :3] * (1e-3 * column.shape.t / np.abs(mode[:, :3]).max())
            shares = deformation_shares(grid, translations)
            found.append(ShellBuckling(Pcr, mode_name(shares), shares))
        if found[0].shares.global_ < BRACED_SWAY:
            break
    return found


def critical_mode(column: Column, grid: Grid, eccentricity: float = 0.0) -> tuple[float, Floats]:
    return critical_modes(column, grid, 1, eccentricity)[0]


def critical_modes(column: Column, grid: Grid, count: int, eccentricity: float = 0.0) -> list[tuple[float, Floats]]:
    """The lowest P of (K + P·Kg)·x = 0, each with its x as [node, 6].

    With K = L·D·Lᵀ, 1/P is an eigenvalue of the symmetric −D^−½·L⁻¹·Kg·L⁻ᵀ·D^−½. Lanczos's method finds the largest.
    """
    perfect = np.zeros((len(grid.nodes), 6))
    structure = Structure(column, grid, perfect, None, half=bool(grid.stations[0]), eccentricity=eccentricity)
    matrix = structure.matrix
    softening = _softening(structure, 1e-3 * column.fy * column.shape.t**2)
    structure.factorise(None, None, 0.0, to_the_end=True)
    root = np.sqrt(matrix.pivots)

    def times(vector: Floats) -> Floats:
        return matrix.forward(softening @ matrix.backward(vector / root)) / root

    start = np.random.default_rng(0).normal(size=matrix.size)
    operator = LinearOperator(softening.shape, times, dtype=float)
    values, vectors = eigsh(operator, count, which="LA", tol=1e-4, v0=start)
    free, modes = structure.freedoms, []
    for k in np.argsort(-values):
        amounts = np.where(free.equations < 0, 0.0, matrix.backward(vectors[:, k] / root)[free.equations])
        mode = (amounts[..., None] * free.directions).reshape(-1, 2, 3, 3).sum(axis=2).reshape(-1, 6)
        modes.append((float(1 / values[k]), mode))
    return modes


def _softening(structure: Structure, load: float) -> scipy.sparse.csr_array:
    """−Kg of a unit compression. The structure is left strained by `load`, which must be too small to yield it."""
    matrix, start = structure.matrix, unloaded(structure)
    structure.strain(start.rate * load / start.stiffness)
    structure.assemble(_MAGNIFIED)
    stressed = matrix.entries.copy()
    structure.assemble(0.0)
    stored = np.flatnonzero((stressed != matrix.entries)[: matrix.diagonal[-1]])
    block = np.searchsorted(matrix.base + 8 * matrix.first, stored // 8, side="right") - 1
    places = 8 * block + stored % 8, stored // 8 - matrix.base[block]
    values = (matrix.entries[stored] - stressed[stored]) / (_MAGNIFIED * load)
    lower = scipy.sparse.csr_array((values, places), (matrix.size, matrix.size))
    return lower + scipy.sparse.tril(lower, -1).T
