"""Whole trips a second at the store, against BullMQ's jobs a second, from one process on the same Redis."""

import asyncio
import itertools
import time
from collections.abc import Awaitable, Callable
from statistics import median

import bullmq
import uvloop

from benchmarks.measuring import ROUNDS, check, finish, fresh_redis, note
from benchmarks.workloads import CONNECTIONS, SAMPLE
from rfifo.config.live.catalog import Catalog
from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import SUFFIXES

COUNT = 100 * CONNECTIONS


async def concurrently(step: Callable[[], Awaitable[object]]) -> None:
    async def repeat() -> None:
        for _ in range(COUNT // CONNECTIONS):
            await step()

    await asyncio.gather(*(repeat() for _ in range(CONNECTIONS)))


async def trips_per_second(queue: LiveQueue, driver_ids: "itertools.count[int]") -> float:
    destinations = itertools.cycle(SAMPLE.destination_by_name)

    async def whole_trip() -> None:
        await queue.commands.join(f"driver-{next(driver_ids)}")
        trip, _ = await queue.commands.request(next(destinations))
        await queue.commands.accept(trip["offer"]["offer_id"])

    began = time.monotonic()
    await concurrently(whole_trip)
    return COUNT / (time.monotonic() - began)


async def jobs_per_second(url: str) -> float:
    """Each job is added, and processed by a worker that does nothing with it."""
    all_done, completed = asyncio.Event(), itertools.count(1)

    async def process(*_: object) -> None:
        pass

    queue = bullmq.Queue("jobs", {"connection": url})
    worker = bullmq.Worker("jobs", process, {"connection": url, "concurrency": CONNECTIONS})
    worker.on("completed", lambda *_: next(completed) == COUNT and all_done.set())
    began = time.monotonic()
    await concurrently(lambda: queue.add("trip", {"destination": "area-8"}, {"removeOnComplete": True}))
    await all_done.wait()
    rate = COUNT / (time.monotonic() - began)
    await worker.close(force=True)
    await queue.close()
    return rate


async def main() -> None:
    with fresh_redis() as (_, redis):
        client, driver_ids = Client(Address.parse(redis.url)), itertools.count()
        await client.follow_primaries()
        queue, _ = await Catalog(client).put("ord", SAMPLE)
        for _ in range(1000):
            await queue.commands.join(f"driver-{next(driver_ids)}")
        rounds = [
            (await trips_per_second(queue, driver_ids), await jobs_per_second(redis.url))
            for _ in range(1 + ROUNDS)
        ][1:]
        await client.close()
        log = queue.keys.queue + SUFFIXES["log"]
        size = redis.client.memory_usage(log, samples=0) / redis.client.xlen(log)
        note(f"an event in the log: {size:.0f} bytes")
    trips, jobs = map(median, zip(*rounds, strict=True))
    ratio = median(ours / theirs for ours, theirs in rounds)
    check(f"{trips:,.0f} whole trips a second, {ratio:.2f} times BullMQ's {jobs:,.0f} jobs", ratio >= 2)


if __name__ == "__main__":
    uvloop.run(main())
    finish()
