"""The scorecard's tables, which the text and the page both show."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pipelines.scorecard import Scorecard
from pipelines.scorecard.output.findings import plus_minus, trial_name
from pipelines.scorecard.scores import BASIS, LEAST_SUBGROUP, S100, Score
from pipelines.stages.fits.rule import terms_of

Cell = str | int | float | None


@dataclass(frozen=True)
class Block:
    """One table, with the notes under it. `key` ties a plot to it."""

    key: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()


def title(card: Scorecard) -> str:
    if not card.constants:
        return f"{card.method}, on {len(card.scored.c):,} columns of {card.dataset}"
    return f"{card.method}, fitted to {len(card.fitted):,} columns of {card.dataset}"


def blocks(card: Scorecard) -> list[Block]:
    found = [_constants(card), _scores(card), _tests(card), _sweeps(card), _others(card)]
    return [block for block in found if block.rows or block.notes]


def _none_if_nan(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _format_number(value: float, digits: int = 4) -> str:
    return "" if np.isnan(value) else f"{value:.{digits}g}"


def _format_range(ends: Sequence[float]) -> str:
    return "" if np.isnan(ends[0]) else f"{ends[0]:.3g} to {ends[1]:.3g}"


def _statistics(score: Score | None) -> list[Cell]:
    return [None] * 4 if score is None else [score.n, *map(_none_if_nan, (score.Pm, score.Vp, score.phi))]


def _describe_failures(score: Score | None) -> str:
    counts = {"no strength": score.missing, "absurd": score.absurd} if score else {}
    return ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)


def _block_without_empty_columns(
    key: str, title: str, header: list[str], rows: Sequence[Sequence[Cell]], notes: list[str]
) -> Block:
    """A block without the columns that are empty."""
    kept = [k for k in range(len(header)) if any(row[k] not in (None, "") for row in rows)]
    return Block(key, title, [header[k] for k in kept], [[row[k] for k in kept] for row in rows], notes)


def _shorten_flag(flag: str) -> str:
    """A flag's first words, such as "unstable". The warnings give it in full."""
    return flag.partition(":")[0].partition(" between")[0]


def _constants(card: Scorecard) -> Block:
    header = ["name", "value", "std error", "declared", "bounds", "over folds", "over families", "flags"]
    rows = [
        [
            k.name,
            _format_number(k.value),
            _format_number(k.std_error, 2),
            _format_number(card.declared.get(k.name, np.nan)),
            _format_range(k.bounds),
            _format_range(k.by_group),
            _format_range(k.by_family),
            ", ".join(map(_shorten_flag, k.flags)),
        ]
        for k in card.constants
    ]
    c = card.fitted
    spans = [(np.fmin.reduce(x), np.fmax.reduce(x)) for x in (*terms_of(c), c.fy)]
    names = ("λl", "λd", "λc", "HWF", "fy (MPa)")
    ranges = ", ".join(
        f"{name} {_format_range(span)}" for name, span in zip(names, spans, strict=True) if _format_range(span)
    )
    sections, ends = (", ".join(filter(None, np.unique(words))) or "unknown" for words in (c.section, c.ends))
    notes = [f"Fitted range: {ranges}. Sections: {sections}. Ends: {ends}."]
    return _block_without_empty_columns("constants", "Constants", header, rows, notes if rows else [])


def _scores(card: Scorecard) -> Block:
    def row(name: str, score: Score, boosting: float = np.nan) -> list[Cell]:
        return [
            name,
            *_statistics(score),
            _none_if_nan(score.phi_empirical),
            _none_if_nan(boosting),
            _describe_failures(score),
        ]

    rows = [row(trial_name(card, trial.name), trial.score, trial.boosting) for trial in card.trials if trial.score]
    notes = ["Pm and Vp are the mean and the coefficient of variation of P_u/Pn. A family is a kind of section."]
    if not all(np.isnan(trial.boosting) for trial in card.trials):
        notes.append(
            "Gradient boosting has no fixed form: its Vp, on the same folds, shows what a form could still gain."
        )
    if card.worst:
        rows.append(row(f"worst subgroup: {card.worst[0]}", card.worst[1]))
    else:
        notes.append(f"No subgroup has {LEAST_SUBGROUP} columns, so none is named the worst.")
    unfitted = len(card.scored.c) - len(card.fitted)
    if card.constants and unfitted:
        notes.append(f"{unfitted:,} of these columns are scored but were not fitted, as the rule's conditions ask.")
    if card.left_out:
        notes.append(f"Not scored: {'; '.join(f'{n:,} ({why})' for why, n in card.left_out.items())}.")
    if card.kind == "fe":
        notes.append("These columns are simulated, and φ leaves out the error of their model.")
    header = ["scored", "n", "Pm", "Vp", "φ", "empirical φ", "boosting Vp", "failures"]
    return _block_without_empty_columns("scores", f"Scores, on basis {BASIS}", header, rows, notes)


def _tests(card: Scorecard) -> Block:
    tests = card.tests
    header = ["region", "programmes", "n", "Pm", "Vp", "φ", "code Pm", "code Vp", "code φ"]
    header += ["Vp − code", "φ − code", "failures"]
    rows = [
        [
            r.name,
            r.programmes,
            *_statistics(r.rule),
            *_statistics(r.code)[1:],  # n is the same for both
            plus_minus(r.Vp),
            plus_minus(r.phi),
            _describe_failures(r.rule),
        ]
        for r in tests.regions
    ]
    if not tests.total:
        notes = ['No data set declares kind = "test" in its dataset.toml.']
    else:
        notes = [f"Both rules apply to {len(tests.code):,} of {tests.total:,} tests."]
    if rows:
        notes[0] += " The intervals are paired, 90 %, and need three programmes."
    if rows and card.constants:
        own = "with their own programme held out" if tests.ratios.held_out else "in sample"
        whose = f", and its own tests are predicted {own}" if card.kind == "test" else ""
        notes.append(f"The constants are those fitted to {card.dataset}{whose}.")
    return _block_without_empty_columns("tests", f"Tests, beside {S100} on the same rows", header, rows, notes)


def _sweeps(card: Scorecard) -> Block:
    rows, notes = list[list[Cell]](), []
    for check, judged in card.sweeps.judged.items():
        own = card.sweeps.found(check)
        inherited = card.sweeps.found(check, inherited=True)
        result = "passes" if judged else "not checked"
        if own:
            result = "FAILS" if own[0].column < 0 else f"FAILS in {len(own)}"
        rows.append([check, len(judged), result])
        if inherited:
            notes.append(f"From the elastic loads and not the rule, in {len(inherited)}: {inherited[0].message}.")
    header = ["the strength", "columns", "result"]
    return Block("sweeps", "Sweeps of fy, L and hole size, through the real elastic loads", header, rows, notes)


def _others(card: Scorecard) -> Block:
    def rows() -> Iterator[list[Cell]]:
        for other in card.others:
            score = other.trial.score
            if score:
                how = {"groups": "held out"}.get(other.trial.name, other.trial.name) if card.constants else ""
                values = [f"{k.name} {_format_number(k.value, 3)}{'*' if k.flags else ''}" for k in other.constants]
                yield [
                    other.dataset,
                    how,
                    *_statistics(score),
                    _describe_failures(score),
                    ", ".join(values if card.declared else []),
                ]

    header = ["data set", "scored", "n", "Pm", "Vp", "φ", "failures", "constants (* flagged)"]
    notes = [f"{other.dataset}: {other.trial.note}." for other in card.others if not other.trial.score]
    each = ", each with its own fit" if card.constants else ""
    return _block_without_empty_columns(
        "others", f"Other data sets{each} (--dataset NAME examines one)", header, list(rows()), notes
    )
