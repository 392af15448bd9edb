"""The report in Chromium. What it shows is held against the lake, read here with DuckDB."""

import re

import pytest

from pipelines.lake.sql import connect
from pipelines.report.data import ReportData
from pipelines.report.html import payload, points
from pipelines.report.html.page import html_report
from tests.support.tables.awkward import CAVEAT, CREDIT, IDS, NAME, REJECTED

CELL = "dataset = ? AND method = ? AND basis = ? AND population = ? AND section = ? AND mode = ?"


def ask(lake, query, *values):
    with connect(lake.snapshot()) as connection:
        return connection.execute(query, values).fetchall()


def settled(page):
    page.wait_for_selector("body[data-state=ready], body[data-state=failed]", timeout=120_000)
    assert (page.errors, page.outside) == ([], [])


def choose(page, **controls):
    for name, value in controls.items():
        page.select_option(f"#{name}", value)
        settled(page)


def visit(page, path):
    page.goto(path.as_uri(), timeout=120_000)
    settled(page)


def visit_lake(page, lake, folder):
    (folder / "report.html").write_bytes(html_report(ReportData(lake.snapshot()), {}))
    visit(page, folder / "report.html")


def numbers(locator):
    return [float(text.replace(",", "")) for text in re.findall(r"\d[\d,]*\.?\d*", locator.inner_text())]


def near(values):
    """Equal to the three decimals that the page prints."""
    return pytest.approx(list(values), abs=0.000501)


def listed(page):
    return page.locator("#specimens tbody th").all_inner_texts()


def drawn(figure):
    return sum(int(group.get_attribute("data-points")) for group in figure.locator("[data-points]").all())


def test_each_selection_shows_the_lakes_phi(browser_page, bundled_lake, bundled_report):
    page = browser_page
    visit(page, bundled_report)
    selections = [
        ("ganesan_moen", "s100_07_ewm", "aisi_lsd", "perforated", "lipped_c"),
        ("dinis_camotim_martins", "dinis_global", "r949", "all", "rack"),
        ("all_fe", "yr01", "aisi_lrfd", "all", "all"),
    ]
    for dataset, method, basis, population, section in selections:
        choose(page, dataset=dataset, method=method, basis=basis, section=section, population=population)
        query = f"SELECT Pm, Vp, phi, phi_low, phi_high, n FROM phi WHERE {CELL}"
        [cell] = ask(bundled_lake, query, dataset, method, basis, population, section, "all")
        assert numbers(page.locator("#selected-phi")) == near([cell[2]])
        *shown, gamma, n = numbers(page.locator(f"#tables-view tr[data-section={section}]").last)[-7:]
        assert [*shown, n] == near(cell)
        query = f"SELECT gamma_M_star FROM partial_factors JOIN bases ON true WHERE {CELL}"
        [(expected,)] = ask(bundled_lake, query, dataset, method, basis, population, section, "all")
        assert gamma == pytest.approx(expected, abs=0.0056)

        query = """SELECT method, Vp, Pm, phi, design_strength, n_predicted, phi_own FROM method_ranking
                   WHERE dataset = ? AND basis = ? AND population = ? AND section = ? AND Vp_rank IS NOT NULL"""
        ranked = {name: rest for name, *rest in ask(bundled_lake, query, dataset, basis, population, section)}
        order = page.locator("#ranking-view th code").all_inner_texts()
        assert sorted(order) == sorted(ranked)
        assert [ranked[name][0] for name in order] == pytest.approx(sorted(row[0] for row in ranked.values()))
        assert numbers(page.locator(f"#ranking-view tr[data-method={method}]"))[-6:] == near(ranked[method])
        if not page.locator(".sampled").count():
            assert drawn(page.locator("#ratios figure", has_text="By section")) == cell[5]


def test_the_first_screen_gives_the_chart_and_the_answer(browser_page, bundled_lake, bundled_report):
    page = browser_page
    page.set_viewport_size({"width": 1366, "height": 768})
    visit(page, bundled_report)
    query = """SELECT dataset, scope, phi FROM summary
               WHERE method = 's100_16_dsm' AND scope IN ('all', 'local', 'distortional', 'global') AND phi > 0"""
    cells = ask(bundled_lake, query)
    assert len(cells) == page.locator(".overview:visible a").count() > 10
    for dataset, scope, phi in cells:
        line = page.locator(f".overview:visible a[href*='dataset={dataset}&'][href*='mode={scope}&']")
        assert float(line.locator(".value").text_content().split()[0]) == pytest.approx(phi, abs=0.005)
        assert line.bounding_box()["y"] < 750
    assert page.locator(".finding.leading:visible").last.bounding_box()["y"] < 500
    assert "Ganesan and Moen's database" in page.locator(".overview:visible").text_content()


def test_a_mark_in_the_answer_is_the_mark_of_the_cell_that_it_opens(browser_page, bundled_report):
    page = browser_page
    visit(page, bundled_report)
    marks = []
    for sentence in page.locator(".finding > p a.figure:visible").all():
        marks.append(sentence.locator(".phi").inner_text())
        sentence.click()
        settled(page)
        assert page.locator("#selected-phi i").inner_text() == marks[-1]
    assert {"△", "▽", "◇"} <= set(marks)


def test_a_sentence_leads_to_its_cell_its_plots_and_its_columns(browser_page, bundled_lake, bundled_report):
    page = browser_page
    visit(page, bundled_report)
    links = ".conclusion:visible li a[href*='dataset=landesmann_camotim']"
    sentence = page.locator(links, has_text="distortional slenderness")
    query = """SELECT n, phi FROM weak_regions WHERE dataset = 'landesmann_camotim' AND method = 's100_16_dsm'
               AND basis = 'aisi_lrfd' AND region = 'lambda_d > 2'"""
    [(n, phi)] = ask(bundled_lake, query)
    sentence.locator("xpath=ancestor::details/summary").click()
    sentence.click()
    settled(page)
    assert 0 <= page.locator("#evidence").bounding_box()["y"] < 200
    assert numbers(page.locator("#selected-phi")) + numbers(page.locator("#selected-n")) == near([phi, n])
    columns = [row[0] for row in ask(bundled_lake, page.locator("#query").inner_text())]
    assert len(columns) == n
    assert listed(page) == columns[:50]  # the page lists the lowest 50
    assert page.locator("#evidence figure").count() == 4
    assert drawn(page.locator("#group-means")) == 7  # the paper's cross-sections


def test_a_copied_address_a_reload_and_back_restore_the_view(browser_page, bundled_report):
    page = browser_page

    def view():
        settled(page)
        return page.locator("#evidence .selection").all_inner_texts(), page.locator("#selected-phi").inner_text()

    visit(page, bundled_report)
    choose(page, dataset="perforated_fe", section="hat")
    before = view()
    choose(page, population="perforated")
    chosen, address = view(), page.url
    assert chosen != before
    page.reload()
    assert view() == chosen
    page.go_back()
    page.wait_for_function("document.getElementById('population').value == 'all'")
    assert view() == before
    page.goto("about:blank")
    page.goto(address)
    assert view() == chosen
    page.click("nav a[href='#ranking']")
    assert view() == chosen
    assert 0 <= page.locator("#ranking").bounding_box()["y"] < 200


def test_the_print_is_whole_and_a_phone_does_not_scroll_sideways(browser_page, bundled_report):
    page = browser_page
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, bundled_report)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("details:not([open])").count() == 0
    assert page.locator("#specimens tbody tr:visible").count() == 50
    assert page.locator("#r949-differences details details table").first.is_visible()
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert page.locator("details[open]").count() == 0


def test_the_codes_stand_side_by_side_with_both_factors(browser_page, bundled_lake, bundled_report):
    page = browser_page
    visit(page, bundled_report)
    query = """SELECT n, Pm, Vp, phi, gamma_M_star FROM code_comparison
               WHERE dataset = 'ganesan_moen' AND section = 'all_but_angles' AND basis = 'aisi_lrfd'
               ORDER BY method DESC"""
    rows = ask(bundled_lake, query)
    assert page.locator("#codes thead code:visible").all_inner_texts() == ["s100_16_dsm", "s100_07_ewm", "en1993_1_3"]
    expected = [rows[0][0], *(figure for row in rows for figure in row[1:])]
    assert numbers(page.locator("#codes tr[data-section=all_but_angles]:visible")) == pytest.approx(
        expected, abs=0.0051
    )
    assert "from memory" in page.locator("#codes").inner_text()
    assert "yield stress of hot-rolled steel" in page.locator("#codes").inner_text()
    choose(page, dataset="landesmann_camotim")
    assert "Landesmann" in page.locator("#codes h3:visible").inner_text()


def test_a_click_on_a_cell_of_the_matrix_selects_it(browser_page, bundled_lake, bundled_report):
    page = browser_page
    visit(page, bundled_report)
    choose(page, basis="aisi_lsd")
    assert "LSD. Target φ = 0.80." in page.locator("h2:visible").first.inner_text()

    cell = page.locator("td[data-dataset=landesmann_camotim][data-method=landesmann]:visible")
    query = f"SELECT phi, phi_low, phi_high, n FROM phi WHERE {CELL}"
    [expected] = ask(bundled_lake, query, "landesmann_camotim", "landesmann", "aisi_lsd", "all", "all", "all")
    shown = numbers(cell)
    assert [shown[0], *shown[2:]] == near(expected)
    cell.click()
    settled(page)
    assert numbers(page.locator("#selected-phi")) == near(expected[:1])


def test_every_table_of_phi_from_rp10_5_warns_of_the_sample_in_print(browser_page, bundled_report):
    page = browser_page
    visit(page, bundled_report)
    choose(page, dataset="ganesan_moen")
    page.emulate_media(media="print")
    blocks = page.locator("section:not(#r949) :is(table.matrix, .keep):has(.phi):visible").all_inner_texts()
    assert len(blocks) >= 5
    assert all("favourable sample" in text for text in blocks)
    page.emulate_media(media="screen")
    choose(page, dataset="landesmann_camotim")
    assert "favourable sample" not in page.locator("#tables").inner_text()


def test_a_sampled_run_says_so_and_still_lists_the_true_worst(browser_page, bundled_lake, tmp_path, monkeypatch):
    monkeypatch.setattr(points, "MOST_EACH", 50)
    monkeypatch.setattr(payload, "MOST_CELLS", 1000)
    page = browser_page
    visit_lake(page, bundled_lake, tmp_path)
    choose(page, dataset="dinis_camotim_martins", method="yr01")
    assert 50 < drawn(page.locator("#ratios figure", has_text="By section")) <= 60
    assert "50 of the 1,270 columns" in page.locator("#ratios .sampled").inner_text()
    assert numbers(page.locator("#selected-n")) == [1270]
    assert "too large" in page.locator("#groupings-view").text_content()

    def worst(where):
        query = f"SELECT id FROM results WHERE method = 'yr01' AND ratio > 0 AND {where} ORDER BY ratio, dataset, id"
        return [row[0] for row in ask(bundled_lake, f"{query} LIMIT 10")]

    choose(page, dataset="all_fe")
    assert listed(page) == worst("kind = 'fe'")
    choose(page, dataset="perforated_fe", section="hat", focus="hwf_le_0.4")
    hats = "dataset = 'perforated_fe' AND section = 'hat'"
    assert listed(page) == worst(f"{hats} AND (NOT perforated OR HWF <= 0.405)")
    choose(page, population="perforated")
    page.locator("#tables-view td[data-section=hat][data-mode=local] a").press("Enter")
    settled(page)
    assert listed(page) == worst(f"{hats} AND perforated AND limit_state = 'local'")
    page.locator("#tables-view td[data-section=rack][data-mode=codified]").first.click()
    settled(page)
    racks = "dataset = 'perforated_fe' AND section = 'rack'"
    assert listed(page) == worst(f"{racks} AND perforated AND mode IN ('L', 'LG', 'G', 'D')")


def test_ten_rows_of_awkward_text_stand_beside_r949(browser_page, awkward_lake, tmp_path):
    page = browser_page
    visit_lake(page, awkward_lake, tmp_path)
    text = page.locator("main").inner_text()
    assert all(words in text for words in (NAME, CREDIT, CAVEAT, REJECTED, *IDS))
    assert page.locator("u").count() == 0
    assert page.locator("#selected-n").inner_text().startswith("10†‡")

    ours = page.locator("#r949-view .paired").first.locator("tr.ours", has_text="yr19")
    [cell] = ask(
        awkward_lake, f"SELECT Pm, Vp, phi, n FROM phi WHERE {CELL}", NAME, "yr19", "r949", "all", "all", "all"
    )
    assert numbers(ours.first)[-4:] == near(cell)
    # R949's own figures for method 19 on all its columns.
    assert numbers(ours.first.locator("+ tr"))[-4:] == [1.113, 0.153, 0.873, 60132]
    assert "10, of which 6 (60 %) have holes" in page.locator("#r949").inner_text()


def test_a_run_without_phi_says_so(browser_page, unloaded_lake, tmp_path):
    visit_lake(browser_page, unloaded_lake, tmp_path)
    assert browser_page.locator("h2").first.inner_text() == "This run has no φ"
    assert "no failure load" in browser_page.locator("#data").inner_text()
