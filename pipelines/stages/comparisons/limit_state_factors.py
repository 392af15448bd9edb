"""RP10-5's proposal of one resistance factor for each limit state.

The design strength is Pd = min(φe·Pne, φl·Pnl, φd·Pnd). Its reliability index is that of the ratios P_u/Pd with a
further factor of 1, which for a single factor is the `beta` of the table `phi`.
"""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

from dsmcore.calibration.reliability import LEAST_N, Basis, beta_achieved, mean_and_cov
from dsmcore.methods.registry import built_in_methods
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.phi import frames
from pipelines.stages.phi.populations import ANGLES, POPULATIONS
from pipelines.stages.phi.samples import Sample

_DSM = {"global": 0.80, "local": 0.90, "distortional": 0.95}
PROPOSED = {"s100_07_dsm": _DSM, "s100_07_ewm": _DSM | {"local": 0.80}, "s100_16_dsm": _DSM}
_POPULATIONS = ("all", "perforated", "non_perforated", "non_perforated_in_scope")

# For each method, a row per limit state and a column per row of the sample: the factored strength over Pn.
Shares = Mapping[str, np.ndarray]


def factored_shares(columns: SolvedSpecimens) -> Shares:
    """The `Shares` of each method of `PROPOSED`. They are NaN for a specimen without elastic loads."""
    shares = {}
    for method, factors in PROPOSED.items():
        strengths = built_in_methods()[method](columns.arrays)
        terms = np.array([strengths[state] for state in factors])
        shares[method] = np.full((len(factors), len(columns.specimens)), np.nan)
        with np.errstate(all="ignore"):  # on columns that the method has no rule for, which have no ratio either
            over_Pn = terms / terms.min(axis=0)
            phi_of_state = np.array([*factors.values()])[:, None]
            shares[method][:, columns.specimen_rows] = phi_of_state * over_Pn
    return shares


def limit_state_factors(sample: Sample, shares: Shares, bases: Mapping[str, Basis], settings: Settings) -> pd.DataFrame:
    """Rows of `limit_state_factors`."""
    bases = {name: basis for name, basis in bases.items() if not basis.lsd}
    no_angle = ~sample.rows["section"].isin(ANGLES).to_numpy()
    rows = []
    for method, name in product([method for method in PROPOSED if method in sample.methods], _POPULATIONS):
        i, population = sample.methods.index(method), POPULATIONS[name]
        inside = population.rows(sample.rows) & no_angle & ~np.isnan(sample.ratio[i])
        if population.in_scope:
            inside &= sample.in_scope[i]
        ratio, terms = sample.ratio[i, inside], shares[method][:, inside]
        share = terms.min(axis=0)
        governs = np.array([*PROPOSED[method]])[terms.argmin(axis=0)]
        for mode in ("all", *PROPOSED[method]):
            chosen = (governs == mode) | (mode == "all")
            if chosen.any():
                x = ratio[chosen]
                factor = PROPOSED[method].get(mode)
                gain = share[chosen].mean() / settings.target_phi - 1
                rows.append(
                    (name, mode, method, x.size, factor, gain, *mean_and_cov(x), *mean_and_cov(x / share[chosen]))
                )
    if not (rows and bases):
        return pd.DataFrame()
    names = ["population", "mode", "method", "n", "proposed_phi", "strength_gain", "Pm", "Vp", "Pm_design", "Vp_design"]
    cells = pd.DataFrame(rows, columns=names)

    def beta(phi: float, Pm: str, Vp: str) -> np.ndarray:
        return np.column_stack(
            [beta_achieved(phi, cells[Pm], cells[Vp], cells["n"], b) for b in bases.values()]
        ).ravel()

    cells["note"] = frames.sentences({frames.TOO_FEW: cells["n"] < LEAST_N}, len(cells))
    return frames.on_each_basis(cells, bases).assign(
        target_phi=settings.target_phi,
        beta=beta(settings.target_phi, "Pm", "Vp"),
        beta_proposed=beta(1.0, "Pm_design", "Vp_design"),
    )
