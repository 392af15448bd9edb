"""The rows of a printed table that are not specimens: summary statistics, headings and notes."""

from __future__ import annotations

import re

import numpy as np

from pipelines.ingest.mapping.column_map import ColumnMap
from pipelines.ingest.parsing.values import Mask, Values, is_given
from pipelines.ingest.raw_table import numbers
from pipelines.ingest.raw_table.diagnostics import Diagnostics
from pipelines.ingest.raw_table.header_rows import numbers_in
from pipelines.ingest.raw_table.table import RawColumn, RawTable, text_of

_STATISTIC = (
    r"means?|averages?|avg|median|c ?o ?v|coeff\w* (?:of )?var\w*|st(?:andar)?d? ?dev\w*|std|variance|total|sum|pm|vp|"
    r"(?:resistance|capacity|reduction|safety|partial)(?: reduction)? factor|(?:reliability|safety) index|"
    r"mittelwert|standardabweichung|variationskoeffizient|moyenne|écart type|m[eé]dia|promedio|desvio padrão|"
    r"desviación (?:estándar|típica)|coef\w* (?:de )?varia\w+|平均值?|均值|变异系数|标准差"
)
# A specimen could have any of these for its name.
_SYMBOL = r"m(?:ax|in)(?:imum)?|s ?d|c ?v|n|count|(?:number|no) of \w+|range|ave?|phi|beta|gamma|[φϕβγμσ]\w?"
_FILLER = r"overall|all|of|for|the|values?|tests?|specimens?|columns?|data|ratios?|lrfd|lsd|[0o]"
_IS_STATISTIC = re.compile(
    rf"(?:(?:{_FILLER}) )*(?:{_STATISTIC})(?: (?:{_STATISTIC}|{_SYMBOL}|{_FILLER}))*(?: (?:of|for) .*)?"
)
_HAS_STATISTIC = re.compile(rf"(?:^| )(?:{_STATISTIC})(?: |$)")
_IS_SYMBOL = re.compile(rf"(?:{_SYMBOL})(?: (?:{_SYMBOL}|{_FILLER}))*")
_IS_MEAN = re.compile(r"(?:^| )(?:mean|average|avg)(?: |$)")
_SUMMARY = "a summary of the rows above, not a specimen"


def reject_summary_rows(raw: RawTable, column_map: ColumnMap, values: Values, diagnostics: Diagnostics) -> None:
    """Rejects the rows that are no specimens, and warns of those that may be none."""
    own = [cells for name, (_, cells) in column_map.fields.items() if name in ("H", "B", "t", "L", "Py", "outline")]
    described = np.all([_filled(cells) for cells in own[-2:]], axis=0) if own else np.zeros(len(raw.rows), bool)
    labels = _labels(raw, values, described)
    summary = np.zeros(len(raw.rows), bool)
    symbol = summary.copy()
    averaged = summary.copy()
    for position, label in labels.items():
        found = _HAS_STATISTIC.search(label)
        begins = found and not described[position] and (own or found.start() == 0)
        summary[position] = bool(_IS_STATISTIC.fullmatch(label) or (begins and not re.search(r"^\w+ \d+$", label)))
        symbol[position] = bool(_IS_SYMBOL.fullmatch(label))
        averaged[position] = bool(_IS_MEAN.search(label))
    loaded = is_given(values["P_u"])
    summary |= symbol & ~described & ~loaded & described.any()
    for _ in range(10):
        summary |= symbol & (np.r_[summary[1:], False] | np.r_[False, summary[:-1]])
    footer = ~np.logical_or.accumulate(described[::-1])[::-1] & described.any()
    summary |= footer & ~loaded & np.logical_or.accumulate(summary & footer)
    for position in np.flatnonzero(summary).tolist():
        diagnostics.reject_as_non_data(position, _SUMMARY)
    named = np.zeros(len(raw.rows), bool)
    named[[k for k, label in labels.items() if _IS_STATISTIC.fullmatch(label) or symbol[k]]] = True
    _reject_headings(raw, ~described & ~(summary & named), diagnostics)
    _gather_split_notes(raw, ~diagnostics.kept | footer, diagnostics)

    why = "this may be the mean of other rows, and counts as a specimen. Delete it if it is none"
    diagnostics.warn(averaged, "id", "summary", why)
    unnamed = ~np.logical_or.accumulate((values["id"] != "")[::-1])[::-1] & (values["id"] != "").any()
    doubtful = ((footer & ~loaded & loaded.any()) | unnamed) & diagnostics.kept
    if doubtful.sum() <= min(10, diagnostics.kept.sum() / 3):
        why = "this ends the table and is unlike the rows above, yet counts as a specimen. Delete it if it is a summary"
        diagnostics.warn(doubtful, None, "summary", why)


def _filled(cells: RawColumn) -> Mask:
    return cells.apply(
        lambda cell: not isinstance(cell, str) or cell[:1].isdigit() or not numbers.is_absent(cell), bool
    )


def _labels(raw: RawTable, values: Values, described: Mask) -> dict[int, str]:
    """The words that name each row that could be a summary: its id, or else its first cell that is not empty."""
    ids = values["id"].copy()
    for cells in raw.columns:
        unnamed = np.flatnonzero(ids == "")
        if len(unnamed) == 0:
            break
        ids[unnamed] = [cells.at(position) for position in unnamed.tolist()]
    words = {name: " ".join(re.findall(r"[^\W_]+", name[:100].casefold())) for name in dict.fromkeys(ids)}
    wanted = {name for name, text in words.items() if _HAS_STATISTIC.search(text) or _IS_SYMBOL.fullmatch(text)}
    return {position: words[name] for position, name in enumerate(ids) if name in wanted}


def _reject_headings(raw: RawTable, among: Mask, diagnostics: Diagnostics) -> None:
    """Reject those of these rows that hold one cell of text and nothing else."""
    if len(raw.columns) < 3 or not among.any():
        return
    filled = np.array([cells.apply(lambda cell: text_of(cell) != "", bool) for cells in raw.columns])
    for position in np.flatnonzero(among & (filled.sum(axis=0) == 1)).tolist():
        text = raw.columns[int(filled[:, position].argmax())].at(position)
        if np.isnan(numbers.readings(text)).all():
            diagnostics.reject_as_non_data(position, f"a heading or a note, not a specimen: {text[:200]!r}")
            diagnostics.notes.append(text)


def _gather_split_notes(raw: RawTable, among: Mask, diagnostics: Diagnostics) -> None:
    """Collect the notes at the table's foot that lie in several cells, as one with a comma does."""
    for position in np.flatnonzero(np.logical_and.accumulate(among[::-1])[::-1])[:50].tolist():
        texts = [cells.at(position) for cells in raw.columns if cells.at(position)]
        if len(texts) > 1 and numbers_in(texts) <= 1 and any(text.count(" ") > 1 for text in texts):
            diagnostics.notes.append(" ".join(texts))
