"""The workers' CPU time for many airports of phones, with 762a264 and with this code under the same load.

Every driver has a stream and sends their own heartbeat every 15 s. Trips come, and their drivers answer.
An argument gives another number of airports.
"""

import asyncio
import sys
import time
from contextlib import ExitStack
from typing import NamedTuple

import uvloop

from benchmarks.measuring import check, cpu_seconds, finish, fresh_redis, note, resident_megabytes
from benchmarks.service.http_rate import SETTINGS
from benchmarks.service.phones import HEARTBEAT_SECONDS, Airport, Callers
from benchmarks.workloads import SAMPLE_RULES, Line
from rfifo.open_files import raise_open_file_limit
from tests.compatibility.release.releases import FIRST
from tests.compatibility.upgrade.versions import Version, checked_out_main, installed
from tests.support.service import Service

AIRPORTS = int(sys.argv[1]) if sys.argv[1:] else 50
DRIVERS = 200
WORKERS = 2
TRIPS_A_MINUTE = 12
# A whole number of heartbeats, of streams' refreshes and of plans.
SECONDS = 30
RULES = SAMPLE_RULES | {"away_after_seconds": 90.0}


class Run(NamedTuple):
    worker_cores: float
    redis_cores: float
    worker_megabytes: float
    heartbeats: int
    trips: int
    # The seconds from a match to each moved place's showing on its stream.
    delays: list[float]


async def run(version: Version) -> Run:
    with fresh_redis() as (folder, redis), ExitStack() as stack:
        workers = [
            stack.enter_context(Service(folder, command=version.serve, redis_url=redis.url, **SETTINGS))
            for _ in range(WORKERS)
        ]
        ports = [worker.port for worker in workers]
        callers = await Callers.to(ports)
        airports = [
            Airport(Line(workers[0].new_queue(**RULES).path, DRIVERS), callers) for _ in range(AIRPORTS)
        ]
        await asyncio.gather(*(airport.fill() for airport in airports))

        # Phones open their streams over one period, and each then keeps its own time.
        began, trip_gap = time.monotonic(), 60 / TRIPS_A_MINUTE
        end = began + HEARTBEAT_SECONDS + SECONDS
        async with asyncio.TaskGroup() as tasks:
            for number, airport in enumerate(airports):
                share, port = number / AIRPORTS, ports[number % WORKERS]
                tasks.create_task(airport.run_phones(ports, began + share * HEARTBEAT_SECONDS / DRIVERS, end))
                tasks.create_task(airport.run_trips(port, trip_gap, began + share * trip_gap, end))
            await asyncio.sleep(HEARTBEAT_SECONDS)
            pids = [redis.process.pid, *(worker.process.pid for worker in workers)]
            before = [cpu_seconds(pid) for pid in pids]
            earlier_heartbeats = sum(airport.heartbeats for airport in airports)
            await asyncio.sleep(SECONDS)
            cores = [(cpu_seconds(pid) - spent) / SECONDS for pid, spent in zip(pids, before, strict=True)]
            heartbeats = sum(airport.heartbeats for airport in airports) - earlier_heartbeats

        assert sum(worker.metric("rfifo_open_streams") for worker in workers) == AIRPORTS * DRIVERS
        result = Run(
            sum(cores[1:]),
            cores[0],
            sum(map(resident_megabytes, pids[1:])),
            heartbeats,
            sum(airport.trips for airport in airports),
            [delay for airport in airports for delay in airport.delays()],
        )
        callers.close()
        for airport in airports:
            airport.hang_up()
        return result


async def main() -> None:
    raise_open_file_limit()
    note(
        f"{AIRPORTS} airports of {DRIVERS} drivers and {TRIPS_A_MINUTE} trips a minute, on {WORKERS} workers"
    )
    runs = {str(FIRST): await run(installed(FIRST)), "this code": await run(checked_out_main())}
    for name, each in runs.items():
        note(
            f"{name}: the workers take {each.worker_cores:.3f} cores and {each.worker_megabytes:.0f} MB, "
            f"and Redis {each.redis_cores:.3f} cores; {each.heartbeats:,} heartbeats, {each.trips:,} trips; "
            f"the slowest place showed after {max(each.delays):.2f} s"
        )
    theirs, ours = runs.values()
    due = AIRPORTS * DRIVERS * SECONDS / HEARTBEAT_SECONDS
    kept_up = all(abs(each.heartbeats / due - 1) < 0.02 for each in runs.values())
    check(f"both answered the {due:,.0f} heartbeats of the measured time, to within 2%", kept_up)
    ratio = ours.worker_cores / theirs.worker_cores
    check(f"the workers need {ratio:.2f} of {FIRST}'s CPU time", ratio <= 1)
    check(
        f"the slowest of {len(ours.delays):,} moved places showed after {max(ours.delays):.2f} s",
        max(ours.delays) <= 15,
    )


if __name__ == "__main__":
    uvloop.run(main())
    finish()
