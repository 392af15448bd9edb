"""Carries the flags of doubtful elastic loads to the strengths that depend on those loads."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from dsmcore.methods.arrays import Array, ColumnArrays, scaled
from dsmcore.methods.method import Method, MethodError, Prediction

# A strength depends on a load if it changes when that load is lowered to this share.
LOWERED = 0.8

# How the flags begin that cast doubt on each load.
_DISTORTIONAL = ("distortional_", "shorter_than_Lcrd", "stiffener_mode")
_DOUBTED: dict[str, tuple[str, ...]] = {
    "Pcrl": ("local_", "stiffener_mode"),
    "Pcrl_h": ("local_", "stiffener_mode", "rows_of_slots"),
    "Pcrd": _DISTORTIONAL,
    "Pcrd_raised": _DISTORTIONAL,
    "Pcrd_h": (
        *_DISTORTIONAL,
        "hole_over_half_Lcrd",
        "pattern_above_lone_hole",
        "rows_of_slots",
        "buckles_beside_hole",
    ),
    "Pcre": ("major_axis_along_web",),
    "Pcre_h": ("major_axis_along_web", "buckles_beside_hole"),
}
_ANY = sum(_DOUBTED.values(), ())


class Doubts:
    """`rows` are the rows of `buckling`, and so of `c`, that have a doubtful load.

    `lowered` holds those columns with each doubtful load lowered.
    """

    def __init__(self, buckling: pd.DataFrame, c: ColumnArrays) -> None:
        codes, texts = pd.factorize(buckling["flags"] if "flags" in buckling else pd.Series([None] * len(c)))
        doubts = [[flag for flag in text.split("; ") if flag.startswith(_ANY)] for text in texts]
        self.rows = np.flatnonzero(np.array([*map(bool, doubts), False])[codes])
        self._codes = codes[self.rows]
        self._notes = [f"it depends on a doubtful elastic load ({', '.join(flags)})" for flags in doubts]
        shares: dict[str, Array] = {}
        for load, starts in _DOUBTED.items():
            share = np.array([LOWERED if any(flag.startswith(starts) for flag in flags) else 1 for flags in doubts])
            shares[load] = share[self._codes]
        self.lowered = scaled(c[self.rows], shares)

    def noted(self, prediction: Prediction, method: Method) -> Prediction:
        """The prediction of every column, with a further note where it is in doubt. `method` is given `rows` alone."""
        if not self.rows.size:
            return prediction
        Pn = prediction.Pn[self.rows]
        try:
            depends = ~np.isnan(Pn) & ~np.isclose(method.predict(self.lowered).Pn, Pn, rtol=1e-9, atol=0)
        except MethodError:  # a user's formula that breaks down at the lower loads depends on them
            depends = ~np.isnan(Pn)
        rows = self.rows[depends]
        codes = prediction._note_codes.copy()
        notes = prediction._notes
        count = len(self._notes)
        pairs, which = np.unique(codes[rows] * count + self._codes[depends], return_inverse=True)
        joined = [
            self._notes[doubt] if before < 0 else f"{notes[before]}; {self._notes[doubt]}"
            for before, doubt in zip(*np.divmod(pairs, count), strict=True)
        ]
        codes[rows] = len(notes) + which
        return replace(prediction, _note_codes=codes, _notes=(*notes, *joined))
