"""Landesmann and Camotim: their curves and statistics on their own elastic loads, and those loads."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dsmcore.methods.catalogue.landesmann import curve_1, curve_2
from dsmcore.methods.curves import distortional_curve, global_curve, local_curve
from pipelines.bundled import printed
from pipelines.published.check import Check, each

PAPER = "Landesmann and Camotim"
NEEDS = (
    "pub_column",
    "pub_Py_kN",
    "pub_Pcrd_kN",
    "pub_Pcrl_over_Pcrd",
    "pub_Pcre_over_Pcrd",
    "pub_Pne_kN",
    "pub_Pnd_kN",
    "pub_Pnle_kN",
)
TOLERANCE = 0.01

_CURVES = {"codified": distortional_curve, "eq_4": curve_1, "eq_5": curve_2}


def checks(results: pd.DataFrame) -> list[Check]:
    return [*_statistics(results), *_strengths(results), *_elastic(results.drop_duplicates(["pub_column", "ends"]))]


def _statistics(results: pd.DataFrame) -> Iterator[Check]:
    Py = results["pub_Py_kN"].to_numpy()
    Pcrd = results["pub_Pcrd_kN"].to_numpy()
    slender_rack = (results["section"] == "rack") & (np.sqrt(Py / Pcrd) > 2)
    note = "Predicted over computed load, as the paper has it: the distortional curve alone, on the paper's own loads."
    for cell in printed("landesmann_camotim_statistics").to_dict("records"):
        chosen = (results["ends"] == cell["ends"]) & ~(slender_rack & cell["without_slender_racks"])
        x = (_CURVES[cell["curve"]](Py, Pcrd) / results["P_u_kN"])[chosen]
        row = f"{cell['curve']}, {cell['ends']}"
        if cell["without_slender_racks"]:
            row += ", without slender racks"
        for name, value in {"mean": x.mean(), "SD": x.std(), "max": x.max(), "min": x.min()}.items():
            yield f"{PAPER} Section 5", f"{row}: {name}", cell[name], value, TOLERANCE, note


def _strengths(results: pd.DataFrame) -> Iterator[Check]:
    reference, ids = f"{PAPER} Tables A1-A4", results["id"]
    Py, Pcrd = results["pub_Py_kN"], results["pub_Pcrd_kN"]
    yield from each(reference, ids, "Py_kN", Py, results["Py_kN"], share=0.01, note="Our area times fy.")
    Pne = global_curve(Py, Pcrd * results["pub_Pcre_over_Pcrd"])
    Pnle = local_curve(Pne, Pcrd * results["pub_Pcrl_over_Pcrd"])
    for name, ours in {"Pne_kN": Pne, "Pnle_kN": Pnle, "Pnd_kN": distortional_curve(Py, Pcrd)}.items():
        yield from each(
            reference, ids, name, results[f"pub_{name}"], ours, share=0.01, note="On the paper's own elastic loads."
        )


def _elastic(columns: pd.DataFrame) -> list[Check]:
    """Check the printed distortional loads against ours."""
    names = columns["pub_column"] + "_" + columns["ends"]
    note = "Our member load, whichever load the run's methods take."
    return each(
        f"{PAPER} Tables A1-A4",
        names,
        "Pcrd_kN",
        columns["pub_Pcrd_kN"],
        columns["Pcrd_member_kN"],
        share=0.06,
        note=note,
    )
