"""`dsmcal phi` against seeded cells of a lake's table `phi`, and the SQL macros against `dsmcal phi`.

.venv/bin/python -m benchmarks.validation.queries [--lake DIR] [--cells N]
"""

import argparse
import sys
from pathlib import Path

import duckdb
import numpy as np

from pipelines.lake.layout import Lake
from pipelines.lake.sql import literal, views_script
from pipelines.query.answers import answer
from pipelines.query.basis import choose_basis
from pipelines.query.selection import Selection
from pipelines.stages.phi.populations import ANGLES, CODIFIED, INTERACTIVE, LIMIT_STATES

FIGURES = ("n", "Pm", "Vp", "phi", "phi_low", "phi_high", "phi_empirical", "beta", "omega")
TOLERANCE = 1e-9


def condition(cell):
    """The cell's section and mode, as SQL."""
    sections = {"all": "true", "all_but_angles": f"section NOT IN {ANGLES}", "all_angles": f"section IN {ANGLES}"}
    modes = {"all": "true", "codified": f"mode IN {CODIFIED}", "interactive": f"mode IN {INTERACTIVE}"}
    modes |= {state: f"limit_state = '{state}'" for state in LIMIT_STATES}
    section = sections.get(cell["section"], f"section = {literal(cell['section'])}")
    mode = modes.get(cell["mode"], f"mode = {literal(cell['mode'])}")
    return f"{section} AND {mode}"


def asked_again(snapshot, cell):
    """What `dsmcal phi` gives for the `FIGURES` of one row of the table `phi`."""
    selection = Selection(
        datasets=[cell["dataset"]],
        methods=[cell["method"]],
        where=condition(cell),
        population=cell["population"],
        with_angles=True,
    )
    table = answer(snapshot, selection, choose_basis(snapshot, cell["basis"])).table
    return [table[name].item() for name in FIGURES]


def macros_against_the_command(snapshot):
    """The number of lines compared, and their greatest difference in φ or β."""
    keys = ["dataset", "method", "section", "limit_state"]
    ours = answer(snapshot, Selection(by=keys[2:]), choose_basis(snapshot, "aisi_lrfd", {"target_phi": 0.85})).table
    with duckdb.connect() as plain:
        plain.execute(f"SET VARIABLE snapshot = {literal(str(snapshot.path))}")
        plain.execute(views_script(snapshot.manifest))  # an earlier release's own views.sql has no macros
        query = f"SELECT {', '.join(keys)}, phi_of(ratio), beta_of(ratio, 0.85) FROM results WHERE method = ?"
        theirs = plain.execute(f"{query} GROUP BY ALL", [ours["method"][0]]).df()
    both = ours.merge(theirs, on=keys, how="left")
    return len(both), greatest_difference(both[["phi", "beta"]], both.iloc[:, -2:])


def greatest_difference(found, expected):
    """Infinite where only one of the two is empty."""
    found = np.array(found, float)
    expected = np.array(expected, float)
    difference = np.where(np.isnan(found) & np.isnan(expected), 0, np.abs(found - expected))
    return np.nan_to_num(difference, nan=np.inf).max()


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--lake", type=Path, default=Path("data_lake"))
    parser.add_argument("--cells", type=int, default=200)
    asked = parser.parse_args()
    snapshot = Lake(asked.lake.absolute()).snapshot()
    cells = snapshot.read("phi").sample(asked.cells, random_state=1)
    found = [asked_again(snapshot, cell) for cell in cells.to_dict("records")]
    of_cells = greatest_difference(found, cells[list(FIGURES)])
    print(f"{len(cells)} cells of {cells['population'].nunique()} populations: greatest difference {of_cells:.1e}")
    lines, of_macros = macros_against_the_command(snapshot)
    print(f"the macros on {lines} lines: greatest difference {of_macros:.1e}")
    if max(of_cells, of_macros) > TOLERANCE:
        sys.exit(f"a difference is above {TOLERANCE}")


if __name__ == "__main__":
    main()
