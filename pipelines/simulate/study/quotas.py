"""How many rows the study holds: R949's counts (Tables 2 to 5 and 116 to 123), with its modes gathered by series."""

from __future__ import annotations

FAMILIES = {"C": "channels", "Z": "zeds", "H": "hats", "R": "racks", "SC": "stiffened channels"}
"""The name of each family of sections, by the letters that begin its ids."""

SERIES = ("stub", "distortional", "long")
BANDS = ("no holes", "HWF 0.2 and 0.4", "HWF 0.6", "HWF 0.8")
BAND_OF_HWF = {0.2: 1, 0.4: 1, 0.6: 2, 0.8: 3}

Quotas = dict[tuple[str, str], tuple[int, int, int, int]]

QUOTAS: Quotas = {
    ("C", "stub"): (292, 4865, 1174, 592),
    ("C", "distortional"): (145, 3450, 1659, 1581),
    ("C", "long"): (204, 4801, 2266, 2076),
    ("Z", "stub"): (147, 2556, 646, 363),
    ("Z", "distortional"): (134, 3215, 1608, 1602),
    ("Z", "long"): (276, 6552, 3133, 2991),
    ("H", "stub"): (42, 902, 268, 202),
    ("H", "distortional"): (21, 502, 251, 252),
    ("H", "long"): (78, 1776, 861, 807),
    ("R", "stub"): (11, 262, 107, 81),
    ("R", "distortional"): (11, 259, 129, 129),
    ("R", "long"): (65, 1554, 782, 779),
    ("SC", "stub"): (10, 200, 62, 45),
    ("SC", "distortional"): (10, 240, 120, 120),
    ("SC", "long"): (60, 1435, 700, 671),
}
"""For each family and series, the rows of each of `BANDS`."""


def section_of(row_id: str) -> str:
    """The cross-section that a row's id names: C57 for C57-l1-w4-l2-s3."""
    return row_id.partition("-")[0]


def family_of(row_id: str) -> str:
    """The family that a row's id names: C for C57-l1-w4-l2-s3."""
    return section_of(row_id).rstrip("0123456789")
