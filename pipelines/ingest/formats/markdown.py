"""A table in Markdown, which is known by the rule under its header."""

from __future__ import annotations

import re
from collections.abc import Iterator

_RULE = re.compile(r"\|?(?: *:?-+:? *\|)+(?: *:?-+:?)?")
# An asterisk right after a digit is a footnote's mark, or stands for "times".
_EMPHASIS = re.compile(r"(?<![\w*\\])(\*{1,3}|`)([^\s*`](?:[^*`]{0,200}[^\s*`])?)\1")


def is_markdown(start: str) -> bool:
    return any("---" in line or ":-" in line or "-:" in line for line in start.splitlines() if _is_rule(line))


def markdown_rows(text: str) -> Iterator[list[str]]:
    """A row for each line. One without a bar is a title or a note, and is one cell whatever commas it holds."""
    for line in re.split(r"\r\n?|\n", text):
        cells = re.split(r"(?<!\\)\|", line.strip().removeprefix("|").removesuffix("|"))
        yield ["---" if _is_rule(line) else _without_markup(cell) for cell in cells]


def _is_rule(line: str) -> bool:
    """Whether a line is the rule under a header, such as |---|:--:|."""
    return bool(_RULE.fullmatch(line.strip()))


def _without_markup(cell: str) -> str:
    text = re.sub(r"<br ?/?>", " ", _EMPHASIS.sub(r"\2", cell)).replace("<sup>", "^")
    return re.sub(r"\\(?=[|*_])|</?su[bp]>", "", text).strip()
