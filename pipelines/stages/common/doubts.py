"""Carries the flags of doubtful elastic loads to the strengths that depend on those loads."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from dsmcore.calibration.grouped import Indices
from dsmcore.methods.arrays import Array, ColumnArrays, multiplied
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
    """The columns that have a doubtful elastic load, and the notes that their strengths may need.

    `rows` are their rows of `buckling`, and so of `c`. `lowered` holds those columns with each doubtful load lowered.
    """

    def __init__(self, buckling: pd.DataFrame, c: ColumnArrays) -> None:
        # Rows share a few distinct texts of flags, so each text is looked at once. A row without flags has the code −1.
        text_of_row, texts = pd.factorize(buckling["flags"] if "flags" in buckling else pd.Series([None] * len(c)))
        doubts = [[flag for flag in text.split("; ") if flag.startswith(_ANY)] for text in texts]
        texts_in_doubt = [code for code, flags in enumerate(doubts) if flags]
        self.rows = np.flatnonzero(np.isin(text_of_row, texts_in_doubt))
        self._notes = [f"it depends on a doubtful elastic load ({', '.join(flags)})" for flags in doubts]
        self._note_codes = text_of_row[self.rows]
        shares: dict[str, Array] = {}
        for load, starts in _DOUBTED.items():
            share = np.array([LOWERED if any(flag.startswith(starts) for flag in flags) else 1 for flags in doubts])
            shares[load] = share[self._note_codes]
        self.lowered = multiplied(c[self.rows], shares)

    def noted(self, prediction: Prediction, method: Method) -> Prediction:
        """The prediction of every column, with a further note where it is in doubt. `method` is given `rows` alone."""
        if not self.rows.size:
            return prediction
        Pn = prediction.Pn[self.rows]
        try:
            depends = ~np.isnan(Pn) & ~np.isclose(method.predict(self.lowered).Pn, Pn, rtol=1e-9, atol=0)
        except MethodError:  # a user's formula that breaks down at the lower loads depends on them
            depends = ~np.isnan(Pn)
        return _with_notes(prediction, self.rows[depends], self._note_codes[depends], self._notes)


def _with_notes(prediction: Prediction, rows: Indices, added: Indices, texts: list[str]) -> Prediction:
    """The prediction with `texts[added[k]]` after the note of row `rows[k]`."""
    # Each pair of an earlier note and an added one becomes one number, so that each distinct pair is joined once.
    pairs, pair_of_row = np.unique(prediction._note_codes[rows] * len(texts) + added, return_inverse=True)
    joined = []
    for pair in pairs:
        earlier, further = divmod(int(pair), len(texts))
        joined.append(texts[further] if earlier < 0 else f"{prediction._notes[earlier]}; {texts[further]}")
    codes = prediction._note_codes.copy()
    codes[rows] = len(prediction._notes) + pair_of_row
    return replace(prediction, _note_codes=codes, _notes=(*prediction._notes, *joined))
