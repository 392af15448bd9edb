"""The table `weak_regions`: each method's ratios in each data set are searched, and what is confirmed is measured."""

import json
from collections.abc import Mapping

import numpy as np
import pandas as pd

from dsmcore.calibration import regions
from dsmcore.calibration.conditions import Condition, Mask, Region, Variables
from dsmcore.calibration.grouped import Cells, Indices
from dsmcore.calibration.regions import Halves
from dsmcore.calibration.reliability import Array, Basis, phi_first_order, phi_of_ratios
from pipelines.lake.rows import records
from pipelines.schema import verdicts as schema
from pipelines.settings import Settings
from pipelines.stages.common.tables import distinct_rows, memoised, numbers, words
from pipelines.stages.phi import figures, frames
from pipelines.stages.phi.bases import bases_of, target_of
from pipelines.stages.phi.populations import ANGLES
from pipelines.stages.phi.samples import Sample
from pipelines.stages.verdicts.judging import judge

WITHIN_LIMITS = Condition("limits", "=", "within")
# With more of its columns within its limits than this, a second search among those would repeat the first.
_MOSTLY_WITHIN = 0.9
_MANY = 10**9  # so that a region is not short merely for the correction CP of its few columns
# Ratios are rounded first. The tree breaks ties exactly, so a change in the last bit could flip a region.
_DECIMALS = 9
_DIMENSIONS = ["H_mm", "B_mm", "D_mm", "t_mm"]

Found = dict[Region, set[int]]  # each weak region, with the positions of the bases on which it is confirmed


def weak_regions(sample: Sample, settings: Settings) -> pd.DataFrame:
    """Rows of `weak_regions` for one data set."""
    bases = bases_of(settings)
    targets = np.array([target_of(basis, settings) for basis in bases.values()])
    table = _RegionSearch(sample, bases, targets).table()
    return table.assign(dataset=sample.name, caveat=sample.caveats.get(sample.name))


def _variables(rows: pd.DataFrame) -> Variables:
    """The numbers and labels that a region's conditions may test."""
    # By the letters H, B, D and t. A section without a lip has D = 0.
    size = {name[0]: numbers(rows, name, 0 if name == "D_mm" else np.nan) for name in _DIMENSIONS}
    proportions = {}
    for name in schema.REGION_PROPORTIONS:
        numerator, denominator = name.split("/")
        proportions[name] = size[numerator] / size[denominator]
    holes = np.where(rows["perforated"].to_numpy(dtype=bool), "yes", "no")
    labels = {"section": words(rows, "section"), "holes": holes, "ends": words(rows, "ends", "unknown")}
    return Variables({name: numbers(rows, name) for name in schema.REGION_FEATURES} | proportions, labels)


def _split_in_halves(rows: pd.DataFrame) -> Halves:
    """Split the rows in two: one half to search, and one to confirm what is found.

    Whole groups go to each half, or whole cross-sections if the groups are too few. Neither the order of the rows nor
    other data change the split.
    """
    group, family = (np.unique(words(rows, name), return_inverse=True)[1] for name in ("group", "section"))
    if np.unique(group[~rows["section"].isin(ANGLES).to_numpy()]).size >= regions.LEAST_GROUPS:
        return Halves.of(group, family)
    shapes = pd.DataFrame({"group": group, "family": family} | {name: numbers(rows, name) for name in _DIMENSIONS})
    code, distinct = distinct_rows(shapes)
    place = np.argsort(np.lexsort(distinct.to_numpy(dtype=float).T))
    return Halves.of(place[code], family, group)


class _RegionSearch:
    """Finds and measures the weak regions of each method in one sample."""

    def __init__(self, sample: Sample, bases: Mapping[str, Basis], targets: Array) -> None:
        self.sample, self.bases, self.targets = sample, bases, targets
        self.variables = memoised(sample.rows, "variables", lambda: _variables(sample.rows))
        self.halves = memoised(sample.rows, "halves", lambda: _split_in_halves(sample.rows))
        self.measure = figures.Measure(sample.rows, bases)
        self._searched: dict[int, Found] = memoised(sample.rows, repr((bases, targets.tolist())), dict)

    def table(self) -> pd.DataFrame:
        """A row for each weak region and basis. Methods that were fitted to this sample are skipped."""
        cells, measured = [], []
        for m, method in enumerate(self.sample.methods):
            if self.sample.is_in_sample(method):
                continue
            has = ~np.isnan(self.sample.ratio[m])
            apart = (has & self.measure.no_angle).any()
            rows = np.flatnonzero(has & self.measure.no_angle if apart else has)
            ratio = self.sample.ratio[m, rows].round(_DECIMALS)
            in_scope = None if method in self.sample.supplied else self.sample.in_scope[m, rows]
            found = self._find(rows, ratio, in_scope)
            if not found:
                continue
            inside = np.array([self._inside(region, rows, in_scope) for region in found])
            measured.append(self.measure(rows, ratio, Cells.of(inside)))
            about = {"method": method, "section": "all_but_angles" if apart else "all"}
            for (region, kept), mask in zip(found.items(), inside, strict=True):
                evidence = {"found": kept, "ratio": ratio, "inside": mask, "in_scope": in_scope}
                cells.append(about | _describe_region(region, apart) | evidence)
        if not cells:
            return pd.DataFrame()
        return self._on_their_bases(pd.DataFrame(cells), figures.joined(measured))

    def _is_below_target(self, Pm: Array, Vp: Array) -> Mask:
        """Whether φ is below the target, with a row for each Pm and Vp and a column for each basis."""
        return np.column_stack([phi_first_order(Pm, Vp, _MANY, b) for b in self.bases.values()]) < self.targets

    def _search(self, rows: Indices, ratio: Array) -> Found:
        """The weak regions among these rows. Many methods coincide on a data set, and are searched once."""
        key = hash((rows.tobytes(), ratio.tobytes()))
        if key not in self._searched:
            self._searched[key] = regions.weak_regions(self.variables, self.halves, rows, ratio, self._is_below_target)
        return self._searched[key]

    def _find(self, rows: Indices, ratio: Array, in_scope: Mask | None) -> Found:
        """The regions among all columns; then any within the method's limits that worse ones beyond them hid."""
        found = dict(self._search(rows, ratio))
        if in_scope is not None and 0 < in_scope.mean() <= _MOSTLY_WITHIN:
            known = [(self.variables.inside(region)[rows], kept) for region, kept in found.items()]
            for region, kept in self._search(rows[in_scope], ratio[in_scope]).items():
                inside = self.variables.inside(region)[rows] & in_scope
                new = {b for b in kept if regions.is_new(inside, [mask for mask, on in known if b in on])}
                if new:
                    found[*region, WITHIN_LIMITS] = new
        return found

    def _inside(self, region: Region, rows: Indices, in_scope: Mask | None) -> Mask:
        if in_scope is not None and region[-1] == WITHIN_LIMITS:
            return self.variables.inside(region[:-1])[rows] & in_scope
        return self.variables.inside(region)[rows]

    def _on_their_bases(self, cells: pd.DataFrame, measured: figures.Figures) -> pd.DataFrame:
        """A row for each region and each basis on which the region is confirmed and short of the target."""
        table = figures.on_each_basis(cells, measured, self.bases)
        table["target_phi"] = np.tile(self.targets, len(cells))
        remarks = figures.remarks(table)
        table["note"] = frames.sentences(remarks, len(table))
        confirmed = np.array([b in found for found in cells["found"] for b in range(len(self.bases))])
        short = table["phi"] < table["target_phi"]
        # High ratios alone can bring the formula's φ below the target, and they make no column unsafe.
        short_by_high_ratios = np.asarray(remarks[figures.PESSIMISTIC]) & (
            table["phi_empirical"] >= table["target_phi"]
        )
        table = table[confirmed & short & ~short_by_high_ratios]
        if table.empty:
            return table
        rank = table.groupby(["method", "basis"], observed=True).cumcount() + 1
        verdicts = [judge(row).verdict for row in records(table.drop(columns=["found", "ratio", "inside", "in_scope"]))]
        return table.join(self._further_figures(table)).assign(region_rank=rank, verdict=verdicts)

    def _further_figures(self, table: pd.DataFrame) -> pd.DataFrame:
        """For each region, n and φ of its rows within the method's limits, and φ outside all the method's regions."""
        ratios = table["ratio"].to_numpy()
        insides = table["inside"].to_numpy()
        scopes = table["in_scope"].to_numpy()
        found: dict[int, tuple[float, float, float]] = {}
        for (_, basis_name), places in table.groupby(["method", "basis"], observed=True).indices.items():
            basis = self.bases[basis_name]
            ratio = ratios[places[0]]  # the regions of one method share its ratios and its scope
            in_scope = scopes[places[0]]
            in_any_region = np.logical_or.reduce(list(insides[places]))
            phi_elsewhere = phi_of_ratios(ratio[~in_any_region], basis)
            for k in places:
                if in_scope is None:
                    found[k] = (np.nan, np.nan, phi_elsewhere)
                else:
                    within = ratio[insides[k] & in_scope]
                    found[k] = (within.size, phi_of_ratios(within, basis), phi_elsewhere)
        names = ["n_in_scope", "phi_in_scope", "phi_elsewhere"]
        return pd.DataFrame([found[k] for k in range(len(table))], table.index, names)


def _describe_region(region: Region, without_angles: bool) -> dict[str, str]:
    """The region in words, in SQL and in JSON."""

    def shown(value: float | str) -> str:
        return value if isinstance(value, str) else f"{value:g}"

    def quoted(value: float | str) -> str:
        return "'" + value.replace("'", "''") + "'" if isinstance(value, str) else shown(value)

    signs = {"≤": "<=", "≠": "<>"}
    tests = [f"{schema.region_expression(c.name)} {signs.get(c.sign, c.sign)} {quoted(c.value)}" for c in region]
    if region[-1] == WITHIN_LIMITS:
        tests[-1] = "in_scope"
    return {
        "region": " and ".join(f"{c.name} {c.sign} {shown(c.value)}" for c in region),
        "region_sql": " AND ".join([*tests, f"section NOT IN {ANGLES}"] if without_angles else tests),
        "region_json": json.dumps(region, ensure_ascii=False),
    }
