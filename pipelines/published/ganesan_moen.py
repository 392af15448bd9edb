"""Ganesan and Moen (2010), AISI RP10-5: its tables from its own ratios, and its angles from their dimensions."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from dsmcore.calibration.reliability import BASES, Array, Basis, mean_and_cov, phi_first_order, phi_lognormal
from dsmcore.methods.catalogue.aisi import s100_07_ewm, s100_07_ewm_l1000
from dsmcore.methods.curves import distortional_curve, global_curve, local_curve
from pipelines.bundled import printed
from pipelines.published.check import KIP, Check, each
from pipelines.published.ganesan_moen_loads import table_a5
from pipelines.settings import Settings
from pipelines.stages.features.arrays import column_arrays
from pipelines.stages.phi.populations import sections_of

NEEDS = (
    "pub_row",
    "ratio_published_dsm",
    "ratio_published_ewm",
    "pub_ratio_dsm",
    "pub_Pcre_kip",
    "pub_Pcrl_kip",
    "pub_Pcrd_kip",
    "pub_Ae_in2",
    "pub_ratio_main_spec",
    "t_recovered_from",
)

# The tables have two decimals, and so have the ratios that they are recomputed from.
TOLERANCE = 0.01
ROUNDING = 0.005

_LRFD, _LSD = BASES["rp10_5_lrfd"], BASES["rp10_5_lsd"]
_DERIVED_LSD = replace(_LSD, VQ=None)
_FIRST_ORDER = {
    "phi_lrfd": _LRFD,
    "phi_lsd": _LSD,
    "phi_lsd_i": _DERIVED_LSD,
    "phi_lsd_ii": replace(_DERIVED_LSD, dead_to_live=1 / 5),
    "phi_lsd_iii": replace(_DERIVED_LSD, dead_to_live=1 / 5, beta=2.5),
}
_LOGNORMAL = {"phi_lrfd": replace(_LRFD, VQ=None), "phi_lsd": _DERIVED_LSD}  # Table 12

_FROM_PRINTED = "From the printed Pm and Vp, to the precision that these allow: {}."
_NO_MEMBERS = _FROM_PRINTED.format("the report does not say which tests are in this row")
_NO_RATIO = _FROM_PRINTED.format("Table A5 lacks the DSM ratio of one plain angle")


def checks(tests: pd.DataFrame) -> list[Check]:
    angles = printed("ganesan_moen_angles").set_index("row").reindex(tests["pub_row"]).set_axis(tests.index)
    return [
        *_programmes(tests),
        *_tables(tests, angles),
        *_dsm_ratios(tests),
        *table_a5(tests),
        *_table_8(tests, angles),
    ]


def _programmes(tests: pd.DataFrame) -> list[Check]:
    """Check Table 1: the number of tests of each programme and section."""
    table = printed("ganesan_moen_programmes")
    keys = ["source", "section", "perforated"]
    counts = tests.value_counts(keys).reindex(pd.MultiIndex.from_frame(table[keys]), fill_value=0)
    names = table["source"] + ", " + table["section"] + np.where(table["perforated"], ", perforated", "")
    return each("RP10-5 Table 1", names, "n", table["n"], counts)


def _tables(tests: pd.DataFrame, angles: pd.DataFrame) -> Iterator[Check]:
    """Check the statistics and φ that the report prints, from its own ratios or else from its printed Pm and Vp."""
    own_slenderness = np.sqrt(tests["Py_kN"] / (KIP * tests["pub_Pcre_kip"]))
    populations = {
        "all": np.ones(len(tests), dtype=bool),
        "perforated": tests["perforated"],
        "non_perforated": ~tests["perforated"],
        "lambda_c_le_2": angles["pub_lambda_c"].fillna(own_slenderness.round(2)) <= 2,
    }
    sections = sections_of(tests)
    # Table A5 lacks one plain angle, which Table 8 has.
    ratios = {
        "published_dsm": tests["ratio_published_dsm"],
        "published_ewm": tests["ratio_published_ewm"].fillna(angles["pub_ratio_main_spec"]),
    }
    for row in printed("ganesan_moen_statistics").to_dict("records"):
        formula, bases = (phi_lognormal, _LOGNORMAL) if row["table"] == 12 else (phi_first_order, _FIRST_ORDER)
        if pd.isna(row["population"]) or (row["table"] == 11 and row["section"] != "lipped_angle"):
            note = _NO_MEMBERS if pd.isna(row["population"]) else _NO_RATIO
            figures = {name: _from_printed(row, formula, basis) for name, basis in bases.items()}
        else:
            x = ratios[row["method"]][populations[row["population"]] & sections.get(row["section"], False)].dropna()
            Pm, Vp = mean_and_cov(x)
            values = {"Pm": Pm, "SD": Pm * Vp, "Vp": Vp}
            values |= {name: float(formula(Pm, Vp, len(x), basis)) for name, basis in bases.items()}
            note = "From the report's own ratios."
            figures = {"n": (len(x), 0.0)} | {name: (value, TOLERANCE) for name, value in values.items()}
        for name, (value, tolerance) in figures.items():
            if pd.notna(row[name]):
                yield f"RP10-5 Table {row['table']}", f"{row['row']}: {name}", row[name], value, tolerance, note


def _from_printed(row: dict, formula: Callable[..., Array], basis: Basis) -> tuple[float, float]:
    """φ from Pm and Vp as printed, and how far the rounding of all three can move it."""
    step = ROUNDING * np.array([0, 1, -1])
    phi = formula(row["Pm"] + step, row["Vp"] - step, row["n"], basis)
    return float(phi[0]), ROUNDING + float(np.abs(phi - phi[0]).max())


def _dsm_ratios(tests: pd.DataFrame) -> list[Check]:
    """Table A5's DSM ratios from its own elastic loads, which are printed to 0.01 kip, and our gross area."""
    known = tests.dropna(subset=["Py_kN", "P_u_kN", "pub_Pcre_kip", "pub_Pcrl_kip"])

    def ratio(step: float) -> pd.Series:
        Pcre, Pcrl, Pcrd = (KIP * (known[f"pub_{name}_kip"] + step) for name in ("Pcre", "Pcrl", "Pcrd"))
        Pnl = local_curve(global_curve(known["Py_kN"], Pcre), Pcrl)
        return known["P_u_kN"] / np.minimum(Pnl, distortional_curve(known["Py_kN"], Pcrd.fillna(np.inf)))

    note = "From the report's own elastic loads, and our area at the recovered thickness."
    rounding = ROUNDING + ratio(-ROUNDING) - ratio(0)
    return each(
        "RP10-5 Table A5",
        known["id"],
        "DSM ratio",
        known["pub_ratio_dsm"],
        ratio(0),
        share=0.05,
        plus=rounding,
        note=note,
    )


def _table_8(tests: pd.DataFrame, angles: pd.DataFrame) -> Iterator[Check]:
    """The plain angles from their dimensions. They have no distortional load, so no setting bears on them."""
    known = angles["P_test_kip"].notna() & tests["Py_kN"].notna()
    tests, angles = tests[known], angles[known]
    c = column_arrays(tests, tests, Settings())
    P_u = 1000 * KIP * angles["P_test_kip"]
    reference = "RP10-5 Table 8"
    note = "From our own elastic loads, at the recovered thickness."
    yield from each(
        reference, tests["id"], "lambda_c", angles["pub_lambda_c"], np.sqrt(c.Py / c.Pcre), share=0.05, note=note
    )
    ours = P_u / s100_07_ewm.predict(c).Pn
    yield from each(reference, tests["id"], "ratio", angles["pub_ratio_main_spec"], ours, share=0.05, note=note)
    theirs = angles["pub_ratio_main_spec_l1000"]
    ours = P_u / s100_07_ewm_l1000.predict(c).Pn
    yield from each(reference, tests["id"], "ratio with PL/1000", theirs, ours, share=0.05, note=note)
