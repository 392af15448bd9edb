"""Warnings for what can exist but seldom does. Most such values are in another unit than their header says."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from pipelines.ingest.findings import Findings
from pipelines.ingest.rules import ratio_names
from pipelines.ingest.values import Values

# In mm, MPa and degrees: from thin sheet to the heaviest rolled column, and from mild to ultra-high-strength steel.
USUAL = {
    "t": (0.25, 150),
    "H": (15, 2000),
    "B": (8, 1000),
    "L": (40, 20_000),
    "fy": (140, 1500),
    "E": (150_000, 250_000),
    "nu": (0.2, 0.4),
    "lip_angle": (15, 165),
    "hole_width": (2, 1500),
    "K_major": (0.25, 3),
    "K_minor": (0.25, 3),
    "K_twist": (0.25, 3),
}
USUAL_RATIO = (0.4, 4.0)
USUAL_LOAD_OVER_SQUASH = (0.01, 1.5)
USUAL_ELASTIC_OVER_SQUASH = (0.005, 500)

_UNITS = {"fy": " MPa", "E": " MPa", "lip_angle": "°"} | dict.fromkeys(("t", "H", "B", "L", "hole_width"), " mm")


def warn_of_unlikely(values: Values, area: NDArray[np.float64], findings: Findings) -> None:
    doubted = np.zeros(len(area), bool)
    for name, (low, high) in USUAL.items():
        unit = _UNITS.get(name, "")
        usual = f"{name} is usually {low:,} to {high:,}{unit}. Check the value" + (" and its unit" if unit else "")
        doubted |= _warn_outside(
            values[name], low, high, name, "unlikely_value", f"{{:g}}{unit} is unlikely: {usual}", findings
        )
    for name in ratio_names(values):
        low, high = USUAL_RATIO
        why = f"P_u/Pn is seldom outside {low:g} to {high:g}. Check that both loads were in one unit"
        _warn_outside(values[name], low, high, name, "unlikely_ratio", why, findings)

    # A row with a doubtful dimension or yield stress has been warned of, and its squash load says nothing more.
    squash = np.where(doubted | ~findings.kept, np.nan, area * values["fy"] / 1000)
    for name in ("P_u", "Pcrl", "Pcrd", "Pcre"):
        low, high = USUAL_LOAD_OVER_SQUASH if name == "P_u" else USUAL_ELASTIC_OVER_SQUASH
        why = f"{name} is {{:.3g}} times the squash load A·fy, and is usually {low:g} to {high:g} times. Check its unit"
        _warn_outside(values[name] / squash, low, high, name, "unlikely_load", why, findings)


def _warn_outside(
    column: NDArray[np.float64], low: float, high: float, name: str, topic: str, why: str, findings: Findings
) -> NDArray[np.bool_]:
    outside = (column < low) | (column > high)
    findings.warn(outside, name, topic, lambda position: why.format(column[position]))
    return outside
