"""The words and orders that the page and both exports share."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from dsmcore.calibration.annex_d import UNCONFIRMED

POOL_TITLES = {"all_tests": "all tests", "all_fe": "all simulations"}


SECTIONS = {
    "lipped_c": "Lipped C",
    "lipped_z": "Lipped Z",
    "hat": "Hat",
    "rack": "Rack",
    "stiffened_c": "Stiffened C",
    "sigma": "Sigma",
    "plain_c": "Plain C",
    "plain_z": "Plain Z",
    "i_section": "I-section",
    "plain_angle": "Plain angle",
    "lipped_angle": "Lipped angle",
}
SECTION_GROUPS = {"all_angles": "All angles", "all_but_angles": "All but angles", "all": "All sections"}

MODES = {
    **{mode: mode for mode in ("L", "LG", "G", "D")},
    "codified": "All L, LG, G, D",
    **{mode: mode for mode in ("LD", "DG", "LDG")},
    "interactive": "All LD, DG, LDG",
    **{state: state.capitalize() for state in ("local", "distortional", "global")},
    "all": "All modes",
}
MODE_BLOCKS = {
    "Observed modes that the DSM covers": ("L", "LG", "G", "D", "codified"),
    "Observed interactive modes": ("LD", "DG", "LDG", "interactive", "all"),
    "Governing limit state": ("local", "distortional", "global", "all"),
}


STATISTICS = (
    "Pm and Vp are the mean and the coefficient of variation of failure load over predicted strength, for n columns. "
    "φ is the first-order resistance factor, with its 90 % jackknife interval."
)
GAMMA = (
    "γM* is the partial factor by EN 1990 Annex D. It divides the strength where φ multiplies it, so less is better. "
    f"It aims at another reliability, so it is not 1/φ. {UNCONFIRMED}"
)
IN_SAMPLE = (
    "In sample: the constants were fitted to these same columns. Judge the rule by its cross-validated fit (_cv)."
)


def section_name(section: str) -> str:
    return (SECTIONS | SECTION_GROUPS).get(section, section)


def section_rows(present: Iterable[str]) -> list[str]:
    """Templates, then their groups. Without angles, `all_but_angles` would repeat `all`."""
    names = set(present)
    if "all_angles" not in names and "all" in names:
        names.discard("all_but_angles")
    order = [*SECTIONS, *sorted(names - {*SECTIONS, *SECTION_GROUPS}), *SECTION_GROUPS]
    return [name for name in order if name in names]


def mode_blocks(present: Collection[str]) -> dict[str, list[str]]:
    """R949's two tables and one by limit state, without the modes that have no columns."""
    blocks = {title: [mode for mode in modes if mode in present] for title, modes in MODE_BLOCKS.items()}
    blocks = {title: modes for title, modes in blocks.items() if set(modes) - {"all"}}
    if not any("all" in modes for modes in blocks.values()):
        blocks["All modes"] = ["all"]
    return blocks
