"""The populations of the table `phi`, found again among the rows of a snapshot."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.methods.aisi_limits import within
from pipelines.errors import UserError
from pipelines.lake import sql
from pipelines.lake.layout import Snapshot
from pipelines.query.recorded import settings_of
from pipelines.stages.common.tables import positions
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.phi.populations import POPULATIONS, PROPOSED_LIMITS

PREFIX = "_population_"

# What the populations test, by the table that holds it.
_TESTED = {
    "specimens": ("perforated", "has_geometry", "ends"),
    "buckling": ("global_mode",),
    "features": ("lambda_c", "HWF", "fully_effective", "Ae_over_A"),
}


def require_known_population(name: str) -> None:
    if name not in POPULATIONS:
        suggestion = sql.guess_or_full_stop(name, POPULATIONS)
        raise UserError(f'there is no population {name!r}{suggestion} `dsmcal sql "FROM populations"` lists them')


def columns(manifest: sql.Manifest, name: str) -> dict[str, str]:
    """The columns of `results` that `contains` needs, as SQL, by the names that it expects them under."""
    if not POPULATIONS[name].tests:
        return {}
    return {
        PREFIX + column: sql.quoted(sql.name_in_results(manifest, table, column))
        for table, tested in _TESTED.items()
        for column in tested
    }


def contains(snapshot: Snapshot, name: str, rows: pd.DataFrame, origins: Mapping[str, str]) -> NDArray[np.bool_]:
    """Whether each of these rows of `results` belongs to the population."""
    population = POPULATIONS[name]
    tested = rows.filter(like=PREFIX).rename(columns=lambda column: column.removeprefix(PREFIX))
    for limits in PROPOSED_LIMITS:
        if name.startswith(limits):
            tested[limits] = _within(snapshot, limits, rows)
    inside = population.rows(tested)
    if population.in_scope is None:
        return inside
    supplied = rows["method"].map(origins) == "ratio"
    if supplied.any():
        method = rows.loc[supplied, "method"].iloc[0]
        raise UserError(f"the ratios of {method} came with the data, so its limits are not known: leave out {name}")
    return inside & (rows["in_scope"].to_numpy(dtype=bool, na_value=False) == population.in_scope)


def _within(snapshot: Snapshot, limits: str, rows: pd.DataFrame) -> NDArray[np.bool_]:
    """Whether each row is within one set of RP10-5's proposed limits.

    No table stores who is within RP10-5's proposed limits, so they are checked again.
    """
    specimens = snapshot.read("specimens")
    buckling = snapshot.read("buckling")
    buckling = buckling[buckling["dataset"].isin(rows["dataset"].unique())].reset_index(drop=True)
    solved = SolvedSpecimens(specimens, buckling, settings_of(snapshot))
    inside = np.zeros(len(specimens), dtype=bool)
    inside[solved.specimen_rows] = within(solved.arrays, PROPOSED_LIMITS[limits])
    return inside[positions(specimens, rows)]
