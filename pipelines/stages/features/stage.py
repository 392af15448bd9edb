"""The table `features`."""

import numpy as np
import pandas as pd

from dsmcore.methods.catalogue.aisi import s100_07_ewm
from dsmcore.methods.curves import global_curve, slenderness
from pipelines.schema.features import FEATURES
from pipelines.stages.features.solved import SolvedSpecimens


def features(columns: SolvedSpecimens) -> pd.DataFrame:
    """The table `features`: one row for each row of `buckling`."""
    c = columns.arrays
    λl = slenderness(global_curve(c.Py, c.Pcre), c.Pcrl)
    ewm = s100_07_ewm(c)
    values = {
        "lambda_l": λl,
        "lambda_d": np.where(np.isinf(c.Pcrd), np.nan, slenderness(c.Py, c.Pcrd)),
        "lambda_c": slenderness(c.Py, c.Pcre),
        "HWF": c.HWF,
        "HLF": c.HLF,
        "HSF": c.HSF,
        "fully_effective": pd.arrays.BooleanArray(λl <= 0.776, np.isnan(λl)),
        "Ae_over_A": np.where(np.isnan(s100_07_ewm.predict(c).Pn), np.nan, ewm["local"] / ewm["global"]),
        "Q": c.stub_factor,
    }
    for name in ("Py_strips", "Pcrd_strips", "Pcre_strips"):
        P = getattr(c, name)
        values[f"{name}_kN"] = np.where(np.isfinite(c.stub_factor * P), P / 1000, np.nan)
    return columns.buckling[["dataset", "id"]].reset_index(drop=True).assign(**values)[FEATURES.columns]
