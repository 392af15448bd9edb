"""Work out the figures of docs/reports/ballot.md from a lake of the bundled data, and write them into the page.

.venv/bin/python -m benchmarks.generate.ballot [--lake DIR]

The lake gives the specimens and their elastic loads. The score on the new study is written by `ballot_score`.
"""

import argparse
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd

import dsmcal
from benchmarks.rule import evidence
from benchmarks.rule.evidence import CHECK, CODE, PAGE, RULE, comparison, families_of, markdown, phi_cell
from benchmarks.rule.set_aside import FE, STUDY, TESTS, is_set_aside
from dsmcore.methods.registry import built_in_methods
from pipelines.lake.layout import Lake
from pipelines.lake.rows import records
from pipelines.query.recorded import settings_of
from pipelines.report.conclusions.phrases import region_words
from pipelines.stages.features import SolvedSpecimens

OTHERS = {"dinis_camotim_martins": "Dinis et al.", "landesmann_camotim": "Landesmann and Camotim"}
LOUGHLAN = "Loughlan 1979"


def constants():
    declared = built_in_methods()[CHECK].constants
    return markdown(declared, [[f"{constant.value:g}" for constant in declared.values()]])


def example(page):
    """The main lines of the calculation sheet, for the column that the page gives."""
    column = dsmcal.read(pd.read_csv(io.StringIO(re.search(r"```csv\n(.*?)```", page, re.DOTALL)[1])))
    sheet = str(dsmcal.explain(column, "stud", method=CHECK))

    def values(names):
        found = (re.search(rf"^ +{name} +(?:=.*?\s{{2,}})?([\d.,]+(?: kN)?)", sheet, re.M | re.S)[1] for name in names)
        return ", ".join(f"{name} = {value}" for name, value in zip(names, found, strict=True))

    steps = {
        "elastic loads": ("Py", "Pyn", "Pcre_h", "Pcrl_h", "Pcrd", "Pcrf", "Pcrw", "HWF"),
        "1. global strength": ("Pye", "P_first", "P_flexural", "Pne"),
        "2. slenderness": ("λl", "λd", "λw", "λf"),
        "3. the sum": ("S_walls", "S_holes", "S_shift"),
    }
    Pn = dsmcal.predict(column, [CODE, CHECK, RULE]).set_index("method")["Pn_kN"]
    lines = [[step, values(names)] for step, names in steps.items()]
    lines.append(["4. the further check", f"Pni = {Pn[CHECK]:.4g} kN"])
    lines.append(["the strength", f"S100 gives {Pn[CODE]:.4g} kN, so **Pn = {Pn[RULE]:.4g} kN**"])
    return markdown(["step", "values"], lines)


def groups_of_tests(rows):
    tests = rows[rows["dataset"] == TESTS]
    within = tests[tests["within"]]
    return {
        "all, within the limits or not": tests,
        "**within the limits**": within,
        "with holes": within[within["holes"]],
        "without holes": within[~within["holes"]],
        **families_of(within),
        "programmes set aside from the fit": within[within["set_aside"]],
        "Loughlan's pinned channels, within the limits or not": tests[tests["group"] == LOUGHLAN],
    }


def groups_of_simulations(rows):
    study, within = rows[rows["dataset"] == STUDY], rows[rows["within"]]
    inside = study[study["within"]]
    groups = {
        f"**`{STUDY}`**": inside,
        **families_of(inside),
        "cross-sections set aside from the fit": inside[inside["set_aside"]],
        "outside the limits": study[~study["within"]],
        f"**`{FE}`**": within[within["dataset"] == FE],
    }
    for name, authors in OTHERS.items():
        groups[f"**{authors}**"] = within[within["dataset"] == name]
    theirs = rows[rows["dataset"].isin(OTHERS) & ~rows["ends"].isin(["fixed", "weak_axis_pinned"])]
    return groups | {"theirs with ends that can warp, outside the limits": theirs}


def groups_for_the_check_alone(rows):
    tests = rows[rows["dataset"] == TESTS]
    study = rows[(rows["dataset"] == STUDY) & rows["holes"]]
    return {
        "the study's columns with holes, set aside": study[study["set_aside"]],
        "tests with fixed ends": tests[tests["ends"] == "fixed"],
        "tests with pinned ends": tests[tests["ends"] != "fixed"],
        "Loughlan's tests": tests[tests["group"] == LOUGHLAN],
    }


def bow(specimens):
    """The scatter that no rule can follow: that between columns whose ids differ in the a or b of their bow."""
    study = specimens[(specimens["dataset"] == STUDY) & specimens["perforated"]]
    named = study["id"].str.extract(r"(C\d+-g[\d.]+)([ab])(-.*)").assign(P=np.log(study["P_u_kN"])).dropna()
    pairs = named.pivot(index=[0, 2], columns=1, values="P").dropna()
    scatter = np.sqrt(np.mean((pairs["a"] - pairs["b"]) ** 2)) / 2
    return (
        f"In {len(pairs):,} pairs of long perforated channels that differ only in their imperfections' signs, the "
        f"failure load scatters by {100 * scatter:.0f} % about each pair's mean. No rule can do better on those."
    )


def weak_regions(snapshot):
    """The rule's weak regions in the two large studies, with the figures of their columns within its limits."""
    regions = snapshot.read("weak_regions")
    regions = regions[(regions["method"] == RULE) & (regions["basis"] == "aisi_lrfd") & (regions["n_in_scope"] > 0)]
    rows = [
        [f"`{row['dataset']}`", region_words(row), f"{row['n_in_scope']:,}", phi_cell(row["phi_in_scope"])]
        for row in records(regions[regions["dataset"].isin([STUDY, "holdout_study"])])
    ]
    return markdown(["data set", "region", "n", "φ"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--lake", type=Path, default=Path("data_lake"), help="a run on the whole bundled data")
    snapshot = Lake(parser.parse_args().lake.absolute()).snapshot()
    specimens = snapshot.read("specimens")
    rows = evidence.ratios_of(SolvedSpecimens(specimens, snapshot.read("buckling"), settings_of(snapshot)))
    rows["set_aside"] = is_set_aside(rows)
    evidence.rewrite(
        {
            "constants": constants(),
            "example": example(PAGE.read_text(encoding="utf-8")),
            "tests": comparison(groups_of_tests(rows)),
            "simulations": comparison(groups_of_simulations(rows)),
            "alone": evidence.scatter(groups_for_the_check_alone(rows)),
            "bow": bow(specimens),
            "regions": weak_regions(snapshot),
        }
    )


if __name__ == "__main__":
    main()
