"""Redis goes away and comes back, or every replica of the service does."""

import time
from contextlib import ExitStack
from functools import partial

import pytest

from tests.long.failures.callers import answered, at_once, steady_joins
from tests.support.servers.redis_servers import RedisServer
from tests.support.service import Service, refusal
from tests.support.waiting import until


@pytest.mark.parametrize("away", ["killed", "frozen"])
def test_calls_get_503_quickly_while_redis_is_away_and_then_recover(own_redis, own_service, away):
    queue = own_service.new_queue(mechanism="strict_fifo")
    queue.join("ana", "ben")
    http, logged = own_service.http, len(own_service.log)
    calls = [
        partial(queue.post, "/drivers/ana/heartbeat"),
        partial(queue.post, "/offers/any/accept"),
        partial(queue.get, "/drivers/ana"),
        partial(queue.get, "/drivers/ana/events"),
        partial(queue.put, mechanism="strict_fifo"),
        partial(http.get, "/v1/queues"),
        partial(http.get, "/v1/queues/never-seen"),
        partial(http.get, "/readyz"),
    ]

    def slowest_refusal():
        *replies, store_up = at_once(*calls * 2, partial(own_service.metric, "rfifo_store_up"))
        assert {refusal(reply) for reply in replies} == {(503, "store_unavailable")}
        assert {reply.headers["Retry-After"] for reply in replies} == {"1"}
        assert store_up == 0
        return max(reply.elapsed.total_seconds() for reply in replies)

    with queue.stream("/drivers/ana") as states:
        next(states)
        with getattr(own_redis, away)():
            # A busy machine can hold up one round. A timeout that is too long holds up all.
            assert any(slowest_refusal() < 2 for _ in range(3))
            assert http.get("/healthz").status_code == 200
            until(lambda: "Redis is unavailable" in own_service.log[logged:])

        until(own_service.is_ready)
        answered(partial(queue.post, "/trips", trip_id="trip", destination="loop", earnings=30))
        assert next(state["offer"] for state in states if state["offer"])["trip_id"] == "trip"
    assert queue.line() == ["ana", "ben"]
    until(lambda: "Redis is back" in own_service.log[logged:])


@pytest.mark.parametrize("away", ["redis killed", "redis frozen", "service killed"])
def test_an_outage_counts_as_neither_silence_nor_grace_nor_a_missed_offer(own_redis, own_service, away):
    lot = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}
    timers = {"offer_seconds": 2.5, "away_after_seconds": 2.5, "grace_seconds": 2.5}
    queue = own_service.new_queue(
        mechanism="strict_fifo", patience=1, missed_offer_limit=1, lot=lot, **timers
    )
    queue.join("offered", "quiet", "strayed", latitude=0.1, longitude=0.5)
    queue.request()
    queue.post("/drivers/strayed/heartbeat", latitude=5.0, longitude=5.0)

    program, failure = away.split()
    with getattr(own_redis if program == "redis" else own_service, failure)():
        time.sleep(2.6)
    until(own_service.is_ready)
    [expiry] = until(lambda: queue.events("offer_expired"))

    assert expiry["missed"] is False
    # A sweep logs silence and the end of grace before it logs an expiry.
    so_far = [event for event in queue.events("driver_away", "driver_left") if event["at"] <= expiry["at"]]
    assert [(event["driver_id"], event["reason"]) for event in so_far] == [("strayed", "outside_lot")]
    assert sum(event["seconds"] for event in queue.events("outage_ended")) >= 2.6


def test_calls_go_on_when_scripts_are_flushed_under_traffic(own_redis, own_service):
    with steady_joins(own_service.new_queue()) as await_more_joins:
        for _ in range(3):
            own_redis.ask("SCRIPT", "FLUSH")
            await_more_joins()


def test_calls_recover_when_redis_restarts_under_traffic(own_redis, own_service):
    with steady_joins(own_service.new_queue()):
        own_redis.kill()
        own_redis.start()


def test_a_service_that_starts_before_redis_waits_for_it(tmp_path):
    redis = RedisServer(tmp_path)
    with ExitStack() as stack:
        service = stack.push(Service(tmp_path, redis_url=redis.url))
        service.spawn()
        until(lambda: "Redis is unavailable" in service.log, 60)
        with redis:
            until(service.is_ready)
            assert service.queue("ord").join("ana")["position"] == 1


@pytest.mark.parametrize("lost", ["*", "rfifo:{ord}*"], ids=["everything", "one shard's keys"])
def test_the_queue_file_is_put_back_when_redis_has_lost_it(own_redis, own_service, lost):
    queue = own_service.queue("ord")
    answered(partial(queue.post, "/drivers/ana/join"))
    own_redis.client.delete(*own_redis.client.keys(lost))

    assert until(lambda: queue.post("/drivers/ben/join").is_success, 10)
    assert queue.line() == ["ben"]
