"""The shell model's elastic buckling load of each row of a table, for `dsmcal buckle --shell`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from dsmcore.collapse.eigenmode import shell_buckling
from dsmcore.sections.section import SectionError
from pipelines.simulate.jobs import eccentricity_of, modelled_column
from pipelines.workers import Workers

FAR_BELOW = 0.9
"""A shell load under this share of the least strip load is worth a warning. The mesh explains a few per cent."""

_KEYS = ["dataset", "id"]


def with_shell_loads(
    buckling: pd.DataFrame,
    specimens: pd.DataFrame,
    workers: Workers | None,
    progress: Callable[[int, int], None],
    warn: Callable[[str], None],
) -> pd.DataFrame:
    """`buckling` with `Pcr_shell_kN` and `shell_mode`. `warn` is told of each row that has none, and why."""
    rows = buckling[_KEYS].merge(specimens, on=_KEYS, how="left").to_dict("records")
    found = {}
    for index, result in (workers or Workers(1)).map(_shell_load, rows):
        found[index] = result
        progress(len(found), len(rows))
    shell = pd.DataFrame([found[index] for index in range(len(rows))], index=buckling.index)
    shell = shell.reindex(columns=["Pcr_shell_kN", "shell_mode", "reason"])
    for name, reason in zip(buckling["id"], shell.pop("reason"), strict=True):
        if pd.notna(reason):
            warn(f"{name} has no shell load: {reason}")
    share = shell["Pcr_shell_kN"] / buckling[["Pcrl_h_kN", "Pcrd_h_kN", "Pcre_h_kN"]].min(axis="columns")
    if (share < FAR_BELOW).any():
        worst = np.nanargmin(share)
        warn(
            f"in {(share < FAR_BELOW).sum():,} row(s) the shell buckles below {FAR_BELOW} of the least of "
            f"Pcrl_h, Pcrd_h and Pcre_h. The lowest is {buckling['id'].iloc[worst]}, at {share.iloc[worst]:.2f}"
        )
    return buckling.join(shell)


def _shell_load(row: dict[str, Any]) -> dict[str, Any]:
    """One row's shell load and mode, or the `reason` why it has none."""
    try:
        result = shell_buckling(modelled_column(row), eccentricity=eccentricity_of(row))
    except SectionError as error:
        return {"reason": str(error)}
    return {"Pcr_shell_kN": result.Pcr / 1e3, "shell_mode": result.mode}
