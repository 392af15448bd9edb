"""Tables of φ, each with the warnings that must be printed beside it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from pipelines.lake.rows import Record, records
from pipelines.report import labels
from pipelines.report.data import ReportData

_NO_INTERVAL = dict.fromkeys(("phi_low", "phi_high", "interval"))


@dataclass(frozen=True, kw_only=True)
class PhiTable:
    """A table of cells of φ. `rows` and `columns` map keys to headings, and `corner` heads the first column."""

    title: str
    corner: str
    rows: dict[str, str]
    columns: dict[str, str]
    cells: dict[tuple[str, str], Record]
    warnings: list[str]


@dataclass(frozen=True)
class Matrix:
    """Every method on every data set, on one basis. `cells` is by data set, then by method."""

    basis: Record
    methods: list[str]
    cells: dict[str, dict[str, Record]]


def warnings_of(data: ReportData, cells: list[Record]) -> list[str]:
    """The caveats of these cells' data sets and methods."""
    warnings = list(dict.fromkeys(f"{cell['dataset']}: {cell['caveat']}" for cell in cells if cell["caveat"]))
    methods = [data.methods[name] for name in dict.fromkeys(cell["method"] for cell in cells)]
    fitted = [method["method"] for method in methods if method["origin"] == "fitted"]
    if fitted:
        warnings.append(f"{', '.join(fitted)}. {labels.IN_SAMPLE}")
    return warnings + [f"{method['method']}: {method['unconfirmed']}" for method in methods if method["unconfirmed"]]


def matrices(data: ReportData) -> list[Matrix]:
    """A `Matrix` for each basis. Methods fitted in sample are left out: their cross-validated fits stand for them."""
    methods = [name for name, row in data.methods.items() if row["origin"] != "fitted"]
    whole = data.whole()
    rows = records(whole[whole["method"].isin(methods)])
    found = []
    for name, basis in data.bases.items():
        own = [row for row in rows if row["basis"] == name]
        cells = {dataset: {row["method"]: row for row in own if row["dataset"] == dataset} for dataset in data.shown}
        present = {row["method"] for row in own}
        found.append(Matrix(basis, [m for m in methods if m in present], {d: c for d, c in cells.items() if c}))
    return found


def code_tables(data: ReportData, datasets: Iterable[str], basis: str) -> Iterator[tuple[str, PhiTable]]:
    """Sections × the main codes, for each of these data sets that has columns which all the codes predict."""
    table = data.code_comparison[data.code_comparison["basis"] == basis]
    every = records(data.marked(table.assign(target_phi=data.bases[basis]["target_phi"])))
    for name in datasets:
        rows = [row for row in every if row["dataset"] == name]
        if not rows:
            continue
        sections = labels.section_rows(row["section"] for row in rows)
        sections.sort(key=lambda section: section != "all_but_angles")
        rows = [row for row in rows if row["section"] in sections]
        table = PhiTable(
            title=f"The codes on the same columns of {data.datasets[name]['title']}. Basis {basis}.",
            corner="Section",
            rows={section: labels.section_name(section) for section in sections},
            columns={method: method for method in sorted({row["method"] for row in rows}, reverse=True)},
            cells={(row["section"], row["method"]): row | _NO_INTERVAL for row in rows},
            warnings=[*warnings_of(data, rows), *_notes(rows)],
        )
        yield name, table


def _notes(rows: list[Record]) -> list[str]:
    """Each sentence of the rows' notes once, after the sections that it is about."""
    about: dict[str, dict[str, None]] = {}
    for row in rows:
        if row["note"]:
            for sentence in re.split(r"(?<=\.) (?=[A-Z])", row["note"]):
                about.setdefault(sentence, {})[labels.section_name(row["section"])] = None
    return [f"{', '.join(sections)}: {sentence}" for sentence, sections in about.items()]
