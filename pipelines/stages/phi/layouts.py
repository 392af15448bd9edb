"""Which ratios of a sample fall in each cell. A cell is one population, section and mode."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.calibration.grouped import Cells, Indices
from pipelines.stages.common.tables import memoised
from pipelines.stages.phi.populations import LIMIT_STATES, MODES, Population, modes_of, sections_of
from pipelines.stages.phi.samples import Sample


@dataclass(frozen=True)
class Layout:
    """The cells of one method: `rows` are the sample's rows that have a ratio, and `keys` names each cell."""

    method: str
    rows: Indices
    ratio: NDArray[np.float64]
    cells: Cells
    keys: dict[str, pd.Categorical]


class _Kinds:
    """Rows that are alike in population, section and mode are of one kind. `masks` has a row for each kind."""

    def __init__(self, rows: pd.DataFrame, populations: Mapping[str, Population]) -> None:
        sections = sections_of(rows)
        observed = modes_of(rows)
        nothing = np.zeros(len(rows), dtype=bool)
        masks = (
            np.column_stack([population.rows(rows) for population in populations.values()]),
            np.column_stack(list(sections.values())),
            np.column_stack([observed.get(mode, nothing) for mode in MODES]),
        )
        packed = np.packbits(np.hstack(masks), axis=1)
        packed = packed.view(f"V{packed.shape[1]}").ravel()
        _, example, self.of_row = np.unique(packed, return_index=True, return_inverse=True)
        self.sections, self.count = list(sections), example.size
        self.masks = [mask[example] for mask in masks]


def layouts(sample: Sample, populations: Mapping[str, Population]) -> Iterator[Layout]:
    """Each method's cells.

    A stratum is a kind of row with one scope and limit state. So membership is worked out for some thousands of strata,
    however many rows there are.
    """
    kinds = memoised(sample.rows, tuple(populations.items()), lambda: _Kinds(sample.rows, populations))
    allows = np.array([[p.in_scope in (None, scope) for p in populations.values()] for scope in (False, True)])
    # Nothing is known of the limits of a method whose ratios came with the data.
    unscoped = np.array([population.in_scope is None for population in populations.values()])
    by_mode = np.array([population.by_mode for population in populations.values()])
    # The last element serves the code −1 of a row without a limit state; 0 is the mode all.
    mode_of_state = np.array([*(MODES.index(s) if s in LIMIT_STATES else 0 for s in sample.limit_states), 0])
    names = {"population": list(populations), "section": kinds.sections, "mode": list(MODES)}
    shape = tuple(map(len, names.values()))
    types = {name: pd.CategoricalDtype(values) for name, values in names.items()}

    for i, method in enumerate(sample.methods):
        rows = np.flatnonzero(~np.isnan(sample.ratio[i]))
        traits = kinds.of_row[rows], sample.in_scope[i, rows].astype(int), mode_of_state[sample.limit_state[i, rows]]
        present, stratum = _renumbered(np.ravel_multi_index(traits, (kinds.count, 2, len(MODES))))
        of_kind, scope, state = np.unravel_index(present, (kinds.count, 2, len(MODES)))
        in_population, in_section, in_mode = (mask[of_kind] for mask in kinds.masks)
        in_mode[np.arange(present.size), state] = True
        member, population = np.nonzero(in_population & (unscoped if method in sample.supplied else allows[scope]))
        k, mode = np.nonzero(in_mode[member] & (by_mode[population, None] | (np.arange(len(MODES)) == 0)))
        j, section = np.nonzero(in_section[member[k]])
        keys, cell = _renumbered(np.ravel_multi_index((population[k[j]], section, mode[j]), shape))
        labels = {
            name: pd.Categorical.from_codes(codes, dtype=types[name], validate=False)
            for name, codes in zip(names, np.unravel_index(keys, shape), strict=True)
        }
        yield Layout(method, rows, sample.ratio[i, rows], Cells(stratum, member[k[j]], cell, keys.size), labels)


def _renumbered(codes: NDArray) -> tuple[Indices, Indices]:
    """The distinct codes, and each code's place among them: np.unique for small whole numbers, without sorting."""
    used = np.bincount(codes) > 0
    return np.flatnonzero(used), (np.cumsum(used) - 1)[codes]
