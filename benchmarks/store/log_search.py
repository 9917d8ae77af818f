"""Redis' CPU time for one search of a full log, which finds too little to end early."""

import statistics
import time
from collections.abc import Awaitable, Callable

import uvloop

from benchmarks.measuring import ROUNDS, check, finish, fresh_redis
from rfifo.config.queue.keys import QueueConfig
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from tests.support.servers.redis_servers import RedisServer
from tests.support.store import Queue, Store

# A tenth of what 110b41b took.
TARGET_MS = 180
EVENTS = QueueConfig().log_length
DRIVERS = [f"driver-{number:04}" for number in range(100)]
REPEAT_THE_LOG = """
local entries = redis.call('XRANGE', KEYS[1], '-', '+')
for index = #entries + 1, tonumber(ARGV[1]) do
  redis.call('XADD', KEYS[1], '*', unpack(entries[index % #entries + 1][2]))
end
"""


async def full_queue(server: RedisServer, store: Store) -> Queue:
    """A hundred real trips, each declined twice, are repeated. The last is the only one of its kind."""
    queue = await store.queue(DRIVERS)
    for number in range(100):
        offer = await queue.offered(rider_id=f"rider-{number}")
        offer = await queue.passed_on(await queue.passed_on(offer))
        await queue.accept(offer["offer_id"])
        await queue.join(offer["driver_id"])
    server.client.eval(REPEAT_THE_LOG, 1, queue.live.keys.log, EVENTS - 10)
    await queue.join("sought-driver")
    await queue.offered(trip_id="sought-trip", rider_id="sought-rider")
    await queue.cancel("sought-trip")
    return queue


def cpu_seconds_of(server: RedisServer) -> float:
    used = server.client.info("cpu")
    return float(used["used_cpu_user"] + used["used_cpu_sys"])


async def measure() -> None:
    with fresh_redis() as (_, server):
        client = Client(Address.parse(server.url))
        await client.follow_primaries()
        queue = await full_queue(server, Store(client))
        searches: dict[str, Callable[[], Awaitable[object]]] = {
            "driver_id": lambda: queue.events(100, driver_id="sought-driver"),
            "trip_id": lambda: queue.events(100, trip_id="sought-trip", newest_first=True),
            "rider_id": lambda: queue.events(100, rider_id="sought-rider"),
            "type": lambda: queue.events(100, types=["trip_cancelled"]),
            "part of an id": lambda: queue.find_ids("SOUGHT", ["driver", "trip", "rider"], 10),
        }
        for name, search in searches.items():
            in_redis, in_worker = [], []
            for _round in range(ROUNDS):
                redis_before, worker_before = cpu_seconds_of(server), time.process_time()
                await search()
                in_redis.append(1000 * (cpu_seconds_of(server) - redis_before))
                in_worker.append(1000 * (time.process_time() - worker_before))
            redis_ms, worker_ms = statistics.median(in_redis), statistics.median(in_worker)
            check(
                f"{name}: {redis_ms:.0f} ms of Redis, {worker_ms:.0f} ms of a worker", redis_ms <= TARGET_MS
            )
        await client.close()


if __name__ == "__main__":
    uvloop.run(measure())
    finish()
