"""Makes whole trips through the application, for `trip_instructions` to count.

It runs under callgrind, with the version to be measured on the path, so it imports nothing else of this tree.
No background job runs, and the clock and the draws are fixed, so load does not change the work.

Usage: counted_trips.py REDIS_URL REDIS_PID TRIPS
"""

import asyncio
import gc
import itertools
import os
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

import jwt
import orjson
import uvloop
from starlette.types import ASGIApp, Message

from rfifo.config.live.catalog import Catalog
from rfifo.config.queue.files import load_one_queue
from rfifo.config.settings.serve import Settings
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.service.app import create_app

DRIVERS = [f"driver-{number}" for number in range(200)]
WARMING_TRIPS = 100
# Calls that come together share a pipeline, as they do in a busy worker.
AT_ONCE = 10
SAMPLE = load_one_queue(None)[1]
SECRET = "a secret that only this benchmark signs with"


class Airport:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self._riders = itertools.count()
        self._destinations = itertools.cycle(SAMPLE.destination_by_name)
        self._tokens = {each: _token("driver", each) for each in DRIVERS} | {
            None: _token("platform", "backend")
        }

    async def make_trips(self, count: int) -> None:
        for _ in range(count // AT_ONCE):
            await asyncio.gather(*(self._whole_trip() for _ in range(AT_ONCE)))

    async def _whole_trip(self) -> None:
        """A request, a decline, a read of the trip, an accept, and the driver's next join."""
        request = {"destination": next(self._destinations), "rider_id": f"rider-{next(self._riders)}"}
        offer = orjson.loads(await self.call("POST", "/trips", body=request))["offer"]
        await self.call("POST", f"/offers/{offer['offer_id']}/decline", offer["driver_id"])
        offer = orjson.loads(await self.call("GET", f"/trips/{offer['trip_id']}"))["offer"]
        await self.call("POST", f"/offers/{offer['offer_id']}/accept", offer["driver_id"])
        await self.join(offer["driver_id"])

    async def join(self, driver_id: str) -> None:
        await self.call("POST", f"/drivers/{driver_id}/join", driver_id)

    async def call(self, method: str, path: str, driver_id: str | None = None, body: object = None) -> bytes:
        """As that driver, or else as the platform."""
        path, content, sent = f"/v1/queues/ord{path}", orjson.dumps(body) if body else b"", []
        headers = [
            (b"authorization", self._tokens[driver_id]),
            (b"content-type", b"application/json"),
            (b"content-length", b"%d" % len(content)),
        ]

        async def receive() -> Message:
            return {"type": "http.request", "body": content}

        async def send(message: Message) -> None:
            sent.append(message)

        scope = {"method": method, "path": path, "raw_path": path.encode(), "query_string": b""}
        await self._app({"type": "http", "headers": headers, **scope}, receive, send)
        assert sent[0]["status"] < 300, sent
        return bytes(sent[1]["body"])


def _token(role: str, subject: str) -> bytes:
    claims = {"role": role, "sub": subject, "exp": int(time.time()) + 3600}
    return f"Bearer {jwt.encode(claims, SECRET)}".encode()


@contextmanager
def counting(*pids: int) -> Iterator[None]:
    def switch(state: str) -> None:
        subprocess.run(
            ["callgrind_control", f"--instr={state}", *map(str, pids)], check=True, capture_output=True
        )

    switch("on")
    yield
    switch("off")


async def main(url: str, redis_pid: int, trips: int) -> None:
    client = Client(Address.parse(url))
    await client.follow_primaries()
    catalog = Catalog(client, itertools.count(1_800_000_000_000).__next__, random.Random(0).randbytes)
    await catalog.put("ord", SAMPLE)
    settings = Settings(redis_url=url, auth_secret=SECRET, rate_limit=1e6, rate_burst=10**6)
    with patch("rfifo.service.runtime.worker.Catalog", return_value=catalog):
        airport = Airport(create_app(settings, Address.parse(url)))
    for driver_id in DRIVERS:
        await airport.join(driver_id)
    await airport.make_trips(WARMING_TRIPS)
    gc.collect()
    gc.freeze()
    with counting(redis_pid, os.getpid()):
        await airport.make_trips(trips)
    await client.close()


if __name__ == "__main__":
    uvloop.run(main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])))
