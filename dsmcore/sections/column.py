"""A column: a section, its length and ends, its steel and its holes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dsmcore.sections.holes import Holes, require_fit
from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import Shape, require_one_of, require_positive
from dsmcore.sections.templates import outline

DEFAULT_E = 203_000.0
DEFAULT_NU = 0.3


@dataclass(frozen=True)
class Ends:
    """Effective length factors (major, minor, twist), and the support that the cross-section's distortion feels."""

    K: tuple[float, float, float]
    distortional: str


# A column pinned about one axis only stands on end plates, which hold its cross-section against warping.
ENDS = {
    "fixed": Ends((0.5, 0.5, 0.5), "fixed"),
    "pinned": Ends((1.0, 1.0, 1.0), "pinned"),
    "pinned_fixed": Ends((0.7, 0.7, 0.7), "pinned_fixed"),
    "fixed_free": Ends((2.0, 2.0, 2.0), "fixed_free"),
    "weak_axis_pinned": Ends((0.5, 1.0, 0.5), "fixed"),
    "strong_axis_pinned": Ends((1.0, 0.5, 0.5), "fixed"),
}


def length_factors_of(ends: NDArray[Any]) -> NDArray[np.float64]:
    """The effective length factors of these ends, indexed [major, minor or twist; column]. NaN for unknown ends."""
    K = np.full((3, len(ends)), np.nan)
    for name, support in ENDS.items():
        K[:, ends == name] = np.array(support.K)[:, None]
    return K


@dataclass(frozen=True, kw_only=True)
class Column:
    """A column: a cross-section with its length, ends, steel and holes. Sizes are in mm, and stresses in MPa.

    Args:
        shape: The cross-section.
        L: The length.
        ends: "fixed", "pinned", "pinned_fixed", "fixed_free", "weak_axis_pinned" or "strong_axis_pinned". It sets the
            effective length factors, and how the ends hold the section against distortion.
        fy: The yield stress.
        E: Young's modulus. The default is 203,000.
        nu: Poisson's ratio. The default is 0.3.
        holes: The holes. By default there are none.
        K_major: The effective length factor for major-axis flexure. The default is that of `ends`.
        K_minor: The same for minor-axis flexure.
        K_twist: The same for twist.
        braced: Whether it is held against global buckling along its length. The default is False.

    Raises:
        SectionError: If no such column can exist, as when a hole does not fit its flat.

    Example:
        >>> import dsmcore
        >>> stud = dsmcore.Shape(section="lipped_c", H=150, B=60, D=15, t=1.5, R=3)
        >>> dsmcore.Column(shape=stud, L=2400, ends="weak_axis_pinned", fy=350).K
        (0.5, 1.0, 0.5)
    """

    shape: Shape
    L: float
    ends: str
    fy: float
    E: float = DEFAULT_E
    nu: float = DEFAULT_NU
    holes: Holes | None = None
    K_major: float | None = None
    K_minor: float | None = None
    K_twist: float | None = None
    braced: bool = False

    def __post_init__(self) -> None:
        require_one_of("ends", self.ends, tuple(ENDS))
        for name in ("L", "fy", "E"):
            require_positive(name, getattr(self, name))
        for name, value in zip(("K_major", "K_minor", "K_twist"), self.K, strict=True):
            require_positive(name, value)
        if not 0 <= self.nu < 0.5:
            raise SectionError(f"nu is {self.nu:g}, and must be at least 0 and below 0.5", "nu")
        if self.braced not in (True, False):
            raise SectionError(f"braced is {self.braced!r}, and must be true or false", "braced")
        drawn = outline(self.shape)
        if self.holes is not None:
            require_fit(drawn, self.holes, self.L)

    @property
    def K(self) -> tuple[float, float, float]:
        """Effective length factors (major, minor, twist): those given, else those of the ends."""
        major, minor, twist = ENDS[self.ends].K
        return (
            major if self.K_major is None else self.K_major,
            minor if self.K_minor is None else self.K_minor,
            twist if self.K_twist is None else self.K_twist,
        )
