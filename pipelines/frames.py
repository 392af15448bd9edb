"""Tables, one below the other."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

TEXT = pd.StringDtype(na_value=float("nan"))
"""pandas' type "str", which is slow to look up by that name."""


def stacked(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The frames as one. Unlike `pd.concat`, this keeps text categorical. A column that some lack is null there."""
    given = list(frames)
    parts = [part for part in given if len(part)] or given[:1]
    if len(parts) == 1:
        return parts[0].reset_index(drop=True)
    by_name = [dict(part.items()) for part in parts]
    columns = {}
    for name in dict.fromkeys(name for own in by_name for name in own):
        like = next(own[name] for own in by_name if name in own)
        pieces = [
            own[name] if name in own else like[:0].reindex(part.index) for own, part in zip(by_name, parts, strict=True)
        ]
        columns[name] = _concatenate_column(pieces)
    return pd.DataFrame(columns, copy=False)


def _concatenate_column(pieces: list[pd.Series]) -> ArrayLike:
    dtypes = [piece.dtype for piece in pieces]
    if all(isinstance(dtype, pd.CategoricalDtype) for dtype in dtypes):
        return _concatenate_categoricals([piece.array for piece in pieces])
    if all(isinstance(dtype, np.dtype) and dtype == dtypes[0] and dtype.kind != "O" for dtype in dtypes):
        return np.concatenate([piece.values for piece in pieces])
    return pd.concat(pieces, ignore_index=True)


def _concatenate_categoricals(pieces: list[pd.Categorical]) -> pd.Categorical:
    """Join categoricals end to end. `union_categoricals` takes some ten times as long for many short pieces."""
    first = pieces[0]
    if all(piece.dtype is first.dtype for piece in pieces):
        return pd.Categorical.from_codes(
            np.concatenate([piece.codes for piece in pieces]), dtype=first.dtype, validate=False
        )
    places: dict[str, int] = {}
    codes = []
    for piece in pieces:
        own = [places.setdefault(name, len(places)) for name in piece.categories.to_numpy(object).tolist()]
        codes.append(np.array([*own, -1], np.int32)[piece.codes])  # a null's code is −1, which picks the last entry
    return pd.Categorical.from_codes(np.concatenate(codes), pd.Index(list(places), dtype=TEXT), validate=False)
