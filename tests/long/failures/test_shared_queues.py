"""Workers in one process, each with its own connections. Ending its tasks stands for a worker's death."""

import asyncio
from collections import Counter
from contextlib import AsyncExitStack

import pytest

from rfifo.config.queue.keys import QueueConfig
from rfifo.config.settings.serve import Settings
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import ROSTER_KEY
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.dispatch.store.scripting.scripts import SCRIPTS
from rfifo.service.runtime.worker import Worker

QUEUES = 30


class Watched(Client):
    def __init__(self, address):
        super().__init__(address)
        self.sweeps = Counter()
        self.cut_off_from = set()

    async def run(self, script, key, arguments, *, confirm=False):
        if key in self.cut_off_from:
            raise StoreUnavailable("cut off")
        self.sweeps[key] += script is SCRIPTS["sweep"]
        return await super().run(script, key, arguments, confirm=confirm)


class Fleet:
    def __init__(self, redis):
        self.workers = {}
        self.queues = []
        self._redis = redis

    async def add(self):
        address, stack = Address.parse(self._redis.url), AsyncExitStack()
        worker = Worker(Settings(redis_url=self._redis.url), address, Watched(address))
        await stack.enter_async_context(worker.running())
        self.workers[worker] = stack
        return worker

    async def end(self, workers):
        await asyncio.gather(*(self.workers.pop(worker).aclose() for worker in list(workers)))

    async def sweepers_become(self, count):
        """Waits until each queue is swept or stood by for by this many. Returns them, the busiest first."""
        async with asyncio.timeout(15):
            while True:
                for worker in self.workers:
                    worker.client.sweeps.clear()
                await asyncio.sleep(0.9)
                found = {
                    key: +Counter({worker: worker.client.sweeps[key] for worker in self.workers})
                    for key in (queue.keys.queue for queue in self.queues)
                }
                if all(len(each) == count and max(each.values()) > 2 for each in found.values()):
                    return {key: [worker for worker, _ in each.most_common()] for key, each in found.items()}


@pytest.fixture
async def fleet(own_redis):
    fleet = Fleet(own_redis)
    first = await fleet.add()
    for number in range(QUEUES):
        queue, _ = await first.catalog.put(f"q{number}", QueueConfig(away_after_seconds=600.0))
        await queue.commands.join("ana")
        fleet.queues.append(queue)
    for _ in range(3):
        await fleet.add()
    yield fleet
    await fleet.end(fleet.workers)


async def test_two_workers_look_at_each_queue_and_the_rest_take_over_from_both(fleet, own_redis):
    sweepers = await fleet.sweepers_become(2)
    assert len({first for first, _ in sweepers.values()}) > 2
    # Handing the queues over to the newcomers left no gap.
    assert {own_redis.client.hget(key, "downtime") for key in sweepers} == {"0"}

    key, both = next(iter(sweepers.items()))
    await fleet.end(both)
    await fleet.sweepers_become(2)
    assert int(own_redis.client.hget(key, "downtime")) < 2000


async def test_queues_are_still_swept_when_their_worker_or_the_roster_is_out_of_reach(fleet):
    key, (first, second) = next(iter((await fleet.sweepers_become(2)).items()))
    first.client.cut_off_from = {key}
    second.client.sweeps.clear()
    async with asyncio.timeout(3):
        # Standing by, it would make four in this time.
        while second.client.sweeps[key] < 6:
            await asyncio.sleep(0.05)

    for worker in fleet.workers:
        worker.client.cut_off_from = {ROSTER_KEY}
    await fleet.sweepers_become(len(fleet.workers))
