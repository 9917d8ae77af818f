"""Redis' replica, which every change must reach first, is gone."""

import time
from functools import partial

import pytest

from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.maintenance import Maintenance
from rfifo.dispatch.store.refusals import StoreUnavailable
from rfifo.dispatch.store.registry import Registry
from rfifo.dispatch.store.runner import Runner
from tests.long.failures.callers import answered, at_once, new_key
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service, refusal
from tests.support.waiting import until

WARNING = "fewer replicas than --wait-for-replicas"


@pytest.fixture(scope="module")
def replica(tmp_path_factory, own_redis):
    with RedisServer(tmp_path_factory.mktemp("replica"), replicaof=f"127.0.0.1 {own_redis.port}") as server:
        until(lambda: own_redis.client.info("replication").get("slave0", {}).get("state") == "online")
        yield server


@pytest.fixture(scope="module")
def careful(tmp_path_factory, own_redis, replica):
    with Service(tmp_path_factory.mktemp("careful"), redis_url=own_redis.url, wait_for_replicas=1) as running:
        yield running


def test_a_change_and_its_repeat_are_refused_until_the_replica_has_it(careful, replica):
    queue = careful.queue("repeats")
    answered(queue.put)
    queue.join("ana")
    calls = [
        partial(queue.post, "/drivers/ben/join"),
        partial(queue.post, "/trips", new_key(), destination="loop", earnings=30),
        partial(queue.put, patience=3),
    ]
    with replica.frozen():
        for _ in range(2):
            assert [reply.status_code for reply in at_once(*calls)] == [503] * 3

    assert all(answered(call).is_success for call in calls)
    assert queue.line() == ["ana", "ben"]
    assert len(queue.events("trip_requested")) == 1


async def test_the_repeat_of_a_delete_waits_for_the_replica_of_the_queues_own_shard(
    own_redis, careful, replica
):
    answered(careful.queue("doomed").put)
    with replica.frozen():
        for _ in range(2):
            # As from another worker, whose connection has no earlier write for WAIT to cover.
            client = Client(Address.parse(own_redis.url), wait_for_replicas=1)
            queue = Maintenance(Runner(client, await Registry(client).find("doomed")))
            with pytest.raises(StoreUnavailable):
                await queue.delete(force=False)
            await client.close()


def test_without_the_replica_reads_work_and_drivers_are_not_held_to_their_timers(careful, replica):
    queue = careful.queue("timers")
    answered(partial(queue.put, away_after_seconds=3))
    queue.join("ana")
    logged = len(careful.log)
    with replica.killed():
        until(lambda: WARNING in careful.log[logged:])
        assert refusal(queue.post("/drivers/ben/join")) == (503, "store_unavailable")
        time.sleep(3)
        assert queue.line() == ["ana"]
        assert queue.driver("ana")["status"] == "waiting"

    assert answered(partial(queue.post, "/drivers/ana/heartbeat")).json()["status"] == "waiting"
    assert queue.events("driver_away") == []


def test_a_replica_that_is_connected_but_silent_counts_as_gone(careful, replica):
    queue = careful.queue("silent")
    answered(queue.put)
    logged = len(careful.log)
    with replica.frozen():
        until(lambda: WARNING in careful.log[logged:])
        assert refusal(queue.post("/drivers/ana/join")) == (503, "store_unavailable")
        assert queue.line() == []


def test_an_offer_that_only_a_lost_primary_made_cannot_be_accepted_for_another_driver(own_redis, careful):
    queue = careful.queue("diverged")
    answered(queue.put)
    queue.request()
    keys = own_redis.client.keys("*{diverged}*")
    before = {key: own_redis.client.execute_command("DUMP", key, NEVER_DECODE=True) for key in keys}
    lost_offer = queue.join("ana")["offer"]

    # What a promoted replica holds if the join never reached it. Ana's stream has shown the offer by then.
    with own_redis.client.pipeline() as rewind:
        rewind.delete(*own_redis.client.keys("*{diverged}*"))
        for key, value in before.items():
            rewind.restore(key, 0, value)
        rewind.execute()
    assert queue.join("ben")["offer"]["trip_id"] == lost_offer["trip_id"]

    assert refusal(queue.post(f"/offers/{lost_offer['offer_id']}/accept")) == (404, "unknown_offer")
    assert queue.line() == ["ben"]
