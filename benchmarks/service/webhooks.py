"""How soon an offer reaches a healthy receiver, and what a dead one, or many idle queues, cost."""

import asyncio
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median, quantiles

import uvloop

from benchmarks.measuring import ROUNDS, check, cpu_seconds, finish, fresh_redis, note
from benchmarks.service.http_rate import SETTINGS
from benchmarks.service.stream_latency import CALLS_IN_A_TRIP, background_load
from benchmarks.workloads import Line, drive
from tests.support.light_client import Connection
from tests.support.servers.receiver import Receiver
from tests.support.service import Service
from tests.support.waiting import until

SECONDS = 4
DRIVERS = 1000
IDLE_QUEUES = 1000
# An idle queue's log is looked at once in this time.
IDLE_SECONDS = 30


async def filled_line(service: Service) -> Line:
    line = Line.new(service, DRIVERS)
    await line.fill(service.port)
    return line


async def time_offers(line: Line, port: int, receiver: Receiver) -> list[float]:
    """Milliseconds from sending a trip's request until the receiver has verified its offer."""
    connection, asked, queue = await Connection.to(port), {}, line.path.rpartition("/")[2]
    ends = time.monotonic() + SECONDS
    while time.monotonic() < ends:
        await asyncio.sleep(0.01)
        sent = time.monotonic()
        offer = (await line.request(connection))["offer"]
        asked[offer["offer_id"]] = sent
        await line.accept_and_return(connection, offer)
    connection.close()

    def arrivals() -> dict[str, float] | None:
        found = {
            event["offer_id"]: attempt.at
            for attempt in reversed(receiver.tries(queue))
            for event in attempt.data["events"]
            if event["type"] == "offer_made"
        }
        return found if asked.keys() <= found.keys() else None

    arrived = until(arrivals)
    receiver.attempts.clear()
    return [(arrived[offer_id] - sent) * 1000 for offer_id, sent in asked.items()]


async def healthy_receiver() -> None:
    loop = asyncio.get_running_loop()
    with (
        fresh_redis() as (folder, redis),
        Receiver() as receiver,
        Service(folder, redis_url=redis.url, **SETTINGS, **receiver.settings) as service,
        ProcessPoolExecutor(1, get_context("spawn")) as loader,
    ):
        busy, timed = await filled_line(service), await filled_line(service)
        top = await loop.run_in_executor(loader, background_load, busy.path, [service.port], SECONDS, None)
        rounds = []
        for _ in range(ROUNDS):
            load = (busy.path, [service.port], SECONDS, top / 2 / CALLS_IN_A_TRIP)
            rate, milliseconds = await asyncio.gather(
                loop.run_in_executor(loader, background_load, *load),
                time_offers(timed, service.port, receiver),
            )
            rounds.append((rate, median(milliseconds), quantiles(milliseconds, n=100)[98], len(milliseconds)))
    rate, p50, p99, count = map(median, zip(*rounds, strict=True))
    note(f"the load, whose events are also delivered: {rate:,.0f} calls a second, of a top of {top:,.0f}")
    check(f"request to offer at the receiver: p50 {p50:.1f} ms, p99 {p99:.1f} ms, of {count}", p99 < 100)


async def dead_receiver(answer: int | str) -> None:
    with (
        fresh_redis() as (folder, redis),
        fresh_redis() as (_, other_redis),
        Receiver() as receiver,
        receiver.answering(answer),
        Service(folder, redis_url=redis.url, **SETTINGS) as plain,
        Service(folder, redis_url=other_redis.url, **SETTINGS, **receiver.settings) as sending,
    ):
        lines = {service.port: await filled_line(service) for service in (plain, sending)}
        ratios = []
        for _ in range(ROUNDS):
            without, with_it = [await drive([port], line.whole_trip, SECONDS) for port, line in lines.items()]
            ratios.append(with_it / without)
        assert receiver.attempts
    ratio = median(ratios)
    check(f"a receiver that answers {answer}: {ratio:.1%} of the calls made with no webhook", ratio > 0.95)


def idle_queues() -> None:
    with (
        fresh_redis() as (folder, redis),
        Receiver() as receiver,
        Service(folder, redis_url=redis.url, **receiver.settings) as service,
    ):
        names = {service.new_queue().name for _ in range(IDLE_QUEUES)}
        until(lambda: names <= {attempt.data["queue"] for attempt in receiver.attempts})
        pids = (service.process.pid, redis.process.pid)
        before = sum(map(cpu_seconds, pids))
        time.sleep(IDLE_SECONDS)
        share = (sum(map(cpu_seconds, pids)) - before) / IDLE_SECONDS
    check(f"{IDLE_QUEUES:,} idle queues with a webhook: {share:.1%} of a core, with Redis", share < 0.05)


def main() -> None:
    uvloop.run(healthy_receiver())
    for answer in (503, "hang"):
        uvloop.run(dead_receiver(answer))
    idle_queues()


if __name__ == "__main__":
    main()
    finish()
