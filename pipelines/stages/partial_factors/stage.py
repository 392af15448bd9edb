"""The tables `partial_factors` and `code_comparison`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from dsmcore.calibration import annex_d
from dsmcore.calibration.grouped import summarise
from dsmcore.methods.arrays import Array
from pipelines.frames import stacked
from pipelines.settings import Settings
from pipelines.stages.partial_factors.nearest import Nearest
from pipelines.stages.partial_factors.varied import Rows
from pipelines.stages.phi import frames
from pipelines.stages.phi.bases import bases_of
from pipelines.stages.phi.layouts import Layout, layouts
from pipelines.stages.phi.populations import MAIN, Population
from pipelines.stages.phi.samples import Sample
from pipelines.stages.phi.stage import DOMINATED, PART_OF_FIT, fewer_than_its_fit

CODES = ("s100_16_dsm", "s100_07_ewm", "en1993_1_3")
STAND_IN = "yr01"
FAR_FROM_MEAN = 0.05
FEW_TESTS = 10

TOO_FEW = "Fewer than four columns: no partial factor."
FEW = "Fewer than ten columns: the small sample alone raises the factors much."
NO_FORMULA = f"The ratios came with the data, so the sensitivities are those of the DSM ({STAND_IN})."
NO_SENSITIVITIES = "No partial factor: V_rt needs a sampled column with geometry, at which the method is smooth."
SOME_SENSITIVITIES = "Some of these data sets have no sensitivities, and take those of the others."
NO_LOADS = "There are no failure loads, so b is the mean ratio."
B_ABOVE_MEAN = "The strongest columns set b over 5 % above the mean ratio: for the others, use gamma_M_star_by_mean."
B_BELOW_MEAN = "The strongest columns set b over 5 % below the mean ratio: see gamma_M_star_by_mean."
OUTSIDE = "Some of these columns are outside the limits of {}."
OVERFLOW = "No partial factor: the scatter is too great to compute one."

_EVERY = {"all": Population("Every column to which all the codes give a strength.")}


def with_supplied(stand_in: pd.DataFrame, supplied: Sequence[str]) -> pd.DataFrame:
    """The sensitivities of `STAND_IN`, once under the id of each method whose ratios came with the data."""
    copies = [stand_in.assign(method=frames.constant(id, len(stand_in))) for id in supplied]
    return stacked(copies or [stand_in])


def partial_factors(sample: Sample, sensitivities: pd.DataFrame) -> pd.DataFrame:
    """Rows of `partial_factors`: the cells of `phi` in its main populations.

    For supplied ratios, `sensitivities` holds what `with_supplied` gave.
    """
    nearest = Nearest(sample.rows, sensitivities)
    return _rows(sample, MAIN, nearest, nearest.of)


def code_comparison(sample: Sample, sensitivities: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Rows of `code_comparison`: the `CODES` on the columns that they all predict."""
    if not set(CODES) <= set(sample.methods):
        return pd.DataFrame()
    shared = np.isfinite(sum(sample.ratio[sample.methods.index(id)] for id in CODES))
    if not shared.any():
        return pd.DataFrame()
    nearest = Nearest(sample.rows, sensitivities)
    bases = bases_of(settings)
    part = sample.part(sample.name, shared, without=set(sample.methods) - set(CODES))
    cells = _rows(part, _EVERY, nearest, lambda id: nearest.of(id)[shared], CODES)
    phi = frames.phi_on_each_basis(cells["Pm"].to_numpy(), cells["Vp"].to_numpy(), cells["n"].to_numpy(), bases)
    return frames.on_each_basis(cells, bases).assign(phi=phi)


def _rows(
    sample: Sample,
    populations: Mapping[str, Population],
    nearest: Nearest,
    places: Callable[[str], Rows],
    limits_of: tuple[str, ...] = (),
) -> pd.DataFrame:
    """The partial factors of each method and cell, with their notes and caveats.

    `places` gives each row's place in `nearest` for a method. Cells of `limits_of` say if any is out of scope.
    """
    P_u = sample.rows["P_u_kN"].to_numpy(dtype=float, na_value=np.nan)
    warned = frames.caveat_rows(sample.rows, sample.caveats)
    parts = []
    for layout in layouts(sample, populations):
        found = _cells(layout, P_u[layout.rows], nearest, places(layout.method)[layout.rows])
        found |= {f"caveat {k}": layout.cells.sum(rows[layout.rows]) > 0 for k, rows in enumerate(warned.values())}
        if limits_of:
            found["outside"] = layout.cells.sum(~sample.in_scope[sample.methods.index(layout.method), layout.rows]) > 0
        parts.append(pd.DataFrame(layout.keys | {"method": frames.constant(layout.method, layout.cells.count)} | found))
    table = stacked(parts)
    n, slope, known = table["n"], table["b"] / table["Pm"], table["with_sensitivities"]
    computed = table["gamma_M_star"].notna()
    remarks = {
        TOO_FEW: n < annex_d.LEAST_TESTS,
        NO_SENSITIVITIES: known == 0,
        OVERFLOW: (n >= annex_d.LEAST_TESTS) & (known > 0) & ~computed,
        frames.IN_SAMPLE: table["method"].isin([id for id in sample.methods if sample.is_in_sample(id)]),
        PART_OF_FIT: fewer_than_its_fit(sample, table),
        DOMINATED: table["dominated"],
        FEW: computed & (n < FEW_TESTS),
        B_ABOVE_MEAN: computed & (slope > 1 + FAR_FROM_MEAN),
        B_BELOW_MEAN: computed & (slope < 1 - FAR_FROM_MEAN),
        NO_LOADS: table["no_loads"],
        NO_FORMULA: (known > 0) & table["method"].isin(sample.supplied),
        SOME_SENSITIVITIES: (known > 0) & (known < n),
        **{OUTSIDE.format(id): table["outside"] & (table["method"] == id) for id in limits_of},
    }
    return table.assign(
        dataset=frames.constant(sample.name, len(table)),
        note=frames.sentences(remarks, len(table)),
        caveat=frames.sentences({text: table[f"caveat {k}"] for k, text in enumerate(warned)}, len(table)),
    )


def _cells(layout: Layout, P_u: Array, nearest: Nearest, place: Rows) -> dict[str, np.ndarray]:
    """The figures of one method's cells. Each column has its own V_rt, and its factors are averaged over the cell."""
    cells, summary = layout.cells, summarise(layout.ratio, layout.cells)
    slope, V_δ = annex_d.model_error(layout.ratio, P_u / layout.ratio, cells)
    b = np.where(np.isnan(slope), summary.Pm, slope)

    # How many columns of each cell take after each sampled one.
    strata, has = cells.stratum.max() + 1, place >= 0
    in_cell = csr_array((np.ones(cells.cell.size), (cells.cell, cells.member)), (cells.count, strata))
    takes = csr_array((np.ones(has.sum()), (cells.stratum[has], place[has])), (strata, max(nearest.V_rt.size, 1)))
    counts = (in_cell @ takes).tocoo()
    cell = counts.row
    V_rt = nearest.V_rt[counts.col]
    nominal = nearest.nominal[counts.col]
    known = np.bincount(cell, counts.data, cells.count)

    def mean(values: Array) -> Array:
        return np.bincount(cell, counts.data * values, cells.count) / known

    with np.errstate(all="ignore"):
        γ_M, γ_M_star = map(mean, annex_d.partial_factors(b[cell], V_δ[cell], V_rt, summary.n[cell], nominal))
        figures = {"b": b, "V_delta": V_δ, "V_rt": np.sqrt(mean(V_rt**2)), "gamma_M": γ_M, "gamma_M_star": γ_M_star}
        figures["gamma_M_star_by_mean"] = γ_M_star * b / summary.Pm
    return {name: np.where(np.isinf(values), np.nan, values) for name, values in figures.items()} | {
        "n": summary.n,
        "Pm": summary.Pm,
        "Vp": summary.Vp,
        "dominated": summary.dominated,
        "with_sensitivities": known,
        "no_loads": np.isnan(slope),
    }
