"""Numbers as people type them: either decimal mark, and thousands set apart in any of the usual ways."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable

from pipelines.fields.text import clean_text
from pipelines.ingest.raw_table.table import Cell

_ABSENT = {"", "-", "--", "---", "–", "—", "na", "n/a", "n.a.", "nan", "null", "none", "<na>"}
_DECIMAL = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[ '’{other}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_PLAIN = re.compile(r"-?\d+\.(?:\d\d?|\d{4,})", re.ASCII)
_COORDINATE = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_BETWEEN_POINTS = re.compile(r"[)\]]\s*[,;]?\s*[(\[]|[;|\n]")
_GROUPING = {
    mark: str.maketrans({mark: ".", other: None, " ": None, "'": None, "’": None}) for mark, other in (".,", ",.")
}


def is_absent(cell: Cell) -> bool:
    """Whether a cell is empty, or says so with a dash, n/a or the like."""
    return isinstance(cell, str) and clean_text(cell).lower() in _ABSENT


def readings(cell: Cell) -> tuple[float, float]:
    """The cell's value if the decimal mark is a point, and if it is a comma. NaN where it is no number that way."""
    if not isinstance(cell, str):
        return (cell, cell) if math.isfinite(cell) else (math.nan, math.nan)
    if len(cell) < 30 and _PLAIN.fullmatch(cell):
        return float(cell), math.nan
    text = clean_text(cell).removeprefix("'").replace("−", "-")
    if not text.isascii() and not any(unicodedata.category(letter) == "No" for letter in text):
        text = unicodedata.normalize("NFKC", text)  # Full-width digits, but never 10² or 1½.
    point, comma = (float(text.translate(_GROUPING[m])) if _DECIMAL[m].fullmatch(text) else math.nan for m in ".,")
    return (point, comma) if not (math.isinf(point) or math.isinf(comma)) else (math.nan, math.nan)


def marks_shown(pairs: Iterable[tuple[float, float]]) -> set[str]:
    """The decimal marks that some cell can only be read with."""
    return {"." if math.isnan(comma) else "," for point, comma in pairs if math.isnan(point) != math.isnan(comma)}


def is_ambiguous(pair: tuple[float, float]) -> bool:
    """Whether a number depends on the decimal mark, as 1,234 does."""
    return pair[0] < pair[1] or pair[0] > pair[1]


def value(pair: tuple[float, float], mark: str | None) -> float:
    """The one of a cell's two `readings` that holds under this decimal mark. NaN if neither does."""
    point, comma = pair
    if is_ambiguous(pair):
        return {".": point, ",": comma, None: math.nan}[mark]
    return comma if math.isnan(point) else point


def convert(number: float, factor: float) -> float:
    """The number times the factor, rounded to 14 digits so that 0.0012 m and 1.2 mm are the same section."""
    return number if factor == 1 else float(f"{number * factor:.14g}")


def text_of_points(points: Iterable[tuple[float, float]]) -> str:
    """A list of points as `specimens` holds it: "50 12; 50 0"."""
    return "; ".join(f"{x + 0.0:.14g} {y + 0.0:.14g}" for x, y in points)


def read_points(text: str, factor: float) -> str:
    """Reads "50 12; 50 0", "50,5 12; 50,5 0", "50,12; 50,0" or "(50, 12), (50, 0)". Empty if it is none of them."""
    points = []
    for part in _BETWEEN_POINTS.split(text.replace("−", "-").strip("()[]; \r\n")):
        pair = [word.removesuffix(",") for word in part.split() if word != ","]
        pair = pair[0].split(",") if len(pair) == 1 else pair
        if not pair:
            continue
        if len(pair) != 2 or not all(len(word) < 40 and _COORDINATE.fullmatch(word) for word in pair):
            return ""
        x, y = (convert(float(word.replace(",", ".")), factor) for word in pair)
        if not (math.isfinite(x) and math.isfinite(y)):
            return ""
        points.append((x, y))
    return text_of_points(points)


def text_of_offsets(offsets: Iterable[float]) -> str:
    """A list of offsets as `specimens` holds it: "-22; 22"."""
    return "; ".join(f"{offset + 0.0:.14g}" for offset in offsets)


def read_offsets(text: str, factor: float) -> str:
    """Read "-22; 22", "-22, 22", "-22,5; 22,5" or "±22", and convert it to mm. Empty if it is no such list."""
    text = text.replace("−", "-").strip("()[]; \r\n")
    plus_minus = re.fullmatch(r"(?:±|\+/-) ?([\d.,]+)", text)
    parts = [f"-{plus_minus[1]}", plus_minus[1]] if plus_minus else re.split(r"\s*(?:;|,\s|&|\band\b)\s*", text)
    if not all(len(part) < 40 and _COORDINATE.fullmatch(part) for part in parts):
        return ""
    offsets = [convert(float(part.replace(",", ".")), factor) for part in parts]
    return text_of_offsets(offsets) if all(map(math.isfinite, offsets)) else ""
