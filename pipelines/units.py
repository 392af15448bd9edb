"""The units that inputs may be given in and results shown in. Everything is computed and stored in SI."""

from __future__ import annotations

import math
from enum import StrEnum
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

# The inch and the pound-force are exact by definition.
_INCH, _KIP = 25.4, 4.4482216152605
_KSI = _KIP * 1000 / _INCH**2

UNITS: dict[str, dict[str, float]] = {
    "length": {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": _INCH, "ft": 12 * _INCH},
    "stress": {"MPa": 1.0, "GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6, "ksi": _KSI, "psi": _KSI / 1000},
    "force": {"kN": 1.0, "N": 1e-3, "MN": 1e3, "kip": _KIP, "lbf": _KIP / 1000},
    "angle": {"deg": 1.0, "rad": 180 / math.pi},
}
"""Factors to mm, MPa, kN and degrees. The first unit of each kind is the one that the lake stores."""

_POWERS = {"": 1, "²": 2, "³": 3, "⁴": 4, "⁶": 6}
# Each SI unit's counterpart, and the size of that in the SI unit.
_US = {"kN": ("kip", _KIP), "MPa": ("ksi", _KSI), "kN·mm": ("kip·in", _KIP * _INCH)} | {
    f"mm{mark}": (f"in{mark}", _INCH**power) for mark, power in _POWERS.items()
}
_PLAIN = str.maketrans("²³⁴⁶", "2346")
_SUFFIXES = {unit.translate(_PLAIN): unit for unit in _US}


class Units(StrEnum):
    """The system of units that results are shown in."""

    si = "si"
    us = "us"

    def name_of(self, unit: str) -> str:
        """The name of the unit that this system shows in place of an SI unit."""
        return _US[unit][0] if self is Units.us and unit in _US else unit

    def size_of(self, unit: str) -> float:
        """The size of that unit in the SI unit: what an SI value is divided by."""
        return _US[unit][1] if self is Units.us and unit in _US else 1.0

    def text(self, value: float, unit: str = "") -> str:
        """A value in an SI unit, converted, to four figures or to its whole part."""
        value /= self.size_of(unit)
        figures = f"{value:,.0f}" if 999.95 <= abs(value) < 1e7 else f"{value:.4g}".replace("inf", "∞")
        return f"{figures.replace('-', '−')} {self.name_of(unit)}".rstrip()

    def length(self, mm: float) -> str:
        """A length as text in this system, rounded for a picture."""
        return f"{mm:,.0f} mm" if self is Units.si else f"{mm / _INCH:,.1f} in"

    def table(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Each column whose name ends in a unit, converted and renamed: `Pn_kN` becomes `Pn_kip`."""
        parts = {name: split_unit(str(name)) for name in frame}
        split = {name: (stem, unit) for name, (stem, unit) in parts.items() if unit}
        converted = frame.assign(**{name: frame[name] / self.size_of(unit) for name, (_, unit) in split.items()})
        names = {name: f"{stem}_{self.name_of(unit).translate(_PLAIN)}" for name, (stem, unit) in split.items()}
        return converted.rename(columns=names)


def split_unit(column: str) -> tuple[str, str]:
    """Split a column's name into its stem and its unit.

    `A_mm2` is A in mm². A name that ends in no unit that can be converted comes back whole.
    """
    stem, _, suffix = column.rpartition("_")
    return (stem, _SUFFIXES[suffix]) if stem and suffix in _SUFFIXES else (column, "")
