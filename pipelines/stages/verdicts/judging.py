"""The verdict on one cell of `phi`."""

from math import hypot
from typing import NamedTuple

from pipelines.lake.rows import Record
from pipelines.schema.verdicts import is_likely

MEETS, SHORT, UNKNOWN = "meets", "short", "unknown"
LEAST_CORRELATION = 0.8
# Within these shares of the observed φ, the formula's φ agrees with it.
FORMULA_OVER_OBSERVED = (0.9, 1.05)


def _with_error(cell: Record) -> list[float]:
    """φ and the ends of its interval, with any model error. That scales all three, and its margin widens them."""
    phi = cell["phi_with_model_error"]
    if not phi:
        return [cell[name] for name in ("phi", "phi_low", "phi_high")]
    below, above = (hypot(cell[end] / cell["phi"] - 1, cell["model_error_margin"]) for end in ("phi_low", "phi_high"))
    return [phi, phi * max(1 - below, 0), phi * (1 + above)]


def is_gainsaid(cell: Record) -> bool:
    """Whether the observed ratios differ enough from the formula for a note, and give the other side of the target."""
    phi, observed, target = cell["phi"], cell["phi_empirical"], cell["target_phi"]
    least, most = FORMULA_OVER_OBSERVED
    if observed is None or least * observed <= phi <= most * observed:
        return False
    return (observed >= target) != (phi >= target)


class Judgement(NamedTuple):
    """A verdict with its reason.

    `leans` is the side of the target that every estimate lies on, if there is one. `why` is a clause.
    """

    verdict: str
    leans: str | None
    why: str


def undecided(why: str) -> Judgement:
    return Judgement(UNKNOWN, None, why)


def judge(cell: Record) -> Judgement:
    """Whether a cell's φ surely meets its target, surely falls short of it, or neither."""
    phi = cell["phi"]
    target = cell["target_phi"]
    with_error = cell["phi_with_model_error"]
    if phi is None:
        return undecided("fewer than three columns give no φ")
    if not is_likely(cell["Pm"]):
        return undecided(f"the mean ratio is {cell['Pm']:.3g}, so the unit of its strengths is probably wrong")
    figures = f"φ is {phi:.3f} ({cell['phi_low']:.3f} to {cell['phi_high']:.3f}) on {cell['n']:,} columns"
    above = phi >= target
    _, low, high = _with_error(cell)
    if with_error is not None:
        figures += f", and {with_error:.3f} ({low:.3f} to {high:.3f}) with the model's error"
        if (with_error >= target) != above:
            return undecided(f"{figures}: these lie on both sides of {target:g}")
    if is_gainsaid(cell):
        return undecided(f"{figures}, but {cell['phi_empirical']:.3f} by the observed ratios")
    if min(low, cell["phi_low"]) >= target:
        return Judgement(MEETS, MEETS, f"{figures}: surely {target:g} or more")
    if max(high, cell["phi_high"]) < target:
        return Judgement(SHORT, SHORT, f"{figures}: surely below {target:g}")
    why = f"{figures}: probably {'above' if above else 'below'} {target:g}, but not surely"
    return Judgement(UNKNOWN, MEETS if above else SHORT, why)


def chapter_k_remarks(cell: Record, least_Vp: float) -> list[str]:
    """What must be said beside a cell's φ: that the floor on Vp was used, or that the correlation is too low."""
    if cell.get("phi") is None:
        return []
    remarks = []
    if cell["Vp"] < least_Vp:
        remarks.append(f"Vp is {cell['Vp']:.3f}, so φ uses the floor of {least_Vp:g}.")
    correlation = cell.get("correlation")
    if correlation is not None and correlation < LEAST_CORRELATION:
        # Rounded down, so that it never prints as the limit that it misses.
        remarks.append(
            f"The correlation of failure load and prediction is {min(correlation, 0.799):.3f}, "
            f"below the {LEAST_CORRELATION} that AISI S100 Chapter K asks for."
        )
    return remarks


def is_worse(region: Record, verdict: Record) -> bool:
    """Whether a weak region's φ is below the φ that is quoted for its whole data set."""
    quoted = verdict.get("phi") or verdict.get("phi_beyond")
    return quoted is None or region["phi"] < quoted


def disagree(a: Record, b: Record) -> bool:
    """Whether two cells' φ, with any model error, lie on both sides of the target, and their intervals apart."""
    if any(cell["phi"] is None or is_gainsaid(cell) for cell in (a, b)):
        return False
    (lower_phi, _, lower_top), (upper_phi, upper_bottom, _) = sorted(map(_with_error, (a, b)))
    return lower_phi < a["target_phi"] <= upper_phi and lower_top < upper_bottom
