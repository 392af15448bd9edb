"""From solved records to the elastic loads of columns, on whole arrays. N, mm and MPa; NaN is absent."""

from __future__ import annotations

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsmcore.buckling.beside_hole import buckles_beside_hole
from dsmcore.buckling.classical import Beam, averaged, buckles_below, global_loads

DISTORTIONAL_LOADS = ("member", "signature")


class Columns(NamedTuple):
    """The columns' lengths, ends, steel and holes, as arrays with one value per column.

    `holed_share` is the share of L that holes take: 0 without holes, NaN if unknown.
    """

    L: NDArray[np.float64]
    K: NDArray[np.float64]  # [(major, minor, twist), column]
    fixed: NDArray[np.bool_]  # both ends restrain warping
    fy: NDArray[np.float64]
    E: NDArray[np.float64]
    nu: NDArray[np.float64]
    holed_share: NDArray[np.float64]
    braced: NDArray[np.bool_]


def per_column(records: Sequence[Any], which: NDArray[np.intp]) -> SimpleNamespace:
    """Each field of the records as an array, holding the value of record `which[i]` for column i."""
    fields = dict(zip(records[0]._fields, zip(*records, strict=True), strict=True))
    found = SimpleNamespace()
    lists = fields.pop("narrower", None)
    if lists is not None:
        # Too many numbers to copy to each column: they stay by record, as [record, hole, property].
        padded = np.full((len(lists), max(map(len, lists))), np.nan)
        for row, values in zip(padded, lists, strict=True):
            row[: len(values)] = values
        found.narrower = padded.reshape(len(lists), padded.shape[1] // 8, 8)
        found.record = which
    for name, values in fields.items():
        setattr(found, name, np.array(values, dtype=object if isinstance(values[0], str) else np.float64)[which])
    return found


def flagged(flag: str, where: NDArray[np.bool_]) -> NDArray[Any]:
    """The flag's text for these columns, and no text for the others."""
    return np.array(["", f"{flag}; "], dtype=object)[where.astype(np.intp)]


def combine(
    c: Columns, gross: SimpleNamespace, member: SimpleNamespace, net: SimpleNamespace, distortional_load: str
) -> dict[str, NDArray[Any]]:
    """The fields of `ElasticLoads` as arrays, with the flags of a column as one text. Holes never raise a load.

    There is one more: `Pcrl_limit`, the most that the holes leave of any local load.
    """
    if distortional_load not in DISTORTIONAL_LOADS:
        raise ValueError(f"distortional_load is {distortional_load!r}, and must be member or signature")
    whole, holed = (Beam(*(getattr(record, name) for name in Beam._fields)) for record in (gross, net))
    overall = global_loads(whole, c.E, c.nu, c.K * c.L)
    overall_h = global_loads(averaged(whole, holed, net.I12, c.holed_share), c.E, c.nu, c.K * c.L)
    Pcrl = member.local * c.E * gross.A
    signature = gross.distortional * c.E * gross.A
    Pcrd = signature * member.factor if distortional_load == "member" else signature
    plain = c.holed_share == 0
    Pcrl_net = net.local * c.E * net.A
    Pcrl_limit = np.fmin(net.local, net.local_narrower) * c.E * net.A
    Pcre_h = np.minimum(overall.lowest, overall_h.lowest)
    Pcre_least = _least_with_smaller_holes(Pcre_h, c, whole, net)
    Anet = np.where(plain, gross.A, net.A)
    unknown = flagged("hole_size_unknown", np.isnan(c.holed_share))
    swapped = flagged("major_axis_along_web", (gross.wide == 1) & (c.K[0] != c.K[1]) & ~c.braced)
    narrower = flagged("Pcrl_h_of_smaller_hole", Pcrl_limit < np.minimum(Pcrl, Pcrl_net))
    narrower += flagged("Pcre_h_of_smaller_hole", (Pcre_least < Pcre_h) & ~c.braced)
    mode = np.where(np.isnan(overall.lowest), None, overall.mode.astype(object))  # type: ignore[call-overload]

    def unless_braced(loads: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.where(c.braced, np.inf, loads)

    loads = {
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
        "Pcre": unless_braced(overall.lowest),
        "Pcrl_h": np.where(plain, Pcrl, np.minimum(Pcrl, Pcrl_limit)),
        "Pcrd_h": np.where(plain, Pcrd, Pcrd * np.minimum(net.distortional / gross.distortional, 1.0)),
        "Pcre_h": unless_braced(np.where(plain, overall.lowest, Pcre_least)),
        "Pcrl_net": Pcrl_net,
        "Pcrl_limit": Pcrl_limit,
        "Pcrd_signature": signature,
        "Pcrd_member": signature * member.factor,
        "Pcrd_raised": np.where(c.fixed, signature * (1 + 0.5 * np.square(gross.Lcrd / c.L)), signature),
        "Pcr_flexural_minor": unless_braced(overall.flexural_minor),
        "Pcr_torsional": unless_braced(overall.torsional),
        "Lcrl": member.Lcrl,
        "Lcrd": gross.Lcrd,
        "global_mode": np.where(c.braced, "braced", mode),
        "local_rule": gross.local_rule,
        "distortional_rule": gross.distortional_rule,
        "flags": gross.flags + member.flags + net.flags + narrower + unknown + swapped + flagged("braced", c.braced),
    }
    weak = buckles_beside_hole(loads, net.strut * c.E * net.A, c.holed_share, net.width_factor)
    return loads | {"flags": loads["flags"] + flagged("buckles_beside_hole", weak)}


def _least_with_smaller_holes(
    Pcre_h: NDArray[np.float64], c: Columns, whole: Beam, net: SimpleNamespace
) -> NDArray[np.float64]:
    """The least global load of each column, with its own holes or with any smaller ones in their place.

    A larger hole can raise the averaged section's load, by bringing its centroid and its shear centre together.

    So each narrower hole is tried, and then the shortest, which leaves all but Cw as they are without holes.
    """
    least, Cw = Pcre_h.copy(), net.Cw.copy()

    def lower_to(rows: NDArray[np.intp], beam: Beam) -> None:
        lower = buckles_below(least[rows] * (1 - 1e-9), beam, c.E[rows], c.nu[rows], c.K[:, rows] * c.L[rows])
        rows, beam = rows[lower], Beam(*(value[lower] for value in beam))
        least[rows] = global_loads(beam, c.E[rows], c.nu[rows], c.K[:, rows] * c.L[rows]).lowest

    for holes in np.swapaxes(net.narrower, 0, 1):
        # `holes` is [record, property], and NaN for a record that has fewer narrower holes than this.
        rows = np.flatnonzero(np.isfinite(holes[:, 0])[net.record])
        *values, I12 = holes[net.record[rows]].T
        holed = Beam(*values)
        gross = Beam(*(value[rows] for value in whole))
        lower_to(rows, averaged(gross, holed, I12, c.holed_share[rows]))
        Cw[rows] = np.minimum(Cw[rows], holed.Cw)
    lower_to(np.arange(len(least)), whole._replace(Cw=Cw))
    return least
