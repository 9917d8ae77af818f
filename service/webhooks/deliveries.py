"""What one worker's deliveries share."""

import asyncio
import time

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.connection.subscriptions import Subscriptions
from rfifo.dispatch.store.keys import QueueKeys
from rfifo.dispatch.store.log.outbox import Outbox, webhook_set_at
from rfifo.service.background.loop import repeat
from rfifo.service.webhooks.delivery import Delivery
from rfifo.service.webhooks.sender import Sender
from rfifo.service.webhooks.target import Target
from rfifo.service.webhooks.throttle import Throttle


class Deliveries:
    def __init__(
        self, target: Target, client: Client, subscriptions: Subscriptions, throttle: Throttle
    ) -> None:
        self._types = target.types
        self._client = client
        self._subscriptions = subscriptions
        self._sender = Sender(target)
        self._throttle = throttle
        self._started = time.monotonic()

    async def close(self) -> None:
        await self._sender.close()

    async def deliver(self, keys: QueueKeys) -> None:
        """Sends the queue's events until it is cancelled."""
        outbox, news = Outbox.of(self._client, keys), asyncio.Event()
        delivery: Delivery | None = None

        async def step() -> float:
            nonlocal delivery
            if delivery is None:
                since = await webhook_set_at(self._client, self._started)
                delivery = Delivery(outbox, self._sender, self._throttle, self._types, since)
            return await delivery.step()

        with self._subscriptions.listen_to_all(outbox.channels, news):
            await repeat(f"webhook {keys.name}", step, news)
