"""A published lake from Python: what `dsmcal sql`, `dsmcal phi` and `dsmcal plot` give."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from pipelines.errors import UserError
from pipelines.lake.layout import Snapshot
from pipelines.lake.remote import lake_at
from pipelines.lake.sql import query_frame
from pipelines.query.answers import answer
from pipelines.query.basis import choose_basis
from pipelines.query.selection import Selection
from pipelines.query.sql_remarks import remarks_on
from pipelines.settings import load
from pipelines.terminal import printable, say

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Names = str | Sequence[str] | None


def open_lake(path: str | PathLike[str] = "data_lake", run: str | None = None) -> LakeReader:
    """Open one run of a lake for questions. Its tables are in kN, mm and MPa.

    Args:
        path: The lake's folder, or its s3:// address. Default "data_lake".
        run: An earlier run: the start of its name, its label, or a date. The default is the current one.

    Returns:
        A reader with the methods `sql`, `phi` and `plot`. It stays on this run when a later one is published.

    Raises:
        UserError: If there is no lake there, or no such run.

    References:
        The manual's page on the lake describes its files and tables.

    Example:
        >>> import dsmcal
        >>> lake = dsmcal.open_lake("data_lake")  # the folder that `dsmcal run` wrote
        >>> lake.sql("SELECT rows_used FROM datasets WHERE dataset = 'ganesan_moen'")
           rows_used
        0        675
    """
    snapshot = lake_at(fspath(path)).snapshot(run)
    return LakeReader(Snapshot(snapshot.path.absolute()))


@dataclass(frozen=True, repr=False)
class LakeReader:
    """One run of a lake, as `open_lake` gives it. Its tables are in kN, mm and MPa.

    What the commands print as notes, such as a data set's caveat, is printed here too, to stderr. Each DataFrame also
    keeps its notes in `attrs["notes"]`.
    """

    _snapshot: Snapshot

    @property
    def run(self) -> str:
        """The run's name, which is its time in UTC."""
        return self._snapshot.name

    def __repr__(self) -> str:
        return f"<run {self.run} of a dsmcal lake, in {self._snapshot.path}>"

    def sql(self, query: str) -> pd.DataFrame:
        """Run a query in DuckDB SQL, as `dsmcal sql` does.

        Args:
            query: SQL over the lake's tables. It may use the aggregates `phi_of(ratio)` and `beta_of(ratio, phi)`.

        Returns:
            The query's rows. A column's name holds its unit, as in `Pn_kN`.

        Raises:
            UserError: If the query is faulty.

        Example:
            >>> lake = dsmcal.open_lake("data_lake")
            >>> lake.sql("SELECT dataset, count(*) AS n FROM specimens WHERE dataset = 'landesmann_camotim' GROUP BY 1")
                          dataset    n
            0  landesmann_camotim  168
        """
        table = query_frame(self._snapshot, query)
        shown = set(table["dataset"].astype("str")) if "dataset" in table else None
        return _with_notes(table, remarks_on(self._snapshot, query, shown))

    def phi(
        self,
        *,
        dataset: Names = None,
        method: Names = None,
        where: str | None = None,
        by: Names = None,
        population: str = "all",
        with_angles: bool = False,
        basis: str | None = None,
        constants: Mapping[str, float | bool] | None = None,
        rows: bool = False,
        drivers: bool = False,
    ) -> pd.DataFrame:
        """Give the resistance factor φ of any rows, as `dsmcal phi` does.

        It takes every row that has a ratio, within the method's limits or not. Tests and simulations are never mixed.

        Args:
            dataset: One data set or several, or the pools "all_tests" and "all_fe". The default is each data set.
            method: One method's id or several. The default is the code's rule.
            where: An SQL condition on the columns of the view `results`, as in "t_mm > 1".
            by: One column of `results` or several, or SQL expressions of them. Each value gets a row.
            population: A name from the table `populations`, such as "in_scope". Default "all".
            with_angles: Count angles with the other sections. By default they get a row of their own.
            basis: The load factors and target reliability. The default is the run's main basis.
            constants: Changes to the basis, as in `{"beta": 3.0}`.
            rows: Give the specimens in place of φ, lowest ratio first.
            drivers: Give φ without each test programme or cross-section in turn, the most influential first.

        Returns:
            A row for each data set, method and value of `by`. `n` counts the specimens. `Pm` and `Vp` are the mean and
            the coefficient of variation of failure load over strength. `phi` has the 90 % interval `phi_low` to
            `phi_high`. `phi_empirical` assumes no distribution of the ratios. `beta` is the reliability index at the
            target φ, and `omega` is the safety factor 1.6/φ. None has a unit. `note` says what limits them.

        Raises:
            UserError: If a name or the SQL is faulty, or if no row is selected.

        References:
            AISI S100-16, Eq. K2.1.1-2.

        Example:
            >>> lake = dsmcal.open_lake("data_lake")
            >>> table = lake.phi(dataset="all_tests", where="source NOT LIKE 'Loughlan%' AND section NOT LIKE '%angle'")
            >>> table[["method", "n", "Pm", "Vp", "phi"]].round(2)
                    method    n    Pm    Vp   phi
            0  s100_16_dsm  408  1.06  0.12  0.91
        """
        selection = Selection(
            datasets=_as_list(dataset),
            methods=_as_list(method),
            where=where,
            by=_as_list(by),
            population=population,
            with_angles=with_angles,
        )
        chosen = choose_basis(self._snapshot, basis, constants)
        found = answer(self._snapshot, selection, chosen, rows=rows, drivers=drivers)
        return _with_notes(found.table, found.remarks)

    def plot(
        self,
        kind: str,
        *,
        x: str | None = None,
        dataset: Names = None,
        method: Names = None,
        where: str | None = None,
        by: Names = None,
        population: str = "all",
        with_angles: bool = False,
        basis: str | None = None,
        constants: Mapping[str, float | bool] | None = None,
        out: str | PathLike[str] | None = None,
    ) -> Figure:
        """Draw a figure of a journal column's width, as `dsmcal plot` does.

        Args:
            kind: "curve" is strength against slenderness, with each method's curve. "ratios" is failure load over
                strength, against `x`. "scatter" is failure load against strength, in kN. "histogram" counts the
                ratios. "phi" is φ with its interval, against the target.
            x: The horizontal axis. For "curve" it is "lambda_l", "lambda_d" or "lambda_c", by default that of the
                limit state that governs most often. For "ratios" it is any column of `results` or an SQL expression,
                by default "lambda_c".
            dataset: As in `phi`.
            method: As in `phi`. The curve of a rule of your own needs its module in this folder's dsmcal.toml.
            where: As in `phi`.
            by: As in `phi`. Each value gets its own marker.
            population: As in `phi`.
            with_angles: Draw angles with the other sections. By default they are left out, with a note.
            basis: As in `phi`. Only the kind "phi" uses it.
            constants: As in `phi`. Only the kind "phi" uses them.
            out: Also save the figure to this .pdf, .svg or .png file, with fonts that publishers accept.

        Returns:
            The matplotlib figure, which you can restyle.

        Raises:
            UserError: If a name or the SQL is faulty, if no row is selected, or if a method has no one curve.

        References:
            The manual's page on figures describes each kind.

        Example:
            >>> lake = dsmcal.open_lake("data_lake")
            >>> figure = lake.plot("curve", dataset="landesmann_camotim", x="lambda_d", by="ends")
            >>> figure.axes[0].get_xlabel().startswith("Distortional slenderness")
            True
        """
        from pipelines.plots.plot import plot
        from pipelines.plots.style import SUFFIXES, saved

        if out is not None and Path(out).suffix.lower() not in SUFFIXES:
            raise UserError(f"out cannot be {out}: give a name that ends in .pdf, .svg or .png")
        selection = Selection(
            datasets=_as_list(dataset),
            methods=_as_list(method),
            where=where,
            by=_as_list(by),
            population=population,
            with_angles=with_angles,
        )
        chosen = choose_basis(self._snapshot, basis, constants)
        made = plot(self._snapshot, kind, selection, chosen, x, load()[0].method_modules)
        _with_notes(made.points, made.remarks)
        if out is not None:
            Path(out).write_bytes(saved(made.figure, Path(out).suffix))
        return made.figure


def _as_list(names: Names) -> list[str]:
    if names is None:
        return []
    return [names] if isinstance(names, str) else list(names)


def _with_notes(table: pd.DataFrame, notes: Iterable[str]) -> pd.DataFrame:
    table.attrs["notes"] = list(notes)
    for note in table.attrs["notes"]:
        say(f"note: {printable(note)}")
    return table
