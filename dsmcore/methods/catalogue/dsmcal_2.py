"""AISI S100-16 with dsmcal_1 as one further check. Its case is made in docs/reports/ballot.md."""

from __future__ import annotations

import numpy as np

from dsmcore.methods.arrays import ColumnArrays, Mask, has_known_holes, has_template, only_for
from dsmcore.methods.catalogue.aisi import s100_16_dsm
from dsmcore.methods.catalogue.dsmcal_1 import FITTED_TO, dsmcal_1
from dsmcore.methods.method import Conditions, Strengths, design_method, fitted_to

_SLACK = 1.005  # for dimensions that are at a limit but for their rounding


def has_further_check(c: ColumnArrays) -> Mask:
    """The check is for channels, zeds, hats, racks and stiffened channels whose dimensions and holes are known."""
    families = c.is_section("lipped_c", "plain_c", "stiffened_c", "rack", "hat", "lipped_z", "plain_z")
    return families & has_template(c) & has_known_holes(c)


def _has_short_lip(c: ColumnArrays) -> Mask:
    return (c.D > 0) & (np.minimum(c.D / c.B, c.D2 / c.B2) * _SLACK < 0.1)


def _has_wide_long_holes(c: ColumnArrays) -> Mask:
    return (c.HWF > 0.65 * _SLACK) & (c.HLF > 2.5 * _SLACK)


# These were fixed before the rule was scored on new columns. To change one is to void that score.
_LIMITS: Conditions = {
    "there is no further check for this column, so the strength is that of S100-16": lambda c: ~has_further_check(c),
    **s100_16_dsm.outside,
    **dsmcal_1.outside,
    "D/B is below 0.1": _has_short_lip,
    "a hole has both HWF above 0.65 and HLF above 2.5": _has_wide_long_holes,
}


@fitted_to(*FITTED_TO, partly=True)
@design_method(
    "dsmcal_2",
    citation="AISI S100-16 Chapter E, with a further check of this project's own, which no standard has adopted",
    scope="Cold-formed channels, zeds, hats, racks and stiffened channels, with or without holes",
    no_rule=s100_16_dsm.no_rule,
    outside=_LIMITS,
    remarks=s100_16_dsm.remarks,
)
def dsmcal_2(c: ColumnArrays) -> Strengths:
    """The lesser of S100-16's strength and dsmcal_1's, Pni. It is never above S100-16's, and keeps its limit state."""
    code = s100_16_dsm(c)
    Pne, Pnl, Pnd = code["global"], code["local"], code["distortional"]
    P_code = np.minimum(Pne, np.minimum(Pnl, Pnd))
    checked = has_further_check(c)
    Pni = np.where(checked, dsmcal_1.strength(only_for(c, checked)), np.inf)  # type: ignore[arg-type]
    reduction = np.minimum(Pni / P_code, 1)
    return {"global": reduction * Pne, "local": reduction * Pnl, "distortional": reduction * Pnd}
