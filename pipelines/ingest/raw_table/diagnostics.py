"""The rejects and the notices of one table."""

from __future__ import annotations

from collections.abc import Callable, Container, Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipelines.fields.inputs import INPUTS
from pipelines.ingest.raw_table.table import RawColumn, RawTable

Message = str | Callable[[int], str]


class Diagnostics:
    """Collects the rejects and the notices of one table.

    Rows are given by a mask or by their position. Messages show a field by the user's own header and cell.
    """

    def __init__(self, path: Path, raw: RawTable, cells: Mapping[str, RawColumn], confirmed: Container[str]) -> None:
        self.confirmed = confirmed
        self.path = path.parent / f"{path.name} [{raw.sheet}]" if raw.sheet else path
        self.rows = raw.rows
        self.name = f"{path.name} [{raw.sheet}]" if raw.sheet else path.name
        self.joined = raw.files is not None
        self.files = np.full(len(raw.rows), self.name, object) if raw.files is None else raw.files
        self.cells = dict(cells)
        self.declared: dict[str, RawColumn] = {}
        self.ids = [""] * len(raw.rows)
        self.kept = np.ones(len(raw.rows), bool)
        self.notices: list[dict[str, Any]] = []
        self.notes = list(raw.notes)  # With the text of the rows that are headings or notes.
        self.section_files: dict[str, str | None] = {}  # As in `Ingested`.
        self.has_bends = np.zeros(len(raw.rows), bool)  # The rows whose outline has rounded bends of its own.
        self._of_row: list[tuple[dict[str, Any], int]] = []
        self._non_data: set[int] = set()
        self._faults: dict[int, list[tuple[str | None, str | None, str]]] = {}

    def reject(self, mask: ArrayLike, field: str | None, why: Message) -> None:
        """Reject these rows. Each fault of a row is kept, so that the user can mend them all at once."""
        for position in np.flatnonzero(mask).tolist():
            self.reject_row(position, field, why if isinstance(why, str) else why(position))

    def reject_row(self, position: int, field: str | None, why: str) -> None:
        if position in self._non_data:
            return
        faults = self._faults.setdefault(position, [])
        header, value = self._header_and_cell(field, position)
        if field is None or all(header != other for other, _, _ in faults):
            faults.append((header, value, why))
        self.kept[position] = False

    def reject_as_non_data(self, position: int, why: str) -> None:
        """Rejects a row that is no specimen, for that reason alone."""
        self._faults[position] = [(None, None, why)]
        self._non_data.add(position)
        self.kept[position] = False

    def warn(self, mask: ArrayLike, field: str | None, topic: str, why: Message) -> None:
        """A warning for each of these rows that is kept, or one note if dataset.toml confirms the field."""
        if (field or "id") in self.confirmed:
            what = f"an unusual {field}" if field else "equal to an earlier row"
            self.note_rows(mask, field, "note", topic, f"{what}, which dataset.toml confirms")
            return
        for position in np.flatnonzero(np.asarray(mask) & self.kept).tolist():
            header, value = self._header_and_cell(field, position)
            text = _fault_text([header] if header else [], value, why if isinstance(why, str) else why(position))
            self._add("warning", topic, f"{self._place(position)}{', ' if header else ': '}{text}.", 1, header)
            self.notices[-1].update(file=self.files[position], row=int(self.rows[position]), cell=value)
            self._of_row.append((self.notices[-1], position))

    def note_rows(self, mask: ArrayLike, field: str | None, level: str, topic: str, what: str) -> None:
        """One notice for all of these rows that are kept."""
        rows = np.flatnonzero(np.asarray(mask) & self.kept)
        if len(rows):
            first = [f"{self.rows[k]} of {self.files[k]}" if self.joined else str(self.rows[k]) for k in rows[:5]]
            listed = ", ".join(first) + (", ..." if len(rows) > 5 else "")
            which = f"row {listed}" if len(rows) == 1 else f"{len(rows):,} rows ({listed})"
            which = "every row" if len(rows) == self.kept.sum() > 1 else which
            self._add(level, topic, f"{self.name}, {which}: {what}.", len(rows), self._header_and_cell(field, 0)[0])

    def note_file(self, level: str, topic: str, what: str, column: str | None = None) -> None:
        """A notice about the file as a whole."""
        self._add(level, topic, f"{self.name}: {what}.", None, column)

    def final_notices(self) -> list[dict[str, Any]]:
        """The notices, with the ids that the rows were given in the end."""
        for notice, position in self._of_row:
            notice["id"] = self.ids[position]
        of_rejects = {id(notice) for notice, position in self._of_row if not self.kept[position]}
        return [notice for notice in self.notices if id(notice) not in of_rejects]

    def path_of(self, position: int) -> Path:
        """The file that a row came from."""
        return self.path.parent / str(self.files[position])

    def reason(self, position: int) -> str:
        """Every fault of a rejected row, after its place."""
        faults = self._faults[position]
        said = []
        for (value, why), alike in groupby(faults, lambda fault: fault[1:]):
            said.append(_fault_text([header for header, _, _ in alike if header is not None], value, why))
        return self._place(position) + (", " if faults[0][0] else ": ") + "; ".join(said) + "."

    def rejects(self) -> list[dict[str, Any]]:
        """The rows of the table `rejects`, in the order of the file."""
        return [
            {
                "file": self.files[position],
                "row": int(self.rows[position]),
                "id": self.ids[position],
                "field": faults[0][0],
                "cell": faults[0][1],
                "reason": self.reason(position),
            }
            for position, faults in sorted(self._faults.items())
        ]

    def _add(self, level: str, topic: str, message: str, rows: int | None, header: str | None) -> None:
        self.notices.append(
            {"file": self.name, "level": level, "topic": topic, "field": header, "n": rows, "message": message}
        )

    def _place(self, position: int) -> str:
        return f"{self.files[position]}, row {self.rows[position]}"

    def _header_and_cell(self, field: str | None, position: int) -> tuple[str | None, str | None]:
        """The header and the cell that gave a row's field, as the user wrote them."""
        if field is None:
            return None, None
        own = self.cells.get(field)
        cells = own if own is not None and own.at(position) else self.declared.get(field, own)
        if cells is None:
            return INPUTS[field].column if field in INPUTS else field, None
        return cells.header, cells.at(position)[:200] or None


def _fault_text(headers: list[str], value: str | None, why: str) -> str:
    """A fault as a message words it, such as: column 't_mm', value '-1': must be above 0."""
    if not headers:
        return why
    noun = "columns" if len(headers) > 1 else "column"
    columns = f"{noun} {', '.join(map(repr, headers))}"
    return f"{columns}, {'no value' if value is None else f'value {value[:60]!r}'}: {why}"
