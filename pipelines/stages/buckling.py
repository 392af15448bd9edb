"""Elastic loads for a table of specimens. Each distinct section, member and layout of holes is solved once."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.buckling.batch import Job, Solved, solve_batch
from dsmcore.buckling.combine import Columns, combine, flagged, per_column
from dsmcore.buckling.records import GrossRecord, Member, MemberRecord, NetRecord
from dsmcore.sections.column import DEFAULT_E, DEFAULT_NU, ENDS
from dsmcore.sections.holes import Holes
from dsmcore.sections.section import SectionError
from dsmcore.sections.shape import Shape
from pipelines.columns import HOLE_COLUMNS, SHAPE_COLUMNS, holes_of, shape_of
from pipelines.schema.buckling import BUCKLING
from pipelines.stages.section_cache import Entries, SectionCache
from pipelines.workers import Workers

BATCH_SECONDS = 0.4
IN_PROCESS_SECONDS = 3.0
"""Less work than this is done before other processes would have started."""

Progress = Callable[[int, int], None]
Loads = dict[str, NDArray[Any]]


@dataclass
class _Section:
    """A distinct section, the members and holes that rows ask of it, and what is known of them, by their `repr`."""

    shape: Shape | None
    nu: float
    entries: Entries
    members: list[Member] = field(default_factory=list)
    holes: list[Holes] = field(default_factory=list)

    @property
    def key(self) -> str:
        return repr((self.shape, self.nu))

    def missing(self) -> Job | None:
        members = tuple(member for member in self.members if repr(member) not in self.entries)
        holes = tuple(holes for holes in self.holes if repr(holes) not in self.entries)
        return Job(self.shape, self.nu, members, holes) if self.shape and (members or holes) else None

    def learn(self, job: Job, solved: Solved) -> None:
        asked, answers = ["gross", *map(repr, job.members + job.holes)], [solved.gross, *solved.members, *solved.nets]
        self.entries.update(zip(asked, map(list, answers), strict=True))


def elastic_loads(
    specimens: pd.DataFrame,
    *,
    distortional_load: str = "member",
    cache_dir: Path | None = None,
    workers: Workers | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """The table `buckling`: one row for each specimen with geometry, in order.

    `progress(done, total)` counts the sections that have to be solved. Without `workers`, this process solves them.
    """
    rows = specimens[specimens["has_geometry"].to_numpy(bool)].reset_index(drop=True)
    table = rows[["dataset", "id"]]
    if rows.empty:
        return table.assign(**{f.name: pd.Series(dtype=float if f.unit else "str") for f in BUCKLING.fields[2:]})
    columns, support, layouts = _columns(rows)
    cache = SectionCache(cache_dir)

    section_of, distinct = _distinct(rows.reindex(columns=list(SHAPE_COLUMNS.values())).assign(nu=columns.nu))
    sections = [_section(row, cache) for row in distinct.to_dict("records")]
    lengths = {"L": columns.L, "support": support, "twist_length": columns.K[2] * columns.L}
    member_of, distinct = _distinct(pd.DataFrame({"section": section_of, **lengths}))
    members = [(sections[k], Member(*values)) for k, *values in distinct.itertuples(index=False)]
    layout_of, distinct = _distinct(layouts)
    holes = [holes_of(row) for row in distinct.to_dict("records")]
    net_of, distinct = _distinct(pd.DataFrame({"section": section_of, "layout": layout_of}))
    nets = [(sections[k], holes[layout]) for k, layout in distinct.itertuples(index=False)]
    for section, member in members:
        section.members.append(member)
    for section, layout in nets:
        section.holes += [layout] if layout else []

    _solve(sections, cache, workers or Workers(1), progress or (lambda _done, _total: None))
    loads = combine(
        columns,
        per_column([GrossRecord(*section.entries["gross"]) for section in sections], section_of),
        per_column([MemberRecord(*section.entries.get(repr(key), ())) for section, key in members], member_of),
        per_column([NetRecord(*section.entries.get(repr(key), ())) for section, key in nets], net_of),
        distortional_load,
    )
    return table.assign(**_table(_in_kN_with_users_loads(loads, rows, columns.holed_share == 0)))


def _numbers(rows: pd.DataFrame, column: str, default: Any = np.nan) -> NDArray[np.float64]:
    values = rows[column].to_numpy(float, na_value=np.nan) if column in rows else np.full(len(rows), np.nan)
    return np.where(np.isnan(values), default, values)


def _columns(rows: pd.DataFrame) -> tuple[Columns, NDArray[Any], pd.DataFrame]:
    """The members as arrays, the support that their distortion feels, and their holes: a lone one has no spacing."""
    codes, names = pd.factorize(rows["ends"], use_na_sentinel=False)
    support = np.array([ENDS[name].distortional for name in names], dtype=object)[codes]
    usual = np.array([ENDS[name].K for name in names])[codes].T
    K = np.array([_numbers(rows, f"K_{axis}", k) for axis, k in zip(("major", "minor", "twist"), usual, strict=True)])
    L, spacing, sized = _numbers(rows, "L_mm"), _numbers(rows, "hole_spacing_mm"), _numbers(rows, "hole_width_mm") > 0
    count = np.fmax(np.floor(L / spacing + 1e-9), 1)
    unsized = np.where(_numbers(rows, "perforated") == 1, np.nan, 0.0)
    columns = Columns(
        L=L,
        K=K,
        fixed=support == "fixed",
        fy=_numbers(rows, "fy_MPa"),
        E=_numbers(rows, "E_MPa", DEFAULT_E),
        nu=_numbers(rows, "nu", DEFAULT_NU),
        holed_share=np.where(sized, count * _numbers(rows, "hole_length_mm") / L, unsized),
    )
    layouts = rows.reindex(columns=list(HOLE_COLUMNS.values()))
    return columns, support, layouts.assign(hole_spacing_mm=np.where(count > 1, spacing, np.nan))


def _distinct(frame: pd.DataFrame) -> tuple[NDArray[np.intp], pd.DataFrame]:
    """For each row the number of its distinct row, and the distinct rows."""
    groups = frame.groupby(list(frame.columns), dropna=False, observed=True, sort=False).ngroup().to_numpy()
    _, first, codes = np.unique(groups, return_index=True, return_inverse=True)
    return codes, frame.iloc[first]


def _section(row: dict[str, Any], cache: SectionCache) -> _Section:
    try:
        section = _Section(shape_of(row), row["nu"], {})
    except SectionError as error:
        return _Section(None, row["nu"], {"gross": list(GrossRecord(flags=f"section_unsolved: {error}; "))})
    section.entries = cache.read(section.key)
    return section


def _solve(sections: list[_Section], cache: SectionCache, workers: Workers, progress: Progress) -> None:
    """Fill in what the sections lack, keeping each batch as it comes, so that a killed run loses little."""
    wanted = [(section, job) for section in sections if (job := section.missing())]
    batches = list(_batches(wanted))
    if not workers.scheduler and sum(job.cost for _, job in wanted) < IN_PROCESS_SECONDS:
        workers = Workers(1)
    done = 0
    progress(done, len(wanted))
    for index, results in workers.map(solve_batch, [[job for _, job in batch] for batch in batches]):
        for (section, job), solved in zip(batches[index], results, strict=True):
            section.learn(job, solved)
            cache.write(section.key, section.entries)
        done += len(results)
        progress(done, len(wanted))


def _batches(wanted: list[tuple[_Section, Job]]) -> Iterator[list[tuple[_Section, Job]]]:
    start, cost = 0, 0.0
    for end, (_, job) in enumerate(wanted, start=1):
        cost += job.cost
        if cost >= BATCH_SECONDS or end == len(wanted):
            yield wanted[start:end]
            start, cost = end, 0.0


def _in_kN_with_users_loads(loads: Loads, rows: pd.DataFrame, plain: NDArray[np.bool_]) -> Loads:
    """A user's load stands for the column without holes. Holes then lower it as they would have lowered ours."""
    loads = {name: values / 1000 if name.startswith("P") else values for name, values in loads.items()}
    for name, rule in (("Pcrl", "local_rule"), ("Pcrd", "distortional_rule"), ("Pcre", None)):
        own = _numbers(rows, f"{name}_user_kN")
        given = ~np.isnan(own)
        holed = np.minimum(own, loads["Pcrl_net"]) if name == "Pcrl" else own * (loads[f"{name}_h"] / loads[name])
        no_ratio = given & ~plain & np.isnan(holed) & np.isnan(loads[name])
        loads[f"{name}_h"] = np.where(given, np.where(plain, own, holed), loads[f"{name}_h"])
        for replaced in (name, "Pcrd_raised") if name == "Pcrd" else (name,):
            loads[replaced] = np.where(given, own, loads[replaced])
        if rule:
            loads[rule][given] = "user"
        loads["flags"] += flagged(f"user_{name}", given) + flagged(f"holes_not_applied_to_user_{name}", no_ratio)
    return loads


def _table(loads: Loads) -> dict[str, Any]:
    codes, flags = pd.factorize(loads["flags"])
    loads["flags"] = np.array([text.removesuffix("; ") or None for text in flags], dtype=object)[codes]
    return {
        f.name: loads[f.name.rpartition("_")[0]] if f.unit else pd.array(loads[f.name], dtype="str")
        for f in BUCKLING.fields[2:]
    }
