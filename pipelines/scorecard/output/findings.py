"""What is wrong with a rule, in sentences: failures, which it should not be proposed with, and then warnings."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from dsmcore.calibration.paired import Difference
from pipelines.scorecard import Scorecard
from pipelines.scorecard.scores import ABSURDLY_HIGH, ABSURDLY_LOW, ALL, ALL_BUT_ANGLES, ANGLES, S100, Score

_LEAST_TESTS = 10
_NOTICEABLE = 0.01  # a difference in Vp


def groups_of(card: Scorecard) -> str:
    """What the data set's groups are called."""
    return "sections" if card.kind == "fe" else "programmes"


def trial_name(card: Scorecard, name: str) -> str:
    return {"groups": f"{groups_of(card)} held out", "families": "families held out"}.get(name, name)


def plus_minus(difference: Difference) -> str:
    value, width = difference
    if np.isnan(value):
        return ""
    return f"{value:+.3f}" if np.isnan(width) else f"{value:+.3f} ± {width:.3f}"


def headline(card: Scorecard) -> str:
    """The answer: the score that can be relied on, how it stands to the target and the tests, and the failed checks."""
    score = _main_score(card)
    if score.missing:
        sentences = [f"{_how_scored(card)} it has no score: {score.missing:,} columns get no strength."]
    else:
        outcome = "misses" if _misses_target(card, score) else "meets"
        sentences = [
            f"{_how_scored(card)} it has Pm {score.Pm:.3f}, Vp {score.Vp:.3f} and φ {score.phi:.3f}.",
            f"That {outcome} the target φ of {card.target_phi:g}.",
        ]
    sentences += _on_the_tests(card)
    failed = len(list(failures(card)))
    if failed:
        sentences.append(f"It fails {failed} of the checks of its form.")
    else:
        sentences.append("Its form fails none of the checks that could be made.")
    return " ".join(sentences)


def _main_score(card: Scorecard) -> Score:
    """The score with groups held out, or else in sample, or else as declared."""
    scores = {trial.name: trial.score for trial in card.trials if trial.score}
    return next(scores[name] for name in ("groups", "in sample", "as declared") if name in scores)


def _how_scored(card: Scorecard) -> str:
    if not card.constants:
        return "With no constants to fit,"
    if card.scored.held_out:
        return f"With {groups_of(card)} held out"
    return "In sample, since nothing could be held out,"


def _on_the_tests(card: Scorecard) -> Iterator[str]:
    """Where the rule does worse on the tests, angles aside, than the target or the code's rule."""
    for region in card.tests.regions:
        if region.name not in (ALL, ALL_BUT_ANGLES):
            continue
        rule, code = region.rule, region.code
        if card.kind != "test" and _misses_target(card, rule):
            yield f"On {rule.n:,} tests it misses the target, with φ {rule.phi:.3f}."
        if region.Vp.value > _NOTICEABLE:
            yield f"On the tests it scatters more than the code's rule: Vp is {rule.Vp:.3f} against {code.Vp:.3f}."


def failures(card: Scorecard) -> Iterator[str]:
    """A sentence on each check of its form that the rule fails."""
    if card.units:
        yield card.units
    scores = {trial_name(card, trial.name): trial.score for trial in card.trials if trial.score}
    if not card.constants:
        scores = {card.dataset: scores["as declared"]}
    scores |= {f"tests, {region.name}": region.rule for region in card.tests.regions if _is_main_region(region.name)}
    absurd = f"an absurd strength, over {ABSURDLY_HIGH} times the failure load or under 1/{ABSURDLY_LOW} of it"
    for what, counts in (
        ("no positive strength", [score.missing for score in scores.values()]),
        (absurd, [score.absurd for score in scores.values()]),
    ):
        found = zip(counts, scores.items(), strict=True)
        places = [f"{count:,} of {score.n:,} ({name})" for count, (name, score) in found if count]
        if places:
            yield f"Columns get {what}: {'; '.join(places)}"
    for check in card.sweeps.judged:
        faults = card.sweeps.found(check)
        if faults:
            yield f"Sweep: {faults[0].message}"


def _is_main_region(region: str) -> bool:
    return region in (ALL, ALL_BUT_ANGLES, ANGLES)


def warnings(card: Scorecard) -> Iterator[str]:
    """A sentence on each doubt that is no failure."""
    flagged: dict[str, list[str]] = {}
    for constant in card.constants:
        for flag in constant.flags:
            flagged.setdefault(flag, []).append(constant.name)
    for flag, names in flagged.items():
        noun = "Constant" if len(names) == 1 else "Constants"
        yield f"{noun} {', '.join(names)}: {flag}"
    for trial in card.trials:
        if trial.note and card.constants:
            yield f"With {trial_name(card, trial.name)}: {trial.note}"
    if card.worst and _misses_target(card, card.worst[1]):
        name, score = card.worst
        yield f"φ is only {score.phi:.3f} in the worst subgroup: {name} ({score.n:,} columns)"
    regions = [region for region in card.tests.regions if region.rule.n >= _LEAST_TESTS]
    unsafe = [r for r in regions if _misses_target(card, r.rule)]
    if unsafe:
        places = "; ".join(f"{r.name}: {r.rule.phi:.3f} ({r.code.phi:.3f})" for r in unsafe)
        yield f"On the tests, φ is below the target ({S100}'s in brackets): {places}"
    scattered = [r for r in regions if r.Vp.value > max(r.Vp.half_width, _NOTICEABLE)]
    if scattered:
        places = "; ".join(f"{r.name} ({plus_minus(r.Vp)})" for r in scattered)
        yield f"On the tests, Vp is above that of {S100} by more than its interval: {places}"
    if not card.tests.regions:
        yield 'No test checks this rule. To count your own data as tests, put kind = "test" in their dataset.toml'
    if not card.sweeps.curves and not card.sweeps.faults:
        yield "Nothing was swept: no column within the rule's limits has geometry"


def _misses_target(card: Scorecard, score: Score) -> bool:
    return round(score.phi, 3) < card.target_phi
