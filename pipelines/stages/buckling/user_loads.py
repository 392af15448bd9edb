"""Puts the loads that a user gives in the place of ours."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.buckling.combine import flagged
from dsmcore.quantities import SOLVED, UNIT_OF, WITH_HOLES, table_unit
from pipelines.stages.common.tables import numbers

Loads = dict[str, NDArray[Any]]

_NUMBERS = [name for name in SOLVED if name in UNIT_OF]
_GLOBAL = [name for name in _NUMBERS if SOLVED[name].if_braced is not None]
_RULES = {"Pcrl": "local_rule", "Pcrd": "distortional_rule"}


def unsolved_loads(rows: pd.DataFrame) -> Loads:
    """What we know of columns without geometry: nothing, but whether they are braced."""
    count = len(rows)
    braced = numbers(rows, "braced") == 1
    return {name: np.full(count, np.nan) for name in ("Pcrl_limit", *_NUMBERS)} | {
        "global_mode": np.array([None, "braced"], dtype=object)[braced.astype(np.intp)],
        "local_rule": np.full(count, "unsolved", dtype=object),
        "distortional_rule": np.full(count, "none", dtype=object),
        "flags": flagged("braced", braced),
    }


def in_kN_with_users_loads(loads: Loads, rows: pd.DataFrame, drawn: NDArray[np.bool_]) -> Loads:
    """The loads in the table's units, with the user's own in the place of ours, and flags that say so.

    A user's load stands for the column without holes. Holes then lower it as they would have lowered ours.

    A load with holes that the user gives stands as it is. `drawn` marks the rows with geometry.
    """
    loads = loads | {name: loads[name] / table_unit(name)[1] for name in _NUMBERS}
    local_limit = loads.pop("Pcrl_limit") / 1000
    plain = (numbers(rows, "perforated") != 1) & ~(numbers(rows, "hole_width_mm") > 0)
    braced = numbers(rows, "braced") == 1
    for name in _GLOBAL:
        loads[name][braced] = np.nan
    for holed_name, name in WITH_HOLES.items():
        own = numbers(rows, f"{name}_user_kN")
        own_holed = numbers(rows, f"{holed_name}_user_kN")
        # A braced column has no global load, and a column without holes has no load with holes.
        braced_against = braced & (name == "Pcre")
        for label, values, unused in ((name, own, braced_against), (holed_name, own_holed, plain | braced_against)):
            given = ~np.isnan(values)
            loads["flags"] += flagged(f"user_{label}", given & ~unused) + flagged(f"unused_{label}", given & unused)
            values[unused] = np.nan
        given = ~np.isnan(own)
        if name == "Pcrl":
            lowered = np.minimum(own, local_limit)
        else:
            our_ratio = loads[holed_name] / loads[name]
            lowered = own * our_ratio
        from_own = np.where(plain, own, lowered)
        holed = np.where(given, from_own, loads[holed_name])
        loads[holed_name] = np.where(np.isnan(own_holed), holed, own_holed)
        no_ratio = given & np.isnan(loads[holed_name]) & np.isnan(loads[name])
        loads[name] = np.where(given, own, loads[name])
        if name == "Pcrd":
            loads["Pcrd_raised"] = np.where(given, own, loads["Pcrd_raised"])
        if name in _RULES:
            loads[_RULES[name]][given] = "user"
        loads["flags"] += flagged(f"holes_not_applied_to_user_{name}", no_ratio)
        loads["flags"] += flagged(f"{holed_name}_above_{name}", loads[holed_name] > loads[name] * (1 + 1e-9))
    loads["flags"] += flagged("loads_alone", ~drawn)
    return loads
