"""The answer that a run ends with. Its figures are held against the lake, read here with DuckDB."""

import re

import pytest

from pipelines.lake.sql import connect
from pipelines.report.conclusions.statements import conclusions
from pipelines.report.conclusions.terminal import phi_of_every_method, summary
from pipelines.report.data import ReportData
from tests.support.tables.awkward import CAVEAT


def answer(lake):
    """As one line. No line of it is too long."""
    lines = summary(ReportData(lake.snapshot()), "The last line.").splitlines()
    assert max(map(len, lines)) <= 120
    return " ".join(" ".join(lines).split())


def ask(lake, query):
    with connect(lake.snapshot()) as connection:
        return connection.execute(query).fetchall()


def test_it_gives_every_data_sets_phi_and_whole_caveat_under_its_title(bundled_lake):
    text = answer(bundled_lake)
    query = """SELECT dataset, title, caveat, n, phi FROM summary JOIN datasets USING (dataset)
               WHERE method = 's100_16_dsm' AND scope = 'all'"""
    rows = ask(bundled_lake, query)
    assert len(rows) == 5
    for name, title, caveat, n, phi in rows:
        sentence = re.search(rf"[^.]*{re.escape(title)}[^.]*give φ = ([\d.]+\d)", text)
        assert f"{n:,}" in sentence[0]
        assert float(sentence[1]) == pytest.approx(phi, abs=0.005)
        assert " ".join((caveat or "").split()) in text
        assert name not in text
    assert re.search(r"Tests (probably )?support it.*Simulations (probably )?do not support it", text)
    [(angles,)] = ask(bundled_lake, "SELECT phi FROM summary WHERE method = 's100_16_dsm' AND scope = 'angles'")
    assert f"Left out are 62 angles (φ = {angles:.2f})" in text
    assert "There are no failure loads in Juing's" in text


def test_only_a_fixed_rule_is_commended_and_with_its_result_on_the_tests(bundled_lake):
    data = ReportData(bundled_lake.snapshot())
    commended = []
    for conclusion in conclusions(data):
        for finding in [*conclusion.findings, *conclusion.closing]:
            for statement in finding.statements:
                if re.search(r"\) would (probably )?meet|At equal reliability", statement.text):
                    about_it = " ".join(s.text for s in finding.statements if s.method == statement.method)
                    commended.append(statement.method)
                    assert finding.about["kind"] == "test" or re.search("tests give it|No test of this", about_it)
    assert commended
    assert {data.methods[method]["origin"] for method in commended} == {"built_in"}


def test_the_cost_of_the_remedy_is_its_mean_strength(bundled_lake):
    remedy = conclusions(ReportData(bundled_lake.snapshot()), details=False)[0].remedy
    query = f"""SELECT 100 * (1 - avg(rule.Pn_kN / code.Pn_kN))
                FROM predictions rule JOIN predictions code USING (dataset, id)
                WHERE dataset = '{remedy.about["dataset"]}' AND code.method = 's100_16_dsm'
                AND rule.in_scope AND rule.method = '{remedy.statements[0].method}'"""
    [(cost,)] = ask(bundled_lake, query)
    assert f"It costs {cost:.0f} % of the strength." in answer(bundled_lake)


def test_a_region_is_named_only_if_its_phi_is_below_the_one_quoted(bundled_lake):
    named, unnamed = 0, 0
    for conclusion in conclusions(ReportData(bundled_lake.snapshot())):
        for finding in conclusion.findings:
            code, focuses = finding.results.code, {statement.focus for statement in finding.statements}
            for region in finding.results.regions:
                if region["method"] == code["method"]:
                    assert (region["region"] in focuses) == (region["phi"] < code["phi"])
                    named += region["phi"] < code["phi"]
                    unnamed += region["phi"] >= code["phi"]
    assert named
    assert unnamed


def test_six_tests_of_one_laboratory_by_another_code(six_tests_lake):
    text = answer(six_tests_lake)
    [(phi,)] = ask(six_tests_lake, "SELECT phi FROM summary WHERE scope = 'all'")
    assert text.startswith("AISI S100-07 effective width method, LRFD. Target φ = 0.85. Tests ")
    assert f"The 6 in six give φ = {phi:.2f} (90 % interval" in text
    for remark in ("from one programme", "the floor of 0.065", "below the 0.8 that AISI S100 Chapter K asks for"):
        assert remark in text
    assert "Simulations" not in text


def test_simulations_alone_with_a_rejected_row(awkward_lake):
    text = answer(awkward_lake)
    assert "This run has no tests to set beside them." in text
    assert CAVEAT in text
    assert "1 rejected" in text


def test_the_table_of_every_method(awkward_lake):
    table = phi_of_every_method(ReportData(awkward_lake.snapshot()))
    [(phi,)] = ask(awkward_lake, "SELECT phi FROM summary WHERE method = 'yr19' AND scope = 'all'")
    assert "basis aisi_lrfd, section all_but_angles" in table
    assert re.search(rf"^yr19 +{phi:.3f} \(10\)", table, re.MULTILINE)


def test_a_run_without_failure_loads_says_so(unloaded_lake):
    assert answer(unloaded_lake).startswith("No φ can be given. There are no failure loads in unloaded.")
