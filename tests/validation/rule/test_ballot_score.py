"""The score of the new study, on made-up ratios whose φ follows from Chapter K's formula by hand."""

import pandas as pd

from benchmarks.generate.ballot_score import NEW_STUDY, score
from benchmarks.rule.evidence import CODE, FAMILIES, RULE
from pipelines.bundled import bundled_dir
from pipelines.ingest.reader import read_path
from pipelines.plan.study_file import read_study


def made_up(section, ratio, within=True):
    rows = pd.DataFrame({"group": [f"{section} {k % 5}" for k in range(40)], "section": section, RULE: ratio})
    return rows.assign(**{CODE: 0.9 * ratio}, within=within, holes=True, ends="fixed")


def test_each_target_is_met_or_missed_and_every_column_is_counted():
    # With Vp at its floor of 0.065 and n = 40, φ = 1.672·Pm·exp(−2.5·√(0.0566 + 1.0804·0.065²)) = 0.901·Pm.
    families = [made_up(sections[0], 0.9 if name == "hats" else 1.0) for name, sections in FAMILIES.items()]
    rows = pd.concat([*families, made_up("sigma", 0.5, within=False)])
    text = score(rows, failures=60, tests=families[0])
    assert "300 columns on 30 cross-sections" in text
    assert "| φ of zeds | 0.901 | 0.82 | meets |" in text
    assert "| φ of hats | 0.811 | 0.82 | **misses** |" in text
    assert "| share of the study within the limits | 0.667 | 0.70 | **misses** |" in text
    assert "| share of S100's strength kept on the tests | 0.900 | 0.95 | **misses** |" in text


def test_the_new_study_can_be_read_and_has_about_150_cross_sections():
    study = read_study(bundled_dir() / NEW_STUDY / "study.toml")
    assert sum(len(series.sections) for series in study.series) == 152


def test_every_planned_column_is_stored_and_no_cross_section_is_one_that_a_fit_has_seen():
    folder, sizes = bundled_dir() / NEW_STUDY, ["section", "H_mm", "B_mm", "D_mm", "t_mm"]
    new = read_path(folder).specimens
    assert len(new) + len(pd.read_csv(folder / "failures.csv")) == 152 * 21
    files = [*bundled_dir().glob("perforated_study/shards/*.gz"), bundled_dir() / "perforated_fe/results.csv"]
    seen = {row for file in files for row in pd.read_csv(file)[sizes].itertuples(index=False)}
    assert len(seen) > 200
    assert seen.isdisjoint(new[sizes].itertuples(index=False))
