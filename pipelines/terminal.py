"""Text for people: aligned tables, and progress and warnings on stderr."""

import re
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def say(message: str) -> None:
    """A line of progress or a warning."""
    print(message, file=sys.stderr, flush=True)


def is_attended() -> bool:
    """Whether someone sits at a terminal, to mend what is refused. Under cron or systemd there is none."""
    return any(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def as_text(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """Columns padded to line up, numbers to the right. Nothing is cut to fit the terminal."""
    lines: list[list[str]] = [[] for _ in range(len(rows) + 2)]
    for k, name in enumerate(columns):
        values = [row[k] for row in rows]
        cells = [_cell(value) for value in values]
        width = max(map(len, [name, *cells]))
        numeric = any(isinstance(v, int | float | Decimal) and not isinstance(v, bool) for v in values)
        for line, cell in zip(lines, [name, "-" * min(width, 60), *cells], strict=True):
            line.append(cell.rjust(width) if numeric else cell.ljust(width))
    return "\n".join("  ".join(line).rstrip() for line in lines)


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        size = abs(value)
        if size and not 0.01 <= size < 1e9:
            return f"{value:.3g}"
        if size < 10:
            return f"{value:.3f}"
        if size < 1000:
            return f"{value:.2f}"
        return f"{value:.0f}"
    return printable(str(value))


def printable(text: str) -> str:
    """A user's text, with nothing in it that a terminal would obey."""
    return _CONTROL.sub(" ", text)


@contextmanager
def progress_bar(what: str, pause: float = 0.0) -> Iterator[Callable[[int, int], None]]:
    """Yield a function progress(done, total) that shows how far the work is.

    It draws a bar on a terminal. Elsewhere it prints a line at each tenth, at least `pause` s apart.
    """
    if not sys.stderr.isatty():
        tenths, last = 0, time.monotonic()

        def line(done: int, total: int) -> None:
            nonlocal tenths, last
            if not total:
                return
            reached = 10 * done // total
            tenths = min(tenths, reached)  # a further task starts its count again
            if reached > tenths and time.monotonic() - last >= pause:
                tenths, last = reached, time.monotonic()
                say(f"  {what}: {done:,} of {total:,}")

        yield line
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(
        *Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True), transient=True
    ) as bar:
        task = bar.add_task(f"  {what}", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
