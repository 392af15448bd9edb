"""The form that the check of a printed figure takes."""

import numpy as np
from numpy.typing import ArrayLike

Check = tuple[str, str, float, float, float, str | None]  # reference, quantity, published, computed, tolerance, note

KIP = 4.4482216152605  # kN


def each(
    reference: str,
    names: ArrayLike,
    figure: str,
    published: ArrayLike,
    computed: ArrayLike,
    *,
    share: float = 0.0,
    plus: ArrayLike = 0.0,
    note: ArrayLike | None = None,
) -> list[Check]:
    """A check for each row that has a printed figure, to a tolerance of `share` of that figure `plus` an amount."""
    theirs = np.asarray(published, dtype=float)
    ours = np.asarray(computed, dtype=float)
    limits = share * np.abs(theirs) + np.asarray(plus, dtype=float)
    notes = np.full(len(theirs), note, dtype=object)
    rows = zip(np.asarray(names), theirs, ours, limits, notes, strict=True)
    return [
        (reference, f"{name}: {figure}", their_value, our_value, limit, row_note)
        for name, their_value, our_value, limit, row_note in rows
        if not np.isnan(their_value)
    ]
