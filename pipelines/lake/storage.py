"""A folder or an S3 address, behind the few file operations that publishing and fetching need."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pipelines.errors import UserError

_CHUNK_BYTES = 1 << 23


@dataclass(frozen=True)
class Storage:
    """A place on one of pyarrow's file systems. Names are relative to `root`, with forward slashes."""

    filesystem: Any
    root: str

    def names(self, folder: str) -> list[str]:
        """The files and folders directly in a folder. One that does not exist is empty."""
        return sorted(info.base_name for info in self._listing(folder, recursive=False))

    def sizes(self, folder: str) -> dict[str, int]:
        """The size in bytes of each file below a folder, by its name from there."""
        start = len(self._path(folder)) + 1
        return {info.path[start:]: info.size for info in self._listing(folder, recursive=True) if info.is_file}

    def exists(self, name: str) -> bool:
        return self.filesystem.get_file_info(self._path(name)).is_file

    def read(self, name: str) -> bytes | None:
        """A small file's content, or None if there is no such file."""
        try:
            with self.filesystem.open_input_stream(self._path(name), compression=None) as stream:
                return stream.read()
        except FileNotFoundError:
            return None

    def download(self, name: str, target: Path) -> None:
        with self.filesystem.open_input_stream(self._path(name), compression=None) as stream, target.open("wb") as file:
            while chunk := stream.read(_CHUNK_BYTES):
                file.write(chunk)

    def upload(self, source: Path, name: str) -> None:
        """Copy a file there. If this is interrupted, what is left there is shorter than the source."""
        with source.open("rb") as file, self._writer(name) as stream:
            while chunk := file.read(_CHUNK_BYTES):
                stream.write(chunk)

    def replace(self, name: str, content: bytes) -> None:
        """Write a file in one step: a reader finds the old content or the new."""
        folder, slash, base_name = name.rpartition("/")
        draft = f"{folder}{slash}.{base_name}.part"
        with self._writer(draft) as stream:
            stream.write(content)
        self.filesystem.move(self._path(draft), self._path(name))

    def delete_file(self, name: str) -> None:
        with suppress(FileNotFoundError):
            self.filesystem.delete_file(self._path(name))

    def delete_folder(self, name: str) -> None:
        with suppress(FileNotFoundError):
            self.filesystem.delete_dir(self._path(name))

    def _path(self, name: str) -> str:
        return f"{self.root}/{name}".rstrip("/")

    def _listing(self, folder: str, recursive: bool) -> list[Any]:
        from pyarrow.fs import FileSelector

        selector = FileSelector(self._path(folder), allow_not_found=True, recursive=recursive)
        return self.filesystem.get_file_info(selector)

    def _writer(self, name: str) -> Any:
        path = self._path(name)
        if self.filesystem.type_name == "local":  # S3 has no folders to make
            Path(path).parent.mkdir(parents=True, exist_ok=True)
        return self.filesystem.open_output_stream(path, compression=None)


@contextmanager
def storage_at(address: str) -> Iterator[Storage]:
    """Open a folder or an s3:// address. Any fault of the storage meanwhile becomes a `UserError` that names it."""
    import pyarrow as pa
    from pyarrow import fs

    try:
        if address.startswith("s3://"):
            filesystem, root = fs.FileSystem.from_uri(address)
        else:
            filesystem = fs.LocalFileSystem()
            root = Path(address).absolute().as_posix()
        yield Storage(filesystem, root.rstrip("/"))
    except (OSError, pa.ArrowException) as error:
        cure = ""
        if address.startswith("s3://"):
            cure = " Check the address, that the bucket exists, and AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
        raise UserError(f"{address} cannot be used: {str(error).rstrip('.')}.{cure}") from None
