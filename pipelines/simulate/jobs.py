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
        return self.key_in(SOLVER_VERSION)

    def key_in(self, version: int) -> str:
        """A digest of all that decides the result. What is absent has no part in it, so new options keep old keys."""
        given = asdict(self, dict_factory=lambda items: {name: value for name, value in items if value is not None})
        if not self.column.braced:
            del given["column"]["braced"]
        return hashlib.sha256(json.dumps([version, given], sort_keys=True).encode()).hexdigest()[:24]


def _number(row: Mapping[str, Any], name: str) -> float | None:
    value = row.get(name)
    try:
        return None if pd.isna(value) else float(value)  # type: ignore[arg-type]
    except ValueError:
        raise SectionError(f"{name} is {value!r}, which is not a number", name) from None


def modelled_column(row: Mapping[str, Any]) -> Column:
    """Raises `SectionError` for a row that does not say enough for a shell model."""
    if not row.get("has_geometry", True):
        raise SectionError("the row has no geometry")
    column = column_of(row)
    if row.get("perforated") and column.holes is None:
        raise SectionError("the column has holes of unknown size", "hole_width")
    return column


def eccentricity_of(row: Mapping[str, Any]) -> float:
    return _number(row, "eccentricity_mm") or 0.0


def job_of(row: Mapping[str, Any]) -> Job:
    """Raises `SectionError` for a row that cannot be analysed."""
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
    second = records.get(job.key_in(2))
    first = records.get(job.key_in(1))
    if second and "P_u_kN" in second["values"]:
        return second
    if first is None or "P_u_kN" not in first["values"] or not same_model_as_version_1(job.column):
        return None
    then = Imperfections(**{field: first["values"][name] for field, name in IMPERFECTION_COLUMNS.items()})
    try:
        same = job.imperfections.resolved(job.column) == then
    except SectionError:
        same = False
    unrecorded = {"mesh_corners": "as_given", "mesh_braces": 0, "solver_attempts": 1}
    return first | {"values": first["values"] | unrecorded} if same else None


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")


def analyse_job(job: Job, fine_path: bool = False) -> tuple[Collapse, int]:
    """The result, and the number of attempts. An analysis that is lost is made once more, with care."""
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
    """`values` are cells of the output table. A record has `P_u_kN` among them, or else a `failure` and a `reason`."""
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
        values |= {"P_u_kN": _rounded(result.P_u / 1e3), "mode": result.mode, "path_end": result.path_end}
        values |= {f"share_{name.rstrip('_')}": round(share, 3) for name, share in result.shares._asdict().items()}
    return {
        "values": values,
        "cpu_s": round(time.process_time() - start, 2),
        "shortening_mm": [_rounded(x) for x in result.shortening],
        "load_kN": [_rounded(x / 1e3) for x in result.load],
    }
