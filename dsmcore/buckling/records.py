"""What is solved once and then shared between columns: a section, a member of it, a layout of holes in it.

Records hold plain numbers and words, so that they can be stored. Stresses are in units of E, and NaN is absent.
Every flag ends with "; ", so that the flags of several records join by addition.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import nan
from typing import NamedTuple

from dsmcore.sections.column import ENDS, Column


class Member(NamedTuple):
    """All that a column's length and ends mean to its cross-section."""

    L: float
    support: str
    twist_length: float

    @staticmethod
    def of(column: Column) -> Member:
        return Member(float(column.L), ENDS[column.ends].distortional, float(column.K[2] * column.L))


class GrossRecord(NamedTuple):
    """The properties and the distortional stress of a section without holes.

    `wide` is true where the major axis lies along the web, and not across it as usual.
    """

    A: float = nan
    I1: float = nan
    I2: float = nan
    J: float = nan
    Cw: float = nan
    x0: float = nan
    y0: float = nan
    distortional: float = nan
    Lcrd: float = nan
    wide: bool = False
    local_rule: str = "unsolved"
    distortional_rule: str = "unsolved"
    flags: str = ""


class MemberRecord(NamedTuple):
    """The results that depend on a member's length and ends.

    The local stress is here since a plain angle's depends on its length. `factor` is the member's distortional load
    over the signature load.
    """

    local: float = nan
    Lcrl: float = nan
    factor: float = nan
    flags: str = ""


class NetRecord(NamedTuple):
    """The properties and stresses of a section with one layout of holes.

    Properties are those of the section through a hole, in the gross section's principal axes: I12 = ∫x·y dA.

    `narrower` holds the same eight properties for each of some narrower holes in the same place, one after another.
    `local_narrower` is the least local load of those holes over E·A, for a hole in a stiffened wall.
    `strut` is the stress at which a piece beside the hole buckles as a column of the hole's length.
    `width_factor` is the greatest share of a flat's width that holes take.
    """

    A: float = nan
    I1: float = nan
    I2: float = nan
    J: float = nan
    Cw: float = nan
    x0: float = nan
    y0: float = nan
    I12: float = nan
    local: float = nan
    distortional: float = nan
    local_narrower: float = nan
    strut: float = nan
    width_factor: float = nan
    narrower: Sequence[float] = ()
    flags: str = ""
