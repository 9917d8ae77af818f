"""Samples a queue's counters every few minutes, apart from dispatch."""

from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import QueueKeys
from rfifo.dispatch.store.samples import take_sample
from rfifo.dispatch.store.scripting.runner import Runner
from rfifo.service.background.loop import repeat


async def keep_sampling(client: Client, keys: QueueKeys) -> None:
    runner = Runner(client, keys)
    await repeat(f"sample {keys.name}", lambda: take_sample(runner))
