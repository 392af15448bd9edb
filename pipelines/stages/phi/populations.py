"""The populations, sections and modes that φ is reported for."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.methods.aisi_limits import DSM_2007_PROPOSED, EWM_2007_PROPOSED

ANGLES = ("plain_angle", "lipped_angle")
CODIFIED = ("L", "LG", "G", "D")
INTERACTIVE = ("LD", "DG", "LDG")
LIMIT_STATES = ("local", "distortional", "global")
MODES = ("all", *CODIFIED, "codified", *INTERACTIVE, "interactive", *LIMIT_STATES)
BY_HOLES = ("all", "perforated", "non_perforated")
SECTION_GROUPS = ("all", "all_but_angles", "all_angles")
ENDS = ("fixed", "pinned", "pinned_fixed", "fixed_free", "weak_axis_pinned", "strong_axis_pinned")

PROPOSED_LIMITS = {"proposed_ewm": EWM_2007_PROPOSED, "proposed_dsm": DSM_2007_PROPOSED}

# A hole meant as 0.4 of the flat width, and written to three or four digits, still counts as 0.4.
HWF_SLACK = 0.005

Mask = NDArray[np.bool_]
Test = Callable[[pd.DataFrame], pd.Series]


@dataclass(frozen=True)
class Population:
    """The rows that pass every test and, unless `in_scope` is None, are within or outside the method's limits."""

    definition: str
    tests: tuple[Test, ...] = ()
    in_scope: bool | None = None
    by_mode: bool = False

    def rows(self, rows: pd.DataFrame) -> Mask:
        mask = np.ones(len(rows), dtype=bool)
        for test in self.tests:
            mask &= test(rows).to_numpy(dtype=bool, na_value=False)
        return mask


def _equals(column: str, value: object) -> Test:
    return lambda rows: rows[column] == value


def _whole_area(rows: pd.DataFrame) -> pd.Series:
    return rows["Ae_over_A"] >= 1 - 1e-9


def _reduced_area(rows: pd.DataFrame) -> pd.Series:
    return rows["Ae_over_A"] < 1 - 1e-9


def _holes_up_to(limit: float) -> Population:
    def test(rows: pd.DataFrame) -> pd.Series:
        return _PLAIN(rows) | (rows["HWF"] <= limit + HWF_SLACK)

    return Population(f"No holes, or holes known to be up to {limit} of the flat width.", (test,), by_mode=True)


def _by_slenderness(prefix: str, words: str, limit: float, *tests: Test) -> dict[str, Population]:
    return {
        f"{prefix}_le_{limit:g}": Population(f"{words} up to {limit:g}.", (*tests, lambda r: r["lambda_c"] <= limit)),
        f"{prefix}_gt_{limit:g}": Population(f"{words} above {limit:g}.", (*tests, lambda r: r["lambda_c"] > limit)),
    }


_HOLES = _equals("perforated", True)
_PLAIN = _equals("perforated", False)
_FLEXURAL = _equals("global_mode", "flexural")
_TWISTING = _equals("global_mode", "flexural_torsional")
_FULL = _equals("fully_effective", True)
_PARTIAL = _equals("fully_effective", False)

# Reported wherever they have rows.
MAIN = {
    "all": Population("Every column that has a ratio.", by_mode=True),
    "perforated": Population("With holes.", (_HOLES,), by_mode=True),
    "non_perforated": Population("Without holes.", (_PLAIN,), by_mode=True),
    "in_scope": Population("Within the method's limits.", in_scope=True, by_mode=True),
    "out_of_scope": Population("Outside the method's limits.", in_scope=False, by_mode=True),
}

# Reported for a data set that they divide: one whose ends are all fixed has no population ends_fixed.
GROUPINGS = {
    "perforated_in_scope": Population("With holes, within limits.", (_HOLES,), True),
    "perforated_out_of_scope": Population("With holes, outside limits.", (_HOLES,), False),
    "non_perforated_in_scope": Population("Without holes, within limits.", (_PLAIN,), True, by_mode=True),
    "non_perforated_out_of_scope": Population("Without holes, outside limits.", (_PLAIN,), False),
    "fully_effective": Population("Without holes, and Pnl = Pne by the DSM.", (_PLAIN, _FULL)),
    "partially_effective": Population("Without holes, and Pnl < Pne by the DSM.", (_PLAIN, _PARTIAL)),
    "fully_effective_in_scope": Population("Fully effective, within limits.", (_PLAIN, _FULL), True),
    "partially_effective_in_scope": Population("Partially effective, within limits.", (_PLAIN, _PARTIAL), True),
    "fully_effective_ewm": Population("Without holes, and Ae = Ag by effective widths.", (_PLAIN, _whole_area)),
    "partially_effective_ewm": Population("Without holes, and Ae < Ag by effective widths.", (_PLAIN, _reduced_area)),
    "proposed_ewm_limits": Population(
        "Within RP10-5's proposed limits for effective widths (its Table 14).", (_equals("proposed_ewm", True),)
    ),
    "proposed_dsm_limits": Population(
        "Without holes, within RP10-5's proposed DSM limits (its Table 15).", (_PLAIN, _equals("proposed_dsm", True))
    ),
    "hwf_le_0.4": _holes_up_to(0.4),
    "hwf_le_0.6": _holes_up_to(0.6),
    **{f"ends_{ends}": Population(f"End condition {ends}.", (_equals("ends", ends),)) for ends in ENDS},
    "flexural": Population("The critical global mode is flexural.", (_FLEXURAL,)),
    "torsional": Population("The critical global mode is torsional.", (_equals("global_mode", "torsional"),)),
    "flexural_torsional": Population("The critical global mode is flexural-torsional.", (_TWISTING,)),
    **_by_slenderness("lambda_c", "Global slenderness", 1.5),
    **_by_slenderness("lambda_c", "Global slenderness", 2),
    **_by_slenderness("flexural", "Flexural, with global slenderness", 2, _FLEXURAL),
    **_by_slenderness("flexural_torsional", "Flexural-torsional, with global slenderness", 1.5, _TWISTING),
    "non_perforated_with_geometry": Population(
        "Without holes, dimensions known.", (_PLAIN, _equals("has_geometry", True))
    ),
    "non_perforated_without_geometry": Population(
        "Without holes, dimensions unknown: supplied ratios only.", (_PLAIN, _equals("has_geometry", False))
    ),
}

POPULATIONS = MAIN | GROUPINGS


def populations_of(rows: pd.DataFrame) -> dict[str, Population]:
    """The main populations, and each grouping unless it has no rows or repeats a main one."""
    plain = MAIN["non_perforated"].rows(rows)

    def divides(name: str, population: Population) -> bool:
        mask = population.rows(rows)
        if name == "non_perforated_with_geometry" and (mask == plain).all():
            return False
        return bool(mask.any() and not mask.all())

    return MAIN | {name: population for name, population in GROUPINGS.items() if divides(name, population)}


def sections_of(rows: pd.DataFrame) -> dict[str, Mask]:
    """The rows of each group of sections and of each template."""
    angle = rows["section"].isin(ANGLES).to_numpy()
    groups = dict(zip(SECTION_GROUPS, (np.ones_like(angle), ~angle, angle), strict=True))
    single = {name: (rows["section"] == name).to_numpy() for name in sorted(rows["section"].unique())}
    return {name: mask for name, mask in (groups | single).items() if mask.any()}


def modes_of(rows: pd.DataFrame) -> dict[str, Mask]:
    """The rows of each observed mode and group of them."""
    observed = {mode: (mode,) for mode in CODIFIED + INTERACTIVE} | {"codified": CODIFIED, "interactive": INTERACTIVE}
    masks = {name: rows["mode"].isin(observed[name]).to_numpy() for name in MODES if name in observed}
    return {"all": np.ones(len(rows), dtype=bool)} | {name: mask for name, mask in masks.items() if mask.any()}


def population_table() -> pd.DataFrame:
    rows = [(name, population.definition, population.by_mode) for name, population in POPULATIONS.items()]
    return pd.DataFrame(rows, columns=["population", "definition", "by_mode"])
