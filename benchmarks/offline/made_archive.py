"""Makes a signed archive of O'Hare, with a file a minute: python -m benchmarks.offline.made_archive FOLDER

Two hours are played on the service's own scripts, from an empty line to an empty line. They are then repeated
with later times and numbers and with other ids, so the whole is a log that the service could have written.
"""

import argparse
import asyncio
import heapq
import itertools
import random
import uuid
from collections.abc import Awaitable, Callable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from benchmarks.measuring import fresh_redis
from benchmarks.workloads import SAMPLE
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from tests.support.history.archives import history_at, write_minutes
from tests.support.store import Queue, Store

QUEUE = "ord"
# It lies in the archive's folder, beside the queue's.
PUBLIC_KEY = ".public.pem"
START = datetime(2027, 3, 1, tzinfo=UTC)

_STRETCH = timedelta(hours=2)
_LINE = 400
_FLEET = 20_000
# With the sample's rates, this gives about 270,000 events a day.
_CHANCE_OF_YES = 0.135
# The last minutes bring no new trip, so that all have ended in time.
_QUIET_SECONDS = 150

Event = dict[str, Any]


def make_archive(folder: Path, days: int) -> None:
    with fresh_redis() as (_, server):
        stretch = asyncio.run(_record(server.url))
    key = Ed25519PrivateKey.generate()
    write_minutes(history_at(folder, QUEUE, "5c0a7e"), _repeated(stretch, timedelta(days) // _STRETCH), key)
    public = key.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo)
    # Last, so that it shows that the archive is whole.
    (folder / PUBLIC_KEY).write_bytes(public)


async def _record(redis_url: str) -> list[Event]:
    store = Store(Client(Address.parse(redis_url)))
    store.now = round(START.timestamp() * 1000)
    # It holds the stretch, and logs a checkpoint in it.
    queue = await store.queue(**SAMPLE.model_dump(exclude={"airport"}) | {"log_length": 60_000})
    await _Traffic(queue).play()
    events, _ = await queue.events(1_000_000)
    await store.client.close()
    return events


class _Traffic:
    def __init__(self, queue: Queue) -> None:
        self._queue, self._chance = queue, random.Random(0)
        self._due: list[tuple[int, int, Callable[..., Awaitable[object]], tuple]] = []
        self._order = itertools.count()

    async def play(self) -> None:
        queue, seconds = self._queue, _STRETCH.total_seconds()
        busy = seconds - _QUIET_SECONDS
        trips_per_minute = sum(each.trips_per_minute for each in SAMPLE.destinations)
        for at in (*self._times(_LINE, 60), *self._times(SAMPLE.drivers_per_minute * busy / 60, busy)):
            self._after(at, queue.join, _uuid(self._chance))
        for at in self._times(trips_per_minute * busy / 60, busy - 60):
            self._after(60 + at, self._request)
        for at in range(30, int(busy), 30):
            self._after(at + self._chance.random(), self._replan)
        self._after(seconds - 1, self._empty_the_line)
        while self._due:
            queue.store.now, _, action, arguments = heapq.heappop(self._due)
            await action(*arguments)

    def _times(self, count: float, seconds: float) -> list[float]:
        return [self._chance.uniform(0, seconds) for _ in range(round(count))]

    def _after(self, seconds: float, action: Callable[..., Awaitable[object]], *arguments: object) -> None:
        at = self._queue.store.now + round(seconds * 1000)
        heapq.heappush(self._due, (at, next(self._order), action, arguments))

    async def _request(self) -> None:
        rates = [each.trips_per_minute for each in SAMPLE.destinations]
        (place,) = self._chance.choices(SAMPLE.destinations, rates)
        trip, _ = await self._queue.request(
            place.name,
            rider_id=_uuid(self._chance),
            earnings=round(place.earnings * self._chance.uniform(0.8, 1.2), 2),
            duration_minutes=round(place.duration_minutes * self._chance.uniform(0.8, 1.2), 1),
        )
        self._await_answer(trip["offer"])

    def _await_answer(self, offer: Event | None) -> None:
        if offer:
            self._after(self._chance.uniform(1, 9), self._answer, offer)

    async def _answer(self, offer: Event) -> None:
        if self._chance.random() < _CHANCE_OF_YES:
            await self._queue.accept(offer["offer_id"])
            self._after(self._chance.uniform(10, 30), self._queue.start, offer["trip_id"])
        else:
            self._await_answer(await self._queue.passed_on(offer))

    async def _replan(self) -> None:
        await self._queue.live.maintenance.sweep()
        await self._queue.live.replan()

    async def _empty_the_line(self) -> None:
        for driver_id in await self._queue.line():
            await self._queue.leave(driver_id)


def _repeated(stretch: list[Event], times: int) -> Iterator[Event]:
    chance = random.Random(1)
    fleet = [_uuid(chance) for _ in range(_FLEET)]
    drivers = [event["driver_id"] for event in stretch if event["type"] == "driver_joined"]
    for turn in range(times):
        names = dict(zip(drivers, chance.sample(fleet, len(drivers)), strict=True))
        yield from _moved(stretch, turn * _STRETCH, turn * len(stretch), names, chance)


def _moved(
    stretch: list[Event], later: timedelta, numbers: int, names: dict[str, str], chance: random.Random
) -> Iterator[Event]:
    """`names` has each driver's new id. Those of trips and offers are added, shaped as the service's."""
    nonces, last_ms, in_that_ms = {}, 0, 0
    for recorded in stretch:
        event = recorded | {"at": recorded["at"] + later, "seq": recorded["seq"] + numbers}
        ms = round(event["at"].timestamp() * 1000)
        last_ms, in_that_ms = ms, in_that_ms + 1 if ms == last_ms else 0
        event["id"] = f"{ms}-{in_that_ms}"
        if event["type"] == "trip_requested":
            names[event["trip_id"]], event["rider_id"] = chance.randbytes(16).hex(), _uuid(chance)
            nonces[event["trip_id"]] = chance.randbytes(8).hex()
        elif event["type"] == "offer_made":
            names[event["offer_id"]] = f"{nonces[event['trip_id']]}-{event['seq']:x}-{ms % 0x100000:x}"
            event["expires_at"] += later
        elif event["type"].startswith("checkpoint"):
            event = _renamed(event, names)
            for place in event.get("line", ()):
                place[1] += numbers
            for trip in event.get("trips", ()):
                trip["seq"] += numbers
        for field in ("driver_id", "trip_id", "offer_id"):
            if field in event:
                event[field] = names[event[field]]
        yield event


def _renamed(value: Any, names: dict[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(each, names) for key, each in value.items()}
    if isinstance(value, list):
        return [_renamed(each, names) for each in value]
    return names.get(value, value)


def _uuid(chance: random.Random) -> str:
    return str(uuid.UUID(bytes=chance.randbytes(16), version=4))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--days", type=int, default=30)
    make_archive(**vars(parser.parse_args()))
