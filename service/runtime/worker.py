"""The parts of one worker process, wired together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import partial

from rfifo.config.live.catalog import Catalog
from rfifo.config.settings.serve import Settings
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.connection.subscriptions import Subscriptions
from rfifo.dispatch.store.log.webhook_hold import WebhookHold
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.service.access.rate_limit import RateLimit
from rfifo.service.access.tokens import Tokens
from rfifo.service.archiving.archiver import Archiver
from rfifo.service.archiving.target import archive_target
from rfifo.service.background.file_watch import FileWatch
from rfifo.service.background.loop import repeat
from rfifo.service.background.queue_jobs import QueueJobs
from rfifo.service.background.roster import Roster
from rfifo.service.background.sampler import keep_sampling
from rfifo.service.background.scheduler import Job
from rfifo.service.background.store_watch import StoreWatch
from rfifo.service.metrics.worker import WorkerMetrics
from rfifo.service.streams.driver_rounds import DriverRounds
from rfifo.service.streams.sse import Streams
from rfifo.service.webhooks.target import webhook_target
from rfifo.service.webhooks.throttle import Throttle


class Worker:
    def __init__(self, settings: Settings, address: Address, client: Client | None = None) -> None:
        self.settings = settings
        self.client = client or Client(address, wait_for_replicas=settings.wait_for_replicas)
        self.store = StoreWatch(self.client, None if settings.redis_url else settings.data_dir)
        self.catalog = Catalog(self.client)
        self.metrics = WorkerMetrics()
        self.client.functions.on_fallback.append(lambda _: self.metrics.script_fallbacks.inc())
        self.tokens = Tokens(settings)
        self.rate_limit = RateLimit(settings.rate_limit, settings.rate_burst)
        self.file = FileWatch(
            settings.config, self.catalog, self.metrics.queue_file_invalid, self.metrics.queue_file_differs
        )
        self._subscriptions = Subscriptions(self.client)
        self.streams = Streams(settings, self._subscriptions, self.metrics.open_streams)
        self.driver_rounds = DriverRounds(self._subscriptions)
        self.webhook = webhook_target(settings)
        archive = archive_target(settings)
        self.archiver = Archiver(archive, self.client, self._subscriptions) if archive else None
        self.webhook_throttle = self.webhook and Throttle(WebhookHold(self.client, self.webhook.url))

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        deliveries = None
        if self.webhook and self.webhook_throttle:
            # A service with no webhook starts sooner without the HTTP client.
            from rfifo.service.webhooks.deliveries import Deliveries

            deliveries = Deliveries(self.webhook, self.client, self._subscriptions, self.webhook_throttle)
        # With Redis there, the first call finds its queue. Without, the loops keep trying.
        with suppress(StoreUnavailable, Refused):
            await self.store.look()
            await self.file.look()
            if self.archiver:
                await self.archiver.announce()
        roster = Roster(self.client)
        further: list[Job] = [partial(keep_sampling, self.client)]
        if deliveries:
            further.append(deliveries.deliver)
        if self.archiver:
            further.append(self.archiver.copy)
        jobs = [
            repeat("store", self.store.look),
            repeat("queue file", self.file.look),
            QueueJobs(self.catalog, self._subscriptions, roster, further).run(),
        ]
        # The embedded server's only worker has nobody to share with, and need not keep the disk busy.
        if self.settings.redis_url or self.settings.workers > 1:
            jobs.append(repeat("roster", roster.answer_roll_call, pulses=True))
        if self.webhook_throttle:
            jobs.append(repeat("webhook throttle", self.webhook_throttle.sync, pulses=True))
        if self.tokens.key_set:
            jobs.append(repeat("keys", self.tokens.key_set.refresh))
        if self.archiver:
            jobs.append(self.archiver.end_histories())
        tasks = [asyncio.create_task(job) for job in jobs]
        try:
            yield
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            if self.archiver:
                await self.archiver.finish()
            if deliveries:
                await deliveries.close()
            await self._subscriptions.close()
            await self.client.close()
