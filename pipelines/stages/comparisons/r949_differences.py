"""R949's tables of differences, for a simulated data set with holes and for R949's own printed cells."""

import numpy as np
import pandas as pd

from dsmcore.calibration.reliability import BASES
from pipelines.stages.comparisons.pairs import pairs
from pipelines.stages.phi import frames
from pipelines.stages.phi.populations import CODIFIED
from pipelines.stages.phi.samples import Sample

_PLAIN = "non_perforated"
_STIFFENED = "stiffened_c"
_YR17_GENERAL = "yr17_general"
_YR19_GENERAL = "yr19_general"
# By the first of each two tables: the method, its baseline, the population, and the one section if it has only one.
_TABLES = {
    12: ("yr02", "yr01", _PLAIN, None),
    16: ("yr03", "yr01", _PLAIN, None),
    20: ("yr04", "yr01", _PLAIN, None),
    24: ("yr02", "yr01", "all", None),
    32: ("yr07", "yr05", "all", None),
    36: ("yr08", "yr07", "all", None),
    41: ("yr09", "yr06", "all", None),
    45: ("yr10", "yr06", "all", None),
    49: ("yr11", "yr06", "all", None),
    53: ("yr12", "yr06", "all", None),
    58: ("yr13", "yr06", "all", None),
    65: ("yr14", "yr13", "all", None),
    69: ("yr15", "yr13", "all", None),
    77: (_YR17_GENERAL, "yr16", "all", None),
    79: (_YR17_GENERAL, "yr13", "all", None),
    83: ("yr17", _YR17_GENERAL, "all", _STIFFENED),
    87: ("yr18", "yr11", "all", None),
    95: (_YR19_GENERAL, "yr18", "all", None),
    97: (_YR19_GENERAL, _YR17_GENERAL, "all", None),
    101: ("yr19", _YR19_GENERAL, "all", _STIFFENED),
    105: (_YR19_GENERAL, "yr01", _PLAIN, None),
    107: (_YR19_GENERAL, "yr02", _PLAIN, None),
    111: ("yr19", "yr01", _PLAIN, _STIFFENED),
    113: ("yr19", "yr02", _PLAIN, _STIFFENED),
}
_OF_HOLES = 6  # method 1 on the columns with holes, against those without
_FIGURES = ("Pm", "Vp", "phi")
_CELL = ["section", "mode"]

HOLES = "The baseline is the same method on the columns without holes."
ABSENT = "The data set has too few such columns."


def differences(sample: Sample, beside: pd.DataFrame) -> pd.DataFrame:
    """Rows of `r949_differences`. `beside` holds the sample's rows of `r949_comparison`."""
    beside = beside.astype(dict.fromkeys([*_CELL, "population", "method"], "str"))
    keys = ["method", "baseline", "population"]
    wanted = pd.DataFrame([(k, *row) for k, row in _TABLES.items()], columns=["first", *keys, "only"])
    wanted = wanted.assign(of_baseline=wanted["population"])
    wanted.loc[len(wanted)] = _OF_HOLES, "yr01", "yr01", "perforated", None, _PLAIN
    figures = [*_FIGURES, *(f"r949_{name}" for name in _FIGURES)]
    baselines = beside.rename(columns={"method": "baseline", "population": "of_baseline"})
    table = wanted.merge(beside[["method", "population", *_CELL, "n", "mode_of", *figures]]).merge(
        baselines[["baseline", "of_baseline", *_CELL, *figures]],
        on=["baseline", "of_baseline", *_CELL],
        suffixes=("", "_baseline"),
    )
    table = table[table["only"].isna() | (table["only"] == table["section"])].reset_index(drop=True)
    if table.empty:
        return table
    # Ours are taken on the columns that both methods predict.
    both = pairs(sample, {"r949": BASES["r949"]}, [row[:2] for row in _TABLES.values()])
    both = table[[*keys, *_CELL]].merge(both.astype(dict.fromkeys([*keys, *_CELL], "str")), how="left")
    holes = table["first"] == _OF_HOLES
    for name in ("n", *_FIGURES, *(f"{name}_baseline" for name in _FIGURES)):
        table[name] = table[name].where(holes, both[name])
    for name in figures:
        base = table[f"{name}_baseline"].astype(float)
        table[f"{name}_change"] = table[name] / base.where(base > 1e-12) - 1
    return table.assign(
        r949_table=table["first"] + np.where(table["mode"].isin([*CODIFIED, "codified"]), 0, 1),
        note=frames.sentences({HOLES: holes, ABSENT: table["phi_change"].isna()}, len(table)),
    ).sort_values("r949_table", kind="stable")
