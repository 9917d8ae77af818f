"""Where the archive lies and what signs it, checked at the start."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from rfifo.archive.errors import StoreFailed
from rfifo.archive.signatures import read_signing_key
from rfifo.archive.stores import Folder, Store, open_store
from rfifo.config.settings.serve import Settings
from rfifo.errors import UserError
from rfifo.service.archiving.threads import StoreThreads

_ARCHIVE = "--archive (RFIFO_ARCHIVE)"
_SIGNING_KEY = "--signing-key (RFIFO_SIGNING_KEY)"
_CHECK_SECONDS = 2.0


@dataclass(frozen=True)
class Target:
    store: Store
    interval_seconds: float
    key: Ed25519PrivateKey | None = field(default=None, repr=False)

    @property
    def id(self) -> str:
        """Each address has its own cursor, so replicas that differ in it each keep a whole archive."""
        address = (
            Path(self.store.address).absolute() if isinstance(self.store, Folder) else self.store.address
        )
        return sha256(str(address).rstrip("/").encode(errors="replace")).hexdigest()[:12]


def archive_target(settings: Settings) -> Target | None:
    """Does not reach the store."""
    if settings.archive is None:
        if settings.signing_key:
            raise UserError(f"{_SIGNING_KEY} needs --archive.")
        return None
    with _named(_ARCHIVE):
        store = open_store(settings.archive)
    with _named(_SIGNING_KEY):
        key = read_signing_key(settings.signing_key) if settings.signing_key else None
    return Target(store, settings.archive_seconds, key)


def check_archive(settings: Settings) -> None:
    """Also refuses a path that can never be a folder. One that is away or full may come right by itself."""
    target = archive_target(settings)
    if not target or not isinstance(target.store, Folder):
        return
    path = Path(target.store.address).absolute()

    def file_in_the_way() -> Path | None:
        return next((each for each in (path, *path.parents) if each.exists() and not each.is_dir()), None)

    with suppress(StoreFailed, OSError):
        if file := asyncio.run(StoreThreads(str(path), _CHECK_SECONDS).run(file_in_the_way)):
            raise UserError(f"{_ARCHIVE}: {file} is not a folder.")


@contextmanager
def _named(setting: str) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        raise UserError(f"{setting}: {error}") from None
