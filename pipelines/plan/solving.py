"""The yield stress or the length at which columns have a wanted slenderness, as the table `features` defines it.

λc = √(Py/Pcre)      λd = √(Py/Pcrd)      λl = √(Pne/Pcrl), where Pne is the global strength
"""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import lambertw

from dsmcore.buckling.classical import Beam, global_loads
from dsmcore.buckling.template import section_of
from dsmcore.methods.arrays import Array
from dsmcore.sections.column import DEFAULT_E, DEFAULT_NU, length_factors_of
from dsmcore.sections.properties import properties
from pipelines.columns import SHAPE_COLUMNS, shape_of
from pipelines.stages.common.tables import distinct_rows, numbers

_SHORTEST, _LONGEST = 1.0, 1e6  # mm
_HALVINGS = 45


def yield_stress(slenderness: str, target: Array, buckling: pd.DataFrame) -> Array:
    """The yield stress in MPa that gives these rows of `buckling` the `target` slenderness. NaN where none does."""
    A, Pcrl, Pcrd = (numbers(buckling, name) for name in ("A_mm2", "Pcrl_kN", "Pcrd_kN"))
    Pcre = numbers(buckling, "Pcre_kN", np.inf)
    if slenderness == "lambda_l":
        Py = _squash_load(target**2 * Pcrl, Pcre)
    else:
        Py = target**2 * (Pcrd if slenderness == "lambda_d" else Pcre)
    return np.where(np.isfinite(Py), 1000 * Py / A, np.nan)


def _squash_load(Pne: Array, Pcre: Array) -> Array:
    """The Py whose global strength 0.658^(Py/Pcre)·Py is Pne. Beyond λc = 1.5 the strength no longer grows with Py."""
    with np.errstate(invalid="ignore"):
        λc_squared = lambertw(np.log(0.658) * Pne / Pcre).real / np.log(0.658)
    return np.where(Pne / Pcre <= 2.25 * 0.658**2.25, Pne / 0.658**λc_squared, np.nan)


def length(target: Array, specimens: pd.DataFrame) -> Array:
    """The length in mm that gives each specimen the global slenderness `target`, by bisection.

    NaN where no length gives it, as for a braced column.
    """
    beam = _beams(specimens)
    E = numbers(specimens, "E_MPa", DEFAULT_E)
    nu = numbers(specimens, "nu", DEFAULT_NU)
    of_ends = length_factors_of(specimens["ends"].to_numpy())
    K = np.array([numbers(specimens, f"K_{axis}", of_ends[k]) for k, axis in enumerate(("major", "minor", "twist"))])
    wanted = beam.A * numbers(specimens, "fy_MPa") / target**2

    low = np.full(target.size, _SHORTEST)
    high = np.full(target.size, _LONGEST)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        too_short = global_loads(beam, E, nu, K * middle).lowest > wanted
        low = np.where(too_short, middle, low)
        high = np.where(too_short, high, middle)
    found = (low > _SHORTEST) & (high < _LONGEST) & (numbers(specimens, "braced") != 1)
    return np.where(found, high, np.nan)


def _beams(specimens: pd.DataFrame) -> Beam:
    """The section properties of each specimen, computed once for each distinct shape."""
    which, shapes = distinct_rows(specimens.reindex(columns=list(SHAPE_COLUMNS.values())))
    found = [properties(section_of(shape_of(row))) for row in shapes.to_dict("records")]
    of_shapes = np.array([[p.A, p.I1, p.I2, p.J, p.Cw, *p.shear_centre_offsets()] for p in found])
    return Beam(*of_shapes[which].T)
