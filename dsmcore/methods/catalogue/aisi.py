"""The column rules of AISI S100: the 2007 edition as Ganesan and Moen (2010) apply it, and the later DSM."""

from __future__ import annotations

import numpy as np

from dsmcore.methods import aisi_limits
from dsmcore.methods.arrays import Array, ColumnArrays, Mask, has_template, is_angle, one_of, only_for
from dsmcore.methods.conditions import LONG_HOLE, THIN_LIGAMENT, several_rows, unequal_legs
from dsmcore.methods.curves import distortional_curve as D
from dsmcore.methods.curves import distortional_curve_with_holes as DH
from dsmcore.methods.curves import global_curve as G
from dsmcore.methods.curves import local_curve as L
from dsmcore.methods.curves import slenderness
from dsmcore.methods.effective_width import effective_area
from dsmcore.methods.method import Conditions, Strengths, design_method
from dsmcore.sections.column import ENDS

RP10_5 = (
    "Ganesan and Moen (2010), LRFD and LSD resistance factors for cold-formed steel compression members, AISI RP10-5"
)
_EWM_SECTIONS = ("plain_c", "lipped_c", "plain_z", "lipped_z", "hat", "plain_angle", "lipped_angle")
_OTHER_HOLES: Conditions = {
    "effective widths are for holes in the web, or in each flange": lambda c: (
        c.is_section(*_EWM_SECTIONS) & (c.hole_location == "other")
    ),
    "effective widths have no rule for several rows of holes in a flat": lambda c: (
        c.is_section(*_EWM_SECTIONS) & several_rows(c)
    ),
}
_WARPING_FIXED = [name for name, ends in ENDS.items() if ends.distortional == "fixed"]


def _needs_bow(c: ColumnArrays) -> Mask:
    """Every angle that is not braced, but for an equal-leg plain one that is fully effective at fy."""
    needs = is_angle(c) & ~c.braced
    if needs.any():
        a = c[needs]
        needs[needs] = ~a.is_section("plain_angle") | unequal_legs(a) | ~(effective_area(a, a.fy) == a.A)
    return needs


def _bow(section: str) -> Conditions:
    return {f"Section {section} adds the moment P·L/1000 for this angle, which is left out": _needs_bow}


def _Pnd_2007(c: ColumnArrays) -> Array:
    """D(Py, Pcrd) on the signature load, raised by 1 + 0.5·(Lcr/L)² for fixed ends.

    RP10-5 gives plain channels and zeds this term too, from the load at which their flanges buckle. Angles have none.
    """
    unlipped = c.is_section("plain_c", "plain_z") & np.isinf(c.Pcrd_raised)
    u = only_for(c, unlipped)
    flange_load = u.Pcrl * np.where(one_of(u.ends, _WARPING_FIXED), 1 + 0.5 * (u.Lcrl / u.L) ** 2, 1.0)
    return np.where(is_angle(c), np.inf, D(c.Py, np.where(unlipped, flange_load, c.Pcrd_raised)))


@design_method(
    "s100_07_dsm",
    citation=f"AISI S100-07 Appendix 1, as in {RP10_5}, Eqs. 20-22 and Table A3",
    scope="Cold-formed columns; prequalified are lipped channels, lipped zeds and hats without holes",
    outside={
        **aisi_limits.DSM_2007,
        "the 2007 DSM has no rule for holes, and they are ignored": lambda c: c.perforated,
    },
    remarks=_bow("C5.2"),
)
def s100_07_dsm(c: ColumnArrays) -> Strengths:
    """The 2007 DSM: Pne, L(Pne, Pcrl), D(Py, Pcrd), always on the raised signature load.

    A plain angle's local load is its torsional one.
    """
    Pne = G(c.Py, c.Pcre)
    twists = c.is_section("plain_angle") & ~c.braced  # bracing does not keep the legs from buckling
    Pcrl = np.where(twists, only_for(c, twists).Pcr_torsional, c.Pcrl)
    return {"global": Pne, "local": L(Pne, Pcrl), "distortional": _Pnd_2007(c)}


@design_method(
    "s100_07_ewm",
    citation=f"AISI S100-07 Main Specification, as in {RP10_5}, Eqs. 2-12 and Table A2",
    scope="Cold-formed channels, zeds, hats and angles with simple lips or none; with or without holes",
    no_rule={
        "no effective widths for racks, stiffened channels, sigmas or I-sections": lambda c: (
            has_template(c) & ~c.is_section(*_EWM_SECTIONS)
        ),
        **_OTHER_HOLES,
    },
    outside={**aisi_limits.EWM_2007, **THIN_LIGAMENT},
    remarks=_bow("C5.2"),
)
def s100_07_ewm(c: ColumnArrays) -> Strengths:
    """The 2007 effective width method: Ae·Fn with Fn = Pne/Ag, and D(Py, Pcrd) on the raised signature load."""
    Pne = G(c.Py, c.Pcre)
    Ae = effective_area(c, Pne / c.A)
    return {"global": Pne, "local": Ae / c.A * Pne, "distortional": _Pnd_2007(c)}


def angle_moment(c: ColumnArrays) -> Array:
    """Mn = S·Fc of an equal-leg angle bent about its minor axis with the tips in compression (RP10-5 Eqs. 14-18).

    Cs = −1 and CTF = 1, and S is that of the gross section. For thin legs of width b, x0 = b/(2√2) and j = b/√2.
    """
    b = (c.B + c.B2 - c.t) / 2
    x0, j = b / np.sqrt(8), b / np.sqrt(2)
    S = c.I2 / x0
    r0_squared = (c.I1 + c.I2) / c.A + x0**2
    Pex = np.pi**2 * c.E * c.I1 / (c.K_major * c.L) ** 2
    Fe = Pex / S * (np.sqrt(j**2 + r0_squared * c.Pcr_torsional / Pex) - j)
    inelastic = 10 / 9 * c.fy * (1 - 10 * c.fy / (36 * Fe))
    return S * np.where(Fe >= 2.78 * c.fy, c.fy, np.where(Fe > 0.56 * c.fy, inelastic, Fe))


@design_method(
    "s100_07_ewm_l1000",
    citation=f"AISI S100-07 Main Specification, as in {RP10_5}, Eqs. 13-18",
    scope="Plain angles with equal legs",
    no_rule={
        "the moment P·L/1000 is for plain angles with equal legs": lambda c: (
            ~c.is_section("plain_angle") | unequal_legs(c)
        ),
        "a braced column has no bow of L/1000": lambda c: c.is_section("plain_angle") & c.braced,
        **_OTHER_HOLES,
    },
    outside={**aisi_limits.EWM_2007, **THIN_LIGAMENT},
)
def s100_07_ewm_l1000(c: ColumnArrays) -> Strengths:
    """The effective width method with the moment of an initial bow: 1/Pn = 1/(Ae·Fn) + L/(1000·Mn)."""
    axial = s100_07_ewm(c)
    bow = c.L / (1000 * angle_moment(c))
    return {state: 1 / (1 / axial[state] + bow) for state in ("global", "local")}


@design_method(
    "s100_16_dsm",
    citation="AISI S100-16 Chapter E and Appendix 2; limits of Table B4.1-1 from secondary sources",
    scope="Cold-formed columns, with or without holes",
    no_rule=LONG_HOLE,
    outside={**aisi_limits.DSM_2016, **THIN_LIGAMENT},
    remarks=_bow("H1.2"),
)
def s100_16_dsm(c: ColumnArrays) -> Strengths:
    """The 2016 DSM with holes: Pne_h = G(Py, Pcre_h), min(L(Pne_h, Pcrl_h), Pyn), DH(Py, Pcrd_h)."""
    Pne = G(c.Py, c.Pcre_h)
    return {
        "global": Pne,
        "local": np.minimum(L(Pne, c.Pcrl_h), c.Pyn),
        "distortional": DH(c.Py, c.Pcrd_h, c.Py, c.Pyn),
    }


@design_method(
    "s100_24_dsm",
    citation="AISI S100-24 Chapter E. Known from secondary sources, and not checked against the standard",
    scope="Cold-formed columns without holes",
    no_rule={"the 2024 rules for holes are not implemented": lambda c: c.perforated},
    outside={
        **aisi_limits.DSM_2016,
        "λl is above 5": lambda c: slenderness(G(c.Py, c.Pcre), c.Pcrl) > 5,
        "λd is above 5": lambda c: slenderness(c.Py, c.Pcrd) > 5,
    },
    remarks=_bow("H1.2"),
)
def s100_24_dsm(c: ColumnArrays) -> Strengths:
    """The 2024 DSM: Pne, 1.2(1 + 0.10λl²)/(1 + 0.55λl²)·Pne ≤ Pne, 1.2(1 + 0.05λd²)/(1 + 0.67λd²)·Py ≤ Py."""
    Pne = G(c.Py, c.Pcre)
    λl = slenderness(Pne, c.Pcrl)
    λd = slenderness(c.Py, c.Pcrd)
    return {
        "global": Pne,
        "local": np.minimum(1, 1.2 * (1 + 0.10 * λl**2) / (1 + 0.55 * λl**2)) * Pne,
        "distortional": np.minimum(1, 1.2 * (1 + 0.05 * λd**2) / (1 + 0.67 * λd**2)) * c.Py,
    }
