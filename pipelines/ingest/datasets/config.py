"""dataset.toml: what a data set says about itself."""

from __future__ import annotations

import codecs
import math
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pipelines.errors import UserError, did_you_mean
from pipelines.fields.header_match import match_header
from pipelines.fields.inputs import INPUTS
from pipelines.fields.text import clean_text
from pipelines.fields.units import normalise_label
from pipelines.schema.specimens import OUR_MODEL

FILE_NAME = "dataset.toml"
FORMAT_VERSION = 1
# The alias of a column that is none of our fields, whatever it looks like.
UNUSED = "unused"
FIELD_LISTS = ("confirmed", "fill_down")

_TYPES: dict[str, type] = {
    **dict.fromkeys(("name", "title", "kind", "credit", "caveat", "encoding", "decimal"), str),
    **dict.fromkeys(("aliases", "values", "columns"), dict),
    "format_version": int,
    "files": list,
    "sheet": list,
    "confirmed": list,
    "model_error": object,
    "fill_down": list,
}
_EXAMPLES = {str: '{} = "..."', dict: "a table under the line [{}]", int: "{} = 1", list: '{} = ["..."]'}
# Stored studies describe these fields under [columns], which otherwise marks a column as the user's own.
_READ_THOUGH_DESCRIBED = ("series", "parent_mode", "ramberg_osgood_n")
_CHOICES = {"kind": ("test", "fe"), "decimal": (".", ",")}


@dataclass(frozen=True)
class DeclaredColumn:
    """A column of the user's own. `type` is text, float, int, or empty for whichever its cells are."""

    description: str = ""
    unit: str = ""
    type: str = ""


@dataclass(frozen=True)
class ModelError:
    """Test load over simulated load. Without figures, it is that which a run measures for our own collapse model."""

    mean: float | None = None
    cov: float | None = None


@dataclass(frozen=True)
class DatasetConfig:
    """What a data set's dataset.toml and the flags say. A bare file has the defaults.

    `columns` is looked up by a header's `normalise_label`. `flags` are the command-line flags that went into it.
    `set_by_flag` are the keys of `values` that came from --set.
    """

    path: Path | None = None
    name: str | None = None
    title: str | None = None
    kind: str | None = None
    credit: str | None = None
    caveat: str | None = None
    files: tuple[str, ...] = ()
    confirmed: tuple[str, ...] = ()
    fill_down: tuple[str, ...] = ()
    sheet: tuple[str, ...] = ()
    encoding: str | None = None
    decimal: str | None = None
    aliases: dict[str, str] = field(default_factory=dict, hash=False)
    values: dict[str, str | float] = field(default_factory=dict, hash=False)
    columns: dict[str, DeclaredColumn] = field(default_factory=dict, hash=False)
    flags: str = ""
    set_by_flag: tuple[str, ...] = ()
    model_error: ModelError | None = None


def read_config(path: Path) -> DatasetConfig:
    """Read a dataset.toml. Raises `UserError` if it is not valid."""
    try:
        given = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise UserError(f"{path} cannot be read: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise UserError(f"{path} is not in UTF-8. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise UserError(f'{path} is not valid TOML: {error}. Text goes in quotes, as in kind = "test".') from None
    try:
        return config_of(path, given)
    except ValueError as error:
        raise UserError(f"{path}: {error}") from None


def config_of(path: Path | None, given: dict[str, Any]) -> DatasetConfig:
    """The configuration that these parsed settings give. Raises `ValueError` if they are not valid."""
    if isinstance(given.get("sheet"), str):
        given["sheet"] = [given["sheet"]]
    version = given.pop("format_version", FORMAT_VERSION)
    if type(version) is not int or version < 1:
        raise ValueError(f"format_version is {version!r}, and must be a whole number: format_version = 1.")
    if version > FORMAT_VERSION:
        raise ValueError(
            f"its format_version is {version}, and this dsmcal reads up to {FORMAT_VERSION}. Upgrade dsmcal."
        )
    for name, value in given.items():
        if name not in _TYPES:
            hint = did_you_mean(name, _TYPES, otherwise=f"the settings are {', '.join(_TYPES)}.")
            if match_header(name):
                hint = "it belongs under the line [values]."
            raise ValueError(f"{name} is not a setting: {hint}")
        if not isinstance(value, _TYPES[name]):
            raise ValueError(f"{name} must be written as {_EXAMPLES[_TYPES[name]].format(name)}.")
    for name in ("title", "credit", "caveat"):
        given[name] = clean_text(given.get(name, "")) or None
    for name, choices in _CHOICES.items():
        if name in given:
            given[name] = given[name].strip().lower()
            if given[name] not in choices:
                raise ValueError(f'{name} is "{given[name]}", and must be "{choices[0]}" or "{choices[1]}".')
    if "encoding" in given:
        try:
            codecs.lookup(given["encoding"])
            "".encode(given["encoding"])
        except LookupError:
            raise ValueError(f'"{given["encoding"]}" is no known encoding. Try "utf-8" or "cp1252".') from None
    if "model_error" in given:
        given["model_error"] = _model_error(given["model_error"], given.get("kind"))
    given["files"] = tuple(map(str, given.get("files", ())))
    given["sheet"] = tuple(dict.fromkeys(map(str, given.get("sheet", ()))))
    for setting in FIELD_LISTS:
        given[setting] = tuple(_listed_field(name, setting) for name in given.get(setting, ()))
    given["aliases"] = {
        clean_text(old): _checked_header(new, "aliases") for old, new in given.get("aliases", {}).items()
    }
    given["values"] = _checked_values(given.get("values", {}))
    given["columns"] = {
        normalise_label(name): _declared_column(name, entry) for name, entry in given.get("columns", {}).items()
    }
    for name in _READ_THOUGH_DESCRIBED:
        given["columns"].pop(normalise_label(name), None)
    return DatasetConfig(path=path, **given)


def model_error_columns(error: ModelError | None) -> dict[str, str | float | None]:
    """The model error as the columns of the table `datasets`."""
    if error is None:
        return {"model_error": None, "model_error_mean": None, "model_error_cov": None}
    origin = OUR_MODEL if error.mean is None else "declared"
    return {"model_error": origin, "model_error_mean": error.mean, "model_error_cov": error.cov}


def _model_error(entry: object, kind: str | None) -> ModelError:
    """The setting model_error, checked."""
    if kind != "fe":
        raise ValueError('model_error is the error of simulations. Give kind = "fe", or remove it.')
    if entry == OUR_MODEL:
        return ModelError()
    if isinstance(entry, dict) and set(entry) == {"mean", "cov"}:
        numbers = all(type(value) in (int, float) and math.isfinite(value) for value in entry.values())
        if numbers and 0.2 <= entry["mean"] <= 5 and 0 <= entry["cov"] < 1:
            return ModelError(float(entry["mean"]), float(entry["cov"]))
    raise ValueError(
        "model_error must read { mean = 1.05, cov = 0.08 }: the mean (0.2 to 5) and the coefficient of variation "
        f'(0 to under 1) of test load over simulated load. For the model of our own studies it is "{OUR_MODEL}".'
    )


def _checked_header(header: object, table: str) -> str:
    """Check that an entry of [aliases] or [values] names a field. An alias may leave the unit to its header."""
    if table == "aliases" and header == UNUSED:
        return UNUSED
    found = match_header(clean_text(header)) if isinstance(header, str) else None
    if found is None:
        hint = did_you_mean(str(header), INPUTS, otherwise="the fields have names such as t_mm, ends and fy_MPa.")
        above = f" The setting {header} belongs above the first [table]." if str(header) in _TYPES else ""
        raise ValueError(f"{header!r} under [{table}] is no input field: {hint}{above}")
    if not found.fits and (found.unit or table != "aliases"):
        units = ", ".join(found.spec.units) or "none"
        raise ValueError(f"{header!r} under [{table}] needs a unit ({units}), as in {found.spec.column}.")
    return clean_text(str(header))


def _listed_field(name: object, setting: str) -> str:
    """The name of the field that an entry of `confirmed` or `fill_down` means."""
    found = match_header(str(name))
    if found is None:
        raise ValueError(f'{name!r} in {setting} is no input field. It reads {setting} = ["fy", "t"].')
    return found.spec.name


def times_t(header: str, value: object) -> float | None:
    """The factor of a corner radius that is a multiple of t, such as the 1.5 of r_inner = "1.5t". Else None."""
    found = match_header(clean_text(header))
    parts = re.fullmatch(r"([0-9]{1,3}(?:\.[0-9]+)?)? ?[*×]? ?t", str(value))
    return float(parts[1] or 1) if found and parts and found.spec.name in ("R", "r_inner") else None


def lists_offsets(header: str, value: object) -> bool:
    """Whether this is a hole_offset with several values, such as "-22; 22"."""
    found = match_header(clean_text(header))
    return found is not None and found.spec.name == "hole_offset" and ";" in str(value)


def _checked_values(given: dict[str, Any]) -> dict[str, str | float]:
    """The entries of [values], checked."""
    values: dict[str, str | float] = {}
    fields = set()
    for header, value in given.items():
        if lists_offsets(header, value):
            header = re.sub("(?i)offset", "offsets", header)
        relative = times_t(header, value) is not None
        name = clean_text(header) if relative else _checked_header(header, "values")
        found = match_header(name)
        assert found is not None
        if found.spec.name in fields:
            raise ValueError(f"[values] gives {found.spec.name} twice. Remove one.")
        fields.add(found.spec.name)
        number = type(value) in (int, float)
        if not (number or relative) and (found.spec.numeric or not isinstance(value, str | bool)):
            wanted = "a number, without quotes" if found.spec.numeric else "text in quotes"
            raise ValueError(f"{header} under [values] must be {wanted}.")
        values[name] = float(value) if number else str(value)
    return values


def _declared_column(name: str, entry: object) -> DeclaredColumn:
    """An entry of [columns], checked."""
    if isinstance(entry, str):
        return DeclaredColumn(clean_text(entry))
    if (
        isinstance(entry, dict)
        and set(entry) <= {"description", "unit", "type"}
        and all(isinstance(value, str) for value in entry.values())
        and entry.get("type", "text") in ("text", "float", "int")
    ):
        return DeclaredColumn(**{part: clean_text(value) for part, value in entry.items()})
    raise ValueError(
        f'{name} under [columns] must be "a description", or {{ description = "...", unit = "mm", type = "float" }} '
        "with the type text, float or int."
    )
