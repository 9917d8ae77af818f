"""Redis' memory for each waiting driver, and both processes' memory over a million trips."""

import uuid

import uvloop

from benchmarks.measuring import check, finish, fresh_redis, note, resident_megabytes
from benchmarks.service.http_rate import SETTINGS
from benchmarks.workloads import Line, drive
from tests.support.light_client import Connection
from tests.support.service import Service

DRIVERS = 10_000
TRIPS = 1_000_000
RETENTION_SECONDS = 10.0
CALLS_IN_A_TRIP = 3


async def main() -> None:
    with fresh_redis() as (folder, redis), Service(folder, redis_url=redis.url, **SETTINGS) as service:

        def redis_bytes() -> int:
            return redis.client.info("memory")["used_memory"]

        waiting = Line.new(service, 0, away_after_seconds=3600.0)
        waiting.driver_ids = [str(uuid.uuid4()) for _ in range(DRIVERS)]
        before = redis_bytes()
        await waiting.fill(service.port)
        each = (redis_bytes() - before) / DRIVERS
        check(
            f"a waiting driver with a UUID, heartbeats and the event of their join: {each:.0f} bytes",
            each < 1000,
        )
        service.http.delete(f"{waiting.path}?force=true").raise_for_status()

        line = Line.new(service, 1000, retention_seconds=RETENTION_SECONDS)
        await line.fill(service.port)

        async def trip(connection: Connection) -> None:
            await line.accept_and_return(connection, (await line.request(connection))["offer"])

        trips, readings = 0, []
        while trips < TRIPS:
            trips += await drive([service.port], trip, 3 * RETENTION_SECONDS) // CALLS_IN_A_TRIP
            readings.append((resident_megabytes(service.process.pid), redis_bytes() / 1e6))
            note(f"after {trips:,} trips: worker {readings[-1][0]:.1f} MB, Redis {readings[-1][1]:.1f} MB")
    # By the second reading, the log is full and records have been expiring for a while.
    for name, (_, settled, *_, last) in zip(("worker", "Redis"), zip(*readings, strict=True), strict=True):
        check(
            f"{name}: {settled:.1f} MB once retention is reached, {last:.1f} MB at the end",
            last < settled * 1.1,
        )


if __name__ == "__main__":
    uvloop.run(main())
    finish()
