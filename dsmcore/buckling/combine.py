"""From solved records to the elastic loads of columns, on whole arrays. N, mm and MPa; NaN is absent."""

from __future__ import annotations

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsmcore.buckling.classical import Beam, averaged, global_loads

DISTORTIONAL_LOADS = ("member", "signature")


class Columns(NamedTuple):
    """One value per column. `holed_share` is the share of L that holes take: 0 without holes, NaN if unknown."""

    L: NDArray[np.float64]
    K: NDArray[np.float64]  # [(major, minor, twist), column]
    fixed: NDArray[np.bool_]  # both ends restrain warping
    fy: NDArray[np.float64]
    E: NDArray[np.float64]
    nu: NDArray[np.float64]
    holed_share: NDArray[np.float64]


def per_column(records: Sequence[Any], which: NDArray[np.intp]) -> SimpleNamespace:
    """Each field of the records as an array, holding the value of record `which[i]` for column i."""
    return SimpleNamespace(
        **{
            name: np.array(values, dtype=object if isinstance(values[0], str) else np.float64)[which]
            for name, values in zip(records[0]._fields, zip(*records, strict=True), strict=True)
        }
    )


def flagged(flag: str, where: NDArray[np.bool_]) -> NDArray[Any]:
    """The flag's text for these columns, and no text for the others."""
    return np.array(["", f"{flag}; "], dtype=object)[where.astype(np.intp)]


def combine(
    c: Columns, gross: SimpleNamespace, member: SimpleNamespace, net: SimpleNamespace, distortional_load: str
) -> dict[str, NDArray[Any]]:
    """The fields of `ElasticLoads` as arrays, with the flags of a column as one text. Holes never raise a load."""
    if distortional_load not in DISTORTIONAL_LOADS:
        raise ValueError(f"distortional_load is {distortional_load!r}, and must be member or signature")
    whole, holed = (Beam(*(getattr(record, name) for name in Beam._fields)) for record in (gross, net))
    overall = global_loads(whole, c.E, c.nu, c.K * c.L)
    overall_h = global_loads(averaged(whole, holed, net.I12, c.holed_share), c.E, c.nu, c.K * c.L)
    Pcrl, signature = member.local * c.E * gross.A, gross.distortional * c.E * gross.A
    Pcrd = signature * member.factor if distortional_load == "member" else signature
    plain, Pcrl_net = c.holed_share == 0, net.local * c.E * net.A
    Anet = np.where(plain, gross.A, net.A)
    unknown = flagged("hole_size_unknown", np.isnan(c.holed_share))
    swapped = flagged("major_axis_along_web", (gross.wide == 1) & (c.K[0] != c.K[1]))
    return {
        "A": gross.A,
        "Anet": Anet,
        "I1": gross.I1,
        "I2": gross.I2,
        "J": gross.J,
        "Cw": gross.Cw,
        "Py": gross.A * c.fy,
        "Pyn": Anet * c.fy,
        "Pcrl": Pcrl,
        "Pcrd": Pcrd,
        "Pcre": overall.lowest,
        "Pcrl_h": np.where(plain, Pcrl, np.minimum(Pcrl, Pcrl_net)),
        "Pcrd_h": np.where(plain, Pcrd, Pcrd * np.minimum(net.distortional / gross.distortional, 1.0)),
        "Pcre_h": np.where(plain, overall.lowest, np.minimum(overall.lowest, overall_h.lowest)),
        "Pcrl_net": Pcrl_net,
        "Pcrd_signature": signature,
        "Pcrd_member": signature * member.factor,
        "Pcrd_raised": np.where(c.fixed, signature * (1 + 0.5 * np.square(gross.Lcrd / c.L)), signature),
        "Pcr_flexural_minor": overall.flexural_minor,
        "Pcr_torsional": overall.torsional,
        "Lcrl": member.Lcrl,
        "Lcrd": gross.Lcrd,
        "global_mode": np.where(np.isnan(overall.lowest), None, overall.mode.astype(object)),  # type: ignore[call-overload]
        "local_rule": gross.local_rule,
        "distortional_rule": gross.distortional_rule,
        "flags": gross.flags + member.flags + net.flags + unknown + swapped,
    }
