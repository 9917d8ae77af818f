"""What 1,000 copies of the sample queue cost with no traffic, and whether offers still run out on time."""

import random
import time
from datetime import datetime
from statistics import median

from benchmarks.measuring import check, cpu_seconds, finish, fresh_redis, note
from benchmarks.workloads import SAMPLE
from tests.support.service import Service
from tests.support.waiting import until

QUEUES = 1000
ROUNDS = 3


def main() -> None:
    with fresh_redis() as (folder, redis), Service(folder, redis_url=redis.url) as service:
        queues = [service.new_queue(**SAMPLE.model_dump() | {"offer_seconds": 1.0}) for _ in range(QUEUES)]
        for queue in queues:
            queue.join("driver")
        pids, rounds = (service.process.pid, redis.process.pid), []
        for _ in range(ROUNDS):
            # Each queue makes one plan in this time.
            before = [cpu_seconds(pid) for pid in pids]
            time.sleep(SAMPLE.replan_seconds)
            spent = [cpu_seconds(pid) - earlier for pid, earlier in zip(pids, before, strict=True)]
            rounds.append([seconds / SAMPLE.replan_seconds for seconds in spent])
        worker, store = map(median, zip(*rounds, strict=True))
        assert all(queue.get("/plan").json()["version"] > ROUNDS for queue in queues)
        check(
            f"{QUEUES:,} idle queues: {worker:.1%} of a core in the worker, {store:.1%} in Redis",
            worker + store < 0.05,
        )

        before = cpu_seconds(pids[0])
        series = sum(not line.startswith("#") for line in service.http.get("/metrics").text.splitlines())
        note(f"a scrape of {series:,} series costs the worker {cpu_seconds(pids[0]) - before:.1f} s")

        offers = {queue: queue.request()["offer"] for queue in random.Random(0).sample(queues, 100)}
        time.sleep(1.5)
        late = []
        for queue, offer in offers.items():
            (expiry,) = until(lambda queue=queue: queue.events("offer_expired"))
            late.append(datetime.fromisoformat(expiry["at"]) - datetime.fromisoformat(offer["expires_at"]))
        latest = max(late).total_seconds()
        check(f"the latest of 100 offers ran out {latest * 1000:.0f} ms after its deadline", latest < 0.5)


if __name__ == "__main__":
    main()
    finish()
