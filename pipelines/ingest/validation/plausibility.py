"""Warnings for what can exist but seldom does. Most such values are in another unit than their header says."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from dsmcore.sections.column import length_factors_of
from pipelines.fields.inputs import INPUTS
from pipelines.ingest.parsing.values import Values, ratio_names
from pipelines.ingest.raw_table.diagnostics import Diagnostics

USUAL_RATIO = (0.4, 4.0)
USUAL_LOAD_OVER_SQUASH = (0.0, 1.5)
USUAL_LOAD_OVER_LEAST = (0.04, 2.0)
USUAL_OWN_OVER_SQUASH = (0.8, 1.25)
USUAL_ELASTIC_OVER_SQUASH = (0.005, 500)


@np.errstate(all="ignore")  # Rejected rows still hold their zeros and absurdities.
def warn_outside_usual_range(values: Values, gross: NDArray[np.float64], diagnostics: Diagnostics) -> None:
    """Warn of each value outside its field's usual range, and of loads that do not suit the section."""
    doubted = np.zeros(len(gross), bool)
    for name, spec in INPUTS.items():
        if spec.usual is None:
            continue
        low, high = spec.usual
        unit = {"": "", "deg": "°"}.get(spec.unit, f" {spec.unit}")
        usual = f"{name} is usually {low:,} to {high:,}{unit}. Check the value" + (" and its unit" if unit else "")
        doubted |= _warn_outside(
            values[name], low, high, name, "unlikely_value", f"{{:g}}{unit} is unlikely: {usual}", diagnostics
        )
    for name in ratio_names(values):
        low, high = USUAL_RATIO
        why = f"P_u/Pn is seldom outside {low:g} to {high:g}. Check that both loads were in one unit"
        _warn_outside(values[name], low, high, name, "unlikely_ratio", why, diagnostics)

    why = "an outer radius is at least t. If this is the inner radius, name the column r_inner"
    if any(notice["topic"] == "outer_radius" for notice in diagnostics.notices):
        folded = values["section"] != "i_section"
        diagnostics.warn(folded & (values["R"] > 0) & (values["R"] < values["t"]), "R", "unlikely_value", why)

    # A row with a doubtful dimension or yield stress has been warned of, and its loads say nothing more.
    gross = np.where((doubted | ~diagnostics.kept)[:, None], math.nan, gross)
    squash = gross[:, 0] * values["fy"] / 1000
    low, high = USUAL_ELASTIC_OVER_SQUASH
    why = "Py is {:.3g} times the squash load A·fy of the row's own geometry. Check it and its unit"
    _warn_outside(values["Py"] / squash, *USUAL_OWN_OVER_SQUASH, "Py", "unlikely_load", why, diagnostics)
    why = "Pyn is {:.3g} times the squash load A·fy of the gross section. Check it and its unit"
    _warn_outside(values["Pyn"] / squash, 0.2, USUAL_OWN_OVER_SQUASH[1], "Pyn", "unlikely_load", why, diagnostics)
    for name in ("Pcrl", "Pcrd", "Pcre", "Pcrl_h", "Pcrd_h", "Pcre_h"):
        why = f"{name} is {{:.3g}} times the squash load A·fy, and is usually {low:g} to {high:g} times. Check its unit"
        _warn_outside(values[name] / squash, low, high, name, "unlikely_load", why, diagnostics)

    # A row with no geometry is judged by its own Py.
    alone = np.isnan(gross[:, 0]) & ~doubted
    squash = np.where(alone, values["Py"], squash)
    for name in ("Pcrl", "Pcrd", "Pcre"):
        why = f"{name} is {{:.3g}} times Py, and is usually {low:g} to {high:g} times. Check its unit"
        _warn_outside(
            np.where(alone, values[name] / squash, math.nan), low, high, name, "unlikely_load", why, diagnostics
        )

    why = "P_u is {:.3g} times the squash load A·fy, which a column can hardly pass. Check the units"
    crushed = _warn_outside(values["P_u"] / squash, *USUAL_LOAD_OVER_SQUASH, "P_u", "unlikely_load", why, diagnostics)
    low, high = USUAL_LOAD_OVER_LEAST
    why = (
        "P_u is {:.3g} times the lesser of the squash load and Euler's load, "
        f"and is usually {low:g} to {high:g} times. Check the units and the ends"
    )
    least_of_own = np.fmin(values["Py"], values["Pcre"])
    least_of_geometry = np.minimum(squash, _euler_load(values, gross))
    least = np.where(alone, least_of_own, least_of_geometry)
    least[crushed] = math.nan
    least[alone & np.isnan(values["Py"])] = math.nan
    _warn_outside(values["P_u"] / least, low, high, "P_u", "unlikely_load", why, diagnostics)


def _euler_load(values: Values, gross: NDArray[np.float64]) -> NDArray[np.float64]:
    """π²EI/(KL)² in kN, the lesser of the two axes. With A·fy it bounds any method's Pn, and needs no analysis."""
    K = np.stack([values["K_major"], values["K_minor"]], axis=1)
    K = np.where(np.isnan(K), length_factors_of(values["ends"])[:2].T, K)
    load = math.pi**2 * values["E"] * (gross[:, 1:] / (K * values["L"][:, None]) ** 2).min(axis=1) / 1000
    return np.where(values["braced"] == "true", math.inf, load)


def _warn_outside(
    column: NDArray[np.float64], low: float, high: float, name: str, topic: str, why: str, diagnostics: Diagnostics
) -> NDArray[np.bool_]:
    """Warn of each value outside the range. `why` may have a {} for the value.

    Returns the rows that are in doubt: none if dataset.toml confirms the field.
    """
    outside = (column < low) | (column > high)
    diagnostics.warn(outside, name, topic, lambda position: why.format(column[position]))
    return outside & (name not in diagnostics.confirmed)
