"""Put the finished analyses of `benchmarks.generate.recompute` into the bundled data. It takes under a minute.

    python -m benchmarks.generate.recompute_apply JOURNAL

It may be run at any time, and again. Each study keeps the old and the new load in its checks/recomputed.csv, and its
README says how far the work has come. A column that now gives no load keeps its old one, and is counted.
"""

import argparse
import gzip
import json
from pathlib import Path

from benchmarks.generate import model_checks
from benchmarks.generate.recompute import MODEL_CHECKS, RECORD, SMALL_STUDY, STUDY, read_journal, read_rows
from dsmcore.collapse.analysis import SOLVER_VERSION
from pipelines.simulate import journal
from pipelines.simulate.jobs import job_of
from pipelines.simulate.study.cells import cells_of, from_csv, to_csv, values_of
from pipelines.simulate.study.description import describe, rewrite, table
from pipelines.simulate.study.store import SHARDS, Store, replace

MARKS = (
    "<!-- recomputed: benchmarks/generate/recompute_apply.py rewrites this part -->\n",
    "\n<!-- end of recomputed -->",
)
MOVED = 0.05
SELECTIONS = {"outlier": "outliers", "suspect": "other suspects", "random": "drawn at random from the rest"}


def updated(row, record):
    """A stored row with the results of its new analysis."""
    if record is None or "P_u_kN" not in record["values"]:
        return row | {"path_end": row.get("path_end", "")}
    new = cells_of(record["values"] | {"cpu_s": record["cpu_s"]})
    return row | {name: cell for name, cell in new.items() if name in row or name == "path_end"}


def outcome(record):
    """The cells that an analysis fills in checks/recomputed.csv. A failure's kind stands in `path_end`."""
    values = record["values"]
    ending = values.get("path_end") or values["failure"]
    return cells_of({"P_u_kN": values.get("P_u_kN"), "mode": values.get("mode"), "path_end": ending})


def changes_table(groups):
    lines = []
    for name, rows in groups.items():
        done = [row for row in rows if row["path_end"]]
        changes = [float(row["P_u_kN"]) / float(row["P_u_before_kN"]) - 1 for row in done if row["P_u_kN"]]
        counts = [sum(change > MOVED for change in changes), sum(change < -MOVED for change in changes)]
        spread = ["", ""]
        if changes:
            spread = [f"{sum(map(abs, changes)) / len(changes):.2%}", f"{min(changes):+.1%} to {max(changes):+.1%}"]
        lines.append([name, *(f"{n:,}" for n in (len(rows), len(done), *counts, len(done) - len(changes))), *spread])
    header = ["rows", "n", "analysed again", f"rose by over {MOVED:.0%}", f"fell by over {MOVED:.0%}", "gave no load"]
    return table([*header, "mean size of change", "range"], lines)


def apply_to_study(records):
    shards = {path: from_csv(gzip.decompress(path.read_bytes()).decode()) for path in (STUDY / SHARDS).glob("*.gz")}
    shards = {path: [updated(row, records.get(row["id"])) for row in rows] for path, rows in shards.items()}
    modes = {row["id"]: row["mode"] for rows in shards.values() for row in rows}
    for path, rows in shards.items():
        text = to_csv(row | {"parent_mode": modes[row["parent_id"]]} for row in rows)
        replace(path, gzip.compress(text.encode(), mtime=0))
    listed = [row | outcome(records[row["id"]]) if row["id"] in records else row for row in read_rows(STUDY / RECORD)]
    replace(STUDY / RECORD, to_csv(listed).encode())
    groups = {name: [row for row in listed if row["selection"] == kind] for kind, name in SELECTIONS.items()}
    rewrite(STUDY / "README.md", MARKS, changes_table(groups))
    store = Store(STUDY)
    describe(store, list(store.read()[0].values()))


def apply_to_small_study(records):
    rows = read_rows(SMALL_STUDY / "results.csv")
    listed = {row["id"]: row for row in read_rows(SMALL_STUDY / RECORD)} if (SMALL_STUDY / RECORD).exists() else {}
    path = SMALL_STUDY / journal.FILE_NAME
    analyses = {analysis["id"]: analysis for analysis in map(json.loads, path.read_text(encoding="utf-8").splitlines())}
    for row in rows:
        name = row["id"]
        before = {"id": name, "P_u_before_kN": row["P_u_kN"], "mode_before": row["mode"]}
        listed.setdefault(name, before | {"P_u_kN": "", "mode": "", "path_end": ""})
        if name not in records:
            continue
        listed[name] |= outcome(records[name])
        if listed[name]["P_u_kN"]:
            analysis = {field: value for field, value in records[name].items() if field != "group"}
            analyses[name] = {"format_version": journal.FORMAT_VERSION, "key": job_of(values_of(row)).key} | analysis
    replace(SMALL_STUDY / "results.csv", to_csv(updated(row, records.get(row["id"])) for row in rows).encode())
    replace(path, "".join(json.dumps(one, separators=(",", ":")) + "\n" for one in analyses.values()).encode())
    replace(SMALL_STUDY / RECORD, to_csv(listed.values()).encode())
    rewrite(SMALL_STUDY / "README.md", MARKS, changes_table({"all": list(listed.values())}))


def apply_to_model_checks(records):
    """A load that moves by over 1 % keeps its old value in the row's note."""
    tests = {test["id"]: test for test in model_checks.checked_tests()}
    rows = []
    for old in read_rows(MODEL_CHECKS):
        record = records.get(old["id"])
        if record is None or "P_u_kN" not in record["values"] or int(old["solver_version"]) == SOLVER_VERSION:
            rows.append(old)
            continue
        new = cells_of(model_checks.table_row(tests[old["id"]], record))
        if abs(float(new["P_fe_kN"]) / float(old["P_fe_kN"]) - 1) > 0.01:
            new["note"] = f"{new['note']} Solver version {old['solver_version']} gave {old['P_fe_kN']} kN.".strip()
        rows.append(new)
    replace(MODEL_CHECKS, to_csv(rows).encode())


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("journal", type=Path, help="the file that `recompute` writes")
    finished = read_journal(parser.parse_args().journal)

    def of(*groups):
        return {name: record for (group, name), record in finished.items() if group in groups}

    apply_to_study(of("suspects", "random"))
    apply_to_model_checks(of("model_checks"))
    apply_to_small_study(of("perforated_fe"))
    print(f"Applied {len(finished):,} analyses.")


if __name__ == "__main__":
    main()
