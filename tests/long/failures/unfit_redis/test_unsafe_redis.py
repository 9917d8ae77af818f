"""A Redis that is full, may evict, keeps nothing on disk, or holds a later release's data."""

from functools import partial

import pytest

from rfifo.dispatch.store.keys import FORMAT, FORMAT_KEY
from tests.long.failures.callers import answered
from tests.support.in_process import rfifo
from tests.support.programs import free_port
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service, refusal
from tests.support.waiting import until


def contents(redis, queue):
    """Everything that is stored for the queue."""
    client = redis.client
    readers = {
        "string": client.get,
        "hash": client.hgetall,
        "zset": partial(client.zrange, start=0, end=-1, withscores=True),
        "stream": client.xrange,
    }
    return {key: readers[client.type(key)](key) for key in client.keys(f"*{queue.name}*")}


@pytest.fixture
def limit_memory(own_redis, own_service):
    def limit(policy, share_in_use):
        limit = int(own_redis.client.info("memory")["used_memory"] / share_in_use)
        own_redis.ask("CONFIG", "SET", "maxmemory-policy", policy, "maxmemory", limit)

    # Beside this much, the coming and going of buffers does not matter.
    own_redis.client.setrange("ballast", 20_000_000, "x")
    yield limit
    own_redis.ask("CONFIG", "SET", "maxmemory", 0, "maxmemory-policy", "noeviction")
    own_redis.client.delete("ballast")
    until(own_service.is_ready)


@pytest.mark.parametrize(("policy", "share_in_use"), [("noeviction", 1.1), ("allkeys-lru", 0.95)])
def test_a_redis_with_no_room_refuses_changes_whole(
    own_redis, own_service, limit_memory, policy, share_in_use
):
    queue = own_service.new_queue(mechanism="strict_fifo", offer_seconds=600, replan_seconds=600)
    queue.join("ana", "ben")
    offer_id = queue.request(trip_id="trip")["offer"]["offer_id"]
    limit_memory(policy, share_in_use)
    until(lambda: queue.post("/drivers/ben/heartbeat").status_code == 503)
    before, queues = contents(own_redis, queue), own_redis.client.hkeys("rfifo:queues")

    replies = [
        queue.post("/drivers/cy/join"),
        queue.post("/drivers/ana/rejoin"),
        queue.post(f"/offers/{offer_id}/accept"),
        queue.post("/trips", destination="loop", earnings=30),
        queue.post("/trips/trip/cancel"),
        queue.put(patience=3),
        own_service.queue("another").put(),
    ]
    assert {refusal(reply) for reply in replies} == {(503, "store_full")}
    assert contents(own_redis, queue) == before
    assert own_redis.client.hkeys("rfifo:queues") == queues
    assert queue.line() == ["ana", "ben"]
    assert own_redis.client.info("stats")["evicted_keys"] == 0

    limit_memory(policy, 0.5)
    assert answered(partial(queue.post, f"/offers/{offer_id}/accept")).json()["status"] == "matched"


def test_a_line_that_fills_redis_holds_just_the_drivers_who_were_told_so(
    own_redis, own_service, limit_memory
):
    queue, joined = own_service.new_queue(), []
    limit_memory("noeviction", 0.99)
    while (reply := queue.post(f"/drivers/{len(joined):060}/join")).is_success:
        joined.append(reply.json()["driver_id"])

    assert refusal(reply) == (503, "store_full")
    assert refusal(queue.get(f"/drivers/{len(joined):060}")) == (404, "unknown_driver")
    assert queue.line() == [event["driver_id"] for event in queue.events("driver_joined")] == joined != []


def test_it_warns_at_start_of_eviction_and_of_missing_persistence(tmp_path, own_service):
    with (
        RedisServer(tmp_path, maxmemory_policy="allkeys-lru") as careless,
        Service(tmp_path, redis_url=careless.url) as service,
    ):
        assert "Set maxmemory-policy noeviction" in service.log
        assert "Set appendonly yes" in service.log
    assert "Set appendonly yes" not in own_service.log


def test_it_refuses_to_start_on_data_of_a_newer_format(tmp_path):
    with RedisServer(tmp_path) as redis:
        redis.client.set(FORMAT_KEY, FORMAT + 1)
        result = rfifo("serve", "--redis-url", redis.url, "--port", free_port())
        assert redis.client.keys() == [FORMAT_KEY]
    assert result.returncode == 2
    assert f"has format {FORMAT + 1}" in result.stderr
    assert "Traceback" not in result.stderr


def test_a_running_service_adds_nothing_to_data_of_a_newer_format(own_redis, own_service):
    own_redis.client.set(FORMAT_KEY, FORMAT + 1)
    try:
        assert refusal(own_service.http.get("/readyz")) == (503, "newer_format")
        assert refusal(own_service.queue("older").put()) == (503, "newer_format")
        assert not own_redis.client.hexists("rfifo:queues", "older")
    finally:
        own_redis.client.set(FORMAT_KEY, FORMAT)
