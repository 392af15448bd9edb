"""Which dimensions each section template needs or reads, and the rows that this applies to."""

from __future__ import annotations

import numpy as np
import pandas as pd

from dsmcore.sections.templates import TEMPLATES
from pipelines.fields.categories import CUSTOM
from pipelines.ingest.parsing.values import Mask, Values, has_ratio, is_given

_REQUIRED = {name: template.required for name, template in TEMPLATES.items()} | {CUSTOM: ("outline", "t")}
_OPTIONAL = {name: template.optional for name, template in TEMPLATES.items()} | {CUSTOM: ("R",)}

DIMENSIONS = tuple(dict.fromkeys(name for section in _REQUIRED for name in (*_REQUIRED[section], *_OPTIONAL[section])))
"""Every field that describes the shape of some section."""


def is_sigma_by_name_only(values: Values) -> Mask:
    """The rows that are called sigma, but lack the dimension that only the template has."""
    return (values["section"] == "sigma") & ~(values["stiffener_transition"] > 0)


def is_drawable(values: Values) -> Mask:
    """The rows whose section is a template or an outline, and not a label of the user's own."""
    return _is_one_of(values, list(_REQUIRED))


def uses_dimension(values: Values, name: str, *, required: bool) -> Mask:
    """The rows whose section needs this dimension, or unless `required`, may have it."""
    sections = [section for section, needed in _REQUIRED.items() if name in needed]
    if not required:
        sections += [section for section, optional in _OPTIONAL.items() if name in optional]
    return _is_one_of(values, sections)


def required_fields(values: Values) -> dict[str, Mask]:
    """For each field of a whole geometry, the rows that need it."""
    dimensions = {name: uses_dimension(values, name, required=True) for name in DIMENSIONS}
    return dimensions | dict.fromkeys(("L", "ends", "fy"), is_drawable(values))


def _is_one_of(values: Values, sections: list[str]) -> Mask:
    """The rows whose section is one of these.

    In a row that brings its own loads or ratio, sigma may be a mere label, as any other word may.
    """
    rows: Mask = pd.Index(values["section"], dtype=object, copy=False).isin(sections)
    if "sigma" in sections:
        by_name_only = is_sigma_by_name_only(values)
        if by_name_only.any():
            strengths = [is_given(values[name]) for name in values if name == "Py" or name.startswith("Pn_")]
            rows &= ~(by_name_only & (has_ratio(values) | np.any(strengths, axis=0)))
    return rows
