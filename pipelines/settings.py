"""The settings of a run, and the one file that holds them."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from pipelines.errors import UserError, did_you_mean

FILE_NAME = "dsmcal.toml"
FILE_VARIABLE = "DSMCAL_SETTINGS"
NOTIFY_VARIABLE = "DSMCAL_NOTIFY"
STANDARD_BASES = ("aisi_lrfd", "aisi_lsd", "rp10_5_lrfd", "rp10_5_lsd", "r949")
BASIC_VARIABLES = ("fy", "E", "t", "width")

_TYPE_NAMES: dict[type, str] = {
    tuple: "a list of quoted names",
    float: "a number",
    int: "a whole number",
    str: "quoted text",
    bool: "true or false",
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What the results depend on, besides the data.

    `custom_bases` maps a name to the constants of a user's own basis; each is calibrated beside `bases`.
    `method_modules` are import names or paths of .py files.
    `basic_variables` maps a variable of the partial factors to its `mean` over nominal value, its `cov`, or both.
    `code_rule` is the method that verdicts are about, and that the others are compared with.
    `methods` are the ids of the methods of a run, or patterns such as "yr*". Each brings its fits with it.
    """

    bases: tuple[str, ...] = STANDARD_BASES
    custom_bases: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    target_phi: float = 0.85
    target_phi_lsd: float = 0.80
    distortional_load: str = "member"
    hsf_cap: float = 10.0
    method_modules: tuple[str, ...] = ()
    basic_variables: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    steel_scatter: str = "hot_rolled"
    sensitivity_rows: int = 100
    code_rule: str = "s100_16_dsm"
    methods: tuple[str, ...] = ("*",)

    def __post_init__(self) -> None:
        for name in ("target_phi", "target_phi_lsd"):
            _require(0 < getattr(self, name) <= 2, f"{name} must be above 0 and at most 2")
        _require(self.hsf_cap > 0, "hsf_cap must be above 0")
        _require(self.distortional_load in ("member", "signature"), 'distortional_load must be "member" or "signature"')
        for name, constants in self.custom_bases.items():
            _require(isinstance(constants, Mapping), f"write the constants of a basis under [custom_bases.{name}]")
            _require(name not in STANDARD_BASES, f"{name} is a built-in basis: give yours another name")
            _require(bool(re.fullmatch(r"\w+", name, re.ASCII)), f"name the basis {name!r} with letters, digits and _")
        known = [*STANDARD_BASES, *self.custom_bases]
        for name in self.bases:
            _require(name in known, f"there is no basis {name!r}: the bases are {', '.join(known)}")
        _require(len(set(self.bases)) == len(self.bases), "bases names a basis twice")
        _require(bool(self.bases or self.custom_bases), "bases must name at least one basis")
        _require(bool(self.methods), 'methods must name at least one method, or "*" for all')
        _require(
            self.steel_scatter in ("hot_rolled", "cold_formed"), 'steel_scatter must be "hot_rolled" or "cold_formed"'
        )
        _require(1 <= self.sensitivity_rows <= 200, "sensitivity_rows must be from 1 to 200")
        for name, given in self.basic_variables.items():
            _require_variable(name, given)

    def as_dict(self) -> dict[str, Any]:
        return {name: list(value) if isinstance(value, tuple) else value for name, value in asdict(self).items()}


@dataclass(frozen=True, kw_only=True)
class RuntimeSettings:
    """Where a run reads and writes, and how it is carried out. No result depends on these but through the data."""

    lake: str = "data_lake"
    raw: str = ""
    add: tuple[str, ...] = ()
    keep_snapshots: int = 10
    keep_history: int = 50
    workers: int = 0
    scheduler: str = ""
    schedule: str = "0 3 * * 1"
    timezone: str = "UTC"
    settle_seconds: int = 30
    notify: tuple[str, ...] = field(default=(), repr=False)  # an address may hold a password
    notify_phi_change: float = 0.02
    publish_to: str = ""
    report: bool = False

    def __post_init__(self) -> None:
        _require(
            self.keep_snapshots >= 2, "keep_snapshots must be at least 2, so that a reader's snapshot outlives a run"
        )
        _require(self.keep_history >= 2, "keep_history must be at least 2")
        _require(self.workers >= 0, "workers must be a number of processes, or 0 for every core")
        _require(self.settle_seconds >= 1, "settle_seconds must be at least 1")
        _require(0.001 <= self.notify_phi_change <= 2, "notify_phi_change must be from 0.001 to 2")
        _require(_is_timezone(self.timezone), f'there is no timezone {self.timezone!r}: one reads "Europe/Lisbon"')
        require_address("the lake", self.lake)
        require_address("publish_to", self.publish_to)

    def notify_addresses(self) -> list[str]:
        """The addresses of the setting `notify`, then those of DSMCAL_NOTIFY, which spaces or commas separate."""
        from_environment = re.split(r"[\s,]+(?=\w+://)", os.environ.get(NOTIFY_VARIABLE, "").strip())
        return [address for address in dict.fromkeys([*self.notify, *from_environment]) if address]

    @property
    def raw_path(self) -> Path | None:
        return Path(self.raw) if self.raw else None

    @property
    def add_paths(self) -> list[Path]:
        return [Path(path) for path in self.add]


def main_basis(names: Iterable[str]) -> str:
    """The basis of a run's answer: aisi_lrfd wherever it is listed, and otherwise the first."""
    return min(names, key=lambda name: name != "aisi_lrfd")


def is_remote(address: str) -> bool:
    """Whether an address is a URL, and not a path."""
    return re.match(r"\w\w+://", address) is not None


def require_address(what: str, address: str) -> None:
    """Refuse an address that is neither a folder nor on S3, or that holds a key. The message does not repeat it."""
    if is_remote(address):
        _require(address.startswith("s3://"), f"{what} must be a folder, or an address such as s3://bucket/folder")
        _require(
            "@" not in address,
            f"{what} must hold no keys, since it is printed: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY instead",
        )


def settings_file(path: Path | None = None) -> Path | None:
    """The file named, else the one that the environment names, else dsmcal.toml in this folder if there is one."""
    named = path or os.environ.get(FILE_VARIABLE)
    if named:
        return Path(named).absolute()
    return Path(FILE_NAME).absolute() if Path(FILE_NAME).is_file() else None


def load(path: Path | None = None) -> tuple[Settings, RuntimeSettings]:
    """Read the settings file. Paths in it are relative to its folder, and come back absolute."""
    path = settings_file(path)
    if path is None:
        return Settings(), _with_absolute_paths(RuntimeSettings(), Path.cwd())
    try:
        values = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        _require_known(values, Settings, RuntimeSettings)
        settings, runtime = (kind(**_checked_values(kind(), values)) for kind in (Settings, RuntimeSettings))
    except (OSError, UnicodeDecodeError, tomllib.TOMLDecodeError, UserError) as error:
        raise UserError(f"settings file {path}: {getattr(error, 'strerror', None) or error}") from None
    assert isinstance(settings, Settings)
    assert isinstance(runtime, RuntimeSettings)
    modules = tuple(str(path.parent / name) if name.endswith(".py") else name for name in settings.method_modules)
    return replace(settings, method_modules=modules), _with_absolute_paths(runtime, path.parent)


def salvage_runtime_settings(path: Path | None, lake: str | None) -> RuntimeSettings:
    """The settings `lake` and `notify` alone, as far as they can be read, for telling that the rest is faulty."""
    path = settings_file(path)
    values: dict[str, Any] = {}
    if path is not None:
        with suppress(OSError, ValueError):
            values = _readable_part(path.read_text(encoding="utf-8-sig", errors="replace"))
    if lake is not None:
        values["lake"] = lake
    runtime = RuntimeSettings()
    for name in values.keys() & {"lake", "notify"}:
        with suppress(UserError):
            runtime = replace(runtime, **_checked_values(runtime, {name: values[name]}))
    return _with_absolute_paths(runtime, path.parent if path else Path.cwd())


def _readable_part(text: str) -> dict[str, Any]:
    """The values of a TOML text. If it has a fault, those of its settings that can each be read alone."""
    with suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text)
    values: dict[str, Any] = {}
    for entry in re.split(r"(?m)^(?=\w+ *=|\[)", text):
        with suppress(tomllib.TOMLDecodeError):
            values |= tomllib.loads(entry)
    return values


def changed(settings: Settings, values: Mapping[str, Any]) -> Settings:
    """The settings with other values, checked as a file's are."""
    _require_known(values, Settings)
    as_in_toml = {name: list(value) if type(value) is tuple else value for name, value in values.items()}
    return replace(settings, **_checked_values(Settings(), as_in_toml))


def _require_known(values: Mapping[str, Any], *kinds: type[Settings | RuntimeSettings]) -> None:
    known = [f.name for kind in kinds for f in fields(kind)]
    for name in values:
        if name not in known:
            hint = did_you_mean(name, known)
            raise UserError(f"there is no setting {name!r}" + (f": {hint}" if hint else ""))


def _checked_values(defaults: Settings | RuntimeSettings, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values that belong to this class, each checked against the type of its default."""
    typed = {}
    for name in {f.name for f in fields(defaults)} & values.keys():
        kind, value = type(getattr(defaults, name)), values[name]
        if kind is tuple:
            fits = isinstance(value, list) and all(isinstance(item, str) for item in value)
        else:
            fits = type(value) is kind or (kind is float and type(value) is int)
        found = "" if name in ("notify", "publish_to") else f", not {value!r}"  # those may hold a password
        _require(fits, f"{name} must be {_TYPE_NAMES.get(kind, 'a table')}{found}")
        typed[name] = kind(value)
    return typed


def _with_absolute_paths(runtime: RuntimeSettings, folder: Path) -> RuntimeSettings:
    def absolute(path: str) -> str:
        return path if is_remote(path) else str(folder / Path(path).expanduser())

    return replace(
        runtime,
        lake=absolute(runtime.lake),
        raw=runtime.raw and absolute(runtime.raw),
        add=tuple(map(absolute, runtime.add)),
        publish_to=runtime.publish_to and absolute(runtime.publish_to),
    )


def _require_variable(name: str, given: object) -> None:
    _require(name in BASIC_VARIABLES, f"there is no basic variable {name!r}: they are {', '.join(BASIC_VARIABLES)}")
    where = f"[basic_variables.{name}]"
    if not isinstance(given, Mapping) or not given.keys() <= {"mean", "cov"}:
        raise UserError(f"write mean, cov or both under {where}, and nothing else")
    for key, low, high, what in (("mean", 0.5, 2, "mean over nominal value"), ("cov", 0, 0.5, "a fraction")):
        value = given.get(key, low)
        fits = type(value) in (int, float) and low <= value <= high
        _require(fits, f"{key} of {where} is {what}, from {low} to {high}, and cannot be {value!r}")


def _is_timezone(name: str) -> bool:
    try:
        return name.upper() == "UTC" or bool(ZoneInfo(name))
    except (KeyError, ValueError, OSError):
        return False


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise UserError(message)
