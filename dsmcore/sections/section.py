"""An open thin-walled cross-section: nodes on the centreline, joined by flat strips into a tree."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

MAX_STRIPS = 2000
"""Some forty times a fine mesh of a real section."""


class SectionError(ValueError):
    """A section or a column that cannot exist, or cannot be analysed.

    Args:
        message: What is wrong.
        field: The name of the input at fault, where there is one. It is kept as an attribute.

    Example:
        >>> import dsmcore
        >>> try:
        ...     dsmcore.Shape(section="plain_c", H=100, B=50, t=-2)
        ... except dsmcore.SectionError as error:
        ...     print(error.field)
        t
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True, eq=False, init=False)
class Section:
    """A cross-section as nodes and strips, in mm. It may branch, but must be in one piece and have no closed cell.

    Args:
        nodes: Rows of (x, y), on the centreline.
        strips: Rows of (i, j, t): nodes i and j, counted from 0, joined by a wall of thickness t. 2,000 at most.

    Raises:
        SectionError: If a value is not finite, a strip has no width or thickness, or the strips do not form one open
            section.

    Example:
        >>> import dsmcore
        >>> angle = dsmcore.Section(nodes=[(50, 0), (0, 0), (0, 50)], strips=[(0, 1, 2.0), (1, 2, 2.0)])
        >>> dsmcore.properties(angle).A
        200.0
    """

    nodes: NDArray[np.float64]
    strips: tuple[tuple[int, int, float], ...]
    _ends: NDArray[np.int64] = field(repr=False)
    _thickness: NDArray[np.float64] = field(repr=False)
    _width: NDArray[np.float64] = field(repr=False)
    _walk: NDArray[np.int64] = field(repr=False)
    """Rows of (parent node, child node, strip), outward from node 0: a parent is always reached before its child."""

    def __init__(self, nodes: ArrayLike, strips: ArrayLike) -> None:
        points = _table(nodes, 2, "nodes must be rows of (x, y)")
        rows = _table(strips, 3, "strips must be rows of (i, j, t)")
        if len(rows) > MAX_STRIPS:
            raise SectionError(f"the section has {len(rows):,} strips, and the limit is {MAX_STRIPS:,}")
        _require_finite(points, "node")
        _require_finite(rows, "strip")
        indices, thickness = rows[:, :2], rows[:, 2].copy()
        unknown = ((indices != np.rint(indices)) | (indices < 0) | (indices >= len(points))).any(axis=1)
        if unknown.any():
            k = int(unknown.argmax())
            raise SectionError(
                f"strip {k} joins nodes {indices[k, 0]:g} and {indices[k, 1]:g}, "
                f"but the nodes are numbered 0 to {len(points) - 1}"
            )
        if (thickness <= 0).any():
            k = int(thickness.argmin())
            raise SectionError(f"strip {k} has thickness {thickness[k]:g}, which must be above 0")
        ends = indices.astype(np.int64)
        width = np.hypot(*(points[ends[:, 1]] - points[ends[:, 0]]).T)
        if width.min() <= 1e-9 * width.max():
            k = int(width.argmin())
            raise SectionError(f"strip {k} has no length: nodes {ends[k, 0]} and {ends[k, 1]} are at the same point")
        triples = tuple(zip(*ends.T.tolist(), thickness.tolist(), strict=True))
        chain = np.arange(len(points) - 1, dtype=np.int64)[:, None] + [0, 1, 0]  # the walk of nodes joined in order
        arrays = {
            "nodes": points,
            "_ends": ends,
            "_thickness": thickness,
            "_width": width,
            "_walk": chain if np.array_equal(ends, chain[:, :2]) else _walk_tree(len(points), triples),
        }
        for name, array in arrays.items():
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        object.__setattr__(self, "strips", triples)


def _table(values: ArrayLike, columns: int, expected: str) -> NDArray[np.float64]:
    """The values as a float array with this many columns and at least one row. `expected` is the error message."""
    try:
        table = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise SectionError(expected) from None
    if table.ndim != 2 or table.shape[1] != columns or not len(table):
        raise SectionError(expected)
    return table


def _require_finite(table: NDArray[np.float64], what: str) -> None:
    if not np.isfinite(table).all():
        k = int(np.isfinite(table).all(axis=1).argmin())
        raise SectionError(f"{what} {k} holds a value that is not finite: {tuple(table[k].tolist())}")


def _walk_tree(count: int, strips: tuple[tuple[int, int, float], ...]) -> NDArray[np.int64]:
    """Find `Section._walk` by breadth-first search, and refuse a closed cell or a loose part."""
    touching: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for k, (i, j, _) in enumerate(strips):
        touching[i].append((j, k))
        touching[j].append((i, k))
    reached_by = {0: -1}
    queue = [0]
    steps = []
    for parent in queue:
        for child, k in touching[parent]:
            if k == reached_by[parent]:
                continue
            if child in reached_by:
                raise SectionError(
                    f"strip {k} (nodes {parent} and {child}) closes a cell: only open sections can be analysed"
                )
            reached_by[child] = k
            queue.append(child)
            steps.append((parent, child, k))
    if len(reached_by) < count:
        loose = min(set(range(count)) - set(reached_by))
        raise SectionError(f"the section has loose parts: no strips lead from node 0 to node {loose}")
    return np.array(steps, dtype=np.int64)
