"""Find one column of a simulation by its id, and analyse it again, since a folder stores no shapes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from dsmcore.collapse.analysis import Collapse
from dsmcore.sections.section import SectionError
from pipelines.bundled import bundled_dir
from pipelines.errors import UserError, did_you_mean
from pipelines.ingest.reader import read_path
from pipelines.simulate.dataset import FAILURES
from pipelines.simulate.jobs import Job, analyse_job, job_of
from pipelines.terminal import printable

_BUNDLED = ("perforated_fe", "perforated_study", "holdout_study")


@dataclass(frozen=True)
class AnalysedColumn:
    """A column's id, fit to print, with its job and the result of analysing it."""

    name: str
    job: Job
    result: Collapse


def analyse_column(folder: Path, name: str, fine_path: bool, inform: Callable[[str], None]) -> AnalysedColumn:
    """Analyse again the column of a simulation that has this id.

    `inform` is told if the column gives no load, or another one than is stored.
    """
    row = _find_row(folder, name)
    try:
        job = job_of(row)
        result, _ = analyse_job(job, fine_path)
    except SectionError as error:
        raise UserError(f"{name!r} cannot be modelled: {error}") from None
    stored = row["P_u_kN"]
    if result.P_u is None:
        inform(f"warning: this column gives no failure load, because {result.reason}.")
    elif not pd.isna(row.get("solver_version")) and abs(result.P_u / 1e3 / stored - 1) > 0.01:
        inform(
            f"warning: this analysis peaks at {result.P_u / 1e3:.4g} kN, but the stored load is {stored:.4g} kN, by "
            f"solver version {int(row['solver_version'])}. Shorter steps can lead a column into other buckles."
        )
    return AnalysedColumn(printable(name), job, result)


def _find_row(folder: Path, name: str) -> dict[str, Any]:
    """The row with this id. It is sought among the results, and then among the columns that gave no load."""
    if not folder.exists() and str(folder) in _BUNDLED:
        folder = bundled_dir() / folder
    specimens = read_path(folder).specimens
    found = specimens[specimens["id"] == name]
    if found.empty and (folder / FAILURES).is_file():
        failures = pd.read_csv(folder / FAILURES, dtype=str, keep_default_na=False)
        for failure in failures[failures["id"] == name].itertuples():
            if failure.failure in ("invalid", "rejected"):
                raise UserError(f"{name!r} cannot be modelled: {failure.reason}")
            specimens = read_path(folder / FAILURES).specimens
            found = specimens[specimens["id"] == name]
    if found.empty:
        ids = list(specimens["id"].astype(str))
        hint = did_you_mean(name, ids, otherwise=f"its first ids are {', '.join(map(repr, ids[:3]))}")
        raise UserError(f"{folder} has no column with the id {name!r}: {hint}")
    if len(found) > 1:
        raise UserError(f"{len(found)} data sets in {folder} have the id {name!r}. Name the folder of one.")
    return found.to_dict("records")[0]
