"""A table that has been read and checked, with the settings of its calibration."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from pipelines.errors import UserError
from pipelines.in_memory.analysis import Analysis
from pipelines.ingest.datasets.overrides import DatasetOverrides
from pipelines.ingest.reader import Ingested, read_frame, read_path
from pipelines.ingest.summary import findings_table, summary_lines
from pipelines.settings import Settings, changed, load
from pipelines.stages.common.loading import own_rules


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """A table of columns that `read` has read and checked. Print it for a summary.

    Its rows are kept in kN, mm and MPa, whatever units they were given in.

    Its elastic loads are solved when they are first needed, and then kept. So give the other functions one `Table`,
    rather than the same DataFrame again and again.

    Example:
        >>> import pandas as pd, dsmcal
        >>> stud = dict(section="lipped_c", H_in=6, B_in=2, D_in=0.5, t_in=0.06, L_ft=8, ends="pinned", fy_ksi=50)
        >>> table = dsmcal.read(pd.DataFrame([stud]))
        >>> table.specimens[["H_mm", "L_mm"]]
            H_mm    L_mm
        0  152.4  2438.4
        >>> len(table.rejects)
        0
    """

    _read: Ingested
    _settings: Settings

    @property
    def specimens(self) -> pd.DataFrame:
        """A copy of the rows that were read, with the unit in each column's name."""
        return self._read.specimens.copy()

    @property
    def rejects(self) -> pd.DataFrame:
        """The rows that were not used, each with its `reason`."""
        return self._read.rejects.copy()

    @property
    def notices(self) -> pd.DataFrame:
        """What was assumed and what looks unlikely, each with its `level` and `message`."""
        return self._read.notices.copy()

    @cached_property
    def _analysis(self) -> Analysis:
        return Analysis(self._read.specimens, self._settings, warn)

    def __repr__(self) -> str:
        findings = findings_table(self._read)
        return "\n".join(summary_lines(findings[findings["level"] != "note"]))


def read(
    source: pd.DataFrame | str | PathLike[str],
    *,
    values: Mapping[str, str | float] | None = None,
    aliases: Mapping[str, str] | None = None,
    kind: str | None = None,
    sheet: str | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Table:
    """Read and check a table that has a row for each column.

    Headers carry units, as in `H_mm`, `L_in` or `P_u_kip`.

    Args:
        source: A DataFrame, or the path of a file or of a data set's folder.
        values: A value for all rows, as in `{"ends": "fixed", "E_GPa": 210}`.
        aliases: What a header means, as in `{"Wall (mm)": "t"}`.
        kind: "test" or "fe": whether the failure loads were measured or simulated.
        sheet: The sheet to read, if the file is a workbook.
        settings: What a dsmcal.toml can say, as in `{"target_phi": 0.8}`. They win over that file, if there is one.

    Returns:
        The table, for `buckle`, `predict`, `calibrate`, `fit`, `explain` and `qualify`.

    Raises:
        UserError: If the table cannot be understood, or a setting is wrong. The message says how to mend it.

    Warns:
        UserWarning: If a row is rejected, or a value is doubtful.

    References:
        The manual's page on the input format lists every field.

    Example:
        >>> import pandas as pd, dsmcal
        >>> frame = pd.DataFrame({"H_mm": [150], "B_mm": 65, "D_mm": 15, "Wall (mm)": 1.5, "L_m": 1.2, "fy_MPa": 350})
        >>> table = dsmcal.read(frame, values={"section": "lipped_c", "ends": "fixed"}, aliases={"Wall (mm)": "t"})
        >>> table.specimens[["section", "t_mm", "L_mm"]]
            section  t_mm    L_mm
        0  lipped_c   1.5  1200.0
    """
    chosen = changed(load()[0], settings or {})
    if isinstance(source, pd.DataFrame):
        if sheet:
            raise UserError("a DataFrame has no sheets: leave out sheet, or give the workbook's path")
        found = read_frame(source, values=values, aliases=aliases, kind=kind, rules=own_rules(chosen))
    elif isinstance(source, str | PathLike):
        given = dict(values or {})
        if kind:
            given["kind"] = kind
        flags = DatasetOverrides((sheet,) if sheet else (), _as_flags(given), _as_flags(aliases or {}))
        found = read_path(Path(source), flags, own_rules(chosen))
    else:
        raise UserError(f"give a DataFrame or the path of a file, not a {type(source).__name__}")
    findings = findings_table(found)
    if findings["level"].isin(["rejected", "warning"]).any():
        lines = summary_lines(findings[findings["level"].isin(["read", "rejected", "warning"])])
        warn("\n".join([*lines, "The table's rejects and notices list them all."]))
    return Table(found, chosen)


def _as_flags(pairs: Mapping[str, object]) -> tuple[str, ...]:
    return tuple(f"{name}={value}" for name, value in pairs.items())


def as_table(table: Table | pd.DataFrame) -> Table:
    """The table itself, or a DataFrame as `read` reads it."""
    return table if isinstance(table, Table) else read(table)


def warn(message: str) -> None:
    """Give a `UserWarning` every time. Python would show it once, and hide it when a cell is run again."""
    warnings.warn_explicit(message, UserWarning, "dsmcal", 0)
