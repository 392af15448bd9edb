"""The words that cells may hold, in the spellings that people use."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from itertools import product

from pipelines.fields.text import method_name
from pipelines.fields.units import normalise_label, spellings

CUSTOM = "custom"

SECTIONS = spellings(
    plain_c="plain_channel unlipped_c unlipped_channel track U u_channel",
    lipped_c="lipped_channel c_lipped channel_lipped stud lipped_cee edge_stiffened_channel",
    plain_z="plain_zed plain_zee unlipped_z unlipped_zed",
    lipped_z="lipped_zed lipped_zee z_lipped",
    hat="top_hat omega",
    rack="rack_upright",
    stiffened_c="stiffened_channel web_stiffened_channel web_stiffened_c web_stiffened_lipped_channel",
    sigma="",
    plain_angle="unlipped_angle",
    lipped_angle="",
    i_section="I UC UB universal_column",
    custom="",
)
# These leave it to the row's D whether there is a lip.
FAMILIES = spellings(c="channel cee", z="zed zee", angle="equal_angle unequal_angle")
SECTIONS |= {spelling + end: word for spelling, word in SECTIONS.items() for end in ("section", "sections", "s")}
FAMILIES |= {spelling + "section": word for spelling, word in FAMILIES.items()}
del SECTIONS["is"], SECTIONS["us"]

_FIXED = ["fixed", "fix", "clamped", "encastre", "F", "C", "encastré", "eingespannt", "empotrado", "engastado"]
_PINNED = [
    "pinned",
    "pin",
    "hinged",
    "simple",
    "simply_supported",
    "P",
    "S",
    "SS",
    "articulé",
    "gelenkig",
    "articulado",
]


def _paired_spellings(first: list[str], second: list[str]) -> str:
    """Spellings such as fixed_pinned and F_P, in both orders. An abbreviation pairs only with an abbreviation."""
    return " ".join(f"{a}_{b} {b}_{a}" for a, b in product(first, second) if (len(a) < 3) == (len(b) < 3))


def _both_ends_spellings(end: list[str]) -> str:
    """Spellings that give both ends one support, such as fixed_fixed and fixed_ended."""
    forms = ("{}", "{}_ended", "{}_end", "{}_ends", "both_ends_{}", "{}_both_ends", "{}_at_both_ends")
    return " ".join([_paired_spellings(end, end), *(form.format(word) for word in end for form in forms)])


ENDS = spellings(
    fixed=_both_ends_spellings(_FIXED) + " 固接 固支 两端固接 两端固支",
    pinned=_both_ends_spellings(_PINNED) + " 铰接 简支 两端铰接 两端简支",
    pinned_fixed=_paired_spellings(_FIXED, _PINNED),
    fixed_free="free_fixed cantilever clamped_free free_clamped",
    weak_axis_pinned="minor_axis_pinned pinned_weak_axis pinned_minor_axis pinned_about_minor_axis",
    strong_axis_pinned="major_axis_pinned pinned_strong_axis pinned_major_axis pinned_about_major_axis",
)
# Beside C for clamped, F is free. A lone C or S says too little.
ENDS |= {"cf": "fixed_free", "fc": "fixed_free"}
del ENDS["c"], ENDS["s"]

# "square" is a rectangular hole that needs no length, and "none" is no hole. Neither reaches `specimens`.
HOLES = spellings(
    circular="circle round circ",
    rectangular="rectangle rect",
    slotted="slot oval obround",
    square="",
    none="no_hole no_holes solid unperforated",
)
BOOLEANS = spellings(true="1 yes y t x wahr vrai verdadero", false="0 no n f falsch faux falso")
DIMENSIONS = spellings(
    outer="outside out_to_out overall external",
    flat="flats flat_width flat_widths",
    centreline="centerline midline mid_thickness centre_to_centre",
)
FABRICATION = spellings(rolled="hot_rolled", welded="fabricated plate_girder welded_plate")
MODES = ("L", "LG", "G", "D", "LD", "DG", "LDG")

# Longer spellings first. B is "buckling", as in LB and FTB.
_MODE_PART = re.compile(
    r"(?P<L>local|loc|l)b?|(?P<D>distor[ts]ional|distortion|dist|d)b?"
    r"|(?P<G>global|overall|euler|flexural|flexure|flexo|flex|torsional|torsion|[gfte])b?"
)
_MODE_FILLER = re.compile(
    r"\b(?:buckling|interaction|interactive|failure|modes?|coupled|combined|and|with|(?:minor|major|weak|strong)|axis)\b"
)


def choices(known: Mapping[str, str]) -> list[str]:
    """Our own words, without their other spellings."""
    return [word for spelling, word in known.items() if spelling == normalise_label(word)]


def mode_of(text: str) -> str:
    """The parts of a failure mode, in any order and spelling: FT+L is LG. Empty if any part is not known."""
    bare = unicodedata.normalize("NFKC", text).casefold().replace("_", " ")
    if "?" in bare or "#" in bare or len(bare) > 100:
        return ""
    rest = normalise_label(_MODE_FILLER.sub("", bare)).replace("buckling", "")
    parts = set()
    while rest:
        found = _MODE_PART.match(rest)
        if not found:
            return ""
        parts.add(found.lastgroup)
        rest = rest[found.end() :]
    return "".join(part for part in "LDG" if part in parts)


def walls_named(text: str) -> str:
    """The flats that a cell lists, in its order: "4, 2" gives "4; 2". Empty if the text is no such list.

    2.0 is read as 2, since programs write a column of whole numbers that has gaps in that way.
    """
    parts = [part.removesuffix(".0") for part in re.split(r"(?:[;,&+\s]|and)+", text.strip("()[] ").rstrip(","))]
    if not all(re.fullmatch(r"[1-9][0-9]{0,3}", part) for part in parts):
        return ""
    return "; ".join(parts)


def section_label(text: str) -> str:
    """A user's own name for a section, fit to name a folder of `phi` and unlike its groups of sections."""
    label = method_name(text)
    return "user_" + label if label in ("all", "all_but_angles") else label


def with_signs_spelt(label: str) -> str:
    """A section's label with its final signs as words, since C+ and C- are other sections than C."""
    signs = re.search(r"(?<=\w) ?([+−-]{1,3})$", label)
    if signs is None:
        return label
    return " ".join([label[: signs.start()], *("plus" if sign == "+" else "minus" for sign in signs[1])])
