"""Gradient boosting on a rule's own folds: how little scatter is left when the form is free."""

from __future__ import annotations

import numpy as np
import pandas as pd

# Imported here, so that its OpenMP threads are loaded before the scorecard limits them. On a busy machine they spin.
from sklearn.ensemble import HistGradientBoostingRegressor

from dsmcore.calibration.regression_folds import SEARCH
from dsmcore.methods.arrays import Array, ColumnArrays, Mask
from pipelines.stages.common.units import usual_strength
from pipelines.stages.fits.refit import Rows


def boosted_ratios(c: ColumnArrays, P_u: Array, usable: Mask, fold: Rows) -> Array:
    """P_u over a strength learnt from the `usable` columns of the other folds, as a factor on the plain DSM.

    A regression can afford more folds than a search. Its folds are then joined, so that no group is split.
    """
    X = _features(c)
    y = np.log(P_u / usual_strength(c))
    usable = usable & np.isfinite(y)
    fold = np.where(fold < 0, fold, fold % SEARCH.folds(int(usable.sum())))
    ratio = np.full(len(c), np.nan)
    for k in np.unique(fold):
        training, held_out = usable & (fold != k), fold == k
        if training.sum() < 2:
            continue
        known = ~np.isnan(X[training]).all(axis=0)
        is_large = training.sum() > 1000
        # Stopping early would choose the number of trees by rows of the very sections that they were grown on.
        model = HistGradientBoostingRegressor(
            max_iter=200 if is_large else 60,
            learning_rate=0.1 if is_large else 0.15,
            max_leaf_nodes=31 if is_large else 8,
            min_samples_leaf=int(np.clip(training.sum() // 40, 2, 20)),
            early_stopping=False,
            random_state=0,
        )
        model.fit(X[np.ix_(training, known)], y[training])
        ratio[held_out] = np.exp(y[held_out] - model.predict(X[np.ix_(held_out, known)]))
    return ratio


@np.errstate(all="ignore")
def _features(c: ColumnArrays) -> Array:
    """Only what a design rule may read, and without units. Trees take NaN for unknown."""
    usual = usual_strength(c)
    numbers = [
        *(c.Py / Pcr for Pcr in (c.Pcrl, c.Pcrd, c.Pcre, c.Pcr_torsional)),
        *(usual / P for P in (c.Py, c.Pyn, c.Pcrl, c.Pcrd, c.Pcre)),
        *(c.Pcrl / c.Pcrd, c.Pcrl / c.Pcre, c.Pcrd / c.Pcre),
        *(c.Pyn / c.Py, c.Pcrl_h / c.Pcrl, c.Pcrd_h / c.Pcrd, c.Pcre_h / c.Pcre),
        *(c.HWF, c.HLF, c.HSF, c.hole_length / c.hole_spacing),
        *(c.H / c.t, c.B / c.t, c.D / c.t, c.H / c.B, c.D / c.B, c.I1 / c.I2, c.L / c.Lcrd, c.fy / c.E),
    ]
    kinds = pd.get_dummies(pd.DataFrame({"section": c.section, "ends": c.ends, "mode": c.global_mode}))
    X = np.column_stack([*numbers, kinds.to_numpy(float)])
    return np.where(np.isfinite(X), X, np.nan)
