"""Telling specimens apart: unique ids, rows entered twice, and the groups that are left out together."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipelines.fields.inputs import INPUTS
from pipelines.fields.units import normalise_label
from pipelines.ingest.parsing.values import Values, is_given
from pipelines.ingest.raw_table.diagnostics import Diagnostics
from pipelines.ingest.validation.sections import SHAPE_FIELDS, row_classes


def unique_ids(given: Sequence[str]) -> list[str]:
    """A unique id for each row. A repeated id gets _2, _3 and so on, and an absent one is specimen_<position>."""
    taken = set(given)
    repeats: Counter[str] = Counter()
    ids = []
    for position, name in enumerate(given, 1):
        repeats[name] += 1
        if name and repeats[name] == 1:
            ids.append(name)
            continue
        base, count = (name, repeats[name]) if name else (f"specimen_{position}", 1)
        candidate = base if count == 1 else f"{base}_{count}"
        while candidate in taken:
            count += 1
            candidate = f"{base}_{count}"
        taken.add(candidate)
        ids.append(candidate)
    return ids


def note_ids(given: NDArray[Any], diagnostics: Diagnostics) -> None:
    """Say which rows got an id by their position, or a suffix to their own."""
    changed = given != np.array(diagnostics.ids, object)
    diagnostics.note_rows(given == "", "id", "assumed", "no_id", "no id, so named by position, as in specimen_1")
    repeated = changed & (given != "") & diagnostics.kept
    if repeated.any():
        first = int(repeated.argmax())
        what = f"the id is repeated and gets a suffix, as {given[first]!r} becomes {diagnostics.ids[first]!r}"
        diagnostics.note_rows(
            repeated, "id", "note" if "id" in diagnostics.confirmed else "warning", "repeated_id", what
        )


def warn_of_duplicates(values: Values, files: Sequence[Diagnostics]) -> None:
    """Warn of rows that agree in everything but their labels, since they would count twice in a φ."""
    kept = np.flatnonzero(np.concatenate([diagnostics.kept for diagnostics in files]))
    number = row_classes(values, [name for name in values if name not in INPUTS or not INPUTS[name].label])
    # Two ratios of two decimals often agree by chance, so without a failure load the ids must agree too.
    with_id = row_classes({"all": number, "id": values["id"]}, ["all", "id"])
    number = np.where(is_given(values["P_u"]), number, -1 - with_id)  # Negative, to keep the two sets of numbers apart.
    _, first, inverse = np.unique(number[kept], return_index=True, return_inverse=True)
    original = np.arange(len(number))  # For each row, the first kept row that it equals.
    original[kept] = kept[first[inverse]]
    starts = np.cumsum([0] + [len(diagnostics.rows) for diagnostics in files])
    for start, diagnostics in zip(starts, files, strict=False):

        def why(position: int, start: int = start, diagnostics: Diagnostics = diagnostics) -> str:
            k = int(np.searchsorted(starts, original[start + position], "right")) - 1
            at = original[start + position] - starts[k]
            row, name = files[k].rows[at], files[k].files[at]
            where = "" if name == diagnostics.files[position] else f" of {name}"
            return f"repeats row {row}{where} in every value that is used. Both count: delete one if it is a copy"

        positions = start + np.arange(len(diagnostics.rows))
        diagnostics.warn(original[positions] != positions, None, "repeated_specimen", why)


def copies_across(specimens: pd.DataFrame) -> list[dict[str, Any]]:
    """Notices of rows that two data sets of one kind both hold, since their pool counts them twice."""
    if specimens["dataset"].nunique() < 2:
        return []
    columns = ["kind", *(spec.column for spec in INPUTS.values() if spec.stored and spec.kind != "text")]
    pooled = specimens.loc[specimens["kind"].notna() & specimens["P_u_kN"].notna(), ["dataset", *columns]]
    if pooled["dataset"].nunique() == pooled["kind"].nunique():
        return []
    first = pooled.groupby(columns, dropna=False, sort=False)["dataset"].transform("first")
    copies = pooled.assign(first=first)[first != pooled["dataset"]]
    return [
        {
            "dataset": dataset,
            "file": specimens.loc[copies.index[copies["dataset"] == dataset][0], "file"],
            "level": "warning",
            "topic": "repeated_specimen",
            "n": n,
            "message": f"{dataset}: {n:,} of its rows are also in {other}, and count twice in all_{kind}"
            f"{'s' if kind == 'test' else ''}. Delete the copies, or remove kind from one dataset.toml.",
        }
        for (dataset, other, kind), n in copies.groupby(["dataset", "first", "kind"]).size().items()
    ]


def groups(values: Values, has_geometry: NDArray[np.bool_], dataset: str, kind: str | None) -> NDArray[Any]:
    """Each row's group: its test programme, whatever the case and spacing, or for simulations its cross-section."""
    spelling: dict[str, str] = {}
    names = {
        source: spelling.setdefault(normalise_label(source), source)
        for source in dict.fromkeys(values["source"])
        if source
    }
    group = np.array([names.get(source, dataset) for source in values["source"]], object)
    if kind == "fe":
        _, first, inverse = np.unique(row_classes(values, SHAPE_FIELDS), return_index=True, return_inverse=True)
        labels = np.array([_section_text(values, position) for position in first], object)
        group[has_geometry] = labels[inverse][has_geometry]
    return group


def _section_text(values: Values, position: int) -> str:
    """A cross-section in words, such as "lipped_c outer H=100 B=50 t=1.5 D=12"."""
    plain = {"R": 0, "lip_angle": 90, "flange_stiffeners": "false"}
    parts = [values["section"][position], values["dimensions"][position]]
    for name in SHAPE_FIELDS[2:]:
        value = values[name][position]
        if name == "outline" and value:
            parts.append("outline=" + hashlib.sha256(value.encode()).hexdigest()[:8])
        elif not pd.isna(value) and value not in ("", plain.get(name)):
            parts.append(name if value == "true" else f"{name}={value:.10g}")
    return " ".join(filter(None, parts))
