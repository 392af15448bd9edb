"""Sentences on where a rule is weakest, whether tests cover that, and what drives its lowest ratios."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from dsmcore.calibration.reliability import phi_of_ratios
from pipelines.lake.rows import Record, records
from pipelines.query.recorded import settings_of
from pipelines.report.conclusions.phrases import Statement, Weight, capitalised, listed, phi_of, region_words, rounded
from pipelines.report.conclusions.results import DataSetResults
from pipelines.report.conclusions.verdict import MOSTLY
from pipelines.report.labels import section_name
from pipelines.report.marks import SMALL_SAMPLE
from pipelines.report.titles import sections_in_words
from pipelines.schema.verdicts import is_likely
from pipelines.stages.phi.bases import bases_of
from pipelines.stages.phi.populations import ANGLES, LIMIT_STATES, SECTION_GROUPS
from pipelines.stages.verdicts.judging import is_worse

# A part of a data set is called weak only with this many columns, and a φ this far below that of the whole.
_LEAST_COLUMNS = 10
_NOTABLY_LOWER = 0.02
# "The very lowest ratios" are this share of all, and at least three.
_LOWEST_SHARE = 0.005
_BUCKLING = {"local": "local buckling", "distortional": "distortion", "global": "global buckling"}


def weakest_cells(results: DataSetResults, verdict: Record) -> list[Record]:
    """The section, and the limit state, with the lowest φ by the code's rule. Each only if it is notably weak."""
    if verdict["phi"] is None or not is_likely(verdict["Pm"]):
        return []
    population = results.population(verdict)
    most = min(verdict["target_phi"], verdict["phi"] - _NOTABLY_LOWER)
    weak = [
        cell
        for cell in results.cells.values()
        if cell["population"] == population and cell["n"] >= _LEAST_COLUMNS and cell["phi"] < most
    ]
    apart = SECTION_GROUPS if verdict["section"] == "all" else (*SECTION_GROUPS, *ANGLES)
    sections = [cell for cell in weak if cell["mode"] == "all" and cell["section"] not in apart]
    states = [cell for cell in weak if cell["mode"] in LIMIT_STATES and cell["section"] == verdict["section"]]
    return [min(cells, key=lambda cell: cell["phi"]) for cells in (sections, states) if cells]


def weakest(cells: list[Record], weight: Weight) -> Iterator[Statement]:
    """The sentence on `weakest_cells`."""
    parts = []
    for cell in cells:
        if cell["mode"] == "all":
            where = f"for {sections_in_words(cell['section'])}"
        else:
            where = f"where {_BUCKLING[cell['mode']]} governs"
        few = f", on {cell['n']}" if cell["n"] < SMALL_SAMPLE else ""
        parts.append(f"{where} ({phi_of(cell)}{few})")
    if cells:
        first = cells[0]
        view = {"section": first["section"], "focus": first["population"], "mode": first["mode"]}
        yield Statement(text=f"It is lowest {listed(parts)}.", method=first["method"], weight=weight, **view)


def coverage_by_tests(
    results: DataSetResults, cells: list[Record], tests: list[DataSetResults], weight: Weight
) -> Iterator[Statement]:
    """How many of the run's tests lie in the weakest cells of a set of simulations."""
    method = results.data.code_rule
    if not any(test.code for test in tests):
        yield Statement(text="This run has no tests to set beside them.", method=method, weight=weight)
        return
    parts = []
    for cell in cells:
        key = cell["section"], cell["mode"]
        with_holes = results.cells.get(("perforated", *key), {"n": 0})["n"] >= MOSTLY * results.cells["all", *key]["n"]
        what = sections_in_words(cell["section"]) if cell["mode"] == "all" else _BUCKLING[cell["mode"]]
        n = _count_tests(tests, "all", *key)
        if n and with_holes:
            n, what = _count_tests(tests, "perforated", *key), f"{what} with holes"
        parts.append(f"{_tests_cover(n)} {what}")
    if parts:
        yield Statement(text=f"{capitalised(', and '.join(parts))}.", method=method, weight=weight)


def _count_tests(tests: list[DataSetResults], *key: str) -> int:
    """The number of tests in the code's rule's cell of this population, section and mode."""
    return sum(cell["n"] for test in tests for name, cell in test.cells.items() if name == key)


def _tests_cover(n: int) -> str:
    if n < 2:
        return "only one test covers" if n else "no test covers"
    return f"only {n} tests cover" if n < SMALL_SAMPLE else f"{n:,} tests cover"


def weak_regions(results: DataSetResults, verdict: Record, named: list[Record], weight: Weight) -> Iterator[Statement]:
    """A rule's weak regions, the worst first. That one has `weight`, unless it says no more than the `named` cells."""
    own = [region for region in results.regions if region["method"] == verdict["method"] and is_worse(region, verdict)]
    own.sort(key=lambda region: (not is_unsafe_within_limits(region), region["verdict"] != "short", region["phi"]))
    for region in own:
        unsafe = "unsafe" if region["verdict"] == "short" else "perhaps unsafe"
        text = f"It is {unsafe} where {region_words(region)}: {results.count(region['n'])} give {phi_of(region)}"
        if region["n_in_scope"] == 0 and not verdict["limits_unchecked"]:
            text += ", all beyond its limits"
        statement = Statement(text=f"{text}.", method=verdict["method"], weight=Weight.DETAIL, focus=region["region"])
        is_new = all(region["phi"] < cell["phi"] and not _is_same_section(region, cell) for cell in named)
        yield replace(statement, weight=weight) if region is own[0] and is_new else statement


def _is_same_section(region: Record, cell: Record) -> bool:
    """Whether the region is the cell's section and nothing more."""
    return json.loads(region["region_json"]) == [["section", "=", cell["section"]]]


def is_unsafe_within_limits(region: Record) -> bool:
    """Whether a region's φ is below the target within the rule's limits. True if those are unknown."""
    return region["n_in_scope"] is None or (region["phi_in_scope"] or math.inf) < region["target_phi"]


def driver(results: DataSetResults, verdict: Record) -> Iterator[Statement]:
    """The programme or cross-section that holds most of the very lowest ratios, if φ is short and rises without it."""
    if verdict["phi"] is None or not is_likely(verdict["Pm"]):
        return
    if verdict["phi"] >= verdict["target_phi"] or verdict["n_groups"] < 3:
        return
    rows = results.data.ratios(results.name, verdict["method"])
    population = results.population(verdict)
    if population == "in_scope":
        rows = rows[rows["in_scope"]]
    if verdict["section"] != "all":
        rows = rows[~rows["section"].isin(ANGLES)]
    lowest = rows.nsmallest(max(3, round(_LOWEST_SHARE * len(rows))), "ratio")
    group = lowest["group"].mode().iloc[0]
    own = lowest[lowest["group"] == group]
    if 2 * len(own) <= len(lowest):
        return
    basis = bases_of(settings_of(results.data.snapshot))[results.basis["basis"]]
    without = phi_of_ratios(rows.loc[rows["group"] != group, "ratio"].to_numpy(), basis)
    if without >= verdict["phi"] + 0.01:
        text = f"The very lowest ratios come from one {_group_words(results, own)}. "
        text += f"Without it φ is {rounded(without, verdict['target_phi'])}."
        yield Statement(text=text, method=verdict["method"], section=verdict["section"], focus=population)


def _group_words(results: DataSetResults, rows: pd.DataFrame) -> str:
    first = records(rows.head(1))[0]
    if results.about["kind"] != "fe":
        return f"programme ({first['group']})"
    sizes = " × ".join(f"{first[name]:.4g}" for name in ("H_mm", "B_mm", "D_mm", "t_mm") if first[name])
    if first["H_mm"] is None:
        return f"cross-section (that of {first['id']})"
    section = section_name(first["section"])
    return f"cross-section ({section} {sizes} mm)"
