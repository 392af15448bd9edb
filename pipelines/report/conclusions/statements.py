"""The answer of a run as paragraphs of sentences, for the terminal, the page and the LaTeX alike.

The largest data set of each kind gets a paragraph, and every other one a sentence.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pipelines.lake.rows import Record
from pipelines.report.conclusions import remedies, verdict, weakness
from pipelines.report.conclusions.phrases import Statement, Weight, listed
from pipelines.report.conclusions.results import DataSetResults, results_by_basis
from pipelines.report.data import ReportData
from pipelines.report.titles import basis_title
from pipelines.schema.fits import cross_validated_fit_of


@dataclass(frozen=True)
class Finding:
    """What is said of one data set. Only the data set that leads its kind has a `headline`.

    `caveat` is the data set's own, unless the finding before it has the same.
    """

    results: DataSetResults
    headline: str
    statements: list[Statement]
    caveat: str | None = None

    @property
    def about(self) -> Record:
        return self.results.about


@dataclass(frozen=True)
class Conclusion:
    """The answer on one basis.

    Attributes:
        findings: The code's rule on each data set.
        remedy: What would meet the target in the largest data set where the code's rule falls short.
        others: The user's own rules and supplied ratios, on each data set that has any.
    """

    basis: Record
    title: str
    findings: list[Finding]
    remedy: Finding | None
    others: list[Finding]

    @property
    def closing(self) -> list[Finding]:
        """The paragraphs after `findings`, which are about other rules."""
        return [self.remedy, *self.others] if self.remedy else self.others


def conclusions(data: ReportData, *, details: bool = True) -> list[Conclusion]:
    """A `Conclusion` for each basis, the main one first. Empty if the run has no φ, or was stored without verdicts.

    Without `details`, only the main basis is concluded, and without the costlier statements of that weight.
    """
    bases = list(data.bases) if details else list(data.bases)[:1]
    return [_conclusion(data, results, details) for results in results_by_basis(data, bases).values()]


def without_phi(data: ReportData) -> str:
    """A sentence on the data sets that give no φ. Empty if there are none."""
    judged = set(data.table("verdicts" if data.has("verdicts") else "phi", ["dataset"])["dataset"].unique())
    unloaded: list[str] = []
    unpredicted: list[str] = []
    for about in data.inputs:
        if about["dataset"] not in judged:
            has_loads = data.without_failure_load.get(about["dataset"], 0) < about["rows_used"]
            if has_loads:
                unpredicted.append(about["title"])
            else:
                unloaded.append(about["title"])
    sentences = []
    if unloaded:
        sentences.append(f"There are no failure loads in {listed(unloaded, 'or')}.")
    if unpredicted:
        sentences.append(f"No method gives a strength to the loaded columns of {listed(unpredicted, 'or')}.")
    return " ".join(sentences)


def _conclusion(data: ReportData, every: list[DataSetResults], details: bool) -> Conclusion:
    basis = every[0].basis
    rule = data.methods[data.code_rule]["title"] if data.code_rule in data.methods else data.code_rule
    target = basis["target_phi"]
    decimals = ".2f" if round(target, 2) == target else "g"
    title = f"{rule}, {basis_title(basis['basis'])}. Target φ = {target:{decimals}}."
    tests = [results for results in every if results.about["kind"] == "test"]
    short = [results for results in every if remedies.is_short(results)]
    worst = max(short, key=lambda results: results.verdicts[data.code_rule]["n"], default=None)
    findings: list[Finding] = []
    for results in every:
        alike = [other for other in every if other.about["kind"] == results.about["kind"]]
        caveat = results.about["caveat"]
        if results.code and results is alike[0]:
            finding = replace(_main_finding(results, results.code, alike, tests, is_first=not findings), caveat=caveat)
        elif results.code and caveat and caveat == findings[-1].about["caveat"]:
            finding = Finding(results, "", list(_brief_statements(results, ", with the same caveat")))
        else:
            finding = Finding(results, "", list(_brief_statements(results)), caveat)
        if details:
            if results is not worst and remedies.is_short(results):
                finding.statements.extend(remedies.remedy(results, tests, Weight.DETAIL))
            finding.statements.extend(remedies.stronger_rule(results, tests))
        findings.append(finding)
    remedy = None if worst is None else Finding(worst, "", list(remedies.remedy(worst, tests, Weight.ESSENTIAL)))
    others = [Finding(results, "", list(_other_methods(results))) for results in every]
    return Conclusion(basis, title, findings, remedy, [finding for finding in others if finding.statements])


def _main_finding(
    results: DataSetResults, code: Record, alike: list[DataSetResults], tests: list[DataSetResults], is_first: bool
) -> Finding:
    """The paragraph on the data set that leads its kind. `alike` are all the data sets of that kind."""
    sides = {other.code["leans"] for other in alike if other.code}
    headline = verdict.headline(results, code, is_contested={"meets", "short"} <= sides)
    weakest = weakness.weakest_cells(results, code)
    # Where the weakest limit state is named, the others matter less.
    names_a_state = any(cell["mode"] != "all" for cell in weakest)
    statements = [
        verdict.main_figure(results, code, is_first),
        *verdict.borrowed_interval(results, code, Weight.ESSENTIAL),
        *verdict.reservations(results, code),
        *verdict.other_estimates(results, code, Weight.ESSENTIAL),
        *verdict.breakdown(results, code, Weight.DETAIL if names_a_state else Weight.ESSENTIAL),
        *weakness.weakest(weakest, Weight.ESSENTIAL),
    ]
    if results.about["kind"] == "fe":
        statements += weakness.coverage_by_tests(results, weakest, tests, Weight.ESSENTIAL)
    statements += weakness.weak_regions(results, code, weakest, Weight.ESSENTIAL)
    statements += weakness.driver(results, code)
    statements += verdict.left_out(results, code, Weight.ESSENTIAL)
    return Finding(results, headline, statements)


def _brief_statements(results: DataSetResults, aside: str = "") -> Iterator[Statement]:
    """The statements on a data set that gets no paragraph of its own. Most are details."""
    code = results.code
    if code is None:
        text = f"The rule cannot be applied to any column with a failure load in {results.about['title']}."
        yield Statement(text=text, method=next(iter(results.verdicts)))
        return
    weakest = weakness.weakest_cells(results, code)
    yield verdict.in_brief(results, code, "It", is_under_its_kind=True, aside=aside)
    yield from _provisos(results, code)
    yield from verdict.borrowed_interval(results, code, Weight.DETAIL)
    yield from verdict.other_estimates(results, code, Weight.DETAIL)
    yield from verdict.breakdown(results, code, Weight.DETAIL)
    yield from weakness.weakest(weakest, Weight.DETAIL)
    yield from verdict.left_out(results, code, Weight.DETAIL)


def _provisos(results: DataSetResults, row: Record) -> Iterator[Statement]:
    """The statements without which a verdict in brief could mislead."""
    yield from verdict.reservations(results, row)
    yield from verdict.only_beyond_limits(results, row)
    yield from weakness.weak_regions(results, row, [], Weight.ESSENTIAL if row["leans"] == "meets" else Weight.DETAIL)


def _other_methods(results: DataSetResults) -> Iterator[Statement]:
    """The user's own rules, and the ratios that came with the data."""
    for method, row in results.verdicts.items():
        origin = results.data.methods[method]["origin"]
        if row is results.code:
            continue
        if origin == "user":
            yield verdict.in_brief(results, row, f"Your rule {method}")
            yield from _provisos(results, row)
            # A user may have taken the rule's constants from these very columns, which would flatter it.
            held_out = results.verdicts.get(cross_validated_fit_of(method))
            if held_out:
                yield verdict.in_brief(results, held_out, f"Refitted and cross-validated, {method}")
        elif origin == "ratio":
            weight = Weight.OPTIONAL if results.code else Weight.ESSENTIAL
            said = [verdict.in_brief(results, row, f"The supplied rule {method}"), *_provisos(results, row)]
            yield from (replace(statement, weight=max(statement.weight, weight)) for statement in said)
