"""Our strengths, from our own elastic loads, beside the published ones: the tables of docs/reports/validation-
methods.md.

.venv/bin/python -m benchmarks.validation.methods
"""

import pandas as pd

from dsmcore.calibration.reliability import BASES, mean_and_cov, phi_of_ratios
from pipelines.bundled import bundled_dir
from pipelines.ingest.datasets.discovery import discover
from pipelines.ingest.reader import ingest
from pipelines.schema.fits import cross_validated, is_cross_validated
from pipelines.settings import Settings
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits import fit
from pipelines.stages.predictions import predict

SETTINGS = Settings()


def table(title, header, rows):
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(f'{cell:.3f}' if isinstance(cell, float) else str(cell) for cell in row)} |")


def with_column(specimens, predictions, column):
    """The specimens, and one more column for each method."""
    wide = predictions.astype({"id": "str", "method": "str"}).pivot(index="id", columns="method", values=column)
    return specimens.join(wide, on="id")


def agreement(ours, theirs):
    both = ours.notna() & theirs.notna()
    (Pm, Vp) = mean_and_cov(ours[both])
    (their_Pm, their_Vp) = mean_and_cov(theirs[both])
    return both.sum(), ((ours / theirs - 1).abs() <= 0.05).sum(), Pm, their_Pm, Vp, their_Vp


def rp10_5(tests, title):
    rows = with_column(tests, predict(SolvedSpecimens(tests, elastic_loads(tests), SETTINGS)), "ratio")
    groups = sorted(rows.groupby(["section", "perforated"]), key=lambda group: -len(group[1]))
    table(
        title,
        ["section", "method", "n", "within 5 %", "Pm", "published", "Vp", "published"],
        [
            (
                f"{section}, holes" if holes else section,
                name.upper(),
                *agreement(of[f"s100_07_{name}"], of[f"published_{name}"]),
            )
            for (section, holes), of in groups
            for name in ("dsm", "ewm")
        ],
    )
    return rows


def angles(rows):
    published = pd.read_csv(bundled_dir() / "reference" / "ganesan_moen_angles.csv").set_index("row")
    rows = rows.set_index("pub_row").reindex(published.index)
    pairs = {"s100_07_ewm": "pub_ratio_main_spec", "s100_07_ewm_l1000": "pub_ratio_main_spec_l1000"}
    table(
        "Plain angles against Table 8",
        ["method", "n", "within 5 %", "Pm", "published", "Vp", "published"],
        [(method, *agreement(rows[method], published[column])) for method, column in pairs.items()],
    )


def juing(columns):
    rows = with_column(columns, predict(SolvedSpecimens(columns, elastic_loads(columns), SETTINGS)), "Pn_kN")
    pairs = {"en1993_1_1": "pub_ec3_kN", "bs5950": "pub_bs5950_kN"}
    ratios = {method: (rows[method] / rows[column]).dropna() for method, column in pairs.items()}
    table(
        "Ours over Juing's",
        ["method", "n", "within 1.5 %", "least", "mean", "most"],
        [(id, len(r), ((r - 1).abs() <= 0.015).sum(), r.min(), r.mean(), r.max()) for id, r in ratios.items()],
    )


def further_rules(rows):
    def statistics(ratio):
        ratio = ratio.dropna()
        return len(ratio), *mean_and_cov(ratio), phi_of_ratios(ratio, BASES["aisi_lrfd"])

    lipped = rows[~rows["perforated"] & rows["section"].isin(["lipped_c", "lipped_z", "hat"])]
    plain = rows[rows["dinis_angles"].notna()]
    together = rows["dinis_angles"].fillna(rows["s100_16_dsm"])
    both = "s100_16_dsm, and dinis_angles for plain angles"
    table(
        "Further rules on RP10-5's tests, basis aisi_lrfd",
        ["tests", "method", "n", "Pm", "Vp", "φ"],
        [
            *(
                ("lipped channels, lipped zeds and hats without holes", id, *statistics(lipped[id]))
                for id in ("s100_16_dsm", "nld", "ndl", "mndl", "matsubara", "en1993_1_3")
            ),
            *(("plain angles", id, *statistics(plain[id])) for id in ("s100_16_dsm", "dinis_angles")),
            ("all", "s100_16_dsm", *statistics(rows["s100_16_dsm"])),
            ("all", both, *statistics(together)),
            ("all but lipped angles", both, *statistics(together[rows["section"] != "lipped_angle"])),
        ],
    )


def fits(specimens, title):
    fitted = fit(SolvedSpecimens(specimens, elastic_loads(specimens), SETTINGS))
    ratios = {key: of.dropna() for key, of in fitted.predictions.groupby(["dataset", "method"])["ratio"]}
    rows = fitted.predictions
    beyond = (rows["ratio"].notna() & ~rows["in_scope"]).groupby([rows["dataset"], rows["method"]]).sum()
    families = fitted.fits.groupby(["dataset", "method"])[["family_Vp", "family_phi"]].first()

    def statistics(ratio):
        return mean_and_cov(ratio)[1], phi_of_ratios(ratio, BASES["aisi_lrfd"])

    table(
        title,
        ["data set", "method", "n", "Vp", "φ", "n (cv)", "Vp (cv)", "φ (cv)", "extrapolated", "Vp (fam)", "φ (fam)"],
        [
            (
                dataset,
                method,
                len(ratio),
                *statistics(ratio),
                len(ratios[dataset, cross_validated(method)]),
                *statistics(ratios[dataset, cross_validated(method)]),
                beyond[dataset, cross_validated(method)],
                *families.loc[dataset, method],
            )
            for (dataset, method), ratio in ratios.items()
            if len(ratio) and not is_cross_validated(method)
        ],
    )
    curves = fitted.fits[fitted.fits["term"].isin(["coefficient", "exponent"]) | fitted.fits["low"].notna()]
    columns = ["dataset", "method", "n", "symbol", "value", "std_error"]
    if len(curves):
        table("Fitted curves", columns, curves[columns].itertuples(index=False))


def main():
    specimens = ingest(discover(None, [])).specimens
    tests = specimens[(specimens["dataset"] == "ganesan_moen") & specimens["has_geometry"]]
    rows = rp10_5(tests, "RP10-5, recovered thickness")
    angles(rows)
    further_rules(rows)
    rp10_5(tests.assign(t_mm=tests["t_printed_mm"]), "RP10-5, printed thickness")
    juing(specimens[specimens["dataset"] == "juing"])
    fits(
        specimens[~specimens["dataset"].isin(["perforated_study", "holdout_study"])],
        "Fits in and out of sample, basis aisi_lrfd",
    )
    dinis = specimens[specimens["dataset"] == "dinis_camotim_martins"]
    fits(dinis.assign(group=dinis.groupby(["H_mm", "B_mm", "t_mm"]).ngroup()), "Dinis et al., grouped by H, B and t")


if __name__ == "__main__":
    main()
