"""Fits each open method to each data set, and predicts every column from that fit and from one that left it out."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dsmcore.calibration.reliability import BASES, mean_and_cov, phi_of_ratios
from dsmcore.methods.arrays import Array
from dsmcore.methods.method import Method
from pipelines.errors import UserError
from pipelines.schema.fits import FITS, cross_validated
from pipelines.stages.common.doubts import Doubts
from pipelines.stages.common.loading import load_methods, plain_errors
from pipelines.stages.common.rows import PredictionRows
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits.curves import CURVE_REFITS
from pipelines.stages.fits.factor import FACTOR_REFITS
from pipelines.stages.fits.held_out import Folds, Refitted
from pipelines.stages.fits.refit import FitData, Refit, Rows, sample_of
from pipelines.stages.fits.rule import RuleRefit
from pipelines.workers import one_thread

REFITS: tuple[Refit, ...] = (*FACTOR_REFITS, *CURVE_REFITS)


@dataclass(frozen=True)
class Fitted:
    """The table `fits`, with the predictions and the methods of the fits.

    `rules[id](rows)` is the method that gave `columns.arrays[rows]` their predictions, fitted or cross-validated.
    """

    fits: pd.DataFrame
    predictions: pd.DataFrame
    rules: Mapping[str, Callable[[Rows], Method]]


def refits_of(methods: Mapping[str, Method]) -> dict[str, Refit]:
    """The fits of a run by id: those of `REFITS`, and one for each method with constants."""
    refits = {refit.id: refit for refit in REFITS}
    for refit in (RuleRefit(method) for method in methods.values() if method.constants):
        if refits.setdefault(refit.id, refit) is not refit:
            raise UserError(f"there is a fit {refit.id} already: give the method {refit.rule.id} another id")
    return refits


def fitted_methods(methods: Mapping[str, Method]) -> dict[str, dict[str, Any]]:
    """Each fit and its cross-validated fit, with their entries for the table `methods`."""
    entries = {}
    for id, refit in refits_of(methods).items():
        entries[id] = {"origin": "fitted", "unconfirmed": refit.unconfirmed, **refit.entry()}
        description = f"{id}, with each column predicted by a fit that left out its whole programme or cross-section."
        entries[cross_validated(id)] = {**entries[id], "origin": "cross_validated", "description": description}
    return entries


def fit(
    columns: SolvedSpecimens, only: Collection[str] | None = None, methods: Mapping[str, Method] | None = None
) -> Fitted:
    """The table `fits`, and the rows of `predictions` for the fits and the cross-validated fits.

    With `only`, just the fits that are named there, or whose cross-validated fit is.
    `methods` are the rules that may have constants; by default, those of the settings.
    """
    refits = refits_of(methods or load_methods(columns.settings.method_modules))
    refits = {id: refit for id, refit in refits.items() if only is None or id in only or cross_validated(id) in only}
    predictions = PredictionRows(columns.specimens, [name for id in refits for name in (id, cross_validated(id))])
    if not refits:
        return Fitted(_table([], []), predictions.frame(), {})
    sample = sample_of(columns)
    doubts = Doubts(columns.buckling, columns.arrays)
    records: list[dict[str, Any]] = []
    rules: dict[str, Callable[[Rows], Method]] = {}
    with one_thread(), plain_errors():  # one thread gives the same bits on any machine's number of cores
        for id, refit in refits.items():
            refitted = Refitted(refit, sample)
            own = refitted.inside.predict(sample.c, doubts)
            held_out = refitted.by_group.predict(sample.c, doubts)
            predictions.put(id, columns.specimen_rows, own)
            predictions.put(cross_validated(id), columns.specimen_rows, held_out)
            rules |= {id: refitted.inside.method_for, cross_validated(id): refitted.by_group.method_for}
            records += _records(id, refitted, sample, own.Pn, held_out.Pn)
    return Fitted(_table(records, list(sample.datasets)), predictions.frame(), rules)


def _records(id: str, refitted: Refitted, sample: FitData, own: Array, held_out: Array) -> Iterator[dict[str, Any]]:
    """A refit's rows of `fits`, given its strengths in sample and held out."""
    for name, (n, note) in refitted.unmade.items():
        yield {"dataset": name, "method": id, "n": n, "note": note}
    family_ratio = sample.P_u / refitted.by_family.predict(sample.c).Pn
    for name, made in refitted.made.items():
        rows = made.rows[np.isfinite(own[made.rows])]
        # The columns that cross-validation cannot predict are the worst, so that φ looks better without them.
        lost = np.isnan(held_out[rows]).sum()
        notes = [made.groups.note]
        if lost:
            notes.append(f"{cross_validated(id)} gives no strength for {lost} of this fit's columns")
        shared = {"dataset": name, "method": id, "folds": len(made.groups.solutions) or None}
        shared |= _family_score(made.families, family_ratio[rows[sample.P_u[rows] > 0]])
        for record in made.records():
            yield record | shared | {"note": "; ".join(filter(None, [*record["notes"], *notes])) or None}


def _family_score(families: Folds, ratio: Array) -> dict[str, Any]:
    """The columns `family_*` of `fits`: the statistics with each family held out in turn.

    There is no score without every column: it would flatter the fit.
    """
    if not families.solutions:
        return {"family_note": families.note}
    lost = np.isnan(ratio).sum()
    if lost:
        notes = [families.note, f"no score, since {lost} of the fit's columns get no strength without their family"]
        return {"family_folds": len(families.solutions), "family_note": "; ".join(filter(None, notes))}
    (Pm, Vp) = mean_and_cov(ratio)
    phi = phi_of_ratios(ratio, BASES["aisi_lrfd"])
    score = {"folds": len(families.solutions), "n": len(ratio), "Pm": Pm, "Vp": Vp, "phi": phi}
    return {f"family_{name}": value for name, value in score.items()}


def _table(records: list[dict[str, Any]], datasets: list[str]) -> pd.DataFrame:
    records = sorted(records, key=lambda record: datasets.index(record["dataset"]))
    types = {"text": "str", "float": "float64", "int": "Int64"}
    table = pd.DataFrame(records, columns=FITS.columns).astype({f.name: types[f.type] for f in FITS.fields})
    return table.assign(t_ratio=table["value"] / table["std_error"].where(table["std_error"] > 0))
