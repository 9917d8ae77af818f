"""Requests a second of one worker, beside the last version's and a FastAPI route that makes one Redis INCR.

They take turns in each round, so that a slow spell of the machine falls on all three.
"""

import sys
import time
from collections import defaultdict
from collections.abc import Awaitable
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import NamedTuple

import uvloop

from benchmarks.measuring import ROUNDS, check, cpu_seconds, finish, fresh_redis, note
from benchmarks.workloads import Line, Step, drive
from tests.compatibility.release.releases import LATEST
from tests.compatibility.upgrade.versions import checked_out_main, installed
from tests.support.light_client import Connection
from tests.support.service import SECRET, Service

SECONDS = 3
PLAIN, OURS = "the plain route", "this code"
TARGETS = {"rejoin": 1.2, "whole trips": 1.5}
# The limit is still worked out for each call, and never reached.
SETTINGS = {"auth_secret": SECRET, "rate_limit": 1e6, "rate_burst": 10**6}


class Figures(NamedTuple):
    rate: float
    # The CPU time of a call, in microseconds.
    worker_cost: float
    redis_cost: float


def count(connection: Connection) -> Awaitable[object]:
    return connection.call("POST", "/count/a", "platform", "backend")


async def loads_of(service: Service) -> dict[str, Step]:
    line, watched = Line.new(service, 1000), Line.new(service, 1000, away_after_seconds=600.0)
    await line.fill(service.port)
    await watched.fill(service.port)
    return {"rejoin": line.rejoin, "whole trips": line.whole_trip, "heartbeat": watched.heartbeat}


async def measure(server: Service, redis_pid: int, step: Step) -> Figures:
    pids = (server.process.pid, redis_pid)
    before, began = [cpu_seconds(pid) for pid in pids], time.monotonic()
    calls = await drive([server.port], step, SECONDS)
    costs = [(cpu_seconds(pid) - spent) / calls * 1e6 for pid, spent in zip(pids, before, strict=True)]
    return Figures(calls / (time.monotonic() - began), *costs)


async def main() -> None:
    commands = {
        PLAIN: [sys.executable, Path(__file__).with_name("plain_route.py")],
        str(LATEST): installed(LATEST).serve,
        OURS: checked_out_main().serve,
    }
    rounds: dict[tuple[str, str], list[Figures]] = defaultdict(list)
    with ExitStack() as stack:
        turns = []
        for name, command in commands.items():
            # On one Redis, each version would sweep the other's queues and make their plans.
            folder, redis = stack.enter_context(fresh_redis())
            server = stack.enter_context(Service(folder, command=command, redis_url=redis.url, **SETTINGS))
            loads = {"INCR": count} if name == PLAIN else await loads_of(server)
            turns += [((load, name), server, redis.process.pid, step) for load, step in loads.items()]
        turns.sort(key=lambda turn: turn[0])
        for _ in range(1 + ROUNDS):
            for key, *turn in turns:
                rounds[key].append(await measure(*turn))

    # The first round is a warm-up.
    _, *plain = rounds["INCR", PLAIN]
    for (load, name), (_, *measured) in rounds.items():
        rate, worker_cost, redis_cost = map(median, zip(*measured, strict=True))
        ratio = median(ours.rate / theirs.rate for ours, theirs in zip(measured, plain, strict=True))
        figure = f"{load}, {name}: {rate:,.0f} a second, {ratio:.2f} times plain; "
        figure += f"a call costs the worker {worker_cost:.0f} µs and Redis {redis_cost:.0f} µs"
        if name == OURS and load in TARGETS:
            check(figure, ratio >= TARGETS[load])
        else:
            note(figure)


if __name__ == "__main__":
    uvloop.run(main())
    finish()
