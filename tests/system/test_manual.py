"""The manual's examples and commands run, as docs/guide/contributing.md says, and its site builds."""

import re
import shlex
import shutil
import subprocess

import pandas as pd
import pytest
import typer.main
from typer.testing import CliRunner

import dsmcal
import dsmcore
from pipelines.cli.main import app
from tests import support
from tests.support import BIN, ROOT

SOURCES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("data_raw/**/*.md"))]
PAGES = {path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8") for path in SOURCES}


def blocks(page, language):
    return list(re.finditer(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL))


def commands(page):
    """The arguments of each dsmcal command. One may go on after a backslash, or inside quotes."""
    pattern = r"""^(?:\.venv/bin/)?dsmcal ((?:"[^"]*"|'[^']*'|\\\n|[^\n#|>])+)"""
    found = [text for block in blocks(page, "sh") for text in re.findall(pattern, block[1], re.MULTILINE)]
    return [shlex.split(text.replace("\\\n", " ")) for text in found]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "docs").mkdir()
    shutil.copy(ROOT / "docs/template.csv", tmp_path / "docs")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_python_examples_run_and_print_no_nan(page, folder, request, monkeypatch, capsys):
    if any("data_lake" in block[1] for block in blocks(page, "python")):
        monkeypatch.chdir(request.getfixturevalue("bundled_lake").root.parent)
    variables = {}
    for block in blocks(page, "python"):
        exec(block[1], variables)
    assert not re.search(r"\bnan\b", capsys.readouterr().out, re.IGNORECASE)


def save_inputs(page, folder):
    """The tables and methods that the page shows. Its reader's own table is stood in for by the template."""
    for name in {word for words in commands(page) for word in words if re.fullmatch(r"\w+\.(csv|xlsx)", word)}:
        table = pd.read_csv(folder / "docs/template.csv")
        (table.to_csv if name.endswith("csv") else table.to_excel)(folder / name, index=False)
    for block in blocks(page, "csv"):
        for name in re.findall(r"`(\w+\.csv)`", PAGES[page][: block.start()])[-1:]:
            (folder / name).write_text(block[1], encoding="utf-8")
    for block in blocks(page, "toml"):
        if "[[series]]" in block[1]:
            name = re.findall(r"`(\w+\.toml)`", PAGES[page][: block.start()])[-1]
            (folder / name).write_text(block[1], encoding="utf-8")
    methods = [block[1] for block in blocks(page, "python") if "@design_method" in block[1]]
    if methods:
        (folder / "mine.py").write_text("\n".join(methods), encoding="utf-8")
        (folder / "dsmcal.toml").write_text('method_modules = ["mine.py"]\n', encoding="utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_commands_run(page, folder, request):
    save_inputs(page, folder)
    for name, *words in commands(page):
        typer.main.get_command(app).commands[name].make_context(name, [*words])  # refuses an unknown flag
        planned = name == "simulate" and (folder / "study.toml").exists()
        if not planned and (name in ("ui", "simulate", "diff", "pin") or (name == "run" and "--raw" not in words)):
            continue  # each has tests of its own
        if name == "run":
            support.dsmcal(name, *words, "--workers", 1, cwd=folder)
            continue
        if name == "fit" and "--raw" not in words:
            data_set = words[words.index("--dataset") + 1] if "--dataset" in words else "landesmann_camotim"
            words += ["--raw", str(ROOT / "data_raw" / data_set)]
        if name in ("sql", "report", "phi", "plot") and not (folder / "data_lake").exists():
            words += ["--lake", str(request.getfixturevalue("bundled_lake").root)]
            words += ["--out", str(folder)] if name == "report" and "--out" not in words else []
        if name in ("buckle", "predict", "explain", "fit", "simulate"):
            words += ["--workers", "1"]
        done = CliRunner().invoke(app, [name, *words], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        assert done.stdout
        assert name != "sql" or "--format" in words or len(done.stdout.splitlines()) > 2, f"no rows from {words}"


@pytest.mark.regression
def test_the_worked_examples_column_is_the_products(folder):
    """Each figure is sought beside its own label, in the page and in the calculation sheet."""
    page = PAGES["docs/guide/example.md"]
    sheet = " ".join(str(dsmcal.explain(dsmcal.read("docs/template.csv"), "362-1-48-NH")).split())
    labels = {
        "The area is": " A",
        "A·fy =": " Py",
        "Pcrl =": " Pcrl",
        "Pcrd =": " Pcrd",
        "second minimum,": "That is",
        "Pcre =": " Pcre",
        "√(Py/Pcre) =": "λ = slenderness(P, Pcr)",
        "0.658^(λ²)·Py =": "Pne = G(Py, Pcre_h)",
        "r·Pne =": "local strength = min(L(Pne, Pcrl_h), Pyn)",
        "r·Py =": "distortional strength = DH(Py, Pcrd_h, Py, Pyn)",
        ", Pn =": "Pn =",
        "P_u/Pn is": "P_u/Pn =",
    }
    for in_page, in_sheet in labels.items():
        assert figure_after(in_page, page) == figure_after(in_sheet, sheet), in_page
    assert set(re.findall(r"\d+\.\d+", page.split("## 4.")[0])) <= set(re.findall(r"\d+\.\d+", sheet))


def figure_after(label, text):
    return re.search(re.escape(label) + r" (\d+\.\d+)", text)[1]


@pytest.mark.regression
def test_the_worked_examples_calibration_is_the_products(folder):
    calibration = PAGES["docs/guide/example.md"].split("## 4.")[1]
    table = dsmcal.read("docs/template.csv")
    row = dsmcal.calibrate(table, "s100_16_dsm").set_index("basis").loc["aisi_lrfd"]
    said = (
        f"from {row.ratio_min:.3f} to {row.ratio_max:.3f}. Their mean is Pm = {row.Pm:.3f}",
        f"Vp = {row.Vp:.3f}",
        f"allow {row.phi:.2f}, with a 90 % interval from {row.phi_low:.2f} to {row.phi_high:.2f}",
    )
    assert [words for words in said if words not in calibration] == []
    shown = blocks("docs/reference/calculation-sheet.md", "text")[0][1]
    assert " ".join(shown.split()) in " ".join(str(dsmcal.explain(table, "362-1-48-H")).split())


def test_the_site_builds_with_no_warning_and_needs_no_network(tmp_path):
    options = ["--quiet", "--fail-on-warning", "--conf-dir", ROOT / "docs"]
    done = subprocess.run([BIN / "sphinx-build", *options, ROOT, tmp_path], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    for page in PAGES:
        text = (tmp_path / page).with_suffix(".html").read_text(encoding="utf-8")
        fetched = re.findall(r'<(?:script|link|img) [^>]*?(?:href|src)="(\w+://[^"]*)', text)
        assert fetched == [], page
    reference = (tmp_path / "docs/reference/api.html").read_text(encoding="utf-8")
    for package in (dsmcal, dsmcore):
        for name in package.__all__:
            assert f'id="{package.__name__}.{name}"' in reference
    assert "dsmcal run [OPTIONS]" in (tmp_path / "docs/reference/commands.html").read_text(encoding="utf-8")
    assert "distort" in (tmp_path / "searchindex.js").read_text(encoding="utf-8")
