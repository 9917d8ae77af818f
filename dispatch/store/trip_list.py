"""Lists the trips that a queue remembers. An index would cost every trip, so it reads what is there anyway.

The list has three parts, each in an order that no change disturbs:

    searching   the set of deadlines, by id
    riding      the started trips among the records that outlast `retention_seconds`, by when they expire
    changed     all others, each at its last entry in the stream of expiring keys

A trip that leaves one part while the list is read gets an entry at the end of the last. So none is missed,
and one that changes may come twice.
"""

import heapq
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import NamedTuple, Self

from rfifo.dispatch.store.keys import SUFFIXES
from rfifo.dispatch.store.log.search import ID_SLACK_MS
from rfifo.dispatch.store.runner import Runner
from rfifo.dispatch.store.views import Trip, trip_view

CURSOR = r"^[0-9]{1,15}-[0-2]-[0-9]{1,15}-[0-9]{1,15}-([0-9a-f]{2}){1,512}$"

_PARTS = ("searching", "riding", "changed")
_SEARCHING, _RIDING, _CHANGED = range(3)
_TRIP_PREFIX = SUFFIXES["trip_prefix"].encode()
# Neither Redis nor the worker is held up for more than about a millisecond.
_STRETCH = 250
# Finding the next ids reads all the deadlines, so it finds more than the largest page holds.
_SEARCHING_STRETCH = 1001


class Position(NamedTuple):
    """Sorts as the list does. `time` is a score, or with `number` the id of a stream's entry."""

    part: int
    time: int
    number: int
    trip_id: bytes


class Found(NamedTuple):
    position: Position
    seq: int | None = None


class Cursor(NamedTuple):
    began_at: int
    after: Position

    @classmethod
    def parse(cls, text: str) -> Self:
        began_at, part, time, number, trip_id = text.split("-")
        return cls(int(began_at), Position(int(part), int(time), int(number), bytes.fromhex(trip_id)))

    def __str__(self) -> str:
        return "-".join(map(str, (self.began_at, *self.after[:3], self.after.trip_id.hex())))


@dataclass(frozen=True, slots=True)
class TripList:
    runner: Runner
    status: str | None
    # In milliseconds. It leaves out no trip that is searching.
    since: int | None

    async def page(self, limit: int, cursor: str | None) -> tuple[list[Trip], str | None]:
        start = Cursor.parse(cursor) if cursor else await self._beginning()
        trips: dict[str, Trip] = {}
        last = start.after
        async for position, trip in self._trips(start):
            if len(trips) == limit:
                return list(trips.values()), str(Cursor(start.began_at, last))
            trips[trip["trip_id"]], last = trip, position
        # A deleted queue has nothing left to find, and must not look like the end of the list.
        await self.runner.run("check_queue", {})
        return list(trips.values()), None

    async def _beginning(self) -> Cursor:
        _, _, (queue_time, _) = await self.runner.run("list_trips", {"found": []})
        return Cursor(queue_time, Position(_SEARCHING, 0, 0, b""))

    async def _trips(self, start: Cursor) -> AsyncIterator[tuple[Position, Trip]]:
        wanted = {"began_at": start.began_at, "status": self.status, "since": self.since}
        async for found in self._stretches(start.after):
            while found:
                asked = [_as_argument(each) for each in found[:_STRETCH]]
                arguments = wanted | {"part": _PARTS[found[0].position.part], "found": asked}
                _, now, (_, records) = await self.runner.run("list_trips", arguments)
                for each, record in zip(found, records, strict=False):
                    if record:
                        yield each.position, trip_view(now, *record)
                found = found[len(records) :]

    async def _stretches(self, after: Position) -> AsyncIterator[list[Found]]:
        if after.part == _SEARCHING and self.status in (None, "searching"):
            while found := await self._searching(after):
                yield found
                after = found[-1].position
        if after.part <= _RIDING and self.status in (None, "matched"):
            async for found in self._riding(max(after, Position(_RIDING, 0, 0, b""))):
                yield found
        if self.status != "searching":
            earliest = Position(_CHANGED, max(0, (self.since or 0) - ID_SLACK_MS), 0, b"")
            async for found in self._changed(max(after, earliest)):
                yield found

    async def _searching(self, after: Position) -> list[Found]:
        """Deadlines move both ways, so they give no order. A scan misses no member that stays."""
        key, scan, least = self._key("deadlines"), b"0", list[bytes]()
        while True:
            scan, scored = await self.runner.client.command("ZSCAN", key, int(scan), "COUNT", _STRETCH)
            later = {trip_id for trip_id in scored[::2] if trip_id > after.trip_id}
            least = heapq.nsmallest(_SEARCHING_STRETCH, later.union(least))
            if int(scan) == 0:
                return [Found(Position(_SEARCHING, 0, 0, trip_id)) for trip_id in least]

    async def _riding(self, after: Position) -> AsyncIterator[list[Found]]:
        key, score, count = self._key("lasting"), after.time, _STRETCH
        while True:
            reply = await self.runner.client.command(
                "ZRANGEBYSCORE", key, score, "+inf", "WITHSCORES", "LIMIT", 0, count
            )
            scored = [
                (int(float(text)), member) for member, text in zip(reply[::2], reply[1::2], strict=True)
            ]
            positions = [
                Position(_RIDING, time, 0, id_) for time, member in scored for id_ in _trip_ids(member)
            ]
            yield [Found(position) for position in positions if position > after]
            if len(scored) < count:
                return
            # Each read starts with the last score again, and must get past all that share it.
            count = 2 * count if scored[-1][0] == score else _STRETCH
            score, after = scored[-1][0], max([after, *positions])

    async def _changed(self, after: Position) -> AsyncIterator[list[Found]]:
        key, start = self._key("expiring"), f"{after.time}-{after.number}"
        while entries := await self.runner.client.command("XRANGE", key, start, "+", "COUNT", _STRETCH):
            found = (each for entry_id, fields in entries for each in self._in_entry(entry_id, *fields[1::2]))
            yield [each for each in found if each.position > after]
            if len(entries) < _STRETCH:
                return
            start = f"({entries[-1][0].decode()}"

    def _in_entry(self, entry_id: bytes, keys: bytes, seq: bytes = b"", at: bytes = b"") -> list[Found]:
        """An older replica writes neither `seq` nor `at`. Then the entry counts, even if another follows."""
        if at and int(at) < (self.since or 0):
            return []
        time, number = map(int, entry_id.split(b"-"))
        return [
            Found(Position(_CHANGED, time, number, trip_id), int(seq) if seq else None)
            for trip_id in sorted(_trip_ids(keys))
        ]

    def _key(self, name: str) -> str:
        return self.runner.keys.queue + SUFFIXES[name]


def _trip_ids(suffixes: bytes) -> list[bytes]:
    """From the ends of keys, a line each."""
    return [line[len(_TRIP_PREFIX) :] for line in suffixes.split(b"\n") if line.startswith(_TRIP_PREFIX)]


def _as_argument(found: Found) -> list[str | int]:
    trip_id = found.position.trip_id.decode()
    return [trip_id] if found.seq is None else [trip_id, found.seq]
