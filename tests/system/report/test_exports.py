"""The command, and its xlsx and LaTeX against the lake. The workbook is read back by calamine, not by its writer."""

import io
import shutil
import subprocess
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from pipelines.cli.calibrate.report import ReportFormat, report
from pipelines.errors import UserError
from pipelines.report.data import ReportData
from pipelines.report.exports.latex import escape, latex_report
from pipelines.report.exports.xlsx import xlsx_report
from pipelines.report.tables.selection import ReportSelection
from tests.support import dsmcal
from tests.support.tables.awkward import CAVEAT, CREDIT, NAME


def selection(lake, dataset=(), method=(), basis=(), population=()):
    return ReportSelection.of(ReportData(lake.snapshot()), dataset, method, basis, population)


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.fixture(scope="module")
def tests_and_cells(bundled_lake):
    """Two methods on the pool of tests, and the lake's rows for them."""
    phi = bundled_lake.snapshot().read("phi")
    cells = phi.query("dataset == 'all_tests' and basis == 'aisi_lsd' and population == 'all'")
    factors = bundled_lake.snapshot().read("partial_factors").drop(columns=["n", "Pm", "note", "caveat"])
    cells = cells.merge(factors, how="left")
    chosen = selection(bundled_lake, ["all_tests"], ["yr01", "yr19_refit"], ["aisi_lsd"])
    return chosen, cells[cells["method"].isin(["yr01", "yr19_refit"])].set_index(["method", "section", "mode"])


def test_the_workbook_holds_the_lakes_figures_unrounded(tests_and_cells):
    chosen, cells = tests_and_cells
    book = sheets(xlsx_report(chosen))
    flat = pd.DataFrame(book["phi"][1:], columns=book["phi"][0]).set_index(["method", "section", "mode"])
    assert list(flat.index) == list(cells.index)
    assert flat["Pm"].tolist() == pytest.approx(cells["Pm"].tolist(), rel=1e-14)
    assert flat["caveat"].str.contains("favourable sample").all()

    statistics = ["Pm", "Vp", "phi", "phi_low", "phi_high", "gamma_M_star", "n"]
    summary = next(row for row in book["Summary"] if row[0] == "yr01")
    assert summary[1:8] == pytest.approx(cells.loc[("yr01", "all_but_angles", "all"), statistics].tolist())
    channels = next(row for row in book["Section by mode"] if row[0] == "Lipped C")
    assert channels[9:16] == pytest.approx(cells.loc[("yr01", "lipped_c", "distortional"), statistics].tolist())

    for name in ("Summary", "Section by mode"):
        first = [str(row[0]) for row in book[name]]
        titles = [k for k, text in enumerate(first) if "basis aisi_lsd" in text]
        assert titles
        assert all("favourable sample" in first[k + 1] for k in titles)
        assert sum("In sample" in text for text in first) == 1


def test_each_latex_table_has_the_lakes_figures_and_the_warning(tests_and_cells):
    chosen, cells = tests_and_cells
    tables = latex_report(chosen).decode().split(r"\begin{longtable}")[1:]
    assert len(tables) == 3
    assert all("favourable sample" in table for table in tables)
    cell = cells.loc[("yr01", "lipped_c", "local")]
    assert f"Lipped C & {cell.Pm:.3f} & {cell.Vp:.3f} & {cell.phi:.3f} & " in tables[1].replace(
        "\\textit{", ""
    ).replace("} &", " &")


def test_both_exports_give_the_verdict_and_the_codes_on_the_same_tests(bundled_lake):
    chosen, snapshot = selection(bundled_lake, ["ganesan_moen"], ["s100_16_dsm"]), bundled_lake.snapshot()
    here = "dataset == 'ganesan_moen' and basis == 'aisi_lrfd'"
    codes = snapshot.read("code_comparison").query(f"{here} and section == 'all_but_angles'")
    codes = codes.set_index("method").loc[["s100_16_dsm", "s100_07_ewm", "en1993_1_3"]]
    [verdict] = snapshot.read("verdicts").query(f"{here} and method == 's100_16_dsm'").to_dict("records")

    book = sheets(xlsx_report(chosen))
    row = next(row for row in book["Codes"] if row[0] == "All but angles")
    assert row[3::8][:3] + row[6::8][:3] == pytest.approx([*codes["phi"], *codes["gamma_M_star"]])
    assert any("en1993_1_3: Unconfirmed" in str(row[0]) for row in book["Codes"])
    assert dict(zip(*book["verdicts"], strict=True))["reason"] == verdict["reason"]

    text = latex_report(chosen).decode()
    plain = text.replace("\\textit{", "").replace("} &", " &")
    assert all(f"& {code.phi:.3f} &  & {code.gamma_M_star:.2f} & {code.n}" in plain for code in codes.itertuples())
    assert f"give $\\phi$ = {verdict['phi']:.2f}" in text.partition("longtable}{")[0]


def test_the_latex_states_the_floor_on_vp_and_a_low_correlation(six_tests_lake):
    answer, table = latex_report(selection(six_tests_lake)).decode().split(r"\begin{longtable}")[:2]
    assert "uses the floor of 0.065" in answer
    assert "below the 0.8 that AISI S100 Chapter K asks for" in answer
    assert r"6\textsuperscript{$\dagger$$\ddagger$$\Vert$¶}" in table
    assert r"$\Vert$ Vp is below the floor" in table


def test_text_is_no_formula_in_the_workbook(awkward_lake):
    content = xlsx_report(selection(awkward_lake, method=["yr01"]))
    book = sheets(content)
    assert [NAME, CREDIT] in book["About"]
    assert {row[book["phi"][0].index("caveat")] for row in book["phi"][1:]} == {CAVEAT}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def test_text_is_no_markup_in_latex():
    assert escape(r"50 % of $1 & a_b #2 \x{y} λ 柱") == (
        r"50 \% of \$1 \& a\_b \#2 \textbackslash{}x\{y\} $\lambda$ (U+67F1)"
    )


@given(st.text(st.sampled_from("\\{}$&%#_^~[]*\n ab")))
def test_no_special_character_survives_escaping(text):
    rest = escape(text)
    for safe in (r"\textbackslash{}", r"\textasciitilde{}", r"\textasciicircum{}", *(f"\\{c}" for c in "{}$&%#_")):
        rest = rest.replace(safe, "")
    assert set(rest.replace("{[}", "").replace("{]}", "").replace("{*}", "")) <= set("ab ")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles(awkward_lake, tmp_path):
    (tmp_path / "phi.tex").write_bytes(latex_report(selection(awkward_lake, method=["yr01"])))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "phi.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]


def test_the_command_writes_under_the_lake_and_prints_the_path(awkward_lake, tmp_path):
    shutil.copytree(awkward_lake.root, tmp_path / "data_lake", symlinks=True)
    path = tmp_path / dsmcal("report", cwd=tmp_path).stdout.strip()
    assert list((tmp_path / "data_lake" / "reports").iterdir()) == [path]
    assert path.name == f"{awkward_lake.snapshot().name}.html"
    assert path.read_text(encoding="utf-8").endswith("</html>")


def test_the_suffix_chooses_the_format(awkward_lake, tmp_path):
    report(awkward_lake.root, out=tmp_path / "new" / "phi.tex")
    assert (tmp_path / "new" / "phi.tex").read_text(encoding="utf-8").endswith("\\end{document}\n")


def test_a_failed_write_leaves_the_earlier_file(awkward_lake, tmp_path, monkeypatch):
    def full_disk(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    (tmp_path / "phi.tex").write_text("earlier")
    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(UserError, match="No space left"):
        report(awkward_lake.root, out=tmp_path / "phi.tex")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": ["s100_16"]}, "did you mean s100_16_dsm"),
        ({"method": ["yr01", "yr02"]}, "opens on one --method"),
        ({"method": ["s100_24_dsm"], "population": ["perforated"]}, "together"),
        ({"format": ReportFormat.xlsx, "out": Path("phi.tex")}, "end its name with .xlsx"),
    ],
)
def test_a_choice_that_cannot_be_met_is_refused(awkward_lake, options, message):
    with pytest.raises(UserError, match=message):
        report(awkward_lake.root, **options)


def test_a_run_without_phi_exports_nothing(unloaded_lake):
    with pytest.raises(UserError, match="no φ to export"):
        report(unloaded_lake.root, format=ReportFormat.xlsx)
