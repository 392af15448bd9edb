"""The elastic loads of one column: the same numbers as its row of the table `buckling`, in N."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from dsmcore._threads import single_threaded
from dsmcore.buckling.combine import Columns, combine, per_column
from dsmcore.buckling.records import Member, NetRecord
from dsmcore.buckling.solver import SectionSolver
from dsmcore.sections.column import Column
from dsmcore.sections.section import SectionError


@dataclass(frozen=True, kw_only=True)
class ElasticLoads:
    """A column's section properties and elastic loads, as `elastic_loads` returns them.

    Loads are in N, and the rest in powers of mm. None is a load that the column does not have. The global loads of a
    braced column are infinite, so that `global_curve` gives the squash load.

    Attributes:
        A: Gross area.
        Anet: Area through the holes.
        I1: Major principal second moment of the gross section.
        I2: Minor principal second moment.
        J: St Venant's torsion constant.
        Cw: Warping constant.
        Py: Squash load, A·fy.
        Pyn: Squash load of the net section, Anet·fy.
        Pcrl: Local buckling load without holes.
        Pcrd: Distortional buckling load without holes.
        Pcre: Global buckling load without holes.
        Pcrl_h: Local load with holes.
        Pcrd_h: Distortional load with holes.
        Pcre_h: Global load with holes.
        Pcrl_net: Local load of the section through the holes.
        Pcrd_signature: Distortional load in one simply supported half-wave.
        Pcrd_member: Distortional load for the column's own length and ends.
        Pcrd_raised: The signature load, times 1 + 0.5·(Lcrd/L)² where both ends restrain warping.
        Pcr_flexural_minor: Load for minor-axis flexure alone.
        Pcr_torsional: Load for twist alone.
        Lcrl: Local half-wavelength.
        Lcrd: Distortional half-wavelength.
        global_mode: "flexural", "torsional", "flexural_torsional" or "braced".
        local_rule: Where on the curve the local load was read, such as "minimum".
        distortional_rule: The same for the distortional load.
        flags: Any doubts about the loads.
    """

    A: float
    Anet: float
    I1: float
    I2: float
    J: float
    Cw: float
    Py: float
    Pyn: float
    Pcrl: float
    Pcrd: float | None
    Pcre: float
    Pcrl_h: float
    Pcrd_h: float | None
    Pcre_h: float
    Pcrl_net: float | None
    Pcrd_signature: float | None
    Pcrd_member: float | None
    Pcrd_raised: float | None
    Pcr_flexural_minor: float
    Pcr_torsional: float
    Lcrl: float
    Lcrd: float | None
    global_mode: str
    local_rule: str
    distortional_rule: str
    flags: tuple[str, ...]


@single_threaded
def elastic_loads(column: Column, *, distortional_load: str = "member") -> ElasticLoads:
    """Compute a column's local, distortional and global elastic buckling loads, with and without its holes.

    Args:
        column: The column, in mm and MPa.
        distortional_load: Which load is `Pcrd`. "member", the default, allows for the column's length and ends.
            "signature" is the load in one simply supported half-wave.

    Returns:
        The loads in N, with the section's properties. Read its `flags` for any doubts about them.

    Raises:
        SectionError: If the column cannot be solved.
        ValueError: If `distortional_load` is neither of the two.

    References:
        AISI S100-16, Appendix 2 and its commentary.

    Example:
        >>> import dsmcore
        >>> stud = dsmcore.Shape(section="lipped_c", H=150, B=60, D=15, t=1.5, R=3)
        >>> loads = dsmcore.elastic_loads(dsmcore.Column(shape=stud, L=2400, ends="pinned", fy=350))
        >>> [round(P / 1000) for P in (loads.Pcrl, loads.Pcrd, loads.Pcre)]  # kN
        [46, 85, 56]
    """
    solver = SectionSolver(column.shape, column.nu)
    member = Member.of(column)
    holes = column.holes
    net, holed_share = NetRecord(), 0.0
    if holes is not None:
        count = holes.count(column.L)
        net = solver.net(holes if count > 1 else replace(holes, spacing=None))
        holed_share = count * holes.length / column.L
    columns = Columns(
        L=np.array([member.L]),
        K=np.array(column.K, dtype=np.float64)[:, None],
        fixed=np.array([member.support == "fixed"]),
        fy=np.full(1, column.fy, dtype=np.float64),
        E=np.full(1, column.E, dtype=np.float64),
        nu=np.full(1, column.nu, dtype=np.float64),
        holed_share=np.array([holed_share]),
        braced=np.array([column.braced], dtype=np.bool_),
    )
    first = np.zeros(1, np.intp)
    records = per_column([solver.gross], first), per_column([solver.member(member)], first), per_column([net], first)
    values = {name: array.item() for name, array in combine(columns, *records, distortional_load).items()}
    del values["Pcrl_limit"]
    values["flags"] = tuple(values["flags"].split("; ")[:-1])
    for flag in values["flags"]:
        if "_unsolved" in flag:
            raise SectionError(flag.replace("_unsolved", " not solved"))
    values.update({name: None for name, value in values.items() if isinstance(value, float) and math.isnan(value)})
    return ElasticLoads(**values)
