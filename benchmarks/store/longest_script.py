"""The longest that each script holds Redis, with every size limit at its default and full.

An argument below 1, such as 0.1, scales the line and the trips down for a quick look.
"""

import asyncio
import sys
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import asynccontextmanager
from typing import Any

import uvloop

from benchmarks.measuring import check, finish, fresh_redis
from rfifo.config.fields import MAX_DESTINATIONS
from rfifo.config.queue.keys import QueueConfig
from rfifo.config.queue.product import MAX_PRODUCTS
from rfifo.dispatch.store.bulk import arrival
from rfifo.dispatch.store.commands import report
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.keys import SUFFIXES
from rfifo.dispatch.store.log.outbox import Batch
from rfifo.dispatch.store.scripting.scripts import SCRIPTS
from rfifo.service.schemas.items import MAX_ITEMS
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Queue, Store

TARGET_MS = 25
SCALE = float(sys.argv[1]) if sys.argv[1:] else 1.0
DEFAULTS = QueueConfig()
DRIVERS = [f"driver-{number:029}" for number in range(round(DEFAULTS.capacity * SCALE))]
TRIPS = round(DEFAULTS.max_waiting_trips * SCALE)
METADATA = {"note": "x" * 2030}
PAGE = 1000
FIGURES = {
    "drivers_per_minute": 10.0,
    "destinations": [
        {"name": f"area-{number}", "trips_per_minute": 0.006, "earnings": 10 + number / 20}
        for number in range(MAX_DESTINATIONS)
    ],
}
PRODUCTS = {f"product-{number}": FIGURES for number in range(MAX_PRODUCTS)}
SCRIPT_NAMES = {
    str(handle).encode(): name for name, each in SCRIPTS.items() for handle in (each.sha, each.function)
}


class Bench:
    def __init__(self, server: RedisServer, store: Store) -> None:
        self._server, self._store = server, store
        # By script: its longest time in milliseconds, and in which step.
        self.longest: dict[str, tuple[float, str]] = defaultdict(lambda: (0.0, ""))

    @asynccontextmanager
    async def step(self, name: str) -> AsyncIterator[None]:
        self._server.ask("SLOWLOG", "RESET")
        yield
        for entry in self._server.client.slowlog_get(10**6):
            if script := SCRIPT_NAMES.get([*entry["command"].split(b" ", 2), b""][1]):
                self.longest[script] = max(self.longest[script], (entry["duration"] / 1000, name))

    async def long_line(self, products: dict[str, Any]) -> None:
        """Every driver serves every product, and each trip has a dozen offers open."""
        rules = {**FIGURES, "overlap": True, "overlap_margin": 12, "products": products}
        queue = await self._store.queue(**rules)
        served = ["standard", *products] if products else None
        async with self.step("filling the line"):
            await _each(lambda each: queue.join(each, products=served, metadata=METADATA), DRIVERS)
        async with self.step("thousands of open offers"):
            await _each(lambda _: _request(queue), range(TRIPS // 2))
            await queue.set_paused(True)
            await _each(lambda _: _request(queue), range(TRIPS))
        async with self.step("a checkpoint"):
            self._fill_log(queue)
            await queue.wait(0)
        async with self.step("pages"):
            await queue.drivers(PAGE)
            await queue.events(PAGE, newest_first=True)
            await queue.events(PAGE, driver_id=DRIVERS[0])
            await queue.events(PAGE, rider_id="nobody")
            await queue.snapshot()
        async with self.step("following and searching the log"):
            await _read_whole_log(queue)
        async with self.step("resuming"):
            await queue.set_paused(False)
            await queue.wait(0)
        async with self.step("answers"):
            offers = [each["offer"] for each in (await queue.drivers(PAGE))[0] if each["offer"]]
            offers = list({each["trip_id"]: each for each in offers}.values())[:30]
            await _each(lambda each: queue.accept(each["offer_id"]), offers[::3])
            await _each(lambda each: queue.decline(each["offer_id"]), offers[1::3])
            await _each(lambda each: queue.cancel(each["trip_id"]), offers[2::3])
        async with self.step("all offers expiring"):
            await queue.wait(DEFAULTS.offer_seconds)
        async with self.step("a new plan"):
            self._store.now += 30_000
            await queue.live.replan()
        async with self.step("turning heartbeats and products on"):
            await queue.configure(**rules | {"products": PRODUCTS, "away_after_seconds": 1.0})
        async with self.step("everyone falling silent"):
            await queue.wait(1)
        async with self.step("deleting"):
            await self._store.catalog.delete(queue.name, force=True)

    async def stuck_trips(self, mechanism: str) -> None:
        """The only free drivers have high floors, so each waiting trip has had them all."""
        queue = await self._store.queue(
            DRIVERS[:100], **FIGURES, products=PRODUCTS, mechanism=mechanism, patience=12
        )
        async with self.step(f"floors declining, under {mechanism}"):
            await _each(lambda _: queue.request("area-1999"), range(100))
            await _each(lambda _: _request(queue), range(TRIPS - 100))
            await _each(lambda each: queue.join(each, floor=1000.0), DRIVERS[100:108])
            await queue.wait(DEFAULTS.offer_seconds)
            await queue.rejoin(DRIVERS[100])
            await queue.wait(0)
            self._fill_log(queue)
            await queue.wait(DEFAULTS.max_wait_seconds)
            await self._store.catalog.delete(queue.name, force=True)

    async def moving_in(self, products: dict[str, Any]) -> None:
        """A whole line is imported, lost through absence, and restored."""
        queue = await self._store.queue(
            **FIGURES, products=products, away_after_seconds=1.0, grace_seconds=1.0
        )
        since, served = self._store.now, ["standard", *products]
        items = [arrival(report(each, True, 5.0, None), since, served, METADATA) for each in DRIVERS]
        async with self.step("an import"):
            for first in range(0, len(items), MAX_ITEMS):
                call, taken = items[first : first + MAX_ITEMS], 0
                while taken < len(call):
                    taken += len(await queue.import_some(call, start=taken))
        await queue.wait(2)
        async with self.step("a restore of the whole line"):
            await queue.restore_lost(since, "An outage", dry_run=True)
            await queue.restore_lost(since, "An outage")
        check("the restore gave every place back", await queue.line() == DRIVERS)
        await self._store.catalog.delete(queue.name, force=True)

    def _fill_log(self, queue: Queue) -> None:
        """Pads the log to its length, which also makes a checkpoint due."""
        key = queue.live.keys.queue
        pad = "for _ = 1, ARGV[1] do redis.call('XADD', KEYS[1], '*', unpack(ARGV, 2)) end"
        event = ("type", "padding", "seq", 0, "at", 0, "facts", "{}")
        self._server.client.eval(pad, 1, key + SUFFIXES["log"], int(DEFAULTS.log_length * SCALE), *event)
        self._server.client.hincrby(key, "seq", DEFAULTS.log_length)


def _request(queue: Queue) -> Awaitable[object]:
    return queue.request("area-500", exclude_drivers=DRIVERS[:100], metadata=METADATA)


async def _read_whole_log(queue: Queue) -> None:
    await queue.find_ids("driver", ["driver"], 10)
    outbox = queue.live.outbox
    news = await outbox.follow("0-0")
    while not news.wait_seconds:
        news = await outbox.follow(news.cursor)
    taken = await outbox.take("bench", 60, since=1)
    while isinstance(taken, Batch) or not taken.wait_seconds:
        taken = await outbox.take("bench", 60, since=1, delivered=taken if isinstance(taken, Batch) else None)


async def _each(command: Callable[[Any], Awaitable[object]], subjects: Sequence[Any]) -> None:
    for first in range(0, len(subjects), 50):
        await asyncio.gather(*map(command, subjects[first : first + 50]))


async def measure(how: str) -> None:
    with fresh_redis() as (_, server):
        server.ask("CONFIG", "SET", "slowlog-log-slower-than", 500, "slowlog-max-len", 10**6)
        if how == "EVALSHA":
            server.ask("ACL", "SETUSER", "default", "-function")
        client = Client(Address.parse(server.url))
        await client.follow_primaries()
        bench = Bench(server, Store(client))
        for products in ({}, PRODUCTS):
            await bench.long_line(products)
            await bench.moving_in(products)
        for mechanism in ("randomized_fifo", "direct_fifo"):
            await bench.stuck_trips(mechanism)
        await client.close()
    for script, (milliseconds, step) in sorted(bench.longest.items()):
        check(f"{script} by {how}: {milliseconds:.1f} ms, in {step}", milliseconds <= TARGET_MS)


if __name__ == "__main__":
    for how in ("FCALL", "EVALSHA"):
        uvloop.run(measure(how))
    finish()
