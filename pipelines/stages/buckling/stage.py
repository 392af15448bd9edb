"""Elastic loads for a table of specimens. Each distinct section, member and layout of holes is solved once."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.buckling.combine import Columns, combine, per_column
from dsmcore.buckling.records import GrossRecord, Member, MemberRecord, NetRecord
from dsmcore.quantities import SOLVED, column_name
from dsmcore.sections.column import DEFAULT_E, DEFAULT_NU, ENDS, length_factors_of
from dsmcore.sections.holes import hole_count
from pipelines.columns import HOLE_COLUMNS, SHAPE_COLUMNS, holes_of
from pipelines.schema.buckling import BUCKLING
from pipelines.stages.buckling.cache import SectionCache
from pipelines.stages.buckling.solving import Progress, section_work, solve_sections
from pipelines.stages.buckling.user_loads import Loads, in_kN_with_users_loads, unsolved_loads
from pipelines.stages.common.tables import distinct_rows, numbers
from pipelines.workers import Workers


def elastic_loads(
    specimens: pd.DataFrame,
    *,
    distortional_load: str = "member",
    cache_dir: Path | None = None,
    workers: Workers | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """The table `buckling`: one row for each specimen with geometry, or with its own loads alone, in order.

    `progress(done, total)` counts the sections that have to be solved. Without `workers`, this process solves them.
    """
    drawn = specimens["has_geometry"].to_numpy(bool)
    kept = drawn | (numbers(specimens, "has_loads") == 1)
    rows, drawn = specimens[kept].reset_index(drop=True), drawn[kept]
    table = rows[["dataset", "id"]]
    loads = unsolved_loads(rows)
    if drawn.any():
        ours = _solve_loads(rows[drawn], distortional_load, SectionCache(cache_dir), workers or Workers(1), progress)
        for name, values in ours.items():
            loads[name][drawn] = values
    return table.assign(**_table(in_kN_with_users_loads(loads, rows, drawn)))


def _solve_loads(
    rows: pd.DataFrame, distortional_load: str, cache: SectionCache, workers: Workers, progress: Progress | None
) -> Loads:
    """Our own loads of these rows, which all have geometry, in the core's units."""
    columns, support, layouts = _columns(rows)
    section_of, distinct = distinct_rows(rows.reindex(columns=list(SHAPE_COLUMNS.values())).assign(nu=columns.nu))
    sections = [section_work(row, cache) for row in distinct.to_dict("records")]
    lengths = {"L": columns.L, "support": support, "twist_length": columns.K[2] * columns.L}
    member_of, distinct = distinct_rows(pd.DataFrame({"section": section_of, **lengths}))
    members = [(sections[k], Member(*values)) for k, *values in distinct.itertuples(index=False)]
    layout_of, distinct = distinct_rows(layouts)
    holes = [holes_of(row) for row in distinct.to_dict("records")]
    net_of, distinct = distinct_rows(pd.DataFrame({"section": section_of, "layout": layout_of}))
    nets = [(sections[k], holes[layout]) for k, layout in distinct.itertuples(index=False)]
    for section, member in members:
        section.members.append(member)
    for section, layout in nets:
        if layout:
            section.holes.append(layout)

    solve_sections(sections, cache, workers, progress or (lambda _done, _total: None))
    return combine(
        columns,
        per_column([GrossRecord(*section.entries["gross"]) for section in sections], section_of),
        per_column([MemberRecord(*section.entries.get(repr(key), ())) for section, key in members], member_of),
        per_column([NetRecord(*section.entries.get(repr(key), ())) for section, key in nets], net_of),
        distortional_load,
    )


def _columns(rows: pd.DataFrame) -> tuple[Columns, NDArray[Any], pd.DataFrame]:
    """The members as arrays, the support that their distortion feels, and their holes: a lone one has no spacing."""
    codes, names = pd.factorize(rows["ends"], use_na_sentinel=False)
    support = np.array([ENDS[name].distortional for name in names], dtype=object)[codes]
    usual = length_factors_of(names.to_numpy())[:, codes]
    K = np.array([numbers(rows, f"K_{axis}", k) for axis, k in zip(("major", "minor", "twist"), usual, strict=True)])
    L = numbers(rows, "L_mm")
    spacing = numbers(rows, "hole_spacing_mm")
    sized = numbers(rows, "hole_width_mm") > 0
    count = hole_count(L, spacing)
    unsized = np.where(numbers(rows, "perforated") == 1, np.nan, 0.0)
    columns = Columns(
        L=L,
        K=K,
        fixed=support == "fixed",
        fy=numbers(rows, "fy_MPa"),
        E=numbers(rows, "E_MPa", DEFAULT_E),
        nu=numbers(rows, "nu", DEFAULT_NU),
        holed_share=np.where(sized, count * numbers(rows, "hole_length_mm") / L, unsized),
        braced=numbers(rows, "braced") == 1,
    )
    layouts = rows.reindex(columns=list(HOLE_COLUMNS.values()))
    return columns, support, layouts.assign(hole_spacing_mm=np.where(count > 1, spacing, np.nan))


def _table(loads: Loads) -> dict[str, Any]:
    """The loads as the columns of `buckling` that follow dataset and id."""
    codes, flags = pd.factorize(loads["flags"])
    loads["flags"] = np.array([text.removesuffix("; ") or None for text in flags], dtype=object)[codes]
    columns = {column_name(name) if name in SOLVED else name: values for name, values in loads.items()}
    return {
        f.name: columns[f.name] if f.type == "float" else pd.array(columns[f.name], dtype="str")
        for f in BUCKLING.fields[2:]
    }
