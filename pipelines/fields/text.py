"""Names that come from users: of data sets, of their own methods, and of the columns that they bring."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container

MAX_NAME_LENGTH = 64

# Windows cannot name a file after a device, and readers of Hive folders take "null" for no value.
_SPECIAL = re.compile(r"con|prn|aux|nul|null|com\d|lpt\d", re.IGNORECASE)
_INVISIBLE = re.compile(r"[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_SPACES = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


def clean_text(text: str) -> str:
    """The text on one line, with single spaces and no invisible characters."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return _SPACES.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", text))).strip()


def safe_name(text: str) -> str:
    """A name that any system accepts for a folder: letters, digits, - and _. Empty if nothing is left."""
    name = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFKC", text)).strip("_-")[:MAX_NAME_LENGTH]
    return name + "_" if _SPECIAL.fullmatch(name) else name


def method_name(text: str) -> str:
    """The text as a method's id: lower-case ASCII letters, digits and _, with a letter first."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    name = re.sub(r"[\W_]+", "_", bare.lower()).strip("_")
    name = re.sub(r"[^\x00-\x7f]", lambda letter: f"u{ord(letter[0]):x}", name)
    if name[:1].isdigit() or _SPECIAL.fullmatch(name):
        name = "user_" + name
    return name[:MAX_NAME_LENGTH]


def unused(name: str, taken: Container[str]) -> str:
    """The name, else the first of name_2, name_3, ... whose casefold is not in `taken`."""
    candidate, k = name, 1
    while candidate.casefold() in taken:
        k += 1
        candidate = f"{name}_{k}"
    return candidate
