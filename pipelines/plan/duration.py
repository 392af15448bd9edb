"""About how long the collapse analyses of a plan will take."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dsmcore.collapse.grid import build_grid
from dsmcore.collapse.imperfections import require_small
from dsmcore.sections.section import SectionError
from pipelines.simulate.jobs import job_of

# The CPU time of perforated_study's analyses over their number of elements, on one core of a 2020s server.
SECONDS_PER_ELEMENT = 1.9e-4
_MESHED = 40


@dataclass(frozen=True)
class Duration:
    """The CPU time in seconds, and the reason for each column that `dsmcal simulate` would refuse."""

    seconds: float
    refused: pd.Series


def estimate(specimens: pd.DataFrame) -> Duration:
    """Estimate the time of all the analyses, from the meshes of a seeded sample of the columns."""
    jobs, refused = [], []
    for row in specimens.to_dict("records"):
        try:
            job = job_of(row)
            require_small(job.imperfections, job.column)
            jobs.append(job)
        except SectionError as error:
            refused.append(str(error))
    elements = []
    for k in np.random.default_rng(0).permutation(len(jobs))[:_MESHED]:
        try:
            elements.append(len(build_grid(jobs[k].column, half=False, refinement=jobs[k].refinement).quads))
        except SectionError:
            elements.append(0)  # the analysis will stop at the same point, at once
    mean_elements = float(np.mean(elements)) if elements else 0.0
    return Duration(SECONDS_PER_ELEMENT * len(jobs) * mean_elements, pd.Series(refused, dtype="str"))


def in_words(seconds: float) -> str:
    """A duration in words, to two figures at most, since the estimate can be out by a factor of three."""
    if seconds < 90:
        return "about a minute" if seconds > 40 else "under a minute"
    if seconds < 90 * 60:
        return f"about {seconds / 60:.0f} minutes"
    hours = float(f"{seconds / 3600:.2g}")
    return f"about {hours:,g} hours"
