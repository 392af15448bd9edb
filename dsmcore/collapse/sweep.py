"""One pass along the column, which does all that is asked for each batch of elements while it is in the cache.

A column's arrays are far larger than the cache, and reading them takes as long as the arithmetic. So a batch is
strained, its forces and tangent are added, and the rows of the matrix that it completes are factorised, all in turn.
The next batch's data are fetched during that factorisation.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsmcore._jit import inline, kernel
from dsmcore.collapse import element, skyline, steel, tangent
from dsmcore.collapse.quadrilateral import Operators
from dsmcore.collapse.simd import as_lanes, flat, part, scratch, spread, total

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
History = tuple[Floats, NDArray[np.uint8]]

STRAIN, STRETCH, RESIST, FORCES, TANGENT, FACTORISE = (1 << k for k in range(6))
"""The tasks of a sweep.

STRAIN     strain the steel by the correction, less any STRETCH, and keep its gradients, resultants and tangents
STRETCH    find the strain that is quadratic in the last step, and the resultants that the tangents give for it
RESIST     let the steel's resultants act too
FORCES     add up the forces of the resultants that act
TANGENT    assemble the matrix
FACTORISE  and replace it by its factors, and the forces and the load by L⁻¹ times them
"""


class Elements(NamedTuple):
    """The data of all elements, in batches of eight.

    Each array is [batch, ..., lane]. `framed` is d₀, and `unloaded` the strain of the imperfect shape.
    """

    thickness: Floats
    T: Floats
    framed: Floats
    unloaded: Floats
    gradients: Floats
    strains: Floats
    resultants: Floats
    tangents: Floats
    equations: NDArray[np.uint32]
    addresses: NDArray[np.uint32]


def cache_lines(*arrays: NDArray[np.generic]) -> Ints:
    """[address or stride, line]: the cache lines of these arrays' first batch, and how far off the next batch's are."""
    return np.hstack([np.array(np.broadcast_arrays(_line_addresses(array), array.strides[0])) for array in arrays])


def _line_addresses(array: NDArray[np.generic]) -> Ints:
    return array.ctypes.data + np.arange(0, array.strides[0], 64)


@inline
def _strain(elements, batch, operators, d, stretched, material, before, after):  # type: ignore[no-untyped-def]
    """Do the task STRAIN for one batch, and return the energy in each lane."""
    e = part(elements.strains, batch, (4, 6))
    start = part(elements.framed, batch, (20,))
    for k in range(20):
        d[0, k] += start[k]
    element.stretch(d, operators, 1.0, part(elements.gradients, batch, (8, 3)), e)
    element.bend(d, operators, e)
    energy = spread(0.0)
    t = part(elements.thickness, batch, (1,))[0]
    for p in range(4):
        point = 4 * batch + p
        for i in range(3):
            e[p, i] -= stretched[p, i]
        for i in range(6):
            e[p, i] -= part(elements.unloaded, point, (6,))[i]
        old = part(before[0], point, (5, 4))
        new = part(after[0], point, (5, 4))
        S = part(elements.resultants, point, (6,))
        D = part(elements.tangents, point, (3, 6))
        had, guessed = before[1][batch, p], after[1][batch, p]
        after[1][batch, p], own = steel.respond(e[p], t, operators.areas[p], material, old, had, new, guessed, S, D)
        energy += own
    return energy


@kernel
def sweep(
    tasks: int,
    elements: Elements,
    all_operators: Operators,
    material: tuple[float, float, float, float, float],
    before: History,
    after: History,
    correction: Floats,
    last: Floats,
    geometric: float,
    definite: int,
    storage: tuple[Floats, Ints, Ints, Floats, Floats, Floats],
    progress: Ints,
    unknowns: int,
    lines: Ints,
    forces: Floats,
    load: Floats,
) -> float:
    """Do the `tasks` for every batch of elements, in one pass along the column.

    Returns the energy, or NaN as soon as one of the first `definite` block rows has a negative pivot.
    """
    columns, first, base = storage[:3]
    buffer = np.empty((len(tangent.PAIRS), 8))
    wanted = np.empty(4 * lines.shape[1], dtype=np.int64)
    d = scratch(1, 20)
    step_gradients = scratch(8, 3)
    acting = scratch(4, 6)
    zero = energy = spread(0.0)
    cleared = complete = fetched = 0
    for batch in range(len(elements.T)):
        operators = element.operators_of(all_operators, batch)
        maps = part(elements.T, batch, (4, 5, 3))
        g = part(elements.gradients, batch, (8, 3))
        S = part(elements.resultants, batch, (4, 6))
        D = part(elements.tangents, batch, (4, 3, 6))
        equations = flat(elements.equations)[192 * batch :]
        for p in range(4):
            for i in range(6):
                acting[p, i] = zero
        if tasks & STRETCH:
            element.localise(last, equations, maps, buffer, d)
            element.stretch(d, operators, 0.0, step_gradients, acting)
        if tasks & STRAIN:
            element.localise(correction, equations, maps, buffer, d)
            energy += _strain(elements, batch, operators, d, acting, material, before, after)
        if tasks & FORCES:
            for p in range(4):
                acting[p, 3], acting[p, 4], acting[p, 5] = element.times(D[p], 1, acting[p])
                acting[p, 0], acting[p, 1], acting[p, 2] = element.times(D[p], 0, acting[p])
                if tasks & RESIST:
                    for i in range(6):
                        acting[p, i] += S[p, i]
            element.add_forces(operators, maps, g, acting, equations, buffer, forces)
        if not tasks & TANGENT:
            continue

        yielded = after[1][batch, 0] | after[1][batch, 1] | after[1][batch, 2] | after[1][batch, 3]
        tangent.stiffness(operators, maps, g, S, D, yielded != 0, geometric, as_lanes(buffer))
        begun = progress[batch, 0]
        fresh = as_lanes(columns)[cleared : base[begun - 1] + 8 * begun]
        for k in range(len(fresh)):
            fresh[k] = zero
        cleared += len(fresh)
        where = flat(elements.addresses)[2400 * batch :]
        entries = flat(columns)
        values = flat(buffer)
        for k in range(2400):
            entries[where[k]] += values[k]

        count = lines.shape[1]
        for k in range(count):
            wanted[k] = lines[0, k] + (batch + 1) * lines[1, k]
        begun = progress[min(batch + 1, len(progress) - 1), 0]
        fetched = max(fetched, cleared)
        while fetched < base[begun - 1] + 8 * begun and count < len(wanted):
            wanted[count] = columns.ctypes.data + 64 * fetched
            count, fetched = count + 1, fetched + 1
        pending = flat(wanted)[:count]
        for I in range(complete, progress[batch, 1]):
            for c in range(8):
                at = 8 * (base[I] + 8 * I + c) + c
                entries[at] = 2 * entries[at] if 8 * I + c < unknowns else 1.0
            if tasks & FACTORISE:
                negatives, pending = skyline.factorise_row(storage, I, pending)
                if negatives and definite > I:
                    return np.nan
                skyline.substitute_row(columns, first, base, I, forces)
                skyline.substitute_row(columns, first, base, I, load)
        complete = progress[batch, 1]
    forces[-1] = 0.0  # The reactions were added here.
    return total(energy)
