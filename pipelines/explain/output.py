"""A calculation sheet as text, and as one HTML file that needs no other."""

from __future__ import annotations

import base64
import io
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

from pipelines.explain.sheet import Sheet, SheetSection
from pipelines.terminal import printable

WIDTH = 116
_WIDEST_TERM, _WIDEST_VALUE = 64, 20


@dataclass(frozen=True, repr=False)
class CalculationSheet:
    """What `explain` gives. A notebook shows it as a page, and `print` as text.

    - `Pn_kN`: the nominal strength in kN, whatever the units shown. It is NaN if there is none.
    - `html`: the page as one file's text, with the section, its signature curve and its modes.
    """

    _sheet: Sheet

    @property
    def Pn_kN(self) -> float:
        """The nominal strength in kN, whatever the units shown. It is NaN if there is none."""
        return float(self._sheet.Pn_kN)

    @property
    def html(self) -> str:
        """The sheet as the text of one HTML file, with the section, its signature curve and its modes."""
        return as_page(self._sheet)

    def __repr__(self) -> str:
        return as_text(self._sheet)

    def _repr_html_(self) -> str:
        return self.html


def as_text(sheet: Sheet) -> str:
    lines = [sheet.title, sheet.answer, *(part for remark in sheet.remarks for part in _wrapped(remark, ""))]
    for block in sheet.blocks:
        lines += ["", block.title, *_block(block), *_wrapped(block.footnote, "  ")]
    return "\n".join(map(printable, lines))


def _block(block: SheetSection) -> Iterator[str]:
    """Terms, values and remarks in three columns. What is too long for its column goes on in the next line."""
    terms = ["  " * (line.depth + 1) + line.what for line in block.lines]
    left = max((len(term) for term in terms if len(term) <= _WIDEST_TERM), default=2) + 2
    middle = max((len(line.value) for line in block.lines if len(line.value) <= _WIDEST_VALUE), default=0) + 2
    for term, line in zip(terms, block.lines, strict=True):
        if not line.what:
            yield from _wrapped(line.remark, term)
            continue
        if len(term) > _WIDEST_TERM:
            yield from _wrapped(line.what, "  " * (line.depth + 1))
            term = ""
        if len(line.value) > _WIDEST_VALUE:
            yield from _wrapped(f"{line.value}  {line.remark}", term.ljust(left), 0)
        else:
            start = term.ljust(left) + (line.value.ljust(middle) if line.value else "")
            yield from _wrapped(line.remark, start, 0) or [start.rstrip()]


def _wrapped(text: str, start: str, hanging: int = 2) -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent=start, subsequent_indent=" " * (len(start) + hanging))


def as_page(sheet: Sheet) -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    from pipelines.report.sections.figure import save_figure, section_figure

    picture = io.BytesIO()
    if sheet.row["A_mm2"].notna().all():
        save_figure(section_figure(sheet.row, sheet.units), picture)
    templates = Environment(loader=PackageLoader("pipelines.explain"), autoescape=True, undefined=StrictUndefined)
    return templates.get_template("sheet.html").render(
        sheet=sheet, picture=base64.b64encode(picture.getvalue()).decode()
    )
