"""What a table says in words, in its title, its notes and its unused columns, that may change the answer."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from pipelines.fields import categories, keywords
from pipelines.fields.units import normalise_label
from pipelines.ingest import limits
from pipelines.ingest.datasets.config import UNUSED, DatasetConfig
from pipelines.ingest.datasets.overrides import flag
from pipelines.ingest.mapping.column_map import ColumnMap
from pipelines.ingest.mapping.suggestions import alias_flag, stated_in
from pipelines.ingest.parsing.values import Mask, Values, has_ratio, is_given
from pipelines.ingest.raw_table.captions import advice_on
from pipelines.ingest.raw_table.diagnostics import Diagnostics
from pipelines.ingest.raw_table.numbers import is_absent
from pipelines.ingest.raw_table.table import Cell, RawColumn, text_of


def warn_on_keywords(column_map: ColumnMap, config: DatasetConfig, values: Values, diagnostics: Diagnostics) -> None:
    """Warn of words in the title, the notes and the unused columns that say what the rows do not.

    Run this once the rows are validated, since it compares the words with their values.
    """
    present = column_map.present | set(config.confirmed)
    has_geometry = "t" in present or "section_file" in present
    for note in list(dict.fromkeys([column_map.title, *diagnostics.notes]))[:50]:
        if has_geometry:
            for keyword in _keywords_in(note, present):
                diagnostics.note_file("warning", "remark", f"{note[:120]!r} suggests {keyword.what}")
            advice = advice_on(note, column_map.present, config)
            if advice and note != column_map.title:
                diagnostics.note_file("warning", "remark", f"the note {note[:200]!r} is not used. {advice}")
        _warn_of_footnote(note, values, diagnostics)
    if "grade" not in config.confirmed:
        other_metals = [grade for grade in dict.fromkeys(values["grade"]) if _is_other_metal(grade)]
        if other_metals:
            what = f"the grade {other_metals[0][:60]!r} suggests {keywords.OTHER_METAL.what}"
            diagnostics.note_rows(np.isin(values["grade"], other_metals), "grade", "warning", "remark", what)
    enters_phi = is_given(values["P_u"]) | has_ratio(values)
    explained = column_map.unused | column_map.doubts.keys()
    for cells in column_map.unknown:
        if cells.header in explained or normalise_label(cells.header) in config.columns:
            continue
        for rows, what in _suggested_by(cells, present, has_geometry, values):
            rows = rows & diagnostics.kept
            if what == keywords.VOID.what:  # A void result matters only if it would count.
                rows &= enters_phi
            if rows.any():
                held = f"the unused column {cells.header!r} holds {cells.at(int(rows.argmax()))[:60]!r}"
                message = f"{held}, which suggests {what}. If it does not matter, {flag('alias', cells.header, UNUSED)}"
                diagnostics.note_rows(rows, cells.header, "warning", "remark", message)


def _warn_of_footnote(note: str, values: Values, diagnostics: Diagnostics) -> None:
    """Warn of the rows whose id ends in the mark that this note starts with."""
    footnote = keywords.FOOTNOTE.match(note)
    if footnote:
        mark = footnote[1]
        marked = [name.endswith(mark) and not name.endswith(mark[0] + mark) for name in values["id"]]
        diagnostics.note_rows(
            marked, "id", "warning", "footnote", f"check the footnote {note[:120]!r}, which is not used"
        )


def _is_other_metal(grade: str) -> bool:
    return bool(keywords.OTHER_METAL_GRADE.fullmatch(grade)) or keywords.OTHER_METAL.found_in(grade[:200].casefold())


def _keywords_in(text: str, present: Collection[str]) -> list[keywords.Keyword]:
    """The keywords that a text holds, except those that a field in `present` accounts for."""
    text = text[: limits.MAX_NOTE_LENGTH].casefold()
    found = [keyword for keyword in keywords.ALL if keyword.found_in(text)]
    return [keyword for keyword in found if not any(name in present for name in keyword.unless.split())]


def _suggested_by(
    cells: RawColumn, present: set[str], has_geometry: bool, values: Values
) -> Iterator[tuple[Mask, str]]:
    """Each thing that the cells of an unused column suggest, with the rows concerned."""
    texts = [cell for cell in cells.distinct if isinstance(cell, str) and keywords.LETTER.search(cell)]
    matches = _keyword_cells(cells, texts, present - {*keywords.HOLES.unless.split()})
    for keyword, held in matches.items():
        if held and (has_geometry or keyword is keywords.VOID):
            rows = cells.apply(held.__contains__, bool)
            if keyword is keywords.HOLES:
                rows &= values["perforated"] != "true"
            yield rows, keyword.what
    if len(texts) > 200:
        return
    simulated = {text for text in texts if keywords.SIMULATED.fullmatch(normalise_label(text))}
    if simulated and any(keywords.TESTED.fullmatch(normalise_label(text)) for text in texts):
        yield cells.apply(simulated.__contains__, bool), "simulations among tests. Give each kind a file of its own"
    if has_geometry and texts:
        yield _about_another_axis(cells, texts, values), keywords.OTHER_AXIS
        yield from _contradictions(cells, texts, values)


def _keyword_cells(cells: RawColumn, texts: list[str], present: set[str]) -> dict[keywords.Keyword, set[Cell]]:
    """The cells of a column that match each keyword: by their words, or by what they mean under this header."""
    matches: dict[keywords.Keyword, set[Cell]] = {keyword: set() for keyword in keywords.ALL}
    for text in texts:
        if keywords.ANY_KEYWORD.search(text.lower()):
            for keyword in _keywords_in(text, present):
                matches[keyword].add(text)
    void = keywords.VERDICT_HEADERS.get(normalise_label(cells.header))
    if void:
        matches[keywords.VOID] |= {
            cell for cell in cells.distinct if categories.BOOLEANS.get(normalise_label(text_of(cell))) == void
        }
    if keywords.MATERIAL_HEADER.search(cells.header):
        matches[keywords.OTHER_METAL] |= {
            cell for cell in cells.distinct if keywords.OTHER_METAL_GRADE.fullmatch(text_of(cell))
        }
    if len(texts) <= 200:
        words = {text: normalise_label(text) for text in texts}
        matches[keywords.NO_COLUMN] |= {
            text for text, word in words.items() if keywords.MEMBER_IN_BENDING.fullmatch(word)
        }
        if not {"completed", "converged", "success"}.isdisjoint(words.values()):  # Of a test, "failed" is no fault.
            matches[keywords.VOID] |= {
                text for text, word in words.items() if word in ("failed", "error", "killed", "running")
            }
    return matches


def _about_another_axis(cells: RawColumn, texts: list[str], values: Values) -> Mask:
    """The rows that are said to buckle about the major axis, or about an axis that is known only by its letter."""
    if keywords.AXIS_HEADER.search(cells.header):
        held = {text for text in texts if not keywords.MINOR_AXIS.search(text) and not is_absent(text)}
    else:
        held = {text for text in texts if keywords.MAJOR_AXIS.search(text)}
    if not held:
        return np.zeros(len(cells.index), bool)
    names_major_axis = cells.apply(lambda cell: bool(keywords.MAJOR_AXIS.search(text_of(cell))), bool)
    pinned_about_one_axis = np.isin(values["ends"], ("strong_axis_pinned", "weak_axis_pinned"))
    accounted_for = is_given(values["K_minor"]) | (values["braced"] == "true")
    accounted_for |= pinned_about_one_axis & ~names_major_axis
    return cells.apply(held.__contains__, bool) & ~accounted_for & (values["ends"] != "strong_axis_pinned")


def _contradictions(cells: RawColumn, texts: list[str], values: Values) -> Iterator[tuple[Mask, str]]:
    """The rows for which an unused column names other ends, or another section, than those that are used."""
    words = {text: normalise_label(text) for text in texts}
    named: dict[str, Mapping[Any, str | None]] = {
        "ends": {text: stated_in(text, "ends") for text in texts},
        "section": {text: categories.SECTIONS.get(word) for text, word in words.items() if len(word) > 2},
    }
    if all(word in categories.ENDS for word in words.values()) and any(len(word) > 1 for word in words.values()):
        named["ends"] = {text: categories.ENDS[word] for text, word in words.items()}
    for name, meaning in named.items():
        if not any(meaning.values()):
            continue
        stated = np.array([meaning.get(cell) or "" for cell in cells.distinct], object)[cells.index]
        agree = (stated == values[name]) | (values[name] == categories.CUSTOM)
        if name == "ends":
            agree |= (stated == "pinned") & np.isin(values[name], ("weak_axis_pinned", "strong_axis_pinned"))
        what = f"another value of {name} than the one that is used. To use it, add {alias_flag(cells, name)}"
        yield (stated != "") & ~agree, what
