"""What differs between the tables of the last release and of this checkout, on that release's data sets.

    python -m benchmarks.validation.against_release [OLD_LAKE NEW_LAKE]

Without arguments it runs both, which takes about three minutes. It exits with 1 if a load, a ratio or a φ differs by
more than 1e-5 of its value, as it will after a correction. It also lists the regions, ranks and constants that differ.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

from benchmarks import release
from pipelines.schema.registry import TABLES

TOLERANCE = 1e-5
MUST_AGREE = {
    "buckling": [field.name for field in TABLES["buckling"].fields if field.unit == "kN"],
    "predictions": ["Pn_kN", "ratio"],
    "phi": ["n", "Pm", "Vp", "phi", "phi_low", "phi_high", "phi_empirical", "phi_with_model_error"],
}
LISTED = {
    "partial_factors": ["gamma_M", "gamma_M_star"],
    "fits": ["value"],
    "method_ranking": ["Vp_rank"],
    "weak_regions": ["region", "verdict"],
}
SHOWN = 5


def differences(old: Path, new: Path, table: str, columns: list[str]) -> int:
    """Print the rows that differ in these columns, and return their number. Methods that are new do not count."""
    database = duckdb.connect(config={"threads": 2})
    key = ", ".join(TABLES[table].key)
    before, after = (database.read_parquet(str(lake / "current" / f"{table}.parquet")) for lake in (old, new))
    before.create_view("old")
    if "method" in after.columns:
        after = after.filter("method IN (SELECT DISTINCT method FROM old)")
    if table == "method_ranking":
        rank = "rank() OVER (PARTITION BY dataset, population, section, basis ORDER BY Vp_rank)"
        after = after.select(f"* REPLACE (CASE WHEN Vp_rank IS NOT NULL THEN {rank} END AS Vp_rank)")
    after.create_view("new")
    types = {field.name: field.type for field in TABLES[table].fields}
    same_key = " AND ".join(f"old.{name} IS NOT DISTINCT FROM new.{name}" for name in TABLES[table].key)
    keys = ", ".join(f"coalesce(old.{name}, new.{name}) AS {name}" for name in TABLES[table].key)
    columns = [name for name in columns if name in before.columns]
    tests = []
    for name in columns:
        # The floor is for a scatter of zero, which is rounding alone.
        close = f"abs(new.{name} - old.{name}) <= {TOLERANCE} * abs(old.{name}) + 1e-12"
        same = f"old.{name} IS NOT DISTINCT FROM new.{name}"
        tests.append(f"({same} OR coalesce({close}, false))" if types[name] == "float" else same)
    pairs = ", ".join(
        f"old.{name} AS {name}_old, new.{name} AS {name}_new, NOT ({test}) AS {name}_differs"
        for name, test in zip(columns, tests, strict=True)
    )
    query = f"SELECT {keys}, {pairs} FROM old FULL JOIN new ON {same_key} WHERE NOT ({' AND '.join(tests)})"
    rows = database.sql(f"{query} ORDER BY {key}").df()
    print(f"{table}: {len(rows):,} of {len(before):,} rows differ")
    for name in columns:
        own = rows[rows[f"{name}_differs"]]
        if len(own):
            change = (own[f"{name}_new"] / own[f"{name}_old"] - 1).abs().max() if types[name] != "text" else None
            print(f"  {name}, in {len(own):,} rows" + ("" if change is None else f", by up to {change:.1e} of itself"))
            print(own[[*TABLES[table].key, f"{name}_old", f"{name}_new"]].head(SHOWN).to_string(index=False))
    return len(rows)


def lakes(folder: Path) -> tuple[Path, Path]:
    """The lakes of the release and of this checkout."""
    old = release.checked_out(folder / "release")
    for tree, lake in ((old, "old"), (release.ROOT, "new")):
        command = [*release.DSMCAL, "run", "--raw", str(old / "data_raw"), "--lake", lake]
        subprocess.run(command, cwd=folder, env=release.environment(tree), check=True, stdout=subprocess.DEVNULL)
    return folder / "old", folder / "new"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        old, new = map(Path, sys.argv[1:]) if sys.argv[1:] else lakes(Path(name))
        differing = sum(differences(old, new, table, columns) for table, columns in MUST_AGREE.items())
        for table, columns in LISTED.items():
            differences(old, new, table, columns)
    sys.exit(1 if differing else 0)


if __name__ == "__main__":
    main()
