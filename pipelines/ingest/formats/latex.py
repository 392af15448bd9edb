"""A table in LaTeX, as it stands in the source of a paper."""

from __future__ import annotations

import re

from pipelines.fields.text import clean_text
from pipelines.ingest.formats.markup import MarkupTable

_ROW_END = re.compile(r"\\\\(?:\[[^\]\n]{0,20}\])?|\\tabularnewline")
_BODY = re.compile(r"\\begin\{(?:tabular[x*]?|longtable)\}[^\n]*")
_END = re.compile(r"\\end\{(?:tabular[x*]?|longtable)\}?")
_FLOAT = re.compile(r"\\(?:begin|end)\{(?:sideways)?table\*?\}(?:\[[^\]\n]{0,20}\])?")
_RULES = re.compile(
    r"\\(?:hline|(?:top|mid|bottom)rule|addlinespace(?:\[[^\]\n]{0,20}\])?|(?:cline|cmidrule(?:\(\w*\))?)\{[\d-]*\})"
)
_SPAN = re.compile(
    r"\\multi(column|row)(?:\[\w\])?\{(-?\d{1,2})\}(?:\*|\{(?:[^{}]|\{[^{}]*\})*\})(?:\[[^\]]*\])?\{(.*)\}", re.DOTALL
)
_STACK = re.compile(r"\\(?:makecell|thead|shortstack)(?:\[\w*\])?\{((?:[^{}]|\{[^{}]{0,200}\}){0,200})\}")
_QUANTITY = re.compile(r"\\(?:SI|qty)\{([^{}]*)\}")
_RAISED = re.compile(r"\\(?:textsuperscript|tnote)(?=\{)")
_LAYOUT = re.compile(
    r"\\(?:label|begin|end|[vh]space\*?|setlength|renewcommand|resizebox)(?:\{[^{}]*\})+|"
    r"\\(?:text(?:bf|it|rm|subscript)?|math(?:rm|it|bf)|emph|num|si|unit|caption|centering|item|bfseries|"
    r"(?:footnote|script|normal)size|small|tiny)(?![A-Za-z])"
)
_SYMBOLS = {
    **{"times": "×", "pm": "±", "dagger": "†", "dag": "†", "ddagger": "‡", "ddag": "‡", "ast": "*", "S": "§"},
    **{"milli": "m", "centi": "c", "kilo": "k", "mega": "M", "giga": "G"},
    **{"metre": "m", "meter": "m", "newton": "N", "pascal": "Pa"},
}


def is_latex(start: str) -> bool:
    return "&" in start and bool(re.search(r"(?m)^\s*" + _BODY.pattern, start))


def latex_table(text: str) -> MarkupTable:
    """The rows of every tabular, and the words that stand with it in its float."""
    table = MarkupTable()
    text = re.sub(r"(?<!\\)%[^\n]*", "", text)
    before, *bodies = _BODY.split(_STACK.sub(lambda found: _ROW_END.sub(" ", found[1]), text))
    for body in bodies:
        inside, after = [*_END.split(body, 1), ""][:2]
        for line in _ROW_END.split(_RULES.sub("", inside)):
            _add_row(table, line)
        below, *later = _FLOAT.split(after)
        captions = [_FLOAT.split(before)[-1][-5000:]]
        if "\\caption" in below:
            captions.append(below)
        else:
            table.notes += filter(None, map(_without_markup, re.split(r"\\item|\\\\", below[:5000])))
        table.captions += filter(None, map(_without_markup, captions))
        before = later[-1] if later else ""
    return table


def _add_row(table: MarkupTable, line: str) -> None:
    """Add a line's cells to the table. A multirow with a negative count is moved from its last row to its first."""
    row: list[str] = []
    at = len(table.rows)
    for cell in map(str.strip, re.split(r"(?<!\\)&", line)):
        counts = {"column": 1, "row": 1}
        for _ in range(2):  # A multicolumn may hold a multirow, or the other way round.
            span = _SPAN.fullmatch(cell)
            if span:
                counts[span[1]] = int(span[2])
                cell = span[3].strip()
        column = len(row)
        text = _without_markup(cell)
        top = at + counts["row"] + 1
        row += [text] + [""] * (counts["column"] - 1)
        if counts["row"] < 0 <= top < at and table.rows[top][column : column + 1] == [""]:
            table.rows[top][column] = text
            table.merges.append((top, at, column, len(row) - 1))
        elif max(counts.values()) > 1:
            table.merges.append((at, at + max(counts["row"], 1) - 1, column, len(row) - 1))
    table.rows.append(row)


def _without_markup(cell: str) -> str:
    text = _LAYOUT.sub("", _RAISED.sub("^", _QUANTITY.sub(r"\1 ", cell)))
    text = re.sub(r"\\([A-Za-z]+)", lambda found: _SYMBOLS.get(found[1], found[0]), text)
    text = re.sub(r"~|\\[, ]", " ", re.sub(r"[${}]", "", text))
    return clean_text(re.sub(r"\\(?=[&%_#])|\^(?=[*†‡§])", "", text))
