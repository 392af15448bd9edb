"""Finds the data sets that a path holds. Opens no table and imports nothing heavy, so a sensor can call it often."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pipelines.bundled import REFERENCE, bundled_dir
from pipelines.errors import UserError
from pipelines.fields.text import safe_name
from pipelines.ingest.datasets.config import FILE_NAME, DatasetConfig, read_config
from pipelines.ingest.datasets.overrides import DatasetOverrides
from pipelines.schema.common import POOLS

# The second line is what we cannot read. Those files count as tables so that they are refused, not passed over.
_TABLES = {".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".pq"}
_TABLES |= {".xlsb", ".numbers"}
_PROSE = {"readme", "license", "licence", "copying", "notes", "changelog"}

SIMULATION_JOURNAL = "analyses.jsonl"


@dataclass(frozen=True)
class DataSet:
    """A data set's name and its tables, in order. `shards` are the tables that a pattern in dataset.toml found."""

    name: str
    files: tuple[Path, ...]
    config: DatasetConfig = field(default_factory=DatasetConfig)
    shards: frozenset[Path] = frozenset()

    @property
    def kind(self) -> str | None:
        return self.config.kind

    @property
    def credit(self) -> str | None:
        return self.config.credit

    @property
    def caveat(self) -> str | None:
        return self.config.caveat

    @property
    def inputs(self) -> tuple[Path, ...]:
        """Its tables, its dataset.toml, and the models and drawings beside that or one folder below."""
        if self.config.path is None:
            return self.files
        near = (file for pattern in ("*", "*/*") for file in sorted(self.config.path.parent.glob(pattern)))
        return (*self.files, self.config.path, *(file for file in near if file.suffix.lower() in (".mat", ".dxf")))


_NEWLY_BUNDLED = {"holdout_study"}
"""Bundled data sets whose names an earlier release left free. A user's data set of that name takes its place."""


def discover(raw: Path | None = None, add: Sequence[Path] = (), flags: DatasetOverrides | None = None) -> list[DataSet]:
    """The data sets of `raw` (None: the bundled ones), then those of each path in `add`.

    A path is a bare file, a folder with a dataset.toml, or a folder of such files and of data sets' folders.
    `flags` hold for every data set but the bundled ones.
    """
    found: dict[str, DataSet] = {}
    if flags and raw is None and not add:
        raise UserError("--sheet, --set and --alias say how to read your own table. Name it with --raw or --add.")
    for k, path in enumerate((bundled_dir() if raw is None else raw, *add)):
        try:
            datasets = _datasets_at(Path(path).expanduser())
        except OSError as error:
            raise UserError(f"{error.filename or path} cannot be read: {error.strerror}.") from None
        is_users_own = k > 0 or raw is not None
        for dataset in datasets:
            if flags and is_users_own:
                config = flags.over(dataset.config)
                dataset = replace(dataset, name=safe_name(config.name or dataset.name), config=config)
            name = dataset.name.casefold().replace("-", "_")
            where = dataset.files[0]
            fix = f'Rename the file or its folder, or set name = "..." in its {FILE_NAME}.'
            if not name:
                raise UserError(f"{where}: a data set needs a name with a letter or a digit in it. {fix}")
            if name in POOLS:
                raise UserError(f"{where}: the name {name} is kept for the pool of all data sets of a kind. {fix}")
            if name in found:
                first = found[name].files[0]
                if first.resolve() == where.resolve():
                    raise UserError(f"The data set {dataset.name} ({where}) is in this run twice. Give it once.")
                is_bundled = raw is None and first.is_relative_to(bundled_dir())
                if is_bundled and name in _NEWLY_BUNDLED:
                    found[name] = dataset
                    continue
                if is_bundled:
                    raise UserError(
                        f"{where} belongs to a data set named {dataset.name}, and so is a bundled one. To run on yours "
                        f"alone, give --raw {path} in place of --add. To run on both, rename its folder or add --set "
                        f"name=my_{dataset.name}. Then remove kind from its {FILE_NAME}, or the rows that they share "
                        "count twice in their pool."
                    )
                raise UserError(f"Two data sets are named {dataset.name}: {first} and {where}. {fix}")
            found[name] = dataset
    return list(found.values())


def _datasets_at(path: Path) -> list[DataSet]:
    """The data sets that a file or a folder holds."""
    if not path.exists():
        raise UserError(f"{path} does not exist. Give a table (CSV, TSV, xlsx or Parquet) or a folder of them.")
    if path.is_file():
        return [_dataset_of_folder(path.parent) if path.name == FILE_NAME else _dataset_of_file(path)]
    if not path.is_dir():
        raise UserError(f"{path} is not a file or a folder. Save the table to a file first.")
    if (path / FILE_NAME).is_file():
        return [_dataset_of_folder(path)]
    datasets = []
    if _is_lake(path):
        raise UserError(f"{path} is a lake, which holds results. Give the table or folder that they came from.")
    for entry in _visible_entries(path):
        if _is_lake(entry):
            continue
        if not entry.is_dir():
            if _is_table(entry):
                datasets.append(DataSet(safe_name(_without_suffix(entry).name), (entry,)))
        elif (entry / FILE_NAME).is_file() or (entry.name != REFERENCE and _tables_in(entry)):
            datasets.append(_dataset_of_folder(entry))
        else:
            _require_no_nested_dataset(entry)
    if not datasets and (path / SIMULATION_JOURNAL).is_file():
        raise UserError(f"The simulation in {path} is not finished. Give its `dsmcal simulate` command again to go on.")
    if not datasets:
        raise UserError(f"{path} holds no data set. Put a CSV, TSV, xlsx or Parquet file in it, or in a folder in it.")
    return datasets


def _is_lake(path: Path) -> bool:
    """Whether a folder is a lake, a single snapshot, or a lake whose first run has only begun."""
    published = (path / "snapshots").is_dir() and any(
        (path / name).exists() for name in ("current", "current.txt", "cache")
    )
    snapshot = (path / "manifest.json").is_file() and (path / "runs.parquet").is_file()
    return published or snapshot or (path / ".staging").is_dir()


def _dataset_of_file(path: Path) -> DataSet:
    """The data set of one table. A dataset.toml beside it applies, as it would in a run."""
    if (path.parent / FILE_NAME).is_file():
        config = read_config(path.parent / FILE_NAME)
        if not config.files or any(path in _matching_files(path.parent, name) for name in config.files):
            return DataSet(safe_name(config.name or path.parent.resolve().name), (path,), config)
    return DataSet(safe_name(_without_suffix(path).name), (path,))


def _dataset_of_folder(folder: Path) -> DataSet:
    """The data set of all the tables in a folder, or of those that its dataset.toml lists."""
    config = read_config(folder / FILE_NAME) if (folder / FILE_NAME).is_file() else DatasetConfig()
    if not config.files:
        _require_no_nested_dataset(folder)
    files, shards = [], set()
    for name in config.files:
        found = _matching_files(folder, name)
        if not found:
            raise UserError(f"{config.path}: no file matches {name!r}. Restore the files, or correct the pattern.")
        if found != [folder / name]:
            found = [file for file in found if file not in shards and file not in files]
            shards.update(found)
        files += [file for file in found if file != folder / name or file not in shards]
    files = files or _tables_in(folder)
    if not files:
        raise UserError(f"{folder} has a {FILE_NAME} but no table. Put its CSV, TSV, xlsx or Parquet file beside it.")
    stems: dict[Path, Path] = {}
    for file in files:
        if not file.is_file():
            raise UserError(f"{file} belongs to the data set in {folder}, but is not there. Restore it.")
        stem = _without_suffix(file)
        if stem in stems:
            raise UserError(
                f"{stems[stem]} and {file} look like one table saved twice, and its rows would count twice. "
                f'Remove one, or set files = ["{file.name}"] in {FILE_NAME}.'
            )
        stems[stem] = file
    return DataSet(safe_name(config.name or folder.resolve().name), tuple(files), config, frozenset(shards))


def _matching_files(folder: Path, name: str) -> list[Path]:
    """The file of that name, or the tables that the name matches as a pattern, such as shards/*.csv.gz."""
    if set(name).isdisjoint("*?[") or (folder / name).exists():
        return [folder / name]
    try:
        found = sorted(file for file in folder.glob(name) if file.is_file() and _is_table(_without_gz(file)))
    except (ValueError, NotImplementedError):
        raise UserError(f'{folder / FILE_NAME}: {name!r} is no pattern. One reads "shards/*.csv.gz".') from None
    return [file for file in found if not any(_is_hidden(part) for part in file.relative_to(folder).parts)]


def _is_hidden(name: str) -> bool:
    """Whether a file is hidden, or is a lock file or folder that a spreadsheet or an archiver left behind."""
    return name.startswith((".", "~$", "__")) and name != ".."


def _without_gz(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _without_suffix(path: Path) -> Path:
    return _without_gz(path).with_suffix("")


def _require_no_nested_dataset(folder: Path) -> None:
    """Refuse a data set that lies one folder too deep, since it would drop out of the run unnoticed."""
    for entry in _visible_entries(folder):
        if entry.is_dir() and (entry / FILE_NAME).is_file():
            raise UserError(f"The data set {entry} would not be read, as it lies inside {folder}. Move it up a folder.")


def _visible_entries(folder: Path) -> list[Path]:
    entries = (entry for entry in folder.iterdir() if not _is_hidden(entry.name))
    return sorted(entries, key=lambda entry: entry.name)


def _tables_in(folder: Path) -> list[Path]:
    """The tables in a folder. Gzipped ones count only beside a dataset.toml, and only if there is no plain one."""
    files = [entry for entry in _visible_entries(folder) if not entry.is_dir()]
    plain = [file for file in files if _is_table(file)]
    if plain or not (folder / FILE_NAME).is_file():
        return plain
    return [file for file in files if _is_table(_without_gz(file))]


def _is_table(path: Path) -> bool:
    suffix = path.suffix.lower()
    return suffix in _TABLES and not (suffix == ".txt" and path.stem.lower() in _PROSE)
