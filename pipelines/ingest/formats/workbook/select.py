"""Workbooks: which sheets hold the table, and what is said of the others."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pipelines.errors import UserError
from pipelines.fields.header_match import Trust, name_and_unit
from pipelines.fields.units import kind_of
from pipelines.ingest import limits
from pipelines.ingest.datasets.config import DatasetConfig
from pipelines.ingest.datasets.overrides import flag
from pipelines.ingest.formats.workbook.sheet import SheetContents, Worksheet
from pipelines.ingest.raw_table.build import raw_table_of
from pipelines.ingest.raw_table.header_rows import fields_of, find_header, no_header, numbers_in
from pipelines.ingest.raw_table.stacked_headers import header_of
from pipelines.ingest.raw_table.table import Notice, RawTable, is_blank, text_of

_CORE = {"H", "B", "t", "L", "fy", "P_u", "Py", "Pcrl"}
_NOT_A_PROGRAMME = re.compile(
    r"(?<![a-z])(?:fe[am]?|numerical|simulat\w*|parametric|abaqus|ansys|copy|backup|old|all|summary|nominal|example)(?![a-z])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _SheetPreview:
    """What a sheet's first rows show. `firm` are those of its `fields` that are named beyond doubt."""

    sheet: Worksheet
    fields: set[str]
    firm: set[str]
    has_rows: bool
    numeric_width: int
    has_force: bool

    @property
    def core(self) -> set[str]:
        """Those of its fields that show a table of specimens: main dimensions, fy, loads and ratios."""
        return {name for name in self.fields if name in _CORE or name.startswith(("ratio_", "Pn_"))}


def read_workbook(path: Path, data: bytes, config: DatasetConfig) -> list[RawTable]:
    """A table for each sheet that the user names. Without names, the likeliest sheet and those like it."""
    with _reporting_damage(path):
        sheets = {sheet.name: sheet for sheet in _sheets_of(path, data)}
    for name in config.sheet:
        if name not in sheets:
            choices = " or ".join(flag("sheet", other, "") for other in list(sheets)[:20])
            raise UserError(f"{path} has no sheet {name!r}. Give {choices}.")
    previews = [] if config.sheet or len(sheets) == 1 else [_preview(path, sheet, config) for sheet in sheets.values()]
    chosen = _sheets_with_table(path, previews) if previews else []
    names = [preview.sheet.name for preview in chosen] or list(config.sheet or sheets)
    if not names:
        raise no_header(path)
    raw_tables = [_raw_table(path, sheets[name], config, len(names) > 1) for name in names]
    read = f"the sheet {names[0]!r} was" if len(names) == 1 else f"the sheets {', '.join(map(repr, names))} were"
    if len(names) > 1:
        what = f"{read} read as one data set. A row with no source takes its sheet's name. --sheet picks among them"
        raw_tables[0].notices.append(Notice("assumed", "sheet", what))
    missed = [
        preview.sheet.name for preview in previews if preview not in chosen and _may_hold_specimens(preview, chosen[0])
    ]
    for name in missed:
        what = (
            f"the sheet {name!r} may hold specimens too, and was not read. To read it, add "
            f"{' '.join(flag('sheet', each, '') for each in (*names, name))}. Without the last, this is not asked again"
        )
        raw_tables[0].notices.append(Notice("warning", "sheet", what))
    others = [name for name in sheets if name not in (*names, *missed)]
    if others:
        raw_tables[0].notices.append(Notice("note", "sheet", f"{read} read, and not {', '.join(map(repr, others))}"))
    return raw_tables


@contextmanager
def _reporting_damage(path: Path) -> Iterator[None]:
    """Turn any error of a workbook library into a `UserError`. calamine's panics are not even `Exception`s."""
    try:
        yield
    except (UserError, KeyboardInterrupt, SystemExit, ImportError):
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise UserError(
            f"{path} is damaged, has a password, or is not an xlsx, xls or ods workbook. Open it, and save it as xlsx "
            "or CSV."
        ) from error


def _sheets_of(path: Path, data: bytes) -> list[Worksheet]:
    if not data.startswith(b"PK"):
        from pipelines.ingest.formats.workbook import xls

        return xls.sheets_of(path, data)
    from pipelines.ingest.formats.workbook import ods, xlsx

    archive = zipfile.ZipFile(io.BytesIO(data))
    is_ods = "content.xml" in archive.namelist()
    limit = limits.MAX_ODS_BYTES if is_ods else limits.MAX_UNPACKED_BYTES
    if sum(part.file_size for part in archive.infolist()) > limit:
        raise UserError(
            f"{path} unpacks to more than {limit // 10**6:,} MB, the limit. Save the table as CSV or Parquet."
        )
    return ods.sheets_of(path, archive) if is_ods else xlsx.sheets_of(path, data, archive)


def _preview(path: Path, sheet: Worksheet, config: DatasetConfig) -> _SheetPreview:
    with _reporting_damage(path):
        head = sheet.head()
    at = find_header(head, config)[1]
    try:
        names = header_of(path, head, config).names
    except UserError:
        names = [text_of(cell) for cell in head[at]] if head else []
    return _SheetPreview(
        sheet,
        fields_of(names, config),
        fields_of(names, config, Trust.FIRM),
        has_rows=not all(map(is_blank, head[at + 1 :])),
        numeric_width=max(map(numbers_in, head), default=0),
        has_force=any(kind_of(name_and_unit(name)[1]) == "force" for name in names),
    )


def _sheets_with_table(path: Path, previews: list[_SheetPreview]) -> list[_SheetPreview]:
    """The sheets that hold the table. A hidden sheet counts only if no visible one does."""
    ranks = [
        (
            len(preview.fields) >= 3,
            preview.has_rows,
            bool(preview.fields),
            preview.numeric_width > 1 and not preview.fields,
        )
        for preview in previews
    ]
    likely = [preview for preview, rank in zip(previews, ranks, strict=True) if rank == max(ranks)]
    likely = [preview for preview in likely if preview.sheet.visible] or likely
    firm = [preview for preview in likely if len(preview.firm) >= 3]
    if len(firm) == 1 and firm[0].core - {"H", "B", "t", "fy"}:
        return firm
    best = max(likely, key=lambda preview: (len(preview.core), len(preview.fields), preview.numeric_width))
    alike = [preview for preview in likely if preview.core == best.core] if best.core else [best]
    if len(alike) > 1 and any(_NOT_A_PROGRAMME.search(preview.sheet.name) for preview in alike):
        names = [preview.sheet.name for preview in alike]
        raise UserError(
            f"{path} has several sheets that could be the table: {', '.join(map(repr, names))}. Name each that is to "
            f"be read, as with {flag('sheet', names[0], '')} (in dataset.toml, sheet = [...])."
        )
    return alike


def _may_hold_specimens(preview: _SheetPreview, table: _SheetPreview) -> bool:
    """Whether a sheet that is not read has a column of loads, or nearly as many numbers in a row as the table has."""
    least_width = 1 if preview.has_force else max(3, 0.6 * table.numeric_width)
    names_loads = bool(preview.core - {"H", "B", "t", "L", "fy"})
    return preview.numeric_width >= least_width or (preview.has_rows and names_loads)


def _raw_table(path: Path, sheet: Worksheet, config: DatasetConfig, one_of_several: bool) -> RawTable:
    """Load one sheet as a table."""
    with _reporting_damage(path):
        contents = sheet.load()
    _fill_merged(contents, find_header(contents.rows[: limits.HEADER_WITHIN_ROWS], config)[1])
    place = path.parent / f"{path.name} [{sheet.name}]" if one_of_several else path
    raw = raw_table_of(place, contents.rows, config, contents.merges)
    raw.widths = None
    raw.sheet = text_of(sheet.name) if one_of_several else ""
    raw.warn_of_hidden_rows(contents.hidden_rows)
    return raw


def _fill_merged(contents: SheetContents, header: int) -> None:
    """Copy each cell that is merged down several rows into all of them."""
    rows, filled_to = contents.rows, dict[int, int]()
    for top, bottom, column, right in sorted(contents.merges):
        is_in_table = header < top < len(rows) and 0 <= column < len(rows[top])
        overlaps_earlier = top <= filled_to.get(column, 0)
        if column != right or not is_in_table or overlaps_earlier:
            continue
        filled_to[column] = bottom
        for k in range(top + 1, min(bottom + 1, len(rows))):
            if rows[k] and not is_blank(rows[k]):
                padding = [""] * (column + 1 - len(rows[k]))
                rows[k] = [*rows[k], *padding]
                rows[k][column] = rows[top][column]
