"""CPU time and size of the stages phi and comparisons on made-up columns, with every built-in method.

    python -m benchmarks.speed.statistics [ROWS] [GROUPS]

With fewer than five groups every interval leaves out single rows, which is the slowest case.
"""

import sys
import time

from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.phi import calibrate
from tests.support.made_up_ratios import caveats, columns, tables
from tests.support.whole_runs import compare


def main(rows: int = 60_132, groups: int = 185) -> None:
    for size in (50, rows):  # the first pass loads the compiled code
        made = tables(columns("made_up", size, kind="fe", groups=groups))
        start = time.process_time()
        phi = calibrate(SolvedSpecimens(*made[:2], Settings()), *made[2:], caveats(made))
        middle = time.process_time()
        compared = compare(SolvedSpecimens(*made[:2], Settings()), *made[2:], phi)
        end = time.process_time()
    print(f"{rows:,} columns in {groups} groups, {made.predictions['ratio'].count():,} ratios")
    print(f"phi          {middle - start:5.1f} s  {len(phi):9,} rows")
    print(f"comparisons  {end - middle:5.1f} s  {sum(map(len, compared.values())):9,} rows")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
