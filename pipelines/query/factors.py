"""φ of each line of a selection, by the code that fills the table `phi`."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dsmcore.calibration.grouped import Cells, Indices, correlation, summarise
from dsmcore.calibration.jackknife import LEAST_GROUPS
from dsmcore.calibration.reliability import LEAST_N, Basis, beta_achieved, phi_first_order
from pipelines.lake.layout import Snapshot
from pipelines.query.basis import ChosenBasis
from pipelines.query.recorded import method_origins
from pipelines.query.selection import FIGURES, Selected
from pipelines.stages.common.in_sample import fitted_to, partly_fitted_to
from pipelines.stages.phi.figures import Measure
from pipelines.stages.phi.stage import ASD_FACTOR, LEAST_CORRELATION

SPECIMEN_COLUMNS = ("source", "mode", "limit_state", "Pn_kN")
"""What `specimens` needs `select` to fetch."""


def resistance_factors(snapshot: Snapshot, selected: Selected, basis: ChosenBasis) -> pd.DataFrame:
    """A row for each of `selected.lines`, with the same index: the columns that name the line, then `FIGURES`."""
    origins = method_origins(snapshot)
    parts = []
    for (_, method), sample in selected.sample.groupby(["dataset", "method"], sort=False):
        if (sample["line"] >= 0).any():
            parts.append(_figures(sample, basis.constants, origins[method]))
    table = pd.concat(parts).loc[selected.lines.index]
    Pm, Vp, n = table["Pm"], table["Vp"], table["n"]
    table["phi"] = phi_first_order(Pm, Vp, n, basis.constants)
    table["beta"] = beta_achieved(basis.target_phi, Pm, Vp, n, basis.constants)
    table["omega"] = ASD_FACTOR / table["phi"] if basis.has_omega else np.nan
    table["angles"] = selected.lines["angles"]
    table["note"] = pd.array([_note(line, basis.constants) for line in table.to_dict("records")], dtype="str")
    return selected.lines[selected.keys].join(table[list(FIGURES)])


def specimens(selected: Selected) -> pd.DataFrame:
    """The selected rows, lowest ratio first."""
    rows = selected.rows.sort_values("ratio", kind="stable", ignore_index=True)
    shown = [*selected.keys, "id", "source", "section", "mode", "limit_state", "in_scope", "P_u_kN", "Pn_kN", "ratio"]
    return rows.assign(dataset=rows["member"])[list(dict.fromkeys(shown))]


def _cells(line: Indices) -> tuple[Indices, Cells]:
    """The distinct lines, and a cell for each. A row whose line is -1 lies in no cell."""
    distinct, stratum = np.unique(line, return_inverse=True)
    member = np.flatnonzero(distinct >= 0)
    return distinct[member], Cells(stratum, member, np.arange(member.size), member.size)


def _figures(sample: pd.DataFrame, basis: Basis, origin: str) -> pd.DataFrame:
    """The figures of the lines of one data set and method.

    The rows that are not selected take part too: a line of few programmes borrows their scatter for its interval.
    """
    ratio = sample["ratio"].to_numpy(dtype=float)
    tested = sample["P_u_kN"].to_numpy(dtype=float, na_value=np.nan)
    line = sample["line"].to_numpy()
    lines, cells = _cells(line)
    measure = Measure(sample.astype({"group": "category"}), {"": basis})
    found = measure(np.arange(len(sample)), ratio, cells)
    names = ("n", "Pm", "Vp", "phi_low", "phi_high", "phi_empirical", "n_groups", "dominated")
    table = pd.DataFrame({name: found[name].ravel() for name in names}, index=lines)
    table["correlation"] = correlation(tested, tested / ratio, cells)

    method = sample["method"].iloc[0]
    shaped_by = fitted_to(method, origin) + partly_fitted_to(method, origin)
    table["in_sample"] = (origin == "fitted") | (cells.sum(sample["member"].isin(shaped_by).to_numpy()) > 0)

    # Nothing is known of the limits of a method whose ratios came with the data.
    inside = sample["in_scope"].to_numpy(dtype=bool, na_value=False) | (origin == "ratio")
    table["n_within"] = cells.sum(inside).astype(int)
    lines, cells = _cells(np.where(inside, line, -1))
    within = summarise(ratio, cells)
    table["phi_within"] = pd.Series(phi_first_order(within.Pm, within.Vp, within.n, basis), index=lines)
    return table


def _note(line: Mapping, basis: Basis) -> str | None:
    """What must be said of one line's φ."""
    sentences = []
    if line["angles"]:
        sentences.append("Angles.")
    if line["n"] < LEAST_N:
        return " ".join([*sentences, "Fewer than three columns: no φ."])
    if line["n_within"] == 0:
        sentences.append("All are outside the rule's limits.")
    elif line["n_within"] < LEAST_N:
        sentences.append(f"Only {line['n_within']} within the rule's limits.")
    elif line["n_within"] < line["n"]:
        sentences.append(f"The {line['n_within']:,} within the rule's limits give {line['phi_within']:.3f}.")
    if line["in_sample"]:
        sentences.append("Its constants were fitted to these data.")
    if line["Vp"] < basis.least_Vp:
        sentences.append(f"φ uses the least Vp allowed, {basis.least_Vp:g}.")
    if line["correlation"] < LEAST_CORRELATION:
        sentences.append(f"Correlation {line['correlation']:.3f}, where Chapter K asks {LEAST_CORRELATION}.")
    if line["dominated"]:
        sentences.append("One ratio makes over half of the variance.")
    if line["n_groups"] < LEAST_GROUPS:
        sentences.append("Under five programmes or sections: the interval assumes a scatter between them.")
    return " ".join(sentences) or None
