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
    """Reject the rows that are no specimens, and warn of those that may be none."""
    row_count = len(raw.rows)
    # A row is "described" if it fills the last two of the columns that describe a specimen.
    describing = [
        cells for name, (_, cells) in column_map.fields.items() if name in ("H", "B", "t", "L", "Py", "outline")
    ]
    described = np.zeros(row_count, bool)
    if describing:
        described = np.all([_has_value(cells) for cells in describing[-2:]], axis=0)
    loaded = is_given(values["P_u"])
    footer = _after_last(described)

    summary = np.zeros(row_count, bool)
    is_statistic = np.zeros(row_count, bool)  # The label is a statistic's name, such as "Mean".
    is_symbol = np.zeros(row_count, bool)  # The label may be a statistic's or a specimen's, such as "SD".
    mentions_mean = np.zeros(row_count, bool)
    for position, label in _summary_labels(raw, values).items():
        is_statistic[position] = bool(_IS_STATISTIC.fullmatch(label))
        is_symbol[position] = bool(_IS_SYMBOL.fullmatch(label))
        mentions_mean[position] = bool(_IS_MEAN.search(label))
        mention = _HAS_STATISTIC.search(label)
        if mention and not described[position] and (describing or mention.start() == 0):
            is_numbered = re.search(r"^\w+ \d+$", label)  # "PM 3" is a specimen.
            summary[position] = not is_numbered
    summary |= is_statistic

    # A symbol marks a summary in a row that has neither dimensions nor a load, or next to another summary.
    summary |= is_symbol & ~described & ~loaded & described.any()
    for _ in range(10):
        next_to_summary = np.r_[summary[1:], False] | np.r_[False, summary[:-1]]
        summary |= is_symbol & next_to_summary
    # Once a summary has begun in the footer, every further row without a load belongs to it.
    summary |= footer & ~loaded & np.logical_or.accumulate(summary & footer)
    for position in np.flatnonzero(summary).tolist():
        diagnostics.reject_as_non_data(position, _SUMMARY)

    named_summary = summary & (is_statistic | is_symbol)
    _reject_headings(raw, ~described & ~named_summary, diagnostics)
    _gather_split_notes(raw, ~diagnostics.kept | footer, diagnostics)

    why = "this may be the mean of other rows, and counts as a specimen. Delete it if it is none"
    diagnostics.warn(mentions_mean, "id", "summary", why)
    unloaded_footer = footer & ~loaded & loaded.any()
    doubtful = (unloaded_footer | _after_last(values["id"] != "")) & diagnostics.kept
    if doubtful.sum() <= min(10, diagnostics.kept.sum() / 3):
        why = "this ends the table and is unlike the rows above, yet counts as a specimen. Delete it if it is a summary"
        diagnostics.warn(doubtful, None, "summary", why)


def _after_last(rows: Mask) -> Mask:
    """The rows below the last of these. There are none if `rows` marks no row."""
    up_to_last = np.logical_or.accumulate(rows[::-1])[::-1]
    return ~up_to_last & rows.any()


def _has_value(cells: RawColumn) -> Mask:
    """The rows whose cell is not empty, and is no dash, n/a or the like."""
    return cells.apply(
        lambda cell: not isinstance(cell, str) or cell[:1].isdigit() or not numbers.is_absent(cell), bool
    )


def _summary_labels(raw: RawTable, values: Values) -> dict[int, str]:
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
