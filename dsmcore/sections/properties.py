"""Thin-walled properties of an open section, by Vlasov's theory.

Every quantity f is linear along a strip, so ∫f·g dA = Σ (b·t/6)·(2·fi·gi + fi·gj + fj·gi + 2·fj·gj). The shear centre
is the pole about which the sectorial coordinate ω is orthogonal to x and y, and Cw = ∫ω² dA about it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dsmcore.sections.section import Section


@dataclass(frozen=True)
class Properties:
    """A cross-section's properties, as `properties` returns them.

    Second moments are about the centroid, and include each strip's own b·t³/12.

    Attributes:
        A: Area, in mm².
        centroid: Its (x, y), in mm.
        Ixx: ∫y² dA, in mm⁴.
        Iyy: ∫x² dA, in mm⁴.
        Ixy: ∫x·y dA, in mm⁴.
        I1: The major principal second moment, in mm⁴.
        I2: The minor one, in mm⁴.
        angle: The turn from the x axis to the major principal axis, counter-clockwise in radians.
        J: St Venant's torsion constant, in mm⁴.
        Cw: The warping constant, in mm⁶.
        shear_centre: Its (x, y), in mm.
    """

    A: float
    centroid: tuple[float, float]
    Ixx: float
    Iyy: float
    Ixy: float
    I1: float
    I2: float
    angle: float
    J: float
    Cw: float
    shear_centre: tuple[float, float]

    def shear_centre_offsets(self, angle: float | None = None) -> tuple[float, float]:
        """Locate the shear centre from the centroid, along the principal axes or any other pair.

        Args:
            angle: The turn from the x axis to the first axis, counter-clockwise in radians. By default the first axis
                is the major principal axis.

        Returns:
            The offsets in mm: along the first axis, and along the axis a quarter turn counter-clockwise from it.

        Example:
            >>> channel = dsmcore.Section([(50, 0), (0, 0), (0, 100), (50, 100)], [(0, 1, 2), (1, 2, 2), (2, 3, 2)])
            >>> x0, y0 = dsmcore.properties(channel).shear_centre_offsets()
            >>> round(x0, 2), round(abs(y0), 2)  # from 12.5 mm in front of the web to 18.75 mm behind it
            (-31.25, 0.0)
        """
        angle = self.angle if angle is None else angle
        dx = self.shear_centre[0] - self.centroid[0]
        dy = self.shear_centre[1] - self.centroid[1]
        return dx * math.cos(angle) + dy * math.sin(angle), dy * math.cos(angle) - dx * math.sin(angle)


def properties(section: Section, removed: NDArray[np.bool_] | None = None) -> Properties:
    """Compute a cross-section's area, second moments, torsion and warping constants, and shear centre.

    Args:
        section: The nodes and strips, in mm.
        removed: For a net section, true for each strip that lies in a hole. Such a strip has no thickness, but holds
            the section together. By default no strip is removed.

    Returns:
        The properties, in powers of mm.

    Raises:
        ValueError: If `removed` removes every strip, or cannot be broadcast to the number of strips.

    References:
        Vlasov (1961), Thin-walled elastic beams.

    Example:
        >>> import dsmcore
        >>> channel = dsmcore.Section([(50, 0), (0, 0), (0, 100), (50, 100)], [(0, 1, 2), (1, 2, 2), (2, 3, 2)])
        >>> found = dsmcore.properties(channel)
        >>> found.A, round(found.shear_centre[0], 2)  # behind the web by 3·b²/(6·b + h)
        (400.0, -18.75)
    """
    i, j = section._ends.T
    t = section._thickness if removed is None else np.where(removed, 0.0, section._thickness)
    area = section._width * t
    A = float(area.sum())
    if not A > 0:
        raise ValueError("every strip is removed, so there is no section left")

    def integrals(values: NDArray[np.float64]) -> NDArray[np.float64]:
        """∫f·g dA for each pair of rows f and g, which hold a value at each node."""
        first, second = values[:, i], values[:, j]
        return ((first * area) @ (2 * first + second).T + (second * area) @ (first + 2 * second).T) / 6

    xc, yc = (area @ (section.nodes[i] + section.nodes[j]) / (2 * A)).tolist()
    x, y = section.nodes[:, 0] - xc, section.nodes[:, 1] - yc
    parents, children, _ = section._walk.T
    swept = x[parents] * y[children] - x[children] * y[parents]
    sectorial = [0.0] * len(x)
    for parent, child, gain in zip(parents.tolist(), children.tolist(), swept.tolist(), strict=True):
        sectorial[child] = sectorial[parent] + gain
    moments = integrals(np.array([x, y, sectorial, np.ones(len(x))]))
    xx = float(moments[0, 0])
    yy = float(moments[1, 1])
    xy = float(moments[0, 1])
    # Least squares, because a flat plate has no inertia across itself: its shear centre is its centroid.
    a, b = np.linalg.lstsq(moments[:2, :2], moments[:2, 2], rcond=1e-12)[0]
    omega = np.array(sectorial) - (a * x + b * y + moments[2, 3] / A)

    own = area * t**2 / 12
    cos, sin = (x[j] - x[i]) / section._width, (y[j] - y[i]) / section._width
    Ixx = yy + float((own * cos**2).sum())
    Iyy = xx + float((own * sin**2).sum())
    Ixy = xy - float((own * sin * cos).sum())
    mean, half_range = (Ixx + Iyy) / 2, math.hypot((Ixx - Iyy) / 2, Ixy)
    return Properties(
        A=A,
        centroid=(xc, yc),
        Ixx=Ixx,
        Iyy=Iyy,
        Ixy=Ixy,
        I1=mean + half_range,
        I2=mean - half_range,
        angle=math.atan2(-2 * Ixy, Ixx - Iyy) / 2,
        J=4 * float(own.sum()),
        Cw=float(integrals(omega[None])[0, 0]),
        shear_centre=(xc + float(b), yc - float(a)),
    )
