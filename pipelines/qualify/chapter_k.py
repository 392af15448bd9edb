"""The two routes of AISI S100-16 Section K2.1.1: a strength by tests alone, and a rule confirmed by tests."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dsmcore.calibration.reliability import BASES, LEAST_N, correction, mean_and_cov, phi_first_order
from pipelines.errors import UserError
from pipelines.in_memory.analysis import Analysis
from pipelines.qualify import groups
from pipelines.qualify.steel import SPECIFIED, reductions
from pipelines.stages.common.tables import numbers, words
from pipelines.stages.phi.stage import ASD_FACTOR, LEAST_CORRELATION
from pipelines.units import Units

BASIS = BASES["aisi_lrfd"]
GREATEST_DEVIATION = 0.15
FURTHER_TESTS = 3
_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """What Chapter K asks, and what the tests show."""

    asks: str
    found: str
    passed: bool


@dataclass(frozen=True, kw_only=True)
class Group:
    """Tests that are qualified together. A figure is NaN where the tests do not allow it.

    `tests` are rows of `specimens` with their `reduction` to the specified steel. By tests alone they also have
    `result_kN` and its `deviation` from the mean. With a rule they have `Pn_kN`, `ratio`, `limit_state` and `Rn_kN`.
    """

    name: str
    tests: pd.DataFrame
    conditions: list[Requirement]
    notes: list[str]
    Rn_kN: float = np.nan
    Pm: float = np.nan
    Vp: float = np.nan
    correlation: float = np.nan

    @property
    def n(self) -> int:
        return len(self.tests)

    @property
    def Vp_used(self) -> float:
        return float(np.maximum(self.Vp, BASIS.least_Vp))

    @property
    def CP(self) -> float:
        return float(correction(self.n))

    @property
    def phi(self) -> float:
        return float(phi_first_order(self.Pm, self.Vp, self.n, BASIS))

    @property
    def omega(self) -> float:
        return ASD_FACTOR / self.phi

    @property
    def failed(self) -> list[Requirement]:
        return [condition for condition in self.conditions if not condition.passed]


@dataclass(frozen=True, kw_only=True)
class Qualification:
    """The outcome for one table. `method` is the rule that the tests confirm, or None by tests alone.

    `unused` has the `id` and `reason` of each row that is no test here. `reducing_method` gave the reductions.
    """

    method: str | None
    reducing_method: str
    groups: list[Group]
    unused: pd.DataFrame

    def table(self) -> pd.DataFrame:
        """A row for each group, as `dsmcal qualify --format csv` prints it."""
        figures = ("n", "Rn_kN", "Pm", "Vp", "Vp_used", "CP", "correlation", "phi", "omega")
        rows = []
        for group in self.groups:
            notes = [*(f"Fails: {each.asks}. {each.found}." for each in group.failed), *group.notes]
            if len(self.unused):
                notes.append(f"Rows of the table that are not used: {', '.join(self.unused['id'])}.")
            row = {"group": group.name} | {name: getattr(group, name) for name in figures}
            rows.append(row | {"passed": not group.failed, "note": " ".join(notes) or None})
        return pd.DataFrame(rows).astype({"note": "str"})


def qualify(
    analysis: Analysis, rejects: pd.DataFrame, method: str | None, by: Sequence[str], units: Units
) -> Qualification:
    """Apply Chapter K to the analysis's specimens. `rejects` are the table's rows that could not be read.

    Raises UserError if the loads are simulated, if no group has three tests, or if the groups are not clear.
    """
    reducing_method = method or analysis.settings.code_rule
    tests, unused = _usable_tests(analysis, method, reducing_method)
    unused = pd.concat([rejects[["id", "reason"]].astype("str").fillna("(no id)"), unused], ignore_index=True)
    if len(tests) < LEAST_N:
        reasons = [f"{row.id} is not used: {row.reason}." for row in unused.head(3).itertuples()]
        raise UserError(" ".join([f"Chapter K needs at least three tests, and this table has {len(tests)}.", *reasons]))
    if by:
        grouped = groups.named_groups(tests, by)
    elif method:
        grouped = {groups.WHOLE_TABLE: tests}
    elif not tests["has_geometry"].all():
        raise UserError(
            "some specimens have no geometry, so nothing shows that they are identical: give their sizes, or name the "
            "column that tells the products apart with --by"
        )
    else:
        grouped = groups.identical_groups(tests, units)
    if all(len(rows) < LEAST_N for rows in grouped.values()):
        raise _too_few_alike_error(tests, by, units)
    route = _confirmed_rule if method else _tests_alone
    found = [route(name, rows, units) for name, rows in grouped.items()]
    return Qualification(method=method, reducing_method=reducing_method, groups=found, unused=unused)


def _usable_tests(analysis: Analysis, method: str | None, reducing_method: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The specimens that count as tests, and the id and reason of each other one."""
    specimens = analysis.specimens
    if (words(specimens, "kind") == "fe").any() or (words(specimens, "solver_version") != "").any():
        raise UserError("these loads are simulated, and Chapter K takes tests: for their φ, use `dsmcal run --add`")
    reduced = reductions(analysis, reducing_method)
    specimens = specimens.assign(reduction=reduced["reduction"], by_rule=reduced["by_rule"])
    reason = pd.Series(None, index=specimens.index, dtype="str")
    if method:
        strengths = analysis.strengths([method])
        specimens = specimens.assign(Pn_kN=numbers(strengths, "Pn_kN"), limit_state=words(strengths, "limit_state"))
        specimens = specimens.assign(method_note=words(strengths, "note"))
        reason = reason.mask(specimens["Pn_kN"].isna(), f"{method} gives it no strength: " + specimens["method_note"])
    reason = reason.mask(np.isnan(numbers(specimens, "P_u_kN")), "it has no failure load, as in P_u_kN")
    unused = pd.DataFrame({"id": specimens["id"].astype("str"), "reason": reason}).dropna()
    return specimens[reason.isna()], unused


def _too_few_alike_error(tests: pd.DataFrame, by: Sequence[str], units: Units) -> UserError:
    if by:
        return UserError(f"Chapter K needs at least three tests, and no value of {', '.join(by)} has so many")
    return UserError(
        "Chapter K needs at least three tests of nominally identical specimens, and no three of these are alike: they "
        f"differ in {'; '.join(groups.differences(tests, units))}. If they are one product, give its nominal sizes. "
        "To confirm a rule over this range instead, give --method"
    )


def _tests_alone(name: str, tests: pd.DataFrame, units: Units) -> Group:
    """Qualify a group by tests alone. The nominal strength is the mean of the results, and Pm is 1."""
    differing = groups.differences(tests, units)
    identical = Requirement(
        asks="nominally identical specimens", found=_describe_similarity(tests, differing), passed=not differing
    )
    results = tests["P_u_kN"].astype(float) * tests["reduction"]
    tests = tests.assign(result_kN=results, deviation=np.nan)
    group = Group(name=name, tests=tests, conditions=[_enough_tests(tests), identical], notes=_steel_notes(tests))
    if group.failed:
        return group
    mean, Vp = mean_and_cov(results)
    tests = tests.assign(deviation=results / mean - 1)
    furthest = tests.loc[tests["deviation"].abs().idxmax()]
    within = abs(furthest["deviation"]) <= GREATEST_DEVIATION + _ROUNDING
    repeated = len(tests) >= LEAST_N + FURTHER_TESTS
    found = f"The furthest is {furthest['id']}, at {100 * furthest['deviation']:+.2f} %"
    notes = group.notes
    if not within and repeated:
        notes = [f"{found} from the mean. That passes only if three of the tests were made after it.", *notes]
        found += f", but there are {len(tests)} tests"
    elif not within:
        found += f". Test more, until all are within 15 % or there are {LEAST_N + FURTHER_TESTS}"
    close = Requirement(
        asks="each test within 15 % of the mean, or three more tests made", found=found, passed=within or repeated
    )
    return replace(group, tests=tests, conditions=[*group.conditions, close], notes=notes, Rn_kN=mean, Pm=1.0, Vp=Vp)


def _confirmed_rule(name: str, tests: pd.DataFrame, units: Units) -> Group:
    """Qualify a group by a rule that its tests confirm.

    The nominal strength is the rule's, and Pm is the mean of test over prediction.
    """
    P_u = numbers(tests, "P_u_kN")
    Pn = numbers(tests, "Pn_kN")
    tests = tests.assign(ratio=P_u / Pn, Rn_kN=Pn * tests["reduction"])
    notes = [
        "φ is for the rule's strength, not for the mean of the tests, and only within the range that was tested.",
        *_steel_notes(tests),
    ]
    states = sorted(set(tests["limit_state"]) - {""})
    if len(states) > 1:
        notes.append(f"The rule gives several limit states here ({', '.join(states)}): confirm each by its own tests.")
    group = Group(name=name, tests=tests, conditions=[_enough_tests(tests)], notes=notes)
    if group.failed:
        return group
    Pm, Vp = mean_and_cov(tests["ratio"])
    varies = all(np.ptp(loads) > _ROUNDING * loads.max() for loads in (P_u, Pn))
    correlation = float(np.corrcoef(P_u, Pn)[0, 1]) if varies else np.nan
    correlated = correlation >= LEAST_CORRELATION - _ROUNDING
    alike = tests["has_geometry"].all() and not groups.differences(tests, units)
    found = f"It is {correlation:.4f}" if varies else "It has no value, as the loads or the predictions are all equal"
    if alike and not correlated:
        found += ". These specimens are nominally identical: test a range of sizes, or qualify by tests alone"
    condition = Requirement(
        asks=f"a correlation of at least {LEAST_CORRELATION} between test and prediction",
        found=found,
        passed=correlated,
    )
    Rn_kN = tests["Rn_kN"].mean() if alike else np.nan
    return replace(group, conditions=[*group.conditions, condition], Rn_kN=Rn_kN, Pm=Pm, Vp=Vp, correlation=correlation)


def _enough_tests(tests: pd.DataFrame) -> Requirement:
    found = "There is 1" if len(tests) == 1 else f"There are {len(tests)}"
    return Requirement(asks="at least three tests", found=found, passed=len(tests) >= LEAST_N)


def _describe_similarity(tests: pd.DataFrame, differing: list[str]) -> str:
    """What the tests show of the requirement that specimens are nominally identical, in words."""
    if differing:
        return f"They differ in {'; '.join(differing)}. If they are one product, give its nominal sizes"
    if not tests["has_geometry"].all():
        return "By your grouping alone, since the table lacks their sizes"
    return "One section, with the same ends and holes. Sizes agree within 3 %, and fy within 10 %"


def _steel_notes(tests: pd.DataFrame) -> list[str]:
    """What was done, or could not be done, about steel that is stronger or thicker than specified."""
    notes = []
    unchecked = [
        measured.partition("_")[0]
        for measured, specified in SPECIFIED.items()
        if np.isnan(numbers(tests, specified) + numbers(tests, measured)).any()
    ]
    if unchecked:
        fields = " and ".join(f"{name}_specified" for name in unchecked)
        notes.append(f"The strength holds only for the {' and '.join(unchecked)} of the specimens: give {fields}.")
    if (numbers(tests, "fy_MPa") == numbers(tests, "fy_specified_MPa")).all():
        notes.append("fy is exactly fy_specified. Unless coupons showed that, the strength may be too high.")
    reduced = tests["reduction"] < 1
    if reduced.any():
        notes.append(
            f"Strengths are reduced to the specified steel, by up to {100 * (1 - tests['reduction'].min()):.1f} %."
        )
    if (reduced & ~tests["by_rule"]).any():
        notes.append(
            "Where the rule gives no reduction, the strength is taken to follow fy·t³, which is on the safe side."
        )
    return notes
