"""Which rows of `results` a question is about, and the line of the answer that each belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass

import duckdb
import numpy as np
import pandas as pd

from dsmcore.methods.registry import built_in_methods
from pipelines.errors import UserError
from pipelines.lake import sql
from pipelines.lake.layout import Snapshot
from pipelines.query import populations, recorded
from pipelines.query.expressions import Results
from pipelines.schema.common import POOLS
from pipelines.stages.phi.populations import ANGLES

FIGURES = ("n", "Pm", "Vp", "phi", "phi_low", "phi_high", "phi_empirical", "beta", "omega", "note")
"""The columns of an answer, after those that name its line."""

_ALWAYS_FETCHED = ("dataset", "method", "id", "ratio", "in_scope", "section", "P_u_kN")
_RESERVED_NAMES = {*FIGURES, "line", "angles", "member", "phi_without", "phi_empirical_without", "lowest_id"}


@dataclass(frozen=True, kw_only=True)
class Selection:
    """The rows that a user asks about.

    Attributes:
        datasets: Data sets, or the pools all_tests and all_fe. Empty means each data set.
        methods: Ids of methods. Empty means the code's rule.
        where: An SQL condition on the columns of `results`.
        by: Columns of `results`, or SQL expressions of them, that divide the rows into lines.
        population: A name from the table `populations`.
        with_angles: Whether angles share a line with other sections.
    """

    datasets: Sequence[str] = ()
    methods: Sequence[str] = ()
    where: str | None = None
    by: Sequence[str] = ()
    population: str = "all"
    with_angles: bool = False


@dataclass(frozen=True)
class Selected:
    """The rows of a `Selection`.

    Attributes:
        sample: Every row of the data sets that has a ratio by the methods, selected or not. Its columns are dataset,
            method, id, ratio, in_scope, section, P_u_kN, group, `by`, any others that were asked for, and two more.
            `member` is the row's own data set, which differs from `dataset` in a pool. `line` is its row of `lines`,
            or -1 if it is not selected.
        lines: A row for each φ of the answer: dataset, method, `by`, and whether the line is of `angles` alone.
        by: The names of the columns that divide the rows.
        remarks: What the user should be told: rows that were left out, and the caveats of the data sets.
    """

    sample: pd.DataFrame
    lines: pd.DataFrame
    by: tuple[str, ...]
    remarks: tuple[str, ...]

    @property
    def keys(self) -> list[str]:
        """The columns that name a line."""
        return ["dataset", "method", *self.by]

    @property
    def rows(self) -> pd.DataFrame:
        """The selected rows of `sample`."""
        return self.sample[self.sample["line"] >= 0].reset_index(drop=True)

    def without_angle_lines(self) -> "Selected":
        """Drop the angles that stand beside other sections. A list or a figure has no line to set them apart."""
        beside_others = self.lines["angles"] & self.lines.duplicated(self.keys, keep=False)
        dropped = self.sample["line"].isin(self.lines.index[beside_others])
        if not dropped.any():
            return self
        count = len(self.sample[dropped].drop_duplicates(["member", "id"]))
        remark = (
            f"Angles are left out ({count:,} of them). --with-angles takes them in, and --by section keeps them apart."
        )
        sample = self.sample.assign(line=self.sample["line"].mask(dropped, -1))
        return Selected(sample, self.lines[~beside_others], self.by, (remark, *self.remarks))


def select(snapshot: Snapshot, selection: Selection, columns: Sequence[str] = ()) -> Selected:
    """The selected rows that have a ratio. `columns` are further columns of `results`, or expressions, to fetch.

    Raises UserError for a name that the snapshot does not have, for faulty SQL, and if no row is selected.
    """
    origins = recorded.method_origins(snapshot)
    about = recorded.data_sets(snapshot)
    methods = list(dict.fromkeys(selection.methods)) or [recorded.code_rule(snapshot)]
    for method in methods:
        if method not in origins and method in built_in_methods():
            raise UserError(f"this run did not apply {method}: `dsmcal run` does, unless the setting methods omits it")
        _require_known("method", method, list(origins), '`dsmcal sql "FROM methods"` lists them')
    populations.require_known_population(selection.population)

    results = Results(snapshot, [selection.where or "", *selection.by, *columns])
    with results.connection:
        by_names = [results.name(text) for text in selection.by]
        members = _members(selection.datasets, about, split_pools="dataset" in by_names)
        by = {_label(name): results.value(name, "--by") for name in by_names if name not in ("dataset", "method")}
        further = {results.name(text): results.value(text, "the column") for text in columns}
        fetched = _fetch(results, selection, methods, members, further | by)

    in_population = populations.contains(snapshot, selection.population, fetched, origins)
    fetched = fetched.assign(_wanted=in_population & fetched["_where"].fillna(False).to_numpy(dtype=bool))
    sample, remarks = _by_data_set(fetched, members, methods, origins, named=bool(selection.datasets))
    if selection.where is not None:
        remarks = [*_remarks_on_where(fetched[in_population]), *remarks]
    if not sample["_wanted"].any():
        raise UserError(" ".join(["no row with a ratio is selected.", *remarks]))

    lines, line = _lines(sample, list(by), selection.with_angles)
    for name in sample.loc[sample["_wanted"], "member"].unique():
        caveat = about.loc[name, "caveat"]
        if pd.notna(caveat) and caveat:
            remarks.append(f"{name}: {caveat}")
    private = ["_where", "_wanted", *sample.columns[sample.columns.str.startswith(populations.PREFIX)]]
    return Selected(sample.drop(columns=private).assign(line=line), lines, tuple(by), tuple(remarks))


def _require_known(what: str, name: str, known: list[str], hint: str) -> None:
    if name not in known:
        raise UserError(f"this run has no {what} {name!r}{sql.guess_or_full_stop(name, known)} {hint}")


def _label(name: str) -> str:
    """A `by` column's name in the answer."""
    return f"by_{name}" if name in _RESERVED_NAMES else name


def _members(names: Sequence[str], about: pd.DataFrame, split_pools: bool) -> dict[str, list[str]]:
    """The data sets behind each name."""
    pools = {pool: list(about.index[about["kind"] == kind]) for pool, kind in POOLS.items()}
    known = [*about.index, *(pool for pool in pools if pools[pool])]
    members = {}
    for name in names or about.index:
        _require_known("data set", name, known, f"It has {', '.join(known)}")
        if name not in pools:
            members[name] = [name]
        elif split_pools:
            members |= {member: [member] for member in pools[name]}
        else:
            members[name] = pools[name]
    return members


def _fetch(
    results: Results, selection: Selection, methods: list[str], members: dict[str, list[str]], asked: dict[str, str]
) -> pd.DataFrame:
    """Every row of the data sets and methods, with whether it meets the condition."""
    values = {name: sql.quoted(name) for name in _ALWAYS_FETCHED} | asked
    values["group"] = 'coalesce("group", dataset)'
    values["_where"] = "true" if selection.where is None else results.condition(selection.where)
    values |= populations.columns(results.manifest, selection.population)
    query = (
        f"SELECT {', '.join(values.values())} FROM {sql.RESULTS} "
        f"WHERE method IN ({_literals(methods)}) AND dataset IN ({_literals(set().union(*members.values()))}) "
        "ORDER BY results.dataset, results.id"
    )
    try:
        table = results.connection.execute(query).df()
    except duckdb.Error as error:
        raise UserError(f"the rows cannot be selected: {str(error).splitlines()[0]}") from None
    return table.set_axis(list(values), axis="columns")


def _literals(texts: Sequence[str] | set[str]) -> str:
    return ", ".join(sql.literal(text) for text in texts)


def _by_data_set(
    fetched: pd.DataFrame, members: dict[str, list[str]], methods: list[str], origins: dict[str, str], named: bool
) -> tuple[pd.DataFrame, list[str]]:
    """The rows with a ratio, under the name and in the order that they were asked for, and what is left out."""
    parts, remarks = [fetched.iloc[:0].assign(member="")], []
    for name, own in members.items():
        for method in methods:
            rows = fetched[fetched["dataset"].isin(own) & (fetched["method"] == method)]
            rated = rows[rows["ratio"].notna()]
            if rated.empty:
                if named or rows["_wanted"].any():
                    remarks.append(f"{name} has no ratio by {method}.")
                continue
            if len(own) > 1 and origins[method] in ("fitted", "cross_validated"):
                remarks.append(
                    f"{name} has no φ by {method}, which is another rule in each data set: add --by dataset."
                )
                continue
            if origins[method] == "ratio" and rated["dataset"].nunique() < len(own):
                remarks.append(
                    f"{name} has no φ by {method}, which only some of its data sets supply: add --by dataset."
                )
                continue
            unrated = rows["_wanted"].sum() - rated["_wanted"].sum()
            if unrated:
                remarks.append(f"{name}: {method} gives no ratio for {unrated:,} of the rows. results.note says why.")
            parts.append(rated.assign(member=rated["dataset"], dataset=name))
    return pd.concat(parts, ignore_index=True), remarks


def _remarks_on_where(rows: pd.DataFrame) -> list[str]:
    """A remark if `--where` keeps all rows or none, or cannot be decided for some.

    A condition can go wrong without an error: by a misspelt value, or on an empty cell.
    """
    rated = rows[rows["ratio"].notna()].drop_duplicates(["dataset", "id", "_where"])
    if rated.empty:
        return []
    unknown = rated["_where"].isna().sum()
    if unknown:
        return [f"--where is neither true nor false for {unknown:,} rows, where a column is empty. They are left out."]
    if rated["_where"].all():
        return ["--where leaves out no row. Text must match in full, and in its capitals."]
    if not rated["_where"].any():
        return ["--where holds for no row. Text must match in full, and in its capitals."]
    return []


def _lines(sample: pd.DataFrame, by: list[str], with_angles: bool) -> tuple[pd.DataFrame, np.ndarray]:
    """The lines of the answer, and each row's line."""
    wanted = sample["_wanted"].to_numpy(dtype=bool)
    keys = sample.loc[wanted, ["dataset", "method", *by]]
    keys = keys.assign(angles=sample.loc[wanted, "section"].isin(ANGLES) & (not with_angles))
    try:
        # Data sets and methods keep the order that they were asked in. The rest is sorted, with empty values last.
        codes = [pd.factorize(keys[name], sort=k >= 2, use_na_sentinel=False)[0] for k, name in enumerate(keys)]
    except TypeError:
        raise UserError("--by takes numbers, text, or true and false, and no lists") from None
    line = np.full(len(sample), -1)
    line[wanted] = pd.DataFrame(dict(enumerate(codes))).groupby(list(range(len(codes)))).ngroup()
    first = np.unique(line[wanted], return_index=True)[1]
    return keys.iloc[first].reset_index(drop=True), line
