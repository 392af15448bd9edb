"""Fits one rule as a run would, and examines its fit to one of the data sets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from dsmcore.methods.arrays import Array, ColumnArrays, Mask
from dsmcore.methods.method import ECCENTRIC, Method, Prediction
from dsmcore.methods.registry import built_in_methods
from pipelines.errors import UserError, did_you_mean
from pipelines.schema.fits import cross_validated
from pipelines.scorecard.boosting import boosted_ratios
from pipelines.scorecard.constants import FittedConstant, constants_of
from pipelines.scorecard.scores import S100, Region, Score, beside_code, score_of, worst_subgroup
from pipelines.scorecard.sweeps import Sweeps, sweep
from pipelines.scorecard.variations import Solver, Variations, representatives
from pipelines.settings import Settings
from pipelines.stages.common.loading import load_methods, plain_errors
from pipelines.stages.common.rows import NO_GEOMETRY
from pipelines.stages.common.tables import words
from pipelines.stages.common.units import unit_warning
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits.held_out import DataSetFit, Refitted
from pipelines.stages.fits.refit import FitData, Refit, Rows, sample_of
from pipelines.stages.fits.rule import RuleRefit
from pipelines.stages.fits.stage import refits_of


@dataclass(frozen=True)
class Trial:
    """One way of scoring a fit. It has no `score` if it could not be made, and `note` says why.

    `boosting` is the Vp of gradient boosting on the same folds, or NaN.
    """

    name: str
    score: Score | None
    note: str = ""
    boosting: float = np.nan


@dataclass(frozen=True)
class Ratios:
    """Columns with their P_u/Pn, NaN where the rule failed. `held_out` is false if they informed its constants."""

    c: ColumnArrays
    ratio: Array
    held_out: bool


@dataclass(frozen=True)
class Tests:
    """The rule beside the code's rule, on the tests to which both apply.

    `code` holds the ratios of the code's rule. `total` counts all the run's tests.
    """

    ratios: Ratios
    code: Array
    regions: list[Region]
    total: int


@dataclass(frozen=True)
class OtherFit:
    """The same rule on another data set, with its groups held out if they can be."""

    dataset: str
    constants: list[FittedConstant]
    trial: Trial


@dataclass(frozen=True)
class Scorecard:
    """All that `dsmcal fit` reports of one rule's fit to one data set.

    `fitted` are the columns that informed the constants, and `scored` all that have a ratio or should have one.

    `left_out` counts the rest of the data set's rows by reason.
    """

    method: str
    dataset: str
    kind: str
    target_phi: float
    declared: Mapping[str, float]
    constants: list[FittedConstant]
    fitted: ColumnArrays
    scored: Ratios
    left_out: Mapping[str, int]
    trials: list[Trial]
    worst: tuple[str, Score] | None
    tests: Tests
    sweeps: Sweeps
    units: str
    others: list[OtherFit]


def refit_named(id: str, settings: Settings) -> Refit:
    """The fit that an id stands for: that of a rule, or a run's fit with or without `_cv`.

    A rule without constants is scored as it stands.
    """
    methods = load_methods(settings.method_modules)
    refits = refits_of(methods)
    if id in methods:
        return RuleRefit(methods[id])
    for name, refit in refits.items():
        if id in (name, cross_validated(name)):
            return refit
    hint = did_you_mean(id, [*methods, *refits], otherwise="`dsmcal methods` lists them.")
    raise UserError(f"there is no method {id!r}: {hint} For a rule of your own, name its file under method_modules")


def scorecard(columns: SolvedSpecimens, refit: Refit, solve: Solver, dataset: str | None = None) -> Scorecard:
    """Fit the rule to every data set, and examine its fit to one.

    That is `dataset`, or else the one with the most columns to fit. `solve` gives the elastic loads of the sweeps.
    """
    sample = sample_of(columns)
    with threadpool_limits(1), plain_errors():
        refitted = Refitted(refit, sample)
        name = refitted.chosen(dataset)
        made = refitted.made[name]
        scoring = _Scoring(refitted, sample, refit)
        c = sample.c
        rule = refit.rule if isinstance(refit, RuleRefit) else None
        carried = refitted.carried(name)
        prediction = carried.predict(c)
        due = due_a_strength(prediction) & (sample.P_u > 0)
        rows = made.rows[due[made.rows]]
        held_out = bool(made.groups.solutions) or not refit.constants
        ratio = sample.P_u / prediction.Pn
        if made.groups.solutions:
            ratio[rows] = scoring.by_group[rows]
        kinds = words(columns.specimens, "kind")
        tested = kinds[columns.specimen_rows] == "test"
        code = sample.P_u / built_in_methods()[S100].predict(c).Pn
        both = np.flatnonzero(tested & due & np.isfinite(code))
        regions = beside_code(c[both], ratio[both], code[both], sample.groups[both])
        tests = Ratios(c[both], ratio[both], held_out or not tested[rows].any())
        return Scorecard(
            method=rule.id if rule else refit.id,
            dataset=name,
            kind=str(kinds[columns.specimen_rows[rows[0]]]),
            target_phi=sample.settings.target_phi,
            declared={name: constant.value for name, constant in rule.constants.items()} if rule else {},
            constants=constants_of(made),
            fitted=c[made.rows[made.usable]],
            scored=Ratios(c[rows], ratio[rows], held_out),
            left_out=_left_out(columns, sample, name, prediction),
            trials=scoring.trials(made, due[made.rows], rule),
            worst=worst_subgroup(c[rows], ratio[rows]),
            tests=Tests(tests, code[both], regions, int(np.sum(kinds == "test"))),
            sweeps=sweep(Variations(columns, representatives(c, prediction.in_scope), solve), carried.method_for),
            units=unit_warning(rule, c, rule.predict(c).Pn) if rule else "",
            others=[scoring.other(other) for other in sample.datasets if other != name],
        )


def due_a_strength(prediction: Prediction) -> Mask:
    """The columns that are owed a strength: those that have one, and those on which the fitted constants fail."""
    return np.isfinite(prediction.Pn) | prediction._fit_failed


def _left_out(columns: SolvedSpecimens, sample: FitData, name: str, prediction: Prediction) -> dict[str, int]:
    """How many of the data set's rows are not scored, by reason, the commonest first."""
    rows = sample.datasets[name]
    due = due_a_strength(prediction)
    without_rule = rows[~due[rows]]
    eccentric = np.abs(sample.c.eccentricity[without_rule]) > 0  # counted under this reason alone, whatever else holds
    reasons = Counter({NO_GEOMETRY: int((columns.specimens["dataset"] == name).sum()) - len(rows)})
    notes = np.array([*prediction._notes, ""], dtype=object)[prediction._note_codes[without_rule]]
    reasons.update(np.where(eccentric, ECCENTRIC, notes).tolist())
    reasons["there is no failure load"] = int(np.sum(due[rows] & ~(sample.P_u[rows] > 0)))
    return {reason: count for reason, count in reasons.most_common() if count > 0}


class _Scoring:
    """The ratios of a refit on each data set: in sample, with groups held out and with families held out."""

    def __init__(self, refitted: Refitted, sample: FitData, refit: Refit) -> None:
        self.refitted = refitted
        self.sample = sample
        self.has_constants = bool(refit.constants)
        own = refitted.inside.predict(sample.c)
        self.due = due_a_strength(own) & (sample.P_u > 0)
        self.inside = sample.P_u / own.Pn
        self.by_group, self.by_family = (
            sample.P_u / constants.predict(sample.c).Pn for constants in (refitted.by_group, refitted.by_family)
        )

    def trials(self, made: DataSetFit, due: Mask, rule: Method | None) -> list[Trial]:
        """The rule's scores on the `due` columns of one data set: as declared, in sample and held out."""
        rows: Rows = made.rows[due]
        c, P_u = self.sample.c[rows], self.sample.P_u[rows]
        trials = []
        if rule:
            trials.append(Trial("as declared", score_of(P_u / rule.predict(c).Pn)))
        if self.has_constants:
            trials.append(Trial("in sample", score_of(self.inside[rows])))
        for name, folds, ratio in (("groups", made.groups, self.by_group), ("families", made.families, self.by_family)):
            if folds.fold.max() < 1:
                trials.append(Trial(name, None, folds.note))
            else:
                boosting = score_of(boosted_ratios(c, P_u, made.usable[due], folds.fold[due])).Vp
                trials.append(Trial(name, score_of(ratio[rows]), folds.note, boosting))
        return trials

    def other(self, name: str) -> OtherFit:
        if name in self.refitted.unmade:
            return OtherFit(name, [], Trial("", None, self.refitted.unmade[name][1]))
        made = self.refitted.made[name]
        ratio, how = (self.by_group, "groups") if made.groups.solutions else (self.inside, "in sample")
        return OtherFit(name, constants_of(made), Trial(how, score_of(ratio[made.rows[self.due[made.rows]]])))
