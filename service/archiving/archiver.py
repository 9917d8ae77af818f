"""One worker's part in the archive: a copier for each queue, and for each deleted one whose log is kept."""

import asyncio
from contextlib import suppress

import structlog

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.connection.subscriptions import Subscriptions
from rfifo.dispatch.store.keys import QueueKeys
from rfifo.dispatch.store.log.archive_cursor import ArchiveCursor
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.dispatch.store.registry import Registry
from rfifo.service.archiving.copier import Copier
from rfifo.service.archiving.target import Target
from rfifo.service.archiving.threads import StoreThreads
from rfifo.service.background.loop import repeat

_LOOK_SECONDS = 1.0
# The day's checkpoint is timed by the clock of Redis, which may be set meanwhile.
_CLOCK_LOOK_SECONDS = 600.0
# With the wait for open replies, it fits in the ten seconds that Docker gives a container to stop.
_FINISH_SECONDS = 5.0
# Each holds a file's events in memory.
_STEPS_AT_ONCE = 8

log = structlog.get_logger()


class Archiver:
    def __init__(self, target: Target, client: Client, subscriptions: Subscriptions) -> None:
        self.target = target
        self._client = client
        self._subscriptions = subscriptions
        self._registry = Registry(client)
        self._threads = StoreThreads(target.store.address)
        self._steps = asyncio.Semaphore(_STEPS_AT_ONCE)
        self._endings: dict[QueueKeys, asyncio.Task[None]] = {}

    def cursor(self, keys: QueueKeys) -> ArchiveCursor:
        return ArchiveCursor.of(self._client, keys, self.target.id)

    async def announce(self) -> None:
        """From now on, any replica keeps the log of a queue that it deletes."""
        await self._registry.archives(own=self.target.id)

    async def copy(self, keys: QueueKeys) -> None:
        """Archives the queue until it is cancelled."""
        copier, filling = self._copier(keys), asyncio.Event()

        async def checkpoint() -> float:
            return min(await self.cursor(keys).checkpoint(), _CLOCK_LOOK_SECONDS)

        with self._subscriptions.listen(keys.filling, filling):
            await asyncio.gather(
                repeat(f"checkpoint {keys.name}", checkpoint),
                repeat(f"archive {keys.name}", lambda: self._step(copier), filling),
            )

    async def end_histories(self) -> None:
        """Archives what deleted queues have left, until it is cancelled."""
        try:
            await repeat("deleted queues", self._follow_deletions)
        finally:
            for task in self._endings.values():
                task.cancel()
            await asyncio.gather(*self._endings.values(), return_exceptions=True)

    async def finish(self) -> None:
        """Archives what is left, as far as time allows. The rest is in the log, for the next start."""
        try:
            async with asyncio.timeout(_FINISH_SECONDS):
                queues = {*(await self._registry.all()).values(), *await self._registry.deleted()}
                await asyncio.gather(*map(self._finish_one, queues))
        except (TimeoutError, StoreUnavailable) as error:
            log.warning("Stopping before all events are archived", reason=str(error) or "time ran out")

    async def _finish_one(self, keys: QueueKeys) -> None:
        copier = self._copier(keys)
        with suppress(Refused):
            await self._step(copier, stopping=True)
            # After a gap or a fork, the first has logged a checkpoint.
            if copier.has_logged_checkpoint:
                await self._step(copier, stopping=True)

    async def _follow_deletions(self) -> float:
        await self.announce()
        deleted = await self._registry.deleted()
        for gone in self._endings.keys() - deleted:
            self._endings.pop(gone).cancel()
        for keys in deleted - self._endings.keys():
            self._endings[keys] = asyncio.create_task(self._end_history(keys))
        return _LOOK_SECONDS

    async def _end_history(self, keys: QueueKeys) -> None:
        copier = self._copier(keys)

        async def step() -> float:
            try:
                return await self._step(copier)
            except Refused as refusal:
                if refusal.code == "unknown_queue":
                    await self._registry.forget_deleted(keys)
                raise

        await repeat(f"archive deleted {keys.name}", step)

    def _copier(self, keys: QueueKeys) -> Copier:
        return Copier(self.cursor(keys), self.target, self._threads)

    async def _step(self, copier: Copier, *, stopping: bool = False) -> float:
        async with self._steps:
            return await copier.step(stopping=stopping)
