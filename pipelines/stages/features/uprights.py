"""What `mh16_1` needs of a rack upright: its stub column factor Q, and its loads with the holes as thinner strips."""

from __future__ import annotations

import contextlib

import numpy as np
import pandas as pd

from dsmcore.buckling.classical import Beam, averaged, global_loads
from dsmcore.methods.arrays import Array, ColumnArrays, Mask
from pipelines.columns import HOLE_COLUMNS, SHAPE_COLUMNS, holes_of, shape_of
from pipelines.stages.common.tables import distinct_rows, numbers, words

SERIES, STUB = "series", "stub"
_HOLE = [name for name in HOLE_COLUMNS.values() if name != "hole_spacing_mm"]
_STEEL = ["fy_MPa", "E_MPa", "nu", "ramberg_osgood_n"]


def with_upright_quantities(c: ColumnArrays, rows: pd.DataFrame) -> ColumnArrays:
    """The columns, with Q and with the loads of the section whose holed strips are thinned.

    Only the columns that have a Q are analysed. A load that came with the data falls in the proportion of ours.
    """
    pitch = np.where(c.perforated, numbers(rows, "hole_spacing_mm", c.L), 0.0)
    given = numbers(rows, "stub_factor")
    stub_load = _stub_loads(c, rows, pitch)
    shares = np.where(c.perforated, np.nan, np.ones((3, 1)))
    wanted = (np.isfinite(given) | np.isfinite(stub_load)) & c.has_geometry & (c.hole_width > 0)
    if wanted.any():
        shares[:, wanted] = _load_shares(c[wanted], rows[wanted].assign(pitch=pitch[wanted], nu=c.nu[wanted]))
    Py, Pcrd, Pcre = shares * [c.Py, c.Pcrd, c.Pcre]
    derived = np.isnan(given) & np.isfinite(stub_load)
    Q = np.where(derived, np.minimum(stub_load / Py, 1.0), given)
    return c.replace(stub_factor=Q, Q_from_stub=derived, Py_strips=Py, Pcrd_strips=Pcrd, Pcre_strips=Pcre)


def _stub_loads(c: ColumnArrays, rows: pd.DataFrame, pitch: Array) -> Array:
    """For each longer rack, the mean failure load of its data set's stubs of the same section, steel and holes.

    A stub with a lone hole serves for every pitch that would leave it with one. A stub itself gets no load.
    """
    loads = np.full(len(c), np.nan)
    racks = c.is_section("rack") & c.has_geometry & np.isfinite(c.hole_width)
    is_stub: Mask = words(rows, SERIES) == STUB
    if not (racks & is_stub).any():
        return loads
    alike = [name for name in ("dataset", *SHAPE_COLUMNS.values(), *_STEEL, *_HOLE) if name in rows]
    facts = {"L": c.L, "pitch": pitch, "lone": c.hole_count <= 1, "P_u": 1000 * numbers(rows, "P_u_kN")}
    table = pd.DataFrame(facts | {"row": np.arange(len(c)), "stub": is_stub, "concentric": c.eccentricity == 0})[racks]
    table["kind"] = distinct_rows(rows.loc[racks, alike])[0]
    stubs = table[table["stub"] & table["concentric"] & table["P_u"].notna()]
    pairs = table[~table["stub"]].merge(stubs, on="kind", suffixes=("", "_stub"))
    same_pitch = np.isclose(pairs["pitch"], pairs["pitch_stub"])
    leaves_one_hole = pairs["lone_stub"] & (2 * pairs["pitch"] > pairs["L_stub"])
    same = same_pitch | leaves_one_hole
    found = pairs[same & (pairs["L"] > pairs["L_stub"])].groupby("row")["P_u_stub"].mean()
    loads[found.index] = found
    return loads


def _load_shares(c: ColumnArrays, rows: pd.DataFrame) -> Array:
    """The squash, distortional and global loads with the strips, over those without holes. NaN if unsolved."""
    from dsmcore.buckling.perforation_strips import perforation_strips  # loads the solver

    # A pattern is a section with its holes and their pitch. Columns of many lengths share one.
    described_by = [name for name in (*SHAPE_COLUMNS.values(), "nu", *_HOLE, "pitch") if name in rows]
    pattern_of_row, distinct = distinct_rows(rows[described_by])
    patterns = distinct.to_dict("records")
    shapes = [shape_of(pattern) for pattern in patterns]

    # A row of these two holds the fields of a `Beam`, and then its product of inertia I12.
    gross, strips = np.full((2, len(patterns), len(Beam._fields) + 1), np.nan)
    distortional_share = np.full(len(patterns), np.nan)
    # A section's patterns come together, so that its solution without holes is still cached.
    for k in sorted(range(len(patterns)), key=lambda k: repr(shapes[k])):
        pattern = patterns[k]
        holes = holes_of(pattern)
        with contextlib.suppress(ValueError, ArithmeticError):
            found = perforation_strips(shapes[k], pattern["nu"], holes, pattern["pitch"])
            gross[k] = found.gross
            strips[k] = found.thinned
            distortional_share[k] = found.distortional

    whole = Beam(*gross[pattern_of_row, :-1].T)
    thinned = Beam(*strips[pattern_of_row, :-1].T)
    I12 = strips[pattern_of_row, -1]
    thinned_throughout = averaged(whole, thinned, I12, np.ones(len(c)))
    lengths = c.L * np.where(c.braced, 1.0, [c.K_major, c.K_minor, c.K_twist])
    Pcre_whole = global_loads(whole, c.E, c.nu, lengths).lowest
    Pcre_thinned = global_loads(thinned_throughout, c.E, c.nu, lengths).lowest
    return np.array([thinned.A / whole.A, distortional_share[pattern_of_row], Pcre_thinned / Pcre_whole])
