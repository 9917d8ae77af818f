"""Planning from 801 destinations: how long it takes, and how long it holds the event loop up."""

import asyncio
import random
import time
from statistics import median

import uvloop

from benchmarks.measuring import check, finish, fresh_redis
from rfifo.config.live.catalog import Catalog
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client

ROUNDS = 21


def many_destinations() -> QueueConfig:
    """Each is a type of its own, and supply reaches them all: the most work that they can be."""
    rng = random.Random(0)
    destinations = [
        {"name": f"tract-{n}", "trips_per_minute": rng.uniform(0.001, 0.03), "earnings": rng.uniform(5, 90)}
        for n in range(801)
    ]
    return QueueConfig(destinations=destinations, drivers_per_minute=1000.0, replan_seconds=0.05)


async def main() -> None:
    with fresh_redis() as (_, redis):
        client, config = Client(Address.parse(redis.url)), many_destinations()
        queue, _ = await Catalog(client).put("tracts", config)
        rounds = []
        for _ in range(ROUNDS):
            for entry in random.sample(config.destinations, 40):
                await queue.commands.request(entry.name)
            await asyncio.sleep(config.replan_seconds)
            planning = asyncio.create_task(queue.replan())
            began, longest_stall = time.perf_counter(), 0.0
            while not planning.done():
                asked = time.perf_counter()
                await asyncio.sleep(0.001)
                longest_stall = max(longest_stall, time.perf_counter() - asked - 0.001)
            rounds.append(((time.perf_counter() - began) * 1000, longest_stall * 1000))
        assert (await queue.queries.snapshot()).plan["version"] == ROUNDS + 1
        await client.close()
    total, stall = map(median, zip(*rounds, strict=True))
    check(f"a live plan, read, made and swapped in: {total:.1f} ms", total < 50)
    check(f"the event loop's longest stall meanwhile: {stall:.1f} ms", stall < total / 2)


if __name__ == "__main__":
    uvloop.run(main())
    finish()
