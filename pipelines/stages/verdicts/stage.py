"""The table `verdicts`, drawn from the tables before it."""

import pandas as pd

from pipelines.lake.rows import Record, records
from pipelines.schema.comparisons import EQUAL_RELIABILITY
from pipelines.schema.verdicts import VERDICTS, is_likely
from pipelines.settings import Settings
from pipelines.stages.phi import figures, frames
from pipelines.stages.phi.bases import bases_of
from pipelines.stages.phi.populations import SECTION_GROUPS
from pipelines.stages.phi.samples import is_cv_of_built_in
from pipelines.stages.verdicts.cells import REFITS, MethodCells, by_key, cells_by_method
from pipelines.stages.verdicts.judging import SHORT, chapter_k_remarks, disagree, is_worse

_FLATTERING = 0.95
_OTHER_KIND = {"test": "fe", "fe": "test"}


def verdicts(
    phi: pd.DataFrame,
    ranking: pd.DataFrame,
    regions: pd.DataFrame,
    datasets: pd.DataFrame,
    methods: pd.DataFrame,
    settings: Settings,
) -> pd.DataFrame:
    """A row for each data set, method and basis that has ratios. Pools have none."""
    bases, code_rule = bases_of(settings), settings.code_rule
    wanted = (
        (phi["mode"] == "all")
        & phi["section"].isin(SECTION_GROUPS)
        & phi["population"].isin(["all", "in_scope", "out_of_scope"])
    )
    every = list(cells_by_method(phi[wanted], datasets, methods))
    ranks = by_key(ranking[(ranking["population"] == "all") & ranking["section"].isin(SECTION_GROUPS)])
    weak = by_key(regions)
    without_angles = {cells.dataset for cells in every if cells.section == "all_but_angles"}
    rows, fixed, rivals = [], [], []
    for cells in every:
        key = cells.dataset, cells.method, cells.basis
        section = "all_but_angles" if cells.dataset in without_angles else "all"
        rank = next((rank for rank in ranks.get(key, []) if rank["section"] == section and rank["Vp_rank"]), None)
        row = dict.fromkeys(VERDICTS.columns) | _verdict_row(cells, bases[cells.basis].least_Vp)
        _add_regions(row, weak.get(key, []))
        if rank and is_likely(rank["Pm"]):
            _add_rank(row, rank, code_rule)
        rows.append(row)
        if cells.origin not in REFITS or is_cv_of_built_in(cells.dataset, cells.method):
            fixed.append(row)
            # Supplied ratios are no rule that anyone could apply, and are often the code's own rule again.
            if cells.origin != "ratio" or cells.method == code_rule:
                rivals.append(row)
    _mark_strongest(rivals, code_rule)
    _mark_disagreements(fixed, {row["dataset"]: row["kind"] for row in records(datasets)})
    return frames.as_table(VERDICTS, [pd.DataFrame(rows)])


def _verdict_row(cells: MethodCells, least_Vp: float) -> Record:
    """The verdict on one method within its limits, then beyond them, and on the angles."""
    judged = cells.get(cells.population, cells.section)
    judgement = cells.judge(judged)
    row = (judged or {"n": 0}) | {name: cells.whole[name] for name in ("section", "target_phi", "caveat")}
    row |= {"dataset": cells.dataset, "method": cells.method, "basis": cells.basis, "strongest": False}
    row |= {"verdict": judgement.verdict, "leans": judgement.leans, "limits_unchecked": cells.limits_unchecked}
    if cells.limits_unchecked:
        reasons = [f"Its limits cannot be checked here. On all columns, {judgement.why}."]
    elif cells.population == "all":
        reasons = [f"Its limits are unknown. On all columns, {judgement.why}."]
    else:
        reasons = [f"Within its limits, {judgement.why}."]
    reasons += chapter_k_remarks(row, least_Vp)
    if judged and judged["interval"] == "rows":
        reasons.append(figures.BORROWED)
    beyond = cells.get("out_of_scope", cells.section)
    if beyond and not cells.limits_unchecked:
        judgement = cells.judge(beyond)
        row |= {"verdict_beyond": judgement.verdict, "n_beyond": beyond["n"], "phi_beyond": beyond["phi"]}
        reasons.append(f"Beyond them, {judgement.why}.")
    angles = cells.get("all", "all_angles")
    if angles and cells.section != "all":
        row |= {"n_angles": angles["n"], "phi_angles": angles["phi"], "phi_empirical_angles": angles["phi_empirical"]}
        reasons.append(f"For angles, {cells.judge(angles).why}.")
    return row | {"reason": " ".join(reasons)}


def _add_regions(row: Record, regions: list[Record]) -> None:
    """Name in a row of `verdicts` the weak regions whose φ is below its own."""
    worse = [region for region in regions if is_worse(region, row)]
    if worse:
        row["region"] = worse[0]["region"]
        row["reason"] = " ".join([row["reason"], *map(_region_sentence, worse)])


def _region_sentence(region: Record) -> str:
    unsafe = "unsafe" if region["verdict"] == SHORT else "perhaps unsafe"
    text = f"It is {unsafe} where {region['region']}: φ is {region['phi']:.3f} on {region['n']:,} columns"
    if region["n_in_scope"] == 0:
        text += ", none of them known to be within its limits"
    with_error = region["phi_with_model_error"]
    return f"{text}, and {with_error:.3f} with the model's error." if with_error else f"{text}."


def _add_rank(row: Record, rank: Record, code_rule: str) -> None:
    """Add to a row of `verdicts` its figures from `method_ranking`, and sentences on them."""
    row |= {field.name: rank[field.name] for field in EQUAL_RELIABILITY}
    row |= {"n_shared": rank["n"], "phi_shared": rank["phi"]}
    text = (
        f" On the {rank['n']:,.0f} columns that the ranked methods share, φ is {rank['phi']:.3f}, and the design "
        f"strength {rank['design_strength']:.3f} of the failure load"
    )
    if rank["gain_over_code"] is not None and rank["method"] != code_rule:
        text += f": {100 * rank['gain_over_code']:+.1f} % on the code's rule"
        if rank["gain_low"] is not None:
            text += f" ({100 * rank['gain_low']:+.1f} to {100 * rank['gain_high']:+.1f} %)"
        others = {"gain_within_limits": "within the limits of both", "gain_empirical": "by the observed ratios"}
        text += "".join(f", {100 * rank[key]:+.1f} % {how}" for key, how in others.items() if rank[key] is not None)
    text += "."
    if rank["sections_left_out"]:
        text += f" That leaves out {rank['sections_left_out']}."
    if rank["phi_own"] < _FLATTERING * rank["phi"]:
        text += f" design_strength flatters it: on all that it predicts, φ is {rank['phi_own']:.3f}."
    row["reason"] += text


def _mark_strongest(rows: list[Record], code_rule: str) -> None:
    """Set `strongest` on the row with the most design strength, for each data set and basis."""
    rivals: dict[tuple[str, str], list[Record]] = {}
    for row in rows:
        if row["design_strength"] is not None:
            rivals.setdefault((row["dataset"], row["basis"]), []).append(row)
    for own in rivals.values():
        most = max(row["design_strength"] for row in own)
        equals = [row for row in own if row["design_strength"] >= most * (1 - 1e-9)]
        # Of rules that differ by a factor alone, the one that needs the φ nearest to the target.
        best = min(equals, key=lambda r: (r["method"] != code_rule, round(abs(r["phi_shared"] - r["target_phi"]), 9)))
        best["strongest"] = True


def _mark_disagreements(rows: list[Record], kinds: dict[str, str]) -> None:
    """Note in each row the data sets of the other kind, tests or simulations, whose φ disagrees with it."""
    alike: dict[tuple[str, str, str], list[Record]] = {}
    for row in rows:
        alike.setdefault((row["method"], row["basis"], kinds[row["dataset"]]), []).append(row)
    for row in rows:
        others = alike.get((row["method"], row["basis"], _OTHER_KIND.get(kinds[row["dataset"]], "")), [])
        others = [other for other in others if disagree(row, other)]
        if others:
            row["disagrees_with"] = ", ".join(other["dataset"] for other in others)
            listed = ", ".join(f"{other['phi']:.3f} on {other['dataset']}" for other in others)
            row["reason"] += f" The {'simulations' if kinds[row['dataset']] == 'test' else 'tests'} disagree: {listed}."
