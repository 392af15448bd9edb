"""The mean ratio of each test programme or cross-section."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from dsmcore.calibration.jackknife import CONFIDENCE
from pipelines.schema.comparisons import MOST_GROUPS
from pipelines.stages.common.tables import words
from pipelines.stages.phi.populations import ANGLES
from pipelines.stages.phi.samples import Sample


def group_means(sample: Sample) -> pd.DataFrame:
    """Rows of `group_means`."""
    names, group, size = np.unique(words(sample.rows, "group"), return_inverse=True, return_counts=True)
    listed = np.isin(np.arange(names.size), np.argsort(-size, kind="stable")[:MOST_GROUPS])
    no_angle = ~sample.rows["section"].isin(ANGLES).to_numpy()
    parts = []
    for m, ratio in enumerate(sample.ratio):
        has = ~np.isnan(ratio)
        rows = np.flatnonzero(has & no_angle if (has & no_angle).any() else has)
        g, x = group[rows], ratio[rows]
        n = np.bincount(g, minlength=names.size)
        mean = np.bincount(g, x, names.size) / np.maximum(n, 1)
        squares = np.bincount(g, (x - mean[g]) ** 2, names.size)
        kept = np.flatnonzero(listed & (n > 0))
        parts.append((np.full(kept.size, m), kept, n[kept], mean[kept], squares[kept]))
    method, kept, n, mean, squares = map(np.concatenate, zip(*parts, strict=True))
    freedom = np.where(n > 1, n - 1, np.nan)
    distinct, where = np.unique(freedom, return_inverse=True)
    half = stdtrit(distinct, (1 + CONFIDENCE) / 2)[where] * np.sqrt(squares / freedom / n)
    labels = {
        "method": pd.Categorical.from_codes(method, sample.methods),
        "group": pd.Categorical.from_codes(kept, names),
    }
    return pd.DataFrame(labels | {"n": n, "Pm": mean, "Pm_low": mean - half, "Pm_high": mean + half})
