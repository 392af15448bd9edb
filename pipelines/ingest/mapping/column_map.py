"""Which column of a file is which field, and which are the user's own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pipelines.fields.header_match import FieldMatch, Trust, fields_named, match_header, name_and_unit
from pipelines.fields.inputs import EFFECTIVE_LENGTHS, INPUTS, LENGTH_FACTORS, OWN_LOADS
from pipelines.fields.units import kind_of, normalise_label
from pipelines.ingest.datasets.config import FILE_NAME, UNUSED, DatasetConfig
from pipelines.ingest.datasets.overrides import flag
from pipelines.ingest.mapping import suggestions
from pipelines.ingest.raw_table import numbers
from pipelines.ingest.raw_table.header_rows import aliases_for, match_headers
from pipelines.ingest.raw_table.table import RawColumn, RawTable, text_of

MatchedColumn = tuple[FieldMatch, RawColumn]


@dataclass(frozen=True)
class ColumnMap:
    """Which column of a table is which input field.

    Attributes:
        fields: The column of each field that has one, by the field's name. ratio_<name> counts as a field.
        extras: The columns that are carried into `specimens` under their own headers. A tentative field's column is
            among them, since a user's query may know it by its header.
        surplus: A text file's cells beyond the end of its header.
        doubts: By header, why a column that looks like a field is not used.
        unused: The headers that need no warning, as the user said that they are no fields, or they are read otherwise.
        given: The fields that dataset.toml or --set gives for all rows.
        title: What stands above the header.
        faults: The reasons to refuse the table.
        repeats: The headers of the columns that are empty or equal to another column for the same field.
    """

    fields: dict[str, MatchedColumn]
    extras: list[RawColumn]
    surplus: list[RawColumn]
    doubts: dict[str, str]
    unused: set[str]
    given: set[str]
    title: str = ""
    faults: list[str] = field(default_factory=list)
    repeats: list[str] = field(default_factory=list)

    @property
    def unknown(self) -> list[RawColumn]:
        """The columns that are no field."""
        used = {id(cells) for _, cells in self.fields.values()}
        return [cells for cells in self.extras if id(cells) not in used]

    @property
    def present(self) -> set[str]:
        """The fields that have a column, or a value for all rows."""
        return {*self.fields, *self.given}

    @property
    def needs_geometry(self) -> bool:
        """Whether the table has neither ratios, nor strengths, nor loads of its own."""
        has_ratios = any(name.startswith(("ratio_", "Pn_")) for name in self.present)
        return not (has_ratios or self.present >= {"Py", "Pcrl"})


def map_columns(raw: RawTable, config: DatasetConfig, set_aside: Mapping[str, str]) -> ColumnMap:
    """Match a table's columns to the fields. `set_aside` gives, by header, why a column is not to be used."""
    width = raw.header_width if raw.widths is not None else len(raw.columns)
    columns = raw.columns[:width]
    for k, cells in enumerate(columns):
        if not cells.header and any(map(text_of, cells.distinct)):
            cells.header = f"column_{k + 1}"
    headers = [cells.header for cells in columns]
    given = fields_named(config.values)
    doubts = dict(set_aside) | _doubts_of_described(headers, config)
    claims = _claims(columns, config, given, doubts)
    repeats: list[RawColumn] = []
    chosen = {name: _choose(rivals, doubts, repeats) for name, rivals in claims.items() if rivals}
    chosen = {name: best for name, best in chosen.items() if best}
    fields = {name: rivals[0] for name, rivals in chosen.items()}
    not_carried = {id(cells) for name, (found, cells) in fields.items() if not _is_also_extra(name, found, cells)}
    passed_over = _passed_over_by_alias(fields, claims)
    declared_unused = {header for header, new in aliases_for(headers, config).items() if new == UNUSED}
    return ColumnMap(
        fields=fields,
        extras=[cells for cells in columns if cells.header and id(cells) not in not_carried],
        surplus=raw.columns[width:],
        doubts=doubts,
        unused=declared_unused | passed_over | {*raw.split_headers, *(cells.header for cells in repeats)},
        given=given,
        title=raw.title,
        faults=[fault for fault in map(_fault, chosen.values()) if fault],
        repeats=[cells.header for cells in repeats],
    )


def _claims(
    columns: list[RawColumn], config: DatasetConfig, given: set[str], doubts: dict[str, str]
) -> dict[str, list[MatchedColumn]]:
    """For each field, all the columns that may hold it. May add to `doubts`."""
    headers = [cells.header for cells in columns]
    matches = about_axes(columns, match_headers(headers, config))
    claims: dict[str, list[MatchedColumn]] = {}
    for found, cells in zip(matches, columns, strict=True):
        if found and _is_load_named_nu(found, cells):
            found = FieldMatch(INPUTS["P_u"], alias=True)
        if found and cells.header not in doubts and _bears_out_header(found, cells, given, doubts):
            claims.setdefault(found.spec.name, []).append((found, cells))

    # A table with no measured value is analysed with the specified one.
    for name in ("fy", "t"):
        specified = claims.get(f"{name}_specified")
        if specified and name not in claims and name not in given:
            claims[name] = [(replace(found, spec=INPUTS[name], trust=Trust.WEAK), cells) for found, cells in specified]

    # Beside a geometry, a load under another symbol may be there only to compare ours with.
    if "t" in claims or "t" in given or "section_file" in claims:
        for name in claims.keys() & set(OWN_LOADS):
            claims[name] = [claim for claim in claims[name] if not _is_other_symbol(claim)]

    # A count of holes is guessed only in a table that gives their width.
    if "hole_width" not in {*claims, *given}:
        claims["hole_count"] = [(found, cells) for found, cells in claims.get("hole_count", ()) if not found.guessed]
    return claims


def _is_also_extra(name: str, found: FieldMatch, cells: RawColumn) -> bool:
    """Whether a field's column is also carried into `specimens` under its own header."""
    if not found.spec.stored:
        return True
    has_our_header = name in INPUTS and cells.header.casefold() == found.spec.column.casefold()
    return found.tentative and not has_our_header


def _passed_over_by_alias(fields: dict[str, MatchedColumn], claims: dict[str, list[MatchedColumn]]) -> set[str]:
    """The headers that lost where an alias chose between headers that differ only in form, such as t and t*."""
    headers = set()
    for name, (found, used) in fields.items():
        if found.trust is not Trust.TOLD:
            continue
        for _, cells in claims[name]:
            if cells is not used and normalise_label(cells.header) == normalise_label(used.header):
                headers.add(cells.header)
    return headers


def _is_load_named_nu(found: FieldMatch, cells: RawColumn) -> bool:
    """Whether a column "Nu" holds failure loads, since none of its numbers could be Poisson's ratio."""
    if found.spec.name != "nu" or found.trust is Trust.TOLD or not cells.header.startswith("N"):
        return False
    sizes = [abs(numbers.value(numbers.readings(cell), ".")) for cell in cells.distinct]
    return any(size >= 0.5 for size in sizes) and not any(size < 0.5 for size in sizes)


def _without_repeats(rivals: list[MatchedColumn], repeats: list[RawColumn]) -> list[MatchedColumn]:
    """Leave out the columns of one field that are empty or equal to an earlier one, and add them to `repeats`."""
    if len(rivals) == 1:
        return rivals
    kept: list[MatchedColumn] = []
    filled = [id(cells) for _, cells in rivals if any(map(text_of, cells.distinct))] or [id(rivals[0][1])]
    for found, cells in rivals:
        texts = cells.apply(text_of, object)
        repeated = any(
            other.unit == found.unit and (column.apply(text_of, object) == texts).all() for other, column in kept
        )
        if id(cells) in filled and not repeated:
            kept.append((found, cells))
        else:
            repeats.append(cells)
    return kept


def _is_other_symbol(claim: MatchedColumn) -> bool:
    """Whether a load is guessed from a symbol that is not ours, such as Ncr,l."""
    found, cells = claim
    return found.guessed and normalise_label(found.spec.name) not in normalise_label(cells.header)


def _doubts_of_described(headers: Sequence[str], config: DatasetConfig) -> dict[str, str]:
    """The doubts about columns with a tentative field's name, but that dataset.toml describes as the user's own."""
    doubts = {}
    for header in headers:
        found = match_header(header)
        if found is None or found.trust is not Trust.NAMED or normalise_label(header) not in config.columns:
            continue
        if found.spec.name in INPUTS and found.spec.name not in config.confirmed:
            doubts[header] = f"{FILE_NAME} describes it under [columns]. If it is {found.spec.name}, remove that entry"
    return doubts


def _bears_out_header(found: FieldMatch, cells: RawColumn, given: set[str], doubts: dict[str, str]) -> bool:
    """Whether a column's cells, and the values set for all rows, bear out its header. May add to `doubts`."""
    spec = found.spec
    if spec.name == "E" and found.unit and not found.fits and (found.unit in ("%", *INPUTS["L"].units)):
        return False  # An elongation or an eccentricity.
    if found.trust is Trust.TOLD:
        return True
    if not found.guessed and spec.name not in ("section", "ends"):
        return True
    held = [text_of(cell) for cell in cells.distinct[:1000] if not numbers.is_absent(cell)]
    if spec.name in ("section", "ends") and held and not any(normalise_label(text) in spec.words for text in held):
        if spec.name in given and not found.tentative:
            doubts[cells.header] = f"it holds {held[0][:60]!r}, and {spec.name} is set for all rows"
        return not (found.tentative or spec.name in given)
    if found.guessed and spec.name in given:
        doubts[cells.header] = (
            f"{spec.name} is set for all rows. To use the column, add {suggestions.alias_flag(cells, spec.name)}"
        )
        return False
    return bool(held) or not found.guessed


def _choose(rivals: list[MatchedColumn], doubts: dict[str, str], repeats: list[RawColumn]) -> list[MatchedColumn]:
    """The most trusted of the columns for one field. Several are a fault.

    A tentative column with a fault does not refuse the file: it is set aside, and added to `doubts`.
    """
    if any(found.fits and not found.tentative for found, _ in rivals):
        rivals = [(found, cells) for found, cells in rivals if found.fits or not found.unit]
    # A tentative column with an unsuitable unit ranks below all others.
    _, trust = max((not found.tentative or found.fits, found.trust) for found, _ in rivals)
    best = [(found, cells) for found, cells in rivals if found.trust == trust]
    best = [(found, cells) for found, cells in best if found.fits or not found.unit] or best
    first_match, first_cells = best[0]
    spec, header = first_match.spec, first_cells.header
    if spec.kind == "text":  # Beside id, name is something else.
        best = [(found, cells) for found, cells in best if not found.alias] or best
        return best[:1] if first_match.tentative else _without_repeats(best, repeats)
    best = _without_repeats(best, repeats)
    fault = _fault(best)
    if fault and first_match.tentative:
        doubts |= {cells.header: fault.removesuffix(".") for _, cells in best}
        return []
    for found, cells in rivals:
        if Trust.WEAK < found.trust < trust < Trust.TOLD and found.fits and header != spec.column:
            doubts[cells.header] = (
                f"{header!r} gives {spec.name}. To use this one, add {suggestions.alias_flag(cells, spec.name)}"
            )
    return best


def _fault(rivals: list[MatchedColumn]) -> str | None:
    """Why the columns chosen for one field cannot be used: there are several, or the unit is wrong. Else None."""
    found, cells = rivals[0]
    spec = found.spec
    if len(rivals) > 1:
        headers = " and ".join(repr(cells.header) for _, cells in rivals)
        if len({cells.header for _, cells in rivals}) == 1:
            return f"the columns {headers} both give {spec.name}. Keep one, and delete or rename the other."
        fix = " or ".join(suggestions.alias_flag(cells, spec.name) for _, cells in rivals)
        return f"the columns {headers} both give {spec.name}. Keep one, or name the one to use, with {fix}."
    if found.fits:
        return None
    if not found.unit:
        first, *others = spec.units
        return (
            f"the column {cells.header!r} has no unit. Put it in the header, as in {spec.name}_{first} "
            f"(or {', '.join(others)}), or add {flag('alias', cells.header, f'{spec.name}_{first}')}."
        )
    wanted = f"is in one of {', '.join(spec.units)}" if spec.units else "has no unit"
    by_flag = f" or with {flag('alias', cells.header, f'{spec.name}_UNIT')}" if spec.units else ""
    return (
        f"the column {cells.header!r} has the unit {found.unit!r}, but {spec.name} {wanted}. Correct the unit, as in "
        f"{spec.column}{by_flag}, or add {flag('alias', cells.header, UNUSED)} if it is something else."
    )


def about_axes(columns: Sequence[RawColumn], matches: Sequence[FieldMatch | None]) -> list[FieldMatch | None]:
    """The matches, with the letters y and z resolved to axes.

    Beside an x, the minor axis is y. The Eurocodes have no x, and call it z. A y or a z alone could be either.
    """
    found = [_as_effective_length(meant, cells) for meant, cells in zip(matches, columns, strict=True)]
    letters = {
        k: normalise_label(name_and_unit(columns[k].header)[0])[-1:]
        for k, meant in enumerate(found)
        if meant and meant.guessed and meant.spec.name in (*LENGTH_FACTORS, *EFFECTIVE_LENGTHS)
    }
    if "x" in letters.values():
        return found
    has_y_and_z = {"y", "z"} <= set(letters.values())
    for k, letter in letters.items():
        meant = found[k]
        if meant and letter in ("y", "z"):
            symbol = meant.spec.name.partition("_")[0]  # K or KL.
            axis = "major" if letter == "y" else "minor"
            found[k] = replace(meant, spec=INPUTS[f"{symbol}_{axis}"]) if has_y_and_z else None
    return found


def _as_effective_length(found: FieldMatch | None, cells: RawColumn) -> FieldMatch | None:
    """The match, as K·L if an alias calls a column of lengths K. In metres, it would pass for a likely factor."""
    if found is None or found.trust is not Trust.TOLD or found.spec.name not in LENGTH_FACTORS:
        return found
    name, unit = name_and_unit(cells.header)
    if cells.header == f"{name}_m" and normalise_label(name) == "k":
        unit = ""  # The m of K_m may mean "major".
    unit = cells.unit or unit
    if kind_of(unit) != "length":
        return found
    return replace(found, spec=INPUTS[found.spec.name.replace("K_", "KL_")], unit=unit)
