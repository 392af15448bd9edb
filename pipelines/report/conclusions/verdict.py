"""Sentences on whether a rule meets its target on one data set, and on what that verdict leaves out."""

from __future__ import annotations

from collections.abc import Iterator

from pipelines.lake.rows import Record
from pipelines.report.conclusions.phrases import Statement, Weight, interval_of, listed, phi_of, stands
from pipelines.report.conclusions.results import DataSetResults
from pipelines.report.marks import standing_of
from pipelines.schema.verdicts import is_likely
from pipelines.stages.phi.populations import LIMIT_STATES
from pipelines.stages.verdicts.judging import chapter_k_remarks, is_gainsaid

MOSTLY = 0.9  # the share of columns that counts as "nearly all"
_FEW = 0.05  # a share of columns that a minor data set's line need not mention

_SUBJECTS = {None: "Your data", "test": "Tests", "fe": "Simulations"}
_SUPPORT = {
    "meets": "support it",
    "probably_meets": "probably support it",
    "in_doubt": "leave it in doubt",
    "probably_short": "probably do not support it",
    "short": "do not support it",
}


def headline(results: DataSetResults, verdict: Record, is_contested: bool) -> str:
    """The sentence that opens a paragraph, as in "Tests support it."

    The verdict `is_contested` if another data set of the same kind leans the other way.
    """
    standing = standing_of(verdict)
    subject = _SUBJECTS[results.about["kind"]]
    support = _SUPPORT[standing]
    if standing == "probably_meets" and round(verdict["phi_low"], 2) >= verdict["target_phi"] > verdict["phi_low"]:
        support = "support it, narrowly"
    if verdict["phi"] is None or not is_likely(verdict["Pm"]):
        support = "give no verdict on it"
    if is_contested:
        return f"{subject} are divided, but the most numerous {support}."
    return f"{subject} {support}."


def main_figure(results: DataSetResults, verdict: Record, is_first: bool) -> Statement:
    """The φ of the data set that leads its kind. The answer's first φ says what its interval is."""
    title, n = results.about["title"], verdict["n"]
    problem = _why_no_figure(results, verdict)
    if problem:
        return _verdict_statement(results, verdict, f"In {title}, {problem}.")
    holes = results.cells.get(("perforated", verdict["section"], "all"), {"n": 0})["n"]
    every = n + (verdict["n_beyond"] or 0)
    with_holes = ""
    if holes >= MOSTLY * every:
        with_holes = ", all with holes," if holes == every else ", nearly all with holes,"
    interval = f"90 % interval {interval_of(verdict)}" if is_first else interval_of(verdict)
    return _verdict_statement(
        results, verdict, f"The {n:,.0f} in {title}{with_holes} give φ = {phi_of(verdict)} ({interval})."
    )


def in_brief(
    results: DataSetResults, verdict: Record, subject: str, *, is_under_its_kind: bool = False, aside: str = ""
) -> Statement:
    """A whole verdict in one sentence, for a minor data set or for a rule other than the code's.

    A sentence that stands under a paragraph on tests, or on simulations, does not say again which they are.
    """
    opening = f"{subject} {stands(verdict)} in {results.about['title']}{aside}"
    problem = _why_no_figure(results, verdict)
    if problem:
        return _verdict_statement(results, verdict, f"{opening}: {problem}.")
    counted = f"{verdict['n']:,.0f}" if is_under_its_kind else results.count(verdict["n"])
    clauses = []
    if results.data.was_fitted(results.name, verdict["method"]):
        clauses.append("but it was fitted to them")
    elif is_gainsaid(verdict):
        clauses.append(f"but {phi_of(verdict, 'phi_empirical')} if no distribution is assumed")
    elif _turns_on_model_error(verdict):
        clauses.append(f"or {phi_of(verdict, 'phi_with_model_error')} corrected by tests")
    if verdict["phi_beyond"] is not None and verdict["n_beyond"] > _FEW * verdict["n"]:
        clauses.append(f"and {verdict['n_beyond']:,.0f} beyond its limits give {phi_of(verdict, 'phi_beyond')}")
    rest = "".join(f", {clause}" for clause in clauses) or f" ({interval_of(verdict)})"
    return _verdict_statement(results, verdict, f"{opening}: {counted} give φ = {phi_of(verdict)}{rest}.")


def _verdict_statement(results: DataSetResults, verdict: Record, text: str) -> Statement:
    """A statement about a verdict, which points to that verdict's view of the evidence."""
    return Statement(
        text=text,
        method=verdict["method"],
        section=verdict["section"],
        focus=results.population(verdict),
        standing="" if verdict["phi"] is None else standing_of(verdict),
    )


def _why_no_figure(results: DataSetResults, verdict: Record) -> str | None:
    if not verdict["n"]:
        return "no column is known to lie within its limits"
    if verdict["phi"] is None:
        return f"only {results.count(verdict['n'])} can be judged, and φ needs three"
    if not is_likely(verdict["Pm"]):
        return f"its mean ratio of {verdict['Pm']:.3g} suggests a wrong unit. A method must return N"
    return None


def _turns_on_model_error(verdict: Record) -> bool:
    """Whether the verdict is less sure than the plain interval alone would make it."""
    if verdict["phi_with_model_error"] is None or verdict["verdict"] != "unknown":
        return False
    return verdict["leans"] is None or not verdict["phi_low"] < verdict["target_phi"] <= verdict["phi_high"]


def other_estimates(results: DataSetResults, verdict: Record, decisive: Weight) -> Iterator[Statement]:
    """φ as observed and with the model's error. `decisive` is the weight of one that changes the verdict."""
    if _why_no_figure(results, verdict):
        return
    where = {"method": verdict["method"], "section": verdict["section"], "focus": results.population(verdict)}
    if verdict["phi_empirical"] is not None:
        text = f"With no distribution assumed, the observed ratios give {phi_of(verdict, 'phi_empirical')}."
        yield Statement(text=text, weight=decisive if is_gainsaid(verdict) else Weight.DETAIL, **where)
    if verdict["phi_with_model_error"] is not None:
        text = f"Corrected by the model's error against tests, φ is {phi_of(verdict, 'phi_with_model_error')}."
        yield Statement(text=text, weight=decisive if _turns_on_model_error(verdict) else Weight.DETAIL, **where)


def reservations(results: DataSetResults, verdict: Record, weight: Weight = Weight.ESSENTIAL) -> Iterator[Statement]:
    """What must be said wherever this φ is."""
    if _why_no_figure(results, verdict):
        return
    remarks = chapter_k_remarks(verdict, results.basis["least_Vp"])
    if verdict["limits_unchecked"]:
        remarks.append("Its limits cannot be checked on these columns.")
    if verdict["section"] == "all":
        remarks.append("These are all angles.")
    for remark in remarks:
        yield Statement(text=remark, method=verdict["method"], weight=weight, focus=results.population(verdict))


def borrowed_interval(results: DataSetResults, verdict: Record, weight: Weight) -> Iterator[Statement]:
    """A sentence that the interval assumes a scatter between groups, if they are too few to measure it."""
    if verdict["interval"] == "rows" and not _why_no_figure(results, verdict):
        if results.about["kind"] == "fe":
            group, groups = "cross-section", "sections"
        else:
            group, groups = "programme", "laboratories"
        origin = f"one {group}" if verdict["n_groups"] == 1 else f"only {verdict['n_groups']:.0f} {group}s"
        text = f"They come from {origin}, so the interval assumes the usual scatter between {groups}."
        yield Statement(text=text, method=verdict["method"], weight=weight, focus=results.population(verdict))


def breakdown(results: DataSetResults, verdict: Record, weight: Weight) -> Iterator[Statement]:
    """The code's rule by limit state, and on the columns with holes where those are only a part."""
    if _why_no_figure(results, verdict):
        return
    population = results.population(verdict)
    section = verdict["section"]
    method = verdict["method"]
    states = {state: results.cells.get((population, section, state)) for state in LIMIT_STATES}
    with_phi = {state: cell for state, cell in states.items() if cell and cell["phi"] is not None}
    only = [state for state, cell in with_phi.items() if cell["n"] == verdict["n"]]
    if only:
        text = f"The {only[0]} limit state governs them all, so they say nothing of the others."
        yield Statement(text=text, method=method, weight=weight, focus=population)
    elif with_phi:
        figures = listed([f"{phi_of(cell)} ({state})" for state, cell in with_phi.items()])
        yield Statement(text=f"By limit state φ is {figures}.", method=method, weight=weight, focus=population)
    holes = "perforated" if population == "all" else "perforated_in_scope"
    cell = results.cells.get((holes, section, "all"))
    if cell and cell["phi"] is not None and cell["n"] < MOSTLY * verdict["n"]:
        text = f"The {cell['n']:,} with holes give {phi_of(cell)}."
        yield Statement(text=text, method=method, weight=weight, focus=holes)


def only_beyond_limits(results: DataSetResults, verdict: Record) -> Iterator[Statement]:
    """The φ of the columns beyond a rule's limits, where those within give none."""
    if verdict["phi"] is None and verdict["phi_beyond"] is not None:
        text = f"Beyond its limits, {results.count(verdict['n_beyond'])} give φ = {phi_of(verdict, 'phi_beyond')}."
        yield Statement(text=text, method=verdict["method"], section=verdict["section"], focus="out_of_scope")


def left_out(results: DataSetResults, verdict: Record, weight: Weight) -> Iterator[Statement]:
    """Every column of the data set that the verdict's φ does not count."""
    n_angles, n_beyond = verdict["n_angles"] or 0, verdict["n_beyond"] or 0
    no_ratio = results.about["rows_used"] - verdict["n"] - n_angles - n_beyond
    unloaded = results.data.without_failure_load.get(results.name, 0)
    if not unloaded:
        why = "that it cannot be applied to"
    elif unloaded == no_ratio:
        why = "with no failure load"
    else:
        why = "with no prediction or load"

    def with_phi(name: str) -> str:
        return "" if verdict[name] is None else f" (φ = {phi_of(verdict, name)})"

    parts = [
        (n_angles, f"{'angle' if n_angles == 1 else 'angles'}{with_phi('phi_angles')}"),
        (n_beyond, f"beyond the rule's limits{with_phi('phi_beyond')}"),
        (no_ratio, why),
    ]
    counted = [f"{n:,.0f} {what}" for n, what in parts if n]
    if counted:
        section = "all_angles" if n_angles else verdict["section"]
        focus = "out_of_scope" if n_beyond and not n_angles else "all"
        text = f"Left out {'is' if sum(n for n, _ in parts) == 1 else 'are'} {listed(counted)}."
        yield Statement(text=text, method=verdict["method"], weight=weight, section=section, focus=focus)
