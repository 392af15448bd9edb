"""What the study's folder says of itself: its dataset.toml, and the counts in its README and in the project's."""

from __future__ import annotations

import bisect
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from pipelines.simulate.fields import OPTIONS, OUTCOMES, declarations
from pipelines.simulate.study.cells import Cells
from pipelines.simulate.study.quotas import FAMILIES, QUOTAS, SERIES, family_of
from pipelines.simulate.study.store import SHARDS, Store, replace

COUNTS = "<!-- counts: sealing rewrites this part -->\n", "\n<!-- end of counts -->"
TOTAL = "<!-- study count -->", "<!-- end -->"

_HELD = "The data set holds ", " of the study's 60,132 columns."
_EDGES = (1, 2, 3.5)
_SLENDERNESS = ("λl to 1", "λl 1 to 2", "λl 2 to 3.5", "λl over 3.5")
_OWN = {
    "series": ("", "The study's series of length: stub, distortional or long."),
    "parent_id": ("", "The same column without holes. Such a column is its own parent."),
    "parent_mode": ("", "The failure mode of the parent."),
    "cpu_s": ("s", "CPU time of the analysis."),
}
_MANIFEST = f'''format_version = 1
title = "dsmcal's main study"
kind = "fe"
credit = "This project's own nonlinear shell analyses, laid out as R949's study was. They are not R949's."
caveat = """
Tests carry more than these simulations if stocky, and less if slender. The model loads the gross centroid, with sharp
corners, no cold work and three imperfections at once. No test checks racks, stiffened webs or rows of holes.
{"0".join(_HELD)}"""
model_error = "dsmcal"
files = ["{SHARDS}/*.csv.gz"]

# Columns that differ in their imperfections alone sometimes carry the same load to the last digit.
confirmed = ["id"]

{declarations(_OWN | OPTIONS | OUTCOMES)}'''


def describe(store: Store, sealed: list[Cells]) -> None:
    """Bring the counts up to date in the study's dataset.toml and README, and in the project's README.

    The first two are created if absent, dataset.toml only once there are rows. The project's README is the one beside
    the `data_raw` that holds the folder, if it marks a count.
    """
    folder = store.folder.resolve()
    total = f"{sum(not row.get('failure') for row in sealed):,}"
    manifest = folder / "dataset.toml"
    if manifest.exists():
        rewrite(manifest, _HELD, total)
    elif sealed:
        replace(manifest, _MANIFEST.replace("0".join(_HELD), total.join(_HELD)).encode())
    if not (folder / "README.md").exists():
        replace(folder / "README.md", f"# {folder.name}\n\n{''.join(COUNTS)}\n".encode())
    rewrite(folder / "README.md", COUNTS, counts(store.parents, sealed))
    top = folder.parent.parent / "README.md"
    if folder.parent.name == "data_raw" and top.exists():
        rewrite(top, TOTAL, total)


def between(page: str, marks: tuple[str, str], text: str) -> str:
    """The page with `text` between the marks, wherever it has them."""
    return re.sub(".*?".join(map(re.escape, marks)), lambda _: text.join(marks), page, flags=re.DOTALL)


def rewrite(path: Path, marks: tuple[str, str], text: str) -> None:
    """Put `text` between the marks in a file."""
    old = path.read_text(encoding="utf-8")
    new = between(old, marks, text)
    if new != old:
        replace(path, new.encode())


def table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """A table in Markdown."""
    first, *rest = (f"| {' | '.join(cells)} |" for cells in (header, *rows))
    return "\n".join([first, "|---" * (first.count("|") - 1) + "|", *rest])


def counts(parents: list[Cells], rows: list[Cells]) -> str:
    """The counts of rows, then the failures by family, series and slenderness, in Markdown.

    Until the study is finished, each count is shown against its quota, as in "42 of 60,132".
    """
    failures = [row for row in rows if row.get("failure")]
    held = Counter((family_of(row["id"]), row["series"]) for row in rows if not row.get("failure"))
    is_finished = all(held[cell] == sum(quotas) for cell, quotas in QUOTAS.items())

    def count_text(families: Iterable[str], series: Iterable[str]) -> str:
        cells = [(family, one) for family in families for one in series]
        count = sum(held[cell] for cell in cells)
        quota = sum(sum(QUOTAS[cell]) for cell in cells)
        return f"{count:,}" if is_finished else f"{count:,} of {quota:,}"

    groups = {name: [family] for family, name in FAMILIES.items()} | {"all": list(FAMILIES)}
    lines = []
    for name, families in groups.items():
        by_series = [count_text(families, [one]) for one in SERIES]
        lines.append([name, *by_series, count_text(families, SERIES)])
    text = f"The data set holds {count_text(FAMILIES, SERIES)} columns.\n\n{table(['family', *SERIES, 'all'], lines)}"
    seconds = [float(row["cpu_s"]) for row in rows if row.get("cpu_s")]
    if seconds:
        mean = sum(seconds) / len(seconds)
        hours = sum(seconds) / 3600
        text += f"\n\nAn analysis took {mean:.2f} s of CPU on average, and all of them {hours:.1f} hours."
    if rows:
        text += f" {len(failures):,} of {len(rows):,} analyses ({len(failures) / len(rows):.2%}) gave no load"
        kinds = Counter(row["failure"] for row in failures)
        if kinds:
            text += ": " + ", ".join(f"{n:,} `{kind}`" for kind, n in sorted(kinds.items()))
        text += "."
    return f"{text}\n\n{_failure_rates(parents, rows)}" if failures else text


def _failure_rates(parents: list[Cells], rows: list[Cells]) -> str:
    """A table of the failure rates by family, by series and by the parent's local slenderness."""
    band = {parent["id"]: _SLENDERNESS[bisect.bisect_left(_EDGES, float(parent["lambda_l"]))] for parent in parents}
    tried: Counter[str] = Counter()
    failed: Counter[str] = Counter()
    for row in rows:
        first_draw = row["parent_id"].partition(".")[0]  # A parent that was drawn again ends in .2, .3 and so on.
        groups = FAMILIES[family_of(row["id"])], row["series"], band[first_draw]
        tried.update(groups)
        if row.get("failure"):
            failed.update(groups)
    return table(
        ["columns", "analyses", "failed", "rate"],
        (
            [group, f"{tried[group]:,}", f"{failed[group]:,}", f"{failed[group] / tried[group]:.2%}"]
            for group in (*FAMILIES.values(), *SERIES, *_SLENDERNESS)
            if tried[group]
        ),
    )
