"""Keeps a scheduler for each queue in the store, and tells each what the roster asks of it."""

import asyncio
from collections.abc import Sequence

from rfifo.config.live.catalog import Catalog
from rfifo.dispatch.store.connection.subscriptions import Subscriptions
from rfifo.dispatch.store.keys import QueueKeys
from rfifo.service.background.loop import repeat
from rfifo.service.background.roster import Roster
from rfifo.service.background.scheduler import Job, Scheduler

# The worker that makes a queue schedules it at once, so the others need not hurry.
_LOOK_SECONDS = 1.0


class QueueJobs:
    """The `further` jobs run for every queue, whatever the roster says."""

    def __init__(
        self, catalog: Catalog, subscriptions: Subscriptions, roster: Roster, further: Sequence[Job] = ()
    ) -> None:
        self._further = further
        self._catalog = catalog
        self._subscriptions = subscriptions
        self._roster = roster
        self._queues: dict[str, QueueKeys] = {}
        self._schedulers: dict[QueueKeys, Scheduler] = {}
        self._running: dict[QueueKeys, asyncio.Task[None]] = {}
        roster.on_change.append(self._assign_duties)

    async def run(self) -> None:
        try:
            await repeat("queues", self._follow_registry, self._catalog.changed)
        finally:
            for task in self._running.values():
                task.cancel()
            await asyncio.gather(*self._running.values(), return_exceptions=True)

    async def _follow_registry(self) -> float:
        queues = await self._catalog.registry.all()
        if queues is not self._queues:
            self._queues, current = queues, set(queues.values())
            for gone in self._running.keys() - current:
                self._running.pop(gone).cancel()
                del self._schedulers[gone]
                self._catalog.forget(gone.name)
            for new in current - self._running.keys():
                scheduler = self._schedulers[new] = Scheduler(new, self._catalog, self._roster.worker_id)
                scheduler.assign(self._roster.duty(new))
                self._running[new] = asyncio.create_task(scheduler.run(self._subscriptions, self._further))
        return _LOOK_SECONDS

    def _assign_duties(self) -> None:
        for keys, scheduler in self._schedulers.items():
            scheduler.assign(self._roster.duty(keys))
