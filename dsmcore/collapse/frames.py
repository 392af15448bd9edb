"""Large rotations: each node carries a finite rotation, and each element a frame that turns with it.

An element's frame is the rotation that best fits its corners. Measured in that frame its displacements and slopes stay
small however far the column twists, which is all that the element's own strains assume.
"""

import numpy as np
from numpy.typing import NDArray

from dsmcore._jit import inline, kernel
from dsmcore.collapse.element import freedom

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]


@inline
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def _plus(a: Vector, scale: float, b: Vector) -> Vector:
    """a + scale·b."""
    return a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]


@inline
def _unit(a: Vector) -> Vector:
    return _plus((0.0, 0.0, 0.0), 1 / np.sqrt(_dot(a, a)), a)


@inline
def _row(table: Floats, i: int, j: int) -> Vector:
    return table[i, j, 0], table[i, j, 1], table[i, j, 2]


@inline
def _matrix(rotations: Floats, node: int) -> Matrix:
    return _row(rotations, node, 0), _row(rotations, node, 1), _row(rotations, node, 2)


@inline
def _rotated(rotation: Matrix, a: Vector) -> Vector:
    return _dot(rotation[0], a), _dot(rotation[1], a), _dot(rotation[2], a)


@inline
def _direction(rotations: Floats, directions: Floats, equations: Ints, node: int, slot: int) -> Vector:
    """A slot's direction now. A rotation's turns with the node, and so does that of a translation tied to one."""
    if slot < 3 and (equations[node, slot] < 0 or equations[node, slot] != equations[node, 3]):
        return _row(directions, node, slot)
    return _rotated(_matrix(rotations, node), _row(directions, node, slot))


@kernel
def advance(
    positions: Floats, rotations: Floats, directions: Floats, equations: Ints, step: Floats
) -> tuple[Floats, Floats]:
    """Positions and rotations after a step in the structure's freedoms. Rotations compound by Rodrigues' formula."""
    moved = positions.copy()
    turned = np.empty_like(rotations)
    for node in range(len(positions)):
        spin = (0.0, 0.0, 0.0)
        for slot in range(6):
            if equations[node, slot] >= 0:
                amount = step[equations[node, slot]]
                direction = _direction(rotations, directions, equations, node, slot)
                if slot >= 3:
                    spin = _plus(spin, amount, direction)
                    continue
                for k in range(3):
                    moved[node, k] += amount * direction[k]
        angle = max(np.sqrt(_dot(spin, spin)), 1e-30)
        first = np.sin(angle) / angle
        second = 2 * (np.sin(angle / 2) / angle) ** 2
        for k in range(3):
            axis = (rotations[node, 0, k], rotations[node, 1, k], rotations[node, 2, k])
            swing = _cross(spin, axis)
            turned[node, 0, k], turned[node, 1, k], turned[node, 2, k] = _plus(
                _plus(axis, first, swing), second, _cross(spin, swing)
            )
    return moved, turned


@kernel
def set_frames(
    positions: Floats,
    rotations: Floats,
    directions: Floats,
    equations: Ints,
    quads: Ints,
    corners: Floats,
    normals: Floats,
    local: Floats,
    T: Floats,
) -> None:
    """Each element's freedoms in its frame, local[batch, 20], and their rates T[batch, corner, 5, 3].

    `corners` are the element's plane coordinates about their mean, and `normals` its unloaded normal at each corner.
    """
    motions = np.empty((len(positions), 6, 3))
    for node in range(len(positions)):
        for slot in range(6):
            direction = _direction(rotations, directions, equations, node, slot)
            for k in range(3):
                motions[node, slot, k] = direction[k]
    points = positions.reshape(-1, 1, 3)
    for element in range(len(quads)):
        batch, lane = element // 8, element % 8
        along_x = along_y = centre = (0.0, 0.0, 0.0)
        for c in range(4):
            point = _row(points, quads[element, c], 0)
            after = (c + 1) % 4
            before = (c + 3) % 4
            along_x = _plus(along_x, corners[element, after, 1] - corners[element, before, 1], point)
            along_y = _plus(along_y, corners[element, before, 0] - corners[element, after, 0], point)
            centre = _plus(centre, 0.25, point)
        e3 = _unit(_cross(along_x, along_y))
        e1 = _unit(_plus(along_x, 1.0, _cross(along_y, e3)))
        e2 = _cross(e3, e1)
        for c in range(4):
            node = quads[element, c]
            offset = _plus(_row(points, node, 0), -1.0, centre)
            normal = _rotated(_matrix(rotations, node), _row(normals, element, c))
            local[batch, freedom(c, 0), lane] = _dot(offset, e1) - corners[element, c, 0]
            local[batch, freedom(c, 1), lane] = _dot(offset, e2) - corners[element, c, 1]
            local[batch, freedom(c, 2), lane] = _dot(offset, e3)
            local[batch, freedom(c, 3), lane] = -_dot(normal, e1)
            local[batch, freedom(c, 4), lane] = -_dot(normal, e2)
            tilt_x = _cross(e1, normal)
            tilt_y = _cross(e2, normal)
            for slot in range(3):
                move = _row(motions, node, slot)
                turn = _row(motions, node, 3 + slot)
                T[batch, c, 0, slot, lane] = _dot(move, e1)
                T[batch, c, 1, slot, lane] = _dot(move, e2)
                T[batch, c, 2, slot, lane] = _dot(move, e3)
                T[batch, c, 3, slot, lane] = _dot(turn, tilt_x)
                T[batch, c, 4, slot, lane] = _dot(turn, tilt_y)
