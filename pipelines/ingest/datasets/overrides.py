"""--sheet, --set and --alias: what dataset.toml can say, said on the command line. Imports nothing heavy."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

from pipelines.errors import UserError
from pipelines.fields.header_match import fields_named, match_header
from pipelines.fields.units import unit_of
from pipelines.ingest.datasets.config import FIELD_LISTS, DatasetConfig, config_of, lists_offsets, times_t

_SETTINGS = ("name", "title", "kind", "credit", "caveat", "encoding", "decimal", *FIELD_LISTS)
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)")


@dataclass(frozen=True)
class DatasetOverrides:
    """The flags --sheet, --set (`values`) and --alias, as typed. They win over a dataset.toml."""

    sheets: tuple[str, ...] = ()
    values: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.sheets or self.values or self.aliases)

    def settings(self) -> dict[str, Any]:
        """The dataset.toml that says the same."""
        given: dict[str, Any] = {"sheet": list(self.sheets)} if self.sheets else {}
        for text in self.aliases:
            header, equals, name = (part.strip() for part in text.rpartition("="))
            if not (header and equals and name):
                raise UserError(f'--alias {text} must read HEADER=FIELD, as in --alias "Wall (mm)=t".')
            given.setdefault("aliases", {})[header] = name
        for text in self.values:
            name, equals, value = (part.strip() for part in text.partition("="))
            if not (name and equals and value):
                raise UserError(f"--set {text} must read FIELD=VALUE, as in --set ends=fixed or --set E_GPa=210.")
            if name in FIELD_LISTS:
                given.setdefault(name, []).extend(value.split(","))
            elif name in _SETTINGS:
                given[name] = value
            else:
                given.setdefault("values", {}).update(_value(name, value))
        return given

    def over(self, config: DatasetConfig) -> DatasetConfig:
        """This configuration, with the flags applied."""
        if not self:
            return config
        given = self.settings()
        try:
            told = config_of(None, dict(given))
        except ValueError as error:
            raise UserError(
                str(error).replace("under [values]", "in --set").replace("under [aliases]", "in --alias")
            ) from None
        fields = fields_named(told.values)
        kept = {header: value for header, value in config.values.items() if fields.isdisjoint(fields_named([header]))}
        changes: dict[str, Any] = {name: getattr(told, name) for name in given} | {
            "aliases": config.aliases | told.aliases,
            "values": kept | told.values,
            "confirmed": config.confirmed + told.confirmed,
            "fill_down": config.fill_down + told.fill_down,
        }
        # This text goes into the data set's SHA-256. Spelt otherwise, it would make a stored data set look changed.
        text = f"Flags(sheets={self.sheets!r}, values={self.values!r}, aliases={self.aliases!r})"
        return replace(config, **changes, flags=text, set_by_flag=tuple(told.values))


def _value(name: str, value: str) -> dict[str, str | float]:
    """One --set as an entry of [values]. The unit may stand with either side: E_GPa=210, or E=210GPa."""
    found = match_header(name)
    if found is None or not found.spec.numeric or times_t(name, value) is not None or lists_offsets(name, value):
        return {name: value}
    parts = _QUANTITY.fullmatch(value)
    unit = unit_of(parts[2]) if parts else None
    if parts is None or unit is None or (parts[2] and not unit) or (unit and found.unit not in ("", unit)):
        raise UserError(f"--set {name}={value} needs a number with a decimal point and one unit, as in E_GPa=205.5.")
    return {f"{found.spec.name}_{unit}" if unit else name: float(parts[1])}


def flag(name: str, left: str, right: str) -> str:
    """A command-line flag, quoted so that it can be pasted into a shell with nothing expanded."""
    text = f"{left}={right}" if right else left
    if re.fullmatch(r"[\w=.,/+-]+", text) and not text.startswith("-"):
        return f"--{name} {text}"
    if set(text).isdisjoint('"$`\\!'):
        return f'--{name} "{text}"'
    return f"--{name} '" + text.replace("'", "'\\''") + "'"
