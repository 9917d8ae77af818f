"""Redis' replica, which every change must reach first, is gone."""

import time
from functools import partial

import pytest

from tests.failures.callers import answered
from tests.support.redis_servers import RedisServer
from tests.support.service import Service, refusal
from tests.support.waiting import until


@pytest.fixture(scope="module")
def replica(tmp_path_factory, own_redis):
    with RedisServer(tmp_path_factory.mktemp("replica"), replicaof=f"127.0.0.1 {own_redis.port}") as server:
        yield server


@pytest.fixture(scope="module")
def careful(tmp_path_factory, own_redis, replica):
    with Service(tmp_path_factory.mktemp("careful"), redis_url=own_redis.url, wait_for_replicas=1) as running:
        yield running


def test_without_the_replica_reads_work_and_drivers_are_not_held_to_their_timers(careful, replica):
    queue = careful.queue("timers")
    answered(partial(queue.put, away_after_seconds=2.5))
    queue.join("ana")
    with replica.killed():
        until(lambda: "fewer replicas than --wait-for-replicas" in careful.log)
        assert refusal(queue.post("/drivers/ben/join")) == (503, "store_unavailable")
        time.sleep(2.6)
        assert queue.line() == ["ana"]
        assert queue.driver("ana")["status"] == "waiting"

    assert answered(partial(queue.post, "/drivers/ana/heartbeat")).json()["status"] == "waiting"
    assert queue.events("driver_away") == []
