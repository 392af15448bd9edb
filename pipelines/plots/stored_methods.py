"""The design methods of a snapshot, made callable again, and the columns that they were applied to."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import partial

import numpy as np
import pandas as pd

from dsmcore.methods.arrays import Array, ColumnArrays
from dsmcore.methods.catalogue.yao_rasmussen_f1 import TERMS
from dsmcore.methods.method import Method, Strengths
from pipelines.errors import UserError
from pipelines.lake.layout import Snapshot
from pipelines.query.recorded import settings_of
from pipelines.schema.fits import fit_of, rule_of
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits.factor import FactorRefit
from pipelines.stages.fits.refit import Refit
from pipelines.stages.fits.rule import RuleRefit
from pipelines.stages.fits.stage import refits_of

Rule = Callable[[ColumnArrays], Strengths]


def stored_columns(snapshot: Snapshot, datasets: Collection[str]) -> SolvedSpecimens:
    """The specimens of these data sets with the elastic loads that the snapshot holds."""
    specimens, buckling = (snapshot.read(table) for table in ("specimens", "buckling"))
    specimens = specimens[specimens["dataset"].isin(datasets)].reset_index(drop=True)
    buckling = buckling[buckling["dataset"].isin(datasets)].reset_index(drop=True)
    return SolvedSpecimens(specimens, buckling, settings_of(snapshot))


def stored_rule(snapshot: Snapshot, id: str, origin: str, dataset: str, methods: Mapping[str, Method]) -> Rule:
    """The formula of the method `id`, whose `origin` is as in the table `methods`. A fit has `dataset`'s constants.

    `methods` are those that can be loaded now. Raises UserError for a method that has no formula.
    """
    if origin == "ratio":
        raise UserError(f"{id} came with the data as ratios, and has no curve: `dsmcal plot ratios` draws them")
    if origin == "cross_validated":
        raise UserError(f"{id} has other constants in each fold, and so no one curve: draw {fit_of(rule_of(id))}")
    refits = refits_of(methods)
    if origin == "fitted" and id in refits:
        fits = snapshot.read("fits")
        return partial(_fitted_strengths, refits[id], fits[(fits["dataset"] == dataset) & (fits["method"] == id)])
    if id not in methods:
        raise UserError(f"the curve of {id} needs its code: name its module under method_modules in the settings")
    return methods[id]


def _fitted_strengths(refit: Refit, fit: pd.DataFrame, c: ColumnArrays) -> Strengths:
    """The strengths of these columns by a fitted rule, with the constants in its rows of the table `fits`."""
    sets = {name: _constants(refit, rows)[:, None] for name, rows in fit.groupby("applies_to", observed=True)}
    if "all" in sets:
        constants = sets["all"]
    else:
        constants = np.where(c.is_section("stiffened_c"), sets["stiffened_c"], sets["other"])
    with np.errstate(all="ignore"):
        strengths = refit.strengths(c, np.broadcast_to(constants, (refit.constants, len(c))))
    return strengths if isinstance(strengths, Mapping) else {"": strengths}


def _constants(refit: Refit, rows: pd.DataFrame) -> Array:
    """One set of constants from the table `fits`, in the order that `refit.strengths` takes them."""
    values = dict(zip(rows["term"], rows["value"], strict=True))
    if isinstance(refit, FactorRefit):
        factors = np.nan_to_num([values[term] for term in TERMS])  # a term that was dropped has no value
        return np.append(factors, rows[["F1_least", "F1_greatest"]].iloc[0].to_numpy(float))
    terms = refit.rule.constants if isinstance(refit, RuleRefit) else ("coefficient", "exponent")
    return np.array([values.get(term, np.nan) for term in terms])
