"""One method against another, on the columns that both predict."""

from collections.abc import Collection, Iterator, Mapping
from itertools import product

import numpy as np
import pandas as pd

from dsmcore.calibration.reliability import LEAST_N, Basis
from pipelines.stages.phi import frames
from pipelines.stages.phi.populations import BY_HOLES, MAIN, modes_of, sections_of
from pipelines.stages.phi.samples import Sample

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

Pairs = Collection[tuple[str, str]]


def _pair_sums(sample: Sample) -> tuple[pd.DataFrame, np.ndarray]:
    """One row of each block of columns alike in holes, section and mode, and the sums of each block.

    With d = ratio − 1, `sums[block, :, i, j]` holds Σ1, Σd and Σd² of method i, over the columns that method j predicts
    too.
    """
    keys = ["perforated", "section", "mode"]
    block = sample.rows.groupby(keys, dropna=False, observed=True).ngroup().to_numpy()
    _, first = np.unique(block, return_index=True)
    sums = np.zeros((first.size, 3, len(sample.methods), len(sample.methods)))
    for b in range(first.size):
        d = sample.ratio[:, block == b] - 1
        has = ~np.isnan(d)
        d = np.where(has, d, 0)
        weight = has.astype(float)
        # einsum and no matrix product, whose last digit can depend on the number of threads.
        sums[b] = [np.einsum("ik,jk->ij", term, weight) for term in (weight, d, d * d)]
    return sample.rows.iloc[first], sums


def _pair_cells(
    sample: Sample, detailed: Pairs
) -> Iterator[tuple[tuple[str, str, str], np.ndarray, np.ndarray, np.ndarray]]:
    """Each cell's name, the pairs (i, j) that it reports, and its sums."""
    blocks, sums = _pair_sums(sample)
    every = ~np.eye(len(sample.methods), dtype=bool)
    published = np.array([[(a, b) in detailed for b in sample.methods] for a in sample.methods])
    populations = {name: MAIN[name].rows(blocks) for name in BY_HOLES}
    for cell in product(populations.items(), sections_of(blocks).items(), modes_of(blocks).items()):
        (population, a), (section, b), (mode, c) = cell
        total = sums[a & b & c].sum(axis=0)
        wanted = every if mode == "all" and section in ("all", "all_but_angles") else published
        i, j = np.nonzero(wanted & (total[0] > 0))
        yield (population, section, mode), i, j, np.hstack([total[:, i, j].T, total[1:, j, i].T])


def pairs(sample: Sample, bases: Mapping[str, Basis], detailed: Pairs = PUBLISHED_PAIRS) -> pd.DataFrame:
    """Rows of `method_pairs`. The `detailed` pairs are given for each section and mode too."""
    names, firsts, seconds, totals = zip(*_pair_cells(sample, detailed), strict=True)
    i = np.concatenate(firsts)
    j = np.concatenate(seconds)
    (n, *sums) = np.vstack(totals).T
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
