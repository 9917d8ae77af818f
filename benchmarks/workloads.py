"""Traffic for the HTTP benchmarks, on a copy of the sample queue."""

import asyncio
import itertools
import time
from collections.abc import Awaitable, Callable, Sequence

from rfifo.config.queue.files import load_one_queue
from tests.support.light_client import Connection
from tests.support.service import Service

CONNECTIONS = 64
SAMPLE = load_one_queue(None)[1]
# An earlier version would refuse the newer keys, even at their defaults.
SAMPLE_RULES = SAMPLE.model_dump(exclude_defaults=True)

Step = Callable[[Connection], Awaitable[object]]


class Line:
    """Every call carries the token of the driver who makes it, or the platform's."""

    def __init__(self, path: str, drivers: int = 0) -> None:
        self.path = path
        self.driver_ids = [f"{self.path.rpartition('/')[2]}-driver-{number}" for number in range(drivers)]
        self._next_driver = itertools.cycle(self.driver_ids)
        self._destinations = itertools.cycle(SAMPLE.destination_by_name)
        self._riders = itertools.count(time.time_ns())

    @classmethod
    def new(cls, service: Service, drivers: int, **rules: object) -> "Line":
        return cls(service.new_queue(**SAMPLE_RULES | rules).path, drivers)

    async def fill(self, port: int) -> None:
        connection = await Connection.to(port)
        for driver_id in self.driver_ids:
            await self.as_driver(connection, driver_id, "join")
        connection.close()

    def as_driver(self, connection: Connection, driver_id: str, action: str) -> Awaitable[dict]:
        return connection.call("POST", f"{self.path}/drivers/{driver_id}/{action}", "driver", driver_id)

    def answer(self, connection: Connection, offer: dict, answer: str) -> Awaitable[dict]:
        path = f"{self.path}/offers/{offer['offer_id']}/{answer}"
        return connection.call("POST", path, "driver", offer["driver_id"])

    def request(self, connection: Connection) -> Awaitable[dict]:
        body = {"destination": next(self._destinations), "rider_id": f"rider-{next(self._riders)}"}
        return connection.call("POST", f"{self.path}/trips", "platform", "backend", body)

    def rejoin(self, connection: Connection) -> Awaitable[dict]:
        return self.as_driver(connection, next(self._next_driver), "rejoin")

    def heartbeat(self, connection: Connection) -> Awaitable[dict]:
        return self.as_driver(connection, next(self._next_driver), "heartbeat")

    async def whole_trip(self, connection: Connection) -> None:
        """A request, a decline, a read of the trip, an accept, and the driver's next join."""
        trip = await self.request(connection)
        await self.answer(connection, trip["offer"], "decline")
        trip = await connection.call("GET", f"{self.path}/trips/{trip['trip_id']}", "platform", "backend")
        await self.accept_and_return(connection, trip["offer"])

    async def accept_and_return(self, connection: Connection, offer: dict) -> None:
        await self.answer(connection, offer, "accept")
        await self.as_driver(connection, offer["driver_id"], "join")


async def drive(
    ports: Sequence[int], step: Step, seconds: float, steps_per_second: float | None = None
) -> int:
    """Repeats the step on every connection, flat out or at an even rate. Returns the number of calls."""
    connections = [await Connection.to(ports[number % len(ports)]) for number in range(CONNECTIONS)]
    began, started = time.monotonic(), itertools.count()

    async def repeat(connection: Connection) -> None:
        while time.monotonic() < began + seconds:
            if steps_per_second:
                await asyncio.sleep(began + next(started) / steps_per_second - time.monotonic())
            await step(connection)
        connection.close()

    await asyncio.gather(*map(repeat, connections))
    return sum(connection.calls for connection in connections)
