"""Whole trips on a worker with a signed archive in a folder, against one with none. They take turns."""

import time
from statistics import median

import uvloop

from benchmarks.measuring import ROUNDS, check, cpu_seconds, finish, fresh_redis, note
from benchmarks.service.http_rate import SETTINGS
from benchmarks.service.webhooks import filled_line
from benchmarks.workloads import Line, drive
from tests.support.history.copying import archived_events, new_signing_key
from tests.support.service import Service
from tests.support.waiting import until

SECONDS = 6
# Far more often than by default, so that the copying falls within the turn that caused it.
ARCHIVE_SECONDS = 0.5


async def measure(service: Service, redis_pid: int, line: Line) -> tuple[float, float]:
    """Calls a second, and the microseconds that each costs the worker and Redis until it is archived."""
    pids = (service.process.pid, redis_pid)
    before, began = sum(map(cpu_seconds, pids)), time.monotonic()
    calls = await drive([service.port], line.whole_trip, SECONDS)
    rate = calls / (time.monotonic() - began)
    until(lambda: not service.metric("rfifo_archive_lag_seconds"), every=ARCHIVE_SECONDS)
    return rate, (sum(map(cpu_seconds, pids)) - before) / calls * 1e6


async def main() -> None:
    with fresh_redis() as (folder, redis), fresh_redis() as (_, other_redis):
        archive = {"archive": folder / "archive", "archive_seconds": ARCHIVE_SECONDS}
        new_signing_key(folder / "key.pem")
        with (
            Service(folder, redis_url=redis.url, **SETTINGS) as plain,
            Service(
                folder, redis_url=other_redis.url, signing_key=folder / "key.pem", **archive, **SETTINGS
            ) as copying,
        ):
            turns = [
                (service, server.process.pid, await filled_line(service))
                for service, server in ((plain, redis), (copying, other_redis))
            ]
            # The first round is a warm-up.
            _, *rounds = [[await measure(*turn) for turn in turns] for _ in range(1 + ROUNDS)]
        events = archived_events(folder / "archive", turns[1][2].path.rpartition("/")[2])
    check(f"{len(events):,} events are archived, with no gap", len(events) == events[-1]["seq"])
    without, with_it = (median(each[side][1] for each in rounds) for side in (0, 1))
    note(f"a call costs the worker and Redis {with_it:.0f} µs, against {without:.0f} µs")
    ratio = median(archived[0] / alone[0] for alone, archived in rounds)
    check(f"whole trips: {ratio:.1%} of the calls made with no archive", ratio >= 0.9)


if __name__ == "__main__":
    uvloop.run(main())
    finish()
