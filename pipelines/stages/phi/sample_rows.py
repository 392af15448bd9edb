"""What the statistics need to know of each specimen, and the samples of a run that is held in memory."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from dsmcore.methods.aisi_limits import within
from dsmcore.methods.curves import slenderness
from pipelines.schema.common import POOLS
from pipelines.schema.verdicts import REGION_FEATURES
from pipelines.stages.common.tables import numbers, positions
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.phi import frames
from pipelines.stages.phi.model_error import with_model_error
from pipelines.stages.phi.populations import PROPOSED_LIMITS
from pipelines.stages.phi.samples import Sample, pooled_methods

_AS_THEY_ARE = ["id", "perforated", "has_geometry", "P_u_kN"]
_WORDS = ["dataset", "kind", "section", "mode", "parent_mode", "ends"]
_DIMENSIONS = ["H_mm", "B_mm", "D_mm", "t_mm"]
_FEATURES = [*REGION_FEATURES, "fully_effective", "Ae_over_A"]


def sample_rows(columns: SolvedSpecimens, features: pd.DataFrame) -> pd.DataFrame:
    """A row for each specimen, with its labels, its features, and whether it is within each of `PROPOSED_LIMITS`.

    `slenderness_Pcrl` and its like are √(Py/Pcr). What needs elastic loads is null for a specimen without them.
    """
    specimens = columns.specimens.reset_index(drop=True)
    c = columns.arrays
    words = specimens.reindex(columns=_WORDS).astype("str")
    words["group"] = specimens["group"].astype("str").fillna(words["dataset"])
    dimensions = {name: numbers(specimens, name) for name in _DIMENSIONS}
    rows = specimens[_AS_THEY_ARE].join(words.astype("category")).assign(**dimensions)
    solved = {
        "global_mode": columns.buckling["global_mode"].astype("str").astype("category").array,
        "fy": c.fy,
        **{f"slenderness_{load}": slenderness(c.Py, getattr(c, load)) for load in ("Pcrl", "Pcrd", "Pcre")},
        **{name: pd.array(within(c, limits), "boolean") for name, limits in PROPOSED_LIMITS.items()},
    }
    rows = rows.join(pd.DataFrame(solved, index=columns.specimen_rows))
    return rows.join(features[_FEATURES].set_axis(positions(specimens, features)))


def whole_run(
    columns: SolvedSpecimens,
    features: pd.DataFrame,
    predictions: pd.DataFrame,
    datasets: pd.DataFrame | None = None,
    model_errors: pd.DataFrame | None = None,
) -> Sample:
    """Every specimen and method of the run as one sample, whatever the data set."""
    rows = sample_rows(columns, features)
    if datasets is not None:
        rows = with_model_error(rows, datasets, model_errors)
    methods = predictions["method"].unique().tolist()
    sample = Sample.of("", rows, methods, [(positions(columns.specimens, predictions), predictions)])
    supplied = frozenset(name.removeprefix("ratio_") for name in columns.specimens if name.startswith("ratio_"))
    return replace(sample, supplied=supplied, caveats={} if datasets is None else frames.caveats_of(datasets))


def data_sets(run: Sample) -> Iterator[Sample]:
    """Each data set that has a ratio."""
    for name in run.rows["dataset"].unique():
        sample = run.part(name, (run.rows["dataset"] == name).to_numpy())
        if sample.methods:
            yield sample


def pools(run: Sample) -> Iterator[Sample]:
    """The pools all_tests and all_fe. Each joins the data sets that declare its kind and have ratios."""
    single = list(data_sets(run))
    for name, kind in POOLS.items():
        members = [sample for sample in single if (sample.rows["kind"] == kind).all()]
        methods = pooled_methods([sample.methods for sample in members], run.supplied)
        if methods:
            rows = np.asarray(run.rows["dataset"].isin([sample.name for sample in members]))
            yield run.part(name, rows, without=set(run.methods) - methods)
