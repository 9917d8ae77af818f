"""Samples a queue's counters every few minutes, apart from dispatch."""

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import QueueKeys
from rfifo.dispatch.store.maintenance import Maintenance
from rfifo.service.background.loop import repeat


async def keep_sampling(client: Client, keys: QueueKeys) -> None:
    await repeat(f"sample {keys.name}", Maintenance.of(client, keys).take_sample)
