"""A settings file together with the command line's overrides: all that is needed to repeat a command's set-up."""

from __future__ import annotations

import json
import os
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path
from typing import Any

from pipelines.errors import UserError
from pipelines.ingest.datasets.discovery import DataSet, discover
from pipelines.ingest.datasets.overrides import DatasetOverrides
from pipelines.lake.layout import Lake
from pipelines.lake.remote import lake_at
from pipelines.settings import RuntimeSettings, Settings, is_remote, load, settings_file

_VARIABLE = "_DSMCAL_PROJECT"


@dataclass(frozen=True)
class Project:
    """A settings file and its overrides.

    The file is read afresh at each use, so that a daemon that has run for weeks still sees today's settings.

    `left_out` holds the stray files that one run leaves out, each with the reason.
    """

    file: Path | None = None
    overrides: dict[str, Any] = field(default_factory=dict)
    flags: DatasetOverrides = field(default_factory=DatasetOverrides)
    left_out: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, file: Path | None = None, add: list[Path] | None = None, **options: Path | str | int | None) -> Project:
        """The project that a command's options describe.

        Options are fields of `RuntimeSettings`; None leaves the file's value, and `add` extends the file's list.
        """
        given = {name: value for name, value in options.items() if value is not None}
        if isinstance(given.get("lake"), str) and not is_remote(str(given["lake"])):
            given["lake"] = Path(str(given["lake"])).expanduser()
        overrides: dict[str, Any] = {}
        for name, value in given.items():
            overrides[name] = str(value.absolute()) if isinstance(value, Path) else value
        overrides["add"] = [str(path.absolute()) for path in add or []]
        return cls(file.absolute() if file else None, overrides)

    @classmethod
    def from_environment(cls) -> Project:
        """The project that `dsmcal ui` handed down, or else this folder's."""
        handed = json.loads(os.environ.get(_VARIABLE, "{}"))
        flags = DatasetOverrides(*map(tuple, handed.get("flags", ())))
        return cls(Path(handed["file"]) if handed.get("file") else None, handed.get("overrides", {}), flags)

    def environment(self) -> dict[str, str]:
        """The environment variable that hands this project to a child process, for `from_environment`."""
        handed = {"file": self.file and str(self.file), "overrides": self.overrides, "flags": astuple(self.flags)}
        return {_VARIABLE: json.dumps(handed)}

    def load(self) -> tuple[Settings, RuntimeSettings]:
        settings, runtime = load(settings_file(self.file))
        add = tuple(dict.fromkeys([*runtime.add, *self.overrides.get("add", [])]))
        overrides: dict[str, Any] = self.overrides | {"add": add}
        return settings, replace(runtime, **overrides)

    def sources(self) -> list[DataSet]:
        """The data sets of a run, as they are on disk now."""
        runtime = self.runtime
        # An empty drop folder of the settings file is passed over. One that --add names is not.
        from_command = self.overrides.get("add", [])
        add = [path for path in runtime.add_paths if str(path) in from_command or not _is_empty(path)]
        return [source for source in discover(runtime.raw_path, add, self.flags) if source.name not in self.left_out]

    @property
    def settings(self) -> Settings:
        return self.load()[0]

    @property
    def runtime(self) -> RuntimeSettings:
        return self.load()[1]

    @property
    def lake(self) -> Lake:
        runtime = self.runtime
        return lake_at(runtime.lake, runtime.timezone)

    @property
    def local_lake(self) -> Lake:
        """The lake, for a command that writes to it."""
        if is_remote(self.runtime.lake):
            raise UserError(
                f"{self.runtime.lake} can only be read: keep the lake in a folder, and name that address in publish_to"
            )
        return self.lake


def _is_empty(folder: Path) -> bool:
    """Whether this is a drop folder that nothing has been put in yet. Its template's name starts with __."""
    return folder.is_dir() and all(entry.name.startswith((".", "__")) for entry in folder.iterdir())
