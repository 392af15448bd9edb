"""A statement of the answer, and the pieces of its sentences: a φ, a standing, a region."""

import json
from dataclasses import dataclass
from enum import IntEnum

from pipelines.lake.rows import Record
from pipelines.report.marks import standing_of

VARIABLES = {
    "lambda_l": "local slenderness",
    "lambda_d": "distortional slenderness",
    "lambda_c": "global slenderness",
    "HWF": "hole width/flat width",
    "HLF": "hole length/width",
    "HSF": "hole spacing/width",
    "H/t": "web/thickness",
    "B/t": "flange/thickness",
    "D/t": "lip/thickness",
    "H/B": "web/flange",
    "D/B": "lip/flange",
}
_STANDS = {
    "meets": "meets the target",
    "probably_meets": "probably meets the target",
    "in_doubt": "is in doubt",
    "probably_short": "probably falls short",
    "short": "falls short",
}


class Weight(IntEnum):
    """Where a statement is printed. The report has them all."""

    ESSENTIAL = 0  # always in the terminal
    OPTIONAL = 1  # in the terminal if there is room
    DETAIL = 2  # in the report, behind "More"


@dataclass(frozen=True, kw_only=True)
class Statement:
    """One or two whole sentences, with the view of the report that holds their evidence.

    `focus` is a population of `phi` or a weak region. `standing` is a key of `STANDING_MARKS`, or empty.
    """

    text: str
    method: str
    weight: Weight = Weight.ESSENTIAL
    section: str = "all_but_angles"
    focus: str = "all"
    mode: str = "all"
    standing: str = ""


def rounded(phi: float, target: float) -> str:
    """φ to two decimals, or to more if two would put it on the other side of the target."""
    for decimals in (2, 3, 4):
        if (round(phi, decimals) >= target) == (phi >= target):
            break
    return f"{phi:.{decimals}f}"


def phi_of(cell: Record, name: str = "phi") -> str:
    """A cell's φ, or its figure `name`, as text that stays on its side of the target."""
    return rounded(cell[name], cell["target_phi"])


def interval_of(cell: Record) -> str:
    return f"{cell['phi_low']:.2f} to {cell['phi_high']:.2f}"


def stands(verdict: Record) -> str:
    """How a verdict stands to the target, as in "probably falls short"."""
    return _STANDS[standing_of(verdict)]


def percent(share: float) -> str:
    return f"{100 * share:.0f} %" if share >= 0.0095 else "under 1 %"


def listed(words: list[str], conjunction: str = "and") -> str:
    """The words as a list in prose, as in "a, b and c"."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def region_words(region: Record) -> str:
    """A weak region in words, as in "hole width/flat width > 0.6 and section = hat"."""
    words, within_limits = [], False
    for name, sign, value in json.loads(region["region_json"]):
        if name == "limits":
            within_limits = True
        elif (name, sign) == ("holes", "="):
            words.append("there are holes" if value == "yes" else "there are no holes")
        elif isinstance(value, str):
            words.append(f"{name} {sign} {value}")
        else:
            words.append(f"{VARIABLES.get(name, name)} {sign} {value:g}")
    text = " and ".join(words)
    return f"{text}, within its limits" if within_limits else text
