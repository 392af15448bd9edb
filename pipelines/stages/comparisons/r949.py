"""A simulated data set with holes, beside the statistics that Yao and Rasmussen (2014, R949) print for theirs."""

from dataclasses import replace
from functools import cache

import pandas as pd

from dsmcore.calibration.reliability import BASES
from pipelines.bundled import r949_statistics
from pipelines.schema.fits import cross_validated_fit_of, fit_of, is_fitted
from pipelines.settings import Settings
from pipelines.stages.comparisons.r949_differences import differences
from pipelines.stages.phi import frames
from pipelines.stages.phi.populations import POPULATIONS
from pipelines.stages.phi.samples import Sample
from pipelines.stages.phi.stage import phi_rows

SECTIONS = {"C": "lipped_c", "Z": "lipped_z", "Hat": "hat", "Rack": "rack", "Stiffened C": "stiffened_c"}
_MODES = {"L+LG+G+D": "codified", "LD+DG+LDG": "interactive"}
_CELL = ["population", "section", "mode", "method"]

ABSENT = "The data set has no such columns."
ONE_SET = "R949's figures use one set of constants for all sections; ours give stiffened channels their own."
REFITTED = "R949's figures are those of its own fit to its own data, in sample."


@cache
def _published_cells() -> pd.DataFrame:
    """R949's cells under our names, each once for the published method and once for each of its refits."""
    cells = r949_statistics()
    cells["section"] = cells["section"].map(SECTIONS | {"All sections": "all"})
    cells["mode"] = cells["mode"].replace(_MODES)
    # Methods 17 and 19 have constants of their own for stiffened channels, so ours answer to those tables, and
    # their _general variants to the others.
    cells["two_sets"] = cells["method"].isin([17, 19])
    general = cells["two_sets"] & (cells["section"] == "stiffened_c") & (cells["variant"] != "stiffened_c_constants")
    suffix = (cells["variant"] == "factor_0.85").map({True: "_085", False: ""})
    cells["method"] = cells["method"].map("yr{:02d}".format) + suffix
    cells = cells.rename(columns={name: f"r949_{name}" for name in ("table", "n", "Pm", "Vp", "phi")})
    own = cells[~general]
    one_set = cells[cells["two_sets"] & (cells["variant"] != "stiffened_c_constants")].assign(two_sets=False)
    parts = [own, one_set.assign(method=one_set["method"] + "_general")]
    parts += [own.assign(method=own["method"].map(fitted)) for fitted in (fit_of, cross_validated_fit_of)]
    return pd.concat(parts).sort_values("method", kind="stable")


def r949_methods() -> set[str]:
    """The ids under which a method can be set beside R949's statistics."""
    return set(_published_cells()["method"])


def _by_parents_mode(sample: Sample) -> tuple[Sample, str]:
    """The sample with each column's mode taken from its parent, if the data give any; and "parent" or "own".

    R949's counts show that it gave a perforated column the mode of the same column without holes.
    """
    rows = sample.rows
    parent = rows["parent_mode"]
    if parent.isna().all():
        return sample, "own"
    mode = parent.astype("str").fillna(rows["mode"].astype("str").where(~rows["perforated"]))
    return replace(sample, rows=rows.assign(mode=mode.astype("category"))), "parent"


def beside_r949(sample: Sample, settings: Settings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rows of `r949_comparison` and of `r949_differences`.

    There are none unless the data set is of kind fe and has holes in R949's sections.
    """
    rows = sample.rows
    its_sections = rows["section"].isin(SECTIONS.values())
    if not (rows["kind"] == "fe").all() or not (its_sections & rows["perforated"]).any():
        return pd.DataFrame(), pd.DataFrame()
    sample, mode_of = _by_parents_mode(sample)
    printed = _published_cells()[_published_cells()["method"].isin(sample.methods)]
    ours = sample.part(sample.name, its_sections.to_numpy(), sorted(set(sample.methods) - set(printed["method"])))
    if not ours.methods:
        return pd.DataFrame(), pd.DataFrame()
    populations = {name: POPULATIONS[name] for name in printed["population"].unique()}
    cells = phi_rows(ours, populations, {}, {"r949": BASES["r949"]}, settings)
    table = printed.merge(cells.astype(dict.fromkeys([*_CELL, "note"], "str")), on=_CELL, how="left")
    remarks = {text: table["note"] == text for text in table["note"].dropna().unique()} | {
        ABSENT: table["n"].isna(),
        ONE_SET: table["two_sets"] & (table["section"] == "all"),
        REFITTED: table["method"].map(is_fitted).astype(bool),
    }
    table = table.assign(note=frames.sentences(remarks, len(table)), mode_of=mode_of)
    return table, differences(ours, table)
