"""Dinis, Camotim and Martins: their curves and statistics on their own critical stresses, and those stresses."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from dsmcore.calibration.reliability import BASES, phi_first_order
from dsmcore.methods.catalogue.dinis import exponent, flexural_curve, flexural_torsional_curve, rack_exponent
from dsmcore.methods.curves import global_curve
from pipelines.bundled import printed
from pipelines.published.check import Check, each

PAPER = "Dinis et al."
NEEDS = (
    "pub_column",
    "pub_family",
    "pub_global_mode",
    "pub_fu_MPa",
    "pub_beta",
    "pub_lambda",
    "pub_fcr_MPa",
    "pub_fnG_MPa",
    "pub_fn_proposed_MPa",
)
BASIS = replace(BASES["aisi_lrfd"], least_Vp=0.0)
PHI_TOLERANCE = 0.006
TOLERANCE = 0.01
YIELD_STRESSES = (75, 150, 300, 450, 600)

_OWN = "The curve alone, on the paper's own critical stresses."


def checks(results: pd.DataFrame) -> list[Check]:
    # Each column is analysed at five yield stresses; a figure that one row has lost stands in its siblings.
    shared = ["pub_fcr_MPa", "pub_beta"]
    results = results.fillna(results.groupby("pub_column")[shared].transform("median"))
    columns = results.drop_duplicates("pub_column")
    return [*_statistics(results.assign(pub_fcr_MPa=_unrounded(results))), *_strengths(results), *_elastic(columns)]


def _unrounded(results: pd.DataFrame) -> pd.Series:
    """The middle of the range that a column's printed fcr (±0.5 MPa, up to 4 %) and its five printed λ leave for it."""
    fy = results["fy_MPa"]
    fcr = results["pub_fcr_MPa"]
    slenderness = results["pub_lambda"]
    low = np.fmax(fcr - 0.5, fy / (slenderness + 0.005) ** 2)
    high = np.fmin(fcr + 0.5, fy / (slenderness - 0.005) ** 2)
    greatest_low = low.groupby(results["pub_column"]).transform("max")
    least_high = high.groupby(results["pub_column"]).transform("min")
    return (greatest_low + least_high) / 2


def _curves(results: pd.DataFrame, step: float = 0.0) -> dict[str, np.ndarray]:
    """The strength in MPa by each of the paper's curves, at its critical stresses plus `step` MPa."""
    fy = results["fy_MPa"].to_numpy()
    beta = results["pub_beta"].to_numpy()
    fcr = results["pub_fcr_MPa"].to_numpy() + step
    return {
        "codified": global_curve(fy, fcr),
        "eq_8": flexural_torsional_curve(fy, fcr, exponent(beta)),
        "eq_9": flexural_torsional_curve(fy, fcr, rack_exponent(beta)),
        "eq_10": flexural_curve(fy, fcr),
    }


def _selected(rows: pd.DataFrame, cell: dict) -> np.ndarray:
    """Which rows a line of the printed statistics covers, by their mode, family and slenderness."""
    family = rows["pub_family"].to_numpy()
    chosen = rows["pub_global_mode"].to_numpy() == cell["mode"]
    if cell["family"] == "all_but_R":
        chosen &= family != "R"
    elif cell["family"] != "all":
        chosen &= family == cell["family"]
    if cell["slenderness"] != "all":
        side, limit = cell["slenderness"].split("_")
        stocky = np.sqrt(rows["fy_MPa"] / rows["pub_fcr_MPa"]).to_numpy() <= float(limit)
        chosen &= stocky if side == "le" else ~stocky
    return chosen


def _statistics(results: pd.DataFrame) -> Iterator[Check]:
    """Check the printed statistics of failure stress over strength, and their φ."""
    ratios = {name: results["pub_fu_MPa"].to_numpy() / strength for name, strength in _curves(results).items()}
    planned = pd.concat([results.drop_duplicates("pub_column").assign(fy_MPa=fy) for fy in YIELD_STRESSES])
    for cell in printed("dinis_camotim_martins_statistics").to_dict("records"):
        x = pd.Series(ratios[cell["curve"]][_selected(results, cell)])
        n = int(_selected(planned, cell).sum())
        Pm, SD = x.mean(), x.std()
        note = _OWN if n == len(x) else f"{_OWN} Our copy lacks {n - len(x)} of these {n} results."
        figures = {"Pm": Pm, "SD": SD, "Vp": SD / Pm, "max": x.max(), "min": x.min()}
        # Our value, the tolerance and the note of each figure.
        found: dict[str, tuple[float, float, str]] = {
            "n": (n, 0.0, "Counts the results that are torn from our copy too: their slenderness is known.")
        }
        for name, value in figures.items():
            scale = max(value, 1) if name in ("max", "min") else 1
            found[name] = (value, TOLERANCE * scale, note)
        found["phi"] = (float(phi_first_order(Pm, SD / Pm, len(x), BASIS)), PHI_TOLERANCE, note)
        row = f"{cell['curve']}, {cell['family']}"
        if cell["slenderness"] != "all":
            row += f", lambda_{cell['slenderness']}"
        for name, check in found.items():
            if pd.notna(cell[name]):
                yield f"{PAPER} {cell['where']}", f"{row}: {name}", cell[name], *check


def _strengths(results: pd.DataFrame) -> Iterator[Check]:
    """Check the printed strengths, to 1 % plus what a critical stress printed to 1 MPa leaves open."""

    def both(step: float) -> tuple[np.ndarray, np.ndarray]:
        curves = _curves(results, step)
        return curves["codified"], np.where(results["pub_global_mode"] == "flexural", curves["eq_10"], curves["eq_8"])

    for name, ours, higher in zip(("fnG_MPa", "fn_proposed_MPa"), both(0), both(0.5), strict=True):
        theirs = results[f"pub_{name}"]
        yield from each(
            f"{PAPER} Annexes", results["id"], name, theirs, ours, share=0.01, plus=abs(higher - ours), note=_OWN
        )


def _elastic(columns: pd.DataFrame) -> Iterator[Check]:
    """Check the printed critical stresses and β against ours."""
    reference, names = f"{PAPER} Annexes", columns["pub_column"]
    stress = 1000 * columns["Pcre_kN"] / columns["A_mm2"]
    notes = np.where(
        names.isin(["C7_L5", "C7_L6"]),
        "No independent check: the misprinted length was corrected with the help of this figure.",
        "Our classical global stress; the paper's comes from a member analysis.",
    )
    yield from each(reference, names, "fcr_MPa", columns["pub_fcr_MPa"], stress, share=0.05, note=notes)
    beta = columns["I1_mm4"] / columns["I2_mm4"]
    yield from each(reference, names, "beta", columns["pub_beta"], beta, share=0.02, note="Our I1/I2.")
