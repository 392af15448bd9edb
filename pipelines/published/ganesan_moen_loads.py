"""RP10-5's Table A5 from the tests' dimensions: its elastic loads, effective areas and ratios against ours."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dsmcore.calibration.reliability import mean_and_cov
from dsmcore.methods.aisi_limits import INCH
from dsmcore.methods.catalogue.aisi import s100_07_dsm, s100_07_ewm
from dsmcore.methods.curves import global_curve
from dsmcore.methods.effective_width import effective_area
from pipelines.published.check import KIP, Check
from pipelines.settings import Settings
from pipelines.stages.features.arrays import column_arrays

REFERENCE = "RP10-5 Table A5"
SHARE = 0.05
TOLERANCE = 0.025  # on Pm and Vp

_RATIOS = {"s100_07_dsm ratio": "pub_ratio_dsm", "s100_07_ewm ratio": "pub_ratio_main_spec"}
_RECOVERED = "The thickness was recovered from the report's own loads."


def table_a5(tests: pd.DataFrame) -> Iterator[Check]:
    """Check the median of our figure over the printed one, for each programme and section.

    Single rows scatter with the rounding of their dimensions. For lipped channels, the Pm and Vp of the ratios are
    checked too. No setting bears on these figures.
    """
    tests = tests[tests["has_geometry"]].reset_index(drop=True)
    figures = _figures(tests)
    names = tests["source"].astype("str") + ", " + tests["section"].astype("str")
    for figure, (ours, theirs) in figures.items():
        for name, ratio in (ours / theirs)[theirs.notna()].groupby(names, sort=False):
            note = f"{np.sum(abs(ratio - 1) <= SHARE)} of {len(ratio)} tests are within 5 %. {_RECOVERED}"
            yield REFERENCE, f"{name}: median {figure}, ours over printed", 1.0, float(np.median(ratio)), SHARE, note
    for name, holes in (("lipped_c", False), ("lipped_c, perforated", True)):
        for figure in _RATIOS:
            ours, theirs = figures[figure]
            rows = (tests["section"] == "lipped_c") & (tests["perforated"] == holes) & theirs.notna()
            note = f"Of the printed ratios of the {rows.sum()} tests with geometry, and of ours. {_RECOVERED}"
            their_Pm, their_Vp = mean_and_cov(theirs[rows])
            our_Pm, our_Vp = mean_and_cov(ours[rows])
            yield REFERENCE, f"{name}: Pm of {figure}", their_Pm, our_Pm, TOLERANCE, note
            yield REFERENCE, f"{name}: Vp of {figure}", their_Vp, our_Vp, TOLERANCE, note


def _figures(tests: pd.DataFrame) -> dict[str, tuple[np.ndarray, pd.Series]]:
    """Each figure of Table A5 by name, as the pair of ours and the printed one.

    The printed one is NaN where it is no check: a load that gave a row its thickness is none.
    """
    c = column_arrays(tests, tests, Settings())
    P_u = 1000 * tests["P_u_kN"].to_numpy()
    recovered = tests["t_recovered_from"]
    sized = ~np.isnan(c.hole_width)
    tested = ~np.isnan(P_u)
    Pcrl = np.where(c.is_section("plain_angle"), c.Pcr_torsional, c.Pcrl)
    Ae = effective_area(c, global_curve(c.Py, c.Pcre) / c.A)
    dsm, ewm = _RATIOS
    return {
        "Pcre": (c.Pcre / (1000 * KIP), tests["pub_Pcre_kip"].where(recovered != "Pcre")),
        "Pcrl": (Pcrl / (1000 * KIP), tests["pub_Pcrl_kip"].where(recovered != "Pcrl")),
        # For sections without lips the report prints the local load again.
        "Pcrd": (
            c.Pcrd_raised / (1000 * KIP),
            tests["pub_Pcrd_kip"].where(c.is_section("lipped_c", "lipped_z", "hat")),
        ),
        "Ae": (Ae / INCH**2, tests["pub_Ae_in2"].where(sized)),
        dsm: (P_u / s100_07_dsm.predict(c).Pn, tests[_RATIOS[dsm]].where(tested)),
        ewm: (P_u / s100_07_ewm.predict(c).Pn, tests[_RATIOS[ewm]].where(tested & sized)),
    }
