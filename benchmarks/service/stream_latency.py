"""From a decline on one replica to the next offer on a driver's stream on another, under load."""

import asyncio
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median, quantiles
from typing import Any

import uvloop

from benchmarks.measuring import ROUNDS, check, cpu_seconds, finish, fresh_redis, note, resident_megabytes
from benchmarks.service.http_rate import SETTINGS
from benchmarks.workloads import Line, drive
from rfifo.open_files import raise_open_file_limit
from tests.support.light_client import Connection
from tests.support.service import Service

STREAMS = 5000
# A round is as long as the time between a stream's keep-alives, so that each round holds them all.
SECONDS = 15
CALLS_IN_A_TRIP = 5


class Listeners:
    """The drivers of a line, each with a stream open."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._offers: dict[tuple[str, int], asyncio.Future[tuple[dict, float]]] = {}

    async def connect(self, port: int) -> None:
        for driver_id in self._line.driver_ids:
            (await Connection.to(port)).follow(
                f"{self._line.path}/drivers/{driver_id}/events", "driver", driver_id, self._on_state
            )
            await asyncio.sleep(0.001)

    async def time_declines(self, port: int) -> list[float]:
        connection, milliseconds = await Connection.to(port), []
        ends = time.monotonic() + SECONDS
        while time.monotonic() < ends:
            offer = (await self._line.request(connection))["offer"]
            for attempt in range(2, 12):
                arrival = self._offers[offer["trip_id"], attempt] = asyncio.get_running_loop().create_future()
                # On a schedule of its own, a decline is as likely to meet a slow moment as any other.
                await asyncio.sleep(0.01)
                sent = time.monotonic()
                await self._line.answer(connection, offer, "decline")
                offer, arrived = await asyncio.wait_for(arrival, 10)
                milliseconds.append((arrived - sent) * 1000)
            await self._line.accept_and_return(connection, offer)
        connection.close()
        return milliseconds

    def _on_state(self, driver: Any) -> None:
        offer = driver["offer"]
        if offer and (arrival := self._offers.pop((offer["trip_id"], offer["attempt"]), None)):
            arrival.set_result((offer, time.monotonic()))


def background_load(path: str, ports: list[int], seconds: float, trips_per_second: float | None) -> float:
    """Runs in a process of its own. Returns the calls a second that it made."""
    return uvloop.run(drive(ports, Line(path).whole_trip, seconds, trips_per_second)) / seconds


async def main() -> None:
    raise_open_file_limit()
    loop = asyncio.get_running_loop()
    with (
        fresh_redis() as (folder, redis),
        Service(folder, redis_url=redis.url, **SETTINGS) as answering,
        Service(folder, redis_url=redis.url, **SETTINGS) as streaming,
        ProcessPoolExecutor(1, get_context("spawn")) as loader,
    ):
        busy, followed = Line.new(answering, 1000), Line.new(answering, STREAMS)
        await busy.fill(answering.port)
        await followed.fill(answering.port)
        top = await loop.run_in_executor(loader, background_load, busy.path, [answering.port], 5, None)

        pid, listeners = streaming.process.pid, Listeners(followed)
        before = resident_megabytes(pid)
        await listeners.connect(streaming.port)
        await asyncio.sleep(1)
        assert streaming.metric("rfifo_open_streams") == STREAMS
        spent = cpu_seconds(pid)
        await asyncio.sleep(SECONDS)
        share, kilobytes = (
            (cpu_seconds(pid) - spent) / SECONDS,
            (resident_megabytes(pid) - before) * 1000 / STREAMS,
        )
        note(f"{STREAMS:,} quiet streams take {share:.1%} of a core, and {kilobytes:.0f} KB each")

        rounds = []
        for _ in range(ROUNDS):
            load = (busy.path, [answering.port, streaming.port], SECONDS, top / 2 / CALLS_IN_A_TRIP)
            rate, milliseconds = await asyncio.gather(
                loop.run_in_executor(loader, background_load, *load), listeners.time_declines(answering.port)
            )
            rounds.append((rate, median(milliseconds), quantiles(milliseconds, n=100)[98], len(milliseconds)))
    rate, p50, p99, count = map(median, zip(*rounds, strict=True))
    note(f"the load, shared by both replicas: {rate:,.0f} calls a second; one worker's top: {top:,.0f}")
    check(f"decline to next offer: p50 {p50:.1f} ms, p99 {p99:.1f} ms, of {count} in a round", p99 < 50)


if __name__ == "__main__":
    uvloop.run(main())
    finish()
