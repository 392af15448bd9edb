"""A user's own results: ratios, strengths and elastic loads, which let a row do without its geometry."""

from __future__ import annotations

import numpy as np

from pipelines.ingest.parsing.values import Mask, Values, is_given
from pipelines.ingest.raw_table.diagnostics import Diagnostics

WITH_HOLES = {"Pyn": "Py", "Pcrl_h": "Pcrl", "Pcrd_h": "Pcrd", "Pcre_h": "Pcre"}
_NO_DISTORTION = ("plain_c", "plain_z", "plain_angle")


@np.errstate(all="ignore")  # Rejected rows still hold their zeros.
def strengths_to_ratios(values: Values, diagnostics: Diagnostics) -> None:
    """Replace each Pn_<name> by the ratio_<name> that it amounts to."""
    for name in [name for name in values if name.startswith("Pn_")]:
        strength = values.pop(name)
        ratio = name.replace("Pn_", "ratio_", 1)
        cells = diagnostics.cells.get(name) or diagnostics.declared[name]
        if ratio in values:
            diagnostics.note_file(
                "note", "own_method", f"{cells.header!r} is not used, as {ratio} is given", cells.header
            )
        elif np.isnan(values["P_u"]).all():
            diagnostics.note_file(
                "warning", "own_method", f"{cells.header!r} is not used, as no row has P_u", cells.header
            )
        else:
            diagnostics.cells[ratio] = cells
            values[ratio] = values["P_u"] / strength


def lacking_loads(values: Values) -> dict[str, Mask]:
    """For each load that stands in for a geometry, the rows that would need it and do not have it."""
    lacks = {name: np.isnan(values[name]) for name in ("Py", "Pcrl", "Pcrd", "Pcre")}
    lacks["Pcrd"] &= ~np.isin(values["section"], _NO_DISTORTION)
    lacks["Pcre"] &= values["braced"] != "true"
    return lacks


def validate_loads(values: Values, has_geometry: Mask, has_loads: Mask, diagnostics: Diagnostics) -> None:
    """Check the user's loads with holes. A row with no geometry is perforated if one is below its gross load."""
    lowered = np.any([values[holed] < values[gross] for holed, gross in WITH_HOLES.items()], axis=0)
    alone = has_loads & ~has_geometry
    implies_holes = alone & lowered
    if "perforated" in diagnostics.cells:  # A row that says whether it is perforated is believed.
        implies_holes &= diagnostics.cells["perforated"].apply(lambda cell: cell == "", bool)
    values["perforated"][implies_holes] = "true"
    perforated = values["perforated"] == "true"
    for holed, gross in WITH_HOLES.items():
        differs = is_given(values[holed]) & (values[holed] != values[gross]) & ~perforated & (has_geometry | alone)
        diagnostics.note_rows(
            differs, holed, "warning", "own_loads", f"the column has no holes, so your {holed} is not used"
        )
        values[holed][~perforated] = np.nan
        missing = alone & perforated & np.isnan(values[holed]) & is_given(values[gross])
        what = f"holes but no {holed}, so the methods that need it give no strength"
        diagnostics.note_rows(missing, holed, "warning", "own_loads", what)
