"""The stage that turns ratios into resistance factors."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dsmcore.calibration.form import phi_form
from dsmcore.calibration.grouped import correlation
from dsmcore.calibration.reliability import LEAST_N, Basis, beta_achieved, phi_lognormal
from pipelines.frames import stacked
from pipelines.schema.fits import fit_of, is_cross_validated, is_fitted, rule_of
from pipelines.schema.phi import PHI
from pipelines.settings import Settings
from pipelines.stages.common.tables import memoised
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.phi import figures, frames
from pipelines.stages.phi.bases import bases_of, target_of
from pipelines.stages.phi.layouts import layouts
from pipelines.stages.phi.populations import LIMIT_STATES, POPULATIONS, Population, populations_of
from pipelines.stages.phi.sample_rows import data_sets, pools, whole_run
from pipelines.stages.phi.samples import Sample

LEAST_CORRELATION = 0.8
ASD_FACTOR = 1.6

UNCORRELATED = "The correlation of test and prediction is below the 0.8 that AISI S100 Chapter K asks for."
PART_OF_FIT = "Some columns of the fit have no strength out of sample and are not counted: see predictions.note."
PARTLY_IN_SAMPLE = "The rule's further check was fitted to most of these data, which flatters it."
DOMINATED = "One ratio makes over half of the variance: see ratio_min, ratio_max and the table outliers."


def calibrate(
    columns: SolvedSpecimens,
    features: pd.DataFrame,
    predictions: pd.DataFrame,
    datasets: pd.DataFrame,
    model_errors: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The table `phi` of a run in memory: a row for each data set, population, section, mode, method and basis."""
    run = whole_run(columns, features, predictions, datasets, model_errors)
    return frames.as_table(PHI, (phi_table(sample, columns.settings) for sample in (*data_sets(run), *pools(run))))


def phi_table(sample: Sample, settings: Settings) -> pd.DataFrame:
    """The rows of `phi` for one data set or pool."""
    populations = memoised(sample.rows, "populations", lambda: populations_of(sample.rows))
    return phi_rows(sample, populations, sample.caveats, bases_of(settings), settings)


def phi_rows(
    sample: Sample,
    populations: Mapping[str, Population],
    caveats: Mapping[str, str],
    bases: Mapping[str, Basis],
    settings: Settings,
) -> pd.DataFrame:
    """The rows of `phi` for one sample. `caveats` holds the warning of each data set that has one."""
    cells, found = _cells(sample, populations, caveats, bases)
    Pm, Vp, n = (found[name] for name in ("Pm", "Vp", "n"))
    table = figures.on_each_basis(cells, found, bases)
    targets = {basis: target_of(basis, settings) for basis in bases.values()}
    loses_columns = np.repeat(fewer_than_its_fit(sample, cells.assign(n=n)), len(bases))
    remarks = {
        frames.TOO_FEW: table["n"] < LEAST_N,
        frames.IN_SAMPLE: table["method"].isin([method for method in sample.methods if sample.is_in_sample(method)]),
        PARTLY_IN_SAMPLE: table["method"].isin(list(filter(sample.is_partly_in_sample, sample.methods))),
        PART_OF_FIT: loses_columns,
        DOMINATED: table["dominated"],
        **figures.remarks(table),
        UNCORRELATED: table["correlation"] < LEAST_CORRELATION,
    }
    return table.assign(
        dataset=frames.constant(sample.name, len(table)),
        phi_lognormal=np.column_stack([phi_lognormal(Pm, Vp, n, basis) for basis in bases.values()]).ravel(),
        phi_form=np.column_stack([phi_form(Pm, Vp, n, basis) for basis in bases.values()]).ravel(),
        beta=np.column_stack([beta_achieved(targets[basis], Pm, Vp, n, basis) for basis in bases.values()]).ravel(),
        target_phi=np.tile([targets[basis] for basis in bases.values()], len(cells)),
        omega=np.where(table["basis"] == "aisi_lrfd", ASD_FACTOR / table["phi"], np.nan),
        loses_columns=loses_columns,
        note=frames.sentences(remarks, len(table)),
    )


def fewer_than_its_fit(sample: Sample, cells: pd.DataFrame) -> np.ndarray:
    """The cells of cross-validated fits that have lost columns, which are the very ones that the fit serves worst."""
    cross_validated = cells["method"].isin([method for method in sample.methods if is_cross_validated(method)])
    if not cross_validated.any():
        return cross_validated.to_numpy()
    fit = cells["method"].map(lambda method: fit_of(rule_of(method)) if is_fitted(method) else method)
    most = cells.groupby(["population", "section", "mode", fit], observed=True)["n"].transform("max")
    # Cross-validation may move a column to another limit state or scope; that loses nothing.
    by_scope = [name for name, population in POPULATIONS.items() if population.in_scope is not None]
    fixed = ~cells["mode"].isin(LIMIT_STATES) & ~cells["population"].isin(by_scope)
    return ((cells["n"] < most) & fixed & cross_validated).to_numpy()


def _cells(
    sample: Sample, populations: Mapping[str, Population], caveats: Mapping[str, str], bases: Mapping[str, Basis]
) -> tuple[pd.DataFrame, figures.Figures]:
    """The name, correlation and caveat of each cell, with its other figures."""
    rows = sample.rows
    P_u = rows["P_u_kN"].to_numpy(dtype=float, na_value=np.nan)
    measure = figures.Measure(rows, bases)
    warned = frames.caveat_rows(rows, caveats)
    parts, found = [], []
    applies: dict[str, list[np.ndarray]] = {text: [] for text in warned}
    for layout in layouts(sample, populations):
        ratio, cells, tested = layout.ratio, layout.cells, P_u[layout.rows]
        found.append(measure(layout.rows, ratio, cells))
        for text, mask in warned.items():
            applies[text].append(cells.sum(mask[layout.rows]) > 0)
        method = frames.constant(layout.method, cells.count)
        r = correlation(tested, tested / ratio, cells)
        unchecked = cells.sum(~sample.unchecked[sample.methods.index(layout.method), layout.rows]) == 0
        parts.append(pd.DataFrame(layout.keys | {"method": method, "correlation": r, "unchecked": unchecked}))
    table = stacked(parts)
    table["caveat"] = frames.sentences({text: np.concatenate(masks) for text, masks in applies.items()}, len(table))
    return table, figures.joined(found)
