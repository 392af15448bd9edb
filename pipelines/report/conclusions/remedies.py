"""Sentences on the other rules: which would meet the target where the code's does not, and which is stronger."""

from __future__ import annotations

from collections.abc import Iterator

from pipelines.lake.rows import Record
from pipelines.report.conclusions.phrases import Statement, Weight, percent, phi_of, rounded
from pipelines.report.conclusions.results import DataSetResults
from pipelines.report.conclusions.weakness import is_unsafe_within_limits
from pipelines.stages.verdicts.judging import judge

# A rule is no remedy unless its limits take in this share of the columns that the code's rule was judged on.
_LEAST_COVERAGE = 0.8
# φ on the tests may fall by this much and still count as no lower: it would print the same.
_SAME_PHI = 0.002


def is_short(results: DataSetResults) -> bool:
    """Whether the code's rule surely or probably falls short on this data set."""
    return bool(results.code and results.code["leans"] == "short")


def remedy(results: DataSetResults, tests: list[DataSetResults], weight: Weight) -> Iterator[Statement]:
    """The adoptable rule that meets the target at the least cost in strength, beside the cost of a lower φ."""
    code, data, title = results.code, results.data, results.about["title"]
    assert code is not None
    candidates = [verdict for verdict in results.verdicts.values() if _is_remedy(results, verdict, tests)]
    lower = f"Lowering the code's φ to {phi_of(code)} would cost {percent(1 - code['phi'] / code['target_phi'])}"
    if not candidates:
        qualifies = " without lowering φ on the tests" if any(test is not results for test in tests) else ""
        text = f"No rule of this run with fixed constants would meet the target in {title}{qualifies}."
        if not any(_is_adoptable(results, verdict) for verdict in results.verdicts.values()):
            text = f"This run has no other rule to try in {title}."
        yield Statement(text=text, method=code["method"], weight=weight, focus=results.population(code))
        yield Statement(text=f"{lower} of the design strength.", method=code["method"], weight=weight)
        return
    best = min(candidates, key=lambda verdict: round(_mean_ratio_over_code(results, verdict), 9))
    method = best["method"]
    surely = "" if judge(best).verdict == "meets" else "probably "
    text = f"{_rule_title(results, method)} would {surely}meet the target in {title}"
    text += f": {best['n']:,} give φ = {phi_of(best)}"
    regions = sum(region["method"] == method and is_unsafe_within_limits(region) for region in results.regions)
    sentences = [f"{text}.", *_on_the_tests(results, method, tests)]
    strength = data.mean_strength_over_code(results.name, method)
    if strength <= 1:
        sentences.append(f"It costs {percent(1 - strength)} of the strength.")
    else:
        sentences.append(f"It gives {percent(strength - 1)} more strength on average.")
    reservations = []
    if data.was_fitted(results.name, method) or data.was_partly_fitted(results.name, method):
        reservations.append("was fitted to these data")
    if regions:
        reservations.append("has a weak region" if regions == 1 else f"has {regions} weak regions")
    if data.methods[method]["unconfirmed"]:
        reservations.append("has unconfirmed equations")
    if reservations:
        sentences.append(f"But it {', and '.join(reservations)}.")
    for sentence in sentences:
        yield Statement(text=sentence, method=method, weight=weight, focus="in_scope")
    yield Statement(text=f"{lower} of the design strength.", method=code["method"], weight=max(weight, Weight.OPTIONAL))


def stronger_rule(results: DataSetResults, tests: list[DataSetResults]) -> Iterator[Statement]:
    """The adoptable rule that clearly gives the most design strength when every rule takes its own φ."""
    better = [row for row in results.verdicts.values() if row["clearly_better"] and _is_adoptable(results, row)]
    if not better:
        return
    best = max(better, key=lambda row: row["design_strength"])
    method = best["method"]
    text = (
        f"At equal reliability, {_rule_title(results, method)} gives {percent(best['gain_over_code'])} more design "
        f"strength, with φ = {best['phi_shared']:.2f} on the {best['n_shared']:,.0f} columns compared."
    )
    text = " ".join([text, *_on_the_tests(results, method, tests)])
    yield Statement(text=text, method=method, weight=Weight.DETAIL)


def _is_adoptable(results: DataSetResults, verdict: Record) -> bool:
    """Whether it is another rule with fixed constants: no refit, and no supplied ratios."""
    return verdict is not results.code and results.data.methods[verdict["method"]]["origin"] in ("built_in", "user")


def _is_remedy(results: DataSetResults, verdict: Record, tests: list[DataSetResults]) -> bool:
    """Whether another rule leans to meeting the target on most of these columns, and is no worse on the tests."""
    method, code = verdict["method"], results.code
    assert code is not None
    if not _is_adoptable(results, verdict) or method not in results.pairs or verdict["n"] < _LEAST_COVERAGE * code["n"]:
        return False
    on_tests = [test.pairs[method] for test in tests if method in test.pairs]
    no_worse = all(pair["phi"] is None or pair["phi"] >= pair["phi_baseline"] - _SAME_PHI for pair in on_tests)
    # The stored verdict is withheld from a rule that was fitted here. The sentence says so instead.
    return no_worse and judge(verdict).leans == "meets"


def _mean_ratio_over_code(results: DataSetResults, verdict: Record) -> float:
    pair = results.pairs[verdict["method"]]
    return pair["Pm"] / pair["Pm_baseline"]


def _rule_title(results: DataSetResults, method: str) -> str:
    title = results.data.methods[method]["title"]
    return f"The rule {method}" if title == method else f"{title} ({method})"


def _on_the_tests(results: DataSetResults, method: str, tests: list[DataSetResults]) -> list[str]:
    """A sentence on a rule's φ on the other sets of tests, if there is anything to say.

    A rule is never commended without its φ on the tests: here, on the set of tests where that is lowest.
    """
    others = [test for test in tests if test is not results]
    with_phi = [test for test in others if method in test.pairs and test.pairs[method]["phi"] is not None]
    if not with_phi:
        return [] if results.about["kind"] == "test" else ["No test of this run checks it."]
    test = min(with_phi, key=lambda test: test.pairs[method]["phi"])
    phi = rounded(test.pairs[method]["phi"], test.basis["target_phi"])
    return [f"The tests give it {phi}." if len(with_phi) == 1 else f"Each set of tests gives it {phi} or more."]
