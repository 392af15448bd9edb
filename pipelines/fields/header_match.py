"""What one header means: which field, and in which unit. Imports nothing heavy."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

from pipelines.fields.common_headers import EFFECTIVE_LENGTH
from pipelines.fields.inputs import INPUTS
from pipelines.fields.record import InputField
from pipelines.fields.text import method_name
from pipelines.fields.units import factor_of, normalise_label, unit_of


class Trust(IntEnum):
    """How sure it is that a header means a field. Of two columns for one field, the surer is used."""

    WEAK = 0  # A symbol with other common meanings, or a nominal value.
    GUESS = 1  # One of the field's `guesses`.
    MEASURED = 2  # A guess that also says "measured" or the like.
    NAMED = 3  # The name of a tentative field.
    FIRM = 4  # The field's name, or one of its `aliases`.
    TOLD = 5  # The user gave an alias for it.


@dataclass(frozen=True)
class FieldMatch:
    """The field that a header means, and how sure that is.

    `unit` is empty if the header names none, and stays as written if it is not one of ours. `alias` is true if the
    header is another name than the field's own.
    """

    spec: InputField
    unit: str = ""
    alias: bool = False
    trust: Trust = Trust.FIRM

    @property
    def tentative(self) -> bool:
        """Whether the column is set aside if it causes rejects."""
        return self.trust < Trust.FIRM

    @property
    def guessed(self) -> bool:
        """Whether the user is told that the meaning was guessed."""
        return self.trust < Trust.NAMED

    @property
    def fits(self) -> bool:
        """Whether the unit suits the field. An angle may have none, since no lip is folded by only π degrees."""
        if not self.spec.units:
            return not self.unit or not self.spec.numeric
        return bool(factor_of(self.unit, self.spec.units)) or (self.spec.kind == "angle" and not self.unit)

    @property
    def factor(self) -> float:
        """The factor from the header's unit to the stored one."""
        return factor_of(self.unit, self.spec.units) or 1.0


_NAMES = {normalise_label(name): spec for spec in INPUTS.values() for name in (spec.name, *spec.aliases.split())}
_GUESSES = {normalise_label(name): spec for spec in INPUTS.values() for name in spec.guesses.split()}
_WEAK = {"c", "pt", "ft", "nt", "fu", "depth", *map(normalise_label, EFFECTIVE_LENGTH.split())}

_BRACKETS = re.compile(r"(.*?)[(\[{]([^(\[{]*)[)\]}]\W*")
_FOOTNOTE = re.compile(r"(?<=[)\]])\s?\^?[a-e1-9]$")
_MARKUP = re.compile(r"\\(?:mathrm|text|textbf|mathit|rm)\b|</?su[bp]>|[$\\]")
_RATIO = re.compile(r"ratio[\s_:-]+(.*\w.*)", re.IGNORECASE)
_ULTIMATE_FORCE = re.compile(r"N[_,\s]+u")  # With its punctuation removed, it would be Poisson's ratio.
_STRENGTH = re.compile(r"P_?n[\s_,:-]+(.*\w.*)")
# Chinese sets no space between a description and its symbol.
_BETWEEN_WORDS = re.compile(r"[\s,:()_]+|(?<=[\u4e00-\u9fff])(?=[A-Za-zα-ω])")
_MEASURED = {"measured", "actual", "test", "tested", "experimental", "experiment", "exp", "observed", "coupon"}
_NOMINAL = {"nominal", "nom", "specified"}
_FILLER_WORDS = {"average", "avg", "mean", "overall", "dimensions", "results", "result", "the", "of"}
# Which of these letters stands for the web, the flange or the lip differs from one paper to the next.
_WALL_SYMBOLS = {*"abcdhlw", "ho", "bo", "do", "lf", "ds"}
_OWN_SYMBOLS = {("r_inner", "r"), ("eccentricity", "e"), ("eccentricity", "e0"), ("P_u", "p"), ("hole_count", "n")}
_OF_GEOMETRY = {*"abcdhlrtw", "bf", "bw", "hw", "bl", "tf", "tw", "ri", "dh", "le", "kl"}


def readings(header: str) -> list[tuple[str, str]]:
    """The ways to part a header into a name and a unit. What stands in final brackets is a unit, known or not."""
    found = _BRACKETS.fullmatch(header)
    if found:
        unit = unit_of(found[2])
        return [(found[1].strip(), found[2] if unit is None else unit)]
    text = unicodedata.normalize("NFKC", header)
    words = list(re.finditer(r"[^\W_]+", text))
    ways = [(header, "")]
    # A unit may take up the last four words, as in "fy in N/mm2". The first word is always the name's.
    for k in range(max(len(words) - 4, 1), len(words)):
        unit_words = [word[0] for word in words[k:]]
        if len(unit_words) > 1 and unit_words[0].lower() == "in":
            unit_words = unit_words[1:]
        unit = unit_of("".join(unit_words))
        if unit:
            ways.append((text[: words[k - 1].end()], unit))
    return ways


def name_and_unit(header: str) -> tuple[str, str]:
    """A header's likeliest name and unit, whether or not it is a field's. The unit is empty if it has none."""
    return next((way for way in readings(_without_markup(header[:200])) if way[1]), (header, ""))


def words_of(name: str) -> list[str]:
    """The words of a header's name, each normalised."""
    return [normalise_label(word) for word in _BETWEEN_WORDS.split(name) if normalise_label(word)]


def is_failure_load(name: str) -> bool:
    """Whether this name, without a unit, stands for a tested load."""
    label = normalise_label(name)
    return label in _MEASURED or INPUTS["P_u"] in (_NAMES.get(label), _GUESSES.get(label))


@lru_cache(maxsize=8192)
def match_header(header: str) -> FieldMatch | None:
    """The field that a header means, or None. It reads t_mm, T (in), fy [N/mm²], "Web depth h (mm)" and so on."""
    if len(header) > 200 or not any(map(str.isalpha, header)):
        return None
    found = _RATIO.fullmatch(header)
    if found:
        name = method_name(found[1])
        return FieldMatch(InputField(f"ratio_{name}", "number")) if name and not _is_other_ratio(found[1]) else None
    if _ULTIMATE_FORCE.fullmatch(_without_markup(header)):
        return FieldMatch(INPUTS["P_u"], alias=True)
    matches = []
    for name, unit in readings(header):
        spec = _NAMES.get(normalise_label(name))
        if spec:
            trust = Trust.NAMED if spec.tentative or spec.recent else Trust.FIRM
            matches.append(FieldMatch(spec, unit, normalise_label(name) != normalise_label(spec.name), trust))
    if not any(meant.fits for meant in matches):
        for name, unit in readings(_without_markup(header)):
            matches += [meant for meant in _guesses(name, unit) if meant.fits or not unit]
    # Py_N is Py in N, and not Pyn. Nu (kN) is a load, and not Poisson's ratio.
    return max(matches, key=lambda meant: meant.fits, default=None)


def _is_other_ratio(name: str) -> bool:
    """Whether a "Ratio ..." is not failure load over strength, as with H/t, or the inverse P_FE/P_test."""
    above, slash, below = name.partition("/")
    inverse = is_failure_load(below) and normalise_label(below) != "pu" and not is_failure_load(above)
    return bool(slash) and (inverse or {normalise_label(above), normalise_label(below)} <= _OF_GEOMETRY)


def _without_markup(header: str) -> str:
    """A header without the markup of LaTeX or HTML, and without a footnote's mark after its unit."""
    text = unicodedata.normalize("NFKC", header)
    if "$" in text or "_{" in text:
        text = text.replace("{", "").replace("}", "")
    return _FOOTNOTE.sub("", re.sub("sigma", "σ", _MARKUP.sub("", text), flags=re.IGNORECASE))


def _guesses(name: str, unit: str) -> Iterator[FieldMatch]:
    """The fields that a name may mean, if it is none of their own names."""
    if "/" in name:
        return
    found = _STRENGTH.fullmatch(name)
    method = method_name(found[1]) if found else ""
    if found and method:
        if not unit_of(found[1]):
            yield FieldMatch(InputField(f"Pn_{method}", "force"), unit, trust=Trust.NAMED)
        return
    words = words_of(name)
    if len(words) > 8:
        return
    rest = [word for word in words if word not in _MEASURED | _NOMINAL | _FILLER_WORDS]
    for kept in (words, rest):
        for spec in _fields_described(kept):
            meant = FieldMatch(spec, unit, alias=True, trust=Trust.GUESS)
            if _NOMINAL.intersection(words) or ("".join(kept) in _WEAK and kept == words):
                yield replace(meant, trust=Trust.WEAK)
            elif kept == words or spec.numeric or spec.name == "mode":
                yield replace(meant, trust=Trust.MEASURED) if _MEASURED.intersection(words) else meant


def _fields_spelt(words: list[str]) -> list[InputField]:
    """The fields that have these words, joined, as a name, an alias or a guess."""
    return [table["".join(words)] for table in (_NAMES, _GUESSES) if "".join(words) in table]


def _fields_described(words: list[str]) -> Iterator[InputField]:
    """The fields that these words name: by themselves, or as a description with its symbol before or after it."""
    yield from _fields_spelt(words)
    for k in range(1, len(words)):
        for description, symbol in ((words[:k], words[k:]), (words[k:], words[:k])):
            if len("".join(description).encode()) < 3:  # A Chinese character is a word.
                continue
            for spec in _fields_spelt(description):
                for other in _fields_spelt(symbol):
                    if other.name in (spec.name, spec.name + "2") and "".join(symbol) != "le":
                        yield other
                    if spec.name == "L" and other.name.startswith("KL_"):
                        yield other
                if spec.name in ("H", "B", "D") and "".join(symbol) in _WALL_SYMBOLS:
                    yield spec
                if (spec.name, "".join(symbol)) in _OWN_SYMBOLS:
                    yield spec


def fields_named(headers: Iterable[str]) -> set[str]:
    """The names of the fields that these headers mean."""
    matches = map(match_header, headers)
    return {found.spec.name for found in matches if found}
