"""A seeded sample of each data set's columns, and the same columns with one variable changed at a time."""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.calibration.annex_d import Variable
from dsmcore.methods.catalogue.rolled import as_measured
from dsmcore.quantities import INPUTS, column_name
from pipelines.columns import HOLE_COLUMNS, offsets_of
from pipelines.schema.buckling import BUCKLING
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.common.tables import numbers
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.features.uprights import SERIES
from pipelines.workers import Workers

Rows = NDArray[np.intp]

STEP = 1.01
"""Each variable is divided by this."""

VARIANTS = ("mean", "fy", "t", "all_but_width", "nominal")

_THICKNESS = [column_name(name) for name, quantity in INPUTS.items() if quantity.length == "thickness"]
_ALL_BUT_WIDTH = [column_name(name) for name, quantity in INPUTS.items() if quantity.length in ("thickness", "other")]
_NUMBERS = [field.name for field in BUCKLING.fields if field.type == "float"]
_SQUASH = ["Py_kN", "Pyn_kN"]


def sampled(columns: SolvedSpecimens) -> Rows:
    """Rows of `columns.arrays` with geometry and a failure load or a ratio: up to `sensitivity_rows` of each data set.

    Each section, with holes and without, gets a row, and then a share that grows with the root of its count.
    """
    c, rows = columns.arrays, columns.specimens.iloc[columns.specimen_rows]
    tested = rows[[name for name in rows if name == "P_u_kN" or name.startswith("ratio_")]].notna().any(axis=1)
    kinds = {"dataset": rows["dataset"].to_numpy(), "id": rows["id"].to_numpy()}
    frame = pd.DataFrame(kinds | {"section": c.section, "holes": c.perforated, "Q": np.isfinite(c.stub_factor)})
    frame = frame[tested.to_numpy() & c.has_geometry & (c.eccentricity == 0) & np.isfinite(c.Pyn)]
    chosen = [np.empty(0, np.intp)]
    for name, own in frame.groupby("dataset", sort=False):
        rng = np.random.default_rng(zlib.crc32(name.encode()))
        shuffled = own.sort_values("id").iloc[rng.permutation(len(own))]
        kind = shuffled.groupby(["section", "holes", "Q"])
        turn = kind.cumcount() / np.sqrt(kind["id"].transform("size"))
        chosen.append(np.sort(turn.sort_values(kind="stable").index[: columns.settings.sensitivity_rows]))
    return np.concatenate(chosen)


def varied(
    columns: SolvedSpecimens,
    rows: Rows,
    variables: Mapping[str, Variable],
    cache_dir: Path | None,
    workers: Workers | None,
) -> SolvedSpecimens:
    """The columns `rows` once for each of `VARIANTS`, in that order. "nominal" has the nominal fy/E.

    Wider walls need no analysis of their own: they make a column similar to one in which all other lengths are less.
    That has the same cross-section as the thinner column, so one more section is solved for each in the sample.
    Likewise a stiffer steel makes a column similar to one of a weaker steel.
    """
    c = columns.arrays[rows]
    mean = columns.specimens.iloc[columns.specimen_rows[rows]].reset_index(drop=True)
    # Q is a test's result, so it stays as it is, and no copy takes one from another.
    mean = mean.assign(stub_factor=c.stub_factor).drop(columns=SERIES, errors="ignore")
    fy, grade = as_measured(c)
    mean = mean.assign(fy_MPa=fy, grade=grade, E_MPa=c.E)
    loads = columns.buckling.iloc[rows].reset_index(drop=True)
    reshaped = [
        _divide_columns(mean, _THICKNESS, STEP),
        _with_offsets_divided(_divide_columns(mean, _ALL_BUT_WIDTH, STEP), STEP),
    ]

    def weaker(by: object) -> tuple[pd.DataFrame, pd.DataFrame]:
        return _divide_columns(mean, ["fy_MPa"], by), _divide_columns(loads, _SQUASH, by)

    reshaped_loads = _loads(mean, reshaped, loads, columns.settings.distortional_load, cache_dir, workers)
    pairs = [  # specimens and their loads, in the order of `VARIANTS`
        (mean, loads),
        weaker(STEP),
        *zip(reshaped, reshaped_loads, strict=True),
        weaker(variables["fy"].mean / variables["E"].mean),
    ]
    specimens, buckling = (_stack_with_new_ids(frames) for frames in zip(*pairs, strict=True))
    return SolvedSpecimens(specimens, buckling, columns.settings)


def _loads(
    mean: pd.DataFrame,
    reshaped: list[pd.DataFrame],
    loads: pd.DataFrame,
    distortional_load: str,
    cache_dir: Path | None,
    workers: Workers | None,
) -> list[pd.DataFrame]:
    """The elastic loads of each reshaped table. A load that came with the data changes in the proportion of ours."""
    own = [name for name in mean if name.endswith("_user_kN") and mean[name].notna().any()]
    tables = [*reshaped, mean] if own else reshaped
    solved = elastic_loads(
        _stack_with_new_ids(tables).drop(columns=own),
        distortional_load=distortional_load,
        cache_dir=cache_dir,
        workers=workers,
    )
    ours = solved[_NUMBERS].to_numpy(float).reshape(len(tables), len(mean), -1)
    with np.errstate(divide="ignore", invalid="ignore"):
        found = ours[:-1] / ours[-1] * loads[_NUMBERS].to_numpy(float) if own else ours
    return [loads.assign(**dict(zip(_NUMBERS, values.T, strict=True))) for values in found]


def _divide_columns(table: pd.DataFrame, names: list[str] | tuple[str, ...], by: object) -> pd.DataFrame:
    return table.assign(**{name: numbers(table, name) / np.asarray(by) for name in names if name in table})


def _with_offsets_divided(table: pd.DataFrame, by: float) -> pd.DataFrame:
    """Divide the offsets of several rows of holes. They are lengths too, but are stored as text."""

    def divided(text: str) -> str:
        return "; ".join(repr(offset / by) for offset in offsets_of(text))

    name = HOLE_COLUMNS["offsets"]
    return table.assign(**{name: table[name].map(divided, na_action="ignore")}) if name in table else table


def _stack_with_new_ids(tables: list[pd.DataFrame] | tuple[pd.DataFrame, ...]) -> pd.DataFrame:
    """The tables one below the other, with ids that tell the copies of a column apart."""
    table = pd.concat(tables, ignore_index=True)
    return table.assign(id=table.index.astype("str"))
