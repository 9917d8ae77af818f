"""What 1,000 copies of the sample queue cost with no traffic, and whether offers still run out on time.

Main and each release run at the same time, each on its own Redis, so that all meet the same noise.
"""

import json
import random
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from statistics import median

from benchmarks.measuring import check, cpu_seconds, finish, fresh_redis, note
from benchmarks.workloads import SAMPLE
from tests.compatibility.release.releases import FIRST, RELEASES
from tests.compatibility.upgrade.versions import Version, checked_out_main, installed
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import QueueApi, Service
from tests.support.waiting import until

QUEUES = 1000
ROUNDS = 3
# Only the keys that every release reads.
_RULES = json.loads(SAMPLE.changed(offer_seconds=1.0).stored_json())


@dataclass
class Deployment:
    service: Service
    redis: RedisServer
    queues: list[QueueApi] = field(default_factory=list)

    def add_queue(self) -> None:
        self.queues.append(queue := self.service.new_queue(**_RULES))
        queue.join("driver")

    def cpu_seconds(self) -> tuple[float, float]:
        return cpu_seconds(self.service.process.pid), cpu_seconds(self.redis.process.pid)


@contextmanager
def deployed(version: Version) -> Iterator[Deployment]:
    with (
        fresh_redis() as (folder, redis),
        Service(folder, command=version.serve, redis_url=redis.url) as service,
    ):
        yield Deployment(service, redis)


def compare_idle_cost(deployments: dict[str, Deployment], phase: str) -> None:
    rounds: dict[str, list[list[float]]] = {name: [] for name in deployments}
    for _ in range(ROUNDS):
        before = {name: each.cpu_seconds() for name, each in deployments.items()}
        # Each queue makes one plan in this time.
        time.sleep(SAMPLE.replan_seconds)
        for name, each in deployments.items():
            readings = zip(before[name], each.cpu_seconds(), strict=True)
            rounds[name].append([(now - earlier) / SAMPLE.replan_seconds for earlier, now in readings])

    total = {}
    for name, each in deployments.items():
        assert all(queue.get("/plan").json()["version"] > ROUNDS for queue in each.queues)
        worker, store = map(median, zip(*rounds[name], strict=True))
        total[name] = worker + store
        note(f"{name}: {total[name]:.2%} of a core: {worker:.2%} in the worker, {store:.2%} in Redis")
    ratio = total["main"] / total[str(FIRST)]
    check(f"{QUEUES:,} idle queues, {phase}, cost {ratio:.2f} times what they do in {FIRST}", ratio <= 1)


def measure_scrape(main: Deployment) -> None:
    before, _ = main.cpu_seconds()
    series = sum(not line.startswith("#") for line in main.service.http.get("/metrics").text.splitlines())
    note(f"a scrape of {series:,} series costs the worker {main.cpu_seconds()[0] - before:.1f} s")


def check_deadlines(main: Deployment) -> None:
    offers = {queue: queue.request()["offer"] for queue in random.Random(0).sample(main.queues, 100)}
    time.sleep(1.5)
    late = []
    for queue, offer in offers.items():
        (expiry,) = until(lambda queue=queue: queue.events("offer_expired"))
        late.append(datetime.fromisoformat(expiry["at"]) - datetime.fromisoformat(offer["expires_at"]))
    latest = max(late).total_seconds()
    check(f"the latest of 100 offers ran out {latest * 1000:.0f} ms after its deadline", latest < 0.5)


def main() -> None:
    versions = {str(release): installed(release) for release in RELEASES} | {"main": checked_out_main()}
    with ExitStack() as stack:
        deployments = {name: stack.enter_context(deployed(version)) for name, version in versions.items()}
        # In turns, so that each version's plans are spread over the same time.
        for _ in range(QUEUES):
            for each in deployments.values():
                each.add_queue()
        compare_idle_cost(deployments, "while their estimates fade")
        # A shorter half-life, which they have been idle for already, spares waiting out the default one.
        for queues in zip(*(each.queues for each in deployments.values()), strict=True):
            for queue in queues:
                assert queue.put(**_RULES | {"half_life_minutes": 1.0}).is_success
        compare_idle_cost(deployments, "after a half-life")
        measure_scrape(deployments["main"])
        check_deadlines(deployments["main"])


if __name__ == "__main__":
    main()
    finish()
