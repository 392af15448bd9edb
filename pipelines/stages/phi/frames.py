"""Building long tables of statistics without a Python string for every row."""

from collections.abc import Iterable, Mapping
from functools import cache, lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dsmcore.calibration.reliability import Basis, phi_first_order
from pipelines.frames import TEXT, stacked
from pipelines.schema.field import TableSchema

_TYPES = {"float": "float64", "int": "Int64", "bool": "boolean"}

TOO_FEW = "Fewer than three columns: no φ."
IN_SAMPLE = "In sample: the constants were fitted to these data. Judge the rule by its cross-validated fit (_cv)."


def constant(text: str | None, size: int) -> pd.Categorical:
    """A column that holds one text, or null."""
    return pd.Categorical.from_codes(
        np.full(size, 0 if text else -1, np.int8), dtype=_one_category(text), validate=False
    )


@lru_cache(1024)
def _one_category(text: str | None) -> pd.CategoricalDtype:
    return pd.CategoricalDtype(pd.Index([text] if text else [], dtype=TEXT))


def sentences(where: Mapping[str, ArrayLike], size: int) -> pd.Categorical:
    """For each row the sentences whose mask holds there, joined; null if none does."""
    code, texts = np.zeros(size, dtype=np.int64), [""]
    for sentence, mask in where.items():
        holds = np.asarray(mask, dtype=bool)
        if not holds.any():
            continue
        # The lowest bit says whether this sentence holds, and the rest is the code of the row's text so far.
        code, distinct = pd.factorize(2 * code + holds)
        texts = [f"{texts[c // 2]} {sentence}".strip() if c % 2 else texts[c // 2] for c in distinct]
    return pd.Categorical(pd.array([text or None for text in texts], dtype="str"))[code]


def caveats_of(datasets: pd.DataFrame) -> dict[str, str]:
    """The warning of each data set that has one."""
    pairs = zip(datasets["dataset"], datasets["caveat"], strict=True)
    return {name: text for name, text in pairs if pd.notna(text) and text}


def caveat_rows(rows: pd.DataFrame, caveats: Mapping[str, str]) -> dict[str, np.ndarray]:
    """Each warning, with the rows that it is about. In a pool it names its data set."""
    members = list(rows["dataset"].unique())
    warned = {}
    for name in members:
        if name in caveats:
            text = caveats[name] if len(members) == 1 else f"{name}: {caveats[name]}"
            warned[text] = (rows["dataset"] == name).to_numpy()
    return warned


def as_table(table: TableSchema, frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The frames as one, with the table's columns and types, also if there are none."""
    parts = [_typed(table, frame) for frame in frames if len(frame)]
    return stacked(parts) if parts else _empty(table).copy(deep=False)


@cache
def _empty(table: TableSchema) -> pd.DataFrame:
    return _typed(table, pd.DataFrame(columns=table.columns))


def _typed(table: TableSchema, frame: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({field.name: _as_type(frame[field.name], field.type) for field in table.fields}, copy=False)


def _as_type(column: pd.Series, kind: str) -> ArrayLike:
    """The column's values. Most have their type already, and converting costs more than all the rest of a small run."""
    if kind != "text":
        dtype = kind if kind != "float" and not column.hasnans else _TYPES[kind]
        return column.values if column.dtype == dtype else column.astype(dtype).values
    text = pd.Categorical(column.array)
    return text if text.categories.dtype == TEXT else text.rename_categories(text.categories.astype(TEXT))


def on_each_basis(cells: pd.DataFrame, bases: Mapping[str, Basis]) -> pd.DataFrame:
    """Each row once for each basis."""
    repeated = cells.take(np.repeat(np.arange(len(cells)), len(bases))).reset_index(drop=True)
    return repeated.assign(basis=pd.Categorical.from_codes(np.tile(np.arange(len(bases)), len(cells)), list(bases)))


def phi_on_each_basis(Pm: ArrayLike, Vp: ArrayLike, n: ArrayLike, bases: Mapping[str, Basis]) -> np.ndarray:
    """First-order φ, in the order of the rows of `on_each_basis`."""
    return np.column_stack([phi_first_order(Pm, Vp, n, basis) for basis in bases.values()]).ravel()
