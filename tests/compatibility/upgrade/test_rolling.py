"""Two replicas on one Redis are replaced one at a time, under the fault run's traffic and checks."""

import asyncio
import time
from collections import Counter
from contextlib import ExitStack
from pprint import pformat
from random import Random

import pytest

from tests.compatibility.upgrade.queues import FIGURES, INSIDE, LOT, OUTSIDE, queue_file
from tests.faults.checks import problems_of
from tests.faults.clients import DriverApp, RiderApp
from tests.faults.ledger import Ledger
from tests.faults.pool import ReplicaPool
from tests.faults.traffic import RULES, let_trips_end
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service, refusal
from tests.support.waiting import until

# Installing the release has a time limit of its own.
pytestmark = pytest.mark.timeout(func_only=True)

_FILE_RULES = {**RULES, **FIGURES, "lot": LOT}
# Traffic moves on a trip whose deadline was dropped. In a queue with none, only a sweep can end it.
_QUIET_RULES = {**RULES, "patience": 1, "offer_seconds": 3, "max_wait_seconds": 3}
_DRIVERS, _RIDERS = 24, 4
_CALLS_PER_REPLICA = 200


class DriverWithFix(DriverApp):
    """Now and then it drives out of the lot, and so goes away."""

    async def post(self, path, **body):
        if path.endswith(("/join", "/heartbeat")):
            body |= OUTSIDE if path.endswith("/heartbeat") and self.random.random() < 0.05 else INSIDE
        return await super().post(path, **body)


class Rollout:
    def __init__(self, replicas):
        self.replicas = replicas
        self.ledgers = {"from-file": Ledger(), "from-put": Ledger()}
        self.quiet_ledger = Ledger()

    async def under_traffic(self, work):
        stop, ports = asyncio.Event(), [replica.port for replica in self.replicas]
        async with ReplicaPool(ports) as http, asyncio.TaskGroup() as apps:
            for queue_name, ledger in self.ledgers.items():
                path = self.replicas[0].queue(queue_name).path
                driver_app = DriverWithFix if queue_name == "from-file" else DriverApp
                for app, role, count in ((driver_app, "driver", _DRIVERS), (RiderApp, "rider", _RIDERS)):
                    for name in (f"{role}-{number}" for number in range(count)):
                        apps.create_task(app(name, http, path, ledger, Random(path + name)).run(stop))
            await asyncio.to_thread(work)
            stop.set()

    def replace_all(self, version):
        self._serve_a_stretch()
        for replica in self.replicas:
            self._leave_trips_open(replica)
            replica.stop()
            replica.command = version.serve
            replica.start()
            # Each version must be able to read the rules that the other writes.
            for capacity, writer in enumerate(self.replicas, 1000):
                changed = writer.queue("from-put").put(**RULES, capacity=capacity)
                assert changed.status_code == 200, changed.text
                self._check_rules(capacity)
            self._serve_a_stretch()

    def _leave_trips_open(self, replica):
        """More trips than drivers, so that offers are open and a trip waits when the replica stops."""
        queue, driver_id = replica.queue("quiet"), f"driver-{replica.port}"
        self.quiet_ledger.expect(driver_id, "driver_joined", queue.join(driver_id)["position"])
        for _ in range(len(self.replicas) + 1):
            self.quiet_ledger.expect("rider", "trip_requested", queue.request(rider_id="rider")["trip_id"])

    def _check_rules(self, capacity):
        for replica in self.replicas:
            shown = replica.queue("from-put").get()
            assert shown.is_success, shown.text
            assert shown.json()["rules"]["capacity"] == capacity
            from_outside = replica.queue("from-file").post("/drivers/stranger/join", **OUTSIDE)
            assert refusal(from_outside) == (409, "outside_lot")

    def _serve_a_stretch(self):
        """Until a plan was due, each replica has taken its share of calls, and offers were answered."""
        start, soonest = self._progress(), time.monotonic() + 2 * RULES["replan_seconds"]

        def is_over():
            assert [surprise for ledger in self.ledgers.values() for surprise in ledger.surprises][:5] == []
            if time.monotonic() < soonest:
                return False
            gains = {name: figure - start[name] for name, figure in self._progress().items()}
            return all(gains.values()) and all(gains[each] >= _CALLS_PER_REPLICA for each in self.replicas)

        until(is_over, 60)

    def _progress(self):
        figures = Counter()
        for replica in self.replicas:
            figures[replica] = replica.metric("rfifo_http_requests_total", method="POST", status="200") or 0
        for name in self.ledgers:
            bins = self.replicas[0].queue(name).get("/stats").json()["offers"].values()
            for end in ("accepted", "declined"):
                figures[name, end] = sum(bin_[end] for bin_ in bins)
        return figures


def test_replacing_replicas_one_at_a_time_loses_nothing(tmp_path, before_and_after):
    before, after = before_and_after
    config = queue_file(tmp_path, **{"from-file": _FILE_RULES})
    with RedisServer(tmp_path) as redis, ExitStack() as stack:
        settings = {"command": before.serve, "redis_url": redis.url, "config": config}
        rollout = Rollout([stack.enter_context(Service(tmp_path, **settings)) for _ in range(2)])
        rollout.replicas[0].new_queue("from-put", **RULES)
        rollout.replicas[0].new_queue("quiet", **_QUIET_RULES)

        asyncio.run(rollout.under_traffic(lambda: rollout.replace_all(after)))

        problems = {}
        for name, ledger in {**rollout.ledgers, "quiet": rollout.quiet_ledger}.items():
            queue = rollout.replicas[0].queue(name)
            let_trips_end(queue, 20)
            found = problems_of(ledger, queue, queue.events())
            problems |= {f"{name}: {kind}": descriptions[:3] for kind, descriptions in found.items()}
        assert not problems, pformat(problems)
        assert all(ledger.retries for ledger in rollout.ledgers.values()), "no call met a stopped replica"
