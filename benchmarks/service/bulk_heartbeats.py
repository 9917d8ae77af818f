"""What a heartbeat costs a worker, alone and in bulk. It counts CPU time. An argument sets the rounds."""

import asyncio
import sys
from collections.abc import Awaitable, Callable
from statistics import median

from benchmarks.measuring import ROUNDS, check, cpu_seconds, finish, fresh_redis, note
from tests.support.light_client import Connection
from tests.support.service import SECRET, Service

DRIVERS, CONNECTIONS = 500, 50
# How often each driver reports in a round.
SINGLE_TURNS, BULK_TURNS = 10, 50
QUEUE = "/v1/queues/bulk"
CORNERS = [[-87.89, 41.99], [-87.88, 41.99], [-87.88, 42.0], [-87.89, 42.0], [-87.89, 41.99]]
RULES = {
    "lot": {"type": "Polygon", "coordinates": [CORNERS]},
    "away_after_seconds": 600,
    "drivers_per_minute": 10.0,
    "live": False,
    "destinations": [
        {"name": f"area-{index}", "trips_per_minute": 1.0, "earnings": 20.0 + 3 * index}
        for index in range(12)
    ],
}
POSITIONS = {
    f"driver-{index}": {"latitude": 41.991 + index / 1e5, "longitude": -87.885, "accuracy_meters": 8.0}
    for index in range(DRIVERS)
}


async def singly(connections: list[Connection], action: str, turns: int) -> None:
    reports = iter(list(POSITIONS.items()) * turns)

    async def send(connection: Connection) -> None:
        for driver_id, position in reports:
            await connection.call("POST", f"{QUEUE}/drivers/{driver_id}/{action}", "platform", "p", position)

    await asyncio.gather(*map(send, connections))


async def in_bulk(connection: Connection, turns: int) -> None:
    body = {"items": [{"driver_id": driver_id, **position} for driver_id, position in POSITIONS.items()]}
    for _ in range(turns):
        reply = await connection.call("POST", f"{QUEUE}/heartbeats", "platform", "p", body)
        assert [item["status"] for item in reply["items"]] == ["waiting"] * DRIVERS


async def measure(port: int, worker: int, redis: int, rounds: int) -> None:
    async def microseconds(send: Callable[[int], Awaitable[None]], turns: int) -> list[float]:
        before = {pid: cpu_seconds(pid) for pid in (worker, redis)}
        await send(turns)
        return [(cpu_seconds(pid) - used) * 1e6 / (turns * DRIVERS) for pid, used in before.items()]

    connections = [await Connection.to(port) for _ in range(CONNECTIONS)]
    await singly(connections, "join", 1)
    figures = [
        await microseconds(lambda turns: singly(connections, "heartbeat", turns), SINGLE_TURNS)
        + await microseconds(lambda turns: in_bulk(connections[0], turns), BULK_TURNS)
        for _ in range(rounds)
    ]
    for connection in connections:
        connection.close()
    single, single_in_redis, bulk, bulk_in_redis = map(median, zip(*figures, strict=True))
    share = median(each[2] / each[0] for each in figures)
    check(
        f"A worker spends {bulk:.1f} µs on a heartbeat in bulk, and {single:.0f} alone: {share:.2f}",
        share <= 0.2,
    )
    note(f"Redis spends {bulk_in_redis:.1f} µs on one in bulk, and {single_in_redis:.0f} alone")


if __name__ == "__main__":
    with (
        fresh_redis() as (folder, server),
        Service(folder, redis_url=server.url, auth_secret=SECRET) as service,
    ):
        service.new_queue("bulk", **RULES)
        rounds = int(sys.argv[1]) if sys.argv[1:] else ROUNDS
        asyncio.run(measure(service.port, service.process.pid, server.process.pid, rounds))
    finish()
