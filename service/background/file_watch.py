"""Keeps the store's queues as the queue file says, with no restart."""

import asyncio
import socket
from contextlib import suppress
from pathlib import Path

import structlog
from prometheus_client import Gauge

from rfifo.config.live.catalog import Catalog
from rfifo.config.live.lot_move import MAX_MOVE_KM, strands_drivers
from rfifo.config.queue.files import QueueFile, lot_files, read_queue_file
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.refusals import StoreFull, StoreUnavailable
from rfifo.errors import UserError
from rfifo.service.background.file_drift import FileDrift

_LOOK_SECONDS = 0.5

log = structlog.get_logger()


class FileWatch:
    """A bad file is refused whole. A queue that leaves the file stays, until an operator deletes it."""

    def __init__(self, path: Path, catalog: Catalog, invalid: Gauge, differs: Gauge) -> None:
        self.queues: dict[str, QueueConfig] = {}
        self._path = path
        self._author = author_of(path)
        self._catalog = catalog
        self._invalid = invalid
        self._drift = FileDrift(catalog, differs)
        self._lot_files: list[Path] = []
        self._last_seen = self._stamp()
        self._tried: object = None
        self._handled: object = None
        # The file's queues that the store could not take yet, as when their shard is down.
        self.pending: set[str] = set()
        # The service must work on a full Redis with the stored rules, since deleting a queue makes room.
        self._lacks_room = False

    @property
    def has_loaded(self) -> bool:
        return self._handled is not None or self._lacks_room

    async def look(self) -> float:
        stamp, earlier = self._stamp(), self._last_seen
        self._last_seen = stamp
        # A file that is still changing may be half written.
        if stamp == earlier and stamp != self._handled:
            # Saving the file puts its rules back, even those that it had before. A mere retry does not.
            await self._reload(put_back=self._drift.queues if stamp != self._tried else set())
            self._tried = stamp
            if not self.pending:
                self._handled = stamp
        # Redis, or one shard of it, may have come back empty.
        for name, config in self.queues.items():
            with suppress(StoreUnavailable):
                if name not in self.pending and not await self._catalog.has(name):
                    await self._catalog.put(name, config, by=self._author)
        if stamp == earlier:
            self._drift.compare(self.queues)
        return _LOOK_SECONDS

    async def _reload(self, put_back: set[str]) -> None:
        try:
            self._lot_files = await asyncio.to_thread(lot_files, self._path)
            file = await asyncio.to_thread(read_queue_file, self._path)
            queues = file.queues
            await check_airports(self._path, queues, self._catalog)
            unreached = await self._check_lots(file)
        except UserError as error:
            log.error("The queue file is refused, and the old rules stay", reason=str(error))
            self._invalid.set(1)
            # Their rules never reached the store, so a fixed file must write them.
            self.queues = {name: each for name, each in self.queues.items() if name not in self.pending}
            self.pending = set()
            return
        owed = self.pending | put_back
        for name, config in queues.items():
            if name not in unreached and (name in owed or config != self.queues.get(name)):
                try:
                    await self._catalog.put(name, config, by=self._author)
                except StoreUnavailable as error:
                    if isinstance(error, StoreFull) and not self._lacks_room:
                        self._lacks_room = True
                        log.error("Redis is full. The queue file takes effect once it has room.")
                    unreached.add(name)
                    continue
                log.info("Loaded a queue", queue=name, mechanism=config.mechanism)
                for warning in file.notes[name] + config.warnings():
                    log.warning(warning, queue=name)
                if name in file.forced:
                    log.warning("Take force_lot_move out again, or it will pass a mistake too.", queue=name)
        self.queues, self.pending = queues, unreached
        self._lacks_room &= bool(unreached)
        self._invalid.set(0)

    async def _check_lots(self, file: QueueFile) -> set[str]:
        """Returns the queues that could not be checked."""
        unreached = set()
        for name, config in file.queues.items():
            try:
                if name in file.forced or not await strands_drivers(self._catalog, name, config):
                    continue
            except StoreUnavailable:
                unreached.add(name)
                continue
            if not self.queues:
                # At start-up the old rules are the store's, and the file still defines those queues.
                stored = file.queues.keys() & (await self._catalog.registry.all()).keys()
                self.queues = {each: (await self._catalog.load(each)).config for each in stored}
            raise UserError(
                f"{self._path}: queues.{name}.lot moves more than {MAX_MOVE_KM} km, with drivers in line. "
                "Check that longitude comes first. To move it anyway, give that queue force_lot_move = true."
            )
        return unreached

    def _stamp(self) -> object:
        return [_stamp_of(path) for path in (self._path, *self._lot_files)]


def author_of(path: Path) -> str:
    """No token's id can be mistaken for it, since none has a slash."""
    return f"{socket.gethostname()}:{path.absolute().as_posix()}".encode(errors="replace").decode()


def _stamp_of(path: Path) -> object:
    try:
        status = path.stat()
    except OSError as error:
        return error.errno
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


async def check_airports(path: Path, queues: dict[str, QueueConfig], catalog: Catalog) -> None:
    stored = await catalog.registry.all()
    for name, config in queues.items():
        if name in stored and stored[name].airport != (config.airport or name):
            raise UserError(
                f"{path}: queues.{name}.airport can't change from {stored[name].airport!r}. "
                "Put it back, or give the queue a new name."
            )
