"""Methods against each other, always on the same columns."""

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np
import pandas as pd

from dsmcore.calibration.reliability import LEAST_N, Basis
from pipelines.settings import Settings
from pipelines.stages import phi_frames as frames
from pipelines.stages.phi_bases import target_of
from pipelines.stages.phi_samples import Sample
from pipelines.stages.populations import MAIN, Mask, modes_of, sections_of

_POPULATIONS = ("all", "perforated", "non_perforated")

# A method joins a ranking if the shared columns stay above this share of those that the widest method predicts.
LEAST_SHARE = 0.6
TOO_NARROW = "Not ranked: it predicts too few of the columns that the others share. See method_pairs."
FITTED = "Not ranked: fitted to these data. Its _cv twin stands for it."

# (method, baseline): the tables of differences in R949, then the comparisons of the other publications.
_R949_PAIRS = "02-01 03-01 04-01 07-05 08-07 09-06 10-06 11-06 12-06 13-06 14-13 15-13 17-16 17-13 18-11 19-18 19-17"
PUBLISHED_PAIRS = (
    *((f"yr{pair[:2]}", f"yr{pair[3:]}") for pair in [*_R949_PAIRS.split(), "19-01", "19-02"]),
    ("published_dsm", "published_ewm"),
    ("s100_07_dsm", "s100_07_ewm"),
    ("s100_07_dsm", "published_dsm"),
    ("s100_07_ewm", "published_ewm"),
    ("s100_07_ewm_l1000", "s100_07_ewm"),
    *(
        (method, "yr01")
        for method in ("dinis_global", "dinis_global_rack", "landesmann_1", "landesmann_2", "landesmann")
    ),
)


def _shared(has: Mask, perforated: Mask, candidates: list[int], computed: Mask) -> tuple[list[int], Mask]:
    """The methods to rank and their shared columns. From the widest down, a method joins unless it would cost too
    many of the columns, or of the perforated ones: a rule without holes must not empty a ranking of its holes.
    """
    counts = has.sum(axis=1)
    order = sorted(candidates, key=lambda m: -counts[m])
    shared = has[next((m for m in order if computed[m]), order[0])]
    least, least_perforated = LEAST_SHARE * shared.sum(), LEAST_SHARE * (shared & perforated).sum()
    ranked = []
    for m in order:
        both = shared & has[m]
        if both.sum() >= least and (both & perforated).sum() >= least_perforated:
            ranked.append(m)
            shared = both
    return ranked, shared


def ranking(sample: Sample, bases: Mapping[str, Basis], settings: Settings) -> pd.DataFrame:
    """Rows of `method_ranking`."""
    has_ratio, perforated = ~np.isnan(sample.ratio), MAIN["perforated"].rows(sample.rows)
    in_sample = np.array([sample.is_in_sample(method) for method in sample.methods])
    computed = np.array([method not in sample.supplied for method in sample.methods])
    rows: list[tuple] = []
    for population, (section, in_section) in product(_POPULATIONS, sections_of(sample.rows).items()):
        inside = np.flatnonzero(MAIN[population].rows(sample.rows) & in_section)
        has = has_ratio[:, inside]
        counts = has.sum(axis=1)
        if not (candidates := np.flatnonzero((counts > 0) & ~in_sample).tolist()):
            continue
        ranked, shared = _shared(has, perforated[inside], candidates, computed)
        x = sample.ratio[np.ix_(np.array(ranked), inside[shared])]
        n, Pm = x.shape[1], x.mean(axis=1)
        Vp = x.std(axis=1, ddof=1) / Pm if n > 1 else np.full(len(ranked), np.nan)
        # Methods that coincide on these columns differ by rounding only.
        rank = 1 + (Vp[None, :] < Vp[:, None] - 1e-12).sum(axis=1)
        for k in np.lexsort((ranked, rank)):
            place, note = (rank[k], None) if n >= LEAST_N else (None, frames.TOO_FEW)
            rows.append(
                (population, section, sample.methods[ranked[k]], counts[ranked[k]], note, place, n, Pm[k], Vp[k])
            )
        for m in np.setdiff1d(np.flatnonzero(counts), ranked):
            note = FITTED if in_sample[m] else TOO_NARROW
            rows.append((population, section, sample.methods[m], counts[m], note, None, np.nan, np.nan, np.nan))
    names = ["population", "section", "method", "n_predicted", "note", "Vp_rank", "n", "Pm", "Vp"]
    cells = pd.DataFrame(rows, columns=names)
    return frames.on_each_basis(cells, bases).assign(
        phi=frames.phi_on_each_basis(cells["Pm"], cells["Vp"], cells["n"], bases),
        target_phi=np.tile([target_of(basis, settings) for basis in bases.values()], len(cells)),
    )


def _pair_sums(sample: Sample) -> tuple[pd.DataFrame, np.ndarray]:
    """For each block of columns alike in holes, section and mode: Σ1, Σd and Σd², d = ratio − 1, of method i over the
    columns that method j predicts too.
    """
    keys = ["perforated", "section", "mode"]
    block = sample.rows.groupby(keys, dropna=False, observed=True).ngroup().to_numpy()
    _, first = np.unique(block, return_index=True)
    sums = np.zeros((first.size, 3, len(sample.methods), len(sample.methods)))
    for b in range(first.size):
        d = sample.ratio[:, block == b] - 1
        has = ~np.isnan(d)
        d, weight = np.where(has, d, 0), has.astype(float)
        # einsum and no matrix product, whose last digit can depend on the number of threads.
        sums[b] = [np.einsum("ik,jk->ij", term, weight) for term in (weight, d, d * d)]
    return sample.rows.iloc[first], sums


def _pair_cells(sample: Sample) -> Iterator[tuple[tuple[str, str, str], np.ndarray, np.ndarray, np.ndarray]]:
    """Each cell's name, the pairs (i, j) that it reports, and its sums."""
    blocks, sums = _pair_sums(sample)
    every = ~np.eye(len(sample.methods), dtype=bool)
    published = np.array([[(a, b) in PUBLISHED_PAIRS for b in sample.methods] for a in sample.methods])
    populations = {name: MAIN[name].rows(blocks) for name in _POPULATIONS}
    for cell in product(populations.items(), sections_of(blocks).items(), modes_of(blocks).items()):
        (population, a), (section, b), (mode, c) = cell
        total = sums[a & b & c].sum(axis=0)
        wanted = every if mode == "all" and section in ("all", "all_but_angles") else published
        i, j = np.nonzero(wanted & (total[0] > 0))
        yield (population, section, mode), i, j, np.hstack([total[:, i, j].T, total[1:, j, i].T])


def pairs(sample: Sample, bases: Mapping[str, Basis]) -> pd.DataFrame:
    """Rows of `method_pairs`."""
    names, firsts, seconds, totals = zip(*_pair_cells(sample), strict=True)
    i, j, (n, *sums) = np.concatenate(firsts), np.concatenate(seconds), np.vstack(totals).T
    cells = pd.DataFrame(names, columns=["population", "section", "mode"], dtype="category")
    cells = cells.take(np.repeat(np.arange(len(cells)), [len(part) for part in firsts])).assign(
        method=pd.Categorical.from_codes(i, sample.methods), baseline=pd.Categorical.from_codes(j, sample.methods), n=n
    )
    phi = {}
    for suffix, (d, squares) in (("", sums[:2]), ("_baseline", sums[2:])):
        Pm = 1 + d / n
        Vp = np.sqrt(np.maximum(squares - d * d / n, 0) / np.where(n > 1, n - 1, np.nan)) / Pm
        cells[f"Pm{suffix}"], cells[f"Vp{suffix}"] = Pm, Vp
        phi[f"phi{suffix}"] = frames.phi_on_each_basis(Pm, Vp, n, bases)
    in_sample = np.array([sample.is_in_sample(method) for method in sample.methods])
    cells["note"] = frames.sentences(
        {frames.TOO_FEW: n < LEAST_N, frames.IN_SAMPLE: in_sample[i] | in_sample[j]}, n.size
    )
    table = frames.on_each_basis(cells, bases).assign(**phi)
    return table.assign(phi_over_baseline=table["phi"] / table["phi_baseline"])
