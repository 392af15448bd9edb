"""How well the flag `buckles_beside_hole` finds the columns whose true elastic load is far below the strips' loads.

    python -m benchmarks.validation.collapse.beside_hole [--severe] [--seed N] [--rows N] [--kept FILE]

The columns are drawn from the perforated rows of perforated_study and perforated_fe that have under 8,000 elements.
The fault is rare, so --severe draws only long columns whose holes are wide, long and close. The shell's loads take some
minutes, and are kept in FILE. The flag's rule was chosen on other seeds than the default.
"""

import argparse
import json
import random
import re
import tempfile
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.generate.recompute import SMALL_STUDY, STUDY, read_rows
from dsmcore.buckling.loads import elastic_loads
from dsmcore.collapse.eigenmode import shell_buckling
from pipelines.columns import column_of
from pipelines.simulate.study.cells import values_of
from pipelines.simulate.study.store import Store

FLAG, UNSAFE = "buckles_beside_hole", 0.7


def is_severe(row):
    """HWF 0.8 with HLF 2 to 4, or HWF 0.6 with HLF 4; HSF 1 or 3; and no stub."""
    return bool(re.search(r"-(w8-l[234]|w6-l4)-s[13]$", row["id"])) and row["series"] != "stub"


def sample(seed, count, severe):
    """The columns, by id."""
    rows = [*Store(STUDY).read()[0].values(), *read_rows(SMALL_STUDY / "results.csv")]
    rows = [row for row in rows if row["hole_shape"] and int(row["mesh_elements"]) < 8000]
    rows = sorted(filter(is_severe, rows) if severe else rows, key=lambda row: row["id"])
    return {row["id"]: column_of(values_of(row)) for row in random.Random(seed).sample(rows, count)}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--severe", action="store_true")
    parser.add_argument("--seed", type=int, default=4)
    parser.add_argument("--rows", type=int, default=300)
    parser.add_argument("--kept", type=Path, default=Path(tempfile.gettempdir()) / "dsmcal-shell-loads.json")
    options = parser.parse_args()
    shell = json.loads(options.kept.read_text()) if options.kept.exists() else {}
    unsafe, others = [], []
    for name, column in sample(options.seed, options.rows, options.severe).items():
        if name not in shell:
            shell[name] = shell_buckling(column, refinement=1).Pcr
            options.kept.write_text(json.dumps(shell))
        loads = elastic_loads(column)
        least = min(load for load in (loads.Pcrl_h, loads.Pcrd_h, loads.Pcre_h) if load)
        (unsafe if shell[name] < UNSAFE * least else others).append(FLAG in loads.flags)
    print(f"Shell load under {UNSAFE} of the least strip load: {sum(unsafe)} of {len(unsafe)} are flagged.")
    print(f"The others: {sum(others)} of {len(others)} are flagged.")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
