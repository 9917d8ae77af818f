"""The time that each command takes inside Redis, as the line and the number of open offers grow."""

import asyncio
import itertools
import random
from collections import defaultdict
from collections.abc import Awaitable, Callable, Mapping, Sequence
from functools import partial
from statistics import median
from typing import Any

import uvloop

from benchmarks.measuring import check, finish, fresh_redis, script_figure
from benchmarks.workloads import SAMPLE
from rfifo.config.live.catalog import Catalog
from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client

# Drivers who are free, and offers that stay open.
SIZES = {"100 drivers": (100, 0), "100,000 drivers": (100_000, 0), "1,000 offers open": (100, 1000)}
# The same, and how rare a driver is who serves the product of the timed trips.
PRODUCT_SIZES = {"100 drivers who all serve xl": (100, 0, 1), "100 of 100,000 who do": (100_000, 0, 1000)}
RARE = ["standard", "xl"]
BATCH = 10
ROUNDS = 150
HOUR = 3600.0


class Bench:
    """Leaves the queue as long as it found it. Its clock moves only to let offers run out."""

    def __init__(self, client: Client, script_microseconds: Callable[[], int]) -> None:
        self.costs: dict[str, list[float]] = defaultdict(list)
        self._now = 1_800_000_000_000
        self._catalog = Catalog(client, lambda: self._now)
        self._microseconds = script_microseconds
        self._new_ids = (f"driver-{number}" for number in itertools.count())

    async def fill(self, name: str, drivers: int, open_offers: int, xl_every: int = 0) -> None:
        self._product, self._products = ("xl", RARE) if xl_every else ("standard", None)
        xl = {"xl": {"destinations": SAMPLE.destinations, "drivers_per_minute": 10.0}} if xl_every else {}
        # With a log that is never trimmed there is no checkpoint: `longest_script` measures those.
        self._config = SAMPLE.changed(
            capacity=200_000, away_after_seconds=HOUR, missed_offer_limit=0, log_length=10**8, products=xl
        )
        self._queue: LiveQueue = (await self._catalog.put(name, self._config.changed(offer_seconds=HOUR)))[0]
        joins = list(itertools.islice(self._new_ids, drivers + open_offers))
        for first in range(0, len(joins), 500):
            await asyncio.gather(*map(self._queue.commands.join, joins[first : first + 500]))
        for driver_id in joins[::xl_every] if xl_every else ():
            await self._queue.commands.join(driver_id, products=RARE)
        for _ in range(open_offers):
            await self._queue.commands.request("area-8")
        self._queue, _ = await self._catalog.put(name, self._config.changed(offer_seconds=1.0))

    async def round(self) -> None:
        commands, queries = self._queue.commands, self._queue.queries
        newcomers = list(itertools.islice(self._new_ids, BATCH))
        random.shuffle(newcomers)
        await self._timed("join", partial(commands.join, products=self._products), newcomers)
        await self._timed("heartbeat", commands.heartbeat, newcomers)
        await self._timed("read a driver", queries.driver, newcomers)
        await self._timed("rejoin", commands.rejoin, newcomers)
        await self._timed("leave", commands.leave, newcomers)

        request = partial(commands.request, product=self._product)
        trips = [trip for trip, _ in await self._timed("request", request, ["area-8"] * BATCH)]
        trip_ids = [trip["trip_id"] for trip in trips]
        await self._timed("decline", commands.decline, _offer_ids(trips))
        self._now += 1000
        await self._timed("expiry", self._queue.maintenance.sweep, [None])
        trips = await self._timed("read a trip", queries.trip, trip_ids)
        drivers = await self._timed("accept", commands.accept, _offer_ids(trips))
        await self._timed("release", commands.release, trip_ids)
        await self._timed("cancel", commands.cancel, trip_ids)
        await self._timed("restore", lambda each: commands.restore(each["driver_id"], "benchmark"), drivers)

    async def _timed(
        self, name: str, command: Callable[[Any], Awaitable[Any]], subjects: Sequence[Any]
    ) -> list[Any]:
        before = self._microseconds()
        results = await asyncio.gather(*map(command, subjects))
        self.costs[name].append((self._microseconds() - before) / BATCH)
        return results


def _offer_ids(trips: list[Any]) -> list[str]:
    return [trip["offer"]["offer_id"] for trip in trips]


async def compare(sizes: Mapping[str, tuple[int, ...]]) -> None:
    with fresh_redis() as (_, redis):
        client = Client(Address.parse(redis.url))
        await client.follow_primaries()
        benches = {size: Bench(client, partial(script_figure, redis, "usec")) for size in sizes}
        for number, (size, bench) in enumerate(benches.items()):
            await bench.fill(f"queue-{number}", *sizes[size])
        for _ in range(ROUNDS):
            for bench in benches.values():
                await bench.round()

        small, *large = benches
        for command, costs in benches[small].costs.items():
            ratios = {size: median(benches[size].costs[command]) / median(costs) for size in large}
            grown = ", ".join(f"{ratio:.2f} times with {size}" for size, ratio in ratios.items())
            check(f"{command}: {median(costs):.0f} µs with {small}, {grown}", max(ratios.values()) <= 1.5)
        await client.close()


if __name__ == "__main__":
    uvloop.run(compare(SIZES))
    uvloop.run(compare(PRODUCT_SIZES))
    finish()
