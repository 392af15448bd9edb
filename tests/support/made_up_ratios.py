"""Made-up columns, with made-up elastic loads, for the tests and benchmarks of the statistics alone."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens, features
from pipelines.stages.predictions import predict

SECTIONS = ["lipped_c", "lipped_z", "hat"]


class Tables(NamedTuple):
    specimens: pd.DataFrame
    buckling: pd.DataFrame
    features: pd.DataFrame
    predictions: pd.DataFrame


def columns(name, rows, *, kind=None, groups=8, seed=0, sections=SECTIONS):
    """A data set's specimens, each with its elastic loads."""
    rng = np.random.default_rng(seed)
    group, holes = rng.integers(groups, size=rows), rng.random(rows) < 0.5
    section = np.array(sections)[group % len(sections) if groups > len(sections) else rng.integers(3, size=rows)]
    width = np.where(holes, rng.choice([20.0, 50.0, 70.0], rows), np.nan)
    Py = rng.uniform(100, 200, rows)
    loads = {mode: Py * rng.lognormal(0.3, 0.9, rows) for mode in ("Pcrl", "Pcrd", "Pcre")}
    return pd.DataFrame(
        {
            "dataset": name,
            "id": [f"c{i}" for i in range(rows)],
            "kind": pd.array([kind] * rows, dtype="str"),
            "group": [f"{name} {g}" for g in group],
            "section": section,
            "mode": pd.array(rng.choice(["L", "LG", "G", "D", "LD", "DG", "LDG", None], rows), dtype="str"),
            "ends": rng.choice(["fixed", "pinned"], rows),
            **{"H_mm": 100.0, "B_mm": 60.0, "D_mm": 12.0, "t_mm": 2.0, "L_mm": 1000.0, "fy_MPa": 350.0},
            "perforated": holes,
            "hole_shape": np.where(holes, "circular", None),
            "hole_width_mm": width,
            "hole_length_mm": width,
            "has_geometry": True,
            "P_u_kN": np.minimum(0.7 * Py, loads["Pcre"]) * rng.lognormal(0, 0.1, rows),
            **{"A_mm2": Py / 0.35, "I1_mm4": 8e5, "I2_mm4": 2e5, "Lcrl_mm": 80.0, "Lcrd_mm": 400.0},
            "Py_kN": Py,
            "Pyn_kN": Py * (1 - np.nan_to_num(width) / 240),
            **{f"{mode}_kN": load for mode, load in loads.items()},
            **{f"{mode}_h_kN": load * np.where(holes, 0.9, 1) for mode, load in loads.items()},
            "Pcrd_raised_kN": loads["Pcrd"],
            "Pcr_torsional_kN": loads["Pcre"],
            "global_mode": rng.choice(["flexural", "flexural_torsional"], rows),
        }
    )


def tables(*data_sets, methods=None):
    specimens = pd.concat(data_sets, ignore_index=True)
    buckling = specimens[specimens["has_geometry"]].reset_index(drop=True)
    return Tables(
        specimens,
        buckling,
        features(SolvedSpecimens(specimens, buckling, Settings())),
        predict(SolvedSpecimens(specimens, buckling, Settings()), methods),
    )


def with_copy(made, method, name, factor=1.0):
    """The same tables, and a method that is another's ratios times a factor."""
    copy = made.predictions[made.predictions["method"] == method]
    copy = copy.assign(method=name, ratio=copy["ratio"] * factor)
    return made._replace(predictions=pd.concat([made.predictions, copy], ignore_index=True))


def caveats(made, **texts):
    names = list(made.specimens["dataset"].unique())
    return pd.DataFrame({"dataset": names, "caveat": pd.array([texts.get(name) for name in names], dtype="str")})


def joined(made):
    """A row for each ratio, with all that is known of its column."""
    keys = ["dataset", "id"]
    rows = made.predictions.dropna(subset="ratio").astype(dict.fromkeys([*keys, "method", "limit_state"], "str"))
    return rows.merge(made.specimens, on=keys).merge(made.features, on=keys, how="left")


def one(table, **where):
    rows = table[np.logical_and.reduce([table[name] == value for name, value in where.items()])]
    assert len(rows) == 1, f"{len(rows)} rows where {where}"
    return rows.iloc[0]
