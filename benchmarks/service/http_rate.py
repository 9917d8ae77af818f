"""Requests a second of one worker, against a plain FastAPI route that makes one Redis INCR."""

import sys
import time
from collections import defaultdict
from pathlib import Path
from statistics import median

import uvloop

from benchmarks.measuring import ROUNDS, check, cpu_seconds, finish, fresh_redis, note
from benchmarks.workloads import Line, drive
from tests.support.service import SECRET, Service

SECONDS = 3
TARGETS = {"rejoin": 1.2, "whole trips": 1.5}
# The limit is still worked out for each call, and never reached.
SETTINGS = {"auth_secret": SECRET, "rate_limit": 1e6, "rate_burst": 10**6}


async def main() -> None:
    with (
        fresh_redis() as (folder, redis),
        Service(
            folder, command=[sys.executable, Path(__file__).with_name("plain_route.py")], redis_url=redis.url
        ) as plain,
        Service(folder, redis_url=redis.url, **SETTINGS) as service,
    ):
        line, watched = Line.new(service, 1000), Line.new(service, 1000, away_after_seconds=600.0)
        await line.fill(service.port)
        await watched.fill(service.port)
        loads = {
            "plain INCR": (
                plain,
                lambda connection: connection.call("POST", "/count/a", "platform", "backend"),
            ),
            "rejoin": (service, line.rejoin),
            "whole trips": (service, line.whole_trip),
            "heartbeat": (service, watched.heartbeat),
        }
        rounds = defaultdict(list)
        for _ in range(1 + ROUNDS):
            for name, (server, step) in loads.items():
                pids = (server.process.pid, redis.process.pid)
                before, began = [cpu_seconds(pid) for pid in pids], time.monotonic()
                calls = await drive([server.port], step, SECONDS)
                costs = [
                    (cpu_seconds(pid) - spent) / calls * 1e6 for pid, spent in zip(pids, before, strict=True)
                ]
                rounds[name].append((calls / (time.monotonic() - began), *costs))

    # The first round is a warm-up.
    for name, (_, *measured) in rounds.items():
        rate, worker_cost, redis_cost = map(median, zip(*measured, strict=True))
        ratio = median(
            ours[0] / plain[0] for ours, plain in zip(measured, rounds["plain INCR"][1:], strict=True)
        )
        figure = f"{name}: {rate:,.0f} a second, {ratio:.2f} times plain; "
        figure += f"a call costs the worker {worker_cost:.0f} µs and Redis {redis_cost:.0f} µs"
        if name in TARGETS:
            check(figure, ratio >= TARGETS[name])
        else:
            note(figure)


if __name__ == "__main__":
    uvloop.run(main())
    finish()
