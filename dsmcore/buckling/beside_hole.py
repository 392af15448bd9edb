"""A quick sign that a member with holes buckles well below the standard's loads.

Those loads take the section through a hole to keep its shape. Beside a long hole its pieces bend by themselves, like
the chords of a battened column. As in Engesser's formula, their flexibility is added to the member's.
The factors below were chosen against the shell model: see docs/theory/shell-model.md.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def buckles_beside_hole(
    loads: dict[str, NDArray[Any]], strut_load: Floats, holed_share: Floats, width_factor: Floats
) -> NDArray[np.bool_]:
    """Whether each column may buckle beside a hole at well below the standard's loads.

    Args:
        loads: The standard's elastic loads, and the squash load Py.
        strut_load: The load on the net section at which a piece beside a hole buckles as a pinned column.
        holed_share: The share of the length that holes take.
        width_factor: The share of a flat's width that holes take.
    """

    def with_pieces(member_load: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return 1 / (1 / member_load + holed_share / strut_load)

    Pcre_h = loads["Pcre_h"]
    least = np.fmin(np.fmin(loads["Pcrl_h"], loads["Pcrd_h"]), Pcre_h)
    # A hole as long as Lcrd has no Pcrd_h, but the member can still distort.
    distortional = np.fmin(loads["Pcrd_h"], loads["Pcrd"])
    # Beside a narrow hole the wall holds the pieces' ends, so the estimate is too low there.
    is_below_all = with_pieces(np.fmin(distortional, Pcre_h)) < (0.6 + 0.4 * width_factor) * least
    # Walls carry more than their local load, so a low global load can govern even if it is not the least.
    is_global_low = with_pieces(Pcre_h) < 0.6 * width_factor * np.fmin(Pcre_h, loads["Py"])
    return is_below_all | (is_global_low & np.isfinite(Pcre_h))
