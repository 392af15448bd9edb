"""The marks beside a φ: where it stands to its target, and what else a reader must know of it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from pipelines.lake.rows import Record
from pipelines.schema.verdicts import LIKELY_MEANS, STANDINGS
from pipelines.stages.verdicts.judging import FORMULA_OVER_OBSERVED, LEAST_CORRELATION

SMALL_SAMPLE = 30
"""A φ from fewer columns than this is marked."""


class Standing(NamedTuple):
    """How a φ stands to its target: the symbol, its name, and what it means."""

    symbol: str
    words: str
    meaning: str


STANDING_MARKS = {
    code: Standing(symbol, words, meaning)
    for words, (code, symbol, meaning) in zip(
        STANDINGS.values(),
        [
            ("meets", "▲", "the whole interval reaches the target"),
            ("probably_meets", "△", "φ does, but not its whole interval"),
            ("in_doubt", "◇", "estimates of φ disagree, or the rule was fitted to these data"),
            ("probably_short", "▽", "φ does, but not its whole interval"),
            ("short", "▼", "the whole interval is below the target"),
        ],
        strict=True,
    )
}
_CODES = dict(zip(STANDINGS, STANDING_MARKS, strict=True))

FOOTNOTE_MARKS = {
    "†": f"Fewer than {SMALL_SAMPLE} columns.",
    "‡": "Fewer than five programmes or cross-sections: the interval borrows the scatter between them.",
    "‖": "Vp is below the floor of its basis (0.065 in AISI S100), and φ uses the floor.",
    "¶": f"The correlation of failure load and prediction is below the {LEAST_CORRELATION} that Chapter K asks for.",
}
FOOTNOTES = " ".join(f"{mark} {text}" for mark, text in FOOTNOTE_MARKS.items()) + " Fewer than three columns give no φ."


def standing_of(verdict: Record) -> str:
    """The key of `STANDING_MARKS` for a row of `verdicts` or `summary`."""
    return _CODES[verdict["verdict"], verdict["leans"]]


def standings(cells: pd.DataFrame) -> pd.Categorical:
    """The key of `STANDING_MARKS` for each row of `phi`, or null where it has no φ.

    This is `stages.verdicts.judging.judge` for a whole table at once, and a test holds the two together.
    """

    def column(name: str) -> np.ndarray:
        return cells[name].to_numpy(float, na_value=np.nan) if name in cells else np.full(len(cells), np.nan)

    phi, low, high, target = map(column, ("phi", "phi_low", "phi_high", "target_phi"))
    Pm, observed, corrected = map(column, ("Pm", "phi_empirical", "phi_with_model_error"))
    with np.errstate(all="ignore"):
        below, above = (np.hypot(end / phi - 1, column("model_error_margin")) for end in (low, high))
    low = np.fmin(low, corrected * (1 - below))
    high = np.fmax(high, corrected * (1 + above))

    def across(other: np.ndarray) -> np.ndarray:
        return ~np.isnan(other) & ((other >= target) != (phi >= target))

    least, most = FORMULA_OVER_OBSERVED
    unlike_observed = (phi < least * observed) | (phi > most * observed)
    wrong_unit = (Pm <= LIKELY_MEANS[0]) | (Pm >= LIKELY_MEANS[1])
    tests = {
        "in_doubt": wrong_unit | across(corrected) | (across(observed) & unlike_observed),
        "meets": low >= target,
        "short": high < target,
        "probably_meets": phi >= target,
        "probably_short": phi < target,
    }
    order = list(STANDING_MARKS)
    codes = np.select(list(tests.values()), [order.index(name) for name in tests], -1)
    return pd.Categorical.from_codes(np.where(np.isnan(phi), -1, codes), order)


def footnote_marks(cells: pd.DataFrame, least_Vp: dict[str, float]) -> pd.Categorical:
    """The footnote marks of each row of `phi`, as one text. `least_Vp` is the floor of each basis."""
    floor = cells["basis"].map(least_Vp).to_numpy(float)
    has_phi = cells["phi"].notna().to_numpy()
    holds = [
        cells["n"] < SMALL_SAMPLE,
        cells.get("interval") == "rows",
        has_phi & (cells["Vp"] < floor),
        has_phi & (cells.get("correlation", np.nan) < LEAST_CORRELATION),
    ]
    # Each mark is one bit of a row's code, and `texts` has the marks of every possible code.
    codes = sum(np.asarray(mask, dtype=int) << bit for bit, mask in enumerate(holds))
    texts = [
        "".join(mark for bit, mark in enumerate(FOOTNOTE_MARKS) if code >> bit & 1) for code in range(2 ** len(holds))
    ]
    return pd.Categorical.from_codes(codes, texts)
