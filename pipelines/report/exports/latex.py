"""The φ tables as a LaTeX document. Each table carries its own warnings, so that it can be copied out alone."""

from __future__ import annotations

import re
import unicodedata
from importlib.resources import files

from pipelines.lake.rows import Record
from pipelines.report import labels
from pipelines.report.conclusions.statements import conclusions
from pipelines.report.marks import FOOTNOTES
from pipelines.report.tables.phi_tables import PhiTable
from pipelines.report.tables.selection import ReportSelection

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon"
_MATH = {
    **{chr(ord("α") + k): name for k, name in enumerate(f"{_GREEK} phi chi psi omega".split()) if name != "-"},
    **{"Δ": "Delta", "Σ": "Sigma", "Φ": "Phi", "Ω": "Omega", "≤": "le", "≥": "ge", "√": "surd", "·": "cdot"},
    **{"×": "times", "±": "pm", "†": "dagger", "‡": "ddagger", "‖": "Vert"},
}
_TEXT = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # after \\ they would be read as its arguments
    **{character: f"$\\{name}$" for character, name in _MATH.items()},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "`": r"\textasciigrave{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}", "−": "$-$"},
}
# What pdfLaTeX reads from UTF-8 with the T1 fonts.
_KNOWN = re.compile(r"[ -~¡-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž–—‘’“”…]")


def escape(text: str) -> str:
    """Text that prints as it reads. A character that pdfLaTeX lacks prints as its code, as in (U+67F1)."""
    text = " ".join(unicodedata.normalize("NFC", text).split())
    escaped = "".join(_TEXT.get(c, c if _KNOWN.match(c) else f"(U+{ord(c):04X})") for c in text)
    return re.sub(r"([-,'])(?=\1)", r"\1{}", escaped)


def latex_report(selection: ReportSelection) -> bytes:
    run = selection.data.snapshot.run
    grids = [*selection.summaries(most_datasets=4), *selection.code_tables(), *selection.section_tables()]
    datasets = [selection.data.datasets[name] for name in selection.names["dataset"]]
    credits = [f"{about['dataset']}: {about['credit']}" for about in datasets if about["credit"]]
    opening = [f"Run {run['run']}, dsmcal {run['code_version']}.", *_answer(selection), labels.STATISTICS, *credits]
    parts = [
        (files("pipelines.report.exports") / "preamble.tex").read_text("utf-8"),
        *map(escape, opening),
        *(_table(grid, selection.data.gamma_explained) for grid in grids),
        "\\end{document}\n",
    ]
    return "\n\n".join(parts).encode()


def _answer(selection: ReportSelection) -> list[str]:
    """For each selected basis, a paragraph on each selected data set: what the answer says of the selected methods."""
    names, paragraphs = selection.names, []
    for conclusion in conclusions(selection.data):
        if conclusion.basis["basis"] not in names["basis"]:
            continue
        own = []
        for finding in [*conclusion.findings, *conclusion.closing]:
            said = [statement.text for statement in finding.statements if statement.method in names["method"]]
            if said and finding.about["dataset"] in names["dataset"]:
                headline = finding.headline if selection.data.code_rule in names["method"] else ""
                caveat = None if finding is conclusion.remedy else finding.about["caveat"]
                own.append(" ".join([headline, *said, caveat or ""]))
        if own:
            paragraphs += [conclusion.title, *own]
    return paragraphs


def _table(grid: PhiTable, gamma_explained: str) -> str:
    """A long table, whose caption, head and warnings stand on every page that it reaches."""
    count = len(grid.columns)
    columns = 1 + 6 * count
    notes = [
        *grid.warnings,
        f"In brackets, the 90 % interval. A φ in italics is below the target. {FOOTNOTES}",
        gamma_explained,
    ]
    head = [
        r"\toprule",
        _row(["", *(rf"\multicolumn{{6}}{{c}}{{{escape(name)}}}" for name in grid.columns.values())]),
        "".join(rf"\cmidrule(l){{{2 + 6 * k}-{7 + 6 * k}}}" for k in range(count)),
        _row([grid.corner, *[r"$P_m$ & $V_P$ & $\phi$ & & $\gamma_M^*$ & $n$"] * count]),
        r"\midrule",
    ]
    lines = [
        r"{\scriptsize\setlength{\tabcolsep}{1.5pt}",
        rf"\begin{{longtable}}{{l*{{{count}}}{{@{{\hspace{{6pt}}}}rrrlrr}}}}",
        rf"\caption{{{escape(grid.title)}}}\\",
        *head,
        r"\endfirsthead",
        r"\caption[]{Continued.}\\",
        *head,
        r"\endhead",
        r"\bottomrule",
        *(rf"\multicolumn{{{columns}}}{{c}}{{{_paragraph(note)}}}\\" for note in notes),
        r"\endfoot",
        *(
            _row([escape(heading), *(_cell(grid.cells.get((key, column))) for column in grid.columns)])
            for key, heading in grid.rows.items()
        ),
        r"\end{longtable}}",
    ]
    return "\n".join(lines)


def _paragraph(text: str) -> str:
    """A note under a table: as wide as the caption, without widening the table."""
    return rf"\makebox[0pt]{{\parbox[t]{{\LTcapwidth}}{{\strut {escape(text)}\strut}}}}"


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cell(cell: Record | None) -> str:
    if cell is None:
        return "& & & & &"
    Pm, Vp, phi = ("--" if cell[name] is None else f"{cell[name]:.3f}" for name in ("Pm", "Vp", "phi"))
    if cell["phi"] is not None and cell["phi"] < cell["target_phi"]:
        phi = rf"\textit{{{phi}}}"
    interval = "" if cell["phi_low"] is None else rf"{{\tiny({cell['phi_low']:.2f}--{cell['phi_high']:.2f})}}"
    gamma = "--" if cell["gamma_M_star"] is None else f"{cell['gamma_M_star']:.2f}"
    marks = escape(cell["marks"])
    superscript = rf"\textsuperscript{{{marks}}}" if marks else ""
    return f"{Pm} & {Vp} & {phi} & {interval} & {gamma} & {cell['n']}{superscript}"
