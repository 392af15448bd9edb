"""Run the queries of docs/reports/r949.md on a lake's current snapshot, and write their answers into the page.

python -m benchmarks.generate.r949_remarks [LAKE]
"""

import re
import sys
from pathlib import Path

from pipelines.lake.layout import Lake
from pipelines.lake.sql import connect
from pipelines.simulate.study.description import table

PAGE = Path(__file__).parents[2] / "docs" / "reports/r949.md"
_ROWS = """
SELECT count(*), count(*) FILTER (NOT perforated), count(DISTINCT "group"), count(DISTINCT section)
FROM specimens WHERE dataset = 'perforated_study' AND section <> 'plain_z'
"""
_STATISTICS = re.compile(r"(```sql\n([^`]*)```\n\n<!-- statistics -->\n).*?(?=<!-- end -->)", re.DOTALL)
_REMARK = re.compile(
    r"^(## \(\w+\)) (.*?)\n.*?```sql\n(.*?)```\n\n<!-- answer -->\n.*?<!-- end -->", re.DOTALL | re.MULTILINE
)


def standing(holds: list[bool | None]) -> str:
    known = [value for value in holds if value is not None]
    if not known:
        return "Too few columns to say"
    if all(known):
        words = "Borne out"
    elif any(known):
        words = f"Borne out in part ({sum(known)} of {len(known)})"
    else:
        words = "Not borne out"
    return words if len(known) == len(holds) else f"{words}, as far as the columns go"


def cell(value: object) -> str:
    if value is None or isinstance(value, bool):
        return {None: "", True: "yes", False: "**no**"}[value]
    return f"{value:,g}" if isinstance(value, int | float) else str(value)


def refreshed(page: str, lake: Lake) -> str:
    overview = []
    with connect(lake.snapshot()) as connection:
        n, plain, sections, families = connection.execute(_ROWS).fetchall()[0]
        if not n:
            sys.exit(f"{lake.root} holds no perforated_study: run `dsmcal run` on the bundled data first")

        def answered(remark: re.Match[str]) -> str:
            rows = connection.execute(remark[3]).fetchall()
            names = [column[0] for column in connection.description]
            words = standing([row[-1] for row in rows])
            overview.append([f"{remark[1].removeprefix('## ')} {remark[2]}", words])
            answer = f"**{words}.**\n\n{table(names, ([cell(value) for value in row] for row in rows))}"
            return f"{remark[0].partition('<!-- answer -->')[0]}<!-- answer -->\n{answer}\n<!-- end -->"

        def statistics(block: re.Match[str]) -> str:
            rows = connection.execute(block[2]).fetchall()
            names = [column[0] for column in connection.description]
            return f"{block[1]}{table(names, ([cell(value) for value in row] for row in rows))}\n"

        page = _STATISTICS.sub(statistics, _REMARK.sub(answered, page))
    basis = (
        f"The answers rest on **{n:,} columns**: {plain:,} without holes, on {sections} "
        f"cross-sections of {families} shapes. The study's plain zeds are left out.\n\n"
        f"{table(['remark', 'on our data'], overview)}"
    )
    return re.sub(r"(?<=<!-- rows -->\n).*?(?=<!-- end -->)", lambda _: f"{basis}\n", page, count=1, flags=re.DOTALL)


if __name__ == "__main__":
    lake = Lake(Path(sys.argv[1] if sys.argv[1:] else "data_lake"))
    PAGE.write_text(refreshed(PAGE.read_text(encoding="utf-8"), lake), encoding="utf-8")
