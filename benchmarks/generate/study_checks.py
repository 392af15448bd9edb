"""Checks on the whole design of `perforated_study` that need no failure load. It rewrites their part of its README.

    python -m benchmarks.generate.study_checks [--out FOLDER] [--cache FOLDER]

R949's figures are printed in its Section 2.1.1 and Table 115, or follow from its tables of Pm.
"""

from __future__ import annotations

import argparse
import itertools
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from dsmcore.methods.curves import global_curve
from pipelines.bundled import bundled_dir
from pipelines.ingest.reader import read_path
from pipelines.settings import Settings
from pipelines.simulate.study.cells import to_csv
from pipelines.simulate.study.description import rewrite, table
from pipelines.simulate.study.design import Design
from pipelines.simulate.study.parents import same_model
from pipelines.simulate.study.quotas import FAMILIES, family_of, section_of
from pipelines.simulate.study.store import Store
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.predictions import predict

MARKS = "<!-- checks: benchmarks/generate/study_checks.py rewrites this part -->\n", "\n<!-- end of checks -->"

# Pm of method 8 over that of method 1 in the cells G and LD, and the share s that they imply.
AREA = {
    "C": ("1.281", "1.262", "0.42"),
    "Z": ("1.272", "1.318", "0.41"),
    "H": ("1.105", "1.175", "0.19 to 0.29"),
    "R": ("1.084", "1.074", "0.15"),
    "SC": ("1.080", "1.098", "0.15 to 0.18"),
}
PRINTED = {
    ("C65",): ("1.81", "2.05"),
    ("C55", "C56", "C57", "C59", "C60", "C63"): ("", "1.84 or more below λl"),
    ("Z34", "Z35", "Z69", "Z70"): ("4.14", "less than 1 below λl"),
    ("Z6", "Z11", "Z59", "Z60"): ("above 3", "below λl"),
    ("H1",): ("2.96", "2.73"),
    ("H21",): ("3.53", "3.00"),
    ("SC4", "SC5", "SC10"): ("0.92 to 2.10", "1.71 to 3.26"),
    ("SC10",): ("1.78", "3.26"),
    ("SC7",): ("3.18", "3.01"),
    ("SC9",): ("4.67", "4.06"),
}


def solved(design: Design, cache: Path | None) -> pd.DataFrame:
    """Every row of the design as a run would read it, with its elastic loads and the strengths of four methods."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "design.csv").write_text(to_csv(map(design.inputs, design.rows())), encoding="utf-8")
        read = read_path(path)
    assert read.rejects.empty, read.rejects
    buckling = elastic_loads(read.specimens, cache_dir=cache)
    columns = SolvedSpecimens(read.specimens, buckling, Settings())
    strengths = predict(columns, ["yr01", "yr02", "yr03", "yr08"]).astype({"id": str, "method": str})
    rows = read.specimens.merge(buckling.drop(columns="dataset"), on="id", validate="1:1")
    return rows.join(strengths.pivot(index="id", columns="method", values="Pn_kN"), on="id").assign(
        family=rows["id"].map(family_of),
        HLF=columns.arrays.HLF,
        HSF=columns.arrays.HSF,
        Pne_kN=global_curve(rows["Py_kN"].to_numpy(), rows["Pcre_kN"].fillna(np.inf).to_numpy()),
        lone=rows["L_mm"] < 2 * rows["hole_spacing_mm"],
    )


def area_removed(rows: pd.DataFrame) -> str:
    lines = []
    for family, name in FAMILIES.items():
        own = rows[rows["family"] == family]
        ratio = own["yr01"] / own["yr08"]
        s = ((1 - own["Pyn_kN"] / own["Py_kN"]) / own["HWF_nominal"]).mean()
        in_G = ratio[(own["series"] == "long") & np.isclose(own["yr01"], own["Pne_kN"])].mean()
        ours = f"{in_G:.3f}", f"{ratio[own['series'] == 'distortional'].mean():.3f}", f"{s:.2f}"
        lines.append([name, *(f"{a} ({b})" for a, b in zip(ours, AREA[family], strict=True))])
    return (
        "**Area removed.** Method 8 is method 1 on the net area, so the mean of Pn1/Pn8 stands for R949's Pm8/Pm1. "
        "s is the share of the area that a hole of HWF 1 would remove. R949's figures, in brackets, are of its cells G "
        "and LD.\n\n" + table(["family", "long, where Pne governs", "distortional series", "s"], lines)
    )


def equal_methods(rows: pd.DataFrame) -> str:
    lines = []
    for method, series in (("yr02", "stub"), ("yr02", "distortional"), ("yr03", "stub")):
        own = rows[rows["series"] == series]
        ratio = own[method] / own["yr01"]
        figures = f"{np.isclose(ratio, 1, rtol=1e-9).mean():.1%}", f"{ratio.mean():.3f}", f"{ratio.min():.3f}"
        lines.append([f"method {method[-1]}", series, *figures])
    return (
        "**Methods that agree.** In R949's short columns method 2 equals method 1, so they had no global reduction. In "
        "its stubs, zeds apart, method 3 does too, so they had no distortional reduction. Our stubs are not braced, "
        "and take the distortional load of a fixed member. So where methods differ on them, R949's L cells are no "
        "guide.\n\n" + table(["Pn over that of method 1", "series", "rows where it is 1", "mean", "least"], lines)
    )


def hole_sums(rows: pd.DataFrame) -> str:
    holed = rows[rows["perforated"] & (rows["series"] != "stub")]
    lines = []
    for name, own, a, b, printed in (
        ("all but stiffened channels", holed[holed["family"] != "SC"], -0.0246, 0.00532, "-0.027 to -0.031"),
        ("stiffened channels", holed[holed["family"] == "SC"], -0.0211, 0.00896, "-0.010 to -0.013"),
    ):
        HLF = own["HLF"].mean()
        HSF = own["HSF"].mean()
        lines.append([name, f"{HLF:.2f}", f"{HSF:.2f}", f"{a}·HLF + {b}·HSF", f"{a * HLF + b * HSF:.4f}", printed])
    return (
        "**Length and spacing of holes.** R949's methods 18 and 19 imply these sums for its cells that kept all their "
        "patterns. Ours are of the perforated rows, stubs aside.\n\n"
        + table(["columns", "mean HLF", "mean HSF", "sum", "ours", "R949"], lines)
    )


def named_sections(rows: pd.DataFrame) -> str:
    stubs = rows[rows["id"].str.fullmatch(r"\w+-l1")]
    stubs = stubs.set_index(stubs["id"].map(section_of))
    slenderness = [np.sqrt(stubs["Py_kN"] / stubs[load]) for load in ("Pcrl_kN", "Pcrd_signature_kN")]
    lines = []
    for names, printed in PRINTED.items():
        ours = [", ".join(f"{values[name]:.2f}" for name in names) for values in slenderness]
        lines.append([", ".join(names), ours[0], printed[0], ours[1], printed[1]])
    return (
        "**Named sections.** Slendernesses on Py, from the signature curve. The printed ratios of H1 and H21 leave "
        "nothing to adjust.\n\n" + table(["sections", "λl", "R949", "λd", "R949"], lines)
    )


def mirror_images(design: Design) -> str:
    alike = defaultdict(list)
    for name, parent in design.parents.items():
        alike[section_of(name), parent["L_mm"], parent["fy_MPa"], parent["ends"]].append(parent)
    pairs = [pair for group in alike.values() for pair in itertools.combinations(group, 2)]
    return (
        f"**Mirror images.** {len(pairs):,} pairs of parents differ only in the signs of their imperfections. "
        f"{sum(same_model(*pair) for pair in pairs):,} of them are one model, as they stand, mirrored or turned."
    )


def remarks(rows: pd.DataFrame) -> str:
    def some(mask: pd.Series) -> str:
        return f"{mask.sum():,} rows ({mask.mean():.1%})"

    long = rows["series"] == "long"
    short = long & (rows["L_mm"] < rows["Lcrd_mm"])
    unsolved = rows["Pcrd_kN"].notna() & rows["Pcrd_h_kN"].isna()
    racks = rows[(rows["family"] == "R") & rows["perforated"]].assign(name=rows["id"].map(section_of))
    holes = ["name", "fy_MPa", "hole_width_mm", "hole_length_mm"]
    stubs, longer = racks[racks["series"] == "stub"], racks[racks["series"] != "stub"]
    met = longer.merge(stubs[[*holes, "hole_spacing_mm", "lone"]], on=holes, suffixes=("", "_stub"))
    gap = met["hole_spacing_mm"] - met["hole_spacing_mm_stub"]
    found = met.loc[(gap == 0) | (met["lone_stub"] & (gap > 0)), "id"].nunique()
    return "\n".join(
        [
            "### Rows that need a word\n",
            f"- {some(rows['lone'])} have a lone hole. Their HSF is a convention: the methods take L less the hole's "
            "length as its clear spacing, whatever the id says.",
            f"- {some(rows['hole_length_mm'] >= rows['Lcrd_mm'])} have a hole as long as Lcrd or longer. "
            f"{unsolved.sum():,} rows have no `Pcrd_h_kN`, and no strength by the methods that need it.",
            f"- {some(short)} of the long series, of {rows.loc[short, 'id'].map(section_of).nunique()} sections, are "
            "shorter than Lcrd.",
            f"- {some(rows['HLF'].round(3).isin([1.5, 3]))} have an HLF of 1.5 or 3, as the other patterns ran out.",
            f"- {some(rows['H_mm'] > 200 * rows['t_mm'])} have H/t above 200, where few columns have been tested.",
            f"- {found:,} of the {len(longer):,} perforated racks of the two longer series have a stub of the same "
            "section, steel and holes.",
        ]
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--out", type=Path, default=bundled_dir() / "perforated_study", help="the study's folder")
    parser.add_argument("--cache", type=Path, help="a folder to keep the elastic loads in")
    options = parser.parse_args()
    store = Store(options.out)
    design = Design(store.parents)
    rows = solved(design, options.cache)
    parts = [check(rows) for check in (area_removed, equal_methods, hole_sums, named_sections)]
    print(text := "\n\n".join([*parts, mirror_images(design), remarks(rows)]))
    with store.lock:
        rewrite(options.out / "README.md", MARKS, text)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
