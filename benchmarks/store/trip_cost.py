"""What a whole trip costs Redis, with these scripts and with the latest release's, on one server."""

import asyncio
import json
import subprocess
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Any

import uvloop

from benchmarks.measuring import check, finish, fresh_redis, note
from benchmarks.workloads import SAMPLE
from rfifo.config.live.catalog import Catalog
from rfifo.config.live.queue import LiveQueue
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.scripting.scripts import SCRIPTS, Script
from tests.compatibility.release.releases import LATEST
from tests.compatibility.upgrade.versions import installed
from tests.support.servers.redis_servers import RedisServer

DRIVERS = 500
BATCH = 10
ROUNDS = 200
STEPS = ("request", "decline", "read", "accept", "join")
_PRINT_SCRIPTS = """
import json
from rfifo.dispatch.store.scripts import LIBRARY, SCRIPTS
print(json.dumps([LIBRARY.source, {name: [each.source, each.function] for name, each in SCRIPTS.items()}]))
"""


class ReleasedClient(Client):
    """Sends this code's arguments to the release's scripts."""

    def __init__(self, server: RedisServer) -> None:
        super().__init__(Address.parse(server.url))
        library, scripts = json.loads(
            subprocess.check_output([*installed(LATEST).python, "-c", _PRINT_SCRIPTS])
        )
        server.client.function_load(library, replace=True)
        self._released = {
            SCRIPTS[name]: replace(Script.of(source), function=function)
            for name, (source, function) in scripts.items()
            if name in SCRIPTS
        }

    async def run(self, script: Script, key: str, arguments: bytes, *, confirm: bool = False) -> Any:
        return await super().run(self._released.get(script, script), key, arguments, confirm=confirm)


class Bench:
    def __init__(self, server: RedisServer, queue: LiveQueue) -> None:
        self.costs: dict[str, list[float]] = defaultdict(list)
        self._server, self._queue = server, queue

    async def round(self) -> None:
        commands, queries = self._queue.commands, self._queue.queries
        made = await self._timed("request", commands.request, ["area-8"] * BATCH)
        await self._timed("decline", commands.decline, (trip["offer"]["offer_id"] for trip, _ in made))
        trips = await self._timed("read", queries.trip, (trip["trip_id"] for trip, _ in made))
        drivers = await self._timed("accept", commands.accept, (trip["offer"]["offer_id"] for trip in trips))
        driver_ids = [driver["driver_id"] for driver in drivers]
        await self._timed("join", commands.join, driver_ids)
        await self._timed("heartbeat", commands.heartbeat, driver_ids)

    def whole_trips(self) -> list[float]:
        return [sum(costs) for costs in zip(*(self.costs[step] for step in STEPS), strict=True)]

    async def _timed(
        self, step: str, command: Callable[[str], Awaitable[Any]], subjects: Iterable[str]
    ) -> Any:
        before = self._microseconds()
        results = await asyncio.gather(*map(command, subjects))
        self.costs[step].append((self._microseconds() - before) / BATCH)
        return results

    def _microseconds(self) -> float:
        """Of the server's main thread on a core, which other work on the machine disturbs little."""
        return int(Path(f"/proc/{self._server.process.pid}/schedstat").read_text().split()[0]) / 1000


async def compare(way: str) -> tuple[str, float]:
    with fresh_redis() as (_, server):
        clients = {"released": ReleasedClient(server), "ours": Client(Address.parse(server.url))}
        if way == "EVALSHA":
            server.ask("ACL", "SETUSER", "default", "-function")
        benches = []
        for name, client in clients.items():
            await client.follow_primaries()
            queue, _ = await Catalog(client).put(name, SAMPLE.changed(offer_seconds=600.0))
            for number in range(DRIVERS):
                await queue.commands.join(f"driver-{number}")
            benches.append(Bench(server, queue))
        for _ in range(ROUNDS):
            for bench in benches:
                await bench.round()
        await asyncio.gather(*(client.close() for client in clients.values()))
    released, ours = benches
    for step, costs in ours.costs.items():
        note(f"{way}, {step}: {median(costs):.0f} µs, and {median(released.costs[step]):.0f} in {LATEST}")
    ratio = median(a / b for a, b in zip(ours.whole_trips(), released.whole_trips(), strict=True))
    return f"{way}, a whole trip: {median(ours.whole_trips()):.0f} µs, {ratio:.2f} times {LATEST}'s", ratio


if __name__ == "__main__":
    figure, ratio = uvloop.run(compare("FCALL"))
    check(figure, ratio <= 1)
    figure, ratio = uvloop.run(compare("EVALSHA"))
    check(figure, ratio <= 1)
    finish()
