"""An airport's drivers as their phones behave, and what those phones get to see."""

import asyncio
import itertools
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import Any

from benchmarks.workloads import CONNECTIONS, Line
from tests.support.light_client import Connection

HEARTBEAT_SECONDS = 15
DECLINES_IN_A_TRIP = 5
_ANSWER_SECONDS = 0.5


class Callers:
    """Connections that are kept open and taken in turn, as a proxy's are."""

    def __init__(self) -> None:
        self._free: asyncio.Queue[Connection] = asyncio.Queue()

    @classmethod
    async def to(cls, ports: Sequence[int]) -> "Callers":
        callers = cls()
        for number in range(CONNECTIONS):
            callers._free.put_nowait(await Connection.to(ports[number % len(ports)]))
        return callers

    @asynccontextmanager
    async def one(self) -> AsyncIterator[Connection]:
        connection = await self._free.get()
        yield connection
        self._free.put_nowait(connection)

    def close(self) -> None:
        while not self._free.empty():
            self._free.get_nowait().close()


class Airport:
    def __init__(self, line: Line, callers: Callers) -> None:
        self.heartbeats = self.trips = 0
        self._line = line
        self._callers = callers
        self._streams: list[Connection] = []
        # The line as it truly stands, and the place that each open stream last gave.
        self._order = list(line.driver_ids)
        self._shown: dict[str, int | None] = {}
        # By driver: each place that they have moved up to and not yet been shown, and when they did.
        self._unshown: dict[str, list[tuple[int, float]]] = {driver_id: [] for driver_id in self._order}
        self._delays: list[float] = []

    async def fill(self) -> None:
        for driver_id in self._order:
            await self._as_driver(driver_id, "join")

    async def run_phones(self, ports: Sequence[int], start: float, end: float) -> None:
        """At their first turn a driver opens their stream. At each turn they send a heartbeat."""
        driver_ids = self._line.driver_ids
        async with asyncio.TaskGroup() as tasks:
            async for turn in _turns(HEARTBEAT_SECONDS / len(driver_ids), start, end):
                driver_id = driver_ids[turn % len(driver_ids)]
                if turn < len(driver_ids):
                    tasks.create_task(self._follow(driver_id, ports[turn % len(ports)]))
                tasks.create_task(self._heartbeat(driver_id))

    async def run_trips(self, port: int, gap: float, start: float, end: float) -> None:
        connection = await Connection.to(port)
        async for _ in _turns(gap, start, end):
            await self._trip(connection)
            self.trips += 1
        connection.close()

    def delays(self) -> list[float]:
        """A place that has still not shown counts with its age."""
        now = time.monotonic()
        return self._delays + [now - at for moves in self._unshown.values() for _, at in moves]

    def hang_up(self) -> None:
        for stream in self._streams:
            stream.close()

    async def _trip(self, connection: Connection) -> None:
        trip = await self._line.request(connection)
        path = f"{self._line.path}/trips/{trip['trip_id']}"
        for _ in range(DECLINES_IN_A_TRIP):
            await asyncio.sleep(_ANSWER_SECONDS)
            await self._line.answer(connection, trip["offer"], "decline")
            trip = await connection.call("GET", path, "platform", "backend")
        await asyncio.sleep(_ANSWER_SECONDS)
        await self._line.answer(connection, trip["offer"], "accept")
        self._note_match(trip["offer"]["driver_id"])
        driver = await self._line.as_driver(connection, trip["offer"]["driver_id"], "join")
        self._order.append(driver["driver_id"])
        assert driver["position"] == len(self._order)

    async def _heartbeat(self, driver_id: str) -> None:
        await self._as_driver(driver_id, "heartbeat")
        self.heartbeats += 1

    async def _as_driver(self, driver_id: str, action: str) -> None:
        async with self._callers.one() as connection:
            await self._line.as_driver(connection, driver_id, action)

    async def _follow(self, driver_id: str, port: int) -> None:
        stream = await Connection.to(port)
        stream.follow(f"{self._line.path}/drivers/{driver_id}/events", "driver", driver_id, self._on_state)
        self._streams.append(stream)

    def _note_match(self, matched: str) -> None:
        now, index = time.monotonic(), self._order.index(matched)
        del self._order[index]
        for place, driver_id in enumerate(self._order[index:], index + 1):
            # A stream may bring the new place before the reply to the accept has come.
            if (self._shown.get(driver_id) or 0) > place:
                self._unshown[driver_id].append((place, now))

    def _on_state(self, driver: Any) -> None:
        now, shown = time.monotonic(), driver["position"]
        self._shown[driver["driver_id"]] = shown
        moves = self._unshown[driver["driver_id"]]
        while moves and (shown or 0) <= moves[0][0]:
            self._delays.append(now - moves.pop(0)[1])


async def _turns(gap: float, start: float, end: float) -> AsyncIterator[int]:
    for turn in itertools.takewhile(lambda turn: start + turn * gap < end, itertools.count()):
        await asyncio.sleep(start + turn * gap - time.monotonic())
        yield turn
