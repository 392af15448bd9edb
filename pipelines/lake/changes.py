"""What changed between two runs, for people: the verdicts, then the code's rule, then the cause."""

from __future__ import annotations

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from pipelines.errors import UserError
from pipelines.lake.layout import DamagedSnapshot, Snapshot
from pipelines.schema.verdicts import STANDINGS
from pipelines.settings import Settings
from pipelines.terminal import printable

if TYPE_CHECKING:
    import pandas as pd

Record = dict[str, Any]

_VISIBLE = 0.0005
"""The least move of φ that is listed: half of the last decimal that is printed."""
_MOST_LISTED = 10
_REFITS = ("fitted", "cross_validated")
_HEADLINE_SCOPES = ("angles", "all")


@dataclass(frozen=True)
class Move:
    """One method on one data set, as its headline row of `summary` in two runs. A run without that row has None."""

    dataset: str
    method: str
    old: Record | None
    new: Record | None

    @property
    def verdict_changed(self) -> bool:
        return standing(self.old) != standing(self.new)

    @property
    def phi_change(self) -> float:
        """By how much φ moved. It is 0 unless both runs have a φ."""
        if self.old is None or self.new is None or self.old["phi"] is None or self.new["phi"] is None:
            return 0.0
        return self.new["phi"] - self.old["phi"]


@dataclass(frozen=True)
class Changes:
    """The difference between two runs.

    `verdicts` are the changed verdicts of the followed methods: the code's rule, the user's own methods and supplied
    ratios, and those that the setting `methods` names by id. `other_verdicts` are those of the remaining rules.
    `code_rule_moves` are the data sets on which the code's rule has another φ, the largest move first.
    """

    heading: str
    code_rule: str
    verdicts: list[Move]
    other_verdicts: list[Move]
    code_rule_moves: list[Move]
    causes: list[str]

    @property
    def sections(self) -> list[tuple[str, list[str]]]:
        """Titles, each with its sentences, as plain text."""
        verdicts = _shortened([self._verdict_sentence(move) for move in self.verdicts])
        if self.other_verdicts:
            count = len(self.other_verdicts)
            example = self.other_verdicts[0].method
            verdicts.append(f"Of other rules: {count:,}. `dsmcal diff --method {example}` shows one rule's.")
        moves = _shortened([_phi_sentence(move) for move in self.code_rule_moves])
        return [
            ("Verdicts that changed", verdicts or ["None."]),
            (f"The code's rule, {self.code_rule}", moves or ["None of its earlier values of φ has moved."]),
            ("Cause", self.causes or [self._no_cause()]),
        ]

    def text(self) -> str:
        lines = [self.heading]
        for title, sentences in self.sections:
            lines += [f"{title}:", *(f"  {sentence}" for sentence in sentences)]
        return "\n".join(map(printable, lines))

    def only(self, methods: Collection[str], datasets: Collection[str]) -> Changes:
        """The changes of these methods on these data sets. An empty collection sets no limit."""

        def within(moves: list[Move]) -> list[Move]:
            return [move for move in moves if not datasets or move.dataset in datasets]

        chosen = replace(
            self,
            verdicts=within(self.verdicts),
            other_verdicts=within(self.other_verdicts),
            code_rule_moves=within(self.code_rule_moves),
        )
        if not methods:
            return chosen
        verdicts = [move for move in [*chosen.verdicts, *chosen.other_verdicts] if move.method in methods]
        return replace(chosen, verdicts=verdicts, other_verdicts=[])

    def _verdict_sentence(self, move: Move) -> str:
        who = f"The code's rule ({move.method})" if move.method == self.code_rule else move.method
        if move.new is None:
            return f'{who} on {move.dataset}: no verdict now, was "{standing(move.old)}".'
        was = "had no verdict" if move.old is None else f'was "{standing(move.old)}"'
        return f'{who} on {move.dataset}: now "{standing(move.new)}", {was}. {_figures_sentence(move.new)}'

    def _no_cause(self) -> str:
        same = "The inputs, settings and code are the same."
        if self.verdicts or self.other_verdicts or self.code_rule_moves:
            return f"{same} An installed package, or something that your method reads, has changed."
        return same


def changes_in(snapshot: Snapshot, since: str | None = None) -> Changes | None:
    """What changed since the run before this snapshot, or since the run named, even if that one is retired.

    None for a lake's first run, and for a snapshot that is older than the table `phi_history`.
    """
    import pyarrow.parquet as pq

    from pipelines.lake.rows import records

    if "phi_history" not in snapshot.manifest["tables"]:
        return None
    try:
        earlier = {run["run"]: run for run in records(snapshot.read("runs"))[:-1]}
        if not earlier:
            return None
        old = earlier.get(since) or list(earlier.values())[-1]
        with snapshot.file("phi_history").open("rb") as file:
            history = pq.read_table(file, filters=[("run", "in", [old["run"], snapshot.name])]).to_pandas()
        old |= {name: json.loads(old[name]) for name in ("settings", "input_hashes")}
        old_rows = history[history["run"] == old["run"]]
        new_rows = history[history["run"] == snapshot.name]
        return _compare(old, old_rows, snapshot, new_rows)
    except (OSError, ValueError) as error:
        raise _damage_error(error) from None


def changes_between(old: Snapshot, new: Snapshot) -> Changes:
    """What changed from one kept snapshot to another."""
    from pipelines.lake.history import summary_of

    try:
        return _compare(old.run, summary_of(old), new, summary_of(new))
    except (OSError, ValueError) as error:
        raise _damage_error(error) from None


def standing(row: Record | None) -> str | None:
    """A row's verdict in words."""
    return None if row is None else STANDINGS[row["verdict"], row["leans"]]


def _compare(old_run: Record, old_rows: pd.DataFrame, new: Snapshot, new_rows: pd.DataFrame) -> Changes:
    settings = new.run["settings"]
    code_rule = settings.get("code_rule", Settings().code_rule)
    heading = f"What changed from run {old_run['run']} ({str(old_run['time'])[:10]}) to {new.name}"
    before = _headlines(old_rows)
    after = _headlines(new_rows)
    for run, rows in ((old_run, before), (new.run, after)):
        if not rows and "code_rule" not in run["settings"]:
            heading += f". Run {run['run']} is of a release that gave no verdicts, so none is compared"
            before, after = {}, {}
            break
    methods = new.read("methods", ["method", "origin"])
    origins = dict(zip(methods["method"], methods["origin"], strict=True))
    followed = {code_rule, *settings.get("methods", ())}
    followed |= {method for method, origin in origins.items() if origin in ("user", "ratio")}
    moves = [
        Move(dataset, method, before.get((dataset, method)), after.get((dataset, method)))
        for dataset, method in sorted(before.keys() | after.keys())
    ]
    changed = [move for move in moves if move.verdict_changed]
    # A refit is scaled to the target, so the least change of the data tips its verdict.
    others = [move for move in changed if move.old and move.new and origins.get(move.method) not in _REFITS]
    moved = [move for move in moves if move.method == code_rule and abs(move.phi_change) >= _VISIBLE]
    return Changes(
        heading=f"{heading}.",
        code_rule=code_rule,
        verdicts=sorted((m for m in changed if m.method in followed), key=lambda move: move.method != code_rule),
        other_verdicts=[move for move in others if move.method not in followed],
        code_rule_moves=sorted(moved, key=lambda move: -abs(move.phi_change)),
        causes=_causes(old_run, new.run),
    )


def _headlines(summary: pd.DataFrame) -> dict[tuple[str, str], Record]:
    """The row that each verdict quotes, by data set and method: that of all columns, or of angles if there is none."""
    from pipelines.lake.rows import records

    rows = [row for scope in _HEADLINE_SCOPES for row in records(summary[summary["scope"] == scope])]
    return {(row["dataset"], row["method"]): row for row in rows}


def _causes(old: Record, new: Record) -> list[str]:
    """A line for each input, setting or code version that differs between two rows of `runs`."""
    lines = []
    old_inputs, new_inputs = old["input_hashes"], new["input_hashes"]
    for name in sorted(old_inputs.keys() | new_inputs.keys()):
        if name not in old_inputs:
            lines.append(f"input {name}: added")
        elif name not in new_inputs:
            lines.append(f"input {name}: removed")
        elif old_inputs[name] != new_inputs[name]:
            lines.append(f"input {name}: edited")
    old_settings = _as_text(old["settings"])
    new_settings = _as_text(new["settings"])
    for name in sorted(old_settings.keys() & new_settings.keys()):
        if old_settings[name] != new_settings[name]:
            lines.append(f"setting {name}: {old_settings[name]} → {new_settings[name]}")
    if old["code_version"] != new["code_version"]:
        lines.append(f"code version: {old['code_version']} → {new['code_version']}")
    return lines


def _as_text(settings: Mapping[str, Any]) -> dict[str, str]:
    """Each setting as JSON. One that an earlier release lacked had today's default."""
    values = Settings().as_dict() | dict(settings)
    return {name: json.dumps(value, ensure_ascii=False, sort_keys=True) for name, value in values.items()}


def _figures_sentence(row: Record) -> str:
    if row["phi"] is None:
        return "It has no φ, as fewer than three columns lie within its limits."
    interval = "" if row["phi_low"] is None else f" ({row['phi_low']:.3f} to {row['phi_high']:.3f})"
    return f"φ is {row['phi']:.3f}{interval} on {row['n']:,.0f} columns; the target is {row['target_phi']:g}."


def _phi_sentence(move: Move) -> str:
    assert move.old
    assert move.new
    old, new = move.old, move.new
    columns = f"{new['n']:,.0f} columns"
    if old["n"] != new["n"]:
        columns += f" where it had {old['n']:,.0f}"
    direction = "rose" if move.phi_change > 0 else "fell"
    return f"{move.dataset}: φ {direction} from {old['phi']:.3f} to {new['phi']:.3f}, on {columns}."


def _shortened(sentences: Sequence[str]) -> list[str]:
    if len(sentences) <= _MOST_LISTED:
        return list(sentences)
    more = len(sentences) - _MOST_LISTED
    return [*sentences[:_MOST_LISTED], f"And {more:,} more: `dsmcal diff --dataset NAME` shows one data set's."]


def _damage_error(error: Exception) -> UserError:
    return DamagedSnapshot(f"a snapshot is damaged, so the runs cannot be compared: {error}")
