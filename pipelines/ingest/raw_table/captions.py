"""A title or a note that states what the table's columns do not, such as "E = 210 GPa"."""

from __future__ import annotations

import re
from collections.abc import Collection

from pipelines.fields.header_match import fields_named
from pipelines.fields.inputs import INPUTS
from pipelines.fields.lookalikes import HOLE
from pipelines.fields.units import kind_of, unit_of
from pipelines.ingest import limits
from pipelines.ingest.datasets.config import DatasetConfig

_CENTRELINE = (
    r"cent(?:re|er)[ -]?line|mid(?:dle|ian)?[ -]?(?:line|thickness|surface)|median line|"
    r"mittellinie|achsma(?:ß|ss)|l[ií]n(?:ha|ea) m[eé]dia|(?:ligne|fibre) m(?:oyenne|édiane)|中心?线"
)
_INNER_SIZES = r"(?:inner|inside|internal) (?:dimension|width)|innenma(?:ß|ss)|dimens\w+ int[eé]r(?:n|ior|ieur)"
_INNER_RADIUS = (
    r"(?:inner|inside|internal) (?:\w+ )?radi|innenradi|(?:raio|radio|rayon)s? (?:\w+ ){0,2}int[eé]r|内\w{0,2}半径"
)
_RADIUS = r"radi(?:us|i|en)\b(?! of gyration)|\b(?:raio|radio|rayon)s?\b(?! de g[iy]r)|(?<!回转)半径|\br_?[io]? ?= ?t\b"
_MODULUS = r"young|elastic modulus|modulus of elast|e-modul|elastizitätsmodul|m[oó]dul[oe] d\W?e? ?[eé]last|弹性模量"
_SPACING = (
    rf"{HOLE}[^;/]{{0,60}}?(?:spac(?:ing|ed)|pitch|\bo\.c\.|\bc/c|on cent(?:re|er))|"
    rf"(?:spacing|pitch) (?:of|between) (?:\w+ ){{0,2}}{HOLE}"
)
_SET_RADIUS = "r_inner_mm=NUMBER (or a multiple of t, as in r_inner=1.5t)"
_FIXES = {"R": "R_mm=NUMBER (or r_inner_mm, for the inner radius)", "r_inner": _SET_RADIUS, "E": "E_GPa=NUMBER"}

# Words that matter unless one of the fields is given, and what to set.
_WORDED = (
    (_CENTRELINE, {"dimensions"}, "dimensions=centreline"),
    (r"flat (?:dimension|width)", {"dimensions"}, "dimensions=flat"),
    (_INNER_SIZES, {"dimensions"}, ""),
    (_INNER_RADIUS, {"r_inner"}, _SET_RADIUS),
    (_RADIUS, {"r_inner", "R"}, _SET_RADIUS),
    (_MODULUS, {"E"}, _FIXES["E"]),
    (_SPACING, {"hole_spacing"}, "hole_spacing_mm=NUMBER"),
)

# "in" is the inch only where no other word follows it.
_INCH = r"inch(?:es)?|in(?! (?!and\b|ksi|psi|kip|lb)[a-z])"
_UNIT = rf"(?<!\w)(?:[mc]?m|{_INCH}|ft|feet|[MGk]Pa|[kp]si|N/mm[2²]|k?N|kips?|lb[fs]?)\b"
_OF_ALL = r"\b(?:units?|dimensions|sizes|loads|forces|stresses)(?: are)?(?: ?: ?(?:in )?| in )"
_STATEMENT = re.compile(rf"{_OF_ALL}((?:{_UNIT}[.,; -]*(?:and )?)+)", re.IGNORECASE)
_OF_ANY = re.compile(rf"(?:\bin |\(|\[)({_UNIT})", re.IGNORECASE)
# The name in "E = 210" or "fy (MPa): 350".
_ASSIGNED_NAME = re.compile(r"(?<![^\W\d])([^\W\d][\w']*)(?: ?[(\[][^)\]]*[)\]])? ?[=:] ?[\d.]")


def stated_units(text: str) -> dict[str, str]:
    """The unit of each kind of quantity. A kind for which the text names two, as with "L in ft", has none."""
    stated = set()  # The units of a statement such as "Dimensions in mm".
    for listing in _STATEMENT.findall(text):
        stated |= {unit_of(unit) or "" for unit in re.findall(_UNIT, listing, re.IGNORECASE)}
    mentioned = {unit_of(unit) or "" for unit in _OF_ANY.findall(text)}
    kinds = [kind_of(unit) for unit in stated | mentioned]
    return {kind_of(unit): unit for unit in sorted(stated) if kinds.count(kind_of(unit)) == 1}


def advice_on(text: str, present: Collection[str], config: DatasetConfig, labels: Collection[str] = ()) -> str | None:
    """What to do, if the text states a field that nothing else gives. `labels` are cells beside a number."""
    text = text[: limits.MAX_NOTE_LENGTH]
    given = {*present, *config.confirmed, *fields_named(config.values)}
    names = [*_ASSIGNED_NAME.findall(text), *labels]
    stated = {name for name in fields_named(names) if name not in INPUTS or INPUTS[name].numeric}
    stated -= given
    if "r_inner" in given:
        stated.discard("R")
    worded = [fix for words, fields, fix in _WORDED if given.isdisjoint(fields) and re.search(words, text, re.I)]
    if not stated and not worded:
        return None
    fixes = [*worded, *(_FIXES.get(name, f"{INPUTS[name].column}=NUMBER") for name in INPUTS if name in stated)]
    return f"If it holds, say it with --set {' --set '.join(filter(None, dict.fromkeys(fixes)))}".rstrip()
