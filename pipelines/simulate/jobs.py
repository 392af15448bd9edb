"""One row of the input table as one analysis, and that analysis as a record that can be stored."""

from __future__ import annotations

import hashlib
import json
import time
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import pandas as pd

from dsmcore.collapse.analysis import (
    SOLVER_VERSION,
    Collapse,
    collapse_analysis,
    require_analysable,
    same_model_as_version_1,
)
from dsmcore.collapse.imperfections import Imperfections
from dsmcore.sections.column import Column
from dsmcore.sections.section import SectionError
from pipelines.columns import column_of

Record = dict[str, Any]

IMPERFECTION_COLUMNS = {
    "local": "imperfection_local_mm",
    "distortional": "imperfection_distortional_mm",
    "global_": "imperfection_global_mm",
    "local_length": "imperfection_local_length_mm",
    "distortional_length": "imperfection_distortional_length_mm",
}


@dataclass(frozen=True)
class Job:
    """All that decides one analysis. `n` is the Ramberg-Osgood exponent."""

    column: Column
    imperfections: Imperfections
    n: float | None
    refinement: int
    half_model: bool
    eccentricity: float | None = None

    @property
    def key(self) -> str:
        """The digest under which this job's result is stored."""
        return self.key_in(SOLVER_VERSION)

    def key_in(self, version: int) -> str:
        """The job's key under this version of the solver: a digest of all that decides the result.

        What is absent has no part in it, so new options keep old keys.
        """
        given = asdict(self, dict_factory=lambda items: {name: value for name, value in items if value is not None})
        if not self.column.braced:
            del given["column"]["braced"]
        return hashlib.sha256(json.dumps([version, given], sort_keys=True).encode()).hexdigest()[:24]


def _number(row: Mapping[str, Any], name: str) -> float | None:
    """A row's cell as a number, or None if it is empty or absent."""
    value = row.get(name)
    try:
        return None if pd.isna(value) else float(value)  # type: ignore[arg-type]
    except ValueError:
        raise SectionError(f"{name} is {value!r}, which is not a number", name) from None


def modelled_column(row: Mapping[str, Any]) -> Column:
    """The column that a row of `specimens` describes.

    Raises `SectionError` for a row that does not say enough for a shell model.
    """
    if not row.get("has_geometry", True):
        raise SectionError("the row has no geometry")
    column = column_of(row)
    if row.get("perforated") and column.holes is None:
        raise SectionError("the column has holes of unknown size", "hole_width")
    return column


def eccentricity_of(row: Mapping[str, Any]) -> float:
    """The eccentricity of a row's load, in mm. 0 if it gives none."""
    return _number(row, "eccentricity_mm") or 0.0


def job_of(row: Mapping[str, Any]) -> Job:
    """The analysis that a row of `specimens` asks for.

    Raises `SectionError` for a row that cannot be analysed.
    """
    column = modelled_column(row)
    imperfections = Imperfections(**{field: _number(row, name) for field, name in IMPERFECTION_COLUMNS.items()})
    n = _number(row, "ramberg_osgood_n")
    refinement = _number(row, "mesh_refinement")
    refinement = 1 if refinement is None else refinement
    eccentricity = eccentricity_of(row)
    require_analysable(column, n, refinement, eccentricity)
    extent = "half" if pd.isna(row.get("mesh_extent")) else str(row["mesh_extent"]).lower()
    if extent not in ("half", "full"):
        raise SectionError(f"mesh_extent is {row['mesh_extent']!r}, and must be half or full", "mesh_extent")
    return Job(column, imperfections, n, int(refinement), extent == "half", eccentricity or None)


def earlier_load(job: Job, records: Mapping[str, Record]) -> Record | None:
    """The record of a load that an earlier solver found for the same mesh and imperfections, if there is one."""
    of_version_2 = records.get(job.key_in(2))
    if of_version_2 and "P_u_kN" in of_version_2["values"]:
        return of_version_2
    of_version_1 = records.get(job.key_in(1))
    if of_version_1 is None or "P_u_kN" not in of_version_1["values"] or not same_model_as_version_1(job.column):
        return None
    values = of_version_1["values"]
    stored = Imperfections(**{field: values[name] for field, name in IMPERFECTION_COLUMNS.items()})
    try:
        if job.imperfections.resolved(job.column) != stored:
            return None
    except SectionError:
        return None
    unrecorded = {"mesh_corners": "as_given", "mesh_braces": 0, "solver_attempts": 1}
    return of_version_1 | {"values": values | unrecorded}


def _six_digits(value: float) -> float:
    return float(f"{value:.6g}")


def analyse_job(job: Job, fine_path: bool = False) -> tuple[Collapse, int]:
    """Run the collapse analysis, and return its result and the number of attempts.

    An analysis that finds no peak, or loses the path after one, is made once more with `careful` set.
    """
    analyse = partial(
        collapse_analysis,
        job.column,
        job.imperfections,
        ramberg_osgood_n=job.n,
        refinement=job.refinement,
        half_model=job.half_model,
        eccentricity=job.eccentricity or 0.0,
        fine_path=fine_path,
    )
    first = analyse()
    if first.path_end not in (None, "lost_past_peak"):
        return first, 1
    second = analyse(careful=True)
    # A peak that was passed and then lost is still a load that the column has carried.
    is_lower = second.P_u is None or (second.path_end == "lost_past_peak" and second.P_u < (first.P_u or 0.0))
    return (first if first.P_u and is_lower else second), 2


def run_job(job: Job) -> Record:
    """Analyse a job, and return the record to store.

    The record's `values` are cells of the output table. They hold `P_u_kN`, or else a `failure` and a `reason`.
    """
    start = time.process_time()
    try:
        result, attempts = analyse_job(job)
    except SectionError as error:
        return {"values": {"failure": "invalid", "reason": str(error)}}
    values: Record = {name: getattr(result.imperfections, field) for field, name in IMPERFECTION_COLUMNS.items()}
    values |= {
        "mesh_refinement": job.refinement,
        "mesh_extent": "half" if result.half_model else "full",
        "mesh_elements": result.elements,
        "mesh_corners": result.corners,
        "mesh_braces": result.braces,
        "solver_attempts": attempts,
        "solver_version": SOLVER_VERSION,
    }
    if result.P_u is None or result.shares is None:
        values |= {"failure": result.failure, "reason": result.reason}
    else:
        values |= {"P_u_kN": _six_digits(result.P_u / 1e3), "mode": result.mode, "path_end": result.path_end}
        values |= {f"share_{name.rstrip('_')}": round(share, 3) for name, share in result.shares._asdict().items()}
    return {
        "values": values,
        "cpu_s": round(time.process_time() - start, 2),
        "shortening_mm": [_six_digits(x) for x in result.shortening],
        "load_kN": [_six_digits(x / 1e3) for x in result.load],
    }
