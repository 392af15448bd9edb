"""Unused headers that look as if they change the answer, and the flags that would put them to use."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from pipelines.errors import closest
from pipelines.fields import categories
from pipelines.fields.header_match import is_failure_load, match_header, name_and_unit, words_of
from pipelines.fields.inputs import INPUTS
from pipelines.fields.lookalikes import DIMENSION_WORDS, HARMLESS_SIZE, HOLE, LOOKALIKE_HEADERS, LookalikeHeader
from pipelines.fields.text import method_name
from pipelines.fields.units import factor_of, kind_of, normalise_label
from pipelines.ingest.datasets.config import UNUSED
from pipelines.ingest.datasets.overrides import flag
from pipelines.ingest.raw_table import numbers
from pipelines.ingest.raw_table.table import RawColumn, text_of

# Looser patterns, for a field without which the file is refused.
_WANTED = {
    "H": r"^(?:h.?|d|a|w|hw.*|bw.*)$|web|depth|height",
    "B": r"^(?:b.?|w)$|flange|width|breadth|leg",
    "D": r"^(?:d.?|c.?|a1?|s|l|b ?[sc])$|lip|stiffener|edge",
    "t": r"^t\w{0,4}\b|thick|wall|gauge",
    "L": r"^l(?:\w?|cr)\b|length|span|height|länge|longueur|longitud|comprimento",
    "fy": r"^(?:f|σ|s) ?(?:y|0)|yield|proof|streckgrenze|limite|límite",
}
# A description in any language may end in the symbol.
_SYMBOLS = {"H": "h|hw|bw", "B": "b|bf", "D": "[acd]|bl", "t": "t", "L": "l", "fy": "f ?y"}
# A header with one of these words is never suggested for a mandatory field, whatever else it says.
_OTHER_QUANTITY = re.compile(
    rf"\bratio\b|^(?:test|temp|time|type)\b|{HOLE}|wave|imperf|gau?ge length|slender|coat|"
    r"\b(?:inner|inside|internal|clear)\b"
)
_PREDICTED = re.compile(r"dsm|ewm|aisi|ec ?3|\ben\b|as ?nzs|s100|\bgb\b|nas\b|pred|design|calc|propos|^[pn] ?n|rd\b")


@dataclass(frozen=True)
class Hint:
    """What is said of an unused column, and the field that it may be."""

    level: str
    field: str
    text: str


def _header_words(header: str) -> str:
    """A header's words, in lower case and without its unit."""
    name, unit = name_and_unit(header)
    text = unicodedata.normalize("NFKC", name if kind_of(unit) else header).casefold()
    return " ".join(word for part in re.findall(r"[^\W_]+", text) for word in words_of(part))


def _possible_kinds(cells: RawColumn) -> set[str]:
    """What the column may hold, by its unit and its cells. Nothing, if it has only empty cells and zeros."""
    held = [cell for cell in cells.distinct[:200] if not numbers.is_absent(cell)]
    read = [numbers.value(numbers.readings(cell), ".") for cell in held]
    if all(number == 0 for number in read) or all(normalise_label(text_of(cell)) in ("no", "false") for cell in held):
        return set()
    found = match_header(cells.header)
    if found and found.spec.name == "hole_count":
        return {"number"}  # The n of "Holes n" is no newton.
    unit = name_and_unit(cells.header)[1] or cells.unit
    kind = kind_of(unit)
    if kind:
        return {kind}
    number_count = sum(not math.isnan(number) for number in read)
    if number_count < len(read) / 2:
        return {"text"}
    return {"number"} if unit or "/" in cells.header else {"number", "length", "force", "stress", "angle"}


def alias_target(cells: RawColumn, field: str) -> str:
    """The alias that reads this column as the field. Its unit is a guess where the header names none."""
    units = INPUTS[field].units if field in INPUTS else {}
    if not units or has_unit_of(cells, field):
        return field
    return f"{field}_{cells.stated.get(INPUTS[field].kind) or next(iter(units))}"


def _name_for(cells: RawColumn, field: str) -> str:
    """A header for the field that keeps the column's unit."""
    spec = INPUTS[field]
    for unit in (name_and_unit(cells.header)[1], cells.unit, cells.stated.get(spec.kind, "")):
        if factor_of(unit, spec.units):
            return f"{field}_{unit}" if unit in spec.units else f"{field} in its own unit"
    return spec.column


def has_unit_of(cells: RawColumn, field: str) -> bool:
    """Whether the column's header, or its cell in a row of units, names a unit that suits the field."""
    return any(factor_of(unit, INPUTS[field].units) for unit in (name_and_unit(cells.header)[1], cells.unit))


def may_be_a_dimension(cells: RawColumn) -> bool:
    """Whether a column holds lengths or angles that may describe the specimen, whatever its header's language."""
    return _possible_kinds(cells) in ({"length"}, {"angle"}) and not re.search(
        HARMLESS_SIZE, _header_words(cells.header)
    )


def alias_flag(cells: RawColumn, field: str) -> str:
    """The --alias flag that reads this column as the field."""
    return flag("alias", cells.header, alias_target(cells, field))


def choices(field: str) -> str:
    """Our words for the field "section" or "ends", listed for a message."""
    return ", ".join(categories.choices(categories.SECTIONS if field == "section" else categories.ENDS))


def hint_for_unused(cells: RawColumn, present: Collection[str]) -> Hint | None:
    """What to say of a column that is not used, beside the fields that are `present`."""
    kinds = _possible_kinds(cells)
    words = _header_words(cells.header)
    if not kinds or len(cells.header) > 200:
        return None
    not_used = f"the column {cells.header!r} is not used"
    otherwise = f"If not, {flag('alias', cells.header, UNUSED)}"

    def warning(field: str, what: str, fix: str) -> Hint:
        return Hint("warning", field, f"{not_used}. If it is {what}, {fix}. {otherwise}")

    field = _misspelt_field(cells.header, kinds, present)
    if field:
        return warning(field, field, f"name it {_name_for(cells, field)}")

    advice = _own_method_advice(cells, kinds, words)
    if advice:
        return Hint("note", "", f"{not_used}. {advice}")

    if _may_be_failure_load(kinds, words, present):
        fix = f"name it {_name_for(cells, 'P_u')}, or add {alias_flag(cells, 'P_u')}"
        return warning("P_u", "the failure load", fix)

    lookalike = _first_lookalike(_header_symbol(cells, present), words, kinds)
    if lookalike is None or not lookalike.what:  # One with no `what` is known to be harmless.
        return None
    if any(name in present for name in (lookalike.field, *lookalike.unless.split())):
        return None
    alias = alias_flag(cells, lookalike.field) if lookalike.field else ""
    template = lookalike.fix or f"name it {_name_for(cells, lookalike.field)}, or add {{alias}}"
    return warning(lookalike.field, lookalike.what, template.format(alias=alias, t=alias_flag(cells, "t")))


def _header_symbol(cells: RawColumn, present: Collection[str]) -> str:
    """A column's header as `LookalikeHeader.symbol` is matched against it: normalised, and without its unit."""
    name, unit = name_and_unit(cells.header)
    if unit in ("°C", "℃", "°F") or cells.unit in ("°C", "℃"):
        return "temp"  # The unit shows a temperature, whatever its name.
    symbol = normalise_label(name if unit else cells.header)
    if symbol == "n" and "hole_width" in present:
        return "nh"  # In a table with holes, n may be their count.
    return symbol


def _first_lookalike(symbol: str, words: str, kinds: set[str]) -> LookalikeHeader | None:
    """The first of `LOOKALIKE_HEADERS` that suits both a column's header and the kinds of value that it may hold."""
    for lookalike in LOOKALIKE_HEADERS:
        if kinds.isdisjoint(lookalike.kinds.split()):
            continue
        if re.fullmatch(lookalike.symbol, symbol) or re.search(lookalike.word, words):
            return lookalike
    return None


def _may_be_failure_load(kinds: set[str], text: str, present: Collection[str]) -> bool:
    """Whether a column of forces may be the failure load. Beside a P_u, only one that is called a test's may."""
    if kinds != {"force"} or text.startswith("pub "):
        return False
    if "P_u" in present:
        return bool(re.search(r"\b[pnf]?u? ?(?:test|exp)", text))
    return not re.search(r"cr|buckl|squash|^[pn] ?(?:y|pl|o[cld])", text)


def _misspelt_field(header: str, kinds: set[str], present: Collection[str]) -> str | None:
    """The absent field that a header may be a misspelling of, as hole_widht_mm is."""
    candidates = []
    for spec in INPUTS.values():
        kind = spec.kind if spec.numeric else "text"
        if spec.name not in present and kind in kinds and not (spec.recent and spec.label):
            candidates.append(spec)

    # Only long names are compared by their spelling, since any short header is close to a short name.
    field_by_spelling = {}
    for spec in candidates:
        if len(spec.name) > 5:
            for unit in spec.units or [""]:
                field_by_spelling[normalise_label(f"{spec.name} {unit}")] = spec.name
    near = closest(normalise_label(header), field_by_spelling, cutoff=0.87)
    if near:
        return field_by_spelling[near]

    # A few short names count if they are the header's first word.
    first_word = normalise_label(header.replace("_", " ").partition(" ")[0])
    for spec in candidates:
        if spec.name in ("R", "E", "P_u") and header.startswith(spec.name) and first_word == normalise_label(spec.name):
            return spec.name
    return None


def _own_method_advice(cells: RawColumn, kinds: set[str], text: str) -> str | None:
    """How to calibrate an unused column, if it looks like a design method's ratio or strength."""
    alias = ratio_flag(cells)
    if alias:
        return f"To calibrate it as P_u/Pn, name it ratio_<name>, or add {alias}"
    if "number" in kinds and is_failure_load(_quotient(cells.header)[1]):
        return "It has the failure load below the line. A ratio_<name> is P_u/Pn, and a Pn_<name> the strength itself"
    if kinds == {"force"} and _PREDICTED.search(text) and not text.startswith("pub "):
        alias = flag("alias", cells.header, "Pn_" + (_method_named(text) or "mine"))
        return f"To calibrate it as a predicted strength, name it Pn_<name> with its unit, or add {alias}"
    return None


def _method_named(text: str) -> str:
    """The id of the method that a strength's header names: Pn_DSM gives dsm."""
    return method_name(re.sub(r"(?i)^\s*[pn](?:n\b|n_|[\s_,]+|(?=dsm|ewm))", "", text))


def candidate(field: str, extras: Sequence[RawColumn]) -> RawColumn | None:
    """The unused column that is likeliest to hold a field that the table lacks."""
    spec = INPUTS[field]
    wanted = f"{_WANTED.get(field)}| (?:{_SYMBOLS.get(field)})$"
    for cells in extras:
        kinds = _possible_kinds(cells)
        text = _header_words(cells.header)
        if spec.words and kinds == {"text"}:
            held = [normalise_label(text_of(cell)) for cell in cells.distinct[:200] if text_of(cell)]
            if all(word in spec.words for word in held) and any(len(word) > 1 for word in held):
                return cells
        elif field in _WANTED and spec.kind in kinds and re.search(wanted, text):
            is_gauge_number = text == "gauge" and not has_unit_of(cells, field)
            if not is_gauge_number and not _OTHER_QUANTITY.search(text):
                return cells
    return None


def dimension_kind(header: str) -> str:
    """How a header says that its width is measured: "flat", "centreline" or "inner". Empty if it does not say."""
    text = _header_words(header)
    return next((kind for kind, pattern in DIMENSION_WORDS.items() if re.search(pattern, text)), "")


def ratio_flag(cells: RawColumn) -> str | None:
    """The flag that reads this column as a ratio_<name>, if its header says that it is failure load over strength."""
    above, below = _quotient(cells.header)
    if "number" not in _possible_kinds(cells) or not is_failure_load(above) or not _method_named(below):
        return None
    return flag("alias", cells.header, f"ratio_{_method_named(below)}")


def _quotient(header: str) -> tuple[str, str]:
    """What stands above and below the line in "Ptest/Pdsm" or "test_to_predicted_ratio". Both empty for no quotient."""
    text = re.sub(r"(?i)^ratio[\W_]*(?:of\b)?|[\W_]*ratio$", "", header)
    parts = re.split(r"(?i)/|[\s_-](?:to|over)[\s_-]", text, maxsplit=1)
    return (parts[0], parts[1]) if len(parts) == 2 else ("", "")


def stated_in(title: str, field: str) -> str | None:
    """The section or the ends that a title names, as "Tests of fixed-ended lipped channels" does."""
    known = categories.SECTIONS if field == "section" else categories.ENDS
    parts = [normalise_label(word) for word in re.findall(r"[^\W_]+", title[:500]) if normalise_label(word) != "the"]
    for size in (4, 3, 2, 1):
        phrases = {"".join(parts[k : k + size]) for k in range(len(parts))}
        found = {known[phrase] for phrase in phrases if phrase in known and len(phrase) > 2}
        if found:
            about_an_axis = "axis" in parts and not found.isdisjoint(("pinned", "fixed"))
            return found.pop() if len(found) == 1 and not about_an_axis else None
    return None
