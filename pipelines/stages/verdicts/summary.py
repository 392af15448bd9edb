"""The table `summary`: the few cells of `phi` that most questions need, each with its verdict."""

from collections.abc import Iterator

import pandas as pd

from pipelines.lake.rows import Record
from pipelines.schema.verdicts import SUMMARY
from pipelines.settings import Settings, main_basis
from pipelines.stages.phi import frames
from pipelines.stages.phi.bases import bases_of
from pipelines.stages.phi.populations import LIMIT_STATES
from pipelines.stages.verdicts.cells import HOLES, JUDGED, MethodCells, cells_by_method
from pipelines.stages.verdicts.judging import chapter_k_remarks

_FIGURES = ("n", "Pm", "Vp", "phi", "phi_low", "phi_high")


def summary(phi: pd.DataFrame, datasets: pd.DataFrame, methods: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """A row for each data set, method and scope that has ratios, on the main basis."""
    bases = bases_of(settings)
    basis = main_basis(bases)
    wanted = (phi["basis"] == basis) & phi[list(JUDGED)].isin(JUDGED).all(axis="columns")
    rows = [
        _row(cells, scope, cell, bases[basis].least_Vp)
        for cells in cells_by_method(phi[wanted], datasets, methods)
        for scope, cell in _scopes(cells)
    ]
    return frames.as_table(SUMMARY, [pd.DataFrame(rows)])


def _scopes(cells: MethodCells) -> Iterator[tuple[str, Record | None]]:
    """Each scope with its cell. The scopes all and angles keep their row when no column is within the limits."""
    if cells.section == "all_but_angles":
        yield "all", cells.get(cells.population, cells.section)
        parts = {holes: _by_holes(cells, holes) for holes in HOLES}
        parts |= {state: cells.get(cells.population, cells.section, state) for state in LIMIT_STATES}
        yield from ((scope, cell) for scope, cell in parts.items() if cell)
    if cells.get("all", "all_angles"):
        yield "angles", cells.get(cells.population, "all_angles")


def _by_holes(cells: MethodCells, holes: str) -> Record | None:
    """The cell that is judged for the columns with holes, or for those without. `holes` says which."""
    every = cells.get(holes, cells.section)
    if every is None or cells.population == "all":
        return every
    within = cells.get(f"{holes}_in_scope", cells.section)
    if within or cells.get(f"{holes}_out_of_scope", cells.section):
        return within
    # `phi` has those two populations only where holes divide the data set. Here every column is of this kind.
    return cells.get("in_scope", cells.section)


def _row(cells: MethodCells, scope: str, cell: Record | None, least_Vp: float) -> Record:
    judgement = cells.judge(cell)
    if cell is None:
        figures = dict.fromkeys(_FIGURES) | {"n": 0}
        remarks = ["No column is within the method's limits."]
    else:
        figures = {name: cell[name] for name in _FIGURES}
        remarks = chapter_k_remarks(cell, least_Vp)
        if cells.origin == "fitted":
            remarks.append("The method was fitted to these data, which flatters it.")
        if cells.limits_unchecked:
            remarks.append("The method's limits cannot be checked on these columns.")
        if cell["phi"] is None:
            remarks.append(frames.TOO_FEW)
    return figures | {
        "dataset": cells.dataset,
        "method": cells.method,
        "scope": scope,
        "verdict": judgement.verdict,
        "leans": judgement.leans,
        "target_phi": cells.whole["target_phi"],
        "basis": cells.basis,
        "note": " ".join(remarks) or None,
    }
