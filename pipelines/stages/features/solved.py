"""The specimens of a run with their elastic loads, matched and turned into arrays once for all later steps."""

import pandas as pd

from pipelines.settings import Settings
from pipelines.stages.common.array_tables import arrays_of, table_of
from pipelines.stages.common.tables import positions
from pipelines.stages.features.arrays import column_arrays


class SolvedSpecimens:
    """The solved columns: `arrays` has one for each row of `buckling`, and `specimen_rows` its row of `specimens`."""

    def __init__(self, specimens: pd.DataFrame, buckling: pd.DataFrame, settings: Settings) -> None:
        self.specimens, self.buckling, self.settings = specimens, buckling, settings
        self.specimen_rows = positions(specimens, buckling)
        self.arrays = column_arrays(specimens.iloc[self.specimen_rows], buckling, settings)

    def stored(self) -> pd.DataFrame:
        """The arrays as a table, with each column's row of `specimens` and the flags of its loads."""
        flags = self.buckling["flags"].astype("category").array
        return table_of(self.arrays).assign(specimen_row=self.specimen_rows, flags=flags)

    @classmethod
    def restored(cls, specimens: pd.DataFrame, stored: pd.DataFrame, settings: Settings) -> "SolvedSpecimens":
        """The columns that gave `stored`. Their `buckling` has only its key and its flags."""
        columns = cls.__new__(cls)
        columns.specimens, columns.settings = specimens, settings
        columns.specimen_rows = stored["specimen_row"].to_numpy(copy=True)
        columns.arrays = arrays_of(stored)
        keys = specimens[["dataset", "id"]].iloc[columns.specimen_rows].reset_index(drop=True)
        columns.buckling = keys.assign(flags=stored["flags"])
        return columns
