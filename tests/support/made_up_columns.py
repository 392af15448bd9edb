"""Made-up columns and tables for the tests of the methods. The elastic loads are drawn at random, not solved."""

import numpy as np
import pandas as pd

from dsmcore.methods.arrays import ColumnArrays
from dsmcore.methods.curves import distortional_curve, global_curve, local_curve
from pipelines.ingest.datasets.discovery import discover
from pipelines.ingest.reader import ingest
from pipelines.settings import Settings
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.features import SolvedSpecimens

MEMBER = {"L": 2000, "ends": "fixed", "K_major": 0.5, "K_minor": 0.5, "K_twist": 0.5, "fy": 345, "E": 203e3, "nu": 0.3}
CHANNEL = {"section": "lipped_c", "H": 200, "B": 75, "D": 20, "t": 2, "R": 4, "A": 750, "I1": 4.6e6, "I2": 5.6e5}
LOADS = {"Py": 250e3, "Pcrl": 150e3, "Pcrd": 200e3, "Pcre": 500e3, "Pcrd_raised": 200e3, "Pcr_torsional": 600e3}
HOLES = {"hole_shape": "rectangular", "hole_location": "web", "hole_width": 80, "hole_length": 120, "hole_spacing": 400}


def channel(**changes):
    modes = {"Lcrl": 150, "Lcrd": 600, "global_mode": "flexural_torsional"}
    return ColumnArrays(**(MEMBER | CHANNEL | LOADS | modes | changes))


def holed_channel(**changes):
    loads = {"Pyn": 200e3, "Pcrl_h": 140e3, "Pcrd_h": 180e3, "Pcre_h": 450e3, "hole_count": 5}
    return channel(**(HOLES | loads | changes))


def tables(n, *, sections=40, section="lipped_c", perforated=0.7, dataset="made_up", seed=0):
    """`specimens` and `buckling` for n columns of so many cross-sections, each cross-section a group."""
    rng = np.random.default_rng(seed)
    group = np.arange(n) % sections
    H, B, D, t = (rng.uniform(*bounds, sections)[group] for bounds in ((100, 250), (50, 90), (12, 24), (1.2, 3)))
    holed = rng.random(n) < perforated
    width = np.where(holed, rng.uniform(0.2, 0.7, n) * (H - 4 * t), np.nan)
    length = width * rng.uniform(1, 2, n)
    A = t * (H + 2 * B + 2 * D)
    Py = 0.35 * A
    key = {"dataset": dataset, "id": [f"{section}{k}" for k in range(n)]}
    specimens = pd.DataFrame(
        {
            **key,
            "section": section,
            "dimensions": "outer",
            **{"H_mm": H, "B_mm": B, "D_mm": D, "t_mm": t, "R_mm": 2 * t, "L_mm": 3000.0},
            **{"ends": "fixed", "fy_MPa": 350.0, "E_MPa": 203e3, "nu": 0.3, "perforated": holed},
            "hole_shape": np.where(holed, "rectangular", None),
            "hole_location": np.where(holed, "web", None),
            **{"hole_width_mm": width, "hole_length_mm": length},
            "hole_spacing_mm": length + width * rng.uniform(1, 7, n),
            "mode": None,
            "group": [f"{section} {k:03}" for k in group],
        }
    )
    if section == "stiffened_c":
        specimens = specimens.assign(stiffener_width_mm=20.0, stiffener_depth_mm=10.0)
    buckling = pd.DataFrame({**key, "A_mm2": A, "Py_kN": Py, "Pyn_kN": Py - 0.35 * t * np.nan_to_num(width)})
    for mode in "lde":
        buckling[f"Pcr{mode}_kN"] = Py / rng.uniform(0.3, 2.2, n) ** 2
        buckling[f"Pcr{mode}_h_kN"] = buckling[f"Pcr{mode}_kN"] * np.where(holed, rng.uniform(0.8, 1, n), 1)
    Pne = global_curve(Py, buckling["Pcre_h_kN"])
    weaker = np.minimum(local_curve(Pne, buckling["Pcrl_kN"]), distortional_curve(Py, buckling["Pcrd_kN"]))
    specimens["P_u_kN"] = weaker * rng.uniform(0.8, 1.1, n)
    return specimens, buckling.assign(
        Pcrd_raised_kN=buckling["Pcrd_kN"],
        Pcr_torsional_kN=1.2 * buckling["Pcre_kN"],
        **{"I1_mm4": A * H**2 / 7, "I2_mm4": A * B**2 / 7, "Lcrl_mm": 0.8 * H, "Lcrd_mm": 4 * H},
        global_mode="flexural_torsional",
        distortional_rule="minimum",
    )


def from_rows(folder, rows, **settings):
    """These rows read as a user's file and really solved, with the table `datasets`."""
    pd.DataFrame([{"id": f"M{k}"} | row for k, row in enumerate(rows)]).to_csv(folder / "made_up.csv", index=False)
    read, settings = ingest(discover(folder / "made_up.csv")), Settings(**settings)
    assert len(read.specimens) == len(rows), list(read.rejects["reason"])
    loads = elastic_loads(read.specimens, distortional_load=settings.distortional_load, cache_dir=folder / "cache")
    return SolvedSpecimens(read.specimens, loads, settings), read.datasets


def joined(*pairs):
    return tuple(pd.concat(frames, ignore_index=True) for frames in zip(*pairs, strict=True))
