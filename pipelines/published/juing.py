"""Juing (2008): universal columns by the DSM, BS 5950 and EN 1993-1-1."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dsmcore.buckling.signature import signature_curve
from dsmcore.methods.arrays import ColumnArrays
from dsmcore.methods.catalogue.rolled import ROBERTSON, design_strength, en1993_1_1, strut_strength
from dsmcore.methods.curves import global_curve
from dsmcore.sections.mesh import mesh
from dsmcore.sections.templates import outline
from pipelines.columns import shape_of
from pipelines.published.check import Check, each

TABLES, APPENDIX = "Juing Tables 4.1-4.4", "Juing Appendices"
NEEDS = (
    "pub_column",
    "pub_centreline_area_mm2",
    "pub_first_minimum_Pcr_over_Py",
    "pub_Pcre_over_Py",
    "pub_dsm_kN",
    "pub_bs5950_kN",
    "pub_ec3_kN",
)
SHARE = 0.015


def checks(columns: pd.DataFrame) -> list[Check]:
    return [*_strengths(columns), *_elastic(columns)]


def _strengths(columns: pd.DataFrame) -> Iterator[Check]:
    lengths = {name: columns[f"{name}_mm"] for name in ("H", "B", "t", "t_web", "L")}
    c = ColumnArrays(**lengths, fy=columns["fy_MPa"], K_major=1.0, K_minor=1.0)
    ids = columns["id"]
    ours = en1993_1_1(c)["global"] / 1000
    yield from each(TABLES, ids, "ec3_kN", columns["pub_ec3_kN"], ours, share=SHARE, note="Without root fillets.")
    a = np.where(c.t_web > 40, ROBERTSON["d"], ROBERTSON["c"])
    ours = strut_strength(c, design_strength(c.fy, c.t_web), a, a) / 1000
    notes = np.where(
        c.t_web > 40,
        "No independent check: strut curve d is inferred from this figure. The thesis names curve c only.",
        "With the thesis's choices: py by the web's thickness, and strut curve c.",
    )
    yield from each(TABLES, ids, "bs5950_kN", columns["pub_bs5950_kN"], ours, share=SHARE, note=notes)
    Py = columns["pub_centreline_area_mm2"] * columns["fy_MPa"] / 1000
    known = columns["pub_Pcre_over_Py"].notna()
    Pcre = Py * columns["pub_Pcre_over_Py"].fillna(columns["Pcre_kN"] / columns["Py_kN"])
    ours = pd.Series(global_curve(Py, Pcre), index=columns.index)
    for rows, whose in ((known, "the thesis's own global load"), (~known, "our global load, as the thesis's is lost")):
        note = f"The global curve, which governs, on {whose}."
        yield from each(TABLES, ids[rows], "dsm_kN", columns["pub_dsm_kN"][rows], ours[rows], share=SHARE, note=note)


def _elastic(columns: pd.DataFrame) -> Iterator[Check]:
    """Check the printed areas and elastic loads against ours."""
    sections = columns.groupby("pub_column", sort=False).first()
    yield from each(
        APPENDIX, sections.index, "area_mm2", sections["pub_centreline_area_mm2"], sections["A_mm2"], share=0.001
    )
    ours = np.fmin(sections["Pcrl_kN"], sections["Pcrd_signature_kN"]) / sections["Py_kN"]
    yield from each(
        APPENDIX, sections.index, "first minimum Pcr/Py", sections["pub_first_minimum_Pcr_over_Py"], ours, share=0.02
    )
    note = "Our signature curve at a half-wavelength of L, as the thesis reads it."
    theirs = columns["pub_Pcre_over_Py"]
    yield from each(
        APPENDIX,
        columns["id"],
        "Pcre/Py",
        theirs,
        _signature_ratio_at_length(columns),
        share=SHARE,
        plus=0.005,
        note=note,
    )


def _signature_ratio_at_length(columns: pd.DataFrame) -> pd.Series:
    """Pcr/Py of each column on its signature curve, at a half-wavelength of its length."""
    ratio = pd.Series(np.nan, index=columns.index)
    for _, rows in columns[columns["has_geometry"]].groupby("pub_column"):
        first = rows.iloc[0]
        section = mesh(outline(shape_of(first.to_dict()))).section
        stress = signature_curve(section, rows["L_mm"].to_numpy(), E=first["E_MPa"], nu=first["nu"])
        ratio[rows.index] = stress / rows["fy_MPa"].to_numpy()
    return ratio
