"""Our elastic loads over the published ones, for the bundled data sets, with every group of disagreements.

python benchmarks/buckling_published.py
"""

import pandas as pd

from pipelines.ingest.datasets import discover
from pipelines.ingest.reader import ingest
from pipelines.stages.buckling import elastic_loads

KN_PER_KIP = 4.4482216152605


def show(title, ratio, tolerance, by):
    ratio = ratio.dropna()
    off = ratio[(ratio - 1).abs() > tolerance]
    print(f"\n{title}: {len(ratio) - len(off)} of {len(ratio)} within {tolerance:.0%}", end="")
    print(f" (median {ratio.median():.3f}, {ratio.min():.3f} to {ratio.max():.3f})")
    if len(off):
        print(off.groupby(by, observed=True).agg(["count", "min", "max"]).round(2).to_string())


def main():
    specimens = ingest(discover(None, [])).specimens
    specimens = specimens[specimens.dataset != "perforated_fe"]
    rows = pd.merge(specimens, elastic_loads(specimens), on=["dataset", "id"])

    c = rows[rows.dataset == "landesmann_camotim"].drop_duplicates(["pub_column", "ends"])
    show("Landesmann and Camotim, member load", c.Pcrd_member_kN / c.pub_Pcrd_kN, 0.06, [c.pub_column, c.ends])
    c = rows[rows.dataset == "dinis_camotim_martins"].dropna(subset="pub_fcr_MPa").drop_duplicates("pub_column")
    show("Dinis et al., global stress", 1000 * c.Pcre_kN / c.A_mm2 / c.pub_fcr_MPa, 0.05, c.pub_column)
    print(f"  the same global mode in {(c.global_mode == c.pub_global_mode).sum()}")
    c = rows[rows.dataset == "juing"]
    show("Juing, first minimum", c.Pcrl_kN / c.Py_kN / c.pub_first_minimum_Pcr_over_Py, 0.02, c.id)
    for section, c in rows[(rows.dataset == "ganesan_moen") & ~rows.perforated].groupby("section"):
        for ours, theirs in (("Pcrl", "Pcrl"), ("Pcrd_raised", "Pcrd"), ("Pcre", "Pcre")):
            ratio = c[f"{ours}_kN"] / KN_PER_KIP / c[f"pub_{theirs}_kip"]
            if ratio.notna().any():
                show(f"RP10-5, unperforated {section}, {theirs}", ratio, 0.05, c.source)


if __name__ == "__main__":
    main()
