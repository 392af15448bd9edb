"""The strength of every column by every method that needs no fit, and the list of methods."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from dsmcore.methods.method import Method, MethodError, require_id
from dsmcore.methods.registry import RESERVED_IDS, built_in_methods
from pipelines.errors import UserError, did_you_mean
from pipelines.schema.fits import is_fitted
from pipelines.schema.predictions import METHODS
from pipelines.settings import Settings
from pipelines.stages.common.doubts import Doubts
from pipelines.stages.common.loading import load_methods, plain_errors, require_unreserved
from pipelines.stages.common.rows import PredictionRows
from pipelines.stages.common.tables import numbers
from pipelines.stages.common.units import unit_warning
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.fits import fitted_methods
from pipelines.terminal import say

RATIO = "ratio_"


def _to_stderr(message: str) -> None:
    say(f"warning: {message}")


def predict(
    columns: SolvedSpecimens,
    methods: Sequence[str] | None = None,
    warn: Callable[[str], None] = _to_stderr,
    ratios: Sequence[str] | None = None,
    rules: Mapping[str, Method] | None = None,
) -> pd.DataFrame:
    """The table `predictions`, method by method, for the methods named or else all that need no fit.

    `warn` is told of each method of the user's whose strengths seem not to be in N. Its rows get the same note.
    `ratios` are the methods whose ratios come with the run's data, if these columns are only a part of it.
    `rules` are the methods that can be computed; by default, those of the settings.
    """
    specimens, at, c = columns.specimens, columns.specimen_rows, columns.arrays
    rules, ratios = _rules_and_ratios(rules or load_methods(columns.settings.method_modules), specimens, ratios)
    known = [*rules, *ratios]
    chosen = list(dict.fromkeys(methods)) if methods else known
    require_known(chosen, known)
    rows = PredictionRows(specimens, chosen)
    doubts = Doubts(columns.buckling, c)
    for id in chosen:
        if id in rules:
            with plain_errors():
                prediction = rules[id].predict(c)
                is_own = rules[id] is not built_in_methods().get(id)
                warning = unit_warning(rules[id], c, prediction.Pn) if is_own else ""
                if warning:
                    warn(warning)
                    prediction = _with_remark(rules[id], warning).predict(c)
                rows.put(id, at, doubts.noted(prediction, rules[id]))
        else:
            rows.put_ratios(id, numbers(specimens, RATIO + id))
    return rows.frame()


def _with_remark(method: Method, remark: str) -> Method:
    return replace(method, remarks={**method.remarks, remark: lambda c: np.ones(len(c), bool)})


def require_known(methods: Sequence[str], known: Collection[str], *, fitted: bool = False) -> None:
    """Raise UserError for an id that is not `known` or, unless `fitted` allows it, that names a fit."""
    for id in methods:
        if is_fitted(id) and not fitted:
            raise UserError(f"{id} is fitted to each data set: `dsmcal run` makes the fit and its predictions")
        if id not in known:
            hint = did_you_mean(id, known, otherwise="`dsmcal methods` lists them")
            raise UserError(f"there is no method {id!r}: {hint}")


def method_table(
    settings: Settings, specimens: pd.DataFrame | None = None, rules: Mapping[str, Method] | None = None
) -> pd.DataFrame:
    """The table `methods`. With `specimens`, it also lists their ratio columns. `rules` are as in `predict`."""
    loaded = rules or load_methods(settings.method_modules)
    rules, ratios = _rules_and_ratios(loaded, specimens)
    rows = [
        {
            "method": id,
            "origin": "built_in" if method is built_in_methods().get(id) else "user",
            "description": method.description or None,
            "citation": method.citation,
            "scope": method.scope,
            "limits": "; ".join(method.outside) or None,
            "no_rule": "; ".join(method.no_rule) or None,
            "unconfirmed": method.unconfirmed,
        }
        for id, method in rules.items()
    ]
    if specimens is not None:
        for id in ratios:
            datasets = ", ".join(specimens.loc[specimens[RATIO + id].notna(), "dataset"].unique())
            rows.append(
                {
                    "method": id,
                    "origin": "ratio",
                    "description": f"P_u/Pn as the data give it in the column {RATIO}{id}. Nothing is recomputed.",
                    "citation": f"The data set {datasets}",
                    "scope": "The columns that have this ratio, with or without geometry",
                    "unconfirmed": False,
                }
            )
    rows += [{"method": id, **entry} for id, entry in fitted_methods(loaded).items()]
    types = {field.name: "str" if field.type == "text" else field.type for field in METHODS.fields}
    return pd.DataFrame(rows, columns=METHODS.columns).astype(types)


def _rules_and_ratios(
    loaded: Mapping[str, Method], specimens: pd.DataFrame | None, given: Sequence[str] | None = None
) -> tuple[dict[str, Method], list[str]]:
    """The methods that are computed, and the ids of those whose ratios came with the data."""
    rules = dict(loaded)
    if specimens is None:
        return rules, []
    if given is None:
        with_ratios = [name for name in specimens if name.startswith(RATIO) and specimens[name].notna().any()]
        ids = [name.removeprefix(RATIO) for name in with_ratios]
    else:
        ids = list(given)
    for id in ids:
        with plain_errors(f"rename the column {RATIO}{id} (or Pn_{id}), or give it the alias unused: "):
            require_id(id)
            require_unreserved(id)
            # Supplied ratios may take the place of a built-in method, but not of a user's own.
            displaced = rules.pop(id, None)
            if id in RESERVED_IDS or displaced not in (None, built_in_methods().get(id)):
                raise MethodError(f"there is a method {id} already")
    return rules, ids
