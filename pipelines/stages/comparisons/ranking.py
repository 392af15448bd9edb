"""Methods ranked by their scatter on the same columns, with what that choice of columns hides."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from dsmcore.calibration.reliability import LEAST_N, Basis, mean_and_cov
from pipelines.schema.fits import fit_of, rule_of
from pipelines.settings import Settings
from pipelines.stages.comparisons import rank_margins
from pipelines.stages.phi import frames
from pipelines.stages.phi.bases import target_of
from pipelines.stages.phi.populations import BY_HOLES, MAIN, SECTION_GROUPS, Mask, sections_of
from pipelines.stages.phi.samples import Sample

# A method joins a ranking if the shared columns stay above this share of those that the widest method predicts.
LEAST_SHARE = 0.8
# A method's own Vp over its Vp on the shared columns, beyond which its rank is said to flatter it.
FLATTERING = 1.25

TOO_NARROW = "Not ranked: it predicts too few of the columns that the others share. See method_pairs."
FITTED = "Not ranked: fitted to these data. Its cross-validated fit (_cv) stands for it."
FLATTERED = "The rank flatters it: it scatters far more on the columns that are not shared. See phi_own."

_RANKED = ["Vp_rank", "n", "Pm", "Vp"]
_OF_EVERY_METHOD = ["n_predicted", "Pm_own", "Vp_own", "n_failed", "n_left_out", "sections_left_out", "note"]


def ranking(sample: Sample, bases: Mapping[str, Basis], settings: Settings) -> pd.DataFrame:
    """Rows of `method_ranking`."""
    rows = []
    for population, (section, in_section) in product(BY_HOLES, sections_of(sample.rows).items()):
        inside = np.flatnonzero(MAIN[population].rows(sample.rows) & in_section)
        whole = population == "all" and section in SECTION_GROUPS
        for row in _rank_methods(sample, inside, bases, settings.code_rule, whole):
            rows.append({"population": population, "section": section, **row})
    cells = pd.DataFrame(
        rows, columns=["population", "section", "method", *_RANKED, *_OF_EVERY_METHOD, *rank_margins.OF_SCATTER]
    )
    absent = np.full(len(bases), np.nan)
    by_basis = {name: np.ravel([row.get(name, absent) for row in rows]) for name in rank_margins.OF_STRENGTH}
    return frames.on_each_basis(cells, bases).assign(
        phi=frames.phi_on_each_basis(cells["Pm"], cells["Vp"], cells["n"], bases),
        phi_own=frames.phi_on_each_basis(cells["Pm_own"], cells["Vp_own"], cells["n_predicted"], bases),
        target_phi=np.tile([target_of(basis, settings) for basis in bases.values()], len(cells)),
        **by_basis,
    )


def _rank_methods(
    sample: Sample, inside: np.ndarray, bases: Mapping[str, Basis], code_rule: str, whole: bool
) -> Iterator[dict[str, Any]]:
    """A row for each method that has a ratio on these columns: those with a rank first, in its order."""
    methods, section = sample.methods, sample.rows["section"].iloc[inside]
    has = np.array([~np.isnan(ratio.take(inside)) for ratio in sample.ratio])
    present = np.flatnonzero(has.any(axis=1)).tolist()
    unfitted = [m for m in present if sample.is_adoptable(methods[m]) and not sample.is_fitted(methods[m])]
    if not unfitted:
        return
    computed = [m for m in unfitted if methods[m] not in sample.supplied]
    # The columns that only a cross-validated fit cannot predict are its worst, so the full fit picks the shared ones.
    fits = [m for m in present if sample.is_in_sample(methods[m])]
    shared = _shared_columns(has, MAIN["perforated"].rows(sample.rows)[inside], unfitted + fits, computed or unfitted)
    n = int(shared.sum())
    failed = shared & ~has
    dropped = has.any(axis=0) & ~shared
    common = inside[shared]
    gone = sorted(set(section[dropped].unique()) - set(section[shared].unique()))

    def why_not(m: int) -> str:
        if sample.is_in_sample(methods[m]):
            return FITTED
        if not sample.is_fitted(methods[m]):
            return TOO_NARROW
        names = ", ".join(sorted(section[failed[m]].unique()))
        fit = fit_of(rule_of(methods[m]))
        lost = np.sum(failed[m] & has[methods.index(fit)]) if fit in methods else 0
        note = f"Not ranked: it gives no strength for {failed[m].sum()} of the {n} shared columns ({names})."
        return f"{note} It fails out of sample on {lost} that its fit predicts." if lost else note

    rows = {}
    for m in present:
        Pm_own, Vp_own = mean_and_cov(sample.ratio[m].take(inside[has[m]]))
        rows[m] = {
            "Pm_own": Pm_own,
            "Vp_own": Vp_own,
            "method": methods[m],
            "n_predicted": np.count_nonzero(has[m]),
            "n_failed": np.count_nonzero(failed[m]),
            "n_left_out": np.count_nonzero(dropped),
            "sections_left_out": ", ".join(gone) or None,
        }
    ranked = [m for m in present if not failed[m].any() and not sample.is_in_sample(methods[m])]
    Pm, Vp = np.array([mean_and_cov(sample.ratio[m].take(common)) for m in ranked]).T
    # Methods that coincide on these columns differ by rounding only.
    rank = 1 + (Vp[None, :] < Vp[:, None] - 1e-12).sum(axis=1)
    margins = rank_margins.measure(sample, ranked, common, list(bases.values()), code_rule) if n >= LEAST_N else {}
    if whole and "gain_over_code" in margins:
        margins |= rank_margins.other_gains(sample, ranked, common, list(bases.values()), code_rule)
    for k in np.lexsort((ranked, rank)):
        row = rows.pop(ranked[k]) | {"n": n, "Pm": Pm[k], "Vp": Vp[k]} | {name: x[k] for name, x in margins.items()}
        if n < LEAST_N:
            yield row | {"note": frames.TOO_FEW}
        else:
            yield row | {"Vp_rank": rank[k], "note": FLATTERED if row["Vp_own"] > FLATTERING * Vp[k] else None}
    for m, row in rows.items():
        yield row | {"note": why_not(m)}


def _shared_columns(has: Mask, perforated: Mask, candidates: list[int], first: list[int]) -> Mask:
    """The mask of the columns that the methods are ranked on.

    It starts from the columns of the widest method of `first`. Each candidate, from the widest down, narrows it unless
    that would cost too many columns, or too many perforated ones: a rule without holes must not empty a ranking of its
    holes.
    """
    counts = [np.count_nonzero(own) for own in has]
    shared = has[max(first, key=lambda m: counts[m])]
    least = LEAST_SHARE * shared.sum()
    least_perforated = LEAST_SHARE * (shared & perforated).sum()
    for m in sorted(candidates, key=lambda m: -counts[m]):
        both = shared & has[m]
        if np.count_nonzero(both) >= least and np.count_nonzero(both & perforated) >= least_perforated:
            shared = both
    return shared
