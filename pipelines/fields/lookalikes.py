"""Patterns for unused headers that look as if they change the answer."""

from __future__ import annotations

from dataclasses import dataclass

_NEVER = "(?!)"


@dataclass(frozen=True, kw_only=True)
class LookalikeHeader:
    """A kind of unused header that gets a warning.

    Attributes:
        what: What such a column may be, in words. Empty for headers that are known to be harmless.
        symbol: A pattern for the whole header, without its unit, case, spaces and punctuation.
        word: A pattern to search for in the header's words. Either this or `symbol` must match.
        kinds: The kinds of value that its cells may hold, separated by spaces.
        field: The input field that would take the column. Beside a column for that field, there is no warning.
        unless: Further fields beside which there is no warning.
        fix: What to do about it, if not to name it as `field`. {alias} stands for the flag that does so.
    """

    what: str = ""
    symbol: str = _NEVER
    word: str = _NEVER
    kinds: str
    field: str = ""
    unless: str = ""
    fix: str = ""


HOLE = r"(?:\bholes?\b|perforat|opening|\bslots?\b|punch|cut ?out)"
_KL = "(?:l(?:e|eff?|cr|k|b|[0o])|k[xyzt]?l|sk)"
_AXIS = "add {alias}, or for another axis end that with "
_ANY = "length number force stress angle text"

# How a header says that its width is not measured from outside to outside.
DIMENSION_WORDS = {
    "flat": r"\bflats?\b",
    "centreline": r"cent(?:re|er) ?line|mid ?(?:line|thickness)",
    "inner": r"\b(?:inner|inside|internal|clear)\b",
}

# Lengths and angles that a test or an analysis gives, and that describe no column.
HARMLESS_SIZE = (
    r"imperf|\bimp\b|\bbow\b|straight|camber|sweep|shorten|displ|defl|deform|rotat|twist|stroke|wave|gyration|centroid|shear|"
    r"\bnom|mesh|^pub |^parent |delta|[δΔ]|\bl ?cr ?[ld]\b|^(?:[ri] ?[xyz]|r ?min|[xy] ?[0ocs]|[uvw] ?(?:0|u|max))$"
)

# The first that matches gives the warning. A number with no unit may be of any kind but text.
LOOKALIKE_HEADERS = (
    LookalikeHeader(word=r"imperf|\bbow\b|straightness|^pub |^share |^mesh |^parent ", kinds=_ANY),
    LookalikeHeader(
        what="an effective length factor",
        symbol="k[xyzte123]?|keff",
        word=r"length factor|k factor",
        kinds="number",
        field="K_minor",
        fix="name it K_major, K_minor or K_twist, as with {alias}",
    ),
    LookalikeHeader(
        what="an effective length",
        symbol=f"{_KL}x|lx",
        kinds="length",
        field="KL_major",
        fix=_AXIS + "KL_minor or KL_twist",
    ),
    LookalikeHeader(
        what="an effective length",
        symbol=f"{_KL}[yz]|l[yz]",
        kinds="length",
        field="KL_minor",
        fix=_AXIS + "KL_major or KL_twist",
    ),
    LookalikeHeader(
        what="an effective length",
        symbol=f"{_KL}t|lt",
        kinds="length",
        field="KL_twist",
        fix=_AXIS + "KL_major or KL_minor",
    ),
    LookalikeHeader(
        what="an effective length",
        symbol=f"{_KL}[123]?",
        word=r"(?:effective|buckling|unbraced) length|^le\b|"
        r"计算长度|有效长度|knicklänge|flambagem|pandeo|flambement|efec?tiv[oa]",
        kinds="length",
        field="KL_all",
        fix="add {alias} for both axes and twisting, or for one of them end that with KL_major, KL_minor or KL_twist",
    ),
    LookalikeHeader(
        what="the eccentricity of the load",
        symbol="e[0oxyz12m]?|ecc.?",
        word=r"eccentr|\becc\b|load offset",
        kinds="length",
        field="eccentricity",
    ),
    LookalikeHeader(
        what="the distance between rows of holes side by side",
        word=rf"{HOLE}.*(?:gau?ge|transverse (?:spac|pitch)|row (?:spac|pitch))|"
        r"^(?:transverse|row) (?:hole )?(?:spacing|pitch)",
        kinds="length",
        field="hole_gauge",
    ),
    LookalikeHeader(
        what="the number of rows of holes across a flat",
        symbol="nrows?",
        word=rf"{HOLE}.*(?:across|abreast|side by side|\b(?:per|in) (?:row|section|cross)|\b(?:rows|lines)\b)|"
        rf"\b(?:rows|lines)\b.*{HOLE}|^(?:no of |number of )?rows$",
        kinds="number",
        field="holes_across",
    ),
    LookalikeHeader(
        what="the net area of a section with holes",
        symbol="an|anag|anet.*",
        word=r"\ba ?net\b|^a ?n (?:mm|cm|in)2$|\bnet (?:area|section|cross)|area net\b|nettofl|净截面",
        kinds="number",
        unless="hole_width Pyn",
        fix="give the holes, by hole_width and hole_shape. Or give Pyn, the net area times fy, with "
        "--set perforated=true",
    ),
    LookalikeHeader(
        what="a count of holes",
        symbol="nh|nholes?",
        word=rf"(?:\bno\b|number|count|\bn\b).*{HOLE}|{HOLE}.*(?:count|number|\bno\b)",
        kinds="number",
        field="hole_count",
        fix="add {alias}, and see that the table gives their hole_width",
    ),
    LookalikeHeader(
        what="the spacing of holes",
        symbol="sh|shole",
        word=rf"{HOLE}.*(?:spac|pitch|\bs\b)|(?:spacing|pitch).*{HOLE}|^spacing$|^pitch$",
        kinds="length",
        field="hole_spacing",
    ),
    LookalikeHeader(
        what="the length of a hole",
        symbol="lh|lhole",
        word=rf"{HOLE}.*(?:length|\bl\b)|length.*{HOLE}",
        kinds="length",
        field="hole_length",
    ),
    LookalikeHeader(
        what="the place of a hole",
        word=rf"{HOLE}.*(?:offset|position|distance)",
        kinds="length",
        unless="hole_offset",
        fix="give hole_offset, the distance from the middle of its flat",
    ),
    LookalikeHeader(
        what="the width of a hole",
        symbol="[dhwab](?:h|hole)|d[0o]|[øφ]",
        word=rf"{HOLE}|diameter|\bdia\b",
        kinds="length",
        field="hole_width",
    ),
    LookalikeHeader(
        what="about holes",
        symbol="[dhwab](?:h|hole)(?:h|d|bw|hw|w)|ah|hwf|[da](?:h|hw|bw)",
        word=HOLE,
        kinds=_ANY,
        unless="hole_width perforated",
        fix="give hole_width and hole_shape, or perforated",
    ),
    LookalikeHeader(
        what="about bracing",
        word=r"\bbrac(?:e|ed|es|ing)\b|lateral (?:restr|supp)|sheath",
        kinds=_ANY,
        unless="braced",
        fix="give braced",
    ),
    LookalikeHeader(
        what="the angle of the lips",
        symbol="theta[12]?|[θαβ][12]?|alpha",
        word=r"angle|slope|inclin",
        kinds="angle",
        field="lip_angle",
    ),
    LookalikeHeader(
        what="a corner radius",
        symbol="r[o12cm]?|rout|r[cbt][12]",
        word=r"^(?!.*gyration).*radi(?:us|i)",
        kinds="length",
        field="R",
        unless="r_inner",
        fix="add {alias} for the outer radius, or end that with r_inner for the inner one",
    ),
    LookalikeHeader(what="Young's modulus", word=r"modulus|young", kinds="stress", field="E"),
    LookalikeHeader(
        what="a temperature",
        symbol="temp",
        word=r"temperature",
        kinds="number",
        fix="give fy and E at that temperature",
    ),
    LookalikeHeader(
        what="a bending moment",
        symbol="m(?:u|x|y|test|exp)",
        word=r"\bmoment\b(?! of)",
        kinds="number",
        unless="eccentricity",
        fix="give it as an eccentricity, since the methods are for axial load alone",
    ),
    LookalikeHeader(
        what="a stiffener's size",
        word=r"stiffener",
        kinds="length",
        unless="stiffener_width",
        fix="make the section a stiffened_c, with stiffener_width and stiffener_depth",
    ),
    LookalikeHeader(
        what="a centreline dimension",
        word=r"cent(?:re|er) ?line|mid ?line",
        kinds=_ANY,
        unless="dimensions",
        fix="add --set dimensions=centreline for H, B and D that are so",
    ),
    LookalikeHeader(
        what="the bare steel's thickness",
        symbol="tb|tbase|tbare|tbm|tnet|tcore|tk|tkern",
        word=r"(?:base|bare|core|uncoated).*thick",
        kinds="length",
        fix="use it as t, with {t}",
    ),
    LookalikeHeader(
        what="the failure load",
        symbol="[pnf](?:u|ult|max)?(?:fe[am]?|num)?|(?:max|peak)?rf[123]?(?:max|peak)?",
        word=r"ultimate|failure|capacity|peak|\bload\b|strength|\btest|\bexp",
        kinds="force",
        field="P_u",
    ),
    LookalikeHeader(
        what="the failure load",
        word=r"\bload\b",
        kinds="number",
        field="P_u",
        fix="give it in a unit that we know, such as kN",
    ),
    LookalikeHeader(
        what="the stress at failure",
        symbol="[fσ](?:test|exp|ult|max)",
        word=r"(?:failure|ultimate|peak|test|max\w*) stress",
        kinds="stress",
        unless="P_u",
        fix="multiply it by the area, and give that as P_u",
    ),
    LookalikeHeader(
        what="the test programme",
        symbol="refs?",
        word=r"^(?:references?|authors?|researchers?|laboratory|labs?|investigators?|paper)$",
        kinds="text",
        field="source",
    ),
)
