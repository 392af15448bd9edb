"""Which column of a file is which field, and which are the user's own."""

from __future__ import annotations

import difflib
from dataclasses import dataclass
from pathlib import Path

from pipelines.errors import UserError
from pipelines.ingest.grid import Cells, Grid, meaning, text_of
from pipelines.ingest.manifest import Manifest
from pipelines.ingest.vocabulary import INPUTS, Heading, key


@dataclass(frozen=True)
class Layout:
    """`fields` is by the field's name, ratio_<name> included. `surplus` are a text file's cells past its header."""

    fields: dict[str, tuple[Heading, Cells]]
    extras: list[Cells]
    surplus: list[Cells]


def layout_of(path: Path, grid: Grid, manifest: Manifest) -> Layout:
    claims: dict[str, list[tuple[Heading, Cells]]] = {}
    width = grid.header_width if grid.widths is not None else len(grid.columns)
    for k, cells in enumerate(grid.columns[:width]):
        if found := meaning(cells.header, manifest):
            claims.setdefault(found.spec.name, []).append((found, cells))
        elif not cells.header and any(map(text_of, cells.distinct)):
            cells.header = f"column_{k + 1}"
    chosen = {name: _choose(rivals) for name, rivals in claims.items()}
    if doubts := [doubt for rivals in chosen.values() if (doubt := _doubt(rivals))]:
        raise UserError(f"{path}: " + doubts[0] if len(doubts) == 1 else "\n  ".join([f"{path}:", *doubts]))
    fields = {name: rivals[0] for name, rivals in chosen.items()}
    used = {id(cells) for _, cells in fields.values()}
    extras = [cells for cells in grid.columns[:width] if cells.header and id(cells) not in used]
    return Layout(fields, extras, grid.columns[width:])


def _choose(rivals: list[tuple[Heading, Cells]]) -> list[tuple[Heading, Cells]]:
    """Beside E_GPa, e_mm is something else. Beside id, so is name."""
    if any(found.fits for found, _ in rivals):
        rivals = [(found, cells) for found, cells in rivals if found.fits or not found.unit]
    if rivals[0][0].spec.kind == "text":
        return [rival for rival in rivals if not rival[0].alias] or rivals
    return rivals


def _doubt(rivals: list[tuple[Heading, Cells]]) -> str | None:
    found, cells = rivals[0]
    spec = found.spec
    if len(rivals) > 1:
        headers = " and ".join(repr(cells.header) for _, cells in rivals)
        return f"the columns {headers} both give {spec.name}. Keep one, and delete or rename the other."
    if found.fits:
        return None
    if not found.unit:
        first, *others = spec.units
        return (
            f"the column {cells.header!r} has no unit. Put it in the header, as in {spec.name}_{first} "
            f"(or {', '.join(others)})."
        )
    wanted = f"is in one of {', '.join(spec.units)}" if spec.units else "has no unit"
    return (
        f"the column {cells.header!r} has the unit {found.unit!r}, but {spec.name} {wanted}. "
        f"Correct the unit, as in {spec.column}, or rename the column if it is something else."
    )


def resembles(header: str, absent: list[str]) -> str | None:
    """The absent field that an unknown header may be a slip for: hole_widht_mm, E_Mpa2, corner radius."""
    bare = key(header)
    hints = {"radius": "R", "modulus": "E", "young": "E", "hole": "hole_width", "ultimateload": "P_u", "pmax": "P_u"}
    spellings = {key(f"{name} {unit}"): name for name in absent for unit in INPUTS[name].units or [""] if len(name) > 2}
    if near := difflib.get_close_matches(bare, spellings, 1, 0.85):
        return spellings[near[0]]
    first = key(header.replace("_", " ").partition(" ")[0])
    by_symbol = [name for name in absent if name in ("R", "E", "P_u") and first == key(name)]
    return next(iter(by_symbol + [name for hint, name in hints.items() if hint in bare and name in absent]), None)
