"""Which ratios of a sample fall in each cell. A cell is one population, section and mode."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dsmcore.calibration.grouped import Cells, Indices
from pipelines.stages.common.tables import memoised
from pipelines.stages.phi.populations import LIMIT_STATES, MODES, Mask, Population, modes_of, sections_of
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
    """The kinds of row in a sample. Rows of one kind are in the same populations, sections and observed modes.

    `of_row` is each row's kind. `in_population`, `in_section` and `in_mode` have a row for each kind.
    """

    def __init__(self, rows: pd.DataFrame, populations: Mapping[str, Population]) -> None:
        sections = sections_of(rows)
        observed = modes_of(rows)
        nothing = np.zeros(len(rows), dtype=bool)
        in_population = np.column_stack([population.rows(rows) for population in populations.values()])
        in_section = np.column_stack(list(sections.values()))
        in_mode = np.column_stack([observed.get(mode, nothing) for mode in MODES])

        # Each row's masks become one string of bytes, which np.unique compares far faster than rows of booleans.
        bits = np.packbits(np.hstack([in_population, in_section, in_mode]), axis=1)
        signatures = bits.view(f"V{bits.shape[1]}").ravel()
        _, example, self.of_row = np.unique(signatures, return_index=True, return_inverse=True)

        self.count = example.size
        self.sections = list(sections)
        self.in_population = in_population[example]
        self.in_section = in_section[example]
        self.in_mode = in_mode[example]


def layouts(sample: Sample, populations: Mapping[str, Population]) -> Iterator[Layout]:
    """Each method's cells.

    A stratum is a kind of row with one scope and limit state. So membership is worked out for some thousands of strata,
    however many rows there are.
    """
    kinds = memoised(sample.rows, tuple(populations.items()), lambda: _Kinds(sample.rows, populations))
    # Whether each population takes the rows outside a method's limits (row 0), and those within them (row 1).
    takes_scope = np.array([[p.in_scope in (None, scope) for p in populations.values()] for scope in (False, True)])
    ignores_scope = np.array([population.in_scope is None for population in populations.values()])
    # Whether each population has a cell for each mode.
    has_mode = np.array([[p.by_mode or mode == "all" for mode in MODES] for p in populations.values()])
    # The last element serves the code −1 of a row without a limit state; 0 is the mode all.
    mode_of_state = np.array([*(MODES.index(s) if s in LIMIT_STATES else 0 for s in sample.limit_states), 0])
    names = {"population": list(populations), "section": kinds.sections, "mode": list(MODES)}
    types = {name: pd.CategoricalDtype(values) for name, values in names.items()}
    cell_shape = tuple(map(len, names.values()))
    stratum_shape = (kinds.count, 2, len(MODES))

    for i, method in enumerate(sample.methods):
        rows = np.flatnonzero(~np.isnan(sample.ratio[i]))
        traits = kinds.of_row[rows], sample.in_scope[i, rows].astype(int), mode_of_state[sample.limit_state[i, rows]]
        strata, stratum_of_row = _renumbered(np.ravel_multi_index(traits, stratum_shape))
        kind, scope, state = np.unravel_index(strata, stratum_shape)

        # Nothing is known of the limits of a method whose ratios came with the data.
        allowed = ignores_scope if method in sample.supplied else takes_scope[scope]
        in_mode = kinds.in_mode[kind]
        in_mode[np.arange(strata.size), state] = True  # a limit state counts as a mode
        member, *place = _memberships(kinds.in_population[kind] & allowed, kinds.in_section[kind], in_mode, has_mode)

        keys, cell = _renumbered(np.ravel_multi_index(place, cell_shape))
        labels = {
            name: pd.Categorical.from_codes(codes, dtype=types[name], validate=False)
            for name, codes in zip(names, np.unravel_index(keys, cell_shape), strict=True)
        }
        yield Layout(method, rows, sample.ratio[i, rows], Cells(stratum_of_row, member, cell, keys.size), labels)


def _memberships(
    in_population: Mask, in_section: Mask, in_mode: Mask, has_mode: Mask
) -> tuple[Indices, Indices, Indices, Indices]:
    """Every (stratum, population, section, mode) in which the stratum lies in that cell, as four arrays.

    The first three masks have a row for each stratum. The list grows by one axis at a time, since a full array of all
    four axes would be nearly empty.
    """
    stratum, population = np.nonzero(in_population)

    entry, mode = np.nonzero(in_mode[stratum] & has_mode[population])
    stratum = stratum[entry]
    population = population[entry]

    entry, section = np.nonzero(in_section[stratum])
    return stratum[entry], population[entry], section, mode[entry]


def _renumbered(codes: NDArray) -> tuple[Indices, Indices]:
    """The distinct codes, and each code's place among them: np.unique for small whole numbers, without sorting."""
    used = np.bincount(codes) > 0
    return np.flatnonzero(used), (np.cumsum(used) - 1)[codes]
