"""Tables in HTML, LaTeX and Markdown."""

import pytest

from pipelines.errors import UserError
from pipelines.ingest import limits
from tests.support.input_files import GOOD
from tests.support.tables.latex import LATEX
from tests.support.tables.markup import html, latex, markdown
from tests.support.tables.saved import csv_of, warnings

BOTH = ["section=lipped_c", "ends=fixed"]
HEADER = ["id", "H (mm)", "B (mm)", "D (mm)", "t (mm)", "L (mm)", "fy (MPa)", "Pu (kN)"]
ROWS = [HEADER, ["C1", 150, 65, 15, 1.5, 1200, 350, 90], ["C2", 150, 65, 15, 2, 1200, 350, 140]]
TURNED = [list(row) for row in zip(*ROWS, strict=True)]


PAPER_HEADER = "id,H_mm,B_mm,D_mm,t_mm,L_mm,fy_MPa,P_u_kN\n"


def html_with_rows(*rows, style=""):
    """A table of the made-up specimen. Each row gives the HTML of its cells from fy on."""
    header = "".join(f"<th>{name}" for name in GOOD)
    start = "".join(f"<td>{cell}" for cell in list(GOOD.values())[1:-2])
    body = "".join(row if row.startswith("</") else f"<tr><td>C{k}{start}{row}" for k, row in enumerate(rows))
    return f"<html><style>{style}</style><table><thead><tr>{header}</thead><tbody>{body}</tbody></table>"


@pytest.mark.parametrize(
    "content",
    [
        latex([HEADER, [*ROWS[1][:6], r"\multirow{2}*{\num{350}}", 90], [*ROWS[2][:6], "", r"140\tnote{a}"]]),
        latex([HEADER, [*ROWS[1][:6], "", 90], [*ROWS[2][:6], r"\multirow{-2}{*}{350}", r"140$^{\ddagger}$"]]),
        latex([[*HEADER[:7], r"\makecell{$P_u$ \\ (\si{\kilo\newton})}"], *ROWS[1:]]),
        html([HEADER, ROWS[1], [*ROWS[2][:5], 350, "140<sup>*</sup>"]]).replace("<td>1200", "<td rowspan=2>1200"),
        html([["Home", "Search"]]) + "<script>'<table>'</script>" + html(TURNED),
        markdown([HEADER, ROWS[1], [*ROWS[2][:7], "**140**"]]),
        csv_of([["", *row] for row in TURNED]),
    ],
    ids=["multirow", "upward", "makecell", "rowspan", "among others", "bold", "turned with a margin"],
)
def test_markup_changes_no_value(files, content):
    read = files.read(content, values=BOTH).specimens
    assert read[["id", "H_mm", "B_mm", "D_mm", "t_mm", "L_mm", "fy_MPa", "P_u_kN"]].to_numpy().tolist() == ROWS[1:]


def test_a_page_with_several_tables_none_or_too_much(files, monkeypatch):
    page = f"<h3>Tests</h3>{html(ROWS[:2])}<h3>Models</h3>{html(ROWS[::2])}"
    with pytest.raises(UserError, match="--sheet 1 for 'Tests', --sheet 2 for 'Models'"):
        files.read(page, values=BOTH)
    assert files.read(page, values=BOTH, sheets=["2"]).specimens["id"].tolist() == ["C2"]
    with pytest.raises(UserError, match="no table in it"):
        files.read("<html><p>Sign in")
    for limit in ("MAX_HTML_CELLS", "MAX_HTML_CHARACTERS"):
        monkeypatch.setattr(limits, limit, 20)
        with pytest.raises(UserError, match=f"more than 20 {limit.split('_')[2].lower()}"):
            files.read(page)


def test_a_table_in_latex(files):
    read = files.read(LATEX, "lab.tex", values=BOTH)
    assert read.specimens[PAPER_HEADER.strip().split(",")].to_numpy().tolist() == [
        ["C_1", 150, 65, 15, 1.5, 1200, 350, 90.5]
    ]


@pytest.mark.parametrize(
    "cell",
    [
        "84<span hidden>1</span>",
        '<span style="DISPLAY: none">0<b>0</b></span>84',
        '<span class="key">1</span>84',
        "<del>48</del>84",
        "<math><semantics><mn>84</mn><annotation>84</annotation></semantics></math>",
        '<span class="katex-mathml"><math><mn>84</mn></math></span><span aria-hidden="true">84</span>',
    ],
)
def test_a_cell_in_html_holds_what_a_browser_shows(files, cell):
    read = files.read(
        html_with_rows(f"<td>350<td>{cell}", "<td>350<td>91", style="span.key {display: none}"), "lab.html"
    )
    assert (read.specimens["P_u_kN"].tolist(), warnings(read)) == ([84, 91], [])


def test_a_raised_digit_in_html_never_joins_its_number(files):
    cells = [
        "84<sup>1</sup>",
        '8<a href="#n">2</a>',
        "<math><msup><mn>10</mn><mn>2</mn></msup></math>",
        "8<sub>1</sub>",
    ]
    read = files.read(html_with_rows(*(f"<td>350<td>{cell}" for cell in cells)), "lab.html")
    assert read.specimens["P_u_kN"].tolist() == [84, 8]
    assert sum("footnote mark" in text for text in warnings(read)) == 2


@pytest.mark.parametrize("span", ["0", "5", "2px"])
def test_a_span_in_html_ends_with_its_group_of_rows(files, span):
    rows = [f'<td rowspan="{span}">350<td>84', "<td>85", "</tbody><tbody>", "<td>300<td>86"]
    read = files.read(html_with_rows(*rows), "lab.html")
    assert read.specimens[["fy_MPa", "P_u_kN"]].to_numpy().tolist() == [[350, 84], [350, 85], [300, 86]]
