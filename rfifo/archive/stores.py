"""Where an archive lies: in a folder, or on S3. A file appears whole or not at all, and is never replaced."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

from rfifo.archive.errors import StoreFailed
from rfifo.errors import UserError


class Store(Protocol):
    """Paths are relative, with slashes. Every method blocks, and may raise StoreFailed."""

    address: str

    def create(self, path: str, content: bytes) -> bool:
        """False if the file is there already. That is how two writers never both add the same link."""

    def read(self, path: str) -> bytes | None:
        """None if there is no such file."""

    def names_in(self, folder: str) -> list[str]:
        """Of its files and folders, sorted. A folder that is not there has none."""


def open_store(address: str) -> Store:
    """Does not reach the store yet."""
    scheme, is_url, _ = address.partition("://")
    if not is_url:
        if not address.strip() or address.lower().startswith("s3:"):
            raise UserError("An archive is a folder or an address such as s3://BUCKET/PREFIX.")
        return Folder(Path(address).expanduser())
    if scheme.lower() != "s3":
        raise UserError(
            f"An archive is a folder or an address such as s3://BUCKET/PREFIX, and not {scheme}://."
        )
    # Only those who use S3 pay for loading its library.
    from rfifo.archive.s3 import Bucket

    return Bucket(address)


class Folder:
    """obstore has one too, but does not wait for the disk, so a power cut could leave an empty file."""

    def __init__(self, root: Path) -> None:
        self.address = str(root)
        self._root = root.absolute()

    def create(self, path: str, content: bytes) -> bool:
        file = self._root / path
        draft = file.with_name(f".{secrets.token_hex(8)}.draft")
        with self._failures():
            new_folders = [folder for folder in file.parents if not folder.exists()]
            file.parent.mkdir(parents=True, exist_ok=True)
            try:
                draft.write_bytes(content)
                _sync(draft)
                # Unlike a rename, a link fails if the name is taken.
                os.link(draft, file)
            except FileExistsError:
                return False
            finally:
                draft.unlink(missing_ok=True)
            for entry in (file, *new_folders):
                _sync(entry.parent)
        return True

    def read(self, path: str) -> bytes | None:
        with self._failures():
            try:
                return (self._root / path).read_bytes()
            except (FileNotFoundError, IsADirectoryError):
                return None

    def names_in(self, folder: str) -> list[str]:
        path = self._root / folder
        with self._failures():
            # As on S3, a file holds no names. But one in place of the whole archive is a mistake.
            is_listed = path.is_dir() if folder else path.exists()
            return sorted(entry.name for entry in path.iterdir()) if is_listed else []

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StoreFailed(self.address, f"{error.strerror} ({error.filename or 'writing'}).") from error


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
